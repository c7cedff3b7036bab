//! Features that lie between the samples.

use super::{assert_near, has, run, value};

#[test]
fn a_narrow_kernel_is_summed_as_directly() {
    let [auto, direct] =
        ["auto", "direct"].map(|summation| run("narrow-kernel", &[("numerics.summation", summation)]));
    for (case, expected) in [1.57e-6, 2.6e-9].into_iter().enumerate() {
        assert_near(value(&auto, case, "value"), value(&direct, case, "value"), 1e-9);
        assert_near(value(&auto, case, "value"), expected, 0.05);
    }
}

#[test]
fn a_kernel_narrower_than_a_cell_still_moves_the_mean_field() {
    // K acts like (√π/2) δ, and ∫ρ² is about 1/(2√(π (1 + t))). The standard error is 0.011.
    assert_near(value(&run("narrow-mean-field", &[]), 0, "value"), (2f64.sqrt() - 1.0) / 2.0, 0.2);
    let barrier =
        [("model.interaction", "0"), ("model.drift", "1e10 * x * exp(-(x / 1e-4)^2)"), ("replicas", "1")];
    assert!(has(&run("narrow-mean-field", &barrier).points()[0].diagnostics, "unresolved-grid"));
}

#[test]
fn a_law_narrower_than_a_bin_has_its_exact_distance() {
    let shift = |tau: f64| 2.0 * (f64::exp(-1.0) - (1.0 - tau).powf(tau.recip()));
    // Two narrow clusters that move alike are as far apart as one.
    for initial in ["{point: 2}", "{sample: clusters.csv}"] {
        let results = run("narrow-law", &[("model.initial", initial)]);
        for (point, tau) in [1.0 / 64.0, 1.0 / 128.0, 1.0 / 256.0].into_iter().enumerate() {
            assert_near(value(&results, point, "value"), shift(tau), 1e-3);
            assert_near(value(&results, point, "marginal"), shift(tau), 1e-3);
        }
    }
}

#[test]
fn a_narrow_invariant_law_far_from_the_start_has_its_exact_lower_bound() {
    let sets =
        [("measure.quantity", "stationary_w1"), ("sweep", "{N: 16, tau: 2^-3, T: 60}"), ("replicas", "256")];
    let deviations = 1e-3 * ((2.0f64 - 0.125).powf(-0.5) - 0.5f64.sqrt());
    assert_near(
        value(&run("narrow-law", &sets), 0, "lower"),
        std::f64::consts::FRAC_2_PI.sqrt() * deviations,
        0.05,
    );
}

#[test]
fn a_wall_that_every_step_passes_over_is_named() {
    // The true process hardly ever crosses x = 1, and no step of the reference ever lands in the wall.
    let wall = ("model.drift", "-x + 1e19 * (x - 1) * exp(-((x - 1) / 1e-9)^2)");
    let results = run("biased-supremum", &[wall, ("sweep.T", "1")]);
    assert!(has(&results.points()[0].diagnostics, "thin-wall"), "{results}");
    let harmless = run("biased-supremum", &[("model.drift", "-tanh(1e4 * x) - x"), ("sweep.T", "1")]);
    assert!(!has(&harmless.points()[0].diagnostics, "thin-wall"));
}
