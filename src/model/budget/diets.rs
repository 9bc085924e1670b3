//! Changed diets that conserve the flows of a web.
//!
//! Biomasses stay. A predator makes up its intake from its other food, and the prey's other mortality takes up the
//! difference. A link from `j` to `k` is the share `G_kj` of the predator's gain, and `X_jk` of the prey's throughflow:
//!
//! ```text
//! left_k = sigma_k + sum_j G_kj        r_k = T_k / left_k        T_j = max(1, sum_k X_jk r_k)
//! alpha'_j = alpha_j T_j               sigma'_j = sigma_j / left_j        mu'_j = 1 - sum_k X_jk r_k / T_j
//! ```
//!
//! The sums run over the links that are left. The new gamma is in proportion to `G`, and the new beta to `X r`.

use std::collections::HashMap;

use super::growth::{Demand, OVERDRAWN, ROUNDING, growth, rest_of};
use crate::error::Result;
use crate::model::overrides::{DIET_WEIGHT, LOSS_WEIGHT, PRODUCTION_SHARE};
use crate::model::{Parameter, nodes};
use crate::web::{Graph, Species, Web};

/// A consumer that is left with less than this share of its gain starves.
const LEAST_GAIN: f64 = 0.1;
/// The weight of a link that carries nothing. A web takes none smaller.
const LEAST_WEIGHT: f64 = 1e-60;

/// One species before any change.
#[derive(Debug, Clone, Copy)]
struct Compartment {
    /// phi: the share of its gain that comes from prey.
    feeding_share: f64,
    /// lambda: the share of its throughflow that is eaten.
    eaten_share: f64,
    predators: usize,
    /// In the unit of the data, where they tell.
    throughflow: Option<f64>,
    /// All that it takes from its prey, likewise.
    intake: Option<f64>,
    is_living_producer: bool,
    /// Whether it needs no prey to go on: it has a gain of its own, or its loop never had a source.
    is_source: bool,
}

/// What is known of a link before any change.
#[derive(Debug, Clone, Copy)]
enum Known {
    /// `G` and `X`.
    Flow { gain: f64, loss: f64 },
    /// Only another web has the link, and this is its share of the diet there.
    DietShare(f64),
}

/// A link of the changed web.
#[derive(Debug, Clone, Copy)]
struct Meal {
    /// Its place among the links.
    link: usize,
    prey: usize,
    predator: usize,
    gain: f64,
    loss: f64,
    /// Whether the data did not tell how much of the prey it takes.
    is_guessed: bool,
}

/// What becomes of a consumer that is left with too little.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hunger {
    Kills,
    /// Its own production makes up what it lacks.
    IsMadeUp,
}

/// Why changed diets have no steady state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Imbalance {
    NoLivingProducer,
    /// A feeding loop through this species would eat more than it produces.
    Loop(usize),
}

/// The outcome of changed diets.
#[derive(Debug, Clone)]
pub(crate) struct Rebalanced {
    /// It still has every species, but no link of one that is gone.
    pub web: std::result::Result<Web, Imbalance>,
    pub starved: Vec<usize>,
    pub overdrawn: Vec<usize>,
    /// Whether the flow along an added link had to be guessed.
    pub has_guesses: bool,
}

/// The flows of a web before any change.
#[derive(Debug, Clone)]
pub(crate) struct Diets {
    compartments: Vec<Compartment>,
    /// By prey and predator.
    links: HashMap<[usize; 2], Known>,
}

fn throughflow(species: &Species) -> Option<f64> {
    let balance = species.balance?;
    balance.throughflow.or(balance.biomass.zip(species.turnover).map(|(biomass, turnover)| biomass * turnover))
}

impl Diets {
    /// `web` has flows.
    pub fn of(web: &Web) -> Result<Self> {
        let nodes = nodes(web, true, &mut Vec::new())?;
        let graph = Graph::of(web);
        let mut links: HashMap<[usize; 2], Known> = HashMap::new();
        let mut intakes: Vec<Option<f64>> = vec![Some(0.0); web.len()];
        for (prey, node) in nodes.iter().enumerate() {
            for flow in &node.losses {
                let predator = &nodes[flow.partner];
                let diet_share: f64 = predator.diet.iter().filter(|own| own.partner == prey).map(|own| own.share).sum();
                let loss = node.eaten_share() * flow.share;
                let gain = (1.0 - predator.production_share) * diet_share;
                links.insert([prey, flow.partner], Known::Flow { gain, loss });
                let taken = throughflow(&web.species()[prey]).map(|throughflow| loss * throughflow);
                intakes[flow.partner] = intakes[flow.partner].zip(taken).map(|(intake, taken)| intake + taken);
            }
        }
        let gains_itself = |species: &usize| nodes[*species].production_share > 0.0;
        let reached = graph.distances((0..web.len()).filter(gains_itself), &[&graph.predators]);
        let compartment = |(index, species): (usize, &Species)| {
            let node = &nodes[index];
            // One that was added without links, and states no production, is a consumer once it has prey.
            let is_newcomer = node.diet.is_empty() && !species.overrides.contains_key(PRODUCTION_SHARE);
            Compartment {
                feeding_share: 1.0 - node.production_share,
                eaten_share: node.eaten_share(),
                predators: node.losses.len(),
                throughflow: throughflow(species),
                intake: intakes[index].filter(|_| !is_newcomer),
                is_living_producer: graph.prey[index].is_empty() && !species.balance.is_some_and(|own| own.pool),
                is_source: gains_itself(&index) || reached[index].is_none(),
            }
        };
        Ok(Self { compartments: web.species().iter().enumerate().map(compartment).collect(), links })
    }

