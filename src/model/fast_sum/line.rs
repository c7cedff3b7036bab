//! Between particles and the lattice in d = 1.
//!
//! A particle touches only its own cell, which holds the moments Σ uᵐ of its particles, or a polynomial in u. The
//! stencil is applied once for each cell.

use fearless_simd::{f64x2, f64x4, f64x8, prelude::*};

use super::{design::Ruler, stencil::NARROW};
use crate::{
    parallel,
    simd::{LANES, update, vectorised},
};

/// The particles located at a time.
const AT_ONCE: usize = 128;
/// The particles that one thread takes, if there are more.
const SHARE: usize = 1 << 15;

/// A number for each power of u.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Cell([f64; LANES]);

/// The cell of each of some particles, and u, u² and u⁴.
struct Located {
    cells: [u32; AT_ONCE],
    powers: [[f64; AT_ONCE]; 3],
}

impl Located {
    const EMPTY: Self = Self { cells: [0; AT_ONCE], powers: [[0.0; AT_ONCE]; 3] };

    #[inline(always)]
    fn fill(&mut self, ruler: Ruler, points: &[f64]) {
        let [first, second, fourth] = &mut self.powers;
        let points = &points[..points.len().min(AT_ONCE)];
        for i in 0..points.len() {
            let (cell, u) = ruler.locate(points[i]);
            (self.cells[i], first[i], second[i], fourth[i]) = (cell, u, u * u, (u * u) * (u * u));
        }
    }
}

/// Writes the mass of `points` at each of the `nodes`. `cells` is overwritten.
pub fn spread(ruler: Ruler, points: &[f64], cells: &mut [Cell], nodes: &mut [f64]) {
    cells.fill(Cell::default());
    if points.len() <= SHARE {
        add_moments(ruler, points, cells);
    } else {
        let moments = |_, points: &[f64]| {
            let mut own = cells.to_vec();
            add_moments(ruler, points, &mut own);
            own
        };
        let parts = parallel::map(points.chunks(SHARE.max(16 * cells.len())), moments);
        for part in parts {
            cells.iter_mut().zip(part).for_each(|(cell, own)| update(&mut cell.0, &own.0, |a, b| a + b));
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
pub fn gather(ruler: Ruler, nodes: &[f64], cells: &mut [Cell], points: &[f64], out: &mut [f64]) {
    vectorised!(simd => {
        let matrix = load_rows(simd, &NARROW.by_node);
        for (cell, values) in cells.iter_mut().zip(nodes.array_windows()) {
            combine_rows(&matrix, values).store_array(&mut cell.0);
        }
    });
    if points.len() <= SHARE {
        evaluate(ruler, cells, points, out);
    } else {
        let parts = points.chunks(SHARE).zip(out.chunks_mut(SHARE));
        parallel::for_each(parts, |_, (points, out)| evaluate(ruler, cells, points, out));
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

fn add_moments(ruler: Ruler, points: &[f64], cells: &mut [Cell]) {
    let mut located = Located::EMPTY;
    vectorised!(simd => {
        let [odd, even, upper, lower] =
            [[0.0, 1.0, 0.0, 1.0], [1.0, 0.0, 1.0, 0.0], [0.0, 0.0, 1.0, 1.0], [1.0, 1.0, 0.0, 0.0]];
        let (odd, even) = (f64x4::load_array_ref(simd, &odd), f64x4::load_array_ref(simd, &even));
        let (upper, lower) = (f64x4::load_array_ref(simd, &upper), f64x4::load_array_ref(simd, &lower));
        for points in points.chunks(AT_ONCE) {
            located.fill(ruler, points);
            let [first, second, fourth] = &located.powers;
            for i in 0..points.len().min(AT_ONCE) {
                // (1, u, 1, u) times (1, 1, u², u²).
                let powers = odd.mul_add(first[i], even) * upper.mul_add(second[i], lower);
                let halves = cells[located.cells[i] as usize].0.as_chunks_mut().0;
                (f64x4::load_array_ref(simd, &halves[0]) + powers).store_array(&mut halves[0]);
                powers.mul_add(fourth[i], f64x4::load_array_ref(simd, &halves[1])).store_array(&mut halves[1]);
            }
        }
    });
}

/// Estrin's scheme, which halves the polynomial three times.
fn evaluate(ruler: Ruler, cells: &[Cell], points: &[f64], out: &mut [f64]) {
    let (mut located, mut linear) = (Located::EMPTY, [[0.0; 2]; AT_ONCE]);
    vectorised!(simd => {
        for (points, out) in points.chunks(AT_ONCE).zip(out.chunks_mut(AT_ONCE)) {
            located.fill(ruler, points);
            let [first, second, fourth] = &located.powers;
            for i in 0..points.len().min(AT_ONCE) {
                let halves = cells[located.cells[i] as usize].0.as_chunks().0;
                let cubic = f64x4::load_array_ref(simd, &halves[1]).mul_add(fourth[i], f64x4::load_array_ref(simd, &halves[0]));
                let (low, high): (f64x2<_>, f64x2<_>) = cubic.split();
                high.mul_add(second[i], low).store_array(&mut linear[i]);
            }
            for ((out, [constant, slope]), u) in out.iter_mut().zip(&linear).zip(first) {
                *out = constant + slope * u;
            }
        }
    });
}
