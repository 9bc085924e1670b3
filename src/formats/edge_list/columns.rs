//! Finds the header of an edge list, and the columns of its two ends.

use std::collections::HashSet;

use super::ends::{Kind, known_ends, name_column};
use crate::error::{Result, invalid, require};
use crate::formats::ReadOptions;
use crate::formats::attributes::species_key;
use crate::formats::cell::{Numbers, is_amount, is_number};
use crate::formats::link_fields::{Wording, is_verb};
use crate::formats::notes::{Notes, Risk};
use crate::formats::roles::{FEEDING, Roles, after_role, names_an_end};
use crate::formats::table::{HEADER_ROWS, Origin, Row, Table, used_columns};
use crate::formats::traits::{is_trait, no_web};
use crate::text::{quoted, some_of};

fn candidates(table: &Table) -> impl Iterator<Item = (&Row, &[Row])> {
    let rows = table.rows.iter().enumerate().take(HEADER_ROWS).map(|(index, row)| (row, &table.rows[index + 1..]));
    table.comment.iter().map(|comment| (comment, &table.rows[..])).chain(rows)
}

pub(in crate::formats) fn has_known_header(table: &Table) -> bool {
    // The species of a matrix may be called "prey" and "predator" too, but then amounts stand under those names.
    let is_no_id = |number: f64| number < 2.0 || number.fract() != 0.0;
    let is_matrix_cell =
        |cell: &str| cell.is_empty() || matches!(Numbers::LOOSE.read(cell), Ok(Some(number)) if is_no_id(number));
    candidates(table).any(|(header, body)| {
        let all_amounts =
            |ends: [usize; 2]| body.iter().all(|row| ends.iter().all(|&end| is_matrix_cell(row.cell(end))));
        known_ends(header).is_some_and(|(ends, kind)| kind == Kind::Mangal || body.len() < 2 || !all_amounts(ends))
    })
}

/// With one end missing, such headings as `prey_mass` still show an edge list, and its reader names the fault.
pub(in crate::formats) fn tells_of_ends(table: &Table) -> bool {
    let of_an_end = |cell: &str| {
        FEEDING.iter().any(|roles| after_role(cell, roles).is_some_and(|rest| species_key(&rest).is_some()))
    };
    candidates(table).any(|(header, _)| known_ends(header).is_none() && header.filled_cells().take(100).any(of_an_end))
}

pub(super) struct Columns<'a> {
    pub header: Option<Row>,
    pub body: &'a [Row],
    /// The prey's column, then the predator's.
    pub ends: [usize; 2],
    /// The words by which other headings name those ends.
    pub roles: Roles,
    pub wording: Wording,
    /// Whether `node_from` was taken for the predator, as Mangal has it.
    pub is_mangal: bool,
}

impl<'a> Columns<'a> {
    fn new(header: Option<Row>, body: &'a [Row], ends: [usize; 2], wording: Wording) -> Self {
        Self { header, body, ends, roles: FEEDING, wording, is_mangal: false }
    }

    pub fn find(table: &'a Table, options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        let chosen = [options.prey_column.as_deref(), options.predator_column.as_deref()];
        let found = candidates(table).find_map(|(header, body)| {
            // R writes no heading above its row names.
            let shifted = body.first().is_some_and(|row| row.extent() == header.extent() + 1) && has_row_names(body);
            Self::under(if shifted { header.shifted() } else { header.clone() }, body, chosen)
        });
        let columns = found.map_or_else(|| Self::without_known_header(table, chosen, notes), Ok)?;
        require!(columns.ends[0] != columns.ends[1], "the prey and predator columns are the same");
        Ok(columns)
    }

    fn under(header: Row, body: &'a [Row], chosen: [Option<&str>; 2]) -> Option<Self> {
        let known = known_ends(&header);
        if chosen == [None, None] {
            let (ends, kind) = known?;
            let by_role = Self::new(Some(header), body, ends, Wording::BY_ROLE);
            return Some(match kind {
                Kind::Neutral(roles) => Self { roles, wording: Wording::neutral(ends), ..by_role },
                _ => Self { is_mangal: kind == Kind::Mangal, ..by_role },
            });
        }
        if known.is_none() && chosen.iter().all(|name| name.is_some_and(is_number)) {
            return None;
        }
        let end = |end: usize| chosen[end].map_or_else(|| name_column(&header, FEEDING[end]), |name| header.find(name));
        let ends = [end(0)?, end(1)?];
        let Some((_, Kind::Neutral(mut roles))) = known else {
            let wording = if known.is_some() { Wording::BY_ROLE } else { Wording::chosen(ends, None) };
            return Some(Self::new(Some(header), body, ends, wording));
        };
        let subject = ends.iter().position(|&column| after_role(header.cell(column), roles[0]).is_some());
        roles.rotate_left(subject.unwrap_or(0));
        Some(Self { roles, ..Self::new(Some(header), body, ends, Wording::chosen(ends, subject)) })
    }

