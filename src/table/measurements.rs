//! A table of errors from another simulator → the points of a grid, and an estimate at each.

use indexmap::IndexMap;

use super::{
    Flaw,
    sheet::{Sheet, heading_name},
};
use crate::{
    stats::{Estimate, Replica, is_same_value, means_of_replicas, sorting::ranking},
    text::{plain_name, recognise, shorten, unknown},
};

/// The headings that are no parameters.
const MEASURED: [&str; 4] = ["value", "replica", "stderr", "replicas"];
const MOST_PARAMETERS: usize = 16;

/// What a parameter is at one point.
#[derive(Clone, PartialEq)]
pub enum Cell {
    Number(f64),
    Label(String),
}

impl Cell {
    /// Text that is equal for equal cells.
    pub fn key(&self) -> String {
        match self {
            Self::Number(number) => (number + 0.0).to_string(),
            Self::Label(label) => label.clone(),
        }
    }
}

pub struct Measurements {
    /// The names of the parameters.
    pub names: Vec<String>,
    /// For each point: its parameters, its value, and the replicas behind that, or 0 if the table does not say.
    pub points: Vec<(Vec<Cell>, Estimate, u64)>,
}

/// A heading as checks name it.
fn name_of(heading: &str) -> String {
    let name = plain_name(heading_name(heading));
    recognise(&name, &[&MEASURED[..], &["tau"]].concat()).map_or(name, String::from)
}

/// The columns of the parameters: the `wanted` ones, or all that have a heading and any content.
fn parameter_columns(
    sheet: &Sheet,
    names: &[String],
    wanted: Option<&[String]>,
) -> Result<Vec<usize>, String> {
    let has_content =
        |c: usize| sheet.rows.iter().any(|row| row.cells.get(c).is_some_and(|cell| !cell.is_empty()));
    let is_index = |name: &str| name.is_empty() || name.starts_with("Unnamed: ");
    let all: Vec<usize> = (0..names.len())
        .filter(|&c| !MEASURED.contains(&names[c].as_str()) && !is_index(&names[c]) && has_content(c))
        .collect();
    let known: Vec<&str> = all.iter().map(|&c| names[c].as_str()).collect();
    let find = |name: &String| {
        let found =
            recognise(name, &known).and_then(|found| all.iter().copied().find(|&c| names[c] == found));
        found.ok_or_else(|| unknown("column", name, &known))
    };
    let columns = wanted.map_or(Ok(all.clone()), |wanted| wanted.iter().map(find).collect())?;
    let is_repeated = |&c: &usize| names.iter().filter(|name| **name == names[c]).count() > 1;
    if let Some(c) = (0..names.len())
        .filter(|c| columns.contains(c) || MEASURED.contains(&names[*c].as_str()))
        .find(is_repeated)
    {
        Err(format!("two columns are headed `{}`; rename one", shorten(&names[c])))
    } else if !columns.iter().any(|&c| sheet.is_numeric(c)) {
        Err("it has no parameter that is a number; add a column such as `tau` or `N`".into())
    } else if columns.len() > MOST_PARAMETERS {
        Err(format!("it has more than {MOST_PARAMETERS} parameters; name those that count under `columns`"))
    } else {
        Ok(columns)
    }
}

/// The text in column `c` of each row, which must tell the rows apart as it did in the file.
fn labels(sheet: &Sheet, c: usize) -> Result<Vec<&str>, Flaw> {
    let heading = shorten(&sheet.header[c]);
    let mut labels = Vec::new();
    for row in &sheet.rows {
        match row.cells.get(c).map_or("", String::as_str) {
            "" => {
                return Err((
                    row.line,
                    format!("the cell under `{heading}` is empty; complete or remove the row"),
                ));
            }
            label if label.contains(char::REPLACEMENT_CHARACTER) => {
                return Err((
                    row.line,
                    "this line is not UTF-8, and its code page cannot be told; save the file as UTF-8".into(),
                ));
            }
            label => labels.push(label),
        }
    }
    Ok(labels)
}

/// Gives all spellings of one value the first of them, since two programs may print a step with other last digits.
fn unify(mut numbers: Vec<f64>) -> Vec<f64> {
    let order = ranking(&numbers);
    let mut rest = &order[..];
    while let Some(&least) = rest.first() {
        let alike = rest.iter().take_while(|&&row| is_same_value(numbers[least], numbers[row])).count();
        let (rows, later) = rest.split_at(alike.max(1));
        let first = numbers[rows.iter().copied().min().unwrap_or(least)];
        rows.iter().for_each(|&row| numbers[row] = first);
        rest = later;
    }
    numbers
}

fn cells(sheet: &Sheet, c: usize) -> Result<Vec<Cell>, Flaw> {
    if sheet.is_numeric(c) {
        Ok(unify(sheet.numbers(c)?).into_iter().map(Cell::Number).collect())
    } else {
        Ok(labels(sheet, c)?.into_iter().map(|label| Cell::Label(label.into())).collect())
    }
}

