//! The batch rules, one to a file.

mod partition;

use super::Rule;

/// Every rule that a file can name.
pub const ALL: &[&Rule] = &[&partition::RULE];

/// The paper's.
pub const DEFAULT: &Rule = &partition::RULE;
