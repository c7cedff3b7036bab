//! Whether the target of a distance is the invariant law of the MVP, on a line, where that law can be solved for.

use super::other_starts::{SEVERAL_LAWS, TOGETHER, has_rate_to_one_of_several_laws};
use crate::{
    diagnostics::{AtPoint, Rule, Test},
    dynamics::Dynamics,
    quantity::Premise,
    record::{Diagnostic, Effect},
    text::significant,
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "slow-reference",
        effect: Effect::Caveat,
        test: Test::Point(slow_reference),
        summary: "the reference is still far from its invariant law",
        seen: "After the burn-in and T/2, the law of the MVP is over 2% of a deviation from its invariant law.",
        matters: "The reference stands for the invariant law. A slow mode, such as the passage between two wells, \
            holds it back while it looks stationary.",
        remedy: "Increase `numerics.burn_in`, or start nearer to the invariant law.",
        source: None,
    },
    Rule {
        code: "no-invariant-law",
        effect: Effect::Caveat,
        test: Test::Point(no_invariant_law),
        summary: "no invariant law was found",
        seen: "The mean-field equation gave no invariant law to compare the reference with.",
        matters: "A distance to equilibrium means nothing without one.",
        remedy: "Use a drift that confines the particles, and more noise.",
        source: None,
    },
    Rule {
        code: "several-laws",
        effect: Effect::Note,
        test: Test::Point(several_laws),
        summary: "the mean field has several invariant laws",
        seen: "From other starts, the mean-field equation settles to other laws.",
        matters: "A distance or a rate is then that to the law which `initial` leads to, and another start would \
            give another.",
        remedy: "Nothing, if that law is the one meant.",
        source: None,
    },
    Rule {
        code: "near-another-law",
        effect: Effect::Obstacle,
        test: Test::Point(near_another_law),
        summary: "the particles may be near another invariant law",
        seen: "The mean-field equation has several invariant laws.",
        matters: "A finite system moves between them, so a large distance to one of them refutes nothing.",
        remedy: "Add larger values of N, at which such moves are rarer.",
        source: None,
    },
    Rule {
        code: "transient-error",
        effect: Effect::Obstacle,
        test: Test::Point(transient_error),
        summary: "the error is mostly transient",
        seen: "At T the MVP itself is over a quarter of the measured distance away from its invariant law.",
        matters: "That part of the distance shrinks only as T grows, whatever N and τ are.",
        remedy: "Increase T, or let it grow along the sweep.",
        source: None,
    },
];

/// A distance to the invariant law is mostly transient if the MVP itself is this share of it away.
const TRANSIENT: f64 = 0.25;

/// Whether the reference is the MVP on a line, after a burn-in.
fn has_burnt_in_law(point: &AtPoint) -> bool {
    point.ensemble.quantity.premise() == Some(Premise::Stationary(Dynamics::Mvp))
        && point.ensemble.model.is_on_a_line()
}

fn slow_reference(point: &AtPoint) -> Option<Diagnostic> {
    let distance = point.measured.signs.equilibrium.distance.filter(|_| has_burnt_in_law(point))?;
    (distance.w1 > TOGETHER * distance.deviation).then(|| {
        let shown = significant(distance.w1, 2);
        Diagnostic::new(format!(
            "the reference is still {shown} from its invariant law in W₁, held back by a slow mode"
        ))
        .remedy("increase `numerics.burn_in`, or start nearer to that law")
        .set(point.longer_burn_in(16.0))
        .measured("distance", distance.w1)
        .measured("deviation", distance.deviation)
    })
}

fn no_invariant_law(point: &AtPoint) -> Option<Diagnostic> {
    (has_burnt_in_law(point) && point.measured.signs.equilibrium.distance.is_none()).then(|| {
        Diagnostic::new("no invariant law of the mean-field equation was found to compare with")
            .remedy("use a drift that confines the particles, and more noise")
    })
}

/// Whether the distance is to one invariant law out of several.
fn has_one_of_several_targets(point: &AtPoint) -> bool {
    let is_reached =
        || has_burnt_in_law(point) && slow_reference(point).or(no_invariant_law(point)).is_none();
    point.measured.signs.equilibrium.has_several_laws
        && (point.ensemble.quantity.premise() == Some(Premise::InvariantLaw) || is_reached())
}

fn several_laws(point: &AtPoint) -> Option<Diagnostic> {
    let meaning = if has_one_of_several_targets(point) {
        "the target is"
    } else if has_rate_to_one_of_several_laws(point) {
        "this is the rate towards"
    } else {
        return None;
    };
    Some(Diagnostic::new(format!("{SEVERAL_LAWS}; {meaning} the one that `initial` leads to")))
}

fn near_another_law(point: &AtPoint) -> Option<Diagnostic> {
    has_one_of_several_targets(point)
        .then(|| Diagnostic::new(format!("{SEVERAL_LAWS}, and the particles may be near another")))
}

fn transient_error(point: &AtPoint) -> Option<Diagnostic> {
    let distance = point.measured.signs.equilibrium.distance?.w1;
    let is_to_the_law = point.ensemble.quantity.premise() == Some(Premise::InvariantLaw);
    (is_to_the_law && distance > TRANSIENT * point.measured.readings[0].estimate.value).then(|| {
        let shown = significant(distance, 2);
        Diagnostic::new(format!(
            "at T the MVP itself is still {shown} from its invariant law, so the error is mostly transient"
        ))
        .remedy("increase T")
        .set(point.edits.scale("sweep.T", 4.0))
        .measured("distance", distance)
    })
}