    /// With the species and links that only `other` has. `union` has this web's species first, and then those.
    pub fn joined(mut self, other: &Web, union: &Web) -> Result<Self> {
        let theirs = Self::of(other)?;
        let places: Vec<usize> = other.species().iter().map(|one| union.find(&one.name)).collect::<Result<_>>()?;
        let own = self.compartments.len();
        let new = theirs.compartments.iter().zip(&places).filter(|&(_, &place)| place >= own);
        self.compartments.extend(new.map(|(compartment, _)| *compartment));
        for (predator, node) in nodes(other, true, &mut Vec::new())?.iter().enumerate() {
            for prey in &node.diet {
                self.links.entry([places[prey.partner], places[predator]]).or_insert(Known::DietShare(prey.share));
            }
        }
        Ok(self)
    }

    /// `relinked` has the same species, with the links that there are now. Those that are `gone` have none.
    pub fn rebalance(&self, relinked: &Web, gone: &[usize], hunger: Hunger) -> Result<Rebalanced> {
        let mut is_out = vec![false; relinked.len()];
        gone.iter().for_each(|&species| is_out[species] = true);
        let mut starved: Vec<usize> = Vec::new();
        let (meals, mut left) = loop {
            let meals = self.meals(relinked, &is_out);
            let left = self.gains_left(&meals);
            let mut hungry = self.hungry(&meals, &left, hunger);
            hungry.retain(|&species| !is_out[species]);
            starved.extend(&hungry);
            if hungry.is_empty() || hunger == Hunger::IsMadeUp {
                break (meals, left);
            }
            hungry.into_iter().for_each(|species| is_out[species] = true);
        };
        starved.sort_unstable();
        starved.iter().chain(gone).for_each(|&species| left[species] = 1.0);
        let mut producers = (0..relinked.len()).filter(|&one| self.compartments[one].is_living_producer).peekable();
        let has_lost_producers = producers.peek().is_some()
            && producers.all(|producer| is_out[producer])
            && starved.iter().all(|&species| is_out[species]);
        let has_guesses = meals.iter().any(|meal| meal.is_guessed);
        let demand =
            |&Meal { prey, predator, loss, .. }: &Meal| Demand { prey, predator, share: loss / left[predator] };
        let growth = match has_lost_producers {
            true => Err(Imbalance::NoLivingProducer),
            false => growth(&meals.iter().map(demand).collect::<Vec<_>>(), left.len()).map_err(Imbalance::Loop),
        };
        let (web, overdrawn) = match growth {
            Ok(growth) => {
                let overdrawn = (0..growth.len()).filter(|&species| growth[species] > OVERDRAWN).collect();
                (Ok(self.written(relinked, &meals, &left, &growth)?), overdrawn)
            }
            Err(imbalance) => (Err(imbalance), Vec::new()),
        };
        Ok(Rebalanced { web, starved, overdrawn, has_guesses })
    }

    /// The links between species that are not out.
    fn meals(&self, relinked: &Web, is_out: &[bool]) -> Vec<Meal> {
        let present =
            relinked.links().iter().enumerate().filter(|(_, link)| !is_out[link.prey] && !is_out[link.predator]);
        let mut meals: Vec<Meal> = present
            .map(|(link, ends)| Meal {
                link,
                prey: ends.prey,
                predator: ends.predator,
                gain: 0.0,
                loss: 0.0,
                is_guessed: false,
            })
            .collect();
        meals.chunk_by_mut(|a, b| a.predator == b.predator).for_each(|diet| self.fill_diet(diet));
        meals
    }

