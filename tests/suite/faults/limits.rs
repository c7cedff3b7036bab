//! A rate is a claim about a limit.

use random_batch::Verdict::*;

use super::{assert_abstains, assert_is_too_far, has, run, verdicts};

#[test]
fn the_limit_is_the_one_that_the_parameter_moves_towards() {
    assert_eq!(verdicts(&run("versus", &[])), [Violated, Violated, Violated, Holds]);
    // E x⁴ = 3σ⁴, which is O(σ³) for small σ only.
    let claims = "[rate: {in: sigma, order: 3}, rate: {in: sigma, order: 3, towards: infinity}]";
    let results = run("versus", &[("sweep", "{sigma: [1, 2, 4], N: 256, tau: 1, T: 1}"), ("checks", claims)]);
    assert_eq!(verdicts(&results), [Holds, Violated]);
    assert!(
        has(&results.checks()[0].diagnostics, "assumed-limit")
            && results.checks()[0].notes.concat().contains("σ → 0")
    );
    let turning = run("versus", &[("checks", "[rate: {in: T, versus: 1 + (T - 50)^2, order: 1}]")]);
    assert_abstains(&turning.checks()[0], "no-limit");
}

#[test]
fn an_error_that_levels_off_does_not_pass() {
    let claims = "[rate: {in: tau, order: 1}, rate: {in: tau, order: 1.5, window: [2^-5, 2^-1]}, \
                  rate: {in: tau, order: 1, window: [2^-3, 2^-1]}]";
    let results = run("plateau", &[("checks", claims)]);
    assert_abstains(&results.checks()[0], "contrary-end");
    assert!(results.checks()[0].diagnostics[0].set[0].ends_with("2^-8, 2^-9, 2^-10, 2^-11, 2^-12]"));
    assert_abstains(&results.checks()[1], "drifting-slopes");
    assert!(has(&results.checks()[2].diagnostics, "slow-beyond-window"));
}

#[test]
fn an_unstable_step_does_not_lift_the_order() {
    let claims = "[rate: {in: tau, order: 3}, rate: {in: tau, order: 2.3}, rate: {in: tau, order: 1}]";
    assert_eq!(verdicts(&run("unstable-step", &[("checks", claims)])), [Inconclusive, Inconclusive, Holds]);
}

#[test]
fn slopes_that_are_still_rising_refute_nothing() {
    // E x² = (1 − exp(−2T))/2 is bounded, but grows like T at first.
    let sets = [
        ("model.drift", "-x"),
        ("measure.power", "2"),
        ("sweep", "{N: 256, tau: 2^-4, T: [1/8, 1/4, 1/2, 1]}"),
        ("checks", "[rate: {in: T, order: 0}]"),
    ];
    let results = run("versus", &sets);
    assert_is_too_far(&results, &results.checks()[0], "confined-growth");
    assert!(results.checks()[0].diagnostics[0].set[0].ends_with("1, 2, 4, 8, 16]"));
}

#[test]
fn a_one_sided_bound_is_never_sharp_and_an_upper_one_refutes_nothing() {
    let claims =
        "[{rate: {in: tau, order: 1}, expect: sharp}, rate: {in: tau, order: 2}, at_most: {value: 1e-6}]";
    let results = run("narrow-law", &[("checks", claims)]);
    let [sharp, fast, small] = results.checks() else { panic!("three checks") };
    assert!(sharp.verdict == Holds && sharp.as_expected && sharp.claim.starts_with("upper bound: "));
    assert_abstains(fast, "bound-cannot-refute");
    assert_abstains(small, "bound-cannot-refute");
}

#[test]
fn a_saturated_gap_refutes_nothing() {
    // The second drift is not Lipschitz, so there is no range of linearity to go by.
    for sets in [&[][..], &[("model.drift", "x - x^3"), ("sweep.tau", "2^-4"), ("sweep.N", "[16, 64, 256]")]]
    {
        let results = run("saturated", sets);
        assert_is_too_far(&results, &results.checks()[0], "saturated-gap");
    }
}

