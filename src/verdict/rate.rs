//! value ≲ x^order, by least squares on the logarithms.

use super::{
    Check, LEAST_POINTS,
    outcome::Outcome,
    sample::{Sample, draw, positive},
};
use crate::{
    formula::Expr,
    record::{LocalSlope, Role, Series, Verdict, finite},
    stats::{Estimate, extent, line, mean},
    text::{significant, symbol},
};

pub fn abscissa(check: &Check, versus: Option<&Expr>) -> String {
    versus.map_or_else(
        || symbol(check.axis()).into(),
        |formula| formula.to_string().replace("tau", "τ").replace(" - ", " − "),
    )
}

/// The verdict on an order, where larger orders are the faster ones if `larger_is_faster`.
pub fn compare(fitted: &Estimate, order: f64, tolerance: f64, larger_is_faster: bool) -> Verdict {
    let (low, high) = fitted.interval();
    let (slowest, fastest) =
        if larger_is_faster { (low - order, high - order) } else { (order - high, order - low) };
    if slowest >= -tolerance {
        if fastest <= tolerance { Verdict::Sharp } else { Verdict::Holds }
    } else if fastest < -tolerance {
        Verdict::Violated
    } else {
        Verdict::Inconclusive
    }
}

fn logs(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    values.into_iter().map(f64::ln).collect()
}

/// A straight line on logarithmic axes through the centre of `points`, lifted by `factor`.
pub fn power_law(points: &[(f64, f64)], slope: f64, factor: f64) -> [(f64, f64); 2] {
    let centre = (mean(points.iter().map(|p| p.0.ln())), mean(points.iter().map(|p| p.1.ln())));
    <[f64; 2]>::from(extent(points.iter().map(|p| p.0)))
        .map(|x| (x, factor * (centre.1 + slope * (x.ln() - centre.0)).exp()))
}

pub fn judge(check: &Check, order: f64, versus: Option<&Expr>, samples: &[Sample], group: usize) -> Outcome {
    let mut samples = samples.to_vec();
    samples
        .iter_mut()
        .for_each(|sample| sample.x = versus.map_or(sample.x, |formula| sample.evaluate(formula)));
    let mut series = draw(&samples, group);
    let used = match positive(&samples, LEAST_POINTS) {
        Ok(used) => used,
        Err(reason) => return Outcome::without_fit(reason, series),
    };
    let slope = |used: &[Sample]| {
        let x = logs(used.iter().map(|sample| sample.x));
        Estimate::combine(used.iter().map(Sample::estimate), |values| {
            line(&x, &logs(values.iter().copied())).1
        })
    };
    let (fitted, local): (Estimate, Vec<Estimate>) = (slope(&used), used.windows(2).map(slope).collect());
    let points: Vec<_> = used.iter().map(|sample| (sample.x, sample.estimate().value)).collect();
    series.push(Series::through(Role::Fit, Some(group), power_law(&points, fitted.value, 1.0)));
    if group == 0 {
        let (low, high) = extent(points.iter().map(|p| p.1));
        let guide =
            Series::through(Role::Guide, None, power_law(&points, order, (high / low).powf(0.15).max(1.2)));
        series.push(guide.labelled(format!("claimed order {}", significant(order, 4))));
    }

    // τ shrinks and the sizes grow; for anything else, the claim is about the limit in which it vanishes.
    let towards_zero = match (versus, check.axis()) {
        (None, "tau") => true,
        (None, "N" | "p" | "T") => false,
        _ => order > 0.0,
    };
    let mut outcome = Outcome::new(compare(&fitted, order, check.tolerance, towards_zero), &fitted, series);
    let (first, last) = (&local[0], &local[local.len() - 1]);
    let (low, high) = Estimate::combine([first, last], |v| v[0] - v[1]).interval();
    if low > check.tolerance || high < -check.tolerance {
        let (first, last) = (significant(first.value, 3), significant(last.value, 3));
        outcome.notes.push(format!("local slopes run from {first} to {last}: part of the range is pre-asymptotic, and `window` can leave it out"));
    }
    let record = |(pair, slope): (&[Sample], &Estimate)| LocalSlope {
        from: pair[0].x,
        to: pair[1].x,
        slope: finite(slope.value),
        stderr: finite(slope.stderr()),
    };
    outcome.local_slopes = used.windows(2).zip(&local).map(record).collect();
    outcome
}
