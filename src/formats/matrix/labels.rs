//! Pairs the columns of a matrix with its rows.

use std::collections::{HashMap, VecDeque};

use crate::error::{Result, invalid, require};
use crate::formats::cell::is_number;
use crate::formats::{ColumnMatch, Draft};
use crate::text::{quoted, some_of};

/// A label without its case and punctuation, and without the X that R puts before a digit.
pub(super) fn loose(label: &str) -> String {
    let plain: String = label.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    match plain.strip_prefix('x') {
        Some(rest) if rest.starts_with(|letter: char| letter.is_ascii_digit()) => rest.to_owned(),
        _ if plain.is_empty() => label.to_owned(),
        _ => plain,
    }
}

/// For each heading, the row with that label. A repeated heading takes the next row of its label.
pub(super) fn match_by_name(headings: &[&str], labels: &[&str]) -> Vec<Option<usize>> {
    let mut rows: Vec<Option<usize>> = vec![None; headings.len()];
    let mut taken = vec![false; labels.len()];
    for key in [str::to_owned, loose] {
        let mut free: HashMap<String, VecDeque<usize>> = HashMap::new();
        for (row, label) in labels.iter().enumerate().filter(|&(row, label)| !taken[row] && !label.is_empty()) {
            free.entry(key(label)).or_default().push_back(row);
        }
        for (heading, row) in headings.iter().zip(&mut rows).filter(|(_, row)| row.is_none()) {
            *row = free.get_mut(&key(heading)).and_then(VecDeque::pop_front);
            row.iter().for_each(|&row| taken[row] = true);
        }
    }
    rows
}

/// Whether the headings only count the columns, as `1, 2, 3` and R's `V1, V2, V3` do.
fn only_count(headings: &[&str]) -> bool {
    let number = |heading: &str| heading.trim_start_matches(['V', 'X', 'v', 'x']).parse::<usize>().ok();
    [0, 1].into_iter().any(|start| headings.iter().zip(start..).all(|(heading, count)| number(heading) == Some(count)))
}

/// Each row's name, and each column's row if it has one.
pub(super) struct Pairing<'a> {
    pub names: Vec<&'a str>,
    pub rows: Vec<Option<usize>>,
}

/// `label_sets` holds one label for each row, for each label column.
pub(super) fn pair<'a>(
    headings: &[&str],
    label_sets: &[Vec<&'a str>],
    chosen: Option<ColumnMatch>,
    draft: &mut Draft,
) -> Result<Pairing<'a>> {
    let is_text = |labels: &&Vec<&str>| labels.iter().any(|label| !label.is_empty() && !is_number(label));
    let attempts = label_sets.iter().map(|labels| (labels, match_by_name(headings, labels)));
    let (keys, mut rows) = attempts
        .max_by_key(|(labels, rows)| (rows.iter().flatten().count(), is_text(labels)))
        .ok_or_else(|| invalid!("the rows have no labels"))?;
    // Ids do the pairing, but words make better names.
    let words = Some(keys).filter(is_text).or(label_sets.iter().rfind(is_text)).unwrap_or(keys);
    let names: Vec<&str> =
        words.iter().zip(keys).map(|(&word, &key)| if word.is_empty() { key } else { word }).collect();
    let (square, matched) = (headings.len() == keys.len(), rows.iter().flatten().count());
    let counted = matched == 0 && only_count(headings) && headings.len() <= keys.len();
    if chosen == Some(ColumnMatch::Position) || (chosen.is_none() && counted) {
        require!(
            headings.len() <= keys.len(),
            "{} columns cannot be paired by position with {} rows",
            headings.len(),
            keys.len()
        );
        draft.notes.push("columns are paired with rows by position".into());
        return Ok(Pairing { names, rows: (0..headings.len()).map(Some).collect() });
    }
    require!(
        matched > 0 || !square || chosen.is_some(),
        "no column heading, such as {}, matches a row label, such as {}; if column k is the species of row k, add \
         --match-columns position, and if rows and columns are different species, --match-columns name",
        quoted(headings[0]),
        quoted(keys[0])
    );
    for (heading, row) in headings.iter().zip(&mut rows) {
        if let Some(label) = row.map(|row| keys[row]).filter(|label| label != heading) {
            let rule = "a heading that differs from a row label only in case, spacing or punctuation is that species";
            draft.report(rule, || format!("{} is {}", quoted(heading), quoted(label)));
        }
    }
    report_unpaired(headings, &names, &rows, draft);
    Ok(Pairing { names, rows })
}

fn report_unpaired(headings: &[&str], names: &[&str], rows: &[Option<usize>], draft: &mut Draft) {
    let lone = || headings.iter().zip(rows).filter(|(_, row)| row.is_none()).map(|(heading, _)| heading);
    if lone().next().is_none() {
        return;
    }
    let in_order = rows.iter().enumerate().all(|(column, row)| row.is_none_or(|row| row == column));
    let hint = if in_order && headings.len() == names.len() {
        let facing = rows.iter().zip(names).filter(|(row, _)| row.is_none()).map(|(_, name)| name);
        format!("; if they are other spellings of {}, add --match-columns position", some_of(facing))
    } else {
        String::new()
    };
    draft.notes.push(format!("these head a column but no row, so nothing eats them: {}{hint}", some_of(lone())));
}
