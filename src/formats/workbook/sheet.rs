//! The filled cells of one sheet. Its extent costs nothing.

use std::ops::RangeInclusive;

use crate::disk::MAX_BYTES;
use crate::error::{Result, require};
use crate::formats::cell::is_amount;
use crate::formats::notes::Risk;
use crate::formats::table::{MAX_COLUMNS, Origin, Row, Table, cell_name};
use crate::text::counted;

/// A full matrix of the most species that a web may have, and its labels.
const MAX_CELLS: usize = 26_000_000;
const FORMULAS_SHOWN: usize = 8;

/// Row and column, from 0.
pub(super) type Place = (u32, u32);

#[derive(Default)]
pub(super) struct Sheet {
    /// Each with the start and end of its text.
    cells: Vec<(Place, [u32; 2])>,
    text: String,
    pub merged: Vec<RangeInclusive<Place>>,
    /// Formulas that no program has stored a result for.
    pub uncalculated: Vec<Place>,
}

/// A fourth decimal keeps 1.234 from being taken for a grouped whole number.
pub(super) fn number_text(number: f64) -> String {
    let text = number.to_string();
    if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) { text + "0" } else { text }
}

/// A date in a web is a number or name that the spreadsheet has mangled, and must not pass for a number.
pub(super) fn date_text(date: impl std::fmt::Display) -> String {
    format!("date {date}")
}

/// One cell can stand for millions, so what the cells come to has limits of its own.
pub(super) fn check_size(cells: usize, bytes: usize) -> Result<()> {
    require!(
        cells <= MAX_CELLS && bytes as u64 <= MAX_BYTES,
        "the workbook holds more than the limit of {MAX_CELLS} cells or {} MB of text",
        MAX_BYTES >> 20
    );
    Ok(())
}

impl Sheet {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    pub fn put(&mut self, place: Place, text: &str) -> Result<()> {
        if text.trim().is_empty() {
            return Ok(());
        }
        require!((place.1 as usize) < MAX_COLUMNS, "the sheet has more columns than the limit of {MAX_COLUMNS}");
        check_size(self.cells.len() + 1, self.text.len() + text.len())?;
        let start = self.text.len() as u32;
        // A spreadsheet wraps a long label by putting a line break into it.
        match text.contains('\n') {
            true => self.text.push_str(&text.split_whitespace().collect::<Vec<_>>().join(" ")),
            false => self.text.push_str(text),
        }
        self.cells.push((place, [start, self.text.len() as u32]));
        Ok(())
    }

    pub fn check_formulas(&self) -> Result<()> {
        let shown = self.uncalculated.iter().take(FORMULAS_SHOWN);
        let names: Vec<String> = shown.map(|&(row, column)| cell_name(row as usize, column as usize)).collect();
        require!(
            names.is_empty(),
            "it has {} with no stored value, in {}{}; open the workbook in a spreadsheet program, recalculate it, and \
             save it",
            counted(self.uncalculated.len(), "formula"),
            names.join(", "),
            if self.uncalculated.len() > names.len() { ", …" } else { "" }
        );
        Ok(())
    }

    fn text_of(&self, [start, end]: [u32; 2]) -> &str {
        &self.text[start as usize..end as usize]
    }

    /// Of two cells in one place, the first in the file stays.
    fn sort(&mut self) {
        self.cells.sort_unstable();
        self.cells.dedup_by_key(|(place, _)| *place);
    }

    /// A merged cell stands in each of its rows. Only an amount stands in each of its columns too: a text across them
    /// is a title. Returns whether any cell was filled so.
    fn fill_merged(&mut self, width: u32) -> Result<bool> {
        let mut rows: Vec<u32> = self.cells.iter().map(|&((row, _), _)| row).collect();
        rows.dedup();
        let own = self.cells.len();
        for region in std::mem::take(&mut self.merged) {
            let ((top, left), (bottom, right)) = region.into_inner();
            let Ok(first) = self.cells[..own].binary_search_by_key(&(top, left), |&(place, _)| place) else { continue };
            let text = self.text_of(self.cells[first].1).to_owned();
            let right = if is_amount(&text) { right.min(width - 1) } else { left };
            for &row in rows[rows.partition_point(|&row| row < top)..].iter().take_while(|&&row| row <= bottom) {
                (left..=right).try_for_each(|column| self.put((row, column), &text))?;
            }
        }
        self.sort();
        Ok(self.cells.len() > own)
    }

    pub fn into_table(mut self) -> Result<Table> {
        let mut table = Table::default();
        let width = self.cells.iter().map(|&((_, column), _)| column + 1).max().unwrap_or(0);
        self.sort();
        if self.fill_merged(width)? {
            table.notes.add(Risk::Routine, "a merged cell is read in each row that it spans");
        }
        for cells in self.cells.chunk_by(|a, b| a.0.0 == b.0.0) {
            let mut row = Row::new(Origin::Sheet, cells[0].0.0 as usize + 1);
            cells.iter().for_each(|&((_, column), text)| row.put(column as usize, self.text_of(text)));
            row.pad_to(width as usize);
            table.push(row)?;
        }
        Ok(table)
    }
}
