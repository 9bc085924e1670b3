//! OpenDocument spreadsheets. Calamine is not used for them, because it holds every empty cell and tells of no merged
//! one.

use std::collections::HashSet;

use super::sheet::{Sheet, check_size, date_text, number_text};
use super::{Book, Tab, damaged};
use crate::error::{Result, require};
use crate::formats::items::Item;
use crate::formats::xml::{self, Listener};

pub(super) const CONTENT: &str = "content.xml";

pub(super) fn open(content: &str) -> Result<Book<'static>> {
    let mut book = Spreadsheet::default();
    xml::walk(content, &mut book).map_err(damaged)?;
    require!(book.is_spreadsheet, "the file is an OpenDocument, but no spreadsheet");
    let tab = |[name, style]: &[String; 2]| Tab { name: name.clone(), is_hidden: book.hidden_styles.contains(style) };
    let tabs = book.sheets.iter().map(|(names, _)| tab(names)).collect();
    Ok(Book { tabs, sheet: Box::new(move |index| Ok(std::mem::take(&mut book.sheets[index].1))) })
}

#[derive(Default)]
struct Spreadsheet {
    is_spreadsheet: bool,
    /// Each with its name, and the name of its style.
    sheets: Vec<([String; 2], Sheet)>,
    style: String,
    hidden_styles: HashSet<String>,
    /// The place of the next cell, and how many rows are like this one.
    row: u32,
    column: u32,
    rows_alike: u32,
    /// The open cell's attributes and text.
    cell: Option<(Item, String)>,
    in_comment: bool,
    in_paragraph: bool,
    /// The cells and bytes of the finished sheets.
    held: [usize; 2],
}

fn count(attributes: &Item, key: &str) -> Result<u32> {
    attributes.get(key).map_or(Ok(1), |count| count.parse().map_err(|_| crate::error::invalid!("{key} is no count")))
}

fn value(attributes: &Item, shown: String) -> String {
    let stored = |key: &str| attributes.get(key).map(str::to_owned);
    let text = match attributes.get("office:value-type") {
        _ if attributes.get("calcext:value-type") == Some("error") => None,
        Some("float" | "percentage" | "currency") => {
            attributes.get("office:value").and_then(|number| number.parse().ok()).map(number_text)
        }
        Some("boolean") => stored("office:boolean-value"),
        Some("date" | "time") => Some(date_text(&shown)),
        _ => stored("office:string-value"),
    };
    text.unwrap_or(shown)
}

impl Spreadsheet {
    fn finish_cell(&mut self) -> Result<()> {
        let (Some((attributes, shown)), Some((_, sheet))) = (self.cell.take(), self.sheets.last_mut()) else {
            return Ok(());
        };
        let (top, left) = (self.row, self.column);
        self.column = left.saturating_add(count(&attributes, "table:number-columns-repeated")?);
        let has_value = attributes.get("office:value-type").is_some() || !shown.is_empty();
        if attributes.get("table:formula").is_some() && !has_value {
            sheet.uncalculated.push((top, left));
        }
        let text = value(&attributes, shown);
        if text.trim().is_empty() || self.column == left {
            return Ok(());
        }
        let spans =
            [count(&attributes, "table:number-rows-spanned")?, count(&attributes, "table:number-columns-spanned")?];
        if spans != [1, 1] {
            let last = |first: u32, span: u32| first.saturating_add(span.saturating_sub(1));
            sheet.merged.push((top, left)..=(last(top, spans[0]), last(left, spans[1])));
        }
        let copies = self.rows_alike as usize * (self.column - left) as usize;
        check_size(
            (self.held[0] + sheet.len()).saturating_add(copies),
            (self.held[1] + sheet.bytes()).saturating_add(copies.saturating_mul(text.len())),
        )?;
        for row in top..top.saturating_add(self.rows_alike) {
            (left..self.column).try_for_each(|column| sheet.put((row, column), &text))?;
        }
        Ok(())
    }
}

impl Listener for Spreadsheet {
    fn open(&mut self, name: &str, attributes: Item) -> Result<()> {
        let text = |key: &str| attributes.get(key).unwrap_or_default().to_owned();
        match name {
            "spreadsheet" => self.is_spreadsheet = true,
            "style" => self.style = text("style:name"),
            "table-properties" if text("table:display") == "false" => _ = self.hidden_styles.insert(self.style.clone()),
            "annotation" => self.in_comment = true,
            "p" | "s" | "tab" | "line-break" => {
                self.in_paragraph = true;
                self.text(" ")?;
            }
            "table" => {
                self.sheets.push(([text("table:name"), text("table:style-name")], Sheet::default()));
                self.row = 0;
            }
            "table-row" => (self.column, self.rows_alike) = (0, count(&attributes, "table:number-rows-repeated")?),
            "table-cell" => self.cell = Some((attributes, String::new())),
            // What lies under a merged cell is not shown.
            "covered-table-cell" => {
                self.column = self.column.saturating_add(count(&attributes, "table:number-columns-repeated")?)
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, piece: &str) -> Result<()> {
        if let Some((_, shown)) = self.cell.as_mut().filter(|_| self.in_paragraph && !self.in_comment) {
            shown.push_str(if shown.is_empty() { piece.trim_start() } else { piece });
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<()> {
        match (name, self.sheets.last()) {
            ("annotation", _) => self.in_comment = false,
            ("p", _) => self.in_paragraph = false,
            ("table-cell", _) => self.finish_cell()?,
            ("table-row", _) => self.row = self.row.saturating_add(self.rows_alike),
            ("table", Some((_, sheet))) => self.held = [self.held[0] + sheet.len(), self.held[1] + sheet.bytes()],
            _ => {}
        }
        Ok(())
    }
}
