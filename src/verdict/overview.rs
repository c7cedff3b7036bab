//! The figures of a case that belong to no check: its curves over time, or else its values.

use super::{
    Evidence, LINES_PER_FIGURE, PlannedCheck, curves,
    drawing::{draw, parameter_axis},
    sample::Sample,
};
use crate::{
    measure::grid::METHOD,
    quantity::CurveName,
    record::{Axis, Plot},
    stats::thinned,
    text::significant,
};

/// Of a longer sweep, a figure of curves shows this many, evenly spread.
const CURVES_PER_METHOD: usize = 4;

/// A figure of no check.
pub struct Overview {
    pub plot: Plot,
    /// The grid points that it shows.
    pub points: Vec<usize>,
    /// The one reading that it shows. A curve has its fits, and so may show any.
    pub reading: Option<usize>,
}

/// Figures for what `checks` do not show, each with a name that is unique within the case.
pub fn overview(evidence: &Evidence, checks: &[PlannedCheck]) -> Vec<Overview> {
    let grid = evidence.grid;
    let mut plots = Vec::new();
    let numeric: Vec<&str> = grid.varying().filter(|axis| *axis != METHOD).collect();
    let methods = grid.lines(&numeric, |_| true);
    let each = (LINES_PER_FIGURE / methods.len()).min(CURVES_PER_METHOD);
    let shown: Vec<usize> = methods
        .iter()
        .flat_map(|line| {
            thinned(line.points.len(), each.max(2)).into_iter().take(each).map(|k| line.points[k])
        })
        .collect();
    for (c, CurveName { name, .. }) in evidence.description.curves.iter().enumerate() {
        if checks.iter().any(|check| check.is_on_curves() && check.of == c) {
            continue;
        }
        let mut plot = Plot {
            name: format!("{} over time", if *name == "value" { "" } else { name }),
            ..curves::empty_plot(&evidence.measured[0].curves[c], false)
        };
        for (group, &index) in shown.iter().enumerate() {
            let curve = &evidence.measured[index].curves[c];
            let rate = curve.fit.as_ref().map(|fit| format!("λ = {}", significant(fit.rate, 3)));
            let parts =
                [Some(grid.points[index].label(grid.varying())).filter(|label| !label.is_empty()), rate];
            let mut series = curves::draw(curve, group, true);
            series[0].label = Some(parts.into_iter().flatten().collect::<Vec<_>>().join(": "))
                .filter(|label| !label.is_empty());
            plot.series.extend(series);
        }
        plots.push(Overview { plot, points: shown.clone(), reading: None });
    }
    if checks.is_empty() && (plots.is_empty() || grid.main_axis().is_some()) {
        let axis = grid.default_axis();
        let x = parameter_axis(grid, axis);
        for lines in grid.lines(&[axis], |_| true).chunks(LINES_PER_FIGURE) {
            let mut plot = Plot {
                name: "values".into(),
                ..Plot::new(x.clone(), Axis::new(&evidence.description.readings[0].label, x.scale))
            };
            for (group, line) in lines.iter().enumerate() {
                let samples: Vec<_> =
                    line.points.iter().map(|&index| Sample::new(evidence, index, 0, axis)).collect();
                plot.series.extend(
                    draw(&samples, group)
                        .into_iter()
                        .enumerate()
                        .map(|(k, series)| if k == 0 { series.labelled(&line.label) } else { series }),
                );
            }
            let points = lines.iter().flat_map(|line| line.points.clone()).collect();
            plots.push(Overview { plot, points, reading: Some(0) });
        }
    }
    plots
}
