//! Rows of trimmed cells, from delimited text or from a workbook.

mod delimited;
mod records;
mod row;

use std::path::Path;

pub(crate) use row::Row;
pub(super) use row::{Origin, cell_name};

use super::cell::Numbers;
use super::decode::decode;
use super::notes::{Notes, Risk, listed};
use super::workbook::{self, Fit};
use super::{ReadOptions, foreign};
use crate::disk::MAX_BYTES;
use crate::error::{Result, require};

const MAX_ROWS: usize = 2_000_000;
pub(super) const MAX_COLUMNS: usize = 20_000;
/// A header is looked for among this many rows.
pub(super) const HEADER_ROWS: usize = 50;
/// Only text can have a row with more cells than its header.
pub(super) const NEEDS_QUOTES: &str = "a name or number that holds the delimiter needs quotes";

/// The rows that are not blank.
#[derive(Debug, Clone, Default)]
pub(crate) struct Table {
    pub rows: Vec<Row>,
    /// The last comment line above the first row, which may be a header.
    pub(super) comment: Option<Row>,
    /// Whether the text stops without a line end, as it does when cut short.
    pub(super) ends_abruptly: bool,
    pub(super) notes: Notes,
}

/// How to find a companion table in a workbook: the option that names its sheet, and what shows that a sheet is it.
pub(super) type Sought<'a> = (&'static str, &'a dyn Fn(&Table) -> bool);

impl Table {
    /// Reads a companion table. Of the options, those on its text and its sheet apply.
    pub(super) fn from_file(path: &Path, options: &ReadOptions, sought: Sought) -> Result<Self> {
        let bytes = options.held.read(path)?;
        Self::from_bytes(&bytes, options, sought).map_err(|error| foreign::by_ending(path, &bytes).unwrap_or(error))
    }

    fn from_bytes(bytes: &[u8], options: &ReadOptions, (option, fits): Sought) -> Result<Self> {
        let mut notes = Notes::default();
        let mut table = if workbook::is_workbook(bytes) {
            let judge = |table: Self| (if fits(&table) { Fit::Good } else { Fit::Poor }, Ok(table));
            workbook::read_best(bytes, option, options.sheet.as_deref(), &judge, &mut notes)?
        } else {
            Self::from_text(&decode(bytes, options.encoding.as_deref(), &mut notes)?, options.delimiter.as_deref())?
        };
        table.notes.append(notes);
        Ok(table)
    }

    pub(super) fn push(&mut self, row: Row) -> Result<()> {
        require!(row.len() <= MAX_COLUMNS, "{} has more cells than the limit of {MAX_COLUMNS}", row.whereabouts());
        require!(self.rows.len() < MAX_ROWS, "the table has more rows than the limit of {MAX_ROWS}");
        self.rows.extend((row.extent() > 0).then_some(row));
        Ok(())
    }

    /// The rows under the titles, which are the first rows with a single cell.
    pub(super) fn untitled(&self) -> &[Row] {
        let titles = self.rows.iter().take_while(|row| row.filled().len() == 1).count();
        &self.rows[titles..]
    }

    /// Names the lines that stand above the header, or above the body if there is none.
    pub(super) fn note_titles(&self, header: Option<&Row>, body: &[Row], notes: &mut Notes) {
        let above = self.rows[..self.rows.len() - body.len()].iter();
        let titles = above.filter(|row| header.is_none_or(|header| header.line != row.line));
        notes.name(Risk::Routine, "title lines passed over", titles.filter_map(|row| row.filled_cells().next()));
    }
}

/// Columns are searched through all rows, so a few far cells could make a small file take hours.
pub(super) fn check_area(rows: &[Row]) -> Result<()> {
    let columns = used_columns(rows).len();
    require!(
        rows.len().saturating_mul(columns) as u64 <= MAX_BYTES,
        "the table has {} rows and {columns} columns, which is more cells than the limit of {MAX_BYTES}",
        rows.len()
    );
    Ok(())
}

pub(super) fn check_width(header: &Row, row: &Row) -> Result<()> {
    require!(row.extent() <= header.len(), "{} has more cells than the header; {NEEDS_QUOTES}", row.whereabouts());
    Ok(())
}

/// The columns that are not blank in all of the rows.
pub(super) fn used_columns<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<usize> {
    let mut used: Vec<bool> = Vec::new();
    for row in rows {
        used.resize(used.len().max(row.extent()), false);
        row.filled().for_each(|column| used[column] = true);
    }
    (0..used.len()).filter(|&column| used[column]).collect()
}

/// Names columns that nothing was taken from. `what` is such as "columns".
pub(super) fn note_unused(what: &str, header: &Row, columns: &[usize], notes: &mut Notes) {
    if !columns.is_empty() {
        let titles = listed(columns.iter().map(|&column| header.title(column)));
        notes.add(Risk::Routine, format!("{what} passed over: {titles}"));
    }
}

/// The number reader for these columns of these rows.
pub(super) fn numbers_in<'a>(
    rows: impl IntoIterator<Item = &'a Row>,
    columns: &[usize],
    options: &ReadOptions,
) -> Numbers {
    let cells = rows.into_iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
    Numbers::detect(cells, options.decimal)
}
