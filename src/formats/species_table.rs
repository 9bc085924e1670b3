//! A table with one species to a row: `--species`, cheddar's nodes, and pools.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::attributes::{MASS, body_key, words};
use super::cell::is_number;
use super::flows::Offer;
use super::metabolic_fields::MetabolicFields;
use super::notes::{Risk, all_of, listed};
use super::species_fields::{SpeciesFields, is_measure};
use super::table::{HEADER_ROWS, Row, Table, check_width, note_unused, numbers_in, used_columns};
use super::vocabulary::{NAME_HEADINGS, is_among};
use super::{Draft, MassUnit, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::text::{quoted, some_of};

/// The columns that may hold the names, best first. Only one, if the user names it.
pub(super) fn name_columns(header: &Row, options: &ReadOptions) -> Vec<usize> {
    if let Some(wanted) = &options.name_column {
        return header.find(wanted).into_iter().collect();
    }
    let headed = |heading: &str| header.filled().find(|&column| words(header.cell(column)).concat() == heading);
    NAME_HEADINGS.split(' ').filter_map(headed).collect()
}

pub(super) fn fields(header: &Row, body: &[Row], options: &ReadOptions) -> Result<SpeciesFields> {
    SpeciesFields::find(header, body, options, body_key)
}

/// Whether the row heads a column of a species' numbers.
pub(super) fn has_fields(row: &Row, options: &ReadOptions) -> bool {
    let is_chosen = options.chosen_fields().iter().any(|(.., wanted)| row.find(wanted).is_some());
    let has_biomass = options.models_flows() && MetabolicFields::find(row, options).gives_biomass();
    is_chosen || has_biomass || row.filled_cells().any(|cell| body_key(&words(cell)).is_some())
}

/// The first row that `is_header` accepts, aligned with the rows below it, and those rows.
pub(super) fn find_header<'a>(table: &'a Table, is_header: &dyn Fn(&Row) -> bool) -> Option<(Row, &'a [Row])> {
    let index = table.rows.iter().take(HEADER_ROWS).position(is_header)?;
    let (header, body) = (&table.rows[index], &table.rows[index + 1..]);
    // R writes no heading above its row names.
    let shifted = !body.is_empty()
        && body.iter().all(|row| row.len() == header.len() + 1)
        && body.iter().any(|row| row.extent() > header.len());
    Some((if shifted { header.shifted() } else { header.clone() }, body))
}

struct Listing<'a> {
    header: Row,
    body: &'a [Row],
    fields: SpeciesFields,
    /// Empty unless metabolic flows are asked for.
    metabolic: MetabolicFields,
}

