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
    simd::{sum_of, vectorised},
    space::{Particles, View},
};

/// The particles of a large replica that are watched at a time.
const WATCHED_AT_ONCE: usize = 4096;

/// The frame of all replicas of a pack, for one member at one step and one resolution.
pub struct PackFrame<'a> {
    pub member: usize,
    pub step: u64,
    pub resolution: usize,
    simulation: &'a Simulation<'a>,
    frame: &'a Frame<'a>,
    memory: View<'a>,
}

impl PackFrame<'_> {
    fn with_part(&self, range: Range<usize>, work: impl FnOnce(&Frame, View)) {
        let companions: SmallVec<[_; 3]> =
            self.frame.companions.iter().map(|all| all.part(range.clone())).collect();
        let frame = Frame { x: self.frame.x.part(range.clone()), companions: &companions, ..*self.frame };
        work(&frame, self.memory.part(range));
    }

    /// Adds the observation of the `k`-th replica to `sums`.
    pub fn observe(&self, k: usize, sums: &mut [f64]) {
        let ensemble = self.simulation.ensemble;
        self.with_part(k * ensemble.n..(k + 1) * ensemble.n, |frame, memory| {
            ensemble.quantity.observe(frame, memory, sums)
        });
    }

    /// Whether this is a time to test the `k`-th replica for underflow, and it fails. A law on a line has a test of its own.
    pub fn has_underflow(&self, k: usize) -> bool {
        let Simulation { ensemble, underflow_test: Some(test), .. } = self.simulation else { return false };
        let (member, n) = (&ensemble.members[self.member], ensemble.n);
        let feels_a_law = member.method.dynamics == Dynamics::Mvp && !ensemble.has_cloud();
        let size = member.p.filter(|_| member.method.dynamics.has_batches()).unwrap_or(n);
        self.resolution == 0
            && !feels_a_law
            && UnderflowTest::is_due(self.step, member.steps)
            && test.fails_on(
                self.frame.x.part(k * n..(k + 1) * n),
                ensemble.time(self.member, self.step),
                size,
            )
    }

    /// Why `test` has no value at one of these particles, if that is so.
    pub fn why_undefined(&self, test: &Field) -> Option<String> {
        std::iter::once(&self.frame.x).chain(self.frame.companions).find_map(|&x| {
            let i = test.values_at(x).iter().position(|value| !value.is_finite())?;
            test.why_undefined((x, i), (x, i), "x")
        })
    }

    /// Calls `add(replica, slot, share)` with shares that add up to the means of the numbers watched. `scratch` is
    /// from [`Simulation::scratch`].
    pub fn watch(&self, scratch: &mut Particles, mut add: impl FnMut(usize, usize, f64)) {
        let (ensemble, count) = (self.simulation.ensemble, self.frame.x.count());
        for first in (0..count).step_by(WATCHED_AT_ONCE) {
            let range = first..count.min(first + WATCHED_AT_ONCE);
            let mut columns = scratch.columns_mut(0..range.len());
            self.with_part(range, |frame, memory| ensemble.quantity.watch(frame, memory, &mut columns));
            for (slot, column) in columns.iter().enumerate() {
                vectorised!(_ => {
                    for (k, values) in column.chunks(ensemble.n).enumerate() {
                        add(k, slot, sum_of(values, values, |value, _| value) / ensemble.n as f64);
                    }
                });
            }
        }
    }
}

impl<'a> Simulation<'a> {
    /// Room for `width` numbers watched.
    pub fn scratch(&self, width: usize) -> Particles {
        Particles::zeros(WATCHED_AT_ONCE.min(self.ensemble.n * self.ensemble.pack() as usize), width)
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
        let (count, kept) =
            (ensemble.n * replicas.count(), ensemble.quantity.memory(ensemble.model.dimension));
        let mut memories = vec![vec![Particles::zeros(count, kept); resolutions]; tracks.of_members.len()];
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
                    let companion = |track: &Option<usize>| match track {
                        Some(track) => system.positions(*track),
                        None => twin.as_ref().unwrap_or(&system).positions(own.method),
                    };
                    let companions: SmallVec<[_; 3]> = own.companions.iter().map(companion).collect();
                    let (x, is_halved) = (system.positions(own.method), resolution + 1 < of_members.len());
                    let frame = Frame { x, companions: &companions, is_halved, prepared: &self.prepared };
                    let step = tick / tau;
                    visit(&PackFrame {
                        member,
                        step,
                        resolution,
                        simulation: self,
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
