//! Uniform random partitions into batches, and the order that brings each batch together.
//!
//! Particles never move: they keep their index and so their noise. A partition copies them into
//! *tile order* for the pair sums, and copies the sums back.

mod bucketed;
mod direct;
mod rule;
pub mod rules;
#[cfg(test)]
mod tests;

use std::ops::Range;

use bucketed::Bucketed;
use direct::Direct;
pub use rule::{BatchRule, Batching, Drawn, Wave};

use crate::{
    noise::{Key, Words},
    simd::LANES,
    space::{LARGEST_SERIAL, Particles},
};

/// Batches are laid out in tiles. A tile of w batches holds member k of its batch b at k·w + b, so that
/// vector lanes run across batches however small these are. Only the last tile may be narrower.
#[derive(Clone, Copy, Debug)]
pub struct Tiling {
    /// Particles in a batch.
    pub size: usize,
    /// Batches in a full tile.
    width: usize,
}

impl Tiling {
    /// The tiling for batches of `size`.
    pub fn new(size: usize) -> Self {
        let fit = 1024 / size;
        Self { size, width: (fit - fit % LANES).max(1) }
    }

    /// The tiling that leaves batches of `size` one after another.
    pub fn single(size: usize) -> Self {
        Self { size, width: 1 }
    }

    /// Whether each batch is a tile of its own, as are those large enough to fill the lanes.
    pub fn is_single(self) -> bool {
        self.width == 1
    }

    /// Particles in a full tile.
    pub fn tile(self) -> usize {
        self.size * self.width
    }

    /// Where the first member of a batch lies among `count` particles in tile order, and the distance to the next.
    pub fn place(self, batch: usize, count: usize) -> (usize, usize) {
        let tile = batch / self.width;
        let batches_left = count / self.size - tile * self.width;
        (tile * self.tile() + batch % self.width, self.width.min(batches_left))
    }

    /// Copies whole batches, given one after another, into tile order.
    #[inline(always)]
    fn arrange(self, batches: &[u32], order: &mut [u32]) {
        for (batches, tile) in batches.chunks(self.tile()).zip(order.chunks_mut(self.tile())) {
            if self.size == 2 {
                // Spelt out, pairs are split by vector shuffles.
                let (first, second) = tile.split_at_mut(batches.len() / 2);
                let places = first.iter_mut().zip(second);
                places.zip(batches.as_chunks().0).for_each(|((a, b), pair)| [*a, *b] = *pair);
                continue;
            }
            for (k, members) in tile.chunks_exact_mut(batches.len() / self.size).enumerate() {
                // As a `for` loop this takes more instructions.
                let places = members.iter_mut().zip(batches.chunks_exact(self.size));
                places.for_each(|(member, batch)| *member = batch[k]);
            }
        }
    }
}

/// A partition of each of some replicas into batches.
pub struct Partition {
    /// The layout of the sorted particles.
    pub tiling: Tiling,
    /// Whether each replica is one batch.
    pub is_whole: bool,
    order: Order,
}

enum Order {
    /// The particles are in tile order already.
    Identity,
    Direct(Direct),
    Bucketed(Bucketed),
}

impl Partition {
    /// Batches of `size` out of `n`. With `size == n` nothing is random.
    pub fn new(key: Key, replicas: Range<u64>, n: usize, size: usize) -> Self {
        // Pairs need no tiles, unless the system is too large to reach into at random.
        let tiling = if size == 2 && n <= LARGEST_SERIAL { Tiling::single(2) } else { Tiling::new(size) };
        let has_one_batch_to_a_tile = tiling.is_single() || replicas.end - replicas.start == 1;
        let order = if n == 1 || (size == n && n > 2 && has_one_batch_to_a_tile) {
            Order::Identity
        } else if n > LARGEST_SERIAL {
            Order::Bucketed(Bucketed::new(key, replicas.start, n, crate::space::CHUNK))
        } else {
            Order::Direct(Direct::new(key, replicas, n, tiling))
        };
        Self { tiling, is_whole: size == n, order }
    }

