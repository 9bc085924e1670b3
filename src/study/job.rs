//! A study while it runs: where its results, files and messages go.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::Value;

use super::Common;
use super::runner::{Errand, Shard, refuse_unfinished};
use crate::analysis::Survey;
use crate::error::Result;
use crate::figure::Figure;
use crate::formats::json::{FORMAT_VERSION, Object};
use crate::formats::write::{Cell, Staged, failure, write_csv};
use crate::model::{Axes, ModelOptions};
use crate::numerics::{Engine, Progress};

/// Hears what a running study has to say. `&()` ignores it all.
pub trait Observer: Progress {
    /// A line of the account: what was read, what is being done, what came out.
    fn say(&self, _line: &str) {}

    /// Something that was assumed, left out or looks suspect.
    fn note(&self, _note: &str) {}
}

impl Observer for () {}

/// How a study is run.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The folder for the results. The default is a folder in `output/`, named after the command and the web.
    pub out: Option<PathBuf>,
    /// Writes no PNG or SVG.
    pub no_figures: bool,
    /// Replaces the study's engine.
    pub engine: Option<Engine>,
    /// Replaces the study's seed.
    pub seed: Option<u64>,
    /// Discards partial work in the folder instead of resuming it or refusing to run.
    pub restart: bool,
    pub(crate) shard: Option<Shard>,
    pub(crate) errand: Errand,
}

impl RunOptions {
    /// The default folder of a run, which for a shard lies inside the whole run's.
    pub(crate) fn beside_other_shards(&self, folder: PathBuf) -> PathBuf {
        self.shard.map_or(folder.clone(), |shard| folder.join(format!("shard-{}", shard.index)))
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

pub(super) struct Job<'a> {
    pub common: Common,
    /// Paths in the study start here.
    pub folder: &'a Path,
    pub out: PathBuf,
    pub options: &'a RunOptions,
    pub observer: &'a dyn Observer,
    /// False for a command whose only product is a file of the user's choice.
    pub writes_result: bool,
    /// Whether the command looks after partial work in its folder itself.
    pub resumable: bool,
    /// Keeps other runs out of the folder until this one ends.
    pub lock: Option<std::fs::File>,
    command: &'static str,
    values: Object,
    pub notes: Vec<String>,
    staged: Vec<Staged>,
    pub files: Vec<PathBuf>,
}

impl<'a> Job<'a> {
    pub fn new(
        common: Common,
        command: &'static str,
        folder: &'a Path,
        out: PathBuf,
        options: &'a RunOptions,
        observer: &'a dyn Observer,
    ) -> Self {
        let (values, notes, staged, files) = Default::default();
        Self {
            common,
            folder,
            out,
            options,
            observer,
            writes_result: true,
            resumable: false,
            lock: None,
            command,
            values,
            notes,
            staged,
            files,
        }
    }

    /// The study of this run, with these settings for its command.
    pub fn study_with(&self, settings: &impl Serialize) -> Value {
        self.common.study(self.command, super::task::to_object(settings))
    }

    pub fn say(&self, line: impl AsRef<str>) {
        self.observer.say(line.as_ref());
    }

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.observer.note(&note);
            self.notes.push(note);
        }
    }

    /// Sets a key of the result.
    pub fn put(&mut self, key: &str, value: impl Serialize) {
        self.values.insert(key.to_owned(), serde_json::to_value(value).unwrap_or_default());
    }

    pub fn survey<'b>(&self, axes: &'b Axes, options: ModelOptions) -> Survey<'b>
    where
        'a: 'b,
    {
        Survey { axes, options, engine: self.common.engine, progress: self.observer }
    }

    /// Makes the folder and tries it. Called before long work, so that no result is computed only to be lost.
    pub fn prepare(&self) -> Result<()> {
        if !self.resumable && !self.options.restart {
            refuse_unfinished(&self.out)?;
        }
        let tried = std::fs::create_dir_all(&self.out).and_then(|()| tempfile::tempfile_in(&self.out));
        tried.map(drop).map_err(|error| failure(&self.out, &error))
    }

    /// Writes a file, which gets its name only when the whole study has succeeded.
    pub fn file(&mut self, name: &str, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.prepare()?;
        let path = self.out.join(name);
        self.staged.push(Staged::new(&path, contents)?);
        self.files.push(path);
        Ok(())
    }

    pub fn table(&mut self, name: &str, header: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Result<()> {
        self.file(name, |out| write_csv(out, [crate::formats::write::headings(header)].into_iter().chain(rows)))
    }

    /// Gives the same rows as a CSV file and as a list of records under a key of the result.
    pub fn records(&mut self, file: &str, key: &str, header: &[&str], rows: Vec<Vec<Value>>) -> Result<()> {
        let cell = |value: &Value| match value {
            Value::String(text) => Cell::from(text.as_str()),
            Value::Bool(yes) => Cell::from(usize::from(*yes)),
            other => Cell::from(other.as_f64()),
        };
        self.table(file, header, rows.iter().map(|row| row.iter().map(cell).collect()))?;
        let record = |row: Vec<Value>| Value::Object(header.iter().map(|&title| title.to_owned()).zip(row).collect());
        self.values.insert(key.to_owned(), rows.into_iter().map(record).collect());
        Ok(())
    }

    /// Writes `name.png` and `name.svg`. The study's own title, if it has one, replaces the first figure's.
    pub fn figure(
        &mut self,
        name: &str,
        title: impl Into<String>,
        draw: impl FnOnce() -> Result<Figure>,
    ) -> Result<()> {
        if self.options.no_figures {
            return Ok(());
        }
        let svg = draw()?.titled(self.common.title.take().unwrap_or(title.into())).svg();
        let png = Figure::png(&svg)?;
        self.file(&format!("{name}.png"), |out| out.write_all(&png))?;
        self.file(&format!("{name}.svg"), |out| out.write_all(svg.as_bytes()))
    }

    pub fn finish(mut self, study: Value) -> Result<Report> {
        let mut result = Object::from_iter([
            ("format".into(), FORMAT_VERSION.into()),
            ("version".into(), env!("CARGO_PKG_VERSION").into()),
        ]);
        result.append(&mut self.values);
        if let Some(claims) = self.common.published.as_ref().filter(|_| self.options.shard.is_none()) {
            let values = Value::Object(result.clone());
            result.insert(
                "published".into(),
                serde_json::json!(claims.iter().map(|claim| claim.check(&values)).collect::<Vec<_>>()),
            );
        }
        let relative =
            |file: &PathBuf| file.strip_prefix(&self.out).unwrap_or(file).to_string_lossy().replace('\\', "/");
        result.insert("notes".into(), self.notes.clone().into());
        result.insert("files".into(), self.files.iter().map(relative).collect());
        result.insert("study".into(), study);
        let json = crate::formats::json::readable(&Value::Object(result));
        if self.writes_result {
            self.file("result.json", |out| out.write_all(json.as_bytes()))?;
        }
        self.staged.into_iter().try_for_each(Staged::commit)?;
        Ok(Report { json, files: self.files })
    }
}
