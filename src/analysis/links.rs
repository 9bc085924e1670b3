//! From one web to another, one link at a time.

use serde::{Deserialize, Serialize};

use super::{Plane, Survey};
use crate::error::{Result, invalid, require};
use crate::model::{Model, ModelOptions, Parameter};
use crate::text::quoted;
use crate::web::{Graph, Link, Web};

/// A link is critical if it changes P by at least this share of the largest P in the sequence.
const CRITICAL_SHARE: f64 = 0.25;
/// The most profiles that are kept for drawing.
const MAX_PLANES: usize = 60;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Order {
    /// The largest predator first.
    #[default]
    TopDown,
    BottomUp,
    Random,
    Given,
}

/// Two webs laid over each other, with species matched by name.
#[derive(Debug, Clone)]
pub(crate) struct Overlay {
    /// All species and links of both. Where both have one, it is the first web's.
    pub union: Web,
    /// For each species, whether each web has it.
    pub membership: Vec<[bool; 2]>,
    /// The links that only one web has, as places in the union, and whether that web is the second.
    pub changes: Vec<(usize, bool)>,
    /// The number of links that both have, but with other weights or overrides.
    pub reweighted: usize,
}

impl Overlay {
    pub fn of([first, second]: [&Web; 2], keep_self_links: bool) -> Result<Self> {
        let (mut species, mut membership) = (first.species().to_vec(), vec![[true, false]; first.len()]);
        let by_name: std::collections::HashMap<String, usize> = first.names().into_iter().zip(0..).collect();
        let mut places: Vec<usize> = Vec::new();
        for one in second.species() {
            let place = by_name.get(&one.name).copied().unwrap_or(species.len());
            species.extend((place == species.len()).then(|| one.clone()));
            membership.resize(species.len(), [false; 2]);
            membership[place][1] = true;
            places.push(place);
        }
        let moved = second.links().iter().map(|link| Link {
            prey: places[link.prey],
            predator: places[link.predator],
            ..link.clone()
        });
        let second = Web::new(species.clone(), moved.collect())?;
        let added = second.links().iter().filter(|link| first.link_between(link.prey, link.predator).is_none());
        let union = Web::new(species, first.links().iter().chain(added).cloned().collect())?;
        let (mut changes, mut reweighted) = (Vec::new(), 0);
        for (index, link) in
            union.links().iter().enumerate().filter(|(_, link)| keep_self_links || !link.is_self_link())
        {
            match [first, &second].map(|web| web.link_between(link.prey, link.predator)) {
                [Some(_), Some(other)] => reweighted += usize::from(second.links()[other] != *link),
                [in_first, _] => changes.push((index, in_first.is_none())),
            }
        }
        Ok(Self { union, membership, changes, reweighted })
    }

    /// The species with this membership.
    pub fn species_in(&self, webs: [bool; 2]) -> Vec<usize> {
        (0..self.membership.len()).filter(|&species| self.membership[species] == webs).collect()
    }

    pub fn ends(&self, (index, _): (usize, bool)) -> [usize; 2] {
        [self.union.links()[index].prey, self.union.links()[index].predator]
    }

    /// `given` holds the names of prey and predator, and is used for [`Order::Given`].
    pub fn arrange(&mut self, order: Order, given: &[[String; 2]], seed: u64) -> Result<()> {
        let ranks = self.union.ranks().0;
        let mut changes = self.changes.clone();
        changes.sort_by_key(|&change| (ranks[self.ends(change)[1]], ranks[self.ends(change)[0]]));
        match order {
            Order::BottomUp => {}
            Order::TopDown => changes.reverse(),
            Order::Random => crate::numerics::Random::new(seed, 0).choose(&mut changes, usize::MAX),
            Order::Given => {
                let mut left = std::mem::take(&mut changes);
                for [prey, predator] in given {
                    let ends = [self.union.find(prey)?, self.union.find(predator)?];
                    let place = left.iter().position(|&change| self.ends(change) == ends).ok_or_else(|| {
                        invalid!(
                            "the sequence has the link from {} to {} twice, or the webs do not differ in it",
                            quoted(prey),
                            quoted(predator)
                        )
                    })?;
                    changes.push(left.remove(place));
                }
                let link = |&(index, _): &(usize, bool)| self.union.describe_link(&self.union.links()[index]);
                require!(
                    left.is_empty(),
                    "the sequence lacks {} of the differing links, such as {}",
                    left.len(),
                    link(&left[0])
                );
            }
        }
        self.changes = changes;
        Ok(())
    }

