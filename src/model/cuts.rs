//! Cuts a span of time into pieces on which a function is nearly a cubic, so that no pulse or jump lies hidden in one.

use std::{collections::BinaryHeap, sync::Arc};

use crate::{
    formula::{Machine, Program, Taylor, interval::Interval},
    stats::sorting::sort_numbers,
};

/// The most cuts that go to the worst piece of all. Code has no enclosures, and gets this many spread over the span.
const MOST_CUTS: usize = 4096;
/// So many of the pieces left are then followed down to their worst place. Of many like pulses, that finds some.
const FOLLOWED: usize = 16;
/// A piece is not cut if it is this share of the span, or if its error is this share of the whole integral.
const NEGLIGIBLE: f64 = 1e-11;

/// Numbers from 0 to 1 that share no period with any grid.
pub(super) fn irregular(k: usize) -> f64 {
    (0.618_033_988_749_895 * k as f64).fract()
}

/// A bound on the error of a cubic, and the ends. They are the bits of numbers that are not negative, and sort like those.
type Part = (u64, [u64; 2]);

struct Cutter {
    taylor: Taylor,
    shortest: f64,
    least_error: f64,
    cuts: Vec<f64>,
}

impl Cutter {
    /// Nothing if it needs no cut.
    fn part(&mut self, span: Interval) -> Option<Part> {
        self.taylor.expand(4, |_| span, |_| (span.width() / 2.0).into());
        let terms = self.taylor.outputs(0).zip(self.taylor.outputs(4));
        let distance: f64 = terms.map(|(value, fourth)| value.width().min(fourth.abs().high)).sum();
        // Among pieces without a bound, the longest comes first.
        let error = span.width() * distance.min(super::LARGEST);
        (error > self.least_error && span.width() > self.shortest)
            .then(|| (error.to_bits(), [span.low, span.high].map(f64::to_bits)))
    }

    fn cut(&mut self, (_, ends): Part) -> [Option<Part>; 2] {
        let span = Interval::new(f64::from_bits(ends[0]), f64::from_bits(ends[1]));
        let cut = span.low + span.width() * (0.4 + 0.2 * irregular(self.cuts.len()));
        self.cuts.push(cut);
        span.split(cut).map(|half| self.part(half))
    }
}

/// For a `program` of time alone, from 0 to `span`. They are in order.
pub(super) fn cuts(program: &Arc<Program>, span: f64) -> Vec<f64> {
    let Some(taylor) = program.taylor() else {
        return (0..MOST_CUTS).map(|k| span * (k as f64 + irregular(k + 1)) / MOST_CUTS as f64).collect();
    };
    let mut machine = Machine::new(program);
    let least_size = (1..=8)
        .map(|k| machine.at(|_| span * irregular(k)).map(f64::abs).sum::<f64>())
        .fold(super::LARGEST, f64::min);
    let shortest = NEGLIGIBLE * span;
    let mut cutter = Cutter { taylor, shortest, least_error: shortest * least_size, cuts: Vec::new() };
    let mut parts: BinaryHeap<Part> = cutter.part(Interval::new(0.0, span)).into_iter().collect();
    while cutter.cuts.len() < MOST_CUTS
        && let Some(worst) = parts.pop()
    {
        parts.extend(cutter.cut(worst).into_iter().flatten());
    }
    for _ in 0..FOLLOWED {
        let mut worst = parts.pop();
        while let Some(part) = worst {
            worst = cutter.cut(part).into_iter().flatten().max();
        }
    }
    sort_numbers(&mut cutter.cuts);
    cutter.cuts
}
