//! Equivalence tests on ratios of values: all alike (`uniform`), or none above the first (`bounded`).
//!
//! Noise makes these inconclusive. It cannot make them pass, as it would a test for a trend.

use super::{
    Check, Claim,
    outcome::{Outcome, within},
    sample::{Sample, draw, usable},
};
use crate::{
    record::{Role, Series, Verdict},
    stats::{Estimate, argmax, extent},
    text::significant,
};

/// The outcome of requiring all `ratios` to be at most 1 + `tolerance`, and if `two_sided` at least its
/// reciprocal. It reports the ratio that comes closest to failing.
pub fn compare(ratios: Vec<Estimate>, tolerance: f64, two_sided: bool, series: Vec<Series>) -> Outcome {
    let worst =
        ratios[argmax(ratios.iter().map(|ratio| if two_sided { -ratio.value } else { ratio.value }))].clone();
    // The worst was chosen from all of them, so its interval is widened as for the joint statement.
    let (low, high) = worst.joint_interval(ratios.len());
    let least = if two_sided { (1.0 + tolerance).recip() } else { f64::NEG_INFINITY };
    let comparisons: Vec<_> = ratios.into_iter().map(|ratio| (ratio, least, 1.0 + tolerance)).collect();
    Outcome { estimate: [worst.value, low, high], ..Outcome::new(within(&comparisons), &worst, series) }
}

pub fn ratio(a: &Estimate, b: &Estimate) -> Estimate {
    Estimate::combine([a, b], |v| v[0] / v[1])
}

pub fn judge(check: &Check, samples: &[Sample], group: usize) -> Outcome {
    let mut series = draw(samples, group);
    // Leaving out a point would leave out a part of the claim.
    let mut used = match usable(samples, samples.iter().filter(|sample| sample.is_in_window()).count()) {
        Ok(used) => used,
        Err(reason) => return Outcome::without_fit(reason, series),
    };
    let (left, right) = extent(used.iter().map(|sample| sample.x));
    let level = |role, y: f64| Series::through(role, Some(group), [(left, y), (right, y)]);
    let percent = significant(100.0 * check.tolerance, 3);
    if matches!(check.claim, Claim::Bounded) {
        if check.axis() == "tau" {
            used.reverse();
        }
        series.push(
            level(Role::Guide, used[0].estimate().value * (1.0 + check.tolerance))
                .labelled(format!("{percent}% above the first value")),
        );
        return compare(
            used[1..]
                .iter()
                .map(|sample| ratio(sample.estimate(), used[0].estimate()).map(f64::abs))
                .collect(),
            check.tolerance,
            false,
            series,
        );
    }
    let (least, most) = extent(used.iter().map(|sample| sample.estimate().value));
    let (centre, reach) = (least / 2.0 + most / 2.0, check.tolerance / (2.0 + check.tolerance));
    series.extend([
        level(Role::Fit, centre),
        level(Role::Guide, centre * (1.0 + reach)).labelled(format!("a band of {percent}%")),
        level(Role::Guide, centre * (1.0 - reach)),
    ]);
    let falls = used[used.len() - 1].estimate().value == least && check.axis() != "tau";
    // The larger of each pair is the denominator, so that a value near zero does no harm.
    used.sort_by(|a, b| a.estimate().value.abs().total_cmp(&b.estimate().value.abs()));
    let pairs = (0..used.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    let mut outcome = compare(
        pairs.map(|(i, j)| ratio(used[j].estimate(), used[i].estimate())).collect(),
        check.tolerance,
        true,
        series,
    );
    if outcome.verdict == Verdict::Violated && falls && used[0].reading.round_off > 0.0 {
        outcome.notes.push(
            "the error falls along this axis; to claim only a uniform upper bound, use `bounded`".into(),
        );
    }
    outcome
}
