//! The Euler–Maruyama scheme, X ← X + h F + σ ΔW.

use crate::{
    dynamics::step::{CodedScheme, Noise},
    model::Model,
};

pub const SCHEME: CodedScheme = CodedScheme {
    name: "euler",
    title: "Euler",
    about: "X + τF + σΔW.",
    evaluations: 1,
    noise: Noise::Jump,
    refuses: |_| None,
    begin: |step| step.evaluate(),
    finish: |step| step.finish(),
    line: |model| has_more_passes(model).then_some("x = x + tau*force(x) + noise(x)"),
};

/// Whether a step in Rust goes over the particles for more than b and the move itself.
fn has_more_passes(model: &Model) -> bool {
    model.sigma.field().is_some() || !model.drift.is_plain()
}
