//! A study: one command with all its settings, as a typed value. It comes from a file or a command line, runs, and
//! saves its results.

/// A row for [`Job::records`].
macro_rules! record {
    ($($value:expr),* $(,)?) => { vec![$(serde_json::json!($value)),*] };
}

mod batch;
mod compare;
mod convert;
mod describe;
mod eigen;
mod ensemble;
mod experiments;
mod explicit;
mod job;
mod keystones;
mod links;
mod pair;
mod path;
mod pool;
mod profile;
mod published;
mod random;
pub(crate) mod reproduce;
pub(crate) mod runner;
mod sheet;
mod simulate;
mod sizes;
mod slice;
pub(crate) mod slurm;
mod source;
mod subject;
mod survey;
mod sweeps;
mod system;
mod task;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use job::Job;
pub use job::{Observer, Report, RunOptions};
pub(crate) use source::{Opened, open};
use task::Task;

use crate::error::{Result, invalid, require};
use crate::formats::json::{self, FORMAT_VERSION, Object};
use crate::numerics::Engine;

/// The settings that every command has.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default)]
struct Common {
    /// What the study is for. It changes nothing.
    about: Option<String>,
    /// Replaces the title of the main figure.
    title: Option<String>,
    engine: Engine,
    seed: u64,
    /// Which web of the seed a generator gives: that of this row of an ensemble.
    index: Option<u64>,
    published: Option<Vec<published::Claim>>,
    /// Keys that `reproduce` replaces for a quick run.
    reduced: Option<Value>,
}

impl Default for Common {
    fn default() -> Self {
        Self { about: None, title: None, engine: Engine::Fast, seed: 1, index: None, published: None, reduced: None }
    }
}

impl Common {
    fn study(&self, command: &str, settings: Object) -> Value {
        let mut object =
            Object::from_iter([("format".into(), FORMAT_VERSION.into()), ("command".into(), command.into())]);
        object.extend(task::to_object(self).into_iter().chain(settings));
        without_blanks(Value::Object(object))
    }
}

/// A command with all its settings. `docs/commands.md` lists the keys of its file.
#[derive(Debug, Clone)]
pub struct Study {
    common: Common,
    task: Task,
    /// Paths in the study start here.
    folder: PathBuf,
}

impl Study {
    /// Reads a study file, or the study inside a `result.json`. Paths in it are relative to the file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let study = crate::formats::read_text(path).and_then(|text| Self::from_json(&text));
        Ok(Self {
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
        let shared = [vec!["format".to_owned(), "command".to_owned()], task::keys_of::<Common>()].concat();
        let task = Task::read(object, &shared)?;
        Ok(Self { common: task::read_keys(object)?, task, folder: PathBuf::new() })
    }

    /// The study as its file would hold it.
    pub(crate) fn to_value(&self) -> Value {
        self.common.study(self.task.command(), self.task.to_object())
    }

    /// Runs the study on the current rayon pool, and writes its files. A file appears whole or not at all.
    pub fn run(&self, options: &RunOptions, observer: &dyn Observer) -> Result<Report> {
        let whole = options.shard.is_none() && options.errand == runner::Errand::Run;
        require!(
            whole || self.task.in_units(),
            "this {} study is not a single ensemble of webs, so it has no shards or rows",
            self.task.command()
        );
        let mut complete = self.clone();
        complete.common.engine = options.engine.unwrap_or(self.common.engine);
        complete.common.seed = options.seed.unwrap_or(self.common.seed);
        let out = options
            .out
            .clone()
            .unwrap_or_else(|| options.beside_other_shards(Path::new("output").join(self.task.folder_name())));
        let mut job = Job::new(complete.common.clone(), self.task.command(), &self.folder, out, options, observer);
        complete.task.run(&mut job)?;
        job.finish(complete.to_value())
    }
}

/// Leaves out the settings that say nothing.
pub(crate) fn without_blanks(value: Value) -> Value {
    let Value::Object(object) = value else { return value };
    // An empty part of a batch still says something.
    let entries = object.into_iter().map(|(key, value)| {
        if key == "parts" || key == "reduced" { (key, value) } else { (key, without_blanks(value)) }
    });
    Value::Object(
        entries
            .filter(|(_, value)| !value.is_null() && value.as_object().is_none_or(|inner| !inner.is_empty()))
            .collect(),
    )
}
