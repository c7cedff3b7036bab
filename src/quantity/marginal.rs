//! W₁ between the one-particle laws of the method and a companion, which bounds the joint W₁ from below.
//!
//! Above one dimension it is the largest over the coordinates, which is again a lower bound.

use std::ops::Range;

use super::{Curve, Frame, Reading, series::TimeSeries};
use crate::{
    stats::{Estimate, argmax},
    transport::Bins,
};

/// The observations needed, which come first in a record.
pub fn width(dimension: usize) -> usize {
    dimension * Bins::CELLS
}

/// Adds the flows from the first companion to the method.
pub fn observe(frame: &Frame, sums: &mut [f64]) {
    for (c, (bins, flows)) in frame.prepared.bins.iter().zip(sums.chunks_mut(Bins::CELLS)).enumerate() {
        bins.add_flows(frame.companions[0].column(c), frame.x.column(c), flows);
    }
}

fn by_coordinate(means: &[f64], bins: &[Bins]) -> impl Iterator<Item = f64> {
    bins.iter().zip(means.chunks(Bins::CELLS)).map(|(bins, flows)| bins.w1(flows))
}

/// W₁ between the laws averaged over `records`.
pub fn w1(series: &TimeSeries, bins: &[Bins], records: Range<usize>) -> Reading {
    let distance = |means: &[f64]| by_coordinate(means, bins).fold(0.0, f64::max);
    Reading { floor: Some(series.floor(records.clone(), distance)), ..series.over(records, distance).into() }
}

/// W₁ over time, with its sampling floor.
pub fn w1_curve(series: &TimeSeries, bins: &[Bins], label: &str) -> Curve {
    let readings = (0..series.times.len()).map(|record| w1(series, bins, record..record + 1));
    let (values, floor) = readings.map(|reading| (reading.estimate, reading.floor.unwrap_or(0.0))).unzip();
    Curve { label: label.into(), times: series.times.clone(), values, floor, ..Curve::default() }
}

/// W₁ at each of `records`, in the coordinate that lasts longest, with the test function held at the best one for
/// the first of them.
///
/// A single decaying mode keeps its shape, so this is still its W₁, without the sampling floor.
pub fn w1_of_one_mode(series: &TimeSeries, bins: &[Bins], records: Range<usize>) -> Vec<Estimate> {
    let coordinate = argmax(by_coordinate(&series.means(records.end - 1..records.end), bins));
    let first = coordinate * Bins::CELLS;
    let guide = series.means(records.start..records.start + 1);
    records
        .map(|record| {
            series
                .over(record..record + 1, |means| bins[coordinate].w1_like(&guide[first..], &means[first..]))
        })
        .collect()
}

/// For each coordinate, the difference of the two means at each of `records`.
pub fn shifts(series: &TimeSeries, bins: &[Bins], records: Range<usize>) -> Vec<Vec<Estimate>> {
    let mut shifts = Vec::new();
    for (c, bins) in bins.iter().enumerate() {
        for weights in bins.weights_of_means() {
            let shift = |means: &[f64]| {
                weights.iter().zip(&means[c * Bins::CELLS..]).map(|(weight, flow)| weight * flow).sum()
            };
            shifts.push(records.clone().map(|record| series.over(record..record + 1, shift)).collect());
        }
    }
    shifts
}
