//! `rbm new` and `rbm paper`, which write experiment files and never overwrite one.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
};

use super::{
    gallery::{PAPER, example},
    inputs::is_yaml,
    print,
};
use crate::{
    error::{Error, Result},
    storage::replace_file,
    text::shell_word,
};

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
