//! A matrix with prey in rows and predators in columns: labelled or bare, square or not, and Ecopath's diets.

mod corner;
mod labels;
mod layout;
mod lines;
mod selection;
mod strays;

use std::collections::HashSet;

use corner::Verdict;
use labels::Pairing;
use layout::Layout;
pub(super) use layout::{fits, has_matching_labels};
pub(super) use lines::Grid;
use lines::are_diets;
use selection::Selection;
pub(super) use selection::{is_import, is_total};

use super::cell::Numbers;
use super::draft::Compartment;
use super::notes::Risk;
use super::table::{Row, Table, note_unused, numbers_in};
use super::{ColumnMatch, Draft, Format, ReadOptions, Side};
use crate::error::{Result, invalid, require};
use crate::text::{counted, quoted};
use crate::web::check_species_count;

/// The species of each row, and of each column.
type Sides = (Vec<usize>, Vec<usize>);

pub(super) fn read(table: &Table, options: &ReadOptions) -> Result<Draft> {
    let layout = Layout::find(table)?;
    if layout.header.is_none() && options.match_columns.is_none() {
        super::foreign::check_bare_matrix(layout.body, &layout.value_columns)?;
    }
    let mut draft = Draft::new(Format::Matrix, "in rows", "in columns");
    table.note_titles(layout.header.as_ref(), layout.body, &mut draft.notes);
    note_unused(
        "columns of another table",
        &layout.header.clone().unwrap_or_default(),
        &layout.beside,
        &mut draft.notes,
    );
    let selection = Selection::of(&layout, options, &mut draft)?;
    let Selection { rows, columns, fields, .. } = &selection;
    check_row_lengths(rows, columns, table)?;
    let (prey, predators) = name_species(&layout, &selection, options, &mut draft)?;
    let numbers = numbers_in(layout.body, &layout.value_columns, options);
    let amounts = if options.uses_weights() { numbers } else { Numbers::LOOSE };
    for (row, &prey) in rows.iter().zip(&prey) {
        for (&column, &predator) in columns.iter().zip(&predators) {
            let (amount, rule) = amounts.amount(row.cell(column)).map_err(|error| error.at(row.place(column)))?;
            if let Some((risk, rule)) = rule {
                draft.notes.report(risk, rule, || format!("{} at {}", quoted(row.cell(column)), row.place(column)));
            }
            draft.link(prey, predator, amount)?;
        }
        fields.copy(row, numbers, prey, &mut draft)?;
    }
    // One negative number may be a code for a gap.
    let cells = rows.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
    if options.format.is_none() && cells.filter(|cell| cell.starts_with('-')).collect::<HashSet<_>>().len() > 2 {
        check_signed(&draft, prey.len() + predators.len())?;
    }
    if draft.format == Some(Format::Ecopath) && (Grid { rows, columns }).hold_flows() {
        take_as_flows(&prey, &predators, options, &mut draft);
    }
    draft.take_side(options);
    if options.prey_in.is_none() {
        follow_corner(corner::read(table, &layout), Grid { rows, columns }, &mut draft);
    }
    Ok(draft)
}

/// A web with signs has the same species on both sides, and one end of a link gains while the other loses.
fn check_signed(draft: &Draft, lines: usize) -> Result<()> {
    let links: HashSet<[usize; 2]> = draft.links.iter().map(|link| [link.prey, link.predator]).collect();
    let mutual = links.iter().filter(|&&[prey, predator]| prey != predator && links.contains(&[predator, prey]));
    require!(
        draft.species.len() < lines && 4 * mutual.count() <= links.len().max(8),
        "this is no food web: its numbers have both signs, as responses, changes or correlations do"
    );
    Ok(())
}

/// Ecopath's table Consumption looks like its diets, but its last columns are the flows to the pools. The first of
/// those takes from most groups above it, and from a producer.
fn take_as_flows(prey: &[usize], predators: &[usize], options: &ReadOptions, draft: &mut Draft) {
    draft.format = Some(Format::Matrix);
    draft.notes.add(Risk::Rule, "the amounts are flows, and not the shares of an Ecopath model's diets");
    let takes_from_all = |&column: &usize| {
        let donors = || draft.links.iter().filter(|link| link.predator == column).map(|link| link.prey);
        let feeds = |species: usize| draft.links.iter().any(|link| link.predator == species);
        let above = prey.iter().position(|&row| row == column).filter(|&above| 2 * above >= prey.len());
        above.is_some_and(|above| 4 * donors().count() > 3 * above) && !donors().all(feeds)
    };
    let mut kinds = vec![Compartment::Living; draft.species.len()];
    for &pool in predators.iter().skip_while(|column| !takes_from_all(column)) {
        if !options.keep.contains(&draft.species[pool].name) {
            kinds[pool] = Compartment::Detritus;
        }
    }
    draft.keep_feeding_flows(&kinds);
}

