//! Models that invite a confident wrong answer. Each result is right, or says why it cannot be trusted.
//!
//! The files are in `tests/faults`, each with its true value.

mod limits;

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

#[track_caller]
fn assert_abstains(check: &Check, reason: &str) {
    assert!(check.verdict == Verdict::Inconclusive && check.notes.concat().contains(reason), "{check:#?}");
}
