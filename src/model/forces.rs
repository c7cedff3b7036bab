//! The total force on every particle, from its batch, its whole replica or a cloud.

use std::ops::{AddAssign, Range};

use fearless_simd::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    Model,
    fast_sum::FastSum,
    pair_sum::{LEAST_COMPILED, PairSum},
};
use crate::{
    batch::{Partition, Tiling},
    formula::Machine,
    particles::{CHUNK, Particles, View},
    simd::{
        block::{BLOCK, group, load, load_some, store_some},
        vectorised,
    },
};

/// How the interaction of all pairs is summed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Summation {
    /// The cheaper of the two, where the error of the expansion can be bounded.
    #[default]
    Auto,
    /// Pair by pair.
    Direct,
    /// By a low-rank expansion of a smooth K in d = 1, wherever it passes its check.
    Fast,
}

/// Below this N the expansion cannot win for a kernel of any complexity.
const LEAST_FAST: usize = 128;

/// What the forces on one replica have cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// Evaluations of K in direct sums.
    pub kernel_evaluations: f64,
    /// Full interactions summed directly.
    pub direct_sums: f64,
    /// Full interactions summed by expansion.
    pub fast_sums: f64,
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        self.kernel_evaluations += other.kernel_evaluations;
        self.direct_sums += other.direct_sums;
        self.fast_sums += other.fast_sums;
    }
}

/// Evaluators and scratch space for the forces on replicas of `n` particles each.
pub struct Forces<'a> {
    model: &'a Model,
    n: usize,
    summation: Summation,
    drift: Machine,
    pairs: PairSum,
    fast: FastSum<'a>,
    sorted: Particles,
    sorted_sums: Particles,
}

impl<'a> Forces<'a> {
    /// For `replicas` replicas stepped together.
    pub fn new(model: &'a Model, n: usize, replicas: usize, summation: Summation) -> Self {
        Self {
            model,
            n,
            summation,
            drift: model.drift.machine(),
            pairs: PairSum::new(&model.interaction),
            fast: FastSum::new(model),
            sorted: Particles::zeros(n * replicas, model.dimension),
            sorted_sums: Particles::zeros(n * replicas, model.dimension),
        }
    }

    /// b(xⁱ) plus the mean of K over the rest of i's batch. Adds each replica's cost to `work`.
    pub fn in_batches(
        &mut self,
        x: &Particles,
        partition: &Partition,
        out: &mut Particles,
        work: &mut [Work],
    ) {
        let (size, n) = (partition.tiling.size, self.n);
        let direct = Work {
            kernel_evaluations: self.pairs.evaluations(size) * (n / size) as f64,
            direct_sums: f64::from(size == n),
            fast_sums: 0.0,
        };
        if size == n && self.summation.may_expand(self.model, n) {
            for (replica, work) in work.iter_mut().enumerate() {
                let range = replica * n..(replica + 1) * n;
                if self.expanded_sum(x.view(range.clone()), &mut out.column_mut(0)[range.clone()]) {
                    work.fast_sums += 1.0;
                } else {
                    self.pairs.tiles(x.all(), range.start, Tiling::single(n), &mut out.columns_mut(range));
                    *work += direct;
                }
            }
        } else if size == n && self.pairs.consecutive(x.all(), n, &mut out.all_columns_mut()) {
            work.iter_mut().for_each(|work| *work += direct);
        } else {
            let (tile, sorted) = (partition.tiling.tile(), &mut self.sorted);
            partition.sort(x, sorted, out);
            self.sorted_sums.for_pieces(
                CHUNK.next_multiple_of(tile),
                &mut self.pairs,
                |pairs, first, sums| {
                    pairs.tiles(sorted.all(), first, partition.tiling, sums);
                    true
                },
            );
            partition.unsort(&mut self.sorted_sums, out);
            work.iter_mut().for_each(|work| *work += direct);
        }
        self.add_drift(x, 1.0 / (size - 1) as f64, out);
    }

    fn expanded_sum(&mut self, x: View, sums: &mut [f64]) -> bool {
        self.fast.expansion(x).is_some_and(|(expansion, centre)| {
            let cheaper = expansion_cost(self.n, expansion.terms) < direct_cost(self.model, self.n);
            (cheaper || self.summation == Summation::Fast)
                && self.fast.sum(x, &expansion, centre, &mut self.pairs, sums)
        })
    }

    /// b(xⁱ) plus the mean of K over the particles `sources(i)` of `cloud`.
    pub fn in_cloud(
        &mut self,
        x: &Particles,
        cloud: &Particles,
        sources: impl Fn(usize) -> Range<usize>,
        out: &mut Particles,
    ) {
        for i in 0..x.count() {
            let sources = cloud.view(sources(i));
            let sums = self.pairs.over(x.view(i..i + 1), sources);
            sums.enumerate().for_each(|(c, sum)| out.column_mut(c)[i] = sum / sources.count() as f64);
        }
        self.add_drift(x, 1.0, out);
    }

    /// Replaces `out` by b(x) + `weight` · `out`.
    pub fn add_drift(&mut self, x: &Particles, weight: f64, out: &mut Particles) {
        out.for_pieces(CHUNK, &mut self.drift, |drift, first, out| {
            vectorised!(simd => {
                let count = out[0].len();
                for start in (0..count).step_by(BLOCK) {
                    drift.run(
                        simd,
                        count - start,
                        #[inline(always)]
                        |c| load(simd, x.block(c, first + start)),
                        #[inline(always)]
                        |c, b| {
                            let sums = load_some(simd, &out[c][start..], 0.0);
                            store_some(group!(k => sums[k].mul_add(weight, b[k])), &mut out[c][start..]);
                        },
                    );
                }
            });
            true
        });
    }
}

impl Summation {
    fn may_expand(self, model: &Model, n: usize) -> bool {
        let is_worth_trying = n >= LEAST_FAST && !model.interaction.program().is_code();
        model.dimension == 1 && (self == Self::Fast || (self == Self::Auto && is_worth_trying))
    }

    /// A rough time per particle in nanoseconds for the interaction within batches of `size` out of `n`.
    pub fn cost(self, model: &Model, n: usize, size: usize) -> f64 {
        const TYPICAL_TERMS: usize = 120;
        let expands = size == n && self.may_expand(model, n) && model.is_likely_to_expand();
        direct_cost(model, size).min(if expands { expansion_cost(n, TYPICAL_TERMS) } else { f64::INFINITY })
    }
}

// Times per particle in nanoseconds. They are fixed numbers, not timings, so every run makes the same choice.
fn direct_cost(model: &Model, size: usize) -> f64 {
    let kernel = model.interaction.program();
    let compiled = if size >= LEAST_COMPILED && kernel.has_row_sum() { 0.6 } else { 1.0 };
    (size - 1) as f64 * kernel.cost() * compiled * if kernel.parity().is_some() { 0.4 } else { 0.8 }
}

fn expansion_cost(n: usize, terms: usize) -> f64 {
    1.0 + 0.06 * terms as f64 + (300.0 + 0.08 * (terms * terms) as f64) / n as f64
}
