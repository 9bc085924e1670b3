//! Pairs the columns of a matrix with its rows.

use std::collections::{HashMap, VecDeque};

use crate::error::{Result, invalid, require};
use crate::formats::ColumnMatch;
use crate::formats::attributes::folded;
use crate::formats::cell::is_number;
use crate::formats::notes::{Notes, Risk};
use crate::text::{quoted, some_of};

/// A label without its case and punctuation, and without the X that R puts before a digit.
pub(super) fn loose(label: &str) -> String {
    let plain = folded(label);
    match plain.strip_prefix('x') {
        Some(rest) if rest.starts_with(|letter: char| letter.is_ascii_digit()) => rest.to_owned(),
        _ if plain.is_empty() => label.to_owned(),
        _ => plain,
    }
}

/// The number and the name of a label such as "2 snail", "(2) snail" or "snail (2)".
pub(super) fn numbered(label: &str) -> Option<(&str, &str)> {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let leading = || {
        let start = label.trim_start_matches(['(', '[']);
        let (number, rest) = start.split_at(start.find(|letter| !is_digit(letter))?);
        let name = rest.trim_start_matches([' ', '.', ')', ']', ':', '-', '–', '_']);
        (name.len() < rest.len()).then_some((number, name))
    };
    let trailing =
        || label.strip_suffix([')', ']'])?.rsplit_once(['(', '[']).map(|(name, number)| (number, name.trim()));
    let is_sound = |(number, name): &(&str, &str)| {
        !number.is_empty() && number.chars().all(is_digit) && name.contains(char::is_alphabetic)
    };
    leading().filter(is_sound).or_else(|| trailing().filter(is_sound))
}

/// What each label goes by: itself, its loose form, and, where most are numbered, its number and its name.
fn keys(labels: &[&str]) -> Vec<[String; 4]> {
    let are_numbered = 2 * labels.iter().filter(|label| numbered(label).is_some()).count() > labels.len();
    let keys_of = |label: &&str| {
        let (number, name) = numbered(label).filter(|_| are_numbered).unwrap_or_default();
        [(*label).to_owned(), loose(label), number.trim_start_matches('0').to_owned(), loose(name)]
    };
    labels.iter().map(keys_of).collect()
}

/// For each heading, the row with that label. A repeated heading takes the next row of its label.
pub(super) fn match_by_name(headings: &[&str], labels: &[&str]) -> Vec<Option<usize>> {
    let (headings, labels) = (keys(headings), keys(labels));
    let mut rows: Vec<Option<usize>> = vec![None; headings.len()];
    let mut taken = vec![false; labels.len()];
    // A part of one label is held only against the whole of the other: "2 snail" is not "2 perch".
    for (of_heading, of_label) in [(0, 0), (1, 1), (1, 2), (1, 3), (2, 1), (3, 1)] {
        let mut free: HashMap<&str, VecDeque<usize>> = HashMap::new();
        for (row, label) in labels.iter().enumerate().filter(|&(row, label)| !taken[row] && !label[of_label].is_empty())
        {
            free.entry(&label[of_label]).or_default().push_back(row);
        }
        for (heading, row) in headings.iter().zip(&mut rows).filter(|(_, row)| row.is_none()) {
            *row = free.get_mut(heading[of_heading].as_str()).and_then(VecDeque::pop_front);
            row.iter().for_each(|&row| taken[row] = true);
        }
    }
    rows
}

/// The rows that headings stand for which only count, as `1, 2, 3`, R's `V1, V2, V3` and a diet table's `2, 4, 5` do.
fn counted_rows(headings: &[&str], rows: usize) -> Option<Vec<Option<usize>>> {
    let number = |heading: &&str| heading.trim_start_matches(['V', 'X', 'v', 'x']).parse::<usize>().ok();
    let numbers: Vec<usize> = headings.iter().map(number).collect::<Option<_>>()?;
    let first = usize::from(numbers[0] > 0);
    let fits = numbers.is_sorted_by(|a, b| a < b) && numbers[numbers.len() - 1] - first < rows;
    fits.then(|| numbers.iter().map(|number| Some(number - first)).collect())
}

/// Whether the labels are names of their own, and not codes or short forms of the others.
fn are_other_words(headings: &[&str], labels: &[&str]) -> bool {
    let is_word =
        |label: &&&str| label.chars().filter(|letter| letter.is_alphabetic()).count() > 2 || !label.is_ascii();
    let are_words = |labels: &[&str]| 2 * labels.iter().filter(is_word).count() > labels.len();
    let abbreviates = |short: &str, long: &str| {
        let mut letters = long.chars();
        short.chars().next() == long.chars().next() && short.chars().all(|letter| letters.any(|own| own == letter))
    };
    let facing = headings.iter().zip(labels).map(|(heading, label)| (loose(heading), loose(label)));
    let alike = facing.filter(|(a, b)| abbreviates(a, b) || abbreviates(b, a)).count();
    are_words(headings) && are_words(labels) && 2 * alike <= labels.len()
}

