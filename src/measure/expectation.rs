//! (1/N) Σ E φ(Xⁱ) at T and over time. A moment is the case φ = |x|^power.

use super::{
    Description, Measured, Quantity, Reading,
    quantity::{Aids, Frame, mean_square},
    schedule::{Watch, along_curve},
    series::Observed,
    tails,
};
use crate::{
    interval::Interval,
    model::{Field, Scale},
    particles::View,
    simd::block::BLOCK,
    stats::Estimate,
};

/// The observations: φ, its tails, and the mean square about the start's centre.
const TAILS: usize = 1;
const REACH: usize = TAILS + tails::WIDTH;
/// A particle could get this many of the model's lengths from its start, though none does in any run.
const WITHIN_REACH: f64 = 20.0;

/// The mean of a test function.
pub struct Expectation {
    /// φ.
    pub test: Field,
    /// The axis label.
    pub label: String,
}

fn write_values(test: &Field, x: View, out: &mut [f64]) {
    let mut machine = test.machine();
    for (block, out) in out.chunks_mut(BLOCK).enumerate() {
        let count = out.len();
        out.copy_from_slice(&machine.on_block(count, |c| &x.block(c, block * BLOCK)[..count])[0].0[..count]);
    }
}

/// φ(xⁱ) for each particle.
pub(super) fn values_of(test: &Field, x: View) -> Vec<f64> {
    let mut values = vec![0.0; x.count()];
    write_values(test, x, &mut values);
    values
}

impl Expectation {
    /// Whether φ may take another value where the noise could carry a particle.
    fn can_vary(&self, scale: &Scale) -> bool {
        let Some(mut taylor) = self.test.program().taylor() else { return true };
        let reach = Interval::new(-1.0, 1.0) * (WITHIN_REACH * scale.length).into();
        taylor.expand(0, |c| reach + scale.centre[c].into(), |_| Interval::ZERO);
        taylor.outputs(0).any(|range| range.width() > 1e-9 * range.abs().high)
    }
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

    fn width(&self, _: usize) -> usize {
        REACH + 1
    }

    fn observe(&self, frame: &Frame, _: View, sums: &mut [f64]) {
        sums[0] += tails::observe(&values_of(&self.test, frame.x), &mut sums[TAILS..]);
        sums[REACH] += mean_square(frame.x, &frame.aids.scale.centre);
    }

    fn watched(&self, steps: u64, _: usize) -> Option<Watch> {
        Some(Watch::for_supremum(steps, 1))
    }

    fn watch(&self, frame: &Frame, _: View, out: &mut [&mut [f64]]) {
        write_values(&self.test, frame.x, out[0]);
    }

    fn estimate(&self, Observed { records, watched }: &Observed, aids: &Aids) -> Measured {
        let last = records.last();
        let (mut value, mut sup): (Reading, Reading) = (records.at(last, 0).into(), watched.sup(0).into());
        tails::review_particles(&mut value, records, last, TAILS);
        tails::review_particles(&mut sup, records, records.peak(|means| means[0]), TAILS);
        let at_end = records.means(last..last + 1);
        let is_random = records.at(last, REACH).stderr() > 1e-9 * at_end[REACH];
        if is_random && at_end[TAILS] == 0.0 && value.estimate.stderr() == 0.0 && self.can_vary(&aids.scale) {
            let caveat = "every sample has the same value, so a rare one that differs may have been missed; increase `replicas`";
            sup.caveat = (sup.estimate.value == value.estimate.value).then(|| caveat.into());
            value.distrust(caveat);
        }
        let mut curve = records.curve(&self.label, 0);
        if value.caveat.is_some() {
            curve.values = curve.values.iter().map(Estimate::without_interval).collect();
            curve.caveat.clone_from(&value.caveat);
        }
        Measured {
            readings: vec![value, sup],
            curves: vec![curve],
            reach: Some(at_end[REACH].sqrt()),
            ..Measured::default()
        }
    }
}
