//! A table with one link to a row, GATEWAy's and GloBI's among them.

mod columns;
mod ends;
mod measures;
mod stages;
pub(super) mod unfold;

use std::collections::BTreeSet;

use columns::Columns;
pub(super) use columns::{has_known_header, tells_of_ends};
use measures::Measures;
use stages::Stages;

use super::attributes::words;
use super::cell::is_missing;
use super::link_fields::{LinkFields, List};
use super::matrix::{is_import, is_total};
use super::notes::{Notes, Risk, all_of};
use super::table::{Row, Table, check_width, note_unused, numbers_in, used_columns};
use super::{Draft, Format, ReadOptions, mangal};
use crate::error::{Result, invalid, require};
use crate::formats::vocabulary::{NETWORK_HEADINGS, is_among};
use crate::text::{quoted, some_of};

/// Adds to `known` if the species were listed elsewhere; a link to any other species is then an error.
pub(super) fn read(table: &Table, options: &ReadOptions, known: Option<Draft>) -> Result<Draft> {
    let is_closed = known.is_some();
    let mut draft = known.unwrap_or_else(|| Draft::new(Format::Edges, "", ""));
    let columns = Columns::find(table, options, &mut draft.notes)?;
    let header = &columns.header.clone().unwrap_or_default();
    state_direction(&columns, header, &mut draft);
    table.note_titles(columns.header.as_ref(), columns.body, &mut draft.notes);
    let mut free = used_columns(columns.body);
    let rows = rows_of_one_web(header, link_rows(table, &columns, &mut draft.notes)?, &mut free, options, &mut draft)?;
    let stages = Stages::find(header, &columns, &rows, options, &mut draft);
    let mut measures = Measures::find(header, &columns, options, &mut draft)?;
    free.retain(|&column| {
        let of_species = measures.fields.iter().any(|fields| fields.uses(column));
        !columns.ends.contains(&column) && !stages.columns.contains(&Some(column)) && !of_species
    });
    // A row that only names a species says nothing of types and amounts.
    let has_both = |row: &Row| columns.ends.iter().all(|&column| !is_missing(row.cell(column)));
    let pairs: Vec<&Row> = rows.iter().copied().filter(|row| has_both(row)).collect();
    let mut links = LinkFields::find(
        List { header, rows: &pairs, ends: &columns.ends },
        &mut free,
        columns.wording,
        options,
        &mut draft,
    )?;
    note_unused("columns", header, &free, &mut draft.notes);
    let of_species = measures.fields.iter().flat_map(|fields| fields.numeric_columns());
    let numbers = numbers_in(columns.body, &of_species.chain(links.numeric_columns()).collect::<Vec<_>>(), options);
    links.read_numbers_as(numbers);
    for row in rows.into_iter().filter(|row| !has_both(row) || links.is_feeding(row)) {
        let mut end = |end: usize| species_at(row, columns.ends[end], end, &stages, is_closed, &mut draft);
        let ends = [end(0)?, end(1)?];
        measures.read(row, ends, numbers, &mut draft)?;
        match ends {
            [Some(prey), Some(predator)] => links.add_link(row, [prey, predator], &mut draft)?,
            _ => report_lone_end(row, columns.ends, &mut draft.notes),
        }
    }
    measures.settle(&mut draft)?;
    Ok(draft)
}

fn state_direction(columns: &Columns, header: &Row, draft: &mut Draft) {
    ["--prey-column", "--predator-column"].into_iter().for_each(|option| draft.honour(option));
    let [prey, predator] = columns.ends.map(|column| match header.cell(column) {
        "" => format!("in column {}", column + 1),
        heading => format!("in column {}", quoted(heading)),
    });
    draft.direct(prey, predator);
    if columns.is_mangal {
        draft.settle_direction("as in Mangal", "--prey-column node_from --predator-column node_to");
        mangal::note_page(columns.body.len(), &mut draft.notes);
    }
}

