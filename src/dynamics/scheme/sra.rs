//! A two-stage Runge–Kutta scheme of strong order 3/2 for additive noise (Rößler's SRA1), which stands
//! in for continuous time. With M the mean of σ (W(s) − W(t)) over the step,
//!
//! H = X + ¾ h F(t, X) + (3/2) M,   X ← X + h (⅓ F(t, X) + ⅔ F(t + ¾ h, H)) + σ ΔW.

use crate::{
    dynamics::{
        displacement::Weights,
        step::{Noise, Scheme, Step},
    },
    noise::Increment,
    particles::Particles,
    simd::{update, vectorised},
};

pub const SCHEME: Scheme = Scheme {
    name: "sra1",
    title: "SRA1",
    about: "Rößler's Runge–Kutta scheme for additive noise.",
    evaluations: 2,
    noise: Noise::WithBridge,
    prepare_force: |_, _| {},
    step,
};

/// The time of the second stage, as a fraction of the step.
const STAGE_TIME: f64 = 0.75;

fn step(mut step: Step) -> bool {
    let weights = Weights { length: step.length, sigma: step.terms.sigma };
    let [stage, stage_force] = step.spare.get_or_insert_with(|| [step.force.clone(), step.force.clone()]);
    let inputs = step.state.parts().zip(step.force.parts()).zip(step.noises);
    for (((x, force), noise), out) in inputs.zip(stage.parts_mut()) {
        write_stage(x, weights, force, noise, out);
    }
    step.terms.force(stage, step.time + STAGE_TIME * step.length, stage_force);
    let forces = step.force.parts_mut().zip(stage_force.parts()).take(step.state.parts().count());
    forces.for_each(|(first, second)| blend(first, second));
    step.finish()
}

/// Writes H.
fn write_stage(x: &Particles, weights: Weights, force: &Particles, noise: &Increment, out: &mut Particles) {
    let bridge = noise.bridge.as_ref().expect("the scheme asks its path for bridges");
    for c in 0..x.dimension() {
        vectorised!(_ => stage_column(x.column(c), weights, force.column(c), noise.jump.column(c), bridge.column(c), out.column_mut(c)));
    }
}

#[inline(always)]
fn stage_column(x: &[f64], weights: Weights, force: &[f64], jump: &[f64], bridge: &[f64], out: &mut [f64]) {
    let Weights { length, sigma } = weights;
    for (((out, x), force), (jump, bridge)) in out.iter_mut().zip(x).zip(force).zip(jump.iter().zip(bridge)) {
        *out = x + STAGE_TIME * (length * force + sigma * jump) + 1.5 * sigma * bridge;
    }
}

/// Replaces the first force by the weighted mean of both.
fn blend(first: &mut Particles, second: &Particles) {
    for c in 0..second.dimension() {
        vectorised!(_ => update(first.column_mut(c), second.column(c), |first, second| first + 2.0 / 3.0 * (second - first)));
    }
}
