//! What a check found on one line, as a figure says it.

use serde::{Deserialize, Serialize};

use super::{Check, Verdict};

/// The parts of an entry such as `N = 32: order 1.01 [0.98, 1.04], sharp`.
#[derive(Clone, Serialize, Deserialize)]
pub struct Fitted {
    /// What tells the line from the others. It is empty for an only line.
    pub line: String,
    /// The statistic with its value and its interval, if there is a value.
    pub estimate: Option<String>,
    pub verdict: Verdict,
}

impl Fitted {
    /// What stands in the place of an estimate that there is not.
    pub const NONE: &str = "no fit";

    pub fn of(check: &Check) -> Self {
        let estimate = check.shown().map(|(value, interval)| match interval {
            Some(interval) => format!("{} {value} {interval}", check.statistic),
            None => format!("{} {value} with no interval", check.statistic),
        });
        Self { line: check.line.clone(), estimate, verdict: check.verdict }
    }

    /// `words` after the name of the line, if it has one.
    pub fn named(&self, words: &str) -> String {
        if self.line.is_empty() { words.into() } else { format!("{}: {words}", self.line) }
    }

    /// The whole entry.
    pub fn label(&self) -> String {
        let found = self.estimate.as_ref().map(|estimate| format!("{estimate}, {}", self.verdict));
        self.named(found.as_deref().unwrap_or(Self::NONE))
    }
}
