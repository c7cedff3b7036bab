//! What one line of a check shows, and the rule that turns intervals into a verdict.

use super::{Approach, Sample};
use crate::{
    record::{LocalSlope, Verdict},
    stats::Estimate,
};

/// What one line shows, before any diagnostic.
pub struct Outcome<'a> {
    pub verdict: Verdict,
    /// The estimate and the ends of its interval.
    pub estimate: [f64; 3],
    /// How far that interval may reach and still decide, if the claim is true. NaN if that is not known.
    pub room: f64,
    pub local_slopes: Vec<LocalSlope>,
    pub grounds: Grounds<'a>,
}

/// What a verdict rests on, beside its interval.
pub enum Grounds<'a> {
    /// Nothing else.
    Interval,
    /// There is no estimate.
    NoFit(NoFit),
    /// A slope, on its way to a limit.
    Slope(Approach<'a>),
    /// A slope against a formula that rises and falls along the line.
    SlopeOfTurningFormula,
    /// A slope against work that takes too few values.
    SlopeOfEqualWork,
    /// Values beside their limits, with the verdict if noise or round-off had added nothing to them.
    Band { without_noise: Verdict },
    /// Values that should not grow.
    Growth(Growth<'a>),
    /// Values that should be equal, and whether they are errors that fall towards the limit.
    Ratios { is_falling_error: bool },
    /// A sum of two powers.
    TwoTerms(TwoTerms),
    /// A zero of curves through the values.
    Zero(Extrapolation),
}

/// Why nothing could be estimated.
#[derive(Clone, PartialEq)]
pub enum NoFit {
    /// Too many values are within round-off of zero.
    RoundOff,
    /// Too many are near their sampling floor.
    Floor,
    /// Too many are missing.
    TooFewPoints { needed: usize, found: usize },
    /// A curve has too few times.
    ShortCurve,
    /// A power law cannot pass through them.
    NotPositive,
    /// What the claim compares with, in words, does not exist for this model.
    Undefined(String),
    /// A relative tolerance is taken of 0.
    ZeroClaimed,
    /// The method evaluates no K.
    NoWork,
    /// More work gives no smaller error.
    ErrorNotFalling,
    /// The curves through the values have no zero nearby.
    NoZero,
    /// Too few points lead to a zero. More could follow the one at `far`, a `step` apart.
    ShortBranch { found: usize, far: f64, step: f64 },
}

/// The end of a line, or of a curve, that should stay bounded.
pub struct Growth<'a> {
    /// The last three values, if there are so many.
    pub latest: Option<[Estimate; 3]>,
    /// The most that the claim allows.
    pub ceiling: f64,
    /// The samples on their way to the limit; none for a curve.
    pub samples: Vec<Sample<'a>>,
}

/// A fit of A y^a + B x^b.
pub struct TwoTerms {
    /// A and B.
    pub coefficients: [f64; 2],
    /// The largest relative misfit.
    pub misfit: f64,
    /// The least and the greatest ratio of the first term to the second.
    pub ratios: (f64, f64),
}

/// How a zero was found.
pub struct Extrapolation {
    /// The grid points that it rests on.
    pub used: Vec<usize>,
    /// The places of those left out for lying on the flat side.
    pub flat: Vec<f64>,
    /// How far the zeros of the curves lie apart, without their noise.
    pub spread: f64,
    /// Places that would shorten the extrapolation.
    pub nearer: [f64; 2],
}

impl Outcome<'_> {
    pub fn new(verdict: Verdict, estimate: &Estimate, room: f64) -> Self {
        let (low, high) = estimate.interval();
        let estimate = [estimate.value, low, high];
        Self { verdict, estimate, room, local_slopes: Vec::new(), grounds: Grounds::Interval }
    }
}

impl From<NoFit> for Outcome<'_> {
    fn from(reason: NoFit) -> Self {
        let nothing = Self::new(Verdict::Inconclusive, &Estimate::exact(f64::NAN), f64::NAN);
        Self { grounds: Grounds::NoFit(reason), ..nothing }
    }
}

/// `holds` if all intervals lie within their limits, and `violated` if one lies outside even when they are
/// widened to hold jointly. Either mistake then has a probability of at most 5%.
pub fn within(comparisons: &[(Estimate, f64, f64)]) -> Verdict {
    let inside = |(estimate, least, most): &(Estimate, f64, f64)| {
        let (low, high) = estimate.interval();
        *least <= low && high <= *most
    };
    let outside = |(estimate, least, most): &(Estimate, f64, f64)| {
        let (low, high) = estimate.joint_interval(comparisons.len());
        high < *least || *most < low
    };
    if comparisons.iter().any(outside) {
        Verdict::Violated
    } else if comparisons.iter().all(inside) {
        Verdict::Holds
    } else {
        Verdict::Inconclusive
    }
}
