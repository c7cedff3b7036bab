//! The mean observations of one grid point over time.

use std::ops::Range;

use super::{Curve, signs::Shift};
use crate::stats::{Estimate, Resampled, argmax, mean, supremum};

/// What was seen of one grid point.
pub struct Observed {
    /// The observations.
    pub records: TimeSeries,
    /// The means of the numbers watched; empty if there are none.
    pub watched: TimeSeries,
}

/// `width` means at each of `times`, with their resamples.
pub struct TimeSeries {
    pub times: Vec<f64>,
    pub width: usize,
    /// The steps of length τ in the whole run.
    pub steps: u64,
    /// The particles behind each mean, in all replicas.
    pub samples: f64,
    /// How far the errors of fast sums can have moved the particles.
    pub summation_error: f64,
    pub resampled: Resampled,
}

impl TimeSeries {
    /// The record of time T.
    pub fn last(&self) -> usize {
        self.times.len() - 1
    }

    /// The records from the fraction `from` of T up to, but without, the fraction `to`; at least one.
    pub fn part(&self, from: f64, to: f64) -> Range<usize> {
        let record = |fraction: f64| self.times.partition_point(|&t| t < fraction * self.times[self.last()]);
        record(from)..record(to).max(record(from) + 1)
    }

    /// The records of the second half of the run.
    pub fn second_half(&self) -> Range<usize> {
        self.part(0.5, 2.0)
    }

    /// The observations averaged over `records`, out of `means` that start at the first of them.
    fn average(&self, means: &[f64], records: usize) -> Vec<f64> {
        (0..self.width)
            .map(|slot| mean((0..records).map(|record| means[record * self.width + slot])))
            .collect()
    }

    /// The mean observations averaged over `records`.
    pub fn means(&self, records: Range<usize>) -> Vec<f64> {
        self.average(&self.resampled.means[records.start * self.width..], records.len())
    }

    /// A function of the observations averaged over `records`.
    pub fn over(&self, records: Range<usize>, statistic: impl Fn(&[f64]) -> f64) -> Estimate {
        self.resampled
            .estimate(|means| statistic(&self.average(&means[records.start * self.width..], records.len())))
    }

    /// The mean `size` of the sampling error of the observations averaged over `records`.
    pub fn floor(&self, records: Range<usize>, size: impl Fn(&[f64]) -> f64) -> f64 {
        self.resampled.floor(records.start * self.width..records.end * self.width, |noise| {
            size(&self.average(noise, records.len()))
        })
    }

    /// One observation at one time.
    pub fn at(&self, record: usize, slot: usize) -> Estimate {
        self.resampled.estimate(|means| means[record * self.width + slot])
    }

    /// The record at which `statistic` is greatest.
    pub fn peak(&self, statistic: impl Fn(&[f64]) -> f64) -> usize {
        argmax(self.resampled.means.chunks(self.width).map(statistic))
    }

    /// The supremum over time of a function of the observations, and the record at which it seems to lie.
    pub fn sup_of(&self, statistic: impl Fn(&[f64]) -> f64) -> (usize, Estimate) {
        let at = |record: usize| {
            self.resampled.estimate(|means| statistic(&means[record * self.width..][..self.width]))
        };
        supremum(&(0..self.times.len()).map(at).collect::<Vec<_>>())
    }

    /// The supremum of one observation over time.
    pub fn sup(&self, slot: usize) -> Estimate {
        self.sup_of(|means| means[slot]).1
    }

    /// One observation over time.
    pub fn curve(&self, label: &str, slot: usize) -> Curve {
        let values = (0..self.times.len()).map(|record| self.at(record, slot)).collect();
        Curve { label: label.into(), times: self.times.clone(), values, ..Curve::default() }
    }

    /// The change of a statistic between two spans of records. `scale` is what the statistic is compared with.
    pub fn shift(&self, statistic: impl Fn(&[f64]) -> f64, spans: [Range<usize>; 2], scale: f64) -> Shift {
        let change = Estimate::combine(&spans.map(|records| self.over(records, &statistic)), |v| v[0] - v[1]);
        Shift { share: change.value.abs() / scale, errors: change.value.abs() / change.stderr() }
    }

    /// That of one observation between the last two quarters of the run.
    pub fn late_shift(&self, slot: usize, scale: f64) -> Shift {
        self.shift(|means| means[slot], [self.part(0.5, 0.75), self.part(0.75, 2.0)], scale)
    }

    /// The gap that round-off and fast sums can open between two runs whose mean square about `centre` is observation `slot`.
    pub fn round_off(&self, slot: usize, centre: &[f64]) -> f64 {
        let largest = self.resampled.means[self.peak(|means| means[slot]) * self.width + slot];
        64.0 * f64::EPSILON
            * (self.steps as f64).sqrt()
            * centre.iter().copied().fold(largest.sqrt(), f64::hypot)
            + self.summation_error
    }
}
