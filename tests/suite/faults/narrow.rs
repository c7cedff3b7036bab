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
