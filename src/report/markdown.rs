//! `summary.md`, for a repository page.

use super::{
    file_stem, markup,
    remarks::{self, Remark},
    rows,
    statements::{Answer, HEADINGS, Statement, headline, statements},
};
use crate::storage::Stored;

fn escape(text: &str) -> String {
    let escaped = |c: char| "\\`*_[]|#$~!".contains(c).then_some('\\').into_iter().chain([c]);
    markup::escape(text).chars().flat_map(escaped).collect()
}

fn text(text: &str) -> String {
    markup::tagged(text, escape)
}

fn note(remark: &Remark) -> String {
    // A code span would show the escapes that a table needs, and HTML does not.
    let flags: String =
        remark.flags.iter().map(|flags| format!(" Try <code>{}</code>", escape(flags))).collect();
    format!("Note: {}.{flags}", text(&remark.words))
}

/// A path for a link.
pub fn encoded(name: &str) -> String {
    let byte = |b: u8| {
        if b.is_ascii_alphanumeric() || b"-_.".contains(&b) {
            char::from(b).into()
        } else {
            format!("%{b:02X}")
        }
    };
    name.bytes().map(byte).collect()
}

fn head(headings: &[&str]) -> String {
    format!("| {} |\n|{}\n", headings.join(" | "), "---|".repeat(headings.len()))
}

fn statement_row(statement: &Statement) -> String {
    let Stored { name, record, .. } = statement.stored;
    let verdict = if statement.answer == Answer::Refuted { "**REFUTED**" } else { statement.verdict() };
    let mut words =
        format!("[{}]({}/{}.svg)", text(&statement.title), encoded(name), encoded(&statement.lead.figure));
    words.extend(record.source.iter().map(|source| format!(", {}", text(source.trim()))));
    words.extend(statement.claim.map(|claim| format!("<br>{}", text(claim))));
    let notes: String = statement.remarks().iter().map(|remark| format!("<br>{}", note(remark))).collect();
    format!("| {verdict} | {words} | {}{notes} | {} |\n", text(&statement.finding()), statement.standing())
}

pub fn summary(experiments: &[Stored]) -> String {
    let statements = statements(experiments);
    let mut page = format!("# Results\n\n**{}**\n", text(&headline(&statements)));
    if !statements.is_empty() {
        let table: String = statements.iter().map(statement_row).collect();
        page += &format!("\n{}{table}\n{}\n\n{}\n", head(&HEADINGS), rows::tally(experiments), rows::KEY);
    }
    for Stored { name, record, .. } in experiments {
        let folder = encoded(name);
        page += &format!("\n## {}\n\n", text(&rows::heading(record)));
        record
            .claim
            .iter()
            .chain(&record.source)
            .for_each(|words| page += &format!("{}\n\n", text(words.trim())));
        if !record.checks.is_empty() {
            page += &head(&rows::HEADINGS);
            for check in &record.checks {
                let mut cells = rows::cells(check).map(|cell| text(&cell));
                cells[1] = format!("[{}]({folder}/{}.svg)", cells[1], encoded(&check.figure));
                cells[1].extend(
                    remarks::on_all(&check.diagnostics).iter().map(|remark| format!("<br>{}", note(remark))),
                );
                page += &format!("| {} |\n", cells.join(" | "));
            }
            page += "\n";
        }
        page.extend(remarks::outside_statements(record).iter().map(|remark| format!("{}\n\n", note(remark))));
        if let Some(plot) = record.plots.first() {
            page +=
                &format!("![{}]({folder}/{}.svg)\n\n", text(&markup::plain(&plot.title)), file_stem(plot));
        }
        page += &format!(
            "Data: [points.csv]({folder}/points.csv), [result.json]({folder}/result.json). Seed {}.\n",
            record.seed
        );
    }
    page
}
