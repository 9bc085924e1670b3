//! The diets of an Ecopath model: prey in rows, and a column for each group that feeds.

use super::headings::heads_groups;
use super::{Parts, Sheet, whole};
use crate::error::{Result, invalid, require};
use crate::formats::Side;
use crate::formats::attributes::folded;
use crate::formats::cell::is_missing;
use crate::formats::matrix::{Grid, is_import, is_total};
use crate::formats::notes::{Notes, Risk, listed};
use crate::formats::table::{Row, note_unused};
use crate::text::{quoted, some_of};

pub(super) fn read(sheet: &Sheet, parts: &mut Parts, notes: &mut Notes) -> Result<()> {
    require!(!heads_groups(&sheet.header), "this is the table of groups; give the diets first, and it after --ecopath");
    let labels = sheet.label_column()?;
    let counter = sheet.number_column(labels);
    let names: Vec<String> = parts.model.groups.iter().map(|group| folded(&group.name)).collect();
    let is_group = |name: &str| names.contains(&folded(name));
    let is_fleet = |name: &str| parts.fleets.iter().any(|fleet| fleet == name);
    let all_rows: Vec<&Row> = sheet.body.iter().collect();
    let mut columns = sheet.columns_after(labels);
    columns.retain(|&column| !is_fleet(sheet.header.name(column)));
    let sums = Grid { rows: &all_rows, columns: &columns }.summaries(Side::Rows, &|_| true);
    // Ecopath with Ecosim numbers its groups and nothing else, whatever language names the other rows.
    let is_extra = |row: &&Row| {
        let name = row.name(labels);
        let is_other =
            is_import(name) || is_total(name) || is_fleet(name) || sums.iter().any(|&at| all_rows[at] == *row);
        counter.is_some_and(|column| is_missing(row.cell(column))) || (is_other && !is_group(name))
    };
    let (extras, rows): (Vec<&Row>, Vec<&Row>) = sheet.body.iter().partition(is_extra);
    let (imports, others): (Vec<&Row>, Vec<&Row>) = extras.into_iter().partition(|row| is_import(row.name(labels)));
    notes.name(Risk::Routine, "rows of the diets passed over", others.iter().map(|row| row.name(labels)));
    let prey = match parts.is_numbered && counter.is_some() {
        true => rows.iter().map(|row| numbered_row(sheet, row, labels, parts)).collect::<Result<_>>()?,
        false => paired(&rows.iter().map(|row| row.name(labels)).collect::<Vec<_>>(), "row", parts, notes)?,
    };
    let is_known = |&column: &usize| is_group(sheet.header.name(column)) || whole(sheet.header.name(column)).is_some();
    let most_are_known = 2 * columns.iter().filter(|column| is_known(column)).count() > columns.len();
    let food = [&rows[..], &imports].concat();
    let is_no_diet = |column: usize| Grid { rows: &food, columns: &[column] }.hold_flows();
    let (unused, columns): (Vec<usize>, Vec<usize>) = columns.into_iter().partition(|column| {
        !is_known(column) && (sheet.holds_text(*column) || (most_are_known && is_no_diet(*column)))
    });
    note_unused("columns of the diets", &sheet.header, &unused, notes);
    let headings: Vec<&str> = columns.iter().map(|&column| sheet.header.name(column)).collect();
    let numbers: Option<Vec<usize>> =
        headings.iter().map(|heading| whole(heading).filter(|_| !is_group(heading))).collect();
    let predators = match numbers {
        Some(numbers) => numbers.into_iter().map(|number| parts.numbered(number, None)).collect::<Result<_>>()?,
        None => paired(&headings, "column", parts, notes)?,
    };
    check_each_once(&prey, "row", parts, &|_| true)?;
    check_each_once(&predators, "column", parts, &|group| {
        parts.has_kinds && parts.model.groups[group].autotrophy < 1.0
    })?;
    for (&column, &predator) in columns.iter().zip(&predators) {
        let group = &mut parts.model.groups[predator];
        for (row, &prey) in rows.iter().zip(&prey) {
            group.diet.extend(sheet.number(row, column)?.filter(|&share| share != 0.0).map(|share| (prey, share)));
        }
        for row in &imports {
            group.imported += sheet.number(row, column)?.unwrap_or(0.0);
        }
    }
    Ok(())
}

fn numbered_row(sheet: &Sheet, row: &Row, labels: usize, parts: &Parts) -> Result<usize> {
    let number =
        sheet.row_number(row, labels)?.ok_or_else(|| invalid!("{} has no group's number", row.whereabouts()))?;
    parts.numbered(number, Some(row.name(labels))).map_err(|error| error.at(row.whereabouts()))
}

/// The group of each label: by name if every label is one group's, and otherwise by position.
fn paired(labels: &[&str], side: &str, parts: &Parts, notes: &mut Notes) -> Result<Vec<usize>> {
    let groups = &parts.model.groups;
    let names: Vec<String> = groups.iter().map(|group| folded(&group.name)).collect();
    let only = |is_it: &dyn Fn(usize) -> bool| {
        let mut all = (0..groups.len()).filter(|&group| is_it(group));
        all.next().filter(|_| all.next().is_none())
    };
    let named = |label: &&str| {
        let plain = folded(label);
        only(&|group| groups[group].name == *label).or_else(|| only(&|group| names[group] == plain))
    };
    let found: Vec<Option<usize>> = labels.iter().map(named).collect();
    if let Some(all) = found.iter().copied().collect() {
        return Ok(all);
    }
    let strangers = || (0..labels.len()).filter(|&place| found[place].is_none());
    let is_in_order = (0..labels.len()).all(|place| found[place].is_none_or(|group| group == place));
    require!(
        is_in_order && labels.len() <= groups.len(),
        "the basic table has no group for the {side} of {}; are the files of one model?",
        some_of(strangers().map(|place| labels[place]))
    );
    let renamed = strangers().filter(|&place| folded(labels[place]) != names[place]);
    let pairs = listed(renamed.map(|place| format!("{} as {}", quoted(labels[place]), quoted(&groups[place].name))));
    if !pairs.is_empty() {
        notes.add(Risk::Doubt, format!("a {side} of the diets that names no group goes by its position: {pairs}"));
    }
    Ok((0..labels.len()).collect())
}

fn check_each_once(listed: &[usize], side: &str, parts: &Parts, needs_one: &dyn Fn(usize) -> bool) -> Result<()> {
    let mut counts = vec![0; parts.numbers.len()];
    listed.iter().for_each(|&group| counts[group] += 1);
    let names = |is_it: &dyn Fn(usize) -> bool| {
        some_of((0..counts.len()).filter(|&group| is_it(group)).map(|group| &parts.model.groups[group].name))
    };
    let repeated = names(&|group| counts[group] > 1);
    require!(repeated.is_empty(), "the diets have more than one {side} for {repeated}");
    let absent = names(&|group| counts[group] == 0 && needs_one(group));
    require!(absent.is_empty(), "the diets have no {side} for {absent}; is the file cut short?");
    Ok(())
}
