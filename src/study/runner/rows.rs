//! An experiment's tables: rows are written as structs, and read back as the same structs.

use std::io::BufRead;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::cells::read_row;
use crate::error::{Error, Result, invalid, require};
use crate::formats::write::{Cell, write_csv};
use crate::json::{self, Object};
use crate::study::tables::cell;

/// Every table starts with these columns, which a row's struct does not have.
const KEY_COLUMNS: [&str; 2] = ["index", "seed"];

/// The file that holds rows of type `R`.
pub(in crate::study) struct Table<R> {
    file: &'static str,
    row: PhantomData<R>,
}

/// A table's file and its columns, after the [`KEY_COLUMNS`].
pub(in crate::study) struct Heading {
    pub file: String,
    pub columns: Vec<String>,
}

impl Heading {
    pub(super) fn line(&self) -> String {
        format!("{},{}\n", KEY_COLUMNS.join(","), self.columns.join(","))
    }
}

impl<R: Default + Serialize> Table<R> {
    pub const fn new(file: &'static str) -> Self {
        Self { file, row: PhantomData }
    }

    pub fn heading(&self) -> Result<Heading> {
        self.heading_like(&R::default())
    }

    /// For rows whose columns depend on the study.
    pub fn heading_like(&self, example: &R) -> Result<Heading> {
        Ok(Heading { file: self.file.into(), columns: json::keys(json::to_object(example)?) })
    }
}

/// The rows of one unit.
pub(in crate::study) struct Output<'a> {
    index: u64,
    seed: u64,
    headings: &'a [Heading],
    /// The text for each of the tables.
    pub(super) texts: Vec<Vec<u8>>,
}

impl<'a> Output<'a> {
    pub(super) fn new(index: u64, seed: u64, headings: &'a [Heading]) -> Self {
        Self { index, seed, headings, texts: vec![Vec::new(); headings.len()] }
    }

    pub fn row<R: Serialize>(&mut self, table: &Table<R>, row: &R) -> Result<()> {
        self.write(table.file, &json::to_object(row)?)
    }

    fn write(&mut self, file: &str, fields: &Object) -> Result<()> {
        let fits = |heading: &Heading| heading.file == file && heading.columns.iter().eq(fields.keys());
        let table = self.headings.iter().position(fits);
        let table = table.ok_or_else(|| Error::System(format!("a row does not fit the heading of {file}")))?;
        // Without delimiters or line breaks in its cells, a table can be merged and read line by line.
        let is_unsafe = |letter: char| letter.is_control() || ",;|\"".contains(letter);
        let plain = |cell: Cell| match cell {
            Cell::Text(text) => Cell::Text(text.replace(is_unsafe, " ")),
            other => other,
        };
        let keys = [self.index, self.seed].map(|key| Cell::Text(key.to_string()));
        let cells = keys.into_iter().chain(fields.values().map(cell).map(plain));
        write_csv(&mut self.texts[table], [cells.collect()]).map_err(|error| Error::System(error.to_string()))
    }
}

/// Takes the units' rows in order.
pub(super) trait Ledger: Send {
    /// The number of units that it has.
    fn done(&self) -> u64;

    /// Adds the next unit's rows to each table.
    fn append(&mut self, tables: &[Vec<u8>]) -> Result<()>;
}

/// The growing tables of a run that has no folder.
pub(super) struct Unsaved {
    done: u64,
    tables: Vec<(String, Vec<u8>)>,
}

impl Unsaved {
    pub fn new(headings: &[Heading]) -> Self {
        Self { done: 0, tables: headings.iter().map(|heading| (heading.file.clone(), heading.line().into())).collect() }
    }

    pub fn finish(self) -> Result<Rows> {
        let text = |bytes| String::from_utf8(bytes).map_err(|error| Error::System(error.to_string()));
        let tables = self.tables.into_iter().map(|(file, bytes)| Ok((file, text(bytes)?.into())));
        tables.collect::<Result<_>>().map(Rows::InMemory)
    }
}

impl Ledger for Unsaved {
    fn done(&self) -> u64 {
        self.done
    }

