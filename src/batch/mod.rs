//! Uniform random partitions into batches, and the order that brings each batch together.
//!
//! Particles never move: they keep their index and so their noise. A partition copies them into
//! *tile order* for the pair sums, and copies the sums back.

mod bucketed;
mod direct;
#[cfg(test)]
mod tests;

use std::ops::Range;

use bucketed::Bucketed;
use direct::Direct;

use crate::{
    noise::Key,
    particles::{LARGEST_SERIAL, Particles},
    simd::LANES,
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
        let fit = (1024 / size).max(1);
        Self { size, width: if fit > LANES { fit - fit % LANES } else { fit } }
    }

    /// Particles in a full tile.
    pub fn tile(self) -> usize {
        self.size * self.width
    }

    /// For each of `batches` batches: the place of its first member, and the distance to the next.
    fn places(self, batches: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..batches).map(move |b| {
            let first = b - b % self.width;
            (first * self.size + b % self.width, self.width.min(batches - first))
        })
    }
}

/// A partition of each of some replicas into batches.
pub struct Partition {
    /// The layout of the sorted particles.
    pub tiling: Tiling,
    order: Order,
}

enum Order {
    /// One batch per replica, each already a tile.
    Identity,
    Direct(Direct),
    Bucketed(Bucketed),
}

impl Partition {
    /// Batches of `size` out of `n`. With `size == n` nothing is random.
    pub fn new(key: Key, replicas: Range<u64>, n: usize, size: usize) -> Self {
        let tiling = Tiling::new(size);
        let order = if size == n && (tiling.width == 1 || replicas.end - replicas.start == 1) {
            Order::Identity
        } else if n > LARGEST_SERIAL {
            Order::Bucketed(Bucketed::new(key, replicas.start, n, crate::particles::CHUNK))
        } else {
            Order::Direct(Direct::new(key, replicas, n, tiling))
        };
        Self { tiling, order }
    }

    /// Discards the partition and draws a fresh one.
    pub fn redraw(&mut self) {
        match &mut self.order {
            Order::Identity => {}
            Order::Direct(direct) => direct.redraw(),
            Order::Bucketed(bucketed) => bucketed.redraw(),
        }
    }

    /// Copies `x` into tile order. `spare` is overwritten.
    pub fn sort(&self, x: &Particles, sorted: &mut Particles, spare: &mut Particles) {
        for c in 0..x.dimension() {
            let (x, sorted) = (x.column(c), sorted.column_mut(c));
            match &self.order {
                Order::Identity => sorted.copy_from_slice(x),
                Order::Direct(direct) => gather(x, &direct.order, sorted),
                Order::Bucketed(bucketed) => bucketed.sort(x, sorted, spare.column_mut(c)),
            }
        }
    }

    /// Copies `sorted` out of tile order. `spare` is overwritten.
    pub fn unsort(&self, sorted: &Particles, x: &mut Particles, spare: &mut Particles) {
        for c in 0..x.dimension() {
            let (sorted, x) = (sorted.column(c), x.column_mut(c));
            match &self.order {
                Order::Identity => x.copy_from_slice(sorted),
                Order::Direct(direct) => scatter(sorted, &direct.order, x),
                Order::Bucketed(bucketed) => bucketed.unsort(sorted, x, spare.column_mut(c)),
            }
        }
    }
}

fn gather(from: &[f64], order: &[u32], to: &mut [f64]) {
    let ((to, to_rest), (order, order_rest)) = (to.as_chunks_mut::<LANES>(), order.as_chunks::<LANES>());
    to.iter_mut().zip(order).for_each(|(to, order)| *to = order.map(|i| from[i as usize]));
    to_rest.iter_mut().zip(order_rest).for_each(|(to, &i)| *to = from[i as usize]);
}

fn scatter(from: &[f64], order: &[u32], to: &mut [f64]) {
    let ((from, from_rest), (order, order_rest)) = (from.as_chunks::<LANES>(), order.as_chunks::<LANES>());
    for (from, order) in from.iter().zip(order) {
        from.iter().zip(order).for_each(|(&value, &i)| to[i as usize] = value);
    }
    from_rest.iter().zip(order_rest).for_each(|(&value, &i)| to[i as usize] = value);
}

/// Lemire's map from a uniform word to an exactly uniform integer below `bound`.
#[inline(always)]
fn below(bound: u32, mut word: u32, mut another: impl FnMut() -> u32) -> u32 {
    loop {
        let product = u64::from(word) * u64::from(bound);
        if product as u32 >= bound || product as u32 >= bound.wrapping_neg() % bound {
            return (product >> 32) as u32;
        }
        word = another();
    }
}
