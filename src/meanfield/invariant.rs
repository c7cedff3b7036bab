//! Invariant laws. With the mean force frozen there is exactly one, ρ ∝ exp((2/σ²) ∫ (b + K∗ρ)), however deep the
//! wells. So a slow mode cannot hold the solution back, and starts that end apart show several invariant laws.

use super::{Density, Flaw, Mesh, cells_for, domain::domain, solver::Solver};
use crate::{
    error::Result,
    model::{Initial, Model},
    simd::sum_of,
    stats::extent,
};

const STEPS_PER_ROUND: usize = 100;
const MOST_ROUNDS: usize = 400;
/// An imbalance that stays within this ratio for so many rounds would not vanish in those that are left.
const STALLED_RATIO: f64 = 1.05;
const STALLED_ROUNDS: usize = 30;
/// The mass that may still move in a step, or on the way to the equilibrium of the frozen force.
const STEP_CHANGE: f64 = 1e-10;
const IMBALANCE: f64 = 1e-6;
/// Two invariant laws differ if they are this share of the deviation of the first apart.
const DISTINCT: f64 = 0.05;
const CELLS_TO_COMPARE: usize = 512;

/// Where to look for invariant laws.
#[derive(Clone, Copy)]
pub struct Landscape<'a> {
    /// The equation.
    pub model: &'a Model,
    /// The zeros of its drift.
    pub zeros: &'a [f64],
    /// A first guess of how far the law reaches beyond them and its start.
    pub margin: f64,
}

impl Landscape<'_> {
    /// The invariant law π̄ that `initial` leads to in the end.
    pub fn invariant(self, initial: &Initial, cells: usize) -> Result<Density> {
        let (low, high) = initial.range(0);
        let hull = extent(self.zeros.iter().copied().chain([low, high]));
        let (low, high) = domain(hull, self.margin, |grid| {
            let solver = Solver::new(self.model, grid)?;
            solver.room(&settle(&solver, Density::new(grid, initial))?.masses)
        })?;
        let grid = Mesh::new(low, high, cells_for(self.model, cells));
        settle(&Solver::new(self.model, grid)?, Density::new(grid, initial))
    }

    /// Whether a start on either side of `law`, or spread over both, leads to another invariant law.
    pub fn has_another(self, law: &Density) -> bool {
        let (mean, deviation) = law.mean_and_deviation();
        let reach = 3.0 * deviation;
        let (low, high) = extent(self.zeros.iter().copied().chain([mean - reach, mean + reach]));
        let point = |x: f64| Initial::Normal { mean: vec![x], std: vec![0.0] };
        let starts = [point(low), point(high), Initial::Uniform { low: vec![low], high: vec![high] }];
        let differs = |other: Density| {
            let distinct = DISTINCT * deviation + other.grid.spacing + law.grid.spacing;
            other.flaw.is_none() && other.cdf().w1(&law.cdf()) > distinct
        };
        starts.iter().any(|start| self.invariant(start, CELLS_TO_COMPARE).is_ok_and(differs))
    }
}

fn moved(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| (a - b).abs())
}

fn has_stalled(imbalances: &[f64]) -> bool {
    imbalances.last_chunk::<STALLED_ROUNDS>().is_some_and(|recent| {
        let (least, most) = extent(recent.iter().copied());
        least >= IMBALANCE && most <= STALLED_RATIO * least
    })
}

/// Evolves, which selects the stable law that `density` leads to, and between rounds moves towards the equilibrium
/// of the frozen force, which crosses the barriers that evolving never would.
fn settle(solver: &Solver, mut density: Density) -> Result<Density> {
    let (mut share, mut imbalances) = (0.5f64, Vec::new());
    while imbalances.len() < MOST_ROUNDS && !has_stalled(&imbalances) {
        let mut is_still = false;
        for _ in 0..STEPS_PER_ROUND {
            let next = solver.long_step(&density.masses)?;
            is_still = moved(&next, &density.masses) < STEP_CHANGE;
            density.masses = next;
            if is_still {
                break;
            }
        }
        let balanced = solver.equilibrium(&density.masses)?;
        let imbalance = moved(&balanced, &density.masses);
        if is_still && imbalance < IMBALANCE {
            density.flaw = solver.terms.flaw(&density.masses);
            return Ok(density);
        }
        // A strong repulsion makes the equilibrium overshoot.
        let has_helped = imbalances.last().is_none_or(|&last| imbalance < last);
        share = if has_helped { (1.5 * share).min(1.0) } else { share / 2.0 };
        imbalances.push(imbalance);
        density
            .masses
            .iter_mut()
            .zip(balanced)
            .for_each(|(mass, balanced)| *mass += share * (balanced - *mass));
    }
    density.flaw = Some(Flaw::Unsettled);
    Ok(density)
}
