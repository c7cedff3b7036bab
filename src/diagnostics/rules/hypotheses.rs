//! How a case, and a claim that fails in it, stand to Ye & Zhou's hypotheses.

use crate::{
    diagnostics::{OfCase, OnLine, Rule, Test},
    record::{Diagnostic, Effect, Verdict},
    theory::{Hypothesis, Status},
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "failure-outside-hypotheses",
        effect: Effect::Note,
        test: Test::Check(failure_outside_hypotheses),
        summary: "the failure is outside the hypotheses",
        seen: "The claim is violated, and the model does not meet the hypotheses of Ye & Zhou that the case \
            needs.",
        matters: "It is a finding about the method, and no counterexample to their theorems.",
        remedy: "Run `rbm check` to see which hypothesis fails. If the claim is not theirs, write `hypotheses: \
            []`.",
        source: Some("Ye & Zhou (arXiv:2206.02166), Section 3"),
    },
    Rule {
        code: "hypotheses-undetermined",
        effect: Effect::Note,
        test: Test::Check(hypotheses_undetermined),
        summary: "the hypotheses are undetermined",
        seen: "The claim is violated, and whether the model meets the hypotheses could not be determined.",
        matters: "The failure need not be one of the theorem.",
        remedy: "Run `rbm check` to see which hypothesis is open, and settle it by hand.",
        source: None,
    },
    Rule {
        code: "hypotheses-searched",
        effect: Effect::Note,
        test: Test::Check(hypotheses_searched),
        summary: "some hypotheses were only searched",
        seen: "The claim is violated within the hypotheses, but some of those are met only as far as a search \
            can tell.",
        matters: "A search can miss a place where a hypothesis fails.",
        remedy: "Run `rbm check` to see which, and prove them by hand before you call the theorem wrong.",
        source: None,
    },
    Rule {
        code: "outside-hypotheses",
        effect: Effect::Note,
        test: Test::Case(outside_hypotheses),
        summary: "the case is outside the hypotheses",
        seen: "The file cites Ye & Zhou in `source`, or lists `hypotheses`, and the model does not meet one \
            that the case needs.",
        matters: "The case tests the method, and not the theorem.",
        remedy: "Run `rbm check` to see which hypothesis fails, and where.",
        source: None,
    },
];

/// A `source` with any of these cites the paper whose hypotheses are examined.
const CITATIONS: [&str; 3] = ["Ye & Zhou", "Ye and Zhou", "2206.02166"];

fn fails_with(line: &OnLine, standing: Status) -> bool {
    line.verdict == Verdict::Violated && line.examined.standing() == standing
}

fn failure_outside_hypotheses(line: &OnLine) -> Option<Diagnostic> {
    fails_with(line, Status::NotMet).then(|| {
        Diagnostic::new("the case is outside Ye & Zhou's hypotheses, so this is no failure of their theorems")
    })
}

fn hypotheses_undetermined(line: &OnLine) -> Option<Diagnostic> {
    fails_with(line, Status::Undetermined).then(|| {
        Diagnostic::new(
            "Ye & Zhou's hypotheses are undetermined, so this need not be a failure of their theorems",
        )
    })
}

fn hypotheses_searched(line: &OnLine) -> Option<Diagnostic> {
    (fails_with(line, Status::Met) && line.examined.is_only_searched()).then(|| {
        Diagnostic::new("some hypotheses were only searched, not bounded rigorously")
            .remedy("`rbm check` says which")
    })
}

fn outside_hypotheses(OfCase { plan, case, examined }: &OfCase) -> Option<Diagnostic> {
    if examined.standing() != Status::NotMet {
        return None;
    }
    let cites_the_paper = |source: &&String| CITATIONS.iter().any(|words| source.contains(words));
    if let Some(source) = plan.citation.as_ref().filter(cites_the_paper) {
        return Some(Diagnostic::new(format!(
            "outside the hypotheses of {}",
            source.trim().trim_end_matches('.')
        )));
    }
    // Unless the file lists them, they are only the default of its quantity, and it cites no theorem that needs them.
    let is_listed = !case.edits.current("hypotheses").is_null();
    let is_unmet = |hypothesis: &&Hypothesis| {
        examined.hypotheses.get(*hypothesis).is_some_and(|found| found.status == Status::NotMet)
    };
    let unmet: Vec<&str> =
        examined.needs.iter().filter(is_unmet).map(|hypothesis| hypothesis.title()).collect();
    is_listed
        .then(|| Diagnostic::new(format!("outside these of Ye & Zhou's hypotheses: {}", unmet.join(", "))))
}
