//! Two coupled samples on the line as sums over cells, which add up over replicas.
//!
//! Each pair of points is joined by a segment, and a cell's *flow* is the signed length of the segments within it:
//! the integral of the difference of the two distribution functions. Distances made from flows are exact for a shift
//! however small, and however narrow the laws are beside the cells.

use std::f64::consts::TAU;

use fearless_simd::{f64x8, prelude::*};

use crate::{
    simd::{block::group, vectorised},
    stats::{
        sorting::{ranking, sort_numbers},
        spaced,
    },
};

/// Cells that cover the line; the first and the last are unbounded.
#[derive(Clone, Debug)]
pub struct Bins {
    /// The ends of the cells.
    edges: [f64; Self::CELLS + 1],
    /// Whether they are the equal cells of a circle instead.
    is_circle: bool,
}

/// Points at which to cut `values` into `parts` equal shares, and the two extremes.
fn quantiles(mut values: Vec<f64>, parts: usize) -> impl Iterator<Item = f64> {
    sort_numbers(&mut values);
    (0..=parts).map(move |k| values[k * (values.len() - 1) / parts])
}

/// The signed length of all segments below each of `ends`. Taking every end at once is faster than finding the cells.
#[inline(always)]
fn flows_below(ends: &[f64; Bins::CELLS], from: &[f64], to: &[f64]) -> [f64; Bins::CELLS] {
    let mut sums = [0.0; Bins::CELLS];
    for (&from, &to) in from.iter().zip(to) {
        for (sum, &end) in sums.iter_mut().zip(ends) {
            *sum += (if to < end { to } else { end }) - (if from < end { from } else { end });
        }
    }
    sums
}

impl Bins {
    /// The number of cells.
    pub const CELLS: usize = 32;
    /// The sums that [`Self::add_transport`] takes.
    pub const TRANSPORT: usize = 4 * Self::CELLS;

    /// Cells for laws that pass through `early` and settle on `late`, neither of which is empty. Most hold equal
    /// shares of the mass, and the rest are evenly spaced, to resolve the gaps between clusters.
    pub fn new(early: Vec<f64>, late: Vec<f64>) -> Self {
        let (low, high) = crate::stats::extent(early.iter().chain(&late).copied());
        let mut cuts: Vec<f64> = quantiles(late, 16).collect();
        cuts.extend(quantiles(early, 6).skip(1).take(5));
        cuts.extend(spaced(low, high, 10).skip(1).take(9));
        sort_numbers(&mut cuts);
        let edges = [&[f64::NEG_INFINITY][..], &cuts, &[f64::INFINITY]].concat();
        Self { edges: edges.try_into().expect("there are 17 + 5 + 9 cuts"), is_circle: false }
    }

    /// Cells for positions from 0 to `period`, for W₁ alone.
    pub fn circle(period: f64) -> Self {
        Self { edges: std::array::from_fn(|k| period * k as f64 / Self::CELLS as f64), is_circle: true }
    }

    /// Writes the cell of each of `points`, as the count of the cuts that it has reached.
    #[inline(always)]
    fn find_cells<S: Simd>(&self, simd: S, points: &[f64], cells: &mut [u8]) {
        let cuts: &[f64; Self::CELLS] = self.edges.last_chunk().expect("each cell has an end");
        for (cell, &x) in cells.iter_mut().zip(points) {
            let reached =
                group!(k => f64x8::load_array_ref(simd, &cuts.as_chunks().0[k]).simd_le(x).to_bitmask());
            let count: u32 = reached.iter().map(|bits| bits.count_ones()).sum();
            *cell = count.min(Self::CELLS as u32 - 1) as u8;
        }
    }

    /// Calls `visit` with each cell on the way from `from` to `to`, whose cells are `ends`, and the signed length of the way
    /// within it.
    #[inline]
    fn walk(&self, [from, to]: [f64; 2], ends: [usize; 2], mut visit: impl FnMut(usize, f64)) {
        if ends[0] == ends[1] {
            return visit(ends[0], to - from);
        }
        for k in ends[0].min(ends[1])..=ends[0].max(ends[1]) {
            let within = |x: f64| x.max(self.edges[k]).min(self.edges[k + 1]);
            visit(k, within(to) - within(from));
        }
    }

    /// Adds the flows from the empirical measure of `from` to that of `to`, for W₁.
    pub fn add_flows(&self, from: &[f64], to: &[f64], flows: &mut [f64]) {
        let ends = self.edges.last_chunk().expect("each cell has an end");
        let below = vectorised!(_ => flows_below(ends, from, to));
        let share = (from.len() as f64).recip();
        flows[0] += share * below[0];
        (1..Self::CELLS).for_each(|k| flows[k] += share * (below[k] - below[k - 1]));
    }

