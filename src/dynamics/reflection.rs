//! Reflection coupling, particle by particle, in its maximal form for one Gaussian step.
//!
//! A follower lands on its leader with the largest probability that leaves its noise Gaussian, and
//! otherwise takes the leader's noise mirrored across the plane between them. Each system keeps its
//! own law exactly, and as the step shrinks this is reflection until the pair meets.

use std::ops::Range;

use crate::{
    noise::{BrownianIncrement, Key, Purpose, Words},
    simd::{combine, update, vectorised},
    space::{Particles, Periods, nearest},
};

pub struct Reflection {
    streams: Vec<Words>,
    words: Vec<u32>,
    /// For each particle, the gap between the aims in units of σ.
    gap: Particles,
    /// Its square, and then the factor that mirrors a noise across it.
    square: Vec<f64>,
    /// Whether the follower lands on its leader: 1 or 0.
    lands: Vec<f64>,
    /// The product of a noise with the gap, and then the multiple of the gap that is added to it.
    along: Vec<f64>,
    /// 1/σ.
    per_sigma: f64,
    /// The variance h of a jump.
    variance: f64,
    noise: BrownianIncrement,
}

/// Writes X + h F, the centre of the next position.
pub fn aim(x: &Particles, h: f64, force: &Particles, out: &mut Particles) {
    for c in 0..x.dimension() {
        vectorised!(_ => combine(out.column_mut(c), x.column(c), force.column(c), |_, x, force| x + h * force));
    }
}

/// Writes the scalar product of each pair of points.
#[inline(always)]
fn products(a: &Particles, b: &Particles, out: &mut [f64]) {
    combine(out, a.column(0), b.column(0), |_, a, b| a * b);
    for c in 1..a.dimension() {
        combine(out, a.column(c), b.column(c), |sum, a, b| sum + a * b);
    }
}

/// Writes each of `noise` plus so many `times` its `gap`.
#[inline(always)]
fn add_multiples(noise: &Particles, times: &[f64], gap: &Particles, out: &mut Particles) {
    for c in 0..gap.dimension() {
        for ((out, noise), (times, gap)) in
            out.column_mut(c).iter_mut().zip(noise.column(c)).zip(times.iter().zip(gap.column(c)))
        {
            *out = noise + times * gap;
        }
    }
}

/// The logarithm of the ratio of the two Gaussian densities at the leader's landing place, and the uniform number that
/// the ratio must exceed.
#[inline(always)]
fn odds(along: f64, square: f64, variance: f64, word: u32) -> (f64, f64) {
    (-(along + square / 2.0) * variance.recip(), (f64::from(word) + 0.5) / 2f64.powi(32))
}

/// Writes 1 or 0 where 1 + x ≤ eˣ ≤ 1/(1 − x + x²/2) settles the matter without an exponential, and otherwise NaN.
#[inline(always)]
fn settle(along: &[f64], square: &[f64], variance: f64, words: &[u32], lands: &mut [f64]) {
    for (((lands, &along), &square), &word) in lands.iter_mut().zip(along).zip(square).zip(words) {
        let (x, uniform) = odds(along, square, variance, word);
        let otherwise = if uniform * (1.0 - x + x * x / 2.0) < 1.0 { f64::NAN } else { 0.0 };
        *lands = if (square == 0.0) | (uniform < 1.0 + x) { 1.0 } else { otherwise };
    }
}

impl Reflection {
    /// For steps of length `variance`, and a positive `sigma`.
    pub fn new(key: Key, replicas: Range<u64>, like: &BrownianIncrement, variance: f64, sigma: f64) -> Self {
        let key = key.to(Purpose::Coupling);
        let streams = replicas.map(|replica| Words::new(key.generator(replica, 0))).collect();
        Self {
            streams,
            words: vec![0; like.jump.count()],
            gap: like.jump.zeros_like(),
            square: vec![0.0; like.jump.count()],
            lands: vec![0.0; like.jump.count()],
            along: vec![0.0; like.jump.count()],
            per_sigma: sigma.recip(),
            variance,
            noise: like.clone(),
        }
    }

    /// The follower's noise, given the leader's and where both are aiming.
    pub fn couple(
        &mut self,
        leader: &Particles,
        follower: &Particles,
        periods: &Periods,
        noise: &BrownianIncrement,
    ) -> &BrownianIncrement {
        let n = self.words.len() / self.streams.len();
        self.streams.iter_mut().zip(self.words.chunks_mut(n)).for_each(|(stream, words)| stream.fill(words));
        let per_sigma = self.per_sigma;
        let Self { words, gap, square, lands, along, variance, noise: own, .. } = self;
        vectorised!(_ => {
            for c in 0..gap.dimension() {
                combine(gap.column_mut(c), leader.column(c), follower.column(c), |_, a, b| (a - b) * per_sigma);
                if let Some(period) = periods.of(c) {
                    combine(gap.column_mut(c), leader.column(c), follower.column(c), |_, a, b| nearest(a - b, period) * per_sigma);
                }
            }
            products(gap, gap, square);
            products(gap, &noise.jump, along);
            settle(along, square, *variance, words, lands);
        });
        for (i, lands) in lands.iter_mut().enumerate().filter(|(_, lands)| lands.is_nan()) {
            let (x, uniform) = odds(along[i], square[i], *variance, words[i]);
            *lands = f64::from(uniform < x.exp());
        }
        // A follower that lands takes the whole gap in its jump, and keeps the leader's bridge.
        vectorised!(_ => {
            update(square, lands, |square, lands| if lands == 1.0 { 0.0 } else { -2.0 / square });
            combine(along, square, lands, |along, mirror, lands| along * mirror + lands);
            add_multiples(&noise.jump, along, gap, &mut own.jump);
            if let (Some(bridge), Some(own)) = (&noise.bridge, &mut own.bridge) {
                products(gap, bridge, along);
                update(along, square, |along, mirror| along * mirror);
                add_multiples(bridge, along, gap, own);
            }
        });
        &self.noise
    }
}
