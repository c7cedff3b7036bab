//! Steps a *pack* of replicas, which share the vector lanes, and shows them to their quantity.

use std::ops::Range;

use smallvec::SmallVec;

use super::Simulation;
use crate::{
    dynamics::{Coupled, Dynamics},
    error::Result,
    model::{Field, UnderflowTest},
    noise::Purpose,
    quantity::Frame,
    simd::{runs, sum_of, update, vectorised},
    space::{Particles, View},
    stats::blocks,
};

/// The particles of a large replica that are watched at a time.
const WATCHED_AT_ONCE: usize = 4096;

/// Room for the numbers that are watched.
pub struct Scratch {
    values: Particles,
    shares: Vec<f64>,
}

/// Consecutive replicas of a pack that are observed at once: one system, or the paths of a plain SDE that share a block.
pub struct Cohort {
    pub replicas: Range<u64>,
    /// Their places in the pack.
    particles: Range<usize>,
}

impl Simulation<'_> {
    /// Those of the pack of `replicas`.
    pub fn cohorts(&self, replicas: Range<u64>) -> Vec<Cohort> {
        let place = |replica: u64| (replica - replicas.start) as usize * self.ensemble.n;
        let cohort = |own: Range<u64>| Cohort { particles: place(own.start)..place(own.end), replicas: own };
        match self.ensemble.is_plain() {
            true => blocks(replicas.clone()).map(cohort).collect(),
            false => replicas.clone().map(|replica| cohort(replica..replica + 1)).collect(),
        }
    }
}

/// The frame of all replicas of a pack, for one member at one step and one resolution.
pub struct PackFrame<'a> {
    pub member: usize,
    pub step: u64,
    pub resolution: usize,
    simulation: &'a Simulation<'a>,
    cohorts: &'a [Cohort],
    frame: &'a Frame<'a>,
    memory: View<'a>,
}

impl PackFrame<'_> {
    fn with_part(&self, range: Range<usize>, work: impl FnOnce(&Frame, View)) {
        // This runs for each replica, and `collect` is too slow for that.
        let (mut companions, mut sites) = (SmallVec::<[_; 3]>::new(), SmallVec::<[_; 3]>::new());
        self.frame.companions.iter().for_each(|all| companions.push(all.part(range.clone())));
        self.frame.sites.iter().for_each(|all| sites.push(all.part(range.clone())));
        let frame = Frame {
            x: self.frame.x.part(range.clone()),
            companions: &companions,
            sites: &sites,
            ..*self.frame
        };
        work(&frame, self.memory.part(range));
    }

    /// Adds the observations of the replicas of the `k`-th cohort to `sums`.
    pub fn observe(&self, k: usize, sums: &mut [f64]) {
        let (quantity, Cohort { replicas, particles }) =
            (&self.simulation.ensemble.quantity, &self.cohorts[k]);
        self.with_part(particles.clone(), |frame, memory| match replicas.end - replicas.start {
            1 => quantity.observe(frame, memory, sums),
            count => {
                let mut means = vec![0.0; sums.len()];
                quantity.observe(frame, memory, &mut means);
                update(sums, &means, |sum, mean| sum + count as f64 * mean);
            }
        });
    }

    /// Whether this is a time to test the `k`-th cohort for underflow, and it fails. A law on a line has a test of its own.
    pub fn has_underflow(&self, k: usize) -> bool {
        let Simulation { ensemble, underflow_test: Some(test), .. } = self.simulation else { return false };
        let (member, particles) = (&ensemble.members[self.member], self.cohorts[k].particles.clone());
        let feels_a_law = member.method.dynamics == Dynamics::Mvp && !ensemble.has_cloud();
        let size = member.p.filter(|_| member.method.dynamics.has_batches()).unwrap_or(particles.len());
        self.resolution == 0
            && !feels_a_law
            && UnderflowTest::is_due(self.step, member.steps)
            && test.fails_on(self.frame.x.part(particles), ensemble.time(self.member, self.step), size)
    }

    /// Why `test` has no value at one of these particles, if that is so.
    pub fn why_undefined(&self, test: &Field) -> Option<String> {
        let is_read = test.is_plain() || !self.frame.sites.is_empty();
        (0..=self.frame.companions.len())
            .filter(|_| is_read)
            .map(|system| self.frame.tested(system))
            .find_map(|x| {
                let i = test.values_at(x).iter().position(|value| !value.is_finite())?;
                test.why_undefined((x, i), (x, i), "x")
            })
    }

    /// Calls `add(slot, shares)` with a share for each cohort. They add up to the replicas' means of the numbers watched.
    /// `scratch` is from [`Simulation::scratch`].
    pub fn watch(&self, scratch: &mut Scratch, mut add: impl FnMut(usize, &[f64])) {
        let (ensemble, count) = (self.simulation.ensemble, self.frame.x.count());
        let Scratch { values: scratch, shares } = scratch;
        shares.resize(self.cohorts.len(), 0.0);
        for first in (0..count).step_by(WATCHED_AT_ONCE) {
            let range = first..count.min(first + WATCHED_AT_ONCE);
            let mut columns = scratch.columns_mut(0..range.len());
            self.with_part(range.clone(), |frame, memory| {
                ensemble.quantity.watch(frame, memory, &mut columns)
            });
            for (slot, column) in columns.iter().enumerate() {
                vectorised!(simd => {
                    if ensemble.is_plain() {
                        for (share, Cohort { particles, .. }) in shares.iter_mut().zip(self.cohorts) {
                            *share = sum_of(&column[particles.clone()], &column[particles.clone()], |value, _| value);
                        }
                    } else {
                        runs::add_up(simd, [column; 2], shares, #[inline(always)] |value, _| value);
                        shares.iter_mut().for_each(|sum| *sum /= ensemble.n as f64);
                    }
                });
                add(slot, shares);
            }
        }
    }
}

