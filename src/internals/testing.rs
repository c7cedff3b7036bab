//! Helpers shared by the unit tests and by the tests of the engine in the suite.

use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// A property test that tries the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The p-value of Pearson's test that all cells are equally likely.
pub fn uniformity_p_value(counts: &[u64]) -> f64 {
    let expected = counts.iter().sum::<u64>() as f64 / counts.len() as f64;
    let statistic = counts.iter().map(|&count| (count as f64 - expected).powi(2) / expected).sum();
    ChiSquared::new(counts.len() as f64 - 1.0).unwrap().sf(statistic)
}

/// Asserts that `got` is within `tolerance` of `expected`, relative to the latter.
#[track_caller]
pub fn assert_close(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance * expected.abs(),
        "{got} is not within {tolerance} of {expected}"
    );
}

/// The distance in units of the last place of `expected`.
pub fn ulps(got: f64, expected: f64) -> f64 {
    if got == expected || (got.is_nan() && expected.is_nan()) {
        return 0.0;
    }
    let gap = (got - expected).abs() / (expected.abs().next_up() - expected.abs());
    if gap.is_nan() { f64::INFINITY } else { gap }
}

/// Arguments of every size, with those at which elementary functions are delicate.
pub fn hard_arguments() -> Vec<f64> {
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(1);
    let mut values = vec![
        0.0,
        1.0,
        f64::INFINITY,
        f64::NAN,
        5e-324,
        f64::MAX,
        709.7,
        709.8,
        720.0,
        745.0,
        746.0,
        1e5,
        20.0,
    ];
    values.extend((1..200).map(|k| f64::from(k) * std::f64::consts::FRAC_PI_2));
    values.extend((0..40_000).map(|_| rng.random_range(0.0..4.0)));
    values.extend((0..40_000).map(|_| 10f64.powf(rng.random_range(-20.0..6.0))));
    values.iter().flat_map(|&v| [v, -v]).collect()
}
