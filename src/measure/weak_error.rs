//! |E φ(Y) − E φ(X)| at T, from coupled differences, whose noise shrinks with the strong error.

use super::{
    Description, Measured, Quantity, Reading,
    expectation::mean_of,
    quantity::{Aids, Companion, Frame},
    series::Series,
};
use crate::{dynamics::Dynamics, model::Field};

/// The weak error of a test function.
pub struct WeakError {
    /// φ.
    pub test: Field,
    /// The dynamics that the method is compared with.
    pub against: Dynamics,
}

impl Quantity for WeakError {
    fn describe(&self) -> Description {
        Description::single(format!("weak error against the {}", self.against.names().1))
    }

    fn companions(&self, _: Dynamics) -> Vec<Companion> {
        vec![Companion::synchronous(self.against)]
    }

    fn width(&self, _: usize) -> usize {
        2
    }

    fn observe(&self, frame: &Frame, _: &[f64], sums: &mut [f64]) {
        let own = mean_of(&self.test, frame.x);
        sums[0] += own - mean_of(&self.test, frame.companions[0]);
        sums[1] += own * own;
    }

    fn estimate(&self, series: &Series, _: &Aids) -> Measured {
        let size = |means: &[f64]| means[0].abs();
        Measured::single(Reading {
            floor: Some(series.floor(0..1, size)),
            round_off: series.round_off(1),
            ..series.over(0..1, size).into()
        })
    }
}