    fn append(&mut self, tables: &[Vec<u8>]) -> Result<()> {
        self.tables.iter_mut().zip(tables).for_each(|((_, text), rows)| text.extend_from_slice(rows));
        self.done += 1;
        Ok(())
    }
}

/// The finished tables of a run.
#[derive(Clone)]
pub(in crate::study) enum Rows {
    InFolder(PathBuf),
    /// The text of each, by the name that its file would have.
    InMemory(Vec<(String, Arc<str>)>),
}

pub(super) fn lines(path: &Path) -> Result<impl Iterator<Item = Result<String>> + use<>> {
    let place = path.display().to_string();
    let unreadable = move |error: std::io::Error| invalid!("{place} cannot be read: {error}");
    let file = std::fs::File::open(path).map_err(&unreadable)?;
    Ok(std::io::BufReader::new(file).lines().map(move |line| line.map_err(&unreadable)))
}

/// The headings of a saved table, after the [`KEY_COLUMNS`].
#[cfg(feature = "cli")]
pub(super) fn columns_of(path: &Path) -> Result<Vec<String>> {
    let header = lines(path)?.next().ok_or_else(|| invalid!("{} is empty", path.display()))??;
    Ok(own_columns(&header))
}

fn own_columns(header: &str) -> Vec<String> {
    header.split(',').skip(KEY_COLUMNS.len()).map(str::to_owned).collect()
}

type Visitor<'a> = &'a mut dyn FnMut(u64, &[String], &[&str]) -> Result<()>;

impl Rows {
    /// Visits one row at a time, with the index of its unit.
    pub fn each<R: DeserializeOwned>(
        &self,
        table: &Table<R>,
        mut visit: impl FnMut(u64, R) -> Result<()>,
    ) -> Result<()> {
        self.each_line(table.file, &mut |index, headings, cells| {
            visit(index, read_row(headings, cells).map_err(|error| invalid!("{error}"))?)
        })
    }

    pub fn all<R: DeserializeOwned>(&self, table: &Table<R>) -> Result<Vec<R>> {
        let mut all: Vec<R> = Vec::new();
        self.each(table, |_, row| {
            all.push(row);
            Ok(())
        })?;
        Ok(all)
    }

    /// The whole of a table.
    pub(super) fn text(&self, file: &str) -> Result<Arc<str>> {
        match self {
            Self::InFolder(folder) => {
                let path = folder.join(file);
                let text = std::fs::read_to_string(&path);
                text.map(Arc::from).map_err(|error| invalid!("{} cannot be read: {error}", path.display()))
            }
            Self::InMemory(tables) => {
                let found = tables.iter().find(|(name, _)| name == file);
                found.map(|(_, text)| text.clone()).ok_or_else(|| Error::System(format!("the run has no {file}")))
            }
        }
    }

    fn each_line(&self, file: &str, visit: Visitor) -> Result<()> {
        match self {
            Self::InFolder(folder) => visit_lines(&folder.join(file), &mut lines(&folder.join(file))?, visit),
            Self::InMemory(_) => {
                visit_lines(Path::new(file), &mut self.text(file)?.lines().map(|line| Ok(line.to_owned())), visit)
            }
        }
    }
}

fn visit_lines(path: &Path, lines: &mut dyn Iterator<Item = Result<String>>, visit: Visitor) -> Result<()> {
    let headings = own_columns(&lines.next().ok_or_else(|| invalid!("{} is empty", path.display()))??);
    let mut read = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        let wanted = KEY_COLUMNS.len() + headings.len();
        require!(cells.len() == wanted, "it has {} cells, not {wanted}", cells.len());
        let index = cells[0].parse().map_err(|_| invalid!("its index is not a whole number"))?;
        visit(index, &headings, &cells[KEY_COLUMNS.len()..])
    };
    for (line, number) in lines.zip(2..) {
        read(&line?)
            .map_err(|error| invalid!("{}, line {number}: {error}; --restart makes it anew", path.display()))?;
    }
    Ok(())
}
