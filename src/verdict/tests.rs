use proptest::prelude::*;

use super::{
    approach::Approach,
    outcome::{Outcome, within},
    ratio,
    sample::Sample,
    slope::{compare, log_slope},
};
use crate::{
    dynamics::Dynamics,
    grid::Point,
    quantity::Measured,
    record::Verdict::{self, *},
    stats::{Estimate, Tally},
    testing::seeded,
};

/// An estimate whose 95% interval is `centre ± reach`.
fn around(centre: f64, reach: f64) -> Estimate {
    // Five replicas with standard error 1/√2; Student's 97.5% point is 2.776445.
    let values = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|v| centre + v * reach * 2f64.sqrt() / 2.776445);
    let mut tally = Tally::new(5, 1);
    tally.add(0..5, &values);
    tally.resample(0, 0..1, None).estimate(|means| means[0])
}

#[test]
fn the_four_verdicts_follow_the_interval() {
    let cases: [(f64, f64, Verdict); 6] = [
        (1.02, 0.05, Sharp),
        (1.08, 0.05, Holds),
        (2.0, 0.5, Holds),
        (0.92, 0.05, Inconclusive),
        (1.0, 0.3, Inconclusive),
        (0.8, 0.05, Violated),
    ];
    for (order, reach, verdict) in cases {
        assert_eq!(compare(&around(order, reach), 1.0, 0.1, true), verdict, "{order} in τ");
        assert_eq!(compare(&around(-order, reach), -1.0, 0.1, false), verdict, "{order} in N");
    }
    assert_eq!(compare(&Estimate::exact(f64::NAN), 1.0, 0.1, true), Inconclusive);
}

#[test]
fn the_least_over_the_greatest_is_reported_also_where_the_least_is_negative() {
    let [least, middle, greatest] = [-0.1, 0.2, 4.0].map(|value| around(value, 0.01));
    let outcome = ratio::compare(&[[&middle, &least], [&greatest, &least], [&greatest, &middle]], 0.1, true);
    assert!(outcome.verdict == Violated && (outcome.estimate[0] + 0.025).abs() < 1e-12);
}

/// The verdict on `order` for values whose local slopes are exactly `slopes`, each with a standard error of 0.009.
fn verdict_on_slopes(slopes: &[f64], order: f64) -> Verdict {
    let levels = slopes.iter().scan(1.0, |value, slope| {
        *value /= slope.exp2();
        Some(*value)
    });
    let at = |(k, value): (usize, f64)| {
        let mut tally = Tally::new(64, 1);
        tally.add(0..64, &[0.965 * value, 1.035 * value].repeat(32));
        let readings = vec![tally.resample(k, 0..1, None).estimate(|means| means[0]).into()];
        let values = [("tau".into(), 0.5f64.powi(k as i32))].into();
        let point = Point {
            method: Dynamics::DiscreteIps.into(),
            values,
            labels: Default::default(),
            place: vec![0, k],
            member: (k, 0),
            replicas: 64,
        };
        (point, Measured { readings, ..Measured::default() })
    };
    let (line, constants): (Vec<_>, _) =
        (std::iter::once(1.0).chain(levels).enumerate().map(at).collect(), Default::default());
    let samples: Vec<_> =
        line.iter().map(|(point, measured)| Sample::bare(point, measured, &constants)).collect();
    let fitted = log_slope(&samples);
    let mut outcome = Outcome::new(compare(&fitted, order, 0.1, true), &fitted);
    Approach { samples: &samples, axis: "tau", order, tolerance: 0.1 }.review(&mut outcome, &samples);
    outcome.verdict
}

#[test]
fn a_small_fluke_at_the_last_point_leaves_a_true_order_firm_and_a_larger_change_does_not() {
    assert_eq!(verdict_on_slopes(&[1.03, 1.03, 1.03, 0.972], 1.0), Sharp);
    assert_eq!(verdict_on_slopes(&[1.03, 1.03, 1.03, 0.94], 1.0), Inconclusive);
}

#[test]
fn slopes_that_fall_ever_faster_are_not_taken_to_settle_on_the_claim() {
    // Those of Aτ + Bτ², with the last raised by a standard error.
    let slopes = [1.98, 1.88, 1.745, 1.59];
    assert_eq!([1.0, 1.4].map(|order| verdict_on_slopes(&slopes, order)), [Holds, Inconclusive]);
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn noise_never_passes_an_equivalence_test(centre in -1.0..1.0f64, reach in 0.101..10.0f64) {
        prop_assert_ne!(within(&[(around(centre, reach), -0.1, 0.1)]), Holds);
    }

    #[test]
    fn a_wider_interval_never_turns_into_a_verdict(order in 0.0..2.0f64, reach in 0.001..1.0f64, factor in 1.0..10.0f64) {
        let (narrow, wide) = (compare(&around(order, reach), 1.0, 0.1, true), compare(&around(order, factor * reach), 1.0, 0.1, true));
        prop_assert!(wide == narrow || wide == Inconclusive || (narrow, wide) == (Sharp, Holds));
    }
}