#[test]
fn steps_that_do_not_resolve_a_stiff_drift_refute_nothing() {
    let sets = [
        ("measure", "{quantity: increment, method: ips}"),
        ("sweep.tau", "[2^-1, 2^-2, 2^-3]"),
        ("numerics.substeps", "16"),
        ("model.initial", "{point: 0}"),
        ("checks", "[rate: {in: tau, order: 1}]"),
    ];
    let results = run("unstable-step", &sets);
    assert_is_too_far(&results, &results.checks()[0], "coarse-step");
}

#[test]
fn boundedness_is_a_claim_about_the_long_run() {
    let moment = |drift: &str, start: &str| {
        let sweep = ("sweep", "{N: 256, tau: 0.5, T: 20}");
        run(
            "versus",
            &[
                ("model.drift", drift),
                ("model.initial.point", start),
                sweep,
                ("measure.power", "2"),
                ("checks", "[bounded: {in: t}]"),
            ],
        )
    };
    // 100 + t grows by under 20%, but for ever; a weak drift holds the moment under 500, but only later.
    assert_abstains(&moment("0", "10").checks()[0], "still-rising");
    let weak = moment("-x / 1000", "0");
    assert_is_too_far(&weak, &weak.checks()[0], "confined-growth");
    assert_eq!([verdicts(&moment("0", "0")), verdicts(&moment("-x", "0"))], [[Violated], [Holds]]);
}

#[test]
fn a_distance_made_of_noise_neither_passes_nor_fails_a_limit() {
    // Weak batch noise changes the law only in second order, by about 1e-9, but the samples in first order.
    let sets = [
        ("model.interaction", "1e-4 * z"),
        ("measure", "{quantity: stationary_w1, method: discrete_rb_ips, against: discrete_ips}"),
        ("sweep", "{N: 16, p: 2, tau: 2^-3, T: 60}"),
        ("checks", "[at_least: {of: lower, value: 1e-8}, at_most: {of: lower, value: 1e-8}]"),
    ];
    assert_eq!(verdicts(&run("biased-supremum", &sets)), [Inconclusive, Inconclusive]);
}

#[test]
fn the_error_of_a_reference_is_inside_the_interval() {
    let sets = [
        ("model.sigma", "0"),
        ("measure", "{quantity: expectation, method: ips, test: x}"),
        ("sweep.tau", "2^-2"),
    ];
    let results = run("narrow-law", &sets);
    let reading = &results.points()[0].readings["value"];
    assert!(
        (reading.low.unwrap()..reading.high.unwrap()).contains(&(2.0 / std::f64::consts::E)),
        "{reading:?}"
    );
}

#[test]
fn a_slope_on_its_way_down_to_the_claim_passes_that_claim_and_no_higher_one() {
    // With a weak kernel, the batch noise Aτ takes over from Euler's Bτ² within the range.
    let sets = [
        ("model.interaction", "0.15 * z / (1 + r^2)"),
        ("measure", "{quantity: strong_error, method: discrete_rb_ips}"),
        ("sweep", "{N: 32, p: 2, tau: [2^-3, 2^-4, 2^-5, 2^-6, 2^-7], T: 1}"),
        ("replicas", "2048"),
        ("checks", "[rate: {in: tau, order: 1}, rate: {in: tau, order: 1.4}]"),
    ];
    assert_eq!(verdicts(&run("plateau", &sets)), [Holds, Inconclusive]);
}

#[test]
fn a_weak_kernel_that_changes_within_a_step_refutes_nothing() {
    let sets = [
        ("model", "{drift: -x, interaction: 1e-4 * sin(z / 0.05), sigma: 1, initial: {normal: {}}}"),
        ("measure.method", "rb_ips"),
        ("numerics.substeps", "32"),
        ("checks", "[rate: {in: tau, order: 1}]"),
    ];
    let results = run("unstable-step", &sets);
    assert_is_too_far(&results, &results.checks()[0], "coarse-step");
}