fn repeated(sheet: &Sheet, earlier: usize, row: usize, what: &str) -> Flaw {
    let earlier = sheet.rows[earlier].line;
    (
        sheet.rows[row].line,
        format!("it has the {what} of line {earlier}; add a column for what tells them apart, or remove one"),
    )
}

/// The mean at each point. `point_of` has the point of each row.
fn from_replicas(
    sheet: &Sheet,
    column: usize,
    values: &[f64],
    point_of: &[usize],
    points: usize,
) -> Result<Vec<(Estimate, u64)>, Flaw> {
    let mut replicas: IndexMap<&str, IndexMap<usize, usize>> = IndexMap::new();
    for (row, label) in labels(sheet, column)?.into_iter().enumerate() {
        if let Some(earlier) = replicas.entry(label).or_default().insert(point_of[row], row) {
            return Err(repeated(sheet, earlier, row, "parameters and the replica"));
        }
    }
    let in_order = |mut rows: IndexMap<usize, usize>| -> Replica {
        rows.sort_keys();
        rows.into_iter().map(|(point, row)| (point, values[row])).collect()
    };
    Ok(means_of_replicas(&replicas.into_values().map(in_order).collect::<Vec<_>>(), points))
}

/// The same from one row for each point.
fn from_errors(
    sheet: &Sheet,
    column: usize,
    counts: Option<usize>,
    values: &[f64],
    point_of: &[usize],
) -> Result<Vec<(Estimate, u64)>, Flaw> {
    let (errors, counts) = (sheet.numbers(column)?, counts.map(|c| sheet.numbers(c)).transpose()?);
    let estimate = |row: usize| match counts.as_ref().map(|counts| counts[row]) {
        _ if point_of[row] != row => Err(repeated(sheet, point_of[row], row, "parameters")),
        _ if errors[row] < 0.0 => {
            Err((sheet.rows[row].line, "a standard error cannot be negative; correct it".into()))
        }
        Some(count) if count < 1.0 || count.fract() != 0.0 => {
            Err((sheet.rows[row].line, "`replicas` must be a whole number from 1 on".into()))
        }
        count => Ok((
            Estimate::given(row, values[row], errors[row], count.map(|count| count - 1.0)),
            count.unwrap_or(0.0) as u64,
        )),
    };
    (0..values.len()).map(estimate).collect()
}

/// Reads `text`, with the `wanted` columns as its parameters. It may have `most` points.
pub fn read(text: &str, wanted: Option<&[String]>, most: usize) -> Result<Measurements, Flaw> {
    let sheet = Sheet::new(text, &|heading| MEASURED.contains(&name_of(heading).as_str()));
    let line = sheet
        .rows
        .first()
        .ok_or((1, "it holds no numbers; write a row for each measurement".to_owned()))?
        .line;
    let names: Vec<String> = sheet.header.iter().map(|heading| name_of(heading)).collect();
    let [value, replica, stderr, counts] = MEASURED.map(|name| names.iter().position(|own| own == name));
    let Some(value) = value else {
        let remedy = match sheet.header.is_empty() {
            true => {
                format!("write a header such as tau,replica,value above the numbers{}", sheet.comma_hint())
            }
            false => {
                format!("rename the one that has the errors, among: {}", shorten(&sheet.header.join(", ")))
            }
        };
        return Err((line, format!("no column is headed `value`; {remedy}")));
    };
    let columns = parameter_columns(&sheet, &names, wanted).map_err(|cause| (line, cause))?;
    let (values, parameters) =
        (sheet.numbers(value)?, columns.iter().map(|&c| cells(&sheet, c)).collect::<Result<Vec<_>, _>>()?);

    let (mut first_rows, mut point_of) = (IndexMap::<Vec<String>, usize>::new(), Vec::new());
    for row in 0..values.len() {
        let point = first_rows.entry(parameters.iter().map(|column| column[row].key()).collect());
        point_of.push(point.index());
        point.or_insert(row);
        if first_rows.len() > most {
            return Err((
                sheet.rows[row].line,
                format!("it has more than {most} points; name the parameters that count under `columns`"),
            ));
        }
    }
    let estimates = match (replica, stderr) {
        (Some(replica), None) => from_replicas(&sheet, replica, &values, &point_of, first_rows.len())?,
        (None, Some(stderr)) => from_errors(&sheet, stderr, counts, &values, &point_of)?,
        _ => return Err((line, "it needs either a column `replica` or a column `stderr`; for values without noise, give a stderr of 0".into())),
    };
    let point = |(&row, (estimate, count)): (&usize, (Estimate, u64))| {
        (parameters.iter().map(|column| column[row].clone()).collect(), estimate, count)
    };
    Ok(Measurements {
        names: columns.iter().map(|&c| names[c].clone()).collect(),
        points: first_rows.values().zip(estimates).map(point).collect(),
    })
}
