//! What the samples may have missed of a test function. They cannot tell that themselves, but its formula can.

use super::tails::{Spread, too_few};
use crate::{
    formula::interval::Interval,
    model::{Field, Scale},
    stats::spaced,
    theory::{Sampled, unsampled_spike},
};

/// A particle could get this many of the model's lengths from its start, though none does in any run.
const WITHIN_REACH: f64 = 20.0;
/// A normal law is followed out to this many deviations.
const FAR_TAIL: f64 = 10.0;
/// It stands in for the true law unless the sample is this many times less concentrated than a sample of it would be.
const ALIKE: f64 = 3.0;
const MOST_AXES: usize = 8;

/// A caveat on the mean of `test`, whose values in the sample have this `spread`.
pub fn missed(test: &Field, sample: &Sampled, spread: Spread, scale: &Scale) -> Option<String> {
    if spread.size == 0.0 && can_vary(test, scale) {
        Some("every sample has the same value, so a rare one that differs may have been missed; increase `replicas`".into())
    } else if let Some(place) = unsampled_spike(test, sample) {
        Some(format!(
            "the test function has a spike near {place} that is too narrow for the samples to meet; widen it"
        ))
    } else {
        has_unsampled_tail(test, sample, spread).then(|| {
            "the test function grows so fast that particles rarer than those sampled carry the mean, so no interval can \
             be trusted; increase `replicas` greatly"
                .into()
        })
    }
}

/// Whether `test` may take another value where the noise could carry a particle.
fn can_vary(test: &Field, scale: &Scale) -> bool {
    let Some(mut taylor) = test.program().taylor() else { return true };
    let reach = Interval::new(-1.0, 1.0) * (WITHIN_REACH * scale.length).into();
    taylor.expand(0, |c| reach + scale.centre[c].into(), |_| Interval::ZERO);
    taylor.outputs(0).any(|range| range.width() > 1e-9 * range.abs().high)
}

/// The samples that miss a heavy tail are those that look most innocent. So a normal law of their mean and deviation
/// is asked along each axis, if it resembles them as far out as they reach.
fn has_unsampled_tail(test: &Field, sample: &Sampled, spread: Spread) -> bool {
    let (mut machine, dimension) = (test.machine(), sample.centre.len());
    let deviation = sample.deviation / (dimension as f64).sqrt();
    let mut spread_within = |axis: usize, reach: f64| {
        let mut node = |t: f64| {
            let value =
                machine.at(|c| sample.centre[c] + if c == axis { t * deviation } else { 0.0 }).sum::<f64>();
            ((-t * t / 2.0).exp(), value)
        };
        let nodes: Vec<(f64, f64)> = spaced(-reach, reach, 201).map(&mut node).collect();
        let average = |f: &dyn Fn(f64) -> f64| {
            nodes.iter().map(|(weight, value)| weight * f(*value)).sum::<f64>()
                / nodes.iter().map(|node| node.0).sum::<f64>()
        };
        let mean = average(&|value| value);
        Spread {
            size: average(&|value| (value - mean).abs()),
            square: average(&|value| (value - mean).powi(2)),
        }
    };
    // About the greatest of so many normal variables.
    let sampled_reach = (2.0 * sample.count.ln()).sqrt() - 0.6;
    (0..dimension.min(MOST_AXES)).any(|axis| {
        let [seen, whole] = [sampled_reach, FAR_TAIL].map(|reach| spread_within(axis, reach));
        let is_alike =
            spread.carrying_share() < ALIKE * seen.carrying_share() && whole.square > spread.square;
        is_alike && too_few(whole.carrying_share(), sample.count)
    })
}
