//! Wasserstein distances between samples, densities and binned laws.

mod assignment;
mod bins;
mod cdf;
#[cfg(test)]
mod tests;

pub use bins::Bins;
pub use cdf::Cdf;

use crate::{
    simd::update,
    space::{Periods, View, nearest},
    stats::sorting::sort_numbers,
};

/// The most points that [`matching_w1`] should be given above one dimension.
pub const LARGEST_ASSIGNMENT: usize = 8192;

/// Coordinate `c` in increasing order.
pub fn sorted(points: View, c: usize) -> Vec<f64> {
    let mut values = points.column(c).to_vec();
    sort_numbers(&mut values);
    values
}

/// W₁ between two equally many sorted points of a circle: ∫ |Fₙ − Gₙ − its median|.
fn circular_w1(a: &[f64], b: &[f64], period: f64) -> f64 {
    let n = a.len();
    // The length over which a is so many points ahead, from −n on.
    let mut lengths = vec![0.0; 2 * n + 1];
    let (mut i, mut j, mut place) = (0, 0, 0.0);
    while i < n || j < n {
        let is_own = j == n || (i < n && a[i] <= b[j]);
        let next = if is_own { a[i] } else { b[j] };
        lengths[n + i - j] += next - place;
        (i, j, place) = if is_own { (i + 1, j, next) } else { (i, j + 1, next) };
    }
    lengths[n] += period - place;
    let mut covered = 0.0;
    let is_past_half = |length: &f64| {
        covered += length;
        covered >= period / 2.0
    };
    let median = lengths.iter().position(is_past_half).unwrap_or(n);
    lengths.iter().enumerate().map(|(lead, length)| lead.abs_diff(median) as f64 * length).sum::<f64>()
        / n as f64
}

/// W₁ between the empirical measures of equally many points: by sorting in d = 1, and by an exact
/// assignment above. NaN if a distance overflows.
pub fn matching_w1(a: View, b: View, periods: &Periods) -> f64 {
    let n = a.count();
    if let (1, Some(period)) = (a.dimension(), periods.of(0)) {
        return circular_w1(&sorted(a, 0), &sorted(b, 0), period);
    } else if a.dimension() == 1 {
        return crate::stats::mean(sorted(a, 0).iter().zip(sorted(b, 0)).map(|(a, b)| (a - b).abs()));
    }
    let mut costs = vec![0.0; n * n];
    for (i, row) in costs.chunks_mut(n).enumerate() {
        for c in 0..a.dimension() {
            let here = a.column(c)[i];
            match periods.of(c) {
                Some(period) => {
                    update(row, b.column(c), |sum, there| sum + nearest(here - there, period).powi(2))
                }
                None => update(row, b.column(c), |sum, there| sum + (here - there) * (here - there)),
            }
        }
        row.iter_mut().for_each(|square| *square = square.sqrt());
    }
    assignment::least_total(costs, n) / n as f64
}
