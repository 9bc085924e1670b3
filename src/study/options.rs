//! What a caller tells a study about how to run, and what it hears back.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::folder::Inputs;
use super::keeper::Keeper;
use super::runner::shard::Shard;
use crate::figure::Style;
use crate::formats::HeldFiles;
use crate::numerics::{Engine, Progress};

/// Hears what a running study has to say. `&()` ignores it all.
pub trait Observer: Progress {
    /// A line of the account: what was read, what is being done, what came out.
    fn say(&self, _line: &str) {}

    /// The part with this number, from 0, of a batch of `parts` studies begins.
    fn part(&self, _number: usize, _parts: usize) {}

    /// Something that was assumed, left out or looks suspect.
    fn note(&self, _note: &str) {}
}

impl Observer for () {}

/// Shows a study's progress, but keeps its account for its own result.
#[cfg(feature = "cli")]
pub(super) struct Quiet<'a> {
    pub observer: &'a dyn Observer,
}

#[cfg(feature = "cli")]
impl Progress for Quiet<'_> {
    fn begin(&self, total: u64) {
        self.observer.begin(total);
    }

    fn expect(&self, seconds: f64) {
        self.observer.expect(seconds);
    }

    fn advance(&self, units: u64) {
        self.observer.advance(units);
    }

    fn is_cancelled(&self) -> bool {
        self.observer.is_cancelled()
    }
}

#[cfg(feature = "cli")]
impl Observer for Quiet<'_> {}

/// How a study is run.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The folder for the results. The default is a folder in `output/`, named after the command and the web.
    pub out: Option<PathBuf>,
    /// Writes no figures.
    pub no_figures: bool,
    /// Whatever it sets replaces the study's own.
    pub style: Style,
    /// Replaces the title of the main figure.
    pub title: Option<String>,
    /// Writes each figure as PDF too.
    pub pdf: bool,
    /// Replaces the study's engine.
    pub engine: Option<Engine>,
    /// Replaces the study's seed.
    pub seed: Option<u64>,
    /// Discards partial work in the folder instead of resuming it or refusing to run.
    pub restart: bool,
    pub(crate) shard: Option<Shard>,
    pub(crate) errand: Errand,
    /// Those of the batch that this study is part of.
    pub(crate) inputs: Inputs,
    pub(crate) saving: Saving,
    pub(crate) keeper: Option<Keeper>,
    /// Whether the run has no folder, so that only the keeper gets its tables and figures.
    pub(crate) in_memory: bool,
    pub(crate) held: HeldFiles,
    /// The folder of an earlier run of the same study, whose tables can spare the work.
    pub(crate) earlier: Option<PathBuf>,
}

/// The folder in which work is being saved, for whoever has to tell of an interruption. Clones share it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Saving {
    folder: Arc<Mutex<Option<PathBuf>>>,
}

impl Saving {
    pub fn set(&self, folder: Option<&Path>) {
        *self.folder.lock().unwrap_or_else(PoisonError::into_inner) = folder.map(Path::to_owned);
    }

    #[cfg(feature = "cli")]
    pub fn folder(&self) -> Option<PathBuf> {
        self.folder.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl RunOptions {
    /// The folder for the results, given the default one of the whole run. A shard's lies inside that.
    pub(crate) fn out_or(&self, default: PathBuf) -> PathBuf {
        match (&self.out, self.shard) {
            (Some(out), _) => out.clone(),
            (None, Some(shard)) => default.join(format!("shard-{}", shard.index)),
            (None, None) => default,
        }
    }
}

/// What is wanted of an experiment.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command line has other errands"))]
pub(crate) enum Errand {
    #[default]
    Run,
    /// Only check the study and fill in its defaults.
    Check,
    /// Write the web of this unit to this file.
    Draw { index: u64, file: PathBuf },
}

/// A [`Report`] whose result is text only if it had to be written.
pub(crate) struct Outcome {
    pub values: serde_json::Value,
    pub written: Option<String>,
    pub files: Vec<PathBuf>,
}

/// What a study gave.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The text of `result.json`.
    pub json: String,
    /// The files that were written.
    pub files: Vec<PathBuf>,
}
