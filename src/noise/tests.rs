use rand::{Rng, SeedableRng};
use statrs::distribution::{ContinuousCDF, Normal};

use super::{
    streams::Normals,
    ziggurat::{SHARES, ZIGGURAT},
    *,
};
use crate::{internals::testing::uniformity_p_value, space::Particles};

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
    let mut at_once = vec![0.0; 1000];
    Normals::new(Key::new(1).generator(0, 0), 1.0).fill(&mut at_once);
    assert_eq!(values, at_once);
}

/// The layers are exact by themselves, and the rest is too rare for a test of the whole law to see.
#[test]
fn the_layers_and_what_they_leave_out_make_up_the_normal_law() {
    let (law, mut rng) = (Normal::standard(), Key::new(3).generator(0, 0));
    let layers: Vec<f64> =
        ZIGGURAT.widths[..SHARES].iter().copied().filter(|width| !width.is_nan()).collect();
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
fn a_coarse_step_is_the_sum_of_the_fine_ones() {
    let motions = vec![Motions { key: Key::new(1), columns: vec![0], are_common: false }];
    let mut path = BrownianPath::new(motions, 0..1, &Particles::zeros(5, 1), 0.7, &[(1, true), (3, true)]);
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
