//! Every value at least, or at most, a formula in the parameters and the paper's constants.

use crate::{
    error::fault::given,
    formula::Expr,
    quantity::Bound,
    record::{Role, Series},
    stats::argmax,
    text::{significant, symbol},
    verdict::{
        CheckKind, band,
        claim::Claim,
        drawing::draw,
        outcome::{NoFit, Outcome},
        sample::Sample,
    },
};

pub const AT_LEAST: CheckKind = CheckKind {
    name: "at_least",
    about: "Every value is at least `value`.",
    keys: &["in", "value", "window"],
    least_points: 1,
    may_follow_time: false,
    build: |settings| Ok(Box::new(Limit { limit: given(settings.value, "value", "beta")?, is_lower: true })),
};

pub const AT_MOST: CheckKind = CheckKind {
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
    /// The limit, if it exists and is the same for all samples in the window.
    fn common_limit(&self, samples: &[Sample]) -> Option<f64> {
        let used = band::claimed(&self.limit, samples).ok()?;
        let (_, first) = *used.first()?;
        used.iter().all(|(_, limit)| *limit == first).then_some(first)
    }

    /// How far a value is on the wrong side of its limit; negative on the right side.
    fn overshoot(&self, (sample, limit): &(&Sample, f64)) -> f64 {
        (sample.estimate().value - limit) * if self.is_lower { -1.0 } else { 1.0 }
    }
}

impl Claim for Limit {
    fn words(&self, samples: &[Sample]) -> String {
        let side = if self.is_lower { "at least" } else { "at most" };
        match (&self.limit, self.common_limit(samples)) {
            (Expr::Name(name), Some(limit)) => format!("{side} {} = {}", symbol(name), significant(limit, 3)),
            (formula, _) => format!("{side} {formula}"),
        }
    }

    /// The worst value is the least or the greatest only if all have the same limit.
    fn statistic(&self, samples: &[Sample]) -> &'static str {
        let used = band::claimed(&self.limit, samples).unwrap_or_default();
        if used.is_empty() || self.common_limit(samples).is_some() {
            if self.is_lower { "least" } else { "greatest" }
        } else if used.iter().any(|pair| self.overshoot(pair) > 0.0) {
            "value farthest beyond its limit"
        } else {
            "value nearest to its limit"
        }
    }

    fn refuting_bound(&self) -> Option<Bound> {
        Some(if self.is_lower { Bound::Upper } else { Bound::Lower })
    }

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let used = band::claimed(&self.limit, samples)?;
        let worst = argmax(used.iter().map(|pair| self.overshoot(pair)));
        let band = |(sample, limit)| match self.is_lower {
            true => (sample, limit, f64::INFINITY),
            false => (sample, f64::NEG_INFINITY, limit),
        };
        Ok(band::judge(&used.into_iter().map(band).collect::<Vec<_>>(), worst))
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let mut series = draw(samples, group);
        let Ok(used) = band::claimed(&self.limit, samples) else { return series };
        let guide = Series::through(Role::Guide, None, used.iter().map(|(sample, limit)| (sample.x, *limit)));
        series.push(guide.labelled(self.words(samples)));
        series
    }
}
