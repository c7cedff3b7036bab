//! The caption of a figure, which says what the journal style leaves out.

use indexmap::IndexSet;

use super::text::{text, with_variables};
use crate::{
    record::{Fitted, Plot, Verdict},
    report::{entries::edited, figure::PanelGrid},
};

/// What a check found, with its verdict only if that is a reason for caution.
fn finding(Fitted { line, estimate, verdict }: &Fitted) -> String {
    let found = match (estimate, verdict) {
        (None, _) => Fitted::NONE.into(),
        (Some(estimate), Verdict::Sharp | Verdict::Holds) => estimate.clone(),
        (Some(estimate), Verdict::Violated) => format!("{estimate}, against the claim"),
        (Some(estimate), Verdict::Inconclusive) => format!("{estimate}, {verdict}"),
    };
    if line.is_empty() { found } else { format!("{found} for {line}") }
}

fn sentence(words: &str) -> String {
    let words = words.trim();
    if words.is_empty() || words.ends_with(['.', '?', '!']) { words.into() } else { format!("{words}.") }
}

/// What `plot` shows and what was found, and then its other notes.
fn describe(plot: &Plot) -> (String, Vec<String>) {
    let [x, y] = [(&plot.style.x_label, &plot.x.label), (&plot.style.y_label, &plot.y.label)]
        .map(|(own, default)| own.as_ref().filter(|own| !own.is_empty()).unwrap_or(default));
    let of_series = plot.series.iter().filter_map(|series| series.fitted.as_ref());
    let findings: Vec<String> = of_series.chain(&plot.fitted).map(finding).collect();
    let notes = plot.notes.iter().filter(|note| plot.fitted.iter().all(|fitted| fitted.label() != **note));
    let title = plot.style.title.as_ref().filter(|own| !own.is_empty()).unwrap_or(&plot.title);
    let found = if findings.is_empty() {
        String::new()
    } else {
        format!(" Found: {}", sentence(&findings.join("; ")))
    };
    (format!("{}: {y} against {x}.{found}", title.trim().trim_end_matches('.')), notes.cloned().collect())
}

pub fn caption(panels: PanelGrid) -> String {
    let mut plots: Vec<Plot> = panels.plots.iter().map(edited).collect();
    // Panels without letters differ only in their titles, as those of a trajectory do.
    if !panels.are_lettered && plots.len() > 1 {
        let titles: Vec<String> = plots.iter_mut().filter_map(|plot| plot.style.title.take()).collect();
        plots.truncate(1);
        plots[0].title += &format!(" at {}", titles.join(", "));
    }
    let described: Vec<_> = plots.iter().map(describe).collect();
    let is_shared = |note: &&String| described.iter().all(|(_, notes)| notes.contains(note));
    let mut lines: Vec<String> = Vec::new();
    for (index, (words, notes)) in described.iter().enumerate() {
        lines.push(
            panels.letter(index).map_or(String::new(), |letter| format!("({letter})~"))
                + &with_variables(words),
        );
        lines.extend(notes.iter().filter(|note| !is_shared(note)).map(|note| text(note)));
    }
    let shared: IndexSet<&String> = described.iter().flat_map(|(_, notes)| notes).filter(is_shared).collect();
    lines.extend(
        plots
            .iter()
            .any(Plot::has_intervals)
            .then(|| text("Bars and brackets are 95% intervals; markers hide the shortest bars.")),
    );
    lines.extend(shared.into_iter().map(|note| text(note)));
    format!(
        "% For \\input inside a figure. It needs the package amssymb.\n\\caption{{{}}}\n",
        lines.join("\n")
    )
}
