//! Where a value falls to zero, from a parabola through the points of the window.

use crate::{
    dynamics::Dynamics,
    error::fault::{Checked, fault, given},
    formula::Expr,
    measure::grid::METHOD,
    record::{AxisScale, Plot, Role, Series},
    stats::{Estimate, extent, least_squares, spaced},
    text::{significant, symbol},
    verdict::{
        CheckKind, CheckSettings, LEAST_POINTS,
        claim::Claim,
        drawing::draw,
        outcome::{NoFit, Outcome, within},
        sample::{Sample, usable},
    },
};

pub const KIND: CheckKind = CheckKind {
    name: "threshold",
    about: "The value falls to zero `at` a given place.",
    keys: &["in", "at", "relative_to", "tolerance", "window"],
    least_points: LEAST_POINTS,
    may_follow_time: false,
    build,
};

struct Threshold {
    axis: String,
    /// The place, or its shift.
    at: Expr,
    /// The method whose own zero is subtracted.
    relative_to: Option<Dynamics>,
    tolerance: f64,
}

fn build(settings: CheckSettings) -> Checked<Box<dyn Claim>> {
    let CheckSettings { grid, axis, relative_to, .. } = settings;
    if let Some(base) = relative_to {
        let methods = grid.methods.clone();
        if methods.len() != 2 || methods.iter().filter(|method| method.dynamics == base).count() != 1 {
            return fault(
                "relative_to",
                "list exactly two methods under `measure.method`, this one among them",
            );
        } else if settings.keeps_one_method {
            return fault("where", "a shift needs both methods; remove `method` here");
        }
    }
    // The tolerance is a distance along the axis, so it must suit the unit of the axis.
    let (low, high) = extent(grid.points.iter().map(|point| point.value(&axis)));
    let tolerance = settings.tolerance.unwrap_or(0.01f64.max(0.001 * (high - low)).min(0.25 * (high - low)));
    Ok(Box::new(Threshold { axis, at: given(settings.at, "at", "1")?, relative_to, tolerance }))
}

/// The zero nearest to the smallest value, and the parabola up to it.
struct Zero {
    place: Estimate,
    parabola: Vec<(f64, f64)>,
}

impl Zero {
    fn of(samples: &[Sample]) -> Result<Self, NoFit> {
        let used = usable(samples, LEAST_POINTS)?;
        let (first, last) = (&used[0], &used[used.len() - 1]);
        let origin = if first.estimate().value < last.estimate().value { first.x } else { last.x };
        let parabola = |values: &[f64]| {
            least_squares(
                used.iter().zip(values).map(|(s, &v)| ([1.0, s.x - origin, (s.x - origin).powi(2)], v)),
            )
            .0
        };
        let root = |[a, b, c]: [f64; 3]| origin - 2.0 * a / (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
        let zero = Estimate::combine(used.iter().map(Sample::estimate), |values| root(parabola(values)));
        if zero.value.is_nan() || (zero.value - origin).abs() > last.x - first.x {
            return Err(NoFit::NoZero);
        }
        let [a, b, c] = parabola(&used.iter().map(|sample| sample.estimate().value).collect::<Vec<_>>());
        let (left, right) = extent([first.x, last.x, zero.value]);
        let parabola =
            spaced(left, right, 24).map(|x| (x, a + (x - origin) * (b + c * (x - origin)))).collect();
        Ok(Self { place: zero, parabola })
    }

    fn draw(&self, group: usize) -> [Series; 2] {
        [
            Series::through(Role::Fit, Some(group), self.parabola.iter().copied()),
            Series::through(Role::Mark, None, [(self.place.value, 0.0)]).labelled("extrapolated zero"),
        ]
    }
}

impl Threshold {
    /// The samples of the method whose zero is subtracted, and those of the other.
    fn split<'a>(&self, samples: &[Sample<'a>]) -> (Vec<Sample<'a>>, Vec<Sample<'a>>) {
        samples.iter().cloned().partition(|sample| Some(sample.point.method.dynamics) == self.relative_to)
    }

    /// The zero, or its shift.
    fn estimate(&self, base: &[Sample], own: &[Sample]) -> Result<Estimate, NoFit> {
        let own = Zero::of(own)?.place;
        match self.relative_to {
            Some(_) => Ok(Estimate::combine([&own, &Zero::of(base)?.place], |v| v[0] - v[1])),
            None => Ok(own),
        }
    }
}

impl Claim for Threshold {
    fn words(&self, samples: &[Sample]) -> String {
        let (axis, place) = (symbol(&self.axis), samples[0].evaluate(&self.at));
        let at = if place.is_finite() { significant(place, 4) } else { self.at.to_string() };
        match self.relative_to {
            Some(_) => format!("zero shifts by {at} in {axis}"),
            None => format!("vanishes at {axis} = {at}"),
        }
    }

    fn statistic(&self, _: &[Sample]) -> &'static str {
        if self.relative_to.is_some() { "shift" } else { "zero" }
    }

    fn second_axis(&self) -> Option<&str> {
        self.relative_to.map(|_| METHOD)
    }

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let (base, own) = self.split(samples);
        let claimed = own[0].evaluate(&self.at);
        if !claimed.is_finite() {
            return Err(NoFit::Undefined(format!("`{}`", self.at)));
        }
        let found = self.estimate(&base, &own)?;
        let verdict = within(&[(found.clone(), claimed - self.tolerance, claimed + self.tolerance)]);
        Ok(Outcome::new(verdict, &found, self.tolerance))
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let (base, own) = self.split(samples);
        let (mut series, zero) = (draw(&own, group), Zero::of(&own));
        series.extend(zero.iter().flat_map(|zero| zero.draw(group)));
        let mut origin = 0.0;
        if self.relative_to.is_some() {
            series[0].label = Some(own[0].point.label([METHOD]));
            let mut drawn = draw(&base, group + 1);
            drawn[0].label = Some(base[0].point.label([METHOD]));
            series.extend(drawn);
            let Ok(zero) = Zero::of(&base) else { return series };
            series.extend(zero.draw(group + 1));
            origin = zero.place.value;
        }
        if zero.is_ok() {
            let claimed = origin + own[0].evaluate(&self.at);
            let top = extent(samples.iter().map(|sample| sample.estimate().value)).1;
            series.push(
                Series::through(Role::Guide, None, [0.0, top].map(|y| (claimed, y))).labelled("claimed zero"),
            );
        }
        series
    }

    fn adjust_axes(&self, plot: &mut Plot) {
        plot.x.scale = AxisScale::Linear;
    }
}
