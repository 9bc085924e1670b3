//! One sheet of an xlsx, xls or ods workbook.

use std::io::{Cursor, Read};

use calamine::{Data, Reader};

use super::{Row, Table};
use crate::error::{Result, invalid, require};
use crate::formats::decode::MAX_BYTES;
use crate::text::{quoted, some_of};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(in crate::formats) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

fn damaged(cause: impl std::fmt::Display) -> crate::Error {
    invalid!("the file is not a readable xlsx, xls or ods workbook; it may be cut short or encrypted ({cause})")
}

pub(in crate::formats) fn read(bytes: &[u8], sheet: Option<&str>) -> Result<Table> {
    if bytes.starts_with(ZIP) {
        check_unpacked_size(bytes)?;
    }
    crate::error::without_panic(|| read_sheet(bytes, sheet)).unwrap_or_else(|| Err(damaged("its records are damaged")))
}

/// An archive's stated sizes can lie, so the bytes are counted.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = MAX_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        room -= std::io::copy(&mut part.take(room), &mut std::io::sink()).map_err(damaged)?;
        require!(room > 0, "the workbook unpacks to more than the limit of {} MB", MAX_BYTES >> 20);
    }
    Ok(())
}

fn read_sheet(bytes: &[u8], wanted: Option<&str>) -> Result<Table> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let names = book.sheet_names();
    let candidates = match wanted {
        None => &names[..],
        Some(wanted) => {
            let by_name = names.iter().position(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
            let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
            let missing =
                || invalid!("the workbook has no sheet {}; its sheets are {}", quoted(wanted), some_of(&names));
            std::slice::from_ref(&names[by_name.or(by_number.map(|number| number - 1)).ok_or_else(missing)?])
        }
    };
    for name in candidates {
        let range = book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut table = Table::default();
        for (offset, cells) in
            range.rows().enumerate().filter(|(_, cells)| cells.iter().any(|cell| *cell != Data::Empty))
        {
            let mut row = Row::of(top as usize + offset + 1, std::iter::repeat_n("", left as usize));
            cells.iter().for_each(|cell| row.push(&text_of(cell)));
            table.push(row)?;
        }
        if candidates.len() > 1 {
            let others = some_of(names.iter().filter(|other| *other != name));
            table.notes.push(format!("sheet {} was read; --sheet chooses another: {others}", quoted(name)));
        }
        if !table.rows.is_empty() {
            return Ok(table);
        }
    }
    Err(invalid!("the sheet is empty"))
}

fn text_of(cell: &Data) -> String {
    match cell {
        // A fourth decimal keeps 1.234 from being taken for a grouped whole number.
        Data::Float(number) if number.to_string().split_once('.').is_some_and(|parts| parts.1.len() == 3) => {
            format!("{number}0")
        }
        // A date in a web is a number or name that the spreadsheet has mangled, and must not pass for a number.
        Data::DateTime(date) => format!("date {date}"),
        Data::String(text) if text.contains('\n') => text.split_whitespace().collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}
