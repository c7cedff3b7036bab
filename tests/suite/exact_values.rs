//! Every quantity against a closed form or an independent value.
//!
//! A comparison allows 4.5 standard errors, so a correct program would fail one of them for about one
//! seed in a hundred. It also demands that this allowance is a small part of the value.

use std::f64::consts::{FRAC_2_PI, PI};

use random_batch::{Experiment, Measurement, Results};

use crate::linear::{self, STRONG_ERRORS};

const LINEAR: &str = "drift: -x, interaction: -z, sigma: 1, initial: {normal: {}}";
const LORENTZ: &str = "drift: -x, interaction: z / (1 + r^2), sigma: 1, initial: {normal: {}}";
const FREE: &str = "drift: -x, interaction: 0, sigma: 1, initial: {point: 2}";

fn run(model: &str, measure: &str, sweep: &str, replicas: u32) -> Results {
    let text =
        format!("model: {{{model}}}\nmeasure: {{{measure}}}\nsweep: {{{sweep}}}\nreplicas: {replicas}");
    Experiment::from_yaml(&text).run().unwrap_or_else(|error| panic!("{error}"))
}

fn reading<'a>(results: &'a Results, point: usize, name: &str) -> &'a Measurement {
    &results.points()[point].readings[name]
}

/// `slack` is the share of the value allowed for a known systematic error.
#[track_caller]
fn assert_agrees(measured: &Measurement, expected: f64, slack: f64) {
    let (value, allowance) = (measured.value.unwrap(), 4.5 * measured.stderr.unwrap());
    assert!(allowance < 0.1 * expected.abs(), "{allowance} is too wide to test {expected}");
    assert!(
        (value - expected).abs() <= allowance + slack * expected.abs(),
        "{value} ± {allowance} is not {expected}"
    );
}

#[test]
fn linear_strong_errors_match_the_independent_values() {
    for (n, p, against_mvp, values) in STRONG_ERRORS {
        let measure = format!(
            "quantity: strong_error, method: discrete_rb_ips, against: {}",
            if against_mvp { "mvp" } else { "ips" }
        );
        let results = run(
            LINEAR,
            &measure,
            &format!("N: {n}, p: {p}, tau: [2^-3, 2^-5, 2^-7], T: 1"),
            160_000 / n as u32,
        );
        values
            .into_iter()
            .enumerate()
            .for_each(|(k, value)| assert_agrees(reading(&results, k, "value"), value, 0.002));
    }
}

#[test]
fn lorentz_strong_errors_match_an_independent_monte_carlo_run() {
    let results = run(
        LORENTZ,
        "quantity: strong_error, method: [discrete_rb_ips, discrete_ips]",
        "N: 32, p: 2, tau: 2^-4, T: 1",
        20_000,
    );
    // Their own standard errors are 0.2%.
    assert_agrees(reading(&results, 0, "value"), 3.793e-3, 0.006);
    assert_agrees(reading(&results, 1, "value"), 3.424e-4, 0.006);
}

#[test]
fn stationary_variances_match_the_independent_values() {
    let results = run(
        LINEAR,
        "quantity: moment, method: discrete_rb_ips",
        "N: 16, p: 2, tau: [2^-2, 2^-4, 2^-6], T: 8",
        20_000,
    );
    [0.368555, 0.278698, 0.262918]
        .into_iter()
        .enumerate()
        .for_each(|(k, value)| assert_agrees(reading(&results, k, "value"), value, 0.0));
    assert_agrees(
        reading(&run(LORENTZ, "quantity: moment, method: mvp", "N: 1024, T: 8", 256), 0, "value"),
        0.700106,
        0.002,
    );
}

#[test]
fn a_system_too_large_for_one_thread_has_the_exact_error() {
    let results = run(
        LINEAR,
        "quantity: strong_error, method: discrete_rb_ips",
        "N: 132000, p: 3, tau: 2^-3, T: 1",
        11,
    );
    assert_agrees(reading(&results, 0, "value"), linear::strong_error(132000.0, 3.0, 0.125, false), 0.005);
}

#[test]
fn three_dimensions_triple_the_linear_error_against_the_ips_and_against_a_cloud() {
    for (against, n, replicas) in [("ips", 16.0, 4000), ("mvp", 4.0, 1500)] {
        let measure = format!("quantity: strong_error, method: discrete_rb_ips, against: {against}");
        let results = run(
            &format!("{LINEAR}, dimension: 3"),
            &measure,
            &format!("N: {n}, p: 2, tau: 2^-3, T: 1"),
            replicas,
        );
        assert_agrees(
            reading(&results, 0, "value"),
            3.0 * linear::strong_error(n, 2.0, 0.125, against == "mvp"),
            0.01,
        );
    }
}

