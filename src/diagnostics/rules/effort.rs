//! What a run with `replicas: auto` did for a line, and what it could not afford.

use crate::{
    diagnostics::{OnLine, Rule, Test},
    record::{Diagnostic, Effect},
    stats::extent,
    text::{exact, grid_value, significant, symbol},
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "range-moved",
        effect: Effect::Note,
        test: Test::Effort(range_moved),
        summary: "the run added the points nearest to the limit",
        seen: "The sweep of the file was too far from the limit to decide this check, so the run carried it further. \
            A slope is then fitted to the last points that were added, and to the one before them.",
        matters: "The verdict is about that range. Other checks do not see the added points.",
        remedy: "None is needed. To keep the range of the file, give the check a `window`, or fix `replicas`.",
        source: None,
    },
    Rule {
        code: "budget-spent",
        effect: Effect::Note,
        test: Test::Effort(budget_spent),
        summary: "the budget ran out before a decision",
        seen: "More replicas or a longer sweep may decide this line, but the `budget` of its case allows neither.",
        matters: "The other diagnostics of the line say what is in doubt.",
        remedy: "Raise `budget`. The cost that is named is an estimate, and too low for a value at the very edge of \
            the tolerance.",
        source: None,
    },
];

fn range_moved(line: &OnLine) -> Option<Diagnostic> {
    let axis = line.check.axis();
    let added = line.samples.iter().filter(|sample| sample.point.is_added);
    let (least, most) = extent(added.map(|sample| sample.point.value(axis)));
    (least <= most).then(|| {
        let [from, to] = [least, most].map(grid_value);
        Diagnostic::new(format!(
            "the run added {} from {from} to {to}, to come nearer to the limit",
            symbol(axis)
        ))
        .measured("from", least)
        .measured("to", most)
    })
}

fn budget_spent(line: &OnLine) -> Option<Diagnostic> {
    let (budget, needed) = line.case.budget.zip(line.needed_seconds)?;
    let seen = format!(
        "the budget of {} nominal seconds is spent, and a decision would take about {}",
        significant(budget.seconds, 3),
        significant(needed, 2)
    );
    let raised = line.case.edits.set("budget", exact(budget.allowing(needed)));
    Some(Diagnostic::new(seen).remedy("raise `budget`").set(raised).measured("needed_seconds", needed))
}
