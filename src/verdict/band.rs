//! Whether each value lies between two limits that a formula gives.

use super::{
    outcome::{Grounds, NoFit, Outcome, within},
    sample::Sample,
};
use crate::formula::Expr;

/// The samples in the window, each with the value of `formula` there.
pub fn claimed<'a>(formula: &Expr, samples: &'a [Sample<'a>]) -> Result<Vec<(&'a Sample<'a>, f64)>, NoFit> {
    let used = samples.iter().filter(|sample| sample.is_in_window());
    let claimed: Vec<_> = used.map(|sample| (sample, sample.evaluate(formula))).collect();
    if claimed.iter().any(|(_, value)| !value.is_finite()) {
        return Err(NoFit::Undefined(format!("`{formula}`")));
    }
    Ok(claimed)
}

/// The outcome for samples with their least and greatest values. Its estimate is that of the sample `shown`.
pub fn judge<'a>(bands: &[(&Sample, f64, f64)], shown: usize) -> Outcome<'a> {
    // The true value lies between the one measured and that less its excess, and a verdict must hold for both.
    let [measured, lowered] = [0.0, 1.0].map(|share| {
        let comparison = |&(sample, least, most): &(&Sample, f64, f64)| {
            let excess = share * sample.reading.excess();
            (sample.estimate().clone(), least + excess, most + excess)
        };
        within(&bands.iter().map(comparison).collect::<Vec<_>>())
    });
    let (Sample { reading, .. }, least, most) = bands[shown];
    let value = reading.estimate.value;
    let is_two_sided = least.is_finite() && most.is_finite();
    let room =
        if is_two_sided { (most - least) / 2.0 } else { (value - least).abs().min((most - value).abs()) };
    let mut outcome = Outcome::new(measured, &reading.estimate, room);
    outcome.estimate[1] = reading.interval().0;
    Outcome { grounds: Grounds::Band { without_noise: lowered }, ..outcome }
}
