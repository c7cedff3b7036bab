//! Small least-squares problems.

use super::mean;

/// The intercept and slope of the least-squares line.
pub fn line(x: &[f64], y: &[f64]) -> (f64, f64) {
    let (x_mean, y_mean) = (mean(x.iter().copied()), mean(y.iter().copied()));
    let moment =
        |v: &[f64], v_mean: f64| x.iter().zip(v).map(|(x, v)| (x - x_mean) * (v - v_mean)).sum::<f64>();
    let slope = moment(y, y_mean) / moment(x, x_mean);
    (y_mean - slope * x_mean, slope)
}

/// The coefficients c that minimise Σ (c · row − target)², and that minimum, by Gram–Schmidt.
pub fn least_squares<const TERMS: usize>(
    rows: impl IntoIterator<Item = ([f64; TERMS], f64)>,
) -> ([f64; TERMS], f64) {
    let mut rows: Vec<_> = rows.into_iter().collect();
    let (mut triangle, mut coefficients) = ([[0.0; TERMS]; TERMS], [0.0; TERMS]);
    for k in 0..TERMS {
        let square: f64 = rows.iter().map(|(row, _)| row[k] * row[k]).sum();
        for later in k + 1..TERMS {
            triangle[k][later] = rows.iter().map(|(row, _)| row[k] * row[later]).sum::<f64>() / square;
            rows.iter_mut().for_each(|(row, _)| row[later] -= triangle[k][later] * row[k]);
        }
        coefficients[k] = rows.iter().map(|(row, target)| row[k] * target).sum::<f64>() / square;
        rows.iter_mut().for_each(|(row, target)| *target -= coefficients[k] * row[k]);
    }
    for k in (0..TERMS).rev() {
        coefficients[k] -= (k + 1..TERMS).map(|later| triangle[k][later] * coefficients[later]).sum::<f64>();
    }
    (coefficients, rows.iter().map(|(_, residual)| residual * residual).sum())
}

/// Where `cost` is least between `low` and `high`: the best of a scan, then golden sections.
pub fn minimise(low: f64, high: f64, cost: impl Fn(f64) -> f64) -> f64 {
    const SCAN: usize = 32;
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let spacing = (high - low) / SCAN as f64;
    let best = low + spacing * super::argmax(super::spaced(low, high, SCAN).map(|x| -cost(x))) as f64;
    let (mut low, mut high) = ((best - spacing).max(low), (best + spacing).min(high));
    for _ in 0..36 {
        let (left, right) = (low + GOLDEN * (high - low), high - GOLDEN * (high - low));
        if cost(left) < cost(right) { high = right } else { low = left }
    }
    (low + high) / 2.0
}