impl<'a> Listing<'a> {
    fn new(table: &Table, (header, body): (Row, &'a [Row]), options: &ReadOptions, draft: &mut Draft) -> Result<Self> {
        let fields = fields(&header, body, options)?;
        SpeciesFields::check_chosen(&[&fields], &header, options, draft)?;
        draft.honour("--name-column");
        draft.notes.append(table.notes.clone());
        table.note_titles(Some(&header), body, &mut draft.notes);
        let mut metabolic =
            MetabolicFields::find(&header.rewritten(&|at, cell| (!fields.uses(at)).then(|| cell.to_owned())), options);
        if !options.models_flows() {
            draft.offer = draft.offer.or(std::mem::take(&mut metabolic).gives_biomass().then_some(Offer::Biomasses));
        } else if metabolic.columns().next().is_some() {
            draft.honour("--biomass-column");
            draft.notes.add(Risk::Rule, format!("in the species' table, {}", metabolic.describe(&header)?));
        }
        Ok(Self { header, body, fields, metabolic })
    }

    fn uses(&self, column: usize) -> bool {
        self.fields.uses(column) || self.metabolic.columns().any(|own| own == column)
    }

    /// The column that names most species, each once. Row numbers and ranks can pass for ids, so where another column
    /// would give the rows to other species, only a heading can decide.
    fn names_column(
        &self,
        find: &dyn Fn(&str) -> Option<usize>,
        options: &ReadOptions,
        draft: &Draft,
    ) -> Result<usize> {
        let mut candidates = name_columns(&self.header, options);
        let others = used_columns(self.body).into_iter().filter(|at| !self.uses(*at) && !candidates.contains(at));
        candidates.extend(others.filter(|_| options.name_column.is_none()).collect::<Vec<_>>());
        let species = |column: usize| self.body.iter().map(move |row| find(row.name(column)));
        let distinct = |column: usize| species(column).flatten().collect::<HashSet<_>>().len();
        let is_unique = |column: usize| species(column).flatten().count() == distinct(column);
        let best = candidates.iter().copied().rev().max_by_key(|&column| (distinct(column), is_unique(column)));
        let best = best.filter(|&column| distinct(column) > 0).ok_or_else(|| {
            let names = some_of(draft.species.iter().map(|species| &species.name));
            match &options.name_column {
                Some(wanted) => {
                    invalid!("--name-column {} is no column with the web's names, which are {names}", quoted(wanted))
                }
                None => invalid!("no column holds the web's names, which are {names}"),
            }
        })?;
        let differs =
            |column: usize| species(column).zip(species(best)).any(|pair| matches!(pair, (Some(a), Some(b)) if a != b));
        let is_rival = |column: usize| 2 * distinct(column) > distinct(best) && is_unique(column) && differs(column);
        candidates.retain(|&column| column == best || is_rival(column));
        let titles = listed(candidates.iter().map(|&column| self.header.title(column)));
        let is_headed_so = |&column: &usize| {
            let heading = words(self.header.cell(column));
            !heading.is_empty()
                && !heading[0].starts_with("row")
                && is_among(NAME_HEADINGS, &heading[heading.len() - 1])
        };
        if candidates.len() > 1 {
            candidates.retain(is_headed_so);
        }
        require!(
            candidates.len() == 1,
            "the web's names may be in {titles}, which differ; choose one with --name-column"
        );
        Ok(candidates[0])
    }

    /// Copies each row's numbers to the species that `species_of` gives for its name.
    fn copy(
        &self,
        names: usize,
        options: &ReadOptions,
        draft: &mut Draft,
        species_of: &dyn Fn(&Row, &mut Draft) -> Result<Option<usize>>,
    ) -> Result<()> {
        let numbers = numbers_in(
            self.body,
            &self.fields.numeric_columns().chain(self.metabolic.columns()).collect::<Vec<_>>(),
            options,
        );
        let mut seen: HashSet<usize> = HashSet::new();
        for row in self.body {
            check_width(&self.header, row)?;
            let Some(species) = species_of(row, draft)? else { continue };
            let name = &draft.species[species].name;
            require!(seen.insert(species), "{}: {} is listed twice", row.whereabouts(), quoted(name));
            if options.models_flows() {
                let traits = draft.traits.entry(name.clone()).or_default();
                self.metabolic.read(row, numbers, traits).map_err(|error| error.at(quoted(name)))?;
            }
            self.fields.copy(row, numbers, species, draft)?;
        }
        let mut unused = used_columns(self.body);
        unused.retain(|&column| column != names && !self.uses(column));
        draft.unused_headings.extend(unused.iter().map(|&column| self.header.title(column)));
        note_unused("columns of the species' table", &self.header, &unused, &mut draft.notes);
        Ok(())
    }
}

/// Adds the table's species to the draft. `unit` is that of masses which state none.
pub(super) fn declare(table: &Table, unit: Option<MassUnit>, options: &ReadOptions, draft: &mut Draft) -> Result<()> {
    let wanted = options.name_column.as_deref().unwrap_or("node");
    let column_in = |row: &Row| row.find(wanted).or_else(|| name_columns(row, options).first().copied());
    let no_names = || invalid!("no column is headed {}; name the column of names with --name-column", quoted(wanted));
    let found = find_header(table, &|row| column_in(row).is_some()).ok_or_else(no_names)?;
    let column = column_in(&found.0).ok_or_else(no_names)?;
    let mut listing = Listing::new(table, found, options, draft)?;
    listing.fields.unit = listing.fields.unit.or(unit);
    listing.copy(column, options, draft, &|row, draft| {
        require!(!row.cell(column).is_empty(), "{} has no name", row.whereabouts());
        draft.species_named(row.name(column)).map(Some)
    })
}

/// The header of a `--species` table, and the rows below it. Two columns of names and numbers need none.
fn find_listing<'a>(table: &'a Table, options: &ReadOptions) -> Option<(Row, &'a [Row])> {
    let is_header = |row: &Row| {
        (row.extent() > 1 || table.rows.last().is_some_and(|last| last.extent() <= 2 && last.len() > 1))
            && (row.filled().len() > 1 || !options.chosen_fields().iter().any(|(.., wanted)| is_number(wanted)))
            && has_fields(row, options)
            && !row.filled_cells().any(is_measure)
    };
    let is_bare = || table.rows.iter().all(|row| row.extent() == 2 && is_measure(row.cell(1)));
    let bare_header = || {
        let mut header = Row::of(0, ["name", MASS]);
        header.pad_to(table.rows.iter().map(Row::len).max().unwrap_or(0));
        (header, &table.rows[..])
    };
    find_header(table, &is_header).or_else(|| is_bare().then(bare_header))
}

