//! Which column of a list holds its links' amounts. A row whose amount is 0 is no link.

use std::collections::HashMap;

use crate::error::{Result, invalid, require};
use crate::formats::attributes::words;
use crate::formats::cell::{Amount, Numbers, is_missing, is_number, is_plain_amount};
use crate::formats::notes::{Notes, Risk, listed};
use crate::formats::roles::names_an_end;
use crate::formats::table::Row;
use crate::formats::vocabulary::{AMOUNTS, CIRCUMSTANCES, LABELS, WEIGHTS, is_among};
use crate::formats::{Draft, ReadOptions};
use crate::text::quoted;

/// More rows than this that count upward are numbered.
const MOST_IN_ORDER_BY_CHANCE: usize = 8;

/// How sure it is that a column holds the amounts, most sure first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    Named,
    Suggested,
    OnlyNumbers,
}

pub(super) struct Amounts {
    pub column: usize,
    evidence: Evidence,
    /// Without weights, only the amounts' signs matter, and so no decimal mark does.
    are_weights: bool,
    /// Where some rows are ticked and none has a 0, a blank stands for it.
    are_ticks: bool,
    zero_rule: String,
}

fn is_zero(cell: &str) -> bool {
    !is_missing(cell) && matches!(Numbers::LOOSE.amount(cell), Ok((Amount::NoLink, _)))
}

/// The rows of a list, and the columns of their two ends.
#[derive(Clone, Copy)]
pub(in crate::formats) struct List<'a> {
    pub header: &'a Row,
    pub rows: &'a [&'a Row],
    pub ends: &'a [usize],
}

impl<'a> List<'a> {
    fn cells(self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !is_missing(cell))
    }

    fn varies(self, column: usize) -> bool {
        self.cells(column).next().is_some_and(|first| self.cells(column).any(|cell| cell != first))
    }

    /// Whether each species at one of the ends has the same value in all its rows.
    fn is_of_species(self, column: usize) -> bool {
        self.ends.iter().any(|&end| {
            let mut values: HashMap<&str, &str> = HashMap::new();
            self.rows.iter().all(|row| *values.entry(row.cell(end)).or_insert(row.cell(column)) == row.cell(column))
        })
    }

    fn numbers_the_rows(self, column: usize) -> bool {
        let counts = |start: usize| self.cells(column).zip(start..).all(|(cell, number)| cell.parse() == Ok(number));
        (column == 0 || self.rows.len() > MOST_IN_ORDER_BY_CHANCE) && (counts(0) || counts(1))
    }

    fn evidence(self, column: usize) -> Option<Evidence> {
        let (heading, cells) = (words(self.header.cell(column)), self.cells(column));
        let has = |list: &str| heading.iter().any(|word| is_among(list, word));
        // R leaves its row names without a heading.
        let holds_labels = heading.last().map_or(self.header.extent() > 0, |last| is_among(LABELS, last));
        if holds_labels || !cells.clone().any(is_plain_amount) {
            return None;
        }
        if is_among(WEIGHTS, &heading.concat())
            || self.header.extent() == 0 && self.rows.iter().all(|row| row.len() == 3)
        {
            return Some(Evidence::Named);
        }
        if has(AMOUNTS) || matches!(&heading[..], [first, _, ..] if is_among("no nr num number", first)) {
            let amounts = cells.clone().filter(|cell| is_plain_amount(cell)).count();
            return (2 * amounts > cells.count()).then_some(Evidence::Suggested);
        }
        let is_negative = |cell: &str| is_number(cell) && cell.starts_with(['-', '−']);
        let could_be = cells.clone().all(|cell| is_plain_amount(cell) && !is_negative(cell)) && self.varies(column);
        let is_trait =
            || names_an_end(self.header.cell(column)) && (!cells.clone().any(is_zero) || self.is_of_species(column));
        (could_be && !has(CIRCUMSTANCES) && !is_trait() && !self.numbers_the_rows(column))
            .then_some(Evidence::OnlyNumbers)
    }
}

