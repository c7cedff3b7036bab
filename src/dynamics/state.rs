//! The positions of a track, or a vector for each of them.

use super::{System, TrackSpec};
use crate::{
    model::Initial,
    noise::{Key, Purpose},
    simd::{update, vectorised},
    space::Particles,
};

/// The positions of a track.
#[derive(Clone)]
pub struct State {
    /// Its particles, one replica after another.
    pub x: Particles,
    /// Its cloud, if it has one.
    pub cloud: Option<Particles>,
    /// What its scheme keeps for each particle from step to step. It is NaN until the particle's first step.
    pub(super) memory: Vec<Particles>,
    /// Whether any of that is still NaN.
    pub(super) has_new_memories: bool,
}

impl From<Particles> for State {
    fn from(x: Particles) -> Self {
        Self { x, cloud: None, memory: Vec::new(), has_new_memories: false }
    }
}

impl State {
    /// Initial positions. Equal keys give equal positions.
    pub fn draw(system: &System, spec: &TrackSpec, initial: &Initial, key: Key) -> Self {
        let draw = |law: &Initial, key: Key, n: usize| {
            let mut x = law.draw(key.to(Purpose::Initial), system.replicas.clone(), n);
            x.wrap(&system.model.periods);
            x
        };
        let has_cloud = spec.has_cloud(system);
        Self {
            cloud: has_cloud.then(|| draw(&initial.marginal(), key.to(Purpose::Cloud), system.cloud)),
            ..draw(initial, key, system.n).into()
        }
    }

    /// Makes sure that it has so many memories.
    pub(super) fn make_memories(&mut self, count: usize) {
        if self.memory.len() < count {
            let mut unset = self.x.zeros_like();
            unset.fill(f64::NAN);
            (self.memory, self.has_new_memories) = (vec![unset; count], true);
        }
    }

    /// Makes room for a vector at each point of `like`.
    pub(super) fn fit(&mut self, like: &Self) {
        self.x.resize(like.x.count());
        if self.cloud.is_none() {
            self.cloud.clone_from(&like.cloud);
        }
    }

    /// Replaces each number by `keep` times itself plus `weight` times that of `other`, in the parts that `like` has.
    pub(super) fn mix(&mut self, keep: f64, weight: f64, other: &Self, like: &Self) {
        for ((own, other), _) in self.parts_mut().zip(other.parts()).zip(like.parts()) {
            for c in 0..own.dimension() {
                vectorised!(_ => update(own.column_mut(c), other.column(c), |own, other| keep * own + weight * other));
            }
        }
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &Particles> {
        std::iter::once(&self.x).chain(&self.cloud)
    }

    pub(super) fn parts_mut(&mut self) -> impl Iterator<Item = &mut Particles> {
        std::iter::once(&mut self.x).chain(&mut self.cloud)
    }
}
