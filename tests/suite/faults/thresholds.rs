//! Zeros that lie far from the points, or among them.

use random_batch::{
    Check,
    Verdict::{Holds, Violated},
};

use super::{assert_abstains, has, run, verdicts};
use crate::harness::{Sandbox, in_repository};

#[track_caller]
fn assert_covers(check: &Check, truth: f64) {
    assert!(check.low.unwrap() <= truth && truth <= check.high.unwrap(), "{check:#?}");
}

#[test]
fn a_zero_far_from_the_points_is_in_the_interval() {
    for name in ["threshold-kuramoto", "threshold-sis", "threshold-straddled"] {
        let results = run(name, &[]);
        assert_covers(&results.checks()[0], 1.0);
        assert_abstains(&results.checks()[0], "far-from-zero");
        assert!(!verdicts(&results).contains(&Holds), "{results}");
    }
}

#[test]
fn the_nearer_values_that_are_advised_tell_the_true_zero_from_the_false_one() {
    let first = run("threshold-sis", &[]);
    let advice = &first.checks()[0].diagnostics[0].set;
    let sets: Vec<_> = advice.iter().map(|set| set.split_once('=').unwrap()).collect();
    assert_eq!(verdicts(&run("threshold-sis", &sets)), [Holds, Violated]);
}

#[test]
fn the_flat_side_is_named_and_drawn_hollow() {
    let sandbox = Sandbox::empty();
    sandbox
        .run(&format!("rbm run '{}'", in_repository("tests/faults/threshold-straddled.yaml").display()), 1);
    let record = sandbox.json("results/threshold-straddled/result.json");
    let series = record["plots"][0]["series"].as_array().unwrap();
    let places = |role: &str| series.iter().find(|series| series["role"] == role).unwrap()["x"].to_string();
    assert_eq!([places("excluded"), places("data")], ["[0.8,1.0]", "[1.2,1.4,1.6]"]);
    assert!(record["checks"][0]["diagnostics"].to_string().contains("flat-side"));
}

#[test]
fn values_that_change_their_sign_are_interpolated() {
    let sets = [
        ("measure.test", "1 - 1 / k + x / 1000"),
        ("sweep", "{constants: {k: [0.7, 0.9, 1.2, 1.5, 2]}, N: 16, tau: 1, T: 1}"),
        ("checks", "[threshold: {in: k, at: 1}, threshold: {in: k, at: 0.97}]"),
    ];
    let results = run("heavy-tail", &sets);
    assert_eq!(verdicts(&results), [Holds, Violated]);
    assert!(!has(&results.checks()[0].diagnostics, "flat-side"));
}
