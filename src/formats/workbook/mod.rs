//! Workbooks, and which of their sheets to read.

mod excel;
mod ods;
mod sheet;

use std::io::{Cursor, Read};
use std::panic::AssertUnwindSafe;

use sheet::Sheet;

use super::notes::{Notes, Risk, listed};
use super::table::Table;
use crate::disk::MAX_BYTES;
use crate::error::{Error, Result, invalid, require, without_panic};
use crate::text::{quoted, some_of};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// How much a sheet looks like what is sought, whether or not it can be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Good,
    Fair,
    Poor,
}

struct Tab {
    name: String,
    is_hidden: bool,
}

struct Book<'a> {
    tabs: Vec<Tab>,
    /// Each is asked for at most once.
    sheet: Box<dyn FnMut(usize) -> Result<Sheet> + 'a>,
}

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    invalid!("the file is not a readable xlsx, xls or ods workbook; it may be cut short or encrypted ({cause})")
}

/// Calamine may panic on a damaged file. The book is not used after that.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    without_panic(AssertUnwindSafe(work)).unwrap_or_else(|| Err(damaged("its records are damaged")))
}

fn open(bytes: &[u8]) -> Result<Book<'_>> {
    if !bytes.starts_with(ZIP) {
        return excel::open_xls(bytes);
    }
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
    // An archive's stated sizes can lie, so the bytes are counted.
    let mut room = MAX_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        room -= std::io::copy(&mut part.take(room), &mut std::io::sink()).map_err(damaged)?;
        require!(room > 0, "the workbook unpacks to more than the limit of {} MB", MAX_BYTES >> 20);
    }
    match part(&mut archive, ods::CONTENT)? {
        Some(content) => ods::open(&content),
        None => excel::open_zipped(bytes, &mut archive),
    }
}

fn part(archive: &mut Archive, name: &str) -> Result<Option<String>> {
    let Some(index) = archive.index_for_name(name) else { return Ok(None) };
    std::io::read_to_string(archive.by_index(index).map_err(damaged)?).map(Some).map_err(damaged)
}

struct Attempt<T> {
    index: usize,
    fit: Fit,
    cells: usize,
    outcome: Result<T>,
}

/// Reads the sheet that `option` names, or else the first visible one that fits best. Of those that fit poorly, the
/// fullest is the best.
pub(super) fn read_best<T>(
    bytes: &[u8],
    option: &str,
    wanted: Option<&str>,
    judge: &dyn Fn(Table) -> (Fit, Result<T>),
    notes: &mut Notes,
) -> Result<T> {
    let Book { tabs, sheet: mut sheet_at } = guarded(|| open(bytes))?;
    let mut best: Option<Attempt<T>> = None;
    let mut filled: Vec<(usize, Fit)> = Vec::new();
    for index in candidates(&tabs, wanted)? {
        let sheet = guarded(|| sheet_at(index))?;
        let (cells, fault) = (sheet.len(), sheet.check_formulas());
        if cells == 0 && fault.is_ok() {
            continue;
        }
        let (fit, outcome) =
            if cells == 0 { (Fit::Poor, Err(invalid!("it is empty"))) } else { judge(sheet.into_table()?) };
        filled.push((index, fit));
        if best.as_ref().is_none_or(|best| fit < best.fit || (best.fit == Fit::Poor && cells > best.cells)) {
            best = Some(Attempt { index, fit, cells, outcome: fault.and(outcome) });
        }
    }
    let is_other = |index: usize| wanted.is_none() && best.as_ref().is_none_or(|best| best.index != index);
    let is_filled = |index: usize| tabs[index].is_hidden || filled.iter().any(|&(other, _)| other == index);
    let label = |tab: &Tab| quoted(&tab.name) + if tab.is_hidden { " (hidden)" } else { "" };
    let others =
        listed((0..tabs.len()).filter(|&index| is_other(index) && is_filled(index)).map(|at| label(&tabs[at])));
    let advice = if others.is_empty() { String::new() } else { format!("; {option} chooses another: {others}") };
    let Attempt { index, fit, outcome, .. } = best.ok_or_else(|| invalid!("the sheet is empty{advice}"))?;
    if others.is_empty() {
        return outcome;
    }
    let name = quoted(&tabs[index].name);
    let has_rival = filled.iter().any(|&(other, other_fit)| other != index && other_fit == fit);
    notes.add(if has_rival { Risk::Doubt } else { Risk::Routine }, format!("sheet {name} was read{advice}"));
    // A title page or a legend would not do better.
    let may_help =
        fit == Fit::Poor || filled.iter().any(|&(other, other_fit)| other != index && other_fit != Fit::Poor);
    outcome.map_err(|error| invalid!("sheet {name}: {error}{}", if may_help { &advice } else { "" }))
}

fn candidates(tabs: &[Tab], wanted: Option<&str>) -> Result<Vec<usize>> {
    let Some(wanted) = wanted else { return Ok((0..tabs.len()).filter(|&index| !tabs[index].is_hidden).collect()) };
    let by_name = tabs.iter().position(|tab| tab.name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=tabs.len()).contains(number));
    let names = some_of(tabs.iter().map(|tab| &tab.name));
    let missing = || invalid!("the workbook has no sheet {}; its sheets are {names}", quoted(wanted));
    Ok(vec![by_name.or(by_number.map(|number| number - 1)).ok_or_else(missing)?])
}
