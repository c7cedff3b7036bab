//! How a check is named in a file, and made from the options under that name.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::claim::Claim;
use crate::{dynamics::Dynamics, error::fault::Checked, formula::Expr, measure::grid::Grid};

/// An entry of the list of checks.
pub struct CheckKind {
    /// Its key in files.
    pub name: &'static str,
    /// A line for the schema.
    pub about: &'static str,
    /// The options that it takes, beside `of` and `where`.
    pub keys: &'static [&'static str],
    /// The points that it needs on a line. With more than one, `in` must be given.
    pub least_points: usize,
    /// Whether `in` may be the time `t`.
    pub may_follow_time: bool,
    /// Makes its claim, or says which option is wrong.
    pub build: fn(CheckSettings) -> Checked<Box<dyn Claim>>,
}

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

/// The options of a check, read against its grid. Those that the check does not take are absent.
pub struct CheckSettings<'a> {
    /// The points of its case.
    pub grid: &'a Grid,
    /// The parameter that varies along a line.
    pub axis: String,
    /// How far from the claim still counts as meeting it.
    pub tolerance: Option<f64>,
    /// A claimed exponent.
    pub order: Option<f64>,
    /// Claimed exponents by the name of a parameter or of a method.
    pub orders: Option<Vec<(String, f64)>>,
    /// A formula in the parameters, to fit against.
    pub versus: Option<Expr>,
    /// The limit of the parameter.
    pub towards: Option<Towards>,
    /// A claimed value, in the parameters and the paper's constants.
    pub value: Option<Expr>,
    /// A claimed place, likewise.
    pub at: Option<Expr>,
    /// A method to compare with.
    pub relative_to: Option<Dynamics>,
    /// Whether `where` keeps one method only.
    pub keeps_one_method: bool,
}

impl CheckKind {
    /// Its own keys, and those of every check.
    pub fn all_keys(&self) -> Vec<&'static str> {
        [self.keys, &["of", "where"]].concat()
    }
}
