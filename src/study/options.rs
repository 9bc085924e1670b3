//! What a caller tells a study about how to run, and what it hears back.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::folder::Inputs;
use super::runner::shard::Shard;
use crate::disk::HeldFiles;
use crate::figure::Style;
use crate::numerics::{Engine, Progress, StableVolume};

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
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Running"))]
#[serde(default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The folder for the results. The default is a folder in output/, named after the command and the web.
    #[cfg_attr(feature = "cli", arg(value_name = "DIR", help_heading = "Most used"))]
    pub out: Option<PathBuf>,
    /// Writes no figures.
    pub no_figures: bool,
    /// How verdicts are reached. It replaces the study's engine, which is fast by default.
    pub engine: Option<Engine>,
    /// The seed of all random choices. It replaces the study's, which is 1 by default.
    pub seed: Option<u64>,
    /// Discards partial work in the folder instead of resuming it or refusing to run.
    pub restart: bool,
    /// Whatever it sets replaces the study's own.
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub style: Style,
    /// Replaces the title of the main figure.
    #[cfg_attr(feature = "cli", arg(value_name = "TEXT"))]
    pub title: Option<String>,
    /// Writes each figure as PDF too.
    pub pdf: bool,
}

/// What is wanted of a study.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command line has the other goals"))]
pub(crate) enum Goal {
    /// Its files.
    #[default]
    Files,
    /// Its tables and figures as values. Files are written only if a folder is named.
    Values,
    /// Only its figures, as values. The tables of an earlier run in this folder can spare the work.
    Figures {
        earlier: PathBuf,
        /// The one that its result states, which a caption quotes.
        volume: Option<StableVolume>,
    },
    /// Only to check a run of many units, and to fill in its defaults.
    Check,
    /// The web of this unit, in this file.
    WebOfUnit { index: u64, file: PathBuf },
}

/// All that this crate's own callers can ask of a run.
#[derive(Debug, Clone, Default)]
pub(crate) struct Request {
    pub options: RunOptions,
    pub goal: Goal,
    pub shard: Option<Shard>,
    /// Contents that stand in for files.
    pub held: HeldFiles,
    /// Whether the caller heard the notes on reading its webs when it opened those. The result still lists them.
    pub knows_its_webs: bool,
    /// Those of the batch that this study is part of.
    pub inputs: Inputs,
}

impl From<RunOptions> for Request {
    fn from(options: RunOptions) -> Self {
        Self { options, ..Self::default() }
    }
}

impl Request {
    /// The folder for the results, given the default one of the whole run. A shard's lies inside that.
    pub fn out_or(&self, default: PathBuf) -> PathBuf {
        match (&self.options.out, self.shard) {
            (Some(out), _) => out.clone(),
            (None, Some(shard)) => default.join(format!("shard-{}", shard.index)),
            (None, None) => default,
        }
    }

    /// The same for one of several studies, each with a folder of its own inside `out`.
    pub fn within(&self, out: Option<&Path>, part: &str) -> Self {
        let options = RunOptions { out: out.map(|out| out.join(part)), ..self.options.clone() };
        Self { options, ..self.clone() }
    }

    pub fn is_in_memory(&self) -> bool {
        self.goal == Goal::Values && self.options.out.is_none()
    }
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
