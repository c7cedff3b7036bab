//! Direct sums over all pairs of a batch with a compiled or a radial kernel, eight pairs to a vector and with no ragged rows.
//!
//! Small batches go eight at a time, one to a lane. A large batch fills the lanes itself: a vector of particles
//! meets each earlier vector in each of its rotations. Either way, a sum depends on its own batch alone.

use std::array::from_fn;

use fearless_simd::{f64x4, f64x8, prelude::*};
use smallvec::SmallVec;

use super::row::PairRow;
use crate::{
    batch::Tiling,
    formula::{Lanes, WIDTH},
    simd::{AllUnderTwo, block::group, transposed, update, vectorised},
    space::{Particles, View},
};

/// The rotated vectors, counting each coordinate, that stay in the first cache with their sums while all rows pass.
const CACHED: usize = 192;

#[derive(Clone)]
pub struct LaneSum {
    row: PairRow,
    points: Vec<Lanes>,
    sums: Vec<Lanes>,
    rotated: Vec<Lanes>,
    rotated_sums: Vec<Lanes>,
}

/// Where member m of batch b lies among some points: at m · `member` + b · `batch`.
#[derive(Clone, Copy)]
struct Strides {
    member: usize,
    batch: usize,
}

fn zeroed(vectors: &mut Vec<Lanes>, count: usize) {
    vectors.clear();
    vectors.resize(count, Lanes::default());
}

/// Runs the body for each rotation of a vector. It is spelt out, so that each rotation is a fixed shuffle.
macro_rules! for_each_turn {
    ($by:ident => $body:expr) => {
        for_each_turn!(@ $by => $body; 0 1 2 3 4 5 6 7)
    };
    (@ $by:ident => $body:expr; $($turn:literal)*) => {
        $({
            const $by: usize = $turn;
            $body;
        })*
    };
}

/// Eight batches of `size` that lie one after another → a vector for each member, `stride` apart. Leaves the last
/// members alone unless they are four.
#[inline(always)]
fn into_lanes<S: Simd>(simd: S, batches: &[f64], size: usize, vectors: &mut [Lanes], stride: usize) {
    for (half, batches) in batches.chunks_exact(4 * size).enumerate().take(2) {
        for first in (0..size / 4).map(|k| 4 * k) {
            let rows = group!(k => f64x4::from_slice(simd, &batches[k * size + first..][..4]));
            let columns = transposed(rows);
            _ = group!(k => columns[k].store_array(&mut vectors[(first + k) * stride].0.as_chunks_mut().0[half]));
        }
    }
}

/// The converse.
#[inline(always)]
fn out_of_lanes<S: Simd>(simd: S, vectors: &[Lanes], stride: usize, batches: &mut [f64], size: usize) {
    for (half, batches) in batches.chunks_exact_mut(4 * size).enumerate().take(2) {
        for first in (0..size / 4).map(|k| 4 * k) {
            let columns = group!(k => f64x4::load_array_ref(simd, &vectors[(first + k) * stride].0.as_chunks().0[half]));
            let rows = transposed(columns);
            _ = group!(k => rows[k].store_slice(&mut batches[k * size + first..][..4]));
        }
    }
}

/// Whether the points `stride` apart from `first` on lie within `radius` of `centre`, in each of its coordinates.
fn is_within(x: View, first: usize, stride: usize, centre: &[f64], radius: f64) -> bool {
    let is_near = |(c, centre): (usize, &f64)| {
        x.column(c)[first..].iter().step_by(stride).all(|x| (x - centre).abs() <= radius)
    };
    centre.iter().enumerate().all(is_near)
}

/// The same for all points, in a form that is vectorised.
#[inline(always)]
fn are_all_within(x: View, centre: &[f64], radius: f64) -> bool {
    let mut offsets = AllUnderTwo::default();
    let per_length = 2.0 / radius;
    for (c, centre) in centre.iter().enumerate() {
        for value in x.column(c) {
            offsets.include((value - centre) * per_length);
        }
    }
    offsets.holds()
}

impl LaneSum {
    pub fn new(row: PairRow) -> Self {
        Self { row, points: Vec::new(), sums: Vec::new(), rotated: Vec::new(), rotated_sums: Vec::new() }
    }

