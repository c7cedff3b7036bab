//! Random models with t, means and σ(x), whose moments are known in closed form.

use std::f64::consts::TAU;

use proptest::prelude::*;
use random_batch::{Effect, Results};

use crate::harness::{has, run, seeded, value};

/// A function f of t.
#[derive(Clone, Copy, Debug)]
enum Push {
    /// cos(2π f t) for a frequency that the steps share.
    Wave(f64),
    /// 1 between two times.
    Between(f64, f64),
}

impl Push {
    fn text(self) -> String {
        match self {
            Self::Wave(frequency) => format!("cos({} * t)", TAU * frequency),
            Self::Between(from, to) => format!("({from} < t < {to})"),
        }
    }

    /// ∫ exp(−rate (T − t)) f(t) dt up to T, and the size of that response.
    fn response(self, rate: f64, horizon: f64) -> (f64, f64) {
        match self {
            Self::Wave(frequency) => {
                let omega = TAU * frequency;
                let (sin, cos) = (omega * horizon).sin_cos();
                let response =
                    (rate * (cos - (-rate * horizon).exp()) + omega * sin) / (rate * rate + omega * omega);
                (response, omega.recip())
            }
            Self::Between(from, to) => {
                let [from, to] = [from, to.min(horizon)].map(|time| (rate * (time - horizon)).exp() / rate);
                (to - from, to - from)
            }
        }
    }
}

/// A horizon, and a wave, a pulse or a switch within it.
fn pushes() -> impl Strategy<Value = (f64, Push)> {
    (prop::sample::select(&[0.01, 1.0, 3.0, 100.0][..]), 0..3, 0.3..0.95f64, 1..4).prop_map(
        |(horizon, kind, at, k)| {
            let push = match kind {
                0 => Push::Wave(f64::from(32 * k) / horizon),
                1 => Push::Between(at * horizon, (at + 0.01 * f64::from(k)) * horizon),
                _ => Push::Between(at * horizon, 2.0 * horizon),
            };
            (horizon, push)
        },
    )
}

