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

/// Cuts `replicas` into *units* of work: runs of whole blocks, each but the last at least `least` long (a power of two).
pub fn units(replicas: Range<u64>, least: u64) -> impl Iterator<Item = Range<u64>> {
    let run = move |start: u64| {
        (start < replicas.end).then(|| start..replicas.end.min(start + block_length(start).max(least)))
    };
    std::iter::successors(run(replicas.start), move |last| run(last.end))
}

/// The blocks of `replicas`, which starts at the start of one.
pub fn blocks(replicas: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    units(replicas, 1)
}

/// What a finer reference adds to some numbers, as found in a share of the replicas. Its mean is added to theirs, and
/// its noise counts in the jackknife: a Monte Carlo estimate on two levels.
pub struct Correction<'a> {
    /// Where it is recorded.
    pub columns: Range<usize>,
    /// How many of the first so many replicas record it.
    pub among_first: &'a dyn Fn(u64) -> u64,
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

    /// The means of `columns` with their `correction`, also with each group left out. Tallies of independent replicas
    /// must have different `id`.
    pub fn resample(&self, id: usize, columns: Range<usize>, correction: Option<Correction>) -> Resampled {
        let (at_half_resolution, total) = (self.means(columns.clone()), self.replicas as f64);
        let members = |group: usize| {
            let start = group as u64 * self.group_length;
            start..self.replicas.min(start + self.group_length)
        };
        let lengths: Vec<f64> = (0..self.groups.len()).map(|group| members(group).count() as f64).collect();
        // What each group has beyond its share of the total.
        let excess = |(group, length): (&Vec<f64>, &f64)| -> Vec<f64> {
            group[columns.clone()]
                .iter()
                .zip(&at_half_resolution)
                .map(|(sum, mean)| sum - mean * length)
                .collect()
        };
        let mut excesses: Vec<Vec<f64>> = self.groups.iter().zip(&lengths).map(excess).collect();
        let mut means = at_half_resolution.clone();
        if let Some(Correction { columns, among_first }) = correction {
            let weight = total / among_first(self.replicas) as f64;
            let corrections: Vec<f64> =
                self.means(columns.clone()).iter().map(|mean| weight * mean).collect();
            means.iter_mut().zip(&corrections).for_each(|(mean, correction)| *mean += correction);
            for (g, (group, excesses)) in self.groups.iter().zip(&mut excesses).enumerate() {
                let count = (among_first(members(g).end) - among_first(members(g).start)) as f64;
                for ((excess, sum), mean) in
                    excesses.iter_mut().zip(&group[columns.clone()]).zip(&corrections)
                {
                    *excess += weight * (sum - mean * count);
                }
            }
        }
        let without = |(excesses, length): (&Vec<f64>, &f64)| {
            means.iter().zip(excesses).map(|(mean, excess)| mean - excess / (total - length)).collect()
        };
        let left_out = excesses.iter().zip(&lengths).map(without).collect();
        // With these weights each group contributes an unbiased estimate of the variance of a mean.
        let weights = lengths.iter().map(|length| (total - length) / length / lengths.len() as f64).collect();
        Resampled { id, means, at_half_resolution, left_out, weights }
    }
}
