//! The kinds of table that commands give. In each, a column's heading and its values come from one place.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use super::held_table::HeldTable;
use crate::error::Result;
use crate::formats::write::{Cell, headings, number_text, write_csv};
use crate::json;
use crate::model::Space;

/// What a number with all its digits takes in a CSV file, with its comma.
pub(super) const NUMBER_BYTES: f64 = 20.0;

/// Where a table goes.
pub(super) enum Sink<'a> {
    Csv(&'a mut dyn Write),
    Memory(&'a mut dyn FnMut(HeldTable)),
}

impl Sink<'_> {
    fn take(self, names: &[String], rows: &mut dyn Iterator<Item = Vec<Cell>>) -> io::Result<()> {
        match self {
            Self::Csv(out) => write_csv(out, std::iter::once(headings(names)).chain(rows))?,
            Self::Memory(keep) => keep(HeldTable::of_cells(names.to_vec(), rows.collect())),
        }
        Ok(())
    }
}

/// A row whose fields are its columns. The default value gives the headings, even of a table without rows.
pub(super) trait Record: Default + Serialize {}

impl<R: Default + Serialize> Record for R {}

/// Truth is 0 or 1. A list has spaces between its numbers, and semicolons between its names.
pub(super) fn cell(value: &Value) -> Cell {
    match value {
        Value::String(text) => Cell::from(text.as_str()),
        Value::Bool(truth) => Cell::from(*truth),
        Value::Array(items) if items.first().is_some_and(Value::is_string) => {
            Cell::from(items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join("; ").as_str())
        }
        Value::Array(items) => {
            Cell::Text(items.iter().filter_map(Value::as_f64).map(number_text).collect::<Vec<_>>().join(" "))
        }
        other => other.as_u64().map_or(Cell::from(other.as_f64()), Cell::Count),
    }
}

pub(super) struct Records {
    headings: Vec<String>,
    rows: Vec<Value>,
}

impl Records {
    pub fn of<R: Record>(rows: &[R]) -> Result<Self> {
        let mut fields = json::to_object(&R::default())?;
        // A group of columns may be in all rows or in none.
        fields.extend(rows.first().map(json::to_object).transpose()?.into_iter().flatten());
        let headings = json::keys(fields);
        Ok(Self { headings, rows: rows.iter().map(json::to_value).collect::<Result<_>>()? })
    }

    pub fn write(&self, out: Sink) -> io::Result<()> {
        let cells = |row: &Value| self.headings.iter().map(|heading| cell(&row[heading])).collect();
        out.take(&self.headings, &mut self.rows.iter().map(cells))
    }
}

type Getter<'a, R> = Box<dyn Fn(&R) -> Cell + 'a>;

/// A table whose columns depend on the model, or that is too long to hold as [`Records`].
pub(super) struct Columns<'a, R> {
    headings: Vec<String>,
    getters: Vec<Getter<'a, R>>,
}

impl<'a, R> Columns<'a, R> {
    pub fn new() -> Self {
        Self { headings: Vec::new(), getters: Vec::new() }
    }

    pub fn with(mut self, heading: &str, value: impl Fn(&R) -> Cell + 'a) -> Self {
        self.headings.push(heading.to_owned());
        self.getters.push(Box::new(value));
        self
    }

    /// A column for each heading. `value` gets its place among them.
    pub fn with_each(self, headings: &[impl AsRef<str>], value: impl Fn(&R, usize) -> f64 + Copy + 'a) -> Self {
        let add =
            |columns: Self, (place, heading): (usize, &str)| columns.with(heading, move |row| value(row, place).into());
        headings.iter().map(AsRef::as_ref).enumerate().fold(self, add)
    }

    /// A column for each parameter that tables list. `point` gives a row's value of every dimension.
    pub fn with_point(self, space: &Space, point: impl Fn(&R) -> Vec<f64> + Copy + 'a) -> Self {
        let add = |columns: Self, index: usize| columns.with(&space[index].key, move |row| point(row)[index].into());
        space.listed().into_iter().fold(self, add)
    }

    pub fn write(&self, out: Sink, rows: impl IntoIterator<Item = R>) -> io::Result<()> {
        let cells = |row: R| self.getters.iter().map(|value| value(&row)).collect();
        out.take(&self.headings, &mut rows.into_iter().map(cells))
    }
}

/// A matrix with the species' names on both sides.
pub(super) fn write_square(out: Sink, corner: &str, names: &[String], rows: &[Vec<f64>]) -> io::Result<()> {
    Columns::new()
        .with(corner, |&row: &usize| names[row].as_str().into())
        .with_each(names, |&row, column| rows[row][column])
        .write(out, 0..names.len())
}

/// A function and its elasticity, as named curves of `[x, value, elasticity]`, under these four headings.
pub(super) fn write_curves(out: Sink, headings: [&str; 4], curves: &[(&str, Vec<[f64; 3]>)]) -> io::Result<()> {
    let [name, numbers @ ..] = headings;
    Columns::new()
        .with(name, |&(curve, _): &(&str, &[f64; 3])| curve.into())
        .with_each(&numbers, |(_, point), place| point[place])
        .write(out, curves.iter().flat_map(|(curve, points)| points.iter().map(|point| (*curve, point))))
}
