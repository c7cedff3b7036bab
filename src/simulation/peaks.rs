//! A small run with noise of its own, which finds when a quantity peaks.

use super::{Simulation, visited::SCOUTS};
use crate::measure::Ensemble;

const PEAK_PARTICLES: usize = 1024;
/// A probe has few replicas, and its trial would otherwise cost more than they do.
const PEAK_PARTICLES_OF_A_PROBE: usize = 128;

impl Ensemble {
    /// Whether a trial is run to find when its quantity peaks.
    pub fn has_peaks(&self) -> bool {
        self.quantity.watched(self.most_steps(), self.model.dimension).is_some_and(|watch| watch.at_peaks > 0)
    }

    /// The replicas, at most a pack, that are run to find when a quantity peaks.
    pub fn for_peaks(&self) -> Self {
        let most = if self.is_probe { PEAK_PARTICLES_OF_A_PROBE } else { PEAK_PARTICLES };
        let small = self.trial(if self.has_cloud() { SCOUTS } else { most });
        Self { replicas: small.pack().min((most / small.n) as u64), ..small }
    }
}

impl Simulation<'_> {
    /// For each member, the steps beyond its fixed ones at which a trial run finds the first number watched highest.
    pub fn peaks(&self) -> Vec<Vec<u64>> {
        let Ensemble { quantity, model, members, .. } = self.ensemble;
        let watches: Vec<_> =
            members.iter().map(|member| quantity.watched(member.steps, model.dimension)).collect();
        let wanted = |member: usize| watches[member].as_ref().map_or(0, |watch| watch.at_peaks);
        let is_free = |member: usize, step: u64| {
            step > 0
                && watches[member].as_ref().is_some_and(|watch| watch.steps.binary_search(&step).is_err())
        };
        // Steps of no height stand in for those that a trial which fails does not reach.
        let placeholders = |member: usize| -> Vec<(f64, u64)> {
            let free = (1..=members[member].steps).rev().filter(|&step| is_free(member, step));
            free.take(wanted(member)).map(|step| (f64::NEG_INFINITY, step)).collect()
        };
        let mut highest: Vec<Vec<(f64, u64)>> = (0..members.len()).map(placeholders).collect();
        let small = self.ensemble.for_peaks();
        if let Some(watch) = watches.iter().flatten().find(|watch| watch.at_peaks > 0)
            && let Ok(trial) = Simulation::new(&small, self.substeps, self.shared)
        {
            let mut scratch = trial.scratch(watch.width);
            _ = trial.step_pack(0..small.replicas, 1, &mut |frame| {
                if wanted(frame.member) > 0 && is_free(frame.member, frame.step) {
                    let mut height = 0f64;
                    frame.watch(&mut scratch, |slot, shares| {
                        if slot == 0 {
                            height = shares.iter().fold(height, |sum, share| sum + share)
                        }
                    });
                    let height = if watch.is_of_size { height.abs() } else { height };
                    keep_if_high(&mut highest[frame.member], height, frame.step);
                }
            });
        }
        highest.into_iter().map(|kept| kept.into_iter().map(|(_, step)| step).collect()).collect()
    }
}

/// `kept` is in decreasing order of height, and keeps its length.
fn keep_if_high(kept: &mut Vec<(f64, u64)>, height: f64, step: u64) {
    if kept.last().is_some_and(|lowest| height > lowest.0) {
        let dropped = kept.iter().position(|known| known.1 == step).unwrap_or(kept.len() - 1);
        kept.remove(dropped);
        kept.insert(kept.partition_point(|known| known.0 >= height), (height, step));
    }
}
