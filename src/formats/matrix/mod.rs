//! A matrix with prey in rows and predators in columns: labelled or bare, square or not, and Ecopath's diets.

mod labels;
mod layout;
mod selection;

use labels::pair;
use layout::Layout;
pub(super) use layout::{fits, has_matching_labels};
use selection::Selection;
pub(super) use selection::is_total;

use super::attributes::words;
use super::cell::Numbers;
use super::table::{Row, Table, numbers_in};
use super::{ColumnMatch, Draft, Format, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::text::{counted, quoted};

pub(super) fn read(table: Table, options: &ReadOptions) -> Result<Draft> {
    let layout = Layout::find(&table)?;
    let mut draft = Draft::new(Format::Matrix, "in rows", "in columns");
    let titles = table.rows.len() - layout.body.len() - usize::from(layout.header.is_some());
    if titles > 0 {
        draft.notes.push(format!("passed over {} above the matrix", counted(titles, "title line")));
    }
    let Selection { rows, columns, attributes } =
        Selection::of(&layout, options.format == Some(Format::Ecopath), &mut draft)?;
    check_row_lengths(&rows, &columns, &table)?;
    let (prey, predators) = name_species(&layout, &rows, &columns, options, &mut draft)?;
    let numbers = numbers_in(layout.body, &layout.value_columns, options);
    let amounts = if options.uses_weights() { numbers } else { Numbers::LOOSE };
    for (row, &prey) in rows.iter().zip(&prey) {
        for (&column, &predator) in columns.iter().zip(&predators) {
            let (amount, rule) = amounts.amount(row.cell(column)).map_err(|error| error.at(row.place(column)))?;
            if let Some(rule) = rule {
                draft.report(rule, || format!("{} at {}", quoted(row.cell(column)), row.place(column)));
            }
            draft.link(prey, predator, amount)?;
        }
        for &(column, key) in &attributes {
            draft.read_attribute(prey, key, row.cell(column), numbers).map_err(|error| error.at(row.place(column)))?;
        }
    }
    Ok(draft)
}

/// Some programs leave off trailing blanks, so a short row is a fault only where blanks are not in use, or where the
/// file stops in the middle of it.
fn check_row_lengths(rows: &[&Row], columns: &[usize], table: &Table) -> Result<()> {
    let width = columns[columns.len() - 1] + 1;
    let short: Vec<&&Row> = rows.iter().filter(|row| row.len() < width).collect();
    let Some(first) = short.first() else { return Ok(()) };
    let has_gap = |row: &&Row| columns.iter().any(|&column| column + 1 < row.extent() && row.cell(column).is_empty());
    let cut = table.ends_abruptly && short.len() == 1 && table.rows.last().is_some_and(|last| last.line == first.line);
    require!(
        !cut && rows.iter().any(has_gap),
        "line {} has {}, but the matrix is {width} wide; is the file cut short?",
        first.line,
        counted(first.len(), "cell")
    );
    Ok(())
}

/// The species of each row, and of each column.
fn name_species(
    layout: &Layout,
    rows: &[&Row],
    columns: &[usize],
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<(Vec<usize>, Vec<usize>)> {
    let headings: Option<Vec<&str>> =
        layout.header.as_ref().map(|header| columns.iter().map(|&column| header.name(column)).collect());
    let label_sets: Vec<Vec<&str>> =
        layout.label_columns.iter().map(|&column| rows.iter().map(|row| row.name(column)).collect()).collect();
    let Some(headings) = headings.as_ref().filter(|_| !label_sets.is_empty()) else {
        let names = headings.or(label_sets.last().cloned());
        return name_by_position(names, layout.header.is_some(), rows, columns, options, draft);
    };
    let corner = layout
        .header
        .iter()
        .flat_map(|header| layout.label_columns.iter().flat_map(|&column| words(header.cell(column))));
    if corner.take(1).any(|word| word.starts_with("predator") || word.starts_with("consumer")) {
        draft.notes.push("the corner cell begins with the predators; if they are in the rows, add --flip".into());
    }
    let pairing = pair(headings, &label_sets, options.match_columns, draft)?;
    let mut prey: Vec<usize> = Vec::with_capacity(rows.len());
    for (row, name) in rows.iter().zip(&pairing.names) {
        require!(!name.is_empty(), "line {} has numbers but no label", row.line);
        prey.push(draft.new_species(name)?);
    }
    let predators = headings.iter().zip(&pairing.rows).map(|(heading, row)| match row {
        Some(row) => Ok(prey[*row]),
        None => draft.new_species(heading),
    });
    let predators = predators.collect::<Result<_>>()?;
    Ok((prey, predators))
}

/// For a matrix with labels on at most one side.
fn name_by_position(
    names: Option<Vec<&str>>,
    names_are_columns: bool,
    rows: &[&Row],
    columns: &[usize],
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<(Vec<usize>, Vec<usize>)> {
    // A row or column of blanks cannot be told from spacing, so blanks would shift the species.
    if let Some((row, &column)) =
        rows.iter().find_map(|row| Some((row, columns.iter().find(|&&column| row.cell(column).is_empty())?)))
    {
        return Err(invalid!(
            "{}: a matrix needs labels on both sides if it has blank cells; write 0 for no link",
            row.place(column)
        ));
    }
    let mut side = |count: usize, names: Option<&Vec<&str>>, prefix: &str| -> Result<Vec<usize>> {
        let name = |index: usize| names.map(|names| names[index]).filter(|name| !name.is_empty());
        (0..count)
            .map(|index| draft.new_species(&name(index).map_or(format!("{prefix}{}", index + 1), str::to_owned)))
            .collect()
    };
    if options.match_columns == Some(ColumnMatch::Name) {
        let prey = side(rows.len(), names.as_ref().filter(|_| !names_are_columns), "row ")?;
        return Ok((prey, side(columns.len(), names.as_ref().filter(|_| names_are_columns), "column ")?));
    }
    require!(
        rows.len() == columns.len() || options.match_columns == Some(ColumnMatch::Position),
        "the matrix has {} rows and {} columns, and no labels to pair them by; unless the file is cut short, add \
         --match-columns name if rows and columns are different species, or --match-columns position if both start \
         with the same ones",
        rows.len(),
        columns.len()
    );
    let count = rows.len().max(columns.len());
    let names = names.map(|names| names.into_iter().chain(std::iter::repeat("")).take(count).collect());
    let species = side(count, names.as_ref(), "")?;
    Ok((species[..rows.len()].to_vec(), species[..columns.len()].to_vec()))
}
