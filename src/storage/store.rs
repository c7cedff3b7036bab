//! Saved work: the sums of each unit of replicas, and the conclusion drawn from all, under a key made of everything
//! that affects them.
//!
//! A file appears by renaming and carries a checksum, so it is either whole or ignored.

use std::{
    collections::{HashMap, HashSet},
    fs,
    ops::Range,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use sha2::{Digest, Sha256};

use super::{
    WORK,
    folder::{replace_without_waiting, sync_folder},
};
use crate::{
    error::{Error, Result},
    quantity::Measured,
    stats::sorting::sort_by_number,
};

/// The names of a conclusion, and of the mark that its sums are cheap, begin so and end in the number of replicas.
const CONCLUSION: &str = "conclusion-";
const CHEAP: &str = "cheap-";
/// Sums are cheap if they take under this long on one core.
const CHEAP_SECONDS: f64 = 60.0;
const DISK_BLOCK: u64 = 4096;

/// Where units are kept.
#[derive(Default)]
pub struct Store {
    /// The first is written to, and all are read. With none, units stay in memory.
    folders: Vec<PathBuf>,
    /// Whether to trust only what this run saves.
    fresh: bool,
    /// The units saved by this run, with their bytes if there is no folder.
    saved: Mutex<HashMap<String, Vec<u8>>>,
}

/// The sums of a unit's blocks, over its replicas before `end`.
pub struct Unit {
    pub end: u64,
    pub sums: Vec<f64>,
}

fn checksum(name: &str, bytes: &[u8]) -> [u8; 32] {
    Sha256::new().chain_update(name).chain_update(bytes).finalize().into()
}

impl Store {
    /// Saves into the output folder `root`, and also reads the work in the output folders `others`.
    pub fn new(root: &Path, others: &[PathBuf], fresh: bool) -> Self {
        let folders = std::iter::once(root)
            .chain(others.iter().map(PathBuf::as_path))
            .map(|root| root.join(WORK))
            .collect();
        Self { folders, fresh, ..Self::default() }
    }

    fn saved(&self) -> MutexGuard<'_, HashMap<String, Vec<u8>>> {
        self.saved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The content of every whole copy of a file.
    fn copies(&self, name: &str) -> Vec<Vec<u8>> {
        let own = self.saved().get(name).cloned();
        if self.folders.is_empty() {
            return own.into_iter().collect();
        }
        // A fresh run trusts only what it has saved itself, which is in the first folder.
        let trusted = match (self.fresh, &own) {
            (false, _) => self.folders.len(),
            (true, Some(_)) => 1,
            (true, None) => 0,
        };
        let files = self.folders.iter().take(trusted).filter_map(|folder| fs::read(folder.join(name)).ok());
        let verified = |mut bytes: Vec<u8>| {
            let sum = bytes.split_off(bytes.len().checked_sub(32)?);
            (sum == checksum(name, &bytes)).then_some(bytes)
        };
        files.filter_map(verified).collect()
    }

    fn write(&self, key: &str, file: &str, mut bytes: Vec<u8>) -> Result<()> {
        let name = format!("{key}/{file}");
        if let Some(folder) = self.folders.first() {
            bytes.extend(checksum(&name, &bytes));
            fs::create_dir_all(folder.join(key)).map_err(|cause| Error::writing(folder, &cause))?;
            let content = std::mem::take(&mut bytes);
            replace_without_waiting(&folder.join(&name), |file| std::io::Write::write_all(file, &content))?;
        }
        self.saved().insert(name, bytes);
        Ok(())
    }

    /// Waits until all that this run has saved is on disk.
    pub fn sync(&self) -> Result<()> {
        let Some(folder) = self.folders.first() else { return Ok(()) };
        let files: Vec<PathBuf> = self.saved().keys().map(|name| folder.join(name)).collect();
        for path in &files {
            let synced = fs::File::options().append(true).open(path).and_then(|file| file.sync_all());
            synced.map_err(|cause| Error::writing(path, &cause))?;
        }
        files
            .iter()
            .flat_map(|path| path.ancestors().skip(1).take(2))
            .collect::<HashSet<_>>()
            .into_iter()
            .for_each(sync_folder);
        Ok(())
    }

    /// The most that is saved of `replicas`, from their start.
    pub fn load(&self, key: &str, replicas: &Range<u64>) -> Option<Unit> {
        let decode = |bytes: Vec<u8>| {
            let (end, sums) = bytes.as_chunks::<8>().0.split_first()?;
            Some(Unit {
                end: u64::from_le_bytes(*end),
                sums: sums.iter().copied().map(f64::from_le_bytes).collect(),
            })
        };
        let copies = self.copies(&format!("{key}/{}", replicas.start)).into_iter().filter_map(decode);
        copies.filter(|unit| unit.end <= replicas.end).max_by_key(|unit| unit.end)
    }

    /// Saves a unit that was loaded, if it may have come from another folder. Those may then go without loss.
    pub fn adopt(&self, key: &str, start: u64, unit: &Unit) -> Result<()> {
        if self.folders.len() > 1 { self.save(key, start, unit) } else { Ok(()) }
    }

    pub fn save(&self, key: &str, start: u64, unit: &Unit) -> Result<()> {
        let words: Vec<[u8; 8]> = std::iter::once(unit.end.to_le_bytes())
            .chain(unit.sums.iter().map(|sum| sum.to_le_bytes()))
            .collect();
        self.write(key, &start.to_string(), words.into_flattened())
    }

    /// What was concluded from exactly so many `replicas`.
    pub fn conclusion(&self, key: &str, replicas: u64) -> Option<Vec<Measured>> {
        let copies = self.copies(&format!("{key}/{CONCLUSION}{replicas}"));
        copies.iter().find_map(|bytes| postcard::from_bytes(bytes).ok())
    }

    /// Saves a conclusion. The sums behind it took about `seconds`.
    pub fn conclude(&self, key: &str, replicas: u64, measured: &[Measured], seconds: f64) -> Result<()> {
        let bytes = postcard::to_allocvec(measured).expect("plain data can be written to memory");
        self.write(key, &format!("{CONCLUSION}{replicas}"), bytes)?;
        if seconds < CHEAP_SECONDS {
            self.write(key, &format!("{CHEAP}{replicas}"), Vec::new())?;
        }
        Ok(())
    }

    /// Drops the bulkiest sums that are concluded and cheap, until the rest of those fit in `most` bytes.
    pub fn trim(&self, most: u64) {
        let ensembles = self.folders.first().and_then(|folder| fs::read_dir(folder).ok());
        let mut spare: Vec<_> =
            ensembles.into_iter().flatten().flatten().map(|entry| spare_units(&entry.path())).collect();
        sort_by_number(&mut spare, |(bytes, _)| *bytes as f64);
        let mut kept = 0;
        for (bytes, files) in spare {
            kept += bytes;
            // What cannot be removed only takes room.
            files.iter().filter(|_| kept > most).for_each(|file| _ = fs::remove_file(file));
        }
    }
}

/// The room that the units in the folder of one key take, and their files, if all are part of a cheap conclusion.
fn spare_units(folder: &Path) -> (u64, Vec<PathBuf>) {
    let (mut bytes, mut files, mut last_start, mut concluded) = (0, Vec::new(), 0, 0);
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if let Ok(start) = name.parse::<u64>() {
            last_start = last_start.max(start);
            bytes += entry.metadata().map_or(0, |file| file.len().next_multiple_of(DISK_BLOCK));
            files.push(entry.path());
        } else if let Some(Ok(replicas)) = name.strip_prefix(CHEAP).map(str::parse) {
            concluded = concluded.max(replicas);
        }
    }
    if last_start < concluded { (bytes, files) } else { (0, Vec::new()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_bulkiest_sums_are_dropped_and_only_if_concluded_and_cheap() {
        let root = tempfile::tempdir().unwrap();
        let store = Store::new(root.path(), &[], false);
        // The size of each unit, the replicas concluded of two, and the seconds.
        let cases = [
            ("small", 1_000, 2, 1.0),
            ("bulky", 20_000, 2, 1.0),
            ("costly", 20_000, 2, 1e3),
            ("growing", 20_000, 1, 1.0),
        ];
        for (key, size, concluded, seconds) in cases {
            (0..2).for_each(|start| {
                store.save(key, start, &Unit { end: start + 1, sums: vec![0.5; size] }).unwrap()
            });
            store.conclude(key, concluded, &[Measured::default()], seconds).unwrap();
        }
        store.trim(100_000);
        assert_eq!(cases.map(|case| store.load(case.0, &(1..2)).is_some()), [true, false, true, true]);
        assert!(store.conclusion("bulky", 2).is_some() && store.conclusion("bulky", 3).is_none());
    }
}
