//! What the corner of a matrix, or a line above it, says of where the predators are.

use super::layout::Layout;
use crate::formats::attributes::words;
use crate::formats::table::{Row, Table};
use crate::formats::vocabulary::{COLUMNS, FILLERS, PARTINGS, PREDATORS, PREY, ROWS, is_among};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    PreyInRows,
    PredatorsInRows,
    /// It speaks of predators first, but may mean nothing by that.
    Unclear,
}

/// Whether the word names predators or prey, if either.
fn role(word: &str) -> Option<bool> {
    is_among(PREDATORS, word).then_some(true).or(is_among(PREY, word).then_some(false))
}

/// Whether the text names predators, if it is no more than one role.
pub(super) fn lone_role(text: &str) -> Option<bool> {
    let words = words(text);
    match words.iter().filter(|word| !is_among(FILLERS, word)).collect::<Vec<_>>()[..] {
        [only] => role(only),
        _ => None,
    }
}

fn verdict(in_rows: bool) -> Verdict {
    if in_rows { Verdict::PredatorsInRows } else { Verdict::PreyInRows }
}

/// The first role is that of the rows, unless a word or an arrow beside it says otherwise.
fn of_corner(text: &str) -> Option<Verdict> {
    let spelled =
        text.replace(['\\', '/', '|', '×'], " by ").replace(['↓', '▼'], " rows ").replace(['→', '►'], " columns ");
    let words = words(&spelled.replace("->", " columns "));
    let roles: Vec<usize> = (0..words.len()).filter(|&place| role(&words[place]).is_some()).collect();
    let is_predator = role(&words[*roles.first()?])?;
    let is_plain = words
        .iter()
        .all(|word| [PREY, PREDATORS, ROWS, COLUMNS, PARTINGS, FILLERS].iter().any(|list| is_among(list, word)));
    let before_second = &words[..roles.get(1).copied().unwrap_or(words.len())];
    let side = before_second.iter().find(|word| is_among(ROWS, word) || is_among(COLUMNS, word));
    let is_parted = roles.len() == 1 || before_second[roles[0]..].iter().any(|word| is_among(PARTINGS, word));
    match side {
        Some(side) if is_plain => Some(verdict(is_predator == is_among(ROWS, side))),
        None if is_plain && is_parted => Some(verdict(is_predator)),
        _ => (is_predator && roles[0] == 0).then_some(Verdict::Unclear),
    }
}

pub(super) fn read(table: &Table, layout: &Layout) -> Option<Verdict> {
    of_titles(table, layout).or_else(|| of_labels(table, layout))
}

/// A title such as "Rows are predators, columns are prey".
fn of_titles(table: &Table, layout: &Layout) -> Option<Verdict> {
    let above = table.rows.iter().take(table.rows.len() - layout.body.len() - usize::from(layout.header.is_some()));
    let mut texts = above.chain(&table.comment).map(|row| row.filled_cells().collect::<Vec<_>>().join(" "));
    let names_a_side = |text: &String| words(text).iter().any(|word| is_among(ROWS, word) || is_among(COLUMNS, word));
    texts.find(names_a_side).and_then(|text| of_corner(&text))
}

fn of_labels(table: &Table, layout: &Layout) -> Option<Verdict> {
    let header = layout.header.as_ref().filter(|_| !layout.label_columns.is_empty())?;
    let in_corner = layout.label_columns.iter().find_map(|&column| of_corner(header.cell(column)));
    // The lines next to the header may have one word over the columns, and one over the labels.
    let near = table.rows.iter().filter(|row| row.line.abs_diff(header.line) == 1 && row.filled().len() <= 2);
    let of_cell = |row: &Row, column: usize| {
        let is_label = layout.label_columns.contains(&column);
        let may_be_title = is_label && row.line < header.line && row.filled().len() == 1;
        lone_role(row.cell(column)).filter(|_| !may_be_title).map(|is_predator| verdict(is_predator == is_label))
    };
    let is_caption = |row: &&Row| row.filled_cells().all(|cell| lone_role(cell).is_some());
    let beside = near.filter(is_caption).find_map(|row| row.filled().find_map(|column| of_cell(row, column)));
    match (in_corner, beside) {
        (Some(Verdict::Unclear), Some(other)) => Some(other),
        (Some(one), Some(other)) if one != other => Some(Verdict::Unclear),
        _ => in_corner.or(beside),
    }
}