    /// Writes the sums of a tile. Returns the batches that are spread too wide for the code, whose sums are of no use.
    pub fn tile(&mut self, x: View, tiling: Tiling, out: &mut Particles) -> Vec<usize> {
        let width = x.count() / tiling.size;
        if tiling.is_single() {
            self.single(x, out);
        } else if width.is_multiple_of(WIDTH) {
            vectorised!(_ => self.whole_vectors(x, tiling.size, out));
        } else {
            let strides = Strides { member: width, batch: 1 };
            self.side_by_side(x, tiling.size, strides, &mut out.columns_mut(0..x.count()));
        }
        if self.reaches(&[x]) {
            return Vec::new();
        }
        let is_too_wide =
            |&batch: &usize| !is_within(x, batch, width, &self.centre(x, batch), self.row.reach() / 2.0);
        (0..width).filter(is_too_wide).collect()
    }

    /// Whether the code is valid for every pair of points from `sets`. The margin leaves no batch in doubt, so the way in which one
    /// is summed never depends on the others.
    pub fn reaches(&self, sets: &[View]) -> bool {
        let reach = self.row.reach();
        if reach == f64::INFINITY {
            return true;
        }
        let centre = self.centre(sets[0], 0);
        sets.iter().all(|&x| vectorised!(_ => are_all_within(x, &centre, reach / 4.0)))
    }

    /// From where the reach counts: the point at `place` if only differences matter, and else the origin.
    fn centre(&self, x: View, place: usize) -> SmallVec<[f64; 4]> {
        (0..self.row.dimension())
            .map(|c| if self.row.is_plain() { x.column(c)[place] } else { 0.0 })
            .collect()
    }

    /// Writes the sums of small batches that lie one after another, all within reach. The bits are those of a tile.
    pub fn consecutive(&mut self, x: View, size: usize, out: &mut [&mut [f64]]) {
        self.side_by_side(x, size, Strides { member: 1, batch: size }, out);
    }

    /// Adds Σ K(x − y) over the `sources` y to `on_targets` for each target x, and the converse to `on_sources`. The
    /// sources fill whole vectors, and all points are within reach.
    pub fn between(
        &mut self,
        targets: View,
        sources: View,
        on_targets: &mut [&mut [f64]],
        on_sources: &mut [&mut [f64]],
    ) {
        let dimension = self.row.dimension();
        self.points.clear();
        for i in 0..targets.count() {
            self.points.extend((0..dimension).map(|c| Lanes([targets.column(c)[i]; WIDTH])));
        }
        zeroed(&mut self.sums, self.points.len());
        let vectors = sources.count() / WIDTH;
        let at_once = (CACHED / dimension).max(WIDTH);
        for first in (0..vectors).step_by(at_once) {
            let block = first..vectors.min(first + at_once);
            self.rotated.resize(block.len() * dimension, Lanes::default());
            vectorised!(_ => for c in 0..dimension {
                let vectors = &sources.column(c).as_chunks().0[block.clone()];
                self.rotated[c..].iter_mut().step_by(dimension).zip(vectors).for_each(|(own, vector)| own.0 = *vector);
            });
            zeroed(&mut self.rotated_sums, self.rotated.len());
            self.row.add_each(&self.points, &mut self.sums, &self.rotated, &mut self.rotated_sums);
            for (k, sums) in block.zip(self.rotated_sums.chunks(dimension)) {
                for (column, sum) in on_sources.iter_mut().zip(sums) {
                    update(&mut column[k * WIDTH..], &sum.0, |before, sum| before + sum);
                }
            }
        }
        for (i, sums) in self.sums.chunks(dimension).enumerate() {
            for (column, sum) in on_targets.iter_mut().zip(sums) {
                column[i] += sum.0.iter().sum::<f64>();
            }
        }
    }

