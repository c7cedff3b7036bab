//! Points of ℝᵈ stored one coordinate after another, as the vector kernels read them.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Periods, wrapped};
use crate::{
    simd::{LANES, block::BLOCK, vectorised},
    threads::parallel,
};

/// Particles in one piece of work when a single large system is spread over threads.
pub const CHUNK: usize = 1 << 14;
/// Systems up to this size are stepped by one thread. They fit in the caches, and a shuffle that threads can share takes twice the work.
pub const LARGEST_SERIAL: usize = 8 * CHUNK;

/// A piece of every coordinate.
pub type Columns<'a> = SmallVec<[&'a mut [f64]; 4]>;

/// Equally long `columns`, cut into pieces of `size` points.
pub fn pieces<'a>(columns: impl IntoIterator<Item = &'a mut [f64]>, size: usize) -> Vec<Columns<'a>> {
    let mut pieces: Vec<Columns> = Vec::new();
    for column in columns {
        pieces.resize_with(column.len().div_ceil(size), Columns::new);
        pieces.iter_mut().zip(column.chunks_mut(size)).for_each(|(piece, part)| piece.push(part));
    }
    pieces
}

/// `count` points in `dimension` coordinates. Each coordinate starts on a cache line.
#[derive(Debug, Default)]
pub struct Particles {
    data: Vec<f64>,
    start: usize,
    stride: usize,
    count: usize,
    dimension: usize,
}

impl Particles {
    /// `count` points at the origin.
    pub fn zeros(count: usize, dimension: usize) -> Self {
        let mut stride = count.max(1).next_multiple_of(LANES);
        // Columns that lie a multiple of 2 kB apart would crowd into the same few sets of the cache.
        if stride.is_multiple_of(256) {
            stride += LANES;
        }
        let data = vec![0.0; stride * dimension + LANES + BLOCK];
        let start = data.as_ptr().align_offset(64).min(LANES);
        Self { data, start, stride, count, dimension }
    }

    /// As many points as `self`, at the origin.
    pub fn zeros_like(&self) -> Self {
        Self::zeros(self.count, self.dimension)
    }

    /// Makes it hold `count` points, which may then be anywhere.
    #[inline]
    pub fn resize(&mut self, count: usize) {
        if count > self.stride {
            *self = Self::zeros(count, self.dimension);
        }
        self.count = count;
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Coordinate `c` of every point.
    #[inline(always)]
    pub fn column(&self, c: usize) -> &[f64] {
        &self.data[self.start + c * self.stride..][..self.count]
    }

    /// Coordinate `c` of every point.
    #[inline(always)]
    pub fn column_mut(&mut self, c: usize) -> &mut [f64] {
        &mut self.data[self.start + c * self.stride..][..self.count]
    }

    /// Coordinate `c` of a block of points from `first` on. Lanes past the last point hold anything.
    #[inline(always)]
    pub fn block(&self, c: usize, first: usize) -> &[f64; BLOCK] {
        self.data[self.start + c * self.stride + first..]
            .first_chunk()
            .expect("the data end in a spare block")
    }

    /// As [`Self::block`]. Lanes past the last point must keep their values.
    #[inline(always)]
    pub fn block_mut(&mut self, c: usize, first: usize) -> &mut [f64; BLOCK] {
        self.data[self.start + c * self.stride + first..]
            .first_chunk_mut()
            .expect("the data end in a spare block")
    }

    /// All points.
    pub fn all(&self) -> View<'_> {
        self.view(0..self.count)
    }