/// Gives the draft's species the numbers in a file.
pub(super) fn apply(path: &Path, options: &ReadOptions, draft: &mut Draft) -> Result<()> {
    // The web's own sheet and delimiter say nothing of this file's.
    let options = &ReadOptions { sheet: options.species_sheet.clone(), delimiter: None, ..options.clone() };
    let is_it = |table: &Table| find_listing(table, options).is_some_and(|(_, body)| !body.is_empty());
    let table = Table::from_file(path, options, ("--species-sheet", &is_it))?;
    draft.honour("--species-sheet");
    let found = find_listing(&table, options).ok_or_else(|| {
        let first = table.untitled().first().unwrap_or(&table.rows[0]);
        invalid!(
            "the table needs a column headed mass or turnover, or one that --mass-column or --turnover-column names; \
             {} holds {}",
            first.whereabouts(),
            all_of(first.filled_cells())
        )
    })?;
    let listing = Listing::new(&table, found, options, draft)?;
    if listing.header.line == 0 && options.chosen_fields().is_empty() {
        let text =
            "the species' table has no header, so its numbers are taken for masses; for rates, add --turnover-column 2";
        draft.notes.add(Risk::Doubt, text);
    }
    let mut loosely: HashMap<String, Option<usize>> = HashMap::new();
    let plain =
        |name: &str| name.to_lowercase().replace(|letter: char| letter.is_whitespace() || "_.".contains(letter), "");
    for (index, species) in draft.species.iter().enumerate() {
        loosely.entry(plain(&species.name)).and_modify(|only| *only = None).or_insert(Some(index));
    }
    let find = |draft: &Draft, name: &str| draft.find(name).or_else(|| *loosely.get(&plain(name))?);
    let column = listing.names_column(&|name| find(draft, name), options, draft)?;
    if listing.header.cell(column).is_empty() && listing.body.iter().all(|row| is_number(row.cell(column))) {
        let text =
            "the species' table is matched by a column of numbers that has no heading, and may only count its rows";
        draft.notes.add(Risk::Doubt, text);
    }
    listing.copy(column, options, draft, &|row, draft| {
        let (name, species) = (row.name(column), find(draft, row.name(column)));
        if species.is_none() {
            draft.notes.report(Risk::Rule, "a row of the species table names no species of the web", || quoted(name));
        } else if draft.find(name).is_none() {
            let rule = "a name in the species table matches one of the web but for case or spacing";
            draft.notes.report(Risk::Routine, rule, || quoted(name));
        }
        Ok(species)
    })
}
