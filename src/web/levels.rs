//! Trophic levels. Producers are at level 1.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::{DIET_WEIGHT, Graph, Species, Web};
use crate::numerics::{Matrix, modes};
use crate::sorting::Arrange;
use crate::text::{counted, rounded};

/// A way to count trophic levels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// One more than the lowest level among the prey.
    Shortest,
    /// One more than the mean level of the prey.
    PreyAveraged,
    /// The mean of those two.
    ShortWeighted,
    /// One more than the mean level of the prey, each by its share of the diet, as in Ecopath.
    Weighted,
}

type Weigh<'a> = &'a dyn Fn(usize, &[usize]) -> Vec<(usize, f64)>;

impl Graph {
    /// One more than the lowest level among the prey. Absent without a path from a producer.
    pub fn shortest_levels(&self) -> Vec<Option<f64>> {
        self.steps_from_producers().into_iter().map(|steps| steps.map(|steps| steps as f64 + 1.0)).collect()
    }

    /// One more than the mean level of the prey. Absent for a species with no path from a producer, and for all that
    /// such a species feeds.
    pub fn prey_averaged_levels(&self) -> Vec<Option<f64>> {
        self.levels_by(&|_, diet| diet.iter().map(|&prey| (prey, 1.0)).collect())
    }

    /// The same with weights: `weigh` takes a consumer and its prey, and gives the weight of each that counts.
    fn levels_by(&self, weigh: Weigh) -> Vec<Option<f64>> {
        let tainted = self.distances(self.unreachable(), &[&self.predators]);
        let mut system = Matrix::identity(self.len(), self.len());
        for predator in (0..self.len()).filter(|&one| tainted[one].is_none() && !self.prey[one].is_empty()) {
            let weights = weigh(predator, &self.prey[predator]);
            let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
            weights.into_iter().for_each(|(prey, weight)| system[(predator, prey)] -= weight / total);
        }
        let levels = modes::solve(&system, &vec![1.0; self.len()]);
        (0..self.len()).map(|species| Some(levels.as_ref().filter(|_| tainted[species].is_none())?[species])).collect()
    }

    /// A level for every species, and its name: prey-averaged where that exists for all, and otherwise the shortest,
    /// with species that have none above the rest.
    pub fn heights(&self) -> (Vec<f64>, &'static str) {
        if let Some(levels) = self.prey_averaged_levels().into_iter().collect() {
            return (levels, "trophic level (prey-averaged)");
        }
        let shortest = self.shortest_levels();
        let above = shortest.iter().flatten().copied().fold(0.0, f64::max) + 1.0;
        (shortest.iter().map(|level| level.unwrap_or(above)).collect(), "shortest trophic level (top row: none)")
    }

    /// The mean of the other two levels (Williams and Martinez 2004).
    pub fn short_weighted_levels(&self) -> Vec<Option<f64>> {
        let both = self.shortest_levels().into_iter().zip(self.prey_averaged_levels());
        both.map(|(shortest, averaged)| Some((shortest? + averaged?) / 2.0)).collect()
    }
}

impl Graph {
    /// Without the links that close a feeding loop: within a loop, a species keeps only the prey that are nearer to
    /// the producers than itself.
    fn without_loops(&self) -> Self {
        let links =
            self.prey.iter().enumerate().flat_map(|(predator, diet)| diet.iter().map(move |&prey| (prey, predator)));
        let mut loops: Vec<usize> = (0..self.len()).collect();
        for members in kosaraju_scc(&DiGraph::<(), (), usize>::from_edges(links)) {
            members.iter().for_each(|member| loops[member.index()] = members[0].index());
        }
        let steps = self.steps_from_producers();
        let stays = |prey: usize, predator: usize| loops[prey] != loops[predator] || steps[prey] < steps[predator];
        let mut kept = self.clone();
        for species in 0..self.len() {
            kept.prey[species].retain(|&prey| stays(prey, species));
            kept.predators[species].retain(|&predator| stays(species, predator));
        }
        kept
    }
}

impl Web {
    /// Each species' trophic level. Producers are at 1. A species with no path from one has none, and nor has a
    /// species whose mean would need it.
    pub fn levels(&self, kind: Level) -> Vec<Option<f64>> {
        match kind {
            Level::Shortest => Graph::of(self).shortest_levels(),
            Level::PreyAveraged => Graph::of(self).prey_averaged_levels(),
            Level::ShortWeighted => Graph::of(self).short_weighted_levels(),
            Level::Weighted => self.weighted_levels(),
        }
    }

    /// One more than the mean level of the prey, each by its share of the diet, as in Ecopath: cannibalism counts, and
    /// imports do not. Absent where the prey-averaged level is.
    fn weighted_levels(&self) -> Vec<Option<f64>> {
        Graph::of(self).levels_by(&|predator, diet| {
            let links = diet.iter().chain([&predator]).filter_map(|&prey| self.link_between(prey, predator));
            let weighed = links
                .map(|place| &self.links[place])
                .map(|link| (link.prey, link.overrides.get(DIET_WEIGHT).copied().or(link.weight).unwrap_or(1.0)));
            weighed.collect()
        })
    }

    /// The levels at which species are drawn, and their name. Flows weigh the prey.
    pub(crate) fn heights(&self) -> (Vec<f64>, &'static str) {
        match self.flows().and_then(|_| self.weighted_levels().into_iter().collect()) {
            Some(levels) => (levels, "trophic level (weighted by diet)"),
            None => Graph::of(self).heights(),
        }
    }

    /// Says how far feeding loops raise a prey-averaged level, if that is by a whole level or more.
    pub(crate) fn inflation_by_loops(&self) -> Option<String> {
        let graph = Graph::of(self);
        let plain = graph.without_loops();
        if plain.prey == graph.prey {
            return None;
        }
        let levels: Vec<f64> = graph.prey_averaged_levels().into_iter().collect::<Option<_>>()?;
        let without: Vec<f64> = plain.prey_averaged_levels().into_iter().collect::<Option<_>>()?;
        let raised: Vec<usize> = (0..self.len()).filter(|&species| levels[species] - without[species] >= 1.0).collect();
        let highest = raised.iter().copied().max_by(|&a, &b| levels[a].total_cmp(&levels[b]))?;
        Some(format!(
            "feeding loops raise the trophic levels of {} by one or more, up to {} where it would be {}",
            counted(raised.len(), "species"),
            rounded(levels[highest]),
            rounded(without[highest])
        ))
    }

    /// Each species' rank from the bottom, and what it goes by: size or mass where all have one, or else level. Equals
    /// go by name, so that the order in which they are listed does not matter.
    pub(crate) fn ranks(&self) -> (Vec<usize>, &'static str) {
        let all = |value: fn(&Species) -> Option<f64>| self.species.iter().map(value).collect::<Option<Vec<f64>>>();
        let (keys, label) = match all(|species| species.size_rank).or_else(|| all(|species| species.mass)) {
            Some(sizes) => (sizes, "rank by size"),
            None => {
                let (levels, _) = Graph::of(self).heights();
                // Equal levels differ by rounding.
                (levels.iter().map(|level| (level * 1e9).round()).collect(), "rank by trophic level")
            }
        };
        // Shorter names first, which puts numbers in their order.
        let name = |species: usize| (self.name(species).len(), self.name(species));
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.arrange_by(|&a, &b| keys[a].total_cmp(&keys[b]).then_with(|| name(a).cmp(&name(b))));
        let mut ranks = vec![0; self.len()];
        order.into_iter().enumerate().for_each(|(rank, species)| ranks[species] = rank);
        (ranks, label)
    }
}
