//! A shell script that submits a run to Slurm as a job array of shares, and a merge that waits for it.

use std::path::Path;

use crate::{
    error::{Error, Result},
    storage::WORK,
    text::shell_word,
};

/// The user's options for sbatch.
#[derive(Default)]
pub struct Options {
    /// Those for both jobs. They follow the defaults, and so override them.
    common: Vec<String>,
    /// These three would hide or delay the id of the array, so the script carries them out itself.
    waits: bool,
    is_quiet: bool,
    is_trial: bool,
}

/// The short options of sbatch that take no value, and so can be joined to others.
const SWITCHES: &str = "HOQsvW";

impl Options {
    /// Refuses those that rbm must set itself.
    pub fn new(words: &[String]) -> Result<Self> {
        let mut options = Self::default();
        for word in words {
            // sbatch takes any start of a long option that no other has.
            let name = word.split('=').next().unwrap_or_default();
            let is = |option: &str, least: usize| name.len() >= least && option.starts_with(name);
            let mut kept = word.clone();
            if let Some(letters) = word.strip_prefix('-') {
                let (switches, rest) =
                    letters.split_at(letters.find(|c| !SWITCHES.contains(c)).unwrap_or(letters.len()));
                options.waits |= switches.contains('W') || word == "--wait";
                options.is_quiet |= switches.contains('Q') || is("--quiet", 5);
                options.is_trial |= is("--test-only", 4);
                if is("--array", 4) || is("--wrap", 4) || rest.starts_with('a') {
                    return Err(Error::input(format!(
                        "rbm sets the array and its command itself; remove {word}, and use --shards and --throttle"
                    )));
                }
                kept = format!("-{}{rest}", switches.replace(['W', 'Q'], ""));
            }
            if kept != "-" && word != "--wait" && !is("--quiet", 5) && !is("--test-only", 4) {
                options.common.push(kept);
            }
        }
        Ok(options)
    }
}

/// What to submit. All paths are absolute.
pub struct Script<'a> {
    /// The rbm that the nodes run.
    pub program: &'a Path,
    /// The files and their overrides.
    pub inputs: Vec<String>,
    /// The options of each task, and those of the merge.
    pub task: Vec<String>,
    pub merge: Vec<String>,
    /// Where the results go.
    pub out: &'a Path,
    /// The tasks of the array, and how many may run at once.
    pub shares: usize,
    pub throttle: Option<u32>,
    pub options: Options,
}

fn words(words: &[String]) -> String {
    words.iter().map(|word| format!(" {}", shell_word(word))).collect()
}

impl Script<'_> {
    /// Its text, for any POSIX shell: the values of this submission, then the part that all have in common.
    pub fn text(&self) -> String {
        let quoted = |path: &Path| shell_word(&path.display().to_string());
        let (program, count, logs) = (quoted(self.program), self.shares, self.out.join(WORK).join("slurm"));
        let stem = logs.join("submission-");
        let throttle = self.throttle.map_or(String::new(), |most| format!("%{most}"));
        let values = [
            ("logs", logs.display().to_string()),
            ("pattern", logs.display().to_string().replace('%', "%%")),
            ("stem", stem.display().to_string()),
            ("shares", count.to_string()),
            ("tasks", format!("0-{}{throttle}", count - 1)),
            // The name of the submission's folder is added to each of these.
            (
                "task",
                format!(
                    "exec {program} task --shard \"$SLURM_ARRAY_TASK_ID\"/{count}{} {}",
                    words(&self.task),
                    quoted(&stem)
                ),
            ),
            ("join", format!("exec {program} join{} {}", words(&self.merge), quoted(&stem))),
            ("waits", self.options.waits.to_string()),
            ("is_quiet", self.options.is_quiet.to_string()),
            ("is_trial", self.options.is_trial.to_string()),
        ];
        format!(
            "#!/bin/sh\nset -eu\n{}freeze() {{ {program} freeze --into \"$1\" --out {}{}; }}\nset --{}\n\n{}",
            values.map(|(name, value)| format!("{name}={}\n", shell_word(&value))).concat(),
            quoted(self.out),
            words(&self.inputs),
            words(&self.options.common),
            include_str!("submit.sh")
        )
    }
}
