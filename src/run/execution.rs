//! One run of a plan: its jobs in passes, with references refined until their effect is small.

use std::{collections::HashMap, sync::atomic::Ordering::Relaxed};

use super::{
    Runner, Share,
    job::{Fineness, Job, Settled},
    ledger::Ledger,
    stopwatch::Stopwatch,
    study::Study,
};
use crate::{
    error::Error,
    experiment::{Budget, Plan},
    quantity::Measured,
    simulation::Shared,
};

/// The room for sums that are concluded, and cheap to make again if more replicas are wanted.
const SPARE_BYTES: u64 = 32 << 20;

/// Why a run stops short of its results.
pub enum Halt {
    /// The equation cannot be simulated as asked.
    Simulation(Error),
    /// The work cannot be done or kept here.
    Host(Error),
    /// This share has done its part of a pass, and what comes next depends on all parts.
    OtherShares,
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        if error.is_of_disk() { Self::Host(error) } else { Self::Simulation(error) }
    }
}

pub struct Execution<'a> {
    runner: &'a Runner<'a>,
    pub plan: &'a Plan,
    /// Its share of the units, if it is not to do them all.
    share: Option<Share>,
    pub watch: Stopwatch,
    pub ledger: Ledger,
}

impl<'a> Execution<'a> {
    pub fn new(runner: &'a Runner<'a>, plan: &'a Plan, share: Option<Share>) -> Self {
        Self { runner, plan, share, watch: Stopwatch::default(), ledger: Ledger::default() }
    }

