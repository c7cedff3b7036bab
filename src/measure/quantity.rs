//! The interface between a quantity and the simulation that serves it.

use std::sync::Arc;

use super::{Bound, Measured, series::Series};
use crate::{
    dynamics::Dynamics,
    model::{Initial, Scale},
    particles::View,
    simd::sum_of,
    theory::{Contraction, Hypothesis},
    transport::{Bins, Cdf},
};

/// Where a companion starts.
#[derive(Clone, PartialEq)]
pub enum Start {
    /// At the method's own initial values.
    Shared,
    /// Independently, from another law.
    Law(Initial),
    /// Independently, where a burn-in has left it.
    BurntIn,
}

/// How a companion's noise relates to the method's.
#[derive(Clone, Copy, PartialEq)]
pub enum Coupling {
    /// The same Brownian paths.
    Synchronous,
    /// The same paths, and moved onto the method after each such time.
    Restarted(f64),
    /// Reflected until each pair of particles meets.
    Reflected,
    /// Nothing shared: a second copy of the method.
    Independent,
}

/// A dynamics that runs beside the method.
#[derive(Clone)]
pub struct Companion {
    pub dynamics: Dynamics,
    pub start: Start,
    pub coupling: Coupling,
}

impl Companion {
    /// The paper's synchronous coupling.
    pub fn synchronous(dynamics: Dynamics) -> Self {
        Self { dynamics, start: Start::Shared, coupling: Coupling::Synchronous }
    }

    /// A stationary system on the same Brownian paths.
    pub fn stationary(dynamics: Dynamics) -> Self {
        Self { start: Start::BurntIn, ..Self::synchronous(dynamics) }
    }
}

/// Something that a quantity needs computed before it can observe.
#[derive(Clone, Copy, PartialEq)]
pub enum Aid {
    /// Bins over the range that the particles visit.
    Bins,
    /// The invariant law of the MVP.
    InvariantLaw,
    /// The concave distance f and the guaranteed rate.
    Contraction,
}

/// The aids that were asked for.
#[derive(Default)]
pub struct Aids {
    /// An origin and a unit of length for the run.
    pub scale: Scale,
    /// One for each coordinate.
    pub bins: Vec<Bins>,
    /// At full and at half resolution.
    pub invariant: Vec<Cdf>,
    pub contraction: Option<Arc<Contraction>>,
}

/// What can be known of a quantity without simulating.
pub struct Description {
    /// The name, the axis label and the logical role of each reading. The first is called `value`.
    pub readings: Vec<(&'static str, String, Option<Bound>)>,
    /// The names of the curves over time, and whether each comes with an envelope.
    pub curves: Vec<(&'static str, bool)>,
    /// The hypotheses of the paper's statements about this quantity.
    pub hypotheses: &'static [Hypothesis],
}

impl Description {
    /// A quantity with one reading, of the kind that the finite-time theorems bound.
    pub(super) fn single(label: impl Into<String>) -> Self {
        Self {
            readings: vec![("value", label.into(), None)],
            curves: Vec::new(),
            hypotheses: Hypothesis::FINITE_TIME,
        }
    }
}

/// One replica at one time.
pub struct Frame<'a> {
    /// The method's particles.
    pub x: View<'a>,
    /// Those of each companion.
    pub companions: &'a [View<'a>],
    /// Whether the references are the ones at half resolution.
    pub rough: bool,
    pub aids: &'a Aids,
}

/// Something measured on the method and its companions.
pub trait Quantity: Send + Sync {
    /// Its readings and curves.
    fn describe(&self) -> Description;

    /// What runs beside `method`.
    fn companions(&self, _method: Dynamics) -> Vec<Companion> {
        Vec::new()
    }

    /// What it needs computed first.
    fn aid(&self) -> Option<Aid> {
        None
    }

    /// The steps, out of 0 to `steps`, at which to observe; increasing.
    fn records(&self, steps: u64) -> Vec<u64> {
        vec![steps]
    }

    /// The numbers that one observation gives.
    fn width(&self, _dimension: usize) -> usize {
        1
    }

    /// The numbers per particle that [`Self::remember`] keeps.
    fn memory(&self, _dimension: usize) -> usize {
        0
    }

    /// Called at every step, after any observation, if there is memory.
    fn remember(&self, _frame: &Frame, _memory: &mut [f64]) {}

    /// Adds one replica's observation to `sums`.
    fn observe(&self, frame: &Frame, memory: &[f64], sums: &mut [f64]);

    /// A rough time for one observation in nanoseconds.
    fn cost(&self, n: f64, dimension: f64) -> f64 {
        20.0 + n * dimension
    }

    /// The readings and curves, in the order of [`Self::describe`].
    fn estimate(&self, series: &Series, aids: &Aids) -> Measured;
}

/// At most `intervals + 1` steps, evenly spread from 0 to `steps`.
pub fn evenly(steps: u64, intervals: usize) -> Vec<u64> {
    crate::stats::thinned(steps as usize + 1, intervals + 1).into_iter().map(|step| step as u64).collect()
}

/// The times at which a curve is recorded.
pub fn along_curve(steps: u64) -> Vec<u64> {
    evenly(steps, 40)
}

/// Every step of a run of up to 1024. Of a longer one, 513 even steps, and early ones at most 2% apart.
pub fn every_step(steps: u64) -> Vec<u64> {
    if steps <= 1024 {
        return (0..=steps).collect();
    }
    let early = std::iter::successors(Some(1), |step| Some(step + (step / 50).max(1)))
        .take_while(|&step| step < steps / 10);
    let all: std::collections::BTreeSet<u64> = early.chain(evenly(steps, 512)).collect();
    all.into_iter().collect()
}

/// (1/N) Σ |aⁱ − bⁱ|².
pub fn mean_square_gap(a: View, b: View) -> f64 {
    (0..a.dimension()).map(|c| sum_of(a.column(c), b.column(c), |a, b| (a - b) * (a - b))).sum::<f64>()
        / a.count() as f64
}

/// (1/N) Σ |aⁱ|².
pub fn mean_square(a: View) -> f64 {
    (0..a.dimension()).map(|c| sum_of(a.column(c), a.column(c), |a, _| a * a)).sum::<f64>() / a.count() as f64
}

/// (1/N) Σ f(|aⁱ − bⁱ|).
pub fn mean_distance(a: View, b: View, f: impl Fn(f64) -> f64) -> f64 {
    crate::stats::mean((0..a.count()).map(|i| f(a.distance(i, b, i))))
}