#[test]
fn one_batch_of_everything_is_the_discrete_ips() {
    let results = run(
        LORENTZ,
        "quantity: strong_error, method: discrete_rb_ips, against: discrete_ips",
        "N: [6, 300], p: N, tau: 0.1, T: 1",
        8,
    );
    assert!(results.points().iter().all(|point| point.readings["value"].value == Some(0.0)));
}

#[test]
fn a_kernel_that_is_not_zero_at_zero_does_not_act_on_the_particle_itself() {
    // With K = 1 + z² and all particles together, every force is exactly K(0) = 1.
    let model = "drift: 0, interaction: 1 + z^2, sigma: 0, initial: {point: 0}";
    let measure = "quantity: expectation, test: x, method: [ips, discrete_ips, rb_ips, discrete_rb_ips]";
    for point in run(model, measure, "N: [4, 256], p: 2, tau: 0.25, T: 1", 2).points() {
        assert!((point.readings["value"].value.unwrap() - 1.0).abs() < 1e-12, "{point:?}");
    }
}

#[test]
fn the_batch_system_in_continuous_time_matches_its_closed_form() {
    // Without drift or noise, a pair's difference shrinks by exp(−2τ) in a step, and its sum stays.
    let (n, tau) = (8.0, 0.25);
    let kept = 1.0 - (1.0 - f64::exp(-4.0 * tau)) / 2.0 * n / (n - 1.0);
    let results = run(
        "drift: 0, interaction: -z, sigma: 0, initial: {normal: {}}",
        "quantity: moment, method: rb_ips",
        "N: 8, p: 2, tau: 0.25, T: 1",
        200_000,
    );
    assert_agrees(reading(&results, 0, "value"), 1.0 / n + (1.0 - 1.0 / n) * kept.powi(4), 0.01);
}

#[test]
fn weak_errors_and_w2_match_the_gaussian_laws_of_the_discrete_ips() {
    let sweep = "N: 16, tau: [2^-3, 2^-6], T: 1";
    let weak = run(LINEAR, "quantity: weak_error, method: discrete_ips, test: x^2", sweep, 20_000);
    let w2 = run(LINEAR, "quantity: w2_distance, method: discrete_ips", sweep, 20_000);
    for (k, tau) in [0.125, 0.015625].into_iter().enumerate() {
        let steps = linear::moments(16.0, 16.0, tau, 1.0, false);
        let sup = |size: fn(&linear::Moments) -> f64| steps.iter().map(size).fold(0.0, f64::max);
        let last = steps.last().unwrap();
        assert_agrees(reading(&weak, k, "value"), (last.scheme - last.reference).abs(), 0.01);
        assert_agrees(reading(&w2, k, "value"), sup(|step| step.gap.sqrt()), 0.01);
        // Smoothing over a bin widens both laws, which brings them about 2% closer.
        assert_agrees(
            reading(&w2, k, "marginal"),
            sup(|step| (step.scheme.sqrt() - step.reference.sqrt()).abs()),
            0.03,
        );
    }
}

#[test]
fn pathwise_errors_increments_and_order_parameters_match_closed_forms() {
    let still = FREE.replace("sigma: 1", "sigma: 0");
    let pathwise = run(&still, "quantity: pathwise_error, method: discrete_ips", "N: 2, tau: 0.25, T: 3", 2);
    assert_agrees(reading(&pathwise, 0, "value"), 4.0 * (f64::exp(-1.0) - 0.75f64.powi(4)).powi(2), 0.01);
    // The first step is the longest: the mean moves by 2 (1 − exp(−τ)).
    let increment = run(FREE, "quantity: increment, method: ips", "N: 64, tau: 0.25, T: 1", 2000);
    assert_agrees(
        reading(&increment, 0, "value"),
        4.0 * (1.0 - f64::exp(-0.25)).powi(2) + (1.0 - f64::exp(-0.5)) / 2.0,
        0.01,
    );
    let order = run(
        &FREE.replace("-x", "1 - x"),
        "quantity: order_parameter, method: discrete_ips",
        "N: 4, tau: 0.5, T: 40",
        2000,
    );
    assert_agrees(reading(&order, 0, "value"), 1.0 + 1.0 / 1.5 / 4.0, 0.0);
}

#[test]
fn the_long_time_brackets_match_the_gaussian_laws() {
    let results = run(
        &LINEAR.replace("{normal: {}}", "{point: 1}"),
        "quantity: stationary_w1, method: discrete_ips",
        "N: 16, tau: 2^-3, T: 30",
        1000,
    );
    let limit = linear::at_end(16.0, 16.0, 0.125, 30.0);
    assert_agrees(reading(&results, 0, "value"), (FRAC_2_PI * limit.gap).sqrt(), 0.01);
    assert_agrees(
        reading(&results, 0, "lower"),
        FRAC_2_PI.sqrt() * (limit.scheme.sqrt() - limit.reference.sqrt()),
        0.01,
    );
}

