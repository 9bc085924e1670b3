//! Between the words of a command line and the keys of a study.

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches};
use serde_json::Value;

use super::value_names;
use crate::error::{Result, invalid, require};
use crate::json::Object;

/// The keys of the options that were given. Values stay text, which every key takes.
pub(crate) fn keys_from(options: &[Arg], matches: &ArgMatches) -> Result<Object> {
    let mut keys = Object::new();
    for option in options {
        let key = option.get_id().as_str();
        if matches.value_source(key) != Some(ValueSource::CommandLine) {
            continue;
        }
        let text = |word: &std::ffi::OsStr| {
            word.to_str().map(str::to_owned).ok_or_else(|| invalid!("{} is not valid UTF-8", word.display()))
        };
        let words: Vec<String> = matches.get_raw(key).into_iter().flatten().map(text).collect::<Result<_>>()?;
        let value = match (option.get_action(), &value_names(option)[..]) {
            (ArgAction::SetTrue, _) => true.into(),
            (_, [name]) if name.contains('=') => settings(&words, name)?.into(),
            (_, [_, _]) => words.chunks(2).map(Value::from).collect(),
            (ArgAction::Append, _) => words.into(),
            _ => words.concat().into(),
        };
        keys.insert(key.into(), value);
    }
    Ok(keys)
}

/// From words such as `NAME=VALUE`.
fn settings(words: &[String], form: &str) -> Result<Object> {
    let mut settings = Object::new();
    for word in words {
        let (name, value) =
            word.split_once('=').ok_or_else(|| invalid!("write {word} as {form}, with = between the parts"))?;
        require!(settings.insert(name.trim().into(), value.trim().into()).is_none(), "{} is given twice", name.trim());
    }
    Ok(settings)
}

/// Such as `--flip` or `-S`.
pub(crate) fn flag_of(option: &Arg) -> Option<String> {
    option.get_long().map(|long| format!("--{long}")).or(option.get_short().map(|short| format!("-{short}")))
}

/// The words that give these keys to a command.
#[cfg(feature = "explorer")]
pub(crate) fn words_for(command: &str, keys: &Object) -> Result<Vec<String>> {
    let own =
        super::of_command(crate::study::commands::named_in(&Object::from_iter([("command".into(), command.into())]))?);
    Ok(words_from(&[own, super::declared(<super::RunFlags as clap::Args>::augment_args)].concat(), keys))
}

/// The inverse of [`keys_from`], for keys that hold a value, a list of names or a list of links.
#[cfg(feature = "explorer")]
pub(crate) fn words_from(options: &[Arg], keys: &Object) -> Vec<String> {
    fn text(value: &Value) -> String {
        match value {
            Value::String(text) => text.clone(),
            Value::Array(items) => items.iter().map(text).collect::<Vec<String>>().join(","),
            other => other.as_f64().filter(|_| other.is_f64()).map_or(other.to_string(), |number| number.to_string()),
        }
    }
    let mut words: Vec<String> = Vec::new();
    for (key, value) in keys {
        let Some(option) = options.iter().find(|option| option.get_id() == key) else { continue };
        let Some(flag) = flag_of(option) else { continue };
        let is_list = option.get_value_delimiter().is_none() && matches!(option.get_action(), ArgAction::Append);
        for item in value.as_array().filter(|_| is_list).map_or(std::slice::from_ref(value), Vec::as_slice) {
            match item {
                Value::Null | Value::Bool(false) => {}
                Value::Bool(true) => words.push(flag.clone()),
                Value::Array(ends) if value_names(option).len() == 2 => {
                    words.extend([flag.clone()].into_iter().chain(ends.iter().map(text)))
                }
                _ if text(item).starts_with('-') && !option.is_allow_hyphen_values_set() => {
                    words.push(format!("{flag}={}", text(item)))
                }
                _ => words.extend([flag.clone(), text(item)]),
            }
        }
    }
    words
}