    pub fn shared(&self) -> &'a Shared {
        &self.runner.shared
    }

    /// All that is to be simulated for each case.
    pub fn studies(&mut self) -> Result<Vec<Study>, Halt> {
        let cases = &self.plan.cases;
        let jobs = cases.iter().flat_map(|case| {
            (0..case.ensembles.len()).map(move |index| Job::new(case, index, Fineness::default()))
        });
        let mut settled = self.settle(jobs.collect(), "saved work is missing")?.into_iter();
        let (mut studies, mut is_waiting) = (Vec::new(), false);
        for case in cases {
            let mut study = Study::new(case.clone(), settled.by_ref().take(case.ensembles.len()).collect());
            let completed = match case.budget {
                Some(budget) => self.decide(&mut study, budget),
                None => self.confirm(&mut study, f64::INFINITY),
            };
            match completed {
                Err(Halt::OtherShares) => is_waiting = true,
                other => other?,
            }
            studies.push(study);
        }
        if is_waiting { Err(Halt::OtherShares) } else { Ok(studies) }
    }

    /// Changes the work that is expected of this share by its part of so many seconds.
    fn expect(&self, seconds: f64) {
        self.runner.progress.extend(seconds * self.share.map_or(1.0, Share::fraction));
    }

    pub fn note(&self, message: &str) {
        self.runner.progress.note(message);
    }

    /// Settles `jobs` that the plan did not foresee. `cause` says why they are needed.
    pub fn settle_more<'b>(&mut self, jobs: Vec<Job<'b>>, cause: &str) -> Result<Vec<Settled>, Halt>
    where
        'a: 'b,
    {
        self.expect(jobs.iter().map(Job::seconds).sum());
        self.settle(jobs, cause)
    }

    /// The same for those of a probe, whose replicas are counted apart.
    pub fn settle_probe<'b>(&mut self, jobs: Vec<Job<'b>>) -> Result<Vec<Settled>, Halt>
    where
        'a: 'b,
    {
        let [simulated, reused] =
            [&self.watch.simulated, &self.watch.reused].map(|count| count.load(Relaxed));
        let settled = self.settle_more(jobs, "a verdict needs a run beyond the sweep");
        self.watch.of_probes += self.watch.simulated.swap(simulated, Relaxed) - simulated;
        self.watch.reused.store(reused, Relaxed);
        settled
    }

    /// Runs `jobs`, and again with finer references until those are fine enough. `cause` says why they are needed.
    fn settle<'b>(&mut self, jobs: Vec<Job<'b>>, mut cause: &str) -> Result<Vec<Settled>, Halt>
    where
        'a: 'b,
    {
        let mut settled: Vec<Settled> = jobs.iter().map(|_| Settled::default()).collect();
        let (mut slots, mut jobs): (Vec<usize>, Vec<Job>) = jobs.into_iter().enumerate().unzip();
        while !jobs.is_empty() {
            let counted: u64 = jobs.iter().map(|job| self.ledger.enter(job)).sum();
            let (concluded, mut finer) = (self.pass(&jobs, cause)?, Vec::new());
            let reused = self.watch.reused.get_mut();
            *reused = reused.saturating_sub(counted);
            // What the refinements so far will take, by case.
            let mut promised = HashMap::new();
            for ((slot, job), measured) in slots.into_iter().zip(&jobs).zip(concluded) {
                settled[slot] = job.settled(measured, self.shared());
                let promised = promised.entry(&job.case.name).or_default();
                finer.extend(self.refine(job, &mut settled[slot], promised).map(|job| (slot, job)));
            }
            (slots, jobs) = finer.into_iter().unzip();
            cause = "a reference needs refining";
        }
        Ok(settled)
    }

    /// Announces the job that refines `job`, if one is needed and the budget allows it beside the seconds `promised`.
    fn refine<'b>(&self, job: &Job<'b>, settled: &mut Settled, promised: &mut f64) -> Option<Job<'b>> {
        let finer = job.refined(&settled.reviewed)?;
        let seconds = *promised + finer.level.seconds(finer.ensemble);
        let is_too_costly = |budget: Budget| self.ledger.spent(job.case) + seconds > budget.seconds;
        // After a blow-up there is no result to fall back on.
        settled.is_left_coarse = job.case.budget.is_some_and(is_too_costly) && !settled.reviewed.is_empty();
        if settled.is_left_coarse {
            return None;
        }
        *promised = seconds;
        self.runner.progress.note(&format!(
            "case {}, N = {}: refining the reference to {} substeps",
            job.case.name,
            job.ensemble.n,
            finer.substeps()
        ));
        self.expect(finer.seconds());
        Some(finer)
    }

    /// What an earlier run concluded of `job`.
    fn recall(&self, job: &Job) -> Option<Vec<Measured>> {
        let measured = self.runner.store.conclusion(&job.key, job.ensemble.replicas)?;
        self.watch.reused.fetch_add(job.ensemble.replicas, Relaxed);
        self.expect(-job.seconds());
        Some(measured)
    }

    /// The conclusion of each job.
    fn pass<'b>(&mut self, jobs: &[Job<'b>], cause: &str) -> Result<Vec<Vec<Measured>>, Halt>
    where
        'a: 'b,
    {
        let (runner, share) = (self.runner, self.share.unwrap_or(Share::WHOLE));
        let recalled: Vec<_> = jobs.iter().map(|job| self.recall(job)).collect();
        let open: Vec<&Job> =
            jobs.iter().zip(&recalled).filter(|(_, known)| known.is_none()).map(|(job, _)| job).collect();
        if open.is_empty() {
            return Ok(recalled.into_iter().flatten().collect());
        }
        runner.keep_to_budget(&open, cause).map_err(Halt::Host)?;
        let workers = super::units::workers(&open).map_err(Halt::Host)?;
        let wanted = |job: usize, unit: usize| recalled[job].is_none() && share.holds(unit);
        runner.simulate(jobs, &wanted, workers, &mut self.watch)?;
        if self.share.is_some() {
            return Err(Halt::OtherShares);
        }
        let mut concluded = Vec::new();
        for (job, known) in jobs.iter().zip(recalled) {
            concluded.push(
                match known.or_else(|| runner.store.conclusion(&job.key, job.ensemble.replicas)) {
                    Some(measured) => measured,
                    None => runner.measure(job).or_else(|error| runner.abandon(job, error))?,
                },
            );
        }
        runner.store.trim(SPARE_BYTES);
        Ok(concluded)
    }
}
