//! The sizes of a field that the hypotheses bound: at a point and in a direction, and over a box in all directions.

use super::{
    line::Vector,
    matrix::{most_stretched_direction, steepest_direction},
    probe::{Probe, SearchSite},
};
use crate::formula::{Taylor, interval::Interval};

#[derive(Clone, Copy)]
pub enum FieldSize {
    /// The norm of the derivative of this order, as a multilinear map.
    Norm(usize),
    /// e · ∇b e, the rate at which nearby points move apart.
    Stretch,
}

impl FieldSize {
    pub fn order(self) -> usize {
        match self {
            Self::Norm(order) => order,
            Self::Stretch => 1,
        }
    }

    /// From the derivative along `direction`.
    pub fn of(self, derivative: &[Interval], direction: &[f64]) -> Interval {
        match self {
            Self::Norm(_) => Interval::norm(derivative.iter().copied()),
            Self::Stretch => derivative.iter().zip(direction).map(|(slope, &e)| *slope * e.into()).sum(),
        }
    }

    /// What it is at least at `site`, whatever the round-off.
    pub fn at(self, probe: &mut Probe, site: &SearchSite) -> f64 {
        let is_code = probe.taylor.is_none();
        let fine_scale = site.spacing.min(probe.finest) / 16.0;
        let mut on_scale = |h: f64| {
            let derivative = probe.derivative(&site.line, self.order(), h);
            self.of(&derivative, &site.line.direction).low
        };
        let coarse = on_scale(site.spacing);
        // Wide stencils overlap, so they cannot step over a jump, and only a short one sees an oscillation.
        if is_code { coarse.max(on_scale(fine_scale)) } else { coarse }
    }

    /// The direction in which it is greatest at `site`, where a matrix tells.
    pub fn best_direction(self, probe: &mut Probe, site: &SearchSite) -> Option<Vector> {
        if self.order() != 1 {
            return None;
        }
        let jacobian = probe.jacobian(&site.line.origin, site.spacing);
        match self {
            Self::Norm(_) => most_stretched_direction(&jacobian),
            Self::Stretch => steepest_direction(&jacobian),
        }
    }

    /// What it is at most within the box of these `sides`, in any direction.
    pub fn over(self, taylor: &mut Taylor, sides: &[Interval]) -> f64 {
        let dimension = sides.len();
        if self.order() != 1 {
            let direction = if dimension == 1 { Interval::ONE } else { Interval::new(-1.0, 1.0) };
            taylor.expand(self.order(), |c| sides[c], |_| direction);
            // The derivative is order! times the term of the series, and the order is 0 or 2.
            let factorial = self.order().max(1) as f64;
            return Interval::norm(taylor.outputs(self.order())).high * factorial;
        }
        let mut entries = Vec::with_capacity(dimension * dimension);
        for column in 0..dimension {
            taylor.expand(1, |c| sides[c], |c| f64::from(c == column).into());
            entries.extend(taylor.outputs(1));
        }
        let entry = |row: usize, column: usize| entries[column * dimension + row];
        let largest_sum = |term: &dyn Fn(usize, usize) -> Interval| {
            let sums = (0..dimension).map(|i| (0..dimension).map(|j| term(i, j)).sum::<Interval>().high);
            sums.fold(f64::NEG_INFINITY, f64::max)
        };
        match self {
            // Gershgorin's discs of the symmetric part.
            Self::Stretch => largest_sum(&|i, j| match i == j {
                true => entry(i, i),
                false => (entry(i, j) + entry(j, i)).abs() * 0.5.into(),
            }),
            // The operator norm is at most the greater of the largest row sum and the largest column sum.
            Self::Norm(_) => {
                largest_sum(&|i, j| entry(i, j).abs()).max(largest_sum(&|i, j| entry(j, i).abs()))
            }
        }
    }
}
