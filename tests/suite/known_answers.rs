//! Claims that a quantity has a known value.

use std::f64::consts::{FRAC_2_PI, LN_2, PI, SQRT_2};

use random_batch::{Experiment, Verdict};

#[test]
fn equals_holds_for_the_true_value_fails_for_a_false_one_and_is_not_passed_by_noise() {
    // One step leaves the particles normal, with mean −2 and deviation σ.
    let verdict = |check: &str, replicas: u32| {
        let text = format!(
            "model: {{drift: -2, interaction: 0, initial: {{point: 0}}}}
measure: {{quantity: expectation, method: discrete_ips, test: -x^2}}
sweep: {{sigma: [1, 2], N: 16, tau: 1, T: 1}}
replicas: {replicas}
checks: [equals: {{{check}}}]"
        );
        Experiment::from_yaml(&text).run().unwrap().checks()[0].verdict
    };
    assert_eq!(verdict("value: -4 - sigma^2", 16384), Verdict::Holds);
    assert_eq!(verdict("value: -4 - sigma", 16384), Verdict::Violated);
    assert_eq!(verdict("value: -4 - sigma, tolerance: 0.4", 16384), Verdict::Holds);
    assert_eq!(verdict("value: -4 - sigma^2", 32), Verdict::Inconclusive);
    assert_eq!(verdict("value: 0", 32), Verdict::Inconclusive);
}

/// `law_w1` for particles that all rest at `point`, which is the mean distance of the density from there.
fn from_point(point: &str, density: &str) -> Result<f64, String> {
    let dimension = point.split(',').count();
    let text = format!(
        "model: {{dimension: {dimension}, drift: 0, interaction: 0, sigma: 0, initial: {{point: [{point}]}}}}
measure: {{quantity: law_w1, method: discrete_ips, density: '{density}'}}
sweep: {{N: 4, tau: 1, T: 1}}
replicas: 1"
    );
    let results = Experiment::from_yaml(&text).run().map_err(|error| error.to_string())?;
    Ok(results.points()[0].readings["value"].value.unwrap())
}

#[test]
fn law_w1_finds_the_mass_of_a_density_of_any_shape_place_and_size() {
    let cases = [
        ("0", "7 * exp(-x^2 / 2)", FRAC_2_PI.sqrt()),
        ("0", "sqrt(2 - x^2)", 4.0 * SQRT_2 / (3.0 * PI)),
        ("0", "sqrt(max(2 - x^2, 0))", 4.0 * SQRT_2 / (3.0 * PI)),
        ("0", "1 / sqrt(1 - x^2)", FRAC_2_PI),
        ("0", "step(x) * x^-10 * exp(-8 / x)", 1.0),
        ("0", "(1 + r)^-3", 1.0),
        ("0", "exp(-log(x)^2 / 2) / x", 0.5f64.exp()),
        ("0", "exp(x) / (1 + exp(x))^2", 2.0 * LN_2),
        ("0", "exp(-r / 1e-20)", 1e-20),
        ("1", "step(x - 2) * step(5 - x)", 2.5),
        ("1234", "exp(-abs(x - 1234) / 1e-4)", 1e-4),
        ("0", "exp(-r) + 1e3 * exp(-abs(x - 777) * 1e3)", 389.0),
        ("0", "exp(-r) + 3e6 * exp(-abs(x - 10) * 1e6)", 7.75),
        ("9, 1", "exp(-abs(x2 - 1))", 1.0),
    ];
    for (point, density, truth) in cases {
        let found = from_point(point, density);
        assert!(found.as_ref().is_ok_and(|found| (found / truth - 1.0).abs() < 2e-5), "{density}: {found:?}");
    }
}

#[test]
fn law_w1_refuses_what_is_no_density() {
    let cases = [
        ("0", "1 - x^2", "negative"),
        ("0", "1", "have a mean"),
        ("0", "1 / (1 + x^2)", "have a mean"),
        ("0", "exp(-x)", "have a mean"),
        ("0", "exp(-r) / r", "pole"),
        ("0", "0 * x", "no mass"),
        ("0, 0", "exp(-r^2)", "exactly one of x1"),
    ];
    for (point, density, words) in cases {
        let found = from_point(point, density);
        assert!(found.as_ref().is_err_and(|error| error.contains(words)), "{density}: {found:?}");
    }
}

#[test]
fn law_w1_of_independent_uniform_particles_is_known() {
    // For two of them, ∫ E|F₂ − F| = ∫ 2u(1 − u) (1 − u) over [0, ½], twice, which is 11/48.
    let results = Experiment::from_yaml(
        "model: {drift: 0, interaction: 0, sigma: 0, initial: {uniform: {}}}
measure: {quantity: law_w1, method: discrete_ips, density: step(x) * step(1 - x)}
sweep: {N: 2, tau: 1, T: 1}
replicas: 32768
checks: [equals: {value: 11/48}]",
    );
    assert_eq!(results.run().unwrap().checks()[0].verdict, Verdict::Holds);
}
