//! The kinds of check.

mod bounded;
mod cost;
mod crossover;
mod envelope;
mod equals;
mod limit;
mod rate;
mod threshold;
mod uniform;

use super::CheckKind;

/// Every check that a file can name.
pub const ALL: &[&CheckKind] = &[
    &rate::KIND,
    &uniform::KIND,
    &bounded::KIND,
    &limit::AT_LEAST,
    &limit::AT_MOST,
    &equals::KIND,
    &envelope::KIND,
    &crossover::KIND,
    &cost::KIND,
    &threshold::KIND,
];
