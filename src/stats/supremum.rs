//! The supremum of a curve that is known only through noisy means.
//!
//! The greatest of the means is too large, by several standard errors on a long plateau. Here the time is chosen on
//! three quarters of the replicas and the value is read from the rest, over many such splits. That has no upward
//! bias, and it is the plain maximum wherever a peak stands clear of the noise.

use rand::{SeedableRng, seq::SliceRandom};

use super::{Estimate, argmax};

const FOLDS: usize = 4;
const REPEATS: usize = 24;
/// A value this many standard errors of both below the greatest is never chosen.
const OUT_OF_REACH: f64 = 5.0;

/// The index of the greatest of `curve`, which comes from one ensemble, and the supremum. Its interval is that of
/// a single time, which on a plateau leaves room for a peak too low to be seen.
pub fn supremum(curve: &[Estimate]) -> (usize, Estimate) {
    let peak = argmax(curve.iter().map(|estimate| estimate.value));
    let (top, error) = (&curve[peak], curve[peak].stderr());
    if error == 0.0 || !error.is_finite() {
        return (peak, top.clone());
    }
    let weights = &top.strata[0].weights;
    let shares: Vec<f64> =
        weights.iter().map(|weight| (1.0 + weights.len() as f64 * weight).recip()).collect();
    let is_candidate =
        |estimate: &&Estimate| top.value - estimate.value <= OUT_OF_REACH * (error + estimate.stderr());
    let candidates: Vec<(f64, Vec<f64>)> = curve
        .iter()
        .filter(is_candidate)
        .map(|estimate| (estimate.value, excesses(estimate, &shares)))
        .collect();

    let (mut groups, mut rng): (Vec<usize>, _) =
        ((0..shares.len()).collect(), chacha20::ChaCha8Rng::seed_from_u64(0));
    let mut correction = 0.0;
    for _ in 0..if candidates.len() > 1 { REPEATS } else { 0 } {
        groups.shuffle(&mut rng);
        for fold in groups.chunks(shares.len().div_ceil(FOLDS)) {
            let share: f64 = fold.iter().map(|&group| shares[group]).sum();
            let excess = |excesses: &[f64]| fold.iter().map(|&group| excesses[group]).sum::<f64>();
            let chosen =
                argmax(candidates.iter().map(|(value, excesses)| value - excess(excesses) / (1.0 - share)));
            let (value, excesses) = &candidates[chosen];
            correction += (share * (value - top.value) + excess(excesses)) / REPEATS as f64;
        }
    }
    (peak, top.map(|value| value + correction))
}

/// What each group adds to `estimate` beyond its share. These add up to zero.
fn excesses(estimate: &Estimate, shares: &[f64]) -> Vec<f64> {
    let left_out = estimate.strata[0].left_out.iter().zip(shares);
    let raw: Vec<f64> = left_out.map(|(without, share)| (estimate.value - without) * (1.0 - share)).collect();
    let total: f64 = raw.iter().sum();
    raw.iter().zip(shares).map(|(excess, share)| excess - total * share).collect()
}
