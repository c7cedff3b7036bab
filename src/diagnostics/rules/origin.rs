//! How the results came about.

use crate::{
    diagnostics::{OfCase, Rule, Test},
    record::{Diagnostic, Effect},
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "quick-run",
        effect: Effect::Note,
        test: Test::Case(quick_run),
        summary: "a quick run",
        seen: "The run had `--quick`.",
        matters: "It has a sixteenth of the replicas and may lack the largest N, so its verdicts are rough, and \
            `inconclusive` counts as expected.",
        remedy: "Run without `--quick` before you quote a result.",
        source: None,
    },
    Rule {
        code: Diagnostic::UNCODED,
        effect: Effect::Note,
        test: Test::Stored,
        summary: "a caveat or a note without a code",
        seen: "The results were stored by a release that had no codes.",
        matters: "The message is shown as it was stored, and the verdicts are those of that release.",
        remedy: "Run the experiment again to get codes and remedies.",
        source: None,
    },
];

fn quick_run(of: &OfCase) -> Option<Diagnostic> {
    of.plan.source.quick.then(|| Diagnostic::new("a quick run, with few replicas"))
}
