//! One dynamics within a coupled ensemble: what it is, and the batches that it shares.

use std::sync::Arc;

use super::{Dynamics, Method, Noise, State, System, WholeStep};
use crate::{
    batch::{BatchRule, Batching, rules},
    forces::Need,
    meanfield::Law,
    noise::Purpose,
};

/// Random batches.
#[derive(Clone, Copy, PartialEq)]
pub struct Batches {
    /// How they are formed.
    pub rule: &'static BatchRule,
    /// p.
    pub size: usize,
    /// τ, in ticks.
    pub lasting: u64,
}

/// A *track* is one method on the shared Brownian paths. This says how it moves.
#[derive(Clone, PartialEq)]
pub struct TrackSpec {
    /// What takes its steps.
    pub method: Method,
    /// Its step, in ticks. A reference has 1, or 2 at half resolution.
    pub stride: u64,
    /// Tracks with equal batches share their partitions.
    pub batches: Option<Batches>,
    /// An earlier track, with the same stride, whose noise it reflects. Otherwise the coupling is synchronous.
    pub reflects: Option<usize>,
    /// Whether each replica is two systems of N/2 particles, which do not interact.
    pub is_in_halves: bool,
}

/// The solution of the Fokker–Planck equation that an MVP in d = 1 feels.
#[derive(Clone)]
pub struct LawFrom {
    pub law: Arc<Law>,
    /// The time of the solution at which the track starts.
    pub time: f64,
}

/// A track at time 0.
pub struct TrackStart {
    pub spec: TrackSpec,
    pub state: State,
    pub law: Option<LawFrom>,
    /// It must come from no track with another step.
    pub whole: WholeStep,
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
        let system = &if spec.is_in_halves { system.in_halves() } else { system.clone() };
        let in_partition = |size, lasting| Batches { rule: rules::DEFAULT, size, lasting };
        let (key, n, batches) = match spec.batches {
            Some(batches) => {
                (system.key.branch(batches.size as u64).branch(batches.lasting), system.n, batches)
            }
            None if spec.has_cloud(system) => {
                (system.key.to(Purpose::Cloud), system.cloud, in_partition(2, spec.stride))
            }
            None => (system.key, system.n, in_partition(system.n, u64::MAX)),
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
    /// `method` as one whole system without batches, in steps of so many ticks.
    pub fn new(method: Method, stride: u64) -> Self {
        Self { method, stride, batches: None, reflects: None, is_in_halves: false }
    }

    /// How accurate its fast sums must be.
    pub fn need(&self) -> Need {
        match self.method.dynamics.is_discrete() {
            true if self.method.scheme.is_implicit() => Need::Solve,
            true => Need::Scheme,
            false => Need::Reference,
        }
    }

    /// Whether it is a reference at half resolution.
    pub fn is_halved(&self) -> bool {
        !self.method.dynamics.is_discrete() && self.stride > 1
    }

    /// Whether it carries an independent cloud along, whose mean field it feels.
    pub(super) fn has_cloud(&self, system: &System) -> bool {
        self.method.dynamics == Dynamics::Mvp && system.cloud > 0
    }

    /// At half resolution a particle sees half of the cloud, which doubles the cloud's squared error.
    pub(super) fn parts_of_cloud(&self) -> usize {
        if self.is_halved() { 2 } else { 1 }
    }

    /// The size of its batches, if they move in turn.
    pub(super) fn size_of_turns(&self) -> Option<usize> {
        self.batches.filter(|batches| batches.rule.takes_turns).map(|batches| batches.size)
    }

    /// Whether its batches move in turn, and each particle must keep to its own Brownian path. That can be seen only from another
    /// of so many `tracks`, or by a scheme that looks ahead.
    pub fn needs_clocks(&self, tracks: usize) -> bool {
        self.size_of_turns().is_some() && (tracks > 1 || self.method.scheme.noise() == Noise::WithNext)
    }

    /// Whether it can share its partition with `other`.
    pub(super) fn has_batches_of(&self, other: &Self, system: &System) -> bool {
        (self.batches, self.is_in_halves) == (other.batches, other.is_in_halves)
            && !self.has_cloud(system)
            && !other.has_cloud(system)
    }
}
