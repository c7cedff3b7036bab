//! Models that invite a confident wrong answer. Each result is right, or says why it cannot be trusted.
//!
//! The files are in `tests/faults`, each with its true value.

mod equilibrium;
mod limits;
mod narrow;
mod origin;
mod suprema;
mod tails;

use random_batch::{Check, Experiment, Results, Verdict};

use crate::harness::in_repository;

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
fn assert_abstains(check: &Check, reason: &str) {
    assert!(check.verdict == Verdict::Inconclusive && check.notes.concat().contains(reason), "{check:#?}");
}
