//! Where a value falls to zero, from a parabola through the points of the window.

use super::{
    Check, LEAST_POINTS,
    outcome::{Outcome, within},
    sample::{Sample, draw, usable},
};
use crate::{
    dynamics::Dynamics,
    formula::Expr,
    record::{Role, Series},
    stats::{Estimate, extent, least_squares, spaced},
};

/// The zero nearest to the smallest value, and the parabola up to it.
fn zero(samples: &[Sample], group: usize, series: &mut Vec<Series>) -> Result<Estimate, String> {
    let used = usable(samples, LEAST_POINTS)?;
    let (first, last) = (&used[0], &used[used.len() - 1]);
    let origin = if first.estimate().value < last.estimate().value { first.x } else { last.x };
    let parabola = |values: &[f64]| {
        least_squares(used.iter().zip(values).map(|(s, &v)| ([1.0, s.x - origin, (s.x - origin).powi(2)], v)))
            .0
    };
    let root = |[a, b, c]: [f64; 3]| origin - 2.0 * a / (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
    let zero = Estimate::combine(used.iter().map(Sample::estimate), |values| root(parabola(values)));
    if zero.value.is_nan() || (zero.value - origin).abs() > last.x - first.x {
        return Err("the values do not head for a zero near the window; sweep closer to it".into());
    }
    let [a, b, c] = parabola(&used.iter().map(|sample| sample.estimate().value).collect::<Vec<_>>());
    let (left, right) = extent([first.x, last.x, zero.value]);
    series.push(Series::through(
        Role::Fit,
        Some(group),
        spaced(left, right, 24).map(|x| (x, a + (x - origin) * (b + c * (x - origin)))),
    ));
    series.push(Series::through(Role::Mark, None, [(zero.value, 0.0)]).labelled("extrapolated zero"));
    Ok(zero)
}

pub fn judge(
    check: &Check,
    at: &Expr,
    relative_to: Option<Dynamics>,
    samples: &[Sample],
    group: usize,
) -> Outcome {
    let (base, own): (Vec<Sample>, Vec<Sample>) =
        samples.iter().cloned().partition(|sample| Some(sample.point.method) == relative_to);
    let (mut series, claimed) = (draw(&own, group), own[0].evaluate(at));
    let mut found = zero(&own, group, &mut series);
    let mut origin = 0.0;
    if let Some(method) = relative_to {
        series[0].label = Some(own[0].point.method.names().1.into());
        let mut drawn = draw(&base, group + 1);
        drawn[0].label = Some(method.names().1.into());
        series.extend(drawn);
        found = found.and_then(|own| {
            let base = zero(&base, group + 1, &mut series)?;
            origin = base.value;
            Ok(Estimate::combine([&own, &base], |v| v[0] - v[1]))
        });
    }
    match found {
        Ok(found) => {
            let top = extent(samples.iter().map(|sample| sample.estimate().value)).1;
            series.push(
                Series::through(Role::Guide, None, [0.0, top].map(|y| (origin + claimed, y)))
                    .labelled("claimed zero"),
            );
            Outcome::new(
                within(&[(found.clone(), claimed - check.tolerance, claimed + check.tolerance)]),
                &found,
                series,
            )
        }
        Err(reason) => Outcome::without_fit(reason, series),
    }
}
