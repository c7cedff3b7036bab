use rand::{Rng, RngExt, SeedableRng};
use statrs::distribution::{ContinuousCDF, Normal};

use super::{
    streams::Normals,
    ziggurat::{SHARES, ZIGGURAT},
    *,
};
use crate::{particles::Particles, testing::uniformity_p_value};

fn normals(count: usize) -> Vec<f64> {
    let mut values = vec![0.0; count];
    Normals::new(Key::new(1).generator(0, 0), 1.0).fill(&mut values);
    values
}

#[test]
fn each_lane_is_the_published_xoshiro256_plus_plus() {
    let mut seeder = Key::new(1).generator(0, 0);
    let mut words = [0; 160];
    Words::new(Key::new(1).generator(0, 0)).fill(&mut words);
    let state: Vec<u64> = (0..32).map(|_| seeder.next_u64()).collect();
    for lane in 0..8 {
        let seed: Vec<u8> = (0..4).flat_map(|word| state[8 * word + lane].to_le_bytes()).collect();
        let mut scalar = rand_xoshiro::Xoshiro256PlusPlus::from_seed(seed.try_into().unwrap());
        for vector in words.chunks(16) {
            assert_eq!(
                u64::from(vector[2 * lane]) | u64::from(vector[2 * lane + 1]) << 32,
                scalar.next_u64()
            );
        }
    }
}

#[test]
fn a_stream_does_not_depend_on_the_sizes_of_requests() {
    let mut stream = Normals::new(Key::new(1).generator(0, 0), 1.0);
    let mut values = vec![0.0; 1000];
    [0, 3, 7, 9, 17, 33, 126, 130, 131, 700, 1000]
        .windows(2)
        .for_each(|cut| stream.fill(&mut values[cut[0]..cut[1]]));
    assert_eq!(values, normals(1000));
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

/// The layers are exact by themselves, and the rest is too rare for the test above to see.
#[test]
fn the_layers_and_what_they_leave_out_make_up_the_normal_law() {
    let (law, mut rng) = (Normal::standard(), Key::new(3).generator(0, 0));
    let layers: Vec<f64> = ZIGGURAT.widths.into_iter().filter(|width| !width.is_nan()).collect();
    let left_below = |x: f64| {
        let in_layers: f64 = layers.iter().map(|width| (x / width).min(1.0)).sum();
        (SHARES as f64 * (2.0 * law.cdf(x) - 1.0) - in_layers) / (SHARES - layers.len()) as f64
    };
    let mut counts = [0; 64];
    for _ in 0..20_000 {
        let x = ZIGGURAT.leftover(&mut rng);
        counts[usize::from(x < 0.0) * 32 + (left_below(x.abs()) * 32.0) as usize] += 1;
    }
    assert!(uniformity_p_value(&counts) > 1e-4, "{counts:?}");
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

#[test]
fn a_coarse_step_is_the_sum_of_the_fine_ones() {
    let mut path =
        BrownianPath::new(Key::new(1), 0..1, &Particles::zeros(5, 1), 0.7, &[(1, true), (3, true)]);
    let (mut position, mut integral) = (0.0, 0.0);
    for _ in 0..3 {
        path.advance();
        let fine = path.increment(1);
        integral += position + fine.jump.column(0)[4] / 2.0 + fine.bridge.as_ref().unwrap().column(0)[4];
        position += fine.jump.column(0)[4];
    }
    let coarse = path.increment(3);
    assert_eq!(coarse.jump.column(0)[4], position);
    assert!((coarse.bridge.as_ref().unwrap().column(0)[4] - (integral / 3.0 - position / 2.0)).abs() < 1e-14);
}
