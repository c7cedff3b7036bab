//! `index.html`: one page that needs no network, no script and no other file.

use indexmap::IndexSet;

use super::{
    figure::{Figure, Glyphs, PanelGrid, font_faces},
    file_stem,
    markdown::encoded,
    markup::{escape, tagged},
    remarks::{self, Remark},
    rows::{self, method},
    statements::{self, Answer, Statement, headline, statements},
};
use crate::{
    record::{CaseRecord, Check, LocalSlope, Point},
    storage::Stored,
    text::{grid_value, significant, symbol},
};

fn text(text: &str) -> String {
    tagged(text, escape)
}

fn row(tag: &str, cells: impl IntoIterator<Item = String>) -> String {
    format!(
        "<tr>{}</tr>\n",
        cells.into_iter().map(|cell| format!("<{tag}>{cell}</{tag}>")).collect::<String>()
    )
}

fn number(value: Option<f64>, digits: usize) -> String {
    value.map_or(String::new(), |value| text(&significant(value, digits)))
}

fn with_error(value: Option<f64>, digits: usize, error: Option<f64>, error_digits: usize) -> String {
    match error {
        Some(_) => format!("{} ± {}", number(value, digits), number(error, error_digits)),
        None => number(value, digits),
    }
}

fn note(html: &str) -> String {
    format!("<div class=\"note\">{html}</div>")
}

fn notes(remarks: impl IntoIterator<Item = Remark>) -> String {
    let line = |remark: Remark| {
        let flags: String =
            remark.flags.iter().map(|flags| format!(" Try <code>{}</code>", escape(flags))).collect();
        note(&format!("Note: {}.{flags}", text(&remark.words)))
    };
    remarks.into_iter().map(line).collect()
}

fn verdict_table(body: &str) -> String {
    format!(
        "<details><summary>Every check</summary><table class=\"verdicts\"><thead>{}</thead><tbody>\n{body}</tbody></table></details>\n",
        row("th", rows::HEADINGS.map(escape))
    )
}

fn verdict_row(experiment: usize, check: &Check) -> String {
    let mut cells = rows::cells(check).map(|cell| text(&cell));
    cells[1] = format!("<a href=\"#e{experiment}-{}\">{}</a>", escape(&check.figure), cells[1]);
    if !check.local_slopes.is_empty() {
        let slope = |local: &LocalSlope| with_error(local.slope, 3, local.stderr, 1);
        let slopes: Vec<_> = check.local_slopes.iter().map(slope).collect();
        cells[1] += &note(&format!("local slopes: {}", slopes.join(", ")));
    }
    cells[1] += &notes(remarks::on_all(&check.diagnostics));
    let class = if check.as_expected && (check.verdict.passes() || check.is_control) {
        "expected"
    } else {
        "against"
    };
    cells[4] = format!("<span class=\"{class}\">{}</span>", cells[4]);
    row("td", cells)
}

fn hypotheses(case: &CaseRecord) -> String {
    if case.hypotheses.is_empty() {
        return String::new();
    }
    let finding = |(hypothesis, finding): (&crate::theory::Hypothesis, &crate::theory::Finding)| {
        let needed = if case.needs.contains(hypothesis) { "needed" } else { "not needed" };
        row("td", [hypothesis.title(), needed, finding.status.words(), &finding.detail].map(text))
    };
    let constants: Vec<_> = case
        .constants
        .iter()
        .filter(|constant| constant.1.is_some())
        .map(|(name, value)| format!("{} = {}", escape(name), number(*value, 4)))
        .collect();
    format!(
        "<details><summary>{}</summary><div class=\"wide\"><table>{}</table></div><p class=\"note\">{}</p></details>\n",
        rows::standing(case),
        case.hypotheses.iter().map(finding).collect::<String>(),
        constants.join(", ")
    )
}

fn data(points: &[&Point]) -> String {
    let parameters: IndexSet<&String> = points.iter().flat_map(|point| point.parameters.keys()).collect();
    let readings: IndexSet<&String> = points.iter().flat_map(|point| point.readings.keys()).collect();
    let headings = std::iter::once("method")
        .chain(parameters.iter().map(|name| symbol(name)))
        .chain(["replicas"])
        .chain(readings.iter().map(|name| name.as_str()));
    let line = |point: &&Point| {
        let place = parameters
            .iter()
            .map(|&name| point.parameters.get(name).map_or(String::new(), |value| text(&grid_value(*value))));
        let measured = readings.iter().map(|&name| point.readings.get(name).cloned().unwrap_or_default());
        let values = measured.map(|reading| with_error(reading.value, 4, reading.stderr, 2));
        let share = point
            .readings
            .get("value")
            .and_then(|reading| Some(100.0 * reading.reference_error? / reading.value?.abs()))
            .filter(|share| share.is_finite());
        let notes = notes(remarks::on_point(point));
        let last =
            [share.map_or(String::new(), |share| format!("{share:.3}%")), escape(&point.summation), notes];
        row(
            "td",
            std::iter::once(escape(&method(point)))
                .chain(place)
                .chain([if point.replicas > 0 { point.replicas.to_string() } else { String::new() }])
                .chain(values)
                .chain(last),
        )
    };
    let head = row("th", headings.chain(["reference error", "sums", "notes"]).map(escape));
    format!(
        "<details><summary>Data, with standard errors</summary><div class=\"wide\"><table class=\"data\">{head}{}</table></div></details>\n",
        points.iter().map(line).collect::<String>()
    )
}

