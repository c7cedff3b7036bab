//! What a one-sided bound can show of the distance that it brackets.

use super::outcome::Outcome;
use crate::{quantity::Bound, record::Verdict};

/// Leaves of a verdict on the bound what also applies to the distance, and says what was not shown.
pub fn limit_verdict(refutes_from: Bound, bound: Bound, outcome: &mut Outcome) {
    let own = bound.words();
    match (bound == refutes_from, outcome.verdict) {
        (false, Verdict::Violated) => outcome.withdraw(format!(
            "the {own} fails the claim, but what it bounds may still meet it; only the {} can refute it",
            refutes_from.words()
        )),
        (false, Verdict::Sharp) => {
            outcome
                .notes
                .push(format!("the {own} has the claimed order; the distance itself may converge faster"));
        }
        (true, Verdict::Sharp | Verdict::Holds) => {
            outcome.notes.push(format!("the {own} does not refute the claim, and cannot confirm it"));
        }
        _ => {}
    }
    if outcome.verdict == Verdict::Sharp {
        outcome.verdict = Verdict::Holds;
    }
}
