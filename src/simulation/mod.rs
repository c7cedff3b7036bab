//! Runs replicas of an ensemble, adds up what they record, and turns the sums into readings.

mod equilibrium;
mod layout;
pub mod other_starts;
mod pack;
mod peaks;
pub mod setup;
mod shared;
pub mod visited;

use std::ops::Range;

use layout::{Layout, Section, work_columns, work_of_columns};
use pack::Cohort;
pub use setup::Simulation;
pub use shared::Shared;

use crate::{
    dynamics::Coupled,
    error::{Error, Result},
    forces::Work,
    quantity::{Measured, Observed, TimeSeries},
    simd::update,
    stats::{Correction, Tally, blocks},
    text::significant,
    threads::parallel,
};

/// Adds `sign` times the share of each cohort to its row of `sums`. `runs` has those rows, with equal ones together.
fn add_in_order(sums: &mut [f64], runs: &[&[usize]], mut shares: &[f64], sign: f64) {
    for rows in runs {
        let own;
        (own, shares) = shares.split_at(rows.len());
        sums[rows[0]] = own.iter().fold(sums[rows[0]], |sum, share| sum + sign * share);
    }
}

impl Simulation<'_> {
    fn layouts(&self) -> &[Layout] {
        if let Some(layouts) = self.layouts.get() {
            return layouts;
        }
        // Not under the lock, since a trial with a cloud uses the threads that would be waiting for it.
        let layouts = Layout::all(self.ensemble, self.peaks());
        self.layouts.get_or_init(|| layouts)
    }

    /// Does now what every unit would otherwise begin with.
    pub fn get_ready(&self) {
        self.layouts();
    }

    /// Simulates `unit`, a run of whole blocks, from replica `from` on. `sums` holds a row for each block,
    /// with the earlier replicas already added. `finished` is told of each pack of replicas.
    pub fn run(&self, unit: Range<u64>, from: u64, sums: &mut [f64], finished: &dyn Fn(u64)) -> Result<()> {
        let (layouts, row) = (self.layouts(), self.ensemble.row_length());
        let block_ends: Vec<u64> = blocks(unit.clone()).map(|block| block.end).collect();
        let pack = self.ensemble.pack();
        for start in (from - from % pack..unit.end).step_by(pack as usize) {
            let replicas = start.max(from)..unit.end.min(start + pack);
            let row_of =
                |cohort: &Cohort| row * block_ends.partition_point(|&end| end <= cohort.replicas.start);
            let rows: Vec<usize> = self.cohorts(replicas.clone()).iter().map(row_of).collect();
            self.run_pack(replicas.clone(), &rows, sums)?;
            finished(replicas.end - replicas.start);
        }
        let Some(bad) = sums.iter().position(|sum| !sum.is_finite()).map(|k| k % row) else { return Ok(()) };
        let m = layouts.partition_point(|layout| layout.work().end <= bad);
        if let Some(cause) = self.why_test_is_undefined(unit, m) {
            return Err(Error::run(format!("at {}, measure.test: {cause}", self.ensemble.labels[m])));
        }
        Err(Error::run(format!(
            "at {} the measured quantity is not finite at t = {}; if the particles have run away use a smaller tau, \
             and otherwise a test function or power that is finite where they are",
            self.ensemble.labels[m],
            significant(self.ensemble.time(m, layouts[m].step_of(bad)), 6)
        )))
    }

    /// Runs `replicas` again, to find a particle of `member` at which the test function has no value.
    fn why_test_is_undefined(&self, replicas: Range<u64>, member: usize) -> Option<String> {
        let (test, pack) = (&self.ensemble.quantity.test()?.field, self.ensemble.pack());
        replicas.clone().step_by(pack as usize).find_map(|start| {
            let mut cause = None;
            self.step_pack(start..replicas.end.min(start + pack), 1, &mut |frame| {
                if cause.is_none() && frame.member == member {
                    cause = frame.why_undefined(test);
                }
            })
            .ok()?;
            cause
        })
    }

    /// `rows` has the start of the row of each cohort. Every sum receives them in order, so it does not depend on the packs.
    fn run_pack(&self, replicas: Range<u64>, rows: &[usize], sums: &mut [f64]) -> Result<()> {
        let layouts = self.layouts();
        let has_both = self.ensemble.has_both_resolutions(replicas.start);
        let mut scratch = self.scratch(layouts[0].watched.width);
        let mut observation = vec![0.0; layouts[0].records.width];
        let runs: Vec<&[usize]> = rows.chunk_by(|a, b| a == b).collect();
        let resolutions = if has_both { 2 } else { 1 };
        let system = self.step_pack(replicas, resolutions, &mut |frame| {
            let layout = &layouts[frame.member];
            // What the full resolution adds is its own numbers less those of the first.
            let is_subtracted = has_both && frame.resolution == 0;
            if let Some(offset) = layout.records.offset(frame.step) {
                let [own, added] =
                    [frame.resolution, 1].map(|part| layout.record_columns(part).start + offset);
                for (k, row) in rows.iter().enumerate() {
                    if is_subtracted {
                        observation.fill(0.0);
                        frame.observe(k, &mut observation);
                        update(&mut sums[row + own..], &observation, |sum, value| sum + value);
                        update(&mut sums[row + added..], &observation, |sum, value| sum - value);
                    } else {
                        frame.observe(k, &mut sums[row + own..][..observation.len()]);
                    }
                }
            }
            for (k, row) in rows.iter().enumerate().filter(|_| self.underflow_test.is_some()) {
                let work = Work { underflows: f64::from(frame.has_underflow(k)), ..Work::default() };
                update(&mut sums[*row..][layout.work()], &work_columns(work), |sum, own| sum + own);
            }
            if let Some(offset) = layout.watched.offset(frame.step) {
                let [own, added] =
                    [frame.resolution, 1].map(|part| layout.watched_columns(part).start + offset);
                frame.watch(&mut scratch, |slot, shares| {
                    add_in_order(&mut sums[own + slot..], &runs, shares, 1.0);
                    if is_subtracted {
                        add_in_order(&mut sums[added + slot..], &runs, shares, -1.0);
                    }
                });
            }
        })?;
        if !self.ensemble.is_plain() {
            self.add_work(&system, rows, sums);
        }
        Ok(())
    }

    /// Adds to `sums` the work behind each member: the evaluations of its method, and the sums of all its tracks.
    fn add_work(&self, system: &Coupled, rows: &[usize], sums: &mut [f64]) {
        for (layout, resolutions) in self.layouts().iter().zip(&self.tracks.of_members) {
            let tracks = &resolutions[0];
            let to_full_resolution =
                if self.tracks.planned[tracks.method].spec.is_halved() { 2.0 } else { 1.0 };
            for (k, row) in rows.iter().enumerate() {
                let of_method = system.work(tracks.method, k);
                let mut work = Work {
                    kernel_evaluations: to_full_resolution * of_method.kernel_evaluations,
                    spared_evaluations: to_full_resolution * of_method.spared_evaluations,
                    ..Work::default()
                };
                for own in tracks.indices().map(|track| system.work(track, k)) {
                    work.direct_sums += own.direct_sums;
                    work.fast_sums += own.fast_sums;
                    work.force_error += own.force_error / (own.fast_sums + own.direct_sums).max(1.0);
                }
                update(&mut sums[*row..][layout.work()], &work_columns(work), |sum, own| sum + own);
            }
        }
    }

    /// The readings of one member. `id` tells this ensemble's replicas from those of the others.
    fn estimate(&self, member: usize, id: usize, tally: &Tally) -> Measured {
        let (ensemble, layout) = (self.ensemble, &self.layouts()[member]);
        let work = work_of_columns(&tally.means(layout.work()));
        let with_both = |replicas: u64| ensemble.with_both_resolutions(replicas);
        let summation_error = work.force_error * ensemble.horizon;
        let series = |section: &Section, columns: fn(&Layout, usize) -> Range<usize>| TimeSeries {
            times: section.steps.iter().map(|&step| ensemble.time(member, step)).collect(),
            width: section.width,
            steps: ensemble.members[member].steps,
            samples: ensemble.n as f64 * ensemble.replicas as f64,
            summation_error,
            resampled: tally.resample(
                id,
                columns(layout, 0),
                ensemble
                    .has_reference()
                    .then(|| Correction { columns: columns(layout, 1), among_first: &with_both }),
            ),
        };
        let observed = Observed {
            records: series(&layout.records, Layout::record_columns),
            watched: series(&layout.watched, Layout::watched_columns),
        };
        let mut measured = ensemble.quantity.estimate(&observed, &self.prepared);
        measured.signs.flaw_of_law = self.flaw;
        for (reading, described) in measured.readings.iter_mut().zip(ensemble.quantity.describe().readings) {
            reading.is_unread = described.is_by_product;
        }
        // A change that fewer replicas measure is that much noisier.
        let noisier = (ensemble.replicas as f64 / with_both(ensemble.replicas).max(1) as f64).sqrt();
        measured.readings.iter_mut().for_each(|reading| reading.refinement_noise *= noisier);
        Measured {
            work,
            summation_error,
            substeps: ensemble.has_reference().then_some(self.substeps),
            ..measured
        }
    }

    /// The readings of each member, with all their signs.
    pub fn measure(&self, id: usize, tally: &Tally) -> Vec<Measured> {
        let estimates = || parallel::map(self.layouts(), |member, _| self.estimate(member, id, tally));
        // The diagnostics will need the constants, whose search takes one thread.
        let (mut all, _) = rayon::join(estimates, || self.shared.theory(&self.ensemble.model));
        self.examine_equilibrium(&mut all);
        all
    }
}
