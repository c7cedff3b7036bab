//! Text → rows of cells. A quoted cell may hold delimiters and line breaks.

const DELIMITERS: [char; 5] = [';', '\t', '|', ',', ' '];

pub struct Row {
    pub line: usize,
    /// Without the empty ones at its end.
    pub cells: Vec<String>,
    pub starts_quoted: bool,
}

/// A whole file.
pub struct Cells<'a> {
    pub rows: Vec<Row>,
    pub delimiter: char,
    /// Each with its line, and without its mark.
    pub comments: Vec<(usize, &'a str)>,
}

/// The length of the quoted cell that `rest` starts with. A quote within is doubled, or follows a backslash as in R.
fn quoted_length(rest: &str) -> Option<usize> {
    let (body, mut from) = (rest.strip_prefix('"')?, 0);
    loop {
        let quote = from + body[from..].find('"')?;
        let after = &body[quote + 1..];
        let ends_cell = after.is_empty() || after.starts_with(DELIMITERS) || after.starts_with('\n');
        let is_escaped = body[..quote].ends_with('\\') && !body[..quote].contains(":\\");
        match after.starts_with('"') {
            _ if is_escaped => from = quote + 1,
            true => from = quote + 2,
            false => return ends_cell.then_some(quote + 2),
        }
    }
}

/// Where the first `sign` outside quotes is.
fn find_outside_quotes(text: &str, sign: char) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + text[from..].find([sign, '"'])?;
        if text[at..].starts_with(sign) {
            return Some(at);
        }
        let starts_cell = at == 0 || text[..at].ends_with(DELIMITERS);
        from = at + starts_cell.then(|| quoted_length(&text[at..])).flatten().unwrap_or(1);
    }
}

/// The cells of one row.
pub fn split(mut row: &str, delimiter: char) -> Vec<String> {
    let mut cells = Vec::new();
    while !row.is_empty() {
        let end = find_outside_quotes(row, delimiter).unwrap_or(row.len());
        if delimiter != ' ' || end > 0 {
            cells.push(row[..end].trim().trim_matches('"').trim().replace("\"\"", "\""));
        }
        row = row.get(end + 1..).unwrap_or_default();
    }
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// The first of the usual delimiters that `row` has.
pub fn delimiter_of(row: &str) -> Option<char> {
    DELIMITERS.into_iter().find(|&sign| find_outside_quotes(row.trim(), sign).is_some())
}

/// Whether a spreadsheet or R wrote `cell` in the place of a number, as with `#DIV/0!`.
pub fn is_missing_value(cell: &str) -> bool {
    let is_error = cell.starts_with('#')
        && cell.ends_with(['!', '?'])
        && !cell.contains(char::is_lowercase)
        && cell.len() > 3;
    is_error || ["#N/A", "#NV", "#N/D", "NA", "N/A"].contains(&cell)
}

impl<'a> Cells<'a> {
    pub fn new(mut text: &'a str) -> Self {
        let (mut records, mut comments, mut line) = (Vec::new(), Vec::new(), 1);
        while !text.is_empty() {
            let start = text.trim_start_matches([' ', '\t']);
            let first_cell = start.split([',', ';', '\t', ' ', '\r', '\n']).next().unwrap_or_default();
            let is_comment = start.starts_with(['#', '%']) && !is_missing_value(first_cell);
            let end = if is_comment { text.find('\n') } else { find_outside_quotes(text, '\n') };
            let record = text[..end.unwrap_or(text.len())].trim_end();
            if is_comment {
                comments.push((line, record.trim_start_matches([' ', '\t', '#', '%'])));
            } else if !record.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep=")) {
                records.push((line, record));
            }
            line += 1 + record.matches('\n').count();
            text = end.map_or("", |end| &text[end + 1..]);
        }
        let last = records.iter().rfind(|(_, record)| record.contains(|c: char| c.is_ascii_digit()));
        let has_semicolons = || records.iter().any(|(_, record)| find_outside_quotes(record, ';').is_some());
        let delimiter = last.and_then(|(_, record)| delimiter_of(record));
        let delimiter = delimiter.unwrap_or_else(|| if has_semicolons() { ';' } else { ',' });
        let row = |(line, record): (usize, &str)| Row {
            line,
            cells: split(record, delimiter),
            starts_quoted: record.starts_with('"'),
        };
        let rows = records.into_iter().map(row).filter(|row| !row.cells.is_empty()).collect();
        Self { rows, delimiter, comments }
    }
}
