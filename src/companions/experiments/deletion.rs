//! Deleting species one at a time, with the secondary extinctions that follow.

use super::lotka_volterra::LotkaVolterra;
use crate::error::{Error, Result};
use crate::numerics::Random;
use crate::web::{Graph, Web};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Trait {
    Mass,
    Level,
    Links,
    Predators,
    Prey,
    Biomass,
    Abundance,
    NetEffect,
    Random,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Order {
    pub by: Trait,
    pub highest_first: bool,
}

impl Order {
    /// All seventeen.
    pub fn all() -> impl Iterator<Item = Self> {
        use Trait::*;
        let ranked = [Mass, Level, Links, Predators, Prey, Biomass, Abundance, NetEffect].into_iter();
        ranked
            .flat_map(|by| [true, false].map(|highest_first| Self { by, highest_first }))
            .chain([Self { by: Random, highest_first: true }])
    }

    pub fn name(self) -> String {
        let by = ["mass", "level", "links", "predators", "prey", "biomass", "abundance", "net effect", "random"]
            [self.by as usize];
        if self.by == Trait::Random {
            by.into()
        } else {
            format!("{} {by}", if self.highest_first { "highest" } else { "lowest" })
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Deletion {
    pub deleted: usize,
    pub taken_along: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sequence {
    pub steps: Vec<Deletion>,
    /// R50: the deletions after which at most half the species remain, over the number of species. Absent if
    /// deletable species ran out first.
    pub robustness: Option<f64>,
}

/// A web to delete from. With a system and its equilibrium, extinctions are dynamical as well as topological.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub web: &'a Web,
    pub dynamics: Option<(&'a LotkaVolterra, &'a [f64])>,
}

struct State<'a> {
    target: Target<'a>,
    graph: Graph,
    /// Exactly zero for a species that is gone.
    abundances: Vec<f64>,
}

fn unsolvable() -> Error {
    Error::Numerical("the survivors' equations have no single equilibrium".into())
}

impl State<'_> {
    fn alive(&self) -> Vec<usize> {
        (0..self.graph.len()).filter(|&species| self.abundances[species] > 0.0).collect()
    }

    /// The links among the living.
    fn living_graph(&self) -> Graph {
        let living = |lists: &[Vec<usize>]| -> Vec<Vec<usize>> {
            let kept = |(species, list): (usize, &Vec<usize>)| {
                list.iter()
                    .copied()
                    .filter(|&other| self.abundances[other] > 0.0 && self.abundances[species] > 0.0)
                    .collect()
            };
            lists.iter().enumerate().map(kept).collect()
        };
        Graph { prey: living(&self.graph.prey), predators: living(&self.graph.predators) }
    }

    /// The trait of each living species, or `None` if the target lacks it.
    fn ranks(&self, by: Trait, alive: &[usize], random: &mut Random) -> Result<Option<Vec<f64>>> {
        let (graph, system) = (self.living_graph(), self.target.dynamics.map(|dynamics| dynamics.0));
        let levels = if by == Trait::Level { graph.short_weighted_levels() } else { Vec::new() };
        let value = |&species: &usize| match by {
            Trait::Mass => self.target.web.species()[species].mass,
            Trait::Level => levels[species].map(|level| (level * 1e9).round()),
            Trait::Links => Some((graph.prey[species].len() + graph.predators[species].len()) as f64),
            Trait::Predators => Some(graph.predators[species].len() as f64),
            Trait::Prey => Some(graph.prey[species].len() as f64),
            Trait::Biomass => system.map(|system| system.masses[species] * self.abundances[species]),
            Trait::Abundance | Trait::NetEffect => system.map(|_| self.abundances[species]),
            Trait::Random => Some(random.uniform()),
        };
        match system.filter(|_| by == Trait::NetEffect) {
            Some(system) => system.net_effects(alive).ok_or_else(unsolvable).map(Some),
            None => Ok(alive.iter().map(value).collect()),
        }
    }

    /// Removes consumers with no path to a living producer. With dynamics, then moves towards the survivors'
    /// equilibrium until a species reaches zero, and repeats.
    fn settle(&mut self) -> Result<()> {
        loop {
            let graph = self.living_graph();
            let fed = graph.distances(self.graph.producers(), &[&graph.predators]);
            self.abundances
                .iter_mut()
                .zip(fed)
                .filter(|(_, fed)| fed.is_none())
                .for_each(|(abundance, _)| *abundance = 0.0);
            let alive = self.alive();
            let Some((system, _)) = self.target.dynamics.filter(|_| !alive.is_empty()) else { return Ok(()) };
            let goal = system.equilibrium(&alive).ok_or_else(unsolvable)?;
            let falling = alive.iter().zip(&goal).filter(|(_, goal)| **goal <= 0.0);
            let first = falling
                .map(|(&species, goal)| (self.abundances[species] / (self.abundances[species] - goal), species))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let share = first.map_or(1.0, |first| first.0);
            alive.iter().zip(&goal).for_each(|(&species, goal)| {
                self.abundances[species] = (self.abundances[species] * (1.0 - share) + goal * share).max(0.0)
            });
            let Some((_, victim)) = first else { return Ok(()) };
            self.abundances[victim] = 0.0;
        }
    }
}

impl Target<'_> {
    /// Ranks afresh before each deletion; of equals, the first goes. `None` if the target lacks the order's trait.
    pub fn delete(self, order: Order, protect_producers: bool, random: &mut Random) -> Result<Option<Sequence>> {
        let size = self.web.len();
        let mut state = State {
            target: self,
            graph: Graph::of(self.web),
            abundances: self.dynamics.map_or(vec![1.0; size], |dynamics| dynamics.1.to_vec()),
        };
        let mut steps: Vec<Deletion> = Vec::new();
        while let alive = state.alive()
            && 2 * alive.len() > size
        {
            let Some(ranks) = state.ranks(order.by, &alive, random)? else { return Ok(None) };
            let deletable = alive
                .iter()
                .zip(ranks)
                .filter(|&(&species, _)| !protect_producers || !state.graph.prey[species].is_empty());
            let keyed = deletable.map(|(&species, rank)| (if order.highest_first { -rank } else { rank }, species));
            let Some((_, deleted)) = keyed.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                return Ok(Some(Sequence { steps, robustness: None }));
            };
            state.abundances[deleted] = 0.0;
            state.settle()?;
            let gone = alive.into_iter().filter(|&species| species != deleted && state.abundances[species] <= 0.0);
            steps.push(Deletion { deleted, taken_along: gone.collect() });
        }
        Ok(Some(Sequence { robustness: Some(steps.len() as f64 / size as f64), steps }))
    }
}
