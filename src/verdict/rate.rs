//! value ≲ x^order, by least squares on the logarithms.

use super::{
    Check, LEAST_POINTS, Towards,
    approach::Approach,
    outcome::Outcome,
    sample::{Sample, draw, positive},
    slope::{compare, log_slope},
};
use crate::{
    formula::Expr,
    record::{LocalSlope, Role, Series, Verdict, finite},
    stats::{extent, mean},
    text::{significant, symbol},
};

pub fn abscissa(check: &Check, versus: Option<&Expr>) -> String {
    versus.map_or_else(
        || symbol(check.axis()).into(),
        |formula| formula.to_string().replace("tau", "τ").replace(" - ", " − "),
    )
}

/// A straight line on logarithmic axes through the centre of `points`, lifted by `factor`.
pub fn power_law(points: &[(f64, f64)], slope: f64, factor: f64) -> [(f64, f64); 2] {
    let centre = (mean(points.iter().map(|p| p.0.ln())), mean(points.iter().map(|p| p.1.ln())));
    <[f64; 2]>::from(extent(points.iter().map(|p| p.0)))
        .map(|x| (x, factor * (centre.1 + slope * (x.ln() - centre.0)).exp()))
}

pub fn judge(
    check: &Check,
    order: f64,
    versus: Option<&Expr>,
    towards: Option<Towards>,
    samples: &[Sample],
    group: usize,
) -> Outcome {
    let mut samples = samples.to_vec();
    samples
        .iter_mut()
        .for_each(|sample| sample.x = versus.map_or(sample.x, |formula| sample.evaluate(formula)));
    let mut series = draw(&samples, group);
    let used = match positive(&samples, LEAST_POINTS) {
        Ok(used) => used,
        Err(reason) => return Outcome::without_fit(reason, series),
    };
    let fitted = log_slope(&used);
    let points: Vec<_> = used.iter().map(|sample| (sample.x, sample.estimate().value)).collect();
    series.push(Series::through(Role::Fit, Some(group), power_law(&points, fitted.value, 1.0)));
    if group == 0 {
        let (low, high) = extent(points.iter().map(|p| p.1));
        let guide =
            Series::through(Role::Guide, None, power_law(&points, order, (high / low).powf(0.15).max(1.2)));
        series.push(guide.labelled(format!("claimed order {}", significant(order, 4))));
    }

    let first_x_is_smaller = used[0].x < used[used.len() - 1].x;
    let ends_at_first = match towards {
        Some(limit) => limit == Towards::Zero,
        // Any other parameter goes where the claimed power vanishes.
        None => first_x_is_smaller == (order > 0.0),
    };
    let larger_is_faster = ends_at_first == first_x_is_smaller;
    let mut outcome =
        Outcome::new(compare(&fitted, order, check.tolerance, larger_is_faster), &fitted, series);
    outcome.local_slopes = used.windows(2).map(local_slope).collect();
    if used.windows(2).any(|pair| pair[0].x == pair[1].x || (pair[0].x < pair[1].x) != first_x_is_smaller) {
        outcome.withdraw("`versus` does not move one way along the sweep, so it has no limit here; choose a `window` in which it does");
        return outcome;
    }
    if towards.is_none() && matches!(outcome.verdict, Verdict::Holds | Verdict::Violated) {
        let (axis, limit) = (symbol(check.axis()), if ends_at_first { "0" } else { "∞" });
        outcome.notes.push(format!("the limit is taken to be {axis} → {limit}; `towards` sets it"));
    }
    let mut inwards = used;
    if ends_at_first {
        inwards.reverse();
    }
    Approach { samples: &inwards, axis: check.axis(), order, tolerance: check.tolerance }
        .review(&mut outcome, &samples);
    outcome
}

fn local_slope(pair: &[Sample]) -> LocalSlope {
    let slope = log_slope(pair);
    LocalSlope { from: pair[0].x, to: pair[1].x, slope: finite(slope.value), stderr: finite(slope.stderr()) }
}
