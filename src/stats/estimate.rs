//! A number that carries its own resamples, so that anything computed from it has an honest interval.
//!
//! Values that share replicas share resamples, which keeps their correlation through any later fit.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// The loops take a function in this form, so that they are not compiled again for each of dozens.
type Statistic<'a> = &'a dyn Fn(&[f64]) -> f64;

/// Means over the replicas of one ensemble, with each group of replicas left out in turn.
pub struct Resampled {
    pub(super) id: usize,
    /// The means over all replicas.
    pub means: Vec<f64>,
    pub(super) at_half_resolution: Vec<f64>,
    pub(super) left_out: Vec<Vec<f64>>,
    pub(super) weights: Arc<[f64]>,
}

impl Resampled {
    /// A function of the means.
    pub fn estimate(&self, statistic: impl Fn(&[f64]) -> f64) -> Estimate {
        self.estimate_of(&statistic)
    }

    fn estimate_of(&self, statistic: Statistic) -> Estimate {
        let left_out = self.left_out.iter().map(|means| statistic(means)).collect();
        let stratum =
            Stratum { id: self.id, weights: Arc::clone(&self.weights), left_out, known_freedom: None };
        Estimate {
            value: statistic(&self.means),
            at_half_resolution: statistic(&self.at_half_resolution),
            strata: vec![stratum],
            look: 0,
        }
    }

    /// The mean of `size` over vectors that hold nothing but the sampling error of the means in `columns`.
    pub fn floor(&self, columns: std::ops::Range<usize>, size: impl Fn(&[f64]) -> f64) -> f64 {
        self.floor_of(columns, &size)
    }

    fn floor_of(&self, columns: std::ops::Range<usize>, size: Statistic) -> f64 {
        super::mean(self.left_out.iter().zip(self.weights.iter()).map(|(means, weight)| {
            let scale = (weight * self.weights.len() as f64).sqrt();
            size(&columns.clone().map(|k| scale * (means[k] - self.means[k])).collect::<Vec<_>>())
        }))
    }
}

/// The resamples of one ensemble. Different ensembles are independent.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stratum {
    pub id: usize,
    pub weights: Arc<[f64]>,
    pub left_out: Vec<f64>,
    /// The degrees of freedom of its error, if that does not come from resampling.
    pub known_freedom: Option<f64>,
}

/// The id of the stratum that stands for the error of a fitted form, which all points are taken to share.
const SYSTEMATIC: usize = usize::MAX;

impl Stratum {
    /// Each group's signed share of the standard error of `value`; positive if the group pulls it up.
    fn pulls(&self, value: f64) -> impl Iterator<Item = f64> {
        self.left_out
            .iter()
            .zip(self.weights.iter())
            .map(move |(without, weight)| weight.sqrt() * (value - without))
    }

    fn freedom(&self) -> f64 {
        self.known_freedom.unwrap_or(self.left_out.len() as f64 - 1.0)
    }
}

/// A statistic of replicas.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Estimate {
    /// The value from all replicas.
    pub value: f64,
    /// The value with every continuous-time reference at half its resolution.
    pub at_half_resolution: f64,
    pub(super) strata: Vec<Stratum>,
    /// Which look of a sequential run it belongs to, from 1; 0 in a run of a fixed size.
    #[serde(skip)]
    pub(super) look: u32,
}

impl Estimate {
    /// A number without sampling error; NaN stands for a value that could not be estimated.
    pub fn exact(value: f64) -> Self {
        Self { value, at_half_resolution: value, strata: Vec::new(), look: 0 }
    }