    /// Writes the sums of batches of `size`, one to a lane.
    fn side_by_side(&mut self, x: View, size: usize, strides: Strides, out: &mut [&mut [f64]]) {
        let (dimension, batches) = (self.row.dimension(), x.count() / size);
        self.points.resize(size * dimension, Lanes::default());
        for first in (0..batches).step_by(WIDTH) {
            // Spare lanes repeat the last batch.
            let starts: [usize; WIDTH] = from_fn(|lane| (first + lane).min(batches - 1) * strides.batch);
            zeroed(&mut self.sums, size * dimension);
            let (points, sums) = (&mut self.points[..], &mut self.sums[..]);
            // Eight consecutive batches are transposed four members at a time. Any other member is copied lane by lane.
            let are_consecutive = strides.batch == size && first + WIDTH <= batches;
            let in_blocks = if are_consecutive { size - size % 4 } else { 0 };
            for c in 0..dimension {
                let column = x.column(c);
                if in_blocks > 0 {
                    vectorised!(simd => into_lanes(simd, &column[starts[0]..], size, &mut points[c..], dimension));
                }
                for (member, point) in points.chunks_exact_mut(dimension).enumerate().skip(in_blocks) {
                    point[c].0 = starts.map(|start| column[start + member * strides.member]);
                }
            }
            for start in (1..size).map(|member| member * dimension) {
                let (earlier, own) = sums.split_at_mut(start);
                self.row.add(&points[start..][..dimension], &mut own[..dimension], &points[..start], earlier);
            }
            for (c, column) in out.iter_mut().enumerate() {
                if in_blocks > 0 {
                    vectorised!(simd => out_of_lanes(simd, &sums[c..], dimension, &mut column[starts[0]..], size));
                }
                for (member, sum) in sums.chunks_exact(dimension).enumerate().skip(in_blocks) {
                    for (start, sum) in starts.into_iter().zip(sum[c].0) {
                        column[start + member * strides.member] = sum;
                    }
                }
            }
        }
    }

    /// The same for a tile whose rows are whole vectors. Each member of all its batches is taken in turn, so that no call
    /// waits for the one before it.
    #[inline(always)]
    fn whole_vectors(&mut self, x: View, size: usize, out: &mut Particles) {
        let (dimension, count) = (self.row.dimension(), x.count() / WIDTH);
        let (vectors, length) = (count / size, size * dimension);
        self.points.resize(count * dimension, Lanes::default());
        zeroed(&mut self.sums, count * dimension);
        for c in 0..dimension {
            for (member, row) in x.column(c).as_chunks().0.chunks_exact(vectors).enumerate() {
                for (points, vector) in self.points.chunks_exact_mut(length).zip(row) {
                    points[member * dimension + c] = Lanes(*vector);
                }
            }
        }
        for start in (1..size).map(|member| member * dimension) {
            for (points, sums) in self.points.chunks_exact(length).zip(self.sums.chunks_exact_mut(length)) {
                let (earlier, own) = sums.split_at_mut(start);
                self.row.add(&points[start..][..dimension], &mut own[..dimension], &points[..start], earlier);
            }
        }
        for c in 0..dimension {
            let column = out.column_mut(c)[..x.count()].as_chunks_mut().0;
            for (member, row) in column.chunks_exact_mut(vectors).enumerate() {
                for (sums, vector) in self.sums.chunks_exact(length).zip(row) {
                    *vector = sums[member * dimension + c].0;
                }
            }
        }
    }

    /// Writes the sums of one large batch.
    fn single(&mut self, x: View, out: &mut Particles) {
        let (dimension, whole) = (self.row.dimension(), x.count() / WIDTH);
        let count = whole + x.count() % WIDTH;
        self.points.resize(count * dimension, Lanes::default());
        for c in 0..dimension {
            let (vectors, rest) = x.column(c).as_chunks();
            // Each of the last few particles has a vector to itself.
            let lanes = vectors.iter().copied().chain(rest.iter().map(|&x| [x; WIDTH]));
            lanes.enumerate().for_each(|(k, lanes)| self.points[k * dimension + c] = Lanes(lanes));
        }
        zeroed(&mut self.sums, count * dimension);
        let block = (CACHED / WIDTH / dimension).max(1).next_multiple_of(self.row.least_block());
        for first in (0..whole).step_by(block) {
            vectorised!(simd => self.add_block(simd, first..whole.min(first + block), whole));
        }
        for k in whole..count {
            let (earlier, own) = self.sums.split_at_mut(k * dimension);
            let target = &self.points[k * dimension..][..dimension];
            let own = &mut own[..dimension];
            let (vectors, singles) = self.points[..k * dimension].split_at(whole * dimension);
            let (vector_sums, single_sums) = earlier.split_at_mut(whole * dimension);
            self.row.add(target, own, vectors, vector_sums);
            // So far each lane has met other particles. From here on all lanes meet the same one.
            own.iter_mut().for_each(|sum| sum.0 = [sum.0.iter().sum(); WIDTH]);
            self.row.add(target, own, singles, single_sums);
        }
        for c in 0..dimension {
            let (vectors, rest) = out.column_mut(c)[..x.count()].as_chunks_mut();
            let mut sums = self.sums[c..].iter().step_by(dimension);
            vectors.iter_mut().zip(&mut sums).for_each(|(out, sum)| *out = sum.0);
            rest.iter_mut().zip(sums).for_each(|(out, sum)| *out = sum.0[0]);
        }
    }

