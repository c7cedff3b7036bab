//! Reflection coupling, particle by particle, in its maximal form for one Gaussian step.
//!
//! A follower lands on its leader with the largest probability that leaves its noise Gaussian, and
//! otherwise takes the leader's noise mirrored across the plane between them. Each system keeps its
//! own law exactly, and as the step shrinks this is reflection until the pair meets.

use std::ops::Range;

use crate::{
    noise::{Increment, Key, Purpose, Words},
    particles::Particles,
};

pub struct Reflection {
    streams: Vec<Words>,
    words: Vec<u32>,
    gap: Vec<f64>,
    /// The variance σ²h of a jump.
    variance: f64,
    noise: Increment,
}

/// Writes X + h F, the centre of the next position.
pub fn aim(x: &Particles, h: f64, force: &Particles, out: &mut Particles) {
    for c in 0..x.dimension() {
        out.column_mut(c)
            .iter_mut()
            .zip(x.column(c))
            .zip(force.column(c))
            .for_each(|((out, x), f)| *out = x + h * f);
    }
}

impl Reflection {
    pub fn new(key: Key, replicas: Range<u64>, like: &Increment, variance: f64) -> Self {
        let key = key.to(Purpose::Coupling);
        let streams = replicas.map(|replica| Words::new(key.generator(replica, 0))).collect();
        Self {
            streams,
            words: vec![0; like.jump.count()],
            gap: vec![0.0; like.jump.dimension()],
            variance,
            noise: like.clone(),
        }
    }

    /// The follower's noise, given the leader's and where both are aiming.
    pub fn couple(&mut self, leader: &Particles, follower: &Particles, noise: &Increment) -> &Increment {
        let n = self.words.len() / self.streams.len();
        self.streams.iter_mut().zip(self.words.chunks_mut(n)).for_each(|(stream, words)| stream.fill(words));
        self.noise.jump.copy_from(&noise.jump);
        self.noise.bridge.iter_mut().zip(&noise.bridge).for_each(|(own, bridge)| own.copy_from(bridge));
        for (i, &word) in self.words.iter().enumerate() {
            self.gap
                .iter_mut()
                .enumerate()
                .for_each(|(c, gap)| *gap = leader.column(c)[i] - follower.column(c)[i]);
            let along =
                |v: &Particles| self.gap.iter().enumerate().map(|(c, gap)| gap * v.column(c)[i]).sum::<f64>();
            let shift = |v: &mut Particles, times: f64| {
                self.gap.iter().enumerate().for_each(|(c, gap)| v.column_mut(c)[i] += times * gap)
            };
            let square: f64 = self.gap.iter().map(|gap| gap * gap).sum();
            let log_ratio = -(along(&noise.jump) + square / 2.0) / self.variance;
            let uniform = (f64::from(word) + 0.5) / 2f64.powi(32);
            // 1 + x ≤ eˣ and e⁻²³ < 2⁻³³ settle most pairs without an exponential.
            if square == 0.0 || uniform < 1.0 + log_ratio || (log_ratio > -23.0 && uniform < log_ratio.exp())
            {
                shift(&mut self.noise.jump, 1.0);
            } else {
                for v in std::iter::once(&mut self.noise.jump).chain(&mut self.noise.bridge) {
                    shift(v, -2.0 * along(v) / square);
                }
            }
        }
        &self.noise
    }
}
