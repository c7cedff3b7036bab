//! What each group of replicas adds to a mean.

use super::Estimate;

/// The share of a group that is left out to probe a function.
const PROBE: f64 = 0.01;

impl Estimate {
    /// The share of the value that is lost without each group, if all its noise comes from one ensemble, and the id of that.
    pub fn shares_of_groups(&self) -> Option<(usize, Vec<f64>)> {
        let mut resampled = self.strata.iter().filter(|stratum| stratum.known_freedom.is_none());
        let stratum = resampled.next().filter(|_| resampled.next().is_none())?;
        Some((stratum.id, stratum.left_out.iter().map(|without| 1.0 - without / self.value).collect()))
    }

    /// The same value, whose groups act to first order on what is made from it, each with its variance times a `factor`.
    pub fn linearised(&self, factor: &dyn Fn(usize) -> f64) -> Self {
        let mut linear = self.clone();
        for stratum in linear.strata.iter_mut().filter(|stratum| stratum.known_freedom.is_none()) {
            stratum
                .left_out
                .iter_mut()
                .for_each(|without| *without = self.value + PROBE * (*without - self.value));
            let weights = stratum.weights.iter().enumerate();
            stratum.weights =
                weights.map(|(group, weight)| factor(group) * weight / (PROBE * PROBE)).collect();
        }
        linear
    }
}
