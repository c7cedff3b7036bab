//! The Runge–Kutta scheme that stands in for continuous time. For additive noise it is Rößler's [`SRA1`], of strong order 3/2.
//! With M the mean of σ (W(s) − W(t)) over the step,
//!
//! H = X + ¾ h F(t, X) + (3/2) M,   X ← X + h (⅓ F(t, X) + ⅔ F(t + ¾ h, H)) + σ ΔW.
//!
//! Where σ varies, [`sri`](super::sri) adds the terms that follow from that, and for a matrix [`of_matrix`](super::of_matrix) does.

use fearless_simd::Simd;

use super::{
    of_matrix, sri,
    tableaux::{SRA1, SRIW1},
};
use crate::{
    dynamics::step::{CodedScheme, Failure, Noise, Step},
    model::{Sigma, StageTimes},
    noise::BrownianIncrement,
    simd::{combine, product_plus, update, vectorised},
    space::Particles,
};

pub const SCHEME: CodedScheme = CodedScheme {
    name: "sra1",
    title: "SRA1",
    about: "Rößler's Runge–Kutta scheme.",
    evaluations: 2,
    noise: Noise::WithBridge,
    refuses: |_| None,
    begin: |step| step.evaluate(),
    finish,
    line: |_| None,
};

/// When a step reads t. The weights of σ are those of ΔW, where I₁₀/h has its mean of ΔW/2.
pub const STAGES: StageTimes = StageTimes {
    forces: &[(SRA1.c0[0], SRA1.alpha[0]), (SRA1.c0[1], SRA1.alpha[1])],
    noise: &[
        (SRIW1.c1[1], SRIW1.beta1[1] + SRIW1.beta3[1] / 2.0),
        (SRIW1.c1[2], SRIW1.beta1[2] + SRIW1.beta3[2] / 2.0),
    ],
};

/// The weights in H of h F, of σ times the jump, and of σ times the bridge. M is σ I₁₀/h, which is σ (jump/2 + bridge).
pub(super) const OF_FORCE: f64 = SRA1.a0[1][0];
pub(super) const OF_JUMP: f64 = SRA1.b0[1][0] / 2.0;
pub(super) const OF_BRIDGE: f64 = SRA1.b0[1][0];

fn finish(step: &mut Step) -> Result<(), Failure> {
    if step.terms.model.sigma.matrix().is_some() {
        return of_matrix::finish(step);
    }
    let is_varying = step.sigma.is_some();
    // This comes first, while the means are still those of the start.
    if is_varying {
        sri::write_correction(step);
    }
    let [correction, stage, stage_force] = step.spare.take(step.state);

    let inputs = step.state.parts().zip(step.force.parts()).zip(step.noises);
    for (part, (((x, force), noise), out)) in inputs.zip(stage.parts_mut()).enumerate() {
        let varying_sigma = step.sigma.as_ref().and_then(|sigma| sigma.parts().nth(part));
        match (&step.terms.model.sigma, varying_sigma) {
            (_, Some(sigma)) => write_varying_stage(x, step.length, sigma, force, noise, out),
            (Sigma::Constant(sigma), _) => write_stage(x, step.length, sigma, force, noise, out),
            (_, None) => unreachable!("a σ that varies has room in the step"),
        }
    }
    step.terms.force(stage, step.time + SRA1.c0[1] * step.length, stage_force);

    // What is left is Euler's step with another force.
    let forces = step.force.parts_mut().zip(stage_force.parts()).zip(correction.parts());
    for ((force, stage_force), correction) in forces.take(step.state.parts().count()) {
        blend(force, stage_force);
        if is_varying {
            for c in 0..force.dimension() {
                update(force.column_mut(c), correction.column(c), |force, correction| force + correction);
            }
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
            OF_JUMP * jump + OF_BRIDGE * bridge
        });
        combine(out, sigma.column(c), force.column(c), |noise, sigma, force| {
            sigma * noise + OF_FORCE * length * force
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
    let noises = jump.iter().zip(bridge);
    for (((out, x), &force), (&jump, &bridge)) in out.iter_mut().zip(x).zip(force).zip(noises) {
        let noise = product_plus(simd, OF_JUMP * sigma, jump, OF_BRIDGE * sigma * bridge);
        *out = x + product_plus(simd, OF_FORCE * length, force, noise);
    }
}

/// Replaces the first force by the weighted mean of both. The two weights add up to 1.
fn blend(first: &mut Particles, second: &Particles) {
    for c in 0..second.dimension() {
        vectorised!(_ => update(first.column_mut(c), second.column(c), |first, second| first + SRA1.alpha[1] * (second - first)));
    }
}
