//! Where a web comes from: a generator, a file, or the study itself.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Job;
use crate::error::{Error, Result, invalid, require};
use crate::formats::{self, ReadOptions, Reading, native};
use crate::text::{counted, quoted};
use crate::web::Web;

const GENERATORS: &str = "ul:N,U,L and chain:N";

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "Value", try_from = "Value")]
pub(super) enum Source {
    /// A generator such as `ul:30,5,18`, or a path.
    Text(String),
    Inline {
        name: String,
        web: Web,
    },
}

impl From<Source> for Value {
    fn from(source: Source) -> Self {
        match source {
            Source::Text(text) => text.into(),
            Source::Inline { name, web } => {
                let mut value = native::to_json(&web);
                value.as_object_mut().map(|object| object.shift_insert(1, "name".into(), name.into()));
                value
            }
        }
    }
}

impl TryFrom<Value> for Source {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        match value {
            Value::String(text) => Ok(Self::Text(text)),
            _ => Ok(Self::Inline {
                web: native::from_json(&value)?,
                name: value["name"].as_str().unwrap_or("the web").to_owned(),
            }),
        }
    }
}

/// A web with the name that figures call it by.
#[derive(Debug, Clone)]
pub(super) struct Named {
    pub name: String,
    pub web: Web,
}

impl Named {
    /// Such as "30 species, 259 links".
    pub fn size(&self) -> String {
        format!("{}, {}", counted(self.web.len(), "species"), counted(self.web.feeding_links().count(), "link"))
    }
}

/// The web of a text such as `ul:30,5,18`, or `None` if the text names no generator.
fn generate(text: &str) -> Option<Result<Web>> {
    let (kind, arguments) = text.split_once(':')?;
    let whole = |form: &str| -> Result<Vec<usize>> {
        let numbers: Option<Vec<usize>> = arguments.split(',').map(|number| number.trim().parse().ok()).collect();
        numbers
            .filter(|numbers| numbers.len() == form.split(',').count())
            .ok_or_else(|| invalid!("write {form}, with whole numbers"))
    };
    let web = match kind.to_lowercase().as_str() {
        "ul" => whole("ul:N,U,L").and_then(|numbers| Web::ul(numbers[0], numbers[1], numbers[2])),
        "chain" => whole("chain:N").and_then(|numbers| Web::chain(numbers[0])),
        _ => return None,
    };
    Some(web.map_err(|error| error.at(text)))
}

impl Source {
    pub fn name(&self) -> String {
        match self {
            Self::Inline { name, .. } => name.clone(),
            Self::Text(text) if text.contains(':') && !text.contains(['/', '\\']) => text.clone(),
            Self::Text(text) => {
                Path::new(text).file_stem().map_or(text.clone(), |stem| stem.to_string_lossy().into_owned())
            }
        }
    }

    /// Gives the web, and reports how it was read. Whatever came from a file or was edited is then held inline, so
    /// that the saved study repeats without the file.
    pub fn load(&mut self, options: &ReadOptions, job: &mut Job) -> Result<Named> {
        let options =
            ReadOptions { species: options.species.as_ref().map(|path| job.folder.join(path)), ..options.clone() };
        let reading = match &*self {
            Self::Inline { web, .. } => formats::adopt(web, &options)?,
            Self::Text(text) => match generate(text) {
                Some(web) => formats::adopt(&web?, &options)?,
                None => read_file(text, job.folder, &options)?,
            },
        };
        let Reading { web, format, direction, notes } = reading;
        let named = Named { name: self.name(), web };
        let origin = format.map(|format| format!(" ({})", format.describe())).unwrap_or_default();
        job.say(format!("web: {}{origin}: {}", crate::text::shortened(&named.name, 200), named.size()));
        if let Some(direction) = direction {
            job.note(format!("assumed {direction}"));
        }
        notes.into_iter().for_each(|note| job.note(note));
        if format.is_some() || options != ReadOptions::default() {
            *self = Self::Inline { name: named.name.clone(), web: named.web.clone() };
        }
        Ok(named)
    }
}

fn read_file(text: &str, folder: &Path, options: &ReadOptions) -> Result<Reading> {
    let path = folder.join(text);
    require!(!text.is_empty(), "the web's name is empty");
    require!(
        path.exists() || !text.contains(':'),
        "{} is no file and no generator; those are {GENERATORS}",
        quoted(text)
    );
    formats::read_web(path, options)
}
