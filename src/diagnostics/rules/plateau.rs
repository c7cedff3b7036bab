//! Whether a run is long enough for what is read from its second half.

use crate::{
    diagnostics::{AtPoint, Rule, Test},
    quantity::signs::Shift,
    record::{Diagnostic, Effect},
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "no-plateau",
        effect: Effect::Caveat,
        test: Test::Point(no_plateau),
        summary: "the value is still changing after T/2",
        seen: "The last two quarters of the run differ, or a fitted exponential still makes up 1% of the mean \
            over its second half.",
        matters: "That mean is meant to be the long-time value, and it still holds part of the transient.",
        remedy: "Increase T.",
        source: None,
    },
    Rule {
        code: "moving-reference",
        effect: Effect::Caveat,
        test: Test::Point(moving_reference),
        summary: "the reference was not yet stationary",
        seen: "The mean or the deviation of the reference changed between t = 0 and the second half of the run.",
        matters: "The reference stands for the invariant law, so it must have reached that law during its burn-in.",
        remedy: "Increase `numerics.burn_in`.",
        source: None,
    },
    Rule {
        code: "no-contraction",
        effect: Effect::Caveat,
        test: Test::Point(no_contraction),
        summary: "one period does not shrink the error",
        seen: "The measured contraction over one period, C exp(−βT₀), is at least 1.",
        matters: "The envelope sums a geometric series in that factor, so there is none.",
        remedy: "Increase `period`, and T with it if need be.",
        source: Some("Ye & Zhou (arXiv:2206.02166), Lemmas 2.1 and 3.4"),
    },
];

/// The share of the plateau that the fitted exponential may still make up.
const TRANSIENT_SHARE: f64 = 0.01;

/// A stationary run shifts by both 2% and five standard errors less than once in a thousand.
fn is_real(shift: &Shift) -> bool {
    shift.share > 0.02 && shift.errors > 5.0
}

fn no_plateau(point: &AtPoint) -> Option<Diagnostic> {
    let plateau = point.measured.signs.plateau?;
    (plateau.transient_share > TRANSIENT_SHARE || is_real(&plateau.shift)).then(|| {
        Diagnostic::new("the value has not reached its plateau by T/2")
            .remedy("increase T")
            .set(point.edits.scale("sweep.T", 4.0))
            .measured("transient_share", plateau.transient_share)
            .measured("shift", plateau.shift.share)
    })
}

fn moving_reference(point: &AtPoint) -> Option<Diagnostic> {
    let shift = point.measured.signs.reference_shifts.iter().find(|shift| is_real(shift))?;
    Some(
        Diagnostic::new("the reference was not yet stationary at t = 0")
            .remedy("increase `numerics.burn_in`")
            .set(point.longer_burn_in(4.0))
            .measured("shift", shift.share),
    )
}

fn no_contraction(point: &AtPoint) -> Option<Diagnostic> {
    let factor = point.measured.signs.contraction.filter(|&factor| factor >= 1.0)?;
    Some(
        Diagnostic::new("C exp(−βT₀) is not below 1, so the lemma gives no envelope")
            .remedy("increase `period`")
            .set(point.edits.scale("measure.period", 4.0))
            .measured("factor", factor),
    )
}
