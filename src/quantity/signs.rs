//! What is measured beside the readings, so that the diagnostics can tell whether to trust them. Nothing here judges.

use serde::{Deserialize, Serialize};

use super::Reading;
use crate::meanfield::Flaw;

/// The signs of one grid point. A quantity fills in those that mean something for it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Signs {
    /// For an error between coupled dynamics.
    pub separation: Option<Separation>,
    /// For a quantity that may grow in time: the root mean square distance from the start's centre at T.
    pub reach: Option<f64>,
    /// For a mean over the second half of the run.
    pub plateau: Option<Plateau>,
    /// For a reference that should be stationary: how its deviation and each of its means moved after t = 0.
    pub reference_shifts: Vec<Shift>,
    /// For a decay whose means spiral in: their angular frequency.
    pub frequency: Option<f64>,
    /// For an envelope: the factor q = C exp(−βT₀) by which one period shrinks the error.
    pub contraction: Option<f64>,
    /// What went wrong in solving for a mean-field law.
    pub flaw_of_law: Option<Flaw>,
    /// For a quantity about equilibrium.
    pub equilibrium: Equilibrium,
}

/// How far apart two coupled dynamics are, beside how far their particles spread.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Separation {
    /// The gap of the particles that make up the mean square.
    pub typical: f64,
    /// The root mean square gap.
    pub gap: f64,
    /// The standard deviation of a particle.
    pub spread: f64,
}

/// The size of the change in a statistic between two spans of time.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Shift {
    /// As a share of the scale of the statistic.
    pub share: f64,
    /// In its own standard errors.
    pub errors: f64,
}

/// How level a curve is in the second half of the run.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Plateau {
    /// The share of the mean that a fitted exponential makes up; 0 if none was fitted.
    pub transient_share: f64,
    /// Between the last two quarters.
    pub shift: Shift,
}

/// What the mean-field equation, and small runs from other starts, show about equilibrium.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Equilibrium {
    /// Whether the MVP is known to have more than one invariant law.
    pub has_several_laws: bool,
    /// W₁ between the law of the MVP and its invariant law, at the time when they should agree.
    pub distance: Option<LawDistance>,
    /// Each pair of starts that was run.
    pub starts: Vec<PairOfStarts>,
    /// Whether those runs failed.
    pub starts_blew_up: bool,
}

/// The distance of a law from the invariant one.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct LawDistance {
    /// In W₁, less what the grids may account for.
    pub w1: f64,
    /// The standard deviation of the invariant law.
    pub deviation: f64,
}

/// How two small systems on the same noise came together.
#[derive(Clone, Serialize, Deserialize)]
pub struct PairOfStarts {
    /// Where they start, in words.
    pub words: String,
    /// Their distance in W₁ at the start.
    pub first: f64,
    /// That at the end.
    pub last: f64,
    /// The sampling floor of the latter.
    pub floor: f64,
    /// The rate at which the distance decays.
    pub rate: Reading,
}

/// How well one rate describes a decay.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum DecayFit {
    /// Too little of it is clear of the noise for any fit.
    Faint,
    /// A rate was fitted to the whole window, and again to its last two thirds.
    Fitted {
        whole: f64,
        late: f64,
        /// The part of their difference that noise cannot explain.
        change: f64,
    },
}

/// The particles behind the mean of a test function.
#[derive(Clone, Serialize, Deserialize)]
pub struct SampleMoments {
    /// Their mean position.
    pub centre: Vec<f64>,
    /// Their root mean square distance from it.
    pub deviation: f64,
    /// The mean of the test function over them.
    pub mean: f64,
    /// Its standard error, or its round-off if that is more.
    pub stderr: f64,
}
