//! Every value at least, or at most, a formula in the parameters and the paper's constants.

use crate::{
    fault::given,
    formula::Expr,
    quantity::Bound,
    record::{Role, Series, Verdict},
    stats::argmax,
    text::{significant, symbol},
    verdict::{
        Kind,
        claim::Claim,
        drawing::draw,
        outcome::{Outcome, within},
        sample::Sample,
    },
};

pub const AT_LEAST: Kind = Kind {
    name: "at_least",
    about: "Every value is at least `value`.",
    keys: &["in", "value", "window"],
    least_points: 1,
    may_follow_time: false,
    build: |settings| Ok(Box::new(Limit { limit: given(settings.value, "value", "beta")?, is_lower: true })),
};

pub const AT_MOST: Kind = Kind {
    name: "at_most",
    about: "Every value is at most `value`.",
    keys: &["in", "value", "window"],
    least_points: 1,
    may_follow_time: false,
    build: |settings| Ok(Box::new(Limit { limit: given(settings.value, "value", "beta")?, is_lower: false })),
};

struct Limit {
    limit: Expr,
    is_lower: bool,
}

impl Limit {
    /// The samples in the window, each with its limit, if that exists for all of them.
    fn limits<'a>(&self, samples: &'a [Sample<'a>]) -> Option<Vec<(&'a Sample<'a>, f64)>> {
        let used = samples.iter().filter(|sample| sample.is_in_window());
        used.map(|sample| Some((sample, sample.evaluate(&self.limit))).filter(|pair| pair.1.is_finite()))
            .collect()
    }
}

impl Claim for Limit {
    fn words(&self, first: &Sample) -> String {
        let side = if self.is_lower { "at least" } else { "at most" };
        match &self.limit {
            Expr::Name(name) => {
                format!("{side} {} = {}", symbol(name), significant(first.evaluate(&self.limit), 3))
            }
            formula => format!("{side} {formula}"),
        }
    }

    fn statistic(&self) -> &'static str {
        if self.is_lower { "least" } else { "greatest" }
    }

    fn refuting_bound(&self) -> Option<Bound> {
        Some(if self.is_lower { Bound::Upper } else { Bound::Lower })
    }

    fn judge(&self, samples: &[Sample]) -> Outcome {
        let Some(used) = self.limits(samples) else {
            return Outcome::without_fit(format!(
                "`{}` does not exist for this model; `rbm check` says which hypothesis fails",
                self.limit
            ));
        };
        let closest = argmax(used.iter().map(|(sample, limit)| {
            (sample.estimate().value - limit) * if self.is_lower { -1.0 } else { 1.0 }
        }));
        // The true value lies between the one measured and that less its excess, and a verdict must hold for both.
        let [measured, lowered] = [0.0, 1.0].map(|share| {
            let range = |&(sample, limit): &(&Sample, f64)| {
                let limit = limit + share * sample.reading.excess();
                let (least, most) =
                    if self.is_lower { (limit, f64::INFINITY) } else { (f64::NEG_INFINITY, limit) };
                (sample.estimate().clone(), least, most)
            };
            within(&used.iter().map(range).collect::<Vec<_>>())
        });
        let reading = used[closest].0.reading;
        let mut outcome = Outcome::new(measured, &reading.estimate);
        outcome.estimate[1] = reading.interval().0;
        if measured != Verdict::Inconclusive && lowered != measured {
            outcome.withdraw(
                "sampling noise or round-off alone could give a value this large; increase `replicas`",
            );
        }
        outcome
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let mut series = draw(samples, group);
        let Some(used) = self.limits(samples) else { return series };
        let guide = Series::through(Role::Guide, None, used.iter().map(|(sample, limit)| (sample.x, *limit)));
        series.push(guide.labelled(self.words(used[0].0)));
        series
    }
}
