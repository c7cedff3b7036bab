//! Between particles and the lattice in d = 1.
//!
//! A particle touches only its own cell, which holds the moments Σ uᵐ of its particles, or a polynomial in u. The
//! stencil is applied once for each cell.

use fearless_simd::{f64x4, f64x8, prelude::*};

use super::{design::CellFinder, stencil::NARROW};
use crate::{
    simd::{LANES, block::group, store_first, transposed, update, vectorised},
    threads::parallel,
};

/// The particles located at a time.
const AT_ONCE: usize = 128;
/// The particles that one thread takes, if there are more.
const SHARE: usize = 1 << 15;

/// A number for each power of u.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct CellPowers([f64; LANES]);

/// The cell of each of some particles, and u and u⁴.
struct Located {
    cells: [u32; AT_ONCE],
    first: [f64; AT_ONCE],
    fourth: [f64; AT_ONCE],
}

impl Located {
    const EMPTY: Self = Self { cells: [0; AT_ONCE], first: [0.0; AT_ONCE], fourth: [0.0; AT_ONCE] };

    #[inline(always)]
    fn fill(&mut self, finder: CellFinder, points: &[f64]) {
        for (i, &x) in points[..points.len().min(AT_ONCE)].iter().enumerate() {
            let (cell, u) = finder.locate(x);
            self.cells[i] = cell;
            self.first[i] = u;
            self.fourth[i] = (u * u) * (u * u);
        }
    }

    /// The same, four particles at a time.
    #[inline(always)]
    fn by_fours(&self) -> impl Iterator<Item = ((&[u32; 4], &[f64; 4]), &[f64; 4])> {
        self.cells.as_chunks().0.iter().zip(self.first.as_chunks().0).zip(self.fourth.as_chunks().0)
    }
}

/// Writes the mass of `points` at each of the `nodes`. `cells` is overwritten.
pub fn spread(finder: CellFinder, points: &[f64], cells: &mut [CellPowers], nodes: &mut [f64]) {
    cells.fill(CellPowers::default());
    if points.len() <= SHARE {
        add_moments(finder, points, cells);
    } else {
        let moments = |_, points: &[f64]| {
            let mut own = cells.to_vec();
            add_moments(finder, points, &mut own);
            own
        };
        let parts = parallel::map(points.chunks(SHARE.max(16 * cells.len())), moments);
        for part in parts {
            for (cell, own) in cells.iter_mut().zip(part) {
                update(&mut cell.0, &own.0, |a, b| a + b);
            }
        }
    }
    nodes.fill(0.0);
    vectorised!(simd => {
        let matrix = load_rows(simd, &NARROW.by_power);
        // Neighbouring cells overlap in their nodes, and a load would wait for the store before it.
        for phase in 0..LANES {
            for (cell, nodes) in cells[phase..].iter().step_by(LANES).zip(nodes[phase..].as_chunks_mut().0) {
                (f64x8::load_array_ref(simd, nodes) + combine_rows(&matrix, &cell.0)).store_array(nodes);
            }
        }
    });
}

/// Writes the function with the values `nodes` at each of `points`. `cells` is overwritten.
pub fn gather(finder: CellFinder, nodes: &[f64], cells: &mut [CellPowers], points: &[f64], out: &mut [f64]) {
    vectorised!(simd => {
        let matrix = load_rows(simd, &NARROW.by_node);
        for (cell, values) in cells.iter_mut().zip(nodes.array_windows()) {
            combine_rows(&matrix, values).store_array(&mut cell.0);
        }
    });
    if points.len() <= SHARE {
        evaluate(finder, cells, points, out);
    } else {
        let parts = points.chunks(SHARE).zip(out.chunks_mut(SHARE));
        parallel::for_each(parts, |_, (points, out)| evaluate(finder, cells, points, out));
    }
}

#[inline(always)]
fn load_rows<S: Simd>(simd: S, matrix: &[f64]) -> [f64x8<S>; LANES] {
    let mut rows = [f64x8::splat(simd, 0.0); LANES];
    for (row, values) in rows.iter_mut().zip(&matrix.as_chunks().0[..LANES]) {
        *row = f64x8::load_array_ref(simd, values);
    }
    rows
}

/// Σ `factors[k]` · `rows[k]`.
#[inline(always)]
fn combine_rows<S: Simd>(rows: &[f64x8<S>; LANES], factors: &[f64; LANES]) -> f64x8<S> {
    let (mut even, mut odd) = (rows[0] * factors[0], rows[1] * factors[1]);
    for k in [2, 4, 6] {
        (even, odd) = (rows[k].mul_add(factors[k], even), rows[k + 1].mul_add(factors[k + 1], odd));
    }
    even + odd
}

/// Adds the `powers` of u up to the third to `cell`, and those times `fourth`.
#[inline(always)]
fn add_to_cell<S: Simd>(simd: S, cell: &mut CellPowers, powers: f64x4<S>, fourth: f64) {
    if S::f64s::LEN == LANES {
        // The same bits with one store.
        let factors = f64x4::splat(simd, 1.0).combine(f64x4::splat(simd, fourth));
        return powers
            .combine(powers)
            .mul_add(factors, f64x8::load_array_ref(simd, &cell.0))
            .store_array(&mut cell.0);
    }
    let halves = cell.0.as_chunks_mut().0;
    (f64x4::load_array_ref(simd, &halves[0]) + powers).store_array(&mut halves[0]);
    powers.mul_add(fourth, f64x4::load_array_ref(simd, &halves[1])).store_array(&mut halves[1]);
}

fn add_moments(finder: CellFinder, points: &[f64], cells: &mut [CellPowers]) {
    let mut located = Located::EMPTY;
    vectorised!(simd => {
        for points in points.chunks(AT_ONCE) {
            located.fill(finder, points);
            for ((places, u), fourth) in located.by_fours().take(points.len() / 4) {
                let u = f64x4::load_array_ref(simd, u);
                let powers = transposed([f64x4::splat(simd, 1.0), u, u * u, u * u * u]);
                _ = group!(k => add_to_cell(simd, &mut cells[places[k] as usize], powers[k], fourth[k]));
            }
            for i in points.len() / 4 * 4..points.len() {
                let u = located.first[i];
                let powers = f64x4::load_array_ref(simd, &[1.0, u, u * u, u * u * u]);
                add_to_cell(simd, &mut cells[located.cells[i] as usize], powers, located.fourth[i]);
            }
        }
    });
}

/// Each polynomial is first halved with u⁴, as in Estrin's scheme. Then four of them run side by side.
fn evaluate(finder: CellFinder, cells: &[CellPowers], points: &[f64], out: &mut [f64]) {
    let mut located = Located::EMPTY;
    vectorised!(simd => {
        for (points, out) in points.chunks(AT_ONCE).zip(out.chunks_mut(AT_ONCE)) {
            located.fill(finder, points);
            for (((places, u), fourth), out) in located.by_fours().zip(out.chunks_mut(4)) {
                let cubics = group!(k => {
                    let halves = cells[places[k] as usize].0.as_chunks().0;
                    f64x4::load_array_ref(simd, &halves[1]).mul_add(fourth[k], f64x4::load_array_ref(simd, &halves[0]))
                });
                let [a, b, c, d] = transposed(cubics);
                let u = f64x4::load_array_ref(simd, u);
                store_first(d.mul_add(u, c).mul_add(u * u, b.mul_add(u, a)), out);
            }
        }
    });
}
