//! Rows and columns of a matrix that hold a trait, a sample size or a score, and no species.

use super::lines::{EDGE, FEWEST, Grid, Tally, are_diets};
use crate::formats::Side;
use crate::formats::traits::{is_trait, is_trait_and_no_food, tells_of_effort};

/// Amounts this many times the largest of all others are of another scale.
const OTHER_SCALE: f64 = 10.0;

/// What is known of one line before its numbers are looked at.
#[derive(Clone, Copy)]
pub(super) struct Label<'a> {
    pub name: &'a str,
    /// Whether the other side has a line of that name.
    pub is_paired: bool,
    /// Whether the user, or the file, insists on a species.
    pub is_kept: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Finding {
    Species,
    /// The evidence is too weak to leave it out.
    Suspect,
    Stray,
}

/// One side of a matrix.
pub(super) struct Lines<'a> {
    grid: Grid<'a>,
    side: Side,
    labels: &'a [Label<'a>],
    across: &'a [Label<'a>],
    tallies: Vec<Tally>,
}

impl<'a> Lines<'a> {
    pub fn both(grid: Grid<'a>, rows: &'a [Label], columns: &'a [Label]) -> [Self; 2] {
        [(Side::Rows, rows, columns), (Side::Columns, columns, rows)].map(|(side, labels, across)| Self {
            grid,
            side,
            labels,
            across,
            tallies: grid.tallies(side),
        })
    }

    fn is_free(&self, line: usize) -> bool {
        !self.labels[line].is_paired && !self.labels[line].is_kept
    }

    /// A short heading may be a species' code, and a word such as "trapped" part of its name, unless nearly every
    /// species has a number there.
    fn is_named_so(&self, line: usize) -> bool {
        let (Label { name, .. }, tally) = (self.labels[line], self.tallies[line]);
        let is_plain = if self.side == Side::Rows { is_trait_and_no_food(name) } else { is_trait(name) };
        let is_counted = tally.is_full_to(0.9) && tally.weighted > 1 && tally.fractions == 0 && !tally.is_diet();
        self.is_free(line)
            && if is_plain { name.len() > 2 || tally.is_full_to(0.66) } else { tells_of_effort(name) && is_counted }
    }

    /// A food that nearly all predators eat is commoner than a predator that eats nearly all species.
    fn is_graded(&self, line: usize) -> bool {
        let tally = self.tallies[line];
        let is_full =
            if self.side == Side::Rows { tally.links == tally.cells.max(FEWEST + 1) } else { tally.is_full_to(0.75) };
        self.is_free(line) && tally.weighted >= FEWEST && is_full && !tally.is_diet()
    }

    fn stands_out(&self, line: usize) -> bool {
        self.is_named_so(line) || self.is_graded(line)
    }

    /// For each line of this side.
    pub fn findings(&self, other: &Self) -> Vec<Finding> {
        let count = self.labels.len();
        let usual: Vec<bool> = (0..self.across.len()).map(|across| !other.stands_out(across)).collect();
        let rest = self.grid.tallies_over(self.side, &|across| usual[across]);
        let plain = || (0..count).filter(|&line| !self.stands_out(line)).map(|line| rest[line]);
        let is_binary =
            plain().all(|line| line.weighted == 0) && plain().map(|line| line.links).sum::<usize>() >= FEWEST;
        // A table that gives a column even to a producer would give a row to a predator that eats every species.
        let lists_all = self.side == Side::Columns
            && self.across.iter().zip(&usual).all(|(row, &is_usual)| row.is_paired || !is_usual)
            && self.labels.iter().zip(&rest).any(|(column, tally)| column.is_paired && tally.links == 0);
        let finding = |line: usize| {
            let Tally { cells, links, .. } = rest[line];
            let eats_all = self.is_free(line) && self.side == Side::Columns && links >= FEWEST;
            let is_trait = self.is_named_so(line) || (is_binary && self.is_graded(line));
            match () {
                _ if is_trait || (lists_all && eats_all && links >= cells - cells / 10) => Finding::Stray,
                _ if eats_all && links == cells => Finding::Suspect,
                _ => Finding::Species,
            }
        };
        let mut findings: Vec<Finding> = (0..count).map(finding).collect();
        self.judge_edge((0..count).rev().collect(), &mut findings);
        self.judge_edge((0..count).collect(), &mut findings);
        findings
    }