    /// A predator that gets new prey keeps its whole intake, and shares it out between the new and the old.
    fn fill_diet(&self, diet: &mut [Meal]) {
        let even_share = 1.0 / diet.len() as f64;
        let known = |meal: &Meal| self.links.get(&[meal.prey, meal.predator]).copied();
        let sources: Vec<Known> = diet.iter().map(|meal| known(meal).unwrap_or(Known::DietShare(even_share))).collect();
        let mut old_gain = 0.0;
        let mut new_share = 0.0;
        for source in &sources {
            match source {
                Known::Flow { gain, .. } => old_gain += gain,
                Known::DietShare(share) => new_share += share,
            }
        }
        let Compartment { feeding_share, intake, .. } = self.compartments[diet[0].predator];
        let is_newcomer = intake.is_none() && feeding_share == 0.0;
        let feeding_share = if is_newcomer { 1.0 } else { feeding_share };
        let new_factor = if old_gain == 0.0 || new_share > 1.0 { 1.0 / new_share } else { 1.0 };
        let makes_room = new_share > 0.0 && old_gain > 0.0;
        let old_factor = if makes_room { (1.0 - new_share).max(0.0) * feeding_share / old_gain } else { 1.0 };
        for (meal, source) in diet.iter_mut().zip(sources) {
            match source {
                Known::Flow { gain, loss } => {
                    meal.gain = old_factor * gain;
                    meal.loss = old_factor * loss;
                }
                Known::DietShare(share) => {
                    let prey = &self.compartments[meal.prey];
                    let loss = intake.zip(prey.throughflow).map(|(intake, whole)| new_factor * share * intake / whole);
                    meal.gain = new_factor * share * feeding_share;
                    meal.loss = loss.unwrap_or(prey.usual_loss());
                    meal.is_guessed = loss.is_none();
                }
            }
        }
    }

    /// `left` for each species. A newcomer's would exceed 1 once it has prey, which take the place of its production.
    fn gains_left(&self, meals: &[Meal]) -> Vec<f64> {
        let mut left: Vec<f64> = self.compartments.iter().map(|one| 1.0 - one.feeding_share).collect();
        meals.iter().for_each(|meal| left[meal.predator] += meal.gain);
        left.into_iter().map(|left| if left > 1.0 - ROUNDING { 1.0 } else { left }).collect()
    }

    /// The species with too little left, and those that only a loop without a source feeds.
    fn hungry(&self, meals: &[Meal], left: &[f64], hunger: Hunger) -> Vec<usize> {
        let count = left.len();
        let mut graph = Graph { prey: vec![Vec::new(); count], predators: vec![Vec::new(); count] };
        meals.iter().for_each(|meal| graph.predators[meal.prey].push(meal.predator));
        let is_short = |species: usize| left[species] < LEAST_GAIN - ROUNDING;
        let sources = (0..count).filter(|&species| self.compartments[species].is_source || is_short(species));
        let reached = graph.distances(sources, &[&graph.predators]);
        let is_cut_off =
            |species: usize| reached[species].is_none() && (hunger == Hunger::Kills || left[species] < 1.0);
        (0..count).filter(|&species| is_short(species) || is_cut_off(species)).collect()
    }

    /// The web with the new turnover and shares.
    fn written(&self, relinked: &Web, meals: &[Meal], left: &[f64], growth: &[f64]) -> Result<Web> {
        let taken = |meal: &Meal| meal.loss * growth[meal.predator] / left[meal.predator];
        let mut gains = vec![0.0; relinked.len()];
        let mut demands = vec![0.0; relinked.len()];
        for meal in meals {
            gains[meal.predator] += meal.gain;
            demands[meal.prey] += taken(meal);
        }
        let mut species = relinked.species().to_vec();
        for (index, one) in species.iter_mut().enumerate() {
            let before = &self.compartments[index];
            let feeding_share = gains[index] / left[index];
            if (feeding_share - before.feeding_share).abs() > ROUNDING {
                one.overrides.insert(PRODUCTION_SHARE.into(), rest_of(feeding_share));
            }
            if (demands[index] - before.eaten_share).abs() > ROUNDING {
                one.overrides.insert(Parameter::MortalityShare.key().into(), rest_of(demands[index] / growth[index]));
                one.turnover = one.turnover.map(|turnover| turnover * growth[index]);
                if let Some(balance) = &mut one.balance {
                    balance.throughflow = balance.throughflow.map(|throughflow| throughflow * growth[index]);
                    balance.growth = Some(balance.growth.unwrap_or(1.0) * growth[index]).filter(|&factor| factor > 1.0);
                    // The model's own figure no longer holds, and its catch is not known here.
                    balance.ecotrophic_efficiency = None;
                }
            }
        }
        let weight = |part: f64, whole: f64| if whole > 0.0 { (part / whole).max(LEAST_WEIGHT) } else { LEAST_WEIGHT };
        let link = |meal: &Meal| {
            let mut link = relinked.links()[meal.link].clone();
            link.overrides.insert(DIET_WEIGHT.into(), weight(meal.gain, gains[meal.predator]));
            link.overrides.insert(LOSS_WEIGHT.into(), weight(taken(meal), demands[meal.prey]));
            link
        };
        relinked.remade(species, meals.iter().map(link).collect())
    }
}

impl Compartment {
    /// What a new predator takes where the data do not tell: as much as the others do on average, or else half.
    fn usual_loss(&self) -> f64 {
        if self.predators == 0 { 0.5 } else { self.eaten_share / self.predators as f64 }
    }
}
