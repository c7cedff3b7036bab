//! A share of a run, for one of several machines.

use serde::{Deserialize, Serialize};

/// Every `count`-th unit, from `index` on.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Share {
    pub index: usize,
    pub count: usize,
}

impl Share {
    /// The only share of one.
    pub const WHOLE: Self = Self { index: 0, count: 1 };
    /// The most shares of one run.
    pub const MOST: usize = 100_000;

    pub(super) fn holds(self, unit: usize) -> bool {
        unit % self.count == self.index
    }

    /// Its part of the whole.
    pub fn fraction(self) -> f64 {
        (self.count as f64).recip()
    }
}

impl std::str::FromStr for Share {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count @ ..=Self::MOST))) if index < count => Ok(Self { index, count }),
            _ => Err(format!("write I/K with 0 ≤ I < K ≤ {}, as in 0/4", Self::MOST)),
        }
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
