//! The slope of a power law, and the verdict on it.

use super::sample::Sample;
use crate::{
    record::Verdict,
    stats::{Estimate, line},
};

/// The verdict on an order, where larger orders are the faster ones if `larger_is_faster`.
pub fn compare(fitted: &Estimate, order: f64, tolerance: f64, larger_is_faster: bool) -> Verdict {
    let (low, high) = fitted.interval();
    let (slowest, fastest) =
        if larger_is_faster { (low - order, high - order) } else { (order - high, order - low) };
    if slowest >= -tolerance {
        if fastest <= tolerance { Verdict::Sharp } else { Verdict::Holds }
    } else if fastest < -tolerance {
        Verdict::Violated
    } else {
        Verdict::Inconclusive
    }
}

fn logs(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    values.into_iter().map(f64::ln).collect()
}

/// The least-squares slope of log value on log x.
pub fn log_slope(samples: &[Sample]) -> Estimate {
    let x = logs(samples.iter().map(|sample| sample.x));
    Estimate::combine(samples.iter().map(Sample::estimate), |values| {
        line(&x, &logs(values.iter().copied())).1
    })
}
