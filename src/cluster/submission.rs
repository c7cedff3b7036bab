//! One submission to a cluster. It has a folder of its own, so that its merge can find no share of another.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, Result},
    experiment::Source,
    record::from_json,
    run::Share,
    storage::replace_file,
};

const FILE: &str = "submission.json";

/// The experiments as they were when it was made. Later edits of their files change nothing in it.
#[derive(Serialize, Deserialize)]
pub struct Submission {
    /// Each with its overrides and its tables.
    pub sources: Vec<Source>,
    /// Where the results and the saved work go.
    pub out: PathBuf,
}

impl Submission {
    /// Stores it in `folder`.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let text = serde_json::to_value(self)
            .map_err(|cause| Error::input(format!("cannot store the submission: {cause}")))?;
        replace_file(&folder.join(FILE), |file| file.write_all(text.to_string().as_bytes()))
    }

    /// The one that is stored in `folder`.
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let read = fs::read(&path).and_then(|bytes| Ok(from_json(&bytes)?));
        read.map_err(|cause| {
            Error::input(format!(
                "cannot read {}: {cause}; submit again, with an --out that all nodes share",
                path.display()
            ))
        })
    }

    /// Where a task of the submission in `folder` says that it has finished.
    pub fn folder_of(folder: &Path, share: Share) -> PathBuf {
        folder.join(share.index.to_string())
    }
}
