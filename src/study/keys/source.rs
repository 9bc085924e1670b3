//! Where a web comes from: a generator, a file, or the study itself.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Error, Result, invalid, require};
use crate::formats::{self, MassUnit, ReadOptions, Reading, custom_model, native};
use crate::json;
use crate::model::custom::CustomModel;
use crate::numerics::Random;
use crate::study::job::Job;
use crate::text::{quoted, shortened};
use crate::web::niche::RandomModel;
use crate::web::pool::{Pool, Sampler, Variant};
use crate::web::{NAMELESS, Web};

pub(in crate::study) const BUILT_IN_WEB: &str = "ul:30,5,18";
pub(in crate::study) const GENERATORS: [&str; 6] =
    ["ul:N,U,L", "chain:N", "niche:N,C", "cascade:N,C", "beaufort:N[,MODEL]", "example:lake|bay"];
/// Invented webs in the native format: one with masses, and one with flows.
const EXAMPLES: [(&str, &str); 2] = [
    ("lake", include_str!("../../../data/examples/lake.json")),
    ("bay", include_str!("../../../data/examples/bay.json")),
];

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "Value", try_from = "Value")]
pub(in crate::study) enum Source {
    /// A generator such as `ul:30,5,18`, or a path.
    Text(String),
    Inline {
        name: String,
        web: Web,
        /// Those on reading it. They go wherever the web goes, as into a shard.
        notes: Vec<String>,
    },
    /// The contents of a custom model's file.
    Custom(Value),
}

impl From<Source> for Value {
    fn from(source: Source) -> Self {
        match source {
            Source::Text(text) => text.into(),
            Source::Custom(value) => value,
            Source::Inline { name, web, notes } => {
                let mut value = native::to_json(&web);
                value.as_object_mut().map(|object| object.shift_insert(1, "name".into(), name.into()));
                if !notes.is_empty() {
                    value[native::NOTES] = notes.into();
                }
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
                name: value["name"].as_str().unwrap_or(NAMELESS).to_owned(),
                notes: value.get(native::NOTES).map_or(Ok(Vec::new()), json::typed)?,
            }),
        }
    }
}

/// A web with the name that figures call it by.
#[derive(Debug, Clone)]
pub(in crate::study) struct Named {
    pub name: String,
    pub web: Web,
    /// A sentence on the flows that its file has, if they are not used.
    pub offer: Option<&'static str>,
    /// What a figure must say of its edits: that they overdraw a species, or make the web collapse.
    pub caveat: String,
    /// The sentence that tells of such a collapse.
    pub collapse: Option<String>,
}

/// The web of a text such as `ul:30,5,18`, or `None` if the text names no generator.
pub(in crate::study) fn generate(text: &str, random: &mut Random) -> Option<Result<Web>> {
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
        ("beaufort", [count, model @ ..]) if model.len() < 2 => Pool::beaufort().and_then(|pool| {
            let model = model.first().map(|&name| json::typed(&name.into())).transpose()?;
            Sampler::new(&pool, &Variant::of(model.unwrap_or_default()))?.draw(whole(count)?, random)
        }),
        ("example", [name]) => match EXAMPLES.iter().find(|(known, _)| known == name) {
            Some((_, text)) => json::parse(text).and_then(|web| native::from_json(&web)),
            None => Err(invalid!("write {form}")),
        },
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

    /// Of the masses of a generator that draws real species.
    pub fn mass_unit(&self) -> Option<MassUnit> {
        matches!(self, Self::Text(text) if text.to_lowercase().starts_with("beaufort:")).then_some(MassUnit::Kilogram)
    }

    /// The custom model, if the source is one. It is then held inline.
    pub fn load_custom(&mut self, job: &Job) -> Result<Option<CustomModel>> {
        match &*self {
            Self::Inline { .. } => Ok(None),
            Self::Custom(value) => custom_model::read(value).map(Some),
            Self::Text(text) => {
                let Some(mut value) = custom_value(text, job.folder)? else { return Ok(None) };
                let model = custom_model::read(&value).map_err(|error| error.at(text))?;
                if value.get("name").is_none() {
                    value["name"] = self.name().into();
                }
                *self = Self::Custom(value);
                Ok(Some(model))
            }
        }
    }

    /// How `--network` names each of the webs in its file.
    pub fn networks(&self, options: &ReadOptions, job: &Job) -> Result<Vec<String>> {
        match self {
            Self::Text(text) if options.ecopath.is_none() && job.folder.join(text).exists() => {
                formats::networks_in(&job.folder.join(text), options)
            }
            _ => Ok(Vec::new()),
        }
    }

    /// Gives the web, and reports how it was read. Whatever came from a file or was edited is then held inline, so
    /// that the saved study repeats without the file.
    pub fn load(&mut self, name: String, options: &ReadOptions, job: &mut Job) -> Result<Named> {
        let is_as_it_came = *options == ReadOptions::default();
        let mut options = ReadOptions { held: job.request.held.clone(), ..options.clone() };
        for path in options.named_files() {
            *path = job.folder.join(&path);
        }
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
        let notes = reading.all_notes();
        let Reading { web, format, offer, .. } = reading;
        let named = Named { name, web, offer, caveat: String::new(), collapse: None };
        let origin = format.map(|format| format!(" ({})", format.describe())).unwrap_or_default();
        job.announce(format!("web: {}{origin}: {}", shortened(&named.name, 200), named.web.size_in_words()));
        if let Some(source) = named.web.flow_source() {
            job.announce(format!("shares: from {}", source.describe()));
        }
        let mut all = if let Self::Inline { notes, .. } = self { notes.clone() } else { Vec::new() };
        if job.request.knows_its_webs {
            job.record_notes(&all);
        }
        job.note_all(&all);
        for note in notes {
            all.extend((!all.contains(&note.text)).then(|| note.text.clone()));
            job.add_note(note);
        }
        if format.is_some() || !is_as_it_came {
            *self = Self::Inline { name: named.name.clone(), web: named.web.clone(), notes: all };
        }
        Ok(named)
    }
}

/// The JSON of the built-in model or the file that the text names, if that is a custom model.
fn custom_value(text: &str, folder: &Path) -> Result<Option<Value>> {
    if let Some(wanted) = text.strip_prefix("model:") {
        let names = custom_model::BUILT_IN.map(|(name, _)| format!("model:{name}"));
        let found = custom_model::BUILT_IN.into_iter().find(|&(name, _)| name == wanted);
        let (_, contents) = found.ok_or_else(|| invalid!("the built-in models are {}", names.join(", ")))?;
        return json::parse(contents).map(Some);
    }
    // Whatever fails here is left for the web readers to report. So is a pipe, which can be read only once.
    let contents =
        Some(folder.join(text)).filter(|path| path.is_file()).and_then(|path| formats::read_text(&path).ok());
    let value = contents.filter(|text| text.contains("\"variables\"")).and_then(|text| json::parse(&text).ok());
    Ok(value.filter(custom_model::recognises))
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
