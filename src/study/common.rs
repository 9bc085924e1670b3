//! The settings that every command has.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::options::RunOptions;
use super::reproduce::claims::Claim;
use crate::error::Result;
use crate::figure::Style;
use crate::json::{self, FORMAT_VERSION, Object};
use crate::numerics::Engine;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Common {
    /// What the study is for. It changes nothing.
    pub about: Option<String>,
    /// Replaces the title of the main figure.
    pub title: Option<String>,
    #[serde(flatten)]
    pub style: Style,
    /// Writes each figure as PDF too.
    pub pdf: bool,
    pub engine: Engine,
    pub seed: u64,
    /// Which web of the seed a generator gives: that of this row of an ensemble.
    pub index: Option<u64>,
    pub published: Option<Vec<Claim>>,
    /// Keys that `reproduce` replaces for a quick run.
    pub reduced: Option<Value>,
}

impl Default for Common {
    fn default() -> Self {
        Self {
            about: None,
            title: None,
            style: Style::default(),
            pdf: false,
            engine: Engine::Fast,
            seed: 1,
            index: None,
            published: None,
            reduced: None,
        }
    }
}

impl Common {
    pub fn overridden_by(&self, options: &RunOptions) -> Self {
        Self {
            title: options.title.clone().or(self.title.clone()),
            style: self.style.overridden_by(&options.style, options.title.is_some()),
            pdf: options.pdf || self.pdf,
            engine: options.engine.unwrap_or(self.engine),
            seed: options.seed.unwrap_or(self.seed),
            ..self.clone()
        }
    }

    /// For opening a web without a command.
    pub fn drawing(seed: Option<u64>, index: Option<u64>) -> Self {
        let usual = Self::default();
        Self { seed: seed.unwrap_or(usual.seed), index, ..usual }
    }

    /// What the parts of a batch take from it.
    pub fn inherited(&self) -> Self {
        Self { style: self.style.clone(), pdf: self.pdf, engine: self.engine, seed: self.seed, ..Self::default() }
    }

    /// The whole study, as its file would hold it.
    pub fn study(&self, command: &str, settings: Object) -> Result<Value> {
        let mut object =
            Object::from_iter([("format".into(), FORMAT_VERSION.into()), ("command".into(), command.into())]);
        // Switches that are off stay out, so that a study without a style can be read by every release.
        object.extend(json::to_object(self)?.into_iter().filter(|(_, value)| *value != false));
        object.extend(settings);
        Ok(without_blanks(Value::Object(object)))
    }
}

/// Leaves out the settings that say nothing.
pub(crate) fn without_blanks(value: Value) -> Value {
    let Value::Object(object) = value else { return value };
    // An empty part of a batch still says something.
    let entries = object.into_iter().map(|(key, value)| {
        if key == "parts" || key == "reduced" { (key, value) } else { (key, without_blanks(value)) }
    });
    let is_blank = |value: &Value| value.is_null() || value.as_object().is_some_and(Object::is_empty);
    Value::Object(entries.filter(|(_, value)| !is_blank(value)).collect())
}
