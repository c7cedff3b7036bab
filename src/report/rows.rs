//! The wording of the verdict table, which every format shares.

use indexmap::IndexMap;

use super::{entries, glyphs};
use crate::{
    record::{Check, Point, Record, Verdict},
    storage::Stored,
    text::{grid_value, symbol, with_interval},
    theory::Status,
};

pub const HEADINGS: [&str; 6] = ["Case", "Claim", "Fitted", "95% interval", "Verdict", "Hypotheses"];

pub const KEY: &str = "holds: the claim is borne out; sharp: with the claimed order. violated: it is contradicted; refuted: where \
                       its hypotheses are met. inconclusive: the data show neither. A control is meant to fail, and shows that a check can. \
                       Brackets are 95% intervals. A one-sided bound is never sharp. Constants are numerical estimates.";

/// The cells under [`HEADINGS`].
pub fn cells(check: &Check) -> [String; 6] {
    let (fitted, interval) = match (check.estimate, check.low.zip(check.high)) {
        (Some(estimate), Some((low, high))) => with_interval(estimate, low, high),
        (Some(estimate), None) => (crate::text::significant(estimate, 3), "none".into()),
        (None, _) => ("none".into(), "none".into()),
    };
    let verdict = match (check.verdict, check.as_expected) {
        (Verdict::Violated, true) if check.is_control => "violated, as a control should be".into(),
        (Verdict::Violated, true) => "violated, as expected".into(),
        (Verdict::Sharp | Verdict::Holds, false) => format!("{}, not as expected", check.verdict),
        (verdict, _) => verdict.to_string(),
    };
    let claim =
        if check.line.is_empty() { check.claim.clone() } else { format!("{} ({})", check.claim, check.line) };
    let standing = if check.hypotheses == Status::NotMet { "outside" } else { check.hypotheses.words() };
    [check.case.clone(), claim, format!("{} {fitted}", check.statistic), interval, verdict, standing.into()]
}

/// The method of a grid point, with its scheme and its batch rule if those are named.
pub fn method(point: &Point) -> String {
    let parts: Vec<&str> =
        point.scheme.iter().chain(&point.batches).chain(point.labels.values()).map(String::as_str).collect();
    if parts.is_empty() { point.method.clone() } else { format!("{} ({})", point.method, parts.join(", ")) }
}

/// The parameters of a grid point, as in `N = 32, τ = 2⁻⁴`.
pub fn place(point: &Point) -> String {
    let parameter = |(name, value): (&String, &f64)| format!("{} = {}", symbol(name), grid_value(*value));
    point.parameters.iter().map(parameter).collect::<Vec<_>>().join(", ")
}

/// The warnings on the file and on its characters, and the caveats and notes on values that no check of their case repeats. Each starts with where it applies.
pub fn notes_on_values(record: &Record) -> Vec<String> {
    let mut places: IndexMap<(&String, &String), Vec<&Point>> = IndexMap::new();
    for point in &record.points {
        for note in point.caveats.iter().chain(&point.notes) {
            places.entry((&point.case, note)).or_default().push(point);
        }
    }
    places.retain(|(case, note), _| {
        !record
            .checks
            .iter()
            .any(|check| check.case == **case && check.notes.iter().any(|own| note.ends_with(own)))
    });
    let line = |((case, note), points): ((&String, &String), Vec<&Point>)| {
        let others = match points.len() - 1 {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        format!("case {case}, {} at {}{others}: {note}", method(points[0]), place(points[0]))
    };
    let on_file = record.warnings.iter().map(|warning| format!("the file: {warning}"));
    let on_figures = glyphs::of_figures(&record.plots)
        .into_iter()
        .chain(entries::unmatched(&record.plots))
        .map(|warning| format!("a figure: {warning}"));
    let on_latex = glyphs::of_latex(record).map(|warning| format!("the LaTeX files: {warning}"));
    on_file.chain(on_figures).chain(on_latex).chain(places.into_iter().map(line)).collect()
}

pub fn heading(record: &Record) -> String {
    if record.quick { format!("{} (quick run)", record.title) } else { record.title.clone() }
}

/// The verdicts of all experiments in a sentence.
pub fn tally(experiments: &[Stored]) -> String {
    let checks = || experiments.iter().flat_map(|stored| &stored.record.checks);
    let count = |verdict: Verdict| {
        Some(checks().filter(|check| check.verdict == verdict).count())
            .filter(|&n| n > 0)
            .map(|n| format!("{n} {verdict}"))
    };
    let counts: Vec<_> = [Verdict::Sharp, Verdict::Holds, Verdict::Violated, Verdict::Inconclusive]
        .into_iter()
        .filter_map(count)
        .collect();
    let quick = if experiments.iter().any(|stored| stored.record.quick) {
        " A quick run has few replicas, and may be inconclusive."
    } else {
        ""
    };
    match checks().filter(|check| !check.as_expected).count() {
        _ if counts.is_empty() => String::new(),
        0 => format!("Checks: {}. All are as expected.{quick}", counts.join(", ")),
        unexpected => format!("Checks: {}. Not as expected: {unexpected}.{quick}", counts.join(", ")),
    }
}

/// How a case stands to the hypotheses, in a sentence.
pub fn standing(case: &crate::record::Case) -> &'static str {
    match case.standing() {
        Status::NoneCited if case.constants.is_empty() => {
            "The values come from a table, so no hypotheses were examined."
        }
        Status::NoneCited if case.hypotheses.is_empty() => {
            "The equation is not Ye & Zhou's, so their hypotheses do not apply."
        }
        Status::NoneCited => "The statement under test needs none of Ye & Zhou's hypotheses.",
        Status::Met if case.is_only_searched() => {
            "The case meets the hypotheses that its statement needs, as far as a search can tell."
        }
        Status::Met => "The case meets the hypotheses that its statement needs.",
        Status::Undetermined => "Whether the case meets the hypotheses could not be determined.",
        Status::NotMet => {
            "The case is outside the hypotheses: it tests the method, and a failure is not one of the theorem."
        }
    }
}
