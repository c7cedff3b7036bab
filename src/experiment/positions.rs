//! Initial positions from a .npy, or from a table as a spreadsheet or pandas saves it.

use std::path::Path;

use super::{decode, value::LARGEST};
use crate::{
    model::Table,
    text::{recognise, shorten},
};

const MOST_BYTES: u64 = 1 << 30;

/// The rows of `path`, each with `dimension` numbers. An error is a message without the file's name.
pub fn read(path: &Path, dimension: usize) -> Result<Table, String> {
    parse(&decode::read(path, MOST_BYTES)?, dimension)
}

/// As [`read`], from the content of a file.
pub fn parse(bytes: &[u8], dimension: usize) -> Result<Table, String> {
    let values = if bytes.starts_with(b"\x93NUMPY") {
        from_npy(bytes, dimension)
            .map_err(|cause| format!("{cause}; save an array of shape (N, {dimension}) with numpy.save"))?
    } else {
        decode::text(bytes)
            .and_then(|text| from_text(&text, dimension))
            .map_err(|(line, cause)| format!("line {line}: {cause}"))?
    };
    match values.iter().position(|v| v.is_nan() || v.abs() > LARGEST) {
        Some(k) => Err(format!(
            "particle {} is at {}; every position must be finite and below 1e100",
            k / dimension + 1,
            values[k]
        )),
        None if values.is_empty() => Err("it holds no positions; write one row per particle".into()),
        None => Ok(Table { dimension, values }),
    }
}

/// Shapes (N), (N, d), or (times, N, d) as `rbm simulate` writes, of which the last time is taken.
fn from_npy(bytes: &[u8], dimension: usize) -> Result<Vec<f64>, String> {
    let open = || npyz::NpyFile::new(bytes).map_err(|cause| format!("it is not a valid .npy ({cause})"));
    let file = open()?;
    let (shape, strides) = (file.shape().to_vec(), file.strides().to_vec());
    let (offset, rows, row_stride, column_stride) = match (&shape[..], &strides[..]) {
        _ if file.len() > bytes.len() as u64 => return Err("it is cut short".into()),
        (&[n], _) if dimension == 1 => (0, n, 1, 0),
        (&[n, d], &[row, column]) if d == dimension as u64 => (0, n, row, column),
        (&[times @ (1..), n, d], &[time, row, column]) if d == dimension as u64 => {
            ((times - 1) * time, n, row, column)
        }
        _ => return Err(format!("its shape is {shape:?}")),
    };
    let values = file.into_vec::<f64>().ok();
    let values =
        values.or_else(|| Some(open().ok()?.into_vec::<f32>().ok()?.into_iter().map(f64::from).collect()));
    let values =
        values.or_else(|| Some(open().ok()?.into_vec::<i64>().ok()?.into_iter().map(|v| v as f64).collect()));
    let values =
        values.or_else(|| Some(open().ok()?.into_vec::<i32>().ok()?.into_iter().map(f64::from).collect()));
    let values = values.ok_or("it is cut short, or does not hold floats or integers of 4 or 8 bytes")?;
    let index = |k: u64| offset + k / dimension as u64 * row_stride + k % dimension as u64 * column_stride;
    Ok((0..rows * dimension as u64).map(|k| values[index(k) as usize]).collect())
}

type Row = (usize, Vec<String>);

fn rows(text: &str) -> Result<(Vec<Row>, char), (usize, String)> {
    let content = |(_, line): &(usize, &str)| {
        !line.trim_start().starts_with('#') && !line.to_lowercase().starts_with("sep=")
    };
    let lines = || text.lines().enumerate().filter(content).map(|(k, line)| (k + 1, line.trim_end()));
    let last = lines()
        .filter(|(_, line)| line.contains(|c: char| c.is_ascii_digit()))
        .last()
        .map_or("", |(_, line)| line.trim());
    let delimiter = [';', '\t', '|', ',', ' '].into_iter().find(|&c| last.contains(c));
    let delimiter = delimiter.unwrap_or(if text.contains(';') { ';' } else { ',' });
    let mut rows = Vec::new();
    for (number, line) in lines() {
        let mut cells: Vec<String> = if delimiter == ' ' {
            line.split_whitespace().map(String::from).collect()
        } else if line.contains('"') {
            let mut reader = csv::ReaderBuilder::new()
                .has_headers(false)
                .delimiter(delimiter as u8)
                .from_reader(line.as_bytes());
            let record = reader.records().next().transpose().map_err(|cause| (number, cause.to_string()))?;
            record.iter().flatten().map(|cell| cell.trim().trim_matches('"').into()).collect()
        } else {
            line.split(delimiter).map(|cell| cell.trim().into()).collect()
        };
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if !cells.is_empty() {
            rows.push((number, cells));
        }
    }
    Ok((rows, delimiter))
}

