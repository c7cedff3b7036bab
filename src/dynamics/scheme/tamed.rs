//! The tamed Euler scheme, X ← X + h F/(1 + h|F|) + σ ΔW. No force moves a particle by more than 1 in a step, so
//! one that grows faster than linearly cannot throw it ever farther out.

use crate::{
    dynamics::step::{Noise, Scheme},
    simd::update,
    space::Particles,
};

pub const SCHEME: Scheme = Scheme {
    name: "tamed",
    title: "tamed",
    about: "Euler's step with F/(1 + τ|F|) in place of F.",
    evaluations: 1,
    noise: Noise::Jump,
    refuses: |_| None,
    begin: |step| step.evaluate().map(|()| tame(&mut step.force.x, step.length)),
    finish: |step| step.finish(),
};

fn tame(force: &mut Particles, length: f64) {
    let mut sizes: Vec<f64> = force.column(0).iter().map(|force| force.abs()).collect();
    for c in 1..force.dimension() {
        // The square of such a force may overflow.
        update(&mut sizes, force.column(c), f64::hypot);
    }
    for c in 0..force.dimension() {
        update(force.column_mut(c), &sizes, |force, size| force / (1.0 + length * size));
    }
}
