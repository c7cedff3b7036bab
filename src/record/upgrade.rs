//! Fills in what results stored by earlier releases lack, so that nothing else has to know of those.

use super::{Check, Diagnostic, Effect, Fitted, Plot, Record, Role, Scope};

/// Completes `record`. One that this release has stored stays as it is.
pub fn upgrade(record: &mut Record) {
    for point in record.points.iter_mut().filter(|point| point.diagnostics.is_empty()) {
        let caveats = point.caveats.iter().map(|words| of_point(words, Effect::Caveat));
        let notes = point.notes.iter().map(|words| of_point(words, Effect::Note));
        point.diagnostics = caveats.chain(notes).collect();
    }
    for check in record.checks.iter_mut().filter(|check| check.diagnostics.is_empty()) {
        for note in &check.notes {
            let mut of_points = record.points.iter().flat_map(|point| &point.diagnostics);
            let inherited = of_points.find(|found| found.message == *note).cloned();
            let own = || Diagnostic { scope: Scope::Check, ..Diagnostic::new(note) };
            check.diagnostics.push(inherited.unwrap_or_else(own));
        }
    }
    for case in &mut record.cases {
        case.is_table = record.experiment["cases"][&case.name]["data"].is_string();
    }
    for plot in &mut record.plots {
        if plot.fitted.is_empty() && plot.series.iter().all(|series| series.fitted.is_none()) {
            let checks: Vec<&Check> =
                record.checks.iter().filter(|check| check.figure == plot.name).collect();
            checks.into_iter().enumerate().for_each(|(group, check)| link(plot, group, check));
        }
    }
}

/// Gives its parts to the entry of `plot` that has the verdict of `check`.
fn link(plot: &mut Plot, group: usize, check: &Check) {
    let fitted = Fitted::of(check);
    let start = fitted.named(if check.estimate.is_some() { &check.statistic } else { Fitted::NONE });
    let mut data =
        plot.series.iter_mut().filter(|series| series.role == Role::Data && series.group == Some(group));
    if let Some(series) =
        data.find(|series| series.label.as_ref().is_some_and(|label| label.starts_with(&start)))
    {
        series.set_fitted(fitted);
    } else if let Some(note) = plot.notes.iter_mut().find(|note| note.starts_with(&start)) {
        *note = fitted.label();
        plot.fitted.push(fitted);
    }
}

/// A caveat on one reading began with its name.
fn of_point(words: &str, effect: Effect) -> Diagnostic {
    match words.strip_prefix("of `").and_then(|rest| rest.split_once("`: ")) {
        Some((reading, message)) => {
            Diagnostic { effect, of: Some(reading.into()), ..Diagnostic::new(message) }
        }
        None => Diagnostic { effect, ..Diagnostic::new(words) },
    }
}
