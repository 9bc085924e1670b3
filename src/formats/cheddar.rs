//! A community folder of the R package cheddar (Hudson et al. 2013).

use std::path::Path;

use super::notes::Risk;
use super::table::{Table, note_unused};
use super::{Draft, Format, MassUnit, ReadOptions, edge_list, species_table};
use crate::error::Result;
use crate::text::quoted;

pub(super) const NODES: &str = "nodes.csv";
pub(super) const LINKS: &str = "trophic.links.csv";
pub(super) const PROPERTIES: &str = "properties.csv";

pub(super) fn is_folder(folder: &Path) -> bool {
    folder.join(NODES).exists() || folder.join(LINKS).exists()
}

fn load(folder: &Path, file: &str, options: &ReadOptions) -> Result<Table> {
    Table::from_file(&folder.join(file), options, ("--sheet", &|_| true)).map_err(|error| error.at(file))
}

pub(super) fn read(folder: &Path, options: &ReadOptions) -> Result<Draft> {
    let mut draft = Draft::new(Format::Cheddar, "", "");
    let unit = read_properties(folder, options, &mut draft)?;
    let nodes = load(folder, NODES, options)?;
    species_table::declare(&nodes, unit, options, &mut draft).map_err(|error| error.at(NODES))?;
    let links = load(folder, LINKS, options)?;
    draft.notes.append(links.notes.clone());
    edge_list::read(&links, &options.without_species_columns(), Some(draft)).map_err(|error| error.at(LINKS))
}

/// Returns the unit of the masses.
fn read_properties(folder: &Path, options: &ReadOptions, draft: &mut Draft) -> Result<Option<MassUnit>> {
    if !folder.join(PROPERTIES).exists() {
        return Ok(None);
    }
    // A lone title would be split at its spaces.
    let delimiter = options.delimiter.clone().or(Some(",".into()));
    let table = load(folder, PROPERTIES, &ReadOptions { delimiter, ..options.clone() })?;
    let [header, values, ..] = &table.rows[..] else { return Ok(None) };
    let column = header.find("M.units");
    draft.title = header.find("title").map(|column| values.cell(column).to_owned());
    let others: Vec<usize> = header.filled().filter(|&other| Some(other) != column).collect();
    note_unused("properties", header, &others, &mut draft.notes);
    let stated = column.map_or("", |column| values.cell(column));
    let unit = MassUnit::in_text(stated);
    if unit.is_none() && !stated.is_empty() && options.mass_unit.is_none() {
        draft.notes.add(Risk::Rule, format!("M.units {} is no known unit; --mass-unit gives one", quoted(stated)));
    }
    Ok(unit)
}