fn section(index: usize, Stored { name, record, provenance }: &Stored, glyphs: &mut Glyphs) -> String {
    let mut html = format!("<h2 id=\"e{index}\">{}</h2>\n", text(&rows::heading(record)));
    html.extend(record.source.iter().map(|source| format!("<p class=\"soft\">{}</p>\n", text(source))));
    html.extend(record.claim.iter().map(|claim| format!("<p class=\"claim\">{}</p>\n", text(claim))));
    html += &notes(remarks::outside_statements(record));
    for case in &record.cases {
        html.extend((record.cases.len() > 1).then(|| format!("<h3>{}</h3>\n", text(&case.name))));
        html.extend(case.claim.iter().map(|claim| format!("<p>{}</p>\n", text(claim))));
        html += &format!(
            "<p><code>{}</code></p>\n{}<div class=\"figures\">\n",
            escape(&case.equation),
            hypotheses(case)
        );
        for plot in record.plots.iter().filter(|plot| plot.case == case.name) {
            let (figure, stem) = (Figure::new(PanelGrid::single(plot)), file_stem(plot));
            let links = ["svg", "png", "pdf"]
                .map(|kind| format!("<a href=\"./{}/{stem}.{kind}\">{kind}</a>", encoded(name)))
                .join(" ");
            html += &format!(
                "<figure id=\"e{index}-{stem}\">{}<figcaption>{stem}: {links}</figcaption></figure>\n",
                figure.inline_svg()
            );
            glyphs.extend(figure.glyphs);
        }
        html += "</div>\n";
        let checks: String = record
            .checks
            .iter()
            .filter(|check| check.case == case.name)
            .map(|check| verdict_row(index, check))
            .collect();
        html.extend((!checks.is_empty()).then(|| verdict_table(&checks)));
        html += &data(&record.points.iter().filter(|point| point.case == case.name).collect::<Vec<_>>());
    }
    let circumstances = format!(
        "Seed {}; {}; {}; {} threads.",
        record.seed, provenance.version, provenance.hardware, provenance.threads
    );
    html + &format!(
        "<p>To repeat it:</p>\n<pre>{}</pre>\n<p class=\"note\">{}</p>\n",
        escape(&provenance.command),
        escape(&circumstances)
    )
}

fn statement_row(statement: &Statement) -> String {
    let class = match statement.answer {
        Answer::Refuted => "refuted",
        Answer::Holds | Answer::Control if statement.is_as_expected() => "expected",
        _ => "against",
    };
    let source = statement
        .stored
        .record
        .source
        .as_deref()
        .map_or(String::new(), |source| format!(" <span class=\"note\">{}</span>", text(source)));
    let claim = statement.claim.map_or(String::new(), |claim| format!("<div>{}</div>", text(claim)));
    let cells = [
        format!("<span class=\"{class}\">{}</span>", statement.verdict()),
        format!("<a href=\"#e{}\">{}</a>{source}{claim}", statement.index, text(&statement.title)),
        text(&statement.finding()) + &notes(statement.remarks()),
        statement.standing().into(),
    ];
    row("td", cells).replacen("<tr>", &format!("<tr class=\"{class}-row\">"), 1)
}

/// The answer, a row for each statement, and what else a reader must know.
fn first_screen(experiments: &[Stored]) -> String {
    let statements = statements(experiments);
    let mut html = format!("<p class=\"headline\">{}</p>\n", text(&headline(&statements)));
    if !statements.is_empty() {
        html += &format!(
            "<table class=\"statements\"><thead>{}</thead><tbody>\n{}</tbody></table>\n<p class=\"note\">{}</p>\n",
            row("th", statements::HEADINGS.map(escape)),
            statements.iter().map(statement_row).collect::<String>(),
            rows::tally(experiments)
        );
    }
    for Stored { record, .. } in experiments {
        let notes = notes(remarks::outside_statements(record));
        html.extend((!notes.is_empty()).then(|| format!("<p>{}</p>{notes}\n", text(&rows::heading(record)))));
    }
    html
}

/// The verdicts of one experiment, for a notebook that has styles of its own.
pub fn fragment(stored: &Stored) -> String {
    let checks: String = stored.record.checks.iter().map(|check| verdict_row(0, check)).collect();
    let details = if checks.is_empty() { String::new() } else { verdict_table(&checks) };
    let points = data(&stored.record.points.iter().collect::<Vec<_>>());
    let style = ".rbm td,.rbm th{text-align:left!important;vertical-align:top}.rbm a{color:inherit;pointer-events:none}.rbm .note{opacity:.75}\
                 .rbm .headline,.rbm .expected,.rbm .against,.rbm .refuted{font-weight:600}.rbm .expected{color:#009e73}.rbm .against,.rbm .refuted{color:#d55e00}";
    format!(
        "<style>{style}</style><div class=\"rbm\">{}{details}{points}</div>",
        first_screen(std::slice::from_ref(stored))
    )
}

pub fn page(experiments: &[Stored]) -> String {
    let mut glyphs = Glyphs::new();
    let sections: String =
        experiments.iter().enumerate().map(|(index, stored)| section(index, stored, &mut glyphs)).collect();
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Results</title>\n<style>\n{}{}\n</style>\n</head>\n<body>\n<h1>Results</h1>\n{}<details><summary>What the verdicts mean</summary>{}</details>\n{sections}</body>\n</html>\n",
        include_str!("style.css"),
        font_faces(&glyphs),
        first_screen(experiments),
        rows::KEY,
    )
}
