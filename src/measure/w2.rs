//! sup over [0, T] of W₂ between the laws of two dynamics, bracketed.
//!
//! The synchronous coupling bounds the joint distance from above. The one-particle laws bound it from
//! below; above one dimension their squared distances add over the coordinates.

use super::{
    Bound, Description, Measured, Quantity, Reading, marginal,
    quantity::{Aid, Aids, Companion, Frame, evenly, mean_square, mean_square_gap},
    series::Series,
};
use crate::{dynamics::Dynamics, transport::Bins};

/// The finite-time W₂ distance.
pub struct W2Distance {
    /// The dynamics that the method is compared with.
    pub against: Dynamics,
}

impl Quantity for W2Distance {
    fn describe(&self) -> Description {
        let against = self.against.names().1;
        let readings = vec![
            ("value", format!("joint W₂ to the {against}, upper bound"), Some(Bound::Upper)),
            ("marginal", format!("one-particle W₂ to the {against}"), None),
        ];
        Description { readings, ..Description::single("") }
    }

    fn companions(&self, _: Dynamics) -> Vec<Companion> {
        vec![Companion::synchronous(self.against)]
    }

    fn aid(&self) -> Option<Aid> {
        Some(Aid::Bins)
    }

    fn records(&self, steps: u64) -> Vec<u64> {
        evenly(steps, 16)
    }

    /// The difference of the weights, the companion's own weights, the gap and the mean square.
    fn width(&self, dimension: usize) -> usize {
        2 * marginal::width(dimension) + 2
    }

    fn observe(&self, frame: &Frame, _: &[f64], sums: &mut [f64]) {
        let (differences, laws) = sums.split_at_mut(marginal::width(frame.x.dimension()));
        let weights = differences.chunks_mut(Bins::NODES).zip(laws.chunks_mut(Bins::NODES));
        for (c, (bins, (difference, law))) in frame.aids.bins.iter().zip(weights).enumerate() {
            bins.add_clamped(frame.x.column(c), 1.0, difference);
            bins.add_clamped(frame.companions[0].column(c), -1.0, difference);
            bins.add_clamped(frame.companions[0].column(c), 1.0, law);
        }
        sums[sums.len() - 2] += mean_square_gap(frame.x, frame.companions[0]);
        sums[sums.len() - 1] += mean_square(frame.x);
    }

    fn estimate(&self, series: &Series, aids: &Aids) -> Measured {
        let distance = |difference: &[f64], means: &[f64]| {
            let laws = difference.chunks(Bins::NODES).zip(means.chunks(Bins::NODES).skip(aids.bins.len()));
            aids.bins
                .iter()
                .zip(laws)
                .map(|(bins, (difference, weights))| bins.w2(weights, difference))
                .fold(0.0, f64::hypot)
        };
        let peak = series.peak(|means| distance(means, means));
        let (peak, round_off) = (peak..peak + 1, series.round_off(series.width - 1));
        let means = series.means(peak.clone());
        let floor = Some(series.floor(peak.clone(), |noise| distance(noise, &means)));
        let readings = vec![
            Reading { round_off, ..series.sup(series.width - 2).map(f64::sqrt).into() },
            // Summed weights are good to 1e-16, and W₂ can feel the square root of that in an empty tail.
            Reading {
                floor,
                round_off: round_off.sqrt(),
                ..series.over(peak, |means| distance(means, means)).into()
            },
        ];
        Measured { readings, ..Measured::default() }
    }
}
