//! Where a species pool comes from.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Error, Result, require};
use crate::formats::{ReadOptions, read_pool};
use crate::json;
use crate::study::job::Job;
use crate::web::pool::{Member, Pool};

const BEAUFORT: &str = "beaufort";

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(untagged, try_from = "Value")]
pub(in crate::study) enum PoolSource {
    /// A built-in name, or a path.
    Text(String),
    Inline(Vec<Member>),
}

impl TryFrom<Value> for PoolSource {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        match value {
            Value::String(text) => Ok(Self::Text(text)),
            _ => Ok(Self::Inline(Pool::of_members(json::typed(&value)?)?.members().to_vec())),
        }
    }
}

impl Default for PoolSource {
    fn default() -> Self {
        Self::Text(BEAUFORT.into())
    }
}

/// For a source that is no file.
pub(in crate::study) fn refuse_reading(options: &ReadOptions, source: &str) -> Result<()> {
    require!(
        *options == ReadOptions::default(),
        "{source} is no file, so the options for reading a table do not apply"
    );
    Ok(())
}

impl PoolSource {
    pub fn text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }

    pub fn name(&self) -> String {
        std::path::Path::new(self.text()).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// For titles. A file's name is no part of a study, so that a resumed or merged run draws the same figures.
    pub fn title(&self) -> &'static str {
        if self.text() == BEAUFORT { "the Beaufort Sea" } else { "the species pool" }
    }

    /// A pool from a file is then held inline, so that the saved study repeats without the file.
    pub fn load(&mut self, options: &mut ReadOptions, job: &mut Job) -> Result<Pool> {
        match &*self {
            Self::Inline(members) => {
                refuse_reading(options, "this pool").and_then(|()| Pool::of_members(members.clone()))
            }
            Self::Text(text) if text == BEAUFORT => refuse_reading(options, text).and_then(|()| Pool::beaufort()),
            Self::Text(text) => {
                let reading = read_pool(job.folder.join(text), &std::mem::take(options))?;
                job.note_all(&reading.notes);
                *self = Self::Inline(reading.pool.members().to_vec());
                Ok(reading.pool)
            }
        }
    }
}
