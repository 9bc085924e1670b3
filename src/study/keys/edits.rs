//! The keys that edit a web.

use serde::{Deserialize, Serialize, Serializer};

use super::source::Named;
use crate::analysis::{Edited, Edits, Starved};
use crate::error::Result;
use crate::model::ModelOptions;
use crate::study::job::Job;
use crate::text::{shortened, some_of};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Editing a web"))]
#[serde(default)]
pub(in crate::study) struct Editing {
    /// Adds a link. Turnover stays as in the unedited web.
    #[serde(serialize_with = "unless_empty")]
    #[cfg_attr(feature = "cli", arg(value_names = ["PREY", "PREDATOR"], value_parser = clap::value_parser!(String)))]
    add_link: Vec<[String; 2]>,
    /// Removes a link.
    #[serde(serialize_with = "unless_empty")]
    #[cfg_attr(feature = "cli", arg(value_names = ["PREY", "PREDATOR"], value_parser = clap::value_parser!(String)))]
    remove_link: Vec<[String; 2]>,
    /// Removes a species.
    #[serde(serialize_with = "unless_empty")]
    #[cfg_attr(feature = "cli", arg(help_heading = "Most used"))]
    remove_species: Vec<String>,
    /// What a consumer does that is left without prey. By default it dies, but between two webs it produces.
    pub starved: Option<Starved>,
    /// What the edits have done so far, to one web or to two.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    done: EditResult,
}

pub(in crate::study) fn unless_empty<S: Serializer>(
    items: &[impl Serialize],
    out: S,
) -> std::result::Result<S::Ok, S::Error> {
    Some(items).filter(|items| !items.is_empty()).serialize(out)
}

#[derive(Debug, Clone, Default, Serialize)]
struct EditResult {
    starved: Vec<String>,
    collapsed: bool,
    overdrawn: Vec<String>,
}

impl EditResult {
    fn add(&mut self, edited: &Edited) {
        for (known, new) in [(&mut self.starved, &edited.starved), (&mut self.overdrawn, &edited.overdrawn)] {
            let further: Vec<String> = new.iter().filter(|name| !known.contains(name)).cloned().collect();
            known.extend(further);
        }
        self.collapsed |= edited.collapse.is_some();
    }
}

/// What a figure of an edited web must say.
pub(in crate::study) fn caveat(edited: &Edited) -> String {
    match (&edited.collapse, &edited.overdrawn[..]) {
        (Some(reason), _) => format!("what is left after a collapse, as {reason}"),
        (None, []) => String::new(),
        (None, names) => format!("overdrawn: {}", some_of(names)),
    }
}

impl Editing {
    pub fn is_empty(&self) -> bool {
        self.clone().edits().is_empty()
    }

    /// Fills in what becomes of the starved, if there are any edits.
    pub fn edits(&mut self) -> Edits {
        let edits = Edits {
            add_links: self.add_link.clone(),
            remove_links: self.remove_link.clone(),
            remove_species: self.remove_species.clone(),
            starved: self.starved.unwrap_or_default(),
        };
        self.starved = self.starved.or((!edits.is_empty()).then_some(edits.starved));
        edits
    }

    /// For the name of a folder, so that a result does not replace that of the unedited web.
    pub fn topic(&self, web: String) -> String {
        if self.is_empty() { web } else { format!("{web} {}", self.clone().edits().in_words()) }
    }

    /// Reports what the edits do. Returns the edited web's name too.
    pub fn try_on(&mut self, named: &Named, options: &ModelOptions, job: &mut Job) -> Result<(String, Edited)> {
        let edits = self.edits();
        let edited = edits.apply(&named.web, options)?;
        let name = format!("{} {}", named.name, edits.in_words());
        if let Some(web) = &edited.web {
            job.announce(format!("edited: {}: {}", shortened(&name, 200), web.size_in_words()));
        }
        job.note_all(&edited.notes);
        job.edits_flows |= named.web.flows().is_some();
        self.done.add(&edited);
        Ok((name, edited))
    }

    /// Adds to the result what all edits did, if there were any.
    pub fn describe(&self, job: &mut Job) -> Result<()> {
        if self.is_empty() { Ok(()) } else { job.describe(&self.done) }
    }

    /// For a command that needs a web to be left.
    pub fn apply(&mut self, named: Named, options: &ModelOptions, job: &mut Job) -> Result<Named> {
        if self.is_empty() {
            return Ok(named);
        }
        let (name, edited) = self.try_on(&named, options, job)?;
        Ok(Named {
            name,
            caveat: caveat(&edited),
            collapse: edited.collapse_in_words(),
            web: edited.into_web()?,
            ..named
        })
    }
}
