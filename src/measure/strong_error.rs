//! sup over steps of (1/N) Σ E|Xⁱ − Yⁱ|² under synchronous coupling.

use super::{
    Description, Measured, Quantity, Reading,
    quantity::{Aids, Companion, Frame, every_step, mean_square, mean_square_gap},
    series::Series,
};
use crate::dynamics::Dynamics;

/// The squared strong error.
pub struct StrongError {
    /// The dynamics that the method is compared with.
    pub against: Dynamics,
}

impl Quantity for StrongError {
    fn describe(&self) -> Description {
        Description::single(format!("mean-square gap to the {}", self.against.names().1))
    }

    fn companions(&self, _: Dynamics) -> Vec<Companion> {
        vec![Companion::synchronous(self.against)]
    }

    fn records(&self, steps: u64) -> Vec<u64> {
        every_step(steps)
    }

    fn width(&self, _: usize) -> usize {
        2
    }

    fn observe(&self, frame: &Frame, _: &[f64], sums: &mut [f64]) {
        sums[0] += mean_square_gap(frame.x, frame.companions[0]);
        sums[1] += mean_square(frame.x);
    }

    fn estimate(&self, series: &Series, _: &Aids) -> Measured {
        Measured::single(Reading { round_off: series.round_off(1).powi(2), ..series.sup(0).into() })
    }
}
