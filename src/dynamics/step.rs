//! The interface between a scheme and the coupled tracks that it steps.

use super::{
    displacement::{Factor, Weights, displace},
    state::State,
    terms::Terms,
    written::Workspace,
};
use crate::{
    forces::Undefined,
    model::{MatrixTerm, Model, Scale, Sigma},
    noise::BrownianIncrement,
    space::Particles,
};

/// A scheme that is written in Rust.
pub struct CodedScheme {
    /// Its name in files.
    pub name: &'static str,
    /// Its name in a report.
    pub title: &'static str,
    /// A line for the schema.
    pub about: &'static str,
    /// About how often a step evaluates the forces.
    pub evaluations: u32,
    /// What it needs of the Brownian path.
    pub noise: Noise,
    /// Why it cannot step a model, and the remedy.
    pub refuses: fn(&Model) -> Option<&'static str>,
    /// Does what comes before the noise, and leaves F and σ in the step. Reflection coupling aims at X + h F.
    pub begin: fn(&mut Step) -> Result<(), Failure>,
    /// Does the rest.
    pub finish: fn(&mut Step) -> Result<(), Failure>,
    /// The same step as a line, for the models on which it is quicker when compiled whole.
    pub line: fn(&Model) -> Option<&'static str>,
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

/// Why a step could not be taken.
#[derive(Clone, Debug)]
pub enum Failure {
    /// A particle left the range of sensible numbers.
    BlowUp,
    /// A term had no value.
    Undefined(Box<Undefined>),
    /// The pair forces of a batch could not be integrated.
    Stalled,
    /// A line of the scheme had no value or no solution. This has the line, the state and the remedy.
    OfLine(String),
}

/// States for a scheme to work in, which all tracks share.
#[derive(Default)]
pub struct Spare(Vec<State>);

impl Spare {
    /// So many with room for all of `like`, and anything in them.
    pub fn take<const COUNT: usize>(&mut self, like: &State) -> &mut [State; COUNT] {
        if self.0.len() < COUNT {
            self.0.resize(COUNT, like.clone());
        }
        self.0.iter_mut().for_each(|state| state.fit(like));
        self.0.first_chunk_mut().expect("there are enough")
    }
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
    /// σ at the start, if it varies. Of a matrix it is the noise term σ ΔW.
    pub sigma: Option<&'a mut State>,
    /// The increments of W, for the particles and for the cloud.
    pub noises: [&'a BrownianIncrement; 2],
    /// The particles' increment over the next step, if the scheme needs it.
    pub next_noise: Option<&'a BrownianIncrement>,
    /// The terms of the equation.
    pub terms: Terms<'a, 'b>,
    /// Room for more states.
    pub spare: &'a mut Spare,
    pub(super) scale: &'a Scale,
    /// That of the track, if its scheme is written as lines.
    pub(super) workspace: &'a mut Workspace,
    /// The consecutive particles that may feel each other.
    pub(super) together: usize,
}

impl Step<'_, '_> {
    /// Evaluates F and σ at the start.
    pub fn evaluate(&mut self) -> Result<(), Failure> {
        self.terms.force(self.state, self.time, self.force);
        self.evaluate_sigma();
        Ok(())
    }

    /// Evaluates σ at the start, with the means of the last force.
    pub fn evaluate_sigma(&mut self) {
        let Some(out) = &mut self.sigma else { return };
        if self.terms.model.sigma.matrix().is_some() {
            let jumps = self.noises.map(|noise| &noise.jump);
            self.terms.matrix_term(MatrixTerm::Product, self.state, self.time, jumps, out);
        } else {
            self.terms.sigma(self.state, self.time, out);
        }
    }

    /// Ends the step with X ← X + h F + σ ΔW, for the force and the noises as they now are.
    pub fn finish(&mut self) -> Result<(), Failure> {
        let jumps = self.noises.map(|noise| &noise.jump);
        self.finish_with(jumps)
    }

    /// The same with `jumps` in the place of ΔW. A matrix has met its increment already.
    pub fn finish_with(&mut self, jumps: [&Particles; 2]) -> Result<(), Failure> {
        let mut varying = self.sigma.iter().flat_map(|sigma| sigma.parts());
        for ((x, force), jump) in self.state.parts_mut().zip(self.force.parts()).zip(jumps) {
            let mut evaluated = || varying.next().expect("a σ that varies has been evaluated");
            let (sigma, jump) = match &self.terms.model.sigma {
                Sigma::Constant(each) => (Factor::ByCoordinate(each), jump),
                Sigma::Varying(_) => (Factor::ByParticle(evaluated()), jump),
                Sigma::Matrix(_) => (Factor::One, evaluated()),
            };
            let weights = Weights { length: self.length, sigma };
            if !displace(x, weights, force, jump, self.scale) {
                return Err(Failure::BlowUp);
            }
            x.wrap(&self.scale.periods);
        }
        Ok(())
    }
}
