//! A study: one command with all its settings, as a typed value. It comes from a file or a command line, calls the
//! library, and saves the answer that comes back.

pub(crate) mod answer;
pub(crate) mod bare_web;
pub(crate) mod command;
pub(crate) mod commands;
pub(crate) mod common;
#[cfg(feature = "cli")]
pub(crate) mod flags;
pub(crate) mod folder;
mod grid_tables;
pub(crate) mod held_table;
mod job;
mod keys;
#[cfg(feature = "explorer")]
pub(crate) mod opened;
pub(crate) mod options;
pub(crate) mod reading;
pub(crate) mod reproduce;
mod result;
mod retried;
pub(crate) mod runner;
#[cfg(feature = "cli")]
pub(crate) mod saved_figures;
mod spelling;
mod tables;
mod writer;

use std::path::{Path, PathBuf};

use serde_json::Value;

use answer::Output;
use command::{AnyCommand, Use};
use common::Common;
use folder::Inputs;
use job::Job;
use options::{Goal, Request};
pub use options::{Observer, Report, RunOptions};
pub(crate) use result::Outcome;
use writer::{Plan, Writer};

use crate::error::{Result, invalid, require};
use crate::json;

/// A command with all its settings. `docs/commands.md` lists the keys of its file.
#[derive(Debug, Clone)]
pub struct Study {
    common: Common,
    command: Box<dyn AnyCommand>,
    /// Paths in the study start here.
    pub(crate) folder: PathBuf,
    /// The file that it was read from.
    file: Option<PathBuf>,
}

impl Study {
    /// Reads a study file, or the study inside a `result.json`. Paths in it are relative to the file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let study = crate::formats::read_text(path).and_then(|text| Self::stored(&json::parse(&text)?));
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

    /// One that states the version of its format is a stored one.
    pub(crate) fn from_value(value: &Value) -> Result<Self> {
        Self::read(value, value["format"].is_number())
    }

    /// One that is to repeat as it was.
    fn stored(value: &Value) -> Result<Self> {
        Self::read(value, true)
    }

    fn read(value: &Value, is_stored: bool) -> Result<Self> {
        let object = value.as_object().ok_or_else(|| invalid!("a study is a JSON object with a \"command\""))?;
        let names_a_web_format = object.get("format").is_some_and(|name| json::typed::<crate::Format>(name).is_ok());
        if !names_a_web_format {
            json::check_version(object)?;
        }
        if let Some(inner) = object.get("study").filter(|_| object.contains_key("version")) {
            return Self::stored(inner);
        }
        let entry = commands::named_in(object)?;
        let own = json::keys((entry.defaults)()?);
        let shared = [vec!["format".to_owned(), "command".to_owned()], reading::keys_of::<Common>()?].concat();
        let mut keys = reading::arranged(object, &own, &shared)?;
        reading::share_out_among_webs(&mut keys, &own)?;
        reading::fill_in_what_a_grid_implies(&mut keys, &own);
        if !is_stored {
            reading::fill_in_what_a_new_call_implies(&mut keys, &own);
        }
        Ok(Self {
            command: (entry.read)(&keys)?,
            common: reading::read_keys(&keys)?,
            folder: PathBuf::new(),
            file: None,
        })
    }

    /// The study as its file would hold it.
    fn to_value(&self) -> Result<Value> {
        self.common.study(self.command.about().name, self.command.keys()?)
    }

    /// A stored study without what cannot change the rows of its units, which the draws come after.
    fn identifying_keys(study: &Value) -> Result<Value> {
        let mut keys = Self::identifying_keys_of_draws(study)?;
        let of_draws = reading::keys_of::<keys::spread::Trying>()?;
        let has_draws =
            (commands::named_in(&json::typed(&keys)?)?.defaults)()?.contains_key(keys::spread::TRIES_HEADLINES);
        if let Some(keys) = keys.as_object_mut().filter(|_| has_draws) {
            keys.retain(|key, _| !of_draws.contains(key));
        }
        Ok(keys)
    }

