use statrs::distribution::{ContinuousCDF, Normal};

use super::*;
use crate::{internals::testing::assert_close, model::Initial, noise::Key, space::Particles};

/// The quantiles of N(mean, std²).
fn normal(mean: f64, std: f64) -> Vec<f64> {
    (0..20_000)
        .map(|i| mean + std * Normal::standard().inverse_cdf((f64::from(i) + 0.5) / 20_000.0))
        .collect()
}

/// W₁ and W₂ between two coupled samples, on cells made for the standard normal law.
fn binned(from: &[f64], to: &[f64]) -> (f64, f64) {
    let (bins, mut flows, mut sums) =
        (Bins::new(normal(0.0, 1.0), normal(0.0, 1.0)), [0.0; Bins::CELLS], [0.0; Bins::TRANSPORT]);
    bins.add_flows(from, to, &mut flows);
    bins.add_transport(from, to, &mut sums);
    (bins.w1(&flows), bins.w2(&sums, &sums))
}

#[test]
fn binned_distances_between_normal_laws_match_closed_forms() {
    // W₁ = |Δmean| or √(2/π) |Δstd|, and W₂² = Δmean² + Δstd².
    for (std, shift) in [(1.0, 1e-4), (1.0, 30.0), (1e-6, 1e-3), (0.0, 0.4)] {
        let (w1, w2) = binned(&normal(0.1, std), &normal(0.1 + shift, std));
        assert_close(w1, shift, 1e-6);
        assert_close(w2, shift, 1e-6);
    }
    assert_close(
        binned(&normal(0.0, 1.0), &normal(0.0, 1.1)).0,
        0.1 * (2.0 / std::f64::consts::PI).sqrt(),
        0.01,
    );
    assert_close(binned(&normal(0.0, 1.0), &normal(0.03, 1.04)).1, 0.05, 0.01);
}

#[test]
fn mass_that_crosses_a_gap_counts_by_its_net_share() {
    // Of two clusters 6 apart, 11% of the mass goes one way and 10% the other: W₂ = 6 √0.01.
    let from: Vec<f64> = (0..100).map(|i| if i < 50 { -3.0 } else { 3.0 }).collect();
    let to: Vec<f64> =
        from.iter().enumerate().map(|(i, x)| if (39..60).contains(&i) { -x } else { *x }).collect();
    let (w1, w2) = binned(&from, &to);
    assert_close(w1, 0.06, 1e-9);
    assert!((0.7 * 0.6..=0.6).contains(&w2), "{w2}");
}

#[test]
fn distances_to_a_uniform_law_match_closed_forms() {
    let uniform = Cdf::new(0.0, 0.1, &[0.1; 10]);
    assert_close(uniform.w1_to_sample(&[0.125, 0.375, 0.625, 0.875]), 1.0 / 16.0, 1e-12);
    assert_close(uniform.w1_to_sample(&[-3.0]), 3.5, 1e-12);
    assert_close(uniform.w1_to_sample(&[3.0, 5.0]), 3.5, 1e-12);
    assert_close(uniform.w1(&Cdf::new(0.0, 0.5, &[0.25; 4])), 0.5, 1e-12);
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
        assert_close(matching_w1(points.view(0..50), points.view(50..100), &Periods::default()), cost, 1e-12);
    }
}

#[test]
fn on_a_circle_sorting_assignment_and_cells_agree() {
    let law = Initial::Normal { mean: vec![0.0; 2], std: vec![0.4, 0.0] };
    let (periods, mut points) = (Periods::new(vec![Some(3.0), None]), law.draw(Key::new(5), 0..2, 60));
    // The second sample lies ahead of the first, and both straddle the cut.
    points.column_mut(0)[60..].iter_mut().for_each(|x| *x += 0.5);
    points.wrap(&periods);
    let (a, b) = (points.view(0..60), points.view(60..120));
    let assigned = matching_w1(a, b, &periods);
    assert_close(circular_w1(&sorted(a, 0), &sorted(b, 0), 3.0), assigned, 1e-12);
    let (bins, mut flows) = (Bins::circle(3.0), [0.0; Bins::CELLS]);
    bins.add_flows(a.column(0), b.column(0), &mut flows);
    assert!((0.97 * assigned..=assigned * (1.0 + 1e-12)).contains(&bins.w1(&flows)));
}

#[test]
fn prices_leave_the_cheapest_assignment_as_it_is() {
    let law = Initial::Uniform { low: vec![0.0], high: vec![1.0] };
    // Rounding makes ties, on which an auction would never end by itself.
    for (n, levels) in [(1, 1e9), (2, 1e9), (17, 1e9), (300, 1e9), (40, 3.0), (40, 0.0)] {
        let costs: Vec<f64> =
            law.draw(Key::new(1), 0..1, n * n).column(0).iter().map(|x| (x * levels).floor()).collect();
        let plain = lsap::get_assigned_cost(n, n, &costs, false).unwrap();
        assert_close(assignment::least_total(costs, n), plain, 1e-12);
    }
    assert!(assignment::least_total(vec![0.0, 1.0, f64::INFINITY, 2.0], 2).is_nan());
}
