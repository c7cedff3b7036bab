//! The interface between a scheme and the coupled tracks that it steps.

use super::{
    displacement::{Weights, displace},
    track::{State, Terms},
};
use crate::{model::Scale, noise::Increment, particles::Particles};

/// An entry of the list of schemes.
pub struct Scheme {
    /// Its name in files.
    pub name: &'static str,
    /// Its name in a report.
    pub title: &'static str,
    /// A line for the schema.
    pub about: &'static str,
    /// How often a step evaluates the forces.
    pub evaluations: u32,
    /// What it needs of the Brownian path.
    pub noise: Noise,
    /// Changes the force at the start of a step of the given length. Reflection coupling aims by the result.
    pub prepare_force: fn(&mut Particles, f64),
    /// Takes the step. False on a blow-up.
    pub step: fn(Step) -> bool,
}

impl PartialEq for Scheme {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for Scheme {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// What a scheme needs of the Brownian path.
#[derive(Clone, Copy, PartialEq)]
pub enum Noise {
    /// The jump over the step.
    Jump,
    /// That and the bridge.
    WithBridge,
    /// That and the jump over the next step. A step is then not independent of the one before.
    WithNext,
}

/// One step of one track, for its particles and any cloud.
pub struct Step<'a, 'b> {
    /// Its start.
    pub time: f64,
    /// h.
    pub length: f64,
    /// X, which the step moves.
    pub state: &'a mut State,
    /// F at the start.
    pub force: &'a mut State,
    /// The increments of W, for the particles and for the cloud.
    pub noises: [&'a Increment; 2],
    /// The particles' increment over the next step, if the scheme needs it.
    pub next_noise: Option<&'a Increment>,
    /// The terms of the equation.
    pub terms: Terms<'a, 'b>,
    /// Room for two more states, which all tracks share. It is empty until first used.
    pub spare: &'a mut Option<[State; 2]>,
    pub(super) scale: &'a Scale,
}

impl Step<'_, '_> {
    /// Ends the step with X ← X + h F + σ ΔW, for the force and the noises as they now are.
    pub fn finish(self) -> bool {
        let weights = Weights { length: self.length, sigma: self.terms.sigma };
        let mut parts = self.state.parts_mut().zip(self.force.parts()).zip(self.noises);
        parts.all(|((x, force), noise)| displace(x, weights, force, &noise.jump, self.scale))
    }
}
