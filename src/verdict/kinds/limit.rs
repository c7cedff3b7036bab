//! Every value at least, or at most, a formula in the parameters and the paper's constants.

use crate::{
    error::fault::given,
    formula::Expr,
    quantity::Bound,
    record::{Role, Series},
    stats::argmax,
    text::{significant, symbol},
    verdict::{
        Kind, band,
        claim::Claim,
        drawing::draw,
        outcome::{NoFit, Outcome},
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

impl Claim for Limit {
    fn words(&self, first: &Sample) -> String {
        let side = if self.is_lower { "at least" } else { "at most" };
        match &self.limit {
            Expr::Name(name) if first.evaluate(&self.limit).is_finite() => {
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

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let used = band::claimed(&self.limit, samples)?;
        let closest = argmax(used.iter().map(|(sample, limit)| {
            (sample.estimate().value - limit) * if self.is_lower { -1.0 } else { 1.0 }
        }));
        let band = |(sample, limit)| match self.is_lower {
            true => (sample, limit, f64::INFINITY),
            false => (sample, f64::NEG_INFINITY, limit),
        };
        Ok(band::judge(&used.into_iter().map(band).collect::<Vec<_>>(), closest))
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let mut series = draw(samples, group);
        let Ok(used) = band::claimed(&self.limit, samples) else { return series };
        let guide = Series::through(Role::Guide, None, used.iter().map(|(sample, limit)| (sample.x, *limit)));
        series.push(guide.labelled(self.words(used[0].0)));
        series
    }
}
