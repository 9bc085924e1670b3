//! What a command has at hand while it works. All that it finds goes into its [`Answer`] instead.

use std::path::Path;

use serde::Serialize;

use super::answer::Answer;
use super::common::Common;
use super::folder::Inputs;
use super::options::{Observer, Request};
use super::writer::Writer;
use crate::error::Result;
use crate::formats::{Note, Risk};
use crate::numerics::{memory, spectrum_cost};
use crate::text::{counted, gigabytes, quoted};

/// In seconds.
const COSTLY_SPECTRUM: f64 = 3.0;
/// In bytes.
const LARGE_TABLE: f64 = 1e9;

pub(super) struct Job<'a> {
    pub common: Common,
    pub request: &'a Request,
    pub observer: &'a dyn Observer,
    /// Paths in the study start here.
    pub folder: &'a Path,
    pub inputs: Inputs,
    /// Absent where the run has no folder.
    pub writer: Option<Writer>,
    /// What is known of the inputs before the work. It is told at once, so that a wrong reading shows before a long run.
    pub opening: Answer,
    /// Whether its rows rest on edits of a web with flows.
    pub edits_flows: bool,
    /// Among many webs, the one that the notes are about for now.
    pub subject: Option<String>,
}

impl<'a> Job<'a> {
    /// One without a folder, whose paths start at the working folder.
    pub fn new(common: Common, request: &'a Request, observer: &'a dyn Observer) -> Self {
        Self {
            common,
            request,
            observer,
            folder: Path::new(""),
            inputs: Inputs::default(),
            writer: None,
            opening: Answer::default(),
            edits_flows: false,
            subject: None,
        }
    }

    /// Says what is about to be done.
    pub fn announce(&self, line: impl AsRef<str>) {
        self.observer.say(line.as_ref());
    }

    /// A note on the inputs.
    pub fn note(&mut self, text: &str) {
        self.add_note(Note::new(Risk::Rule, text));
    }

    pub fn note_all(&mut self, texts: &[String]) {
        texts.iter().for_each(|text| self.note(text));
    }

    /// For notes that the caller has heard already. The result still lists them.
    pub fn record_notes(&mut self, texts: &[String]) {
        let texts: Vec<String> = texts.iter().map(|text| self.with_subject(text)).collect();
        self.opening.note_all(&texts);
    }

    fn with_subject(&self, text: &str) -> String {
        self.subject.as_ref().map_or(text.to_owned(), |name| format!("in {}: {text}", quoted(name)))
    }

    pub fn add_note(&mut self, note: Note) {
        let note = Note { text: self.with_subject(&note.text), ..note };
        if self.opening.add_note(note.clone()) {
            self.observer.note(&note.text);
        }
    }

    /// Adds facts about the inputs to the result.
    pub fn describe(&mut self, fields: &impl Serialize) -> Result<()> {
        self.opening.put(fields)
    }

    /// For a command whose result has a list under a key that otherwise holds a count, such as `links`.
    pub fn leave_out(&mut self, keys: &[&str]) {
        self.opening.values.retain(|key, _| !keys.contains(&key.as_str()));
    }

    /// For work that only a figure needs.
    pub fn wants_figures(&self) -> bool {
        !self.request.options.no_figures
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
        if bytes > LARGE_TABLE && self.writer.is_some() {
            self.observer.note(&format!("{name} will take about {} on disk", gigabytes(bytes)));
        }
    }

    /// Called before long work, so that no result is computed only to be lost.
    pub fn claim_folder(&mut self) -> Result<()> {
        let note = self.writer.as_mut().map(Writer::claim).transpose()?.flatten();
        self.note_all(note.as_slice());
        Ok(())
    }
}
