//! `rbm new` and `rbm paper`, which write experiment files and never overwrite one.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
};

use super::{inputs::is_yaml, print};
use crate::{
    error::{Error, Result},
    storage::replace_file,
    text::{recognise, shell_word, unknown},
};

const PAPER: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/experiments.rs"));
const GALLERY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// Writes all of `files` or none.
fn write(files: &[(PathBuf, &str)], target: &Path) -> Result<()> {
    if let Some((path, _)) = files.iter().find(|(path, _)| path.exists()) {
        return Err(Error::input(format!(
            "{} already exists; choose another name, or remove it",
            path.display()
        )));
    }
    for (path, text) in files {
        fs::create_dir_all(path.parent().unwrap_or(path)).map_err(|cause| Error::writing(path, &cause))?;
        replace_file(path, |file| file.write_all(text.as_bytes()))?;
    }
    let target = shell_word(&target.display().to_string());
    print(&format!("Wrote {target}. To run it: rbm run {target}\n"))
}

/// The text of an example. It may be named like its file.
fn example(name: &str) -> Result<&'static str> {
    let stem = |file: &'static str| file.trim_end_matches(".yaml");
    let wanted = name.trim_start_matches("examples/").trim_end_matches(".yaml");
    let names: Vec<&str> = GALLERY.iter().map(|(file, _)| stem(file)).collect();
    let found = GALLERY.iter().find(|(file, _)| recognise(wanted, &names) == Some(stem(file)));
    found.map(|(_, text)| *text).ok_or_else(|| Error::input(unknown("example", name, &names)))
}

/// The help of `rbm new`, which lists the examples by their titles.
pub fn help() -> String {
    let line = |(file, text): &(&str, &str)| {
        let title = text.lines().find_map(|line| line.strip_prefix("title: ")).unwrap_or_default();
        format!("\n  {:22}{title}", file.trim_end_matches(".yaml"))
    };
    format!(
        "Examples:\n  rbm new mine          writes mine.yaml\n  rbm new flock --from cucker-smale\n\nThe gallery:{}",
        GALLERY.iter().map(line).collect::<String>()
    )
}

pub fn new(name: PathBuf, from: Option<&str>) -> Result<()> {
    if name.file_name().is_none() {
        return Err(Error::input("the name is empty; give one, as in `rbm new mine`"));
    }
    let path = if is_yaml(&name) { name } else { name.with_added_extension("yaml") };
    write(&[(path.clone(), from.map_or(Ok(include_str!("template.yaml")), example)?)], &path)
}

pub fn paper(folder: &Path) -> Result<()> {
    write(&PAPER.iter().map(|(name, text)| (folder.join(name), *text)).collect::<Vec<_>>(), folder)
}
