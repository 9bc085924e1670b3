//! Webs made from other webs.

use super::{Link, Species, Web};
use crate::error::{Result, invalid, require};
use crate::statistics::Moments;
use crate::text::{nearest, quoted};

/// The place of a species among the names of a web.
pub(crate) fn place_of<'a>(name: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<usize> {
    names.clone().position(|own| own == name).ok_or_else(|| {
        let near = nearest(name, names).unwrap_or_default();
        invalid!("the web has no species {}; the nearest name is {}", quoted(name), quoted(near))
    })
}

impl Web {
    /// Adds a link that the web lacks, and changes nothing else.
    pub(crate) fn linked_by_name(&self, prey: &str, predator: &str) -> Result<Self> {
        let link = Link::new(self.find(prey)?, self.find(predator)?);
        let is_new = self.link_between(link.prey, link.predator).is_none();
        require!(is_new, "the web has {} already", self.describe_link(&link));
        if self.links.iter().any(|link| link.weight.is_some()) {
            return self.linked(link.prey, link.predator);
        }
        self.with_links(self.links.iter().cloned().chain([link]))
    }

    /// Removes a link that the web has, and changes nothing else.
    pub(crate) fn unlinked_by_name(&self, prey: &str, predator: &str) -> Result<Self> {
        let gone = Link::new(self.find(prey)?, self.find(predator)?);
        require!(self.link_between(gone.prey, gone.predator).is_some(), "the web lacks {}", self.describe_link(&gone));
        self.unlinked(|link| link.prey == gone.prey && link.predator == gone.predator)
    }

    /// Adds a species with a new name and no links, as the last one. It must have the turnover, size rank or mass
    /// that the others' rates come from, or all of those would be passed over.
    pub fn with_species(&self, species: Species) -> Result<Self> {
        type Measure = fn(&Species) -> Option<f64>;
        let measures: [(&str, Measure); 3] =
            [("turnover", |one| one.turnover), ("size_rank", |one| one.size_rank), ("mass", |one| one.mass)];
        let in_use = measures.into_iter().find(|(_, measure)| self.species.iter().all(|one| measure(one).is_some()));
        if let Some((key, measure)) = in_use {
            require!(
                measure(&species).is_some(),
                "{} needs a {key}, as every other species has one",
                quoted(&species.name)
            );
        }
        require!(
            self.flow_source.is_none() || species.overrides.contains_key("mortality_share"),
            "{} needs a mortality_share among its overrides, as the flows give every other species one",
            quoted(&species.name)
        );
        self.remade(self.species.iter().cloned().chain([species]).collect(), self.links.clone())
    }

    /// The place of the species with this name.
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        place_of(name, self.species.iter().map(|species| species.name.as_str()))
    }

    /// Other species and links, whose shares have the same source.
    pub(crate) fn remade(&self, species: Vec<Species>, links: Vec<Link>) -> Result<Self> {
        Ok(Self::new(species, links)?.with_flow_source(self.flow_source))
    }

    /// The web without these species and their links.
    pub(crate) fn without(&self, dropped: &[usize]) -> Result<Self> {
        let mut places: Vec<Option<usize>> = vec![Some(0); self.len()];
        dropped.iter().for_each(|&index| places[index] = None);
        places.iter_mut().flatten().enumerate().for_each(|(place, slot)| *slot = place);
        let species = self.species.iter().zip(&places).filter(|(_, place)| place.is_some());
        let links = (self.links.iter()).filter_map(|link| {
            Some(Link { prey: places[link.prey]?, predator: places[link.predator]?, ..link.clone() })
        });
        self.remade(species.map(|(species, _)| species.clone()).collect(), links.collect())
    }

    /// The same species with other links.
    pub(crate) fn with_links(&self, links: impl IntoIterator<Item = Link>) -> Result<Self> {
        self.remade(self.species.clone(), links.into_iter().collect())
    }

    /// The same web with a new link. It weighs as much as the predator's other links do on average, or else as the
    /// web's.
    pub(crate) fn linked(&self, prey: usize, predator: usize) -> Result<Self> {
        let weight = |link: &Link| link.weight.unwrap_or(1.0);
        let diet: Moments = self.feeding_links().filter(|link| link.predator == predator).map(weight).collect();
        let usual = diet.mean().or_else(|| self.feeding_links().map(weight).collect::<Moments>().mean());
        self.with_links(self.links.iter().cloned().chain([Link { weight: usual, ..Link::new(prey, predator) }]))
    }

    /// The same species, without the links that `goes` picks.
    pub(crate) fn unlinked(&self, goes: impl Fn(&Link) -> bool) -> Result<Self> {
        self.with_links(self.links.iter().filter(|link| !goes(link)).cloned())
    }

    /// The same web with other turnover rates.
    pub(crate) fn with_turnover(&self, rates: &[f64]) -> Result<Self> {
        let species =
            self.species.iter().zip(rates).map(|(one, &rate)| Species { turnover: Some(rate), ..one.clone() });
        self.remade(species.collect(), self.links.clone())
    }

    /// The place in `links` of the link between two species.
    pub(crate) fn link_between(&self, prey: usize, predator: usize) -> Option<usize> {
        self.links.binary_search_by_key(&(predator, prey), |link| (link.predator, link.prey)).ok()
    }
}
