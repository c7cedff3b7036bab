use proptest::prelude::*;

use super::{outcome::within, ratio, slope::compare};
use crate::{
    internals::testing::seeded,
    record::Verdict::{self, *},
    stats::{Estimate, Tally},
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
