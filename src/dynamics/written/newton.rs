//! Newton's method for u = G(u), on many systems at once. A step is halved until it lowers the residual u − G(u), keeps the terms
//! defined, and crosses none of their poles.

use super::{
    groups::{Groups, copy, each},
    krylov::{Krylov, Linearised},
};
use crate::{simd::update, space::Particles};

/// A system is solved after a step of this share of its size. What that step leaves is smaller by four digits or more.
pub const TOLERANCE: f64 = 1e-8;
/// Beside a pole a step is short although the root is far, so the residual must be under this share too.
pub const MOST_RESIDUAL: f64 = 1e-3;
const MOST_STEPS: usize = 200;
const MOST_HALVINGS: usize = 40;
/// A step must gain this share of what its linear model promises.
const LEAST_GAIN: f64 = 1e-4;

/// A trial of the unknowns.
#[derive(Default)]
pub struct Iterate {
    pub u: Particles,
    /// u − G(u).
    pub residual: Particles,
    /// For each particle, a number that changes across a pole.
    sides: Vec<f64>,
}

impl Iterate {
    /// Takes G(u), and all that tells the sides of the poles.
    pub fn set_image<'a>(&mut self, image: &Particles, sides: impl Iterator<Item = &'a Particles>) {
        copy(&mut self.residual, &self.u);
        for c in 0..image.dimension() {
            update(self.residual.column_mut(c), image.column(c), |u, image| u - image);
        }
        self.sides.clear();
        let columns = sides.flat_map(|sides| (0..sides.dimension()).map(|c| sides.column(c)));
        for (k, column) in columns.enumerate() {
            // With such weights no two changes cancel.
            let weight = (2.0 + k as f64).sqrt();
            self.sides.resize(column.len(), 0.0);
            update(&mut self.sides, column, |sum, side| sum + weight * side);
        }
    }
}

pub enum Unsolved {
    /// G has no value at the first guess.
    NoValue,
    /// No step lowers the residual of this particle's system any further.
    NoRoot { particle: usize, residual: f64 },
}

#[derive(Default)]
pub struct Newton {
    best: Iterate,
    trial: Iterate,
    krylov: Krylov,
    /// |u| + |u − G(u)| at the first guess.
    first: Particles,
    /// For each system: the norm of its best residual, the size of its unknowns, and as 1 or 0 whether it is still unsolved and
    /// whether it still keeps to its side of the poles.
    norms: Vec<f64>,
    sizes: Vec<f64>,
    open: Vec<f64>,
    guarded: Vec<f64>,
}

impl Newton {
    /// Replaces the guess `u` by the solution, or by the best point found. `length` is that of the model.
    pub fn solve(
        &mut self,
        u: &mut Particles,
        groups: Groups,
        length: f64,
        has_poles: bool,
        evaluate: &mut dyn FnMut(&mut Iterate),
    ) -> Result<(), Unsolved> {
        copy(&mut self.best.u, u);
        evaluate(&mut self.best);
        groups.norm(&self.best.residual, &mut self.norms);
        if !self.norms.iter().all(|norm| norm.is_finite()) {
            return Err(Unsolved::NoValue);
        }
        copy(&mut self.first, u);
        each(&mut self.first, &self.best.residual, &self.norms, |u, residual, _| u.abs() + residual.abs());
        (self.open, self.guarded) = (vec![1.0; u.count()], vec![f64::from(has_poles); u.count()]);
        let stuck = self.iterate(groups, length, evaluate);
        u.copy_from(&self.best.u);
        stuck.map_or(Ok(()), |first| {
            let residual = &self.best.residual;
            let size = |i: usize| (0..u.dimension()).map(|c| residual.column(c)[i]).fold(0.0, f64::hypot);
            let worst =
                (first..first + groups.size).max_by(|&i, &j| size(i).total_cmp(&size(j))).unwrap_or(first);
            Err(Unsolved::NoRoot { particle: worst, residual: size(worst) })
        })
    }

