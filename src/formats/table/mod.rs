//! Rows of trimmed cells, from delimited text or from a workbook.

mod delimited;
pub(super) mod workbook;

use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use super::ReadOptions;
use super::cell::Numbers;
use super::decode::{decode, read_bytes};
use crate::error::{Result, require};

const MAX_ROWS: usize = 2_000_000;
const MAX_COLUMNS: usize = 20_000;
/// A header is looked for among this many rows.
pub(super) const HEADER_ROWS: usize = 50;

/// One row's cells, held end to end.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Row {
    /// Its line in the file, from 1.
    pub line: usize,
    text: String,
    ends: Vec<u32>,
}

impl Row {
    fn at_line(line: usize) -> Self {
        Self { line, ..Self::default() }
    }

    pub(super) fn of<'a>(line: usize, cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut row = Self::at_line(line);
        cells.into_iter().for_each(|cell| row.push(cell));
        row
    }

    fn push(&mut self, cell: &str) {
        let cell =
            cell.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{feff}'));
        // Some systems write an accent apart from its letter; the name is the same.
        if cell.is_ascii() {
            self.text.push_str(cell)
        } else {
            self.text.extend(cell.nfc())
        }
        self.ends.push(self.text.len() as u32);
    }

    /// The number of cells as written, blank ones included.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Blank beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        &self.text[column.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..end as usize]
    }

    /// The cell as a name: without the apostrophe that shields it from a spreadsheet.
    pub fn name(&self, column: usize) -> &str {
        super::write::unshielded(self.cell(column))
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// The columns that are not blank.
    pub fn filled(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.len()).filter(|&column| !self.cell(column).is_empty())
    }

    /// One past the last column that is not blank.
    pub fn extent(&self) -> usize {
        self.ends.partition_point(|&end| (end as usize) < self.text.len()) + usize::from(!self.text.is_empty())
    }

    /// The same row with a blank cell before it.
    pub(super) fn shifted(&self) -> Self {
        Self::of(self.line, [""].into_iter().chain(self.cells()))
    }

    pub fn place(&self, column: usize) -> String {
        format!("line {}, column {}", self.line, column + 1)
    }
}

/// The rows that are not blank.
#[derive(Debug, Clone, Default)]
pub(crate) struct Table {
    pub rows: Vec<Row>,
    /// The last comment line above the first row, which may be a header.
    pub(super) comment: Option<Row>,
    /// Whether the text stops without a line end, as it does when cut short.
    pub(super) ends_abruptly: bool,
    pub notes: Vec<String>,
}

impl Table {
    /// Reads a companion table. Of the options, those on its text and its sheet apply.
    pub fn from_file(path: &Path, options: &ReadOptions) -> Result<Self> {
        Self::from_bytes(&read_bytes(path)?, options)
    }

    pub fn from_bytes(bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        if workbook::is_workbook(bytes) {
            return workbook::read(bytes, options.sheet.as_deref());
        }
        let mut notes: Vec<String> = Vec::new();
        let mut table =
            Self::from_text(&decode(bytes, options.encoding.as_deref(), &mut notes)?, options.delimiter.as_deref())?;
        table.notes.extend(notes);
        Ok(table)
    }

    fn push(&mut self, row: Row) -> Result<()> {
        require!(row.len() <= MAX_COLUMNS, "line {} has more cells than the limit of {MAX_COLUMNS}", row.line);
        require!(self.rows.len() < MAX_ROWS, "the table has more rows than the limit of {MAX_ROWS}");
        self.rows.extend((!row.text.is_empty()).then_some(row));
        Ok(())
    }

    /// The rows under the titles, which are the first rows with a single cell.
    pub(super) fn untitled(&self) -> &[Row] {
        let titles = self.rows.iter().take_while(|row| row.filled().count() == 1).count();
        &self.rows[titles..]
    }
}

/// The columns that are not blank in all of the rows.
pub(super) fn used_columns(rows: &[Row]) -> Vec<usize> {
    let mut used = vec![false; rows.iter().map(Row::len).max().unwrap_or(0)];
    rows.iter().flat_map(Row::filled).for_each(|column| used[column] = true);
    (0..used.len()).filter(|&column| used[column]).collect()
}

/// The number reader for these columns of these rows.
pub(crate) fn numbers_in(rows: &[Row], columns: &[usize], options: &ReadOptions) -> Numbers {
    let cells = rows
        .iter()
        .flat_map(|row| columns.iter().take_while(|&&column| column < row.len()).map(|&column| row.cell(column)));
    Numbers::detect(cells, options.decimal)
}
