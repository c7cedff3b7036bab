//! Finite volumes with Scharfetter–Gummel fluxes and closed ends, second order in place and time.
//!
//! K∗ρ comes from an FFT, with K taken between faces and centres and so never at 0. A time step is
//! implicit Euler with the force frozen, extrapolated from one whole step and two halves; it damps
//! the stiff modes, so a point mass is a valid start.

use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex, num_complex::Complex};

use super::{Density, Grid};
use crate::{
    error::{Error, Result},
    model::Model,
    text::significant,
};

pub struct Solver {
    grid: Grid,
    diffusion: f64,
    drift: Vec<f64>,
    kernel: Vec<Complex<f64>>,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Solver {
    pub fn new(model: &Model, grid: Grid) -> Result<Self> {
        let tabulate = |field: &crate::model::Field, name: &str, points: Vec<f64>| {
            let values = field.machine().tabulate(&points);
            match values.iter().position(|v| !v.is_finite()) {
                None => Ok(values),
                Some(k) => Err(Error::run(format!(
                    "the mean-field equation needs the {name} at {}, where it is not finite; use a formula defined on the whole line",
                    significant(points[k], 4)
                ))),
            }
        };
        let cells = grid.cells;
        let drift = tabulate(&model.drift, "drift", (0..=cells).map(|k| grid.face(k)).collect())?;
        let offset =
            |k: usize| (k as f64 - 0.5 - if k > cells { 2.0 * cells as f64 } else { 0.0 }) * grid.spacing;
        let kernel = tabulate(&model.interaction, "interaction", (0..2 * cells).map(offset).collect())?;
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(2 * cells), planner.plan_fft_inverse(2 * cells));
        let mut solver = Self {
            grid,
            diffusion: model.sigma * model.sigma / 2.0,
            drift,
            kernel: Vec::new(),
            forward,
            inverse,
        };
        solver.kernel = solver.spectrum(&kernel).iter().map(|c| c / (2 * cells) as f64).collect();
        Ok(solver)
    }

    fn spectrum(&self, values: &[f64]) -> Vec<Complex<f64>> {
        let (mut padded, mut spectrum) = (self.forward.make_input_vec(), self.forward.make_output_vec());
        padded[..values.len()].copy_from_slice(values);
        self.forward.process(&mut padded, &mut spectrum).expect("the buffers come from the plan");
        spectrum
    }

    /// K∗ρ at every face.
    fn interaction(&self, masses: &[f64]) -> Result<Vec<f64>> {
        let mut product: Vec<_> =
            self.spectrum(masses).iter().zip(&self.kernel).map(|(a, b)| a * b).collect();
        let mut force = self.inverse.make_output_vec();
        if self.inverse.process(&mut product, &mut force).is_err() || !force[0].is_finite() {
            return Err(Error::run(
                "the mean-field equation blew up; rescale the model so that its forces are moderate",
            ));
        }
        force.truncate(self.grid.cells + 1);
        Ok(force)
    }

    /// The rates at which mass crosses each face, to the left and to the right.
    fn rates(&self, interaction: &[f64]) -> Vec<(f64, f64)> {
        let Grid { spacing, cells, .. } = self.grid;
        let rate = |k: usize| {
            let speed = (self.drift[k] + interaction[k]) / spacing;
            let peclet = speed * spacing * spacing / self.diffusion;
            let left = if peclet.abs() > 1e-12 {
                speed / peclet.exp_m1()
            } else {
                self.diffusion / (spacing * spacing)
            };
            (left, left + speed)
        };
        (0..=cells).map(|k| if k == 0 || k == cells { (0.0, 0.0) } else { rate(k) }).collect()
    }

    /// Calls `visit` with the density and K∗ρ at the start and after each step.
    pub fn evolve(
        &self,
        mut density: Density,
        span: f64,
        steps: usize,
        mut visit: impl FnMut(&Density, &[f64]),
    ) -> Result<()> {
        let step = span / steps as f64;
        for _ in 0..steps {
            let interaction = self.interaction(&density.masses)?;
            visit(&density, &interaction);
            let rates = self.rates(&interaction);
            let (whole, half) = (
                implicit_euler(&density.masses, &rates, step),
                implicit_euler(&density.masses, &rates, step / 2.0),
            );
            let halves = implicit_euler(&half, &self.rates(&self.interaction(&half)?), step / 2.0);
            density.masses = halves.iter().zip(whole).map(|(halves, whole)| 2.0 * halves - whole).collect();
        }
        visit(&density, &self.interaction(&density.masses)?);
        Ok(())
    }

    /// Evolves until nothing moves, which selects the stable law that `density` leads to.
    pub fn settle(&self, mut density: Density) -> Result<Density> {
        for _ in 0..40_000 {
            let interaction = self.interaction(&density.masses)?;
            // The frozen force is the only explicit part, so its slope limits the step.
            let slope = interaction.windows(2).fold(0f64, |most, pair| most.max((pair[1] - pair[0]).abs()))
                / self.grid.spacing;
            let step = (0.5 / slope).min(0.5);
            let next = implicit_euler(&density.masses, &self.rates(&interaction), step);
            let change: f64 = next.iter().zip(&density.masses).map(|(a, b)| (a - b).abs()).sum();
            density.masses = next;
            if change < 1e-9 * step {
                return Ok(density);
            }
        }
        Err(Error::run(
            "the mean-field law does not settle to an invariant law; use a drift that confines the particles, and σ > 0",
        ))
    }
}

/// One implicit step, by the Thomas algorithm.
fn implicit_euler(masses: &[f64], rates: &[(f64, f64)], step: f64) -> Vec<f64> {
    let (mut solution, mut uppers) = (masses.to_vec(), vec![0.0; masses.len()]);
    let (mut upper, mut previous) = (0.0, 0.0);
    for k in 0..masses.len() {
        let from_left = step * rates[k].1;
        let pivot = (1.0 + step * (rates[k].0 + rates[k + 1].1) - from_left * upper).recip();
        (upper, previous) = (step * rates[k + 1].0 * pivot, (masses[k] + from_left * previous) * pivot);
        (uppers[k], solution[k]) = (upper, previous);
    }
    for k in (0..masses.len() - 1).rev() {
        solution[k] += uppers[k] * solution[k + 1];
    }
    solution
}
