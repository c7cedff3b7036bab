//! A field, with the lines along which it is searched and the lengths that set the range of the search.

use nalgebra::DMatrix;
use rand::RngExt;
use rand_distr::StandardNormal;
use smallvec::SmallVec;

use super::{
    landmarks::landmarks,
    line::{SearchLine, Vector, along, axis, distance, norm, show, vector},
};
use crate::{
    formula::{Machine, Taylor, interval::Interval},
    model::Field,
    noise::Key,
    stats::spaced,
};

/// The search reaches this many times the widest length of the field.
pub const REACH: f64 = 1e6;
/// The features of a field lie within this many times its widest length.
pub const NEAR: f64 = 1e2;
/// The other lines cross every coordinate anyway, and the search must stay quick in high dimensions.
const MOST_AXES: usize = 4;

/// An interval for each component of the field.
pub type Enclosure = SmallVec<[Interval; 4]>;

/// A place and a direction to look at, and the distance to the next such place.
#[derive(Clone)]
pub struct SearchSite {
    pub line: SearchLine,
    pub spacing: f64,
}

pub struct Probe {
    machine: Machine,
    /// Code has none.
    pub taylor: Option<Taylor>,
    /// The name of the argument.
    pub letter: char,
    /// The least and the greatest length on which the field changes. The greatest also covers its offset from 0.
    pub finest: f64,
    pub widest: f64,
    /// Lines across the features that the formulas give away, each with its origin on the feature.
    pub landmarks: Vec<SearchLine>,
    /// Those, and some axes, diagonals and random lines.
    pub lines: Vec<SearchLine>,
}

impl Probe {
    /// The argument is expected within about `spread` of `centre`. That is all that is known of a field in code.
    pub fn new(field: &Field, letter: char, centre: &[f64], spread: f64) -> Self {
        let dimension = centre.len();
        let mut taylor = field.program().taylor();
        let (finest, own_widest) = match taylor {
            Some(_) => field.program().lengths().unwrap_or((spread, spread)),
            None => (spread / 100.0, spread),
        };
        let widest = own_widest.max(spread).max(norm(centre));
        let landmarks = match &mut taylor {
            Some(taylor) => landmarks(taylor, dimension, finest, NEAR * widest),
            None => Vec::new(),
        };
        let mut probe =
            Self { machine: field.machine(), taylor, letter, finest, widest, lines: Vec::new(), landmarks };
        for landmark in probe.landmarks.clone() {
            probe.add_diagonal(&landmark.origin);
            probe.add(landmark);
        }
        probe.add_diagonal(&vec![0.0; dimension]);
        probe.add_diagonal(centre);
        if dimension > 1 {
            for c in 0..dimension.min(MOST_AXES) {
                probe.add(SearchLine::new(centre, &axis(dimension, c)));
            }
            let mut rng = Key::new(0).generator(0, 0);
            let mut normal = || -> Vector { (0..dimension).map(|_| rng.sample(StandardNormal)).collect() };
            for offset in [0.0, 0.0, 0.1, 0.3, 0.3, 1.0, 1.0, 3.0] {
                let origin = along(centre, offset * spread, &normal());
                probe.add(SearchLine::new(&origin, &normal()));
            }
        }
        probe
    }

    fn add(&mut self, line: SearchLine) {
        let is_known = |known: &SearchLine| {
            distance(&known.origin, &line.origin) < self.finest && known.is_parallel_to(&line)
        };
        if !self.lines.iter().any(is_known) {
            self.lines.push(line);
        }
    }

    /// Also searches around `point`.
    pub fn add_diagonal(&mut self, point: &[f64]) {
        self.add(SearchLine::new(point, &vec![1.0; point.len()]));
    }

    pub fn dimension(&self) -> usize {
        self.lines[0].origin.len()
    }

    /// `x = …` for a message.
    pub fn place(&self, point: &[f64]) -> String {
        format!("{} = {}", self.letter, show(point, self.finest))
    }

    /// The sites of each line in order: evenly spaced near its origin, and geometrically far out.
    pub fn sites(&self) -> Vec<Vec<SearchSite>> {
        let end = (REACH * self.widest / self.finest).asinh();
        // Formulas give their features away, so only code needs a fine net.
        let wanted = match self.taylor {
            Some(_) => ((10.0 * end) as usize).clamp(100, 600),
            None => (24_000 / self.lines.len()).clamp(100, 8000),
        };
        // An even number puts a site on the origin.
        let intervals = wanted / 2 * 2;
        let site = |line: &SearchLine, u: f64| SearchSite {
            line: line.shifted(self.finest * u.sinh()),
            spacing: 1.1 * self.finest * u.cosh() * 2.0 * end / intervals as f64,
        };
        self.lines.iter().map(|line| spaced(-end, end, intervals).map(|u| site(line, u)).collect()).collect()
    }

