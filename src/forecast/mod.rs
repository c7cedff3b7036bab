//! The time and the memory that a case will take.

mod overhead;
mod rehearsal;

use std::{collections::HashSet, sync::Arc, time::Instant};

use crate::{
    experiment::Case,
    measure::Ensemble,
    simulation::Shared,
    stats::{sorting::ranking, units},
};

/// This many of a case's ensembles are rehearsed, the costliest first. The others take their pace from those.
const REHEARSED: usize = 6;
/// The modelled seconds that one pass of a pilot may take, and its share of those of its ensemble.
const PILOT_SECONDS: f64 = 0.3;
const PILOT_SHARE: f64 = 0.2;
/// The modelled seconds for the figures of a case, and for those of each check.
const DRAWING: f64 = 0.04;
/// What the program holds when it draws a figure, and for each thread that does.
const PROGRAM_BYTES: f64 = 16e6;
const FIGURE_BYTES: f64 = 7e6;

fn modelled(ensemble: &Ensemble, refinements: u32) -> f64 {
    ensemble.replicas as f64 * ensemble.seconds_per_replica(ensemble.substeps_after(refinements))
}

/// Seconds of one core of a fast processor, from fixed costs alone and before any reference is refined.
pub fn modelled_seconds(case: &Case) -> f64 {
    case.ensembles.iter().map(|ensemble| modelled(ensemble, 0)).sum()
}

/// What one case will take on this machine.
pub struct Forecast {
    /// The time from start to finish.
    pub seconds: f64,
    /// The peak of memory.
    pub bytes: f64,
    /// Whether it has a reference, which the run may refine further than foreseen.
    pub may_be_refined: bool,
}

/// What the rehearsals found.
struct Rehearsed {
    /// The seconds that this machine takes for a modelled one.
    pace: f64,
    /// For each ensemble.
    refinements: Vec<u32>,
}

impl Rehearsed {
    fn new(ensembles: &[Ensemble], shared: &Shared) -> Self {
        let costs: Vec<f64> = ensembles.iter().map(|ensemble| modelled(ensemble, 0)).collect();
        let order = ranking(&costs.iter().map(|cost| -cost).collect::<Vec<_>>());
        let (mut timed, mut expected, mut refinements) = (0.0, 0.0, vec![0; costs.len()]);
        for &k in order.iter().take(REHEARSED) {
            if let Some(seconds) = ensembles[k].rehearse(shared) {
                timed += ensembles[k].replicas as f64 * seconds;
                expected += costs[k];
            }
            let allowed = (PILOT_SHARE * costs[k]).clamp(PILOT_SECONDS / 4.0, PILOT_SECONDS);
            refinements[k] = ensembles[k].likely_refinements(allowed, shared);
        }
        Self { pace: if expected > 0.0 { timed / expected } else { 1.0 }, refinements }
    }
}

/// The threads that can work on the replicas of `ensemble` at once.
fn busy(ensemble: &Ensemble, threads: usize) -> usize {
    units(0..ensemble.replicas, ensemble.pack()).take(threads).count()
}

/// The modelled seconds of the pass in which `ensembles` have been refined so often.
fn pass(ensembles: &[&Ensemble], refinements: u32, threads: usize) -> f64 {
    let (mut total, mut longest, mut serial, mut seen) = (0.0, 0f64, 0.0, HashSet::new());
    for ensemble in ensembles {
        let (substeps, seconds) = (ensemble.substeps_after(refinements), modelled(ensemble, refinements));
        let (overhead, share) = (ensemble.overhead(substeps), ensemble.parallel_share(substeps));
        total += seconds;
        longest = longest
            .max(seconds * (1.0 - share) / busy(ensemble, threads) as f64 + seconds * share / threads as f64);
        let is_first =
            seen.insert((Arc::as_ptr(&ensemble.model), ensemble.horizon.to_bits(), ensemble.most_steps()));
        serial += overhead.own + if is_first { overhead.shared } else { 0.0 };
    }
    serial + longest.max(total / threads as f64)
}

impl Forecast {
    /// Takes up to a few seconds. The time includes that of the case's constants, unless `shared` has them already.
    pub fn new(case: &Case, threads: usize, shared: &Shared) -> Self {
        let start = Instant::now();
        case.ensembles.iter().for_each(|ensemble| drop(shared.theory(&ensemble.model)));
        let for_constants = start.elapsed().as_secs_f64();

        let Rehearsed { pace, refinements } = Rehearsed::new(&case.ensembles, shared);
        let refined = || case.ensembles.iter().zip(refinements.iter().copied());
        let each_pass = (0..=refinements.iter().copied().max().unwrap_or(0)).map(|level| {
            let ensembles: Vec<_> =
                refined().filter(|(_, own)| *own >= level).map(|(ensemble, _)| ensemble).collect();
            pass(&ensembles, level, threads)
        });
        let figures = 1 + case.checks.len();
        let drawing = DRAWING * figures.div_ceil(threads) as f64;

        let bytes = |(ensemble, refinements): (&Ensemble, u32)| {
            let substeps = ensemble.substeps_after(refinements);
            let memory = ensemble.memory(substeps);
            busy(ensemble, threads) as f64 * memory.own
                + memory.shared
                + 8.0 * ensemble.table_entries(substeps).min(2.0 * crate::meanfield::MOST_ENTRIES as f64)
        };
        Self {
            seconds: for_constants + drawing + pace * each_pass.sum::<f64>(),
            bytes: PROGRAM_BYTES
                + refined().map(bytes).fold(FIGURE_BYTES * figures.min(threads) as f64, f64::max),
            may_be_refined: case.ensembles.iter().any(Ensemble::has_reference),
        }
    }
}
