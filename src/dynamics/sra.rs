//! A two-stage Runge–Kutta scheme of strong order 3/2 for additive noise (Rößler's SRA1), which stands
//! in for continuous time. With M the mean of σ (W(s) − W(t)) over the step,
//!
//! H = X + ¾ h F(t, X) + (3/2) M,   X ← X + h (⅓ F(t, X) + ⅔ F(t + ¾ h, H)) + σ ΔW.

use crate::{
    noise::Increment,
    particles::Particles,
    simd::{update, vectorised},
};

/// The time of the second stage, as a fraction of the step.
pub const STAGE_TIME: f64 = 0.75;

/// Writes H.
pub fn stage(x: &Particles, h: f64, force: &Particles, noise: &Increment, out: &mut Particles) {
    let bridge = noise.bridge.as_ref().expect("continuous dynamics ask their path for bridges");
    for c in 0..x.dimension() {
        vectorised!(_ => stage_column(x.column(c), h, force.column(c), noise.jump.column(c), bridge.column(c), out.column_mut(c)));
    }
}

#[inline(always)]
fn stage_column(x: &[f64], h: f64, force: &[f64], jump: &[f64], bridge: &[f64], out: &mut [f64]) {
    for (((out, x), force), (jump, bridge)) in out.iter_mut().zip(x).zip(force).zip(jump.iter().zip(bridge)) {
        *out = x + STAGE_TIME * (h * force + jump) + 1.5 * bridge;
    }
}

/// Replaces the first force by the weighted mean of both, which an Euler step then applies.
pub fn blend(first: &mut Particles, second: &Particles) {
    for c in 0..second.dimension() {
        vectorised!(_ => update(first.column_mut(c), second.column(c), |first, second| first + 2.0 / 3.0 * (second - first)));
    }
}
