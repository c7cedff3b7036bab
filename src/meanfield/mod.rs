//! The law of the McKean–Vlasov process in d = 1, from its nonlinear Fokker–Planck equation
//!
//! ∂ρ/∂t = −∂/∂x ((b + K∗ρ) ρ) + ∂²/∂x² (σ²ρ/2).

mod convolution;
mod density;
mod domain;
mod edges;
mod implicit;
mod invariant;
mod law;
mod quadrature;
mod solver;
mod terms;

pub use density::{Density, Mesh};
pub use invariant::Landscape;
pub use law::Law;
use solver::Solver;
pub use terms::{MeanField, cells_for, seconds_per_cell};

use crate::{
    error::Result,
    model::{Initial, Model},
};

/// Why a solution of the mean-field equation may be wrong.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Flaw {
    /// The forces have a barrier thinner than a cell, or oscillate too fast to be integrated.
    Unresolved,
    /// The search for an invariant law did not converge.
    Unsettled,
}

/// Calls `visit` with the density and its mean field at `steps + 1` even times from 0 to `span`.
pub fn evolve(
    model: &Model,
    initial: &Initial,
    span: f64,
    (cells, steps): (usize, usize),
    visit: impl FnMut(&Density, MeanField),
) -> Result<()> {
    if let Some(period) = model.periods.of(0) {
        let grid = Mesh::circle(period, cells_for(model, cells));
        return Solver::new(model, grid)?.evolve(Density::new(grid, initial), span, steps, visit);
    }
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
    let grid = Mesh::new(low, high, cells_for(model, cells));
    Solver::new(model, grid)?.evolve(Density::new(grid, initial), span, steps, visit)
}
