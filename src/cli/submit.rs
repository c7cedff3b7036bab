//! `rbm submit`.

use std::{path::Path, process::Command};

use super::{Status, args::Submit, inputs, print};
use crate::{
    error::{Error, Result},
    run::slurm::Submission,
};

/// Nodes may start in another directory.
fn absolute(path: &Path) -> Result<String> {
    let whole = std::path::absolute(path).ok().and_then(|whole| whole.into_os_string().into_string().ok());
    whole.ok_or_else(|| {
        Error::input(format!("{} cannot be written in a script; use a path in UTF-8", path.display()))
    })
}

pub fn submit(arguments: &Submit) -> Result<Status> {
    let job = &arguments.job;
    let (plans, status) = job.plans()?;
    if status != Status::Success {
        return Ok(status);
    }
    let own = |option: &&String| {
        ["--array", "--wrap"].iter().any(|name| option.starts_with(name)) || option.starts_with("-a")
    };
    if let Some(option) = arguments.sbatch.iter().find(own) {
        return Err(Error::input(format!(
            "rbm sets the array and its command itself; remove {option}, and use --shards"
        )));
    }
    let threads: Vec<String> =
        job.threads.threads.iter().map(|threads| format!("--threads={threads}")).collect();
    let mut run = threads.clone();
    run.extend(job.overrides.seed.map(|seed| format!("--seed={seed}")));
    run.extend(job.overrides.sets.iter().map(|set| format!("--set={set}")));
    run.extend(job.quick.then(|| "--quick".into()));
    for plan in &plans {
        run.push(absolute(plan.source.path.as_ref())?);
    }
    let program = std::env::current_exe()
        .map_err(|cause| Error::run(format!("cannot find the path of rbm itself: {cause}")))?;
    let script = Submission {
        program: absolute(&program)?.as_ref(),
        run,
        merge: threads.into_iter().chain(job.replace.then(|| "--replace".into())).collect(),
        out: absolute(&inputs::output(job.out.as_deref(), job.quick))?.as_ref(),
        shares: arguments.shards as usize,
        options: &arguments.sbatch,
    }
    .script();
    if arguments.print {
        print(&script)?;
    } else if !Command::new("/bin/sh").arg("-c").arg(&script).status().is_ok_and(|status| status.success()) {
        return Err(Error::run(
            "the submission failed; check that sbatch is on the PATH and accepts the options, or see the script with --print",
        ));
    }
    Ok(Status::Success)
}
