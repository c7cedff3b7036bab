//! The points of a `threshold` check that lead to its zero. Beyond a transition the values lie flat, and a finite system
//! rounds the corner, so points there say nothing of its place.

use super::sample::Sample;
use crate::stats::{Estimate, argmax, least_squares, sorting::sort_by_number};

/// A value under this share of its neighbour's may lie on the flat side.
const STEEP_DROP: f64 = 1.0 / 3.0;
/// A flat side is under this share of the largest value.
const LOW: f64 = 0.25;

/// The usable points of a line, by how they stand to its zero.
pub struct Branch<'a> {
    /// Those that lead to it, the nearest first.
    pub samples: Vec<Sample<'a>>,
    /// Those on the flat side or in the corner.
    pub flat: Vec<Sample<'a>>,
    /// Whether the values pass through zero and change their sign.
    pub crosses: bool,
}

impl<'a> Branch<'a> {
    pub fn of(mut samples: Vec<Sample<'a>>) -> Self {
        sort_by_number(&mut samples, |sample| sample.x);
        if let Some(place) = crossing(&samples) {
            sort_by_number(&mut samples, |sample| (sample.x - place).abs());
            return Self { samples, flat: Vec::new(), crosses: true };
        }
        if size(&samples[0]) > size(&samples[samples.len() - 1]) {
            samples.reverse();
        }
        let leading = samples.split_off(after_drop(&samples).max(after_corner(&samples)));
        Self { samples: leading, flat: samples, crosses: false }
    }
}

fn size(sample: &Sample) -> f64 {
    sample.estimate().value.abs()
}

fn is_positive(estimate: &Estimate) -> bool {
    estimate.certain_part() > 0.0
}

/// About where the values first change their sign beyond doubt.
fn crossing(samples: &[Sample]) -> Option<f64> {
    let clear: Vec<_> = samples.iter().filter(|sample| sample.estimate().certain_part() != 0.0).collect();
    let differ = |pair: &&[&Sample]| (pair[0].estimate().value < 0.0) != (pair[1].estimate().value < 0.0);
    let pair = clear.windows(2).find(differ)?;
    Some(pair[0].x + (pair[1].x - pair[0].x) * size(pair[0]) / (size(pair[0]) + size(pair[1])))
}

/// The points up to the last that is far below its neighbour, and is not where the next three would put it.
fn after_drop(samples: &[Sample]) -> usize {
    let is_foretold = |k: usize| {
        let Some(four) = samples.get(k..k + 4) else { return false };
        let miss = Estimate::combine(four.iter().map(Sample::estimate), |values| {
            let row = |j: usize| ([0, 1, 2].map(|power| (four[j].x - four[0].x).powi(power)), values[j]);
            least_squares((1..4).map(row)).0[0] - values[0]
        });
        let (low, high) = miss.interval();
        low.abs().max(high.abs()) < size(&four[0]) / 2.0
    };
    let is_off = |&k: &usize| size(&samples[k]) < STEEP_DROP * size(&samples[k + 1]) && !is_foretold(k);
    let largest = samples.iter().map(size).fold(0.0, f64::max);
    // Two values that are both noise need not differ by much.
    let is_noise = |&k: &usize| {
        let estimate = samples[k].estimate();
        size(&samples[k]) < LOW * largest && estimate.stderr() > 0.0 && estimate.certain_part() == 0.0
    };
    (0..samples.len() - 1).rfind(|k| is_noise(k) || is_off(k)).map_or(0, |k| k + 1)
}

/// The points before the far end of the steepest stretch, if the values level off towards the zero.
fn after_corner(samples: &[Sample]) -> usize {
    let far = &samples[samples.len() - 1];
    let slope = |pair: &[Sample]| {
        let run = (pair[1].x - pair[0].x).abs() * far.estimate().value.signum();
        Estimate::combine(pair.iter().map(Sample::estimate), |v| (v[1] - v[0]) / run)
    };
    let slopes: Vec<Estimate> = samples.windows(2).map(slope).collect();
    let steepest = &slopes[argmax(slopes.iter().map(|slope| slope.value))];
    let is_under = |slope: &Estimate, share: f64| {
        is_positive(&Estimate::combine([steepest, slope], |v| share * v[0] - v[1]))
    };
    let (last, is_gentler) = (slopes.len() - 1, |slope: &Estimate| is_under(slope, 0.95));
    let knee = slopes.iter().position(|slope| !is_gentler(slope)).unwrap_or(last);
    // A curve that steepens all the way is only convex.
    let has_corner = knee > 0 && knee < last && (is_under(&slopes[0], 0.5) || is_gentler(&slopes[last]));
    if has_corner && size(&samples[0]) < LOW * size(far) { knee + 1 } else { 0 }
}
