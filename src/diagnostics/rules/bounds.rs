//! What a one-sided bound can show of the distance that it brackets.

use crate::{
    diagnostics::{OnLine, Rule, Test},
    record::{Diagnostic, Effect, Verdict},
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "bound-cannot-refute",
        effect: Effect::Withdrawal,
        test: Test::Check(bound_cannot_refute),
        summary: "this bound cannot refute the claim",
        seen: "The reading bounds a distance from the side that can only support the claim, and it fails the \
            claim.",
        matters: "The distance itself may still meet it.",
        remedy: "Check the bound from the other side with `of`, as in `of: lower`.",
        source: None,
    },
    Rule {
        code: "bound-may-be-loose",
        effect: Effect::Note,
        test: Test::Check(bound_may_be_loose),
        summary: "the distance itself may converge faster",
        seen: "An upper bound on a distance has the claimed order.",
        matters: "The claim holds. It is not called sharp, since the distance may converge faster than its bound.",
        remedy: "To see whether it does, check the lower bound too.",
        source: None,
    },
    Rule {
        code: "bound-cannot-confirm",
        effect: Effect::Note,
        test: Test::Check(bound_cannot_confirm),
        summary: "this bound cannot confirm the claim",
        seen: "The reading bounds a distance from the side that can only refute the claim, and it meets the \
            claim.",
        matters: "The verdict says that this attempt at a refutation failed, and no more.",
        remedy: "Check the bound from the other side too, if the quantity has one.",
        source: None,
    },
];

fn bound_cannot_refute(line: &OnLine) -> Option<Diagnostic> {
    let (own, refuting) = line.bounds()?;
    (own != refuting && line.verdict == Verdict::Violated).then(|| {
        Diagnostic::new(format!("the {} fails the claim, but what it bounds may still meet it", own.words()))
            .remedy(format!("only the {} can refute it", refuting.words()))
    })
}

fn bound_may_be_loose(line: &OnLine) -> Option<Diagnostic> {
    let (own, refuting) = line.bounds()?;
    (own != refuting && line.verdict == Verdict::Sharp).then(|| {
        Diagnostic::new(format!(
            "the {} has the claimed order; the distance itself may converge faster",
            own.words()
        ))
    })
}

fn bound_cannot_confirm(line: &OnLine) -> Option<Diagnostic> {
    let (own, refuting) = line.bounds()?;
    (own == refuting && line.verdict.passes()).then(|| {
        Diagnostic::new(format!("the {} does not refute the claim, and cannot confirm it", own.words()))
    })
}
