//! Splitting: each batch follows its pair forces accurately over the step, and then takes an Euler step for b and σ. A singular
//! repulsion cannot throw a particle far, as it does in one Euler step from nearby.

use crate::{
    dynamics::step::{CodedScheme, Failure, Noise, Step},
    forces::Lost,
};

pub const SCHEME: CodedScheme = CodedScheme {
    name: "split",
    title: "split",
    about: "The pair forces of each batch integrated accurately over τ, then Euler's step for b and σ.",
    evaluations: 12,
    noise: Noise::Jump,
    refuses: |_| None,
    begin,
    finish: |step| step.finish(),
    line: |_| None,
};

fn begin(step: &mut Step) -> Result<(), Failure> {
    let carried = &mut step.force.x;
    step.terms.follow_pairs(&step.state.x, step.time, step.length, carried).map_err(|lost| match lost {
        Lost::NotFinite => Failure::BlowUp,
        Lost::Stalled => Failure::Stalled,
    })?;
    step.state.x.copy_from(carried);
    step.terms.drift(&step.state.x, step.time, &mut step.force.x);
    step.evaluate_sigma();
    Ok(())
}
