//! Every value is a known one, within a relative tolerance. It is an equivalence test, so noise cannot make it pass.

use crate::{
    error::fault::given,
    formula::Expr,
    record::{Role, Series},
    stats::argmax,
    text::significant,
    verdict::{
        CheckKind, band,
        claim::Claim,
        drawing::draw,
        outcome::{NoFit, Outcome},
        sample::Sample,
    },
};

pub const KIND: CheckKind = CheckKind {
    name: "equals",
    about: "Every value is `value`, within a relative tolerance.",
    keys: &["in", "value", "tolerance", "window"],
    least_points: 1,
    may_follow_time: false,
    build: |settings| {
        let value = given(settings.value, "value", "sigma^2 / 2")?;
        Ok(Box::new(Equals { value, tolerance: settings.tolerance.unwrap_or(0.02) }))
    },
};

struct Equals {
    value: Expr,
    tolerance: f64,
}

impl Equals {
    /// The least and the greatest value that count as `claimed`.
    fn band(&self, claimed: f64) -> [f64; 2] {
        [-1.0, 1.0].map(|side| claimed + side * self.tolerance * claimed.abs())
    }
}

impl Claim for Equals {
    fn words(&self, _: &[Sample]) -> String {
        format!("equals {} within {}%", self.value, significant(100.0 * self.tolerance, 4))
    }

    fn statistic(&self, _: &[Sample]) -> &'static str {
        "farthest"
    }

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let used = band::claimed(&self.value, samples)?;
        if used.iter().any(|(_, claimed)| *claimed == 0.0) {
            return Err(NoFit::ZeroClaimed);
        }
        let farthest =
            argmax(used.iter().map(|(sample, claimed)| (sample.estimate().value / claimed - 1.0).abs()));
        let in_band = |(sample, claimed)| {
            let [least, most] = self.band(claimed);
            (sample, least, most)
        };
        Ok(band::judge(&used.into_iter().map(in_band).collect::<Vec<_>>(), farthest))
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let mut series = draw(samples, group);
        let Ok(used) = band::claimed(&self.value, samples) else { return series };
        let edge = |side: usize| {
            let points = used.iter().map(|(sample, claimed)| (sample.x, self.band(*claimed)[side]));
            Series::through(Role::Guide, None, points)
        };
        series.extend([edge(0).labelled(self.words(samples)), edge(1)]);
        series
    }
}
