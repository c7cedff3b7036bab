//! Checks: from the readings along a line of the grid to a verdict, and the figure that shows why.

mod approach;
mod bounds;
mod cost;
mod crossover;
mod curves;
mod evaluate;
mod limit;
mod outcome;
mod over_time;
mod overview;
mod rate;
mod ratio;
mod sample;
mod slope;
#[cfg(test)]
mod tests;
mod threshold;

use indexmap::IndexMap;
pub use overview::overview;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    dynamics::Dynamics,
    formula::Expr,
    grid::{Grid, Line},
    quantity::{Description, Measured},
    record::{Style, Verdict},
    theory::Status,
};

/// With fewer replicas, the spread between them is too poorly known for any verdict.
pub const LEAST_REPLICAS: u64 = 8;
/// The points that a fit needs.
pub const LEAST_POINTS: usize = 3;
/// The lines that one figure can tell apart.
const LINES_PER_FIGURE: usize = 6;

/// The limit of a parameter.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Towards {
    /// The parameter shrinks.
    Zero,
    /// The parameter grows.
    Infinity,
}

impl Towards {
    /// The limit that a parameter has by nature: τ shrinks, and the sizes grow.
    pub fn natural(axis: &str) -> Option<Self> {
        match axis {
            "tau" => Some(Self::Zero),
            "N" | "p" | "T" => Some(Self::Infinity),
            _ => None,
        }
    }
}

/// What a check asserts.
#[derive(Clone)]
pub enum Claim {
    /// value ≲ x^order, where x is the axis or a formula.
    Rate {
        /// The exponent.
        order: f64,
        /// The formula for x.
        versus: Option<Expr>,
        /// Where the axis goes in the limit, if that is known.
        towards: Option<Towards>,
    },
    /// The values are all alike.
    Uniform,
    /// The values do not grow along the axis.
    Bounded,
    /// A curve does not grow in time.
    BoundedInTime,
    /// Every value is above a formula, or below it.
    Limit {
        /// The formula.
        value: Expr,
        /// Whether it is a lower limit.
        at_least: bool,
    },
    /// A curve stays under its envelope.
    Envelope,
    /// value ≈ A x^a + B y^b for two axes with their orders, the check's own axis first.
    Crossover([(String, f64); 2]),
    /// work / T ≲ error^(−order), with an order for each method.
    Cost(Vec<(Dynamics, f64)>),
    /// The value falls to zero at a given place.
    Threshold {
        /// The place, or its shift.
        at: Expr,
        /// The method whose own zero is subtracted.
        relative_to: Option<Dynamics>,
    },
}

/// A claim with the lines on which it is tested.
#[derive(Clone)]
pub struct Check {
    /// Its key in the file.
    pub kind: &'static str,
    /// What it asserts.
    pub claim: Claim,
    /// The axis of its lines; `t` or nothing for a check on curves.
    pub along: Option<String>,
    /// The index of the reading, or of the curve.
    pub of: usize,
    /// Its meaning depends on the claim.
    pub tolerance: f64,
    /// Points outside are drawn but not used.
    pub window: (f64, f64),
    /// Each gets a verdict.
    pub lines: Vec<Line>,
    /// The verdict expected, if not `sharp` or `holds`.
    pub expect: Option<Verdict>,
    /// The user's words for the claim.
    pub words: Option<String>,
    /// The user's choices for its figure.
    pub style: Style,
}

/// The measurements of one case.
pub struct Evidence<'a> {
    /// The name of the case.
    pub case: &'a str,
    /// Its points.
    pub grid: &'a Grid,
    /// What was measured at each.
    pub measured: Vec<&'a Measured>,
    /// The paper's constants at each.
    pub constants: Vec<IndexMap<String, Option<f64>>>,
    /// The quantity.
    pub description: Description,
    /// Whether the case meets the hypotheses.
    pub standing: Status,
    /// Whether any of them is met only as far as a search can tell.
    pub is_only_searched: bool,
    /// Whether this is a quick run, of which `inconclusive` is expected too.
    pub quick: bool,
}
