//! How many particles carry the spread of a mean.
//!
//! With d the deviation of a particle from the mean of its replica, (Σ|d|/2)² / Σd² counts the particles that the
//! spread rests on. It is a fixed share of all n for a light tail, and about √n for a tail of Pareto index 4/3.

use serde::{Deserialize, Serialize};

use super::series::TimeSeries;
use crate::{
    simd::{sum_of, vectorised},
    stats::Estimate,
};

/// The observations needed.
pub const WIDTH: usize = 2;

/// A mean of which one group of replicas makes up this share is of no use, even in a ratio. Without the group its
/// logarithm moves by twice that share, and so leaves an interval of first order.
pub const MOST_OF_A_GROUP: f64 = 0.8;

/// The means of |d| and of d².
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Spread {
    pub size: f64,
    pub square: f64,
}

impl Spread {
    /// The share of the particles that it rests on.
    pub fn carrying_share(self) -> f64 {
        (self.size / 2.0 / self.square.sqrt()).powi(2)
    }
}

/// The spread of the particles behind a mean.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Tails {
    pub spread: Spread,
    /// The particles in all replicas.
    pub samples: f64,
    /// The standard error that they would give if they were independent, as a share of the true one.
    pub share_of_error: f64,
    /// The same as a share of the mean.
    pub share_of_value: f64,
}

impl Tails {
    /// Those of `mean`, from the observations that start at `slot` of `record`.
    pub fn of(mean: &Estimate, series: &TimeSeries, record: usize, slot: usize) -> Self {
        let means = series.means(record..record + 1);
        let spread = Spread { size: means[slot], square: means[slot + 1] };
        let error = (spread.square / series.samples).sqrt();
        Self {
            spread,
            samples: series.samples,
            share_of_error: error / mean.stderr(),
            share_of_value: error / mean.value.abs(),
        }
    }
}

/// Adds the mean of |d| and of d² for the `values` of one replica, and returns their mean.
pub fn observe(values: &[f64], sums: &mut [f64]) -> f64 {
    let count = values.len() as f64;
    vectorised!(_ => {
        let mean = sum_of(values, values, |value, _| value) / count;
        sums[0] += sum_of(values, values, |value, _| (value - mean).abs()) / count;
        sums[1] += sum_of(values, values, |value, _| (value - mean).abs().min(1e140).powi(2)) / count;
        mean
    })
}
