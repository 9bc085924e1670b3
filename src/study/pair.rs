//! The keys of a command about two webs.

use serde::{Deserialize, Serialize};

use super::Job;
use super::source::{Named, Source};
use super::subject::{Modelling, unless_default};
use super::sweeps::Sweeps;
use crate::analysis::links::Overlay;
use crate::error::{Result, invalid};
use crate::formats::ReadOptions;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Pair {
    pub draw: Vec<String>,
    #[serde(flatten)]
    pub sweeps: Sweeps,
    #[serde(flatten)]
    pub modelling: Modelling,
    a: Option<Source>,
    b: Option<Source>,
    #[serde(serialize_with = "unless_default")]
    read: ReadOptions,
}

impl Pair {
    pub fn load(&mut self, job: &mut Job) -> Result<[Named; 2]> {
        let options = std::mem::take(&mut self.read);
        let mut load = |source: &mut Option<Source>| {
            source.as_mut().ok_or_else(|| invalid!("the study needs two webs, \"a\" and \"b\""))?.load(&options, job)
        };
        Ok([load(&mut self.a)?, load(&mut self.b)?])
    }

    pub fn topic(&self) -> String {
        [&self.a, &self.b].into_iter().flatten().map(Source::name).collect::<Vec<_>>().join(" ")
    }
}

/// Reports which species and links the webs do not share.
pub(super) fn report_differences(overlay: &Overlay, job: &mut Job) {
    for (key, web, membership) in [("only_in_a", "A", [true, false]), ("only_in_b", "B", [false, true])] {
        let species = overlay.species_in(membership);
        job.put(key, species.iter().map(|&species| overlay.union.name(species)).collect::<Vec<_>>());
        if !species.is_empty() {
            job.note(format!("species are matched by name, and only {web} has {}", overlay.union.list(species)));
        }
    }
    let added = overlay.changes.iter().filter(|change| change.1).count();
    job.say(format!("links: {added} only in B, {} only in A", overlay.changes.len() - added));
    job.put("common_species", overlay.species_in([true, true]).len());
    job.put("links_added", added);
    job.put("links_removed", overlay.changes.len() - added);
}
