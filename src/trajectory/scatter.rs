//! A trajectory in the plane, as a scatter at each of a few times.

use super::Trajectory;
use crate::{
    record::{Axis, AxisScale, Plot, Role, Series, Style},
    space::View,
    stats::{extent, thinned},
    text::significant,
};

/// More would only blot the figure.
const MOST_DOTS: usize = 4096;
/// Coordinates whose ranges are within this factor get the same scale.
const ALIKE: f64 = 3.0;

pub fn sample(x: View) -> Vec<(f64, f64)> {
    thinned(x.count(), MOST_DOTS).into_iter().map(|i| (x.column(0)[i], x.column(1)[i])).collect()
}

impl Trajectory<'_> {
    /// A panel for each time and its sample, all with the same axes.
    pub(super) fn scatters(&self, samples: Vec<(f64, Vec<(f64, f64)>)>) -> Vec<Plot> {
        let all = || samples.iter().flat_map(|sample| &sample.1);
        let ranges = [extent(all().map(|point| point.0)), extent(all().map(|point| point.1))];
        let widest = ranges.iter().map(|(low, high)| high - low).fold(0.0, f64::max);
        let axis = |label: &str, (low, high): (f64, f64)| {
            let spare = if ALIKE * (high - low) >= widest { (widest - (high - low)) / 2.0 } else { 0.0 };
            Axis { shows: vec![low - spare, high + spare], ..Axis::new(label, AxisScale::Linear) }
        };
        let (n, method) = (self.ensemble.n, self.ensemble.members[0].method.title());
        let share = if n > MOST_DOTS { format!("{MOST_DOTS} of the ") } else { String::new() };
        let panel = |(time, points): (f64, Vec<(f64, f64)>)| Plot {
            series: vec![Series::through(Role::Particles, Some(0), points)],
            notes: vec![format!("Dots: {share}{n} particles of the {method}.")],
            style: Style { title: Some(format!("t = {}", significant(time, 4))), ..Style::default() },
            ..Plot::new(axis("x_{1}", ranges[0]), axis("x_{2}", ranges[1]))
        };
        samples.into_iter().map(panel).collect()
    }
}
