//! A table with one species to a row: `--species`, and cheddar's nodes.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::attributes::{MASS, species_key, words};
use super::cell::is_number;
use super::table::{HEADER_ROWS, Row, Table, numbers_in, used_columns};
use super::{Draft, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::text::{quoted, some_of};

/// Headings of the column of names, best first.
const NAME_HEADINGS: [&str; 13] = [
    "name",
    "species",
    "node",
    "speciesname",
    "taxon",
    "taxonomy",
    "commonname",
    "scientificname",
    "group",
    "groupname",
    "label",
    "code",
    "id",
];

/// The columns that may hold the names, best first.
pub(crate) fn name_columns(header: &Row) -> Vec<usize> {
    let headed = |heading: &str| header.filled().find(|&column| words(header.cell(column)).concat() == heading);
    NAME_HEADINGS.into_iter().filter_map(headed).collect()
}

/// The column of masses.
pub(crate) fn mass_column(header: &Row) -> Option<usize> {
    attribute_columns(header).into_iter().find(|&(_, key)| key == MASS).map(|(column, _)| column)
}

fn attribute_columns(header: &Row) -> Vec<(usize, &'static str)> {
    let mut seen: HashSet<&str> = HashSet::new();
    let key = |column: usize| match words(header.cell(column)) {
        // In a table of species, a weight can only be the body's.
        words if words.first().is_some_and(|word| word == "weight") => Some((column, MASS)),
        words => Some((column, species_key(&words)?)),
    };
    header.filled().filter_map(key).filter(|&(_, key)| seen.insert(key)).collect()
}

/// The first row that `is_header` accepts, aligned with the rows below it, and those rows.
pub(crate) fn find_header(table: &Table, is_header: impl Fn(&Row) -> bool) -> Option<(Row, &[Row])> {
    let index = table.rows.iter().take(HEADER_ROWS).position(is_header)?;
    let (header, body) = (&table.rows[index], &table.rows[index + 1..]);
    // R writes no heading above its row names.
    let shifted = !body.is_empty()
        && body.iter().all(|row| row.len() == header.len() + 1)
        && body.iter().any(|row| row.extent() > header.len());
    Some((if shifted { header.shifted() } else { header.clone() }, body))
}

pub(crate) fn check_width(header: &Row, row: &Row) -> Result<()> {
    require!(
        row.extent() <= header.len(),
        "line {} has more cells than the header; a name or number that holds the delimiter needs quotes",
        row.line
    );
    Ok(())
}

/// Copies each row's attributes to the species that `species_of` gives for it.
fn copy_attributes(
    (header, body): (&Row, &[Row]),
    options: &ReadOptions,
    draft: &mut Draft,
    mut species_of: impl FnMut(&Row, &mut Draft) -> Result<Option<usize>>,
) -> Result<()> {
    let attributes = attribute_columns(header);
    let numbers = numbers_in(body, &attributes.iter().map(|&(column, _)| column).collect::<Vec<_>>(), options);
    let mut seen: HashSet<usize> = HashSet::new();
    for row in body {
        check_width(header, row)?;
        let Some(species) = species_of(row, draft)? else { continue };
        require!(seen.insert(species), "line {}: {} is listed twice", row.line, quoted(&draft.species[species].name));
        for &(column, key) in &attributes {
            draft
                .read_attribute(species, key, row.cell(column), numbers)
                .map_err(|error| error.at(row.place(column)))?;
        }
    }
    Ok(())
}

/// Adds the table's species to the draft.
pub(super) fn declare(table: &Table, options: &ReadOptions, draft: &mut Draft) -> Result<()> {
    let found = find_header(table, |row| !name_columns(row).is_empty());
    let (header, body) = found.ok_or_else(|| invalid!("no column is headed \"node\" or \"name\""))?;
    let column = name_columns(&header)[0];
    copy_attributes((&header, body), options, draft, |row, draft| {
        require!(!row.cell(column).is_empty(), "line {} has no name", row.line);
        draft.species_named(row.name(column)).map(Some)
    })
}

/// Gives the draft's species the attributes in a file.
pub(super) fn apply(path: &Path, options: &ReadOptions, draft: &mut Draft) -> Result<()> {
    // The web's own sheet and delimiter say nothing of this file's.
    let options =
        &ReadOptions { encoding: options.encoding.clone(), decimal: options.decimal, ..ReadOptions::default() };
    let table = Table::from_file(path, options)?;
    draft.notes.extend(table.notes.iter().cloned());
    let is_header = |row: &Row| {
        row.filled().count() + table.rows.last().map_or(0, Row::len) > 2
            && !attribute_columns(row).is_empty()
            && !row.cells().any(is_number)
    };
    let (header, body) = match find_header(&table, is_header) {
        Some(found) => found,
        None if table.rows.iter().all(|row| row.extent() == 2 && is_number(row.cell(1))) => {
            (Row::of(0, ["name", MASS]), &table.rows[..])
        }
        None => {
            return Err(invalid!(
                "the table needs a column of names, and one headed mass or turnover; line {} holds {}",
                table.rows[0].line,
                some_of(table.rows[0].cells())
            ));
        }
    };
    let folded =
        |name: &str| name.to_lowercase().replace(|letter: char| letter.is_whitespace() || "_.".contains(letter), "");
    let mut loosely: HashMap<String, Option<usize>> = HashMap::new();
    for (index, species) in draft.species.iter().enumerate() {
        loosely.entry(folded(&species.name)).and_modify(|only| *only = None).or_insert(Some(index));
    }
    let find = |draft: &Draft, name: &str| draft.find(name).or_else(|| *loosely.get(&folded(name))?);
    let hits = |&column: &usize| body.iter().filter(|row| find(draft, row.name(column)).is_some()).count();
    let attributes = attribute_columns(&header);
    let others =
        used_columns(body).into_iter().filter(|column| attributes.iter().all(|attribute| attribute.0 != *column));
    let column =
        name_columns(&header).into_iter().chain(others).rev().max_by_key(hits).filter(|column| hits(column) > 0);
    let names = some_of(draft.species.iter().map(|species| &species.name));
    let column = column.ok_or_else(|| invalid!("no column holds the web's names, which are {names}"))?;
    copy_attributes((&header, body), options, draft, |row, draft| {
        let (name, species) = (row.name(column), find(draft, row.name(column)));
        if species.is_none() {
            draft.report("a row of the species table names no species of the web", || quoted(name));
        } else if draft.find(name).is_none() {
            draft.report("a name in the species table matches one of the web but for case or spacing", || quoted(name));
        }
        Ok(species)
    })
}
