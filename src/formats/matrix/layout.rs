//! Finds the header, the label columns and the body of a matrix.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::corner::lone_role;
use super::labels::{loose, match_by_name, numbered};
use crate::error::{Result, require};
use crate::formats::attributes::words;
use crate::formats::cell::{is_amount, is_number};
use crate::formats::table::{HEADER_ROWS, Row, Table, used_columns};
use crate::formats::traits::no_web;
use crate::formats::vocabulary::is_among;

const MAX_LABEL_COLUMNS: usize = 3;

pub(super) struct Layout<'a> {
    /// Aligned with the body.
    pub header: Option<Row>,
    pub body: &'a [Row],
    pub label_columns: Vec<usize>,
    pub value_columns: Vec<usize>,
    /// Those of another table, at the left of the matrix.
    pub beside: Vec<usize>,
}

fn all_distinct<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    let mut seen: HashSet<&str> = HashSet::new();
    cells.all(|cell| !cell.is_empty() && seen.insert(cell))
}

/// Whether the cells count up from 0 or 1.
fn is_sequence<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let from = |start: usize| cells.clone().zip(start..).all(|(cell, number)| cell.parse() == Ok(number));
    cells.clone().count() > 1 && (from(0) || from(1))
}

/// Whether the top row, after a corner that is no number, repeats the first column.
pub(in crate::formats) fn has_matching_labels(table: &Table) -> bool {
    let Some((header, body)) = table.untitled().split_first() else { return false };
    let labels = || body.iter().map(|row| row.cell(0));
    body.len() > 1
        && !is_number(header.cell(0))
        && labels().eq(header.cells().skip(1).take(body.len()))
        && all_distinct(labels())
        && body.iter().all(|row| is_amount(row.cell(1)) && is_amount(row.cell(2)))
}

/// Whether a table without an edge list's header is a matrix. Otherwise it is a bare edge list.
pub(in crate::formats) fn fits(table: &Table) -> Result<bool> {
    let rows = table.untitled();
    let columns = used_columns(rows);
    let Some((first, rest)) = rows.split_first() else { return Ok(false) };
    let numeric = |rows: &[Row], column: usize| rows.iter().all(|row| is_amount(row.cell(column)));
    if columns.len() > 3 {
        // A list has names in two columns that repeat; a matrix's labels do not.
        let later = &rows[rows.len() / 2..];
        let texts: Vec<usize> = columns.iter().copied().filter(|&column| !numeric(later, column)).take(2).collect();
        let repeats = |&column: &usize| !all_distinct(rest.iter().map(|row| row.cell(column)));
        return Ok(!(texts.len() == 2 && texts.iter().all(repeats) && rows.len() > 2 * columns.len()));
    }
    if columns.iter().all(|&column| numeric(rows, column)) && !first.cell(columns[0]).is_empty() {
        let is_id = |cell: &str| cell.parse::<u32>().is_ok();
        let ids = rows.iter().all(|row| columns.iter().take(2).all(|&column| is_id(row.cell(column))));
        let binary = rows.iter().flat_map(Row::cells).all(|cell| matches!(cell, "" | "0" | "1"));
        if rows.len() == columns.len()
            && rows.iter().flat_map(Row::cells).all(|cell| cell.is_empty() || is_number(cell))
        {
            require!(
                binary || !ids,
                "this small table of numbers may be a matrix or an edge list; say which with --format matrix or \
                 --format edges"
            );
            return Ok(true);
        }
        return Ok(false);
    }
    let has_label = |name: &str| {
        rest.iter().any(|row| [columns[0], columns[columns.len() - 1]].iter().any(|&at| row.cell(at) == name))
    };
    let heads_a_species =
        |column: usize| numeric(rest, column) && !is_amount(first.cell(column)) && has_label(first.cell(column));
    if columns.len() == 3 && first.filled().any(heads_a_species) {
        return Ok(true);
    }
    let numbers_below = |&column: &usize| numeric(rest, column) && rest.iter().any(|row| is_number(row.cell(column)));
    let labelled_rows = rest.iter().all(|row| !is_number(row.cell(columns[0])));
    let zeros_and_ones = rest.iter().flat_map(Row::cells).all(|cell| matches!(cell, "" | "0" | "1"));
    let header_only = rest.len() == columns.len() && zeros_and_ones;
    Ok(columns[1..].iter().all(numbers_below) && ((labelled_rows && columns.len() == 3) || header_only))
}