/// Each row's name, and each column's row if it has one.
pub(super) struct Pairing<'a> {
    pub names: Vec<&'a str>,
    pub rows: Vec<Option<usize>>,
    /// The places, among the label columns, of those that paired and that named.
    pub sets_used: [usize; 2],
}

impl<'a> Pairing<'a> {
    /// By name alone. `label_sets` holds one label for each row, for each label column.
    pub fn by_name(headings: &[&str], label_sets: &[Vec<&'a str>]) -> Option<Self> {
        let is_text = |&set: &usize| label_sets[set].iter().any(|label| !label.is_empty() && !is_number(label));
        let attempts = label_sets.iter().map(|labels| match_by_name(headings, labels)).enumerate();
        let (keys, rows) = attempts.max_by_key(|(set, rows)| (rows.iter().flatten().count(), is_text(set)))?;
        // Ids do the pairing, but words make better names.
        let words = Some(keys).filter(is_text).or((0..label_sets.len()).rfind(is_text)).unwrap_or(keys);
        let name = |(&word, &key): (&&'a str, &&'a str)| if word.is_empty() { key } else { word };
        Some(Self {
            names: label_sets[words].iter().zip(&label_sets[keys]).map(name).collect(),
            rows,
            sets_used: [keys, words],
        })
    }

    pub fn find(
        headings: &[&'a str],
        label_sets: &[Vec<&'a str>],
        chosen: Option<ColumnMatch>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let mut pairing = Self::by_name(headings, label_sets).ok_or_else(|| invalid!("the rows have no labels"))?;
        let (keys, count) = (&label_sets[pairing.sets_used[0]], pairing.names.len());
        let is_apart = pairing.rows.iter().all(Option::is_none);
        if chosen == Some(ColumnMatch::Position) {
            require!(
                headings.len() <= count,
                "{} columns cannot be paired by position with {count} rows",
                headings.len()
            );
            notes.add(Risk::Routine, "columns are paired with rows by position");
            return Ok(Self { rows: (0..headings.len()).map(Some).collect(), ..pairing });
        }
        if let Some(rows) = counted_rows(headings, count).filter(|_| is_apart && chosen.is_none()) {
            notes.add(Risk::Rule, "columns are paired with rows by position, as their headings count");
            return Ok(Self { rows, ..pairing });
        }
        if is_apart && headings.len() == count && chosen.is_none() {
            let advice = "if column k is the species of row k, add --match-columns position";
            require!(
                are_other_words(headings, keys),
                "no column heading, such as {}, matches a row label, such as {}; {advice}, and if rows and columns are \
                 different species, --match-columns name",
                quoted(headings[0]),
                quoted(keys[0])
            );
            notes.add(Risk::Doubt, format!("rows and columns share no name, so they are different species; {advice}"));
            return Ok(pairing);
        }
        for (heading, row) in headings.iter().zip(&pairing.rows) {
            let is_part = |label: &&str| numbered(label).is_some() != numbered(heading).is_some();
            if let Some(label) = row.map(|row| keys[row]).filter(|label| label != heading && !is_part(label)) {
                let rule =
                    "a heading that differs from a row label only in case, spacing or punctuation is that species";
                notes.report(Risk::Rule, rule, || format!("{} is {}", quoted(heading), quoted(label)));
            }
        }
        pairing.pair_blanks(headings, notes);
        pairing.report_unpaired(headings, notes);
        Ok(pairing)
    }

    fn is_in_order(&self) -> bool {
        self.rows.iter().enumerate().all(|(column, row)| row.is_none_or(|row| row == column))
    }

    /// Where columns and rows run alike, a blank heading or label is the species that faces it.
    fn pair_blanks(&mut self, headings: &[&'a str], notes: &mut Notes) {
        if !self.is_in_order() || self.rows.iter().all(Option::is_none) {
            return;
        }
        for (place, (name, row)) in self.names.iter_mut().zip(&mut self.rows).enumerate() {
            if row.is_none() && name.is_empty() != headings[place].is_empty() {
                (*name, *row) = (headings[place].max(*name), Some(place));
                notes.report(Risk::Doubt, "a blank heading or label is taken for the species that faces it", || {
                    quoted(name)
                });
            }
        }
    }

    fn report_unpaired(&self, headings: &[&str], notes: &mut Notes) {
        let unpaired = headings.iter().zip(&self.rows).filter(|(heading, row)| row.is_none() && !heading.is_empty());
        let lone: Vec<&str> = unpaired.map(|(&heading, _)| heading).collect();
        let paired = self.rows.iter().flatten().count();
        let (risk, hint) = if paired > 0 && self.is_in_order() && headings.len() == self.names.len() {
            let facing = self.rows.iter().zip(&self.names).filter(|(row, _)| row.is_none()).map(|(_, name)| name);
            (Risk::Doubt, format!("; if they are other spellings of {}, add --match-columns position", some_of(facing)))
        } else if paired == self.names.len() {
            (Risk::Doubt, "; all else has both, so if one is a trait, leave it out with --drop NAME".into())
        } else {
            (Risk::Rule, String::new())
        };
        if !lone.is_empty() {
            notes.add(
                risk,
                format!("these head a column but no row, and are species of their own: {}{hint}", some_of(lone)),
            );
        }
    }
}
