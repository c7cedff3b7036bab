use statrs::distribution::{ContinuousCDF, Normal};

use super::*;
use crate::{particles::Particles, testing::assert_close};

/// The weights of N(mean, std²), from its quantiles.
fn normal_weights(bins: Bins, mean: f64, std: f64) -> Vec<f64> {
    let law = Normal::new(mean, std).unwrap();
    let points: Vec<f64> = (0..20_000).map(|i| law.inverse_cdf((f64::from(i) + 0.5) / 20_000.0)).collect();
    let mut weights = vec![0.0; Bins::NODES];
    bins.add(&points, 1.0, &mut weights);
    weights
}

#[test]
fn binned_distances_between_normal_laws_match_closed_forms() {
    let bins = Bins::new(-4.5, 4.5);
    let standard = normal_weights(bins, 0.0, 1.0);
    let minus_standard = |mean, std| {
        normal_weights(bins, mean, std).iter().zip(&standard).map(|(a, b)| a - b).collect::<Vec<_>>()
    };
    // W₁ = |Δmean| or √(2/π) |Δstd|, and W₂² = Δmean² + Δstd².
    assert_close(bins.w1(&minus_standard(1e-4, 1.0)), 1e-4, 1e-6);
    assert_close(bins.w1(&minus_standard(30.0, 1.0)), 30.0, 1e-9);
    assert_close(bins.w1(&minus_standard(0.0, 1.1)), 0.1 * (2.0 / std::f64::consts::PI).sqrt(), 0.01);
    assert_close(bins.w2(&standard, &minus_standard(0.03, 1.04)), 0.05, 0.01);
}

#[test]
fn distances_to_a_uniform_law_match_closed_forms() {
    let uniform = Cdf::new(0.0, 0.1, &[0.1; 10]);
    assert_close(uniform.w1_to_sample(&[0.125, 0.375, 0.625, 0.875]), 1.0 / 16.0, 1e-12);
    assert_close(uniform.w1_to_sample(&[-3.0]), 3.5, 1e-12);
    assert_close(uniform.w1_to_sample(&[3.0, 5.0]), 3.5, 1e-12);
    assert_close(uniform.w2(&Cdf::new(0.0, 0.5, &[0.25; 4])), 3f64.sqrt().recip(), 1e-12);
}

#[test]
fn the_best_matching_of_a_shuffled_translate_costs_the_translation() {
    for (dimension, shift, cost) in [(1, [0.3, 0.0], 0.3), (2, [0.3, 0.4], 0.5)] {
        let mut points = Particles::zeros(100, dimension);
        for (c, i) in (0..dimension).flat_map(|c| (0..50).map(move |i| (c, i))) {
            let x = ((i * i + 7 * c) as f64).sin();
            points.column_mut(c)[i] = x;
            points.column_mut(c)[50 + i * 7 % 50] = x + shift[c];
        }
        assert_close(matching_w1(points.view(0..50), points.view(50..100)), cost, 1e-12);
    }
}
