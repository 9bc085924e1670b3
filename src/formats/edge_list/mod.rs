//! A table with one link to a row, GATEWAy's among them.

mod columns;

use std::collections::BTreeMap;

use columns::Columns;
pub(super) use columns::has_known_header;

use super::attributes::{MASS, is_not_feeding, words};
use super::cell::{Amount, Numbers, is_missing};
use super::matrix::is_total;
use super::table::{Row, Table, numbers_in};
use super::{Draft, Format, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::text::{counted, quoted, some_of};

/// Every value given for a species and key.
type Observations = BTreeMap<(usize, &'static str), Vec<f64>>;

/// Adds to `known` if the species were listed elsewhere; a link to any other species is then an error.
pub(super) fn read(table: &Table, options: &ReadOptions, known: Option<Draft>) -> Result<Draft> {
    let columns = Columns::find(table, options)?;
    let closed = known.is_some();
    let mut draft = known.unwrap_or_else(|| Draft::new(Format::Edges, "", ""));
    draft.ends = Some(columns.ends.map(|column| match &columns.header {
        Some(header) => format!("in column {}", quoted(header.cell(column))),
        None => format!("in column {}", column + 1),
    }));
    let titles = (table.rows.len() - columns.body.len()).saturating_sub(usize::from(columns.header.is_some()));
    if titles > 0 {
        draft.notes.push(format!("passed over {} above the list", counted(titles, "title line")));
    }
    let mut numeric: Vec<usize> =
        columns.attributes.iter().map(|attribute| attribute.0).chain(columns.weight).collect();
    numeric.sort_unstable();
    let numbers = numbers_in(columns.body, &numeric, options);
    let weights = if options.uses_weights() { numbers } else { Numbers::LOOSE };
    let mut reader = Reader { columns: &columns, numbers, weights, closed, draft, observations: Observations::new() };
    for row in chosen_rows(&columns, options.network.as_deref())? {
        let is_last = table.rows.last().is_some_and(|last| last.line == row.line);
        reader.check_length(row, is_last && table.ends_abruptly)?;
        reader.read_row(row)?;
    }
    reader.finish()
}

/// The rows of the one web that is wanted.
fn chosen_rows<'a>(columns: &Columns<'a>, wanted: Option<&str>) -> Result<Vec<&'a Row>> {
    let Some(column) = columns.network else {
        require!(wanted.is_none(), "--network was given, but the file has no column that names webs");
        return Ok(columns.body.iter().collect());
    };
    let heading = columns.header.as_ref().map_or("", |header| header.cell(column));
    // A row that is cut short is left for the length check.
    let whole = columns.body.iter().filter(|row| row.len() > column);
    let mut names: Vec<&str> =
        whole.map(|row| row.cell(column)).filter(|name| !name.is_empty() && *name != heading).collect();
    names.dedup();
    names.sort_unstable();
    names.dedup();
    match wanted {
        None if names.len() < 2 => Ok(columns.body.iter().collect()),
        None => Err(invalid!("the file holds {} webs; choose one with --network: {}", names.len(), some_of(names))),
        Some(wanted) => {
            require!(names.contains(&wanted), "the file has no web {}; it has {}", quoted(wanted), some_of(names));
            Ok(columns.body.iter().filter(|row| row.cell(column) == wanted).collect())
        }
    }
}

struct Reader<'a> {
    columns: &'a Columns<'a>,
    numbers: Numbers,
    weights: Numbers,
    closed: bool,
    draft: Draft,
    observations: Observations,
}

