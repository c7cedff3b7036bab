//! Tables for standard output. Colour is used only on a terminal, and never under NO_COLOR.

use console::{Alignment, measure_text_width, pad_str, style};

use super::{
    markup::plain,
    remarks::{self, Remark},
    rows,
    statements::{Answer, Statement, headline, statements},
};
use crate::{
    record::{CaseRecord, Check, Diagnostic, Effect, Point, Record},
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
        let doubt =
            if point.diagnostics.iter().any(|found| found.effect.is_caveat()) { "see the notes" } else { "" };
        [plain(&point.case), rows::method(point), rows::place(point), value, doubt.into()]
    };
    let is_unchecked = |point: &&Point| record.checks.iter().all(|check| check.case != point.case);
    aligned(&record.points.iter().filter(is_unchecked).map(row).collect::<Vec<_>>())
}

/// The lines of `remark`, after so many blanks.
fn note(remark: &Remark, indent: usize) -> Vec<String> {
    let flags = remark
        .flags
        .iter()
        .map(|flags| format!("{:indent$} try: {}", "", flags.replace(char::is_control, " ")));
    std::iter::once(format!("{:indent$}note: {}", "", plain(&remark.words))).chain(flags).collect()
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
        lines.extend(remarks::on_all(&check.diagnostics).iter().flat_map(|remark| note(remark, 4)));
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
    lines.extend(statement.remarks().iter().flat_map(|remark| note(remark, 0)));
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
        own.extend(remarks::outside_statements(record).iter().flat_map(|remark| note(remark, 4)));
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
    if experiments.iter().any(|stored| has_doubts(&stored.record)) {
        lines.push("`rbm explain CODE` says more on a code in brackets.".into());
    }
    lines.join("\n") + "\n"
}

/// Whether a diagnostic with a code has cast doubt on a value, or taken away a verdict.
fn has_doubts(record: &Record) -> bool {
    let of_points = record.points.iter().flat_map(|point| &point.diagnostics);
    let mut all = of_points.chain(record.checks.iter().flat_map(|check| &check.diagnostics));
    all.any(|found| {
        (found.effect.is_caveat() || found.effect == Effect::Withdrawal) && found.code != Diagnostic::UNCODED
    })
}

/// The constants of a case, and how it stands to each hypothesis.
pub fn hypotheses_table(case: &CaseRecord) -> String {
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
