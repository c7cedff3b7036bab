//! The experiment files that are built into the program.

use crate::{
    error::{Error, Result},
    text::{recognise, unknown},
};

pub const PAPER: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/experiments.rs"));
const GALLERY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// The text of an example. It may be named like its file.
pub fn example(name: &str) -> Result<&'static str> {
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
