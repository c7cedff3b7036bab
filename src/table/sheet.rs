//! Rows of cells → a header, the rows under it, and their numbers.

use super::{
    Flaw,
    cells::{Cells, Row, delimiter_of, is_missing_value, split},
};
use crate::text::{numpy_number, shorten};

/// What stands for a byte of an unknown code page.
const UNKNOWN: char = char::REPLACEMENT_CHARACTER;

pub struct Sheet {
    /// Empty if there is none. A column of row names has an empty heading.
    pub header: Vec<String>,
    pub rows: Vec<Row>,
    /// Whether any row stands above them.
    pub has_text_above: bool,
    delimiter: char,
}

pub fn number(cell: &str) -> Option<f64> {
    if let Some((value, length)) = numpy_number(cell) {
        return (length == cell.len()).then_some(value);
    }
    cell.trim_start_matches('\'').replace(['−', '–'], "-").replacen(',', ".", 1).parse().ok()
}

fn is_mistyped_number(cell: &str) -> bool {
    is_missing_value(cell)
        || (cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains(char::is_alphabetic))
}

/// Whether the comma in `cell` could as well separate thousands.
fn could_be_thousands(cell: &str) -> bool {
    cell.trim_start_matches(['-', '−', '+']).split_once(',').is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && rest.bytes().all(|b| b.is_ascii_digit())
    })
}

/// Whether `cells` are 0, 1, 2…, as pandas heads columns that have no names.
pub fn counts_from_zero(cells: &[String]) -> bool {
    !cells.is_empty() && cells.iter().enumerate().all(|(c, cell)| *cell == c.to_string())
}

/// A heading without its unit, as in `x (m)`.
pub fn heading_name(heading: &str) -> &str {
    heading.split(['(', '[']).next().unwrap_or_default().trim()
}

/// The headings in a line that was not cut like the rows. NumPy writes a header as it is given.
fn headings(line: &str) -> Vec<String> {
    let mut cells = split(line, delimiter_of(line).unwrap_or(','));
    cells.retain(|cell| !cell.starts_with(['(', '[']));
    cells
}

impl Sheet {
    /// A comment above the numbers is their header if it has a heading for each column, and one that `is_known`.
    pub fn new(text: &str, is_known: &dyn Fn(&str) -> bool) -> Self {
        let Cells { rows: mut above, delimiter, comments } = Cells::new(text);
        // Titles and a header come before the first row with something like a number in it.
        let is_data =
            |row: &Row| row.cells.iter().any(|cell| number(cell).is_some() || is_mistyped_number(cell));
        let rows = above.split_off(above.iter().position(is_data).unwrap_or(above.len()));
        // A row of units may stand under the headings.
        let has_headings = |row: &&Row| {
            row.cells.iter().any(|cell| is_known(cell))
                && rows.first().is_some_and(|first| first.cells.len() == row.cells.len())
        };
        let header =
            above.iter().rfind(has_headings).or(above.last()).map_or(Vec::new(), |row| row.cells.clone());
        let mut sheet = Self { header, rows, has_text_above: !above.is_empty(), delimiter };
        let Some(Row { line, cells: first, .. }) = sheet.rows.first() else { return sheet };
        let (line, width) = (*line, first.len());
        let next_width = sheet.rows.get(1).map_or(0, |row| row.cells.len());
        // pandas writes an index under an empty heading, which blanks as delimiters do not show.
        let is_indexed = (first[0].is_empty() && counts_from_zero(&first[1..]))
            || (delimiter == ' ' && counts_from_zero(first) && next_width == width + 1);
        if is_indexed && above.is_empty() {
            sheet.header = sheet.rows.remove(0).cells;
            sheet.header.splice(..0, (sheet.header[0] == "0").then(String::new));
            sheet.has_text_above = true;
        } else if sheet.has_row_names(is_known) {
            sheet.header.insert(0, String::new());
            sheet.header.resize(width, "?".into());
        } else if !sheet.header.iter().any(|heading| is_known(heading)) || sheet.header.len() < width {
            let whole = sheet.header.join(" ");
            let lines =
                comments.iter().filter(|comment| comment.0 < line).map(|comment| comment.1).chain([&*whole]);
            let fits = |cells: &Vec<String>| cells.len() == width && cells.iter().any(|cell| is_known(cell));
            sheet.header = lines.map(headings).rfind(fits).unwrap_or(sheet.header);
        }
        // Empty cells at the end of a row are gone, so a row may be shorter than its header.
        if (sheet.header.len()..width).any(|c| sheet.is_numeric(c)) {
            sheet.header.clear();
        }
        sheet
    }

