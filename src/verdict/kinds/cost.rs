//! work / T ≲ error^(−order), from the error reached and the evaluations of K that the engine counted.
//!
//! A fast sum counts as the direct one that it stands in for, since the claim is about the method and not about this engine.
//! Dividing by T takes out the logarithm that a schedule with T = log(1/ε) brings.

use crate::{
    error::fault::{Checked, fault, given},
    measure::grid::GridPoint,
    quantity::Bound,
    record::{Axis, AxisScale, Plot, Role, Series},
    stats::{Estimate, sorting::sort_by_number},
    text::significant,
    verdict::{
        CheckKind, CheckSettings, LEAST_POINTS,
        approach::Approach,
        claim::Claim,
        drawing::{draw_points, places, power_law},
        outcome::{Grounds, NoFit, Outcome},
        sample::{Sample, positive},
        slope::{compare, log_slope},
    },
};

pub const KIND: CheckKind = CheckKind {
    name: "cost",
    about: "work / T ≲ error^-order.",
    keys: &["in", "order", "orders", "tolerance", "window"],
    least_points: LEAST_POINTS,
    may_follow_time: false,
    build,
};

struct Cost {
    /// The order for all methods, or else one for each that is named.
    order: Option<f64>,
    orders: Vec<(String, f64)>,
    tolerance: f64,
}

fn build(settings: CheckSettings) -> Checked<Box<dyn Claim>> {
    let orders = match settings.order {
        Some(_) => Vec::new(),
        None => given(settings.orders, "orders", "{discrete_ips: 6}")?,
    };
    let is_method =
        |name: &str| settings.grid.methods.iter().any(|method| method.names().any(|own| own == name));
    if let Some((name, _)) = orders.iter().find(|(name, _)| !is_method(name)) {
        return fault(
            "orders",
            format!(
                "`{name}` is no method; give an order for each method, scheme or batch rule, or one `order` for all"
            ),
        );
    }
    let tolerance = settings.tolerance.unwrap_or(0.1);
    Ok(Box::new(Cost { order: settings.order, orders, tolerance }))
}

/// `samples`, each at its work per unit of time.
fn by_work<'a>(samples: &[Sample<'a>]) -> Vec<Sample<'a>> {
    let mut samples = samples.to_vec();
    for sample in &mut samples {
        let work = sample.measured.work;
        sample.x = (work.kernel_evaluations + work.spared_evaluations) / sample.point.value("T");
    }
    samples
}

/// The samples used, and the exponent that they give.
fn fit<'a>(samples: &[Sample<'a>]) -> Result<(Vec<Sample<'a>>, Estimate), NoFit> {
    let used = positive(samples, LEAST_POINTS)?;
    if used.iter().any(|sample| sample.x == 0.0) {
        return Err(NoFit::NoWork);
    }
    // The error is the noisy one of the two, so it is regressed on the work.
    let exponent = log_slope(&used).map(|slope| -slope.recip());
    Ok((used, exponent))
}

impl Cost {
    /// NaN for a method of which nothing is claimed.
    fn order(&self, point: &GridPoint) -> f64 {
        let named = self.orders.iter().find(|(name, _)| point.method.names().any(|own| own == name));
        self.order.or(named.map(|(_, order)| *order)).unwrap_or(f64::NAN)
    }
}

impl Claim for Cost {
    fn words(&self, samples: &[Sample]) -> String {
        format!("work/T ≲ error^{{-{}}}", significant(self.order(samples[0].point), 4))
    }

    fn statistic(&self, _: &[Sample]) -> &'static str {
        "exponent"
    }

    fn refuting_bound(&self) -> Option<Bound> {
        Some(Bound::Lower)
    }

    fn covers(&self, point: &GridPoint) -> bool {
        !self.order(point).is_nan()
    }

    fn placed<'a>(&self, samples: &[Sample<'a>]) -> Vec<Sample<'a>> {
        by_work(samples)
    }

    fn reads_ratios(&self) -> bool {
        true
    }

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let (order, samples) = (self.order(samples[0].point), by_work(samples));
        let (mut used, exponent) = fit(&samples)?;
        if exponent.value <= 0.0 {
            return Err(NoFit::ErrorNotFalling);
        }
        let room = self.tolerance * order;
        let outcome = Outcome::new(compare(&exponent, order, room, false), &exponent, room);
        sort_by_number(&mut used, |sample| sample.x);
        used.dedup_by(|a, b| a.x == b.x);
        if used.len() < LEAST_POINTS {
            return Ok(Outcome { grounds: Grounds::SlopeOfEqualWork, ..outcome });
        }
        let (slope, slowest) = (-order.recip(), -(order * (1.0 + self.tolerance)).recip());
        let approach = Approach::new(used, &samples, slope, slowest - slope);
        Ok(Outcome { grounds: Grounds::Slope(approach), ..outcome })
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let (order, samples) = (self.order(samples[0].point), by_work(samples));
        let mut series = draw_points(&samples, group);
        let Ok((used, exponent)) = fit(&samples) else { return series };
        let points = places(&used);
        series.push(Series::through(
            Role::Fit,
            Some(group),
            power_law(&points, -exponent.value.recip(), 1.0),
        ));
        let guide = Series::through(Role::Guide, Some(group), power_law(&points, -order.recip(), 1.2));
        series.push(guide.labelled(format!("claimed: work ∝ error^{{-{}}}", significant(order, 3))));
        series
    }

    fn adjust_axes(&self, plot: &mut Plot) {
        plot.x = Axis::new("work: evaluations of K per unit time", AxisScale::Log);
        plot.y.scale = AxisScale::Log;
    }
}
