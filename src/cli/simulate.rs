//! `rbm simulate`.

use super::{args::Simulate, panels, print, warn};
use crate::{
    error::{Error, Result},
    experiment::Plan,
    record::{Plot, Style},
    report::PanelGrid,
    text::{recognise, significant, unknown},
    trajectory::Trajectory,
};

/// `plots` in the user's `style`, and the number of their columns.
fn styled(plots: Vec<Plot>, title: &str, style: &Style) -> (Vec<Plot>, usize) {
    let count = plots.len();
    let width = style.width.unwrap_or(if count > 1 { 1.5 } else { 1.0 } * Style::COLUMN);
    let columns = if width < 2.0 * Style::LENGTHS.start() { 1 } else { count.min(2) };
    let height = style.height.map(|height| height / count.div_ceil(columns) as f64);
    let style = Style { width: Some(width / columns as f64), height, ..style.clone() };
    let panel = |(index, mut plot): (usize, Plot)| {
        // The panels have the same notes, which a report prints once.
        plot.notes.retain(|_| style.is_journal() || index + 1 == count);
        Plot { title: title.into(), style: plot.style.over(&style), ..plot }
    };
    (plots.into_iter().enumerate().map(panel).collect(), columns)
}

pub fn simulate(arguments: &Simulate) -> Result<()> {
    let out = &arguments.out;
    let kind = out.extension().and_then(|extension| recognise(extension.to_str()?, &["npy", "csv"]));
    let kind =
        kind.ok_or_else(|| Error::input(format!("--out {} must end in .npy or .csv", out.display())))?;
    arguments.threads.start()?;
    let plan = Plan::for_simulation(arguments.overrides.source(&arguments.file)?)?;
    warn(&plan);
    let names: Vec<&str> = plan.cases.iter().map(|case| case.name.as_str()).collect();
    let wanted = arguments.case.as_deref().unwrap_or(names[0]);
    let case = plan.cases.iter().find(|case| case.name == recognise(wanted, &names).unwrap_or(wanted));
    let case = case.ok_or_else(|| Error::input(unknown("case", wanted, &names)))?;
    if case.grid.is_table() {
        return Err(Error::input("this case takes its values from `data`, so there is nothing to simulate"));
    }
    let ensemble = &case.ensembles[0];
    let inputs = plan.source.tables.keys().map(|name| plan.source.folder.join(name));
    if inputs
        .filter_map(|input| input.canonicalize().ok())
        .any(|input| out.canonicalize().is_ok_and(|out| out == input))
    {
        return Err(Error::input(format!(
            "--out {} would overwrite the initial positions; choose another name",
            out.display()
        )));
    }
    if let Some(folder) = out.parent() {
        std::fs::create_dir_all(folder).map_err(|cause| Error::writing(folder, &cause))?;
    }

    let trajectory = Trajectory::new(ensemble, arguments.snapshots as usize);
    let plots = rayon::scope(|_| trajectory.write(out, kind == "csv"))
        .map_err(|error| error.within(&plan.source.path))?;
    let stem = format!("{}-density", out.file_stem().unwrap_or_default().display());
    let (plots, columns) = styled(plots, &plan.title, &case.style);
    panels::write(PanelGrid { plots: &plots, columns, are_lettered: false }, out, &stem)?;
    let times = trajectory.times();
    print(&format!(
        "{}: shape ({}, {}, {}), {} at {}\ntimes: {}\nfigure: {}.svg, .png and .pdf\n",
        out.display(),
        times.len(),
        ensemble.n,
        ensemble.model.dimension,
        ensemble.members[0].method.dynamics.name(),
        ensemble.labels[0],
        times.iter().map(|t| significant(*t, 12)).collect::<Vec<_>>().join(" "),
        out.with_file_name(stem).display(),
    ))
}
