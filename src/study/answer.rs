//! What a command gives back: values, notes, lines to say, tables, and figures that are made when they are wanted.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use serde::Serialize;

use super::held_table::HeldTable;
use super::tables::{Record, Records, Sink};
use crate::error::{Error, Result};
use crate::figure::{Figure, Style};
use crate::formats::{Note, Risk};
use crate::json::{self, Object};

/// Makes a figure from values that it owns.
type Recipe = Box<dyn FnOnce() -> Result<Figure> + Send>;
/// Gives a table's rows to a file or to memory.
pub(super) type Table = Box<dyn Fn(Sink) -> io::Result<()> + Send>;

/// A figure with the style that its study asked for. It is made when it is first wanted, and clones share it.
#[derive(Debug, Clone)]
pub struct HeldFigure {
    /// As its files would be named, without their endings.
    pub name: String,
    /// The study's.
    pub style: Style,
    pub(super) title: Option<String>,
    figure: Arc<LazyLock<Result<Figure>, Recipe>>,
}

impl HeldFigure {
    /// Of a figure that is made already.
    pub fn new(name: String, figure: Figure, style: Style) -> Self {
        Self { style, ..Self::by(name, Box::new(|| Ok(figure))) }
    }

    fn by(name: String, recipe: Recipe) -> Self {
        Self { name, style: Style::default(), title: None, figure: Arc::new(LazyLock::new(recipe)) }
    }

    /// Not yet laid out.
    pub fn figure(&self) -> Result<Figure> {
        let figure = LazyLock::force(&self.figure).clone()?;
        Ok(match &self.title {
            Some(title) => figure.titled(title),
            None => figure,
        })
    }
}

/// One product of a command, with the name of its file.
pub(super) enum Output {
    Table(String, Table),
    Figure(HeldFigure),
    Text(String, String),
}

#[derive(Default)]
pub(crate) struct Answer {
    pub(super) values: Object,
    pub(super) notes: Vec<Note>,
    pub(super) lines: Vec<String>,
    /// In the order of their files. The first figure is the main one.
    pub(super) outputs: Vec<Output>,
    /// Those that are not for this study's writer: the tables of a long run, and all that the parts of a batch gave.
    pub(super) finished: Vec<Output>,
    /// The files that are written already.
    pub(super) files: Vec<PathBuf>,
}

impl Answer {
    pub(super) fn say(&mut self, line: impl Into<String>) {
        self.lines.push(crate::text::with_error_named(&line.into()));
    }

    pub(super) fn note(&mut self, text: &str) {
        self.add_note(Note::new(Risk::Rule, text));
    }

    pub(super) fn note_all(&mut self, texts: &[String]) {
        texts.iter().for_each(|text| self.note(text));
    }

    /// Returns whether it is new. A note that was made already is not made again.
    pub(super) fn add_note(&mut self, note: Note) -> bool {
        let is_new = self.notes.iter().all(|known| known.text != note.text);
        self.notes.extend(is_new.then_some(note));
        is_new
    }

    /// Adds the fields of a struct to the result.
    pub(super) fn put(&mut self, fields: &impl Serialize) -> Result<()> {
        self.put_all(json::to_object(fields)?)
    }

    fn put_all(&mut self, values: Object) -> Result<()> {
        for (key, value) in values {
            if self.values.contains_key(&key) {
                return Err(Error::System(format!("the result has two values for {key}")));
            }
            self.values.insert(key, value);
        }
        Ok(())
    }

    /// A CSV file with a column for each field.
    pub(super) fn table<R: Record>(&mut self, name: &str, rows: &[R]) -> Result<()> {
        let records = Records::of(rows)?;
        self.outputs.push(Output::Table(name.into(), Box::new(move |out| records.write(out))));
        Ok(())
    }

    /// A CSV file whose rows are made from `data` as they are written.
    pub(super) fn csv<T: Send + Sync + 'static>(
        &mut self,
        name: &str,
        data: &Arc<T>,
        write: impl Fn(&T, Sink) -> io::Result<()> + Send + 'static,
    ) {
        let data = data.clone();
        self.outputs.push(Output::Table(name.into(), Box::new(move |out| write(&data, out))));
    }

    /// A figure that is drawn from `data` only if it is wanted.
    pub(super) fn figure<T: Send + Sync + 'static>(
        &mut self,
        name: &str,
        data: &Arc<T>,
        draw: impl FnOnce(&T) -> Result<Figure> + Send + 'static,
    ) {
        let data = data.clone();
        self.outputs.push(Output::Figure(HeldFigure::by(name.into(), Box::new(move || draw(&data)))));
    }

    /// Makes the figure with this name the main one.
    pub(super) fn lead_with(&mut self, name: &str) {
        let is_named = |output: &Output| matches!(output, Output::Figure(held) if held.name == name);
        self.outputs.iter().position(is_named).into_iter().for_each(|place| self.outputs[..=place].rotate_right(1));
    }

    /// With all that a later answer has but its lines, which have been said. Returns the notes that are new.
    pub(super) fn absorb(&mut self, later: Self) -> Result<&[Note]> {
        self.put_all(later.values)?;
        self.outputs.extend(later.outputs);
        self.finished.extend(later.finished);
        self.files.extend(later.files);
        let known = self.notes.len();
        later.notes.into_iter().for_each(|note| _ = self.add_note(note));
        Ok(&self.notes[known..])
    }

    /// Takes over the outputs of a part of a batch, under the name of its folder.
    pub(super) fn adopt(&mut self, part: &str, other: Self) {
        for mut output in other.finished.into_iter().chain(other.outputs) {
            let (Output::Table(name, _) | Output::Text(name, _) | Output::Figure(HeldFigure { name, .. })) =
                &mut output;
            *name = format!("{part}/{name}");
            self.finished.push(output);
        }
    }

    /// The main one comes first.
    pub fn figures(&self) -> Vec<HeldFigure> {
        let all = self.finished.iter().chain(&self.outputs);
        all.filter_map(|output| if let Output::Figure(held) = output { Some(held.clone()) } else { None }).collect()
    }

    /// Named as their files, without the ending.
    pub fn tables(&self) -> Result<Vec<(String, HeldTable)>> {
        let mut tables: Vec<(String, HeldTable)> = Vec::new();
        for output in self.finished.iter().chain(&self.outputs) {
            let Output::Table(name, table) = output else { continue };
            let kept = table(Sink::Memory(&mut |held| tables.push((name.trim_end_matches(".csv").into(), held))));
            kept.map_err(|error| Error::System(format!("{name}: {error}")))?;
        }
        Ok(tables)
    }
}
