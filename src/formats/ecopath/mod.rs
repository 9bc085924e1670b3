//! An Ecopath model, as Rpath writes it, as Ecopath with Ecosim saves its grids, or as a paper prints it: the
//! diets, the groups' basic numbers, and perhaps the catch.

mod diet;
mod groups;
mod headings;

use std::path::Path;

use headings::{Field, heads_groups};

use super::attributes::folded;
use super::cell::{Amount, Numbers, is_missing, is_number};
use super::notes::{Notes, Risk};
use super::species_table::find_header;
use super::table::{Row, Table, check_area, check_width, used_columns};
use super::{Draft, Format, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::model::budget::ecopath::Ecopath;
use crate::text::{quoted, some_of};
use crate::web::check_species_count;

/// A model while its files are read.
#[derive(Default)]
struct Parts {
    model: Ecopath,
    /// What the other files may call each group instead of its name.
    numbers: Vec<usize>,
    /// The names of the fleets, which are no species.
    fleets: Vec<String>,
    /// Otherwise the diets tell the kinds of group.
    has_kinds: bool,
    /// Whether the table of groups states the numbers.
    is_numbered: bool,
}

/// A table's header, the rows under it, and how they write their numbers.
struct Sheet<'a> {
    header: Row,
    body: &'a [Row],
    numbers: Numbers,
}

impl<'a> Sheet<'a> {
    fn of(table: &'a Table, options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        check_area(&table.rows)?;
        let rows = table.untitled();
        require!(rows.len() > 1, "the table needs a header, and a row for each group");
        let (header, body) = find_header(table, &|row| row.line == rows[0].line)
            .ok_or_else(|| invalid!("the table has too many title lines"))?;
        body.iter().try_for_each(|row| check_width(&header, row))?;
        notes.append(table.notes.clone());
        table.note_titles(Some(&header), body, notes);
        let numbers = Numbers::detect(body.iter().flat_map(Row::filled_cells), options.decimal);
        Ok(Self { header, body, numbers })
    }

    /// Papers put the numbers that Ecopath estimated in brackets, or star them.
    fn number(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        let cell = row.cell(column).trim_matches(['(', ')', '[', ']', '*']);
        self.numbers.optional(cell).map_err(|error| error.at(row.place(column)))
    }

    fn columns_after(&self, labels: usize) -> Vec<usize> {
        used_columns(self.body.iter().chain([&self.header])).into_iter().filter(|&column| column > labels).collect()
    }

    /// Whether the column has words, and no number.
    fn holds_text(&self, column: usize) -> bool {
        let cells = || self.body.iter().map(|row| self.number(row, column));
        cells().any(|cell| cell.is_err()) && !cells().any(|cell| matches!(cell, Ok(Some(_))))
    }

    fn has_fractions(&self, column: usize) -> bool {
        self.body.iter().any(|row| matches!(self.number(row, column), Ok(Some(number)) if number.fract() != 0.0))
    }

    /// The column of names: the first that is mostly text.
    fn label_column(&self) -> Result<usize> {
        let holds_names = |&column: &usize| {
            let is_name = |row: &&Row| !is_missing(row.cell(column)) && !is_number(row.cell(column));
            2 * self.body.iter().filter(is_name).count() > self.body.len()
        };
        // Groups may be named by numbers, and then stand first.
        let columns = used_columns(self.body);
        let found = columns.iter().copied().take(2).find(holds_names).or(columns.first().copied());
        found.ok_or_else(|| invalid!("the table has no column of names"))
    }

    /// The number before the name, which titles and totals lack.
    fn row_number(&self, row: &Row, labels: usize) -> Result<Option<usize>> {
        let Some(column) = self.number_column(labels).filter(|&column| !is_missing(row.cell(column))) else {
            return Ok(None);
        };
        let cell = row.cell(column);
        whole(cell).map(Some).ok_or_else(|| invalid!("{}: {} is no group's number", row.place(column), quoted(cell)))
    }

    fn number_column(&self, labels: usize) -> Option<usize> {
        (0..labels).find(|&column| self.body.iter().any(|row| !row.cell(column).is_empty()))
    }
}

/// A column that has blanks comes back from pandas with a point in each number.
fn whole(cell: &str) -> Option<usize> {
    cell.strip_suffix(".0").unwrap_or(cell).parse().ok()
}

/// A workbook may hold all the tables, so each is known by its header.
fn load(path: &Path, options: &ReadOptions, is_header: fn(&Row) -> bool) -> Result<Table> {
    let fits = |table: &Table| table.untitled().first().is_some_and(is_header);
    Table::from_file(path, options, ("--sheet", &fits))
}

