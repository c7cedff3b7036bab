//! `threshold` on random curves whose zero is known.

use proptest::prelude::*;
use random_batch::{Experiment, Verdict};

use crate::harness::seeded;

/// Functions of the distance u from the zero, on the side where they do not vanish.
const CURVES: [&str; 8] = [
    "u",
    "u / (1 + u)",
    "log(1 + u)",
    "tanh(u)",
    "1 - exp(-2 * u)",
    "exp(u) - 1",
    "u + u^2",
    "sqrt(u / (1 + u))",
];

/// A curve that vanishes at `zero` and is flat beyond, with the distances from there at which it is measured.
#[derive(Clone, Debug)]
struct Sweep {
    curve: &'static str,
    zero: f64,
    /// The unit of the distance, negative if the values fall to the right.
    unit: f64,
    height: f64,
    noise: f64,
    distances: Vec<f64>,
}

fn sweeps() -> impl Strategy<Value = Sweep> {
    let signed =
        || (any::<bool>(), -2.0..2.0f64).prop_map(|(up, power)| if up { 1.0 } else { -1.0 } * power.exp2());
    let grid = (0.05..0.3f64, 0.1..0.25f64, 4..7i32, 0..3i32);
    (prop::sample::select(&CURVES[..]), -3.0..3.0f64, signed(), signed(), -4.0..-2.0f64, grid).prop_map(
        |(curve, zero, unit, height, noise, (gap, step, count, flat))| {
            let flat = (0..flat).map(|k| -0.02 - step * f64::from(k));
            let distances = flat.chain((0..count).map(|k| gap + step * f64::from(k))).collect();
            Sweep { curve, zero, unit, height, noise: 10f64.powf(noise), distances }
        },
    )
}

impl Sweep {
    /// The true claim, and one that is off by three times the tolerance.
    fn experiment(&self) -> Experiment {
        let Self { zero, unit, height, noise, .. } = *self;
        let curve = self.curve.replace('u', &format!("max(0, (k - ({zero})) / ({unit}))"));
        let places: Vec<f64> = self.distances.iter().map(|distance| zero + unit * distance).collect();
        let (tolerance, off) = (0.02 * unit.abs(), zero - 0.06 * unit);
        Experiment::from_yaml(&format!(
            "model: {{drift: 0, interaction: 0, sigma: 1, initial: {{point: 0}}}}
measure: {{quantity: expectation, method: discrete_ips, test: '{height} * ({curve} + {noise} * x)'}}
sweep: {{constants: {{k: {places:?}}}, N: 16, tau: 1, T: 1}}
replicas: 32
checks:
  - threshold: {{in: k, at: {zero}, tolerance: {tolerance}}}
  - threshold: {{in: k, at: {off}, tolerance: {tolerance}}}"
        ))
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn no_verdict_on_a_zero_is_wrong_and_the_advice_leads_to_a_firm_one(sweep in sweeps()) {
        let mut experiment = sweep.experiment();
        for round in 0.. {
            let results = experiment.run().unwrap();
            let [right, wrong] = [0, 1].map(|k| &results.checks()[k]);
            prop_assert!(right.verdict != Verdict::Violated && wrong.verdict != Verdict::Holds, "{results}");
            if right.verdict == Verdict::Holds {
                break;
            }
            let advice = right.diagnostics.iter().find(|found| !found.set.is_empty());
            prop_assert!(round < 3 && advice.is_some(), "{results}");
            for (key, value) in advice.unwrap().set.iter().map(|set| set.split_once('=').unwrap()) {
                experiment = experiment.set(key, value);
            }
        }
    }
}
