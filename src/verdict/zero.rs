//! The zero of a curve whose form is unknown. Several forms are fitted, and the error of each is measured by how far its
//! zero moves as the points come nearer.

use super::sample::Sample;
use crate::stats::{Estimate, argmax, extent, least_squares, line, minimise, sorting::ranking, spaced};

/// The correction of a zero is only the first term of a series, so it is taken this many times.
const CORRECTIONS: f64 = 2.0;
/// The exponent of a power law is sought between e to the minus this and e to this.
const EXPONENTS: f64 = 2.0;

/// A curve with three parameters.
#[derive(Clone, Copy, PartialEq)]
enum CurveForm {
    /// a + bx + cx².
    Parabola,
    /// (a + bx)/(1 − cx), which levels off.
    Hyperbola,
    /// a |x − z|^β, which may be steep or flat at its zero.
    Power,
}

impl CurveForm {
    const ALL: [Self; 3] = [Self::Parabola, Self::Hyperbola, Self::Power];

    /// The zero nearest to the first of `x`, and the curve.
    fn fit(self, x: &[f64], values: &[f64]) -> (f64, Box<dyn Fn(f64) -> f64>) {
        let (origin, width, unit) = (x[0], x[x.len() - 1] - x[0], values[values.len() - 1]);
        let points = || x.iter().zip(values).map(|(x, value)| ((x - origin) / width, value / unit));
        let (zero, curve): (f64, Box<dyn Fn(f64) -> f64>) = match self {
            Self::Parabola => {
                let [a, b, c] = least_squares(points().map(|(u, v)| ([1.0, u, u * u], v))).0;
                let root = -2.0 * a / (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
                (root, Box::new(move |u| a + u * (b + c * u)))
            }
            Self::Hyperbola => {
                let [a, b, c] = least_squares(points().map(|(u, v)| ([1.0, u, u * v], v))).0;
                // A zero on the other side of the pole belongs to another branch.
                let root = if 1.0 + c * a / b > 0.0 { -a / b } else { f64::NAN };
                (root, Box::new(move |u| (a + b * u) / (1.0 - c * u)))
            }
            Self::Power => {
                let rows = |power: f64| points().map(move |(u, v)| ([1.0, (power * v.ln()).exp()], u));
                let power = minimise(-EXPONENTS, EXPONENTS, |log| least_squares(rows(log.exp())).1).exp();
                let [root, b] = least_squares(rows(power)).0;
                (root, Box::new(move |u| ((u - root) / b).max(0.0).powf(power.recip())))
            }
        };
        (origin + width * zero, Box::new(move |x| unit * curve((x - origin) / width)))
    }

    fn zero(self, samples: &[Sample]) -> Estimate {
        let x = places(samples);
        Estimate::combine(samples.iter().map(Sample::estimate), |values| self.fit(&x, values).0)
    }
}

fn places(samples: &[Sample]) -> Vec<f64> {
    samples.iter().map(|sample| sample.x).collect()
}

/// What a fit through `samples` makes of a cubic that vanishes at `zero`. The error of every form is proportional to it.
fn cubic_miss(samples: &[Sample], zero: f64) -> f64 {
    least_squares(samples.iter().map(|sample| sample.x - zero).map(|d| ([1.0, d, d * d], d * d * d))).0[0]
}

/// The zero of one form.
#[derive(Clone)]
pub struct Zero {
    form: CurveForm,
    pub place: Estimate,
    /// The other end of the range in which its error may leave the true zero.
    corrected: Estimate,
    /// Whether there were more points than the form has parameters.
    is_tested: bool,
}

impl Zero {
    /// That of each form that has one, from at least three `samples` with the nearest first.
    pub fn of_each_form(samples: &[Sample]) -> Vec<Self> {
        let has_errors = samples.iter().all(|sample| sample.estimate().stderr().is_finite());
        let exists = |zero: &Self| {
            zero.corrected.value.is_finite() && (zero.corrected.stderr().is_finite() || !has_errors)
        };
        CurveForm::ALL.into_iter().map(|form| Self::new(form, samples)).filter(exists).collect()
    }

