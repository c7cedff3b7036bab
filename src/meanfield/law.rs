//! The mean field of the McKean–Vlasov process, on a table of times and places.

use std::borrow::Cow;

use fearless_simd::{f64x2, f64x4, prelude::*};

use super::{Flaw, Mesh, evolve, history::History};
use crate::{
    error::Result,
    model::{Initial, Model, UnderflowTest},
    simd::{block::group, math::nearest_cell, product_plus, store_first, update, vectorised},
    space::wrapped,
};

/// The points that are located at a time.
const AT_ONCE: usize = 128;

/// The values at the left and the right end of four cells.
#[inline(always)]
fn ends<S: Simd>(simd: S, row: &[f64], cells: &[u32; 4]) -> (f64x4<S>, f64x4<S>) {
    let ends = group!(k => f64x2::from_slice(simd, &row[cells[k] as usize..cells[k] as usize + 2]));
    let ((left, right), (other_left, other_right)) =
        (ends[0].interleave(ends[1]), ends[2].interleave(ends[3]));
    (left.combine(other_left), right.combine(other_right))
}

/// Writes the value at each of `points`, linearly in place.
#[inline(always)]
fn interpolate<S: Simd>(simd: S, grid: Mesh, row: &[f64], points: &[f64], out: &mut [f64]) {
    let (density, last) = (grid.spacing.recip(), (grid.cells - 1) as f64);
    let (mut cells, mut parts) = ([0; AT_ONCE], [0.0; AT_ONCE]);
    for (points, out) in points.chunks(AT_ONCE).zip(out.chunks_mut(AT_ONCE)) {
        for ((x, cell), part) in points.iter().zip(&mut cells).zip(&mut parts) {
            let place = product_plus(simd, x - grid.low, density, -0.5);
            let (nearest, start) = nearest_cell(place, last);
            (*cell, *part) = (nearest, (place + 0.5) - start);
        }
        for ((cells, parts), out) in
            cells.as_chunks().0.iter().zip(parts.as_chunks().0).zip(out.chunks_mut(4))
        {
            let (left, right) = ends(simd, row, cells);
            store_first((right - left).mul_add(f64x4::load_array_ref(simd, parts), left), out);
        }
    }
}

/// The force K∗Law(X̄ₜ) and the means. Each is a table with a row for each time, and in that a value for each face or one for all.
pub struct Law {
    grid: Mesh,
    step: f64,
    forces: History,
    means: Vec<History>,
    /// What went wrong in solving for it.
    pub flaw: Option<Flaw>,
}

impl Law {
    /// Solves from `initial` over [0, `span`] with the given numbers of cells and steps.
    pub fn new(model: &Model, initial: &Initial, span: f64, resolution: (usize, usize)) -> Result<Self> {
        let mut law = Self {
            grid: Mesh::new(0.0, 1.0, 1),
            step: span / resolution.1 as f64,
            forces: History::new(resolution.1),
            means: model.means.iter().map(|_| History::new(resolution.1)).collect(),
            flaw: None,
        };
        let (test, mut step, mut underflows) = (model.underflow_test(&model.scale(span), span), 0, false);
        evolve(model, initial, span, resolution, |density, field| {
            if let Some(test) = test.as_ref().filter(|_| UnderflowTest::is_due(step, resolution.1 as u64)) {
                underflows |= test.fails_under(density, step as f64 * law.step);
            }
            step += 1;
            law.grid = density.grid;
            law.flaw = density.flaw;
            law.forces.push(field.force);
            law.means.iter_mut().zip(field.means).for_each(|(table, row)| table.push(row));
        })?;
        let is_short = law.means.iter().chain([&law.forces]).any(|table| table.is_short);
        law.flaw = law.flaw.or(underflows.then_some(Flaw::Underflow)).or(is_short.then_some(Flaw::Restless));
        Ok(law)
    }

    /// The force at each of `points`.
    pub fn force(&self, time: f64, points: &[f64], out: &mut [f64]) {
        self.look_up(&self.forces, time, points, out);
    }

    /// The mean with this index at each of `points`.
    pub fn mean(&self, index: usize, time: f64, points: &[f64], out: &mut [f64]) {
        self.look_up(&self.means[index], time, points, out);
    }

    fn look_up(&self, table: &History, time: f64, points: &[f64], out: &mut [f64]) {
        let (before, after, late) = table.around(time / self.step);
        if before.len() == 1 {
            return out.fill(before[0] + late * (after[0] - before[0]));
        }
        // A stage of a step may lie outside the first period.
        let on_circle = self
            .grid
            .is_circle
            .then(|| points.iter().map(|&x| wrapped(x, self.grid.width())).collect::<Vec<_>>());
        let points = on_circle.as_deref().unwrap_or(points);
        // A row has fewer cells than a pack has particles, so it is interpolated in time first.
        let mut row = Cow::Borrowed(before);
        vectorised!(simd => {
            if late != 0.0 {
                update(row.to_mut(), after, |before, after| product_plus(simd, after - before, late, before));
            }
            interpolate(simd, self.grid, &row, points, out);
        });
    }
}
