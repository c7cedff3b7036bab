//! One dynamics within a coupled ensemble: what it is, and the batches that it shares.

use std::sync::Arc;

use super::{Scheme, System};
use crate::{
    batch::{Batching, Rule, rules},
    forces::Need,
    meanfield::Law,
    noise::Purpose,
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

/// How a track moves.
#[derive(Clone)]
pub struct TrackSpec {
    /// What takes its steps.
    pub scheme: &'static Scheme,
    /// Where its pair forces come from.
    pub interaction: Interaction,
    /// How accurate its fast sums must be.
    pub need: Need,
    /// Its step, in ticks.
    pub stride: u64,
    /// An earlier track, with the same stride, whose noise it reflects. Otherwise the coupling is synchronous.
    pub reflects: Option<usize>,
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
    /// The size of its batches, if they move in turn.
    pub(super) fn size_of_turns(&self) -> Option<usize> {
        match self.interaction {
            Interaction::Batches(Batches { rule, size, .. }) if rule.takes_turns => Some(size),
            _ => None,
        }
    }

    /// Whether it can share its partition with `other`.
    pub(super) fn has_batches_of(&self, other: &Self) -> bool {
        match (&self.interaction, &other.interaction) {
            (Interaction::Batches(own), Interaction::Batches(other)) => own == other,
            (Interaction::All | Interaction::Law(..), Interaction::All | Interaction::Law(..)) => true,
            _ => false,
        }
    }
}
