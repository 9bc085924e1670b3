//! A table in memory. It is held as cheaply as it came, and becomes typed columns only when those are asked for.

use std::sync::Arc;

use crate::formats::write::{Cell, unshielded};
use crate::numerics::Axis;

/// The values of one column.
#[derive(Debug, Clone, PartialEq)]
pub enum Column {
    /// A missing one is NaN.
    Numbers(Vec<f64>),
    /// Whole numbers, none of them missing.
    Counts(Vec<i64>),
    /// Truth values, none of them missing.
    Truths(Vec<bool>),
    /// Users' names are as they gave them.
    Texts(Vec<Option<String>>),
}

/// What a command would write as a CSV file.
#[derive(Debug, Clone)]
pub enum HeldTable {
    /// A row for each point of a grid, with the last axis changing fastest.
    Grid {
        /// Each with its key.
        axes: Vec<(String, Axis)>,
        /// Each with its heading.
        columns: Vec<(String, Column)>,
    },
    /// Any other table.
    Rows(HeldRows),
}

/// The rows of a table that is no grid.
#[derive(Debug, Clone)]
pub struct HeldRows {
    form: Form,
}

#[derive(Debug, Clone)]
enum Form {
    Cells {
        headings: Vec<String>,
        rows: Vec<Vec<Cell>>,
    },
    /// An experiment's lines, in which no cell is quoted.
    Lines(Arc<str>),
}

impl HeldTable {
    pub(super) fn of_cells(headings: Vec<String>, rows: Vec<Vec<Cell>>) -> Self {
        Self::Rows(HeldRows { form: Form::Cells { headings, rows } })
    }

    pub(super) fn of_lines(text: Arc<str>) -> Self {
        Self::Rows(HeldRows { form: Form::Lines(text) })
    }
}

impl HeldRows {
    /// Each with its heading.
    pub fn columns(&self) -> Vec<(String, Column)> {
        match &self.form {
            Form::Cells { headings, rows } => {
                let column = |place: usize| of_cells(&rows.iter().map(|row| &row[place]).collect::<Vec<_>>());
                headings.iter().enumerate().map(|(place, heading)| (heading.clone(), column(place))).collect()
            }
            Form::Lines(text) => {
                let mut lines = text.lines();
                let headings: Vec<&str> = lines.next().into_iter().flat_map(|line| line.split(',')).collect();
                let mut columns: Vec<Vec<&str>> = vec![Vec::new(); headings.len()];
                for line in lines {
                    columns.iter_mut().zip(line.split(',')).for_each(|(column, cell)| column.push(cell));
                }
                headings.into_iter().zip(columns).map(|(heading, texts)| (heading.into(), of_texts(&texts))).collect()
            }
        }
    }
}

/// The narrowest kind that holds every cell.
fn of_cells(cells: &[&Cell]) -> Column {
    let truth = |cell: &&Cell| if let Cell::Truth(truth) = cell { Some(*truth) } else { None };
    let count = |cell: &&Cell| if let Cell::Count(count) = cell { i64::try_from(*count).ok() } else { None };
    let number = |cell: &&Cell| match **cell {
        Cell::Number(number) => Some(number),
        Cell::Count(count) => Some(count as f64),
        Cell::Truth(truth) => Some(f64::from(truth)),
        Cell::Blank => Some(f64::NAN),
        Cell::Text(_) => None,
    };
    let text = |cell: &&Cell| match cell {
        Cell::Text(text) => Some(text.clone()),
        Cell::Blank => None,
        other => Some(other.plain_text()),
    };
    let truths = cells.iter().map(truth).collect::<Option<_>>().filter(|_| !cells.is_empty()).map(Column::Truths);
    let counts = || cells.iter().map(count).collect::<Option<_>>().filter(|_| !cells.is_empty()).map(Column::Counts);
    let numbers = || cells.iter().map(number).collect::<Option<_>>().map(Column::Numbers);
    truths.or_else(counts).or_else(numbers).unwrap_or_else(|| Column::Texts(cells.iter().map(text).collect()))
}

fn of_texts(texts: &[&str]) -> Column {
    // A seed may have more digits than a float, and a word such as "inf" is no number here.
    let is_number = |text: &str| text.parse::<u64>().map_or(true, |whole| i64::try_from(whole).is_ok());
    let number = |text: &&str| match *text {
        "" => Some(f64::NAN),
        _ => text.parse().ok().filter(|number: &f64| number.is_finite() && is_number(text)),
    };
    let text = |text: &&str| (!text.is_empty()).then(|| unshielded(text).to_owned());
    let counts = texts.iter().map(|text| text.parse().ok()).collect::<Option<_>>().map(Column::Counts);
    let numbers = || texts.iter().map(number).collect::<Option<_>>().map(Column::Numbers);
    counts.or_else(numbers).unwrap_or_else(|| Column::Texts(texts.iter().map(text).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn columns(table: HeldTable) -> Vec<Column> {
        let HeldTable::Rows(rows) = table else { panic!("a grid") };
        rows.columns().into_iter().map(|(_, column)| column).collect()
    }

    #[test]
    fn cells_keep_their_kinds_and_a_name_like_a_number_stays_text() {
        let row = |name: &str, count: usize| vec![name.into(), count.into(), (count > 1).into(), 0.5.into()];
        let table = HeldTable::of_cells(["a", "b", "c", "d"].map(String::from).into(), vec![row("1", 1), row("=2", 2)]);
        let names = Column::Texts(vec![Some("1".into()), Some("=2".into())]);
        let expected =
            [names, Column::Counts(vec![1, 2]), Column::Truths(vec![false, true]), Column::Numbers(vec![0.5; 2])];
        assert_eq!(columns(table), expected);
    }

    #[test]
    fn saved_lines_lose_no_digit_and_no_name() {
        let table = HeldTable::of_lines("index,seed,name,P\n0,18446744073709551615,'=a,0.25\n1,1,,1\n".into());
        let seeds = Column::Texts(vec![Some("18446744073709551615".into()), Some("1".into())]);
        let names = Column::Texts(vec![Some("=a".into()), None]);
        assert_eq!(columns(table), [Column::Counts(vec![0, 1]), seeds, names, Column::Numbers(vec![0.25, 1.0])]);
    }
}
