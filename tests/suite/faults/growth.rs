//! Growth from a tiny start, which an unstable scheme resembles.

use random_batch::{Experiment, Verdict};

use super::{assert_near, run, value, verdicts};
use crate::harness::{self, in_repository};

#[test]
fn an_epidemic_from_one_case_in_a_billion_settles() {
    let results = run("false-blowup-small-seed", &[]);
    assert_eq!(verdicts(&results), [Verdict::Holds]);
    assert_near(value(&results, 0, "value"), 2.0 / 3.0, 0.01);
}

#[test]
fn a_spiral_from_a_tiny_start_reaches_its_cycle() {
    let model = "dimension: 2, drift: [x1 * (1 - r^2) - x2, x2 * (1 - r^2) + x1], interaction: 0, sigma: 0, \
                 initial: {point: [1e-12, 0]}";
    let results = harness::run(model, "quantity: moment, method: ips", "N: 2, T: 40", "replicas: 1");
    assert_near(value(&results, 0, "value"), 1.0, 0.01);
}

#[test]
fn a_step_that_is_unstable_where_the_growth_ends_is_still_a_blow_up() {
    let file = Experiment::from_file(in_repository("tests/faults/false-blowup-small-seed.yaml")).unwrap();
    let error = file.set("sweep.tau", "2").set("sweep.T", "60").run().err().unwrap().to_string();
    assert!(error.contains("blow-up") && error.contains("smaller step"), "{error}");
}

#[test]
fn growth_in_one_coordinate_does_not_excuse_instability_in_another() {
    let file = "model: {dimension: 2, drift: [x1, -6 * x2], interaction: 0, sigma: 0, initial: {point: 1}}
measure: {quantity: moment, method: discrete_ips}
sweep: {N: 2, tau: 0.5, T: 30}
replicas: 1";
    assert!(Experiment::from_yaml(file).run().is_err_and(|error| error.to_string().contains("blow-up")));
}
