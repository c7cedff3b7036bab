//! Claims as a textbook states them get a right and firm verdict at the first try, and their false twins never pass.

use std::fs;

use random_batch::{Experiment, Verdict};
use serde_yaml::Value;

use crate::harness::in_repository;

fn claims() -> Value {
    serde_yaml::from_str(&fs::read_to_string(in_repository("tests/textbook/claims.yaml")).unwrap()).unwrap()
}

/// Makes every order under `part` faster by ½, and every value a tenth larger.
fn falsify(part: &mut Value) {
    match part {
        Value::Sequence(entries) => entries.iter_mut().for_each(falsify),
        Value::Mapping(entries) => {
            for (key, entry) in entries {
                match (key.as_str(), entry.as_f64(), entry.as_str()) {
                    (Some("order"), Some(order), _) => *entry = (order + 0.5 * order.signum()).into(),
                    (Some("value"), _, Some(formula)) => *entry = format!("1.1 * ({formula})").into(),
                    _ => falsify(entry),
                }
            }
        }
        _ => {}
    }
}

/// How many checks of `file` pass, and how many are violated.
fn count(file: &Value) -> [usize; 2] {
    let results = Experiment::from_yaml(&serde_yaml::to_string(file).unwrap()).run().unwrap();
    assert_eq!(results.checks().len(), 30);
    for check in results.checks() {
        println!("{}: {}: {:?}", check.case, check.claim, check.verdict);
    }
    [&[Verdict::Sharp, Verdict::Holds][..], &[Verdict::Violated]]
        .map(|verdicts| results.checks().iter().filter(|check| verdicts.contains(&check.verdict)).count())
}

#[test]
#[ignore = "takes half a minute; `make calibrate` runs it"]
fn true_claims_are_firm() {
    let [passing, violated] = count(&claims());
    assert!(passing >= 28 && violated == 0, "{passing} pass, {violated} are violated");
}

#[test]
#[ignore = "takes minutes; `make calibrate` runs it"]
fn false_twins_never_pass() {
    let mut twins = claims();
    falsify(&mut twins);
    let [passing, violated] = count(&twins);
    assert!(passing == 0 && violated >= 24, "{passing} pass, {violated} are violated");
}
