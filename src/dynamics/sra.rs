//! A two-stage Runge–Kutta scheme of strong order 3/2 for additive noise (Rößler's SRA1), which stands
//! in for continuous time. With M the mean of σ (W(s) − W(t)) over the step,
//!
//! H = X + ¾ h F(t, X) + (3/2) M,   X ← X + h (⅓ F(t, X) + ⅔ F(t + ¾ h, H)) + σ ΔW.

use crate::{noise::Increment, particles::Particles, simd::vectorised};

/// The time of the second stage, as a fraction of the step.
pub const STAGE_TIME: f64 = 0.75;

/// Writes H.
pub fn stage(x: &Particles, h: f64, force: &Particles, noise: &Increment, out: &mut Particles) {
    let bridge = noise.bridge.as_ref().expect("continuous dynamics ask their path for bridges");
    vectorised!(_ => {
        for c in 0..x.dimension() {
            let noise = noise.jump.column(c).iter().zip(bridge.column(c));
            for (((out, x), force), (jump, bridge)) in out.column_mut(c).iter_mut().zip(x.column(c)).zip(force.column(c)).zip(noise) {
                *out = x + STAGE_TIME * (h * force + jump) + 1.5 * bridge;
            }
        }
    });
}

/// Replaces the first force by the weighted mean of both, which an Euler step then applies.
pub fn blend(first: &mut Particles, second: &Particles) {
    vectorised!(_ => {
        for c in 0..second.dimension() {
            for (first, second) in first.column_mut(c).iter_mut().zip(second.column(c)) {
                *first += 2.0 / 3.0 * (second - *first);
            }
        }
    });
}
