//! A species pool: a table with names and masses, and perhaps habitats and foraging traits.

use std::path::Path;

use super::attributes::{MASS, words};
use super::cell::{Amount, Numbers, is_missing};
use super::notes::{Notes, Risk};
use super::species_fields::{Measure, SpeciesFields};
use super::species_table::{fields, find_header, has_fields, name_columns};
use super::table::{Row, Table, check_width, note_unused, numbers_in, used_columns};
use super::{MassUnit, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::text::{quoted, some_of};
use crate::web::check_positive;
use crate::web::pool::{Member, Pool, STANDARD_TRAITS};

impl Pool {
    /// The species of the Southern Beaufort Sea (Awender 2023, Table 4.1 and Fig. 4.2).
    pub fn beaufort() -> Result<Self> {
        let options = ReadOptions::default();
        let table = Table::from_text(include_str!("../../data/beaufort-species.csv"), None)?;
        from_table(&table, &options, &mut Notes::default())
    }
}

/// A pool, with what was noticed while reading it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PoolReading {
    /// The pool.
    pub pool: Pool,
    /// Everything that was left out, for the user to read.
    pub notes: Vec<String>,
}

/// Reads a pool from a table of names and masses, and perhaps of habitats and foraging traits.
pub fn read_pool(path: impl AsRef<Path>, options: &ReadOptions) -> Result<PoolReading> {
    let path = path.as_ref();
    let mut notes = Notes::default();
    let table = Table::from_file(path, options, ("--sheet", &|table| header_and_body(table, options).is_some()));
    let pool = table.and_then(|table| from_table(&table, options, &mut notes));
    Ok(PoolReading { pool: pool.map_err(|error| error.at(path.display()))?, notes: notes.into_lines().1 })
}

fn header_and_body<'a>(table: &'a Table, options: &ReadOptions) -> Option<(Row, &'a [Row])> {
    find_header(table, &|row| {
        row.filled().len() > 1 && has_fields(row, options) && !name_columns(row, options).is_empty()
    })
}

struct Columns {
    name: usize,
    masses: SpeciesFields,
    habitats: Option<usize>,
    traits: [Option<usize>; 4],
    inverted_ratio: Option<usize>,
    resident: Option<usize>,
}

fn from_table(table: &Table, options: &ReadOptions, notes: &mut Notes) -> Result<Pool> {
    let no_header = || {
        invalid!(
            "a pool needs columns headed name and mass, or named with --name-column and --mass-column, but {} holds {}",
            table.rows[0].whereabouts(),
            some_of(table.rows[0].filled_cells())
        )
    };
    let (header, body) = header_and_body(table, options).ok_or_else(no_header)?;
    let masses = fields(&header, body, options)?;
    let mass = masses.column_of(MASS).ok_or_else(no_header)?;
    let headed = |titles: &[&str]| {
        header.filled().find(|&column| titles.contains(&words(header.cell(column)).concat().as_str()))
    };
    let columns = Columns {
        name: name_columns(&header, options).first().copied().ok_or_else(no_header)?,
        masses,
        habitats: headed(&["habitats", "habitat"]),
        traits: ["a", "b", "c", "d"].map(|title| headed(&[title])),
        inverted_ratio: headed(&["invertedratio", "inverted"]),
        resident: headed(&["resident"]),
    };
    let numeric: Vec<usize> = columns.traits.into_iter().flatten().chain([mass]).collect();
    let numbers = numbers_in(body, &numeric, options);
    notes.append(table.notes.clone());
    table.note_titles(Some(&header), body, notes);
    let others = [Some(columns.name), columns.habitats, columns.inverted_ratio, columns.resident];
    let mut unused = used_columns(body);
    unused.retain(|&at| !numeric.contains(&at) && !others.contains(&Some(at)) && !columns.masses.holds_units(at));
    note_unused("columns", &header, &unused, notes);
    let mut members: Vec<(Member, Option<MassUnit>)> = Vec::new();
    for row in body {
        check_width(&header, row)?;
        if header.cells().eq(row.cells()) || super::matrix::is_total(row.cell(columns.name)) {
            notes.report(Risk::Routine, "a row that repeats the header or holds totals is passed over", || {
                row.whereabouts()
            });
        } else {
            members.push(
                member(row, &columns, numbers)
                    .map_err(|error| error.at(format!("{}, {}", row.whereabouts(), quoted(row.cell(columns.name)))))?,
            );
        }
    }
    Pool::of_members(in_one_unit(members)?)
}

/// Only the ratios of a pool's masses matter, so they are converted only if their units differ.
fn in_one_unit(members: Vec<(Member, Option<MassUnit>)>) -> Result<Vec<Member>> {
    let differ = members.iter().any(|(_, unit)| *unit != members[0].1);
    let convert = |(member, unit): (Member, Option<MassUnit>)| match unit {
        _ if !differ => Ok(member),
        Some(unit) => Ok(Member { mass: unit.convert(member.mass, MassUnit::Gram), ..member }),
        None => Err(invalid!("the mass of {} has no unit, but others have one", quoted(&member.name))),
    };
    members.into_iter().map(convert).collect()
}

fn member(row: &Row, columns: &Columns, numbers: Numbers) -> Result<(Member, Option<MassUnit>)> {
    let cell = |column: Option<usize>| column.map(|column| row.cell(column)).filter(|cell| !is_missing(cell));
    let mut measures = columns.masses.measures(row, numbers)?.into_iter().map(|(_, measure)| measure);
    let Measure { value: mass, unit, .. } =
        measures.find(|measure| measure.key == MASS).ok_or_else(|| invalid!("its mass is missing"))?;
    check_positive("its mass", Some(mass))?;
    let given: Vec<Option<f64>> = columns
        .traits
        .iter()
        .map(|&column| numbers.optional(cell(column).unwrap_or_default()))
        .collect::<Result<_>>()?;
    require!(
        given[..3].iter().all(Option::is_some) || given.iter().all(Option::is_none),
        "give the traits a, b and c together, or none of the traits"
    );
    let flag = |column: Option<usize>| {
        cell(column).map(|cell| Numbers::LOOSE.amount(cell).map(|(amount, _)| amount != Amount::NoLink)).transpose()
    };
    let habitats = cell(columns.habitats).unwrap_or_default().to_lowercase();
    // Spaces part the habitats only in a cell with no other separator.
    let parts =
        |letter: char| ",;|/".contains(letter) || (letter.is_whitespace() && !habitats.contains([',', ';', '|', '/']));
    let member = Member {
        name: row.name(columns.name).to_owned(),
        mass,
        habitats: habitats
            .split(parts)
            .map(str::trim)
            .filter(|habitat| !habitat.is_empty())
            .map(str::to_owned)
            .collect(),
        traits: given[0].map(|_| std::array::from_fn(|k| given[k].unwrap_or(STANDARD_TRAITS[k]))),
        inverted_ratio: flag(columns.inverted_ratio)?.unwrap_or(false),
        visitor: !flag(columns.resident)?.unwrap_or(true),
    };
    Ok((member, unit))
}
