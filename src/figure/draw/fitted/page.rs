//! A whole page: the heading over its charts, or over the figures that are its panels.

use super::grid;
use super::legend::Legend;
use super::panel::Panel;
use crate::figure::draw::colour::{INK, SLATE};
use crate::figure::draw::described::figure::{Body, Heading, Sheet};
use crate::figure::draw::font::{text_height, with_minus_signs, wrapped};
use crate::figure::draw::output::backend::{Backend, Drawn};
use crate::figure::draw::output::canvas::Type;
use crate::figure::draw::style::Look;
use crate::figure::draw::{Anchor, Colour, Xy};
use crate::text::shortened;

/// Around a page that grows as needed, and around one of a given size, which a journal sets flush with its text.
const BORDERS: [f64; 2] = [12.0, 2.0];
/// A page that grows as needed is at least this wide, for its heading.
const LEAST_WIDTH: f64 = 360.0;
/// In millimetres. A figure whose height is free keeps to that of a journal's page if it can.
const PAGE_HEIGHT: f64 = 230.0;
const SHEET_GAP: f64 = 14.0;
const MOST_TITLE_LINES: usize = 5;
const MOST_CAPTION_LINES: usize = 10;

#[derive(Debug, Clone, Copy)]
pub(in crate::figure::draw) struct Room {
    pub width: f64,
    /// `None` for as much as is needed.
    pub height: Option<f64>,
}

impl Room {
    fn less(self, [width, height]: Xy) -> Self {
        Self { width: self.width - width, height: self.height.map(|all| all - height) }
    }
}

pub(super) enum Item<'a> {
    Text(String, Type),
    Panel(Box<Panel<'a>>),
    Legend { legend: Box<Legend<'a>>, beside: Xy, below: Xy },
    Block(Block<'a>),
}

/// Things with their places, from its own top left corner.
pub(in crate::figure::draw) struct Block<'a> {
    pub size: Xy,
    pub(super) items: Vec<(Xy, Item<'a>)>,
    look: Look,
}

impl<'a> Block<'a> {
    pub(super) fn empty(look: &Look) -> Self {
        Self { size: [0.0; 2], items: Vec::new(), look: *look }
    }

    /// Grows to hold it.
    fn put(&mut self, corner: Xy, block: Self) {
        self.size = [0, 1].map(|k| self.size[k].max(corner[k] + block.size[k]));
        self.items.push((corner, Item::Block(block)));
    }

    fn above(mut self, other: Self) -> Self {
        self.put([0.0, self.size[1]], other);
        self
    }

    fn bordered(self, border: f64) -> Self {
        let mut page = Self::empty(&self.look);
        page.put([border; 2], self);
        page.size = page.size.map(|length| length + border);
        page
    }

    pub fn draw(&self, backend: &Backend, origin: Xy) -> Drawn {
        for (corner, item) in &self.items {
            let moved = |place: &Xy| [0, 1].map(|k| origin[k] + place[k]);
            match item {
                Item::Text(text, style) => backend.canvas.borrow_mut().text(text, moved(corner), *style),
                Item::Panel(panel) => panel.draw(backend, moved(corner), &self.look)?,
                Item::Legend { legend, beside, below } => {
                    legend.draw(backend, moved(beside), moved(below), &self.look)?
                }
                Item::Block(block) => block.draw(backend, moved(corner))?,
            }
        }
        Ok(())
    }

    /// The corners of the first plot.
    #[cfg(feature = "explorer")]
    pub fn first_panel(&self) -> Option<[Xy; 2]> {
        self.items.iter().find_map(|(corner, item)| {
            let within = match item {
                Item::Panel(panel) => [[0.0; 2], panel.size],
                Item::Block(block) => block.first_panel()?,
                _ => return None,
            };
            Some(within.map(|place| [0, 1].map(|k| corner[k] + place[k])))
        })
    }
}

/// The letter of a panel with the title beside it, and the caption under them.
pub(super) fn heading<'a>(Heading { letter, title, caption, label }: &Heading, width: f64, look: &Look) -> Block<'a> {
    let mut block = Block::empty(look);
    let style = |size: f64, colour: Colour| Type::new(size, [Anchor::Start; 2], colour, look);
    let mut write = |corner: Xy, text: String, style: Type| {
        let bottom = corner[1] + text_height(&text, style.size);
        if !text.is_empty() {
            block.size = [width, block.size[1].max(bottom + 3.0)];
            block.items.push((corner, Item::Text(text, style)));
        }
        block.size[1]
    };
    let mut top = write([0.0; 2], letter.clone(), Type { is_bold: true, ..style(look.title, INK) });
    let title = if label.is_empty() && look.has_titles { title } else { label };
    let (size, indent) = if letter.is_empty() { (look.title, 0.0) } else { (look.label, 1.3 * look.title) };
    let title = wrapped(&shortened(title, 1000), size, width - indent, MOST_TITLE_LINES);
    // A smaller title stands on the same line as its letter.
    top = top.max(write([indent, 0.95 * (look.title - size)], title, style(size, INK)));
    if look.has_titles {
        let caption = wrapped(&with_minus_signs(&shortened(caption, 2000)), look.small, width, MOST_CAPTION_LINES);
        write([0.0, top], caption, style(look.small, SLATE));
    }
    if !block.items.is_empty() {
        block.size[1] += 3.0;
    }
    block
}

/// Blocks in rows, each column as wide as its widest.
fn tiled<'a>(blocks: Vec<Block<'a>>, columns: usize, look: &Look) -> Block<'a> {
    let widths = column_widths(&blocks, columns);
    let mut all = Block::empty(look);
    let mut top = 0.0;
    for (index, block) in blocks.into_iter().enumerate() {
        if index > 0 && index % columns == 0 {
            top = all.size[1] + SHEET_GAP;
        }
        all.put([widths[..index % columns].iter().map(|width| width + SHEET_GAP).sum(), top], block);
    }
    all
}

