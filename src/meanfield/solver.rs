//! Finite volumes with Scharfetter–Gummel fluxes and closed ends, second order in place and time.
//!
//! The forces are integrated over the cells, not sampled, and K∗ρ comes from an FFT. A time step is
//! implicit Euler with the force frozen, extrapolated from one whole step and two halves; it damps
//! the stiff modes, so a point mass is a valid start.

use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex, num_complex::Complex};

use super::{
    Density, Grid,
    quadrature::{Cells, Integrals, Moments, integrate},
};
use crate::{
    error::{Error, Result},
    model::{Field, Model},
    text::significant,
};

/// A well or a barrier within one cell matters if it is deeper than this share of σ²/2, and the law puts this much
/// mass beside it.
const THIN_BARRIER: f64 = 0.1;
const NOTABLE_MASS: f64 = 1e-6;

pub struct Solver {
    grid: Grid,
    diffusion: f64,
    /// The mean of b between the centres on either side of each face.
    drift: Vec<f64>,
    /// The faces next to which b has a well or a barrier that those means miss.
    barriers: Vec<usize>,
    is_integrated: bool,
    kernel: Vec<Complex<f64>>,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Solver {
    pub fn new(model: &Model, grid: Grid) -> Result<Self> {
        let Grid { low, spacing, cells } = grid;
        let diffusion = model.sigma * model.sigma / 2.0;
        let between_centres = Cells { middle: low + spacing * cells as f64 / 2.0, spacing, cells: cells + 1 };
        let drift = integrals(&model.drift, "drift", between_centres)?;
        let differences = Cells { middle: 0.0, spacing, cells: 2 * cells + 3 };
        let interaction = integrals(&model.interaction, "interaction", differences)?;
        let kernel = convolution_weights(&interaction.cells, cells);
        let is_barrier = |k: &usize| {
            let slope = drift.cells[k - 1].mean.abs().max(drift.cells[k + 1].mean.abs());
            spacing * (drift.cells[*k].excursion - slope) > THIN_BARRIER * diffusion
        };
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(2 * cells), planner.plan_fft_inverse(2 * cells));
        let mut solver = Self {
            grid,
            diffusion,
            barriers: (1..cells).filter(is_barrier).collect(),
            is_integrated: drift.is_resolved && interaction.is_resolved,
            drift: drift.cells.iter().map(|cell| cell.mean).collect(),
            kernel: Vec::new(),
            forward,
            inverse,
        };
        solver.kernel = solver.spectrum(&kernel).iter().map(|c| c / (2 * cells) as f64).collect();
        Ok(solver)
    }

    /// A caveat unless the grid resolves the forces wherever `masses` are.
    pub fn caveat(&self, masses: &[f64]) -> Option<&'static str> {
        let meets_barrier = self.barriers.iter().any(|&face| masses[face - 1] + masses[face] > NOTABLE_MASS);
        (!self.is_integrated || meets_barrier).then_some(
            "the grid of the mean-field equation cannot resolve the forces, which have a barrier thinner than a cell \
             or oscillate too fast; smooth them",
        )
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
            density.caveat = density.caveat.or(self.caveat(&density.masses));
        }
        visit(&density, &self.interaction(&density.masses)?);
        Ok(())
    }

    /// The masses after one implicit step, as long as is safe on the way to an invariant law.
    pub fn long_step(&self, masses: &[f64]) -> Result<Vec<f64>> {
        let (interaction, spacing) = (self.interaction(masses)?, self.grid.spacing);
        // The frozen force is the only explicit part, so its slope limits the step.
        let slope =
            interaction.windows(2).fold(0f64, |most, pair| most.max((pair[1] - pair[0]).abs())) / spacing;
        // Otherwise it is about the time to cross the grid.
        let width = spacing * self.grid.cells as f64;
        let speed = crate::stats::mean(self.drift.iter().zip(&interaction).map(|(b, k)| (b + k).abs()));
        let rate = (2.0 * slope).max(speed / width + self.diffusion / (width * width));
        Ok(if rate > 0.0 {
            implicit_euler(masses, &self.rates(&interaction), rate.recip())
        } else {
            masses.into()
        })
    }

    /// The log of the equilibrium of the force of `masses`, up to a constant.
    fn potential(&self, masses: &[f64]) -> Result<Vec<f64>> {
        let (interaction, mut level) = (self.interaction(masses)?, 0.0);
        let rise = |k: usize| {
            level += if k == 0 {
                0.0
            } else {
                (self.drift[k] + interaction[k]) * self.grid.spacing / self.diffusion
            };
            level
        };
        Ok((0..self.grid.cells).map(rise).collect())
    }

    /// The one law that is invariant under the force of `masses`. Without noise there may be many, and it is `masses`.
    pub fn equilibrium(&self, masses: &[f64]) -> Result<Vec<f64>> {
        if self.diffusion == 0.0 {
            return Ok(masses.into());
        }
        Ok(gibbs(&self.potential(masses)?))
    }

    /// The most that each cell may hold of that law, whose peaks may lie between the centres.
    pub fn room(&self, masses: &[f64]) -> Result<Vec<f64>> {
        if self.diffusion == 0.0 {
            return Ok(masses.into());
        }
        let potential = self.potential(masses)?;
        let mut room = gibbs(&potential);
        let top = crate::stats::extent(potential.iter().copied()).1;
        for (k, three) in
            potential.windows(3).enumerate().filter(|(_, three)| three[1] >= three[0].max(three[2]))
        {
            // A parabola through three levels peaks at most this far above the middle one.
            let hidden = (2.0 * three[1] - three[0] - three[2]) / 8.0;
            room[k + 1] = room[k + 1].max((three[1] + hidden - top).min(0.0).exp());
        }
        Ok(room)
    }
}

/// The masses in proportion to exp(`potential`).
fn gibbs(potential: &[f64]) -> Vec<f64> {
    let top = crate::stats::extent(potential.iter().copied()).1;
    let total: f64 = potential.iter().map(|level| (level - top).exp()).sum();
    potential.iter().map(|level| (level - top).exp() / total).collect()
}

fn integrals(field: &Field, name: &str, grid: Cells) -> Result<Integrals> {
    integrate(field, grid).map_err(|point| {
        Error::run(format!(
            "the mean-field equation needs the {name} at {}, where it is not finite; use a formula defined on the whole line",
            significant(point, 4)
        ))
    })
}

/// What a unit mass in a cell adds to K∗ρ at a face, by their distance in the order of a circular convolution.
///
/// ρ is taken to be linear between centres, which keeps the integral and the first moment of any narrow feature of K.
/// Taking off a twelfth of the second difference then undoes the smoothing of a broad one.
fn convolution_weights(kernel: &[Moments], cells: usize) -> Vec<f64> {
    let hats: Vec<f64> = kernel.windows(2).map(|pair| pair[0].first + pair[1].mean - pair[1].first).collect();
    let mut weights: Vec<f64> = hats.windows(3).map(|w| w[1] - (w[0] - 2.0 * w[1] + w[2]) / 12.0).collect();
    // They run from the distance ½ − cells up to cells − ½, and the convolution starts at −½.
    weights.rotate_left(cells - 1);
    weights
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
