//! One dynamics within a coupled ensemble: what it is, and the force on its particles.

use std::sync::Arc;

use super::System;
use crate::{
    batch::Partition,
    meanfield::Law,
    model::{Forces, Initial, Need, Work},
    noise::{Key, Purpose},
    particles::Particles,
};

/// Random batches.
#[derive(Clone, Copy, PartialEq)]
pub struct Batches {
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

/// How a track moves.
#[derive(Clone)]
pub struct TrackSpec {
    /// Where its pair forces come from.
    pub interaction: Interaction,
    /// Whether it stands in for continuous time; if not, it is an Euler scheme.
    pub continuous: bool,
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

/// A partition, which all tracks with equal batches share.
pub(super) struct Neighbours {
    /// Of the particles, or of a cloud, which moves in random pairs redrawn at every step.
    pub partition: Partition,
    /// The ticks that it lasts, and the tick until which it does.
    lasting: u64,
    until: u64,
}

impl Neighbours {
    pub fn new(system: &System, spec: &TrackSpec) -> Self {
        let (key, n, size, lasting) = match spec.interaction {
            Interaction::All | Interaction::Law(..) => (system.key, system.n, system.n, u64::MAX),
            Interaction::Batches(Batches { size, lasting }) => {
                (system.key.branch(size as u64).branch(lasting), system.n, size, lasting)
            }
            Interaction::Cloud { .. } => (system.key.to(Purpose::Cloud), system.cloud, 2, spec.stride),
        };
        let partition = Partition::new(key.to(Purpose::Batches), system.replicas.clone(), n, size);
        Self { partition, lasting, until: 0 }
    }

    /// Draws new batches if a step that starts at `tick` needs them.
    pub fn renew(&mut self, tick: u64) {
        if tick >= self.until {
            self.partition.redraw();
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

impl Evaluators<'_> {
    /// The force on `state` at `time`. Adds each replica's cost to `work`.
    pub fn force(
        &mut self,
        (spec, partition): (&TrackSpec, &Partition),
        state: &State,
        time: f64,
        out: &mut State,
        work: &mut [Work],
    ) {
        let (forces, need) =
            (&mut self.particles, if spec.continuous { Need::Reference } else { Need::Scheme });
        match (&spec.interaction, &state.cloud, &mut self.cloud, &mut out.cloud) {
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
