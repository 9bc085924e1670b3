//! What is left of a web once its links have changed: who starves, and whether it collapses.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::model::budget::diets::{Diets, Hunger, Imbalance, Rebalanced};
use crate::text::quoted;
use crate::web::{Graph, Web};

/// What becomes of a consumer that a removal leaves without prey or, in a web with flows, with under a tenth of its
/// gain.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Starved {
    /// Like any species without prey, it counts as a producer.
    Produce,
    /// It is removed, as is every species that no longer has a path from a producer.
    #[default]
    Die,
}

impl Starved {
    /// What became of these species, for the user to read.
    pub(crate) fn note(self, names: &str) -> String {
        match self {
            Self::Produce => format!("left without enough prey, and so counted as a producer: {names}"),
            Self::Die => {
                format!("starved, and so removed too: {names}; --starved produce makes producers of them instead")
            }
        }
    }
}

/// Why a changed web has no stability to hold against the unchanged one's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Collapse {
    /// No consumer is left, or only one species.
    NoWeb,
    /// More than half starve, as in the usual measure of robustness. What is left is still a web.
    MostStarve,
    NoLivingProducer,
    /// No balance of flows exists, because of a loop through the named species.
    Loop(String),
}

impl std::fmt::Display for Collapse {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::NoWeb => out.write_str("no food web is left"),
            Self::MostStarve => out.write_str("most species starve"),
            Self::NoLivingProducer => out.write_str("no living producer is left to feed the pools"),
            Self::Loop(name) => {
                write!(out, "the flows have no balance, as a loop through {} would feed on itself", quoted(name))
            }
        }
    }
}

/// What is left of a web after a change.
#[derive(Debug, Clone)]
pub(crate) struct Remains {
    /// `None` after any collapse but [`Collapse::MostStarve`].
    pub web: Option<Web>,
    pub collapse: Option<Collapse>,
    /// The consumers that lost their food.
    pub starved: Vec<usize>,
    /// The species of which more is asked than they produced.
    pub overdrawn: Vec<usize>,
    /// Whether the flow along an added link had to be guessed.
    pub has_guesses: bool,
}

impl Remains {
    /// The web, unless it has collapsed in any way.
    pub fn standing(self) -> Option<Web> {
        self.web.filter(|_| self.collapse.is_none())
    }
}

/// A web before any change, as far as the outcome of one depends on it.
#[derive(Debug, Clone)]
pub(crate) struct Unedited {
    /// Tells who is a consumer.
    pub graph: Graph,
    /// Of a web with flows.
    pub diets: Option<Diets>,
    pub starved: Starved,
}

impl Unedited {
    pub fn of(web: &Web, starved: Starved) -> Result<Self> {
        Ok(Self { graph: Graph::of(web), diets: web.flows().map(|_| Diets::of(web)).transpose()?, starved })
    }

    /// `relinked` has the same species, with the links that there are now. Those that are `gone` have none.
    pub fn remains(&self, relinked: Web, gone: &[usize]) -> Result<Remains> {
        let dies = self.starved == Starved::Die;
        let count = relinked.len();
        let Rebalanced { web, starved, overdrawn, has_guesses } = match &self.diets {
            Some(diets) => diets.rebalance(&relinked, gone, if dies { Hunger::Kills } else { Hunger::IsMadeUp })?,
            None => {
                let starved = self.victims(&Graph::of(&relinked), gone);
                Rebalanced { web: Ok(relinked.clone()), starved, overdrawn: Vec::new(), has_guesses: false }
            }
        };
        let lost = if dies { [gone, &starved].concat() } else { gone.to_vec() };
        let needs_consumers = dies && self.graph.producers().count() < count;
        let left = match web {
            Err(Imbalance::NoLivingProducer) => Err(Collapse::NoLivingProducer),
            Err(Imbalance::Loop(species)) => Err(Collapse::Loop(relinked.name(species).to_owned())),
            Ok(_) if count - lost.len() < 2 => Err(Collapse::NoWeb),
            Ok(web) => Some(web.without(&lost)?)
                .filter(|web| !needs_consumers || web.feeding_links().next().is_some())
                .ok_or(Collapse::NoWeb),
        };
        let most_starve = (dies && 2 * starved.len() > count).then_some(Collapse::MostStarve);
        let collapse = left.as_ref().err().cloned().or(most_starve);
        Ok(Remains { web: left.ok(), collapse, starved, overdrawn, has_guesses })
    }

    /// The species of a web without flows that starve when its links become those of `after`.
    fn victims(&self, after: &Graph, gone: &[usize]) -> Vec<usize> {
        let before = &self.graph;
        let is_without_prey = |species: usize| after.prey[species].is_empty() && !before.prey[species].is_empty();
        let mut starves: Vec<bool> = (0..after.len()).map(is_without_prey).collect();
        if self.starved == Starved::Die {
            let was_fed = before.steps_from_producers();
            // A loop that lived without producers goes on doing so, while it has prey.
            let sources =
                (0..after.len()).filter(|&species| before.prey[species].is_empty() || was_fed[species].is_none());
            let mut sources: Vec<usize> = sources.collect();
            loop {
                let is_fed = after.distances(sources.iter().copied(), &[&after.predators]);
                (0..after.len()).for_each(|species| starves[species] |= is_fed[species].is_none());
                let count = sources.len();
                sources.retain(|&source| {
                    before.prey[source].is_empty() || after.prey[source].iter().any(|&prey| !starves[prey])
                });
                if sources.len() == count {
                    break;
                }
            }
        }
        (0..after.len()).filter(|species| starves[*species] && !gone.contains(species)).collect()
    }
}

pub(crate) const FLOWS_CONSERVED: &str = "an edit keeps the biomasses and conserves the flows: a predator makes up its \
    intake from its other food, and the prey's other mortality takes up the difference";

pub(crate) const FLOW_GUESSED: &str = "the web does not hold the size of its flows, so an added link is assumed to take \
    as much of its prey as that prey's other predators do on average, or else half";

/// What to tell of overdrawn species, given their names.
pub(crate) fn note_on_overdrawn(names: &str) -> String {
    format!(
        "overdrawn: {names}. More is eaten of such a species than it produced, so its turnover is assumed to rise to \
         meet that. It then has no other mortality, which alone can change the stability; the real web may lose it instead"
    )
}
