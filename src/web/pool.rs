//! Webs drawn from a pool of species by body mass (Awender 2023, chapter 4).

use serde::{Deserialize, Serialize};

use super::{Link, Species, Web, check_positive, check_species_count};
use crate::error::{Result, invalid, require};
use crate::numerics::Random;
use crate::text::{nearest, quoted};

/// The a, b, c and d of a species that has none of its own.
pub(crate) const STANDARD_TRAITS: [f64; 4] = [1.41, 3.73, -1.87, 1.0];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Member {
    pub name: String,
    pub mass: f64,
    /// A species with none lives everywhere.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub habitats: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub traits: Option<[f64; 4]>,
    /// With its own traits, the species uses the prey's mass over its own.
    #[serde(default)]
    pub inverted_ratio: bool,
    /// Whether it is drawn only when asked for.
    #[serde(default)]
    pub visitor: bool,
}

/// The chance of a link where the predator is `ratio` times as heavy as its prey.
pub(crate) fn link_probability([a, b, c, d]: [f64; 4], ratio: f64) -> f64 {
    let inner = (d * ratio).ln();
    if inner > 0.0 { 1.0 / (1.0 + (-(a + b * inner.ln() + c * inner.ln().powi(2))).exp()) } else { 0.0 }
}

impl Member {
    pub fn own_probability(&self, ratio: f64) -> f64 {
        match self.traits {
            Some(traits) => link_probability(traits, if self.inverted_ratio { ratio.recip() } else { ratio }),
            None => link_probability(STANDARD_TRAITS, ratio),
        }
    }

    fn meets(&self, other: &Self) -> bool {
        self.habitats.is_empty()
            || other.habitats.is_empty()
            || self.habitats.iter().any(|habitat| other.habitats.contains(habitat))
    }
}

/// What is known of a pool's species when their links are drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PoolModel {
    /// Standard traits for all, and even shares.
    Base,
    /// Each species' own traits.
    Traits,
    /// Links weigh their probability.
    Weights,
    /// No link without a common habitat.
    Habitats,
    /// Traits, weights and habitats together.
    #[default]
    Full,
}

impl PoolModel {
    pub(crate) const ALL: [Self; 5] = [Self::Base, Self::Traits, Self::Weights, Self::Habitats, Self::Full];

    pub(crate) fn name(self) -> &'static str {
        ["base", "traits", "weights", "habitats", "full"][self as usize]
    }

    fn has(self, feature: Self) -> bool {
        self == feature || self == Self::Full
    }
}

/// Species with body masses, from which webs are drawn. See also [`read_pool`](crate::read_pool).
#[derive(Debug, Clone, PartialEq)]
pub struct Pool {
    members: Vec<Member>,
}

impl Pool {
    /// A pool of these species, which all need a mass. They have the standard foraging traits, and share one habitat.
    pub fn new(species: &[Species]) -> Result<Self> {
        let member = |one: &Species| {
            let mass = one.mass.ok_or_else(|| invalid!("{} needs a mass to be in a pool", quoted(&one.name)))?;
            let name = one.name.clone();
            Ok(Member { name, mass, habitats: Vec::new(), traits: None, inverted_ratio: false, visitor: false })
        };
        Self::of_members(species.iter().map(member).collect::<Result<_>>()?)
    }

    /// A connected web of `count` species, with links drawn by the ratio of their masses (Awender 2023, chapter 4). A
    /// seed gives the same web in every release.
    pub fn draw(&self, count: usize, model: PoolModel, seed: u64) -> Result<Web> {
        Sampler::new(self, &Variant::of(model))?.draw(count, &mut Random::new(seed, 0))
    }

    pub(crate) fn of_members(members: Vec<Member>) -> Result<Self> {
        // A web of the members checks their number, names and masses.
        Web::new(
            members.iter().map(|member| Species { mass: Some(member.mass), ..Species::new(&member.name) }).collect(),
            Vec::new(),
        )?;
        for member in &members {
            check_positive("the trait d", member.traits.map(|traits| traits[3]))
                .map_err(|error| error.at(quoted(&member.name)))?;
        }
        Ok(Self { members })
    }

    pub(crate) fn members(&self) -> &[Member] {
        &self.members
    }

    fn find(&self, name: &str) -> Result<usize> {
        let exact = self.members.iter().position(|member| member.name == name);
        exact
            .or_else(|| self.members.iter().position(|member| member.name.to_lowercase() == name.trim().to_lowercase()))
            .ok_or_else(|| {
                let near = nearest(name, self.members.iter().map(|member| member.name.as_str())).unwrap_or_default();
                invalid!("the pool has no species {}; the nearest name is {}", quoted(name), quoted(near))
            })
    }
}

/// How webs are drawn from a pool.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Variant {
    pub name: Option<String>,
    pub model: PoolModel,
    /// Species that every web has.
    pub require: Vec<String>,
    /// Species that no web has.
    pub exclude: Vec<String>,
    /// Pairs of a species that leaves the pool and one that takes its place.
    pub swap: Vec<[String; 2]>,
}

