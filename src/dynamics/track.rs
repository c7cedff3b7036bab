//! One dynamics within a coupled ensemble: what it is, and the force on its particles.

use std::sync::Arc;

use super::System;
use crate::{
    batch::{Batching, Partition, Rule, rules},
    meanfield::Law,
    model::{Forces, Initial, Need, Work},
    noise::{Key, Purpose},
    particles::Particles,
};

/// Random batches.
#[derive(Clone, Copy, PartialEq)]
pub struct Batches {
    /// How they are formed.
    pub rule: &'static Rule,
    /// p.
    pub size: usize,
    /// τ, in ticks.
    pub lasting: u64,
}

/// What a particle interacts with.
#[derive(Clone)]
pub enum Interaction {
    /// All other particles.
    All,
    /// The rest of its batch. Tracks with equal batches share their partitions.
    Batches(Batches),
    /// The solution of the Fokker–Planck equation, from the given time on.
    Law(Arc<Law>, f64),
    /// An independent cloud that the track carries along.
    Cloud {
        /// Whether each particle sees only half of the cloud, which doubles the cloud's squared error.
        halved: bool,
    },
}

/// How a track moves, apart from its scheme.
#[derive(Clone)]
pub struct TrackSpec {
    /// Where its pair forces come from.
    pub interaction: Interaction,
    /// How accurate its fast sums must be.
    pub need: Need,
    /// Its step, in ticks.
    pub stride: u64,
    /// An earlier track, with the same stride, whose noise it reflects. Otherwise the coupling is synchronous.
    pub reflects: Option<usize>,
}

/// The positions of a track.
#[derive(Clone)]
pub struct State {
    /// Its particles, one replica after another.
    pub x: Particles,
    /// Its cloud, if it has one.
    pub cloud: Option<Particles>,
}

impl State {
    /// Initial positions. Equal keys give equal positions.
    pub fn draw(system: &System, spec: &TrackSpec, initial: &Initial, key: Key) -> Self {
        let draw = |law: &Initial, key: Key, n: usize| {
            law.draw(key.to(Purpose::Initial), system.replicas.clone(), n)
        };
        let has_cloud = matches!(spec.interaction, Interaction::Cloud { .. });
        Self {
            x: draw(initial, key, system.n),
            cloud: has_cloud.then(|| draw(&initial.marginal(), key.to(Purpose::Cloud), system.cloud)),
        }
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &Particles> {
        std::iter::once(&self.x).chain(&self.cloud)
    }

    pub(super) fn parts_mut(&mut self) -> impl Iterator<Item = &mut Particles> {
        std::iter::once(&mut self.x).chain(&mut self.cloud)
    }
}

/// The force evaluators of an ensemble, shared by its tracks.
pub(super) struct Evaluators<'a> {
    pub particles: Forces<'a>,
    pub cloud: Option<Forces<'a>>,
}

/// The batches that all tracks with equal [`Batches`] share.
pub(super) struct Neighbours {
    /// Of the particles, or of a cloud, which moves in random pairs redrawn at every step.
    pub batching: Box<dyn Batching>,
    /// The ticks that it lasts, and the tick until which it does.
    lasting: u64,
    until: u64,
}

impl Neighbours {
    pub fn new(system: &System, spec: &TrackSpec) -> Self {
        let in_partition = |size, lasting| Batches { rule: rules::DEFAULT, size, lasting };
        let (key, n, batches) = match spec.interaction {
            Interaction::All | Interaction::Law(..) => {
                (system.key, system.n, in_partition(system.n, u64::MAX))
            }
            Interaction::Batches(batches) => {
                (system.key.branch(batches.size as u64).branch(batches.lasting), system.n, batches)
            }
            Interaction::Cloud { .. } => {
                (system.key.to(Purpose::Cloud), system.cloud, in_partition(2, spec.stride))
            }
        };
        let batching =
            (batches.rule.start)(key.to(Purpose::Batches), system.replicas.clone(), n, batches.size);
        Self { batching, lasting: batches.lasting, until: 0 }
    }

    /// Draws new batches if a step that starts at `tick` needs them.
    pub fn renew(&mut self, tick: u64) {
        if tick >= self.until {
            self.batching.redraw();
            self.until = tick.saturating_add(self.lasting);
        }
    }
}

impl TrackSpec {
    /// Whether it can share its partition with `other`.
    pub(super) fn has_batches_of(&self, other: &Self) -> bool {
        match (&self.interaction, &other.interaction) {
            (Interaction::Batches(own), Interaction::Batches(other)) => own == other,
            (Interaction::All | Interaction::Law(..), Interaction::All | Interaction::Law(..)) => true,
            _ => false,
        }
    }
}

/// The terms of the equation, as one track sees them during one step.
pub struct Terms<'a, 'b> {
    /// σ.
    pub sigma: f64,
    pub(super) evaluators: &'a mut Evaluators<'b>,
    pub(super) spec: &'a TrackSpec,
    pub(super) batches: &'a Partition,
    /// What the forces have cost in each replica.
    pub(super) work: &'a mut [Work],
}

impl Terms<'_, '_> {
    /// Writes F, the whole force on `state` at `time`.
    pub fn force(&mut self, state: &State, time: f64, out: &mut State) {
        let Evaluators { particles: forces, cloud: cloud_forces } = self.evaluators;
        let (spec, partition, need, work) = (self.spec, self.batches, self.spec.need, &mut *self.work);
        match (&spec.interaction, &state.cloud, cloud_forces, &mut out.cloud) {
            (Interaction::Law(law, from), ..) => {
                law.force(from + time, state.x.column(0), out.x.column_mut(0));
                forces.add_drift(&state.x, 1.0, &mut out.x);
            }
            (Interaction::Cloud { halved }, Some(cloud), Some(cloud_forces), Some(on_cloud)) => {
                forces.in_cloud(&state.x, cloud, if *halved { 2 } else { 1 }, &mut out.x, &mut work[0]);
                cloud_forces.in_batches(cloud, partition, need, on_cloud, work);
            }
            _ => forces.in_batches(&state.x, partition, need, &mut out.x, work),
        }
    }
}
