//! Direct sums of K over the pairs within each batch of a tile.
//!
//! In tile order, the pairs whose members are s apart are the places (i, i + s·w), so each s is one
//! pass over contiguous memory and j = i never arises. The order of every sum depends on the batch
//! size alone.

use super::Field;
use crate::{
    formula::{BLOCK, Machine, Parity},
    particles::Particles,
    simd::vectorised,
};

#[derive(Clone)]
pub struct PairSum {
    kernel: Machine,
    /// Where K(−z) follows from K(z), one evaluation serves both members of a pair.
    parity: Option<Vec<Parity>>,
    /// For each particle, the sum over the members before it.
    from_earlier: Particles,
}

impl PairSum {
    pub fn new(kernel: &Field) -> Self {
        let parity = kernel.program().parity().map(<[Parity]>::to_vec);
        Self { kernel: kernel.machine(), parity, from_earlier: Particles::default() }
    }

    /// Evaluations of K for one batch of `size`.
    pub fn evaluations(&self, size: usize) -> f64 {
        size as f64 * (size - 1) as f64 / if self.parity.is_some() { 2.0 } else { 1.0 }
    }

    /// Writes the sums for the places from `first` on, which are whole tiles of `tile` places but for the last.
    pub fn tiles(&mut self, x: &Particles, first: usize, size: usize, tile: usize, sums: &mut [&mut [f64]]) {
        let count = sums[0].len();
        if self.from_earlier.count() < tile.min(count) {
            self.from_earlier = Particles::zeros(tile.min(count), sums.len());
        }
        vectorised!(_ => {
            for start in (0..count).step_by(tile) {
                self.tile(x, first + start, size, sums, start..count.min(start + tile));
            }
        });
    }

    #[inline(always)]
    fn tile(
        &mut self,
        x: &Particles,
        first: usize,
        size: usize,
        sums: &mut [&mut [f64]],
        places: std::ops::Range<usize>,
    ) {
        let (count, width) = (places.len(), places.len() / size);
        for (c, sums) in sums.iter_mut().enumerate() {
            sums[places.clone()].fill(0.0);
            self.from_earlier.column_mut(c)[..count].fill(0.0);
        }
        for shift in (width..count).step_by(width) {
            for i in (0..count - shift).step_by(BLOCK) {
                let pairs = Pairs {
                    earlier: first + i,
                    later: first + i + shift,
                    sum: places.start + i,
                    later_sum: i + shift,
                };
                // A constant length lets the compiler unroll the common case.
                match count - shift - i {
                    BLOCK.. => self.block(x, pairs, BLOCK, sums),
                    rest => self.block(x, pairs, rest, sums),
                }
            }
        }
        for (c, sums) in sums.iter_mut().enumerate() {
            let sign =
                if self.parity.as_ref().is_some_and(|parity| parity[c] == Parity::Odd) { -1.0 } else { 1.0 };
            for (sum, earlier) in sums[places.clone()].iter_mut().zip(self.from_earlier.column(c)) {
                *sum += sign * earlier;
            }
        }
    }

    #[inline(always)]
    fn block(&mut self, x: &Particles, pairs: Pairs, count: usize, sums: &mut [&mut [f64]]) {
        self.evaluate(x, pairs.earlier, pairs.later, count);
        for (c, sums) in sums.iter_mut().enumerate() {
            add(&mut sums[pairs.sum..][..count], self.kernel.output(c));
        }
        if self.parity.is_none() {
            self.evaluate(x, pairs.later, pairs.earlier, count);
        }
        for c in 0..sums.len() {
            add(&mut self.from_earlier.column_mut(c)[pairs.later_sum..][..count], self.kernel.output(c));
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, x: &Particles, on: usize, from: usize, count: usize) {
        for c in 0..x.dimension() {
            subtract(
                &mut self.kernel.input(c)[..count],
                &x.column(c)[on..][..count],
                &x.column(c)[from..][..count],
            );
        }
        self.kernel.run(count);
    }
}

/// Where a run of pairs starts: its two members among the particles, and their two sums.
#[derive(Clone, Copy)]
struct Pairs {
    earlier: usize,
    later: usize,
    sum: usize,
    later_sum: usize,
}

#[inline(always)]
fn add(sums: &mut [f64], terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

#[inline(always)]
fn subtract(differences: &mut [f64], a: &[f64], b: &[f64]) {
    differences.iter_mut().zip(a.iter().zip(b)).for_each(|(difference, (a, b))| *difference = a - b);
}

/// Σⱼ K(`point` − yⱼ) over all of `sources`, added to `sums`.
pub fn add_sum_over(
    kernel: &mut Machine,
    point: impl Fn(usize) -> f64,
    sources: crate::particles::View,
    sums: &mut [f64],
) {
    vectorised!(_ => {
        for start in (0..sources.count()).step_by(BLOCK) {
            let count = BLOCK.min(sources.count() - start);
            for c in 0..sums.len() {
                let x = point(c);
                kernel.input(c).iter_mut().zip(&sources.column(c)[start..][..count]).for_each(|(z, y)| *z = x - y);
            }
            kernel.run(count);
            for (c, sum) in sums.iter_mut().enumerate() {
                let values = &kernel.output(c)[..count];
                *sum += crate::simd::sum_of(values, values, |value, _| value);
            }
        }
    });
}
