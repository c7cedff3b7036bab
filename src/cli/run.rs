//! `rbm run` and `rbm merge`.

use std::path::{Path, PathBuf};

use super::{
    Exit,
    args::{Merge, MergeOptions, Run},
    complain, duration, inputs, print,
    progress::Bar,
    tell,
};
use crate::{
    cluster::Manifest,
    error::{Error, Result},
    experiment::{Plan, Source},
    forecast::modelled_seconds,
    record::Provenance,
    report::{self, DATA_FILES, SUMMARIES},
    run::{Progress, Runner, Share},
    storage::{Folder, Store, Stored},
};

/// The modelled seconds of one core that a merge may simulate unasked.
const MERGE_SECONDS: f64 = 30.0;

pub fn run(arguments: &Run) -> Result<Exit> {
    let job = &arguments.job;
    job.threads.start()?;
    let (plans, status) = job.plans()?;
    if plans.is_empty() {
        return Ok(status);
    }
    let folder = Folder::open(&inputs::output(job.out.as_deref(), job.quick), arguments.shard.is_some())?;
    let store = Store::new(arguments.work.as_ref().unwrap_or(&folder.root), &[], arguments.fresh);
    Ok(status.max(match arguments.shard {
        Some(own) => share(&plans, own, &folder, &store),
        None => {
            let manner = Manner { replace: job.replace, details: arguments.details, budget: f64::INFINITY };
            complete(&plans, &folder, &store, manner)?
        }
    }))
}

/// Saves `share` of each plan in `store`, and says so in `folder`.
pub fn share(plans: &[Plan], share: Share, folder: &Folder, store: &Store) -> Exit {
    let names: Vec<String> = plans.iter().map(|plan| plan.source.name.clone()).collect();
    // If this run is cut off, no earlier one may pass for it.
    plans.iter().for_each(|plan| Manifest::new(plan, share, &names).withdraw_others(folder));
    each(plans, store, share, f64::INFINITY, |plan, runner| {
        runner.run_share(plan, share)?;
        Manifest::new(plan, share, &names).write(folder)?;
        Ok(format!("share {share} is saved in {}; `rbm merge` joins the shares", folder.root.display()))
    })
}

pub fn merge(Merge { folders, out, options }: &Merge) -> Result<Exit> {
    options.threads.start()?;
    for folder in folders.iter().filter(|folder| !folder.is_dir()) {
        tell(&format!("warning: {} is not a folder", folder.display()));
    }
    let sources = Manifest::collect(folders, &[]);
    if sources.is_empty() {
        return Err(Error::input(
            "every share is missing from these folders; name the --out folders of runs that finished with --shard I/K",
        ));
    }
    for source in sources.iter().flatten().filter(|source| source.has_changed()) {
        tell(&format!(
            "warning: {} has changed since these shares ran, and the results are those of its earlier text",
            source.path
        ));
    }
    publish_shares(sources, out.as_deref(), folders, options)
}

/// Publishes the `sources` whose shares are whole. Their work is saved in `out` or in `others`.
pub fn publish_shares(
    sources: Vec<Result<Source>>,
    out: Option<&Path>,
    others: &[PathBuf],
    options: &MergeOptions,
) -> Result<Exit> {
    let (plans, status) = inputs::plans(sources);
    if plans.is_empty() {
        return Ok(status);
    }
    let folder = Folder::open(&inputs::output(out, plans.iter().any(|plan| plan.source.quick)), false)?;
    let budget = if options.refine { f64::INFINITY } else { MERGE_SECONDS };
    let manner = Manner { replace: options.replace, details: options.details, budget };
    Ok(status.max(complete(&plans, &folder, &Store::new(&folder.root, others, false), manner)?))
}

/// Does `work` on every plan, whichever fail, and reports the line that it returns.
fn each(
    plans: &[Plan],
    store: &Store,
    share: Share,
    budget: f64,
    mut work: impl FnMut(&Plan, &Runner) -> Result<String>,
) -> Exit {
    let bar = Bar::new(
        share.fraction() * plans.iter().flat_map(|plan| &plan.cases).map(modelled_seconds).sum::<f64>(),
    );
    let mut status = Exit::Success;
    for plan in plans {
        bar.display.set_message(plan.source.name.replace(char::is_control, " "));
        match work(plan, &Runner { store, progress: &bar, shared: Default::default(), budget }) {
            Ok(line) => bar.note(&format!("{}: {line}", plan.source.name)),
            Err(error) => {
                status = status.max(bar.display.suspend(|| complain(&error.within(&plan.source.path))))
            }
        }
    }
    status
}

/// The flags of the same names, and the budget of the runner.
struct Manner {
    replace: bool,
    details: bool,
    budget: f64,
}

/// Runs `plans` to their verdicts, stores them, and prints the table.
fn complete(plans: &[Plan], folder: &Folder, store: &Store, manner: Manner) -> Result<Exit> {
    let Manner { replace, details, budget } = manner;
    folder.ensure_ours("", SUMMARIES)?;
    let mut finished: Vec<Stored> = Vec::new();
    let status = each(plans, store, Share::WHOLE, budget, |plan, runner| {
        folder.ensure_ours(&plan.source.name, DATA_FILES)?;
        if let Some(other) = folder.other_origin(plan).filter(|_| !replace) {
            let place = folder.root.join(&plan.source.name);
            let clash = format!(
                "{} holds the results of another file of the same name, {}",
                place.display(),
                other.display()
            );
            return Err(Error::input(format!(
                "{clash}; rename one, choose another --out, or pass --replace"
            )));
        }
        let mut stored = runner.run(plan)?;
        stored.provenance.origin = folder.origin(plan);
        report::publish(folder, &stored)?;
        let Provenance { seconds, replicas_simulated, replicas_reused, replicas_of_probes, .. } =
            stored.provenance;
        let probes = match replicas_of_probes {
            0 => String::new(),
            count => format!(", with {count} more beyond the sweep"),
        };
        finished.push(stored);
        Ok(format!(
            "{replicas_simulated} replicas simulated and {replicas_reused} reused{probes}, in {}",
            duration(seconds)
        ))
    });
    if finished.is_empty() {
        return Ok(status);
    }
    print(&report::verdict_table(&finished, details))?;
    let readable = |stored: Result<Stored>| stored.map_err(|error| tell(&format!("warning: {error}"))).ok();
    report::summarise(
        folder,
        &Folder::stored(&folder.root).into_iter().filter_map(readable).collect::<Vec<_>>(),
    )?;
    tell(&format!("Figures and data are in {}; open index.html there.", folder.root.display()));
    Ok(status.max(Exit::of(&finished)))
}
