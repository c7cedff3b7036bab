//! What a small run nearer to the limit, a *probe*, says of a fitted slope.

use super::{
    Approach, Sample,
    slope::{compare, log_slope},
};
use crate::{record::Verdict, stats::Estimate};

/// Whether a line has had a probe.
#[derive(Clone, Copy)]
pub enum Probed<'a> {
    /// None was called for.
    No,
    /// Even the smallest would cost too much.
    TooCostly,
    /// None can be run, for this reason.
    Impossible(&'a str),
    /// Its value is of no use, for this reason.
    Untrusted(&'a str),
    Yes(&'a Confirmation<'a>),
}

/// A line with the point of its probe.
pub struct Confirmation<'a> {
    /// The points of the fit, and then that of the probe.
    pub approach: Approach<'a>,
    /// The slope from the nearest point of the fit to that of the probe.
    pub slope: Estimate,
    /// The verdict that this slope alone would get.
    pub verdict: Verdict,
}

impl<'a> Confirmation<'a> {
    /// Nothing if `probe` does not lie beyond the `fitted` points.
    pub fn new(fitted: &Approach<'a>, probe: Sample<'a>) -> Option<Self> {
        let nearest = &fitted.samples[fitted.last()];
        if !(probe.x > 0.0 && probe.x.is_finite() && fitted.is_nearer(&probe, nearest)) {
            return None;
        }
        let (distance, noise) = ((probe.x / nearest.x).ln(), probe.reading.excess());
        let slope = log_slope(&[nearest.clone(), probe.clone()]);
        let without_noise = Estimate::combine([probe.estimate(), nearest.estimate()], |v| {
            ((v[0] - noise) / v[1]).ln() / distance
        });
        let [measured, lowered] = [&slope, &without_noise]
            .map(|slope| compare(slope, fitted.order, fitted.tolerance, fitted.direction() > 0.0));
        // Noise can only raise a value, so it may explain a slope that is too slow, but not one that is fast enough.
        let verdict = if measured == Verdict::Violated && lowered != measured {
            Verdict::Inconclusive
        } else {
            measured
        };
        let samples = fitted.samples.iter().cloned().chain([probe]).collect();
        Some(Self { approach: Approach::new(samples, &[], fitted.order, fitted.tolerance), slope, verdict })
    }

    /// The point of the probe.
    pub fn probe(&self) -> &Sample<'a> {
        &self.approach.samples[self.approach.last()]
    }

    /// Whether it decides, and on the same side as `verdict`.
    pub fn agrees_with(&self, verdict: Verdict) -> bool {
        self.verdict != Verdict::Inconclusive && self.verdict.passes() == verdict.passes()
    }

    /// By how much its slope is faster than the claim, at least and beyond any doubt; negative if it is slower.
    pub fn certain_excess(&self) -> f64 {
        let Approach { order, .. } = self.approach;
        self.slope.map(|slope| self.approach.direction() * (slope - order)).certain_part()
    }
}
