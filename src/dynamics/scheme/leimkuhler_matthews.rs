//! The Leimkuhler–Matthews scheme, X ← X + h F + σ (ΔW + ΔW′)/2, where ΔW′ is the increment of the next step. It costs
//! what Euler's does, and for a linear drift it has the exact invariant law.

use crate::{
    dynamics::step::{CodedScheme, Failure, Noise, Step},
    model::{MatrixTerm, Model},
    simd::combine,
};

pub const SCHEME: CodedScheme = CodedScheme {
    name: "leimkuhler_matthews",
    title: "Leimkuhler–Matthews",
    about: "Euler's step with the mean of this step's ΔW and the next one's.",
    evaluations: 1,
    noise: Noise::WithNext,
    refuses,
    begin: |step| step.evaluate(),
    finish,
    line: |_| None,
};

fn refuses(model: &Model) -> Option<&'static str> {
    (!model.sigma.is_additive()).then_some(
        "its position has already felt half of the step's noise, so with a σ that depends on the particles it solves \
         another equation; use `euler` or `milstein`",
    )
}

fn finish(step: &mut Step) -> Result<(), Failure> {
    let (own, next) = (step.noises[0], step.next_noise.expect("the scheme asks its path for the next step"));
    if let (Some(_), Some(noise)) = (step.terms.model.sigma.matrix(), &mut step.sigma) {
        let [later] = step.spare.take(step.state);
        step.terms.matrix_term(MatrixTerm::Product, step.state, step.time, [&next.jump; 2], later);
        noise.mix(0.5, 0.5, later, step.state);
        return step.finish();
    }
    let mut spare = std::mem::take(step.spare);
    let [mean] = spare.take(step.state);
    for c in 0..own.jump.dimension() {
        combine(mean.x.column_mut(c), own.jump.column(c), next.jump.column(c), |_, own, next| {
            (own + next) / 2.0
        });
    }
    let outcome = step.finish_with([&mean.x; 2]);
    *step.spare = spare;
    outcome
}
