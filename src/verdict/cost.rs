//! work / T ≲ error^(−order), from the error reached and the evaluations of K that the engine counted.
//!
//! Dividing by T takes out the logarithm that a schedule with T = log(1/ε) brings.

use super::{
    Check, LEAST_POINTS,
    approach::Approach,
    outcome::Outcome,
    rate::power_law,
    sample::{Sample, draw_points, positive},
    slope::{compare, log_slope},
};
use crate::{
    dynamics::Dynamics,
    record::{Role, Series},
    sorting::sort_by_number,
    text::significant,
};

pub fn order(orders: &[(Dynamics, f64)], sample: &Sample) -> f64 {
    orders.iter().find(|(method, _)| *method == sample.point.method).map_or(f64::NAN, |(_, order)| *order)
}

fn work(sample: &Sample) -> f64 {
    sample.measured.work.kernel_evaluations / sample.point.value("T")
}

pub fn judge(check: &Check, order: f64, samples: &[Sample], group: usize) -> Outcome {
    let mut samples = samples.to_vec();
    samples.iter_mut().for_each(|sample| sample.x = work(sample));
    let mut series = draw_points(&samples, group);
    let mut used = match positive(&samples, LEAST_POINTS) {
        Ok(used) => used,
        Err(reason) => return Outcome::without_fit(reason, series),
    };
    if used.iter().any(|sample| sample.measured.work.fast_sums > 0.0 || sample.x == 0.0) {
        return Outcome::without_fit(
            "work is counted in direct pair sums only; set `numerics.summation` to direct, and use a method with pairs",
            series,
        );
    }
    // The error is the noisy one of the two, so it is regressed on the work.
    let exponent = log_slope(&used).map(|slope| -slope.recip());
    let points: Vec<_> = used.iter().map(|sample| (sample.x, sample.estimate().value)).collect();
    series.push(Series::through(Role::Fit, Some(group), power_law(&points, -exponent.value.recip(), 1.0)));
    let guide = Series::through(Role::Guide, Some(group), power_law(&points, -order.recip(), 1.2));
    series.push(guide.labelled(format!("claimed: work ∝ error^{{-{}}}", significant(order, 3))));
    if exponent.value <= 0.0 {
        return Outcome::without_fit("the error does not fall as the work grows; check the schedule", series);
    }
    let mut outcome =
        Outcome::new(compare(&exponent, order, check.tolerance * order, false), &exponent, series);
    sort_by_number(&mut used, |sample| sample.x);
    used.dedup_by(|a, b| a.x == b.x);
    if used.len() < LEAST_POINTS {
        outcome.withdraw("the work takes too few values; sweep a parameter that changes it");
        return outcome;
    }
    let (slope, slowest) = (-order.recip(), -(order * (1.0 + check.tolerance)).recip());
    Approach { samples: &used, axis: check.axis(), order: slope, tolerance: slowest - slope }
        .review(&mut outcome, &samples);
    outcome
}
