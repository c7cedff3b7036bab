//! Between particles and the lattice in d = 2 and 3. The nodes are stored in rows along the last coordinate.

use fearless_simd::{f64x8, prelude::*};

use super::design::{CellFinder, Design};
use crate::{
    simd::{LANES, add_lanes, update, vectorised},
    space::{Particles, View},
    threads::parallel,
};

/// The particles that one thread takes at a time.
const SHARE: usize = 2048;
/// The most nodes in the copies of the lattice onto which threads spread.
const MOST_COPIED: usize = 1 << 23;

/// The footprints that are found before any is used, so that the processor need not wait for them.
const AHEAD: usize = 16;

/// The weights of one particle, for a stencil of so many vectors.
#[derive(Clone, Copy)]
struct Footprint<const VECTORS: usize> {
    /// Its first row, and its first node along that.
    row: usize,
    column: usize,
    /// Across planes, across rows and along a row, each between zeros. In d = 2 there is one plane, of weight 1.
    weights: [[[f64; LANES]; 4]; 3],
}

impl<const VECTORS: usize> Footprint<VECTORS> {
    const NODES: usize = VECTORS * LANES;

    fn new() -> Self {
        let mut weights = [[[0.0; LANES]; 4]; 3];
        weights[0][1][0] = 1.0;
        Self { row: 0, column: 0, weights }
    }

    /// The weights across planes in so many dimensions, and those across rows.
    #[inline(always)]
    fn across(&self, dimension: usize) -> [&[f64]; 2] {
        let planes = if dimension == 3 { Self::NODES } else { 1 };
        [
            &self.weights[0].as_flattened()[LANES..][..planes],
            &self.weights[1].as_flattened()[LANES..][..Self::NODES],
        ]
    }

    /// Makes it that of point `i`.
    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, design: Design, finders: &[CellFinder], points: View, i: usize) {
        (self.row, self.column) = (0, 0);
        let rows = &design.stencil.by_power.as_chunks::<LANES>().0.as_chunks::<VECTORS>().0[..Self::NODES];
        for (c, (finder, weights)) in finders.iter().zip(&mut self.weights[3 - finders.len()..]).enumerate() {
            let (cell, u) = finder.locate(points.column(c)[i]);
            // Only the last coordinate runs along a row, so the one before this one joins the index of the row.
            self.row = self.row * design.nodes + self.column;
            self.column = cell as usize;
            let [mut even, mut odd] = [f64x8::splat(simd, 0.0); 2];
            for [even_row, odd_row] in rows.as_chunks().0.iter().rev() {
                even = even.mul_add(u * u, f64x8::load_array_ref(simd, &even_row[0]));
                odd = odd.mul_add(u * u, f64x8::load_array_ref(simd, &odd_row[0]));
            }
            odd.mul_add(u, even).store_array(&mut weights[1]);
            // The stencil is symmetric, so its second half has the weights of the first at −u.
            if VECTORS == 2 {
                let [a, b, c, d, e, f, g, h] = odd.mul_add(-u, even).to_array();
                weights[2] = [h, g, f, e, d, c, b, a];
            }
        }
    }

    /// The rows of `nodes` start on cache lines, `stride` apart. Only aligned registers of them are touched, which the next
    /// particle can read without waiting for the cache.
    #[inline(always)]
    fn add_to<S: Simd>(&self, simd: S, design: Design, stride: usize, nodes: &mut [f64]) {
        let (lanes, [planes, rows]) = (S::f64s::LEN, self.across(design.cube.dimension));
        let (shift, registers) = (self.column % lanes, Self::NODES / lanes + 1);
        let shifted = &self.weights[2].as_flattened()[LANES - shift..][..registers * lanes];
        // As many as the narrowest registers take.
        let mut along = [S::f64s::splat(simd, 0.0); LANES + 1];
        for k in 0..registers {
            along[k] = S::f64s::from_slice(simd, &shifted[k * lanes..][..lanes]);
        }
        for (plane, plane_weight) in planes.iter().enumerate() {
            let first = (self.row + plane * design.nodes) * stride + self.column - shift;
            for (row, row_weight) in rows.iter().enumerate() {
                let line = &mut nodes[first + row * stride..][..registers * lanes];
                for (nodes, along) in line.chunks_exact_mut(lanes).zip(along) {
                    along
                        .mul_add(plane_weight * row_weight, S::f64s::from_slice(simd, nodes))
                        .store_slice(nodes);
                }
            }
        }
    }

    /// The value of each of `fields`, which are read together so that the processor need not wait for any sum.
    #[inline(always)]
    fn read<S: Simd, const D: usize>(&self, simd: S, side: usize, fields: [&[f64]; D]) -> [f64; D] {
        let ([planes, rows], zero) = (self.across(D), f64x8::splat(simd, 0.0));
        let mut totals = [zero; D];
        for (plane, &plane_weight) in planes.iter().enumerate() {
            let mut sums = [[zero; VECTORS]; D];
            let first = (self.row + plane * side) * side + self.column;
            for (row, &weight) in rows.iter().enumerate() {
                for c in 0..D {
                    let line = &fields[c][first + row * side..][..Self::NODES];
                    for (sum, nodes) in sums[c].iter_mut().zip(line.as_chunks().0) {
                        *sum = f64x8::load_array_ref(simd, nodes).mul_add(weight, *sum);
                    }
                }
            }
            for (total, sums) in totals.iter_mut().zip(sums) {
                for (sum, along) in sums.into_iter().zip(&self.weights[2][1..]) {
                    *total = (sum * plane_weight).mul_add(f64x8::load_array_ref(simd, along), *total);
                }
            }
        }
        totals.map(|total| add_lanes(total.to_array()))
    }
}