    /// W₁ by the dual formula, over the functions that are linear in each cell: a true lower bound.
    pub fn w1(&self, flows: &[f64]) -> f64 {
        self.w1_like(flows, flows)
    }

    /// The gap between two laws in the test function that attains W₁ for the flows `guide`. Unlike W₁ it is linear
    /// in `flows`, so noise does not raise its mean.
    pub fn w1_like(&self, guide: &[f64], flows: &[f64]) -> f64 {
        if self.is_circle {
            // A periodic function falls in as many cells as it rises in.
            let order = ranking(&guide[..Self::CELLS]);
            let (falling, rising) = order.split_at(Self::CELLS / 2);
            return rising.iter().zip(falling).map(|(&up, &down)| flows[up] - flows[down]).sum();
        }
        guide.iter().zip(flows).take(Self::CELLS).map(|(guide, flow)| guide.signum() * flow).sum()
    }

    /// Weights that make the difference of the two means out of the flows. A circle has two: those of its first harmonic.
    pub fn weights_of_means(&self) -> Vec<[f64; Self::CELLS]> {
        let wave =
            |wave: fn(f64) -> f64| std::array::from_fn(|k| wave(TAU * (k as f64 + 0.5) / Self::CELLS as f64));
        if self.is_circle { vec![wave(f64::sin), wave(f64::cos)] } else { vec![[1.0; Self::CELLS]] }
    }

    /// Adds what W₂ needs: for each cell the flow, the change of mass, the mass in passage and the mass of `from`.
    pub fn add_transport(&self, from: &[f64], to: &[f64], sums: &mut [f64]) {
        let [flows, changes, passing, masses] = sums.as_chunks_mut::<{ Self::CELLS }>().0 else { return };
        let share = (from.len() as f64).recip();
        for (from, to) in from.chunks(Self::CELLS).zip(to.chunks(Self::CELLS)) {
            // All cells first, so that no search waits for the branches of the walk before it.
            let (mut starts, mut ends) = ([0; Self::CELLS], [0; Self::CELLS]);
            vectorised!(simd => {
                self.find_cells(simd, from, &mut starts);
                self.find_cells(simd, to, &mut ends);
            });
            for (k, (&from, &to)) in from.iter().zip(to).enumerate() {
                let [start, end] = [starts[k], ends[k]].map(usize::from);
                self.walk([from, to], [start, end], |k, length| {
                    flows[k] += share * length;
                    passing[k] += if length == to - from { share } else { share * length / (to - from) };
                });
                masses[start] += share;
                if start != end {
                    changes[start] -= share;
                    changes[end] += share;
                }
            }
        }
    }

    /// W₂ from below, for the flows and the changes in `moves` and the masses in `sums`. It is the greater of two
    /// estimates, neither of which can exceed the root mean square distance of the pairs.
    pub fn w2(&self, moves: &[f64], sums: &[f64]) -> f64 {
        fn part(sums: &[f64], k: usize) -> &[f64] {
            &sums[k * Bins::CELLS..][..Bins::CELLS]
        }
        // Short moves: the kinetic energy of the mean velocity in each cell (Benamou and Brenier).
        let cells = part(moves, 0).iter().zip(part(sums, 2)).filter(|(_, mass)| **mass > 0.0);
        let short = cells.map(|(flow, mass)| flow / mass.sqrt()).fold(0.0, f64::hypot);
        short.max(self.long_moves(part(sums, 3), part(moves, 1)))
    }

    /// The W₂ cost of the cells that the monotone transport crosses whole.
    fn long_moves(&self, masses: &[f64], changes: &[f64]) -> f64 {
        /// Summed masses are good to about this.
        const ROUND_OFF: f64 = 1e-12;
        let (mut k, mut j, mut cost) = (0, 0, 0f64);
        let target = |j: usize| (masses[j] + changes[j]).max(0.0);
        let (mut left, mut room) = (masses[0], target(0));
        loop {
            let moved = left.min(room);
            if k != j && moved > ROUND_OFF {
                cost = cost.hypot(moved.sqrt() * (self.edges[k.max(j)] - self.edges[k.min(j) + 1]));
            }
            (left, room) = (left - moved, room - moved);
            if left <= room && k + 1 < Self::CELLS {
                k += 1;
                left = masses[k];
            } else if left > room && j + 1 < Self::CELLS {
                j += 1;
                room = target(j);
            } else {
                return cost;
            }
        }
    }
}
