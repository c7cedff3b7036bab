//! Runs the units of some jobs on all threads, and draws the conclusion of each job.

use std::{
    collections::HashSet,
    ops::Range,
    sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    time::Instant,
};

use super::{Runner, host, job::Job, stopwatch::Stopwatch};
use crate::{
    error::{Error, Result},
    quantity::Measured,
    simulation::Simulation,
    stats::{Tally, blocks},
    storage::Unit,
    text::significant,
    threads::parallel,
};

/// The threads that can work on `jobs` at once, within the memory that this process may use.
pub fn workers(jobs: &[&Job]) -> Result<usize> {
    let needed = jobs.iter().map(|job| job.ensemble.memory(job.substeps()).own).fold(0.0, f64::max);
    let allowed = host::memory();
    if needed > allowed {
        let [needed, allowed] = [needed, allowed].map(|bytes| significant(bytes / f64::from(1 << 30), 3));
        return Err(Error::input(format!(
            "one replica needs about {needed} GiB of memory, and this process may use {allowed}; choose a smaller N, or ask for \
             more, as with sbatch --mem"
        )));
    }
    Ok(rayon::current_num_threads().min((0.8 * allowed / needed) as usize).max(1))
}

impl Runner<'_> {
    /// Refuses to go on if what `jobs` still lack is over the budget.
    pub(super) fn keep_to_budget(&self, jobs: &[&Job], cause: &str) -> Result<()> {
        if jobs.iter().map(|job| job.seconds()).sum::<f64>() <= self.budget {
            return Ok(());
        }
        let lacking = |job: &&Job| {
            let count = |replicas: Range<u64>| {
                replicas.end - self.store.load(&job.key, &replicas).map_or(replicas.start, |unit| unit.end)
            };
            job.seconds_per_replica * job.units().map(count).sum::<u64>() as f64
        };
        let seconds: f64 = jobs.iter().map(lacking).sum();
        if seconds <= self.budget {
            return Ok(());
        }
        Err(Error::run(format!(
            "{cause}, which takes about {} minutes of one core, so nothing is published yet. Submit again, or run the shares again \
             with this merge's --out as their --work: they do just that part. To do it here, pass --refine",
            significant(seconds / 60.0, 2)
        )))
    }

    /// The units that are `wanted`, by the index of their job and their own among all.
    fn queue<'a, 'b>(
        &self,
        jobs: &'b [Job<'a>],
        wanted: &dyn Fn(usize, usize) -> bool,
    ) -> Vec<(&'b Job<'a>, Range<u64>)> {
        let (mut seen, mut queue) = (HashSet::new(), Vec::new());
        let units =
            jobs.iter().enumerate().flat_map(|(k, job)| job.units().map(move |replicas| (k, job, replicas)));
        for (index, (k, job, replicas)) in units.enumerate() {
            if !wanted(k, index) {
                continue;
            }
            // Cases may share an ensemble; if they differ in replicas, the second is completed when it is measured.
            if seen.insert((&job.key, replicas.start)) {
                queue.push((job, replicas));
            } else {
                self.progress.extend(-job.seconds_per_replica * replicas.count() as f64);
            }
        }
        queue
    }

    /// Concludes `job` with nothing measured, if `error` only calls for a shorter step of its references.
    pub(super) fn abandon(&self, job: &Job, error: Error) -> Result<Vec<Measured>> {
        if !job.can_retreat_from(&error) {
            return Err(job.name_case(error));
        }
        self.store.conclude(&job.key, job.ensemble.replicas, &[], job.seconds())?;
        Ok(Vec::new())
    }

    /// Runs the units that are `wanted`, except the rest of a job that has to be abandoned.
    pub(super) fn simulate<'a>(
        &'a self,
        jobs: &[Job<'a>],
        wanted: &dyn Fn(usize, usize) -> bool,
        workers: usize,
        watch: &mut Stopwatch,
    ) -> Result<()> {
        let mut queue = self.queue(jobs, wanted);
        while let Some((k, error)) = self.first_failure(&queue, workers, watch) {
            let failed = queue[k].0;
            self.abandon(failed, error)?;
            queue.drain(..k);
            let dropped = queue.extract_if(.., |(job, _)| std::ptr::eq(*job, failed));
            let replicas: usize = dropped.map(|(_, replicas)| replicas.count()).sum();
            self.progress.extend(-failed.seconds_per_replica * replicas as f64);
        }
        Ok(())
    }

    /// Runs the trials of the jobs with several units, which threads that start on the same job would each run for themselves.
    fn get_ready<'a>(&'a self, queue: &[(&Job<'a>, Range<u64>)], workers: usize) {
        let is_untouched =
            |(job, replicas): &(&Job, Range<u64>)| self.store.load(&job.key, replicas).is_none();
        let of_each_job = queue.chunk_by(|a, b| std::ptr::eq(a.0, b.0));
        let shared = of_each_job.filter(|units| workers > 1 && units.len() > 1 && is_untouched(&units[0]));
        parallel::for_each(shared.filter(|units| units[0].0.ensemble.has_peaks()), |_, units| {
            // An error is reported by the first unit.
            units[0].0.simulation(&self.shared).into_iter().for_each(Simulation::get_ready);
        });
    }

    /// Runs `queue` until a unit fails. Threads take the units in order, so that at most one system per thread is in memory.
    fn first_failure<'a>(
        &'a self,
        queue: &[(&Job<'a>, Range<u64>)],
        workers: usize,
        watch: &mut Stopwatch,
    ) -> Option<(usize, Error)> {
        let (start, next, failed) = (Instant::now(), AtomicUsize::new(0), AtomicBool::new(false));
        self.get_ready(queue, workers);
        let work = |_, _| {
            while !failed.load(Relaxed) {
                let k = next.fetch_add(1, Relaxed);
                let (job, replicas) = queue.get(k)?;
                if let Err(error) = self.unit(job, replicas, watch) {
                    failed.store(true, Relaxed);
                    return Some((k, error));
                }
            }
            None
        };
        // Every unit before a failed one was taken and finished, so the first failure is the same on any threads.
        let first = || parallel::map(0..workers, work).into_iter().flatten().min_by_key(|failure| failure.0);
        // A lone worker would otherwise stay outside the pool, and hand over every parallel phase of a large system.
        let failure = rayon::scope(|_| first());
        watch.simulating += start.elapsed().as_secs_f64();
        failure
    }

    /// The sums of `replicas`: loaded as far as they are saved, and simulated and saved from there on.
    fn unit<'a>(&'a self, job: &Job<'a>, replicas: &Range<u64>, watch: &Stopwatch) -> Result<Vec<f64>> {
        let can_go_on = |unit: &Unit| unit.end == replicas.end || job.ensemble.has_separate_replicas();
        let mut unit = self
            .store
            .load(&job.key, replicas)
            .filter(can_go_on)
            .unwrap_or(Unit { end: replicas.start, sums: Vec::new() });
        watch.reused.fetch_add(unit.end - replicas.start, Relaxed);
        self.progress.extend(-job.seconds_per_replica * (unit.end - replicas.start) as f64);
        if unit.end < replicas.end {
            unit.sums.resize(blocks(replicas.clone()).count() * job.ensemble.row_length(), 0.0);
            let finished = |count: u64| self.progress.advance(job.seconds_per_replica * count as f64);
            job.simulation(&self.shared)?.run(replicas.clone(), unit.end, &mut unit.sums, &finished)?;
            watch.simulated.fetch_add(replicas.end - unit.end, Relaxed);
            unit.end = replicas.end;
            self.store.save(&job.key, replicas.start, &unit)?;
        }
        Ok(unit.sums)
    }

    pub(super) fn measure<'a>(&'a self, job: &Job<'a>) -> Result<Vec<Measured>> {
        let mut tally = Tally::new(job.ensemble.replicas, job.ensemble.row_length());
        for replicas in job.units() {
            let saved = self.store.load(&job.key, &replicas).filter(|unit| unit.end == replicas.end);
            saved.iter().try_for_each(|unit| self.store.adopt(&job.key, replicas.start, unit))?;
            let sums = saved
                .map_or_else(|| self.unit(job, &replicas, &Stopwatch::default()), |unit| Ok(unit.sums))?;
            tally.add(replicas, &sums);
        }
        let measured = job.simulation(&self.shared)?.measure(job.id(), &tally);
        self.store.conclude(&job.key, job.ensemble.replicas, &measured, job.seconds())?;
        Ok(measured)
    }
}
