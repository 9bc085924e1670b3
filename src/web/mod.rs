//! The [`Web`] type, generators, and measures of structure.

mod edit;
mod flows;
mod generate;
mod graph;
mod levels;
pub(crate) mod niche;
pub(crate) mod null;
pub(crate) mod pool;
mod structure;

use std::collections::{BTreeMap, HashSet};

pub(crate) use edit::place_of;
pub(crate) use flows::{Balance, FlowSource, TimeUnit};
pub use flows::{Flows, Respiration};
pub(crate) use graph::Graph;
pub use levels::Level;
pub use structure::Structure;

use crate::error::{Result, require};
use crate::text::{counted, quoted};

/// What a web is called that has no name.
pub(crate) const NAMELESS: &str = "the web";

/// A dense Jacobian of this size takes 200 MB.
pub(crate) const MAX_SPECIES: usize = 5000;
pub(crate) const MAX_LINKS: usize = 1_000_000;
/// The link's weight among the predator's prey (for gamma).
pub(crate) const DIET_WEIGHT: &str = "diet_weight";
/// The link's weight among the prey's predators (for beta).
pub(crate) const LOSS_WEIGHT: &str = "loss_weight";

/// A node of a web.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Species {
    /// Unique within the web.
    pub name: String,
    /// Body mass. It is in grams if its unit is known, and otherwise in any one unit for the whole web.
    pub mass: Option<f64>,
    /// Whether the unit is known.
    pub mass_in_grams: bool,
    /// Biomass turnover rate (alpha).
    pub turnover: Option<f64>,
    /// Place on a logarithmic size scale from 0 to 1, as in U/L and niche webs.
    pub size_rank: Option<f64>,
    /// Values that replace the shared ones for this species, by the keys of the native file, such as `"F"`.
    pub overrides: BTreeMap<String, f64>,
    /// In a web with flows.
    pub(crate) balance: Option<Balance>,
}

impl Species {
    /// A species with nothing but a name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    fn check(&self) -> Result<()> {
        require!(!self.name.trim().is_empty(), "a species has an empty name");
        let name = || quoted(&self.name);
        for (key, value) in [("mass", self.mass), ("turnover", self.turnover)] {
            check_positive(key, value).map_err(|error| error.at(format!("species {}", name())))?;
        }
        let size = self.size_rank.unwrap_or(0.0);
        require!((0.0..=1.0).contains(&size), "species {}: size_rank is {size}, but must lie in 0..1", name());
        Ok(())
    }
}

/// All masses of a web have one unit, so it is known if it is for any.
pub(crate) fn are_in_grams(species: &[Species]) -> bool {
    species.iter().any(|species| species.mass.is_some() && species.mass_in_grams)
}

/// The bounds keep ratios and powers of these quantities finite.
pub(crate) fn check_positive(key: &str, value: Option<f64>) -> Result<()> {
    let value = value.unwrap_or(1.0);
    require!(value > 0.0, "{key} is {value}, but must be positive");
    require!((1e-60..=1e60).contains(&value), "{key} is {value:e}, outside the limits of 1e-60 and 1e60");
    Ok(())
}

/// One species eating another, or itself. Species are given by their place in [`Web::species`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The species that is eaten.
    pub prey: usize,
    /// The species that eats.
    pub predator: usize,
    /// Strength beside the predator's other prey and the prey's other predators. 1 if absent.
    pub weight: Option<f64>,
    /// Values that replace the shared ones for this link, by the keys of the native file, such as `"switching"`.
    pub overrides: BTreeMap<String, f64>,
}

impl Link {
    /// A link with no weight of its own.
    pub fn new(prey: usize, predator: usize) -> Self {
        Self { prey, predator, weight: None, overrides: BTreeMap::new() }
    }

    pub(crate) fn is_self_link(&self) -> bool {
        self.prey == self.predator
    }
}

/// Species, and who eats whom.
#[derive(Debug, Clone, PartialEq)]
pub struct Web {
    species: Vec<Species>,
    /// Sorted by predator, then prey.
    links: Vec<Link>,
    flow_source: Option<FlowSource>,
}

impl Web {
    /// Checks that there are at least two species, that names and links are unique, and that numbers are in range.
    pub fn new(species: Vec<Species>, mut links: Vec<Link>) -> Result<Self> {
        check_species_count(species.len())?;
        check_link_count(links.len())?;
        let mut names: HashSet<&str> = HashSet::with_capacity(species.len());
        for one in &species {
            one.check()?;
            require!(names.insert(&one.name), "two species are named {}", quoted(&one.name));
        }
        links.sort_by_key(|link| (link.predator, link.prey));
        let web = Self { species, links, flow_source: None };
        for (index, link) in web.links.iter().enumerate() {
            let last = link.prey.max(link.predator);
            require!(last < web.species.len(), "a link names species {last}, but there are {}", web.species.len());
            check_positive("weight", link.weight).map_err(|error| error.at(web.describe_link(link)))?;
            let next = web.links.get(index + 1).map(|next| (next.prey, next.predator));
            require!(next != Some((link.prey, link.predator)), "{} is given twice", web.describe_link(link));
        }
        Ok(web)
    }

    /// The species, in the order of the Jacobian's rows.
    pub fn species(&self) -> &[Species] {
        &self.species
    }

    /// All links, self-links included, ordered by predator and then by prey.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    pub(crate) fn len(&self) -> usize {
        self.species.len()
    }

    pub(crate) fn has_masses_in_grams(&self) -> bool {
        are_in_grams(&self.species)
    }

    /// The links between two different species.
    pub(crate) fn feeding_links(&self) -> impl Iterator<Item = &Link> + Clone {
        self.links.iter().filter(|link| !link.is_self_link())
    }

    pub(crate) fn name(&self, index: usize) -> &str {
        &self.species[index].name
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.species.iter().map(|species| species.name.clone()).collect()
    }

    /// Some of these species' names, for a message.
    pub(crate) fn list(&self, indices: impl IntoIterator<Item = usize>) -> String {
        crate::text::some_of(indices.into_iter().map(|index| self.name(index)))
    }

    pub(crate) fn describe_link(&self, link: &Link) -> String {
        format!("the link from {} to {}", quoted(self.name(link.prey)), quoted(self.name(link.predator)))
    }

    /// Such as "30 species, 259 links".
    pub(crate) fn size_in_words(&self) -> String {
        format!("{}, {}", counted(self.len(), "species"), counted(self.feeding_links().count(), "link"))
    }

    /// Links between different species, over N(N-1).
    pub(crate) fn connectance(&self) -> f64 {
        self.feeding_links().count() as f64 / (self.len() * (self.len() - 1)) as f64
    }
}

pub(crate) fn check_species_count(count: usize) -> Result<()> {
    require!(count >= 2, "a web needs at least 2 species, but this one has {count}");
    require!(count <= MAX_SPECIES, "{count} species are beyond the limit of {MAX_SPECIES}");
    Ok(())
}

pub(crate) fn check_link_count(count: usize) -> Result<()> {
    require!(count <= MAX_LINKS, "{count} links are beyond the limit of {MAX_LINKS}");
    Ok(())
}
