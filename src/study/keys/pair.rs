//! The keys of a command about two webs, or more.

use serde::{Deserialize, Serialize};

use super::edits::Editing;
use super::member::Member;
use super::source::Named;
use super::subject::{Modelling, unless_default};
use super::sweeps::{Drawing, Sweeps};
use crate::analysis::{Differences, Edited, Edits};
use crate::error::{Result, invalid, require};
use crate::formats::ReadOptions;
use crate::study::job::Job;
use crate::text::{counted, quoted};
use crate::web::Flows;

const LACKING: &str = "this needs two webs, \"a\" and \"b\", or one web and an edit such as --remove-species NAME";

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct Pair {
    /// The first web: a file, a folder or a generator such as ul:N,U,L. The options for reading and editing apply to all.
    #[cfg_attr(feature = "cli", arg(index = 1, value_name = "WEB", required = true, value_parser = clap::value_parser!(String)))]
    a: Option<Member>,
    /// The second web. By default it is the first, after the edits.
    #[cfg_attr(feature = "cli", arg(index = 2, value_name = "WEB", value_parser = clap::value_parser!(String)))]
    b: Option<Member>,
    /// What to call a web. Give one for each, in their order.
    #[serde(serialize_with = "super::edits::unless_empty")]
    label: Vec<String>,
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
    /// The options that all webs share, which the study then holds no longer.
    fn take_read_options(&mut self) -> ReadOptions {
        let mut options = std::mem::take(&mut self.read);
        options.keep_self_links |= self.modelling.keep_self_links && options.flows == Some(Flows::Metabolic);
        options
    }

    fn hand_out(labels: &mut Vec<String>, members: Vec<&mut Member>) -> Result<()> {
        require!(
            labels.is_empty() || labels.len() == members.len(),
            "there are {} and {}; give --label once for each web",
            counted(members.len(), "web"),
            counted(labels.len(), "label")
        );
        members.into_iter().zip(labels.drain(..)).for_each(|(member, label)| member.label = Some(label));
        Ok(())
    }

    /// Whether the webs are those of one file: it is all that is given, or `--network all` says so.
    pub fn is_of_one_file(&self) -> bool {
        let wants_all = [&self.a, &self.b].into_iter().flatten().any(|one| one.wants_all_networks(&self.read));
        wants_all || (self.b.is_none() && self.editing.is_empty())
    }

    /// The only web, after any edits.
    pub fn load_one(&mut self, job: &mut Job) -> Result<Named> {
        let options = self.take_read_options();
        let member = self.a.as_mut().filter(|_| self.b.is_none()).ok_or_else(|| invalid!("--null takes one web"))?;
        Self::hand_out(&mut self.label, vec![&mut *member])?;
        let named = self.editing.apply(member.load(&options, job)?, &self.modelling.options(), job)?;
        self.editing.describe(job).map(|()| named)
    }

    /// The two webs and these, which then hold them all. Each is edited, and no two have one name.
    pub fn load_all(&mut self, members: &mut Vec<Member>, job: &mut Job) -> Result<Vec<Named>> {
        let options = self.take_read_options();
        let given: Vec<Member> = self.a.take().into_iter().chain(self.b.take()).chain(members.drain(..)).collect();
        for member in &given {
            let wants_all = member.wants_all_networks(&options);
            let own = if wants_all || given.len() == 1 {
                member.for_each_network(&options, job)?
            } else {
                vec![member.clone()]
            };
            require!(
                !own.is_empty() || !wants_all,
                "{} names no webs that --network could choose from",
                quoted(&member.name())
            );
            members.extend(own);
        }
        require!(members.len() > 1, "{LACKING}");
        Self::hand_out(&mut self.label, members.iter_mut().collect())?;
        let mut all: Vec<Named> = Vec::new();
        let mut names: Vec<String> = Vec::new();
        for member in members {
            let own = member.name();
            let numbered = (2..).map(|number| format!("{own} ({number})"));
            let name = [own.clone()].into_iter().chain(numbered).find(|name| !names.contains(name)).unwrap_or_default();
            member.label = (name != own).then(|| name.clone()).or(member.label.take());
            job.subject = Some(name.clone());
            let named =
                member.load(&options, job).and_then(|named| self.editing.apply(named, &self.modelling.options(), job));
            all.push(Named {
                name: name.clone(),
                ..named.map_err(|error| error.at(format!("web {}", quoted(&name))))?
            });
            names.push(name);
        }
        job.subject = None;
        self.editing.describe(job).map(|()| all)
    }

    /// With two webs, any edits apply to both.
    pub fn load(&mut self, job: &mut Job) -> Result<(Named, Second)> {
        let model = &self.modelling.options();
        let options = self.take_read_options();
        Self::hand_out(&mut self.label, self.a.iter_mut().chain(&mut self.b).collect())?;
        let lacking = || invalid!("{LACKING}");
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

    /// `further` webs come after the two.
    pub fn topic(&self, further: &[Member]) -> String {
        let names: Vec<String> = self.a.iter().chain(&self.b).chain(further).map(Member::name).collect();
        self.editing.topic(match &names[..] {
            [first, _, _, ..] => format!("{} webs from {first}", names.len()),
            few => few.join(" "),
        })
    }
}

/// Reports which species and links the webs do not share.
pub(in crate::study) fn report_differences(differences: &Differences, job: &mut Job) -> Result<()> {
    job.announce(format!("links: {} only in B, {} only in A", differences.links_added, differences.links_removed));
    job.describe(differences)
}
