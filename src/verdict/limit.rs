//! Every value at least, or at most, a formula in the parameters and the paper's constants.

use super::{
    outcome::{Outcome, within},
    sample::{Sample, draw},
};
use crate::{
    formula::Expr,
    record::{Role, Series, Verdict},
    stats::argmax,
    text::{significant, symbol},
};

pub fn words(limit: &Expr, sample: &Sample) -> String {
    match limit {
        Expr::Name(name) => format!("{} = {}", symbol(name), significant(sample.evaluate(limit), 3)),
        formula => formula.to_string(),
    }
}

pub fn judge(limit: &Expr, at_least: bool, samples: &[Sample], group: usize) -> Outcome {
    let mut series = draw(samples, group);
    let used: Vec<_> = samples
        .iter()
        .filter(|sample| sample.is_in_window())
        .map(|sample| (sample, sample.evaluate(limit)))
        .collect();
    if used.iter().any(|(_, limit)| !limit.is_finite()) {
        return Outcome::without_fit(
            format!("`{limit}` does not exist for this model; `rbm check` says which hypothesis fails"),
            series,
        );
    }
    let guide = Series::through(Role::Guide, None, used.iter().map(|(sample, limit)| (sample.x, *limit)));
    series.push(guide.labelled(format!(
        "{} {}",
        if at_least { "at least" } else { "at most" },
        words(limit, used[0].0)
    )));
    let closest = argmax(
        used.iter()
            .map(|(sample, limit)| (sample.estimate().value - limit) * if at_least { -1.0 } else { 1.0 }),
    );
    // The true value lies between the one measured and that less its excess, and a verdict must hold for both.
    let [measured, lowered] = [0.0, 1.0].map(|share| {
        let range = |&(sample, limit): &(&Sample, f64)| {
            let limit = limit + share * sample.reading.excess();
            let (least, most) = if at_least { (limit, f64::INFINITY) } else { (f64::NEG_INFINITY, limit) };
            (sample.estimate().clone(), least, most)
        };
        within(&used.iter().map(range).collect::<Vec<_>>())
    });
    let reading = used[closest].0.reading;
    let mut outcome = Outcome::new(measured, &reading.estimate, series);
    outcome.estimate[1] = reading.interval().0;
    if measured != Verdict::Inconclusive && lowered != measured {
        outcome
            .withdraw("sampling noise or round-off alone could give a value this large; increase `replicas`");
    }
    outcome
}