    /// Returns the first particle of a system that could not be solved.
    fn iterate(
        &mut self,
        groups: Groups,
        length: f64,
        evaluate: &mut dyn FnMut(&mut Iterate),
    ) -> Option<usize> {
        for _ in 0..MOST_STEPS {
            self.measure_sizes(groups, length);
            let system = Linearised { at: &self.best, groups, sizes: &self.sizes, open: &self.open };
            self.krylov.solve(&system, evaluate);
            self.take_last_steps();
            if !self.open.contains(&1.0) {
                return None;
            }
            let blocked = self.descend(groups, evaluate);
            for i in (0..blocked.len()).filter(|&i| blocked[i] > 0.0) {
                // A repulsive pole has a root on this side. So this one is a mere jump, or has a limit.
                if std::mem::take(&mut self.guarded[i]) == 0.0 {
                    return Some(i);
                }
            }
        }
        self.open.iter().position(|&open| open == 1.0)
    }

    /// An unknown counts with its own size, but with no more than the model's length unless rounding asks for it.
    fn measure_sizes(&mut self, groups: Groups, length: f64) {
        copy(&mut self.trial.u, &self.best.u);
        each(&mut self.trial.u, &self.first, &self.open, |u, first, _| {
            (u.abs() + first).min(length + 1e-4 * u.abs()) + 1e-6 * length.min(1e6 * first + 1e-100)
        });
        groups.norm(&self.trial.u, &mut self.sizes);
    }

    /// Closes the systems whose step is short enough to be the last.
    fn take_last_steps(&mut self) {
        let Krylov { step, length, left, .. } = &self.krylov;
        let is_last = |i: usize| {
            (length[i] + left[i] <= TOLERANCE * self.sizes[i])
                & (self.norms[i] <= MOST_RESIDUAL * self.sizes[i])
        };
        let closing: Vec<f64> = (0..self.open.len()).map(|i| self.open[i] * f64::from(is_last(i))).collect();
        each(&mut self.best.u, step, &closing, |u, step, closing| u + closing * step);
        update(&mut self.open, &closing, |open, closing| open - closing);
    }

    /// Moves each open system along its step, as far as is safe. Returns a positive number for those that could not move.
    fn descend(&mut self, groups: Groups, evaluate: &mut dyn FnMut(&mut Iterate)) -> Vec<f64> {
        let Self { best, trial, norms, guarded, .. } = self;
        let (mut shares, mut taken, mut new_norms) = (self.open.clone(), self.open.clone(), Vec::new());
        for _ in 0..MOST_HALVINGS {
            copy(&mut trial.u, &best.u);
            each(&mut trial.u, &self.krylov.step, &shares, |u, step, share| u + share * step);
            evaluate(trial);
            groups.norm(&trial.residual, &mut new_norms);
            if !best.sides.is_empty() {
                let crossing = |i: usize| guarded[i] * f64::from(trial.sides[i] != best.sides[i]);
                let mut crossings: Vec<f64> = (0..shares.len()).map(crossing).collect();
                groups.add_up(&mut crossings);
                update(
                    &mut new_norms,
                    &crossings,
                    |norm, crossings| if crossings > 0.0 { f64::NAN } else { norm },
                );
            }
            for (((taken, share), norm), &new) in
                taken.iter_mut().zip(&mut shares).zip(&mut *norms).zip(&new_norms)
            {
                let is_better = (*share > 0.0) & (new < (1.0 - LEAST_GAIN * *share) * *norm);
                *taken = f64::from(is_better);
                (*share, *norm) = if is_better { (0.0, new) } else { (*share / 2.0, *norm) };
            }
            let choose = |old: f64, new: f64, taken: f64| if taken > 0.0 { new } else { old };
            each(&mut best.u, &trial.u, &taken, choose);
            each(&mut best.residual, &trial.residual, &taken, choose);
            if shares.iter().all(|&share| share == 0.0) {
                break;
            }
        }
        shares
    }
}
