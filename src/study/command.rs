//! What a command is. Its struct has a field for each option, from which the key of a study and the flag both follow.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::answer::Answer;
use super::folder::Outputs;
use super::job::Job;
use super::reading::read_keys;
use crate::error::Result;
use crate::json::{self, Object};
use crate::model::Axes;

const MAX_FOLDER_LETTERS: usize = 60;

/// The headings under which help lists the commands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Group {
    MainUses,
    OneWeb,
    Files,
    ManyWebs,
    Equations,
    Experiments,
    /// A command that only study files have.
    Unlisted,
}

/// What not every command has. Help shows the shared flags for these only where they apply.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    /// It runs in units, and so can be resumed and sharded.
    Units,
    Engine,
    Seed,
    Threads,
    /// A figure of it has an axis of F.
    AxisOfF,
    /// It takes a custom model, or one with explicit equations.
    OtherModels,
    /// It reads a table of species, and no web.
    TableOnly,
    /// Its only product is a file of the user's choice, so it has a folder only when given one.
    OwnFile,
}

/// All that help and the frame need to know of a command, besides its options.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "most of it is for help"))]
pub(crate) struct About {
    pub name: &'static str,
    pub group: Group,
    /// Command lines, each without `webstab NAME`.
    pub examples: &'static [&'static str],
    pub uses: &'static [Use],
    /// What it works on if it is given no web. Without this, it needs one.
    pub default_web: Option<&'static str>,
    /// Its default axes for a small web.
    pub axes: fn() -> Result<Axes>,
}

impl About {
    pub const fn new(
        name: &'static str,
        group: Group,
        examples: &'static [&'static str],
        uses: &'static [Use],
    ) -> Self {
        Self { name, group, examples, uses, default_web: None, axes: || Ok(Axes::resting()) }
    }

    pub const fn with_default_web(self, web: &'static str) -> Self {
        Self { default_web: Some(web), ..self }
    }

    pub const fn with_axes(self, axes: fn() -> Result<Axes>) -> Self {
        Self { axes, ..self }
    }

    pub fn has(&self, wanted: Use) -> bool {
        self.uses.contains(&wanted)
    }
}

/// A struct of options. Each has a default, so the default value lists the keys.
#[cfg(feature = "cli")]
pub(crate) trait Options: Default + Serialize + DeserializeOwned + clap::Args {}
#[cfg(feature = "cli")]
impl<T: Default + Serialize + DeserializeOwned + clap::Args> Options for T {}
#[cfg(not(feature = "cli"))]
pub(crate) trait Options: Default + Serialize + DeserializeOwned {}
#[cfg(not(feature = "cli"))]
impl<T: Default + Serialize + DeserializeOwned> Options for T {}

pub(super) trait Command: Options + Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    const ABOUT: About;

    /// Every file that it may write. These are checked before the work starts, and no others can be written.
    fn outputs(&self) -> Outputs;

    /// Does the work, and fills in whatever defaults it used.
    fn run(&mut self, job: &mut Job) -> Result<Answer>;

    /// Whether these options make a run that can be resumed and sharded.
    fn has_units(&self) -> bool {
        Self::ABOUT.has(Use::Units)
    }

    /// What the command is about, for the name of its default folder.
    fn topic(&self) -> String {
        String::new()
    }
}

/// A [`Command`] of any type.
pub(super) trait AnyCommand: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn about(&self) -> About;
    fn keys(&self) -> Result<Object>;
    fn boxed(&self) -> Box<dyn AnyCommand>;
    fn declared_outputs(&self) -> Outputs;
    fn runs_in_units(&self) -> bool;
    /// Such as `profile-ul-30-5-18`.
    fn folder_name(&self) -> String;
    fn answer(&mut self, job: &mut Job) -> Result<Answer>;
}

impl<T: Command> AnyCommand for T {
    fn about(&self) -> About {
        T::ABOUT
    }

    fn keys(&self) -> Result<Object> {
        json::to_object(self)
    }

    fn boxed(&self) -> Box<dyn AnyCommand> {
        Box::new(self.clone())
    }

    fn declared_outputs(&self) -> Outputs {
        self.outputs()
    }

    fn runs_in_units(&self) -> bool {
        self.has_units()
    }

    fn folder_name(&self) -> String {
        slug(&format!("{} {}", T::ABOUT.name, self.topic()))
    }

    fn answer(&mut self, job: &mut Job) -> Result<Answer> {
        self.run(job)
    }
}

impl Clone for Box<dyn AnyCommand> {
    fn clone(&self) -> Self {
        (**self).boxed()
    }
}

/// A command as the registry holds it.
pub(crate) struct Entry {
    pub about: About,
    /// Its keys with their defaults.
    pub defaults: fn() -> Result<Object>,
    pub(super) read: fn(&Object) -> Result<Box<dyn AnyCommand>>,
    #[cfg(feature = "cli")]
    pub add_options: fn(clap::Command) -> clap::Command,
}

pub(super) const fn entry<T: Command>() -> Entry {
    Entry {
        about: T::ABOUT,
        defaults: || json::to_object(&T::default()),
        read: |keys| Ok(Box::new(read_keys::<T>(keys)?)),
        #[cfg(feature = "cli")]
        add_options: T::augment_args,
    }
}

/// A text as a file name that is safe on every system.
pub(super) fn slug(text: &str) -> String {
    let words: Vec<&str> =
        text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty()).collect();
    words.join("-").chars().take(MAX_FOLDER_LETTERS).collect()
}
