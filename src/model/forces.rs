//! The total force on every particle, from its batch, its whole replica or a cloud.

use std::ops::AddAssign;

use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    Model, Need, Summation, Sums,
    fast_sum::{FastSum, Task},
    pair_sum::PairSum,
    partners::Partners,
    shared_sum,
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

/// What the forces on one replica have cost.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Work {
    /// Evaluations of K in direct sums.
    pub kernel_evaluations: f64,
    /// Full interactions summed directly.
    pub direct_sums: f64,
    /// Full interactions summed through a lattice.
    pub fast_sums: f64,
    /// The bounds on the error of the force in those, added up.
    pub force_error: f64,
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        self.kernel_evaluations += other.kernel_evaluations;
        self.direct_sums += other.direct_sums;
        self.fast_sums += other.fast_sums;
        self.force_error += other.force_error;
    }
}

/// Evaluators and scratch space for the forces on replicas of `n` particles each.
pub struct Forces<'a> {
    model: &'a Model,
    n: usize,
    summation: Summation,
    drift: Machine,
    pairs: PairSum,
    partners: Partners,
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
            partners: Partners::new(&model.interaction),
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
        need: Need,
        out: &mut Particles,
        work: &mut [Work],
    ) {
        let (size, n) = (partition.tiling.size, self.n);
        let direct = Work {
            kernel_evaluations: self.pairs.evaluations(size) * (n / size) as f64,
            direct_sums: f64::from(size == n),
            ..Work::default()
        };
        if size == n && self.summation.budget(self.model, Sums::within(n, need)).is_some() {
            for (replica, work) in work.iter_mut().enumerate() {
                let range = replica * n..(replica + 1) * n;
                let (own, out) = (x.view(range.clone()), &mut out.columns_mut(range));
                *work += self.fast_sum(own, None, need, out).unwrap_or_else(|| {
                    shared_sum::tiles(&mut self.pairs, own, 0, Tiling::single(n), out);
                    direct
                });
            }
        } else if let Some(pairs) = partition.pairs() {
            self.partners.sum(x, pairs, out);
            work.iter_mut().for_each(|work| *work += direct);
        } else if size == n && self.within_replicas(x, out) {
            work.iter_mut().for_each(|work| *work += direct);
        } else {
            let (tile, sorted) = (partition.tiling.tile(), &mut self.sorted);
            partition.sort(x, sorted, out);
            self.sorted_sums.for_pieces(
                CHUNK.next_multiple_of(tile),
                &mut self.pairs,
                |pairs, first, sums| {
                    shared_sum::tiles(pairs, sorted.all(), first, partition.tiling, sums);
                    true
                },
            );
            partition.unsort(&mut self.sorted_sums, out);
            work.iter_mut().for_each(|work| *work += direct);
        }
        self.add_drift(x, 1.0 / (size - 1) as f64, out);
    }

    /// Writes the direct sums over each whole replica, if that needs no tile order.
    fn within_replicas(&mut self, x: &Particles, out: &mut Particles) -> bool {
        let (tiling, out) = (Tiling::new(self.n), &mut out.all_columns_mut());
        if tiling.is_single() {
            shared_sum::tiles(&mut self.pairs, x.all(), 0, tiling, out);
            return true;
        }
        self.pairs.consecutive(x.all(), self.n, out)
    }

    /// Writes the sums through a lattice, if that is wanted and succeeds.
    fn fast_sum(
        &mut self,
        targets: View,
        sources: Option<View>,
        need: Need,
        out: &mut [&mut [f64]],
    ) -> Option<Work> {
        let sums = Sums { sources: sources.unwrap_or(targets).count(), targets: targets.count(), need };
        let (budget, tolerance) =
            (self.summation.budget(self.model, sums)?, sums.tolerance(self.model.dimension));
        let error = self.fast.sum(Task { targets, sources, tolerance, budget }, &mut self.pairs, out)?;
        Some(Work { fast_sums: 1.0, force_error: error / (sums.sources - 1) as f64, ..Work::default() })
    }

    /// b(xⁱ) plus the mean of K over `cloud`, for one replica. If that is cut into `parts`, so are the particles, and
    /// each sees its own part.
    pub fn in_cloud(
        &mut self,
        x: &Particles,
        cloud: &Particles,
        parts: usize,
        out: &mut Particles,
        work: &mut Work,
    ) {
        let share = |points: &Particles, part: usize| {
            part * points.count() / parts..(part + 1) * points.count() / parts
        };
        for part in 0..parts {
            let (targets, sources) = (x.view(share(x, part)), cloud.view(share(cloud, part)));
            let out = &mut out.columns_mut(share(x, part));
            *work += self.fast_sum(targets, Some(sources), Need::Cloud, out).unwrap_or_else(|| {
                shared_sum::from_sources(&self.pairs, targets, sources, out);
                Work { direct_sums: 1.0, ..Work::default() }
            });
        }
        self.add_drift(x, parts as f64 / cloud.count() as f64, out);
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
