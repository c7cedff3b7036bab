//! Equivalence tests on ratios of values.
//!
//! Noise makes these inconclusive. It cannot make them pass, as it would a test for a trend.

use super::outcome::{Outcome, within};
use crate::stats::{Estimate, argmax};

/// The outcome of requiring |a| ≤ (1 + `tolerance`) |b| of all `pairs`, and reporting the largest |a/b|. With
/// `alike`, each a is the larger of its pair, b must also have its sign, and the least b over the largest a is reported.
pub fn compare<'a>(pairs: &[[&Estimate; 2]], tolerance: f64, alike: bool) -> Outcome<'a> {
    // Fieller's test: a difference is much nearer to normal than a ratio, and b may be near zero.
    let excess = |&[a, b]: &[&Estimate; 2]| {
        let sign = if alike { a } else { b }.value.signum();
        (
            Estimate::combine([a, b], |v| a.value.signum() * v[0] - (1.0 + tolerance) * sign * v[1]),
            f64::NEG_INFINITY,
            0.0,
        )
    };
    let quotient = |&[a, b]: &[&Estimate; 2]| if alike { ratio(b, a) } else { ratio(a, b).map(f64::abs) };
    // A value of the other sign has its least ratio to the smallest of the rest, which is not the one meant.
    let largest = pairs.iter().map(|pair| pair[0].value.abs()).fold(0.0, f64::max);
    let badness = |pair: &[&Estimate; 2]| match alike {
        true if pair[0].value.abs() < largest => f64::NEG_INFINITY,
        true => -quotient(pair).value,
        false => quotient(pair).value,
    };
    let worst = quotient(&pairs[argmax(pairs.iter().map(badness))]);
    // The worst was chosen from all of them, so its interval is widened as for the joint statement.
    let (low, high) = worst.joint_interval(pairs.len());
    Outcome {
        estimate: [worst.value, low, high],
        ..Outcome::new(within(&pairs.iter().map(excess).collect::<Vec<_>>()), &worst, tolerance)
    }
}

pub fn ratio(a: &Estimate, b: &Estimate) -> Estimate {
    Estimate::combine([a, b], |v| v[0] / v[1])
}
