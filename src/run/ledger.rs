//! The nominal seconds that each case has taken, whether its work was simulated now or found saved.

use indexmap::IndexMap;

use super::job::Job;
use crate::experiment::Case;

#[derive(Default)]
pub struct Ledger {
    /// The replicas and the seconds of each job, by the name of its case and its key. More replicas reuse the fewer.
    entries: IndexMap<(String, String), (u64, f64)>,
}

impl Ledger {
    /// Returns the replicas of `job` that were entered before.
    pub fn enter(&mut self, job: &Job) -> u64 {
        let entry = self.entries.entry((job.case.name.clone(), job.key.clone())).or_default();
        let earlier = entry.0.min(job.ensemble.replicas);
        if earlier < job.ensemble.replicas {
            *entry = (job.ensemble.replicas, job.level.seconds(job.ensemble));
        }
        earlier
    }

    pub fn spent(&self, case: &Case) -> f64 {
        self.entries.iter().filter(|((name, _), _)| *name == case.name).map(|(_, (_, seconds))| seconds).sum()
    }
}
