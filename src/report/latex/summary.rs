//! `summary.tex`.

use super::text::text;
use crate::{
    report::{
        remarks::{self, Remark},
        rows,
        statements::{Answer, HEADINGS, Statement, headline, statements},
    },
    storage::Stored,
};

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=15mm]{geometry}
\usepackage{amsmath,amssymb,array,longtable}
\newcolumntype{L}[1]{>{\raggedright\arraybackslash}p{#1}}
\setlength{\parindent}{0pt}
\setlength{\tabcolsep}{4pt}
\begin{document}
\section*{Results}
";

fn line(cells: &[String]) -> String {
    cells.iter().map(|cell| text(cell)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
}

fn statement_row(statement: &Statement) -> String {
    let verdict = if statement.answer == Answer::Refuted { r"\textbf{REFUTED}" } else { statement.verdict() };
    let mut words = format!("\\textbf{{{}}}", text(&statement.title));
    words.extend(statement.stored.record.source.iter().map(|source| format!(", {}", text(source.trim()))));
    words.extend(statement.claim.map(|claim| format!("\\newline {}", text(claim))));
    let notes: String =
        statement.remarks().iter().map(|note| format!("\\newline Note: {}.", text(&note.words))).collect();
    format!(
        "{verdict} & {words} & {}{notes} & {} \\\\[3pt]\n",
        text(&statement.finding()),
        statement.standing()
    )
}

pub fn summary(experiments: &[Stored]) -> String {
    let statements = statements(experiments);
    let mut page = format!("{PREAMBLE}\\textbf{{{}}}\n\n", text(&headline(&statements)));
    if !statements.is_empty() {
        page += "{\\footnotesize\\begin{longtable}{L{19mm}L{72mm}L{58mm}L{19mm}}\n\\hline\n";
        page += &(line(&HEADINGS.map(String::from)) + "\\hline\n\\endhead\n");
        page.extend(statements.iter().map(statement_row));
        page += &format!(
            "\\hline\n\\end{{longtable}}}}\n{}\n\n\\smallskip\n{}\n",
            text(&rows::tally(experiments)),
            text(rows::KEY)
        );
    }
    for Stored { record, .. } in experiments {
        page += &format!("\n\\subsection*{{{}}}\n", text(&rows::heading(record)));
        record.claim.iter().chain(&record.source).for_each(|words| page += &format!("{}\n\n", text(words)));
        if !record.checks.is_empty() {
            page +=
                "{\\footnotesize\\begin{longtable}{L{26mm}L{53mm}L{26mm}L{26mm}L{15mm}L{17mm}}\n\\hline\n";
            page += &(line(&rows::HEADINGS.map(String::from)) + "\\hline\n\\endhead\n");
            for check in &record.checks {
                page += &line(&rows::cells(check));
                let note = |note: Remark| {
                    format!("& \\multicolumn{{5}}{{L{{146mm}}}}{{Note: {}.}} \\\\\n", text(&note.words))
                };
                page.extend(remarks::on_all(&check.diagnostics).into_iter().map(note));
            }
            page += "\\hline\n\\end{longtable}}\n";
        }
        page.extend(
            remarks::outside_statements(record)
                .iter()
                .map(|note| format!("Note: {}.\n\n", text(&note.words))),
        );
    }
    page + "\\end{document}\n"
}
