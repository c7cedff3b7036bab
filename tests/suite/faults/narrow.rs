//! Features that lie between the samples.

use super::{assert_near, run, value};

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
    assert!(run("narrow-mean-field", &barrier).points()[0].caveats.concat().contains("cannot resolve"));
}
