//! Checks on the curve of one grid point: that it stops growing, or stays under its envelope.

use super::{
    Check, curves,
    outcome::{Outcome, within},
    ratio,
    sample::Sample,
};
use crate::{
    record::{Role, Series, Verdict},
    stats::{Estimate, argmax, mean},
    text::significant,
};

/// Compares the last quarter of the run with the second; the first is left to the initial values.
pub fn bounded(check: &Check, sample: &Sample, group: usize) -> Outcome {
    let curve = &sample.measured.curves[check.of];
    let (mut series, count) = (curves::draw(curve, group, false), curve.values.len());
    if count < 8 {
        return Outcome::without_fit("the run has too few steps to show a trend; increase T", series);
    }
    let quarter = |k: usize| {
        let start = count - (4 - k) * (count / 4);
        Estimate::combine(&curve.values[start..][..count / 4], |v| mean(v.iter().map(|v| v.abs())))
    };
    let (early, late) = (quarter(1), quarter(3));
    let ceiling = [count / 4, count - 1].map(|k| (curve.times[k], early.value * (1.0 + check.tolerance)));
    let label = format!("{}% above the second quarter", significant(100.0 * check.tolerance, 3));
    series.push(Series::through(Role::Guide, Some(group), ceiling).labelled(label));
    let mut outcome = ratio::compare(&[[&late, &early]], check.tolerance, false, series);
    ratio::review_growth(&mut outcome, [&early, &quarter(2), &late], ceiling[0].1, "increase T");
    let transient = sample.measured.obstacles.iter().find(|obstacle| obstacle.axis.as_deref() == Some("T"));
    if let (Verdict::Violated, Some(obstacle)) = (outcome.verdict, transient) {
        outcome.withdraw(format!("{}; increase T", obstacle.reason));
    }
    outcome
}

pub fn envelope(check: &Check, sample: &Sample, group: usize) -> Outcome {
    let curve = &sample.measured.curves[check.of];
    let mut series = curves::draw(curve, group, false);
    if curve.envelope.is_empty() {
        return Outcome::without_fit(
            "this model has no envelope; `rbm check` says which hypothesis fails",
            series,
        );
    }
    let bound = curve.times.iter().zip(&curve.envelope).map(|(t, bound)| (*t, bound.value));
    series.push(Series::through(Role::Guide, Some(group), bound).labelled("envelope"));
    // At t = 0 an envelope may equal the curve by construction.
    let ratios =
        curve.values.iter().zip(&curve.envelope).skip(1).map(|(value, bound)| ratio::ratio(value, bound));
    let comparisons: Vec<_> = ratios.map(|ratio| (ratio, f64::NEG_INFINITY, 1.0 + check.tolerance)).collect();
    Outcome::new(within(&comparisons), &comparisons[argmax(comparisons.iter().map(|c| c.0.value))].0, series)
}
