//! The wording of the verdict table, which every format shares.

use crate::{
    record::{Check, Point, Record, Verdict},
    storage::Stored,
    text::{grid_value, symbol},
    theory::Status,
};

pub const HEADINGS: [&str; 6] = ["Case", "Claim", "Fitted", "95% interval", "Verdict", "Hypotheses"];

pub const KEY: &str = "holds: the claim is borne out; sharp: with the claimed order. violated: it is contradicted; refuted: where \
                       its hypotheses are met. inconclusive: the data show neither. A control is meant to fail, and shows that a check can. \
                       Brackets are 95% intervals. A one-sided bound is never sharp. Constants are numerical estimates.";

/// The cells under [`HEADINGS`].
pub fn cells(check: &Check) -> [String; 6] {
    let (fitted, interval) = check.shown().unwrap_or(("none".into(), None));
    let interval = interval.unwrap_or("none".into());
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
pub fn standing(case: &crate::record::CaseRecord) -> &'static str {
    match case.standing() {
        Status::NoneCited if case.is_table => "The values come from a table, so no hypotheses were examined.",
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
            "The case is outside Ye & Zhou's hypotheses: it tests the method, and a failure is not one of their theorems."
        }
    }
}
