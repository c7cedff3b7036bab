//! Between particles and the lattice in d = 2 and 3. The nodes are stored in rows along the last coordinate.

use fearless_simd::{f64x8, prelude::*};

use super::design::{CellFinder, Design};
use crate::{
    simd::{LANES, add_lanes, update, vectorised},
    space::View,
    threads::parallel,
};

/// The particles that one thread takes at a time.
const SHARE: usize = 2048;
/// The most nodes in the copies of the lattice onto which threads spread.
const MOST_COPIED: usize = 1 << 23;

const WITHIN: &str = "the stencil of every cell lies within the lattice";

/// The weights of one particle, for a stencil of so many vectors.
struct Footprint<const VECTORS: usize> {
    /// Its first row, and its first node along that.
    row: usize,
    column: usize,
    /// Across planes, across rows and along a row. In d = 2 there is one plane, of weight 1.
    weights: [[[f64; LANES]; VECTORS]; 3],
    planes: usize,
}

impl<const VECTORS: usize> Footprint<VECTORS> {
    #[inline(always)]
    fn new<S: Simd>(simd: S, design: Design, finders: &[CellFinder], points: View, i: usize) -> Self {
        let planes = if finders.len() == 3 { VECTORS * LANES } else { 1 };
        let mut footprint = Self { row: 0, column: 0, weights: [[[1.0; LANES]; VECTORS]; 3], planes };
        let rows =
            &design.stencil.by_power.as_chunks::<LANES>().0.as_chunks::<VECTORS>().0[..VECTORS * LANES];
        for (c, (finder, weights)) in
            finders.iter().zip(&mut footprint.weights[3 - finders.len()..]).enumerate()
        {
            let (cell, u) = finder.locate(points.column(c)[i]);
            // Only the last coordinate runs along a row, so the one before this one joins the index of the row.
            footprint.row = footprint.row * design.nodes + footprint.column;
            footprint.column = cell as usize;
            let [mut even, mut odd] = [f64x8::splat(simd, 0.0); 2];
            for [even_row, odd_row] in rows.as_chunks().0.iter().rev() {
                even = even.mul_add(u * u, f64x8::load_array_ref(simd, &even_row[0]));
                odd = odd.mul_add(u * u, f64x8::load_array_ref(simd, &odd_row[0]));
            }
            odd.mul_add(u, even).store_array(&mut weights[0]);
            // The stencil is symmetric, so its second half has the weights of the first at −u.
            if let Some(second_half) = weights.get_mut(1) {
                let [a, b, c, d, e, f, g, h] = odd.mul_add(-u, even).to_array();
                *second_half = [h, g, f, e, d, c, b, a];
            }
        }
        footprint
    }

    #[inline(always)]
    fn add_to<S: Simd>(&self, simd: S, side: usize, nodes: &mut [f64]) {
        let [planes, rows, along] = &self.weights;
        for (plane, plane_weight) in planes.as_flattened()[..self.planes].iter().enumerate() {
            let mut lines = nodes[(self.row + plane * side) * side..].chunks_exact_mut(side);
            for row_weight in rows.as_flattened() {
                let nodes = &mut lines.next().expect(WITHIN)[self.column..][..VECTORS * LANES];
                for (nodes, along) in nodes.as_chunks_mut().0.iter_mut().zip(along) {
                    let before = f64x8::load_array_ref(simd, nodes);
                    f64x8::load_array_ref(simd, along)
                        .mul_add(plane_weight * row_weight, before)
                        .store_array(nodes);
                }
            }
        }
    }

    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, side: usize, nodes: &[f64]) -> f64 {
        let [planes, rows, along] = &self.weights;
        let zero = f64x8::splat(simd, 0.0);
        let mut total = zero;
        for (plane, &plane_weight) in planes.as_flattened()[..self.planes].iter().enumerate() {
            let mut sums = [zero; VECTORS];
            let mut lines = nodes[(self.row + plane * side) * side..].chunks_exact(side);
            for &row_weight in rows.as_flattened() {
                let nodes = &lines.next().expect(WITHIN)[self.column..][..VECTORS * LANES];
                for (sum, nodes) in sums.iter_mut().zip(nodes.as_chunks().0) {
                    *sum = f64x8::load_array_ref(simd, nodes).mul_add(row_weight, *sum);
                }
            }
            for (sum, along) in sums.iter().zip(along) {
                total = (*sum * plane_weight).mul_add(f64x8::load_array_ref(simd, along), total);
            }
        }
        add_lanes(total.to_array())
    }
}

/// The mass of `points` at each node.
pub fn spread(design: Design, finders: &[CellFinder], points: View) -> Vec<f64> {
    let size = design.nodes.pow(finders.len() as u32);
    let touched = design.stencil.nodes.pow(finders.len() as u32);
    // A copy must be worth clearing and adding. Their number depends on sizes alone, so no bit depends on threads.
    let worth_a_copy = SHARE.max(32 * size / touched);
    let most_copies = (MOST_COPIED / size).clamp(1, 64);
    let share = worth_a_copy.max(points.count().div_ceil(most_copies));
    let copy = |_, part: usize| {
        let points = points.part(part * share..points.count().min((part + 1) * share));
        let mut nodes = vec![0.0; size];
        vectorised!(simd => {
            for i in 0..points.count() {
                if design.stencil.nodes == LANES {
                    Footprint::<1>::new(simd, design, finders, points, i).add_to(simd, design.nodes, &mut nodes);
                } else {
                    Footprint::<2>::new(simd, design, finders, points, i).add_to(simd, design.nodes, &mut nodes);
                }
            }
        });
        nodes
    };
    let mut copies = parallel::map(0..points.count().div_ceil(share).max(1), copy);
    let mut total = copies.swap_remove(0);
    copies.iter().for_each(|copy| update(&mut total, copy, |a, b| a + b));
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
            if design.stencil.nodes == LANES {
                read_all::<_, 1>(simd, design, finders, fields, points, &mut out);
            } else {
                read_all::<_, 2>(simd, design, finders, fields, points, &mut out);
            }
        });
    });
}

#[inline(always)]
fn read_all<S: Simd, const VECTORS: usize>(
    simd: S,
    design: Design,
    finders: &[CellFinder],
    fields: &[Vec<f64>],
    points: View,
    out: &mut [&mut [f64]],
) {
    for i in 0..points.count() {
        let footprint = Footprint::<VECTORS>::new(simd, design, finders, points, i);
        for (field, out) in fields.iter().zip(&mut *out) {
            out[i] = footprint.read(simd, design.nodes, field);
        }
    }
}