    fn new(form: CurveForm, samples: &[Sample]) -> Self {
        let near = Self::fitted(samples);
        let place = form.zero(near);
        let is_tested = near.len() < samples.len();
        let corrected = if is_tested {
            let ratio = cubic_miss(near, place.value) / cubic_miss(&samples[1..], place.value);
            let gain = CORRECTIONS * ratio / (1.0 - ratio);
            Estimate::combine([&place, &form.zero(&samples[1..])], |v| v[0] + gain * (v[0] - v[1]))
        } else {
            // Three points cannot test a form, so it may err by as much as it differs from a straight line.
            let x = places(&samples[..2]);
            let straight = Estimate::combine(samples[..2].iter().map(Sample::estimate), |v| line(v, &x).0);
            let side = if form == CurveForm::Parabola { 1.0 } else { -1.0 };
            Estimate::combine([&place, &straight], |v| v[0] + side * (v[0] - v[1]))
        };
        Self { form, place, corrected, is_tested }
    }

    /// The points behind its place. The farthest only tests the form.
    fn fitted<'s, 'a>(samples: &'s [Sample<'a>]) -> &'s [Sample<'a>] {
        &samples[..(samples.len() - 1).max(3)]
    }

    /// Its distance from the zero of the same form among `others`, in which the errors that both share cancel.
    pub fn less(&self, others: &[Self]) -> Option<Self> {
        let other = others.iter().find(|other| other.has_form_of(self))?;
        let less = |own, other| Estimate::combine([own, other], |v| v[0] - v[1]);
        let (place, corrected) = (less(&self.place, &other.place), less(&self.corrected, &other.corrected));
        Some(Self { place, corrected, ..*self })
    }

    pub fn has_form_of(&self, other: &Self) -> bool {
        self.form == other.form
    }

    fn correction(&self) -> Estimate {
        Estimate::combine([&self.corrected, &self.place], |v| v[0] - v[1])
    }

    /// Its curve, from the zero across the `samples` that gave it.
    pub fn curve(&self, samples: &[Sample]) -> Vec<(f64, f64)> {
        let near = Self::fitted(samples);
        let values: Vec<f64> = near.iter().map(|sample| sample.estimate().value).collect();
        let (zero, curve) = self.form.fit(&places(near), &values);
        let (left, right) = extent(places(samples).into_iter().chain([zero]));
        spaced(left, right, 48).map(|x| (x, curve(x))).collect()
    }
}

/// What the forms together say of a zero.
pub struct Bracket {
    /// The middle one of three, or of two the one with the smaller correction.
    pub best: Zero,
    /// The range of the places that count, without their noise.
    pub spread: (f64, f64),
    /// The range of their 95% intervals; NaN if they have none.
    pub interval: (f64, f64),
}

impl Bracket {
    /// A single form may fit by accident, so it takes two.
    pub fn of(zeros: &[Zero]) -> Option<Self> {
        let sizes = || zeros.iter().map(|zero| zero.correction().value.abs());
        let worst = argmax(sizes());
        let best = match ranking(&zeros.iter().map(|zero| zero.place.value).collect::<Vec<_>>())[..] {
            [_, middle, _] => middle,
            _ => argmax(sizes().map(|size| -size)),
        };
        let mut counted = Vec::new();
        for (k, zero) in zeros.iter().enumerate() {
            // Most curves meet zero at a finite slope, so the power law has to earn its place.
            let is_outdone =
                zero.form == CurveForm::Power && k == worst && zeros.len() == CurveForm::ALL.len();
            if !is_outdone || !zero.is_tested {
                counted.extend([&zero.place, &zero.corrected]);
            } else if zero.correction().certain_part() == 0.0 {
                counted.push(&zero.place);
            }
        }
        let (low, high) = extent(counted.iter().flat_map(|place| <[f64; 2]>::from(place.interval())));
        (zeros.len() >= 2).then(|| Self {
            best: zeros[best].clone(),
            spread: extent(counted.iter().map(|place| place.value)),
            interval: if low <= high { (low, high) } else { (f64::NAN, f64::NAN) },
        })
    }
}
