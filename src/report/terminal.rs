//! Tables for standard output. Colour is used only on a terminal, and never under NO_COLOR.

use console::{Alignment, measure_text_width, pad_str, style};

use super::{markup::plain, rows};
use crate::{
    record::{Case, Record},
    run::Stored,
    text::significant,
    theory::Status,
};

fn aligned<const COLUMNS: usize>(table: &[[String; COLUMNS]]) -> Vec<String> {
    let width = |k: usize| table.iter().map(|row| measure_text_width(&row[k])).max().unwrap_or(0);
    let widths: [usize; COLUMNS] = std::array::from_fn(width);
    let line = |row: &[String; COLUMNS]| {
        row.iter()
            .zip(widths)
            .map(|(cell, width)| format!("  {}", pad_str(cell, width, Alignment::Left, None)))
            .collect::<String>()
    };
    table.iter().map(|row| line(row).trim_end().into()).collect()
}

/// What a file without checks has to show.
fn values(record: &Record) -> Vec<String> {
    let row = |point: &crate::record::Point| {
        let parameters = point
            .parameters
            .iter()
            .map(|(name, value)| format!("{name} = {}", crate::text::grid_value(*value)));
        let number =
            |value: Option<f64>, digits| value.map_or("none".into(), |value| significant(value, digits));
        let reading = point.readings.get("value").cloned().unwrap_or_default();
        let value = format!("{} ± {}", number(reading.value, 5), number(reading.stderr, 2));
        [
            plain(&point.case),
            point.method.clone(),
            parameters.collect::<Vec<_>>().join(", "),
            value,
            point.caveats.join("; "),
        ]
    };
    aligned(&record.points.iter().map(row).collect::<Vec<_>>())
}

/// The verdicts of each experiment, with the notes on any that were not expected.
pub fn verdict_table(experiments: &[Stored]) -> String {
    let mut lines = Vec::new();
    for Stored { record, name, .. } in experiments {
        lines.push(format!("{} [{}]", style(plain(&rows::heading(record))).bold(), plain(name)));
        lines.extend(record.source.iter().map(|source| format!("  {}", plain(source.trim()))));
        let row = |check| {
            let mut cells = rows::cells(check).map(|cell| plain(&cell));
            cells[4] =
                if check.as_expected { style(&cells[4]).green() } else { style(&cells[4]).red().bold() }
                    .to_string();
            cells
        };
        let table: Vec<_> = std::iter::once(rows::HEADINGS.map(|heading| style(heading).dim().to_string()))
            .chain(record.checks.iter().map(row))
            .collect();
        let mut table = aligned(&table).into_iter();
        lines.extend(if record.checks.is_empty() {
            values(record)
        } else {
            table.next().into_iter().collect()
        });
        for (line, check) in table.zip(&record.checks) {
            lines.push(line);
            lines.extend(
                check
                    .notes
                    .iter()
                    .filter(|_| !check.as_expected)
                    .map(|note| format!("    note: {}", plain(note))),
            );
        }
        lines.push(String::new());
    }
    lines.push(rows::tally(experiments));
    lines.join("\n") + "\n"
}

/// The constants of a case, and how it stands to each hypothesis.
pub fn hypotheses_table(case: &Case) -> String {
    let constant = |(name, value): (&String, &Option<f64>)| {
        format!("{name} = {}", value.map_or("none".into(), |value| significant(value, 6)))
    };
    let constants: Vec<String> = case.constants.iter().map(constant).collect();
    let mut lines = vec![format!("  {}", plain(&case.equation))];
    lines.extend(constants.chunks(6).map(|row| format!("  {}", row.join(", "))));
    let row = |(hypothesis, finding): (&crate::theory::Hypothesis, &crate::theory::Finding)| {
        let needed = case.needs.contains(hypothesis);
        let status = style(finding.status.words());
        let status = if finding.status == Status::Met { status.green() } else { status.yellow() };
        [
            hypothesis.title().into(),
            if needed { "needed" } else { "" }.into(),
            status.to_string(),
            finding.detail.clone(),
        ]
    };
    lines.extend(aligned(&case.hypotheses.iter().map(row).collect::<Vec<_>>()));
    lines.push(format!("  {}", rows::standing(case)));
    lines.join("\n") + "\n"
}