    /// A function of several estimates, recomputed for every resample.
    pub fn combine<'a>(inputs: impl IntoIterator<Item = &'a Self>, function: impl Fn(&[f64]) -> f64) -> Self {
        Self::combine_all(&inputs.into_iter().collect::<Vec<_>>(), &function)
    }

    fn combine_all(inputs: &[&Self], function: Statistic) -> Self {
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
                strata.push(Stratum { weights: Arc::clone(&stratum.weights), left_out, ..*stratum });
            }
        }
        let of =
            |part: fn(&Self) -> f64| function(&inputs.iter().map(|input| part(input)).collect::<Vec<_>>());
        Self {
            value: of(|input| input.value),
            at_half_resolution: of(|input| input.at_half_resolution),
            strata,
            look: inputs.iter().map(|input| input.look).max().unwrap_or(0),
        }
    }

    /// A function of this estimate.
    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        Self::combine([self], |v| function(v[0]))
    }

    /// The same value, with a further standard error that resampling does not see.
    pub fn with_systematic_error(&self, error: f64) -> Self {
        let stratum = Stratum {
            id: SYSTEMATIC,
            weights: [0.5; 2].into(),
            left_out: vec![-error, error],
            known_freedom: Some(1e3),
        };
        Self::combine([self, &Self { strata: vec![stratum], ..Self::exact(0.0) }], |v| v[0] + v[1])
    }

    /// The same value, of which neither it nor anything made from it has an interval.
    pub fn without_interval(&self) -> Self {
        self.with_systematic_error(f64::NAN)
    }

    /// Makes it, and all that is computed from it, an estimate at the `look`-th look of a sequential run.
    ///
    /// Look k may err with the probability 5% / (k (k + 1)). These add up to 5%, so with that confidence the intervals of
    /// all looks hold, wherever the run stops.
    pub fn set_look(&mut self, look: u32) {
        self.look = look;
    }

    /// The part of its variance that comes from the replicas behind `other`.
    pub fn variance_from(&self, other: &Self) -> f64 {
        let is_shared =
            |own: &&Stratum| own.id != SYSTEMATIC && other.strata.iter().any(|theirs| theirs.id == own.id);
        self.strata
            .iter()
            .filter(is_shared)
            .flat_map(|stratum| stratum.pulls(self.value))
            .map(|pull| pull * pull)
            .sum()
    }

    /// Each ensemble's share of the standard error, and its degrees of freedom.
    fn errors(&self) -> impl Iterator<Item = (f64, f64)> {
        self.strata.iter().map(|stratum| (stratum.pulls(self.value).fold(0.0, f64::hypot), stratum.freedom()))
    }

    /// For a statistic of one ensemble: its groups, and the largest pull of one in deviations of the others.
    pub fn outlier(&self) -> Option<(usize, f64)> {
        let mut pulls: Vec<f64> = self.strata.first()?.pulls(self.value).collect();
        let largest = pulls.swap_remove(super::argmax(pulls.iter().map(|pull| pull.abs())));
        let centre = super::mean(pulls.iter().copied());
        let spread =
            pulls.iter().map(|pull| pull - centre).fold(0.0, f64::hypot) / (pulls.len() as f64).sqrt();
        Some((pulls.len() + 1, (largest - centre).abs() / spread))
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
    ///
    /// A skewed sample that misses its long tail has too small a mean and too small a variance at once. So the
    /// interval is lengthened on that side, by the first term of the Cornish–Fisher expansion. Finer references may
    /// move the value as far again as the last doubling did, so it is also lengthened by what that exceeds the noise.
    pub fn joint_interval(&self, count: usize) -> (f64, f64) {
        self.one_interval_of(count * (self.look * (self.look + 1)).max(1) as usize)
    }

    fn one_interval_of(&self, count: usize) -> (f64, f64) {
        let stderr = self.stderr();
        let freedom =
            self.errors().map(|(error, freedom)| (error / stderr).powi(4) / freedom).sum::<f64>().recip();
        let [below, above] = match StudentsT::new(0.0, 1.0, freedom) {
            Ok(law) if stderr > 0.0 && freedom.is_finite() => {
                let level = 1.0 - 0.025 / count as f64;
                let pulls = self.strata.iter().flat_map(|stratum| stratum.pulls(self.value));
                let skewness: f64 = pulls.map(|pull| (pull / stderr).powi(3)).sum();
                let shift = skewness * (2.0 * Normal::standard().inverse_cdf(level).powi(2) + 1.0) / 6.0;
                let quantile = law.inverse_cdf(level);
                [-shift, shift].map(|shift| stderr * (quantile + shift.max(0.0)))
            }
            _ => [stderr; 2],
        };
        let refinement = self.value - self.at_half_resolution;
        let [down, up] = [-refinement, refinement].map(|change| (change - stderr).max(0.0));
        (self.value - below - down, self.value + above + up)
    }

    /// The part of the value that is beyond doubt at about three standard errors; 0 if its sign is in doubt.
    pub fn certain_part(&self) -> f64 {
        const COMPARISONS: usize = 20;
        let (low, high) = self.one_interval_of(COMPARISONS);
        low.max(0.0) + high.min(0.0)
    }
}
