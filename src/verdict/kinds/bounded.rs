//! The values do not grow along a parameter, or a curve does not grow in time.

use crate::{
    quantity::Curve,
    record::{Role, Series},
    stats::{Estimate, mean},
    text::{significant, symbol},
    verdict::{
        CheckKind,
        claim::{Claim, TestedOn},
        curves,
        drawing::{draw, level},
        outcome::{Grounds, Growth, NoFit, Outcome},
        ratio,
        sample::{Sample, all_usable},
    },
};

pub const KIND: CheckKind = CheckKind {
    name: "bounded",
    about: "The values do not grow along a parameter, or in time with `in: t`.",
    keys: &["in", "tolerance", "window"],
    least_points: 2,
    may_follow_time: true,
    build: |settings| {
        let tolerance = settings.tolerance.unwrap_or(0.2);
        match settings.axis.as_str() {
            "t" => Ok(Box::new(BoundedInTime { tolerance })),
            _ => Ok(Box::new(Bounded { axis: settings.axis, tolerance })),
        }
    },
};

/// No value exceeds the first.
struct Bounded {
    axis: String,
    tolerance: f64,
}

impl Bounded {
    /// The samples on their way to the limit.
    fn in_order<'a>(&self, samples: &[Sample<'a>]) -> Result<Vec<Sample<'a>>, NoFit> {
        let mut used = all_usable(samples)?;
        if self.axis == "tau" {
            used.reverse();
        }
        Ok(used)
    }
}

impl Claim for Bounded {
    fn words(&self, _: &[Sample]) -> String {
        format!("bounded in {}", symbol(&self.axis))
    }

    fn statistic(&self, _: &[Sample]) -> &'static str {
        "growth"
    }

    fn reads_ratios(&self) -> bool {
        true
    }

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let used = self.in_order(samples)?;
        let pairs: Vec<_> = used[1..].iter().map(|sample| [sample.estimate(), used[0].estimate()]).collect();
        let outcome = ratio::compare(&pairs, self.tolerance, false);
        let growth = Growth {
            latest: used.last_chunk().map(|last| last.each_ref().map(|sample| sample.estimate().clone())),
            ceiling: used[0].estimate().value.abs() * (1.0 + self.tolerance),
            samples: used,
        };
        Ok(Outcome { grounds: Grounds::Growth(growth), ..outcome })
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let mut series = draw(samples, group);
        let Ok(used) = self.in_order(samples) else { return series };
        let ceiling = level(&used, Role::Guide, group, used[0].estimate().value * (1.0 + self.tolerance));
        series.push(
            ceiling.labelled(format!("{}% above the first value", significant(100.0 * self.tolerance, 3))),
        );
        series
    }
}

/// The last quarter of a curve does not exceed the second. The first is left to the initial values.
struct BoundedInTime {
    tolerance: f64,
}

/// The mean size of `curve` in each quarter but the first, if it is long enough.
fn quarters(curve: &Curve) -> Option<[Estimate; 3]> {
    let count = curve.values.len();
    let quarter = |k: usize| {
        let start = count - (4 - k) * (count / 4);
        Estimate::combine(&curve.values[start..][..count / 4], |v| mean(v.iter().map(|v| v.abs())))
    };
    (count >= 8).then(|| [1, 2, 3].map(quarter))
}

impl Claim for BoundedInTime {
    fn words(&self, _: &[Sample]) -> String {
        "bounded in t".into()
    }

    fn statistic(&self, _: &[Sample]) -> &'static str {
        "growth"
    }

    fn subject(&self) -> TestedOn {
        TestedOn::Curve
    }

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let [early, middle, late] = samples[0].curve.and_then(quarters).ok_or(NoFit::ShortCurve)?;
        let outcome = ratio::compare(&[[&late, &early]], self.tolerance, false);
        let ceiling = early.value * (1.0 + self.tolerance);
        let growth = Growth { latest: Some([early, middle, late]), ceiling, samples: Vec::new() };
        Ok(Outcome { grounds: Grounds::Growth(growth), ..outcome })
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let Some(curve) = samples[0].curve else { return Vec::new() };
        let (mut series, count) = (curves::draw(curve, group, false), curve.values.len());
        let Some([early, ..]) = quarters(curve) else { return series };
        let ceiling = [count / 4, count - 1].map(|k| (curve.times[k], early.value * (1.0 + self.tolerance)));
        let label = format!("{}% above the second quarter", significant(100.0 * self.tolerance, 3));
        series.push(Series::through(Role::Guide, Some(group), ceiling).labelled(label));
        series
    }
}
