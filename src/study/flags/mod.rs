//! The options as flags. A field of a command's struct is all that declares one; the rest follows here.

pub(crate) mod catalogue;
pub(crate) mod wording;
pub(crate) mod words;

use std::any::TypeId;
use std::path::PathBuf;

use clap::{Arg, ArgAction, Args};
use serde::{Deserialize, Serialize};

use super::command::{Entry, Use};
use super::options::{Request, RunOptions};
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::numerics::Axis;
use crate::sorting::Arrange;

/// The heading of the options that short help shows.
pub(crate) const MOST_USED: &str = "Most used";
const READING_A_TABLE: &str = "Reading a table";

/// The flags that every command has.
#[derive(Debug, Default, Args, Serialize, Deserialize)]
#[command(next_help_heading = "Running")]
#[serde(default)]
pub(crate) struct RunFlags {
    /// Prints the result as JSON, and nothing else, on standard output.
    pub json: bool,
    /// Which of the seed's random webs to take, from 0, as in an ensemble's rows.
    #[arg(value_name = "I")]
    pub index: Option<u64>,
    /// Runs only share I, from 0, of N equal shares of the work.
    #[arg(value_name = "I/N")]
    shard: Option<String>,
    /// The threads to use. By default there is one for each core.
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    #[serde(flatten)]
    pub options: RunOptions,
}

impl RunFlags {
    pub fn request(&self) -> Result<Request> {
        let shard = self.shard.as_deref().map(str::parse).transpose()?;
        Ok(Request { shard, ..self.options.clone().into() })
    }
}

fn finite(text: &str) -> std::result::Result<f64, String> {
    let number = text.trim().parse::<f64>().ok().filter(|value| value.is_finite());
    number.ok_or_else(|| format!("{text} is not a finite number"))
}

fn has_type<T: 'static>(option: &Arg) -> bool {
    option.get_value_parser().type_id() == TypeId::of::<T>()
}

/// The words that stand for its values in help.
pub(crate) fn value_names(option: &Arg) -> Vec<&str> {
    option.get_value_names().unwrap_or_default().iter().map(|name| name.as_str()).collect()
}

/// Makes a flag of a field, unless the field has a place of its own on the command line. Its type names its value.
fn as_flag(field: Arg) -> Arg {
    if field.get_index().is_some() {
        return field.help_heading(None);
    }
    let key = field.get_id().to_string();
    let is_named = field.get_short().is_some() || field.get_long().is_some();
    let flag = if is_named { field } else { field.long(key.replace('_', "-")) }.required(false);
    if has_type::<bool>(&flag) {
        return flag.action(ArgAction::SetTrue);
    }
    let usual = match () {
        _ if has_type::<f64>(&flag) => "X",
        _ if has_type::<Axis>(&flag) => "AXIS",
        _ if has_type::<PathBuf>(&flag) => "FILE",
        _ if has_type::<String>(&flag) => "NAME",
        _ if !flag.get_value_parser().possible_values().into_iter().flatten().any(|_| true) => "N",
        _ => "CHOICE",
    };
    let flag = if value_names(&flag) == [key.to_uppercase()] { flag.value_name(usual) } else { flag };
    let flag = if has_type::<f64>(&flag) { flag.value_parser(finite) } else { flag };
    let may_be_bare = flag.get_num_args().is_some_and(|counts| counts.min_values() == 0);
    // Names and numbers may start with a dash. Free text and paths may not, or a forgotten one would swallow a flag.
    let takes_dash = !may_be_bare && !["TEXT", "FILE", "DIR", "CHOICE", "N"].contains(&value_names(&flag)[0]);
    let count = value_names(&flag).len();
    if may_be_bare { flag } else { flag.num_args(count) }.allow_hyphen_values(takes_dash)
}

/// The options that `add` declares, the most used first.
pub(crate) fn declared(add: fn(clap::Command) -> clap::Command) -> Vec<Arg> {
    let mut options: Vec<Arg> = add(clap::Command::new("fields")).get_arguments().cloned().map(as_flag).collect();
    options.arrange_by_key(|option| option.get_help_heading() != Some(MOST_USED));
    options
}

/// A command's own options.
pub(crate) fn of_command(entry: &Entry) -> Vec<Arg> {
    let mut options = declared(entry.add_options);
    if entry.about.has(Use::TableOnly) {
        let mut of_webs = declared(ReadOptions::augment_args);
        of_webs.retain(|option| option.get_help_heading() != Some(READING_A_TABLE));
        options.retain(|option| of_webs.iter().all(|other| other.get_id() != option.get_id()));
    }
    if options.iter().any(|option| option.get_id() == "b") {
        let is_for_each = |option: &Arg| super::reading::FOR_EACH_WEB.contains(&option.get_id().as_str());
        options = options
            .into_iter()
            .map(|one| if is_for_each(&one) { one.action(ArgAction::Append) } else { one })
            .collect();
    }
    let needs_web = entry.about.default_web.is_none();
    options
        .into_iter()
        .map(|option| if option.get_id() == "web" { option.required(needs_web) } else { option })
        .collect()
}

/// Those that name, read and edit one web.
pub(crate) fn of_web() -> Vec<Arg> {
    declared(super::keys::subject::Subject::augment_args)
}
