//! Lists of links whose lines are not the rows of a table.

use std::collections::HashSet;

use crate::error::{Result, require};
use crate::formats::cell::is_amount;
use crate::formats::items::{Item, tabulate};
use crate::formats::link_fields::is_verb;
use crate::formats::table::{Row, Table};
use crate::text::some_of;

/// NetworkX ends each line with the link's attributes, as in `weed snail {'weight': 2}`.
pub(in crate::formats) fn has_attributes(text: &str) -> bool {
    text.lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'))
        .all(|line| line.trim_end().ends_with('}'))
}

pub(in crate::formats) fn with_attributes(text: &str, delimiter: Option<&str>) -> Result<Table> {
    let lines: Vec<(&str, &str)> = text.lines().map(|line| line.split_once('{').unwrap_or((line, ""))).collect();
    let ends = Table::from_text(&lines.iter().flat_map(|(ends, _)| [ends, "\n"]).collect::<String>(), delimiter)?;
    let link = |row: &Row| {
        let names = some_of(row.filled_cells());
        require!(
            row.filled().len() == 2,
            "{} has {names} for the ends of a link; save it with a tab between them",
            row.whereabouts()
        );
        let mut link = Item::default();
        ["source", "target"].into_iter().zip(row.filled_cells()).for_each(|(key, name)| link.set(key, name));
        for (key, value) in lines[row.line - 1].1.split(", '").filter_map(|entry| entry.split_once("': ")) {
            // NumPy's numbers are written as `np.float64(2.0)`.
            let value = value.strip_prefix("np.").and_then(|call| call.split(['(', ')']).nth(1)).unwrap_or(value);
            link.set(key.trim_start_matches('\''), value.trim().trim_matches(['\'', '}']));
        }
        Ok(link)
    };
    let (header, rows) = tabulate(&ends.rows.iter().map(link).collect::<Result<Vec<Item>>>()?, "link")?;
    Ok(Table { rows: [vec![header], rows].concat(), notes: ends.notes, ..Table::default() })
}

/// For a table whose rows name several partners. Cytoscape's SIF has a type of link before them, and gives a table with
/// one link to a row. Any other does not say who eats whom.
pub(in crate::formats) fn by_partners(table: &Table) -> Result<Option<Table>> {
    let rows = &table.rows;
    let cells = |column: usize| rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty());
    let firsts: HashSet<&str> = cells(0).collect();
    let are_names = 2 * rows.iter().filter(|row| !row.filled_cells().skip(1).any(is_amount)).count() > rows.len() + 1;
    let is_ragged = rows.windows(2).any(|pair| pair[0].extent() != pair[1].extent());
    let has_types = rows.iter().all(|row| row.extent() != 2)
        && cells(1).all(|kind| !firsts.contains(kind) && !is_amount(kind))
        && (cells(1).all(is_verb) || (is_ragged && 2 * cells(1).collect::<HashSet<_>>().len() <= cells(1).count()));
    let first_partner = 1 + usize::from(has_types);
    let names: HashSet<&str> = cells(0).chain(cells(first_partner)).collect();
    let goes_on =
        |row: &Row| row.cells().skip(first_partner + 1).any(|cell| names.contains(cell) && cell != row.cell(0));
    if !(has_types || (are_names && is_ragged)) || !rows.iter().any(goes_on) {
        return Ok(None);
    }
    require!(
        has_types,
        "the rows name several partners each; give each link a row of its own, under the headings prey and predator"
    );
    let mut links = Table {
        rows: vec![Row::of(0, ["source", "interaction", "target"])],
        notes: table.notes.clone(),
        ..Table::default()
    };
    for row in rows {
        for partner in (2..row.extent().max(3)).map(|column| row.cell(column)) {
            links.push(Row::of(row.line, [row.cell(0), row.cell(1), partner]))?;
        }
    }
    Ok(Some(links))
}