    /// Batches of `size` out of any number of particles that are in tile order.
    pub fn in_order(size: usize) -> Self {
        Self { tiling: Tiling::new(size), is_whole: false, order: Order::Identity }
    }

    /// Discards the partition and draws a fresh one.
    pub fn redraw(&mut self) {
        match &mut self.order {
            Order::Identity => {}
            Order::Direct(direct) => direct.redraw(),
            Order::Bucketed(bucketed) => bucketed.redraw(),
        }
    }

    /// The batches, if they are pairs that need no tiles.
    pub fn pairs(&self) -> Option<&[[u32; 2]]> {
        match &self.order {
            Order::Direct(direct) if self.tiling.size == 2 => Some(direct.order().as_chunks().0),
            _ => None,
        }
    }

    /// Whether the particles are in tile order as they are.
    pub fn is_in_order(&self) -> bool {
        matches!(self.order, Order::Identity)
    }

    /// Copies `x` into tile order. `spare` is overwritten.
    pub fn sort(&self, x: &Particles, sorted: &mut Particles, spare: &mut Particles) {
        for c in 0..x.dimension() {
            let (x, sorted) = (x.column(c), sorted.column_mut(c));
            match &self.order {
                Order::Identity => sorted.copy_from_slice(x),
                Order::Direct(direct) => gather(x, direct.order(), sorted),
                Order::Bucketed(bucketed) => bucketed.sort(x, sorted, spare.column_mut(0)),
            }
        }
    }

    /// Copies `sorted` out of tile order, and may overwrite it.
    pub fn unsort(&self, sorted: &mut Particles, x: &mut Particles) {
        for c in 0..x.dimension() {
            let (sorted, x) = (sorted.column_mut(c), x.column_mut(c));
            match &self.order {
                Order::Identity => x.copy_from_slice(sorted),
                Order::Direct(direct) => scatter(sorted, direct.order(), x),
                Order::Bucketed(bucketed) => bucketed.unsort(sorted, x),
            }
        }
    }
}

/// Writes `from[order[k]]` to `to[k]`.
pub fn gather<T: Copy>(from: &[T], order: &[u32], to: &mut [T]) {
    let (to, to_rest) = to.as_chunks_mut::<LANES>();
    let (order, order_rest) = order.as_chunks::<LANES>();
    // Runs of a fixed length are unrolled, which the bounds checks would otherwise prevent.
    for (to, order) in to.iter_mut().zip(order) {
        to.iter_mut().zip(order).for_each(|(to, &i)| *to = from[i as usize]);
    }
    to_rest.iter_mut().zip(order_rest).for_each(|(to, &i)| *to = from[i as usize]);
}

/// Writes `from[k]` to `to[order[k]]`.
pub fn scatter(from: &[f64], order: &[u32], to: &mut [f64]) {
    let (from, from_rest) = from.as_chunks::<LANES>();
    let (order, order_rest) = order.as_chunks::<LANES>();
    for (from, order) in from.iter().zip(order) {
        from.iter().zip(order).for_each(|(&value, &i)| to[i as usize] = value);
    }
    from_rest.iter().zip(order_rest).for_each(|(&value, &i)| to[i as usize] = value);
}

/// Lemire's map from a uniform word to an exactly uniform integer below `bound`.
#[inline(always)]
fn below(bound: usize, word: u32, stream: &mut Words) -> usize {
    let product = u64::from(word) * bound as u64;
    if product as u32 >= bound as u32 {
        (product >> 32) as usize
    } else {
        below_rarely(bound as u32, word, stream)
    }
}

/// The rare words that may have to be rejected, kept out of the loops that shuffle.
#[cold]
#[inline(never)]
fn below_rarely(bound: u32, mut word: u32, stream: &mut Words) -> usize {
    // 2³² mod `bound` words are too many for all results to be equally likely.
    let surplus = bound.wrapping_neg() % bound;
    while word.wrapping_mul(bound) < surplus {
        word = stream.next_word();
    }
    ((u64::from(word) * u64::from(bound)) >> 32) as usize
}
