//! Models that invite a confident wrong answer. Each result is right, or says why it cannot be trusted.
//!
//! The files are in `tests/faults`, each with its true value.

mod edges;
mod equilibrium;
mod growth;
mod limits;
mod narrow;
mod origin;
mod probes;
mod references;
mod reports;
mod suprema;
mod tails;
mod thresholds;
mod time;
mod underflow;

use random_batch::{Check, Experiment, Results, Verdict};

use crate::harness::{has, in_repository};

/// Runs a file of `tests/faults` with some keys overridden.
fn run(name: &str, sets: &[(&str, &str)]) -> Results {
    let file = Experiment::from_file(in_repository(&format!("tests/faults/{name}.yaml"))).unwrap();
    let experiment = sets.iter().fold(file, |experiment, (key, value)| experiment.set(key, value));
    experiment.run().unwrap_or_else(|error| panic!("{error}"))
}

fn verdicts(results: &Results) -> Vec<Verdict> {
    results.checks().iter().map(|check| check.verdict).collect()
}

fn value(results: &Results, point: usize, reading: &str) -> f64 {
    results.points()[point].readings[reading].value.unwrap()
}

#[track_caller]
fn assert_near(got: f64, expected: f64, share: f64) {
    assert!((got - expected).abs() <= share * expected.abs(), "{got} is not within {share} of {expected}");
}

#[track_caller]
fn assert_abstains(check: &Check, code: &str) {
    assert!(check.verdict == Verdict::Inconclusive && has(&check.diagnostics, code), "{check:#?}");
}

/// Asserts that `check` would have been violated, but for an obstacle with this code.
#[track_caller]
fn assert_is_too_far(results: &Results, check: &Check, code: &str) {
    assert_abstains(check, "far-from-limit");
    let mut obstacles =
        results.points().iter().flat_map(|point| &point.diagnostics).filter(|found| found.code == code);
    assert!(
        obstacles.any(|obstacle| check.diagnostics.iter().any(|own| own.seen == obstacle.seen)),
        "{check:#?}"
    );
}
