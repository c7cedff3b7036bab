//! Origins, units and directions.

use random_batch::Verdict::*;

use super::{assert_near, has, run, value, verdicts};

#[test]
fn the_mean_field_rate_is_the_same_far_away_and_in_tiny_units() {
    let results = run("origin-and-units", &[]);
    assert_eq!(verdicts(&results), [Sharp, Sharp]);
    assert!(!results.to_string().contains("outside"));
    assert_near(value(&results, 3, "value"), 1e-18 * value(&results, 0, "value"), 1e-3);
}

#[test]
fn an_origin_too_far_for_floating_point_is_named() {
    let results = run(
        "origin-and-units",
        &[
            ("cases.far.model.constants.c", "1e15"),
            ("measure", "{quantity: increment, method: ips}"),
            ("sweep.N", "8"),
            ("checks", "[]"),
        ],
    );
    assert!(has(&results.points()[0].diagnostics, "far-origin"));
}

#[test]
fn a_well_away_from_the_origin_does_not_refute_the_contraction() {
    let results = run("hypothesis-origin", &[]);
    assert!(
        results.checks()[0].claim.contains("β = 0.000712") && !verdicts(&results).contains(&Violated),
        "{results}"
    );
}

#[test]
fn an_unstable_direction_between_the_axes_is_outside_the_hypotheses() {
    let results = run("hypothesis-direction", &[]);
    assert!(
        verdicts(&results) == [Violated]
            && has(&results.checks()[0].diagnostics, "failure-outside-hypotheses")
    );
}

#[test]
fn the_default_times_of_comparison_follow_the_unit_of_time() {
    let slow = "{drift: -x / 1e6, interaction: -z / (1 + z^2) / 1e6, sigma: 1e-3, initial: {point: 0}}";
    let results = run(
        "plateau",
        &[("model", slow), ("measure.method", "ips"), ("sweep", "{N: 8, T: 1e6}"), ("checks", "[]")],
    );
    assert_eq!(results.points()[0].parameters["tau"], 1e6 / 32.0);
}

#[test]
fn the_default_tolerance_of_a_threshold_follows_the_unit_of_its_axis() {
    // After one step of length 1 from the origin, E (l² − x²) = l² − σ².
    let sets = [
        ("measure.test", "1e-18 - x^2"),
        ("sweep", "{sigma: [5e-10, 7e-10, 8e-10, 9e-10], N: 64, tau: 1, T: 1}"),
        ("checks", "[threshold: {in: sigma, at: 1e-9}, threshold: {in: sigma, at: 2e-9}]"),
    ];
    assert_eq!(verdicts(&run("heavy-tail", &sets)), [Holds, Violated]);
}
