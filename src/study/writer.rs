//! Saves an answer in a run's folder. Its files get their names together, and only when all are whole.

use std::path::{Path, PathBuf};

use super::answer::{Answer, HeldFigure, Output};
use super::folder::{Earlier, Inputs, RESULT};
use super::options::Observer;
use super::runner::checkpoint::{IdentifyingKeys, clear_finished_aside, clear_unfinished};
use super::runner::lock::Lock;
use super::tables::Sink;
use crate::disk::{Contents, Staged, failure, sync_folder, uninterrupted};
use crate::error::{Error, Result};
use crate::formats::{Note, Risk};
use crate::numerics::check_wanted;
use crate::text::quoted;

/// What a study settles about its folder before it runs.
pub(super) struct Plan {
    pub command: &'static str,
    pub folder: PathBuf,
    /// The names that may be written.
    pub declared: Vec<String>,
    pub inputs: Inputs,
    pub restart: bool,
    /// Of a command that looks after partial work in its folder itself, the means to recognise its own.
    pub resuming: Option<IdentifyingKeys>,
    /// The means to recognise its saved draws.
    pub identifying_draws: IdentifyingKeys,
}

pub(super) struct Writer {
    pub plan: Plan,
    /// Keeps other runs out of the folder until this one ends.
    lock: Option<Lock>,
    staged: Vec<Staged>,
}

/// A figure that cannot be made in the study's style. It fails the run only when all else is saved.
pub(super) struct Undrawn {
    pub name: String,
    pub reason: Error,
}

impl Writer {
    /// Refuses a folder in which the run would write over an input, or over a file that is not ours.
    pub fn new(plan: Plan) -> Result<Self> {
        Earlier::in_folder(&plan.folder)?.check_room(&plan.folder, &plan.declared, &plan.inputs)?;
        Ok(Self { plan, lock: None, staged: Vec::new() })
    }

    pub fn folder(&self) -> &Path {
        &self.plan.folder
    }

    /// Makes the folder, locks it and tries it, unless that is done. Returns a note if it cannot be locked.
    pub fn claim(&mut self) -> Result<Option<String>> {
        if self.lock.is_some() {
            return Ok(None);
        }
        let folder = &self.plan.folder;
        let lock = Lock::take(folder)?;
        if self.plan.resuming.is_none() {
            clear_unfinished(folder, self.plan.restart, &lock)?;
        }
        tempfile::tempfile_in(folder).map_err(|error| failure(folder, &error))?;
        Ok(self.lock.insert(lock).note.clone())
    }

    pub fn lock(&self) -> Result<&Lock> {
        self.lock.as_ref().ok_or_else(|| Error::System("the folder is not locked".into()))
    }

    pub fn check_declared(&self, name: &str) -> Result<()> {
        let is_declared = self.plan.declared.iter().any(|declared| declared == name);
        is_declared.then_some(()).ok_or_else(|| Error::System(format!("{} did not declare {name}", self.plan.command)))
    }

    fn stage(&mut self, name: &str, contents: Contents, files: &mut Vec<PathBuf>) -> Result<()> {
        self.check_declared(name)?;
        let path = self.plan.folder.join(name);
        self.staged.push(Staged::new(&path, contents)?);
        files.push(path);
        Ok(())
    }

    /// Writes the answer's outputs under temporary names, and adds their files and the notes on its figures to it.
    pub fn stage_all(&mut self, answer: &mut Answer, with_pdf: bool, observer: &dyn Observer) -> Result<Vec<Undrawn>> {
        let mut notes: Vec<String> = self.claim()?.into_iter().collect();
        let mut undrawn: Vec<Undrawn> = Vec::new();
        for output in &answer.outputs {
            let files = &mut answer.files;
            match output {
                Output::Table(name, table) => self.stage(name, &|out| table(Sink::Csv(out)), files)?,
                Output::Text(name, text) => self.stage(name, &|out| out.write_all(text.as_bytes()), files)?,
                Output::Figure(held) => undrawn.extend(self.stage_figure(held, with_pdf, files, &mut notes)?),
            }
        }
        for note in notes {
            observer.note(&note);
            answer.add_note(Note::new(Risk::Routine, note));
        }
        Ok(undrawn)
    }

    fn stage_figure(
        &mut self,
        held: &HeldFigure,
        with_pdf: bool,
        files: &mut Vec<PathBuf>,
        notes: &mut Vec<String>,
    ) -> Result<Option<Undrawn>> {
        let name = &held.name;
        let figure = held.figure()?;
        let (png, drawing) =
            match figure.styled(&held.style).and_then(|drawing| Ok((drawing.png_with(Some(&figure))?, drawing))) {
                Err(reason @ Error::Input(_)) => return Ok(Some(Undrawn { name: name.clone(), reason })),
                drawn => drawn?,
            };
        notes.extend(drawing.notes().iter().map(|note| format!("figure {}: {note}", quoted(name))));
        self.stage(&format!("{name}.png"), &|out| out.write_all(&png), files)?;
        self.stage(&format!("{name}.svg"), &|out| out.write_all(drawing.svg().as_bytes()), files)?;
        if with_pdf {
            let pdf = drawing.pdf()?;
            self.stage(&format!("{name}.pdf"), &|out| out.write_all(&pdf), files)?;
        }
        Ok(None)
    }

    /// Puts this run's files in the place of the earlier run's. The result comes last.
    pub fn commit(mut self, result: &str, files: &mut Vec<PathBuf>, observer: &dyn Observer) -> Result<()> {
        // Whoever stopped the run may no longer be waiting, and must not find the folder changed later.
        check_wanted(observer)?;
        self.stage(RESULT, &|out| out.write_all(result.as_bytes()), files)?;
        let Plan { folder, declared, inputs, .. } = &self.plan;
        let earlier = Earlier::in_folder(folder)?;
        // The user may have put a file there during a long run.
        let staged: Vec<String> = declared.iter().filter(|name| files.contains(&folder.join(name))).cloned().collect();
        earlier.check_room(folder, &staged, inputs)?;
        uninterrupted(|| {
            earlier.remove_all_but(folder, files, inputs)?;
            self.staged.drain(..).try_for_each(Staged::rename)
        })?;
        clear_finished_aside(folder)?;
        sync_folder(folder)
    }
}
