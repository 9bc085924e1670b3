//! Reads the finished tables back, one row at a time.

use std::io::BufRead;
use std::path::{Path, PathBuf};

use crate::error::{Result, invalid};

/// The paths of an experiment's tables.
pub(in crate::study) struct Rows(pub(super) Vec<PathBuf>);

pub(in crate::study) struct Row<'a> {
    header: &'a [String],
    cells: Vec<&'a str>,
}

impl Row<'_> {
    pub fn text(&self, column: &str) -> &str {
        let place = self.header.iter().position(|name| name == column);
        debug_assert!(place.is_some(), "no column {column}");
        place.and_then(|place| self.cells.get(place)).copied().unwrap_or_default()
    }

    /// NaN for a blank.
    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or(f64::NAN)
    }

    /// A cell that holds numbers with spaces between them.
    pub fn numbers(&self, column: &str) -> Vec<f64> {
        self.text(column).split(' ').filter_map(|number| number.parse().ok()).collect()
    }

    pub fn index(&self) -> u64 {
        self.cells[0].parse().unwrap_or(0)
    }
}

pub(super) fn lines(path: &Path) -> Result<impl Iterator<Item = Result<String>> + use<>> {
    let place = path.display().to_string();
    let unreadable = move |error: std::io::Error| invalid!("{place} cannot be read: {error}");
    let file = std::fs::File::open(path).map_err(&unreadable)?;
    Ok(std::io::BufReader::new(file).lines().map(move |line| line.map_err(&unreadable)))
}

impl Rows {
    pub fn each(&self, table: usize, mut visit: impl FnMut(&Row)) -> Result<()> {
        let mut lines = lines(&self.0[table])?;
        let header: Vec<String> = lines.next().transpose()?.unwrap_or_default().split(',').map(str::to_owned).collect();
        lines.try_for_each(|line| line.map(|line| visit(&Row { header: &header, cells: line.split(',').collect() })))
    }
}
