//! What one line of a check shows, and the rule that turns intervals into a verdict.

use crate::{
    record::{LocalSlope, Verdict},
    stats::Estimate,
};

/// What one line shows.
pub struct Outcome {
    pub verdict: Verdict,
    /// The estimate and the ends of its interval.
    pub estimate: [f64; 3],
    pub local_slopes: Vec<LocalSlope>,
    pub notes: Vec<String>,
}

impl Outcome {
    pub fn new(verdict: Verdict, estimate: &Estimate) -> Self {
        let (low, high) = estimate.interval();
        let wide = "the interval is too wide to decide; increase `replicas`, or sweep a wider range".into();
        let notes = if verdict == Verdict::Inconclusive { vec![wide] } else { Vec::new() };
        Self { verdict, estimate: [estimate.value, low, high], local_slopes: Vec::new(), notes }
    }

    /// Makes it inconclusive, for a reason that names the remedy.
    pub fn withdraw(&mut self, reason: impl Into<String>) {
        self.verdict = Verdict::Inconclusive;
        self.notes.push(reason.into());
    }

    pub fn without_fit(reason: impl Into<String>) -> Self {
        Self { notes: vec![reason.into()], ..Self::new(Verdict::Inconclusive, &Estimate::exact(f64::NAN)) }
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
