//! Sweeps that stand badly to the zero of a `threshold` check.

use crate::{
    diagnostics::{OnLine, Rule, Test},
    record::{Diagnostic, Effect, Override, Verdict},
    stats::{extent, is_same_value},
    text::{grid_value, significant, symbol},
    verdict::{Extrapolation, Grounds, LEAST_POINTS, NoFit},
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "far-from-zero",
        effect: Effect::Withdrawal,
        test: Test::Line(far_from_zero),
        summary: "the points are too far from the zero to place it",
        seen: "Curves of different forms through the values of a `threshold` check vanish at places that differ \
            by more than the tolerance.",
        matters: "The form of the true curve is unknown, so any of those places may be the right one.",
        remedy: "Add values of the parameter nearer to the zero. Near a transition a system relaxes slowly and \
            fluctuates widely, so increase T and N with them.",
        source: None,
    },
    Rule {
        code: "short-branch",
        effect: Effect::Withdrawal,
        test: Test::Line(short_branch),
        summary: "too few points lead to the zero",
        seen: "Without the points on the flat side of the transition, a `threshold` check has fewer than 3.",
        matters: "Only the side on which the values fall says where they vanish.",
        remedy: "Add values of the parameter on that side.",
        source: None,
    },
    Rule {
        code: "flat-side",
        effect: Effect::Note,
        test: Test::Line(flat_side),
        summary: "points on the flat side are left out",
        seen: "At one end of a `threshold` check the values level off near zero, or cannot be told from it.",
        matters: "They lie beyond the transition, or where a finite system rounds it. A curve through them would \
            miss the zero, so they are drawn hollow and not fitted.",
        remedy: "Nothing. To save their cost, sweep only the side on which the values fall.",
        source: None,
    },
];

/// The factor on T and on N, or on the replicas, that goes with nearer values.
const NEARER: f64 = 4.0;

fn extrapolation<'a>(line: &OnLine<'a>) -> Option<&'a Extrapolation> {
    match &line.outcome.grounds {
        Grounds::Zero(extrapolation) => Some(extrapolation),
        _ => None,
    }
}

/// `values` rounded by less than half a `step`, without those that are swept already.
fn new_values(line: &OnLine, values: &[f64], step: f64) -> Vec<f64> {
    let scale = 10f64.powf(-step.abs().log10().floor());
    let rounded = values.iter().map(|value| (value * scale).round() / scale);
    rounded.filter(|&value| !line.samples.iter().any(|sample| is_same_value(sample.x, value))).collect()
}

/// The words and the overrides that add `values` to the sweep and to the window.
fn add(line: &OnLine, values: &[f64]) -> (String, Vec<Override>) {
    let (check, edits) = (line.check, &line.case.edits);
    let listed: Vec<String> = values.iter().copied().map(grid_value).collect();
    let mut sets = vec![edits.extend(check.axis(), values)];
    let (low, high) = check.window;
    if values.iter().any(|value| !(low..=high).contains(value)) {
        let ends = extent(line.in_window().map(|sample| sample.x).chain(values.iter().copied()));
        sets.push(edits.window(check.index, check.kind, ends.into()));
    }
    let words = format!("add {} = {}", symbol(check.axis()), listed.join(", "));
    (words, sets.into_iter().collect::<Option<_>>().unwrap_or_default())
}

fn far_from_zero(line: &OnLine) -> Option<Diagnostic> {
    let found = extrapolation(line).filter(|found| found.spread > line.outcome.room)?;
    if line.verdict != Verdict::Inconclusive {
        return None;
    }
    let values = new_values(line, &found.nearer, (found.nearer[1] - found.nearer[0]) / 2.0);
    let seen = format!(
        "the points are too far from the zero to place it: curves through them differ by {} there",
        significant(found.spread, 2)
    );
    let far = Diagnostic::new(seen).measured("spread", found.spread);
    if values.is_empty() {
        return Some(far.remedy("increase N and T").set(line.case.edits.scale("sweep.N", NEARER)));
    }
    let ((mut words, mut sets), edits) = (add(line, &values), &line.case.edits);
    let [_, low, high] = line.outcome.estimate;
    if line.in_window().any(|sample| sample.measured.signs.plateau.is_some()) {
        words += ", and increase T and N for them";
        sets.extend(["sweep.T", "sweep.N"].into_iter().filter_map(|key| edits.scale(key, NEARER)));
    } else if high - low - found.spread > line.outcome.room {
        words += ", and increase `replicas`";
        sets.extend(line.more_replicas(NEARER));
    }
    Some(far.remedy(words).set(sets))
}

fn short_branch(line: &OnLine) -> Option<Diagnostic> {
    let Grounds::NoFit(NoFit::ShortBranch { found, far, step }) = line.outcome.grounds else { return None };
    let values: Vec<f64> = (1..=LEAST_POINTS + 1 - found).map(|k| far + k as f64 * step).collect();
    let (words, sets) = add(line, &new_values(line, &values, step / 10.0));
    let seen =
        format!("all but {found} of the points lie on the flat side of the transition, or too near to it");
    Some(Diagnostic::new(seen).remedy(words).set(sets).measured("points", found as f64))
}

fn flat_side(line: &OnLine) -> Option<Diagnostic> {
    let flat = &extrapolation(line)?.flat;
    let listed: Vec<String> = flat.iter().copied().map(grid_value).collect();
    (!flat.is_empty()).then(|| {
        Diagnostic::new(format!(
            "the fit leaves out {} = {}, on the flat side of the transition or too near to it",
            symbol(line.check.axis()),
            listed.join(", ")
        ))
        .measured("points", flat.len() as f64)
    })
}