#[test]
fn relaxation_and_contraction_rates_match_the_spectral_gaps() {
    let well = "drift: -x + 1.5 * tanh(x), interaction: -0.25 * z / (1 + r^2), sigma: 1, initial: {point: 1}";
    assert_agrees(
        reading(&run(well, "quantity: relaxation_rate, method: mvp", "N: 1024, T: 15", 128), 0, "value"),
        0.172801,
        0.01,
    );
    let euler_rate = -(1.0f64 - 0.125).ln() / 0.125;
    let relaxation =
        run(FREE, "quantity: relaxation_rate, method: discrete_ips", "N: 16, tau: 2^-3, T: 5", 256);
    assert_agrees(reading(&relaxation, 0, "value"), euler_rate, 1e-3);
    // Under reflection the distance is a martingale times exp(−t), in any dimension.
    for (method, dimension, rate) in [("discrete_ips", 1, euler_rate), ("ips", 3, 1.0)] {
        let measure = format!("quantity: contraction_rate, method: {method}, partner: {{point: 0}}");
        let results =
            run(&format!("{FREE}, dimension: {dimension}"), &measure, "N: 16, tau: 2^-3, T: 4", 4096);
        assert_agrees(reading(&results, 0, "value"), rate, 0.01);
    }
}

#[test]
fn the_parts_of_the_envelope_match_closed_forms() {
    // Euler and the exact flow, from a stationary state of Euler's, differ by a centred Gaussian.
    let (tau, mut gap, mut cross) = (0.25f64, 0.0, 0.0);
    let (exact, euler, variance) = ((-tau).exp(), 1.0 - tau, 1.0 / (2.0 - tau));
    for step in 1..=4 {
        cross = if step == 1 { variance } else { cross } * exact * euler + 1.0 - exact;
        gap = f64::max(gap, variance + 0.5 + (variance - 0.5) * exact.powi(2 * step) - 2.0 * cross);
    }
    let model = FREE.replace("{point: 2}", "{normal: {std: sqrt(1 / 1.75)}}");
    let results =
        run(&model, "quantity: w1_envelope, method: discrete_ips, period: 1", "N: 64, tau: 0.25, T: 4", 2000);
    assert_agrees(reading(&results, 0, "epsilon"), (FRAC_2_PI * gap).sqrt(), 0.01);
    assert_agrees(reading(&results, 0, "decay"), 1.0, 0.01);
    assert_agrees(reading(&results, 0, "prefactor"), 1.0, 0.01);
    assert_agrees(reading(&results, 0, "value"), (FRAC_2_PI * gap).sqrt() / (1.0 - f64::exp(-1.0)), 0.01);
}

#[test]
fn empirical_distances_match_closed_forms() {
    // Without noise in the start, two particles at the origin are E|X| from π̄ = N(0, 1/2).
    let results = run(
        &FREE.replace("2}", "0}"),
        "quantity: empirical_w1, method: discrete_ips",
        "N: 2, tau: 1e-12, T: 1e-12",
        8,
    );
    assert_agrees(reading(&results, 0, "value"), PI.sqrt().recip(), 1e-4);
    // For two uniform samples of N, E W₁ = (1/N) Σ E|U(k) − V(k)|, which is 4/15 at N = 2.
    let uniform = "drift: 0, interaction: 0, sigma: 0, initial: {uniform: {}}";
    assert_agrees(
        reading(
            &run(uniform, "quantity: replica_w1, method: discrete_ips", "N: 2, tau: 1, T: 1", 50_000),
            0,
            "value",
        ),
        2.0 / 15.0,
        0.0,
    );
}

#[test]
fn forces_in_code_and_fast_sums_change_no_more_than_round_off() {
    let text = format!(
        "model: {{{LORENTZ}}}\nmeasure: {{quantity: strong_error, method: discrete_rb_ips}}\nsweep: {{N: 300, p: 4, tau: 0.25, T: 1}}\nreplicas: 4"
    );
    let value =
        |experiment: Experiment| experiment.run().unwrap().points()[0].readings["value"].value.unwrap();
    let direct = Experiment::from_yaml(&text).set("numerics.summation", "direct");
    let coded =
        direct.clone().drift(|x, b| b[0] = -x[0]).interaction(|z, k| k[0] = z[0] / (1.0 + z[0] * z[0]));
    for other in [coded, Experiment::from_yaml(&text).set("numerics.summation", "fast")] {
        assert!((value(other) / value(direct.clone()) - 1.0).abs() < 1e-9);
    }
}
