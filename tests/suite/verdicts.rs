//! Every check can pass, fail and abstain.

use random_batch::{Check, Experiment, Verdict, Verdict::*};

use crate::harness::{SMALL, has};

fn checks(sets: &[(&str, &str)]) -> Vec<Check> {
    let experiment =
        sets.iter().fold(Experiment::from_yaml(SMALL).set("sweep.N", "32"), |experiment, (key, value)| {
            experiment.set(key, value)
        });
    experiment.run().unwrap_or_else(|error| panic!("{error}")).checks().into()
}

#[track_caller]
fn assert_verdicts(sets: &[(&str, &str)], expected: &[Verdict]) {
    let found = checks(sets);
    assert_eq!(found.iter().map(|check| check.verdict).collect::<Vec<_>>(), expected, "{found:#?}");
}

#[track_caller]
fn assert_abstains(sets: &[(&str, &str)], code: &str) -> Check {
    let check = checks(sets).remove(0);
    assert!(
        check.verdict == Inconclusive && !check.as_expected && has(&check.diagnostics, code),
        "{check:#?}"
    );
    check
}

#[test]
fn a_rate_is_sharp_holds_or_is_violated_as_the_claim_varies() {
    let claims = "[rate: {in: tau, order: 2}, rate: {in: tau, order: 1}, rate: {in: tau, order: 3}]";
    assert_verdicts(&[("measure.method", "discrete_ips"), ("checks", claims)], &[Sharp, Holds, Violated]);
    let claims = "[rate: {in: N, order: -1}, rate: {in: N, order: -0.5}, rate: {in: N, order: -2}]";
    let mean_field = "{quantity: strong_error, method: ips, against: mvp}";
    assert_verdicts(
        &[
            ("measure", mean_field),
            ("sweep", "{N: [32, 128, 512], T: 1}"),
            ("replicas", "400"),
            ("checks", claims),
        ],
        &[Sharp, Holds, Violated],
    );
}

#[test]
fn an_expectation_changes_the_status_but_not_the_verdict() {
    let found = checks(&[(
        "checks",
        "[{rate: {in: tau, order: 3}, expect: violated}, {rate: {in: tau, order: 0.5}, expect: violated}]",
    )]);
    assert_eq!(
        found.iter().map(|check| (check.verdict, check.as_expected)).collect::<Vec<_>>(),
        [(Violated, true), (Holds, false)]
    );
}

#[test]
fn too_little_evidence_is_inconclusive_and_says_what_to_change() {
    assert_abstains(&[("replicas", "3")], "few-replicas");
    assert_abstains(&[("replicas", "1")], "few-replicas");
    let free = [("model.drift", "0"), ("model.interaction", "0")];
    assert_eq!(assert_abstains(&free, "round-off").estimate, None);
    let weak = [("measure.quantity", "weak_error"), ("measure.test", "sin(x)")];
    assert_abstains(&weak, "sampling-floor");
    let early = [("measure.quantity", "stationary_w1"), ("model.initial", "{point: 5}"), ("sweep.T", "2")];
    assert_abstains(&early, "no-plateau");
    assert_abstains(
        &[early[0], early[1], ("sweep.T", "30"), ("numerics.burn_in", "0.5")],
        "moving-reference",
    );
}

#[test]
fn a_failure_outside_the_hypotheses_says_so() {
    let found = checks(&[("model.interaction", "-z"), ("checks", "[rate: {in: tau, order: 3}]")]);
    assert!(has(&found[0].diagnostics, "failure-outside-hypotheses"));
    let within = checks(&[("checks", "[rate: {in: tau, order: 3}]")]);
    assert!(within[0].diagnostics.iter().all(|found| !found.code.contains("hypotheses")));
}

#[test]
fn local_slopes_expose_a_pre_asymptotic_range() {
    let found = checks(&[("model.interaction", "-z"), ("sweep.tau", "[2^-2, 2^-3, 2^-6, 2^-7]")]);
    assert!(has(&found[0].diagnostics, "pre-asymptotic"));
}