/// Whether the table is a matrix whose columns are plainly the species of its rows.
pub(super) fn is_labelled(table: &Table) -> bool {
    Layout::find(table).is_ok_and(|layout| layout.matches() > 1)
}

fn follow_corner(verdict: Option<Verdict>, grid: Grid, draft: &mut Draft) {
    let doubt = match (verdict, [Side::Rows, Side::Columns].map(|side| are_diets(&grid.tallies(side)))) {
        (Some(Verdict::PredatorsInRows), [false, true]) => {
            "the labels put predators in the rows, but the columns add up like diets"
        }
        (Some(Verdict::PredatorsInRows), _) => {
            draft.turn_round();
            return draft.settle_direction("as the labels say", "--prey-in rows");
        }
        (Some(Verdict::Unclear), _) => "the labels may put the predators in the rows",
        (None, [true, false]) => "the rows add up like diets, and the columns do not",
        _ => return,
    };
    draft.direction_doubt = Some(format!("{doubt}; if the predators are in the rows, add --flip"));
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
        "{} has {}, but the matrix is {width} wide; is the file cut short?",
        first.whereabouts(),
        counted(first.len(), "cell")
    );
    Ok(())
}

fn name_species(layout: &Layout, selection: &Selection, options: &ReadOptions, draft: &mut Draft) -> Result<Sides> {
    draft.honour("--match-columns");
    let (headings, label_sets) = (selection.headings(), selection.label_sets());
    let header = layout.header.clone().unwrap_or_default();
    let note_other_labels = |used: &[usize], draft: &mut Draft| {
        let others = (0..label_sets.len()).filter(|set| !used.contains(set)).map(|set| layout.label_columns[set]);
        note_unused("columns of labels", &header, &others.collect::<Vec<_>>(), &mut draft.notes);
    };
    let Some(headings) = headings.as_ref().filter(|_| !label_sets.is_empty()) else {
        check_no_blanks(selection)?;
        note_other_labels(&[label_sets.len().wrapping_sub(1)], draft);
        let names = [label_sets.last().map(Vec::as_slice), headings.as_deref()];
        return numbered_sides([selection.rows.len(), selection.columns.len()], names, options, draft);
    };
    let pairing = Pairing::find(headings, &label_sets, options.match_columns, &mut draft.notes)?;
    note_other_labels(&pairing.sets_used, draft);
    let mut prey: Vec<usize> = Vec::with_capacity(selection.rows.len());
    for (row, name) in selection.rows.iter().zip(&pairing.names) {
        require!(!name.is_empty(), "{} has numbers but no label", row.whereabouts());
        prey.push(draft.new_species(name)?);
    }
    let predator = |((&heading, &row), &column): ((&&str, &Option<usize>), &usize)| match (row, heading) {
        (Some(row), _) => Ok(prey[row]),
        (None, "") => {
            let (name, rule) =
                (header.title(column), "a column with no heading is a species; --drop NAME leaves it out");
            draft.notes.report(Risk::Doubt, rule, || quoted(&name));
            draft.new_species(&name)
        }
        (None, _) => draft.new_species(heading),
    };
    let predators = headings.iter().zip(&pairing.rows).zip(&selection.columns).map(predator).collect::<Result<_>>()?;
    Ok((prey, predators))
}

/// A row or column of blanks cannot be told from spacing, so without labels, blanks would shift the species.
fn check_no_blanks(Selection { rows, columns, .. }: &Selection) -> Result<()> {
    let blank =
        |row: &&Row| columns.iter().find(|&&column| row.cell(column).is_empty()).map(|&column| row.place(column));
    rows.iter().find_map(blank).map_or(Ok(()), |place| {
        Err(invalid!("{place}: a matrix needs labels on both sides if it has blank cells; write 0 for no link"))
    })
}

/// For a matrix with names on at most one side. Both arguments have the rows and then the columns.
pub(super) fn numbered_sides(
    [rows, columns]: [usize; 2],
    names: [Option<&[&str]>; 2],
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Sides> {
    check_species_count(rows.max(columns).max(2))?;
    draft.honour("--match-columns");
    let mut side = |count: usize, names: Option<&[&str]>, prefix: &str| -> Result<Vec<usize>> {
        let name = |index: usize| names?.get(index).copied().filter(|name| !name.is_empty());
        (0..count)
            .map(|index| draft.new_species(&name(index).map_or(format!("{prefix}{}", index + 1), str::to_owned)))
            .collect()
    };
    if options.match_columns == Some(ColumnMatch::Name) {
        return Ok((side(rows, names[0], "row ")?, side(columns, names[1], "column ")?));
    }
    require!(
        rows == columns || options.match_columns == Some(ColumnMatch::Position),
        "the matrix has {rows} rows and {columns} columns, and no labels to pair them by; unless the file is cut \
         short, add --match-columns name if rows and columns are different species, or --match-columns position if \
         both start with the same ones"
    );
    let species = side(rows.max(columns), names[0].or(names[1]), "")?;
    Ok((species[..rows].to_vec(), species[..columns].to_vec()))
}
