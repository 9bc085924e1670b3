//! A web that is opened as a study would open it, but for no command.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::command::{keys_of, read_command, with_reading_nested};
use super::job::Job;
use super::keys::source::{Named, Source};
use super::keys::subject::Subject;
use super::options::{Observer, RunOptions};
use crate::error::Result;
use crate::formats::{HeldFiles, ReadOptions};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Opening {
    /// Replaces the web's own.
    name: Option<String>,
    seed: Option<u64>,
    index: Option<u64>,
    keep_self_links: bool,
    #[serde(flatten)]
    subject: Subject,
}

/// Gives the web as a study holds one inline.
pub(crate) fn open(keys: &Value, held: HeldFiles, observer: &dyn Observer) -> Result<Value> {
    let Opening { name, seed, index, keep_self_links, mut subject } =
        read_command(&with_reading_nested(keys)?, &keys_of::<ReadOptions>()?)?;
    let options = RunOptions { held, ..RunOptions::default() };
    let mut job = Job::for_opening(seed, index, &options, observer);
    let Named { name: own, web, .. } = subject.load_keeping(keep_self_links, &mut job)?;
    Ok(Source::Inline { name: name.unwrap_or(own), web, notes: job.notes }.into())
}
