//! What if this link or species were gone? Edits of a web, and who starves by them.

mod remains;
mod single;

pub use remains::Starved;
pub(crate) use remains::{Collapse, FLOW_GUESSED, FLOWS_CONSERVED, Remains, Unedited, note_on_overdrawn};

use crate::error::{Result, require};
use crate::model::overrides::PRODUCTION_SHARE;
use crate::model::{Model, ModelOptions};
use crate::text::{quoted, some_of};
use crate::web::Web;

/// Changes to a web, by the species' names. They are made at once, so a consumer may change its diet without starving.
///
/// In a web with [flows](Web::flows), biomasses stay and flows are conserved: a predator makes up its intake from its
/// other food, and the prey's other mortality takes up the difference.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Edits {
    /// Each as its prey and its predator.
    pub add_links: Vec<[String; 2]>,
    /// Likewise.
    pub remove_links: Vec<[String; 2]>,
    /// They go with their links.
    pub remove_species: Vec<String>,
    /// What becomes of a consumer that loses its prey.
    pub starved: Starved,
}

/// A web after some [`Edits`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Edited {
    /// Each species has the turnover that it had before, unless flows ask more of it than it produced. `None` if no
    /// consumer is left, or fewer than two species, or if the flows have no balance or no living producer.
    pub web: Option<Web>,
    /// The consumers that lost their food.
    pub starved: Vec<String>,
    /// In a web with flows, the species of which over 5% more is now eaten than they produced.
    pub overdrawn: Vec<String>,
    /// What was assumed, for the user to read.
    pub notes: Vec<String>,
    pub(crate) collapse: Option<Collapse>,
}

impl Edits {
    pub(crate) fn is_empty(&self) -> bool {
        self.add_links.is_empty() && self.remove_links.is_empty() && self.remove_species.is_empty()
    }

    /// Such as `without pike`, for a title.
    pub(crate) fn in_words(&self) -> String {
        let eating = |word: &str, [prey, predator]: &[String; 2]| format!("{word} {predator} eating {prey}");
        let species = self.remove_species.iter().map(|name| format!("without {name}"));
        let removed = self.remove_links.iter().map(|link| eating("without", link));
        match &species.chain(removed).chain(self.add_links.iter().map(|link| eating("with", link))).collect::<Vec<_>>()
            [..]
        {
            [only] => only.clone(),
            [first, second] => format!("{first} and {second}"),
            all => format!("after {} edits", all.len()),
        }
    }

    /// The web with the links that the edits leave, and the places of the species that are removed.
    pub(crate) fn relink(&self, web: &Web) -> Result<(Web, Vec<usize>)> {
        let mut gone: Vec<usize> = self.remove_species.iter().map(|name| web.find(name)).collect::<Result<_>>()?;
        gone.sort_unstable();
        gone.dedup();
        let mut relinked = web.clone();
        for link @ [prey, predator] in &self.add_links {
            let [prey_text, predator_text] = [prey, predator].map(|name| quoted(name));
            require!(
                !self.remove_links.contains(link),
                "the link from {prey_text} to {predator_text} is both added and removed"
            );
            require!(
                !link.iter().any(|name| self.remove_species.contains(name)),
                "the link from {prey_text} to {predator_text} is added, but one of its species is removed"
            );
            relinked = relinked.linked_by_name(prey, predator)?;
        }
        for [prey, predator] in &self.remove_links {
            relinked = relinked.unlinked_by_name(prey, predator)?;
        }
        Ok((relinked.unlinked(|link| gone.contains(&link.prey) || gone.contains(&link.predator))?, gone))
    }

