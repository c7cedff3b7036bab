//! The way from a plan to its results, or to one share of its work.

use super::{
    Progress, Share, assemble,
    execution::{Execution, Halt},
};
use crate::{
    error::Result,
    experiment::Plan,
    simulation::Shared,
    storage::{Store, Stored},
};

/// Runs plans.
pub struct Runner<'a> {
    /// Where finished units are kept.
    pub store: &'a Store,
    /// Who is told how it goes.
    pub progress: &'a dyn Progress,
    /// What ensembles of one plan share.
    pub shared: Shared,
    /// The modelled seconds that one pass may simulate. A merge leaves more to the shares.
    pub budget: f64,
}

impl Runner<'_> {
    /// Simulates and saves one share of the units of `plan`. Where a merge has found that more is needed, such as a finer
    /// reference or a probe, that is the work.
    pub fn run_share(&self, plan: &Plan, share: Share) -> Result<()> {
        match Execution::new(self, plan, Some(share)).studies() {
            Ok(_) | Err(Halt::OtherShares) => self.store.sync(),
            Err(Halt::Simulation(error) | Halt::Host(error)) => Err(error),
        }
    }

    /// Simulates whatever of `plan` is not saved, and evaluates its checks.
    pub fn run(&self, plan: &Plan) -> Result<Stored> {
        let mut execution = Execution::new(self, plan, None);
        let studies = execution.studies().map_err(|halt| match halt {
            Halt::Simulation(error) | Halt::Host(error) => error,
            Halt::OtherShares => unreachable!("a whole run has no other shares"),
        })?;
        let record = assemble::record(plan, &studies, &self.shared);
        Ok(Stored { name: plan.source.name.clone(), record, provenance: execution.watch.provenance(plan) })
    }
}
