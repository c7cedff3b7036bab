//! Wasserstein distances between samples, densities and binned laws.

mod bins;
mod cdf;
#[cfg(test)]
mod tests;

pub use bins::Bins;
pub use cdf::Cdf;

use crate::particles::View;

/// The most points that [`matching_w1`] should be given above one dimension.
pub const LARGEST_ASSIGNMENT: usize = 8192;

/// Coordinate `c` in increasing order.
pub fn sorted(points: View, c: usize) -> Vec<f64> {
    let mut values = points.column(c).to_vec();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// W₁ between the empirical measures of equally many points: by sorting in d = 1, and by an exact
/// assignment above. NaN if a distance overflows.
pub fn matching_w1(a: View, b: View) -> f64 {
    let n = a.count();
    if a.dimension() == 1 {
        return crate::stats::mean(sorted(a, 0).iter().zip(sorted(b, 0)).map(|(a, b)| (a - b).abs()));
    }
    let costs: Vec<f64> = (0..n * n).map(|k| a.distance(k / n, b, k % n)).collect();
    lsap::get_assigned_cost(n, n, &costs, false).map_or(f64::NAN, |total| total / n as f64)
}
