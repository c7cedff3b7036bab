//! The Runge–Kutta scheme that stands in for continuous time. For additive noise it is Rößler's SRA1, of strong order 3/2.
//! With M the mean of σ (W(s) − W(t)) over the step,
//!
//! H = X + ¾ h F(t, X) + (3/2) M,   X ← X + h (⅓ F(t, X) + ⅔ F(t + ¾ h, H)) + σ ΔW.
//!
//! Where σ varies, [`sri`](super::sri) adds the terms that follow from that.

use fearless_simd::Simd;

use super::sri;
use crate::{
    dynamics::step::{Failure, Noise, Scheme, Step},
    model::Sigma,
    noise::BrownianIncrement,
    simd::{combine, product_plus, update, vectorised},
    space::Particles,
};

pub const SCHEME: Scheme = Scheme {
    name: "sra1",
    title: "SRA1",
    about: "Rößler's Runge–Kutta scheme.",
    evaluations: 2,
    noise: Noise::WithBridge,
    refuses: |_| None,
    begin: |step| step.evaluate(),
    finish,
};

/// The time of the second stage, as a fraction of the step.
const STAGE_TIME: f64 = 0.75;

fn finish(mut step: Step) -> Result<(), Failure> {
    // This comes first, while the means are still those of the start.
    if step.sigma.is_some() {
        sri::write_correction(&mut step);
    }
    let [correction, stage, stage_force] = step.spare.take(step.state);
    let varying = |part: usize| step.sigma.as_ref()?.parts().nth(part);
    let inputs = step.state.parts().zip(step.force.parts()).zip(step.noises);
    for (part, (((x, force), noise), out)) in inputs.zip(stage.parts_mut()).enumerate() {
        match (&step.terms.model.sigma, varying(part)) {
            (_, Some(sigma)) => write_varying_stage(x, step.length, sigma, force, noise, out),
            (Sigma::Constant(sigma), _) => write_stage(x, step.length, sigma, force, noise, out),
            (Sigma::Varying(_), None) => unreachable!("a σ that varies has room in the step"),
        }
    }
    step.terms.force(stage, step.time + STAGE_TIME * step.length, stage_force);
    let forces = step.force.parts_mut().zip(stage_force.parts()).zip(correction.parts());
    for ((first, second), correction) in forces.take(step.state.parts().count()) {
        blend(first, second);
        for c in (0..first.dimension()).filter(|_| step.sigma.is_some()) {
            update(first.column_mut(c), correction.column(c), |force, correction| force + correction);
        }
    }
    step.finish()
}

/// Writes H.
fn write_stage(
    x: &Particles,
    length: f64,
    sigma: &[f64],
    force: &Particles,
    noise: &BrownianIncrement,
    out: &mut Particles,
) {
    for (c, &sigma) in sigma.iter().enumerate() {
        let (jump, bridge) = (noise.jump.column(c), noise.bridge().column(c));
        vectorised!(simd => stage_column(simd, x.column(c), [length, sigma], force.column(c), jump, bridge, out.column_mut(c)));
    }
}

/// The same with a σ for each particle.
fn write_varying_stage(
    x: &Particles,
    length: f64,
    sigma: &Particles,
    force: &Particles,
    noise: &BrownianIncrement,
    out: &mut Particles,
) {
    for c in 0..x.dimension() {
        let out = out.column_mut(c);
        combine(out, noise.jump.column(c), noise.bridge().column(c), |_, jump, bridge| {
            STAGE_TIME * jump + 1.5 * bridge
        });
        combine(out, sigma.column(c), force.column(c), |noise, sigma, force| {
            sigma * noise + STAGE_TIME * length * force
        });
        update(out, x.column(c), |moved, x| x + moved);
    }
}

#[inline(always)]
fn stage_column(
    simd: impl Simd,
    x: &[f64],
    [length, sigma]: [f64; 2],
    force: &[f64],
    jump: &[f64],
    bridge: &[f64],
    out: &mut [f64],
) {
    for (((out, x), &force), (&jump, &bridge)) in
        out.iter_mut().zip(x).zip(force).zip(jump.iter().zip(bridge))
    {
        let noise = product_plus(simd, STAGE_TIME * sigma, jump, 1.5 * sigma * bridge);
        *out = x + product_plus(simd, STAGE_TIME * length, force, noise);
    }
}

/// Replaces the first force by the weighted mean of both.
fn blend(first: &mut Particles, second: &Particles) {
    for c in 0..second.dimension() {
        vectorised!(_ => update(first.column_mut(c), second.column(c), |first, second| first + 2.0 / 3.0 * (second - first)));
    }
}
