//! The diagnostics and the warnings that a report shows, in words that every format shares.

use indexmap::{IndexMap, IndexSet};

use super::{entries, glyphs, rows};
use crate::record::{Diagnostic, Point, Record, about_reading};

/// One note of a report.
#[derive(PartialEq, Eq, Hash)]
pub struct Remark {
    /// With the code of its diagnostic, if it has one.
    pub words: String,
    /// The flags that carry out its remedy, once for each place that needs others. They are no markup.
    pub flags: Vec<String>,
}

impl Remark {
    /// `found`, after a `prefix` that says where it applies.
    fn new(prefix: &str, found: &Diagnostic) -> Self {
        let code =
            if found.code == Diagnostic::UNCODED { String::new() } else { format!(" [{}]", found.code) };
        Self { words: format!("{prefix}{}{code}", found.message), flags: found.flags().into_iter().collect() }
    }

    fn plain(words: String) -> Self {
        Self { words, flags: Vec::new() }
    }
}

/// A remark for each message among `diagnostics`.
pub fn on_all<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<Remark> {
    let mut flags_of: IndexMap<String, IndexSet<String>> = IndexMap::new();
    for Remark { words, flags } in diagnostics.into_iter().map(|found| Remark::new("", found)) {
        flags_of.entry(words).or_default().extend(flags);
    }
    flags_of.into_iter().map(|(words, flags)| Remark { words, flags: flags.into_iter().collect() }).collect()
}

pub fn on_point(point: &Point) -> impl Iterator<Item = Remark> {
    point.warnings().map(|(reading, found)| Remark::new(&about_reading(reading), found))
}

/// Those on the cases that pass `keep`. One that not all cases of the file share names its cases.
pub fn on_cases(record: &Record, keep: impl Fn(&str) -> bool) -> Vec<Remark> {
    let mut names_of: IndexMap<&str, (&Diagnostic, Vec<&str>)> = IndexMap::new();
    for case in record.cases.iter().filter(|case| keep(&case.name)) {
        for found in &case.diagnostics {
            names_of.entry(&found.message).or_insert((found, Vec::new())).1.push(&case.name);
        }
    }
    let remark = |(found, names): (&Diagnostic, Vec<&str>)| match &names[..] {
        _ if record.cases.iter().all(|case| case.diagnostics.contains(found)) => Remark::new("", found),
        [name] => Remark::new(&format!("case {name}: "), found),
        _ => Remark::new(&format!("cases {}: ", names.join(", ")), found),
    };
    names_of.into_values().map(remark).collect()
}

/// The warnings on points that no check of their case repeats, each once.
fn on_unchecked_points(record: &Record) -> Vec<Remark> {
    let mut places: IndexMap<(&String, Remark), Vec<&Point>> = IndexMap::new();
    for point in &record.points {
        let checks = || record.checks.iter().filter(|check| check.case == point.case);
        for (reading, found) in point.warnings() {
            if !checks().flat_map(|check| &check.diagnostics).any(|own| own.message == found.message) {
                places
                    .entry((&point.case, Remark::new(&about_reading(reading), found)))
                    .or_default()
                    .push(point);
            }
        }
    }
    let placed = |((case, remark), points): ((&String, Remark), Vec<&Point>)| {
        let others = if points.len() > 1 { format!(" and {} more", points.len() - 1) } else { String::new() };
        let (method, place) = (rows::method(points[0]), rows::place(points[0]));
        Remark { words: format!("case {case}, {method} at {place}{others}: {}", remark.words), ..remark }
    };
    places.into_iter().map(placed).collect()
}

/// All that no statement shows: the warnings on the file and on its characters, and the diagnostics of what has no check.
pub fn outside_statements(record: &Record) -> Vec<Remark> {
    let on_file = record.warnings.iter().map(|warning| format!("the file: {warning}"));
    let on_figures = glyphs::of_figures(&record.plots).into_iter().chain(entries::unmatched(&record.plots));
    let on_figures = on_figures.map(|warning| format!("a figure: {warning}"));
    let on_latex = glyphs::of_latex(record).map(|warning| format!("the LaTeX files: {warning}"));
    let mut remarks: Vec<Remark> = on_file.chain(on_figures).chain(on_latex).map(Remark::plain).collect();
    remarks.extend(on_cases(record, |case| record.checks.iter().all(|check| check.case != case)));
    remarks.extend(on_unchecked_points(record));
    remarks
}
