//! References whose own step is unstable.

use random_batch::Verdict;

use super::{assert_near, run, value, verdicts};
use crate::harness::Sandbox;

#[test]
fn an_unstable_reference_takes_shorter_steps() {
    for seed in ["1", "3", "4"] {
        let results = run("double-well-reference-blowup", &[("seed", seed)]);
        assert_eq!(verdicts(&results), [Verdict::Holds]);
        assert_near(value(&results, 0, "value"), 0.291, 0.03);
    }
}

/// x′ = −x³ from 20 has x² = 1/(2t + 1/400). Steps over 1/200 overshoot at the start.
const STIFF_START: &str = "\
model: {drift: -x^3, interaction: 0, sigma: 0.01, initial: {point: 20}}
measure: {quantity: moment, method: ips}
sweep: {N: [512, 1024], tau: 2^-4, T: 1}
replicas: 16
checks: [equals: {value: 1/2.0025, tolerance: 0.02}]
";

#[test]
fn shorter_steps_do_not_depend_on_threads_or_shares() {
    let sandbox = Sandbox::empty();
    sandbox.write("stiff.yaml", STIFF_START);
    sandbox.run("rbm run stiff.yaml --threads 1 --out one", 0);
    sandbox.run("rbm run stiff.yaml --threads 3 --out three && rbm run stiff.yaml --out three", 0);
    assert_eq!(sandbox.effort("three/stiff")[0], 0);
    sandbox.run("for k in 0 1; do rbm run stiff.yaml --shard $k/2 --out part$k || exit; done", 0);
    sandbox.run("rbm merge part0 part1 --out merged", 0);
    assert_eq!(sandbox.data("one/stiff"), sandbox.data("three/stiff"));
    assert_eq!(sandbox.data("one/stiff"), sandbox.data("merged/stiff"));
}

#[test]
fn a_solution_that_ends_before_the_horizon_is_still_a_blow_up() {
    let sandbox = Sandbox::empty();
    sandbox.write("stiff.yaml", STIFF_START);
    // x′ = x² from 2 ends at t = 1/2, and the noise makes the first particle a little early.
    let line = "rbm run stiff.yaml --set model.drift=x^2 --set model.initial.point=2";
    sandbox.refuses(line, 3, &["blow-up", "t = 0.49", "exists until T"]);
}
