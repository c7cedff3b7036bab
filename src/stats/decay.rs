//! Exponential decay in time, with and without a plateau.

use std::ops::Range;

use super::{CLEAR_OF_FLOOR, Estimate, least_squares, line, minimise};

/// Below this fraction of its peak, a difference of positions is lost in round-off.
const ROUND_OFF: f64 = 1e-10;
/// The points that the fit of a decay needs.
pub const LEAST_POINTS: usize = 5;
/// Keeps weights finite where there is no noise.
const HEAVIEST: f64 = 1e6;

/// The indices on which to fit a decay. It is followed until `values` first come near their `noise`, and
/// the first quarter of that time is left to the faster modes. `None` if too few points remain.
pub fn decay_window(times: &[f64], values: &[Estimate], noise: &[f64]) -> Option<Range<usize>> {
    let least = ROUND_OFF * super::extent(values.iter().map(|v| v.value)).1;
    let end = values
        .iter()
        .zip(noise)
        .take_while(|(v, noise)| v.value > least.max(CLEAR_OF_FLOOR * **noise))
        .count();
    let last = *times[..end].last()?;
    Some(times.partition_point(|&t| t < last / 4.0)..end).filter(|window| window.len() >= LEAST_POINTS)
}

/// The λ of A exp(−λt), by least squares on the logarithm, weighted by each value's ratio to its `noise`.
///
/// A further term c exp(−μt) takes up what is left of the faster modes, which would otherwise bias λ by
/// as much as its error. μ is λ itself, or more where the window is too short to tell that from a line.
pub fn exponential(times: &[f64], values: &[Estimate], noise: &[f64]) -> Estimate {
    let central: Vec<f64> = values.iter().map(|v| v.value).collect();
    let plain_rate = -line(times, &central.iter().map(|v| v.ln()).collect::<Vec<_>>()).1;
    let faster = plain_rate.max(3.0 / (times[times.len() - 1] - times[0]));
    let weights: Vec<f64> = central.iter().zip(noise).map(|(v, noise)| (v / noise).min(HEAVIEST)).collect();
    let fit = |values: &[f64]| {
        let row = |((t, v), w): ((&f64, &f64), &f64)| {
            ([*w, -w * t, w * (faster * (times[0] - t)).exp()], w * v.ln())
        };
        least_squares(times.iter().zip(values).zip(&weights).map(row)).0
    };
    Estimate::combine(values, |values| fit(values)[1])
}

/// λ and ω if all of `signals`, at the evenly spaced `times`, are combinations of exp(−λt) cos ωt and exp(−λt) sin ωt,
/// or of exp(−λt) and t exp(−λt). `sizes` are the signals' joint size at each time, and its noise.
///
/// Such signals obey m(t + 2Δ) = a m(t + Δ) + b m(t), with roots of modulus exp(−λΔ) (Prony's method).
pub fn oscillation(
    times: &[f64],
    signals: &[Vec<Estimate>],
    sizes: &[(f64, f64)],
) -> Option<(Estimate, f64)> {
    /// No residual need be under this share of the signal.
    const PRECISION: f64 = 0.005;
    let (count, lag) = (times.len(), (times.len() / 6).max(1));
    let fit = |values: &[f64]| {
        let rows = values.chunks(count).flat_map(|m| {
            (0..count - 2 * lag).map(move |k| {
                let (size, noise) = sizes[k + 2 * lag];
                let weight = noise.max(PRECISION * size).recip();
                ([weight * m[k + lag], weight * m[k]], weight * m[k + 2 * lag])
            })
        });
        least_squares(rows)
    };
    let of_fit = |statistic: &dyn Fn([f64; 2]) -> f64| {
        Estimate::combine(signals.iter().flatten(), |values| statistic(fit(values).0))
    };
    let ([a, b], misfit) = fit(&signals.iter().flatten().map(|m| m.value).collect::<Vec<_>>());
    let has_complex_roots = of_fit(&|[a, b]| (a * a + 4.0 * b) / b.abs() - 1e-6).certain_part() < 0.0;
    let step = times[lag] - times[0];
    let frequency = (a / (2.0 * (-b).sqrt())).clamp(-1.0, 1.0).acos() / step;
    (has_complex_roots && misfit <= 9.0 * (count - 2 * lag) as f64)
        .then(|| (of_fit(&|[_, b]| -(-b).ln() / (2.0 * step)), frequency))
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
