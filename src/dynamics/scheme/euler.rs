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
    line: |model| has_spare_work(model).then_some("x = x + tau*force(x) + noise(x)"),
};

/// Whether a step in Rust goes over the particles for more than b and the move itself, or adds a noise that is 0.
fn has_spare_work(model: &Model) -> bool {
    let is_silent = |c: usize| !model.sigma.is_noisy(c);
    model.sigma.field().is_some() || !model.drift.is_plain() || (0..model.dimension).any(is_silent)
}
