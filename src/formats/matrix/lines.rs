//! What the numbers in a matrix's rows and columns say of them: whether they are totals, diets or flows.

use crate::formats::Side;
use crate::formats::cell::{Amount, Numbers};
use crate::formats::table::Row;

/// A printed table's sums hold to this share.
const PRINTED: f64 = 0.01;
/// Fewer cells than this show no pattern.
pub(super) const FEWEST: usize = 3;
/// Totals and other appended lines are looked for among this many, at an edge.
pub(super) const EDGE: usize = 5;

#[derive(Clone, Copy)]
pub(in crate::formats) struct Grid<'a> {
    pub rows: &'a [&'a Row],
    pub columns: &'a [usize],
}

/// Of one line, which is a row or a column.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub cells: usize,
    pub links: usize,
    /// Links whose amount is not 1.
    pub weighted: usize,
    pub fractions: usize,
    pub sum: f64,
    pub largest: f64,
}

impl Tally {
    pub fn add(&mut self, amount: f64) {
        self.links += 1;
        self.weighted += usize::from(amount != 1.0);
        self.fractions += usize::from(amount.fract() != 0.0);
        self.sum += amount;
        self.largest = self.largest.max(amount);
    }

    pub fn is_full_to(self, share: f64) -> bool {
        self.links as f64 >= share * self.cells as f64
    }

    /// Diets are rounded more than sums are, and leave imports out.
    fn adds_to(self, whole: f64) -> bool {
        (self.sum / whole - 1.0).abs() <= 5.0 * PRINTED
    }

    pub fn is_diet(self) -> bool {
        self.adds_to(1.0) || self.adds_to(100.0)
    }
}

/// Whether the lines add up to 1 or to 100, as the diets of predators do.
pub(super) fn are_diets(lines: &[Tally]) -> bool {
    let fed = || lines.iter().filter(|line| line.links > 0);
    fed().any(|line| line.links > 1) && [1.0, 100.0].into_iter().any(|whole| fed().all(|line| line.adds_to(whole)))
}

/// A link of unstated strength counts as 1.
fn amount(cell: &str) -> f64 {
    match Numbers::LOOSE.amount(cell) {
        Ok((Amount::Of(amount), _)) => amount,
        Ok((Amount::Unstated, _)) => 1.0,
        _ => 0.0,
    }
}

impl Grid<'_> {
    pub(super) fn len(self, side: Side) -> usize {
        if side == Side::Rows { self.rows.len() } else { self.columns.len() }
    }

    /// Where a line of this side crosses one of the other.
    pub(super) fn amount(self, side: Side, line: usize, across: usize) -> f64 {
        let (row, column) = if side == Side::Rows { (line, across) } else { (across, line) };
        amount(self.rows[row].cell(self.columns[column]))
    }

    /// Of each line of a side, over the lines of the other side that count.
    pub(super) fn tallies_over(self, side: Side, counts: &dyn Fn(usize) -> bool) -> Vec<Tally> {
        let cells = (0..self.len(side.other())).filter(|&across| counts(across)).count();
        let mut tallies = vec![Tally { cells, ..Tally::default() }; self.len(side)];
        for (down, row) in self.rows.iter().enumerate() {
            for column in row.filled().filter(|&column| row.cell(column) != "0") {
                let Ok(along) = self.columns.binary_search(&column) else { continue };
                let (line, across) = if side == Side::Rows { (down, along) } else { (along, down) };
                if let amount = amount(row.cell(column))
                    && amount > 0.0
                    && counts(across)
                {
                    tallies[line].add(amount);
                }
            }
        }
        tallies
    }

    pub(super) fn tallies(self, side: Side) -> Vec<Tally> {
        self.tallies_over(side, &|_| true)
    }

    /// Whether a blank stands for no link in the rows that have any amount.
    pub(super) fn has_blanks(self) -> bool {
        let filled = |row: &Row| self.columns.iter().filter(|&&column| !row.cell(column).is_empty()).count();
        self.rows.iter().any(|row| (1..self.columns.len()).contains(&filled(row)))
    }

    /// Whether most columns add up to more than a diet, and not to 100.
    pub fn hold_flows(self) -> bool {
        let fed: Vec<Tally> = self.tallies(Side::Columns).into_iter().filter(|column| column.links > 0).collect();
        2 * fed.iter().filter(|column| column.sum > 1.0 && !column.is_diet()).count() > fed.len()
    }

    /// The last lines of a side that are the sum or the mean of those before them, and the first if it is that of all
    /// the others. A line with a name of its own needs more than one prey's amounts repeated.
    pub fn summaries(self, side: Side, is_named: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let count = self.len(side);
        let mut found: Vec<usize> = Vec::new();
        // Half of each diet may be of one prey.
        if count < FEWEST || are_diets(&self.tallies(side.other())) {
            return found;
        }
        for line in (count.saturating_sub(EDGE).max(2)..count).chain([0]) {
            let is_part = |other: usize| other != line && (other < line || line == 0) && !found.contains(&other);
            let parts = self.tallies_over(side.other(), &is_part);
            let is_over = |divisor: usize| {
                let is_met = |(across, part): (usize, &Tally)| {
                    (part.sum - divisor as f64 * self.amount(side, line, across)).abs() <= PRINTED * part.sum
                };
                parts.iter().enumerate().all(is_met)
            };
            let has = |links: std::ops::Range<usize>| parts.iter().any(|part| links.contains(&part.links));
            let cells = parts.first().map_or(0, |part| part.cells);
            let is_sum = is_over(1) && (has(2..count) || !is_named(line));
            if parts.iter().filter(|part| part.links > 0).count() > 1 && (is_sum || (has(1..cells) && is_over(cells))) {
                found.push(line);
            }
        }
        found
    }
}
