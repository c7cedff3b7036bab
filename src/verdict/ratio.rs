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

/// The outcome of comparing logarithms of ratios with ±log(1 + tolerance), reporting the largest ratio.
pub fn compare(log_ratios: Vec<Estimate>, tolerance: f64, two_sided: bool, series: Vec<Series>) -> Outcome {
    let largest = log_ratios[argmax(log_ratios.iter().map(|ratio| ratio.value))].clone();
    let (margin, count) = (tolerance.ln_1p(), log_ratios.len());
    let comparisons: Vec<_> = log_ratios
        .into_iter()
        .map(|ratio| (ratio, if two_sided { -margin } else { f64::NEG_INFINITY }, margin))
        .collect();
    // The largest was chosen from all of them, so its interval is widened as for the joint statement.
    let (low, high) = largest.joint_interval(count);
    Outcome {
        estimate: [largest.value, low, high].map(f64::exp),
        ..Outcome::new(within(&comparisons), &largest, series)
    }
}

pub fn log_ratio(a: &Estimate, b: &Estimate) -> Estimate {
    Estimate::combine([a, b], |v| (v[0] / v[1]).ln())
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
            used[1..].iter().map(|sample| log_ratio(sample.estimate(), used[0].estimate())).collect(),
            check.tolerance,
            false,
            series,
        );
    }
    let (least, most) = extent(used.iter().map(|sample| sample.estimate().value));
    let (centre, reach) = (least.sqrt() * most.sqrt(), (1.0 + check.tolerance).sqrt());
    series.extend([
        level(Role::Fit, centre),
        level(Role::Guide, centre * reach).labelled(format!("a band of {percent}%")),
        level(Role::Guide, centre / reach),
    ]);
    let falls = used[used.len() - 1].estimate().value == least && check.axis() != "tau";
    used.sort_by(|a, b| a.estimate().value.total_cmp(&b.estimate().value));
    let pairs = (0..used.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    let mut outcome = compare(
        pairs.map(|(i, j)| log_ratio(used[i].estimate(), used[j].estimate())).collect(),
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