    /// Adds the pairs within the vectors `block`, whose rotations are at hand.
    fn add_within(&mut self, block: std::ops::Range<usize>) {
        let dimension = self.row.dimension();
        let (turn, end) = (WIDTH * dimension, block.end * dimension);
        let (rotated_sums, spare) = self.rotated_sums.split_at_mut(self.rotated.len());
        for (start, turns) in block.map(|k| k * dimension).zip((0..).step_by(turn)) {
            let (own, later) = self.points[start..end].split_at(dimension);
            let (own_sum, later_sums) = self.sums[start..end].split_at_mut(dimension);
            let (earlier, rotations) = self.rotated[..turns + turn].split_at(turns);
            if let PairRow::Radial(row) = &mut self.row {
                // It is quick only for several targets, so the rotations are those. The ones by r and by 8 − r meet the same pairs
                // of their own vector, and that by 4 meets each twice.
                let (sums, half) = (&mut rotated_sums[turns..][..turn], dimension..turn / 2 + dimension);
                row.add_each(&rotations[half.clone()], &mut sums[half], own, own_sum);
                sums[turn / 2..][..dimension].fill(Lanes::default());
                row.add_each(rotations, sums, later, later_sums);
            } else {
                self.row.add(own, own_sum, earlier, rotated_sums);
                self.row.add(own, own_sum, &rotations[dimension..], spare);
            }
        }
    }

    /// Adds the pairs whose earlier member is in the vectors `block`, and whose later one is in the first `whole`.
    #[inline(always)]
    fn add_block<S: Simd>(&mut self, simd: S, block: std::ops::Range<usize>, whole: usize) {
        let dimension = self.row.dimension();
        let points = &self.points[block.start * dimension..block.end * dimension];
        // The vectors that all rotations of one point take.
        let turn = WIDTH * dimension;
        self.rotated.resize(points.len() * WIDTH, Lanes::default());
        for (point, turns) in points.chunks_exact(dimension).zip(self.rotated.chunks_exact_mut(turn)) {
            for (c, vector) in point.iter().enumerate() {
                let vector = f64x8::load_array_ref(simd, &vector.0);
                for_each_turn!(BY => vector.slide::<BY>(vector).store_array(&mut turns[BY * dimension + c].0));
            }
        }
        // The spare room at the end takes what a vector gives itself a second time.
        zeroed(&mut self.rotated_sums, self.rotated.len() + turn);
        self.add_within(block.clone());
        let rotated_sums = &mut self.rotated_sums[..self.rotated.len()];
        let later = block.end * dimension..whole * dimension;
        self.row.add_each(&self.points[later.clone()], &mut self.sums[later], &self.rotated, rotated_sums);
        // Each rotated sum is turned back to the lanes of its particles.
        let block_sums = self.sums[block.start * dimension..].chunks_mut(dimension);
        for (sums, turns) in block_sums.zip(rotated_sums.chunks(turn)) {
            for (c, sum) in sums.iter_mut().enumerate() {
                let mut total = f64x8::load_array_ref(simd, &sum.0);
                for_each_turn!(BY => {
                    let part = f64x8::load_array_ref(simd, &turns[BY * dimension + c].0);
                    total += part.slide::<{ (WIDTH - BY) % WIDTH }>(part);
                });
                total.store_array(&mut sum.0);
            }
        }
    }
}
