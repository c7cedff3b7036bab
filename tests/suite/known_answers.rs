//! Claims that a quantity has a known value.

use random_batch::{Experiment, Verdict};

#[test]
fn equals_holds_for_the_true_value_fails_for_a_false_one_and_is_not_passed_by_noise() {
    // One step leaves the particles normal, with mean −2 and deviation σ.
    let verdict = |check: &str, replicas: u32| {
        let text = format!(
            "model: {{drift: -2, interaction: 0, initial: {{point: 0}}}}
measure: {{quantity: expectation, method: discrete_ips, test: -x^2}}
sweep: {{sigma: [1, 2], N: 16, tau: 1, T: 1}}
replicas: {replicas}
checks: [equals: {{{check}}}]"
        );
        Experiment::from_yaml(&text).run().unwrap().checks()[0].verdict
    };
    assert_eq!(verdict("value: -4 - sigma^2", 16384), Verdict::Holds);
    assert_eq!(verdict("value: -4 - sigma", 16384), Verdict::Violated);
    assert_eq!(verdict("value: -4 - sigma, tolerance: 0.4", 16384), Verdict::Holds);
    assert_eq!(verdict("value: -4 - sigma^2", 32), Verdict::Inconclusive);
    assert_eq!(verdict("value: 0", 32), Verdict::Inconclusive);
}