impl Amounts {
    /// Takes the columns that it uses or names out of `free`.
    pub fn find(list: List, free: &mut Vec<usize>, options: &ReadOptions, draft: &mut Draft) -> Result<Option<Self>> {
        draft.honour("--weight-column");
        let header = list.header;
        let chosen = match options.weight_column.as_deref() {
            Some(ReadOptions::NO_COLUMN) => None,
            Some(wanted) => {
                let missing = || invalid!("--weight-column {} is no column of the file", quoted(wanted));
                Some((Evidence::Named, header.find(wanted).ok_or_else(missing)?))
            }
            None => Self::infer(list, free, options, &mut draft.notes)?,
        };
        Ok(chosen.map(|(evidence, column)| {
            let title = header.title(column);
            let zero_rule = format!("a row with 0 in {title} gives no link; --weight-column none makes it one");
            draft.amounts = Some(format!("the amounts in {title}"));
            let is_tick = |cell: &str| cell == "1" || !is_number(cell);
            let are_ticks = evidence == Evidence::Suggested && !list.varies(column) && list.cells(column).all(is_tick);
            Self { column, evidence, are_weights: options.uses_weights(), are_ticks, zero_rule }
        }))
    }

    fn infer(
        list @ List { header, rows, .. }: List,
        free: &mut Vec<usize>,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Option<(Evidence, usize)>> {
        let mut found: Vec<(Evidence, usize)> =
            free.iter().filter_map(|&column| Some((list.evidence(column)?, column))).collect();
        found.sort_unstable();
        free.retain(|&column| found.iter().all(|&(_, other)| other != column));
        let Some((&(evidence, column), rivals)) = found.split_first() else { return Ok(None) };
        let titles = |columns: &[(Evidence, usize)]| listed(columns.iter().map(|&(_, column)| header.title(column)));
        let agrees = |other: usize| rows.iter().all(|row| is_zero(row.cell(column)) == is_zero(row.cell(other)));
        let all_agree = rivals.iter().all(|&(_, other)| agrees(other));
        let is_settled = rivals.is_empty() || (evidence == Evidence::Named && rivals[0].0 != Evidence::Named);
        require!(
            is_settled || (all_agree && !options.uses_weights()),
            "the amounts may be in {}, which give different webs; choose one with --weight-column, or make every row a \
             link with --weight-column none",
            titles(&found)
        );
        if !rivals.is_empty() {
            let text = format!(
                "the amounts are taken from {}; --weight-column chooses another: {}",
                header.title(column),
                titles(rivals)
            );
            notes.add(if all_agree { Risk::Routine } else { Risk::Doubt }, text);
        } else if evidence != Evidence::Named && options.uses_weights() {
            notes.add(Risk::Rule, format!("the weights are taken from {}", header.title(column)));
        }
        Ok(Some((evidence, column)))
    }

    pub fn read(amounts: Option<&Self>, row: &Row, numbers: Numbers, notes: &mut Notes) -> Result<Amount> {
        let Some(&Self { column, evidence, are_weights, are_ticks, ref zero_rule }) = amounts else {
            return Ok(Amount::Unstated);
        };
        let (cell, place) = (row.cell(column), || row.place(column));
        let numbers = if are_weights { numbers } else { Numbers::LOOSE };
        match numbers.amount(cell) {
            _ if are_ticks && cell.is_empty() => {
                notes.report(Risk::Doubt, &zero_rule.replacen("with 0", "with a blank", 1), place);
                return Ok(Amount::NoLink);
            }
            _ if is_missing(cell) || matches!(cell, "-999" | "-9999") => {
                notes.report(Risk::Rule, "a row with no amount is a link of unstated strength", place)
            }
            Ok((Amount::NoLink, _)) => {
                notes.report(
                    if evidence == Evidence::OnlyNumbers { Risk::Doubt } else { Risk::Rule },
                    zero_rule,
                    place,
                );
                return Ok(Amount::NoLink);
            }
            Ok((amount, rule)) => {
                rule.into_iter().for_each(|(risk, rule)| notes.report(risk, rule, place));
                return Ok(amount);
            }
            Err(error) if evidence == Evidence::Named || is_number(cell) => return Err(error.at(place())),
            Err(_) => notes.report(Risk::Doubt, "a row with text for its amount is a link of unstated strength", place),
        }
        Ok(Amount::Unstated)
    }
}
