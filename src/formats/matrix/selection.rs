//! Tells the rows and columns that are species from totals, remarks and traits.

use std::collections::HashSet;

use super::labels::{Pairing, loose, numbered};
use super::layout::Layout;
use super::lines::Grid;
use super::strays::{Finding, Label, Lines};
use crate::error::{Result, require};
use crate::formats::attributes::{species_key, words};
use crate::formats::cell::is_amount;
use crate::formats::notes::{Risk, all_of};
use crate::formats::species_fields::{SpeciesFields, is_measure};
use crate::formats::table::{NEEDS_QUOTES, Origin, Row, note_unused};
use crate::formats::traits::{is_trait, no_web};
use crate::formats::vocabulary::{IMPORTS, REMARKS, TOTALS, is_among};
use crate::formats::{Draft, Format, ReadOptions, Side};
use crate::text::{quoted, some_of};
use crate::web::{MAX_SPECIES, check_species_count};

fn is_one_of(list: &str, label: &str) -> bool {
    let name = numbered(label).map_or(label, |(_, name)| name);
    !label.starts_with('\'') && is_among(list, &loose(name))
}

pub(in crate::formats) fn is_import(label: &str) -> bool {
    is_one_of(IMPORTS, label)
}

/// What spreadsheets and Ecopath add to the species.
pub(in crate::formats) fn is_total(label: &str) -> bool {
    is_import(label) || is_one_of(TOTALS, label)
}

/// Whether a text could be a species' name, and is no sentence, citation or footnote.
fn is_name(text: &str) -> bool {
    let words = words(text);
    let is_year = |word: &String| word.parse::<u32>().is_ok_and(|year| (1800..2200).contains(&year));
    let ends_sentence = text.ends_with('.') && !words.last().is_some_and(|last| is_among("sp spp indet", last));
    words.len() <= 5
        && text.starts_with(char::is_alphanumeric)
        && !text.contains([':', '='])
        && !ends_sentence
        && !words.iter().any(|word| is_year(word) || is_among(REMARKS, word))
}

pub(super) struct Selection<'a, 'b> {
    layout: &'b Layout<'a>,
    options: &'b ReadOptions,
    pub rows: Vec<&'a Row>,
    pub columns: Vec<usize>,
    /// Columns that hold a number of the row's species.
    pub fields: SpeciesFields,
}

impl<'a, 'b> Selection<'a, 'b> {
    pub fn of(layout: &'b Layout<'a>, options: &'b ReadOptions, draft: &mut Draft) -> Result<Self> {
        // Some of the rows may be remarks and totals, but not as many as there are species.
        if layout.body.len() > 2 * MAX_SPECIES {
            check_species_count(layout.body.len())?;
        }
        let (rows, columns) = (layout.body.iter().collect(), layout.value_columns.clone());
        let mut selection = Self { layout, options, rows, columns, fields: SpeciesFields::default() };
        let sums = selection.summaries();
        selection.drop_other_rows(&sums[0], draft);
        if let Some(header) = &layout.header {
            let fields = selection.take_fields(header, draft)?;
            selection.drop_other_columns(header, &sums[1], draft)?;
            selection.drop_traits(fields, draft)?;
        }
        let labels = layout.body.iter().flat_map(|row| layout.labels_of(row));
        draft.labels.extend(labels.chain(layout.value_columns.iter().map(|&at| layout.heading(at))).map(str::to_owned));
        require!(
            !selection.rows.is_empty() && !selection.columns.is_empty(),
            "the matrix has no rows or no columns of species"
        );
        Ok(selection)
    }