/// Calls `visit(index, footprint)` for each of `points`. It must be `#[inline(always)]`.
#[inline(always)]
fn for_footprints<S: Simd, const VECTORS: usize>(
    simd: S,
    design: Design,
    finders: &[CellFinder],
    points: View,
    mut visit: impl FnMut(usize, &Footprint<VECTORS>),
) {
    let mut footprints = [Footprint::new(); AHEAD];
    for first in (0..points.count()).step_by(AHEAD) {
        let own = &mut footprints[..AHEAD.min(points.count() - first)];
        for (k, footprint) in own.iter_mut().enumerate() {
            footprint.find(simd, design, finders, points, first + k);
        }
        for (k, footprint) in own.iter().enumerate() {
            visit(first + k, footprint);
        }
    }
}

#[inline(always)]
fn add_all<S: Simd, const VECTORS: usize>(
    simd: S,
    design: Design,
    finders: &[CellFinder],
    points: View,
    stride: usize,
    nodes: &mut [f64],
) {
    for_footprints::<S, VECTORS>(
        simd,
        design,
        finders,
        points,
        #[inline(always)]
        |_, footprint| footprint.add_to(simd, design, stride, nodes),
    );
}

/// The mass of `points` at each node.
pub fn spread(design: Design, finders: &[CellFinder], points: View) -> Vec<f64> {
    let size = design.nodes.pow(finders.len() as u32);
    let touched = design.stencil.nodes.pow(finders.len() as u32);
    // A copy must be worth clearing and adding. Their number depends on sizes alone, so no bit depends on threads.
    let worth_a_copy = SHARE.max(32 * size / touched);
    let most_copies = (MOST_COPIED / size).clamp(1, 64);
    let share = worth_a_copy.max(points.count().div_ceil(most_copies));
    let stride = (design.nodes + 1).next_multiple_of(LANES);
    let copy = |_, part: usize| {
        let points = points.part(part * share..points.count().min((part + 1) * share));
        let mut copy = Particles::zeros(size / design.nodes * stride, 1);
        let nodes = copy.column_mut(0);
        vectorised!(simd => match design.stencil.nodes {
            LANES => add_all::<_, 1>(simd, design, finders, points, stride, nodes),
            _ => add_all::<_, 2>(simd, design, finders, points, stride, nodes),
        });
        copy
    };
    let mut total = vec![0.0; size];
    for copy in parallel::map(0..points.count().div_ceil(share).max(1), copy) {
        for (total, own) in total.chunks_mut(design.nodes).zip(copy.column(0).chunks(stride)) {
            update(total, own, |a, b| a + b);
        }
    }
    total
}

/// Writes the function with the values `fields[c]` at the nodes into `out[c]`, at each of `points`.
pub fn gather(
    design: Design,
    finders: &[CellFinder],
    fields: &[Vec<f64>],
    points: View,
    out: &mut [&mut [f64]],
) {
    let parts = crate::space::pieces(out.iter_mut().map(|column| &mut **column), SHARE);
    parallel::for_each(parts, |part, mut out| {
        let points = points.part(part * SHARE..part * SHARE + out[0].len());
        vectorised!(simd => {
            match (design.stencil.nodes, fields.len()) {
                (LANES, 2) => read_all::<_, 1, 2>(simd, design, finders, fields, points, &mut out),
                (LANES, _) => read_all::<_, 1, 3>(simd, design, finders, fields, points, &mut out),
                (_, 2) => read_all::<_, 2, 2>(simd, design, finders, fields, points, &mut out),
                _ => read_all::<_, 2, 3>(simd, design, finders, fields, points, &mut out),
            }
        });
    });
}

#[inline(always)]
fn read_all<S: Simd, const VECTORS: usize, const D: usize>(
    simd: S,
    design: Design,
    finders: &[CellFinder],
    fields: &[Vec<f64>],
    points: View,
    out: &mut [&mut [f64]],
) {
    // Of one length, they need one check for each row.
    let size = fields[0].len();
    let fields: [&[f64]; D] = std::array::from_fn(|c| &fields[c][..size]);
    for_footprints::<S, VECTORS>(
        simd,
        design,
        finders,
        points,
        #[inline(always)]
        |i, footprint| {
            for (out, value) in out.iter_mut().zip(footprint.read(simd, design.nodes, fields)) {
                out[i] = value;
            }
        },
    );
}
