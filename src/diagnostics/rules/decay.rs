//! Whether a curve has one rate of decay.

use crate::{
    diagnostics::{AtPoint, Rule, Test},
    experiment::Edits,
    quantity::{Reading, signs::DecayFit},
    record::{Diagnostic, Effect},
    text::significant,
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "faint-decay",
        effect: Effect::Caveat,
        test: Test::Reading(faint_decay),
        summary: "too little of the decay stands clear of the noise",
        seen: "The curve reaches its noise, or the run ends, before enough points have decayed for a fit.",
        matters: "There is no rate to report.",
        remedy: "Start farther from equilibrium, increase `replicas`, or choose a T of a few relaxation times.",
        source: None,
    },
    Rule {
        code: "unsettled-decay",
        effect: Effect::NoInterval,
        test: Test::Reading(unsettled_decay),
        summary: "the decay is not one exponential",
        seen: "The rate fitted to the last two thirds of the window differs by more than 10% from that of the \
            whole window, beyond noise.",
        matters: "Faster modes have not died out, or the decay follows a power. The number fitted is not the \
            slowest rate.",
        remedy: "Increase T. A decay that follows a power has no rate at any T.",
        source: None,
    },
    Rule {
        code: "oscillating-decay",
        effect: Effect::Note,
        test: Test::Point(oscillating_decay),
        summary: "the decay oscillates",
        seen: "The means spiral in to their equilibrium.",
        matters: "The distance then rises and falls, and λ is the rate of its envelope. The frequency is measured \
            at the recorded times, so it may be an alias.",
        remedy: "Nothing.",
        source: None,
    },
];

/// A rate that changes by more than this share within its window is no rate.
const UNSETTLED: f64 = 0.1;
/// A slower turn than this share of the rate is not seen before the decay is over.
const LEAST_FREQUENCY: f64 = 0.02;

/// Whether the rate of `reading` moves too much within its window to have an interval.
pub fn is_unsettled(reading: &Reading) -> bool {
    matches!(reading.decay, Some(DecayFit::Fitted { whole, change, .. }) if change.abs() > UNSETTLED * whole.abs())
}

fn faint_decay(reading: &Reading, _: &Edits) -> Option<Diagnostic> {
    matches!(reading.decay?, DecayFit::Faint).then(|| {
        Diagnostic::new("too little of the decay stands clear of the noise to fit a rate").remedy(
            "start farther from equilibrium, increase `replicas`, or choose T nearer to the relaxation time",
        )
    })
}

fn unsettled_decay(reading: &Reading, edits: &Edits) -> Option<Diagnostic> {
    let DecayFit::Fitted { whole, late, .. } = reading.decay? else { return None };
    is_unsettled(reading).then(|| {
        let [from, to] = [whole, late].map(|rate| significant(rate, 3));
        Diagnostic::new(format!(
            "the decay is not one exponential, as it oscillates or has several modes: its rate moves from {from} to {to}"
        ))
        .remedy("increase T")
        .set(edits.scale("sweep.T", 4.0))
        .measured("rate", whole)
        .measured("late_rate", late)
    })
}

fn oscillating_decay(point: &AtPoint) -> Option<Diagnostic> {
    let (frequency, rate) = (point.measured.signs.frequency?, point.measured.readings[0].estimate.value);
    (frequency > LEAST_FREQUENCY * rate.abs()).then(|| {
        Diagnostic::new(format!(
            "the decay oscillates, at an angular frequency of about {} or an alias of it; λ is the rate of its envelope",
            significant(frequency, 2)
        ))
        .measured("frequency", frequency)
    })
}
