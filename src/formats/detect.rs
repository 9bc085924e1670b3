//! Tells a file's format from its contents, and calls the reader for it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::cell::is_number;
use super::decode::decode;
use super::edge_list::unfold;
use super::notes::Notes;
use super::table::{Table, check_area};
use super::workbook::{self, Fit};
use super::{
    Draft, Format, ReadOptions, cheddar, edge_list, foreign, gml, graphml, mangal, matrix, matrix_market, native,
    node_link, pajek, scor,
};
use crate::disk::read_bytes;
use crate::error::{Result, invalid, require};
use crate::json;
use crate::text::some_of;

/// Fewer links than this, with no header, may as well be the lines of a title page.
const FEWEST_BARE_LINKS: usize = 4;

pub(super) fn read_path(path: &Path, options: &ReadOptions) -> Result<Draft> {
    if options.held.has(path) || !path.is_dir() {
        let bytes = options.held.read(path)?;
        let draft = read_contents(&bytes, path.parent(), options);
        return draft.map_err(|error| foreign::by_ending(path, &bytes).unwrap_or(error));
    }
    match options.format {
        Some(Format::Cheddar) | None if cheddar::is_folder(path) => return cheddar::read(path, options),
        Some(Format::Mangal) | None if mangal::is_folder(path) => return mangal::read_folder(path, options),
        _ => {}
    }
    match &workbooks_in(path).map_err(|error| invalid!("cannot be read: {error}"))?[..] {
        [only] => read_contents(&read_bytes(only)?, None, options),
        _ => Err(invalid!(
            "this folder is neither a cheddar community (nodes.csv, trophic.links.csv) nor a Mangal download \
             (nodes.json, interactions.json); name the file to read"
        )),
    }
}

fn workbooks_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let is_workbook = |file: &PathBuf| {
        let lock_file = file.file_name().is_some_and(|name| name.to_string_lossy().starts_with("~$"));
        let ending = file.extension().unwrap_or_default();
        !lock_file && ["xlsx", "xls", "ods"].iter().any(|known| ending.eq_ignore_ascii_case(known))
    };
    let mut files = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.retain(is_workbook);
    Ok(files)
}

/// The files that belong to the web at this path. They need not all exist.
pub(crate) fn files_behind(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        let nodes = path.with_file_name(mangal::NODES);
        return [path.to_owned()].into_iter().chain(path.ends_with(mangal::INTERACTIONS).then_some(nodes)).collect();
    }
    let named = [cheddar::NODES, cheddar::LINKS, cheddar::PROPERTIES, mangal::NODES, mangal::INTERACTIONS]
        .map(|name| path.join(name));
    // A folder that cannot be listed is reported when it is read.
    named.into_iter().chain(workbooks_in(path).into_iter().flatten()).collect()
}

/// `folder` is where companion files may be found.
pub(super) fn read_contents(bytes: &[u8], folder: Option<&Path>, options: &ReadOptions) -> Result<Draft> {
    let mut notes = Notes::default();
    let mut draft = if workbook::is_workbook(bytes) {
        let judge = |table: Table| {
            let draft = read_table(&table, options);
            (fit(&table, draft.as_ref().ok()), draft)
        };
        workbook::read_best(bytes, "--sheet", options.sheet.as_deref(), &judge, &mut notes)?
    } else {
        require!(options.sheet.is_none(), "--sheet was given, but the file is no workbook");
        read_text(&decode(bytes, options.encoding.as_deref(), &mut notes)?, folder, options)?
    };
    notes.append(std::mem::take(&mut draft.notes));
    draft.notes = notes;
    Ok(draft)
}

fn read_text(text: &str, folder: Option<&Path>, options: &ReadOptions) -> Result<Draft> {
    let recognised = recognise(text);
    // JSON's records are a table too.
    let is_json = recognised == Some(Format::Json) && text.trim_start().starts_with('[');
    match options.format.or(recognised) {
        Some(Format::Json | Format::Mangal | Format::NodeLink) => read_json(&json::parse(text)?, folder, options),
        Some(Format::Edges | Format::Matrix) if is_json => read_json(&json::parse(text)?, folder, options),
        Some(Format::Graphml) => graphml::read(text, options),
        Some(Format::Gml) => gml::read(text, options),
        Some(Format::Pajek) => pajek::read(text, options),
        Some(Format::Scor) => scor::read(text, options),
        Some(Format::MatrixMarket) => matrix_market::read(text, options),
        _ if unfold::has_attributes(text) => {
            read_table(&unfold::with_attributes(text, options.delimiter.as_deref())?, options)
        }
        _ => {
            foreign::check_text(text)?;
            read_table(&Table::from_text(text, options.delimiter.as_deref())?, options)
        }
    }
}

