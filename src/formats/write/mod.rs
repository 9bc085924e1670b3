//! Writing tables and webs, with users' text kept as text.

mod web;

use std::borrow::Cow;
use std::io::{self, Write};

pub use web::write_web;

use super::cell::is_missing;

/// Spreadsheets would run some texts as formulas, and the readers take others for comments, blanks or totals.
fn needs_shield(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.starts_with(['\t', '\r'])
        || bare.trim_start().starts_with(['=', '+', '-', '@', '#', '%'])
        || (!bare.is_empty() && is_missing(bare))
        || super::matrix::is_total(bare)
}

/// A user's text as a CSV cell that stays text: with an apostrophe before it where need be.
pub(crate) fn shielded(text: &str) -> Cow<'_, str> {
    if needs_shield(text) { format!("'{text}").into() } else { text.into() }
}

pub(crate) fn unshielded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_shield(text)).unwrap_or(cell)
}

/// One cell of a table that is written.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Cell {
    Text(String),
    Number(f64),
    Count(u64),
    Truth(bool),
    Blank,
}

impl Cell {
    /// Truth is 0 or 1, and a number that is not finite is blank.
    pub fn plain_text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) if number.is_finite() => number_text(*number),
            Self::Count(count) => count.to_string(),
            Self::Truth(truth) => u8::from(*truth).to_string(),
            Self::Number(_) | Self::Blank => String::new(),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Count(count as u64)
    }
}

impl From<bool> for Cell {
    fn from(truth: bool) -> Self {
        Self::Truth(truth)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, Into::into)
    }
}

/// The shortest text that reads back as the same number.
pub(crate) fn number_text(number: f64) -> String {
    if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
        format!("{}", number + 0.0)
    } else {
        format!("{number:e}")
    }
}

/// Writes rows as CSV.
pub(crate) fn write_csv(out: &mut dyn Write, rows: impl IntoIterator<Item = Vec<Cell>>) -> io::Result<()> {
    let text_of = |cell: &Cell| match cell {
        // The other delimiters are quoted too, or a spreadsheet that splits at them would start a cell inside a name.
        Cell::Text(text) if text.contains([',', ';', '|', '\t', '"', '\n', '\r']) => {
            format!("\"{}\"", shielded(text).replace('"', "\"\""))
        }
        Cell::Text(text) => shielded(text).into_owned(),
        other => other.plain_text(),
    };
    rows.into_iter().try_for_each(|row| writeln!(out, "{}", row.iter().map(text_of).collect::<Vec<_>>().join(",")))
}

/// A header row.
pub(crate) fn headings<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> Vec<Cell> {
    names.into_iter().map(|name| name.as_ref().into()).collect()
}
