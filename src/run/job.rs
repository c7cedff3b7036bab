//! One ensemble at one resolution, and the refinement of its references.

use std::{ops::Range, sync::OnceLock};

use crate::{
    diagnostics::{Reviewed, review_ensemble},
    error::{Error, Result},
    experiment::Case,
    measure::Ensemble,
    quantity::{Measured, Reading},
    simulation::{Shared, Simulation},
    stats::units,
    storage::{digest, platform},
};

/// How often the step of the references of an ensemble has been halved.
#[derive(Clone, Copy, Default)]
pub struct Fineness {
    pub refinements: u32,
    /// Those of the refinements that followed a blow-up of a reference.
    retreats: u32,
}

impl Fineness {
    fn substeps(self, ensemble: &Ensemble) -> u64 {
        ensemble.substeps_after(self.refinements)
    }

    pub fn seconds_per_replica(self, ensemble: &Ensemble) -> f64 {
        ensemble.seconds_per_replica(self.substeps(ensemble))
    }

    /// The nominal seconds of `ensemble` at this level, with those that do not grow with its replicas.
    pub fn seconds(self, ensemble: &Ensemble) -> f64 {
        let (substeps, replicas) = (self.substeps(ensemble), ensemble.replicas as f64);
        let overhead = ensemble.overhead(substeps);
        replicas * ensemble.seconds_per_replica(substeps) + overhead.own + overhead.shared
    }

    /// The memory that one thread needs for it.
    pub fn bytes(self, ensemble: &Ensemble) -> f64 {
        let memory = ensemble.memory(self.substeps(ensemble));
        memory.own + memory.shared
    }
}

/// What came of an ensemble, at the last level that it ran at.
#[derive(Default)]
pub struct Settled {
    /// For each member. A reference that blew up leaves none.
    pub reviewed: Vec<Reviewed>,
    pub level: Fineness,
    /// The nominal seconds of that level.
    pub seconds: f64,
    /// Whether its references needed a finer level, which the budget did not allow.
    pub is_left_coarse: bool,
}

/// One ensemble at one resolution.
pub struct Job<'a> {
    pub case: &'a Case,
    /// Its index among the ensembles of the case.
    index: usize,
    pub ensemble: &'a Ensemble,
    pub level: Fineness,
    pub key: String,
    pub seconds_per_replica: f64,
    simulation: OnceLock<Result<Simulation<'a>>>,
}

impl<'a> Job<'a> {
    pub fn new(case: &'a Case, index: usize, level: Fineness) -> Self {
        let ensemble = &case.ensembles[index];
        let substeps = level.substeps(ensemble);
        let key = digest(&format!("{} {} {substeps}", platform(), ensemble.identity()));
        let seconds_per_replica = ensemble.seconds_per_replica(substeps);
        Self { case, index, ensemble, level, key, seconds_per_replica, simulation: OnceLock::new() }
    }

    pub fn substeps(&self) -> u64 {
        self.level.substeps(self.ensemble)
    }

    pub fn seconds(&self) -> f64 {
        self.seconds_per_replica * self.ensemble.replicas as f64
    }

    /// Tells its replicas from those of other ensembles, in any plan.
    pub fn id(&self) -> usize {
        usize::from_str_radix(&self.key[..usize::BITS as usize / 4 - 1], 16).unwrap_or_default()
    }

    pub fn units(&self) -> impl Iterator<Item = Range<u64>> + use<> {
        units(0..self.ensemble.replicas, self.ensemble.pack())
    }

    pub fn simulation(&self, shared: &'a Shared) -> Result<&Simulation<'a>> {
        self.simulation
            .get_or_init(|| Simulation::new(self.ensemble, self.substeps(), shared))
            .as_ref()
            .map_err(Error::clone)
    }

    pub fn name_case(&self, error: Error) -> Error {
        error.within(format_args!("case {}", self.case.name))
    }

    /// What was `measured` of its members, with the diagnostics.
    pub fn settled(&self, measured: Vec<Measured>, shared: &Shared) -> Settled {
        let Self { case, ensemble, level, .. } = *self;
        let reviewed = match measured.is_empty() {
            true => Vec::new(),
            false => review_ensemble(case, ensemble, &shared.theory(&ensemble.model), measured),
        };
        Settled { reviewed, level, seconds: level.seconds(ensemble), is_left_coarse: false }
    }

    /// Whether `error` is a blow-up of a reference that may yet have a shorter step.
    pub fn can_retreat_from(&self, error: &Error) -> bool {
        error.is_unstable_reference() && self.level.retreats < self.ensemble.most_retreats()
    }

    /// The job at twice the resolution, if its references need it and may have it. Nothing is `reviewed` of a job whose
    /// reference blew up.
    pub fn refined(&self, reviewed: &[Reviewed]) -> Option<Self> {
        let is_unstable = reviewed.is_empty();
        let is_coarse =
            reviewed.iter().flat_map(|point| &point.measured.readings).any(Reading::needs_finer_reference);
        let Fineness { refinements, retreats } = self.level;
        let may_refine = refinements - retreats < self.ensemble.most_refinements();
        let finer = Fineness { refinements: refinements + 1, retreats: retreats + u32::from(is_unstable) };
        (is_unstable || is_coarse && may_refine).then(|| Self::new(self.case, self.index, finer))
    }
}
