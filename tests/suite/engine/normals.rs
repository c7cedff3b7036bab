//! The law of the normal variates, from millions of them.

use rand::RngExt;
use random_batch::internals::{Key, Normals};
use statrs::distribution::{ContinuousCDF, Normal};

use super::testing::uniformity_p_value;

fn normals(count: usize) -> Vec<f64> {
    let mut values = vec![0.0; count];
    Normals::new(Key::new(1).generator(0, 0), 1.0).fill(&mut values);
    values
}

/// Whether bulk and tails look normal. The false-alarm rate is below 10⁻³.
fn looks_normal(values: &[f64]) -> bool {
    let law = Normal::standard();
    let mut counts = [0; 256];
    values.iter().for_each(|&v| counts[((law.cdf(v) * 256.0) as usize).min(255)] += 1);
    let tail_fits = |(side, from): (f64, f64)| {
        let expected = values.len() as f64 * law.sf(from);
        (values.iter().filter(|&&v| side * v > from).count() as f64 - expected).abs() < 4.2 * expected.sqrt()
    };
    uniformity_p_value(&counts) > 1e-4
        && [3.0, 3.5, 4.0, 4.5].iter().flat_map(|&t| [(1.0, t), (-1.0, t)]).all(tail_fits)
}

#[test]
fn normals_pass_a_distribution_test_that_clipped_tails_fail() {
    let values = normals(1 << 23);
    assert!(looks_normal(&values));
    let mut rng = Key::new(2).generator(0, 0);
    assert!(looks_normal(
        &(0..1 << 22).map(|_| rng.sample(rand_distr::StandardNormal)).collect::<Vec<f64>>()
    ));
    assert!(!looks_normal(&values.iter().map(|v| v.clamp(-4.4, 4.4)).collect::<Vec<_>>()));
}

#[test]
fn normals_from_neighbouring_lanes_or_one_generator_are_independent() {
    let (values, law) = (normals(1 << 20), Normal::standard());
    let cell = |v: f64| ((law.cdf(v) * 16.0) as usize).min(15);
    for lag in [1, 8, 64] {
        let mut counts = [0; 256];
        for pairs in values.chunks_exact(2 * lag) {
            (0..lag).for_each(|i| counts[16 * cell(pairs[i]) + cell(pairs[i + lag])] += 1);
        }
        assert!(uniformity_p_value(&counts) > 1e-4, "lag {lag}");
    }
}
