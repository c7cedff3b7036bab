//! What comes out of a measurement at one grid point.

use std::ops::Range;

use crate::{
    model::Work,
    stats::{CLEAR_OF_FLOOR, Estimate, decay_window, exponential},
};

/// The share of a value that the error of its references may reach.
const REFERENCE_SHARE: f64 = 0.01;

/// The side from which a reading brackets a distance that cannot be measured itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bound {
    /// It can support an upper estimate, but not refute it.
    Upper,
    /// It can refute an upper estimate, but not support it.
    Lower,
}

impl Bound {
    /// Its name in a report.
    pub fn words(self) -> &'static str {
        match self {
            Self::Upper => "upper bound",
            Self::Lower => "lower bound",
        }
    }
}

/// One number measured at a grid point.
#[derive(Clone)]
pub struct Reading {
    /// The number and its resamples.
    pub estimate: Estimate,
    /// What sampling noise alone would give, for a distance that noise can only increase.
    pub floor: Option<f64>,
    /// What round-off alone could give.
    pub round_off: f64,
    /// The fraction of the standard error below which a refinement's effect is taken for noise.
    pub refinement_noise: f64,
}

impl From<Estimate> for Reading {
    fn from(estimate: Estimate) -> Self {
        Self { estimate, floor: None, round_off: 0.0, refinement_noise: 0.1 }
    }
}

impl Reading {
    /// Whether it cannot be told from zero in floating point.
    pub fn is_round_off(&self) -> bool {
        self.estimate.value.abs() <= self.round_off
    }

    /// Whether it is too near its sampling floor to enter a fit.
    pub fn is_near_floor(&self) -> bool {
        self.floor.is_some_and(|floor| self.estimate.value < CLEAR_OF_FLOOR * floor)
    }

    /// The change when the references are coarsened, which bounds their effect on the value.
    pub fn reference_error(&self) -> f64 {
        (self.estimate.value - self.estimate.rough).abs()
    }

    /// Whether the references are too coarse for a reading that could enter a fit.
    pub fn needs_finer_reference(&self) -> bool {
        let allowed =
            (REFERENCE_SHARE * self.estimate.value.abs()).max(self.refinement_noise * self.estimate.stderr());
        !self.is_round_off() && !self.is_near_floor() && self.reference_error() > allowed
    }
}

/// A fit to part of a curve.
#[derive(Clone)]
pub struct CurveFit {
    /// `[A, B, λ]` of A + B exp(−λt).
    pub coefficients: [f64; 3],
    /// The indices of the times fitted.
    pub window: Range<usize>,
}

/// A quantity over time.
#[derive(Clone, Default)]
pub struct Curve {
    /// The axis label.
    pub label: String,
    /// The times recorded.
    pub times: Vec<f64>,
    /// The value at each.
    pub values: Vec<Estimate>,
    /// The sampling floor at each, or nothing.
    pub floor: Vec<f64>,
    /// A bound that theory puts on each value, or nothing.
    pub envelope: Vec<Estimate>,
    /// The decay fitted to it.
    pub fit: Option<CurveFit>,
}

impl Curve {
    /// Fits an exponential decay clear of the floor, or else of the standard error, and returns its rate.
    pub(super) fn fit_decay(&mut self, caveats: &mut Vec<String>) -> Estimate {
        self.fit_decay_of(caveats, |curve, window| curve.values[window].into())
    }

    /// As [`Self::fit_decay`], but fits what `values` gives for the window.
    pub(super) fn fit_decay_of(
        &mut self,
        caveats: &mut Vec<String>,
        values: impl Fn(&Self, Range<usize>) -> Vec<Estimate>,
    ) -> Estimate {
        let noise = if self.floor.is_empty() {
            self.values.iter().map(Estimate::stderr).collect()
        } else {
            self.floor.clone()
        };
        let fit = |window: Range<usize>| {
            (
                exponential(
                    &self.times[window.clone()],
                    &values(self, window.clone()),
                    &noise[window.clone()],
                ),
                window,
            )
        };
        let Some(((amplitude, rate), window)) =
            decay_window(&self.values, &noise).map(fit).filter(|fit| fit.0.0.is_finite())
        else {
            caveats.push(
                "too little of the decay stands clear of the noise to fit a rate; start farther from equilibrium, \
                 increase `replicas`, or choose T nearer to the relaxation time"
                    .into(),
            );
            return Estimate::exact(f64::NAN);
        };
        self.fit = Some(CurveFit { coefficients: [0.0, amplitude, rate.value], window });
        rate
    }
}

/// Everything measured at one grid point.
#[derive(Clone, Default)]
pub struct Measured {
    /// In the order of the quantity's description.
    pub readings: Vec<Reading>,
    /// In the order of the quantity's description.
    pub curves: Vec<Curve>,
    /// Reasons not to trust the readings, each with its remedy.
    pub caveats: Vec<String>,
    /// What qualifies the readings without casting doubt on them.
    pub notes: Vec<String>,
    /// Per replica: the method's evaluations of K, and the full interactions of method and companions.
    pub work: Work,
    /// The steps that the references took per smallest τ, if there were any.
    pub substeps: Option<u64>,
}

impl Measured {
    pub(super) fn single(reading: impl Into<Reading>) -> Self {
        Self { readings: vec![reading.into()], ..Self::default() }
    }
}
