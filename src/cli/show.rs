//! `rbm show`, through which the Python module reads results of any format.

use std::{fs, path::Path};

use indexmap::IndexMap;
use serde_json::json;

use super::print;
use crate::{
    error::{Error, Result},
    report,
    storage::Folder,
};

pub fn show(folder: &Path) -> Result<()> {
    let missing = || {
        Error::input(format!(
            "{} holds no results; name the folder of an experiment, as in results/mine",
            folder.display()
        ))
    };
    let stored = Folder::experiment(folder).ok_or_else(missing)??;
    // The file may have been redrawn in another style than the stored one.
    let figure = |plot| {
        let stem = report::file_stem(plot);
        let svg =
            fs::read_to_string(folder.join(format!("{stem}.svg"))).unwrap_or_else(|_| report::svg(plot));
        (stem, svg)
    };
    let shown = json!({
        "record": stored.record,
        "points": report::points_csv(&stored.record),
        "text": console::strip_ansi_codes(&report::verdict_table(std::slice::from_ref(&stored), false)),
        "html": report::fragment(&stored),
        "figures": stored.record.plots.iter().map(figure).collect::<IndexMap<_, _>>(),
    });
    print(&shown.to_string())
}
