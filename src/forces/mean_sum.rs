//! One of the model's means, as each particle sees it.
//!
//! A mean is over all N particles. In a batch, the particle's own term keeps the weight 1/N and its partners share the rest.
//! A weighted mean is the ratio of two such.

use std::ops::Range;

use super::{batch_sum::BatchSum, partners::swap};
use crate::{
    batch::Partition,
    formula::Machine,
    model::{Averages, Mean, to_weights, weighed},
    noise::Key,
    simd::{combine, runs, update, vectorised},
    space::{Particles, View},
};

pub struct MeanSum {
    mean: Mean,
    /// Those of the site that it fills.
    columns: Range<usize>,
    summand: Summand,
    /// Each particle's own term, and the sum of the others in its batch.
    own: Particles,
    others: Particles,
    sorted: Particles,
    /// Whole replicas, if a mean over pairs ignores the batches.
    whole: Option<Partition>,
    /// Whether the terms are the coordinates themselves.
    is_of_positions: bool,
    /// For each replica, the value of each column.
    averages: Averages,
}

/// What is averaged: a function of the other particle alone, or of both.
enum Summand {
    OfOne(Machine),
    OfPairs { sum: Box<BatchSum>, is_plain: bool },
}

impl MeanSum {
    /// For the columns of a site from `first` on.
    pub fn new(mean: &Mean, first: usize) -> Self {
        let (field, outputs) = (&mean.field, mean.field.program().outputs());
        let summand = if field.is_of_pairs() {
            Summand::OfPairs { sum: Box::new(BatchSum::new(field)), is_plain: field.is_plain() }
        } else {
            Summand::OfOne(field.machine())
        };
        let [own, others, sorted] = [(); 3].map(|()| Particles::zeros(0, outputs));
        Self {
            mean: mean.clone(),
            columns: first..first + mean.columns(),
            summand,
            own,
            others,
            sorted,
            whole: None,
            is_of_positions: !field.is_of_pairs()
                && field.program().is_identity()
                && outputs <= field.dimension(),
            averages: Averages::default(),
        }
    }

    /// Whether its terms are evaluated on sites, and not just on positions.
    pub fn needs_sites(&self) -> bool {
        self.mean.field.is_of_pairs() || self.mean.field.needs_sites()
    }

    /// The evaluations on pairs of different particles that one batch of `size` out of `n` takes.
    pub fn pair_evaluations(&self, size: usize, n: usize) -> f64 {
        match &self.summand {
            Summand::OfOne(_) => 0.0,
            Summand::OfPairs { sum, .. } if self.mean.averaging.ignores_batches => {
                sum.pairs.evaluations(n) * size as f64 / n as f64
            }
            Summand::OfPairs { sum, .. } => sum.pairs.evaluations(size),
        }
    }

    fn find_own_terms(&mut self, sites: View) {
        self.own.resize(sites.count());
        match &mut self.summand {
            Summand::OfOne(machine) => machine.evaluate(sites, &mut self.own.all_columns_mut()),
            Summand::OfPairs { sum, .. } => {
                sum.partners.beside(sites, sites, &mut self.own.all_columns_mut())
            }
        }
    }

    /// The columns that it fills, each with its mean over `sites`. It must not be a mean over pairs.
    pub fn over(&mut self, sites: View) -> Vec<(usize, f64)> {
        self.find_own_terms(sites);
        self.columns.clone().zip(self.mean.over(self.own.all())).collect()
    }

