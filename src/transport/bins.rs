//! Laws on the line as weights at evenly spaced nodes, which add up over replicas.
//!
//! A point shares its weight linearly between the two nearest nodes. The distance between two sets of
//! weights is then the supremum in the dual formula for W₁, taken over functions that are linear
//! between nodes: a true lower bound, exact for a shift however small, and smooth in the points.

use super::Cdf;

/// Evenly spaced nodes.
#[derive(Clone, Copy, Debug)]
pub struct Bins {
    low: f64,
    spacing: f64,
}

impl Bins {
    /// The number of nodes, and so of weights.
    pub const NODES: usize = 48;

    /// Nodes from `low` to `high`.
    pub fn new(low: f64, high: f64) -> Self {
        let width = if high > low { high - low } else { 1.0 + low.abs() };
        Self { low, spacing: width / (Self::NODES - 1) as f64 }
    }

    /// Adds `sign` times the empirical measure of `points` to `weights`, for W₁. Points beyond the nodes
    /// count with their full distance, by a negative weight.
    pub fn add(self, points: &[f64], sign: f64, weights: &mut [f64]) {
        self.add_placed(points, sign, weights, |place| place);
    }

    /// As [`Self::add`], for W₂, which needs true laws. Points beyond the nodes move onto the nearest.
    pub fn add_clamped(self, points: &[f64], sign: f64, weights: &mut [f64]) {
        self.add_placed(points, sign, weights, |place| place.clamp(0.0, (Self::NODES - 1) as f64));
    }

    fn add_placed(self, points: &[f64], sign: f64, weights: &mut [f64], limit: impl Fn(f64) -> f64) {
        let (share, density) = (sign / points.len() as f64, self.spacing.recip());
        for x in points {
            let place = limit((x - self.low) * density);
            let k = (place as usize).min(Self::NODES - 2);
            let upper = share * (place - k as f64);
            weights[k] += share - upper;
            weights[k + 1] += upper;
        }
    }

    /// W₁ between two laws, from the difference of their weights.
    pub fn w1(self, difference: &[f64]) -> f64 {
        self.w1_like(difference, difference)
    }

    /// The gap between two laws in the test function that attains W₁ for the difference `guide`. Unlike
    /// W₁ it is linear in `difference`, so noise does not raise its mean.
    pub fn w1_like(self, guide: &[f64], difference: &[f64]) -> f64 {
        let (mut guide_gap, mut gap, mut total) = (0.0, 0.0, 0.0);
        for (guide, difference) in guide.iter().zip(difference).take(Self::NODES - 1) {
            (guide_gap, gap) = (guide_gap + guide, gap + difference);
            total += f64::signum(guide_gap) * gap;
        }
        self.spacing * total
    }

    /// W₂ between the law with `weights` and the one with `weights + difference`, both smoothed over a bin.
    pub fn w2(self, weights: &[f64], difference: &[f64]) -> f64 {
        let law = |masses: &[f64]| Cdf::new(self.low - self.spacing / 2.0, self.spacing, masses);
        law(weights).w2(&law(&weights.iter().zip(difference).map(|(w, d)| w + d).collect::<Vec<_>>()))
    }
}
