//! A number that carries its own resamples, so that anything computed from it has an honest interval.
//!
//! Values that share replicas share resamples, which keeps their correlation through any later fit.

use std::sync::Arc;

use statrs::distribution::{ContinuousCDF, StudentsT};

/// Means over the replicas of one ensemble, with each group of replicas left out in turn.
pub struct Resampled {
    pub(super) id: usize,
    /// The means over all replicas.
    pub means: Vec<f64>,
    pub(super) rough: Vec<f64>,
    pub(super) left_out: Vec<Vec<f64>>,
    pub(super) weights: Arc<[f64]>,
}

impl Resampled {
    /// A function of the means.
    pub fn estimate(&self, statistic: impl Fn(&[f64]) -> f64) -> Estimate {
        let left_out = self.left_out.iter().map(|means| statistic(means)).collect();
        let stratum = Stratum { id: self.id, weights: Arc::clone(&self.weights), left_out };
        Estimate { value: statistic(&self.means), rough: statistic(&self.rough), strata: vec![stratum] }
    }

    /// The mean of `size` over vectors that hold nothing but the sampling error of the means in `columns`.
    pub fn floor(&self, columns: std::ops::Range<usize>, size: impl Fn(&[f64]) -> f64) -> f64 {
        super::mean(self.left_out.iter().zip(self.weights.iter()).map(|(means, weight)| {
            let scale = (weight * self.weights.len() as f64).sqrt();
            size(&columns.clone().map(|k| scale * (means[k] - self.means[k])).collect::<Vec<_>>())
        }))
    }
}

/// The resamples of one ensemble. Different ensembles are independent.
#[derive(Clone, Debug)]
struct Stratum {
    id: usize,
    weights: Arc<[f64]>,
    left_out: Vec<f64>,
}

/// A statistic of replicas.
#[derive(Clone, Debug)]
pub struct Estimate {
    /// The value from all replicas.
    pub value: f64,
    /// The value with every continuous-time reference at half its resolution.
    pub rough: f64,
    strata: Vec<Stratum>,
}

impl Estimate {
    /// A number without sampling error; NaN stands for a value that could not be estimated.
    pub fn exact(value: f64) -> Self {
        Self { value, rough: value, strata: Vec::new() }
    }

    /// A function of several estimates, recomputed for every resample.
    pub fn combine<'a>(inputs: impl IntoIterator<Item = &'a Self>, function: impl Fn(&[f64]) -> f64) -> Self {
        let inputs: Vec<&Self> = inputs.into_iter().collect();
        let mut strata: Vec<Stratum> = Vec::new();
        for stratum in inputs.iter().flat_map(|input| &input.strata) {
            if strata.iter().all(|done| done.id != stratum.id) {
                let own: Vec<_> =
                    inputs.iter().map(|input| input.strata.iter().find(|s| s.id == stratum.id)).collect();
                let without = |group: usize| -> Vec<f64> {
                    inputs
                        .iter()
                        .zip(&own)
                        .map(|(input, own)| own.map_or(input.value, |s| s.left_out[group]))
                        .collect()
                };
                let left_out = (0..stratum.left_out.len()).map(|group| function(&without(group))).collect();
                strata.push(Stratum { id: stratum.id, weights: Arc::clone(&stratum.weights), left_out });
            }
        }
        let of =
            |part: fn(&Self) -> f64| function(&inputs.iter().map(|input| part(input)).collect::<Vec<_>>());
        Self { value: of(|input| input.value), rough: of(|input| input.rough), strata }
    }

    /// A function of this estimate.
    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        Self::combine([self], |v| function(v[0]))
    }

    /// Each ensemble's share of the standard error, and its degrees of freedom.
    fn errors(&self) -> impl Iterator<Item = (f64, f64)> {
        self.strata.iter().map(|stratum| {
            let deviations =
                stratum.left_out.iter().zip(stratum.weights.iter()).map(|(v, w)| w.sqrt() * (v - self.value));
            (deviations.fold(0.0, f64::hypot), stratum.left_out.len() as f64 - 1.0)
        })
    }

    /// The jackknife standard error; NaN for a single replica.
    pub fn stderr(&self) -> f64 {
        self.errors().map(|(error, _)| error).fold(0.0 * self.value.abs(), f64::hypot)
    }

    /// The 95% interval.
    pub fn interval(&self) -> (f64, f64) {
        self.joint_interval(1)
    }

    /// One of `count` intervals that together hold with 95% confidence (Bonferroni), from Student's
    /// law with Welch and Satterthwaite's degrees of freedom.
    pub fn joint_interval(&self, count: usize) -> (f64, f64) {
        let stderr = self.stderr();
        let freedom =
            self.errors().map(|(error, freedom)| (error / stderr).powi(4) / freedom).sum::<f64>().recip();
        let reach = match StudentsT::new(0.0, 1.0, freedom) {
            Ok(law) if stderr > 0.0 && freedom.is_finite() => {
                stderr * law.inverse_cdf(1.0 - 0.025 / count as f64)
            }
            _ => stderr,
        };
        (self.value - reach, self.value + reach)
    }
}
