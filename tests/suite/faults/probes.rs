//! Ranges whose slope is not that of the limit, and the small runs beyond them that show it.

use proptest::prelude::*;
use random_batch::{Check, Effect, Verdict};

use super::{assert_abstains, assert_near, run, verdicts};
use crate::harness::{self, Sandbox, has, seeded};

/// The overrides that the diagnostic with this code proposes.
fn advice<'a>(check: &'a Check, code: &str) -> Vec<(&'a str, &'a str)> {
    let found = check.diagnostics.iter().find(|found| found.code == code).unwrap();
    found.set.iter().map(|set| set.split_once('=').unwrap()).collect()
}

#[test]
fn a_forcing_that_every_step_misses_refutes_nothing_and_the_advice_finds_the_order() {
    let first = run("euler-forcing-refuted", &[]);
    assert_abstains(&first.checks()[0], "contrary-probe");
    assert_eq!(first.points().len(), 4);
    let mut sets = advice(&first.checks()[0], "contrary-probe");
    sets.push(("replicas", "16"));
    let mut results = run("euler-forcing-refuted", &sets);
    if let Some(next) =
        results.checks()[0].diagnostics.iter().find(|found| found.effect == Effect::Withdrawal)
    {
        let mut sets = advice(&results.checks()[0], &next.code);
        sets.push(("replicas", "16"));
        results = run("euler-forcing-refuted", &sets);
    }
    assert!(matches!(verdicts(&results)[..], [Verdict::Sharp | Verdict::Holds]), "{:#?}", results.checks());
}

#[test]
fn weak_multiplicative_noise_does_not_pass_for_additive() {
    let first = run("euler-gbm-false-sharp", &[]);
    assert_abstains(&first.checks()[0], "contrary-probe");
    let second = run("euler-gbm-false-sharp", &advice(&first.checks()[0], "contrary-probe"));
    assert_eq!(verdicts(&second), [Verdict::Violated]);
}

#[test]
fn a_saturated_gap_and_an_unresolved_sigma_refute_nothing() {
    for file in ["chaos-means-refuted", "milstein-refuted"] {
        for check in run(file, &[]).checks() {
            let has_advice = check.diagnostics.iter().any(|found| !found.set.is_empty());
            assert!(check.verdict == Verdict::Inconclusive && has_advice, "{file}: {check:#?}");
        }
    }
}

#[test]
fn a_probe_shares_no_times_with_the_sweep_and_has_the_slope_of_the_closed_form() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "decay.yaml",
        "model: {drift: -x, interaction: 0, sigma: 0, initial: {point: 1}}
measure: {quantity: weak_error, method: discrete_ips, test: x}
sweep: {N: 2, tau: [2^-3, 2^-4, 2^-5], T: 1}
replicas: 256
checks: [rate: {in: tau, order: 1}]
",
    );
    sandbox.run("rbm run decay.yaml", 0);
    let probe = &sandbox.json("results/decay/result.json")["checks"][0]["probe"];
    let steps = probe["at"].as_f64().unwrap().recip().round();
    assert!(steps > 128.0 && steps % 32.0 == 1.0, "{steps}");
    let error = |steps: f64| (-1f64).exp() - (1.0 - steps.recip()).powf(steps);
    assert_near(
        probe["slope"].as_f64().unwrap(),
        (error(32.0) / error(steps)).ln() / (steps / 32.0).ln(),
        1e-3,
    );
    assert_eq!(sandbox.column("results/decay", "tau").len(), 3);
}

#[test]
fn a_violation_stands_with_a_note_where_the_file_allows_no_further_value() {
    let results = harness::run(
        "drift: 0, interaction: 0, sigma: 1, initial: {point: 0}",
        "quantity: expectation, method: discrete_ips, test: h * (1 + x / 100)",
        "constants: {h: [1, 2, 4]}, N: 20 - 4 * h, tau: 1, T: 1",
        "replicas: 16\nchecks: [rate: {in: h, order: 0.5, towards: infinity}]",
    );
    let check = &results.checks()[0];
    assert!(check.verdict == Verdict::Violated && has(&check.diagnostics, "no-probe"), "{check:#?}");
}

fn euler(model: &str, sweep: &str, order: f64) -> Verdict {
    let (measure, sweep) = ("quantity: strong_error, method: discrete_ips", format!("N: 16, {sweep}"));
    let rest = format!("replicas: 64\nchecks: [rate: {{in: tau, order: {order}}}]");
    verdicts(&harness::run(model, measure, &sweep, &rest))[0]
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn no_aliased_forcing_refutes_the_order_of_euler(periods in 1..4, size in 0.3..3.0, phase in 0.0..1.0) {
        let model = format!(
            "drift: -x + {size} * cos(2 * pi * 32 * {periods} * t + {phase}), interaction: -z, sigma: 0.3, initial: {{point: 1}}"
        );
        prop_assert_ne!(euler(&model, "tau: {from: 2^-2, to: 2^-5}, T: 1", 2.0), Verdict::Violated);
    }

    #[test]
    fn no_noise_in_x_lets_euler_pass_for_strong_order_one(rate in 0.5..1.0, noise in 0.12..0.4) {
        let model = format!("drift: {rate} * x, interaction: 0, sigma: {noise} * x, initial: {{point: 1}}");
        let verdict = euler(&model, "tau: {from: 2^-4, to: 2^-8}, T: 1", 2.0);
        prop_assert!(matches!(verdict, Verdict::Violated | Verdict::Inconclusive));
    }

    #[test]
    fn no_unstable_mean_refutes_the_propagation_of_chaos(gain in 1.5..4.0, horizon in 2..6) {
        let results = harness::run(
            &format!("means: {{m: y}}, drift: -x + tanh({gain} * m), sigma: 1, initial: {{normal: {{}}}}"),
            "quantity: strong_error, method: ips, against: mvp",
            &format!("N: [16, 32, 64], T: {horizon}"),
            "replicas: 100\nchecks: [rate: {in: N, order: -1}]",
        );
        prop_assert_ne!(verdicts(&results)[0], Verdict::Violated);
    }
}
