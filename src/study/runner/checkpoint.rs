//! `checkpoint.json`: which study a folder's tables belong to, and how much of them is safely on disk.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::lock::Lock;
use super::shard::{MAX_SHARDS, Shard};
use crate::disk::{failure, write_file};
use crate::error::{Result, invalid, require};
use crate::json;

pub(in crate::study) const FILE: &str = super::lock::CHECKPOINT;
/// Within a run's folder. It has a folder for each piece of work that is saved beside the run's own units.
pub(super) const ASIDE: &str = "work.partial";
/// The [`Checkpoint::revision`] of work on the edits of a web with flows. Before it, edits did not conserve those.
pub(in crate::study) const CONSERVED_FLOWS: u64 = 1;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    pub format: u64,
    pub version: String,
    pub shard: Shard,
    /// In this shard.
    pub units: u64,
    pub done: u64,
    pub(super) tables: Vec<Extent>,
    pub study: Value,
    /// Raised when a correction changes a study's rows, so that old and new ones are never mixed.
    #[serde(default, skip_serializing_if = "is_first")]
    pub revision: u64,
}

fn is_first(revision: &u64) -> bool {
    *revision == 0
}

/// How much of a table the checkpoint vouches for. It is stored as a pair.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(from = "(String, u64)", into = "(String, u64)")]
pub(super) struct Extent {
    pub file: String,
    pub bytes: u64,
}

impl From<(String, u64)> for Extent {
    fn from((file, bytes): (String, u64)) -> Self {
        Self { file, bytes }
    }
}

impl From<Extent> for (String, u64) {
    fn from(extent: Extent) -> Self {
        (extent.file, extent.bytes)
    }
}

/// Gives a stored study without what cannot change its tables.
pub(in crate::study) type IdentifyingKeys = fn(&Value) -> Result<Value>;

/// A study, and the means to recognise its work.
pub(in crate::study) struct Identity {
    pub study: Value,
    pub revision: u64,
    own: Value,
    identifying_keys: IdentifyingKeys,
}

impl Identity {
    pub fn new(study: Value, revision: u64, identifying_keys: IdentifyingKeys) -> Result<Self> {
        Ok(Self { own: identifying_keys(&study)?, study, revision, identifying_keys })
    }

    /// A study that cannot be read is not this one.
    pub(super) fn made(&self, checkpoint: &Checkpoint) -> bool {
        (self.identifying_keys)(&checkpoint.study).is_ok_and(|other| other == self.own)
    }
}

/// Where a table grows until its run is done.
pub(super) fn partial(folder: &Path, table: &str) -> PathBuf {
    folder.join(format!("{table}.partial"))
}

impl Checkpoint {
    /// Whether the folder has a checkpoint of ours, even one that cannot be used.
    pub fn is_in(folder: &Path) -> bool {
        folder.join(FILE).is_file() && !Self::is_foreign(folder)
    }

    /// Whether a file of this name belongs to another program, of which many write one. One that is no JSON at all
    /// counts as a damaged one of ours only beside our lock file.
    pub fn is_foreign(folder: &Path) -> bool {
        match crate::formats::read_text(&folder.join(FILE)).and_then(|text| json::parse(&text)) {
            Ok(value) => value.get("shard").is_none() || value.get("study").is_none(),
            Err(_) => folder.join(FILE).exists() && !folder.join(super::lock::FILE).exists(),
        }
    }

    /// The tables that the folder's checkpoint vouches for: all of an unfinished run's, and those of a finished run
    /// that are as it left them. One that cannot be read vouches for none.
    pub fn tables_in(folder: &Path) -> Vec<String> {
        let Ok(Some(Self { tables, done, units, .. })) = Self::load(folder) else { return Vec::new() };
        let is_vouched = |Extent { file, bytes }: &Extent| {
            done < units
                || partial(folder, file).exists()
                || folder.join(file).metadata().is_ok_and(|found| found.len() == *bytes)
        };
        tables.into_iter().filter(is_vouched).map(|table| table.file).collect()
    }

