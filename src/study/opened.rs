//! A web for the explorer, with what the command line would say of it.

use std::path::Path;

use serde::Serialize;
use serde_json::{Value, json};

use super::common::{Common, without_blanks};
use super::flags::wording::Advice;
use super::flags::{self, words::words_from};
use super::job::Job;
use super::keys::source::{self, GENERATORS, Named, Source};
use super::keys::subject::Subject;
use super::options::{Observer, Request};
use super::reading::read_exactly;
use crate::analysis::Starved;
use crate::error::{Result, invalid, require};
use crate::formats::{self, Note, ReadOptions, Reading, native};
use crate::json::{self, Object};
use crate::numerics::Random;
use crate::text::{quoted, shortened};
use crate::web::Web;

/// The explorer opens on it.
const FIRST_EXAMPLE: &str = "example:lake";

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Opened {
    pub name: String,
    /// In the native format.
    pub web: Value,
    /// The text that generates it, if it is a generator's web as it came.
    pub generator: Option<String>,
    notes: Vec<String>,
    /// The same notes, with the options that they offer.
    advice: Vec<Advice>,
    /// The words that name it on a command line.
    pub origin: Vec<String>,
    /// The options that it was read with, as far as they are set.
    pub read: Value,
}

/// The web that the command line named.
#[derive(Debug, Serialize)]
pub(crate) struct Start {
    /// After the edits of the command line.
    #[serde(flatten)]
    pub opened: Opened,
    /// Before them, if there are any. The page lists them as its own.
    unedited: Option<Opened>,
    edits: Vec<Value>,
    starved: Starved,
    seed: Option<u64>,
    /// The path of its file, and the options that it was first read with.
    #[serde(skip)]
    file: Option<(String, ReadOptions)>,
    can_read_again: bool,
}

impl Start {
    /// From the keys that name, read and edit a web, as a study would open it.
    pub fn of_keys(keys: &Object, seed: Option<u64>, index: Option<u64>, observer: &dyn Observer) -> Result<Self> {
        let mut subject: Subject = read_exactly(keys)?;
        let text = keys.get("web").and_then(Value::as_str).unwrap_or(FIRST_EXAMPLE);
        subject.web.get_or_insert(Source::Text(text.into()));
        let options = subject.read.clone();
        let edits = subject.editing.edits();
        let open = |subject: &mut Subject, observer: &dyn Observer| -> Result<Opened> {
            let request = Request::default();
            let mut job = Job::new(Common::drawing(seed, index), &request, observer);
            let Named { name, web, .. } = subject.load(&mut job)?;
            let is_as_generated = matches!(subject.web, Some(Source::Text(_))) && subject.editing.is_empty();
            let generator = (is_as_generated && seed.is_none() && index.is_none()).then(|| name.clone());
            let mut opened = Opened::new(text, &web, &job.opening.notes, &options)?;
            opened.origin.extend(index.into_iter().flat_map(|index| ["--index".to_owned(), index.to_string()]));
            Ok(Opened { name, generator, ..opened })
        };
        let opened = open(&mut subject, observer)?;
        // A file is held inline by now, so it is not read twice.
        subject.editing = Default::default();
        let unedited = (!edits.is_empty()).then(|| open(&mut subject, &())).transpose()?;
        let unedited = unedited.map(|unedited| Opened {
            web: unedited.web,
            name: unedited.name,
            generator: unedited.generator,
            ..opened.clone()
        });
        let species = edits.remove_species.iter().map(|name| json!({"remove_species": name}));
        let removed = edits.remove_links.iter().map(|link| json!({"remove_link": link}));
        let listed =
            species.chain(removed).chain(edits.add_links.iter().map(|link| json!({"add_link": link}))).collect();
        // A pipe can be read only once.
        let file = (Path::new(text).is_file() || Path::new(text).is_dir()).then(|| (text.to_owned(), options));
        Ok(Self { opened, unedited, edits: listed, starved: edits.starved, seed, can_read_again: file.is_some(), file })
    }

    /// Its file with other options. The files beside it stay those of the command line.
    pub fn read_again(&self, options: ReadOptions) -> Result<Opened> {
        let (path, first) = self.file.as_ref().ok_or_else(|| invalid!("the explorer was not started on a file"))?;
        let ReadOptions { species, ecopath, catch, .. } = first.clone();
        let options = ReadOptions { species, ecopath, catch, ..options };
        Opened::of_reading(path, &formats::read_web(path, &options)?, &options)
    }
}

impl Opened {
    /// `source` is what the command line would call it.
    fn new(source: &str, web: &Web, notes: &[Note], options: &ReadOptions) -> Result<Self> {
        let mut read = json::to_object(options)?;
        read.retain(|_, value| *value != false && *value != json!([]));
        let first = if source.starts_with('-') { format!("./{source}") } else { source.to_owned() };
        Ok(Self {
            name: Source::Text(source.into()).name(),
            web: native::to_json(web),
            generator: None,
            notes: notes.iter().map(|note| note.text.clone()).collect(),
            advice: notes.iter().map(Advice::of).collect(),
            origin: [vec![first], words_from(&flags::of_web(), &read)].concat(),
            read: without_blanks(read.into()),
        })
    }

    pub fn of_reading(file: &str, reading: &Reading, options: &ReadOptions) -> Result<Self> {
        Self::new(file, &reading.web, &reading.all_notes(), options)
    }

    /// For files that were dropped in a folder of this name, and are named on the command line from outside it.
    pub fn within(self, folder: &str, file: &str, options: &ReadOptions, web: &Web) -> Result<Self> {
        let mut placed = options.clone();
        placed.named_files().for_each(|path| *path = format!("{folder}/{}", path.display()).into());
        let origin = Self::new(format!("{folder}/{file}").trim_end_matches('/'), web, &[], &placed)?.origin;
        Ok(Self { origin, ..self })
    }

    /// From the contents of a file.
    pub fn of_contents(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        require!(options.species.is_none(), "a species table cannot be named here");
        require!(options.ecopath.is_none(), "the files of an Ecopath model cannot be named here; drop them together");
        let reading = formats::read_contents(bytes, options).map_err(|error| error.at(shortened(name, 80)))?;
        Self::of_reading(name, &reading, options)
    }

    /// From a generator's text, and never from a path.
    pub fn of_generator(text: &str) -> Result<Self> {
        let web = source::generate(text, &mut Random::new(Common::default().seed, 0))
            .ok_or_else(|| invalid!("{} is no generator; those are {}", quoted(text), GENERATORS.join(", ")))??;
        Ok(Self {
            name: text.into(),
            generator: Some(text.into()),
            ..Self::new(text, &web, &[], &ReadOptions::default())?
        })
    }
}
