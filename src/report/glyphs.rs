//! Warnings for characters that a figure or LaTeX cannot show.

use indexmap::IndexSet;

use super::{figure::can_draw, latex::can_set, markup::runs};
use crate::record::{Plot, Record};

/// A warning names no more characters.
const MOST_NAMED: usize = 8;

/// The characters of `texts` that fail `can_show`, each with its code point.
fn lacking<'a>(texts: impl Iterator<Item = &'a String>, can_show: fn(char) -> bool) -> Option<String> {
    let mut characters = IndexSet::new();
    for text in texts.filter(|text| !text.is_ascii()) {
        // Raised and lowered digits are shown as ordinary ones, so it is the runs that count.
        for (_, run) in runs(text) {
            characters.extend(run.chars());
        }
    }
    let missing = characters.into_iter().filter(|&c| !can_show(c)).take(MOST_NAMED);
    let named: Vec<String> = missing.map(|c| format!("{c} (U+{:04X})", u32::from(c))).collect();
    (!named.is_empty()).then(|| named.join(", "))
}

pub fn of_figures(plots: &[Plot]) -> Option<String> {
    let lacking = lacking(plots.iter().flat_map(Plot::texts), can_draw)?;
    Some(format!("its font lacks {lacking}, and shows a box instead; write that in other characters"))
}

pub fn of_latex(record: &Record) -> Option<String> {
    let mut texts = vec![&record.title];
    texts.extend(&record.source);
    texts.extend(&record.claim);
    for case in &record.cases {
        texts.push(&case.name);
        texts.extend(&case.claim);
    }
    for check in &record.checks {
        texts.extend([&check.claim, &check.line]);
    }
    texts.extend(record.plots.iter().flat_map(Plot::texts));
    let lacking = lacking(texts.into_iter(), can_set)?;
    Some(format!(
        "pdflatex cannot set {lacking}, so the code point stands there instead; write that in other characters"
    ))
}
