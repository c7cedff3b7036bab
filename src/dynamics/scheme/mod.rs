//! The schemes: those in Rust, one to a file, and those that are written as lines.

mod euler;
mod leimkuhler_matthews;
mod of_matrix;
mod split;
mod sra;
mod sri;
mod tableaux;

use std::{fmt, sync::Arc};

use super::{
    reflection,
    step::{CodedScheme, Failure, Noise, Step},
    written::Routine,
};
use crate::{
    model::{Model, StageTimes},
    space::Particles,
};

/// Every scheme in Rust that a file can name.
pub const ALL: &[&CodedScheme] = &[&euler::SCHEME, &leimkuhler_matthews::SCHEME, &split::SCHEME];

/// The paper's.
pub const DEFAULT: Scheme = Scheme::Coded(&euler::SCHEME);
/// The one that no pole of K can throw.
pub const SPLIT: Scheme = Scheme::Coded(&split::SCHEME);
/// The one that stands in for continuous time.
pub const FOR_CONTINUOUS_TIME: Scheme = Scheme::Coded(&sra::SCHEME);
/// When a step of that reads t.
pub const STAGES_OF_REFERENCE: StageTimes = sra::STAGES;

/// What takes the steps of a track.
#[derive(Clone)]
pub enum Scheme {
    /// One in Rust, which serves any model.
    Coded(&'static CodedScheme),
    /// Lines from a file or from the library, compiled for one model.
    Written(Arc<Routine>),
}

impl Scheme {
    /// Its name in files.
    pub fn name(&self) -> &str {
        match self {
            Self::Coded(scheme) => scheme.name,
            Self::Written(routine) => &routine.name,
        }
    }

    /// Its name in a report.
    pub fn title(&self) -> &str {
        match self {
            Self::Coded(scheme) => scheme.title,
            Self::Written(routine) => &routine.title,
        }
    }

    /// Its lines, if it has any.
    pub fn routine(&self) -> Option<&Routine> {
        match self {
            Self::Coded(_) => None,
            Self::Written(routine) => Some(routine),
        }
    }

    /// About how often a step evaluates the forces.
    pub fn evaluations(&self) -> f64 {
        match self {
            Self::Coded(scheme) => scheme.evaluations.into(),
            Self::Written(routine) => routine.evaluations(),
        }
    }

    /// What it needs of the Brownian path.
    pub fn noise(&self) -> Noise {
        match self {
            Self::Coded(scheme) => scheme.noise,
            Self::Written(routine) if routine.reads_bridge() => Noise::WithBridge,
            Self::Written(_) => Noise::Jump,
        }
    }

    /// Whether a step solves an equation.
    pub fn is_implicit(&self) -> bool {
        self.routine().is_some_and(Routine::solves)
    }

    /// Whether the evaluations in a step depend on where the particles are.
    pub fn adapts(&self) -> bool {
        self.is_implicit() || *self == SPLIT
    }

    /// Why it cannot step `model`, and the remedy. Lines were compiled for a model that they can step.
    pub fn refuses(&self, model: &Model) -> Option<&'static str> {
        match self {
            Self::Coded(scheme) => (scheme.refuses)(model),
            Self::Written(_) => None,
        }
    }

    /// Does what comes before the noise. `aim` gets the centre of the next position, for reflection coupling.
    pub(super) fn begin(&self, step: &mut Step, aim: Option<&mut Particles>) -> Result<(), Failure> {
        match self {
            Self::Coded(scheme) => (scheme.begin)(step)?,
            Self::Written(routine) => return routine.begin(step, aim),
        }
        aim.into_iter().for_each(|aim| reflection::aim(&step.state.x, step.length, &step.force.x, aim));
        Ok(())
    }

    /// Does the rest.
    pub(super) fn finish(&self, step: &mut Step) -> Result<(), Failure> {
        match self {
            Self::Coded(scheme) => (scheme.finish)(step),
            Self::Written(routine) => routine.finish(step),
        }
    }
}

/// The same lines are one scheme, for whichever model they were compiled.
impl PartialEq for Scheme {
    fn eq(&self, other: &Self) -> bool {
        (self.name(), self.routine().is_some()) == (other.name(), other.routine().is_some())
    }
}

/// Text that differs whenever its steps do.
impl fmt::Debug for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.routine().map_or(self.name(), |routine| &routine.identity))
    }
}
