use proptest::prelude::*;

use super::*;
use crate::internals::testing::{assert_close, seeded};

fn mean_of(id: usize, values: &[f64]) -> Estimate {
    let replicas = values.len() as u64;
    let sums: Vec<f64> = blocks(0..replicas)
        .map(|block| values[block.start as usize..block.end as usize].iter().sum())
        .collect();
    let mut tally = Tally::new(replicas, 1);
    tally.add(0..replicas, &sums);
    tally.resample(id, 0..1, None).estimate(|means| means[0])
}

#[test]
fn the_interval_of_a_mean_is_students() {
    // s² = 2.5, and the 97.5% point of t with 4 degrees of freedom is 2.7764.
    let estimate = mean_of(0, &[1.0, 2.0, 3.0, 4.0, 5.0]);
    assert_close(estimate.stderr(), 0.5f64.sqrt(), 1e-12);
    assert_close(estimate.interval().1 - 3.0, 2.7764 * 0.5f64.sqrt(), 1e-4);
    assert!(mean_of(0, &[1.0]).stderr().is_nan());
}

#[test]
fn shared_replicas_cancel_and_independent_ones_add() {
    let values = [1.0, 2.0, 3.0, 4.0, 5.0];
    let difference =
        |other: usize| Estimate::combine([&mean_of(0, &values), &mean_of(other, &values)], |v| v[0] - v[1]);
    assert_eq!(difference(0).stderr(), 0.0);
    assert_close(difference(1).stderr(), 1.0, 1e-12);
    // Eight degrees of freedom.
    assert_close(difference(1).interval().1, 2.3060, 1e-4);
}

#[test]
fn a_decay_is_fitted_clear_of_its_start_and_its_floor() {
    let times: Vec<f64> = spaced(0.0, 20.0, 40).collect();
    let curve = |t: &f64| Estimate::exact(((-0.5 * t).exp() + (-8.0 * t).exp()).max(1e-3));
    let values: Vec<_> = times.iter().map(curve).collect();
    assert_eq!(decay_window(&times, &values, &[2e-3; 41]), Some(5..20));
    assert_close(exponential(&times[5..20], &values[5..20], &[2e-3; 15]).value, 0.5, 1e-6);
    // A second mode at twice the rate, which puts a plain slope off by over 1%.
    let two_modes: Vec<_> =
        times.iter().map(|t| Estimate::exact((-0.5 * t).exp() + 0.1 * (-t).exp())).collect();
    assert_close(exponential(&times[5..20], &two_modes[5..20], &[2e-3; 15]).value, 0.5, 5e-4);
    assert_eq!(decay_window(&times, &values, &[0.2; 41]), None);
}

#[test]
fn the_interval_of_a_skewed_mean_is_longer_on_the_side_of_its_tail() {
    // Seven zeros and an 8: the standard error is 1, and Σd³/(Σd²)^(3/2) = 336/56^(3/2).
    let (low, high) = mean_of(0, &[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 8.0]).interval();
    assert_close(1.0 - low, 2.3646, 1e-4);
    assert_close(high - 1.0, 2.3646 + 336.0 / 56f64.powf(1.5) * (2.0 * 1.96 * 1.96 + 1.0) / 6.0, 1e-4);
}

#[test]
fn the_supremum_of_a_flat_noisy_curve_is_unbiased_and_that_of_a_clear_peak_is_its_mean() {
    use rand::{RngExt, SeedableRng};
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(1);
    // Each mean has the standard error 1/8, so the greatest of 200 is about 0.34.
    let mut noise =
        || mean_of(0, &(0..64).map(|_| rng.sample(rand_distr::StandardNormal)).collect::<Vec<_>>());
    let mut curves: Vec<Vec<Estimate>> = (0..40).map(|_| (0..200).map(|_| noise()).collect()).collect();
    let average = mean(curves.iter().map(|curve| supremum(curve).1.value));
    assert!(average.abs() < 0.06, "{average}");
    curves[0][77] = curves[0][77].map(|value| value + 2.0);
    let (peak, found) = supremum(&curves[0]);
    assert!(peak == 77 && (found.value - curves[0][77].value).abs() < 1e-12);
}

#[test]
fn the_rate_of_a_damped_oscillation_is_that_of_its_envelope() {
    let times: Vec<f64> = spaced(1.0, 5.0, 30).collect();
    let sizes: Vec<_> = times.iter().map(|t| ((-t).exp(), 0.0)).collect();
    let fit = |signal: fn(f64) -> f64| {
        oscillation(&times, &[times.iter().map(|&t| Estimate::exact(signal(t))).collect()], &sizes)
    };
    let (rate, frequency) = fit(|t| (-t).exp() * (0.3 * t + 1.0).cos()).unwrap();
    assert_close(rate.value, 1.0, 1e-9);
    assert_close(frequency, 0.3, 1e-9);
    assert_close(fit(|t| t * (-t).exp()).unwrap().0.value, 1.0, 1e-9);
    assert!(fit(|t| (-t).exp() + (-2.0 * t).exp()).is_none());
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn blocks_tile_the_replicas_and_nest_in_runs(replicas in 1..100_000u64, power in 0..10u32) {
        let nested: Vec<_> = units(0..replicas, 1 << power).flat_map(blocks).collect();
        prop_assert_eq!(&nested, &blocks(0..replicas).collect::<Vec<_>>());
        prop_assert!(nested.into_iter().flatten().eq(0..replicas));
    }

    #[test]
    fn a_tally_gives_the_mean_at_any_scale(values in prop::collection::vec(1.0..2.0f64, 2..500), exponent in -250..250i32) {
        let scale = 10f64.powi(exponent);
        let (plain, scaled) = (mean_of(0, &values), mean_of(0, &values.iter().map(|v| v * scale).collect::<Vec<_>>()));
        assert_close(plain.value, mean(values), 1e-12);
        assert_close(scaled.stderr(), plain.stderr() * scale, 1e-6);
    }

    #[test]
    fn exact_lines_and_parabolas_are_recovered(c in prop::array::uniform3(-5.0..5.0f64), count in 3..20usize) {
        let x: Vec<f64> = spaced(-1.0, 3.0, count).collect();
        let (intercept, slope) = line(&x, &x.iter().map(|x| c[0] + c[1] * x).collect::<Vec<_>>());
        prop_assert!((intercept - c[0]).abs() + (slope - c[1]).abs() < 1e-12);
        let (fitted, residual) = least_squares(x.iter().map(|&x| ([1.0, x, x * x], c[0] + c[1] * x + c[2] * x * x)));
        prop_assert!(residual < 1e-20 && fitted.iter().zip(c).all(|(a, b)| (a - b).abs() < 1e-10));
    }

    #[test]
    fn a_plateau_and_an_exponential_are_recovered(plateau in 1e-4..0.1f64, amplitude in 0.5..5.0f64, rate in 0.3..2.0f64) {
        let times: Vec<f64> = spaced(0.0, 40.0, 40).collect();
        let values: Vec<f64> = times.iter().map(|t| plateau + amplitude * (-rate * t).exp()).collect();
        plateau_and_decay(&times, &values).into_iter().zip([plateau, amplitude, rate]).for_each(|(a, b)| assert_close(a, b, 1e-5));
    }
}
