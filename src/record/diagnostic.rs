//! A reason to doubt a result, or something else that qualifies it.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::finite;
use crate::text::shell_word;

/// What a diagnostic is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Scope {
    /// The values at one grid point.
    Point,
    /// The values along one line of a check.
    Line,
    /// What a check can show, whatever the values.
    Check,
    /// A whole case.
    Case,
}

/// What a diagnostic does to a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Effect {
    /// The values cannot be trusted, so every check on them is inconclusive.
    Caveat,
    /// The same, and the value has no interval.
    NoInterval,
    /// One verdict is inconclusive.
    Withdrawal,
    /// The point cannot refute a claim about a limit.
    Obstacle,
    /// A verdict of `sharp` becomes `holds`.
    NotSharp,
    /// No verdict changes.
    Note,
}

impl Effect {
    /// Whether the values cannot be trusted.
    pub fn is_caveat(self) -> bool {
        matches!(self, Self::Caveat | Self::NoInterval)
    }
}

/// A change of settings that a run can also make by itself.
#[derive(Clone, Debug, PartialEq)]
pub enum Demand {
    /// So many times the replicas.
    Replicas(f64),
    /// Further values of the parameter along the line, from the farthest to the nearest.
    Values(Vec<f64>),
}

/// One change of settings in a remedy.
#[derive(Clone, Debug, PartialEq)]
pub struct Override {
    /// `KEY=VALUE`, if it can be written.
    pub text: Option<String>,
    pub demand: Option<Demand>,
}

impl From<Demand> for Override {
    fn from(demand: Demand) -> Self {
        Self { text: None, demand: Some(demand) }
    }
}

/// A reason to doubt a result, or something else that qualifies it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The name of its rule, which `rbm explain` takes.
    pub code: String,
    /// What it is about.
    pub scope: Scope,
    /// What it does to a verdict.
    pub effect: Effect,
    /// What was seen and what to do, for people.
    pub message: String,
    /// The first part of the message: what was seen.
    pub seen: String,
    /// The second part, if there is anything to do.
    pub remedy: Option<String>,
    /// The remedy as overrides, each `KEY=VALUE` as `--set` takes it. They go together.
    pub set: Vec<String>,
    /// The numbers behind it, by name.
    pub measured: IndexMap<String, Option<f64>>,
    /// The one reading that it is about; otherwise all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub of: Option<String>,
    /// For an obstacle, the parameter whose limit it concerns; otherwise any.
    #[serde(default, rename = "in", skip_serializing_if = "Option::is_none")]
    pub(crate) along: Option<String>,
    /// What `set` was written from. It is not stored.
    #[serde(skip)]
    pub(crate) overrides: Vec<Override>,
}

impl Diagnostic {
    /// The code of what a release without codes has stored.
    pub(crate) const UNCODED: &str = "uncoded";

    /// What a rule has seen. The rule's code, scope and effect are filled in by whoever applies it.
    pub(crate) fn new(seen: impl Into<String>) -> Self {
        let seen = seen.into();
        Self {
            code: Self::UNCODED.into(),
            scope: Scope::Point,
            effect: Effect::Note,
            message: seen.clone(),
            seen,
            remedy: None,
            set: Vec::new(),
            measured: IndexMap::new(),
            of: None,
            along: None,
            overrides: Vec::new(),
        }
    }

    pub(crate) fn remedy(self, remedy: impl Into<String>) -> Self {
        let remedy = remedy.into();
        Self { message: format!("{}; {remedy}", self.seen), remedy: Some(remedy), ..self }
    }

    pub(crate) fn set(self, overrides: impl IntoIterator<Item = Override>) -> Self {
        let overrides: Vec<Override> = overrides.into_iter().collect();
        Self { set: overrides.iter().filter_map(|change| change.text.clone()).collect(), overrides, ..self }
    }

    pub(crate) fn measured(mut self, name: &str, value: f64) -> Self {
        self.measured.insert(name.into(), finite(value));
        self
    }

    pub(crate) fn along(self, parameter: &str) -> Self {
        Self { along: Some(parameter.into()), ..self }
    }

    /// Whether every output must show it. The others only explain a verdict, or wait to withdraw one.
    pub(crate) fn is_warning(&self) -> bool {
        match self.effect {
            Effect::Obstacle => false,
            Effect::Note => self.scope != Scope::Check,
            _ => true,
        }
    }

    /// Its overrides as the flags of a command line, if it has any.
    pub(crate) fn flags(&self) -> Option<String> {
        let flags: Vec<String> = self.set.iter().map(|set| format!("--set {}", shell_word(set))).collect();
        (!flags.is_empty()).then(|| flags.join(" "))
    }
}