    /// The points in `range`.
    pub fn view(&self, range: Range<usize>) -> View<'_> {
        View { particles: self, start: range.start, count: range.len() }
    }

    /// All coordinates of the points in `range`.
    #[inline(always)]
    pub fn columns_mut(&mut self, range: Range<usize>) -> Columns<'_> {
        let mut columns = Columns::new();
        self.push_columns(range, &mut columns);
        columns
    }

    /// Puts those at the end of `columns`.
    #[inline(always)]
    pub fn push_columns<'a>(&'a mut self, range: Range<usize>, columns: &mut Columns<'a>) {
        // This runs several times in each step, and neither a division nor `collect` is cheap enough for that.
        let mut rest = &mut self.data[self.start..];
        for _ in 0..self.dimension {
            let (column, later) = rest.split_at_mut(self.stride);
            columns.push(&mut column[range.clone()]);
            rest = later;
        }
    }

    /// All coordinates of all points.
    #[inline]
    pub fn all_columns_mut(&mut self) -> Columns<'_> {
        self.columns_mut(0..self.count)
    }

    /// All coordinates, cut into pieces of `size` points.
    pub fn pieces_mut(&mut self, size: usize) -> Vec<Columns<'_>> {
        pieces(self.all_columns_mut(), size)
    }

    /// Calls `work(scratch, first point, columns)` so as to cover all points: at once, or for a large
    /// system in parallel on pieces of `size` points. True if every call was.
    #[inline]
    pub fn for_pieces<T: Clone + Send + Sync>(
        &mut self,
        size: usize,
        scratch: &mut T,
        work: impl Fn(&mut T, usize, &mut [&mut [f64]]) -> bool + Sync,
    ) -> bool {
        if self.count <= LARGEST_SERIAL {
            return work(scratch, 0, &mut self.all_columns_mut());
        }
        let done = parallel::map(self.pieces_mut(size), |k, mut piece| {
            work(&mut scratch.clone(), k * size, &mut piece)
        });
        done.into_iter().all(|is_done| is_done)
    }

    /// Brings each periodic coordinate into its first period.
    pub fn wrap(&mut self, periods: &Periods) {
        for (c, period) in periods.iter() {
            vectorised!(_ => wrap_column(self.column_mut(c), period));
        }
    }

    /// Makes every number `value`.
    pub fn fill(&mut self, value: f64) {
        (0..self.dimension).for_each(|c| self.column_mut(c).fill(value));
    }

    /// Whether all its numbers are.
    pub fn is_finite(&self) -> bool {
        let are_finite =
            |values: &[f64]| vectorised!(_ => values.iter().fold(true, |all, own| all & own.is_finite()));
        (0..self.dimension).all(|c| are_finite(self.column(c)))
    }

    /// Overwrites the points with those of `other`.
    pub fn copy_from(&mut self, other: &Self) {
        (0..self.dimension).for_each(|c| self.column_mut(c).copy_from_slice(other.column(c)));
    }
}

#[inline(always)]
fn wrap_column(column: &mut [f64], period: f64) {
    for x in column {
        *x = wrapped(*x, period);
    }
}

impl Clone for Particles {
    fn clone(&self) -> Self {
        let mut copy = self.zeros_like();
        copy.copy_from(self);
        copy
    }
}

/// Consecutive points, typically one replica out of several that are stepped together.
#[derive(Clone, Copy)]
pub struct View<'a> {
    particles: &'a Particles,
    start: usize,
    count: usize,
}

impl<'a> View<'a> {
    /// The number of points.
    pub fn count(self) -> usize {
        self.count
    }

    /// The number of coordinates.
    pub fn dimension(self) -> usize {
        self.particles.dimension
    }

    /// Coordinate `c` of every point.
    #[inline(always)]
    pub fn column(self, c: usize) -> &'a [f64] {
        &self.particles.column(c)[self.start..][..self.count]
    }

    /// The points in `range` of these.
    #[inline(always)]
    pub fn part(self, range: Range<usize>) -> Self {
        Self { start: self.start + range.start, count: range.len(), ..self }
    }

    /// As [`Particles::block`].
    #[inline(always)]
    pub fn block(self, c: usize, first: usize) -> &'a [f64; BLOCK] {
        self.particles.block(c, self.start + first)
    }
}
