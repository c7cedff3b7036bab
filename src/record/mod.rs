//! Results as they are stored in `result.json`: plain data, from which every report is drawn.
//!
//! Stored results must open in every later release, so a field may be added only with a default.

mod diagnostic;
mod fitted;
mod json;
mod plot;
mod style;
mod upgrade;

pub use diagnostic::{Demand, Diagnostic, Effect, Override, Scope};
pub use fitted::Fitted;
use indexmap::IndexMap;
pub use json::{from_json, to_json};
pub use plot::{Axis, AxisScale, Plot, Role, Series};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub use style::{Medium, Style};
pub use upgrade::upgrade;

use crate::{
    text::{significant, with_interval},
    theory::{Finding, Hypothesis, Status},
};

/// The version of `result.json`.
pub const FORMAT: u32 = 1;

/// What a check concludes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The interval lies within the tolerance of the claimed order.
    Sharp,
    /// The claim is borne out.
    Holds,
    /// The claim is contradicted.
    Violated,
    /// The data show neither.
    Inconclusive,
}

impl Verdict {
    /// Whether it is `sharp` or `holds`.
    pub(crate) fn passes(self) -> bool {
        matches!(self, Self::Sharp | Self::Holds)
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The outcome of one check along one line of the grid.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Check {
    /// The name of the case.
    pub case: String,
    /// `rate`, `uniform` and so on.
    pub kind: String,
    /// The parameter that varies along the line.
    #[serde(rename = "in")]
    pub along: Option<String>,
    pub(crate) of: String,
    /// The claim in words.
    pub claim: String,
    /// The parameters that tell this line from the others, in words.
    pub line: String,
    pub(crate) at: IndexMap<String, serde_json::Value>,
    /// The verdict as measured.
    pub verdict: Verdict,
    /// Whether the verdict is one that the file expects.
    pub as_expected: bool,
    /// Whether the file marks it as meant to fail.
    #[serde(default, rename = "control", skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_control: bool,
    pub(crate) hypotheses: Status,
    pub(crate) statistic: String,
    /// The fitted order, or whatever else the check estimates.
    pub estimate: Option<f64>,
    /// The lower end of its 95% interval.
    pub low: Option<f64>,
    /// The upper end of its 95% interval.
    pub high: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) local_slopes: Vec<LocalSlope>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) probe: Option<ProbeRecord>,
    /// The messages of its diagnostics.
    pub notes: Vec<String>,
    /// What qualifies the verdict, and for an inconclusive one what to change.
    #[serde(default)]
    pub diagnostics: Vec<Diagnostic>,
    pub(crate) figure: String,
}

impl Check {
    /// Its estimate in digits, with its interval if it has one.
    pub(crate) fn shown(&self) -> Option<(String, Option<String>)> {
        let estimate = self.estimate?;
        let Some((low, high)) = self.low.zip(self.high) else {
            return Some((significant(estimate, 3), None));
        };
        let (value, interval) = with_interval(estimate, low, high);
        Some((value, Some(interval)))
    }
}

/// The slope between two neighbouring points of a fit.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LocalSlope {
    pub from: f64,
    pub to: f64,
    pub slope: Option<f64>,
    pub stderr: Option<f64>,
}

/// A small run beyond the swept range, and the slope from the nearest swept point to it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProbeRecord {
    /// The value of the parameter.
    pub at: f64,
    pub replicas: u64,
    pub value: Option<f64>,
    pub slope: Option<f64>,
    pub low: Option<f64>,
    pub high: Option<f64>,
    /// What that slope alone would get.
    pub slope_verdict: Verdict,
}

/// One number measured at a grid point. A missing value could not be estimated.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measurement {
    /// The estimate.
    pub value: Option<f64>,
    /// Its standard error.
    pub stderr: Option<f64>,
    /// The lower end of its 95% interval.
    pub low: Option<f64>,
    /// The upper end of its 95% interval.
    pub high: Option<f64>,
    pub(crate) floor: Option<f64>,
    pub(crate) reference_error: Option<f64>,
}

