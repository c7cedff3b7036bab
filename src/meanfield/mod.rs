//! The law of the McKean–Vlasov process in d = 1, from its nonlinear Fokker–Planck equation
//!
//! ∂ρ/∂t = −∂/∂x ((b + K∗ρ) ρ) + ∂²/∂x² (σ²ρ/2).

mod convolution;
mod density;
mod domain;
mod edges;
mod history;
mod implicit;
mod invariant;
mod law;
mod quadrature;
mod solver;
mod terms;
mod underflow;

pub use density::{Density, Mesh};
pub use history::{EVEN_ROWS, MOST_ENTRIES};
pub use invariant::Landscape;
pub use law::Law;
pub use solver::STAGES;
use solver::Solver;
pub use terms::{MeanField, cells_for, seconds_per_cell};

use crate::{
    error::Result,
    model::{Initial, Model, Stepping},
};

/// Why a solution of the mean-field equation may be wrong.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Flaw {
    /// The forces have a barrier thinner than a cell, or oscillate too fast to be integrated.
    Unresolved,
    /// The search for an invariant law did not converge.
    Unsettled,
    /// The mean field changes too often for its table.
    Restless,
    /// Underflow decides its terms.
    Underflow,
}

/// The trials that find the domain may follow t this many times less well than a reference.
const SLACK_OF_TRIALS: f64 = 16.0;

/// The first margin and the steps of those trials, for a solution in so many `steps`.
fn plan_trials(model: &Model, span: f64, steps: usize) -> (f64, usize) {
    let (length, mut count) = (model.scale(span).length, steps.clamp(32, 256));
    let Some(forcing) = model.forcing(span) else { return (length / 8.0, count) };
    let stepping =
        |count| Stepping { steps: count as u64, stages: STAGES, slack: SLACK_OF_TRIALS, tau: None };
    while count < steps && !forcing.is_followed_by(stepping(count)) {
        count = steps.min(2 * count);
    }
    // The model's length knows nothing of a pulse. A small share of that is enough, since the domain can grow.
    ((length / 8.0).max(1e-3 * forcing.impulse()), count)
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
    let (margin, trial_steps) = plan_trials(model, span, steps);
    let (low, high) = domain::domain(initial.range(0), margin, |grid| {
        let mut most = vec![0f64; grid.cells];
        Solver::new(model, grid)?.evolve(Density::new(grid, initial), span, trial_steps, |density, _| {
            most.iter_mut().zip(&density.masses).for_each(|(most, mass)| *most = most.max(mass.abs()));
        })?;
        Ok(most)
    })?;
    let grid = Mesh::new(low, high, cells_for(model, cells));
    Solver::new(model, grid)?.evolve(Density::new(grid, initial), span, steps, visit)
}
