//! Strict JSON: repeated and unknown keys are errors, and an error names its place.

use std::collections::HashSet;

use serde::de::{self, DeserializeOwned, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};

use crate::error::{Error, Result, invalid, require};
use crate::text::{nearest, quoted, shortened, unknown_key};

/// The version of the native web, study and result files.
pub(crate) const FORMAT_VERSION: u64 = 1;

pub(crate) type Object = Map<String, Value>;

pub(crate) fn parse(text: &str) -> Result<Value> {
    let parsed = serde_json::from_str::<UniqueKeys>(text).and_then(|_| serde_json::from_str(text));
    parsed.map_err(|error| match error.to_string() {
        message if error.is_eof() => invalid!("malformed JSON, cut short: {message}"),
        message if message.starts_with("recursion") => invalid!("the JSON is nested too deeply: {message}"),
        message => invalid!("malformed JSON: {message}"),
    })
}

/// A file with no `format` is of the first version.
pub(crate) fn check_version(object: &Object) -> Result<()> {
    match object.get("format").map(Value::as_u64) {
        None | Some(Some(1..=FORMAT_VERSION)) => Ok(()),
        Some(Some(newer @ 2..)) => {
            Err(invalid!("the file has format {newer}, but this webstab reads up to {FORMAT_VERSION}; update webstab"))
        }
        _ => Err(invalid!("\"format\" must be the version number {FORMAT_VERSION}")),
    }
}

pub(crate) fn check_keys(object: &Object, known: &[&str]) -> Result<()> {
    for key in object.keys() {
        require!(known.contains(&key.as_str()), "{}", unknown_key(key, known.iter().copied()));
    }
    Ok(())
}

// These are compiled for every result and row, so all that need not be generic is in functions of its own.
pub(crate) fn to_value(value: &impl Serialize) -> Result<Value> {
    serde_json::to_value(value).map_err(unwritable)
}

fn unwritable(error: serde_json::Error) -> Error {
    invalid!("{error}")
}

/// The fields of a struct, in their order.
pub(crate) fn to_object(fields: &impl Serialize) -> Result<Object> {
    fields_of(to_value(fields))
}

fn fields_of(value: Result<Value>) -> Result<Object> {
    match value? {
        Value::Object(object) => Ok(object),
        other => Err(invalid!("{other} has no fields")),
    }
}

pub(crate) fn keys(object: Object) -> Vec<String> {
    object.into_iter().map(|(key, _)| key).collect()
}

/// Turns JSON into a typed value.
pub(crate) fn typed<T: DeserializeOwned>(value: &Value) -> Result<T> {
    serde_path_to_error::deserialize(value).map_err(in_plain_words)
}

fn in_plain_words(error: serde_path_to_error::Error<serde_json::Error>) -> Error {
    let message = error.inner().to_string();
    // Serde quotes the unknown word, and then the known ones, in backticks.
    let mut words = message.split('`').skip(1).step_by(2);
    let word = words.next().unwrap_or_default();
    let plain = if message.starts_with("unknown field") {
        unknown_key(word, words)
    } else if message.starts_with("unknown variant") {
        let choices: Vec<&str> = words.collect();
        let near = nearest(word, choices.iter().copied()).unwrap_or_default();
        format!("{} is not one of {}; did you mean \"{near}\"?", quoted(word), choices.join(", "))
    } else {
        shortened(&message, 400)
    };
    match error.path().to_string() {
        top if top == "." => invalid!("{plain}"),
        path => invalid!("{}: {plain}", shortened(&path, 100)),
    }
}

/// Visits a document only to refuse a repeated key, of which serde_json would keep the last.
struct UniqueKeys;

impl<'de> Deserialize<'de> for UniqueKeys {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        input.deserialize_any(Self)
    }
}

macro_rules! accept {
    ($($method:ident($($kind:ty)?)),*) => {
        $(fn $method<E>(self $(, _: $kind)?) -> std::result::Result<Self, E> { Ok(self) })*
    };
}

impl<'de> Visitor<'de> for UniqueKeys {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("JSON")
    }

    accept!(visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str), visit_unit());

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Self, A::Error> {
        while items.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> std::result::Result<Self, A::Error> {
        let mut seen: HashSet<String> = HashSet::new();
        while let Some((key, Self)) = entries.next_entry::<String, Self>()? {
            if let Some(repeated) = seen.replace(key) {
                return Err(de::Error::custom(format!("the key {} is given twice", quoted(&repeated))));
            }
        }
        Ok(self)
    }
}

/// JSON text with one line for each entry, but with short lists and records of plain values on one line.
pub(crate) fn readable(value: &Value) -> String {
    fn write(value: &Value, indent: usize, text: &mut String) {
        let (entries, brackets): (Vec<(Option<&String>, &Value)>, _) = match value {
            Value::Array(items) => (items.iter().map(|item| (None, item)).collect(), ['[', ']']),
            Value::Object(object) => (object.iter().map(|(key, item)| (Some(key), item)).collect(), ['{', '}']),
            plain => return text.push_str(&plain.to_string()),
        };
        let is_short =
            |item: &Value| !item.is_array() && !item.is_object() && item.as_str().is_none_or(|text| text.len() < 60);
        let inline =
            entries.iter().all(|entry| is_short(entry.1)) && (value.is_array() || (entries.len() <= 6 && indent > 0));
        let gap = |indent: usize| if inline { String::new() } else { format!("\n{:indent$}", "") };
        text.push(brackets[0]);
        for (index, (key, item)) in entries.into_iter().enumerate() {
            text.push_str(if index == 0 {
                ""
            } else if inline {
                ", "
            } else {
                ","
            });
            text.push_str(&gap(indent + 2));
            key.into_iter().for_each(|key| text.push_str(&format!("{}: ", Value::from(key.as_str()))));
            write(item, indent + 2, text);
        }
        text.push_str(&gap(indent));
        text.push(brackets[1]);
    }
    let mut text = String::new();
    write(value, 0, &mut text);
    text + "\n"
}
