//! A quantity over time, as series of a figure.

use super::drawing::with_interval;
use crate::{
    quantity::Curve,
    record::{Axis, AxisScale, Plot, Role, Series},
    stats::{CLEAR_OF_FLOOR, extent, thinned},
};

/// The markers that fit on one curve.
const MARKERS: usize = 41;

/// Axes for curves like `curve`; logarithmic for a decay, or where `checked` and it spans decades.
pub fn empty_plot(curve: &Curve, checked: bool) -> Plot {
    let (low, high) = extent(curve.values.iter().map(|v| v.value).filter(|v| *v != 0.0));
    let decays =
        curve.is_distance || curve.fit.is_some() || !curve.floor.is_empty() || !curve.envelope.is_empty();
    let scale = if decays || (checked && low > 0.0 && high > 100.0 * low) {
        AxisScale::Log
    } else {
        AxisScale::Linear
    };
    Plot::new(Axis::new("t", AxisScale::Linear), Axis::new(&curve.label, scale))
}

/// The measurements, and the floor if there is one; with `fitted`, also the fit and the points it left out.
pub fn draw(curve: &Curve, group: usize, fitted: bool) -> Vec<Series> {
    let fit = curve.fit.as_ref().filter(|_| fitted);
    let used = |k: usize| match fit {
        Some(fit) => fit.window.contains(&k),
        None => curve.floor.get(k).is_none_or(|floor| curve.values[k].value >= CLEAR_OF_FLOOR * floor),
    };
    let points = |role: Role| {
        let shown =
            thinned(curve.times.len(), MARKERS).into_iter().filter(|&k| used(k) == (role == Role::Data));
        Series::with_intervals(
            role,
            Some(group),
            shown.map(|k| with_interval(curve.times[k], &curve.values[k])),
        )
    };
    // The intervals of points at the floor reach down to zero, and would only hatch the figure.
    let excluded = Series { low: Vec::new(), high: Vec::new(), ..points(Role::Excluded) }
        .labelled(if fit.is_some() { "" } else { "near the floor" });
    let mut others = vec![
        excluded,
        Series::through(
            Role::Floor,
            Some(group),
            curve.times.iter().copied().zip(curve.floor.iter().copied()),
        ),
    ];
    if let Some(fit) = fit {
        let ends = [fit.window.start, fit.window.end - 1].map(|k| curve.times[k]);
        others.push(Series::through(
            Role::Fit,
            Some(group),
            ends.map(|t| (t, fit.amplitude * (-fit.rate * t).exp())),
        ));
    }
    std::iter::once(points(Role::Data))
        .chain(others.into_iter().filter(|series| !series.x.is_empty()))
        .collect()
}
