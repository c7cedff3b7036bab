//! The step of the reference where σ is a matrix. It is that of [`sra`](super::sra), with two more terms in the noise:
//!
//! - the change of σ with t, as [`SRIW1`] weighs it;
//! - ½ Σ (σⱼ·∇)σₖ (ΔWⱼ ΔWₖ − h δⱼₖ) over the columns j and k, which is the symmetric part of Milstein's term.
//!
//! The strong order is 3/2 for additive noise and 1 if the columns commute. Otherwise, or if σ reads a mean, it is ½.

use super::{
    sra::{OF_BRIDGE, OF_FORCE, OF_JUMP},
    tableaux::{SRA1, SRIW1},
};
use crate::{
    dynamics::step::{Failure, Step},
    model::{Input, MatrixTerm},
};

pub fn finish(step: &mut Step) -> Result<(), Failure> {
    let Step { time, length, ref state, ref mut force, ref mut terms, .. } = *step;
    let (sigma, noise) = (&terms.model.sigma, step.sigma.as_mut().expect("a matrix has room in the step"));
    let (jumps, bridges) = (step.noises.map(|noise| &noise.jump), step.noises.map(|noise| noise.bridge()));
    let [stage, term] = step.spare.take(state);

    terms.matrix_term(MatrixTerm::Product, state, time, bridges, term);
    stage.parts_mut().zip(state.parts()).for_each(|(stage, x)| stage.copy_from(x));
    for (weight, part) in [(OF_FORCE * length, &**force), (OF_JUMP, noise), (OF_BRIDGE, term)] {
        stage.mix(1.0, weight, part, state);
    }

    if sigma.field().is_some_and(|entries| entries.reads(|input| input == Input::Time)) {
        // Each later σ is weighed with I₁ − I₁₀/h, which is jump/2 − bridge, and so is the first, negatively.
        let total = SRIW1.beta1[1] + SRIW1.beta1[2];
        noise.mix(1.0 - total / 2.0, total, term, state);
        for (&share, &weight) in SRIW1.c1.iter().zip(&SRIW1.beta1).take(3).skip(1) {
            for (vectors, factor) in [(jumps, 0.5), (bridges, -1.0)] {
                terms.matrix_term(MatrixTerm::Product, state, time + share * length, vectors, term);
                noise.mix(1.0, weight * factor, term, state);
            }
        }
    }
    if !sigma.is_additive() {
        for (part, weight) in [(MatrixTerm::Slope, 0.5), (MatrixTerm::Correction, -length)] {
            terms.matrix_term(part, state, time, jumps, term);
            noise.mix(1.0, weight, term, state);
        }
    }

    terms.force(stage, time + SRA1.c0[1] * length, term);
    force.mix(SRA1.alpha[0], SRA1.alpha[1], term, state);
    step.finish()
}