/// What was measured at one grid point.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// The name of the case.
    pub case: String,
    /// The dynamics measured, as files name it. For a table it is `data`, or what a column `method` says.
    pub method: String,
    /// Its scheme, if it is discrete and its case uses any but Euler's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scheme: Option<String>,
    /// Its batch rule, if it has batches and its case uses any but the paper's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub batches: Option<String>,
    /// The columns of text of another simulator's table.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub labels: IndexMap<String, String>,
    /// `N`, `tau`, `T`, `p` where there are batches, and whatever else is swept.
    pub parameters: IndexMap<String, f64>,
    pub(crate) replicas: u64,
    /// Whether the run has added it to the sweep of the file, as it may with `replicas: auto`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub added: bool,
    /// By name; the quantity itself is `value`.
    pub readings: IndexMap<String, Measurement>,
    pub(crate) substeps: Option<u64>,
    pub(crate) summation: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) summation_error: Option<f64>,
    pub(crate) kernel_evaluations: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) spared_evaluations: Option<f64>,
    /// The messages of the diagnostics that are reasons not to trust the readings.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub caveats: Vec<String>,
    /// The messages of those that only qualify them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// All that is known against the readings.
    #[serde(default)]
    pub diagnostics: Vec<Diagnostic>,
}

impl Point {
    /// Its warnings, each with the name of its reading unless the main value has the same warning.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = (Option<&str>, &Diagnostic)> {
        let is_of_value = |found: &Diagnostic| found.of.as_deref().is_none_or(|reading| reading == "value");
        self.diagnostics.iter().filter(|found| found.is_warning()).filter_map(move |found| {
            if is_of_value(found) {
                return Some((None, found));
            }
            let is_repeated =
                self.diagnostics.iter().any(|other| is_of_value(other) && other.message == found.message);
            (!is_repeated).then_some((found.of.as_deref(), found))
        })
    }

    /// The messages of its caveats, or else of its notes.
    pub(crate) fn messages(&self, of_caveats: bool) -> Vec<String> {
        let chosen = self.warnings().filter(|(_, found)| found.effect.is_caveat() == of_caveats);
        chosen.map(|(reading, found)| format!("{}{}", about_reading(reading), found.message)).collect()
    }
}

/// What goes before a message that is about one reading only.
pub fn about_reading(reading: Option<&str>) -> String {
    reading.map_or(String::new(), |name| format!("of `{name}`: "))
}

/// How the model of a case stands to the paper's hypotheses.
#[derive(Clone, Serialize, Deserialize)]
pub struct CaseRecord {
    pub name: String,
    pub claim: Option<String>,
    /// Whether its values come from a table, and not from a simulation.
    #[serde(default, rename = "table", skip_serializing_if = "std::ops::Not::not")]
    pub is_table: bool,
    pub equation: String,
    pub constants: IndexMap<String, Option<f64>>,
    pub hypotheses: IndexMap<Hypothesis, Finding>,
    /// The hypotheses of the statement under test.
    pub needs: Vec<Hypothesis>,
    #[serde(default)]
    pub diagnostics: Vec<Diagnostic>,
}

impl CaseRecord {
    fn needed(&self) -> impl Iterator<Item = &Finding> {
        self.needs.iter().filter_map(|needed| self.hypotheses.get(needed))
    }

    /// Whether the case meets the hypotheses of the statement under test.
    pub fn standing(&self) -> Status {
        self.needed().map(|finding| finding.status).max().unwrap_or(Status::NoneCited)
    }

    /// Whether any of those is met only as far as a search can tell.
    pub fn is_only_searched(&self) -> bool {
        self.needed().any(Finding::is_only_searched)
    }
}

/// The whole of `result.json`.
#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub format: u32,
    pub title: String,
    pub source: Option<String>,
    pub claim: Option<String>,
    pub seed: u64,
    pub quick: bool,
    /// The file with every case filled in and every number evaluated.
    pub experiment: serde_json::Value,
    /// What may have been read otherwise than it was meant.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    pub checks: Vec<Check>,
    pub cases: Vec<CaseRecord>,
    pub points: Vec<Point>,
    pub plots: Vec<Plot>,
}

/// The whole of `run.json`: what differs between runs with equal results.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    pub command: String,
    /// The experiment file, from the output folder.
    pub origin: Option<String>,
    pub version: String,
    pub hardware: String,
    pub threads: usize,
    /// Wall time of simulating alone.
    pub simulation_seconds: f64,
    pub seconds: f64,
    /// Counted once for each ensemble and resolution.
    pub replicas_simulated: u64,
    pub replicas_reused: u64,
    /// Those simulated beyond the sweep, which the other two leave out.
    pub replicas_of_probes: u64,
}

/// `value` if JSON can hold it.
pub fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}
