//! The hypotheses of the paper's theorems, and the outcome of testing one.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::text::significant;

/// A hypothesis on the model or the step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Hypothesis {
    /// b is Lipschitz, and K is bounded with two bounded derivatives.
    #[serde(rename = "assumption_3_1")]
    Bounded,
    /// −x·b(x) ≥ α|x|² − θ.
    #[serde(rename = "assumption_3_2")]
    Dissipative,
    /// κ is bounded below, and liminf κ(r) > 0.
    #[serde(rename = "assumption_3_3")]
    Kappa,
    /// The function f built from κ has the properties that Lemma 3.3 lists.
    #[serde(rename = "lemma_3_3")]
    Concave,
    /// L₁ < c₀φ₀σ²/16.
    #[serde(rename = "small_interaction")]
    WeakInteraction,
    /// τ < τ₀.
    #[serde(rename = "small_step")]
    SmallStep,
}

impl Hypothesis {
    /// All of them.
    pub const ALL: [Self; 6] = [
        Self::Bounded,
        Self::Dissipative,
        Self::Kappa,
        Self::Concave,
        Self::WeakInteraction,
        Self::SmallStep,
    ];
    /// Those of the finite-time theorems.
    pub const FINITE_TIME: &[Self] = &[Self::Bounded];
    /// Those of the long-time theorems.
    pub const LONG_TIME: &[Self] = &[Self::Bounded, Self::Kappa, Self::WeakInteraction, Self::SmallStep];

    /// Its name in a report.
    pub fn title(self) -> &'static str {
        match self {
            Self::Bounded => "Assumption 3.1",
            Self::Dissipative => "Assumption 3.2",
            Self::Kappa => "Assumption 3.3",
            Self::Concave => "Lemma 3.3",
            Self::WeakInteraction => "small L₁",
            Self::SmallStep => "τ < τ₀",
        }
    }
}

/// Whether a hypothesis holds. The greatest of several is the status of them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// The search found nothing against it.
    Met,
    /// The search could not tell.
    Undetermined,
    /// Some point breaks it.
    NotMet,
}

impl Status {
    /// Its name in a report.
    pub fn words(self) -> &'static str {
        match self {
            Self::Met => "met",
            Self::Undetermined => "undetermined",
            Self::NotMet => "not met",
        }
    }
}

/// The outcome of testing a hypothesis.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    /// Whether it holds.
    pub status: Status,
    /// The constants found, or the point that breaks it.
    pub detail: String,
}

impl Finding {
    pub(super) fn met(detail: impl Into<String>) -> Self {
        Self { status: Status::Met, detail: detail.into() }
    }

    pub(super) fn not_met(detail: impl Into<String>) -> Self {
        Self { status: Status::NotMet, detail: detail.into() }
    }

    pub(super) fn undetermined(detail: impl Into<String>) -> Self {
        Self { status: Status::Undetermined, detail: detail.into() }
    }

    /// A strict inequality between numbers that are good to about six digits.
    pub(super) fn below(name: &str, value: f64, limit_name: &str, limit: f64) -> Self {
        let compare = |sign: &str| {
            format!("{name} = {} {sign} {limit_name} = {}", significant(value, 4), significant(limit, 4))
        };
        if value < limit * (1.0 - 1e-6) { Self::met(compare("<")) } else { Self::not_met(compare("≥")) }
    }
}
