//! Saved work: the sums of each unit of replicas, under a key made of everything that affects them.
//!
//! A file appears by renaming and carries a checksum, so it is either whole or ignored.

use std::{
    collections::HashMap,
    fs,
    ops::Range,
    path::PathBuf,
    sync::{Mutex, MutexGuard, PoisonError},
};

use sha2::{Digest, Sha256};

use super::{Folder, folder::WORK, replace_file};
use crate::error::{Error, Result};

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
    /// Saves into `folder`, and also reads the work in the output folders `others`.
    pub fn in_folder(folder: &Folder, others: &[PathBuf], fresh: bool) -> Self {
        let folders = std::iter::once(&folder.root).chain(others).map(|root| root.join(WORK)).collect();
        Self { folders, fresh, ..Self::default() }
    }

    fn saved(&self) -> MutexGuard<'_, HashMap<String, Vec<u8>>> {
        self.saved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The most that is saved of `replicas`, from their start.
    pub(super) fn load(&self, key: &str, replicas: &Range<u64>) -> Option<Unit> {
        let name = format!("{key}/{}", replicas.start);
        let own = self.saved().get(&name).cloned();
        let folders =
            self.folders.iter().take(if self.fresh { usize::from(own.is_some()) } else { usize::MAX });
        let decode = |bytes: Vec<u8>| {
            let (body, _) =
                bytes.split_last_chunk::<32>().filter(|(body, sum)| **sum == checksum(&name, body))?;
            let (end, sums) = body.as_chunks::<8>().0.split_first()?;
            Some(Unit {
                end: u64::from_le_bytes(*end),
                sums: sums.iter().copied().map(f64::from_le_bytes).collect(),
            })
        };
        let copies =
            folders.filter_map(|folder| fs::read(folder.join(&name)).ok()).chain(own).filter_map(decode);
        copies.filter(|unit| unit.end <= replicas.end).max_by_key(|unit| unit.end)
    }

    pub(super) fn save(&self, key: &str, start: u64, unit: &Unit) -> Result<()> {
        let name = format!("{key}/{start}");
        let mut bytes: Vec<u8> = unit
            .end
            .to_le_bytes()
            .into_iter()
            .chain(unit.sums.iter().flat_map(|sum| sum.to_le_bytes()))
            .collect();
        bytes.extend(checksum(&name, &bytes));
        if let Some(folder) = self.folders.first() {
            fs::create_dir_all(folder.join(key)).map_err(|cause| Error::writing(folder, &cause))?;
            let content = std::mem::take(&mut bytes);
            replace_file(&folder.join(&name), |file| std::io::Write::write_all(file, &content))?;
        }
        self.saved().insert(name, bytes);
        Ok(())
    }
}
