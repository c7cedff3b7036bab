//! The direction of a Newton step, from differences of the residual alone.
//!
//! An equation in one number takes one difference. A larger system takes the combination of a few directions that leaves the
//! least residual, as GMRES does, so no matrix is formed and a trial costs one sum of the forces.

use super::{
    groups::{Groups, copy, each},
    newton::{Iterate, TOLERANCE},
};
use crate::{simd::update, space::Particles};

/// The step of a difference, as a share of the size of the unknowns.
const DIFFERENCE: f64 = 1e-7;
/// What the linear equation may leave, as a share of its solution.
const LEFT: f64 = 1e-4;
const MOST_DIRECTIONS: usize = 40;
/// A direction of which no more than this share is new is rounding.
const LEAST_NEW: f64 = 1e-7;

#[derive(Default)]
pub struct Krylov {
    /// The solution δ of J δ = −r.
    pub step: Particles,
    /// The norm of δ, and that of what the linear equation leaves.
    pub length: Vec<f64>,
    pub left: Vec<f64>,
    /// The sums of the rows of J, by which each direction is divided.
    diagonal: Particles,
    /// −r − J δ.
    rest: Particles,
    /// Each direction p with J p. The latter are orthonormal.
    directions: Vec<(Particles, Particles)>,
    trial: Iterate,
}

/// The system at hand.
pub struct Linearised<'a> {
    pub at: &'a Iterate,
    pub groups: Groups,
    /// The size of the unknowns of each system.
    pub sizes: &'a [f64],
    /// Whether each is still unsolved: 1 or 0.
    pub open: &'a [f64],
}

fn finite_or(value: f64, otherwise: f64) -> f64 {
    if value.is_finite() { value } else { otherwise }
}

impl Iterate {
    /// Moves to `from` plus `scales` times `direction`, and replaces the residual by its difference quotient.
    fn differentiate(
        &mut self,
        from: &Self,
        direction: &Particles,
        scales: &[f64],
        evaluate: &mut dyn FnMut(&mut Self),
    ) {
        copy(&mut self.u, &from.u);
        each(&mut self.u, direction, scales, |u, direction, scale| u + scale * direction);
        evaluate(self);
        each(&mut self.residual, &from.residual, scales, |there, here, scale| {
            finite_or((there - here) / scale, 0.0)
        });
    }
}

impl Krylov {
    pub fn solve(&mut self, system: &Linearised, evaluate: &mut dyn FnMut(&mut Iterate)) {
        let Linearised { at, groups, sizes, open } = *system;
        let unknowns = groups.size * at.u.dimension();
        let per_unknown = DIFFERENCE / (unknowns as f64).sqrt();
        let mut scales: Vec<f64> = sizes.iter().map(|size| per_unknown * size).collect();
        if unknowns == 1 {
            // Towards the root, which is away from a pole or the edge of a domain.
            update(&mut scales, at.residual.column(0), |scale, residual| -scale.copysign(residual));
        }
        copy(&mut self.diagonal, &at.u);
        self.diagonal.fill(1.0);
        self.trial.differentiate(at, &self.diagonal, &scales, evaluate);
        copy(&mut self.step, &at.residual);
        if unknowns == 1 {
            each(&mut self.step, &self.trial.residual, open, |r, slope, open| {
                -open * finite_or(r / slope, r)
            });
            groups.norm(&self.step, &mut self.length);
            self.left.clear();
            return self.left.resize(open.len(), 0.0);
        }
        each(&mut self.diagonal, &self.trial.residual, open, |_, slope, _| slope.abs().max(1.0));
        copy(&mut self.rest, &at.residual);
        each(&mut self.rest, &at.residual, open, |_, residual, open| -open * residual);
        self.step.fill(0.0);
        self.combine_directions(system, unknowns.min(MOST_DIRECTIONS), evaluate);
    }

    fn combine_directions(
        &mut self,
        system: &Linearised,
        most: usize,
        evaluate: &mut dyn FnMut(&mut Iterate),
    ) {
        let Linearised { groups, sizes, open, .. } = *system;
        let (mut wanting, mut shares) = (open.to_vec(), Vec::new());
        for k in 0..most {
            self.add_direction(k, system, evaluate);
            let (direction, image) = &self.directions[k];
            groups.dot(&self.rest, image, &mut shares);
            // A system that has enough takes no more, so that it does not depend on those beside it.
            update(&mut shares, &wanting, |share, wanting| share * wanting);
            each(&mut self.step, direction, &shares, |step, direction, share| step + share * direction);
            each(&mut self.rest, image, &shares, |rest, image, share| rest - share * image);
            groups.norm(&self.step, &mut self.length);
            groups.norm(&self.rest, &mut self.left);
            for (i, wanting) in wanting.iter_mut().enumerate() {
                *wanting *= f64::from(self.left[i] > LEFT * self.length[i].max(TOLERANCE * sizes[i]));
            }
            if !wanting.contains(&1.0) {
                return;
            }
        }
    }

    /// Finds the `k`-th direction from the image of the one before.
    fn add_direction(&mut self, k: usize, system: &Linearised, evaluate: &mut dyn FnMut(&mut Iterate)) {
        let Linearised { at, groups, sizes, .. } = *system;
        if self.directions.len() == k {
            self.directions.push(Default::default());
        }
        let (earlier, later) = self.directions.split_at_mut(k);
        let (direction, image) = &mut later[0];
        copy(direction, earlier.last().map_or(&self.rest, |(_, image)| image));
        each(direction, &self.diagonal, sizes, |direction, diagonal, _| direction / diagonal);
        let (mut numbers, mut whole) = (Vec::new(), Vec::new());
        groups.norm(direction, &mut numbers);
        update(&mut numbers, sizes, |norm, size| finite_or(DIFFERENCE * size / norm, 0.0));
        self.trial.differentiate(at, direction, &numbers, evaluate);
        copy(image, &self.trial.residual);
        groups.norm(image, &mut whole);
        for (known, known_image) in &*earlier {
            groups.dot(image, known_image, &mut numbers);
            each(image, known_image, &numbers, |own, known, share| own - share * known);
            each(direction, known, &numbers, |own, known, share| own - share * known);
        }
        groups.norm(image, &mut numbers);
        update(&mut numbers, &whole, |new, whole| if new > LEAST_NEW * whole { new.recip() } else { 0.0 });
        for points in [direction, image] {
            each(points, &at.u, &numbers, |own, _, factor| own * factor);
        }
    }
}