    /// The union's species with the links there are after this many changes.
    pub fn links_after(&self, steps: usize) -> Result<Web> {
        let mut present = vec![true; self.union.links().len()];
        self.changes.iter().enumerate().for_each(|(step, &(index, added))| present[index] = added == (step < steps));
        self.union.with_links(
            self.union.links().iter().zip(present).filter(|(_, present)| *present).map(|(link, _)| link.clone()),
        )
    }

    /// The web after this many changes. A species that only one web has takes part while it has a link, and at that
    /// web's end of the sequence.
    fn web_after(&self, steps: usize) -> Result<Web> {
        let web = self.links_after(steps)?;
        let at_home =
            |[first, second]: [bool; 2]| (first && (second || steps == 0)) || (second && steps == self.changes.len());
        let absent: Vec<usize> =
            Graph::of(&web).isolated().filter(|&species| !at_home(self.membership[species])).collect();
        if web.len() - absent.len() < 2 { Ok(web) } else { web.without(&absent) }
    }
}

/// The web with its model's turnover rates fixed, so that edits leave them as they are.
pub(crate) fn with_fixed_turnover(web: &Web, options: &ModelOptions) -> Result<Web> {
    let model = Model::new(web, options)?;
    web.with_turnover(|species| Some(model.turnover()[species]))
}

/// The state after some changes.
#[derive(Debug, Clone)]
pub(crate) struct Stage {
    pub stable: usize,
    /// Whether the latest change took the predator's last prey, so that it now counts as a producer.
    pub without_prey: bool,
    pub plane: Option<Plane>,
}

#[derive(Debug, Clone)]
pub(crate) struct Sequence {
    pub overlay: Overlay,
    /// The first web, and then one for each change.
    pub stages: Vec<Stage>,
    pub points: usize,
}

impl Sequence {
    /// Every species of the overlay must have its turnover.
    pub fn compute(overlay: Overlay, survey: &Survey, drawn: [Parameter; 2]) -> Result<Self> {
        let last = overlay.changes.len();
        let stages = survey.each(&(0..=last).collect::<Vec<_>>(), |&steps| {
            let profile = survey.profile(&overlay.web_after(steps)?)?;
            let removed = steps.checked_sub(1).map(|step| overlay.changes[step]).filter(|change| !change.1);
            let graph = Graph::of(&overlay.links_after(steps)?);
            Ok(Stage {
                stable: profile.stable_count(),
                without_prey: removed
                    .map(|change| overlay.ends(change))
                    .is_some_and(|[prey, predator]| prey != predator && graph.prey[predator].is_empty()),
                plane: (steps % (last + 1).div_ceil(MAX_PLANES) == 0 || steps == last).then(|| profile.plane(drawn)),
            })
        })?;
        Ok(Self { overlay, stages, points: survey.axes.grid()?.points() })
    }

    pub fn proportion(&self, stage: usize) -> f64 {
        self.stages[stage].stable as f64 / self.points as f64
    }

    /// The stages, from 1, that a critical link leads to, largest change first.
    pub fn critical(&self) -> Vec<usize> {
        let change = |stage: usize| self.stages[stage].stable.abs_diff(self.stages[stage - 1].stable);
        let largest = self.stages.iter().map(|stage| stage.stable).max().unwrap_or(0);
        let mut stages: Vec<usize> = (1..self.stages.len())
            .filter(|&stage| change(stage) > 0 && change(stage) as f64 >= CRITICAL_SHARE * largest as f64)
            .collect();
        stages.sort_by_key(|&stage| std::cmp::Reverse(change(stage)));
        stages
    }
}
