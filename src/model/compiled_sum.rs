//! Direct sums over all pairs of a batch with a compiled kernel, four pairs to an instruction and with no ragged rows.
//!
//! Small batches go four at a time, one to a lane. A large batch fills the lanes itself: a vector of four particles
//! meets each earlier vector in its four rotations. Either way, a sum depends on its own batch alone.

use crate::{
    batch::Tiling,
    formula::{Lanes, RowSum, WIDTH},
    particles::{Particles, View},
    simd::vectorised,
};

/// The rotated vectors, counting each coordinate, that stay in the first cache with their sums while all rows pass.
const CACHED: usize = 256;

#[derive(Clone)]
pub struct CompiledSum {
    row: RowSum,
    points: Vec<Lanes>,
    sums: Vec<Lanes>,
    rotated: Vec<Lanes>,
    rotated_sums: Vec<Lanes>,
}

fn zeroed(vectors: &mut Vec<Lanes>, count: usize) {
    vectors.clear();
    vectors.resize(count, Lanes::default());
}

fn rotate(vector: Lanes, by: usize) -> Lanes {
    Lanes(std::array::from_fn(|lane| vector.0[(lane + by) % WIDTH]))
}

/// Whether the points `stride` apart from `first` on lie within `radius` of that one, in each coordinate.
fn is_within(x: View, first: usize, stride: usize, radius: f64) -> bool {
    (0..x.dimension())
        .map(|c| &x.column(c)[first..])
        .all(|column| column.iter().step_by(stride).all(|x| (x - column[0]).abs() <= radius))
}

/// The same for all points, in a form that is vectorised.
#[inline(always)]
fn are_all_within(x: View, radius: f64) -> bool {
    let mut is_near = true;
    for c in 0..x.dimension() {
        let column = x.column(c);
        for value in column {
            is_near &= (value - column[0]).abs() <= radius;
        }
    }
    is_near
}

impl CompiledSum {
    pub fn new(row: RowSum) -> Self {
        Self { row, points: Vec::new(), sums: Vec::new(), rotated: Vec::new(), rotated_sums: Vec::new() }
    }

    /// Writes the sums of a tile. Returns the batches that are spread too wide for the code, whose sums are of no use.
    pub fn tile(&mut self, x: View, tiling: Tiling, out: &mut Particles) -> Vec<usize> {
        let width = x.count() / tiling.size;
        if tiling.is_single() {
            self.single(x, out);
        } else {
            (0..width).step_by(WIDTH).for_each(|first| self.side_by_side(x, width, first, out));
        }
        let reach = self.row.reach();
        // A quarter of the reach leaves no batch in doubt, so the answer for one never depends on the others.
        if reach == f64::INFINITY || vectorised!(_ => are_all_within(x, reach / 4.0)) {
            return Vec::new();
        }
        (0..width).filter(|&batch| !is_within(x, batch, width, reach / 2.0)).collect()
    }

    /// Writes the sums of the batches `first` to `first + 3`, or to the last, of a tile of `width`.
    fn side_by_side(&mut self, x: View, width: usize, first: usize, out: &mut Particles) {
        let (dimension, size, lanes) = (x.dimension(), x.count() / width, WIDTH.min(width - first));
        zeroed(&mut self.sums, size * dimension);
        self.points.resize(size * dimension, Lanes::default());
        let (points, sums) = (&mut self.points[..], &mut self.sums[..]);
        for c in 0..dimension {
            let column = &x.column(c)[first..];
            for member in 0..size {
                let batches = &column[member * width..];
                points[member * dimension + c].0 = match batches.first_chunk() {
                    Some(all) if lanes == WIDTH => *all,
                    _ => std::array::from_fn(|lane| batches[lane.min(lanes - 1)]),
                };
            }
        }
        for start in (1..size).map(|member| member * dimension) {
            let (earlier, own) = sums.split_at_mut(start);
            self.row.add(&points[start..][..dimension], &mut own[..dimension], &points[..start], earlier);
        }
        for c in 0..dimension {
            let column = &mut out.column_mut(c)[first..];
            for member in 0..size {
                let (batches, sum) = (&mut column[member * width..], &sums[member * dimension + c].0);
                match batches.first_chunk_mut() {
                    Some(all) if lanes == WIDTH => *all = *sum,
                    _ => batches[..lanes].copy_from_slice(&sum[..lanes]),
                }
            }
        }
    }

    /// Writes the sums of one large batch.
    fn single(&mut self, x: View, out: &mut Particles) {
        let (dimension, whole) = (x.dimension(), x.count() / WIDTH);
        // Each of the last few particles has a vector to itself.
        let vector = |k: usize, c: usize| match x.column(c).as_chunks() {
            (vectors, _) if k < whole => Lanes(vectors[k]),
            (_, rest) => Lanes([rest[k - whole]; WIDTH]),
        };
        let count = whole + x.count() % WIDTH;
        self.points.clear();
        self.points.extend((0..count).flat_map(|k| (0..dimension).map(move |c| vector(k, c))));
        zeroed(&mut self.sums, count * dimension);
        let block = (CACHED / WIDTH / dimension).max(1);
        for first in (0..whole).step_by(block) {
            self.add_block(dimension, first..whole.min(first + block), whole);
        }
        for k in whole..count {
            let (earlier, own) = self.sums.split_at_mut(k * dimension);
            let (target, own) = (&self.points[k * dimension..][..dimension], &mut own[..dimension]);
            let (vectors, singles) = self.points[..k * dimension].split_at(whole * dimension);
            let (vector_sums, single_sums) = earlier.split_at_mut(whole * dimension);
            self.row.add(target, own, vectors, vector_sums);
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

    /// Adds the pairs whose earlier member is in the vectors `block`, and whose later one is in the first `whole`.
    fn add_block(&mut self, dimension: usize, block: std::ops::Range<usize>, whole: usize) {
        let (points, turn) =
            (&self.points[block.start * dimension..block.end * dimension], WIDTH * dimension);
        self.rotated.clear();
        for point in points.chunks(dimension) {
            (0..WIDTH).for_each(|by| self.rotated.extend(point.iter().map(|&vector| rotate(vector, by))));
        }
        // The spare room at the end takes what a vector gives itself a second time.
        zeroed(&mut self.rotated_sums, self.rotated.len() + turn);
        let (rotated_sums, spare) = self.rotated_sums.split_at_mut(self.rotated.len());
        for k in block.start..whole {
            let (target, sum) =
                (&self.points[k * dimension..][..dimension], &mut self.sums[k * dimension..][..dimension]);
            let (earlier, rest) = self.rotated.split_at((k.min(block.end) - block.start) * turn);
            self.row.add(target, sum, earlier, rotated_sums);
            if k < block.end {
                self.row.add(target, sum, &rest[dimension..turn], spare);
            }
        }
        for (sums, turns) in
            self.sums[block.start * dimension..].chunks_mut(dimension).zip(rotated_sums.chunks(turn))
        {
            for (by, turned) in turns.chunks(dimension).enumerate() {
                for (sum, &turned) in sums.iter_mut().zip(turned) {
                    let back = rotate(turned, WIDTH - by);
                    sum.0 = std::array::from_fn(|lane| sum.0[lane] + back.0[lane]);
                }
            }
        }
    }
}
