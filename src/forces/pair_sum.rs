//! Direct sums of K over the pairs within each batch. The case j = i never arises, and the order of every
//! sum depends on the batch size alone.
//!
//! Small batches lie side by side in a tile, where the pairs whose members are s apart are the places
//! (i, i + s·w): one pass over contiguous memory for each s. A large batch is summed row by row. Both are the work of the
//! interpreter, which takes every batch that a [`LaneSum`] does not.

use fearless_simd::{f64x8, prelude::*};

use super::{lane_sum::LaneSum, partners::pair_input, row::PairRow};
use crate::{
    batch::Tiling,
    formula::{Machine, WIDTH},
    model::Field,
    simd::{
        LANES, add_lanes,
        block::{BLOCK, Group, add_vectors, first_lanes, group, load, store, store_some},
        update, vectorised,
    },
    space::{Particles, View},
};

/// In smaller batches the rows are too short to repay a call to compiled code.
pub const LEAST_COMPILED: usize = 8;

/// Evaluators of one K, with room for their sums.
#[derive(Clone)]
pub struct PairSum {
    kernel: Machine,
    dimension: usize,
    in_lanes: Option<LaneSum>,
    /// For each component, K(−z)/K(z) if that is proved. One evaluation then serves both members of a pair.
    signs: Option<Vec<f64>>,
    /// The running sums of one tile.
    sums: Particles,
    /// The running sum of one row, for each component.
    row: Vec<[f64; LANES]>,
}

#[inline(always)]
fn add_scaled<S: Simd>(simd: S, sums: &mut [f64; BLOCK], values: Group<S>, factor: f64) {
    let before = load(simd, sums);
    store(group!(k => values[k].mul_add(factor, before[k])), sums);
}

/// Input `c` for the blocks of points from `on` and from `from`.
#[inline(always)]
fn between_blocks<S: Simd>(simd: S, dimension: usize, x: View, c: usize, on: usize, from: usize) -> Group<S> {
    pair_input(
        c,
        dimension,
        #[inline(always)]
        |c| load(simd, x.block(c, on)),
        #[inline(always)]
        |c| load(simd, x.block(c, from)),
    )
}

/// Input `c` for one point and the block of `sources` from `from`.
#[inline(always)]
fn from_point<S: Simd>(
    simd: S,
    dimension: usize,
    point: View,
    sources: View,
    c: usize,
    from: usize,
) -> Group<S> {
    pair_input(
        c,
        dimension,
        #[inline(always)]
        |c| [f64x8::splat(simd, point.block(c, 0)[0]); BLOCK / LANES],
        #[inline(always)]
        |c| load(simd, sources.block(c, from)),
    )
}

impl PairSum {
    /// With compiled code if there is any.
    pub fn new(kernel: &Field) -> Self {
        Self::with_row(kernel, PairRow::of(kernel, true))
    }

    /// The same sums as on a processor for which there is none.
    pub fn portable(kernel: &Field) -> Self {
        Self::with_row(kernel, PairRow::of(kernel, false))
    }

    fn with_row(kernel: &Field, row: Option<PairRow>) -> Self {
        let outputs = kernel.program().outputs();
        Self {
            kernel: kernel.machine(),
            dimension: kernel.dimension(),
            in_lanes: row.map(LaneSum::new),
            signs: kernel.signs(),
            sums: Particles::zeros(0, outputs),
            row: vec![[0.0; LANES]; outputs],
        }
    }

    /// Evaluations of K for one batch of `size`.
    pub fn evaluations(&self, size: usize) -> f64 {
        let ordered_pairs = size as f64 * (size - 1) as f64;
        if self.signs.is_some() { ordered_pairs / 2.0 } else { ordered_pairs }
    }

