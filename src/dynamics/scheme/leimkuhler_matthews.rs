//! The Leimkuhler–Matthews scheme, X ← X + h F + σ (ΔW + ΔW′)/2, where ΔW′ is the increment of the next step. It costs
//! what Euler's does, and for a linear drift it has the exact invariant law.

use crate::{
    dynamics::step::{Noise, Scheme, Step},
    simd::combine,
};

pub const SCHEME: Scheme = Scheme {
    name: "leimkuhler_matthews",
    title: "Leimkuhler–Matthews",
    about: "Euler's step with the mean of this step's ΔW and the next one's.",
    evaluations: 1,
    noise: Noise::WithNext,
    prepare_force: |_, _| {},
    step,
};

fn step(step: Step) -> bool {
    let (own, next) = (step.noises[0], step.next_noise.expect("the scheme asks its path for the next step"));
    // The step adds σ ΔW, so the force takes the rest.
    let factor = step.terms.sigma / (2.0 * step.length);
    for c in 0..own.jump.dimension() {
        combine(step.force.x.column_mut(c), own.jump.column(c), next.jump.column(c), |force, own, next| {
            force + factor * (next - own)
        });
    }
    step.finish()
}
