//! Where a web comes from: a generator, a file, or the study itself.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Job;
use crate::error::{Error, Result, invalid, require};
use crate::formats::{self, ReadOptions, Reading, custom_model, native};
use crate::model::custom::CustomModel;
use crate::numerics::Random;
use crate::text::{counted, quoted};
use crate::web::Web;
use crate::web::niche::RandomModel;
use crate::web::pool::{Sampler, Variant};

const GENERATORS: [&str; 5] = ["ul:N,U,L", "chain:N", "niche:N,C", "cascade:N,C", "beaufort:N[,MODEL]"];

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "Value", try_from = "Value")]
pub(super) enum Source {
    /// A generator such as `ul:30,5,18`, or a path.
    Text(String),
    Inline {
        name: String,
        web: Web,
    },
    /// The contents of a custom model's file.
    Custom(Value),
}

impl From<Source> for Value {
    fn from(source: Source) -> Self {
        match source {
            Source::Text(text) => text.into(),
            Source::Custom(value) => value,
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
            _ if custom_model::recognises(&value) => custom_model::read(&value).map(|_| Self::Custom(value)),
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
fn generate(text: &str, random: &mut Random) -> Option<Result<Web>> {
    let (kind, arguments) = text.split_once(':')?;
    let arguments: Vec<&str> = arguments.split(',').map(str::trim).collect();
    let whole = |word: &str| word.parse::<usize>().map_err(|_| invalid!("{} is not a whole number", quoted(word)));
    let mut by_connectance = |model: RandomModel, count: &str, connectance: &str| {
        let connectance = connectance.parse().map_err(|_| invalid!("{} is not a number", quoted(connectance)))?;
        model.draw_or_explain(whole(count)?, connectance, random)
    };
    let kind = kind.to_lowercase();
    let form = GENERATORS.into_iter().find(|form| form.split(':').next() == Some(&kind))?;
    let web = match (kind.as_str(), &arguments[..]) {
        ("ul", [count, upper, lower]) => whole(count).and_then(|count| Web::ul(count, whole(upper)?, whole(lower)?)),
        ("chain", [count]) => whole(count).and_then(Web::chain),
        ("niche", [count, connectance]) => by_connectance(RandomModel::Niche, count, connectance),
        ("cascade", [count, connectance]) => by_connectance(RandomModel::Cascade, count, connectance),
        ("beaufort", [count, model @ ..]) if model.len() < 2 => formats::pool::beaufort().and_then(|pool| {
            let model = model.first().map(|&name| formats::json::typed(&name.into())).transpose()?;
            Sampler::new(&pool, &Variant::of(model.unwrap_or_default()))?.draw(whole(count)?, random)
        }),
        _ => Err(invalid!("write {form}")),
    };
    Some(web.map_err(|error| error.at(text)))
}

impl Source {
    pub fn name(&self) -> String {
        match self {
            Self::Inline { name, .. } => name.clone(),
            Self::Custom(value) => value["name"].as_str().unwrap_or("the model").to_owned(),
            Self::Text(text) if text.contains(':') && !text.contains(['/', '\\']) => text.clone(),
            Self::Text(text) => {
                Path::new(text).file_stem().map_or(text.clone(), |stem| stem.to_string_lossy().into_owned())
            }
        }
    }

    /// The custom model and its name, if the source is one. It is then held inline.
    pub fn load_custom(&mut self, job: &Job) -> Result<Option<(String, CustomModel)>> {
        if let Self::Text(text) = &*self {
            let contents = match text.strip_prefix("model:") {
                Some(name) => {
                    let found = custom_model::BUILT_IN.iter().find(|model| model.0 == name);
                    Some(
                        found
                            .ok_or_else(|| {
                                invalid!(
                                    "the built-in models are {}",
                                    custom_model::BUILT_IN.map(|model| format!("model:{}", model.0)).join(", ")
                                )
                            })?
                            .1
                            .to_owned(),
                    )
                }
                // A pipe can be read only once, and is left for the web readers.
                None => Some(job.folder.join(text))
                    .filter(|path| path.is_file())
                    .and_then(|path| formats::read_text(&path).ok()),
            };
            let Some(mut value) = contents
                .filter(|text| text.contains("\"variables\""))
                .and_then(|text| formats::json::parse(&text).ok())
                .filter(custom_model::recognises)
            else {
                return Ok(None);
            };
            let model = custom_model::read(&value).map_err(|error| error.at(text))?;
            value.as_object_mut().map(|object| object.entry("name").or_insert(self.name().into()));
            *self = Self::Custom(value);
            return Ok(Some((self.name(), model)));
        }
        if let Self::Custom(value) = &*self { Ok(Some((self.name(), custom_model::read(value)?))) } else { Ok(None) }
    }

    /// Gives the web, and reports how it was read. Whatever came from a file or was edited is then held inline, so
    /// that the saved study repeats without the file.
    pub fn load(&mut self, options: &ReadOptions, job: &mut Job) -> Result<Named> {
        let options =
            ReadOptions { species: options.species.as_ref().map(|path| job.folder.join(path)), ..options.clone() };
        let reading = match &*self {
            Self::Custom(_) => return Err(invalid!("this command needs a food web, not a custom model")),
            Self::Inline { web, .. } => formats::adopt(web, &options)?,
            Self::Text(text) => {
                match generate(text, &mut Random::new(job.common.seed, job.common.index.unwrap_or(0))) {
                    Some(web) => formats::adopt(&web?, &options)?,
                    None => read_file(text, job.folder, &options)?,
                }
            }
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
        "{} is no file and no generator; those are {}",
        quoted(text),
        GENERATORS.join(", ")
    );
    formats::read_web(path, options)
}

/// A web for the explorer, with what the command line would say of it.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Opened {
    pub name: String,
    /// In the native format.
    pub web: Value,
    /// The text that generates it, if it is a generator's web as it came.
    pub generator: Option<String>,
    pub notes: Vec<String>,
}

impl Opened {
    /// From the contents of a file.
    pub fn of_contents(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        require!(options.species.is_none(), "a species table cannot be named here");
        let Reading { web, direction, notes, .. } =
            formats::read_contents(bytes, options).map_err(|error| error.at(crate::text::shortened(name, 80)))?;
        let notes = direction.map(|direction| format!("assumed {direction}")).into_iter().chain(notes).collect();
        Ok(Self { name: Source::Text(name.into()).name(), web: native::to_json(&web), generator: None, notes })
    }

    /// From a generator's text, and never from a path.
    pub fn of_generator(text: &str) -> Result<Self> {
        let web = generate(text, &mut Random::new(1, 0))
            .ok_or_else(|| invalid!("{} is no generator; those are {}", quoted(text), GENERATORS.join(", ")))??;
        Ok(Self { name: text.into(), web: native::to_json(&web), generator: Some(text.into()), notes: Vec::new() })
    }
}

/// Opens the web of the keys `web` and `read`, as a study would.
pub(crate) fn open(
    keys: &Value,
    seed: Option<u64>,
    index: Option<u64>,
    observer: &dyn super::Observer,
) -> Result<Opened> {
    let mut subject: super::subject::Subject = formats::json::typed(keys)?;
    subject.web.get_or_insert(Source::Text(super::profile::BUILT_IN_WEB.into()));
    let (common, options) =
        (super::Common { seed: seed.unwrap_or(1), index, ..Default::default() }, super::RunOptions::default());
    let mut job = Job::new(common, "explore", Path::new(""), "".into(), &options, observer);
    let Named { name, web } = subject.load(&mut job)?;
    let generator =
        (matches!(subject.web, Some(Source::Text(_))) && seed.is_none() && index.is_none()).then(|| name.clone());
    Ok(Opened { name, web: native::to_json(&web), generator, notes: job.notes })
}
