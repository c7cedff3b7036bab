//! Suprema over time: no peak missed, and none made of noise.

use random_batch::Verdict::Violated;

use super::{assert_near, run, value, verdicts};

#[test]
fn an_early_peak_is_found_in_a_long_run() {
    let results = run("missed-peak", &[]);
    assert_eq!(verdicts(&results), [Violated, Violated]);
    (0..2).for_each(|point| assert_near(value(&results, point, "sup"), 14.2, 0.02));
    let w2 = run(
        "missed-peak",
        &[
            ("measure", "{quantity: w2_distance, method: discrete_ips}"),
            ("model.sigma", "0"),
            ("replicas", "1"),
            ("checks", "[]"),
        ],
    );
    // The means are (10t, 1) exp(−t), and (10t/(1 − τ), 1) (1 − τ)^(t/τ) after Euler's steps.
    let gap = |step: i32| {
        let (t, exact, euler) =
            (f64::from(step) / 32.0, f64::exp(-f64::from(step) / 32.0), (31.0f64 / 32.0).powi(step));
        (10.0 * t * (euler * 32.0 / 31.0 - exact)).hypot(euler - exact)
    };
    for (point, reading) in [(0, "value"), (0, "marginal"), (1, "value"), (1, "marginal")] {
        assert_near(value(&w2, point, reading), (0..128).map(gap).fold(0.0, f64::max), 0.01);
    }
}

#[test]
fn a_late_narrow_peak_is_found_in_a_long_run() {
    let passing = [
        ("model", "{drift: 1, interaction: 0, sigma: 0.001, initial: {point: 0}}"),
        ("measure", "{quantity: expectation, method: discrete_ips, test: exp(-(x - 777.25)^2 / 0.1)}"),
        ("sweep", "{N: 16, tau: 2^-4, T: 1000}"),
        ("checks", "[]"),
    ];
    // E exp(−X²/w) = (1 + 2 Var X / w)^(−1/2).
    assert_near(
        value(&run("missed-peak", &passing), 0, "sup"),
        (1.0f64 + 2.0 * 777.25e-6 / 0.1).powf(-0.5),
        0.005,
    );
}

#[test]
fn the_supremum_of_a_plateau_is_its_level() {
    // One run has an error of about 2%, and the plain maximum is 14% too high.
    let seeds = (1..=10).map(|seed| run("biased-supremum", &[("seed", &seed.to_string())]));
    assert_near(seeds.map(|results| value(&results, 0, "value")).sum::<f64>() / 10.0, 0.001768, 0.03);
}
