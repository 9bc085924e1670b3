//! A web that is opened as a study would open it, but for no command.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::common::Common;
use super::job::Job;
use super::keys::source::{Named, Source};
use super::keys::subject::Subject;
use super::options::{Observer, Request};
use super::reading::read_exactly;
use crate::disk::HeldFiles;
use crate::error::Result;
use crate::json::Object;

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
pub(crate) fn open(keys: &Object, held: HeldFiles, observer: &dyn Observer) -> Result<Value> {
    let Opening { name, seed, index, keep_self_links, mut subject } = read_exactly(keys)?;
    let request = Request { held, knows_its_webs: true, ..Request::default() };
    let mut job = Job::new(Common::drawing(seed, index), &request, observer);
    let Named { name: own, web, .. } = subject.load_keeping(keep_self_links, &mut job)?;
    let notes = job.opening.notes.into_iter().map(|note| note.text).collect();
    Ok(Source::Inline { name: name.unwrap_or(own), web, notes }.into())
}
