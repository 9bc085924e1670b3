//! Excel's three formats, through calamine. Its ranges hold every empty cell too, so cells are taken one by one.

use std::io::Cursor;

use calamine::{Data, DataRef, Dimensions, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsb, Xlsx};

use super::sheet::{Place, Sheet, date_text, number_text};
use super::{Archive, Book, Tab, damaged, part};
use crate::error::{Result, invalid};
use crate::text::some_of;

type Bytes<'a> = Cursor<&'a [u8]>;

/// Calamine reads an xls file only whole. It may take this many cells, and as many more as the file has bytes.
const XLS_FREE_CELLS: usize = 1 << 21;

pub(super) fn open_xls(bytes: &[u8]) -> Result<Book<'_>> {
    let mut options = XlsOptions::default();
    options.max_cells = XLS_FREE_CELLS + bytes.len();
    match Xls::new_with_options(Cursor::new(bytes), options) {
        Ok(book) => Ok(book_of(book, xls_sheet)),
        Err(XlsError::CellLimitExceeded { .. }) => Err(invalid!(
            "the workbook has cells very far apart, which an xls file cannot be read with; save it as xlsx"
        )),
        Err(error) => Err(damaged(error)),
    }
}

pub(super) fn open_zipped<'a>(bytes: &'a [u8], archive: &mut Archive) -> Result<Book<'a>> {
    if archive.index_for_name("xl/workbook.bin").is_some() {
        return Ok(book_of(Xlsb::new(Cursor::new(bytes)).map_err(damaged)?, xlsb_sheet));
    }
    let awaits_calculation = part(archive, "xl/workbook.xml")?.is_some_and(|xml| xml.contains("fullCalcOnLoad=\"1\""));
    match Xlsx::new(Cursor::new(bytes)) {
        Ok(book) => Ok(book_of(book, move |book, name| xlsx_sheet(book, name, awaits_calculation))),
        Err(error) if archive.index_for_name("[Content_Types].xml").is_some() => Err(damaged(error)),
        Err(_) => Err(invalid!(
            "the file is a zip archive, but no workbook; unpack it, and name the file or folder of the web (it holds \
             {})",
            some_of(archive.file_names().flatten())
        )),
    }
}

/// `read` takes a worksheet by its name. A chart has no cells.
fn book_of<'a, R: Reader<Bytes<'a>> + 'a>(mut book: R, read: impl Fn(&mut R, &str) -> Result<Sheet> + 'a) -> Book<'a> {
    let sheets = book.sheets_metadata().to_vec();
    let tab =
        |sheet: &calamine::Sheet| Tab { name: sheet.name.clone(), is_hidden: sheet.visible != SheetVisible::Visible };
    let tabs = sheets.iter().map(tab).collect();
    let sheet = move |index: usize| match sheets[index].typ {
        SheetType::WorkSheet => read(&mut book, &sheets[index].name),
        _ => Ok(Sheet::default()),
    };
    Book { tabs, sheet: Box::new(sheet) }
}

fn text_of(cell: Data) -> String {
    match cell {
        Data::Float(number) => number_text(number),
        Data::DateTime(date) => date_text(date),
        Data::String(text) => text,
        other => other.to_string(),
    }
}

fn with_merged(mut sheet: Sheet, regions: Vec<Dimensions>) -> Sheet {
    sheet.merged = regions.into_iter().map(|region| region.start..=region.end).collect();
    sheet
}

/// Programs that cannot calculate ask for it to be done on opening. Some store 0 for every formula.
fn xlsx_sheet(book: &mut Xlsx<Bytes>, name: &str, awaits_calculation: bool) -> Result<Sheet> {
    let mut sheet = Sheet::default();
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut zeros, mut has_results): (Vec<Place>, bool) = (Vec::new(), false);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        match (&cell.formula, &cell.value) {
            (None, _) => {}
            (_, DataRef::Empty) => sheet.uncalculated.push(cell.pos),
            (_, DataRef::Float(0.0)) => zeros.push(cell.pos),
            _ => has_results = true,
        }
        sheet.put(cell.pos, &text_of(cell.value.into()))?;
    }
    drop(cells);
    if awaits_calculation && !has_results {
        sheet.uncalculated.extend(zeros);
    }
    Ok(with_merged(sheet, book.merge_cells_by_sheet_name(name).map_err(damaged)?))
}

fn xlsb_sheet(book: &mut Xlsb<Bytes>, name: &str) -> Result<Sheet> {
    let mut sheet = Sheet::default();
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        sheet.put(cell.get_position(), &text_of(cell.get_value().clone().into()))?;
    }
    drop(cells);
    Ok(with_merged(sheet, book.merge_cells_by_sheet_name(name).map_err(damaged)?))
}

fn xls_sheet(book: &mut Xls<Bytes>, name: &str) -> Result<Sheet> {
    let mut sheet = Sheet::default();
    let range = book.worksheet_range(name).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, cell) in range.used_cells() {
        sheet.put((top + row as u32, left + column as u32), &text_of(cell.clone()))?;
    }
    Ok(with_merged(sheet, book.merge_cells_by_sheet_name(name).map_err(damaged)?))
}
