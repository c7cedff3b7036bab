//! The law of the McKean–Vlasov process in d = 1, from its nonlinear Fokker–Planck equation
//!
//! ∂ρ/∂t = −∂/∂x ((b + K∗ρ) ρ) + (σ²/2) ∂²ρ/∂x².

mod density;
mod domain;
mod invariant;
mod quadrature;
mod solver;
#[cfg(test)]
mod tests;

pub use density::{Density, Grid};
pub use invariant::Landscape;
use solver::Solver;

use crate::{
    error::Result,
    model::{Initial, Model},
    simd::{math::ROUNDER, update, vectorised},
};

/// Calls `visit` with the density and K∗ρ at the cell faces, at `steps + 1` even times from 0 to `span`.
pub fn evolve(
    model: &Model,
    initial: &Initial,
    span: f64,
    (cells, steps): (usize, usize),
    visit: impl FnMut(&Density, &[f64]),
) -> Result<()> {
    let margin = model.scale(span).length / 8.0;
    let (low, high) = domain::domain(initial.range(0), margin, |grid| {
        let mut most = vec![0f64; grid.cells];
        Solver::new(model, grid)?.evolve(
            Density::new(grid, initial),
            span,
            steps.clamp(32, 256),
            |density, _| {
                most.iter_mut().zip(&density.masses).for_each(|(most, mass)| *most = most.max(mass.abs()));
            },
        )?;
        Ok(most)
    })?;
    let grid = Grid::new(low, high, cells);
    Solver::new(model, grid)?.evolve(Density::new(grid, initial), span, steps, visit)
}

#[inline(always)]
fn between(a: f64, b: f64, part: f64) -> f64 {
    a + part * (b - a)
}

/// Writes the cell nearest to each point, and how far along it the point lies.
#[inline(always)]
fn locate(grid: Grid, points: &[f64], cells: &mut [u32], parts: &mut [f64]) {
    let (density, last) = (grid.spacing.recip(), (grid.cells - 1) as f64);
    for ((x, cell), part) in points.iter().zip(cells).zip(parts) {
        let place = (x - grid.low) * density;
        // Unlike a cast, this rounding is vectorised.
        let rounded = (place - 0.5).max(0.0).min(last) + ROUNDER;
        (*cell, *part) = (rounded.to_bits() as u32, place - (rounded - ROUNDER));
    }
}

/// The force K∗Law(X̄ₜ) on a table of times and places.
pub struct Law {
    grid: Grid,
    step: f64,
    forces: Vec<Vec<f64>>,
    /// A reason not to trust it, with its remedy.
    pub caveat: Option<&'static str>,
}

impl Law {
    /// Solves from `initial` over [0, `span`] with the given numbers of cells and steps.
    pub fn new(model: &Model, initial: &Initial, span: f64, resolution: (usize, usize)) -> Result<Self> {
        let mut law = Self {
            grid: Grid::new(0.0, 1.0, 1),
            step: span / resolution.1 as f64,
            forces: Vec::new(),
            caveat: None,
        };
        evolve(model, initial, span, resolution, |density, force| {
            law.grid = density.grid;
            law.caveat = density.caveat;
            law.forces.push(force.to_vec());
        })?;
        Ok(law)
    }

    /// The force at each of `points`, interpolated linearly in time and place.
    pub fn force(&self, time: f64, points: &[f64], out: &mut [f64]) {
        let n = ((time / self.step) as usize).min(self.forces.len() - 2);
        let (late, before, after) = (time / self.step - n as f64, &self.forces[n], &self.forces[n + 1]);
        // Both ways give the same bits, so that a replica does not depend on how many are stepped with it.
        if 4 * points.len() < before.len() {
            self.interpolate(points, out, |k| [k, k + 1].map(|k| between(before[k], after[k], late)));
        } else {
            let mut row = before.clone();
            vectorised!(_ => update(&mut row, after, |before, after| between(before, after, late)));
            self.interpolate(points, out, |k| [row[k], row[k + 1]]);
        }
    }

    /// `ends(k)` gives the force at both ends of cell k.
    fn interpolate(&self, points: &[f64], out: &mut [f64], ends: impl Fn(usize) -> [f64; 2]) {
        let mut cells = [0; 256];
        for (points, out) in points.chunks(cells.len()).zip(out.chunks_mut(cells.len())) {
            vectorised!(_ => locate(self.grid, points, &mut cells, out));
            for (out, &cell) in out.iter_mut().zip(&cells) {
                let [left, right] = ends(cell as usize);
                *out = between(left, right, *out);
            }
        }
    }
}