    /// Fills its columns of `sites`, those of the particles `x`, which are replicas of `n` or batches out of those.
    pub fn in_batches(&mut self, sites: &mut Particles, x: &Particles, partition: &Partition, n: usize) {
        let is_whole = partition.is_whole || self.mean.averaging.ignores_batches;
        if is_whole && self.is_of_positions {
            self.mean.over_each(x.all(), n, &mut self.averages);
            return self.fill_replicas(sites);
        }
        self.find_own_terms(if self.needs_sites() { sites.all() } else { x.all() });
        self.others.resize(sites.count());
        match (&mut self.summand, partition.pairs()) {
            (Summand::OfPairs { sum, is_plain }, _) => {
                let whole = || Partition::new(Key::new(0), 0..(x.count() / n) as u64, n, n);
                let over = if is_whole && !partition.is_whole {
                    self.whole.get_or_insert_with(whole)
                } else {
                    partition
                };
                sum.write(if *is_plain { x } else { sites }, over, &mut self.others)
            }
            _ if is_whole => {
                self.mean.over_each(self.own.all(), n, &mut self.averages);
                return self.fill_replicas(sites);
            }
            _ if self.mean.averaging.is_weighted => return self.weigh_batches(sites, partition, n),
            (_, Some(pairs)) => {
                for k in 0..self.columns.len() {
                    swap(pairs, self.own.column(k), self.others.column_mut(k));
                }
            }
            _ => self.add_up_batches(partition),
        }
        let own_weight = (n as f64).recip();
        let other_weight = (1.0 - own_weight) / (if is_whole { n } else { partition.tiling.size } - 1) as f64;
        for (k, column) in self.columns.clone().enumerate() {
            let weighted = |_, own: f64, others: f64| own_weight * own + other_weight * others;
            combine(sites.column_mut(column), self.own.column(k), self.others.column(k), weighted);
        }
    }

    /// Gives each particle the averages of its replica.
    fn fill_replicas(&self, sites: &mut Particles) {
        vectorised!(simd => for (k, column) in self.columns.clone().enumerate() {
            runs::fill(simd, sites.column_mut(column), self.averages.column(k));
        });
    }

    /// Fills in a weighted mean. Each batch has its own greatest weight, since that of another may dwarf all of these.
    fn weigh_batches(&mut self, sites: &mut Particles, partition: &Partition, n: usize) {
        let (tiling, count, terms) = (partition.tiling, self.own.count(), self.mean.terms());
        let own_share = (n as f64).recip();
        let share = (1.0 - own_share) / (tiling.size - 1) as f64;
        self.sorted.resize(count);
        partition.sort(&self.own, &mut self.sorted, &mut self.others);
        let mut weights = Vec::new();
        for batch in 0..count / tiling.size {
            let (first, stride) = tiling.place(batch, count);
            let members = (first..).step_by(stride).take(tiling.size);
            weights.clear();
            weights.extend(members.clone().map(|i| self.sorted.column(terms)[i]));
            to_weights(&mut weights);
            let total: f64 = weights.iter().sum();
            for k in 0..terms {
                let column = self.sorted.column_mut(k);
                let sum: f64 =
                    members.clone().zip(&weights).map(|(i, &weight)| weighed(column[i], weight)).sum();
                for (i, &weight) in members.clone().zip(&weights) {
                    let own = weighed(column[i], weight);
                    column[i] = (own_share * own + share * (sum - own))
                        / (own_share * weight + share * (total - weight));
                }
            }
        }
        partition.unsort(&mut self.sorted, &mut self.others);
        self.columns
            .clone()
            .enumerate()
            .for_each(|(k, column)| sites.column_mut(column).copy_from_slice(self.others.column(k)));
    }

    /// Finds `others` from `own`, in O(N).
    fn add_up_batches(&mut self, partition: &Partition) {
        let tiling = partition.tiling;
        let mut totals = Vec::new();
        self.sorted.resize(self.own.count());
        partition.sort(&self.own, &mut self.sorted, &mut self.others);
        for k in 0..self.columns.len() {
            for tile in self.sorted.column_mut(k).chunks_mut(tiling.tile()) {
                let width = tile.len() / tiling.size;
                totals.clear();
                totals.resize(width, 0.0);
                for members in tile.chunks(width) {
                    update(&mut totals, members, |total, term| total + term);
                }
                for members in tile.chunks_mut(width) {
                    update(members, &totals, |term, total| total - term);
                }
            }
        }
        partition.unsort(&mut self.sorted, &mut self.others);
    }
}
