//! A curve stays under the envelope that its quantity provides.

use crate::{
    record::{Role, Series},
    stats::argmax,
    verdict::{
        CheckKind,
        claim::{Claim, TestedOn},
        curves,
        outcome::{NoFit, Outcome, within},
        ratio::ratio,
        sample::Sample,
    },
};

pub const KIND: CheckKind = CheckKind {
    name: "envelope",
    about: "A curve stays under the envelope that the quantity provides.",
    keys: &["tolerance"],
    least_points: 1,
    may_follow_time: false,
    build: |settings| Ok(Box::new(UnderEnvelope { tolerance: settings.tolerance.unwrap_or(0.0) })),
};

struct UnderEnvelope {
    tolerance: f64,
}

impl Claim for UnderEnvelope {
    fn words(&self, _: &[Sample]) -> String {
        "under its envelope".into()
    }

    fn statistic(&self, _: &[Sample]) -> &'static str {
        "greatest ratio"
    }

    fn subject(&self) -> TestedOn {
        TestedOn::CurveWithEnvelope
    }

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let curve = samples[0].curve.filter(|curve| !curve.envelope.is_empty());
        let curve = curve.ok_or_else(|| NoFit::Undefined("the envelope".into()))?;
        // At t = 0 an envelope may equal the curve by construction.
        let ratios =
            curve.values.iter().zip(&curve.envelope).skip(1).map(|(value, bound)| ratio(value, bound));
        let comparisons: Vec<_> =
            ratios.map(|ratio| (ratio, f64::NEG_INFINITY, 1.0 + self.tolerance)).collect();
        let (greatest, _, most) = &comparisons[argmax(comparisons.iter().map(|c| c.0.value))];
        Ok(Outcome::new(within(&comparisons), greatest, (most - greatest.value).abs()))
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let Some(curve) = samples[0].curve else { return Vec::new() };
        let mut series = curves::draw(curve, group, false);
        if !curve.envelope.is_empty() {
            let bound = curve.times.iter().zip(&curve.envelope).map(|(t, bound)| (*t, bound.value));
            series.push(Series::through(Role::Guide, Some(group), bound).labelled("envelope"));
        }
        series
    }
}
