//! W₁ between the one-particle laws of the method and a companion, which bounds the joint W₁ from below.
//!
//! Above one dimension it is the largest over the coordinates, which is again a lower bound.

use std::ops::Range;

use super::{Curve, Reading, quantity::Frame, series::Series};
use crate::{
    stats::{Estimate, argmax},
    transport::Bins,
};

/// The observations needed, which come first in a record.
pub fn width(dimension: usize) -> usize {
    dimension * Bins::NODES
}

/// Adds the weights of the method less those of its first companion.
pub fn observe(frame: &Frame, sums: &mut [f64]) {
    for (c, (bins, weights)) in frame.aids.bins.iter().zip(sums.chunks_mut(Bins::NODES)).enumerate() {
        bins.add(frame.x.column(c), 1.0, weights);
        bins.add(frame.companions[0].column(c), -1.0, weights);
    }
}

/// W₁ between the laws averaged over `records`.
pub fn w1(series: &Series, bins: &[Bins], records: Range<usize>) -> Reading {
    let distance = |means: &[f64]| {
        bins.iter().zip(means.chunks(Bins::NODES)).map(|(bins, weights)| bins.w1(weights)).fold(0.0, f64::max)
    };
    Reading { floor: Some(series.floor(records.clone(), distance)), ..series.over(records, distance).into() }
}

/// W₁ over time, with its sampling floor.
pub fn w1_curve(series: &Series, bins: &[Bins], label: &str) -> Curve {
    let readings = (0..series.times.len()).map(|record| w1(series, bins, record..record + 1));
    let (values, floor) = readings.map(|reading| (reading.estimate, reading.floor.unwrap_or(0.0))).unzip();
    Curve { label: label.into(), times: series.times.clone(), values, floor, ..Curve::default() }
}

/// W₁ at each of `records`, with the test function held at the best one for the first of them.
///
/// A single decaying mode keeps its shape, so this is still its W₁, without the sampling floor.
pub fn w1_of_one_mode(series: &Series, bins: &[Bins], records: Range<usize>) -> Vec<Estimate> {
    let guide = series.means(records.start..records.start + 1);
    let c = argmax(bins.iter().zip(guide.chunks(Bins::NODES)).map(|(bins, weights)| bins.w1(weights)));
    records
        .map(|record| {
            series.over(record..record + 1, |means| {
                bins[c].w1_like(&guide[c * Bins::NODES..], &means[c * Bins::NODES..])
            })
        })
        .collect()
}
