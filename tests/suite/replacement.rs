//! Batches drawn with replacement.

use crate::harness::{Sandbox, assert_near, run, value};

const METHOD: &str = "method: discrete_rb_ips, batches: replacement";

#[test]
fn each_round_advances_only_the_particles_that_it_draws() {
    let model = "drift: -x, interaction: 0, sigma: 0, initial: {point: 1}";
    let results = run(
        model,
        &format!("quantity: moment, {METHOD}"),
        "N: 16, p: [2, 4, 16], tau: 0.25, T: 1",
        "replicas: 4096",
    );
    assert_near(&results, 0, 0.165353);
    assert_near(&results, 1, (1.0 - 0.25 * (1.0 - 0.5625f64)).powi(16));
    assert!((value(&results, 2) - 0.5625f64.powi(4)).abs() < 1e-12);
}

#[test]
fn a_round_sees_what_the_rounds_before_it_did() {
    // A round takes its p particles to their mean, which takes (p − 1)/(N − 1) off the expected spread.
    for (n, p, replicas) in [(8, 2, 8192), (48, 12, 4096), (2048, 2, 32), (600, 200, 128)] {
        let model = format!("drift: 0, interaction: -z * {}/{p}, sigma: 0, initial: {{normal: {{}}}}", p - 1);
        let results = run(
            &model,
            &format!("quantity: moment, {METHOD}"),
            &format!("N: {n}, p: {p}, tau: 1, T: 1"),
            &format!("replicas: {replicas}"),
        );
        let left = (1.0 - f64::from(p - 1) / f64::from(n - 1)).powi(n / p);
        assert_near(&results, 0, (1.0 + f64::from(n - 1) * left) / f64::from(n));
    }
}

#[test]
fn a_particle_follows_its_own_path_at_its_own_pace() {
    // After k rounds of N/p · T/τ it is at W(kτ), so the mean square gap to W(T) is τ E|k − T/τ|.
    let (rounds, chance) = (64, 0.125f64);
    let (mut weight, mut truth) = ((1.0 - chance).powi(rounds), 0.0);
    for k in 0..=rounds {
        truth += weight * f64::from(k - 8).abs() / 8.0;
        weight *= f64::from(rounds - k) / f64::from(k + 1) * chance / (1.0 - chance);
    }
    let model = "drift: 0, interaction: 0, sigma: 1, initial: {point: 0}";
    let results = run(
        model,
        &format!("quantity: strong_error, {METHOD}"),
        "N: 16, p: 2, tau: [1/8, 1/32], T: 1",
        "replicas: 4096",
    );
    assert_near(&results, 0, truth);
}

#[test]
fn every_move_has_noise_of_its_own_with_or_without_another_run_beside_it() {
    // A move takes x to x/2 + W, and a particle makes k of them, binomially. A pair that shared a number would widen the mean.
    let model = "means: {m: y}, drift: -x / 2, interaction: 0, sigma: 1, initial: {point: 0}";
    let variance = (1.0 - (1.0 - 0.25 * 0.75f64).powi(8)) / 0.75;
    for taus in ["1", "[1, 1/2]"] {
        let sweep = format!("N: 8, p: 2, tau: {taus}, T: 2");
        for (test, truth) in [("x^2", variance), ("m^2", variance / 8.0)] {
            let measure = format!("quantity: expectation, test: {test}, {METHOD}");
            assert_near(&run(model, &measure, &sweep, "replicas: 2^15"), 0, truth);
        }
    }
}

#[test]
fn with_all_particles_in_every_round_each_scheme_is_that_of_a_partition() {
    let model = "dimension: 2, means: {m: y^2}, drift: -x * m, interaction: cos(t) * y / (1 + r^2), sigma: 1 + t, initial: {normal: {}}";
    let measure = "quantity: moment, method: discrete_rb_ips, scheme: [euler, tamed, milstein, leimkuhler_matthews, split], \
                   batches: [partition, replacement]";
    let results = run(model, measure, "N: 6, p: 6, tau: 0.125, T: 1", "replicas: 5");
    for scheme in 0..5 {
        assert!((value(&results, 2 * scheme) - value(&results, 2 * scheme + 1)).abs() < 1e-12, "{results}");
    }
}

#[test]
fn rules_in_a_list_are_told_apart_and_compared_against_work_in_one_figure() {
    let sandbox = Sandbox::new();
    let run = "rbm run small.yaml --set sweep.N=32 --set 'measure.batches=[partition, replacement]'";
    let checks = "[cost: {in: tau, orders: {partition: 1, replacement: 2}, tolerance: 0.3}, at_least: {value: 0.05, where: {batches: replacement}}]";
    sandbox.run(&format!("{run} --set 'checks={checks}'"), 0);
    let stored = sandbox.json("results/small/result.json");
    assert_eq!(
        [&stored["points"][0]["batches"], &stored["points"][3]["batches"]],
        ["partition", "replacement"]
    );
    assert_eq!(
        (stored["checks"].as_array().unwrap().len(), &stored["checks"][0]["figure"]),
        (3, &stored["checks"][1]["figure"])
    );
    let work = sandbox.column("results/small", "kernel_evaluations");
    assert_eq!(work[..3], work[3..]);
    sandbox.refuses(
        &format!("{run} --set 'measure.quantity=contraction_rate' --set measure.against=null"),
        2,
        &["move at once"],
    );
}