fn number(cell: &str) -> Option<f64> {
    cell.trim_start_matches('\'').replace(['−', '–'], "-").replacen(',', ".", 1).parse().ok()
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

fn from_text(text: &str, dimension: usize) -> Result<Vec<f64>, (usize, String)> {
    let (rows, delimiter) = rows(text)?;
    // Titles and a header come before the first row with something like a number in it.
    let mistyped =
        |cell: &str| cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains(char::is_alphabetic);
    let start = rows
        .iter()
        .position(|(_, cells)| cells.iter().any(|cell| number(cell).is_some() || mistyped(cell)))
        .unwrap_or(rows.len());
    let (above, mut data) = rows.split_at(start);
    let mut header = above.last().map_or(&[][..], |row| &row.1[..]);
    // pandas writes an index under an empty heading, beside columns headed 0, 1…
    if let Some(((_, first), rest)) = data.split_first()
        && above.is_empty()
        && first.len() == dimension + 1
        && first[0].is_empty()
        && first[1..].iter().enumerate().all(|(c, cell)| *cell == c.to_string())
    {
        (header, data) = (first, rest);
    }
    let Some((first_line, first)) = data.first() else { return Ok(Vec::new()) };
    // Empty cells at the end of a row are gone, so a row may be shorter than its header.
    let is_numeric =
        |c: usize| data.iter().any(|row| row.1.get(c).is_some_and(|cell| number(cell).is_some()));
    let header = if (header.len()..first.len()).any(is_numeric) { &[] } else { header };

    let find = |name: &str| header.iter().position(|cell| recognise(cell, &[name]).is_some());
    let numbered: Option<Vec<usize>> = (1..=dimension).map(|c| find(&format!("x{c}"))).collect();
    let lettered: Option<Vec<usize>> = (0..dimension).map(|c| find(["x", "y", "z"].get(c)?)).collect();
    let beyond = find(&format!("x{}", dimension + 1)).or_else(|| find(["x", "y", "z"].get(dimension)?));
    let unlabelled = usize::from(header.first().is_some_and(String::is_empty));
    let columns = numbered
        .or(lettered)
        .filter(|_| beyond.is_none())
        .unwrap_or_else(|| (unlabelled..first.len()).filter(|&c| is_numeric(c)).collect());
    let comma_hint = if delimiter == ',' {
        "; if the commas are decimal commas, write points, or separate cells by semicolons"
    } else {
        ""
    };
    if columns.len() != dimension {
        let cause = format!(
            "it has {} columns of numbers, but the dimension is {dimension}; keep one column per coordinate, or head them x1, x2…{comma_hint}",
            columns.len()
        );
        return Err((*first_line, cause));
    }
    if let Some(time) = find("t").filter(|_| find("particle").is_some()) {
        data = &data[data.partition_point(|row| row.1.get(time) != data[data.len() - 1].1.get(time))..];
    }

    let cells = || {
        data.iter()
            .flat_map(|(line, cells)| columns.iter().filter_map(move |&c| Some((*line, cells.get(c)?))))
    };
    let decimal_commas = cells().any(|(_, cell)| cell.contains(',') && !could_be_thousands(cell))
        && !cells().any(|(_, cell)| cell.contains('.'));
    if let Some((line, cell)) = cells().find(|(_, cell)| cell.contains(',') && !decimal_commas) {
        return Err((
            line,
            format!(
                "the comma in `{}` may be a decimal comma or separate thousands; save the numbers with a point only",
                shorten(cell)
            ),
        ));
    }
    let is_ragged = |row: &[String]| {
        columns.iter().any(|&c| c >= row.len())
            || row.iter().skip(first.len().max(header.len())).any(|cell| number(cell).is_some())
    };
    if let Some((line, row)) = data.iter().find(|row| is_ragged(&row.1)) {
        return Err((
            *line,
            format!(
                "this row has {} cells, but the first has {}; complete or remove it{comma_hint}",
                row.len(),
                first.len()
            ),
        ));
    }
    let read = |(line, cell): (usize, &String)| {
        number(cell).filter(|v| v.is_finite()).ok_or_else(|| {
            (line, format!("`{}` is not a finite number; correct or remove the row", shorten(cell)))
        })
    };
    cells().map(read).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_read_the_same_however_they_were_saved() {
        let variants = [
            "1.5,-2\n0.25,3\n",
            "x1,x2\n1.5, -2\n\n0.25, 3\n,,\n",
            "Positions, run 4\n\nX;Y;\n1,5;−2;\n0,25;3,0;\n",
            "sep=;\n1.5;-2\n2.5E-01;+3",
            "# comment\n1.5\t-2\n.25\t3\n",
            "  1.5   -2\n  0.25  3\n",
            "\"1,5\",\"-2\"\n\"0,25\",\"3\"\n",
            ",0,1\n0,1.5,-2\n1,0.25,3\n",
            "a,,b,note\n1.5,,-2,first\n0.25,,3\n",
            "id,y,x\n7,-2,1.5\n8,3,0.25\n",
            "t,particle,x1,x2\n0,0,9,9\n0,1,9,9\n1,0,1.5,-2\n1,1,0.25,3\n",
        ];
        for text in variants {
            assert_eq!(from_text(text, 2), Ok(vec![1.5, -2.0, 0.25, 3.0]), "{text}");
        }
    }

    #[test]
    fn ambiguous_and_broken_tables_name_the_line_and_the_cause() {
        let cases = [
            ("x\n1,5\n0,25\n", 1, 2, "decimal commas"),
            ("1;1,234\n2;2,500\n", 2, 1, "thousands"),
            ("1,2\n3\n", 2, 2, "1 cells"),
            ("x\n1\n0,25\n2\n", 1, 3, "decimal commas"),
            ("1,NA\n2,3\n", 2, 1, "NA"),
            ("1\nNaN\n", 1, 2, "finite"),
            ("1.2.3\n2\n", 1, 1, "1.2.3"),
            ("x,y\n1,2\n", 1, 2, "2 columns"),
        ];
        for (text, dimension, line, cause) in cases {
            let error = from_text(text, dimension).unwrap_err();
            assert!(error.0 == line && error.1.contains(cause), "{text}: {error:?}");
        }
    }
}
