//! What fast sums did, where a file asks for them or a cost counts them.

use crate::{
    diagnostics::{AtPoint, OnLine, Rule, Test},
    forces::Summation,
    record::{Diagnostic, Effect},
    verdict::Grounds,
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "sampled-fast-sums",
        effect: Effect::Note,
        test: Test::Point(sampled_fast_sums),
        summary: "the fast sums rest on samples of the kernel",
        seen: "`summation: fast` was asked for, and the kernel is Rust code.",
        matters: "Code cannot be bounded, so the accuracy of the lattice comes from samples, which may miss a \
            narrow feature.",
        remedy: "Compare with `numerics.summation: direct`.",
        source: None,
    },
    Rule {
        code: "direct-sums",
        effect: Effect::Note,
        test: Test::Point(direct_sums),
        summary: "most sums were direct",
        seen: "`summation: fast` was asked for, but at most steps no lattice reached the accuracy required over \
            the particles.",
        matters: "The values are right, but the run cost as much as a direct one.",
        remedy: "Nothing, or remove `numerics.summation`.",
        source: None,
    },
    Rule {
        code: "fast-sum-cost",
        effect: Effect::Note,
        test: Test::Check(fast_sum_cost),
        summary: "a fast sum counts as a direct one",
        seen: "Some of the work behind a `cost` check was done by fast sums.",
        matters: "The claim is about the method and not about this program, so each fast sum counts as the direct \
            sum that it stands in for.",
        remedy: "Nothing.",
        source: None,
    },
];

fn is_sampled(point: &AtPoint) -> bool {
    point.ensemble.model.interaction.program().is_code() && point.measured.work.fast_sums > 0.0
}

fn sampled_fast_sums(point: &AtPoint) -> Option<Diagnostic> {
    (point.ensemble.numerics.summation == Summation::Fast && is_sampled(point)).then(|| {
        Diagnostic::new("K is code, so its fast sums rest on samples and may miss a narrow feature")
            .remedy("compare with `numerics.summation: direct`")
            .set(point.edits.set("numerics.summation", "direct"))
    })
}

fn direct_sums(point: &AtPoint) -> Option<Diagnostic> {
    let (work, is_asked) = (point.measured.work, point.ensemble.numerics.summation == Summation::Fast);
    (is_asked && !is_sampled(point) && work.direct_sums > work.fast_sums).then(|| {
        Diagnostic::new(
            "no lattice reached the accuracy of fast sums over the particles, so most sums were direct",
        )
        .measured("direct_sums", work.direct_sums)
        .measured("fast_sums", work.fast_sums)
    })
}

fn fast_sum_cost(line: &OnLine) -> Option<Diagnostic> {
    let is_a_cost = line.check.kind == "cost" && !matches!(line.outcome.grounds, Grounds::NoFit(_));
    let mut fitted = line.samples.iter().filter(|sample| sample.is_usable());
    (is_a_cost && fitted.any(|sample| sample.measured.work.spared_evaluations > 0.0))
        .then(|| Diagnostic::new("a fast sum counts as the direct sum that it stands in for"))
}
