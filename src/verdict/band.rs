//! Whether each value lies between two limits that a formula gives.

use super::{
    outcome::{Outcome, within},
    sample::Sample,
};
use crate::{formula::Expr, record::Verdict};

/// The samples in the window, each with the value of `formula` there.
pub fn claimed<'a>(formula: &Expr, samples: &'a [Sample<'a>]) -> Result<Vec<(&'a Sample<'a>, f64)>, String> {
    let used = samples.iter().filter(|sample| sample.is_in_window());
    let claimed: Vec<_> = used.map(|sample| (sample, sample.evaluate(formula))).collect();
    if claimed.iter().any(|(_, value)| !value.is_finite()) {
        return Err(format!(
            "`{formula}` does not exist for this model; `rbm check` says which hypothesis fails"
        ));
    }
    Ok(claimed)
}

/// The outcome for samples with their least and greatest values. Its estimate is that of the sample `shown`.
pub fn judge(bands: &[(&Sample, f64, f64)], shown: usize) -> Outcome {
    // The true value lies between the one measured and that less its excess, and a verdict must hold for both.
    let [measured, lowered] = [0.0, 1.0].map(|share| {
        let comparison = |&(sample, least, most): &(&Sample, f64, f64)| {
            let excess = share * sample.reading.excess();
            (sample.estimate().clone(), least + excess, most + excess)
        };
        within(&bands.iter().map(comparison).collect::<Vec<_>>())
    });
    let reading = bands[shown].0.reading;
    let mut outcome = Outcome::new(measured, &reading.estimate);
    outcome.estimate[1] = reading.interval().0;
    if measured != Verdict::Inconclusive && lowered != measured {
        outcome
            .withdraw("sampling noise or round-off alone could give a value this large; increase `replicas`");
    }
    outcome
}
