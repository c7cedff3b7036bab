//! `rbm report`.

use super::{Exit, args::Report, complain, print};
use crate::{
    error::{Error, Result},
    record::Plot,
    report,
    storage::Folder,
    text::unknown,
};

pub fn report(arguments: Report) -> Result<Exit> {
    let Report { folder, details, figure, looks } = arguments;
    let style = looks.style(0, 1)?;
    let single = folder.canonicalize().ok().filter(|path| path.join("result.json").is_file());
    let (root, only) = match single.as_ref().and_then(|path| path.parent().zip(path.file_name())) {
        Some((root, name)) => (root, name.to_str()),
        None => (folder.as_path(), None),
    };
    if Folder::stored(root).is_empty() {
        return Err(Error::input(format!(
            "{} holds no results; name the --out folder of a run",
            folder.display()
        )));
    }
    let (folder, mut status) = (Folder::open(root, false)?, Exit::Success);
    let mut experiments: Vec<_> = Folder::stored(root)
        .into_iter()
        .filter_map(|stored| stored.map_err(|error| status = complain(&error)).ok())
        .collect();
    let mut chosen: Vec<_> =
        experiments.iter_mut().filter(|stored| only.is_none_or(|name| name == stored.name)).collect();
    let is_chosen = |plot: &Plot| figure.as_ref().is_none_or(|figure| *figure == plot.name);
    let mut flagged = Vec::new();
    for plot in chosen.iter_mut().flat_map(|stored| &mut stored.record.plots).filter(|plot| is_chosen(plot)) {
        flagged.push(Plot { style: style.clone(), ..plot.clone() });
        plot.style = report::restyled(plot, &style);
        plot.style.conflict().map_or(Ok(()), |cause| Err(Error::input(cause)))?;
    }
    if let (Some(figure), []) = (&figure, &flagged[..]) {
        let names: Vec<&str> =
            chosen.iter().flat_map(|stored| &stored.record.plots).map(|plot| plot.name.as_str()).collect();
        return Err(Error::input(unknown("figure", figure, &names)));
    }
    report::unmatched_series(&flagged).map_or(Ok(()), |cause| Err(Error::input(cause)))?;
    chosen.iter().try_for_each(|stored| report::redraw(&folder, stored))?;
    if !experiments.is_empty() {
        report::summarise(&folder, &experiments)?;
        experiments.retain(|stored| only.is_none_or(|name| name == stored.name));
        print(&report::verdict_table(&experiments, details))?;
    }
    Ok(status.max(Exit::of(&experiments)))
}
