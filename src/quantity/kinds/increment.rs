//! sup over steps of (1/N) Σ E|Xⁱ(t + τ) − Xⁱ(t)|², as in Lemma 3.1.

use std::sync::Arc;

use crate::{
    quantity::{
        Description, Frame, Measured, Observed, Prepared, Quantity, QuantityKind, Reading,
        distances::square_gaps,
        schedule::{Watch, evenly},
        tails::{self, Tails},
    },
    space::{Particles, View},
};

pub const KIND: QuantityKind = QuantityKind {
    name: "increment",
    about: "The largest mean-square increment over one step.",
    keys: &[],
    build: |_| Ok(Arc::new(Increment)),
};

/// The mean-square increment over one step.
struct Increment;

impl Quantity for Increment {
    fn describe(&self) -> Description {
        Description::single("mean-square increment over τ")
    }

    fn records(&self, steps: u64) -> Vec<u64> {
        evenly(steps, 8).split_off(1)
    }

    fn width(&self, _: usize) -> usize {
        1 + tails::WIDTH
    }

    fn memory(&self, dimension: usize) -> usize {
        dimension
    }

    fn remember(&self, frame: &Frame, before: &mut Particles) {
        (0..frame.x.dimension()).for_each(|c| before.column_mut(c).copy_from_slice(frame.x.column(c)));
    }

    fn observe(&self, frame: &Frame, before: View, sums: &mut [f64]) {
        let mut squares = vec![0.0; frame.x.count()];
        square_gaps(frame.x, before, frame.periods(), &mut squares);
        sums[0] += tails::observe(&squares, &mut sums[1..]);
    }

    fn watched(&self, steps: u64, _: usize) -> Option<Watch> {
        let mut watch = Watch::for_supremum(steps, 1);
        watch.steps.remove(0);
        Some(watch)
    }

    fn watch(&self, frame: &Frame, before: View, out: &mut [&mut [f64]]) {
        square_gaps(frame.x, before, frame.periods(), out[0]);
    }

    fn estimate(&self, Observed { records, watched }: &Observed, _: &Prepared) -> Measured {
        let (largest, record) = (watched.sup(0), records.peak(|means| means[0]));
        Measured::single(Reading { tails: Some(Tails::of(&largest, records, record, 1)), ..largest.into() })
    }
}
