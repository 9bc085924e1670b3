//! Null webs: random ones that keep some features of a given web.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::niche::{NicheDraw, RandomModel};
use super::{Graph, Link, Species, Web};
use crate::error::{Result, invalid, require};
use crate::numerics::Random;
use crate::sorting::Arrange;

const TRIES_FOR_EACH_LINK: usize = 30;
/// A niche web's number of links may differ by this share.
const LINK_TOLERANCE: f64 = 0.03;
/// Equal levels differ by rounding.
const SAME_LEVEL: f64 = 1e-9;
/// Swapped webs are drawn again up to this many times, and niche webs until so many pairs of species were tried.
const MOST_SHUFFLES: usize = 1000;
const MOST_NICHE_PAIRS: usize = 500_000_000;

/// What a null web keeps of the real one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum NullKind {
    /// Each species' numbers of prey and predators, with links that run up the real web's trophic levels.
    Ordered,
    /// Those numbers alone.
    Free,
    /// The numbers of species and links, in the niche model.
    Niche,
}

impl NullKind {
    pub fn key(self) -> &'static str {
        ["ordered", "free", "niche"][self as usize]
    }

    pub fn in_words(self) -> &'static str {
        ["links swapped within the order of trophic levels", "links swapped freely", "the niche model"][self as usize]
    }
}

/// A web, ready to be randomised.
pub(crate) struct Shuffler {
    /// Every species has its turnover.
    pub web: Web,
    levels: Vec<f64>,
}

impl Web {
    /// Without its flows, and all that follows from them but the turnover.
    pub(crate) fn links_alone(&self) -> Result<Self> {
        let species =
            self.species.iter().map(|one| Species { overrides: Default::default(), balance: None, ..one.clone() });
        Self::new(species.collect(), self.links.iter().map(|link| Link::new(link.prey, link.predator)).collect())
    }
}

impl Shuffler {
    pub fn new(web: Web) -> Result<Self> {
        let graph = Graph::of(&web);
        let unfed = web.list(graph.unreachable());
        require!(
            unfed.is_empty(),
            "every species of a null web has a path from a producer, but this web has none to {unfed}; leave those out \
             with --drop-unreachable"
        );
        Ok(Self { levels: graph.heights().0, web })
    }

    pub fn draw(&self, kind: NullKind, random: &mut Random) -> Result<Web> {
        let tries = match kind {
            NullKind::Niche => (MOST_NICHE_PAIRS / self.web.len().pow(2)).clamp(100, 100_000),
            _ => MOST_SHUFFLES,
        };
        for _ in 0..tries {
            let drawn = match kind {
                NullKind::Niche => self.of_niche_model(random)?,
                _ => Some(self.swapped(kind == NullKind::Ordered, random)?),
            };
            if let Some(web) = drawn.filter(|web| Graph::of(web).unreachable().is_empty()) {
                return Ok(web);
            }
        }
        Err(invalid!(
            "in {tries} tries, no {} null web had the web's links and a path from a producer to every species; choose \
             another kind with --null",
            kind.key()
        ))
    }

    /// Two predators swap one prey each. A link's weight stays with its predator, and self-links stay as they are.
    fn swapped(&self, keeps_order: bool, random: &mut Random) -> Result<Web> {
        let (own, mut links): (Vec<Link>, Vec<Link>) = self.web.links.iter().cloned().partition(Link::is_self_link);
        let mut present: HashSet<[usize; 2]> = links.iter().map(|link| [link.prey, link.predator]).collect();
        let rises = |[prey, predator]: [usize; 2]| self.levels[predator] > self.levels[prey] + SAME_LEVEL;
        for _ in 0..TRIES_FOR_EACH_LINK * links.len() {
            let places = [random.below(links.len()), random.below(links.len())];
            let old = places.map(|place| [links[place].prey, links[place].predator]);
            let new = [[old[1][0], old[0][1]], [old[0][0], old[1][1]]];
            let is_free = new.iter().all(|ends| ends[0] != ends[1] && !present.contains(ends));
            if is_free && (!keeps_order || old.into_iter().chain(new).all(rises)) {
                old.iter().for_each(|ends| _ = present.remove(ends));
                present.extend(new);
                places.into_iter().zip(new).for_each(|(place, [prey, _])| links[place].prey = prey);
            }
        }
        self.web.with_links(links.into_iter().chain(own))
    }

    /// The slowest species gets the highest niche value, and each link the weight of a random real one. `None` if the
    /// number of links is too far off.
    fn of_niche_model(&self, random: &mut Random) -> Result<Option<Web>> {
        let real: Vec<&Link> = self.web.feeding_links().collect();
        let count = self.web.len();
        let connectance = real.len() as f64 / (count * count) as f64;
        RandomModel::Niche
            .check(count, connectance)
            .map_err(|error| error.at("the niche model cannot have this web's links"))?;
        let mut links = NicheDraw::new(count, connectance, random).links();
        links.retain(|link| !link.is_self_link());
        if links.len().abs_diff(real.len()) as f64 > LINK_TOLERANCE * real.len() as f64 {
            return Ok(None);
        }
        let mut by_niche: Vec<usize> = (0..count).collect();
        let turnover = |species: usize| self.web.species[species].turnover.unwrap_or_default();
        by_niche.arrange_by(|&a, &b| turnover(b).total_cmp(&turnover(a)));
        let placed = |link: Link| Link {
            prey: by_niche[link.prey],
            predator: by_niche[link.predator],
            ..real[random.below(real.len())].clone()
        };
        let own = self.web.links.iter().filter(|link| link.is_self_link()).cloned();
        self.web.with_links(links.into_iter().map(placed).chain(own)).map(Some)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shuffler() -> Shuffler {
        let web = RandomModel::Niche.draw_or_explain(25, 0.15, &mut Random::new(3, 0)).unwrap();
        let rates: Vec<f64> = (0..25).map(|species| f64::from(species * 7 % 25 + 1)).collect();
        Shuffler::new(web.with_turnover(&rates).unwrap()).unwrap()
    }

    #[test]
    fn swaps_keep_each_species_numbers_and_ordered_ones_the_order() {
        let shuffler = shuffler();
        let degrees = |web: &Web| {
            let graph = Graph::of(web);
            [graph.prey, graph.predators].map(|lists| lists.iter().map(Vec::len).collect::<Vec<_>>())
        };
        for kind in [NullKind::Ordered, NullKind::Free] {
            let null = shuffler.draw(kind, &mut Random::new(1, 0)).unwrap();
            assert!(degrees(&null) == degrees(&shuffler.web) && null.species() == shuffler.web.species());
            let mut new =
                null.links().iter().filter(|link| shuffler.web.link_between(link.prey, link.predator).is_none());
            assert!(new.clone().count() > 10);
            assert_eq!(
                new.all(|link| shuffler.levels[link.predator] > shuffler.levels[link.prey]),
                kind == NullKind::Ordered
            );
        }
    }

    #[test]
    fn a_niche_web_has_nearly_the_links_and_its_fastest_species_is_a_producer() {
        let shuffler = shuffler();
        let fastest = (0..25).find(|&species| shuffler.web.species()[species].turnover == Some(25.0)).unwrap();
        for stream in 0..20 {
            let null = shuffler.draw(NullKind::Niche, &mut Random::new(1, stream)).unwrap();
            let [own, real] = [&null, &shuffler.web].map(|web| web.feeding_links().count() as f64);
            assert!((own / real - 1.0).abs() <= 0.03 && Graph::of(&null).prey[fastest].is_empty());
        }
    }
}
