//! What a run has cost, and where it ran.

use std::{sync::atomic::AtomicU64, time::Instant};

use super::host;
use crate::{experiment::Plan, record::Provenance};

/// What one run of a plan has cost.
pub struct Stopwatch {
    start: Instant,
    pub simulating: f64,
    pub simulated: AtomicU64,
    pub reused: AtomicU64,
    pub of_probes: u64,
}

impl Default for Stopwatch {
    fn default() -> Self {
        Self { start: Instant::now(), simulating: 0.0, simulated: 0.into(), reused: 0.into(), of_probes: 0 }
    }
}

impl Stopwatch {
    /// The account of the finished run of `plan`.
    pub fn provenance(self, plan: &Plan) -> Provenance {
        Provenance {
            command: plan.source.command(plan.seed),
            origin: None,
            version: format!("rbm {} (build {})", env!("CARGO_PKG_VERSION"), &crate::storage::BUILD[..8]),
            hardware: host::hardware(),
            threads: rayon::current_num_threads(),
            simulation_seconds: self.simulating,
            seconds: self.start.elapsed().as_secs_f64(),
            replicas_simulated: self.simulated.into_inner(),
            replicas_reused: self.reused.into_inner(),
            replicas_of_probes: self.of_probes,
        }
    }
}
