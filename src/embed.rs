//! What a package in another language needs: studies that answer in memory. It is public only for `bindings/`, which is
//! built with this crate, and may change in any release.

use std::path::Path;

use serde::{Deserialize, Serialize};
pub use serde_json::Value;

pub use crate::disk::HeldFiles;
use crate::disk::write_file;
use crate::error::Result;
use crate::figure::{Drawing, Encoding, Figure, Style};
use crate::json;
pub use crate::study::answer::HeldFigure;
#[cfg(feature = "cli")]
use crate::study::flags::{catalogue, wording};
pub use crate::study::held_table::{Column, HeldRows, HeldTable};
use crate::study::options::{Goal, Request};
use crate::study::reading::read_exactly;
#[cfg(feature = "cli")]
use crate::study::saved_figures;
use crate::study::{Observer, RunOptions, Study};

/// All that a study gave.
#[derive(Debug)]
pub struct Answer {
    /// What `result.json` holds.
    pub values: Value,
    /// Named as their files, without the ending.
    pub tables: Vec<(String, HeldTable)>,
    /// The main one comes first.
    pub figures: Vec<HeldFigure>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Styling {
    title: Option<String>,
    #[serde(flatten)]
    style: Style,
}

fn object(text: &str) -> Result<json::Object> {
    json::typed(&json::parse(text)?)
}

/// What the package needs to know of each option, as a JSON list.
#[cfg(feature = "cli")]
pub fn options() -> Result<Value> {
    json::to_value(&catalogue::all())
}

/// A message with its options as Python's keywords.
#[cfg(feature = "cli")]
pub fn in_python_words(message: &str) -> String {
    wording::spelled(message, wording::Front::Python)
}

/// Runs a study with the options of a JSON object. Only its key `out` makes the run write its files.
pub fn run(study: &Study, options: &str, held: HeldFiles, observer: &dyn Observer) -> Result<Answer> {
    let options: RunOptions = read_exactly(&object(options)?)?;
    let request = Request { goal: Goal::Values, held, knows_its_webs: true, ..options.into() };
    let outcome = study.perform(&request, observer)?;
    Ok(Answer { tables: outcome.answer.tables()?, figures: outcome.answer.figures(), values: outcome.values })
}

/// The web that a JSON object names with `web` and the keys for reading and editing, as a study holds one inline.
pub fn open(keys: &str, held: HeldFiles, observer: &dyn Observer) -> Result<Value> {
    crate::study::bare_web::open(&object(keys)?, held, observer)
}

/// The values of a saved `result.json`.
#[cfg(feature = "cli")]
pub fn load(file: &Path, observer: &dyn Observer) -> Result<Value> {
    saved_figures::open(file, observer)
}

/// The figure of a saved result whose PNG has this path.
#[cfg(feature = "cli")]
pub fn load_figure(png: &Path, observer: &dyn Observer) -> Result<Figure> {
    Ok(saved_figures::figures_at(png, &mut Vec::new(), observer)?.remove(0))
}

impl HeldFigure {
    /// The marks of one panel as JSON, for another library to draw. A negative place counts from the last panel.
    pub fn marks(&self, panel: isize, style: &str) -> Result<Value> {
        let given: Style = read_exactly(&object(style)?)?;
        self.figure()?.marks(panel, &self.style.overridden_by(&given, false))
    }

    /// The figure and its style as JSON texts, for another process.
    pub fn to_texts(&self) -> Result<[String; 2]> {
        Ok([self.figure()?.description()?, json::to_value(&self.style)?.to_string()])
    }

    /// The inverse of [`HeldFigure::to_texts`].
    pub fn from_texts(name: String, [figure, style]: [&str; 2]) -> Result<Self> {
        Ok(Self::new(name, Figure::described_by(figure)?, json::typed(&json::parse(style)?)?))
    }

    /// Laid out in its own style, as far as the keys of a JSON object do not replace that.
    pub fn drawn(&self, style: &str) -> Result<Drawing> {
        let Styling { title, style: given } = read_exactly(&object(style)?)?;
        let style = self.style.overridden_by(&given, title.is_some());
        match title {
            Some(title) => self.figure()?.titled(title).styled(&style),
            None => self.figure()?.styled(&style),
        }
    }
}

/// Writes a PNG, SVG, PDF or TIFF file, by its ending. It appears whole or not at all.
pub fn save(drawing: &Drawing, file: &Path) -> Result<()> {
    let bytes = Encoding::of(file)?.encode(drawing)?;
    write_file(file, &|out| out.write_all(&bytes))
}
