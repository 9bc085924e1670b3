//! A budget from biomasses and body masses, as in fluxweb (Gauzens et al. 2019). Each species takes in what its
//! metabolism `x` and its predators cost it:
//!
//! ```text
//! Q_i (sum_j e_j W_ji, or 1 if it has no prey) = x_i B_i + sum_k W_ik Q_k
//! ```
//!
//! `e_j` is the share that is assimilated of prey `j`, and `W_jk` the share of `j` in the intake of `k`.

use super::{Account, Budget, Meal, Remarks};
use crate::error::{Result, invalid, require};
use crate::numerics::{Matrix, modes};
use crate::statistics::Moments;
use crate::web::{Balance, FlowSource, Flows, Graph, Link, Species, Web};

/// `x = 0.71 mass^-0.25`. The factor and the unit of mass scale all rates alike.
const LOSS_FACTOR: f64 = 0.71;
const LOSS_EXPONENT: f64 = -0.25;
const GRAMS_IN_THE_UNIT: f64 = 1000.0;
/// What is assimilated of an animal, a plant and detritus.
const OF_A_CONSUMER: f64 = 0.906;
const OF_A_PRODUCER: f64 = 0.545;
const OF_A_POOL: f64 = 0.158;

/// What a table of species gives.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Traits {
    pub biomass: Option<f64>,
    /// Times the body mass, it stands in for the biomass.
    pub abundance: Option<f64>,
    /// x.
    pub metabolic_loss: Option<f64>,
    /// e.
    pub assimilation: Option<f64>,
    pub is_pool: Option<bool>,
}

/// A species with every rule applied.
struct Organism {
    is_basal: bool,
    is_pool: bool,
    biomass: Option<f64>,
    /// `x B`.
    upkeep: f64,
    assimilation: f64,
}

/// `None` for a species that is no pool but lacks a number.
fn organism(species: &Species, traits: &Traits, has_prey: bool) -> Option<Organism> {
    let biomass = traits.biomass.or(traits.abundance.zip(species.mass).map(|(count, mass)| count * mass));
    let biomass = biomass.filter(|&biomass| biomass > 0.0);
    let mass = species.mass.map(|mass| if species.mass_in_grams { mass / GRAMS_IN_THE_UNIT } else { mass });
    let loss = traits.metabolic_loss.or(mass.map(|mass| LOSS_FACTOR * mass.powf(LOSS_EXPONENT)));
    let is_pool = traits.is_pool.unwrap_or(!has_prey && (loss.is_none() || biomass.is_none()));
    let is_basal = is_pool || !has_prey;
    let upkeep = if is_pool { traits.metabolic_loss.unwrap_or(0.0) * biomass.unwrap_or(0.0) } else { loss? * biomass? };
    let usual = match (is_pool, is_basal) {
        (true, _) => OF_A_POOL,
        (false, true) => OF_A_PRODUCER,
        (false, false) => OF_A_CONSUMER,
    };
    Some(Organism { is_basal, is_pool, biomass, upkeep, assimilation: traits.assimilation.unwrap_or(usual) })
}

/// `W` for the links of one predator.
fn intake_shares(diet: &[&Link], organisms: &[Organism]) -> Vec<f64> {
    let known: Moments = diet.iter().filter_map(|link| organisms[link.prey].biomass).collect();
    let offer =
        |link: &&Link| link.weight.unwrap_or(1.0) * organisms[link.prey].biomass.or(known.mean()).unwrap_or(1.0);
    let total: f64 = diet.iter().map(offer).sum();
    diet.iter().map(|link| offer(link) / total).collect()
}

/// There are traits for each species of the web.
pub(crate) fn budget(web: &Web, traits: &[Traits], keep_self_links: bool) -> Result<Budget> {
    let mut remarks = Remarks::default();
    let mut has_prey = vec![false; web.len()];
    web.feeding_links().for_each(|link| has_prey[link.predator] = true);
    let found: Vec<Option<Organism>> =
        (0..web.len()).map(|k| organism(&web.species()[k], &traits[k], has_prey[k])).collect();
    let lacking = web.list((0..web.len()).filter(|&index| found[index].is_none()));
    require!(
        lacking.is_empty(),
        "metabolic flows need a body mass and a biomass for {lacking}; add them to the table of species, or leave \
         each out with --drop NAME"
    );
    let organisms: Vec<Organism> = found.into_iter().flatten().collect();
    for (index, one) in organisms.iter().enumerate().filter(|(_, one)| one.is_pool) {
        match (traits[index].is_pool, has_prey[index]) {
            (None, _) => {
                remarks.rule("without prey, and without a mass or a biomass, it is taken for a pool", web.name(index))
            }
            (_, true) => remarks.rule("a pool does not feed, so the links into it are left out", web.name(index)),
            _ => {}
        }
        if one.biomass.is_none() {
            remarks.rule(
                "without a biomass, it is eaten as if it had the mean of its predator's other prey",
                web.name(index),
            );
        }
    }
    let mut links: Vec<&Link> = Vec::new();
    for link in web.links() {
        if link.is_self_link() && !keep_self_links {
            remarks.rule(
                "self-links are left out, unless --keep-self-links keeps them as cannibalism",
                web.name(link.prey),
            );
        } else if !organisms[link.predator].is_basal {
            links.push(link);
        } else if link.is_self_link() {
            remarks.rule("without other prey, a species does not feed on itself", web.name(link.prey));
        }
    }
    let diets = links.chunk_by(|a, b| a.predator == b.predator);
    let shares: Vec<f64> = diets.flat_map(|diet| intake_shares(diet, &organisms)).collect();
    let intakes = intakes(web, &organisms, &links, &shares)?;
    let account = |(one, &intake): (&Organism, &f64)| Account {
        own: if one.is_basal { intake } else { 0.0 },
        other: one.upkeep,
        turnover: None,
        balance: Balance { pool: one.is_pool, biomass: one.biomass, ..Balance::default() },
    };
    let meal = |(link, share): (&&Link, &f64)| {
        let eaten = share * intakes[link.predator];
        Meal { prey: link.prey, predator: link.predator, eaten, kept: organisms[link.prey].assimilation * eaten }
    };
    Ok(Budget {
        source: FlowSource { flows: Flows::Metabolic, respiration: None, time_unit: None },
        accounts: organisms.iter().zip(&intakes).map(account).collect(),
        meals: links.iter().zip(&shares).map(meal).filter(|meal| meal.kept > 0.0).collect(),
        doubts_biomasses: true,
        remarks,
    })
}

fn intakes(web: &Web, organisms: &[Organism], links: &[&Link], shares: &[f64]) -> Result<Vec<f64>> {
    let mut matrix =
        Matrix::from_fn(web.len(), web.len(), |row, column| f64::from(row == column && organisms[row].is_basal));
    for (link, share) in links.iter().zip(shares) {
        matrix[(link.predator, link.predator)] += organisms[link.prey].assimilation * share;
        matrix[(link.prey, link.predator)] -= share;
    }
    modes::solve_dominant(matrix, organisms.iter().map(|one| one.upkeep).collect()).map_err(|species| {
        invalid!(
            "no flows can feed {}, because their feeding loop eats more than it assimilates; remove a link of the \
             loop, or give it a smaller weight",
            web.list(Graph::of(web).loop_through(species))
        )
    })
}
