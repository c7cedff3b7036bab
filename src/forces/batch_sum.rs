//! Direct sums of a function of two particles over the rest of each one's batch.

use super::{pair_sum::PairSum, partners::Partners, shared_sum};
use crate::{
    batch::{Partition, Tiling},
    model::Field,
    space::{CHUNK, Particles},
};

pub struct BatchSum {
    pub pairs: PairSum,
    pub partners: Partners,
    sorted: Particles,
    sorted_sums: Particles,
}

/// Writes the sums for particles that are in tile order.
fn in_tiles(pairs: &mut PairSum, x: &Particles, tiling: Tiling, out: &mut Particles) {
    out.for_pieces(CHUNK.next_multiple_of(tiling.tile()), pairs, |pairs, first, sums| {
        shared_sum::tiles(pairs, x.all(), first, tiling, sums);
        true
    });
}

impl BatchSum {
    pub fn new(kernel: &Field) -> Self {
        Self {
            pairs: PairSum::new(kernel),
            partners: Partners::new(kernel),
            sorted: Particles::default(),
            sorted_sums: Particles::zeros(0, kernel.program().outputs()),
        }
    }

    /// Writes the sum for each of `x`, which are sites if the function needs those.
    pub fn write(&mut self, x: &Particles, partition: &Partition, out: &mut Particles) {
        if let Some(pairs) = partition.pairs() {
            return self.partners.sum(x, pairs, out);
        }
        if partition.is_whole && self.within_replicas(x, partition.tiling.size, out) {
            return;
        }
        if partition.is_in_order() {
            return in_tiles(&mut self.pairs, x, partition.tiling, out);
        }
        if self.sorted.dimension() != x.dimension() {
            self.sorted = x.zeros_like();
        }
        self.sorted.resize(x.count());
        self.sorted_sums.resize(x.count());
        partition.sort(x, &mut self.sorted, out);
        in_tiles(&mut self.pairs, &self.sorted, partition.tiling, &mut self.sorted_sums);
        partition.unsort(&mut self.sorted_sums, out);
    }

    /// Writes the sums over each whole replica of `n`, if that needs no tile order.
    fn within_replicas(&mut self, x: &Particles, n: usize, out: &mut Particles) -> bool {
        let (tiling, out) = (Tiling::new(n), &mut out.all_columns_mut());
        if tiling.is_single() {
            shared_sum::tiles(&mut self.pairs, x.all(), 0, tiling, out);
            return true;
        }
        self.pairs.consecutive(x.all(), n, out)
    }
}
