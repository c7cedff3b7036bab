//! The record that a share of a run is finished, and the test that a set of shares is whole.
//!
//! A share only saves units. A merge is then an ordinary run that finds them all saved, which is why it
//! gives the same bytes.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    io::Write,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, Result},
    experiment::{Plan, Source},
    record::{from_json, to_json},
    run::Share,
    stats::sorting::sort_by_number,
    storage::{Folder, digest, platform, replace_file},
};

/// Says that a share of one experiment is finished.
#[derive(Serialize, Deserialize)]
pub struct Manifest {
    share: Share,
    platform: String,
    /// A digest of the experiment as resolved, with its position files.
    experiment: String,
    /// The other experiments of the same command, which a merge must also find.
    siblings: Vec<String>,
    source: Source,
}

type Found = Vec<(PathBuf, Manifest)>;

fn children(folder: &Path) -> BTreeSet<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

fn is_manifest(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| name.to_str());
    name.is_some_and(|name| name.starts_with("share-") && name.ends_with(".json"))
}

impl Manifest {
    /// That of `share` of `plan`, which runs beside `siblings`.
    pub fn new(plan: &Plan, share: Share, siblings: &[String]) -> Self {
        Self {
            share,
            platform: platform().into(),
            experiment: digest(&format!(
                "{} {:?} {:?} {}",
                plan.resolved, plan.source.tables, plan.source.sheets, plan.source.quick
            )),
            siblings: siblings.into(),
            source: plan.source.clone(),
        }
    }

    fn read(path: &Path) -> Option<Self> {
        let manifest: Self = from_json(&fs::read(path).ok()?).ok()?;
        manifest.share.to_string().parse::<Share>().is_ok().then_some(manifest)
    }

    /// Removes from `folder` the manifests of this share, and those of its experiment that it could not be joined with.
    pub fn withdraw_others(&self, folder: &Folder) {
        let is_superseded = |other: Self| {
            other.share.index == self.share.index
                || (other.share.count, &other.experiment) != (self.share.count, &self.experiment)
        };
        for path in children(&folder.root.join(&self.source.name)) {
            if is_manifest(&path) && Self::read(&path).is_some_and(is_superseded) {
                _ = fs::remove_file(path);
            }
        }
    }

    /// Records in `folder` that the share is saved.
    pub fn write(&self, folder: &Folder) -> Result<()> {
        let path = folder.root.join(&self.source.name);
        fs::create_dir_all(&path).map_err(|cause| Error::writing(&path, &cause))?;
        replace_file(&path.join(format!("share-{}-of-{}.json", self.share.index, self.share.count)), |file| {
            file.write_all(to_json(self).as_bytes())
        })
    }

    /// For each experiment that is `expected` or has shares in `folders`: its source if they are whole, or else what is wrong.
    pub fn collect(folders: &[PathBuf], expected: &[String]) -> Vec<Result<Source>> {
        let mut found: BTreeMap<String, Found> =
            expected.iter().map(|name| (name.clone(), Vec::new())).collect();
        let mut damaged = Vec::new();
        for path in folders
            .iter()
            .flat_map(|folder| children(folder))
            .flat_map(|experiment| children(&experiment))
            .filter(|path| is_manifest(path))
        {
            let Some(manifest) = Self::read(&path) else {
                damaged
                    .push(Err(Error::input(format!("{} is damaged; run that share again", path.display()))));
                continue;
            };
            manifest.siblings.iter().for_each(|name| _ = found.entry(name.clone()).or_default());
            found.entry(manifest.source.name.clone()).or_default().push((path, manifest));
        }
        found
            .into_iter()
            .map(|(name, shares)| whole(shares).map_err(|cause| Error::input(format!("{name}: {cause}"))))
            .chain(damaged)
            .collect()
    }
}

fn whole(mut shares: Found) -> Result<Source, String> {
    sort_by_number(&mut shares, |(_, manifest)| manifest.share.index as f64);
    let (first_path, first) =
        shares.first().ok_or("every share is missing; see whether its runs failed, and run them again")?;
    let mut problems = Vec::new();
    for (k, (path, manifest)) in shares.iter().enumerate() {
        let (share, path) = (manifest.share, path.display());
        let earlier = shares[..k].last().filter(|(_, earlier)| earlier.share.index == share.index);
        if manifest.platform != platform() {
            problems.push(format!("share {share} in {path} is mismatched: it is from {}, and this is {}; use one rbm on like machines, as with sbatch --constraint", manifest.platform, platform()));
        } else if (&manifest.experiment, share.count) != (&first.experiment, first.share.count) {
            let first_path = first_path.display();
            problems.push(format!("share {share} in {path} is mismatched with share {} in {first_path}: the file, the seed, the flags or K differ; run one again, or remove it", first.share));
        } else if let Some((earlier, _)) = earlier {
            problems.push(format!(
                "share {share} is repeated, in {} and {path}; leave one out",
                earlier.display()
            ));
        }
    }
    let (present, count): (BTreeSet<usize>, _) =
        (shares.iter().map(|(_, manifest)| manifest.share.index).collect(), first.share.count);
    let missing = (0..count).filter(|index| !present.contains(index));
    problems.extend(
        missing.map(|index| {
            format!("share {index}/{count} is missing; see why its run ended, and run it again")
        }),
    );
    let more = problems.len().checked_sub(21).map(|more| format!("and {} more", more + 1));
    if problems.is_empty() {
        Ok(first.source.clone())
    } else {
        Err(problems.into_iter().take(20).chain(more).collect::<Vec<_>>().join("\n  "))
    }
}
