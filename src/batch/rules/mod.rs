//! The batch rules, one to a file.

mod partition;
mod replacement;

use super::BatchRule;

/// Every rule that a file can name.
pub const ALL: &[&BatchRule] = &[&partition::RULE, &replacement::RULE];

/// The paper's.
pub const DEFAULT: &BatchRule = &partition::RULE;
