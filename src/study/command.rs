//! What a command is, and how its keys are read.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::folder::Outputs;
use super::job::Job;
use crate::error::{Result, require};
use crate::formats::ReadOptions;
use crate::formats::json::{self, Object};
use crate::text::{nearest, quoted};

const MAX_FOLDER_LETTERS: usize = 60;

/// One command's settings. Every key has a default, so the default value lists the keys.
pub(super) trait Command: Default + Serialize + DeserializeOwned {
    /// Whether it runs in units, and so can be resumed and sharded.
    const IN_UNITS: bool = false;

    /// Whether its only product is a file of the user's choice, so that it has a folder only when given one.
    const WRITES_ELSEWHERE: bool = false;

    /// Every file that it may write. These are checked before the work starts, and no others can be written.
    fn outputs(&self) -> Outputs;

    /// Does the work, and fills in whatever defaults it used.
    fn run(&mut self, job: &mut Job) -> Result<()>;

    /// What the command is about, for the name of its default folder.
    fn topic(&self) -> String {
        String::new()
    }
}

pub(super) fn keys_of<T: Default + Serialize>() -> Result<Vec<String>> {
    Ok(json::keys(json::to_object(&T::default())?))
}

/// Reads the keys that `T` has, and passes over the others.
pub(super) fn read_keys<T: DeserializeOwned>(object: &Object) -> Result<T> {
    json::typed(&Value::Object(object.clone()))
        .map_err(|error| placed(error, object, &|alone| json::typed::<T>(alone).map(drop)))
}

/// Serde loses the place of a fault inside a flattened struct, so each key is tried alone to find it.
fn placed(error: crate::Error, object: &Object, read: &dyn Fn(&Value) -> Result<()>) -> crate::Error {
    for (key, value) in object {
        if let Err(own) = read(&Value::Object(Object::from_iter([(key.clone(), value.clone())]))) {
            return if own.to_string().starts_with(key.as_str()) { error } else { own.at(key) };
        }
    }
    error
}

/// Refuses a key that is neither the command's nor `shared` by all.
pub(crate) fn read_command<T: Default + Serialize + DeserializeOwned>(object: &Object, shared: &[String]) -> Result<T> {
    let own = keys_of::<T>()?;
    let known: Vec<&str> = shared.iter().chain(&own).map(String::as_str).collect();
    if let Some(key) = object.keys().find(|key| !known.contains(&key.as_str())).filter(|_| known.contains(&"read")) {
        let reading = keys_of::<ReadOptions>()?;
        let near = nearest(key, reading.iter().map(String::as_str).chain(known.iter().copied())).unwrap_or_default();
        require!(known.contains(&near), "unknown key {}; did you mean \"{near}\", under \"read\"?", quoted(key));
    }
    json::check_keys(object, &known)?;
    read_keys(object)
}

/// For callers whose keys for reading a web stand among the others: puts those under `read`.
pub(super) fn with_reading_nested(flat: &Value) -> Result<Object> {
    let reading = keys_of::<ReadOptions>()?;
    let is_for_reading = |(key, _): &(String, Value)| reading.contains(key) && key != "keep_self_links";
    let (mut read, mut keys): (Object, Object) = json::typed::<Object>(flat)?.into_iter().partition(is_for_reading);
    if let Some(nested) = keys.shift_remove("read") {
        read.extend(json::typed::<Object>(&nested).map_err(|error| error.at("read"))?);
    }
    keys.extend((!read.is_empty()).then(|| ("read".to_owned(), read.into())));
    Ok(keys)
}

/// A text as a file name that is safe on every system.
pub(super) fn slug(text: &str) -> String {
    let words: Vec<&str> =
        text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty()).collect();
    words.join("-").chars().take(MAX_FOLDER_LETTERS).collect()
}