/// The option that takes this file, if it is one of an Ecopath model's tables beside the diets.
#[cfg(feature = "explorer")]
pub(crate) fn option_for(path: &Path) -> Option<&'static str> {
    let table = load(path, &ReadOptions::default(), heads_groups).ok()?;
    let header = table.untitled().first()?;
    heads_groups(header).then_some("ecopath").or(heads_catches(header).then_some("catch"))
}

fn heads_catches(header: &Row) -> bool {
    Field::Catch.column_in(header).is_some() && !heads_groups(header)
}

pub(super) fn read(diets: &Path, basic: &Path, options: &ReadOptions) -> Result<Draft> {
    require!(
        options.format.is_none_or(|format| format == Format::Ecopath),
        "--ecopath goes with a table of diets, so leave out --format"
    );
    let mut draft = Draft::new(Format::Ecopath, "in rows", "in columns");
    // The diets' own sheet and delimiter say nothing of the other files'.
    let for_others = &ReadOptions { sheet: None, delimiter: None, ..options.clone() };
    let read_basic = |notes: &mut Notes| {
        let table = load(basic, for_others, heads_groups)?;
        groups::read(&Sheet::of(&table, options, notes)?, notes)
    };
    let mut parts = read_basic(&mut draft.notes).map_err(|error| error.at(basic.display()))?;
    check_species_count(parts.model.groups.len()).map_err(|error| error.at(basic.display()))?;
    if let Some(path) = &options.catch {
        require!(!parts.model.has_catch, "{} holds the catch already, so leave out --catch", basic.display());
        let mut read_catch = || {
            let table = load(path, for_others, heads_catches)?;
            parts.read_catch(&Sheet::of(&table, options, &mut draft.notes)?)
        };
        read_catch().map_err(|error| error.at(path.display()))?;
    } else if !parts.model.has_catch {
        draft
            .notes
            .add(Risk::Rule, "no catch is given, so whatever is not eaten counts as dying; --catch CATCH.csv gives it");
    }
    let mut read_diets = || {
        let table = load(diets, options, |header| !heads_groups(header) && !heads_catches(header))?;
        diet::read(&Sheet::of(&table, options, &mut draft.notes)?, &mut parts, &mut draft.notes)
    };
    read_diets().map_err(|error| error.at(diets.display()))?;
    draft.notes.name(Risk::Routine, "fleets are no species, and their catch counts as mortality", &parts.fleets);
    draft.labels = parts.fleets;
    for group in &mut parts.model.groups {
        if !parts.has_kinds {
            group.tell_kind();
        }
        let species = draft.new_species(&group.name)?;
        group.name.clone_from(&draft.species[species].name);
    }
    let budget = parts.model.budget().map_err(|error| error.at(basic.display()))?;
    for meal in &budget.meals {
        draft.link(meal.prey, meal.predator, Amount::Of(meal.eaten))?;
    }
    draft.budget = Some(budget);
    Ok(draft)
}

impl Parts {
    /// Only the total is of use, and the fleets' columns add up to it.
    fn read_catch(&mut self, sheet: &Sheet) -> Result<()> {
        let total = Field::Catch.column_in(&sheet.header);
        let total = total.ok_or_else(|| invalid!("the table of catches has no column \"TotalCatch\""))?;
        let names = sheet.label_column()?;
        require!(sheet.number_column(names).is_some(), "the first two columns must hold each group's number and name");
        let mut unlisted: Vec<usize> = (0..self.numbers.len()).collect();
        for row in sheet.body {
            let Some(number) = sheet.row_number(row, names)? else { continue };
            let place = row.whereabouts();
            let group = self.numbered(number, Some(row.name(names))).map_err(|error| error.at(&place))?;
            require!(unlisted.contains(&group), "{place}: group {number} is listed twice");
            require!(row.len() > total, "{place} ends before its total; is the file cut short?");
            unlisted.retain(|&other| other != group);
            self.model.groups[group].catch = sheet.number(row, total)?.unwrap_or(0.0);
        }
        let absent = some_of(unlisted.iter().map(|&group| &self.model.groups[group].name));
        require!(absent.is_empty(), "the table of catches has no row for {absent}; is the file cut short?");
        self.model.has_catch = true;
        Ok(())
    }

    /// The group that a row or column of another file is about. Where it has both a number and a name, they must agree.
    fn numbered(&self, number: usize, name: Option<&str>) -> Result<usize> {
        let group = self.numbers.iter().position(|&own| own == number);
        let group =
            group.ok_or_else(|| invalid!("the basic table has no group {number}; are the files of one model?"))?;
        let own = &self.model.groups[group].name;
        require!(
            name.is_none_or(|name| folded(name) == folded(own)),
            "group {number} is {} here, but {} in the basic table; are the files of one model?",
            quoted(name.unwrap_or_default()),
            quoted(own)
        );
        Ok(group)
    }
}
