//! Runs replicas of an ensemble, adds up what they record, and turns the sums into readings.

mod equilibrium;
mod layout;
mod other_starts;
mod pack;
mod rehearsal;
mod setup;
mod shared;
mod trial;

use std::ops::Range;

use layout::{Layout, Table};
use rayon::prelude::*;
pub use setup::Simulation;
pub use shared::Shared;

use super::{
    Measured,
    qualify::qualify,
    series::{Observed, Series},
};
use crate::{
    dynamics::Coupled,
    error::{Error, Result},
    model::Work,
    simd::update,
    stats::{Tally, blocks},
    text::significant,
};

impl Simulation<'_> {
    fn layouts(&self) -> &[Layout] {
        if let Some(layouts) = self.layouts.get() {
            return layouts;
        }
        // Not under the lock, since a trial with a cloud uses the threads that would be waiting for it.
        let layouts = Layout::all(self.ensemble, self.peaks());
        self.layouts.get_or_init(|| layouts)
    }

    /// Simulates `unit`, a run of whole blocks, from replica `from` on. `sums` holds a row for each block,
    /// with the earlier replicas already added. `finished` is told of each pack of replicas.
    pub fn run(&self, unit: Range<u64>, from: u64, sums: &mut [f64], finished: &dyn Fn(u64)) -> Result<()> {
        let (layouts, row) = (self.layouts(), self.ensemble.row_length());
        let block_ends: Vec<u64> = blocks(unit.clone()).map(|block| block.end).collect();
        for first in (from..unit.end).step_by(self.ensemble.pack() as usize) {
            let replicas = first..unit.end.min(first + self.ensemble.pack());
            let rows: Vec<usize> = replicas
                .clone()
                .map(|replica| row * block_ends.partition_point(|&end| end <= replica))
                .collect();
            self.run_pack(replicas, &rows, sums)?;
            finished(rows.len() as u64);
        }
        let Some(bad) = sums.iter().position(|sum| !sum.is_finite()).map(|k| k % row) else { return Ok(()) };
        let m = layouts.partition_point(|layout| layout.work().end <= bad);
        Err(Error::run(format!(
            "at {} the measured quantity is not finite at t = {}; if the particles have run away use a smaller tau, \
             and otherwise a test function or power that is finite where they are",
            self.ensemble.labels[m],
            significant(self.ensemble.time(m, layouts[m].step_of(bad)), 6)
        )))
    }

    /// Every sum receives its replicas in order, so it does not depend on how they are packed.
    fn run_pack(&self, replicas: Range<u64>, rows: &[usize], sums: &mut [f64]) -> Result<()> {
        let layouts = self.layouts();
        let is_halved: Vec<bool> = replicas.clone().map(|replica| self.ensemble.halves(replica)).collect();
        let mut scratch = self.scratch(layouts[0].watched.width);
        let mut observation = vec![0.0; layouts[0].records.width];
        let system = self.play(replicas, 1 + usize::from(is_halved.contains(&true)), |scene| {
            let (layout, is_full) = (&layouts[scene.member], scene.resolution == 0);
            if let Some(offset) = layout.records.offset(scene.step) {
                let (values, changes) =
                    (layout.record_columns(0).start + offset, layout.record_columns(1).start + offset);
                for (k, row) in rows.iter().enumerate() {
                    match (is_full, is_halved[k]) {
                        (true, false) => scene.observe(k, &mut sums[row + values..][..observation.len()]),
                        (true, true) => {
                            observation.fill(0.0);
                            scene.observe(k, &mut observation);
                            update(&mut sums[row + values..], &observation, |sum, value| sum + value);
                            update(&mut sums[row + changes..], &observation, |sum, value| sum - value);
                        }
                        (false, true) => scene.observe(k, &mut sums[row + changes..][..observation.len()]),
                        (false, false) => {}
                    }
                }
            }
            if let Some(offset) = layout.watched.offset(scene.step) {
                let (values, changes) =
                    (layout.watched_columns(0).start + offset, layout.watched_columns(1).start + offset);
                scene.watch(&mut scratch, |k, slot, share| {
                    if is_full {
                        sums[rows[k] + values + slot] += share;
                    }
                    if is_halved[k] {
                        sums[rows[k] + changes + slot] += if is_full { -share } else { share };
                    }
                });
            }
        })?;
        self.add_work(&system, rows, sums);
        Ok(())
    }

    fn add_work(&self, system: &Coupled, rows: &[usize], sums: &mut [f64]) {
        for (layout, casts) in self.layouts().iter().zip(&self.tracks.casts) {
            for (k, row) in rows.iter().enumerate() {
                let (mut all, mut force_error) = (Work::default(), 0.0);
                for &track in casts[0].companions.iter().flatten().chain([&casts[0].method]) {
                    let own = system.work(track, k);
                    force_error += own.force_error / (own.fast_sums + own.direct_sums).max(1.0);
                    all += own;
                }
                let evaluations = system.work(casts[0].method, k).kernel_evaluations;
                let work = [evaluations, all.direct_sums, all.fast_sums, force_error];
                sums[*row..][layout.work()].iter_mut().zip(work).for_each(|(sum, work)| *sum += work);
            }
        }
    }

    /// The readings of one member. `id` tells this ensemble's replicas from those of the others.
    fn estimate(&self, member: usize, id: usize, tally: &Tally) -> Measured {
        let (ensemble, layout) = (self.ensemble, &self.layouts()[member]);
        let work = tally.means(layout.work());
        let halved = ensemble.halved_replicas();
        let summation_error = work[3] * ensemble.horizon;
        let series = |table: &Table, columns: fn(&Layout, usize) -> Range<usize>| Series {
            times: table.steps.iter().map(|&step| ensemble.time(member, step)).collect(),
            width: table.width,
            steps: ensemble.members[member].steps,
            samples: ensemble.n as f64 * ensemble.replicas as f64,
            summation_error,
            resampled: tally.resample(
                id,
                columns(layout, 0),
                (halved > 0).then(|| (columns(layout, 1), halved)),
            ),
        };
        let observed = Observed {
            records: series(&layout.records, Layout::record_columns),
            watched: series(&layout.watched, Layout::watched_columns),
        };
        let mut measured = ensemble.quantity.estimate(&observed, &self.aids);
        // A change that fewer replicas measure is that much noisier.
        let noisier = (ensemble.replicas as f64 / halved.max(1) as f64).sqrt();
        measured.readings.iter_mut().for_each(|reading| reading.refinement_noise *= noisier);
        Measured {
            work: Work {
                kernel_evaluations: work[0],
                direct_sums: work[1],
                fast_sums: work[2],
                force_error: work[3],
            },
            summation_error,
            substeps: ensemble.has_reference().then_some(self.substeps),
            ..measured
        }
    }

    /// The readings of each member, with every caveat and note on them.
    pub fn conclude(&self, id: usize, tally: &Tally) -> Vec<Measured> {
        let ensemble = self.ensemble;
        let members = (0..self.layouts().len()).into_par_iter();
        let estimates = || members.map(|member| self.estimate(member, id, tally)).collect::<Vec<_>>();
        let (mut all, theory) = rayon::join(estimates, || self.shared.theory(&ensemble.model));
        for (member, measured) in ensemble.members.iter().zip(&mut all) {
            measured.caveats.extend(self.caveat.map(String::from));
            qualify(ensemble, member, &theory, &self.aids.scale, measured);
        }
        self.review_equilibrium(&mut all);
        all
    }
}