    /// Writes the sums for the places from `first` on, which are whole tiles but for the last.
    pub fn tiles(&mut self, x: View, first: usize, tiling: Tiling, out: &mut [&mut [f64]]) {
        let count = out[0].len();
        let tile = tiling.tile().min(count);
        for start in (0..count).step_by(tile) {
            let x = x.part(first + start..first + count.min(start + tile));
            if tiling.size == 2 && self.signs.is_some() {
                vectorised!(simd => self.pairs(simd, x, out, start));
                continue;
            }
            if self.sums.count() < tile {
                self.sums = Particles::zeros(tile, out.len());
            }
            let too_wide = match self.in_lanes.as_mut().filter(|_| tiling.size >= LEAST_COMPILED) {
                Some(in_lanes) => in_lanes.tile(x, tiling, &mut self.sums),
                None => {
                    self.interpret(x, tiling);
                    Vec::new()
                }
            };
            for (c, out) in out.iter_mut().enumerate() {
                out[start..][..x.count()].copy_from_slice(&self.sums.column(c)[..x.count()]);
            }
            if !too_wide.is_empty() {
                self.interpret(x, tiling);
                let width = x.count() / tiling.size;
                for i in too_wide.into_iter().flat_map(|batch| (batch..x.count()).step_by(width)) {
                    for (c, out) in out.iter_mut().enumerate() {
                        out[start + i] = self.sums.column(c)[i];
                    }
                }
            }
        }
    }

    /// Writes the sums of small batches of `size` that lie one after another, if that needs no tile order. They are the
    /// same as from there.
    pub fn consecutive(&mut self, x: View, size: usize, out: &mut [&mut [f64]]) -> bool {
        if let Some(in_lanes) = &mut self.in_lanes
            && size >= LEAST_COMPILED
            && in_lanes.reaches(&[x])
        {
            in_lanes.consecutive(x, size, out);
            return true;
        }
        false
    }

    /// Writes the sums of `width` batches of any size, whose member k lies at k · `width` and after.
    pub fn side_by_side(&mut self, x: View, width: usize, out: &mut Particles) {
        std::mem::swap(&mut self.sums, out);
        self.interpret_shifts(x, width);
        std::mem::swap(&mut self.sums, out);
    }

    /// Whether the sums in lanes can take every pair of points from `sets`.
    pub fn fits_lanes(&self, sets: &[View]) -> bool {
        self.in_lanes.as_ref().is_some_and(|in_lanes| in_lanes.reaches(sets))
    }

    /// Adds Σ K(x − y) over the `sources` y to `on_targets` for each target x. Adds the converse to `on_sources`,
    /// which may be empty. `fits_lanes` is [`Self::fits_lanes`] of both together.
    pub fn between(
        &mut self,
        targets: View,
        sources: View,
        fits_lanes: bool,
        on_targets: &mut [&mut [f64]],
        on_sources: &mut [&mut [f64]],
    ) {
        // Without a parity the code evaluates both directions, wanted or not.
        let is_worth_it = self.signs.is_some() || !on_sources.is_empty();
        if let Some(in_lanes) = &mut self.in_lanes
            && fits_lanes
            && is_worth_it
            && sources.count().is_multiple_of(WIDTH)
        {
            in_lanes.between(targets, sources, on_targets, on_sources);
        } else if self.signs.is_some() && !on_sources.is_empty() {
            self.sums = Particles::zeros(sources.count(), self.row.len());
            self.add_rows::<true>(targets, sources, on_targets);
            for (c, column) in on_sources.iter_mut().enumerate() {
                update(column, self.sums.column(c), |before, sum| before + sum);
            }
        } else {
            self.add_rows::<false>(targets, sources, on_targets);
            if !on_sources.is_empty() {
                self.add_rows::<false>(sources, targets, on_sources);
            }
        }
    }

    /// Adds the row of each target to `out`.
    fn add_rows<const MUTUAL: bool>(&mut self, targets: View, sources: View, out: &mut [&mut [f64]]) {
        for i in 0..targets.count() {
            self.fill_row::<MUTUAL>(targets.part(i..i + 1), sources);
            for (column, lanes) in out.iter_mut().zip(&self.row) {
                column[i] += add_lanes(*lanes);
            }
        }
    }

    fn fill_row<const MUTUAL: bool>(&mut self, point: View, sources: View) {
        self.row.fill([0.0; LANES]);
        vectorised!(simd => self.add_row::<_, MUTUAL>(simd, point, sources));
    }

    /// Leaves the sums of one tile in `self.sums`.
    fn interpret(&mut self, x: View, tiling: Tiling) {
        if tiling.is_single() {
            self.sums.fill(0.0);
            self.rows(x);
        } else {
            self.interpret_shifts(x, x.count() / tiling.size);
        }
    }

