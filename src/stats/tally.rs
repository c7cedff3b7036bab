//! Sums of what replicas record, kept in blocks of consecutive replicas.
//!
//! Blocks double in length with the replica index, 32 to a doubling. They do not depend on the number
//! of replicas, so a larger run reuses the sums of a smaller one, and they always join into at most 64
//! equal groups for the jackknife.

use std::ops::Range;

use super::Resampled;

fn block_length(replica: u64) -> u64 {
    1 << (replica | 32).ilog2().saturating_sub(5)
}

/// Cuts `replicas` into runs of whole blocks, each but the last at least `least` long (a power of two).
pub fn runs(replicas: Range<u64>, least: u64) -> impl Iterator<Item = Range<u64>> {
    let run = move |start: u64| {
        (start < replicas.end).then(|| start..replicas.end.min(start + block_length(start).max(least)))
    };
    std::iter::successors(run(replicas.start), move |last| run(last.end))
}

/// The blocks of `replicas`, which starts at the start of one.
pub fn blocks(replicas: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    runs(replicas, 1)
}

/// The sums over each group of replicas.
pub struct Tally {
    replicas: u64,
    group_length: u64,
    groups: Vec<Vec<f64>>,
}

impl Tally {
    /// An empty tally for replicas that record `width` numbers each.
    pub fn new(replicas: u64, width: usize) -> Self {
        let group_length = block_length(replicas - 1);
        Self {
            replicas,
            group_length,
            groups: vec![vec![0.0; width]; replicas.div_ceil(group_length) as usize],
        }
    }

    /// Adds the sums of the blocks of `replicas`, given one block after another.
    pub fn add(&mut self, replicas: Range<u64>, sums: &[f64]) {
        for (block, sums) in blocks(replicas).zip(sums.chunks(self.groups[0].len())) {
            let group = &mut self.groups[(block.start / self.group_length) as usize];
            group.iter_mut().zip(sums).for_each(|(total, sum)| *total += sum);
        }
    }

    /// The means of the numbers in `columns`.
    pub fn means(&self, columns: Range<usize>) -> Vec<f64> {
        columns
            .map(|k| self.groups.iter().map(|group| group[k]).sum::<f64>() / self.replicas as f64)
            .collect()
    }

    /// The means of `columns`, also with each group left out. `changes` has the columns with what a coarser reference
    /// adds to those numbers, and how many replicas recorded that. Tallies of independent replicas must have
    /// different `id`.
    pub fn resample(
        &self,
        id: usize,
        columns: Range<usize>,
        changes: Option<(Range<usize>, u64)>,
    ) -> Resampled {
        let (means, total) = (self.means(columns.clone()), self.replicas as f64);
        let mut rough = means.clone();
        if let Some((columns, count)) = changes {
            rough
                .iter_mut()
                .zip(self.means(columns))
                .for_each(|(mean, change)| *mean += change * total / count as f64);
        }
        let lengths = (0..self.groups.len() as u64)
            .map(|g| self.group_length.min(self.replicas - g * self.group_length) as f64);
        let without = |(group, length): (&Vec<f64>, f64)| {
            means
                .iter()
                .zip(&group[columns.clone()])
                .map(|(mean, sum)| mean + (mean * length - sum) / (total - length))
                .collect()
        };
        let left_out = self.groups.iter().zip(lengths.clone()).map(without).collect();
        // With these weights each group contributes an unbiased estimate of the variance of a mean.
        let weights = lengths.map(|length| (total - length) / length / self.groups.len() as f64).collect();
        Resampled { id, means, rough, left_out, weights }
    }
}
