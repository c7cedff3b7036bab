//! One ensemble at one resolution, and the refinement of its references.

use std::{ops::Range, sync::OnceLock};

use crate::{
    diagnostics::{Reviewed, review_ensemble},
    error::{Error, Result},
    experiment::{Case, Plan},
    measure::Ensemble,
    quantity::{Measured, Reading},
    simulation::{Shared, Simulation},
    stats::units,
    storage::{digest, platform},
};

/// One ensemble at one resolution.
pub struct Job<'a> {
    pub case: &'a Case,
    /// Its index among all ensembles of the plan.
    pub index: usize,
    pub ensemble: &'a Ensemble,
    pub refinements: u32,
    /// Those of the refinements that followed a blow-up of a reference.
    retreats: u32,
    pub key: String,
    pub seconds_per_replica: f64,
    simulation: OnceLock<Result<Simulation<'a>>>,
}

impl<'a> Job<'a> {
    pub fn new(case: &'a Case, index: usize, ensemble: &'a Ensemble, refinements: u32) -> Self {
        let substeps = ensemble.numerics.substeps << refinements;
        let key = digest(&format!("{} {} {substeps}", platform(), ensemble.identity()));
        Self {
            case,
            index,
            ensemble,
            refinements,
            retreats: 0,
            key,
            seconds_per_replica: ensemble.seconds_per_replica(substeps),
            simulation: OnceLock::new(),
        }
    }

    pub fn all(plan: &'a Plan) -> Vec<Self> {
        let ensembles =
            plan.cases.iter().flat_map(|case| case.ensembles.iter().map(move |ensemble| (case, ensemble)));
        ensembles.enumerate().map(|(index, (case, ensemble))| Self::new(case, index, ensemble, 0)).collect()
    }

    pub fn substeps(&self) -> u64 {
        self.ensemble.numerics.substeps << self.refinements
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
    pub fn review(&self, measured: Vec<Measured>, shared: &Shared) -> Vec<Reviewed> {
        if measured.is_empty() {
            return Vec::new();
        }
        review_ensemble(self.case, self.ensemble, &shared.theory(&self.ensemble.model), measured)
    }

    /// Whether `error` is a blow-up of a reference that may yet have a shorter step.
    pub fn can_retreat_from(&self, error: &Error) -> bool {
        error.is_unstable_reference() && self.retreats < self.ensemble.most_retreats()
    }

    /// The job at twice the resolution, if its references need it and may have it. Nothing is `reviewed` of a job whose
    /// reference blew up.
    pub fn refined(&self, reviewed: &[Reviewed]) -> Option<Self> {
        let is_unstable = reviewed.is_empty();
        let is_coarse =
            reviewed.iter().flat_map(|point| &point.measured.readings).any(Reading::needs_finer_reference);
        let may_refine = self.refinements - self.retreats < self.ensemble.most_refinements();
        (is_unstable || is_coarse && may_refine).then(|| Self {
            retreats: self.retreats + u32::from(is_unstable),
            ..Self::new(self.case, self.index, self.ensemble, self.refinements + 1)
        })
    }
}