#[test]
fn equivalence_and_limits_pass_fail_and_abstain() {
    let claims = "[uniform: {in: p}, bounded: {in: p}, at_most: {value: 1}, at_least: {value: beta}]";
    assert_verdicts(
        &[("sweep", "{N: 32, p: [2, 4], tau: 2^-4, T: 1}"), ("checks", claims)],
        &[Violated, Holds, Holds, Violated],
    );
    let claims = "[uniform: {in: N}, uniform: {in: N, tolerance: 0.001}, bounded: {in: N}]";
    assert_verdicts(
        &[("sweep", "{N: [512, 1024], p: 2, tau: 2^-3, T: 1}"), ("replicas", "32"), ("checks", claims)],
        &[Holds, Inconclusive, Holds],
    );
    assert_verdicts(
        &[("sweep", "{N: [2, 32], p: 2, tau: 2^-5, T: 1}"), ("checks", "[bounded: {in: N}]")],
        &[Violated],
    );
}

#[test]
fn checks_over_time_pass_and_fail() {
    for (drift, verdict) in [("-x", Holds), ("0", Violated)] {
        let sets = [
            ("model.drift", drift),
            ("measure", "{quantity: moment, method: discrete_ips}"),
            ("sweep", "{N: 32, tau: 0.25, T: 20}"),
        ];
        assert_verdicts(&[&sets[..], &[("checks", "[bounded: {in: t}]")]].concat(), &[verdict]);
    }
    // A repulsion that outweighs the drift keeps two systems apart.
    for (interaction, verdict) in [("0", Holds), ("1.5 * z", Violated)] {
        let measure = "{quantity: contraction_rate, method: discrete_ips, partner: {normal: {std: 3}}}";
        let sets = [
            ("model.interaction", interaction),
            ("measure", measure),
            ("sweep", "{N: 32, tau: 0.125, T: 4}"),
            ("checks", "[envelope: {of: wf}]"),
        ];
        assert_verdicts(&sets, &[verdict]);
    }
}

#[test]
fn a_crossover_needs_the_right_orders_and_both_regimes() {
    let claims = "[crossover: {in: N, orders: {N: -1, tau: 1}}, crossover: {in: N, orders: {N: -2, tau: 2}}]";
    let sets = [("measure.against", "mvp"), ("replicas", "2^14 / N"), ("checks", claims)];
    assert_verdicts(
        &[&sets[..], &[("sweep", "{N: [16, 64, 512], p: 2, tau: [2^-5, 2^-7], T: 1}")]].concat(),
        &[Holds, Violated],
    );
    assert_abstains(
        &[&sets[..], &[("sweep", "{N: [256, 512], p: 2, tau: [2^-4, 2^-5], T: 1}")]].concat(),
        "one-regime",
    );
}

#[test]
fn costs_and_thresholds_pass_and_fail() {
    // The squared error is of order τ, and the work of order 1/τ.
    let claims = "[cost: {in: tau, order: 1}, cost: {in: tau, order: 0.5}]";
    assert_verdicts(&[("sweep.tau", "[2^-5, 2^-6, 2^-7, 2^-8]"), ("checks", claims)], &[Sharp, Violated]);
    // After one step of length 1 from the origin, E (1 − x²) = 1 − σ².
    let claims = "[threshold: {in: sigma, at: 1, tolerance: 0.03}, threshold: {in: sigma, at: 1.2}]";
    let measure = "{quantity: expectation, method: discrete_ips, test: 1 - x^2}";
    let sweep = "{sigma: [0.5, 0.7, 0.85, 0.95], N: 2048, tau: 1, T: 1}";
    assert_verdicts(
        &[("model.initial", "{point: 0}"), ("measure", measure), ("sweep", sweep), ("checks", claims)],
        &[Holds, Violated],
    );
}

#[test]
fn a_cost_is_the_same_through_fast_sums_and_says_so() {
    let [direct, fast] = ["direct", "fast"].map(|summation| {
        let claim = ("checks", "[cost: {in: tau, order: 0.5}]");
        checks(&[
            ("measure.method", "discrete_ips"),
            ("replicas", "16"),
            ("numerics.summation", summation),
            claim,
        ])
        .remove(0)
    });
    assert!((fast.estimate.unwrap() / direct.estimate.unwrap() - 1.0).abs() < 1e-4, "{fast:#?}{direct:#?}");
    assert_eq!([direct, fast].map(|check| has(&check.diagnostics, "fast-sum-cost")), [false, true]);
}
