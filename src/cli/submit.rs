//! `rbm submit`, and the three hidden commands that its script runs.

use std::{path::Path, process::Command};

use super::{
    Exit,
    args::{Freeze, Join, Submit, Task},
    inputs, print, run,
};
use crate::{
    cluster::{
        Manifest, Submission,
        slurm::{Options, Script},
    },
    error::{Error, Result},
    experiment::Source,
    storage::{Folder, Store},
};

/// Nodes may start in another directory.
fn absolute(path: &Path) -> Result<String> {
    let whole = std::path::absolute(path).ok().and_then(|whole| whole.into_os_string().into_string().ok());
    whole.ok_or_else(|| {
        Error::input(format!("{} cannot be written in a script; use a path in UTF-8", path.display()))
    })
}

pub fn submit(arguments: &Submit) -> Result<Exit> {
    let job = &arguments.job;
    let (plans, status) = job.plans()?;
    if status != Exit::Success {
        return Ok(status);
    }
    let mut inputs: Vec<String> = job.overrides.seed.iter().map(|seed| format!("--seed={seed}")).collect();
    inputs.extend(job.overrides.sets.iter().map(|set| format!("--set={set}")));
    inputs.extend(job.quick.then(|| "--quick".into()));
    for plan in &plans {
        inputs.push(absolute(plan.source.path.as_ref())?);
    }
    let threads: Vec<String> =
        job.threads.threads.iter().map(|threads| format!("--threads={threads}")).collect();
    let switches = [(job.replace, "--replace"), (arguments.refine, "--refine")];
    let program = std::env::current_exe()
        .map_err(|cause| Error::run(format!("cannot find the path of rbm itself: {cause}")))?;
    let script = Script {
        program: absolute(&program)?.as_ref(),
        inputs,
        task: threads.clone(),
        merge: threads
            .into_iter()
            .chain(switches.iter().filter(|switch| switch.0).map(|switch| switch.1.into()))
            .collect(),
        out: absolute(&inputs::output(job.out.as_deref(), job.quick))?.as_ref(),
        shares: arguments.shards as usize,
        throttle: arguments.throttle,
        options: Options::new(&arguments.sbatch)?,
    }
    .text();
    if arguments.print {
        return print(&script).map(|()| Exit::Success);
    }
    let ended = Command::new("/bin/sh").arg("-c").arg(&script).status();
    let ended = ended
        .map_err(|cause| Error::run(format!("cannot start /bin/sh: {cause}; see the script with --print")))?;
    Ok(match ended.code() {
        Some(0) => Exit::Success,
        Some(1) => Exit::Unexpected,
        Some(2) => Exit::BadInput,
        _ => Exit::Failed,
    })
}

pub fn freeze(Freeze { job, into }: &Freeze) -> Result<Exit> {
    let (plans, status) = inputs::validated(job.sources()?);
    if status == Exit::Success {
        let sources: Vec<Source> = plans.into_iter().map(|plan| plan.source).collect();
        Submission { sources, out: job.out.clone().unwrap_or_default() }.write(into)?;
    }
    Ok(status)
}

pub fn task(Task { folder, shard, threads }: &Task) -> Result<Exit> {
    threads.start()?;
    let Submission { sources, out } = Submission::read(folder)?;
    let (plans, status) = inputs::plans(sources.into_iter().map(Ok));
    // A folder for each task, since a cluster's file system may have no locks.
    let own = Folder::open(&Submission::folder_of(folder, *shard), true)?;
    Ok(status.max(run::share(&plans, *shard, &own, &Store::new(&out, &[], false))))
}

pub fn join(Join { folder, options }: &Join) -> Result<Exit> {
    options.threads.start()?;
    let Submission { sources, out } = Submission::read(folder)?;
    let tasks: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    let names: Vec<String> = sources.into_iter().map(|source| source.name).collect();
    let advice = |error: Error| {
        Error::input(format!(
            "{error}\n  Nothing of it is published. The logs of the tasks say why they ended; submit again, and what they saved is reused"
        ))
    };
    let sources = Manifest::collect(&tasks, &names).into_iter().map(|source| source.map_err(advice));
    run::publish_shares(sources.collect(), Some(&out), &[], options)
}
