//! (1/N) Σ E sup over steps of |Xⁱ − Yⁱ|², with the supremum inside the mean as in Theorem 4.1.

use super::{
    Description, Measured, Quantity, Reading,
    quantity::{Aids, Companion, Frame, mean_square},
    series::Series,
};
use crate::{dynamics::Dynamics, stats::mean};

/// The squared pathwise error.
pub struct PathwiseError {
    /// The dynamics that the method is compared with.
    pub against: Dynamics,
}

fn largest_so_far(frame: &Frame, i: usize, before: f64) -> f64 {
    before.max(
        (0..frame.x.dimension())
            .map(|c| (frame.x.column(c)[i] - frame.companions[0].column(c)[i]).powi(2))
            .sum(),
    )
}

impl Quantity for PathwiseError {
    fn describe(&self) -> Description {
        Description::single(format!("E sup |gap to the {}|²", self.against.names().1))
    }

    fn companions(&self, _: Dynamics) -> Vec<Companion> {
        vec![Companion::synchronous(self.against)]
    }

    fn width(&self, _: usize) -> usize {
        2
    }

    fn memory(&self, _: usize) -> usize {
        1
    }

    fn remember(&self, frame: &Frame, memory: &mut [f64]) {
        memory.iter_mut().enumerate().for_each(|(i, largest)| *largest = largest_so_far(frame, i, *largest));
    }

    fn observe(&self, frame: &Frame, memory: &[f64], sums: &mut [f64]) {
        sums[0] += mean(memory.iter().enumerate().map(|(i, &before)| largest_so_far(frame, i, before)));
        sums[1] += mean_square(frame.x);
    }

    fn estimate(&self, series: &Series, _: &Aids) -> Measured {
        Measured::single(Reading { round_off: series.round_off(1).powi(2), ..series.at(0, 0).into() })
    }
}