    fn interpret_shifts(&mut self, x: View, width: usize) {
        self.sums.fill(0.0);
        vectorised!(simd => self.shifts(simd, x, width));
    }

    /// A tile of batches of two, which needs no running sums.
    #[inline(always)]
    fn pairs<S: Simd>(&mut self, simd: S, x: View, out: &mut [&mut [f64]], start: usize) {
        let (width, signs) = (x.count() / 2, self.signs.as_deref().unwrap_or_default());
        for i in (0..width).step_by(BLOCK) {
            self.kernel.run(
                simd,
                width - i,
                #[inline(always)]
                |c| between_blocks(simd, self.dimension, x, c, i, i + width),
                #[inline(always)]
                |c, values| {
                    let (first, second) = out[c][start..][..2 * width].split_at_mut(width);
                    store_some(values, &mut first[i..]);
                    store_some(group!(k => values[k] * signs[c]), &mut second[i..]);
                },
            );
        }
    }

    /// A tile of `width` small batches.
    #[inline(always)]
    fn shifts<S: Simd>(&mut self, simd: S, x: View, width: usize) {
        let (sums, signs) = (&mut self.sums, self.signs.as_deref());
        for shift in (width..x.count()).step_by(width) {
            // From the end, so that every sum gets its term from above before the one from below, whatever the width.
            let blocks = (0..(x.count() - shift).div_ceil(BLOCK)).rev().map(|block| block * BLOCK);
            // Without a parity, each block is evaluated a second time with its members exchanged.
            let passes = blocks.flat_map(|i| [(i, false), (i, true)]);
            for (i, is_mirrored) in passes.filter(|&(_, is_mirrored)| !is_mirrored || signs.is_none()) {
                let (on, from) = if is_mirrored { (i + shift, i) } else { (i, i + shift) };
                let count = x.count() - shift - i;
                self.kernel.run(
                    simd,
                    count,
                    #[inline(always)]
                    |c| between_blocks(simd, self.dimension, x, c, on, from),
                    #[inline(always)]
                    |c, values| {
                        let values = first_lanes(simd, values, count);
                        add_scaled(simd, sums.block_mut(c, on), values, 1.0);
                        if let Some(signs) = signs {
                            add_scaled(simd, sums.block_mut(c, from), values, signs[c]);
                        }
                    },
                );
            }
        }
    }

    /// One large batch.
    fn rows(&mut self, x: View) {
        for i in 0..x.count() {
            let point = x.part(i..i + 1);
            if self.signs.is_some() {
                self.fill_row::<true>(point, x.part(0..i));
                self.keep_row(i);
            } else {
                for others in [0..i, i + 1..x.count()] {
                    self.fill_row::<false>(point, x.part(others));
                    self.keep_row(i);
                }
            }
        }
    }

    fn keep_row(&mut self, i: usize) {
        for (c, lanes) in self.row.iter().enumerate() {
            self.sums.column_mut(c)[i] += add_lanes(*lanes);
        }
    }

    /// Adds K(`point` − y) over the `sources` y to the row; with `MUTUAL`, also its mirror image to their own sums.
    #[inline(always)]
    fn add_row<S: Simd, const MUTUAL: bool>(&mut self, simd: S, point: View, sources: View) {
        let (sums, row) = (&mut self.sums, &mut self.row[..]);
        let signs = self.signs.as_deref().unwrap_or_default();
        for j in (0..sources.count()).step_by(BLOCK) {
            self.kernel.run(
                simd,
                sources.count() - j,
                #[inline(always)]
                |c| from_point(simd, self.dimension, point, sources, c, j),
                #[inline(always)]
                |c, values| {
                    let values = first_lanes(simd, values, sources.count() - j);
                    (f64x8::load_array_ref(simd, &row[c]) + add_vectors(values)).store_array(&mut row[c]);
                    if MUTUAL {
                        add_scaled(simd, sums.block_mut(c, j), values, signs[c]);
                    }
                },
            );
        }
    }

    /// Each component of Σ K(`point` − y) over all `sources` y.
    pub fn over(&mut self, point: View, sources: View) -> impl Iterator<Item = f64> {
        self.fill_row::<false>(point, sources);
        self.row.iter().map(|lanes| add_lanes(*lanes))
    }
}
