//! The commands, and how their keys are read.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Job;
use crate::error::{Result, invalid};
use crate::formats::json::{self, Object};
use crate::text::{nearest, quoted};

/// One command's settings. Every key has a default, so the default value lists the keys.
pub(super) trait Command: Default + Serialize + DeserializeOwned {
    /// Whether it goes through [`Job::gather`], and so can be sharded.
    const IN_UNITS: bool = false;

    /// Does the work, and fills in whatever defaults it used.
    fn run(&mut self, job: &mut Job) -> Result<()>;

    /// What the command is about, for the name of its default folder.
    fn topic(&self) -> String {
        String::new()
    }
}

pub(super) fn to_object(settings: &impl Serialize) -> Object {
    match serde_json::to_value(settings) {
        Ok(Value::Object(object)) => object,
        _ => Object::new(),
    }
}

pub(super) fn keys_of<T: Default + Serialize>() -> Vec<String> {
    to_object(&T::default()).into_iter().map(|(key, _)| key).collect()
}

/// Reads the keys that `T` has, and passes over the others.
pub(super) fn read_keys<T: DeserializeOwned>(object: &Object) -> Result<T> {
    json::typed(&Value::Object(object.clone())).map_err(|error| {
        // Serde loses the place of a fault inside a flattened struct, so each key is tried alone to find it.
        let alone = |(key, value): (&String, &Value)| Value::Object(Object::from_iter([(key.clone(), value.clone())]));
        match object.iter().find_map(|entry| Some((entry.0, json::typed::<T>(&alone(entry)).err()?))) {
            Some((key, error)) if !error.to_string().starts_with(key.as_str()) => error.at(key),
            _ => error,
        }
    })
}

fn read_command<T: Command>(object: &Object, shared: &[String]) -> Result<T> {
    let own = keys_of::<T>();
    json::check_keys(object, &shared.iter().chain(&own).map(String::as_str).collect::<Vec<_>>())?;
    read_keys(object)
}

macro_rules! tasks {
    ($($name:literal => $variant:ident($settings:ty),)*) => {
        #[derive(Debug, Clone)]
        pub(super) enum Task {
            $($variant(Box<$settings>),)*
        }

        const COMMANDS: &[&str] = &[$($name),*];

        impl Task {
            /// `shared` are the keys that every command has.
            pub fn read(object: &Object, shared: &[String]) -> Result<Self> {
                match object.get("command").and_then(Value::as_str) {
                    $(Some($name) => Ok(Self::$variant(Box::new(read_command(object, shared)?))),)*
                    other => Err(no_such_command(other, object)),
                }
            }

            pub fn command(&self) -> &'static str {
                match self { $(Self::$variant(_) => $name,)* }
            }

            pub fn to_object(&self) -> Object {
                match self { $(Self::$variant(settings) => to_object(settings),)* }
            }

            pub fn run(&mut self, job: &mut Job) -> Result<()> {
                match self { $(Self::$variant(settings) => settings.run(job),)* }
            }

            pub fn in_units(&self) -> bool {
                match self { $(Self::$variant(_) => <$settings>::IN_UNITS,)* }
            }

            fn topic(&self) -> String {
                match self { $(Self::$variant(settings) => settings.topic(),)* }
            }
        }
    };
}

tasks! {
    "profile" => Profile(super::profile::ProfileStudy),
    "eigen" => Eigen(super::eigen::EigenStudy),
    "describe" => Describe(super::describe::DescribeStudy),
    "convert" => Convert(super::convert::ConvertStudy),
    "slice" => Slice(super::slice::SliceStudy),
    "path" => Path(super::path::PathStudy),
    "holling" => Holling(super::path::HollingStudy),
    "compare" => Compare(super::compare::CompareStudy),
    "links" => Links(super::links::LinksStudy),
    "keystones" => Keystones(super::keystones::KeystonesStudy),
    "sheet" => Sheet(super::sheet::SheetStudy),
    "ensemble" => Ensemble(super::ensemble::EnsembleStudy),
    "random" => Random(super::random::RandomStudy),
    "pool" => Pool(super::pool::PoolStudy),
    "fixed-points" => FixedPoints(super::explicit::FixedPointStudy),
    "branch" => Branch(super::explicit::branch::BranchStudy),
    "productions" => Productions(super::explicit::productions::ProductionStudy),
    "survey" => Survey(super::survey::SurveyStudy),
    "simulate" => Simulate(super::simulate::SimulateStudy),
    "press" => Press(super::experiments::press::PressStudy),
    "assemble" => Assemble(super::experiments::assemble::AssembleStudy),
    "robustness" => Robustness(super::experiments::robustness::RobustnessStudy),
    "persistence" => Persistence(super::experiments::persistence::PersistenceStudy),
    "life-stages" => LifeStages(super::experiments::life_stages::LifeStageStudy),
    "predict" => Predict(super::experiments::predict::PredictStudy),
    "batch" => Batch(super::batch::BatchStudy),
}

impl Task {
    /// Such as `profile-ul-30-5-18`.
    pub fn folder_name(&self) -> String {
        slug(&format!("{} {}", self.command(), self.topic()))
    }
}

/// A text as a file name that is safe on every system.
pub(super) fn slug(text: &str) -> String {
    let words: Vec<&str> =
        text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty()).collect();
    words.join("-").chars().take(60).collect()
}

fn no_such_command(given: Option<&str>, object: &Object) -> crate::Error {
    let choices = COMMANDS.join(", ");
    let misspelt =
        object.keys().find(|key| (1..=2).contains(&strsim::damerau_levenshtein(&key.to_lowercase(), "command")));
    match (given, misspelt) {
        (Some(given), _) => {
            let near = nearest(given, COMMANDS.iter().copied()).unwrap_or_default();
            invalid!("unknown command {}; did you mean \"{near}\"? The commands are {choices}", quoted(given))
        }
        (None, Some(key)) => invalid!("{}", crate::text::unknown_key(key, ["command"])),
        (None, None) if object.contains_key("links") => {
            invalid!("this is a web, not a study; give it to `webstab profile`")
        }
        (None, None) => invalid!("a study needs a \"command\", one of {choices}"),
    }
}