    /// R writes them in quotes, and gives them no heading.
    fn has_row_names(&self, is_known: &dyn Fn(&str) -> bool) -> bool {
        let width = self.rows[0].cells.len();
        let lacks_a_heading = self.header.len() + 1 == width;
        let is_quoted = self.rows.iter().all(|row| row.starts_quoted && !row.cells[0].contains(['.', ',']));
        let is_bare = self.header.is_empty() && self.delimiter == ' ';
        let counts =
            |first: usize| self.rows.iter().zip(first..).all(|(row, k)| row.cells[0] == k.to_string());
        // Without quotes, a title may as well stand above numbers that count.
        let is_heading = |cell: &String| {
            is_known(cell) || cell.strip_prefix('V').is_some_and(|rest| rest.parse::<u32>().is_ok())
        };
        let is_counted = self.header.iter().all(is_heading) && (counts(0) || counts(1));
        width > 1 && ((lacks_a_heading && (is_quoted || is_counted)) || (is_bare && is_quoted))
    }

    /// Whether column `c` has numbers, or what would be numbers in some code page.
    pub fn is_numeric(&self, c: usize) -> bool {
        let could_be = |cell: &String| {
            let digits = cell.replace(UNKNOWN, "");
            number(&digits).is_some()
                && (digits.len() == cell.len() || digits.contains(|c: char| c.is_ascii_digit()))
        };
        self.rows.iter().any(|row| row.cells.get(c).is_some_and(could_be))
    }

    /// The end of a message about too many cells.
    pub fn comma_hint(&self) -> &'static str {
        match self.delimiter {
            ',' => "; if the commas are decimal commas, write points, or separate cells by semicolons",
            _ => "",
        }
    }

    /// The finite numbers in `column`. Its commas are read like those in the other columns of numbers.
    pub fn numbers(&self, column: usize) -> Result<Vec<f64>, Flaw> {
        let is_number_with_comma =
            |cell: &String| cell.contains(',') && number(cell).is_some() && !could_be_thousands(cell);
        self.read(&[column], self.rows.iter().flat_map(|row| &row.cells).any(is_number_with_comma))
    }

    /// The finite numbers in `columns`, row after row.
    pub fn rows_of_numbers(&self, columns: &[usize]) -> Result<Vec<f64>, Flaw> {
        self.read(columns, false)
    }

    fn read(&self, columns: &[usize], has_commas_elsewhere: bool) -> Result<Vec<f64>, Flaw> {
        let cells = || {
            self.rows
                .iter()
                .flat_map(|row| columns.iter().filter_map(move |&c| Some((row.line, row.cells.get(c)?))))
        };
        let has_decimal_commas = (has_commas_elsewhere
            || cells().any(|(_, cell)| cell.contains(',') && !could_be_thousands(cell)))
            && !cells().any(|(_, cell)| cell.contains('.'));
        if let Some((line, cell)) = cells().find(|(_, cell)| cell.contains(',') && !has_decimal_commas) {
            let cell = shorten(cell);
            return Err((
                line,
                format!(
                    "the comma in `{cell}` may be a decimal comma or separate thousands; save the numbers with a point only"
                ),
            ));
        }
        let width = self.rows.first().map_or(0, |row| row.cells.len());
        let is_ragged = |row: &[String]| {
            columns.iter().any(|&c| c >= row.len())
                || row.iter().skip(width.max(self.header.len())).any(|cell| number(cell).is_some())
        };
        if let Some(Row { line, cells, .. }) = self.rows.iter().find(|row| is_ragged(&row.cells)) {
            let (count, hint) = (cells.len(), self.comma_hint());
            let cause = match self.header.get(count).filter(|_| count == width) {
                Some(heading) => {
                    format!("the cell under `{}` is empty; complete or remove the row", shorten(heading))
                }
                None => format!(
                    "this row has {count} cells, but the first has {width}; complete or remove it{hint}"
                ),
            };
            return Err((*line, cause));
        }
        let read = |(line, cell): (usize, &String)| {
            let remedy =
                if cell.contains(UNKNOWN) { "save the file as UTF-8" } else { "correct or remove the row" };
            let value = number(cell).filter(|value| value.is_finite());
            value.ok_or_else(|| (line, format!("`{}` is not a finite number; {remedy}", shorten(cell))))
        };
        cells().map(read).collect()
    }
}
