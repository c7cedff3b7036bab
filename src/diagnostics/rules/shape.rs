//! What the shape of a line says against `bounded`, `uniform` and `crossover`.

use crate::{
    diagnostics::{OnLine, Rule, Test},
    record::{Diagnostic, Effect, Verdict},
    stats::Estimate,
    text::significant,
    verdict::{Grounds, TwoTerms},
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "still-rising",
        effect: Effect::Withdrawal,
        test: Test::Line(still_rising),
        summary: "the values are still rising steadily",
        seen: "The values are within the tolerance of `bounded`. But the last three rise so that, continued at \
            their ratio, they would leave it.",
        matters: "Slow growth without end looks bounded over any short range.",
        remedy: "Carry the sweep further, or for a curve increase T.",
        source: None,
    },
    Rule {
        code: "falling-error",
        effect: Effect::Note,
        test: Test::Line(falling_error),
        summary: "the error falls along this axis",
        seen: "`uniform` is violated by an error that is least at the end of the line.",
        matters: "A theorem that is uniform in a parameter bounds the error from above. An error that falls does \
            not contradict it.",
        remedy: "To claim only a uniform upper bound, use `bounded`.",
        source: None,
    },
    Rule {
        code: "one-regime",
        effect: Effect::Withdrawal,
        test: Test::Line(one_regime),
        summary: "one term is the larger everywhere",
        seen: "The two terms of a `crossover` fit the values, but the same one leads at every point.",
        matters: "The other term could then have any order, or be absent.",
        remedy: "Widen the sweep until each term leads somewhere.",
        source: None,
    },
    Rule {
        code: "two-terms",
        effect: Effect::Note,
        test: Test::Check(two_terms),
        summary: "the coefficients of the two terms",
        seen: "A `crossover` check has fitted A y^a + B x^b.",
        matters: "Its estimate is the ratio B/A alone. This gives A, B and the largest relative misfit.",
        remedy: "Nothing.",
        source: None,
    },
];

/// One rise counts if it is this share of the value. Two in a row count at any size beyond round-off.
const NOTABLE_RISE: f64 = 0.02;
const ROUND_OFF: f64 = 1e-9;

fn still_rising(line: &OnLine) -> Option<Diagnostic> {
    let Grounds::Growth(growth) = &line.outcome.grounds else { return None };
    let latest = growth.latest.as_ref().filter(|_| line.verdict.passes())?;
    let rise = |k: usize| Estimate::combine([&latest[k], &latest[k + 1]], |v| v[1].abs() - v[0].abs());
    let (first, second, level) = (rise(0), rise(1), latest[2].value.abs());
    let exceeds = |rise: &Estimate, share: f64| rise.certain_part() > share * level;
    let is_rising =
        exceeds(&second, NOTABLE_RISE) || (exceeds(&first, ROUND_OFF) && exceeds(&second, ROUND_OFF));
    // The rises that are still to come form a geometric series.
    let is_shrinking = second.value < first.value;
    let limit = if is_shrinking {
        level + second.value * second.value / (first.value - second.value)
    } else {
        f64::INFINITY
    };
    (is_rising && limit > growth.ceiling).then(|| {
        let (remedy, sets) = line.go_further(growth);
        Diagnostic::new("the values are within the tolerance, but still rising steadily")
            .remedy(remedy)
            .set(sets)
            .measured("last_rise", second.value)
            .measured("ceiling", growth.ceiling)
    })
}

fn falling_error(line: &OnLine) -> Option<Diagnostic> {
    let is_falling = matches!(line.outcome.grounds, Grounds::Ratios { is_falling_error: true });
    (is_falling && line.verdict == Verdict::Violated).then(|| {
        Diagnostic::new("the error falls along this axis")
            .remedy("to claim only a uniform upper bound, use `bounded`")
    })
}

fn one_regime(line: &OnLine) -> Option<Diagnostic> {
    let Grounds::TwoTerms(TwoTerms { ratios: (least, most), .. }) = line.outcome.grounds else { return None };
    let each_leads = 0.0 < least && least < 1.0 && 1.0 < most;
    (line.verdict == Verdict::Holds && !each_leads).then(|| {
        Diagnostic::new("one term is the larger everywhere")
            .remedy("widen the sweep until each leads somewhere")
            .measured("least_ratio", least)
            .measured("greatest_ratio", most)
    })
}

fn two_terms(line: &OnLine) -> Option<Diagnostic> {
    let Grounds::TwoTerms(TwoTerms { coefficients: [a, b], misfit, .. }) = line.outcome.grounds else {
        return None;
    };
    let (shown_a, shown_b, percent) = (significant(a, 3), significant(b, 3), significant(100.0 * misfit, 2));
    let seen = format!("A = {shown_a}, B = {shown_b}; the largest misfit is {percent}%");
    Some(Diagnostic::new(seen).measured("A", a).measured("B", b).measured("misfit", misfit))
}
