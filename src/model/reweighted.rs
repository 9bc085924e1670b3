//! From one web to another with the same links but other weights or flows, one predator's diet at a time.
//!
//! In a web with flows, a predator brings along its diet shares, its share of gain that is not from prey, and the share
//! `X = lambda beta` of each prey's throughflow that it takes. The prey's other mortality takes up the difference.

use super::budget::growth::OVERDRAWN;
use super::overrides::{DIET_WEIGHT, LOSS_WEIGHT, LinkOverrides, PRODUCTION_SHARE};
use super::{Node, Parameter, nodes};
use crate::error::{Result, invalid};
use crate::statistics::quantile;
use crate::web::{Link, Web};

/// Numbers that differ by a smaller share are the same but for rounding.
const SAME: f64 = 1e-9;
/// A web takes no smaller weight.
const LEAST_WEIGHT: f64 = 1e-60;

/// One link in one of the webs.
#[derive(Debug, Clone, Copy, Default)]
struct Meal {
    diet_share: f64,
    /// `X` in a web with flows, and otherwise the weight among the prey's losses.
    loss: f64,
    switching: Option<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Reweighted {
    first: Web,
    /// For each of its links, in the first web and in the second.
    meals: Vec<[Meal; 2]>,
    /// For each of its species, likewise.
    production_shares: Vec<[f64; 2]>,
}

fn differ(first: f64, second: f64) -> bool {
    (first - second).abs() > SAME * first.max(second)
}

fn meal(web: &Web, nodes: &[Node], [prey, predator]: [usize; 2]) -> Result<Meal> {
    let place = web.link_between(prey, predator).ok_or_else(|| invalid!("the webs differ in a link"))?;
    let own = LinkOverrides::read(&web.links()[place])?;
    let share = |flows: &[super::Flow], partner: usize| {
        flows.iter().filter(|flow| flow.partner == partner).map(|flow| flow.share).sum::<f64>()
    };
    let taken = nodes[prey].eaten_share() * share(&nodes[prey].losses, predator);
    let loss = if web.flows().is_some() { taken } else { own.loss_weight };
    Ok(Meal { diet_share: share(&nodes[predator].diet, prey), loss, switching: own.switching })
}

impl Reweighted {
    /// The webs have the same links, by the names of their species, apart from self-links that are not kept.
    pub fn new(first: &Web, second: &Web, keep_self_links: bool) -> Result<Self> {
        let keeps = first.has_cannibalism(keep_self_links);
        let first = first.unlinked(|link| link.is_self_link() && !keeps)?;
        let (own, theirs) = (nodes(&first, keeps, &mut Vec::new())?, nodes(second, keeps, &mut Vec::new())?);
        let in_second = |species: usize| second.find(first.name(species));
        let both = |&Link { prey, predator, .. }: &Link| {
            Ok([
                meal(&first, &own, [prey, predator])?,
                meal(second, &theirs, [in_second(prey)?, in_second(predator)?])?,
            ])
        };
        let mut meals: Vec<[Meal; 2]> = first.links().iter().map(both).collect::<Result<_>>()?;
        // Weights may be in another unit, unless some link has kept its own. That must not pass for a change of diet.
        if first.flows().is_none() && meals.iter().all(|[before, after]| differ(before.loss, after.loss)) {
            let unit = quantile(meals.iter().map(|[before, after]| after.loss / before.loss), 0.5).unwrap_or(1.0);
            meals.iter_mut().for_each(|[_, after]| after.loss /= unit);
        }
        let production_shares = |(species, node): (usize, &Node)| {
            // A species that only the first web has is without links.
            let other =
                in_second(species).ok().filter(|_| first.flows().is_some()).map_or(node, |other| &theirs[other]);
            [node.production_share, other.production_share]
        };
        let production_shares = own.iter().enumerate().map(production_shares).collect();
        Ok(Self { first, meals, production_shares })
    }

    /// Each predator whose diet differs, after the prey whose share of it changes most.
    pub fn changed_diets(&self) -> Vec<[usize; 2]> {
        let links: Vec<(&Link, &[Meal; 2])> = self.first.links().iter().zip(&self.meals).collect();
        let changed = |diet: &[(&Link, &[Meal; 2])]| {
            let [before, after] = self.production_shares[diet[0].0.predator];
            let differs = |&(_, [before, after]): &(_, &[Meal; 2])| {
                differ(before.diet_share, after.diet_share)
                    || differ(before.loss, after.loss)
                    || before.switching != after.switching
            };
            let shift = |[before, after]: &[Meal; 2]| (after.diet_share - before.diet_share).abs();
            let (link, _) = diet.iter().max_by(|(_, a), (_, b)| shift(a).total_cmp(&shift(b)))?;
            (diet.iter().any(differs) || differ(before, after)).then_some([link.prey, link.predator])
        };
        links.chunk_by(|(a, _), (b, _)| a.predator == b.predator).filter_map(changed).collect()
    }

    /// The first web, in which these predators eat as in the second, and the species that are then overdrawn.
    pub fn with_diets_of(&self, predators: &[usize]) -> Result<(Web, Vec<usize>)> {
        let side = |predator: usize| usize::from(predators.contains(&predator));
        let mut species = self.first.species().to_vec();
        let mut taken = vec![0.0; species.len()];
        let mut links = self.first.links().to_vec();
        for (link, meals) in links.iter_mut().zip(&self.meals) {
            let Meal { diet_share, loss, switching } = meals[side(link.predator)];
            taken[link.prey] += loss;
            let weights =
                [(DIET_WEIGHT, diet_share), (LOSS_WEIGHT, loss)].map(|(key, weight)| (key, weight.max(LEAST_WEIGHT)));
            let values = weights.into_iter().chain(switching.map(|exponent| (Parameter::Switching.key(), exponent)));
            link.overrides = values.map(|(key, value)| (key.to_owned(), value)).collect();
        }
        let has_flows = self.first.flows().is_some();
        for (index, one) in species.iter_mut().enumerate().filter(|_| has_flows) {
            one.overrides.insert(PRODUCTION_SHARE.into(), self.production_shares[index][side(index)]);
            one.overrides.insert(Parameter::MortalityShare.key().into(), (1.0 - taken[index]).max(0.0));
            one.turnover = one.turnover.map(|turnover| turnover * taken[index].max(1.0));
        }
        let overdrawn = (0..species.len()).filter(|&one| has_flows && taken[one] > OVERDRAWN).collect();
        Ok((self.first.remade(species, links)?, overdrawn))
    }
}
