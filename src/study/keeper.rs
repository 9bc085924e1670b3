//! Takes a run's figures and tables as values, for a caller that wants more than files.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use super::held_table::HeldTable;
use crate::error::Result;
use crate::figure::{Figure, Style};

/// Makes a figure from values that it owns.
pub(super) type Recipe = Box<dyn FnOnce() -> Result<Figure> + Send>;

/// A figure with the style that its study asked for. It is made when it is first wanted, and clones share it.
#[derive(Debug, Clone)]
pub struct HeldFigure {
    /// As its files would be named, without their endings.
    pub name: String,
    /// The study's.
    pub style: Style,
    figure: Arc<LazyLock<Result<Figure>, Recipe>>,
}

impl HeldFigure {
    /// Of a figure that is made already.
    pub fn new(name: String, figure: Figure, style: Style) -> Self {
        Self { name, style, figure: Arc::new(LazyLock::new(Box::new(|| Ok(figure)))) }
    }

    /// Not yet laid out.
    pub fn figure(&self) -> Result<Figure> {
        LazyLock::force(&self.figure).clone()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Kept {
    pub figures: Vec<HeldFigure>,
    pub tables: Vec<(String, HeldTable)>,
}

/// Clones share what is kept.
#[derive(Debug, Clone, Default)]
pub(crate) struct Keeper {
    /// The folder that a part of a batch would have, with its slash.
    prefix: String,
    /// Whether it takes no tables, and its figures get no files even in a run that has a folder.
    pub only_figures: bool,
    kept: Arc<Mutex<Kept>>,
}

impl Keeper {
    #[cfg(feature = "cli")]
    pub fn of_figures() -> Self {
        Self { only_figures: true, ..Self::default() }
    }

    pub fn within(&self, part: &str) -> Self {
        Self { prefix: format!("{}{part}/", self.prefix), ..self.clone() }
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn add_figure(&self, name: &str, recipe: Recipe, style: &Style) -> HeldFigure {
        let name = format!("{}{name}", self.prefix);
        let held = HeldFigure { name, style: style.clone(), figure: Arc::new(LazyLock::new(recipe)) };
        self.kept().figures.push(held.clone());
        held
    }

    pub(super) fn add_table(&self, file: &str, table: HeldTable) {
        self.kept().tables.push((format!("{}{}", self.prefix, file.trim_end_matches(".csv")), table));
    }

    pub fn take(&self) -> Kept {
        std::mem::take(&mut self.kept())
    }
}
