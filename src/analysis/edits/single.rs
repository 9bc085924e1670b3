//! One edit at a time, for a program that builds its own webs.

use super::{Edits, Starved};
use crate::error::{Result, invalid};
use crate::model::ModelOptions;
use crate::web::Web;

/// Each edit gives a new web, and fails on a name that the web lacks. To change the topology alone, start from
/// [`Web::with_fixed_turnover`].
///
/// A web with [flows](Web::flows) conserves them, as under [`Edits`] with [`Starved::Produce`], and an edit that makes
/// it collapse fails.
impl Web {
    /// Adds a link that the web lacks. In a weighted web it gets the mean weight of the predator's other links, or
    /// else of all links.
    pub fn with_link(&self, prey: &str, predator: &str) -> Result<Self> {
        let edits = Edits { add_links: vec![[prey, predator].map(String::from)], ..Edits::default() };
        self.conserving(edits, self.linked_by_name(prey, predator)?)
    }

    /// Removes a link that the web has. A species left without prey counts as a producer in a model.
    pub fn without_link(&self, prey: &str, predator: &str) -> Result<Self> {
        let edits = Edits { remove_links: vec![[prey, predator].map(String::from)], ..Edits::default() };
        self.conserving(edits, self.unlinked_by_name(prey, predator)?)
    }

    /// Removes a species and its links. A species left without prey counts as a producer in a model.
    pub fn without_species(&self, name: &str) -> Result<Self> {
        let edits = Edits { remove_species: vec![name.into()], ..Edits::default() };
        self.conserving(edits, self.without(&[self.find(name)?])?)
    }

    /// `plain` is what the edits make of a web without flows.
    fn conserving(&self, edits: Edits, plain: Self) -> Result<Self> {
        if self.flows().is_none() {
            return Ok(plain);
        }
        Edits { starved: Starved::Produce, ..edits }.apply(self, &ModelOptions::default())?.into_web()
    }
}

impl super::Edited {
    /// For work that needs a web to be left.
    pub(crate) fn into_web(self) -> Result<Web> {
        let collapse = self.collapse_in_words().unwrap_or_default();
        self.web.ok_or_else(|| invalid!("after these edits {collapse}, so there is nothing to work on"))
    }
}
