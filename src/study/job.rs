//! A study while it runs: where its results, files and messages go.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::Value;

use super::common::Common;
use super::folder::{Earlier, Inputs, RESULT};
use super::keeper::{Keeper, Recipe};
use super::options::{Observer, Outcome, RunOptions};
use super::runner::checkpoint::{CONSERVED_FLOWS, Essence, Identity, clear_unfinished};
use super::runner::lock::Lock;
use super::tables::{Record, Records, Sink};
use crate::error::{Error, Result, invalid};
use crate::figure::Figure;
use crate::formats::json::{self, FORMAT_VERSION, Object};
use crate::formats::write::{Contents, Staged, failure, sync_folder, uninterrupted};
use crate::numerics::{check_wanted, memory, spectrum_cost};
use crate::text::{counted, gigabytes, quoted};

/// In seconds.
const COSTLY_SPECTRUM: f64 = 3.0;
/// In bytes.
const LARGE_TABLE: f64 = 1e9;

/// The key of a result that names the figures which it lacks.
pub(super) const UNDRAWN: &str = "figures_not_drawn";

pub(super) struct Job<'a> {
    pub common: Common,
    /// Paths in the study start here.
    pub folder: &'a Path,
    pub out: PathBuf,
    pub options: &'a RunOptions,
    pub observer: &'a dyn Observer,
    pub essence: Essence,
    pub inputs: Inputs,
    /// The names that were checked before the run, and so may be written.
    pub declared: Vec<String>,
    /// Whether its rows rest on edits of a web with flows.
    pub edits_flows: bool,
    /// False for a command whose only product is a file of the user's choice.
    pub writes_result: bool,
    /// Whether the command looks after partial work in its folder itself.
    pub resumable: bool,
    /// Keeps other runs out of the folder until this one ends.
    pub lock: Option<Lock>,
    command: &'static str,
    values: Object,
    pub notes: Vec<String>,
    staged: Vec<Staged>,
    pub files: Vec<PathBuf>,
    /// The figures that could not be made in the style, each with the reason.
    undrawn: Vec<(String, Error)>,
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
        Self {
            common,
            folder,
            out,
            options,
            observer,
            essence: |study| Ok(study.clone()),
            inputs: Inputs::default(),
            declared: Vec::new(),
            edits_flows: false,
            writes_result: true,
            resumable: false,
            lock: None,
            command,
            values: Object::new(),
            notes: Vec::new(),
            staged: Vec::new(),
            files: Vec::new(),
            undrawn: Vec::new(),
        }
    }

    /// One that only opens a web, and so has no command and no folder.
    pub fn for_opening(
        seed: Option<u64>,
        index: Option<u64>,
        options: &'a RunOptions,
        observer: &'a dyn Observer,
    ) -> Self {
        let usual = Common::default();
        let common = Common { seed: seed.unwrap_or(usual.seed), index, ..usual };
        Self::new(common, "open", Path::new(""), PathBuf::new(), options, observer)
    }

    /// What tells this run's work from another's, given the complete settings of its command.
    pub fn identity(&self, settings: Object) -> Result<Identity> {
        let revision = if self.edits_flows { CONSERVED_FLOWS } else { 0 };
        Identity::new(self.common.study(self.command, settings)?, revision, self.essence)
    }

    pub fn say(&self, line: impl AsRef<str>) {
        self.observer.say(line.as_ref());
    }

    /// A note that was made already is not made again.
    pub fn note(&mut self, note: &str) {
        if !self.notes.iter().any(|known| known == note) {
            self.observer.note(note);
            self.notes.push(note.to_owned());
        }
    }

    pub fn note_all(&mut self, notes: &[String]) {
        notes.iter().for_each(|note| self.note(note));
    }

    /// Adds the fields of a struct to the result.
    pub fn put(&mut self, fields: &impl Serialize) -> Result<()> {
        self.values.append(&mut json::to_object(fields)?);
        Ok(())
    }

    /// Tells what a web will cost, if that is much, before any work on it.
    pub fn announce_size(&self, species: usize) {
        let seconds = spectrum_cost(species);
        if seconds > COSTLY_SPECTRUM {
            let threads = rayon::current_num_threads();
            self.observer.note(&format!(
                "a web of {species} species is costly: the eigenvalues of one point take about {seconds:.0} seconds, and \
                 a sweep on {} needs up to {} of memory",
                counted(threads, "thread"),
                gigabytes(memory::needed(species, threads))
            ));
            self.observer.expect(seconds * threads as f64);
        }
    }

    /// Tells the size of a table, if that is large, before the work that fills it.
    pub fn announce_table(&self, name: &str, bytes: f64) {
        if bytes > LARGE_TABLE && !self.options.in_memory {
            self.observer.note(&format!("{name} will take about {} on disk", gigabytes(bytes)));
        }
    }

    /// Makes the folder, locks it and tries it. Called before long work, so that no result is computed only to be lost.
    pub fn prepare(&mut self) -> Result<()> {
        if self.lock.is_some() || self.options.in_memory {
            return Ok(());
        }
        let lock = Lock::take(&self.out)?;
        if !self.resumable {
            clear_unfinished(&self.out, self.options.restart, &lock)?;
        }
        self.note_all(lock.note.as_slice());
        self.lock = Some(lock);
        tempfile::tempfile_in(&self.out).map(drop).map_err(|error| failure(&self.out, &error))
    }

    pub fn check_declared(&self, name: &str) -> Result<()> {
        let is_declared = self.declared.iter().any(|declared| declared == name);
        is_declared.then_some(()).ok_or_else(|| Error::System(format!("{} did not declare {name}", self.command)))
    }

    /// Writes a file, which gets its name only when the whole study has succeeded.
    pub fn file(&mut self, name: &str, contents: Contents) -> Result<()> {
        self.check_declared(name)?;
        if self.options.in_memory {
            self.note(&format!("{name} is written only by a run that is given a folder as out"));
            return Ok(());
        }
        self.prepare()?;
        let path = self.out.join(name);
        self.staged.push(Staged::new(&path, contents)?);
        self.files.push(path);
        Ok(())
    }

    pub fn keeper_of_tables(&self) -> Option<&'a Keeper> {
        self.options.keeper.as_ref().filter(|keeper| !keeper.only_figures)
    }

    /// Gives a table to the keeper, and writes it as a CSV file.
    pub fn csv(&mut self, name: &str, table: &dyn Fn(Sink) -> std::io::Result<()>) -> Result<()> {
        if let Some(keeper) = self.keeper_of_tables() {
            let kept = table(Sink::Memory(&mut |held| keeper.add_table(name, held)));
            kept.map_err(|error| Error::System(format!("{name}: {error}")))?;
        }
        if self.options.in_memory { self.check_declared(name) } else { self.file(name, &|out| table(Sink::Csv(out))) }
    }

    /// Writes a CSV file with a column for each field.
    pub fn table<R: Record>(&mut self, name: &str, rows: &[R]) -> Result<()> {
        let records = Records::of(rows)?;
        self.csv(name, &|out| records.write(out))
    }

    /// Writes `name.png` and `name.svg`, and `name.pdf` if asked. The study's title replaces the first figure's.
    ///
    /// A figure that cannot be made in the study's style fails the run only when all else is saved.
    pub fn figure(&mut self, name: &str, draw: &dyn Fn() -> Result<Figure>) -> Result<()> {
        if self.options.no_figures {
            return Ok(());
        }
        let figure = draw()?;
        self.figure_when_wanted(name, Box::new(|| Ok(figure)))
    }

    /// The same for a figure that costs a good part of the run, and that a run in memory may never be asked for.
    pub fn figure_when_wanted(&mut self, name: &str, recipe: Recipe) -> Result<()> {
        if self.options.no_figures {
            return Ok(());
        }
        let recipe: Recipe = match self.common.title.take() {
            Some(title) => Box::new(|| Ok(recipe()?.titled(title))),
            None => recipe,
        };
        let figure = match &self.options.keeper {
            Some(keeper) => {
                let held = keeper.add_figure(name, recipe, &self.common.style);
                if keeper.only_figures || self.options.in_memory {
                    return Ok(());
                }
                held.figure()?
            }
            None => recipe()?,
        };
        let drawn =
            figure.styled(&self.common.style).and_then(|drawing| Ok((drawing.png_with(Some(&figure))?, drawing)));
        let (png, drawing) = match drawn {
            Err(error @ Error::Input(_)) => {
                self.undrawn.push((name.to_owned(), error));
                return Ok(());
            }
            drawn => drawn?,
        };
        drawing.notes().iter().for_each(|note| self.note(&format!("figure {}: {note}", quoted(name))));
        self.file(&format!("{name}.png"), &|out| out.write_all(&png))?;
        self.file(&format!("{name}.svg"), &|out| out.write_all(drawing.svg().as_bytes()))?;
        if self.common.pdf {
            let pdf = drawing.pdf()?;
            self.file(&format!("{name}.pdf"), &|out| out.write_all(&pdf))?;
        }
        Ok(())
    }

    pub fn finish(mut self, study: Value) -> Result<Outcome> {
        let mut result = Object::from_iter([
            ("format".into(), FORMAT_VERSION.into()),
            ("version".into(), env!("CARGO_PKG_VERSION").into()),
        ]);
        result.append(&mut self.values);
        if let Some(claims) = self.common.published.as_ref().filter(|_| self.options.shard.is_none()) {
            let values = Value::Object(result.clone());
            let findings: Vec<_> = claims.iter().map(|claim| claim.check(&values)).collect();
            result.insert("published".into(), json::to_value(&findings)?);
        }
        let relative =
            |file: &PathBuf| file.strip_prefix(&self.out).unwrap_or(file).to_string_lossy().replace('\\', "/");
        result.insert("notes".into(), self.notes.clone().into());
        result.insert("files".into(), self.files.iter().map(relative).collect());
        if !self.undrawn.is_empty() {
            result.insert(UNDRAWN.into(), self.undrawn.iter().map(|(name, _)| name.clone()).collect());
        }
        result.insert("study".into(), study);
        let values = Value::Object(result);
        let written = self.writes_result.then(|| json::readable(&values));
        if let Some(text) = &written {
            // Whoever stopped the run may no longer be waiting, and must not find the folder changed later.
            check_wanted(self.observer)?;
            self.file(RESULT, &|out| out.write_all(text.as_bytes()))?;
            self.commit()?;
        }
        if self.undrawn.is_empty() {
            return Ok(Outcome { values, written, files: self.files });
        }
        let reasons = self.undrawn.iter().map(|(name, error)| format!("figure {}: {error}", quoted(name)));
        Err(invalid!(
            "{}. All else is saved, and `webstab figure` draws from {}",
            reasons.collect::<Vec<_>>().join("; "),
            self.out.display()
        ))
    }

    /// Puts this run's files in the place of the earlier run's. The result comes last.
    fn commit(&mut self) -> Result<()> {
        let earlier = Earlier::in_folder(&self.out)?;
        // The user may have put a file there during a long run.
        let staged: Vec<String> =
            self.declared.iter().filter(|name| self.files.contains(&self.out.join(name))).cloned().collect();
        earlier.check_room(&self.out, &staged, &self.inputs)?;
        uninterrupted(|| {
            earlier.remove_all_but(&self.out, &self.files, &self.inputs)?;
            self.staged.drain(..).try_for_each(Staged::rename)
        })?;
        sync_folder(&self.out)
    }
}
