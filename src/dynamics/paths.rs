//! The Brownian paths that the tracks of an ensemble share.

use super::{Noise, State, System, TrackSpec};
use crate::{
    noise::{BrownianIncrement, BrownianPath, Key, Motions, Purpose},
    space::Particles,
};

/// Euclid's algorithm.
pub fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// Those of particles that have their own from `key`. Common ones are the system's, and so a cloud's too. Where σ is 0
/// there are none, unless `are_all_read`.
fn motions(system: &System, key: Key, are_all_read: bool) -> Vec<Motions> {
    let sigma = &system.model.sigma;
    let own = sigma.columns() - if system.is_of_paths { 0 } else { sigma.common_columns() };
    let (noisy, silent): (Vec<_>, _) = (0..own).partition(|&c| sigma.matrix().is_some() || sigma.is_noisy(c));
    let mut motions = vec![Motions { key, columns: noisy, are_common: false }];
    if own < sigma.columns() {
        let columns = (own..sigma.columns()).collect();
        motions.push(Motions { key: system.key.to(Purpose::Common), columns, are_common: true });
    }
    if are_all_read && !silent.is_empty() {
        motions.push(Motions { key: key.to(Purpose::Silent), columns: silent, are_common: false });
    }
    motions
}

/// The paths of the particles `x` for the tracks of `specs`, in steps of so many ticks.
fn path(system: &System, key: Key, x: &Particles, stride: u64, specs: &[TrackSpec]) -> BrownianPath {
    let wanted = |spec: &TrackSpec| (spec.stride / stride, spec.method.scheme.noise() == Noise::WithBridge);
    let increments: Vec<_> = specs.iter().map(wanted).collect();
    let names_noise = |spec: &TrackSpec| spec.method.scheme.routine().is_some_and(|own| own.names_noise);
    let motions = motions(system, key, specs.iter().any(names_noise));
    let shape = Particles::zeros(x.count(), system.model.sigma.columns());
    BrownianPath::new(motions, system.replicas.clone(), &shape, system.tick * stride as f64, &increments)
}

/// One path for each particle, and for each member of a cloud.
pub struct Paths {
    /// The ticks in one of their steps: the most that divide the stride of every track.
    stride: u64,
    /// For the particles and, if there is one, for the cloud.
    parts: Vec<BrownianPath>,
    /// False if every track reads them [again](Self::again) at its own pace.
    are_read: bool,
}

impl Paths {
    /// For tracks with at most the particles and the cloud of `shape`.
    pub fn new(system: &System, specs: &[TrackSpec], shape: &State) -> Self {
        let stride = specs.iter().map(|spec| spec.stride).fold(0, greatest_common_divisor);
        let of_part = |(x, key)| path(system, key, x, stride, specs);
        Self {
            stride,
            parts: shape.parts().zip([system.key, system.key.to(Purpose::Cloud)]).map(of_part).collect(),
            are_read: specs.iter().any(|spec| !spec.needs_clocks(specs.len())),
        }
    }

    /// Their steps in one step of a track.
    pub fn steps_in(&self, spec: &TrackSpec) -> u64 {
        spec.stride / self.stride
    }

    /// The paths of the particles `x` once more, for a track that reads them at its own pace.
    pub fn again(&self, system: &System, spec: &TrackSpec, x: &Particles) -> BrownianPath {
        path(system, system.key, x, self.stride, std::slice::from_ref(spec))
    }

    /// Takes one step, and returns its ticks.
    pub fn advance(&mut self) -> u64 {
        if self.are_read {
            self.parts.iter_mut().for_each(BrownianPath::advance);
        }
        self.stride
    }

    /// The increments over the step of a track that ends now: for the particles, and for the cloud.
    pub fn increments(&self, spec: &TrackSpec) -> [&BrownianIncrement; 2] {
        [0, self.parts.len() - 1].map(|part| self.parts[part].increment(self.steps_in(spec)))
    }
}