    /// Judges the lines that were appended at an edge, which is where `inward` starts.
    fn judge_edge(&self, mut inward: Vec<usize>, findings: &mut [Finding]) {
        inward.retain(|&line| findings[line] != Finding::Stray);
        let run = inward.iter().take(EDGE).take_while(|&&line| self.is_free(line)).count();
        let without = |outer: usize, findings: &[Finding]| {
            let counts = |line: usize| findings[line] != Finding::Stray && !inward[..outer].contains(&line);
            self.grid.tallies_over(self.side.other(), &counts)
        };
        if run == 0 || are_diets(&without(0, findings)) {
            return;
        }
        for outer in 1..=run {
            let rest = without(outer, findings);
            let fed = rest.iter().filter(|across| across.links > 0).count();
            let spoils = |&line: &usize| 2 * self.tallies[line].links > fed.max(2);
            if are_diets(&rest) && inward[..outer].iter().all(spoils) {
                return inward[..outer].iter().for_each(|&line| findings[line] = Finding::Stray);
            }
        }
        for (outer, &line) in (1..).zip(&inward[..run]) {
            let lists_all = inward[run..].iter().all(|&other| self.labels[other].is_paired) && outer == run;
            match self.against(line, &without(outer, findings), lists_all) {
                Finding::Stray => findings[line] = Finding::Stray,
                Finding::Suspect => return findings[line] = Finding::Suspect,
                Finding::Species => return,
            }
        }
    }

    /// By how a line stands to the `rest` of each line that crosses it. Sample sizes are given for every predator, and
    /// exceed its counts.
    fn against(&self, line: usize, rest: &[Tally], others_are_paired: bool) -> Finding {
        let fed: Vec<usize> = (0..rest.len()).filter(|&across| rest[across].links > 0).collect();
        let own = |across: &usize| self.grid.amount(self.side, line, *across);
        let Tally { fractions, largest, links, .. } = self.tallies[line];
        let least = fed.iter().map(own).fold(f64::INFINITY, f64::min);
        if fed.len() < FEWEST || least == 0.0 || least == largest || self.tallies[line].is_diet() {
            return Finding::Species;
        }
        let greatest = rest.iter().map(|across| across.largest).fold(0.0, f64::max);
        let is_web = 2 * self.across.iter().filter(|label| label.is_paired).count() > self.across.len();
        let counts_among_shares = greatest <= 1.0 && least > 1.0 && fractions == 0;
        let scores_among_counts = greatest > 1.0 && largest <= 1.0 && rest.iter().all(|across| across.fractions == 0);
        let exceeds = fed.iter().all(|across| own(across) >= rest[*across].largest);
        let lists_producers = others_are_paired && links < rest.len();
        match () {
            _ if counts_among_shares || scores_among_counts => Finding::Stray,
            _ if is_web && (least >= OTHER_SCALE * greatest || (exceeds && lists_producers)) => Finding::Stray,
            _ if exceeds || (is_web && others_are_paired) => Finding::Suspect,
            _ => Finding::Species,
        }
    }

    /// Nearly every species has each trait, and few are whole numbers. In a web, most pairs have no link.
    pub fn are_measurements(&self, other: &Self) -> bool {
        let is_filled = |column: &&Tally| column.is_full_to(0.8) && column.weighted >= FEWEST;
        self.across.len() > FEWEST
            && 2 * self.tallies.iter().filter(is_filled).count() > self.tallies.len()
            && self.tallies.iter().map(|column| column.fractions).sum::<usize>() >= FEWEST
            && !are_diets(&self.tallies)
            && !are_diets(&other.tallies)
    }
}
