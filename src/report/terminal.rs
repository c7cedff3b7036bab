//! Tables for standard output. Colour is used only on a terminal, and never under NO_COLOR.

use console::{Alignment, measure_text_width, pad_str, style};

use super::{
    markup::plain,
    rows,
    statements::{Answer, Statement, headline, statements},
};
use crate::{
    record::{Case, Check, Point, Record},
    storage::Stored,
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

/// The values of the cases without checks.
fn values(record: &Record) -> Vec<String> {
    let row = |point: &Point| {
        let reading = point.readings.get("value").cloned().unwrap_or_default();
        let value = match (reading.value, reading.stderr) {
            (Some(value), Some(stderr)) => format!("{} ± {}", significant(value, 5), significant(stderr, 2)),
            (Some(value), None) => format!("{}, with no interval", significant(value, 5)),
            (None, _) => "none".into(),
        };
        let doubt = if point.caveats.is_empty() { "" } else { "see the notes" };
        [plain(&point.case), rows::method(point), rows::place(point), value, doubt.into()]
    };
    let is_unchecked = |point: &&Point| record.checks.iter().all(|check| check.case != point.case);
    aligned(&record.points.iter().filter(is_unchecked).map(row).collect::<Vec<_>>())
}

fn note(note: &str) -> String {
    format!("    note: {}", plain(note))
}

/// The verdicts of one experiment, each followed by its notes.
fn verdicts(record: &Record) -> Vec<String> {
    if record.checks.is_empty() {
        return Vec::new();
    }
    let row = |check: &Check| {
        let mut cells = rows::cells(check).map(|cell| plain(&cell));
        let verdict = style(&cells[4]);
        cells[4] = if check.as_expected { verdict.green() } else { verdict.red().bold() }.to_string();
        cells
    };
    let headings = rows::HEADINGS.map(|heading| style(heading).dim().to_string());
    let table = aligned(&std::iter::once(headings).chain(record.checks.iter().map(row)).collect::<Vec<_>>());
    let mut lines = vec![table[0].clone()];
    for (line, check) in table[1..].iter().zip(&record.checks) {
        lines.push(line.clone());
        lines.extend(check.notes.iter().map(|text| note(text)));
    }
    lines
}

/// The width of the column of verdicts, with the blanks after it.
const INDENT: usize = 14;

fn statement(statement: &Statement) -> Vec<String> {
    let word = style(format!("{:INDENT$}", statement.verdict()));
    let verdict = match statement.answer {
        Answer::Refuted => style(format!("{:INDENT$}", "REFUTED")).red().bold(),
        _ if !statement.is_as_expected() => word.red().bold(),
        Answer::Holds => word.green(),
        _ => word.yellow(),
    };
    let source = statement
        .stored
        .record
        .source
        .as_ref()
        .map_or(String::new(), |source| format!(", {}", plain(source.trim())));
    let mut lines: Vec<String> = statement.claim.iter().map(|claim| plain(claim)).collect();
    lines.push(format!("{} Hypotheses: {}.", plain(&statement.finding()), statement.standing()));
    lines.extend(statement.notes().iter().map(|note| format!("note: {}", plain(note))));
    let first = format!(
        "{verdict}{}{source} [{}]",
        style(plain(&statement.title)).bold(),
        plain(&statement.stored.name)
    );
    std::iter::once(first).chain(lines.iter().map(|line| format!("{:INDENT$}{line}", ""))).collect()
}

/// The statements, the values that no check covers, and the notes on either. The `details` are every check, with its notes.
pub fn verdict_table(experiments: &[Stored], details: bool) -> String {
    let statements = statements(experiments);
    let mut lines: Vec<String> = statements.iter().flat_map(statement).collect();
    for Stored { record, name, .. } in experiments {
        let mut own = if details { verdicts(record) } else { Vec::new() };
        own.extend(values(record));
        own.extend(rows::notes_on_values(record).iter().map(|text| note(text)));
        if !own.is_empty() {
            lines.extend((!lines.is_empty()).then(String::new));
            lines.push(format!("{} [{}]", style(plain(&rows::heading(record))).bold(), plain(name)));
            lines.extend(own);
        }
    }
    lines.extend([String::new(), style(plain(&headline(&statements))).bold().to_string()]);
    if !statements.is_empty() {
        lines.push(rows::tally(experiments) + if details { "" } else { " --details lists them." });
    }
    lines.join("\n") + "\n"
}

/// The constants of a case, and how it stands to each hypothesis.
pub fn hypotheses_table(case: &Case) -> String {
    let constant = |(name, value): (&String, &Option<f64>)| {
        format!("{name} = {}", value.map_or("none".into(), |value| significant(value, 6)))
    };
    let constants: Vec<String> =
        case.constants.iter().filter(|_| !case.hypotheses.is_empty()).map(constant).collect();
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