fn column_widths(blocks: &[Block], columns: usize) -> Vec<f64> {
    let widest =
        |column: usize| blocks.iter().skip(column).step_by(columns).map(|block| block.size[0]).fold(0.0, f64::max);
    (0..columns).map(widest).collect()
}

/// Shares out a length in proportion, with gaps between the parts.
fn shared_out(length: f64, weights: &[f64]) -> Vec<f64> {
    let each = (length - SHEET_GAP * (weights.len() - 1) as f64) / weights.iter().sum::<f64>();
    weights.iter().map(|weight| weight * each).collect()
}

fn natural_sheet<'a>(sheet: &'a Sheet, look: &Look) -> Block<'a> {
    let body = match &sheet.body {
        Body::Charts(charts) => grid::natural(charts, look),
        Body::Sheets { sheets, columns, .. } => {
            tiled(sheets.iter().map(|sheet| natural_sheet(sheet, look)).collect(), *columns, look)
        }
    };
    let mut words = heading(&sheet.heading, body.size[0].max(LEAST_WIDTH), look);
    words.size[0] = words.size[0].max(LEAST_WIDTH);
    words.above(body)
}

fn sheet_within<'a>(sheet: &'a Sheet, room: Room, look: &Look) -> Option<Block<'a>> {
    let words = heading(&sheet.heading, room.width, look);
    let room = room.less([0.0, words.size[1]]);
    let body = match &sheet.body {
        Body::Charts(charts) => grid::within(charts, room, look)?,
        Body::Sheets { sheets, columns, keeps_columns } => {
            sheets_within(sheets, if *keeps_columns { *columns } else { 1 }, room, look)?
        }
    };
    Some(words.above(body))
}

fn sheets_within<'a>(sheets: &'a [Sheet], columns: usize, room: Room, look: &Look) -> Option<Block<'a>> {
    let natural: Vec<Block> = sheets.iter().map(|sheet| natural_sheet(sheet, look)).collect();
    let widths = shared_out(room.width, &column_widths(&natural, columns));
    let fit_all = |height: &dyn Fn(usize) -> Option<f64>| -> Option<Vec<Block<'a>>> {
        let room = |index: usize| Room { width: widths[index % columns], height: height(index / columns) };
        sheets.iter().enumerate().map(|(index, sheet)| sheet_within(sheet, room(index), look)).collect()
    };
    let mut blocks = fit_all(&|_| None)?;
    if let Some(height) = room.height {
        let highest = |row: &[Block]| row.iter().map(|block| block.size[1]).fold(0.0, f64::max);
        let heights = shared_out(height, &blocks.chunks(columns).map(highest).collect::<Vec<f64>>());
        blocks = fit_all(&|row| Some(heights[row]))?;
    }
    Some(tiled(blocks, columns, look))
}

/// The page that a figure needs, with every plot at its natural size.
pub(in crate::figure::draw) fn natural<'a>(sheet: &'a Sheet, look: &Look) -> Block<'a> {
    natural_sheet(sheet, look).bordered(BORDERS[0])
}

/// `None` if the room is too small.
pub(in crate::figure::draw) fn within<'a>(sheet: &'a Sheet, room: Room, look: &Look) -> Option<Block<'a>> {
    let fit = |room: Room| Some(sheet_within(sheet, room.less([2.0 * BORDERS[1]; 2]), look)?.bordered(BORDERS[1]));
    let page = fit(room)?;
    let tallest = look.units(PAGE_HEIGHT).max(1.4 * room.width);
    let is_too_tall = room.height.is_none() && page.size[1] > tallest;
    Some(is_too_tall.then(|| fit(Room { height: Some(tallest), ..room })).flatten().unwrap_or(page))
}

/// A page of this height, in about the natural shape, or wider if that has too little room.
pub(in crate::figure::draw) fn of_height<'a>(sheet: &'a Sheet, height: f64, look: &Look) -> Option<Block<'a>> {
    let [wide, high] = natural(sheet, look).size;
    let mut widths = (0..6).map(|step| (wide * height / high).max(0.5 * LEAST_WIDTH) * 1.25f64.powi(step));
    widths.find_map(|width| within(sheet, Room { width, height: Some(height) }, look))
}
