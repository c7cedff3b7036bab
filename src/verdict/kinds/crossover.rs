//! value ≈ A y^a + B x^b over a plane of two parameters, with each term the larger one somewhere.

use crate::{
    error::fault::{Checked, fault, given},
    measure::grid::METHOD,
    record::{AxisScale, Plot, Role, Series},
    stats::{Estimate, argmax, extent, least_squares, sorting::sort_numbers, spaced},
    text::{significant, symbol},
    verdict::{
        CheckKind, CheckSettings,
        claim::Claim,
        drawing::draw,
        outcome::{Grounds, NoFit, Outcome, TwoTerms, within},
        sample::{Sample, positive},
    },
};

const LEAST_POINTS: usize = 4;

pub const KIND: CheckKind = CheckKind {
    name: "crossover",
    about: "The value is a sum of two powers, each of which leads somewhere.",
    keys: &["in", "orders", "tolerance", "window"],
    least_points: LEAST_POINTS,
    may_follow_time: false,
    build,
};

struct Crossover {
    /// The check's own axis and the other one, each with its order.
    x: (String, f64),
    y: (String, f64),
    tolerance: f64,
}

fn build(settings: CheckSettings) -> Checked<Box<dyn Claim>> {
    let terms = given(settings.orders, "orders", "{N: -1, tau: 1}")?;
    let is_parameter =
        |name: &String| name != METHOD && settings.grid.axes.iter().any(|axis| axis.0 == *name);
    let is_sound = terms.iter().all(|(name, order)| is_parameter(name) && *order != 0.0);
    let (own, others): (Vec<_>, Vec<_>) = terms.into_iter().partition(|term| term.0 == settings.axis);
    match (&own[..], &others[..]) {
        ([x], [y]) if is_sound => Ok(Box::new(Crossover {
            x: x.clone(),
            y: y.clone(),
            tolerance: settings.tolerance.unwrap_or(0.25),
        })),
        _ => fault(
            "orders",
            format!("give two orders, not zero: one for {} and one for another parameter", settings.axis),
        ),
    }
}

impl Crossover {
    /// y^a and x^b at each sample.
    fn powers(&self, samples: &[Sample]) -> Vec<[f64; 2]> {
        let powers =
            |sample: &Sample| [sample.point.value(&self.y.0).powf(self.y.1), sample.x.powf(self.x.1)];
        samples.iter().map(powers).collect()
    }

    /// A and B, by least relative squares.
    fn coefficients(&self, samples: &[Sample]) -> [Estimate; 2] {
        let powers = self.powers(samples);
        let fit = |values: &[f64]| {
            least_squares(powers.iter().zip(values).map(|(powers, v)| (powers.map(|power| power / v), 1.0))).0
        };
        [0, 1].map(|k| Estimate::combine(samples.iter().map(Sample::estimate), |values| fit(values)[k]))
    }
}

impl Claim for Crossover {
    fn words(&self, _: &[Sample]) -> String {
        let power = |(name, order): &(String, f64)| match order {
            1.0 => symbol(name).into(),
            _ => format!("{}^{{{}}}", symbol(name), significant(*order, 3)),
        };
        format!("A {} + B {}", power(&self.y), power(&self.x))
    }

    fn statistic(&self, _: &[Sample]) -> &'static str {
        "B/A"
    }

    fn second_axis(&self) -> Option<&str> {
        Some(&self.y.0)
    }

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let used = positive(samples, LEAST_POINTS)?;
        let (powers, [a, b]) = (self.powers(&used), self.coefficients(&used));
        let margin = self.tolerance.ln_1p();
        let misfit = |(sample, [u, v]): (&Sample, &[f64; 2])| {
            (
                Estimate::combine([&a, &b, sample.estimate()], |c| {
                    ((c[0] * u + c[1] * v) / c[2]).max(1e-9).ln()
                }),
                -margin,
                margin,
            )
        };
        let misfits: Vec<_> = used.iter().zip(&powers).map(misfit).collect();
        let worst = argmax(misfits.iter().map(|misfit| misfit.0.value.abs()));
        let terms = TwoTerms {
            coefficients: [a.value, b.value],
            misfit: misfits[worst].0.value.abs().exp_m1(),
            ratios: extent(powers.iter().map(|[u, v]| a.value * u / (b.value * v))),
        };
        let crossing = Estimate::combine([&a, &b], |c| c[1] / c[0]);
        Ok(Outcome {
            grounds: Grounds::TwoTerms(terms),
            ..Outcome::new(within(&misfits), &crossing, f64::NAN)
        })
    }

    fn draw(&self, samples: &[Sample], _: usize) -> Vec<Series> {
        let ((_, x_order), (y_name, y_order)) = (&self.x, &self.y);
        let y = |sample: &Sample| sample.point.value(y_name);
        let mut levels: Vec<f64> = samples.iter().map(y).collect();
        sort_numbers(&mut levels);
        levels.dedup();
        let mut series = Vec::new();
        for (group, &level) in levels.iter().enumerate() {
            let line: Vec<Sample> = samples.iter().filter(|sample| y(sample) == level).cloned().collect();
            let mut drawn = draw(&line, group);
            drawn[0].label = Some(line[0].point.label([y_name.as_str()]));
            series.extend(drawn);
        }
        let Ok(used) = positive(samples, LEAST_POINTS) else { return series };
        let [a, b] = self.coefficients(&used);
        let (left, right) = extent(used.iter().map(|sample| sample.x));
        let mut crossings = Vec::new();
        for (group, level) in levels.iter().enumerate() {
            let first = a.value * level.powf(*y_order);
            let curve = spaced(left.ln(), right.ln(), 32)
                .map(f64::exp)
                .map(|x| (x, first + b.value * x.powf(*x_order)));
            series.push(Series::through(Role::Fit, Some(group), curve));
            crossings.extend(
                Some(((first / b.value).powf(x_order.recip()), 2.0 * first))
                    .filter(|(x, _)| (left..=right).contains(x)),
            );
        }
        series.push(
            Series::through(Role::Mark, None, crossings)
                .labelled(format!("equal terms in {}", self.words(samples))),
        );
        series
    }

    fn adjust_axes(&self, plot: &mut Plot) {
        (plot.x.scale, plot.y.scale) = (AxisScale::Log, AxisScale::Log);
    }
}