impl<'a> Layout<'a> {
    pub fn find(table: &'a Table) -> Result<Self> {
        let rows = table.untitled();
        require!(rows.len() > 1, "a matrix needs at least two rows of several cells");
        if has_matching_labels(table) {
            return Ok(Self::split(Some(rows[0].clone()), &rows[1..], used_columns(rows), 1));
        }
        let later: Vec<&Row> = rows[rows.len() / 2..].iter().filter(|row| row.filled().count() > 1).collect();
        let later = if later.is_empty() { rows[1..].iter().collect() } else { later };
        let is_text = |column: usize| {
            let filled = later.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
            filled.clone().filter(|cell| !is_amount(cell)).count() * 2 > filled.count()
        };
        let columns = used_columns(&rows[1..]);
        let at_left = columns.iter().take(MAX_LABEL_COLUMNS.min(columns.len().max(2) - 1));
        let after_text = at_left.rev().find(|&&column| is_text(column)).map_or(0, |last| last + 1);
        let headers = header_rows(rows, after_text);
        let body = &rows[headers.end..];
        require!(
            !body.is_empty(),
            "no rows of numbers were found; for an edge list, use --prey-column and --predator-column"
        );
        let records = rows[headers.clone()].iter().filter(|row| row.filled_cells().any(is_number)).count();
        let layouts = rows[headers].iter().map(|header| Self::under(header, body, after_text));
        let best = layouts.max_by_key(|layout| (layout.matches(), Reverse(layout.value_columns.len())));
        let layout = best.map_or_else(|| Self::bare(body, after_text), Self::without_first_table);
        require!(records < 4 || layout.matches() > 0, "{}", no_web("its rows mix words and numbers"));
        let has_values = !layout.value_columns.is_empty();
        require!(has_values, "no columns of numbers were found; for an edge list, use --format edges");
        Ok(layout)
    }

    fn split(header: Option<Row>, body: &'a [Row], mut columns: Vec<usize>, first_value: usize) -> Self {
        let value_columns = columns.split_off(columns.partition_point(|&column| column < first_value));
        columns.retain(|&column| body.iter().any(|row| !row.cell(column).is_empty()));
        Self { header, body, label_columns: columns, value_columns, beside: Vec::new() }
    }

    /// R saves a list of tables side by side, each with its labels, and with its own name before every heading.
    fn without_first_table(self) -> Self {
        let repeats_labels = |&column: &usize| {
            let is_again =
                |row: &&Row| !is_amount(row.cell(column)) && self.labels_of(row).any(|label| label == row.cell(column));
            2 * self.body.iter().filter(is_again).count() > self.body.len()
        };
        let Some((place, header)) = self.value_columns.iter().position(repeats_labels).zip(self.header.as_ref()) else {
            return self;
        };
        let (beside, own) = self.value_columns.split_at(place);
        let prefix = header.cell(own[0]).split_inclusive('.').next().unwrap_or_default();
        let plain = header.rewritten(&|_, heading| Some(heading.strip_prefix(prefix).unwrap_or(heading).to_owned()));
        let second = Self { beside: beside.to_vec(), ..Self::split(Some(plain), self.body, own.to_vec(), own[0] + 1) };
        if second.matches() >= self.matches().max(1) { second } else { self }
    }

    /// Without a header, only counting shows a row or column of ids.
    fn bare(body: &'a [Row], after_text: usize) -> Self {
        let columns = used_columns(body);
        if let Some(layout) = Self::with_labels_at_right(None, body, after_text) {
            return layout;
        }
        let top = columns.iter().map(|&column| body[0].cell(column));
        let side = body.iter().map(|row| row.cell(columns[0]));
        let framed =
            body.len() > 3 && top.clone().skip(1).eq(side.clone().skip(1)) && all_distinct(side.clone().skip(1));
        match after_text {
            0 if framed => Self::split(Some(body[0].clone()), &body[1..], columns.clone(), columns[0] + 1),
            0 if body.len() == columns.len() + 1 && is_sequence(top) => {
                Self::split(Some(body[0].clone()), &body[1..], columns, 0)
            }
            0 if body.len() + 1 == columns.len() && is_sequence(side) => {
                Self::split(None, body, columns.clone(), columns[0] + 1)
            }
            _ => Self::split(None, body, columns, after_text),
        }
    }

    fn under(header: &Row, body: &'a [Row], after_text: usize) -> Self {
        if let Some(layout) = Self::with_labels_at_right(Some(header), body, after_text) {
            return layout;
        }
        // R writes no cell above its row names.
        let mut columns = used_columns(body);
        let ends_early = header.extent() + 1 == columns.last().map_or(0, |last| last + 1);
        let first = header.cell(columns[0]);
        let header = if ends_early
            && !first.is_empty()
            && (header.len() < body[0].len() || is_row_label(first, body, columns[0]))
        {
            header.shifted()
        } else {
            header.clone()
        };
        columns.extend(header.filled());
        columns.sort_unstable();
        columns.dedup();
        let mut first_value = after_text;
        for &column in columns.iter().take(MAX_LABEL_COLUMNS).filter(|&&column| column >= after_text) {
            let cells = || body.iter().filter(|row| row.filled().count() > 1).map(|row| row.cell(column));
            let heads: HashSet<String> =
                header.cells().skip(column + 1).filter(|cell| !cell.is_empty()).map(loose).collect();
            let named_above = cells().filter(|cell| heads.contains(&loose(cell))).count() * 2 > cells().count().max(4);
            let title = words(header.cell(column)).concat();
            let id_title = ["", "id", "no", "nr", "number", "code", "index", "preypredator"].contains(&title.as_str());
            let one_too_many = columns.len() == body.len() + 1 && column == columns[0] && is_sequence(cells());
            // A column of amounts may lack its heading too.
            let holds_ids =
                2 * cells().filter(|cell| !cell.is_empty() && !cell.contains(['.', ','])).count() > cells().count();
            if ((id_title && holds_ids) || named_above || one_too_many)
                && all_distinct(cells().filter(|cell| !cell.is_empty()))
            {
                first_value = column + 1;
            } else {
                break;
            }
        }
        Self::split(Some(header), body, columns, first_value)
    }

