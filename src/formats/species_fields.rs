//! The columns that hold a species' mass, turnover and parameters, in any kind of file.

use super::attributes::{MASS, TURNOVER, is_mass_word, words};
use super::cell::{Numbers, is_missing, is_number};
use super::table::Row;
use super::{Draft, MassUnit, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::text::{quoted, some_of};

/// A number of a species, with the unit that the file gives it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Measure {
    pub key: &'static str,
    pub value: f64,
    pub unit: Option<MassUnit>,
}

impl Measure {
    /// A value without a unit stays as it is.
    pub fn in_grams(self) -> Self {
        let convert = |unit: MassUnit| Self {
            value: unit.convert(self.value, MassUnit::Gram),
            unit: Some(MassUnit::Gram),
            ..self
        };
        self.unit.map_or(self, convert)
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct SpeciesFields {
    fields: Vec<(usize, &'static str)>,
    /// Of the masses whose own cell or row gives none.
    pub unit: Option<MassUnit>,
    unit_column: Option<usize>,
}

/// Whether the heading is of a column of mass units: surely, or only if its cells are such units.
pub(super) fn names_units(heading: &str) -> Option<bool> {
    let (units, others): (Vec<String>, Vec<String>) =
        words(heading).into_iter().partition(|word| word == "unit" || word == "units");
    (!units.is_empty() && others.iter().all(|word| is_mass_word(word) || word == "of")).then_some(!others.is_empty())
}

impl SpeciesFields {
    /// `key_of` says what a heading stands for, where no option does.
    pub fn find(
        header: &Row,
        body: &[Row],
        options: &ReadOptions,
        key_of: fn(&[String]) -> Option<&'static str>,
    ) -> Result<Self> {
        let chosen = options.chosen_fields();
        let mut fields: Vec<(usize, &'static str)> = Vec::new();
        for (key, _, wanted) in &chosen {
            fields.extend(header.find(wanted).filter(|&column| !header.cell(column).is_empty()).map(|at| (at, *key)));
        }
        let named: Vec<(usize, &'static str)> = (header.filled())
            .filter(|&column| fields.iter().all(|field| field.0 != column))
            .filter_map(|column| Some((column, key_of(&words(header.cell(column)))?)))
            .filter(|(_, key)| chosen.iter().all(|(other, ..)| other != key))
            .collect();
        for &(_, key) in &named {
            if fields.iter().all(|field| field.1 != key) {
                let rivals = named.iter().filter(|field| field.1 == key).map(|field| field.0);
                fields.push((only_one(header, rivals.collect(), key)?, key));
            }
        }
        fields.sort_unstable();
        let mut found = Self { fields, ..Self::default() };
        if let Some(heading) = found.column_of(MASS).map(|column| header.cell(column)) {
            let is_logarithm = words(heading).iter().any(|word| word.starts_with("log") || word == "ln");
            require!(!is_logarithm, "{} holds logarithms; give the masses themselves", quoted(heading));
            let holds_units = |column: usize| {
                let mut cells = body.iter().map(|row| row.cell(column));
                cells.all(|cell| is_missing(cell) || (!cell.contains('/') && MassUnit::in_text(cell).is_some()))
            };
            found.unit = MassUnit::in_text(heading);
            found.unit_column =
                header.filled().find(|&at| names_units(header.cell(at)).is_some_and(|sure| sure || holds_units(at)));
        }
        Ok(found)
    }

    /// A column that an option names must be in one of them.
    pub fn check_chosen(all: &[&Self], header: &Row, options: &ReadOptions, draft: &mut Draft) -> Result<()> {
        for (key, option, wanted) in options.chosen_fields() {
            require!(
                all.iter().any(|fields| fields.column_of(key).is_some()),
                "{option} {} is no column of species' numbers; the headings are {}",
                quoted(wanted),
                super::notes::all_of(header.filled().map(|column| header.cell(column)))
            );
            draft.honour(option);
        }
        Ok(())
    }

    pub fn column_of(&self, key: &str) -> Option<usize> {
        self.fields.iter().find(|field| field.1 == key).map(|field| field.0)
    }

    pub fn has_masses_without_unit(&self) -> bool {
        self.column_of(MASS).is_some() && self.unit.is_none() && self.unit_column.is_none()
    }

    /// Those of numbers, in order.
    pub fn numeric_columns(&self) -> impl Iterator<Item = usize> {
        self.fields.iter().map(|field| field.0)
    }

    pub fn holds_units(&self, column: usize) -> bool {
        self.unit_column == Some(column)
    }

    pub fn uses(&self, column: usize) -> bool {
        self.holds_units(column) || self.numeric_columns().any(|own| own == column)
    }

    /// What the row holds, with each one's column.
    pub fn measures(&self, row: &Row, numbers: Numbers) -> Result<Vec<(usize, Measure)>> {
        let mut found: Vec<(usize, Measure)> = Vec::new();
        for &(column, key) in &self.fields {
            let (number, own_unit) = if key == MASS { split_unit(row.cell(column)) } else { (row.cell(column), None) };
            let Some(value) = numbers.optional(number).map_err(|error| error.at(row.place(column)))? else { continue };
            let unit = if key == MASS { own_unit.or(self.unit_of(row)?) } else { None };
            found.push((column, Measure { key, value, unit }));
        }
        Ok(found)
    }

    fn unit_of(&self, row: &Row) -> Result<Option<MassUnit>> {
        let Some(column) = self.unit_column.filter(|&column| !is_missing(row.cell(column))) else {
            return Ok(self.unit);
        };
        let unknown = || invalid!("{}: {} is no known unit of mass", row.place(column), quoted(row.cell(column)));
        MassUnit::in_text(row.cell(column)).map(Some).ok_or_else(unknown)
    }

    pub fn copy(&self, row: &Row, numbers: Numbers, species: usize, draft: &mut Draft) -> Result<()> {
        for (column, measure) in self.measures(row, numbers)? {
            draft.set_measure(species, measure).map_err(|error| error.at(row.place(column)))?;
        }
        Ok(())
    }
}

/// Of several columns, the one that is headed "mass" and nothing more wins over such as "dry mass".
fn only_one(header: &Row, mut rivals: Vec<usize>, key: &str) -> Result<usize> {
    let names = some_of(rivals.iter().map(|&column| header.cell(column)));
    if rivals.len() > 1 {
        let is_plain = |word: &String| is_mass_word(word) || MassUnit::of_word(word).is_some();
        rivals.retain(|&column| words(header.cell(column)).iter().all(is_plain));
    }
    match (&rivals[..], key) {
        ([only], _) => Ok(*only),
        (_, MASS | TURNOVER) => Err(invalid!("the {key} may be in {names}; choose one with --{key}-column")),
        _ => Err(invalid!("{names} all give {key}; keep one of them")),
    }
}

/// "1.5 mg" is a number and a unit.
fn split_unit(cell: &str) -> (&str, Option<MassUnit>) {
    let number = cell.trim_end_matches(char::is_alphabetic);
    match MassUnit::of_word(&cell[number.len()..].to_lowercase()) {
        Some(unit) if is_number(number.trim_end()) => (number.trim_end(), Some(unit)),
        _ => (cell, None),
    }
}

/// Whether the cell is a number, with or without a unit of mass.
pub(super) fn is_measure(cell: &str) -> bool {
    is_number(split_unit(cell).0)
}
