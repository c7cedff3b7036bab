//! Fast forcing, pulses and switches in t, which two resolutions can get wrong alike.

use random_batch::{Experiment, Verdict};

use super::{assert_abstains, assert_near, run, value, verdicts};
use crate::harness::{self, Sandbox};

/// The means of these models do not depend on N, σ or K. So a small, quiet system shows them best.
const QUIET: [(&str, &str); 3] = [("sweep.N", "2"), ("replicas", "16"), ("model.sigma", "1e-4")];

#[test]
fn a_forcing_at_the_frequency_of_the_steps_averages_out() {
    let results = run("averaging-aliased", &QUIET);
    assert_eq!(verdicts(&results), [Verdict::Holds]);
    (0..4).for_each(|point| assert_near(value(&results, point, "value"), (-4f64).exp(), 0.01));
}

#[test]
fn a_daily_forcing_is_followed_for_a_year() {
    let results = run("daily-forcing-aliased", &QUIET);
    assert_eq!(verdicts(&results), [Verdict::Holds; 2]);
    assert_near(value(&results, 0, "value"), 0.0773, 0.02);
    assert_near(value(&results, 1, "value"), 0.0273, 0.02);
}

#[test]
fn a_pulse_and_a_switch_have_their_whole_effect() {
    for (name, truth) in [("pulse-missed", 0.0432), ("switch-on-misplaced", 0.1720)] {
        let results = run(name, &QUIET);
        assert_eq!(verdicts(&results), [Verdict::Holds], "{results}");
        assert_near(value(&results, 0, "value"), truth, 0.01);
    }
}

#[test]
fn the_reference_does_not_alias_a_forcing_along_with_the_method() {
    let results = run("euler-forcing-refuted", &[("replicas", "16"), ("checks", "[]")]);
    (0..4)
        .for_each(|point| assert_near(value(&results, point, "value"), (1.0 - (-4f64).exp()).powi(2), 0.02));
}

#[test]
fn a_pulse_in_code_is_found_by_sampling() {
    let file = "model: {interaction: 0, sigma: 1e-4, initial: {point: 0}}
measure: {quantity: expectation, method: ips, test: x}
sweep: {N: 2, T: 1}
replicas: 8";
    let pulse = |t: f64| 100.0 * f64::from((0.301..0.311).contains(&t));
    let results =
        Experiment::from_yaml(file).general_drift(move |site, b| b[0] = pulse(site.t)).run().unwrap();
    assert_near(value(&results, 0, "value"), 1.0, 0.01);
}

#[test]
fn a_train_of_narrow_pulses_is_not_taken_for_nothing() {
    let model =
        "drift: -x + 1e6 * (0.3 < t - floor(t) < 0.300001), interaction: 0, sigma: 1, initial: {point: 0}";
    let rest = "replicas: 8\nchecks: [at_most: {value: 0.3}]";
    let results =
        harness::run(model, "quantity: expectation, method: ips, test: x", "N: 64, tau: 1, T: 4096", rest);
    assert_abstains(&results.checks()[0], "unresolved-time");
}

#[test]
fn slow_or_faint_changes_cost_nothing() {
    let sandbox = Sandbox::empty();
    for drift in ["-x + t", "-x + 1e-7 * cos(1e9 * t)", "-x + step(t - 0.5)", "-x * (1 + 0.1 * sin(t))"] {
        let rest = "measure: {quantity: moment, method: ips}\nsweep: {N: 16, T: 1}\nreplicas: 64";
        sandbox.write(
            "slow.yaml",
            format!("model: {{drift: {drift}, interaction: 0, sigma: 1, initial: {{point: 1}}}}\n{rest}"),
        );
        assert!(!sandbox.run("rbm run slow.yaml", 0).stdout.contains("unresolved-time"), "{drift}");
        assert_eq!(sandbox.column("results/slow", "substeps"), [2.0], "{drift}");
    }
}

#[test]
fn the_mean_field_of_a_cloud_follows_a_switch() {
    let model =
        "dimension: 2, means: {m: y}, drift: -m + 5 * step(t - 0.965), sigma: 1e-3, initial: {point: 0}";
    let results =
        harness::run(model, "quantity: expectation, method: mvp, test: x1", "N: 2, T: 1", "replicas: 8");
    assert_near(value(&results, 0, "value"), 0.1720, 0.01);
}

#[test]
fn a_pulse_moves_a_law_that_was_at_rest() {
    let model = "means: {m: y}, drift: -m + 100 * (0.3 < t < 0.31), sigma: 0, initial: {point: 0}";
    let results = harness::run(
        model,
        "quantity: expectation, method: [ips, mvp], test: x",
        "N: 2, T: 1",
        "replicas: 1",
    );
    let truth = 100.0 * ((-0.69f64).exp() - (-0.7f64).exp());
    (0..2).for_each(|point| assert_near(value(&results, point, "value"), truth, 0.01));
}

#[test]
fn the_reference_places_a_switch_far_better_than_the_method() {
    // Euler's scheme feels the switch from 3/8 on, and so lags by 5 (3/8 − 1/3).
    let model = "drift: 5 * step(t - 1/3), interaction: 0, sigma: 0.1, initial: {point: 0}";
    let results = harness::run(
        model,
        "quantity: strong_error, method: discrete_ips",
        "N: 2, tau: 2^-4, T: 1",
        "replicas: 8",
    );
    assert_near(value(&results, 0, "value"), (5.0f64 / 24.0).powi(2), 0.01);
}