fn read_json(value: &Value, folder: Option<&Path>, options: &ReadOptions) -> Result<Draft> {
    match (options.format, value.as_array()) {
        (Some(Format::Mangal), _) => mangal::read(value, folder, options),
        (None, _) if mangal::recognises(value) => mangal::read(value, folder, options),
        (Some(Format::NodeLink), _) => node_link::read(value, options),
        _ if node_link::recognises(value) => node_link::read(value, options),
        (format, Some(list)) if !list.is_empty() => {
            let format =
                format.filter(|&format| format != Format::Json).or(list[0].is_object().then_some(Format::Edges));
            read_table(&Table::from_json(value)?, &ReadOptions { format, ..options.clone() })
        }
        _ => native::read(value),
    }
}

/// How much a sheet looks like a web, and not like its title or its legend.
fn fit(table: &Table, draft: Option<&Draft>) -> Fit {
    let is_labelled = edge_list::has_known_header(table) || matrix::is_labelled(table);
    let Some(Draft { links, .. }) = draft else { return if is_labelled { Fit::Good } else { Fit::Poor } };
    let predators: HashSet<usize> = links.iter().map(|link| link.predator).collect();
    let has_chain = links.iter().any(|link| predators.contains(&link.prey));
    match (is_labelled, links.len() >= FEWEST_BARE_LINKS) {
        (true, _) if links.len() > 1 => Fit::Good,
        (_, true) if has_chain => Fit::Good,
        (false, false) => Fit::Poor,
        _ => Fit::Fair,
    }
}

/// The format of any text that is not a table.
fn recognise(text: &str) -> Option<Format> {
    let start = text.trim_start();
    let opens_json = |rest: &str| rest.trim_start().starts_with(['{', '[', ']']) || rest.trim().is_empty();
    match start {
        _ if start.starts_with('{') || start.strip_prefix('[').is_some_and(opens_json) => Some(Format::Json),
        _ if start
            .strip_prefix('<')
            .is_some_and(|tag| tag.starts_with(|c: char| c.is_alphabetic() || "?!".contains(c))) =>
        {
            Some(Format::Graphml)
        }
        _ if matrix_market::recognises(text) => Some(Format::MatrixMarket),
        _ if pajek::recognises(text) => Some(Format::Pajek),
        _ if gml::recognises(text) => Some(Format::Gml),
        _ => scor::recognises(text).then_some(Format::Scor),
    }
}

fn read_table(table: &Table, options: &ReadOptions) -> Result<Draft> {
    check_area(&table.rows)?;
    foreign::check_table(table)?;
    let names_columns = options.prey_column.is_some() || options.predator_column.is_some();
    let is_declared = names_columns || edge_list::has_known_header(table);
    if let Some(links) = (!is_declared).then(|| unfold::by_partners(table)).transpose()?.flatten() {
        return read_table(&links, options);
    }
    let is_edge_list = match options.format {
        Some(Format::Edges) => true,
        Some(Format::Matrix | Format::Ecopath) => false,
        Some(Format::Cheddar) => return Err(invalid!("--format cheddar needs the folder, not one of its files")),
        Some(other) => return Err(invalid!("a workbook holds a table, not {}", other.describe())),
        None => names_columns || looks_like_edge_list(table)?,
    };
    let mut draft = if is_edge_list { edge_list::read(table, options, None)? } else { matrix::read(table, options)? };
    let is_decimal = |name: &&String| is_number(name) && name.parse::<f64>().is_ok_and(|number| number.fract() != 0.0);
    let names = draft.names();
    require!(
        is_declared || matrix::is_labelled(table) || 3 * names.iter().filter(is_decimal).count() < names.len().max(1),
        "this is no food web: its species would be numbers such as {}",
        some_of(names.iter().filter(is_decimal))
    );
    draft.notes.append(table.notes.clone());
    Ok(draft)
}

fn looks_like_edge_list(table: &Table) -> Result<bool> {
    if matrix::has_matching_labels(table) {
        return Ok(false);
    }
    if edge_list::has_known_header(table) || edge_list::tells_of_ends(table) {
        return Ok(true);
    }
    Ok(!matrix::fits(table)?)
}
