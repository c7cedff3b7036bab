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
        let split = |place: f64, intervals: usize| {
            let k = (place as usize).min(intervals - 1);
            (k, place - k as f64)
        };
        let between = |a: f64, b: f64, part: f64| a + part * (b - a);
        let (n, late) = split(time / self.step, self.forces.len() - 1);
        let (before, after, density) = (&self.forces[n], &self.forces[n + 1], self.grid.spacing.recip());
        for (x, out) in points.iter().zip(out) {
            let (k, right) = split((x - self.grid.low) * density, self.grid.cells);
            *out = between(
                between(before[k], before[k + 1], right),
                between(after[k], after[k + 1], right),
                late,
            );
        }
    }
}