impl Variant {
    pub fn of(model: PoolModel) -> Self {
        Self { model, ..Self::default() }
    }

    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(self.model.name())
    }
}

/// Draws the webs of one variant.
#[derive(Debug, Clone)]
pub(crate) struct Sampler<'a> {
    pool: &'a Pool,
    /// Entry `[predator * pool size + prey]`.
    probabilities: Vec<f64>,
    weighted: bool,
    required: Vec<usize>,
    optional: Vec<usize>,
}

impl<'a> Sampler<'a> {
    pub fn new(pool: &'a Pool, variant: &Variant) -> Result<Self> {
        let find_all = |names: &[String]| names.iter().map(|name| pool.find(name)).collect::<Result<Vec<usize>>>();
        let (mut required, excluded) = (find_all(&variant.require)?, find_all(&variant.exclude)?);
        let mut available: Vec<bool> = pool.members.iter().map(|member| !member.visitor).collect();
        for [leaving, entering] in &variant.swap {
            let (leaving, entering) = (pool.find(leaving)?, pool.find(entering)?);
            (available[leaving], available[entering]) = (false, true);
            required.iter_mut().filter(|member| **member == leaving).for_each(|member| *member = entering);
        }
        required.sort_unstable();
        required.dedup();
        if let Some(&both) = required.iter().find(|member| excluded.contains(member)) {
            return Err(invalid!("{} is both required and excluded", quoted(&pool.members[both].name)));
        }
        let optional = (0..pool.members.len())
            .filter(|member| available[*member] && !required.contains(member) && !excluded.contains(member))
            .collect();
        let probability = |predator: &Member, prey: &Member| match variant.model {
            model if predator.name == prey.name || (model.has(PoolModel::Habitats) && !predator.meets(prey)) => 0.0,
            model if model.has(PoolModel::Traits) => predator.own_probability(predator.mass / prey.mass),
            _ => link_probability(STANDARD_TRAITS, predator.mass / prey.mass),
        };
        let probabilities = pool
            .members
            .iter()
            .flat_map(|predator| pool.members.iter().map(move |prey| probability(predator, prey)))
            .collect();
        Ok(Self { pool, probabilities, weighted: variant.model.has(PoolModel::Weights), required, optional })
    }

    pub fn unweighted(self) -> Self {
        Self { weighted: false, ..self }
    }

    /// The members that can be drawn, rising.
    pub fn members(&self) -> Vec<usize> {
        let mut members = [&self.required[..], &self.optional].concat();
        members.sort_unstable();
        members
    }

    pub fn probability(&self, prey: usize, predator: usize) -> f64 {
        self.probabilities[predator * self.pool.members.len() + prey]
    }

    /// Draws every link among the members. Prey and predator are places in `members`.
    pub fn draw_links(&self, members: &[usize], random: &mut Random) -> Vec<[usize; 2]> {
        let pairs = (0..members.len()).flat_map(|predator| (0..members.len()).map(move |prey| [prey, predator]));
        pairs
            .filter(|&[prey, predator]| {
                let chance = self.probability(members[prey], members[predator]);
                chance > 0.0 && random.uniform() < chance
            })
            .collect()
    }

    pub fn web(&self, members: &[usize], links: &[[usize; 2]]) -> Result<Web> {
        let species = members.iter().map(|&member| Species {
            mass: Some(self.pool.members[member].mass),
            ..Species::new(&self.pool.members[member].name)
        });
        let link = |&[prey, predator]: &[usize; 2]| Link {
            weight: self.weighted.then(|| self.probability(members[prey], members[predator])),
            ..Link::new(prey, predator)
        };
        Web::new(species.collect(), links.iter().map(link).collect())
    }

    /// Chooses species and draws their links, and starts again, species included, until the web is connected.
    pub fn draw(&self, size: usize, random: &mut Random) -> Result<Web> {
        check_species_count(size)?;
        let (required, most) = (self.required.len(), self.required.len() + self.optional.len());
        require!(size <= most, "a web of {size} species was asked for, but the pool offers only {most}");
        require!(size >= required, "a web of {size} species cannot hold the {required} that are required");
        let mut optional = self.optional.clone();
        let attempts = (200_000_000 / size.pow(2)).clamp(20, 1_000_000);
        for _ in 0..attempts {
            random.choose(&mut optional, size - required);
            let mut members = [&self.required, &optional[..size - required]].concat();
            members.sort_unstable();
            let links = self.draw_links(&members, random);
            let mut sets = petgraph::unionfind::UnionFind::<usize>::new(size);
            if links.iter().filter(|&&[prey, predator]| sets.union(prey, predator)).count() + 1 == size {
                return self.web(&members, &links);
            }
        }
        Err(invalid!(
            "the pool gave no connected web of {size} species in {attempts} draws: too few of its species can eat each \
             other, by mass or by habitat; ask for smaller webs or another model"
        ))
    }
}
