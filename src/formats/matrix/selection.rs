//! Tells the rows and columns that are species from totals, remarks and columns of masses.

use std::collections::HashSet;

use super::labels::loose;
use super::layout::Layout;
use crate::error::{Result, invalid, require};
use crate::formats::attributes::{species_key, words};
use crate::formats::cell::{Numbers, is_amount};
use crate::formats::table::Row;
use crate::formats::{Draft, Format};
use crate::text::quoted;

/// What spreadsheets and Ecopath add to the species, as `loose` spells it.
const TOTALS: [&str; 7] = ["import", "imports", "sum", "1sum", "total", "totals", "grandtotal"];

pub(in crate::formats) fn is_total(label: &str) -> bool {
    !label.starts_with('\'') && TOTALS.contains(&loose(label).as_str())
}

pub(super) struct Selection<'a> {
    pub rows: Vec<&'a Row>,
    pub columns: Vec<usize>,
    /// Columns that hold an attribute of the row's species.
    pub attributes: Vec<(usize, &'static str)>,
}

impl<'a> Selection<'a> {
    /// With `ecopath`, imports and totals are left out even where they have both a row and a column.
    pub fn of(layout: &Layout<'a>, ecopath: bool, draft: &mut Draft) -> Result<Self> {
        let mut selection =
            Self { rows: species_rows(layout, ecopath, draft), columns: Vec::new(), attributes: Vec::new() };
        let labels: HashSet<String> = selection.rows.iter().flat_map(|row| layout.labels_of(row)).map(loose).collect();
        for &column in &layout.value_columns {
            let title = layout.heading(column);
            let has_row = labels.contains(&loose(title));
            let is_species = || {
                layout.body.iter().any(|row| row.cell(0) == title)
                    && selection.columns.iter().all(|&earlier| layout.heading(earlier) != title)
            };
            let attribute =
                species_key(&words(title)).filter(|_| title.starts_with('[') || (!has_row && title.len() > 2));
            let filled = || layout.body.iter().filter(|row| !row.cell(column).is_empty());
            if let Some(key) = attribute.filter(|_| !is_species()) {
                selection.attributes.push((column, key));
            } else if is_total(title) && !has_row {
                draft.report("a column of imports or totals is no species, and is left out", || quoted(title));
            } else if let Some(row) = filled().next().filter(|_| layout.header.is_some() && title.is_empty()) {
                let (place, cell) = (row.place(column), quoted(row.cell(column)));
                return Err(invalid!(
                    "{place}: {cell} stands in a column with no heading; a name or number that holds the delimiter needs quotes"
                ));
            } else if !has_row
                && layout.header.is_some()
                && filled().count() > 1
                && filled().all(|row| !is_amount(row.cell(column)))
            {
                draft.report("a column with nothing but text is taken for remarks, and passed over", || quoted(title));
            } else {
                selection.columns.push(column);
            }
        }
        require!(
            !selection.rows.is_empty() && !selection.columns.is_empty(),
            "the matrix has no rows or no columns of species"
        );
        Ok(selection)
    }
}

fn species_rows<'a>(layout: &Layout<'a>, ecopath: bool, draft: &mut Draft) -> Vec<&'a Row> {
    let headings: HashSet<String> = layout.value_columns.iter().map(|&column| loose(layout.heading(column))).collect();
    let mut rows: Vec<&Row> = Vec::new();
    for row in layout.body {
        let has_column = layout.labels_of(row).any(|label| !label.is_empty() && headings.contains(&loose(label)));
        let total = layout.labels_of(row).find(|label| is_total(label));
        let place = |label: &str| format!("{} on line {}", quoted(label), row.line);
        let last = row.cell(row.extent() - 1);
        if let Some(total) = total.filter(|_| !has_column || ecopath || is_sum(row, &rows, &layout.value_columns)) {
            draft.report("a row of imports or totals is no species, and is left out", || place(total));
            if loose(total).starts_with("import") {
                draft.format = Some(Format::Ecopath);
            }
        } else if row.filled().count() == 1 && !has_column && !is_amount(last) {
            draft.report("a line with nothing but a text is taken for a remark, and passed over", || place(last));
        } else {
            rows.push(row);
        }
    }
    rows
}

/// Whether the row adds up those above it, to the digits that a table prints.
fn is_sum(row: &Row, above: &[&Row], columns: &[usize]) -> bool {
    let value = |row: &Row, column: usize| Numbers::LOOSE.read(row.cell(column)).ok().flatten().unwrap_or(0.0);
    let adds_up = |&column: &usize| {
        let sum: f64 = above.iter().map(|row| value(row, column)).sum();
        (sum - value(row, column)).abs() <= 0.01 * sum.abs()
    };
    above.len() > 1
        && columns.iter().filter(|&&column| value(row, column) > 0.0).count() > 1
        && columns.iter().all(adds_up)
}
