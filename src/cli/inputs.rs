//! Paths and flags → plans, and the folder that their results go to.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use super::{
    Exit,
    args::{Inputs, Overrides},
    complain, warn,
};
use crate::{
    error::{Error, Result},
    experiment::{Code, Plan, Source},
    storage::Folder,
};

impl Overrides {
    pub fn source(&self, file: &Path) -> Result<Source> {
        Ok(Source { sets: self.sets.clone(), seed: self.seed, ..Source::from_file(file)? })
    }
}

pub fn is_yaml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        extension.eq_ignore_ascii_case("yaml") || extension.eq_ignore_ascii_case("yml")
    })
}

/// The files that `paths` name, each once. No two may share a stem, which names the folder of the results.
pub fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let (mut files, mut stems) = (Vec::new(), HashMap::<String, PathBuf>::new());
    for path in paths {
        let mut listed = vec![path.clone()];
        if path.is_dir() {
            let entries = path
                .read_dir()
                .map_err(|cause| Error::input(format!("cannot read {}: {cause}", path.display())))?;
            let visible =
                entries.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
            listed =
                visible.map(|entry| entry.path()).filter(|file| is_yaml(file) && file.is_file()).collect();
            listed.sort();
        }
        if listed.is_empty() {
            return Err(Error::input(format!(
                "{} holds no .yaml file; `rbm new NAME` writes one",
                path.display()
            )));
        }
        for file in listed {
            match stems
                .insert(file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase(), file.clone())
            {
                None => files.push(file),
                Some(other) if other.canonicalize().ok() == file.canonicalize().ok() => {}
                Some(other) => {
                    let (other, file) = (other.display(), file.display());
                    return Err(Error::input(format!(
                        "{other} and {file} have the same name, so their results would overwrite each other; rename one"
                    )));
                }
            }
        }
    }
    Ok(files)
}

/// The plans of the sources that are valid. The others are reported at once, before anything runs.
pub fn validated(sources: impl IntoIterator<Item = Result<Source>>) -> (Vec<Plan>, Exit) {
    let (mut plans, mut status) = (Vec::new(), Exit::Success);
    for source in sources {
        match source.and_then(|source| {
            Folder::check_name(&source.name).and_then(|()| Plan::new(source, &Code::default()))
        }) {
            Ok(plan) => plans.push(plan),
            Err(error) => status = status.max(complain(&error)),
        }
    }
    (plans, status)
}

/// The same, with their warnings shown.
pub fn plans(sources: impl IntoIterator<Item = Result<Source>>) -> (Vec<Plan>, Exit) {
    let (plans, status) = validated(sources);
    plans.iter().for_each(warn);
    (plans, status)
}

impl Inputs {
    pub fn sources(&self) -> Result<Vec<Result<Source>>> {
        let source = |file: &PathBuf| Ok(Source { quick: self.quick, ..self.overrides.source(file)? });
        Ok(files(&self.paths)?.iter().map(source).collect())
    }

    pub fn plans(&self) -> Result<(Vec<Plan>, Exit)> {
        Ok(plans(self.sources()?))
    }
}

/// Quick results go into `quick/`, unless the user has named a folder that holds no full results.
pub fn output(out: Option<&Path>, quick: bool) -> PathBuf {
    let root = out.unwrap_or(Path::new("results"));
    let has_full =
        || Folder::stored(root).iter().any(|stored| !stored.as_ref().is_ok_and(|stored| stored.record.quick));
    if quick && (out.is_none() || has_full()) { root.join("quick") } else { root.into() }
}
