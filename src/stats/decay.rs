//! Exponential decay in time, with and without a plateau.

use std::ops::Range;

use super::{Estimate, least_squares, line, minimise};

/// A curve is followed while it is this many times its noise. It is twice the usual margin, because
/// the last points weigh most in a slope.
const CLEAR_OF_NOISE: f64 = 2.0 * super::CLEAR_OF_FLOOR;
/// Below this fraction of its peak, a difference of positions is lost in round-off.
const ROUND_OFF: f64 = 1e-10;
const LEAST_POINTS: usize = 4;

/// A fit of A exp(−λt).
pub struct Decay {
    /// λ.
    pub rate: Estimate,
    /// A.
    pub amplitude: f64,
    /// The indices of the times fitted.
    pub window: Range<usize>,
}

impl Decay {
    /// Follows `values` until they first come near their `noise`, and fits the logarithm over the last
    /// three quarters of that time, which leaves out the faster modes. `None` if too few points remain.
    pub fn fit(times: &[f64], values: &[Estimate], noise: &[f64]) -> Option<Self> {
        let least = ROUND_OFF * super::extent(values.iter().map(|v| v.value)).1;
        let end = values
            .iter()
            .zip(noise)
            .take_while(|(v, noise)| v.value > least.max(CLEAR_OF_NOISE * **noise))
            .count();
        let window = end.div_ceil(4)..end;
        (window.len() >= LEAST_POINTS).then(|| {
            let fit = |values: &[f64]| {
                line(&times[window.clone()], &values.iter().map(|v| v.ln()).collect::<Vec<_>>())
            };
            let amplitude = fit(&values[window.clone()].iter().map(|v| v.value).collect::<Vec<_>>()).0.exp();
            Self {
                rate: Estimate::combine(&values[window.clone()], |values| -fit(values).1),
                amplitude,
                window: window.clone(),
            }
        })
    }
}

/// `[A, B, λ]` that minimise the relative residuals of A + B exp(−λt).
pub fn plateau_and_decay(times: &[f64], values: &[f64]) -> [f64; 3] {
    let fit = |rate: f64| {
        least_squares(times.iter().zip(values).map(|(t, v)| ([1.0 / v, (-rate * t).exp() / v], 1.0)))
    };
    let span = times[times.len() - 1];
    let rate =
        minimise((0.1 / span).ln(), (4.0 * times.len() as f64 / span).ln(), |log_rate| fit(log_rate.exp()).1)
            .exp();
    let [plateau, amplitude] = fit(rate).0;
    [plateau, amplitude, rate]
}
