//! Checks the strong order of the Random Batch Method on forces written in Rust.
//!
//! `cargo run --release --example forces_in_code [FOLDER]` prints the verdict, and writes the figures
//! and the report to `FOLDER` if one is given.

use random_batch::{Error, Experiment, Results};

const EXPERIMENT: &str = "
title: Phase oscillators in a washboard
model: {sigma: 0.5, initial: {uniform: {low: -pi, high: pi}}}
measure: {quantity: strong_error, method: discrete_rb_ips, against: ips}
sweep: {N: 16, p: 2, tau: [2^-4, 2^-5, 2^-6, 2^-7], T: 1}
replicas: 256
checks:
  - rate: {in: tau, order: 1}
";

/// Runs the experiment.
pub fn oscillators() -> Result<Results, Error> {
    // A coupling function given by its Fourier series, as one measured in an experiment would be.
    let harmonics = [1.0, 0.4];
    Experiment::from_yaml(EXPERIMENT)
        .drift(|phase, speed| speed[0] = 0.3 - 0.5 * phase[0].sin())
        .interaction(move |gap, pull| {
            pull[0] = (1..).zip(harmonics).map(|(k, a)| -a * (f64::from(k) * gap[0]).sin()).sum()
        })
        .run()
}

fn main() -> Result<(), Error> {
    let results = oscillators()?;
    print!("{results}");
    std::env::args().nth(1).map_or(Ok(()), |folder| results.write(folder, "oscillators"))
}
