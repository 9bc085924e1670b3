//! `checkpoint.json`: which study a folder's tables belong to, and how much of them is safely on disk.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Shard;
use crate::error::{Result, invalid, require};
use crate::formats::json;
use crate::formats::write::write_file;
use crate::study::Study;

const FILE: &str = "checkpoint.json";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Checkpoint {
    pub format: u64,
    pub version: String,
    pub shard: Shard,
    /// In this shard.
    pub units: u64,
    pub done: u64,
    /// Each table's name and length in bytes.
    pub tables: Vec<(String, u64)>,
    pub study: Value,
}

/// The study without what cannot change its tables. Reading it first fills in keys that later releases add.
fn essence(study: &Value) -> Option<Value> {
    let mut value = Study::from_value(study).ok()?.to_value();
    value.as_object_mut()?.retain(|key, _| !["about", "title", "published", "reduced"].contains(&key.as_str()));
    Some(value)
}

impl Checkpoint {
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
                .all(|table| Path::new(&table.0).file_name().is_some_and(|name| *name == *table.0));
            require!(
                index < count && count <= super::MAX_SHARDS && checkpoint.done <= checkpoint.units && plain_names,
                "the checkpoint is damaged"
            );
            Ok(checkpoint)
        };
        path.exists().then(read).transpose().map_err(|error| error.at(path.display()))
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        write_file(&folder.join(FILE), |out| out.write_all(json::readable(&serde_json::to_value(self)?).as_bytes()))
    }

    pub fn is_of(&self, study: &Value) -> bool {
        essence(&self.study).is_some_and(|own| Some(own) == essence(study))
    }

    /// Work that no result holds yet: an interrupted run, or a shard.
    pub fn is_partial(&self) -> bool {
        self.done < self.units || self.shard != Shard::WHOLE
    }

    pub fn in_the_way(&self, folder: &Path) -> crate::Error {
        let Shard { index, count } = self.shard;
        let shard = if self.shard == Shard::WHOLE { String::new() } else { format!("shard {index}/{count}, ") };
        invalid!(
            "{} holds partial work of another study or shard ({shard}{} of {} webs); choose another --out, or add --restart to discard it",
            folder.display(),
            self.done,
            self.units
        )
    }
}

/// Keeps a command that cannot resume out of a folder with partial work.
pub(in crate::study) fn refuse_unfinished(folder: &Path) -> Result<()> {
    Checkpoint::load(folder)
        .ok()
        .flatten()
        .filter(Checkpoint::is_partial)
        .map_or(Ok(()), |found| Err(found.in_the_way(folder)))
}
