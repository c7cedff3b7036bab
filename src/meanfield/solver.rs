//! Finite volumes with Scharfetter–Gummel fluxes, between closed ends or around a circle. They are of second order in place and time.
//!
//! A time step is implicit Euler with the coefficients frozen, extrapolated from one whole step and two halves. It damps
//! the stiff modes, so a point mass is a valid start.

use fearless_simd::{f64x8, prelude::*};

use super::{
    Density, Mesh,
    implicit::implicit_euler,
    terms::{Coefficients, MeanField, MeshTerms},
};
use crate::{
    error::Result,
    model::{Model, StageTimes},
    simd::{LANES, math::exp_m1, sum_of, vectorised},
};

/// The rise of the log of a density across a face without noise, which leaves nothing on the other side.
const WALL: f64 = 1e3;

/// When a step reads t. The extrapolation cancels what is read at its start.
pub const STAGES: StageTimes = StageTimes { forces: &[(0.5, 1.0)], noise: &[(0.5, 1.0)] };

pub struct Solver<'a> {
    grid: Mesh,
    pub terms: MeshTerms<'a>,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model, grid: Mesh) -> Result<Self> {
        Ok(Self { grid, terms: MeshTerms::new(model, grid)? })
    }

    /// The rates at which mass crosses each face, to the left and to the right.
    fn rates(&self, Coefficients { speed, diffusion, .. }: &Coefficients) -> Vec<(f64, f64)> {
        let Mesh { spacing, cells, is_circle, .. } = self.grid;
        let mut rates = vec![(0.0, 0.0); (cells + 1).next_multiple_of(LANES)];
        vectorised!(simd => write_rates(simd, &speed[..cells], diffusion, spacing, &mut rates));
        rates.truncate(cells + 1);
        let at_ends = if is_circle { rates[0] } else { (0.0, 0.0) };
        (rates[0], rates[cells]) = (at_ends, at_ends);
        rates
    }

    /// Calls `visit` with the density and its mean field at the start and after each step.
    pub fn evolve(
        &self,
        mut density: Density,
        span: f64,
        steps: usize,
        mut visit: impl FnMut(&Density, MeanField),
    ) -> Result<()> {
        let step = span / steps as f64;
        for time in (0..steps).map(|k| k as f64 * step) {
            let coefficients = self.terms.at(&density.masses, time)?;
            let rates = self.rates(&coefficients);
            visit(&density, coefficients.field);
            let [whole, half] = implicit_euler(&density.masses, &rates, [step, step / 2.0]);
            let [halves] =
                implicit_euler(&half, &self.rates(&self.terms.at(&half, time + step / 2.0)?), [step / 2.0]);
            density.masses = halves.iter().zip(whole).map(|(halves, whole)| 2.0 * halves - whole).collect();
            density.flaw = density.flaw.or(self.terms.flaw(&density.masses));
        }
        visit(&density, self.terms.at(&density.masses, span)?.field);
        Ok(())
    }

    /// The masses after one implicit step, as long as is safe on the way to an invariant law.
    pub fn long_step(&self, masses: &[f64]) -> Result<Vec<f64>> {
        let (coefficients, spacing) = (self.terms.at(masses, 0.0)?, self.grid.spacing);
        let Coefficients { field, speed, diffusion } = &coefficients;
        // The frozen mean field is the only explicit part, so its slope limits the step. What acts through the means is
        // taken to be as steep as the whole force where the mass is.
        let steepest =
            |force: &[f64]| force.windows(2).fold(0f64, |most, pair| most.max((pair[1] - pair[0]).abs()));
        let typical =
            || speed.windows(2).zip(masses).map(|(pair, mass)| mass * (pair[1] - pair[0]).abs()).sum::<f64>();
        let slope = (steepest(&field.force) + if field.means.is_empty() { 0.0 } else { typical() }) / spacing;
        // Otherwise it is about the time to cross the grid.
        let width = self.grid.width();
        let mean_size = |values: &[f64]| sum_of(values, values, |value, _| value.abs()) / values.len() as f64;
        let crossing = mean_size(speed) / width + mean_size(diffusion) / (width * width);
        let rate = (2.0 * slope).max(crossing);
        let [later] = if rate > 0.0 {
            implicit_euler(masses, &self.rates(&coefficients), [rate.recip()])
        } else {
            [masses.into()]
        };
        Ok(later)
    }

    /// The log of the equilibrium of the mean field of `masses`, up to a constant. Without any noise there is none.
    fn potential(&self, masses: &[f64]) -> Result<Option<Vec<f64>>> {
        let (Coefficients { speed, diffusion, .. }, mut level) = (self.terms.at(masses, 0.0)?, 0.0);
        let rise = |k: usize| {
            level += match (k, diffusion[k]) {
                (0, _) => 0.0,
                (_, 0.0) => WALL * speed[k].signum(),
                _ => speed[k] * self.grid.spacing / diffusion[k],
            };
            level
        };
        Ok(diffusion
            .iter()
            .any(|&diffusion| diffusion > 0.0)
            .then(|| (0..self.grid.cells).map(rise).collect()))
    }

    /// The one law that is invariant under the mean field of `masses`. Without noise there may be many, and it is `masses`.
    pub fn equilibrium(&self, masses: &[f64]) -> Result<Vec<f64>> {
        Ok(self.potential(masses)?.map_or_else(|| masses.into(), |potential| gibbs(&potential)))
    }

    /// The most that each cell may hold of that law, whose peaks may lie between the centres.
    pub fn room(&self, masses: &[f64]) -> Result<Vec<f64>> {
        let Some(potential) = self.potential(masses)? else { return Ok(masses.into()) };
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

/// Writes the rates of Scharfetter and Gummel for each face. `rates` has room for whole vectors.
#[inline(always)]
fn write_rates<S: Simd>(simd: S, speed: &[f64], diffusion: &[f64], spacing: f64, rates: &mut [(f64, f64)]) {
    let vector = |values: &[f64]| {
        values
            .first_chunk()
            .copied()
            .unwrap_or_else(|| std::array::from_fn(|lane| values[lane % values.len()]))
    };
    for ((speed, diffusion), rates) in
        speed.chunks(LANES).zip(diffusion.chunks(LANES)).zip(rates.as_chunks_mut::<LANES>().0)
    {
        let speed = f64x8::load_array_ref(simd, &vector(speed)) * spacing.recip();
        let diffusion = f64x8::load_array_ref(simd, &vector(diffusion)) * spacing.powi(-2);
        let peclet = speed / diffusion;
        let left = peclet.abs().simd_gt(1e-12).select(speed / exp_m1(simd, peclet), diffusion);
        let right = left + speed;
        *rates = std::array::from_fn(|lane| (left[lane], right[lane]));
    }
}