    pub fn at(&mut self, point: &[f64]) -> Vector {
        let values = self.machine.at_few(1, |_, c| point[c]);
        vector(values.len(), |c| values[c].0[0])
    }

    /// The field at two points, in the time of one.
    pub fn at_both(&mut self, points: &[Vector; 2]) -> [Vector; 2] {
        let values = self.machine.at_few(2, |k, c| points[k][c]);
        [vector(values.len(), |c| values[c].0[0]), vector(values.len(), |c| values[c].0[1])]
    }

    /// The field at `line.at(t)`, with its round-off.
    fn enclosed(&mut self, line: &SearchLine, t: f64) -> Enclosure {
        let Some(taylor) = &mut self.taylor else {
            let around = |value: f64| Interval::from(value) * Interval::new(1.0 - 1e-15, 1.0 + 1e-15);
            return self.at(&line.at(t)).into_iter().map(around).collect();
        };
        let place = |c: usize| Interval::from(line.origin[c]) + Interval::from(t) * line.direction[c].into();
        taylor.expand(0, place, |_| Interval::ZERO);
        taylor.outputs(0).collect()
    }

    /// The difference quotient of `order` at the origin of `line`, on the scale h. It avoids the origin itself.
    pub fn difference(&mut self, line: &SearchLine, order: usize, h: f64) -> Enclosure {
        // The weights, for each order, of the field at −1.5 h, −0.5 h, 0.5 h and 1.5 h.
        const STENCILS: [[f64; 4]; 4] =
            [[0.0, 0.0, 1.0, 0.0], [0.0, -1.0, 1.0, 0.0], [0.5, -0.5, -0.5, 0.5], [-1.0, 3.0, -3.0, 1.0]];
        let mut sum = Enclosure::from_elem(Interval::ZERO, line.origin.len());
        let mut first: Option<Enclosure> = None;
        // How far any component gets from its value at the first point.
        let mut change = 0f64;
        for (k, weight) in STENCILS[order].into_iter().enumerate() {
            if weight == 0.0 {
                continue;
            }
            let value = self.enclosed(line, h * (k as f64 - 1.5));
            let first = first.get_or_insert_with(|| value.clone());
            for c in 0..sum.len() {
                change = change.max((value[c] - first[c]).abs().high);
                sum[c] = sum[c] + value[c] * weight.into();
            }
        }
        // Code sees rounded positions.
        let blur =
            if self.taylor.is_some() { 0.0 } else { 8.0 * f64::EPSILON * norm(&line.origin) * change / h };
        let quotient = |sum: Interval| {
            // One factor at a time, since a power of h may overflow.
            let mut quotient = sum + Interval::new(-blur, blur);
            for _ in 0..order {
                quotient = quotient / h.into();
            }
            quotient
        };
        sum.into_iter().map(quotient).collect()
    }

    /// The derivative of `order` at the origin of `line` and along it: exact for formulas, and on the scale h for code.
    pub fn derivative(&mut self, line: &SearchLine, order: usize, h: f64) -> Enclosure {
        let Some(taylor) = &mut self.taylor else { return self.difference(line, order, h) };
        taylor.expand(order, |c| line.origin[c].into(), |c| line.direction[c].into());
        let factorial = Interval::from((1..=order).product::<usize>() as f64);
        taylor.outputs(order).map(|term| term * factorial).collect()
    }

    /// The matrix whose columns are `response` along each axis through `point`.
    fn matrix(&mut self, point: &[f64], response: impl Fn(&mut Self, &SearchLine) -> Vector) -> DMatrix<f64> {
        let dimension = point.len();
        let mut entries = Vec::with_capacity(dimension * dimension);
        for c in 0..dimension {
            entries.extend_from_slice(&response(self, &SearchLine::new(point, &axis(dimension, c))));
        }
        DMatrix::from_vec(dimension, dimension, entries)
    }

    /// The matrix of the differences of the field between the points `half` to either side of `point`, along each axis.
    pub fn secants(&mut self, point: &[f64], half: f64) -> DMatrix<f64> {
        self.matrix(point, |probe, line| {
            let [ahead, behind] = probe.at_both(&[line.at(half), line.at(-half)]);
            along(&ahead, -1.0, &behind)
        })
    }

    /// The Jacobian at `point`, with h as for [`Self::derivative`].
    pub fn jacobian(&mut self, point: &[f64], h: f64) -> DMatrix<f64> {
        self.matrix(point, |probe, line| {
            probe.derivative(line, 1, h).iter().map(|slope| slope.middle()).collect()
        })
    }
}
