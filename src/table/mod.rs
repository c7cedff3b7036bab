//! Tables of numbers, as spreadsheets, NumPy, pandas and R save them.

mod array;
mod cells;
mod measurements;
pub mod positions;
mod sheet;

use std::path::Path;

pub use measurements::{Cell, Measurements, read as measurements};

use crate::text::decode;

/// The largest file, also once it is unpacked.
const MOST_BYTES: u64 = 1 << 30;

/// A line, and what is wrong there.
type Flaw = (usize, String);

/// The text of a table. An error is a message without the file's name.
pub fn read_text(path: &Path) -> Result<String, String> {
    let bytes = decode::read(path, MOST_BYTES)?;
    if bytes.starts_with(b"\x93NUMPY") {
        return Err("an array has no headings; save a table with numpy.savetxt and a header".into());
    }
    decode::lossy_text(&bytes).map_err(|(line, cause)| format!("line {line}: {cause}"))
}
