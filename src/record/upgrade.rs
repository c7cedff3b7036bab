//! Fills in what results stored by earlier releases lack, so that nothing else has to know of those.

use super::{Diagnostic, Effect, Record, Scope};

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
