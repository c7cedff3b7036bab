//! A shell script that submits a run to Slurm as a job array of shares, and a merge that waits for it.

use std::path::Path;

use super::folder::WORK;
use crate::text::shell_word;

/// What to submit. All paths are absolute.
pub struct Submission<'a> {
    /// The rbm that the nodes run.
    pub program: &'a Path,
    /// The arguments of `rbm run`, without `--out` and `--shard`.
    pub run: Vec<String>,
    /// Further arguments of `rbm merge`.
    pub merge: Vec<String>,
    /// Where the results go.
    pub out: &'a Path,
    /// The tasks of the array.
    pub shares: usize,
    /// The user's options for sbatch, which follow the defaults and so override them.
    pub options: &'a [String],
}

fn words<T: AsRef<str>>(words: impl IntoIterator<Item = T>) -> String {
    words.into_iter().map(|word| shell_word(word.as_ref())).collect::<Vec<_>>().join(" ")
}

impl Submission<'_> {
    /// The script, for any POSIX shell.
    pub fn script(&self) -> String {
        let text = |path: &Path| path.display().to_string();
        let (program, count, options) = (shell_word(&text(self.program)), self.shares, words(self.options));
        // A folder for each task, since a cluster's file system may have no locks.
        let (logs, shares) = (
            self.out.join(WORK).join("slurm"),
            shell_word(&text(&self.out.join(WORK).join(format!("shares-{count}")))),
        );
        let log =
            |pattern: &str| shell_word(&format!("--output={}/{pattern}.log", text(&logs).replace('%', "%%")));
        let run = format!(
            "exec {program} run --out {shares}/\"$SLURM_ARRAY_TASK_ID\" --shard \"$SLURM_ARRAY_TASK_ID\"/{count} {}",
            words(&self.run)
        );
        let merge = format!(
            "exec {program} merge {shares}/* --out {} {}",
            shell_word(&text(self.out)),
            words(&self.merge)
        );
        format!(
            "#!/bin/sh\n\
             set -eu\n\
             mkdir -p {logs}\n\
             # A requeued task resumes from its saved work.\n\
             array=$(sbatch --parsable --job-name=rbm --array=0-{last} --requeue --open-mode=append {run_log} {options} --wrap {run})\n\
             array=${{array%%;*}}\n\
             # The merge runs however the tasks end, so that it can name any share that is missing.\n\
             merge=$(sbatch --parsable --job-name=rbm-merge {merge_log} {options} --dependency=\"afterany:$array\" --wrap {merge})\n\
             printf 'array job %s\\nmerge job %s\\nlogs in %s\\n' \"$array\" \"${{merge%%;*}}\" {logs}\n",
            logs = shell_word(&text(&logs)),
            last = count - 1,
            run_log = log("share-%A-%a"),
            merge_log = log("merge-%j"),
            run = shell_word(&run),
            merge = shell_word(merge.trim_end()),
        )
    }
}
