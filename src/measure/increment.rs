//! sup over steps of (1/N) Σ E|Xⁱ(t + τ) − Xⁱ(t)|², as in Lemma 3.1.

use super::{
    Description, Measured, Quantity,
    quantity::{Aids, Frame, every_step},
    series::Series,
};
use crate::simd::sum_of;

/// The mean-square increment over one step.
pub struct Increment;

impl Quantity for Increment {
    fn describe(&self) -> Description {
        Description::single("mean-square increment over τ")
    }

    fn records(&self, steps: u64) -> Vec<u64> {
        every_step(steps).split_off(1)
    }

    fn memory(&self, dimension: usize) -> usize {
        dimension
    }

    fn remember(&self, frame: &Frame, memory: &mut [f64]) {
        memory
            .chunks_mut(frame.x.count())
            .enumerate()
            .for_each(|(c, before)| before.copy_from_slice(frame.x.column(c)));
    }

    fn observe(&self, frame: &Frame, memory: &[f64], sums: &mut [f64]) {
        let square =
            |(c, before)| sum_of(frame.x.column(c), before, |now, before| (now - before) * (now - before));
        sums[0] +=
            memory.chunks(frame.x.count()).enumerate().map(square).sum::<f64>() / frame.x.count() as f64;
    }

    fn estimate(&self, series: &Series, _: &Aids) -> Measured {
        Measured::single(series.sup(0))
    }
}