    fn without_known_header(table: &'a Table, chosen: [Option<&str>; 2], notes: &mut Notes) -> Result<Self> {
        let rows = without_sizes(table.untitled(), notes);
        let (first, rest) = rows.split_first().ok_or_else(|| {
            invalid!("no row holds more than one cell, so this is no food web in a known format{}", text_advice(table))
        })?;
        let used = used_columns(rows);
        let numeric_below = |column: usize| !rest.is_empty() && rest.iter().all(|row| is_number(row.cell(column)));
        let tops_numbers = first.filled().any(|column| !is_amount(first.cell(column)) && numeric_below(column));
        let advice = format!(
            "{} holds {}; name the columns with --prey-column and --predator-column, by heading or by number",
            first.whereabouts(),
            some_of(first.filled_cells())
        );
        let number = |name: &str| name.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let (ends, wording, has_header) = match chosen.map(|name| name.map(|name| number(name).ok_or(name))) {
            [Some(Ok(prey)), Some(Ok(predator))] => {
                let ends = [prey, predator];
                let is_lone = !tops_numbers && !is_link(first, rest, ends);
                if is_lone {
                    let text = "the first row is taken for headings, as its names do not come again";
                    notes.name(Risk::Rule, text, ends.map(|column| first.cell(column)));
                }
                (ends, Wording::chosen(ends, None), tops_numbers || is_lone)
            }
            [Some(Err(name)), _] | [_, Some(Err(name))] => {
                return Err(invalid!("no column is headed {}: {advice}", quoted(name)));
            }
            // Sentences, such as "perch eats snail".
            [None, None] if used.len() == 3 && rows.iter().any(|row| is_verb(row.cell(used[1]))) => {
                let ends = [used[0], used[2]];
                (ends, Wording::neutral(ends), !is_verb(first.cell(used[1])) && !is_link(first, rest, ends))
            }
            [None, None] => {
                let traits = || first.filled().skip(1).map(|column| first.cell(column));
                require!(
                    !tops_numbers || !traits().all(|cell| is_trait(cell) && !names_an_end(cell)),
                    "{}",
                    no_web(&some_of(traits()))
                );
                let holds_names = |&&column: &&usize| {
                    let mut cells = rest.iter().map(|row| row.cell(column));
                    cells.all(|cell| !is_number(cell) || cell.parse::<u64>().is_ok())
                };
                require!(
                    used.iter().filter(holds_names).count() > 1,
                    "this is no food web, as no two of its columns hold names or ids"
                );
                let is_sentence = used.len() > 3 && rows.iter().all(|row| is_verb(row.cell(used[1])));
                require!(
                    !is_sentence,
                    "the rows go on after a verb and its object; give each link a row of its own, without remarks"
                );
                let weighted = used.len() == 3 && rows.iter().all(|row| is_amount(row.cell(used[2])));
                require!(
                    !tops_numbers && is_link(first, rest, [used[0], used[1]]) && (used.len() == 2 || weighted),
                    "the prey and predator columns were not recognised: {advice}"
                );
                ([used[0], used[1]], Wording::NEUTRAL, false)
            }
            _ => return Err(invalid!("only one of the two columns is known: {advice}")),
        };
        let (header, body) = if has_header { (Some(first.clone()), rest) } else { (None, rows) };
        Ok(Self::new(header, body, ends, wording))
    }
}

fn text_advice(table: &Table) -> &'static str {
    let is_text = table.rows.iter().all(|row| row.origin == Origin::Text);
    if is_text { "; see --format and --delimiter" } else { "" }
}

/// Two names that never come again are more likely headings than a pair cut off from the web.
fn is_link(first: &Row, rest: &[Row], ends: [usize; 2]) -> bool {
    let recurs = |name: &str| rest.iter().any(|row| ends.iter().any(|&end| row.cell(end) == name));
    rest.len() < 2 || ends.iter().any(|&end| recurs(first.cell(end)) || is_number(first.cell(end)))
}

/// A sparse matrix starts with its numbers of rows, columns and entries, which would pass for a self-link.
fn without_sizes<'a>(rows: &'a [Row], notes: &mut Notes) -> &'a [Row] {
    let Some((first, rest)) = rows.split_first() else { return rows };
    let whole = |cell: &str| cell.parse::<usize>().ok();
    let Some(&[size, width, entries]) = first.cells().map(whole).collect::<Option<Vec<_>>>().as_deref() else {
        return rows;
    };
    let lies_within = |row: &Row| (0..2).all(|column| whole(row.cell(column)).is_some_and(|id| id <= size));
    if size != width || entries != rest.len() || entries < 2 || !rest.iter().all(lies_within) {
        return rows;
    }
    notes.add(Risk::Rule, format!("{} is taken for the sizes of a sparse matrix, not for a link", first.whereabouts()));
    rest
}

/// R's row names are unique, and are numbers unless set.
fn has_row_names(body: &[Row]) -> bool {
    let mut seen: HashSet<u64> = HashSet::new();
    body.iter().all(|row| row.cell(0).parse::<u64>().is_ok_and(|number| seen.insert(number)))
}
