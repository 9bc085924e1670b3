//! Webs made from other webs.

use super::{Link, Species, Web};
use crate::error::{Result, invalid};
use crate::text::{nearest, quoted};

impl Web {
    /// The place of the species with this name.
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        self.species.iter().position(|species| species.name == name).ok_or_else(|| {
            let near = nearest(name, self.species.iter().map(|species| species.name.as_str())).unwrap_or_default();
            invalid!("the web has no species {}; the nearest name is {}", quoted(name), quoted(near))
        })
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
        Self::new(species.map(|(species, _)| species.clone()).collect(), links.collect())
    }

    /// The same species with other links.
    pub(crate) fn with_links(&self, links: impl IntoIterator<Item = Link>) -> Result<Self> {
        Self::new(self.species.clone(), links.into_iter().collect())
    }

    /// The same web with other turnover rates.
    pub(crate) fn with_turnover(&self, rate: impl Fn(usize) -> Option<f64>) -> Result<Self> {
        let species =
            self.species.iter().enumerate().map(|(index, one)| Species { turnover: rate(index), ..one.clone() });
        Self::new(species.collect(), self.links.clone())
    }

    /// The place in `links` of the link between two species.
    pub(crate) fn link_between(&self, prey: usize, predator: usize) -> Option<usize> {
        self.links.binary_search_by_key(&(predator, prey), |link| (link.predator, link.prey)).ok()
    }
}