/// Asserts that the first point has no caveat, and is `truth` within its noise and `allowed`.
#[track_caller]
fn assert_is(results: &Results, truth: f64, allowed: f64) {
    let point = &results.points()[0];
    assert!(point.diagnostics.iter().all(|found| found.effect != Effect::Caveat), "{results}");
    let noise = 4.5 * point.readings["value"].stderr.unwrap();
    assert!(
        (value(results, 0) - truth).abs() <= noise + allowed && noise < 4.0 * allowed,
        "not {truth}: {results}"
    );
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The mean obeys m′ = −rate m + f, wherever f is put and whatever σ is.
    #[test]
    fn the_mean_follows_any_push(
        (horizon, push) in pushes(), decay in 0.5..2.0f64, term in 0..3usize, method in prop::sample::select(&["ips", "ips", "mvp"][..]),
    ) {
        let (rate, f) = (decay / horizon, push.text());
        let (truth, size) = push.response(rate, horizon);
        let terms = [
            format!("means: {{m: y}}, drift: {rate} * (m - 2 * x) + {f}"),
            format!("means: {{m: y}}, drift: -{rate} * m, interaction: {f} - {rate} * z"),
            format!("means: {{m: {rate} * y + {f}}}, drift: m - 2 * {rate} * x"),
        ];
        let sigma = format!("{} * (2 + tanh(x / {size}))", 0.05 * size / horizon.sqrt());
        let model = format!("{}, sigma: {sigma}, initial: {{point: 0}}", terms[term]);
        let measure = format!("quantity: expectation, method: {method}, test: x / {size} + 1");
        let results = run(&model, &measure, &format!("N: 4, T: {horizon}"), "replicas: 128");
        assert_is(&results, truth / size + 1.0, 0.02);
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    /// With σ² = (1 + f) (1 + x²/T) / T, the second moment obeys a linear equation.
    #[test]
    fn the_noise_follows_any_push((horizon, push) in pushes(), method in prop::sample::select(&["ips", "mvp"][..])) {
        let (integral, size) = push.response(1e-6 / horizon, horizon);
        let height = if matches!(push, Push::Wave(_)) { 0.9 } else { horizon / size };
        let sigma = format!("sqrt((1 + {height} * {}) * (1 + 0.05 * x^2) / {horizon})", push.text());
        let model = format!("means: {{m: y}}, drift: 1e-6 * m / {horizon}, sigma: {sigma}, initial: {{point: 0}}");
        let results = run(&model, &format!("quantity: moment, method: {method}"), &format!("N: 64, T: {horizon}"), "replicas: 1024");
        let truth = (0.05 * (1.0 + height * integral / horizon)).exp_m1() / 0.05;
        assert_is(&results, truth, 0.015 * truth);
    }

    /// x′ = −k (1 + t) x³ has 1/x² = 1/x₀² + k (2t + t²). The first steps are unstable at the start.
    #[test]
    fn a_stiff_start_is_followed(stiffness in 0.5..2.0f64, start in 8.0..16.0f64) {
        let model = format!("means: {{m: y^2}}, drift: -{stiffness} * (1 + t) * m * x, sigma: 1e-3 * x, initial: {{point: {start}}}");
        let results = run(&model, "quantity: moment, method: ips", "N: 8, T: 1", "replicas: 16");
        let truth = (start.powi(-2) + 3.0 * stiffness).recip();
        assert_is(&results, truth, 0.015 * truth);
    }

    /// Once the extra contacts have faded, the mean settles at 1 − 1/R.
    #[test]
    fn growth_from_any_tiny_start_settles(contacts in 2.5..3.5f64, digits in 8..30) {
        let model = format!(
            "means: {{m: y}}, drift: ({contacts} + exp(-t)) * m * (1 - x) - x, sigma: 0.02 * x * (1 - x), initial: {{point: 1e-{digits}}}"
        );
        let results = run(&model, "quantity: expectation, method: discrete_ips, test: x", "N: 16, tau: 0.5, T: 100", "replicas: 16");
        assert_is(&results, 1.0 - contacts.recip(), 0.002);
    }

    /// The mean obeys m′ = level + t − m, on either side of an edge anywhere.
    #[test]
    fn a_law_clear_of_an_edge_has_its_mean(
        edge in -5.0..5.0f64, side in prop::sample::select(&[-1.0, 1.0][..]), level in 1.0..2.0f64, start in 0.5..3.0f64,
    ) {
        let [x, y] = ["x", "y"].map(|name| format!("({side} * ({name} - ({edge})))"));
        let model = format!(
            "means: {{m: {y}}}, drift: {side} * ({level} + t + m - 2 * {x}), sigma: 0.5 * sqrt({x}), initial: {{point: {}}}",
            edge + side * start
        );
        let results = run(&model, &format!("quantity: expectation, method: mvp, test: {x}"), "N: 256, T: 2", "replicas: 64");
        assert_is(&results, level + 1.0 + (start - level + 1.0) * (-2f64).exp(), 0.01);
    }

    /// Weights that do not depend on y give the plain mean, so m′ = 1 unless they underflow.
    #[test]
    fn weights_give_the_mean_or_a_caveat(exponent in prop_oneof![1.0..300.0f64, 500.0..1e4f64]) {
        let weight = format!("exp(-{exponent} * (1 + t))");
        let model = format!(
            "means: {{w: {weight}, m: y * {weight}}}, drift: 'where(w > 0, m / w + 1 - x, 0)', sigma: 0.01 * (2 + sin(x)), initial: {{point: 1}}"
        );
        let results = run(&model, "quantity: expectation, method: discrete_ips, test: x", "N: 16, tau: 2^-5, T: 1", "replicas: 16");
        if exponent < 300.0 {
            assert_is(&results, 2.0, 0.005);
        } else {
            prop_assert!(has(&results.points()[0].diagnostics, "underflow"));
        }
    }
}