    /// A stored study without what cannot change its tables. Reading it first fills in keys that later releases add.
    fn identifying_keys_of_draws(study: &Value) -> Result<Value> {
        let study = Self::stored(study)?;
        let Common { engine, seed, index, .. } = study.common;
        let mut keys = Self { common: Common { engine, seed, index, ..Common::default() }, ..study }.to_value()?;
        // Earlier releases stored a web without these. They follow from its file, as all else in it does.
        if let Some(web) = keys.get_mut("web").and_then(Value::as_object_mut) {
            web.shift_remove(crate::formats::native::NOTES);
            web.shift_remove(crate::formats::native::TIME_UNIT);
            let species = web.get_mut("species").and_then(Value::as_array_mut).into_iter().flatten();
            let balances = species.filter_map(|species| species.get_mut("balance")?.as_object_mut());
            balances.for_each(|balance| _ = balance.shift_remove("throughflow"));
        }
        Ok(keys)
    }

    fn inputs(&self, request: &Request) -> Result<Inputs> {
        let mut inputs = request.inputs.clone();
        // A run in memory can write over nothing.
        if !request.is_in_memory() || self.command.about().has(Use::OwnFile) {
            inputs.add_study(&Value::Object(self.command.keys()?), &self.folder);
            self.file.iter().for_each(|file| inputs.add(file));
        }
        Ok(inputs)
    }

    /// `None` for a run without a folder. Fails where the run would write over an input, or a file that is not ours.
    fn writer(&self, request: &Request) -> Result<Option<Writer>> {
        let about = self.command.about();
        let options = &request.options;
        let has_own_file =
            matches!(request.goal, Goal::WebOfUnit { .. }) || (about.has(Use::OwnFile) && options.out.is_none());
        if request.is_in_memory() || has_own_file {
            return Ok(None);
        }
        let endings: &[&str] = match (options.no_figures, options.pdf || self.common.pdf) {
            (true, _) => &[],
            (false, false) => &["png", "svg"],
            (false, true) => &["png", "svg", "pdf"],
        };
        let mut declared = self.command.declared_outputs().names(endings);
        declared.extend(self.command.runs_in_units().then(|| runner::checkpoint::FILE.to_owned()));
        let plan = Plan {
            command: about.name,
            folder: request.out_or(Path::new("output").join(self.command.folder_name())),
            declared,
            inputs: self.inputs(request)?,
            restart: options.restart,
            resuming: self.command.runs_in_units().then_some(Self::identifying_keys),
            identifying_draws: Self::identifying_keys_of_draws,
        };
        Writer::new(plan).map(Some)
    }

    /// Runs the study on the current rayon pool, and writes its files. A file appears whole or not at all.
    ///
    /// The files that an earlier run listed in the folder are replaced or removed. If an input or any other file is in
    /// the way, the study is refused before it starts.
    pub fn run(&self, options: &RunOptions, observer: &dyn Observer) -> Result<Report> {
        Ok(self.perform(&options.clone().into(), observer)?.into_report())
    }

    pub(crate) fn perform(&self, request: &Request, observer: &dyn Observer) -> Result<Outcome> {
        let about = self.command.about();
        let needs_units = request.shard.is_some() || matches!(request.goal, Goal::Check | Goal::WebOfUnit { .. });
        require!(
            self.command.runs_in_units() || !needs_units,
            "this {} study is not a single ensemble of webs, so it has no shards or rows",
            about.name
        );
        let mut complete = Self { common: self.common.overridden_by(&request.options), ..self.clone() };
        complete.common.style.check()?;
        let mut job = Job::new(complete.common.clone(), request, observer);
        job.folder = &self.folder;
        job.writer = self.writer(request)?;
        job.inputs = self.inputs(request)?;
        let found = complete.command.answer(&mut job)?;
        found.lines.iter().for_each(|line| observer.say(line));
        job.opening.absorb(found)?.iter().for_each(|note| observer.note(&note.text));
        let Job { opening: mut answer, writer, common, .. } = job;
        answer.outputs.retain(|output| !request.options.no_figures || !matches!(output, Output::Figure(_)));
        let mut title = common.title.clone();
        for output in &mut answer.outputs {
            if let Output::Figure(held) = output {
                held.style = common.style.clone();
                held.title = title.take();
            }
        }
        let claims = common.published.as_deref().filter(|_| request.shard.is_none());
        let writer = writer.filter(|_| matches!(request.goal, Goal::Files | Goal::Values));
        Outcome::of(answer, complete.to_value()?, claims, writer, common.pdf, observer)
    }
}
