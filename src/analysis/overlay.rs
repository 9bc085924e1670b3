//! Two webs laid over each other, with species matched by name.

use std::collections::HashMap;

use serde::Serialize;

use super::edits::Edits;
use crate::error::Result;
use crate::text::{shortened, some_of};
use crate::web::{Graph, Link, Web};

/// What happens to a link on the way from the first web to the second.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LinkAction {
    /// Only the second web has it.
    #[default]
    Add,
    /// Only the first web has it.
    Remove,
    /// Both webs have the same links, and the predator's whole diet changes its weights or flows. The prey that is named
    /// is the one whose share changes most.
    Diet,
}

/// A link that only one of the webs has, or a diet that differs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Change {
    /// Its place among the union's links.
    pub link: usize,
    pub prey: usize,
    pub predator: usize,
    pub action: LinkAction,
}

/// Which of the webs have a species.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Home {
    First,
    Second,
    Both,
}

#[derive(Debug, Clone)]
pub(crate) struct Overlay {
    /// All species and links of both. Where both have one, it is the first web's.
    pub union: Web,
    homes: Vec<Home>,
    pub changes: Vec<Change>,
    /// The number of links that both have, but with other weights or overrides.
    pub reweighted: usize,
}

/// The species and links that two webs do not share.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Differences {
    pub only_in_a: Vec<String>,
    pub only_in_b: Vec<String>,
    pub common_species: usize,
    pub links_added: usize,
    pub links_removed: usize,
}

impl Differences {
    pub fn notes(&self) -> Vec<String> {
        let sides = [("A", &self.only_in_a), ("B", &self.only_in_b)].into_iter();
        sides
            .filter(|(_, names)| !names.is_empty())
            .map(|(web, names)| format!("species are matched by name, and only {web} has {}", some_of(names)))
            .collect()
    }
}

impl Overlay {
    pub fn of(first: &Web, second: &Web, keep_self_links: bool) -> Result<Self> {
        let keep_self_links = first.has_cannibalism(keep_self_links) || second.has_cannibalism(keep_self_links);
        let mut species = first.species().to_vec();
        let mut homes = vec![Home::First; first.len()];
        let in_first: HashMap<String, usize> = first.names().into_iter().zip(0..).collect();
        let mut places: Vec<usize> = Vec::new();
        for one in second.species() {
            if let Some(&place) = in_first.get(&one.name) {
                homes[place] = Home::Both;
                places.push(place);
            } else {
                places.push(species.len());
                species.push(one.clone());
                homes.push(Home::Second);
            }
        }
        let moved = |link: &Link| Link { prey: places[link.prey], predator: places[link.predator], ..link.clone() };
        let second = Web::new(species.clone(), second.links().iter().map(moved).collect())?;
        let added = second.links().iter().filter(|link| first.link_between(link.prey, link.predator).is_none());
        let union = first.remade(species, first.links().iter().chain(added).cloned().collect())?;
        let mut changes: Vec<Change> = Vec::new();
        let mut reweighted = 0;
        for (index, link) in union.links().iter().enumerate() {
            let Link { prey, predator, .. } = *link;
            if link.is_self_link() && !keep_self_links {
                continue;
            }
            match [first, &second].map(|web| web.link_between(prey, predator)) {
                [Some(_), Some(other)] => reweighted += usize::from(second.links()[other] != *link),
                [Some(_), None] => changes.push(Change { link: index, prey, predator, action: LinkAction::Remove }),
                [None, _] => changes.push(Change { link: index, prey, predator, action: LinkAction::Add }),
            }
        }
        Ok(Self { union, homes, changes, reweighted })
    }

    /// Whether the second web has the species.
    pub fn stays(&self, species: usize) -> bool {
        self.homes[species] != Home::First
    }

    /// Such as "+ 0 → 18", for the change that leads to a stage. Names are cut to this many letters.
    pub fn step_name(&self, stage: usize, letters: usize) -> String {
        let Some(&change) = stage.checked_sub(1).and_then(|step| self.changes.get(step)) else { return "start".into() };
        let [prey, predator] =
            [change.prey, change.predator].map(|species| shortened(self.union.name(species), letters));
        match change.action {
            LinkAction::Add => format!("+ {prey} → {predator}"),
            LinkAction::Remove => format!("− {prey} → {predator}"),
            LinkAction::Diet => format!("diet of {predator}"),
        }
    }

    pub fn differences(&self) -> Differences {
        let names_at = |home: Home| -> Vec<String> {
            let species = (0..self.homes.len()).filter(|&species| self.homes[species] == home);
            species.map(|species| self.union.name(species).to_owned()).collect()
        };
        let count = |action: LinkAction| self.changes.iter().filter(|change| change.action == action).count();
        Differences {
            only_in_a: names_at(Home::First),
            only_in_b: names_at(Home::Second),
            common_species: names_at(Home::Both).len(),
            links_added: count(LinkAction::Add),
            links_removed: count(LinkAction::Remove),
        }
    }

    /// From a web to the links that the edits leave. Whoever starves is still there.
    pub fn of_edits(web: &Web, edits: &Edits, keep_self_links: bool) -> Result<Self> {
        let (relinked, gone) = edits.relink(web)?;
        let mut overlay = Self::of(web, &relinked, keep_self_links)?;
        gone.into_iter().for_each(|species| overlay.homes[species] = Home::First);
        Ok(overlay)
    }

    /// The union's species with the links there are after this many changes.
    pub fn links_after(&self, steps: usize) -> Result<Web> {
        self.links_with(&(0..self.changes.len()).map(|step| step < steps).collect::<Vec<bool>>())
    }

    /// The same, for any of the changes.
    pub fn links_with(&self, made: &[bool]) -> Result<Web> {
        let mut present = vec![true; self.union.links().len()];
        for (change, &is_made) in self.changes.iter().zip(made) {
            present[change.link] = change.action == LinkAction::Diet || is_made == (change.action == LinkAction::Add);
        }
        let links = self.union.links().iter().zip(present).filter(|(_, present)| *present);
        self.union.with_links(links.map(|(link, _)| link.clone()))
    }

    /// The species that take no part in such a web. One that only one web has takes part while it has a link, and at
    /// that web's end of the sequence.
    pub fn absent_from(&self, relinked: &Web, made: &[bool]) -> Vec<usize> {
        let is_at_home = |species: usize| match self.homes[species] {
            Home::Both => true,
            Home::First => !made.contains(&true),
            Home::Second => !made.contains(&false),
        };
        Graph::of(relinked).isolated().filter(|&species| !is_at_home(species)).collect()
    }
}
