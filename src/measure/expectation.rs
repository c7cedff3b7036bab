//! (1/N) Σ E φ(Xⁱ) at T and over time. A moment is the case φ = |x|^power.

use super::{
    Description, Measured, Quantity,
    quantity::{Aids, Frame, along_curve},
    series::Series,
};
use crate::{
    model::Field,
    particles::View,
    simd::{block::BLOCK, sum_of},
};

/// The mean of a test function.
pub struct Expectation {
    /// φ.
    pub test: Field,
    /// The axis label.
    pub label: String,
}

/// (1/N) Σ φ(xⁱ).
pub(super) fn mean_of(test: &Field, x: View) -> f64 {
    let (mut machine, mut sum) = (test.machine(), 0.0);
    for first in (0..x.count()).step_by(BLOCK) {
        let count = BLOCK.min(x.count() - first);
        let values = &machine.on_block(count, |c| &x.block(c, first)[..count])[0].0[..count];
        sum += sum_of(values, values, |value, _| value);
    }
    sum / x.count() as f64
}

impl Quantity for Expectation {
    fn describe(&self) -> Description {
        let mut description = Description::single(format!("{} at T", self.label));
        description.readings.push(("sup", format!("sup over t of {}", self.label), None));
        description.curves.push(("value", false));
        description
    }

    fn records(&self, steps: u64) -> Vec<u64> {
        along_curve(steps)
    }

    fn observe(&self, frame: &Frame, _: &[f64], sums: &mut [f64]) {
        sums[0] += mean_of(&self.test, frame.x);
    }

    fn estimate(&self, series: &Series, _: &Aids) -> Measured {
        let readings = vec![series.at(series.last(), 0).into(), series.sup(0).into()];
        Measured { readings, curves: vec![series.curve(&self.label, 0)], ..Measured::default() }
    }
}
