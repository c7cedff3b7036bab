//! The time and the memory that a case will take, before any reference is refined.

use std::time::Instant;

use crate::{
    experiment::Case,
    measure::{Ensemble, Shared},
    stats::runs,
};

/// This many of a case's ensembles are rehearsed, the costliest first. The others take their pace from those.
const REHEARSED: usize = 6;
/// What the program holds when it draws a figure.
const PROGRAM_BYTES: f64 = 25e6;

fn modelled(ensemble: &Ensemble) -> f64 {
    ensemble.replicas as f64 * ensemble.seconds_per_replica(ensemble.numerics.substeps)
}

/// Seconds of one core of a fast processor, from fixed costs alone.
pub fn modelled_seconds(case: &Case) -> f64 {
    case.ensembles.iter().map(modelled).sum()
}

/// What one case will take on this machine.
pub struct Forecast {
    /// The time from start to finish.
    pub seconds: f64,
    /// The peak of memory.
    pub bytes: f64,
    /// Whether it has a reference, which the run may refine.
    pub may_be_refined: bool,
}

impl Forecast {
    /// Takes up to a few seconds. The time includes that of the case's constants, unless `shared` has them already.
    pub fn new(case: &Case, threads: usize, shared: &Shared) -> Self {
        let start = Instant::now();
        case.ensembles.iter().for_each(|ensemble| drop(shared.theory(&ensemble.model)));
        let for_constants = start.elapsed().as_secs_f64();

        let mut costs: Vec<_> =
            case.ensembles.iter().map(|ensemble| (modelled(ensemble), ensemble)).collect();
        costs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut timed, mut expected) = (0.0, 0.0);
        for (cost, ensemble) in costs.iter().take(REHEARSED) {
            if let Some(seconds) = ensemble.rehearse(shared) {
                timed += ensemble.replicas as f64 * seconds;
                expected += cost;
            }
        }
        let pace = if expected > 0.0 { timed / expected } else { 1.0 };

        let busy = |ensemble: &Ensemble| runs(0..ensemble.replicas, ensemble.pack()).take(threads).count();
        let bytes = |ensemble: &Ensemble| {
            let (working, recorded) = ensemble.bytes(ensemble.numerics.substeps);
            busy(ensemble) as f64 * working + recorded + ensemble.table_bytes(ensemble.numerics.substeps)
        };
        let workers = case.ensembles.iter().map(busy).sum::<usize>().min(threads);
        Self {
            seconds: for_constants + pace * costs.iter().map(|cost| cost.0).sum::<f64>() / workers as f64,
            bytes: PROGRAM_BYTES + case.ensembles.iter().map(bytes).fold(0.0, f64::max),
            may_be_refined: case.ensembles.iter().any(Ensemble::has_reference),
        }
    }
}
