//! All values along a line are equal within a tolerance.

use crate::{
    record::{Role, Series},
    stats::{extent, sorting::sort_by_number},
    text::{significant, symbol},
    verdict::{
        CheckKind,
        claim::Claim,
        drawing::{draw, level},
        outcome::{Grounds, NoFit, Outcome},
        ratio,
        sample::{Sample, all_usable},
    },
};

pub const KIND: CheckKind = CheckKind {
    name: "uniform",
    about: "The values are equal within the tolerance.",
    keys: &["in", "tolerance", "window"],
    least_points: 2,
    may_follow_time: false,
    build: |settings| {
        Ok(Box::new(Uniform { axis: settings.axis, tolerance: settings.tolerance.unwrap_or(0.2) }))
    },
};

struct Uniform {
    axis: String,
    tolerance: f64,
}

impl Claim for Uniform {
    fn words(&self, _: &[Sample]) -> String {
        format!("independent of {} within {}%", symbol(&self.axis), significant(100.0 * self.tolerance, 4))
    }

    fn statistic(&self, _: &[Sample]) -> &'static str {
        "min/max"
    }

    fn reads_ratios(&self) -> bool {
        true
    }

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let mut used = all_usable(samples)?;
        let least = extent(used.iter().map(|sample| sample.estimate().value)).0;
        let falls = used[used.len() - 1].estimate().value == least && self.axis != "tau";
        sort_by_number(&mut used, |sample| sample.estimate().value.abs());
        let pairs: Vec<_> = used
            .iter()
            .enumerate()
            .flat_map(|(i, larger)| used[..i].iter().map(|smaller| [larger.estimate(), smaller.estimate()]))
            .collect();
        // Of the readings, only errors have a round-off.
        let grounds = Grounds::Ratios { is_falling_error: falls && used[0].reading.round_off > 0.0 };
        Ok(Outcome { grounds, ..ratio::compare(&pairs, self.tolerance, true) })
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let mut series = draw(samples, group);
        let Ok(used) = all_usable(samples) else { return series };
        let (least, most) = extent(used.iter().map(|sample| sample.estimate().value));
        let (centre, reach) = (least / 2.0 + most / 2.0, self.tolerance / (2.0 + self.tolerance));
        let band = format!("a band of {}%", significant(100.0 * self.tolerance, 3));
        series.extend([
            level(&used, Role::Fit, group, centre),
            level(&used, Role::Guide, group, centre * (1.0 + reach)).labelled(band),
            level(&used, Role::Guide, group, centre * (1.0 - reach)),
        ]);
        series
    }
}
