//! Runs replicas of an ensemble, adds up what they record, and turns the sums into readings.

mod setup;
mod shared;

use std::ops::Range;

use rayon::prelude::*;
pub use setup::Simulation;
pub use shared::Shared;
use smallvec::SmallVec;

use super::{Measured, qualify::qualify, quantity::Frame, series::Series};
use crate::{
    dynamics::Coupled,
    error::{Error, Result},
    model::Work,
    noise::Purpose,
    stats::{Tally, blocks},
    text::significant,
};

/// Where one member's numbers lie in a replica's row.
struct Columns {
    records: Vec<u64>,
    start: usize,
    /// The numbers at one resolution.
    length: usize,
    resolutions: usize,
}

impl Columns {
    fn resolution(&self, k: usize) -> Range<usize> {
        self.start + k * self.length..self.start + (k + 1) * self.length
    }

    fn work(&self) -> Range<usize> {
        let start = self.resolution(self.resolutions).start;
        start..start + 3
    }
}

impl Simulation<'_> {
    fn columns(&self) -> Vec<Columns> {
        let mut start = 0;
        let member = |(member, casts): (&super::Member, &Vec<_>)| {
            let records = self.ensemble.quantity.records(member.steps);
            let columns =
                Columns { records, start, length: self.ensemble.recorded(member), resolutions: casts.len() };
            start = columns.work().end;
            columns
        };
        self.ensemble.members.iter().zip(&self.tracks.casts).map(member).collect()
    }

    /// Simulates `unit`, a run of whole blocks, from replica `from` on. `sums` holds a row for each block,
    /// with the earlier replicas already added. `finished` is told of each pack of replicas.
    pub fn run(&self, unit: Range<u64>, from: u64, sums: &mut [f64], finished: &dyn Fn(u64)) -> Result<()> {
        let (columns, row) = (self.columns(), self.ensemble.row_length());
        let block_ends: Vec<u64> = blocks(unit.clone()).map(|block| block.end).collect();
        for first in (from..unit.end).step_by(self.ensemble.pack() as usize) {
            let replicas = first..unit.end.min(first + self.ensemble.pack());
            let rows: Vec<usize> = replicas
                .clone()
                .map(|replica| row * block_ends.partition_point(|&end| end <= replica))
                .collect();
            self.run_pack(replicas, &columns, &rows, sums)?;
            finished(rows.len() as u64);
        }
        let Some(bad) = sums.iter().position(|sum| !sum.is_finite()).map(|k| k % row) else { return Ok(()) };
        let m = columns.partition_point(|columns| columns.work().end <= bad);
        let record =
            (bad - columns[m].start) % columns[m].length * columns[m].records.len() / columns[m].length;
        Err(Error::run(format!(
            "at {} the measured quantity is not finite at t = {}; if the particles have run away use a smaller tau, \
             and otherwise a test function or power that is finite where they are",
            self.ensemble.labels[m],
            significant(self.ensemble.time(m, columns[m].records[record]), 6)
        )))
    }

    /// Every sum receives its replicas in order, so it does not depend on how they are packed.
    fn run_pack(
        &self,
        replicas: Range<u64>,
        columns: &[Columns],
        rows: &[usize],
        sums: &mut [f64],
    ) -> Result<()> {
        let (ensemble, tracks) = (self.ensemble, &self.tracks);
        let (quantity, dimension) = (&*ensemble.quantity, ensemble.model.dimension);
        let mut systems = vec![self.start(replicas.clone(), ensemble.key)?];
        if tracks.casts[0][0].companions.contains(&None) {
            systems.push(self.start(replicas, ensemble.key.to(Purpose::Twin))?);
        }
        let (width, kept) = (quantity.width(dimension), quantity.memory(dimension) * ensemble.n);
        let mut memories: Vec<Vec<f64>> =
            columns.iter().map(|c| vec![0.0; c.resolutions * rows.len() * kept]).collect();
        let mut next_record = vec![0; columns.len()];
        let taus: Vec<u64> = ensemble.members.iter().map(|member| tracks.ticks / member.steps).collect();
        for tick in (0..=tracks.ticks).step_by(tracks.observation_stride(ensemble) as usize) {
            systems
                .iter_mut()
                .try_for_each(|system| system.advance_to(tick))
                .map_err(|failure| self.blow_up(failure, ""))?;
            for (m, columns) in columns.iter().enumerate().filter(|(m, _)| tick.is_multiple_of(taus[*m])) {
                let due = columns.records.get(next_record[m]) == Some(&(tick / taus[m]));
                for (resolution, cast) in tracks.casts[m].iter().enumerate().filter(|_| due || kept > 0) {
                    let slot = columns.resolution(resolution).start + next_record[m] * width;
                    for (k, row) in rows.iter().enumerate() {
                        let view = |track: &Option<usize>| {
                            systems[usize::from(track.is_none())].positions(track.unwrap_or(cast.method), k)
                        };
                        let companions: SmallVec<[_; 3]> = cast.companions.iter().map(view).collect();
                        let frame = Frame {
                            x: view(&Some(cast.method)),
                            companions: &companions,
                            rough: resolution > 0,
                            aids: &self.aids,
                        };
                        let memory = &mut memories[m][(resolution * rows.len() + k) * kept..][..kept];
                        if due {
                            quantity.observe(&frame, memory, &mut sums[row + slot..][..width]);
                        }
                        quantity.remember(&frame, memory);
                    }
                }
                next_record[m] += usize::from(due);
            }
            for (track, role) in tracks.roles.iter().enumerate() {
                if let Some((onto, _)) = role.restarts.filter(|(_, period)| tick.is_multiple_of(*period)) {
                    systems[0].restart(track, onto);
                }
            }
        }
        self.add_work(&systems[0], columns, rows, sums);
        Ok(())
    }

    fn add_work(&self, system: &Coupled, columns: &[Columns], rows: &[usize], sums: &mut [f64]) {
        for (columns, casts) in columns.iter().zip(&self.tracks.casts) {
            for (k, row) in rows.iter().enumerate() {
                let own = system.work(casts[0].method, k);
                let mut all = own;
                casts[0].companions.iter().flatten().for_each(|&track| all += system.work(track, k));
                let work = [own.kernel_evaluations, all.direct_sums, all.fast_sums];
                sums[*row..][columns.work()].iter_mut().zip(work).for_each(|(sum, work)| *sum += work);
            }
        }
    }

    /// The readings of each member. `id` tells this ensemble's replicas from those of the others.
    pub fn estimate(&self, id: usize, tally: &Tally) -> Vec<Measured> {
        let member = |(m, columns): (usize, Columns)| {
            let series = Series {
                times: columns.records.iter().map(|&step| self.ensemble.time(m, step)).collect(),
                width: columns.length / columns.records.len(),
                steps: self.ensemble.members[m].steps,
                resampled: tally.resample(
                    id,
                    columns.resolution(0),
                    columns.resolution(columns.resolutions - 1),
                ),
            };
            let work = tally.means(columns.work());
            let mut measured = Measured {
                work: Work { kernel_evaluations: work[0], direct_sums: work[1], fast_sums: work[2] },
                substeps: self.ensemble.has_reference().then_some(self.substeps),
                ..self.ensemble.quantity.estimate(&series, &self.aids)
            };
            measured.caveats.extend((!self.is_resolved).then(|| crate::meanfield::UNRESOLVED.into()));
            qualify(self.ensemble, &self.aids.scale, &mut measured);
            measured
        };
        self.columns().into_par_iter().enumerate().map(member).collect()
    }
}