    /// Fails on a name or a link that the web lacks, and on a link that it has already.
    pub fn apply(&self, web: &Web, options: &ModelOptions) -> Result<Edited> {
        let mut notes: Vec<String> = Vec::new();
        let web = &with_rates_for_flows(web, options, &mut notes)?;
        let (relinked, gone) = self.relink(web)?;
        let remains = Unedited::of(web, self.starved)?.remains(relinked, &gone)?;
        let names = |places: &[usize]| places.iter().map(|&one| web.name(one).to_owned()).collect::<Vec<String>>();
        let mut edited = Edited {
            starved: names(&remains.starved),
            overdrawn: names(&remains.overdrawn),
            web: remains.web,
            collapse: remains.collapse,
            notes,
        };
        if !edited.starved.is_empty() && edited.web.is_some() {
            edited.notes.push(self.starved.note(&some_of(&edited.starved)));
        }
        if edited.collapse == Some(Collapse::MostStarve) {
            edited.notes.push("the web collapses: most species starve, so a more stable remainder is no gain".into());
        }
        if web.flows().is_some() {
            edited.notes.push(FLOWS_CONSERVED.into());
            edited.notes.extend(self.notes_on_idle_links(web)?);
            edited.notes.extend(remains.has_guesses.then(|| FLOW_GUESSED.into()));
            edited.notes.extend((!edited.overdrawn.is_empty()).then(|| note_on_overdrawn(&some_of(&edited.overdrawn))));
        } else if let Some(left) = edited.web.take() {
            edited.web = Some(with_turnover_as_in(web, left, options, &mut edited.notes)?);
        }
        Ok(edited)
    }

    fn notes_on_idle_links(&self, web: &Web) -> Result<Vec<String>> {
        let mut notes: Vec<String> = Vec::new();
        for [_, predator] in &self.add_links {
            if web.species()[web.find(predator)?].overrides.get(PRODUCTION_SHARE) == Some(&1.0) {
                notes.push(format!(
                    "{} keeps its production share of 1, and so gains nothing from the added link",
                    quoted(predator)
                ));
            }
        }
        Ok(notes)
    }
}

impl Edited {
    /// The sentence that tells of a collapse, if there is one.
    pub(crate) fn collapse_in_words(&self) -> Option<String> {
        let starved =
            if self.starved.is_empty() { String::new() } else { format!(" (starved: {})", some_of(&self.starved)) };
        self.collapse.as_ref().map(|reason| format!("the web collapses{starved}: {reason}"))
    }
}

fn note_on_kept_turnover(before: &Model) -> String {
    format!("each species keeps the turnover of the unedited web, {}", before.turnover_rule().describe())
}

/// Flows without biomasses give no turnover. It is written into such a web, so that changed diets can raise it.
fn with_rates_for_flows(web: &Web, options: &ModelOptions, notes: &mut Vec<String>) -> Result<Web> {
    let lacks_rates = web.flows().is_some() && web.species().iter().any(|species| species.turnover.is_none());
    match lacks_rates.then(|| Model::new(web, options)) {
        None => Ok(web.clone()),
        Some(Ok(model)) => {
            notes.push(note_on_kept_turnover(&model));
            web.with_turnover(model.turnover())
        }
        Some(Err(error)) => {
            notes.push(format!("the unedited web has no turnover to keep: {error}"));
            Ok(web.clone())
        }
    }
}

/// The rates are written into the web only where they would move otherwise.
fn with_turnover_as_in(original: &Web, edited: Web, options: &ModelOptions, notes: &mut Vec<String>) -> Result<Web> {
    let before = match Model::new(original, options) {
        Ok(model) => model,
        // Commands that need no model work on such a web, and an edit may be what mends it.
        Err(error) => {
            notes.push(format!("the unedited web has no turnover to keep: {error}"));
            return Ok(edited);
        }
    };
    let rates: Vec<f64> = edited.species().iter().filter_map(|species| before.turnover_of(&species.name)).collect();
    if Model::new(&edited, options).is_ok_and(|after| after.turnover() == rates) {
        return Ok(edited);
    }
    notes.push(note_on_kept_turnover(&before));
    edited.with_turnover(&rates)
}
