//! The law of the McKean–Vlasov process in d = 1, from its nonlinear Fokker–Planck equation
//!
//! ∂ρ/∂t = −∂/∂x ((b + K∗ρ) ρ) + (σ²/2) ∂²ρ/∂x².

mod density;
mod solver;
#[cfg(test)]
mod tests;

pub use density::{Density, Grid};
use solver::Solver;

use crate::{
    error::{Error, Result},
    model::{Initial, Model},
};

/// A domain is wide enough when its end cells never hold more than this.
const EDGE_MASS: f64 = 1e-9;
const TRIAL_CELLS: usize = 256;

/// Widens an interval until `solve`, which returns the most mass met in each end cell, stays clear of its ends.
fn domain(model: &Model, initial: &Initial, solve: impl Fn(Grid) -> Result<[f64; 2]>) -> Result<(f64, f64)> {
    let (low, high) = initial.range(0);
    let margin = 0.05 * (high - low) + model.sigma + if high > low { 0.0 } else { 0.01 * (1.0 + low.abs()) };
    let (mut low, mut high) = (low - margin, high + margin);
    for _ in 0..40 {
        let crowded = solve(Grid::new(low, high, TRIAL_CELLS))?.map(|mass| mass > EDGE_MASS);
        if crowded == [false; 2] {
            return Ok((low, high));
        }
        let growth = 0.3 * (high - low);
        (low, high) = (low - growth * f64::from(crowded[0]), high + growth * f64::from(crowded[1]));
    }
    Err(Error::run(
        "the mean-field law escapes every interval tried; use a drift that confines the particles, or a shorter T",
    ))
}

/// Calls `visit` with the density and K∗ρ at the cell faces, at `steps + 1` even times from 0 to `span`.
pub fn evolve(
    model: &Model,
    initial: &Initial,
    span: f64,
    (cells, steps): (usize, usize),
    visit: impl FnMut(&Density, &[f64]),
) -> Result<()> {
    let trial_steps = ((32.0 * span) as usize).clamp(32, 1024);
    let (low, high) = domain(model, initial, |grid| {
        let mut edges = [0f64; 2];
        Solver::new(model, grid)?.evolve(Density::new(grid, initial), span, trial_steps, |density, _| {
            edges = [0, 1].map(|end| edges[end].max(density.edges()[end]));
        })?;
        Ok(edges)
    })?;
    let grid = Grid::new(low, high, cells);
    Solver::new(model, grid)?.evolve(Density::new(grid, initial), span, steps, visit)
}

/// The invariant law π̄ that the model's initial law settles to.
pub fn invariant(model: &Model, cells: usize) -> Result<Density> {
    let settle = |grid: Grid| Solver::new(model, grid)?.settle(Density::new(grid, &model.initial));
    let (low, high) = domain(model, &model.initial, |grid| Ok(settle(grid)?.edges()))?;
    settle(Grid::new(low, high, cells))
}

/// The force K∗Law(X̄ₜ) on a table of times and places.
pub struct Law {
    grid: Grid,
    step: f64,
    forces: Vec<Vec<f64>>,
}

impl Law {
    /// Solves from `initial` over [0, `span`] with the given numbers of cells and steps.
    pub fn new(model: &Model, initial: &Initial, span: f64, resolution: (usize, usize)) -> Result<Self> {
        let mut law =
            Self { grid: Grid::new(0.0, 1.0, 1), step: span / resolution.1 as f64, forces: Vec::new() };
        evolve(model, initial, span, resolution, |density, force| {
            law.grid = density.grid;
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