    pub fn label_sets(&self) -> Vec<Vec<&'a str>> {
        let labels = |&column: &usize| self.rows.iter().map(|row| row.name(column)).collect();
        self.layout.label_columns.iter().map(labels).collect()
    }

    pub fn headings(&self) -> Option<Vec<&'b str>> {
        let header = self.layout.header.as_ref()?;
        Some(self.columns.iter().map(|&column| header.name(column)).collect())
    }

    fn grid(&self) -> Grid<'_> {
        Grid { rows: &self.rows, columns: &self.columns }
    }

    /// The places in the body of the rows that sum up the others, and the columns that do. A name that is on both
    /// sides must do so on both.
    fn summaries(&self) -> [Vec<usize>; 2] {
        let [has_column, has_row] = self.paired();
        let label = |row: usize| self.layout.labels_of(self.rows[row]).last().unwrap_or_default();
        let heading = |place: usize| self.layout.heading(self.columns[place]);
        if self.layout.label_columns.is_empty() {
            return Default::default();
        }
        let mut rows = self.grid().summaries(Side::Rows, &|row| !label(row).is_empty() && !is_total(label(row)));
        let mut columns = self.grid().summaries(Side::Columns, &|place| !heading(place).is_empty());
        let on_both: Vec<&str> =
            rows.iter().map(|&row| label(row)).filter(|&name| columns.iter().any(|&at| heading(at) == name)).collect();
        rows.retain(|&row| !has_column[row] || is_total(label(row)) || on_both.contains(&label(row)));
        columns.retain(|&place| !has_row[place] || on_both.contains(&heading(place)));
        [rows, columns.into_iter().map(|place| self.columns[place]).collect()]
    }

    /// Whether each row has a column of its name, and each column a row.
    fn paired(&self) -> [Vec<bool>; 2] {
        let pairing = self.headings().and_then(|headings| Pairing::by_name(&headings, &self.label_sets()));
        let rows = pairing.map_or(vec![None; self.columns.len()], |pairing| pairing.rows);
        let mut has_column = vec![false; self.rows.len()];
        rows.iter().flatten().for_each(|&row| has_column[row] = true);
        [has_column, rows.iter().map(Option::is_some).collect()]
    }

    fn is_kept(&self, label: &str) -> bool {
        self.options.keep.iter().any(|name| name == label)
    }

    fn drop_other_rows(&mut self, sums: &[usize], draft: &mut Draft) {
        let (layout, [has_column, _]) = (self.layout, self.paired());
        let is_ecopath = self.options.format == Some(Format::Ecopath);
        let has_blanks = self.grid().has_blanks();
        let mut rows: Vec<&Row> = Vec::new();
        for (number, (&row, has_column)) in self.rows.iter().zip(has_column).enumerate() {
            let label = layout.labels_of(row).filter(|label| !label.is_empty()).max_by_key(|label| is_total(label));
            let is_named_so =
                label.is_some_and(|label| is_import(label) || (is_total(label) && (!has_column || is_ecopath)));
            let last = row.cell(row.extent() - 1);
            let is_lone_text = row.filled().len() == 1 && !has_column && !is_amount(last);
            let place = |label: &str| format!("{} on {}", quoted(label), row.whereabouts());
            if layout.labels_of(row).any(|label| self.is_kept(label)) {
                rows.push(row);
            } else if is_named_so || sums.contains(&number) {
                let rule = "a row of imports or totals is left out; --keep NAME makes it a species";
                draft.notes.report(Risk::Rule, rule, || label.map_or(row.whereabouts(), place));
                draft.format = if label.is_some_and(is_import) { Some(Format::Ecopath) } else { draft.format };
            } else if is_lone_text && !(has_blanks && self.is_uneaten(row, &rows)) {
                let rule = "a line with nothing but a text is taken for a remark; --keep NAME makes it a species";
                draft.notes.report(Risk::Rule, rule, || place(last));
            } else {
                rows.push(row);
            }
        }
        self.rows = rows;
    }

    /// Where a blank stands for no link, a row of nothing but a name is a species, if it stands like the one above.
    fn is_uneaten(&self, row: &Row, above: &[&Row]) -> bool {
        let column = row.extent() - 1;
        let labels = |row: &Row| self.layout.label_columns.iter().filter(|&&at| !row.cell(at).is_empty()).count();
        let stands_alike = above.last().map_or(self.layout.label_columns.len() == 1, |last| {
            let is_as_long = row.len() > column + 1 || above.iter().any(|other| other.len() < last.len());
            last.line + 1 == row.line && labels(last) == 1 && !last.cell(column).is_empty() && is_as_long
        });
        stands_alike && labels(row) == 1 && is_name(row.cell(column))
    }

    /// Returns the headings of the columns that it takes.
    fn take_fields(&mut self, header: &'b Row, draft: &mut Draft) -> Result<Vec<&'b str>> {
        let [_, has_row] = self.paired();
        let lone: HashSet<usize> =
            self.columns.iter().zip(has_row).filter(|(_, has)| !has).map(|(&at, _)| at).collect();
        let chosen = self.options.chosen_fields();
        let candidates = header.rewritten(&|column, title| {
            let is_chosen = chosen.iter().any(|(.., wanted)| header.find(wanted) == Some(column));
            // A species may be called M.
            (lone.contains(&column) && (title.len() > 2 || is_chosen) && !self.is_kept(title)).then(|| title.to_owned())
        });
        self.fields = SpeciesFields::find(&candidates, self.layout.body, self.options, species_key)?;
        SpeciesFields::check_chosen(&[&self.fields], header, self.options, draft)?;
        let taken =
            self.columns.iter().filter(|&&column| self.fields.uses(column)).map(|&at| header.cell(at)).collect();
        self.columns.retain(|&column| !self.fields.uses(column));
        Ok(taken)
    }

    fn drop_other_columns(&mut self, header: &Row, sums: &[usize], draft: &mut Draft) -> Result<()> {
        let [has_column, has_row] = self.paired();
        let (mut columns, mut unused): (Vec<usize>, Vec<usize>) = Default::default();
        for (&column, has_row) in self.columns.iter().zip(has_row) {
            let title = header.cell(column);
            let filled = || self.rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
            if has_row || self.is_kept(title) {
                columns.push(column);
            } else if is_total(title) || sums.contains(&column) {
                let rule = "a column of imports or totals is left out; --keep NAME makes it a species";
                draft.notes.report(Risk::Rule, rule, || header.title(column));
            } else if title.is_empty() {
                let faces_a_row = has_column.get(columns.len()) == Some(&false);
                match self.is_unnamed_species(header, column, &columns, faces_a_row)? {
                    true => columns.push(column),
                    false => unused.push(column),
                }
            } else if filled().count() > 1 && filled().all(|cell| !is_amount(cell)) {
                unused.push(column);
            } else {
                columns.push(column);
            }
        }
        require!(
            has_column.contains(&true) || unused.len() <= columns.len().max(2) || self.options.match_columns.is_some(),
            "{}",
            no_web("most of its columns hold text")
        );
        note_unused("columns", header, &unused, &mut draft.notes);
        self.columns = columns;
        Ok(())
    }

    /// For a column with no heading, given the columns of species before it.
    fn is_unnamed_species(&self, header: &Row, column: usize, before: &[usize], faces_a_row: bool) -> Result<bool> {
        let filled: Vec<&&Row> = self.rows.iter().filter(|row| !row.cell(column).is_empty()).collect();
        let Some(first) = filled.iter().find(|row| is_amount(row.cell(column))) else { return Ok(false) };
        // A delimiter inside a cell pushes a few rows beyond the last heading.
        let is_overflow = column >= header.len()
            || (column >= header.extent()
                && 2 * filled.len() < self.rows.len()
                && !Grid { rows: &self.rows, columns: before }.has_blanks());
        require!(
            !is_overflow || header.origin != Origin::Text,
            "{}: {} stands in a column with no heading; {NEEDS_QUOTES}",
            first.place(column),
            quoted(first.cell(column))
        );
        let adjoins = before.last().is_none_or(|&last| last + 1 == column) && !is_overflow;
        Ok(adjoins
            && (faces_a_row || Grid { rows: &self.rows, columns: &[column] }.tallies(Side::Columns)[0].links > 0))
    }

    /// `fields` are the headings of the columns of masses and the like.
    fn drop_traits(&mut self, mut fields: Vec<&'b str>, draft: &mut Draft) -> Result<()> {
        if self.layout.label_columns.is_empty() {
            let is_long = self.rows.len() > 2 * self.columns.len() && self.options.match_columns.is_none();
            let has_fractions = || self.grid().tallies(Side::Columns).iter().any(|column| column.fractions > 0);
            require!(!is_long || !has_fractions(), "{}", no_web("it has many rows, and none has a name"));
            return Ok(());
        }
        let [has_column, has_row] = self.paired();
        let label = |(name, &is_paired): (&'b str, &bool)| Label {
            name,
            is_paired,
            is_kept: self.is_kept(name) || name.starts_with('\''),
        };
        let names = self.rows.iter().map(|row| self.layout.labels_of(row).last().unwrap_or_default());
        let of_rows: Vec<Label> = names.zip(&has_column).map(label).collect();
        let of_columns: Vec<Label> =
            self.columns.iter().map(|&at| self.layout.heading(at)).zip(&has_row).map(label).collect();
        let [rows, columns] = Lines::both(self.grid(), &of_rows, &of_columns);
        let findings = [rows.findings(&columns), columns.findings(&rows)];
        for (kind, labels, findings) in [("rows", &of_rows, &findings[0]), ("columns", &of_columns, &findings[1])] {
            let found = |wanted: Finding| {
                labels.iter().zip(findings).filter(move |(_, found)| **found == wanted).map(|(label, _)| label.name)
            };
            let risk = if found(Finding::Stray).all(is_trait) { Risk::Rule } else { Risk::Doubt };
            if found(Finding::Stray).next().is_some() {
                let names = all_of(found(Finding::Stray));
                draft.notes.add(risk, format!("{kind} taken for traits, sample sizes or scores, and left out: {names}; --keep NAME makes one a species"));
            }
            let doubt = "linked to all, as a trait or a sample size would be; --drop NAME leaves one out";
            draft.notes.name(Risk::Doubt, doubt, found(Finding::Suspect));
        }
        let (traits, others): (Vec<usize>, Vec<usize>) =
            (0..of_columns.len()).partition(|&at| findings[1][at] == Finding::Stray);
        fields.extend(traits.iter().map(|&place| of_columns[place].name));
        require!(!others.is_empty() || fields.is_empty(), "{}", no_web(&some_of(&fields)));
        let titles = || of_columns.iter().map(|label| label.name);
        let paired = has_row.iter().filter(|&&has| has).count();
        let mostly_traits = fields.len() >= (others.len() + 1).clamp(2, 4) && 3 * paired <= self.rows.len();
        let is_full = paired == 0 && !titles().all(is_measure) && columns.are_measurements(&rows);
        require!(
            self.options.match_columns.is_some() || !(mostly_traits || is_full),
            "{}; if its other columns are species after all, add --match-columns name",
            no_web(&if mostly_traits { some_of(fields) } else { some_of(titles()) })
        );
        let mut findings = findings.concat().into_iter();
        self.rows.retain(|_| findings.next() != Some(Finding::Stray));
        self.columns.retain(|_| findings.next() != Some(Finding::Stray));
        Ok(())
    }
}
