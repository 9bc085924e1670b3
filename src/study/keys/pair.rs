//! The keys of a command about two webs.

use serde::{Deserialize, Serialize};

use super::edits::Editing;
use super::source::{Named, Source};
use super::subject::{Modelling, unless_default};
use super::sweeps::{Drawing, Sweeps};
use crate::analysis::{Differences, Edited, Edits};
use crate::error::{Result, invalid};
use crate::formats::ReadOptions;
use crate::study::job::Job;
use crate::web::Flows;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct Pair {
    /// The first web: a file, a folder or a generator such as ul:N,U,L. The options for reading and editing apply to both.
    #[cfg_attr(feature = "cli", arg(index = 1, value_name = "WEB", required = true, value_parser = clap::value_parser!(String)))]
    a: Option<Source>,
    /// The second web. By default it is the first, after the edits.
    #[cfg_attr(feature = "cli", arg(index = 2, value_name = "WEB", value_parser = clap::value_parser!(String)))]
    b: Option<Source>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub drawing: Drawing,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub sweeps: Sweeps,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub modelling: Modelling,
    #[serde(serialize_with = "unless_default")]
    #[cfg_attr(feature = "cli", command(flatten))]
    read: ReadOptions,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub editing: Editing,
}

/// What the first web is held against.
pub(in crate::study) enum Second {
    Web(Named),
    /// The first web after these edits, with its name.
    Edited(Edits, String, Edited),
}

impl Second {
    pub fn name(&self) -> &str {
        match self {
            Self::Web(Named { name, .. }) | Self::Edited(_, name, _) => name,
        }
    }
}

impl Pair {
    /// With two webs, any edits apply to both.
    pub fn load(&mut self, job: &mut Job) -> Result<(Named, Second)> {
        let model = &self.modelling.options();
        let mut options = std::mem::take(&mut self.read);
        options.keep_self_links |= model.keep_self_links && options.flows == Some(Flows::Metabolic);
        let lacking =
            || invalid!("this needs two webs, \"a\" and \"b\", or one web and an edit such as --remove-species NAME");
        let source = self.a.as_mut().filter(|_| self.b.is_some() || !self.editing.is_empty()).ok_or_else(lacking)?;
        let first = source.load(&options, job)?;
        self.sweeps.check_against(&first.web)?;
        let Some(source) = &mut self.b else {
            let (name, edited) = self.editing.try_on(&first, model, job)?;
            self.editing.describe(job)?;
            return Ok((first, Second::Edited(self.editing.edits(), name, edited)));
        };
        let first = self.editing.apply(first, model, job)?;
        let second = source.load(&options, job)?;
        self.sweeps.check_against(&second.web)?;
        let second = self.editing.apply(second, model, job)?;
        self.editing.describe(job)?;
        Ok((first, Second::Web(second)))
    }

    pub fn topic(&self) -> String {
        self.editing.topic([&self.a, &self.b].into_iter().flatten().map(Source::name).collect::<Vec<_>>().join(" "))
    }
}

/// Reports which species and links the webs do not share.
pub(in crate::study) fn report_differences(differences: &Differences, job: &mut Job) -> Result<()> {
    job.announce(format!("links: {} only in B, {} only in A", differences.links_added, differences.links_removed));
    job.describe(differences)
}