/// The rows that are neither totals nor the header again. Each is checked to be whole.
fn link_rows<'a>(table: &Table, columns: &Columns<'a>, notes: &mut Notes) -> Result<Vec<&'a Row>> {
    let mut rows: Vec<&Row> = Vec::with_capacity(columns.body.len());
    for (index, row) in columns.body.iter().enumerate() {
        let is_last = index + 1 == columns.body.len();
        check_length(row, columns, table.ends_abruptly && is_last)?;
        let lacks_an_end = columns.ends.iter().any(|&column| row.cell(column).is_empty());
        let is_sum =
            |first: usize| is_total(row.cell(first)) && (lacks_an_end || (is_last && !columns.ends.contains(&first)));
        if columns.header.as_ref().is_some_and(|header| header.cells().eq(row.cells()) && columns.body.len() > 1) {
            notes.report(Risk::Routine, "a repeat of the header is passed over", || row.whereabouts());
        } else if row.filled().take(1).any(is_sum) {
            notes.report(Risk::Rule, "a row of totals is passed over", || row.whereabouts());
        } else {
            rows.push(row);
        }
    }
    Ok(rows)
}

fn check_length(row: &Row, columns: &Columns, stops_here: bool) -> Result<()> {
    let needed = columns.ends[0].max(columns.ends[1]) + 1;
    let width = columns.header.as_ref().map_or(columns.body[0].len(), Row::extent);
    let others_are_full = || columns.body.iter().rev().skip(1).all(|other| other.len() >= width);
    let cut = stops_here && (row.len() < width && others_are_full() || row.extent() < needed);
    require!(
        row.len() >= needed && !cut,
        "{} holds only {}, where a whole link should be; is the file cut short?",
        row.whereabouts(),
        some_of(row.filled_cells())
    );
    columns.header.as_ref().map_or(Ok(()), |header| check_width(header, row))
}

/// The web that is wanted, of those that a file names. `None` if it names none.
pub(super) fn one_network<'a>(
    names: BTreeSet<&'a str>,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Option<&'a str>> {
    draft.networks = names.iter().map(|&name| name.to_owned()).collect();
    let Some(wanted) = options.network.as_deref().filter(|&wanted| wanted != ReadOptions::ANY_NETWORK) else {
        require!(
            names.len() < 2 || options.network.is_some(),
            "the file holds {} webs; choose one with --network: {}",
            names.len(),
            all_of(names)
        );
        return Ok(names.first().copied());
    };
    require!(!names.is_empty(), "--network was given, but the file has no column that names webs");
    let missing = || invalid!("the file has no web {}; it has {}", quoted(wanted), all_of(&names));
    names.get(wanted).copied().map(Some).ok_or_else(missing)
}

fn rows_of_one_web<'a>(
    header: &Row,
    mut rows: Vec<&'a Row>,
    free: &mut Vec<usize>,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Vec<&'a Row>> {
    let headed = |list: &str| header.filled().find(|&column| is_among(list, &words(header.cell(column)).concat()));
    let column = NETWORK_HEADINGS.into_iter().find_map(headed);
    let name = |row: &'a Row| column.map_or("", |column| row.cell(column));
    let names = rows.iter().map(|row| name(row)).filter(|name| !name.is_empty());
    let network = one_network(names.collect(), options, draft)?;
    free.retain(|&other| Some(other) != column);
    if let Some(wanted) = network.filter(|_| options.network.is_some()) {
        draft.honour("--network");
        for row in rows.iter().filter(|row| name(row).is_empty()) {
            draft.notes.report(Risk::Doubt, "a row that names no web is left out", || row.whereabouts());
        }
        rows.retain(|row| name(row) == wanted);
    }
    Ok(rows)
}

fn species_at(
    row: &Row,
    column: usize,
    end: usize,
    stages: &Stages,
    is_closed: bool,
    draft: &mut Draft,
) -> Result<Option<usize>> {
    if is_missing(row.cell(column)) {
        return Ok(None);
    }
    let name = stages.name(row.name(column), row, end, draft);
    if let Some(species) = draft.find(&name) {
        return Ok(Some(species));
    }
    require!(!is_closed, "{}: {} is not among the listed species", row.place(column), quoted(&name));
    let species = draft.species_named(&name)?;
    draft.outside.extend(is_import(row.cell(column)).then_some(species));
    Ok(Some(species))
}

fn report_lone_end(row: &Row, ends: [usize; 2], notes: &mut Notes) {
    // People leave a first column blank to mean "as above", and a merged cell turns so in a CSV.
    let (risk, rule) = match row.cell(ends[0].min(ends[1])) {
        "" => {
            (Risk::Doubt, "a row that lacks its first name gives no link; if the blank means \"as above\", fill it in")
        }
        _ => (Risk::Rule, "a row that lacks its prey or its predator gives no link"),
    };
    notes.report(risk, rule, || row.whereabouts());
}