impl<'a> Simulation<'a> {
    /// Room for `width` numbers watched.
    pub fn scratch(&self, width: usize) -> Scratch {
        let count = WATCHED_AT_ONCE.min(self.ensemble.n * self.ensemble.pack() as usize);
        Scratch { values: Particles::zeros(count, width), shares: Vec::new() }
    }

    /// The first out of so many `steps` at which the test function reads more than positions.
    fn first_with_sites(&self, steps: u64) -> u64 {
        let quantity = &self.ensemble.quantity;
        match quantity.test() {
            Some(test) if !test.field.is_plain() => quantity
                .watched(steps, self.ensemble.model.dimension)
                .map_or(quantity.records(steps)[0], |_| 0),
            _ => u64::MAX,
        }
    }

    /// Runs `replicas`, which are at most a pack, and shows `visit` every step of every member at the first or both
    /// `resolutions`.
    pub fn step_pack(
        &self,
        replicas: Range<u64>,
        resolutions: usize,
        visit: &mut dyn FnMut(&PackFrame),
    ) -> Result<Coupled<'a>> {
        let (ensemble, tracks) = (self.ensemble, &self.tracks);
        let mut system = self.start(replicas.clone(), ensemble.key, resolutions)?;
        let mut twin = tracks
            .has_twin()
            .then(|| self.start(replicas.clone(), ensemble.key.to(Purpose::Twin), resolutions))
            .transpose()?;
        let cohorts = self.cohorts(replicas.clone());
        let (count, kept) =
            (ensemble.n * replicas.count(), ensemble.quantity.memory(ensemble.model.dimension));
        let mut memories = vec![vec![Particles::zeros(count, kept); resolutions]; tracks.of_members.len()];
        let first_with_sites: Vec<u64> =
            ensemble.members.iter().map(|member| self.first_with_sites(member.steps)).collect();
        for tick in (0..=tracks.ticks).step_by(tracks.observation_stride(ensemble) as usize) {
            for system in std::iter::once(&mut system).chain(&mut twin) {
                system.advance_to(tick).map_err(|stop| self.explain(stop, ""))?;
            }
            for (member, (of_members, memories)) in tracks.of_members.iter().zip(&mut memories).enumerate() {
                let tau = tracks.ticks / ensemble.members[member].steps;
                if !tick.is_multiple_of(tau) {
                    continue;
                }
                for (resolution, (own, memory)) in of_members.iter().zip(memories).enumerate() {
                    let step = tick / tau;
                    let tested = std::iter::once(&own.method).chain(own.companions.iter().flatten());
                    let sites: Vec<Particles> = tested
                        .filter(|_| step >= first_with_sites[member])
                        .map(|&track| system.sites(track))
                        .collect();
                    let sites: Vec<View> = sites.iter().map(Particles::all).collect();
                    let companion = |track: &Option<usize>| match track {
                        Some(track) => system.positions(*track),
                        None => twin.as_ref().unwrap_or(&system).positions(own.method),
                    };
                    let companions: SmallVec<[_; 3]> = own.companions.iter().map(companion).collect();
                    let (x, is_halved) = (system.positions(own.method), resolution + 1 < of_members.len());
                    let frame = Frame {
                        x,
                        companions: &companions,
                        sites: &sites,
                        time: ensemble.time(member, step),
                        is_halved,
                        prepared: &self.prepared,
                    };
                    visit(&PackFrame {
                        member,
                        step,
                        resolution,
                        simulation: self,
                        cohorts: &cohorts,
                        frame: &frame,
                        memory: memory.view(0..count),
                    });
                    ensemble.quantity.remember(&frame, memory);
                }
            }
            for (index, track) in tracks.needed(resolutions).iter().enumerate() {
                if let Some((onto, _)) = track.restarts.filter(|(_, period)| tick.is_multiple_of(*period)) {
                    system.restart(index, onto);
                }
                if tick >= track.end {
                    system.retire(index);
                }
            }
        }
        Ok(system)
    }
}
