//! What Python, R and the explorer need to know of the options, so that none of them keeps a list.

use std::path::PathBuf;
use std::sync::LazyLock;

use clap::{Arg, ArgAction, Args};
use serde::Serialize;

use super::words::flag_of;
use super::{RunFlags, declared, has_type, of_command, value_names};
use crate::formats::ReadOptions;
use crate::study::commands::COMMANDS;
use crate::study::common::Common;
use crate::study::reading::keys_of;

/// What an option takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    /// Nothing.
    Switch,
    /// A web, as a path or an object.
    Web,
    /// Several of those.
    Webs,
    /// A table beside the web, likewise.
    Table,
    /// Another file or folder.
    Path,
    /// One value, or evenly spaced ones.
    Axis,
    /// Values by name.
    Settings,
    /// Several names.
    Names,
    /// Several other values.
    List,
    Value,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Listed {
    pub key: String,
    pub flag: Option<String>,
    pub kind: Kind,
    /// The words that it takes, if it takes no others.
    pub choices: Vec<String>,
    /// What messages call an object that stands in for its file.
    pub label: String,
    pub help: String,
    pub is_for_reading: bool,
    /// Whether it says how a study is run, and is no part of one.
    pub is_for_running: bool,
    /// Those that have it. It is empty for an option that all have.
    pub commands: Vec<&'static str>,
}

fn label(key: &str) -> String {
    match key {
        "web" | "catch" => format!("the {key}"),
        "a" | "b" => format!("web {}", key.to_uppercase()),
        "webs" => "the web".into(),
        "ecopath" => "the table of groups".into(),
        _ => format!("the {key} table"),
    }
}

fn listed(option: &Arg, is_for_reading: bool, is_for_running: bool) -> Listed {
    let key = option.get_id().to_string();
    let kind = match (option.get_action(), value_names(option).first().copied()) {
        (ArgAction::SetTrue, _) => Kind::Switch,
        (ArgAction::Append, Some("WEB")) => Kind::Webs,
        (_, Some("WEB")) => Kind::Web,
        (_, Some("AXIS")) => Kind::Axis,
        _ if is_for_reading && has_type::<PathBuf>(option) => Kind::Table,
        (_, Some("FILE" | "DIR" | "POOL")) => Kind::Path,
        (_, Some(form)) if form.contains('=') => Kind::Settings,
        (ArgAction::Append, Some("NAME")) => Kind::Names,
        (ArgAction::Append, _) => Kind::List,
        _ => Kind::Value,
    };
    let choices = option.get_possible_values().into_iter().filter(|_| kind != Kind::Switch);
    Listed {
        flag: flag_of(option),
        kind,
        choices: choices.map(|choice| choice.get_name().to_owned()).collect(),
        label: label(&key),
        help: option.get_help().map(ToString::to_string).unwrap_or_default(),
        is_for_reading,
        is_for_running,
        commands: Vec::new(),
        key,
    }
}

/// Each option once. Where commands use one key in several ways, the first stands for all, with the choices of all.
pub(crate) fn all() -> &'static [Listed] {
    static ALL: LazyLock<Vec<Listed>> = LazyLock::new(|| {
        let of_study = keys_of::<Common>().expect("the defaults can be written");
        let reading = declared(ReadOptions::augment_args).into_iter().map(|option| listed(&option, true, false));
        let running = declared(RunFlags::augment_args).into_iter();
        let running = running.map(|option| listed(&option, false, !of_study.contains(&option.get_id().to_string())));
        let own = COMMANDS.iter().flat_map(|entry| {
            let of_entry = |option: Arg| Listed { commands: vec![entry.about.name], ..listed(&option, false, false) };
            of_command(entry).into_iter().map(of_entry)
        });
        let mut all: Vec<Listed> = Vec::new();
        for option in reading.chain(running).chain(own) {
            match all.iter_mut().find(|known| known.key == option.key) {
                Some(known) => {
                    let further: Vec<String> =
                        option.choices.into_iter().filter(|one| !known.choices.contains(one)).collect();
                    known.choices.extend(further);
                    known.commands.extend(option.commands);
                    known.flag = known.flag.take().or(option.flag);
                }
                None => all.push(option),
            }
        }
        all
    });
    &ALL
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sources(folder: &std::path::Path) -> Vec<PathBuf> {
        let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
    }

    /// A flag that is misspelt in a message would reach Python and R as a flag.
    #[test]
    fn every_flag_in_a_message_of_the_library_is_an_option() {
        let is_of_a_front = |path: &PathBuf| {
            let folders = ["cli", "explorer", "flags", "runner", "reproduce", "tests"];
            folders.iter().any(|folder| path.iter().any(|part| part == *folder))
        };
        let mut found = 0;
        for path in sources("src".as_ref()).into_iter().filter(|path| !is_of_a_front(path)) {
            let text = std::fs::read_to_string(&path).unwrap();
            let words = text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
            // That one is Cargo's.
            for flag in words.filter(|word| word.starts_with("--") && !word.ends_with('-') && *word != "--features") {
                assert!(all().iter().any(|option| option.flag.as_deref() == Some(flag)), "{flag} in {path:?}");
                found += 1;
            }
        }
        assert!(found > 100);
    }
}
