//! The test that every override which a diagnostic proposes can be pasted.

use std::collections::HashMap;

use crate::{experiment::Plan, record::Record};

/// Takes away the overrides that `plan` would refuse, as for a step that no longer divides T. Their advice stays in words.
pub fn keep_valid(plan: &Plan, record: &mut Record) {
    let of_points = record.points.iter_mut().map(|point| (&point.case, &mut point.diagnostics));
    let of_checks = record.checks.iter_mut().map(|check| (&check.case, &mut check.diagnostics));
    let of_cases = record.cases.iter_mut().map(|case| (&case.name, &mut case.diagnostics));
    let mut is_valid = HashMap::new();
    for (case, diagnostics) in of_points.chain(of_checks).chain(of_cases) {
        for found in diagnostics.iter_mut().filter(|found| !found.set.is_empty()) {
            if !*is_valid.entry(found.set.clone()).or_insert_with(|| plan.accepts(case, &found.set)) {
                found.set.clear();
            }
        }
    }
}