impl Reader<'_> {
    fn check_length(&self, row: &Row, stops_here: bool) -> Result<()> {
        let needed = self.columns.ends[0].max(self.columns.ends[1]) + 1;
        let width = self.columns.header.as_ref().map_or(self.columns.body[0].len(), Row::extent);
        let others_are_full = || self.columns.body.iter().rev().skip(1).all(|other| other.len() >= width);
        let cut = stops_here && (row.len() < width && others_are_full() || row.extent() < needed);
        require!(
            row.len() >= needed && !cut,
            "line {} holds only {}, where a whole link should be; is the file cut short?",
            row.line,
            some_of(row.cells())
        );
        let allowed = self.columns.header.as_ref().map_or(usize::MAX, Row::len);
        require!(
            row.extent() <= allowed,
            "line {} has {} cells, but the header has {allowed}; a name or number that holds the delimiter needs quotes",
            row.line,
            row.extent()
        );
        Ok(())
    }

    fn species(&mut self, row: &Row, column: usize) -> Result<Option<usize>> {
        let name = row.name(column);
        if is_missing(row.cell(column)) {
            return Ok(None);
        }
        let listed = !self.closed || self.draft.find(name).is_some();
        require!(listed, "{}: {} is not among the listed species", row.place(column), quoted(name));
        self.draft.species_named(name).map(Some)
    }

    fn read_row(&mut self, row: &Row) -> Result<()> {
        let columns = self.columns;
        let line = || format!("line {}", row.line);
        if columns.header.as_ref().is_some_and(|header| header.cells().eq(row.cells()) && columns.body.len() > 1) {
            self.draft.report("a repeat of the header is passed over", line);
            return Ok(());
        }
        if row.filled().take(1).any(|column| is_total(row.cell(column)))
            && columns.ends.iter().any(|&column| row.cell(column).is_empty())
        {
            self.draft.report("a row of totals is passed over", line);
            return Ok(());
        }
        let kind = columns.kind.map_or("", |column| row.cell(column));
        if is_not_feeding(kind) {
            self.draft
                .report("an interaction that is not feeding is left out", || format!("{} on {}", quoted(kind), line()));
            return Ok(());
        }
        let mut ends = [self.species(row, columns.ends[0])?, self.species(row, columns.ends[1])?];
        for &(column, end, key) in &columns.attributes {
            let value = self.numbers.optional(row.cell(column)).map_err(|error| error.at(row.place(column)))?;
            if let Some((species, value)) = ends[end].zip(value) {
                self.draft.set_attribute(species, key, value).map_err(|error| error.at(row.place(column)))?;
                self.observations.entry((species, key)).or_default().push(value);
            }
        }
        if self.source_eats_target(kind) {
            ends.reverse();
            self.draft.report("where the type says that the source eats the target, the link is turned round", line);
        }
        match ends {
            [Some(prey), Some(predator)] => self.add_link(row, prey, predator),
            _ => {
                self.draft.report("a row that lacks its prey or its predator gives no link", line);
                Ok(())
            }
        }
    }

    /// GloBI's lists have a source, a verb and a target.
    fn source_eats_target(&self, kind: &str) -> bool {
        let verb = ["eats", "preyson", "feedson"].contains(&words(kind).concat().as_str());
        let first_word = |header: &Row| words(header.cell(self.columns.ends[0])).into_iter().next().unwrap_or_default();
        verb && self
            .columns
            .header
            .as_ref()
            .is_some_and(|header| ["source", "from"].contains(&first_word(header).as_str()))
    }

    fn add_link(&mut self, row: &Row, prey: usize, predator: usize) -> Result<()> {
        let mut amount = Amount::Unstated;
        if let Some(column) = self.columns.weight.filter(|&column| !is_missing(row.cell(column))) {
            let rule;
            (amount, rule) = self.weights.amount(row.cell(column)).map_err(|error| error.at(row.place(column)))?;
            if let Some(rule) = rule.or((amount == Amount::NoLink).then_some("a row with an amount of 0 gives no link"))
            {
                self.draft.report(rule, || row.place(column));
            }
        }
        if let Some(link) = self.draft.link(prey, predator, amount)? {
            for &(column, key) in &self.columns.overrides {
                let value = self.numbers.optional(row.cell(column)).map_err(|error| error.at(row.place(column)))?;
                link.overrides.extend(value.map(|value| (key.to_owned(), value)));
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Draft> {
        for ((species, key), mut values) in self.observations {
            values.retain(|&value| key != MASS || value > 0.0);
            if values.iter().any(|&value| value != values[0]) {
                let name = quoted(&self.draft.species[species].name);
                require!(key == MASS, "the rows of {name} give different values for its {key}");
                let mean = values.iter().map(|mass| mass.ln()).sum::<f64>() / values.len() as f64;
                self.draft.set_attribute(species, key, mean.exp())?;
                self.draft.report("a species whose rows give different masses gets their geometric mean", || name);
            }
        }
        Ok(self.draft)
    }
}