    /// Such as "30 of 200 webs".
    #[cfg(feature = "cli")]
    pub fn progress_in(folder: &Path) -> Result<String> {
        let found = Self::load(folder)?.ok_or_else(|| invalid!("{} has no checkpoint", folder.display()))?;
        let is_aside = folder.parent().is_some_and(|parent| parent.ends_with(ASIDE));
        Ok(format!("{} of {} {}", found.done, found.units, if is_aside { "parts" } else { "webs" }))
    }

    /// Removes the checkpoint and the tables that it vouches for.
    pub(in crate::study) fn discard(folder: &Path, _: &Lock) -> Result<()> {
        let tables =
            Self::tables_in(folder).into_iter().flat_map(|table| [partial(folder, &table), folder.join(table)]);
        for path in tables.chain([folder.join(FILE)]).filter(|path| path.is_file()) {
            std::fs::remove_file(&path).map_err(|error| failure(&path, &error))?;
        }
        Ok(())
    }

    pub fn load(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE);
        let read = || -> Result<Self> {
            let value = json::parse(&crate::formats::read_text(&path)?)?;
            json::check_version(value.as_object().ok_or_else(|| invalid!("this is no checkpoint"))?)?;
            let checkpoint: Self = json::typed(&value)?;
            let Shard { index, count } = checkpoint.shard;
            let plain_names = checkpoint
                .tables
                .iter()
                .all(|table| Path::new(&table.file).file_name().is_some_and(|name| *name == *table.file));
            require!(
                index < count && count <= MAX_SHARDS && checkpoint.done <= checkpoint.units && plain_names,
                "the checkpoint is damaged"
            );
            Ok(checkpoint)
        };
        path.exists().then(read).transpose().map_err(|error| error.at(path.display()))
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        write_file(&folder.join(FILE), &|out| out.write_all(json::readable(&serde_json::to_value(self)?).as_bytes()))
    }

    /// Work that no result holds yet: an interrupted run, or a shard.
    pub fn is_partial(&self) -> bool {
        self.done < self.units || self.shard != Shard::WHOLE
    }

    pub fn in_the_way(&self, folder: &Path) -> crate::Error {
        let shard = if self.shard == Shard::WHOLE { String::new() } else { format!("shard {}, ", self.shard) };
        invalid!(
            "{} holds partial work of another study or shard ({shard}{} of {} webs); choose another --out, or add \
             --restart to discard it",
            folder.display(),
            self.done,
            self.units
        )
    }
}

/// For a command that cannot resume: refuses a folder with partial work, or with `restart` discards that work.
pub(in crate::study) fn clear_unfinished(folder: &Path, restart: bool, lock: &Lock) -> Result<()> {
    if !Checkpoint::is_in(folder) {
        return Ok(());
    }
    let obstacle = match Checkpoint::load(folder) {
        Ok(Some(found)) if found.is_partial() => found.in_the_way(folder),
        Ok(_) => return Ok(()),
        // Such as a newer release's, which may well stand for partial work.
        Err(error) => invalid!("{error}; choose another --out, or add --restart to discard it"),
    };
    if restart { Checkpoint::discard(folder, lock) } else { Err(obstacle) }
}

/// Removes the finished pieces of work in a run's folder. Only the run that has locked that folder may come here.
pub(in crate::study) fn clear_finished_aside(folder: &Path) -> Result<()> {
    let folder = folder.join(ASIDE);
    let Ok(entries) = std::fs::read_dir(&folder) else { return Ok(()) };
    for piece in entries.flatten().map(|entry| entry.path()) {
        if Checkpoint::load(&piece).is_ok_and(|found| found.is_some_and(|found| !found.is_partial())) {
            let lock = Lock::take(&piece)?;
            Checkpoint::discard(&piece, &lock)?;
            lock.remove_folder();
        }
    }
    // It stays if anything else is in it.
    _ = std::fs::remove_dir(folder);
    Ok(())
}