    /// For a matrix that starts with amounts, and has a column of names further on.
    fn with_labels_at_right(header: Option<&Row>, body: &'a [Row], after_text: usize) -> Option<Self> {
        let rows: Vec<&Row> = body.iter().filter(|row| row.filled().len() > 1).collect();
        let columns = used_columns(rows.iter().copied().chain(header));
        let cells = |column: usize| rows.iter().map(move |row| row.cell(column));
        let has_ids = rows.len() > 2 && is_sequence(cells(*columns.first()?));
        let holds_names = |&column: &usize| {
            all_distinct(cells(column)) && 2 * cells(column).filter(|cell| is_amount(cell)).count() < rows.len()
        };
        let labelled_by = |column: usize| {
            let value_columns = columns.iter().copied().filter(|&other| other != column).collect();
            Self { header: header.cloned(), body, label_columns: vec![column], value_columns, beside: Vec::new() }
        };
        let texts = columns.iter().copied().skip(1).filter(|_| after_text == 0 && !has_ids).filter(holds_names);
        let layout = texts.take(MAX_LABEL_COLUMNS).map(labelled_by).max_by_key(Self::matches)?;
        // Otherwise it holds remarks.
        let title = layout.heading(layout.label_columns[0]);
        let names_species = is_among("name species taxon group", &loose(title)) || lone_role(title).is_some();
        (title.is_empty() || names_species || layout.matches() > 0).then_some(layout)
    }

    pub fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    pub fn labels_of(&self, row: &'a Row) -> impl Iterator<Item = &'a str> {
        self.label_columns.iter().map(move |&column| row.cell(column))
    }

    /// How many column headings are also row labels.
    pub fn matches(&self) -> usize {
        let headings: Vec<&str> = self.value_columns.iter().map(|&column| self.heading(column)).collect();
        let matches = |&column: &usize| {
            let labels: Vec<&str> = self.body.iter().map(|row| row.cell(column)).collect();
            match_by_name(&headings, &labels).iter().flatten().count()
        };
        self.label_columns.iter().map(matches).max().unwrap_or(0)
    }
}

fn is_row_label(heading: &str, body: &[Row], column: usize) -> bool {
    loose(heading) == loose(body[0].cell(column)) || heading == "V1"
}

/// The rows above the first row of amounts: titles of several cells, and one or more headers.
fn header_rows(rows: &[Row], after_text: usize) -> std::ops::Range<usize> {
    let is_heading = |(index, row): &(usize, &Row)| {
        let cells = || row.cells().skip(after_text).filter(|cell| !cell.is_empty());
        let texts = cells().filter(|cell| !is_amount(cell)).count();
        let corner_is_blank = row.cells().take(after_text.max(1)).all(str::is_empty);
        // Ids along the top are whole numbers, each used once.
        let ids = || cells().skip_while(|cell| !is_amount(cell));
        let is_ids = ids().all(|cell| cell.parse::<u32>().is_ok()) && all_distinct(ids()) && ids().count() > 1;
        let fills_top = *index == 0 && ids().count() > 2 && cells().count() + after_text >= row.extent();
        let numbers_rows =
            || cells().all(|cell| rows.iter().any(|other| numbered(other.cell(0)).is_some_and(|(id, _)| id == cell)));
        // A column below has the same ids, and a word or a blank in this row.
        let stand_in = |column: usize| {
            let below: HashSet<&str> = rows[index + 1..].iter().map(|other| other.cell(column)).collect();
            !is_number(row.cell(column)) && ids().all(|id| below.contains(id))
        };
        texts * 2 > cells().count()
            || (is_ids && (0..MAX_LABEL_COLUMNS.min(after_text + 1)).any(stand_in))
            || (is_ids && numbered(row.cell(0)).is_none() && numbers_rows())
            || (is_ids && (corner_is_blank || (fills_top && after_text + texts > 0)))
            || (texts > 0 && *index == 0 && cells().all(|cell| !is_number(cell)))
    };
    let is_data = |entry: &(usize, &Row)| !is_heading(entry) && entry.1.filled().any(|column| column >= after_text);
    let above_data = rows.iter().enumerate().take(HEADER_ROWS).take_while(|entry| !is_data(entry));
    0..above_data.filter(is_heading).last().map_or(0, |(index, _)| index + 1)
}
