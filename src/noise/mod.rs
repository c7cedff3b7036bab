//! Random streams keyed by seed, ensemble, replica and purpose, and the Brownian paths made of them.
//!
//! A stream depends on its key alone, so no result depends on which thread or machine draws it.

mod brownian;
mod clocks;
mod streams;
#[cfg(test)]
mod tests;
mod ziggurat;

pub use brownian::{BrownianIncrement, BrownianPath, Motions};
use chacha20::ChaCha8Rng;
pub use clocks::Clocks;
use rand::SeedableRng;
pub use streams::{Normals, Words};

/// What a stream is used for.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// Initial positions.
    Initial,
    /// Brownian increments.
    Brownian,
    /// Time integrals of the Brownian path within a step.
    Bridge,
    /// Partitions into batches.
    Batches,
    /// The choice between reflecting and merging.
    Coupling,
    /// Everything about a burn-in.
    BurnIn,
    /// Everything about a mean-field cloud.
    Cloud,
    /// Everything about a second, independent system.
    Twin,
    /// Everything about a trial run that finds where the particles go.
    Pilot,
    /// Everything about a run beyond the swept range.
    Probe,
    /// The Brownian motions that all particles of a replica share.
    Common,
    /// Those of the coordinates whose σ is 0, if a scheme reads them nonetheless.
    Silent,
}

/// Names a family of independent streams, one for each replica and part of a replica.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Key {
    seed: u64,
    path: u64,
}

impl Key {
    /// The root of all streams of `seed`.
    pub fn new(seed: u64) -> Self {
        Self { seed, path: 0 }
    }

    /// A family independent of this one, and of those with another `label`.
    pub fn branch(self, label: u64) -> Self {
        let path = rand::Rng::next_u64(&mut self.generator(u64::MAX, label));
        Self { path, ..self }
    }

    /// The family for one purpose.
    pub fn to(self, purpose: Purpose) -> Self {
        self.branch(u64::MAX - purpose as u64)
    }

    /// A scalar generator. The four numbers are its whole 256-bit key.
    pub fn generator(self, replica: u64, part: u64) -> ChaCha8Rng {
        let mut key = [0; 32];
        for (bytes, word) in key.chunks_exact_mut(8).zip([self.seed, self.path, replica, part]) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        ChaCha8Rng::from_seed(key)
    }
}
