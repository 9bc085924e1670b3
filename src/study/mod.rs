//! A study: one command with all its settings, as a typed value. It comes from a file or a command line, calls the
//! library, and saves what comes back.

pub(crate) mod bare_web;
pub(crate) mod command;
mod commands;
pub(crate) mod common;
pub(crate) mod folder;
mod grid_tables;
pub(crate) mod held_table;
mod job;
pub(crate) mod keeper;
mod keys;
#[cfg(feature = "explorer")]
pub(crate) mod opened;
pub(crate) mod options;
pub(crate) mod reproduce;
pub(crate) mod runner;
#[cfg(feature = "cli")]
pub(crate) mod saved_figures;
mod tables;

use std::path::{Path, PathBuf};

use serde_json::Value;

use commands::Task;
use common::Common;
use folder::{Earlier, Inputs};
use job::Job;
use options::{Errand, Outcome};
pub use options::{Observer, Report, RunOptions};

use crate::error::{Result, invalid, require};
use crate::formats::json;

/// A command with all its settings. `docs/commands.md` lists the keys of its file.
#[derive(Debug, Clone)]
pub struct Study {
    common: Common,
    task: Task,
    /// Paths in the study start here.
    folder: PathBuf,
    /// The file that it was read from.
    file: Option<PathBuf>,
}

impl Study {
    /// Reads a study file, or the study inside a `result.json`. Paths in it are relative to the file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let study = crate::formats::read_text(path).and_then(|text| Self::from_json(&text));
        Ok(Self {
            file: Some(path.to_owned()),
            folder: path.parent().unwrap_or(Path::new("")).to_owned(),
            ..study.map_err(|error| error.at(path.display()))?
        })
    }

    /// Reads a study, or the study inside a result, from JSON text. Paths in it are relative to the working folder.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::from_value(&json::parse(text)?)
    }

    pub(crate) fn from_value(value: &Value) -> Result<Self> {
        let object = value.as_object().ok_or_else(|| invalid!("a study is a JSON object with a \"command\""))?;
        json::check_version(object)?;
        if let Some(inner) = object.get("study").filter(|_| object.contains_key("version")) {
            return Self::from_value(inner);
        }
        Self::of_keys(object, Vec::new())
    }

    /// From keys among which those for reading a web stand too, as flags do.
    pub(crate) fn of_flat_keys(flat: &Value) -> Result<Self> {
        Self::of_keys(&command::with_reading_nested(flat)?, command::keys_of::<crate::ReadOptions>()?)
    }

    /// `others` are keys that a misspelt one may also have meant.
    fn of_keys(object: &json::Object, others: Vec<String>) -> Result<Self> {
        let shared = [vec!["format".to_owned(), "command".to_owned()], command::keys_of::<Common>()?, others].concat();
        let task = Task::read(object, &shared)?;
        Ok(Self { common: command::read_keys(object)?, task, folder: PathBuf::new(), file: None })
    }

    /// The study as its file would hold it.
    fn to_value(&self) -> Result<Value> {
        self.common.study(self.task.command(), self.task.to_object()?)
    }

    /// A stored study without what cannot change its tables. Reading it first fills in keys that later releases add.
    fn essence(study: &Value) -> Result<Value> {
        let study = Self::from_value(study)?;
        let Common { engine, seed, index, .. } = study.common;
        let mut essence = Self { common: Common { engine, seed, index, ..Common::default() }, ..study }.to_value()?;
        // Earlier releases stored a web without these. They follow from its file, as all else in it does.
        if let Some(web) = essence.get_mut("web").and_then(Value::as_object_mut) {
            web.shift_remove(crate::formats::native::NOTES);
            let species = web.get_mut("species").and_then(Value::as_array_mut).into_iter().flatten();
            let balances = species.filter_map(|species| species.get_mut("balance")?.as_object_mut());
            balances.for_each(|balance| _ = balance.shift_remove("throughflow"));
        }
        Ok(essence)
    }

    fn inputs(&self, options: &RunOptions) -> Result<Inputs> {
        let mut inputs = options.inputs.clone();
        inputs.add_study(&Value::Object(self.task.to_object()?), &self.folder);
        self.file.iter().for_each(|file| inputs.add(file));
        Ok(inputs)
    }

    fn out(&self, options: &RunOptions) -> PathBuf {
        options.out_or(Path::new("output").join(self.task.folder_name()))
    }

    fn has_folder(&self, options: &RunOptions) -> bool {
        !options.in_memory
            && !matches!(options.errand, Errand::Draw { .. })
            && (options.out.is_some() || !self.task.writes_elsewhere())
    }

    /// The names that it may write in its folder.
    fn names(&self, options: &RunOptions) -> Vec<String> {
        let endings: &[&str] = match (options.no_figures, options.pdf || self.common.pdf) {
            (true, _) => &[],
            (false, false) => &["png", "svg"],
            (false, true) => &["png", "svg", "pdf"],
        };
        let mut names = self.task.outputs().names(endings);
        names.extend(self.task.in_units().then(|| runner::checkpoint::FILE.to_owned()));
        names
    }

    /// Refuses a folder in which the run would write over an input, or over a file that is not ours.
    fn check_folder(&self, options: &RunOptions) -> Result<()> {
        if !self.has_folder(options) {
            return Ok(());
        }
        let out = self.out(options);
        Earlier::in_folder(&out)?.check_room(&out, &self.names(options), &self.inputs(options)?)
    }

    /// Runs the study on the current rayon pool, and writes its files. A file appears whole or not at all.
    ///
    /// The files that an earlier run listed in the folder are replaced or removed. If an input or any other file is in
    /// the way, the study is refused before it starts.
    pub fn run(&self, options: &RunOptions, observer: &dyn Observer) -> Result<Report> {
        let Outcome { values, written, files } = self.perform(options, observer)?;
        Ok(Report { json: written.unwrap_or_else(|| json::readable(&values)), files })
    }

    pub(crate) fn perform(&self, options: &RunOptions, observer: &dyn Observer) -> Result<Outcome> {
        let command = self.task.command();
        let whole = options.shard.is_none() && options.errand == Errand::Run;
        require!(
            whole || self.task.in_units(),
            "this {command} study is not a single ensemble of webs, so it has no shards or rows"
        );
        let mut complete = self.clone();
        complete.common = self.common.overridden_by(options);
        complete.common.style.check()?;
        self.check_folder(options)?;
        options.saving.set(None);
        let mut job = Job::new(complete.common.clone(), command, &self.folder, self.out(options), options, observer);
        job.essence = Self::essence;
        if !options.in_memory || self.task.writes_elsewhere() {
            job.inputs = self.inputs(options)?;
        }
        job.declared = self.names(options);
        job.writes_result = self.has_folder(options);
        job.resumable = self.task.in_units();
        complete.task.run(&mut job)?;
        job.finish(complete.to_value()?)
    }
}
