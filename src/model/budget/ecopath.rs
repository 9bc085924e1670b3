//! The budget of an Ecopath model. With `p` a group's share of primary production, `DC_ik` the share of `i` in the
//! diet of `k`, `Y` the catch and `BA` the biomass accumulation, each living group obeys
//!
//! ```text
//! B_i PB_i EE_i = sum_k eaten_ik + Y_i + BA_i          eaten_ik = B_k QB_k (1 - p_k) DC_ik
//! ```
//!
//! That is linear in the missing biomasses. Once they are solved, it gives any missing PB, and every EE.

use super::{Account, Budget, Meal, Remarks};
use crate::error::{Result, invalid, require};
use crate::numerics::{Matrix, modes};
use crate::text::{rounded, some_of};
use crate::web::{Balance, FlowSource, Flows, TimeUnit};

/// Ecopath's default share of consumption that is not assimilated.
const UNASSIMILATED: f64 = 0.2;
/// Rpath's default turnover of a pool without a biomass, a year.
const POOL_TURNOVER: f64 = 0.5;
/// A diet's sum may be off 1 by this much without a warning.
const DIET_SLACK: f64 = 0.01;
/// Files round their numbers to seven digits, which leaves an EE of 1 a little above it.
const EE_SLACK: f64 = 1e-5;
/// A diet with a larger sum is not one of shares.
const LARGEST_DIET: f64 = 1.5;
/// Printed percentages may be off 100 by this much.
const PER_CENT_SLACK: f64 = 10.0;
/// Pools that pass on 99% to each other still settle within this many rounds.
const PASSING_ROUNDS: usize = 10_000;
const STANZA_HINT: &str = "; if these are stanzas, their values must first be filled in, as Rpath's rpath.stanzas does";

#[derive(Debug, Clone, Default)]
pub(crate) struct Group {
    pub name: String,
    pub is_pool: bool,
    /// p: 0 for a consumer, 1 for a producer, and between them for a mixotroph.
    pub autotrophy: f64,
    pub biomass: Option<f64>,
    /// PB.
    pub production_rate: Option<f64>,
    /// QB.
    pub consumption_rate: Option<f64>,
    /// EE.
    pub efficiency: Option<f64>,
    /// PQ.
    pub conversion: Option<f64>,
    pub accumulation: f64,
    pub unassimilated: Option<f64>,
    pub catch: f64,
    /// Of a pool: detritus from outside, and its part of the fleets' discards.
    pub input: f64,
    /// For each pool in turn, the share of this group's dead matter that it gets.
    pub fates: Vec<f64>,
    /// Each prey with its share.
    pub diet: Vec<(usize, f64)>,
    /// The share of the diet that is from outside.
    pub imported: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Ecopath {
    pub groups: Vec<Group>,
    pub has_fates: bool,
    pub has_catch: bool,
    pub has_accumulation: bool,
}

impl Group {
    /// For a table without types. A group with a diet is a consumer, and so is one that consumes but whose diet is
    /// missing. Of the others, one that produces is a producer, and the rest are pools.
    pub fn tell_kind(&mut self) {
        let consumes = self.consumption_rate.is_some_and(|rate| rate > 0.0);
        if self.diet.is_empty() && self.imported == 0.0 && !consumes {
            self.autotrophy = 1.0;
            self.is_pool = self.production_rate.is_none_or(|rate| rate == 0.0);
        }
    }

    fn feeds(&self) -> bool {
        !self.is_pool && self.autotrophy < 1.0
    }

    /// What it eats of a prey, for each unit of its own biomass and of the prey's share in its diet.
    fn appetite(&self) -> f64 {
        if self.feeds() { self.consumption_rate.unwrap_or(0.0) * (1.0 - self.autotrophy) } else { 0.0 }
    }

    fn diet_sum(&self) -> f64 {
        self.imported + self.diet.iter().map(|(_, share)| share).sum::<f64>()
    }

    fn production(&self) -> f64 {
        self.biomass.zip(self.production_rate).map_or(0.0, |(biomass, rate)| biomass * rate)
    }

    /// Of a pool: what is eaten of it over its EE, if that tells anything.
    fn stated_inflow(&self, eaten: f64) -> Option<f64> {
        self.efficiency.filter(|&efficiency| efficiency > 0.0 && eaten > 0.0).map(|efficiency| eaten / efficiency)
    }

    fn inflow(&self, eaten: f64, supply: f64) -> f64 {
        self.stated_inflow(eaten).unwrap_or(self.input + supply)
    }

    fn has_negatives(&self) -> bool {
        let given = [self.biomass, self.production_rate, self.consumption_rate, self.conversion, self.unassimilated];
        let amounts = [self.catch, self.input, self.imported].into_iter().chain(self.fates.iter().copied());
        given
            .into_iter()
            .flatten()
            .chain(amounts)
            .chain(self.diet.iter().map(|&(_, share)| share))
            .any(|value| value < 0.0)
    }
}

impl Ecopath {
    /// Fails with the names of the groups that have this fault.
    fn refuse(&self, fault: &str, has_it: impl Fn(&Group) -> bool) -> Result<()> {
        let names = some_of(self.groups.iter().filter(|group| has_it(group)).map(|group| &group.name));
        require!(names.is_empty(), "{fault}: {names}");
        Ok(())
    }

    /// Turns diets in per cent into shares. Any other scale would pass into every turnover.
    fn scale_diets(&mut self, remarks: &mut Remarks) -> Result<()> {
        let sums: Vec<f64> = self.groups.iter().map(Group::diet_sum).filter(|&sum| sum > 0.0).collect();
        let large: Vec<f64> = sums.iter().copied().filter(|&sum| sum > LARGEST_DIET).collect();
        let in_per_cent = large.iter().filter(|&&sum| (sum - 100.0).abs() <= PER_CENT_SLACK).count();
        if 2 * in_per_cent > large.len() {
            for group in self.groups.iter_mut().filter(|group| group.diet_sum() > LARGEST_DIET) {
                group.diet.iter_mut().for_each(|(_, share)| *share /= 100.0);
                group.imported /= 100.0;
                remarks.rule("the diets are in per cent, and are divided by 100", &group.name);
            }
        } else if 2 * large.len() > sums.len() {
            let fault = "these are amounts, such as Ecopath's table Consumption holds; give its Diet composition. The \
                         diets add up to neither 1 nor 100 for";
            self.refuse(fault, |group| group.diet_sum() > LARGEST_DIET)?;
        }
        Ok(())
    }

    fn fill_rates(&mut self, remarks: &mut Remarks) -> Result<()> {
        self.refuse("the unassimilated share must be at most 1, and no percentage, for", |group| {
            group.unassimilated.is_some_and(|share| share > 1.0)
        })?;
        self.refuse("a biomass, rate, catch, fate or share of a diet is negative for", Group::has_negatives)?;
        for group in self.groups.iter_mut().filter(|group| group.feeds()) {
            match (group.production_rate, group.consumption_rate, group.conversion.filter(|&ratio| ratio > 0.0)) {
                (None, Some(consumption), Some(ratio)) => group.production_rate = Some(ratio * consumption),
                (Some(production), None, Some(ratio)) => group.consumption_rate = Some(production / ratio),
                _ => continue,
            }
            remarks.rule("a missing P/B or Q/B is taken from P/Q", &group.name);
        }
        let lacks = |rate: Option<f64>| rate.is_none_or(|rate| rate <= 0.0);
        let with_hint = |error: crate::Error| invalid!("{error}{STANZA_HINT}");
        self.refuse("consumption over biomass (Q/B) is missing or 0 for", |group| {
            group.feeds() && lacks(group.consumption_rate)
        })
        .map_err(with_hint)?;
        self.refuse("production over biomass (P/B) is missing or 0, and no biomass and EE give it, for", |group| {
            !group.is_pool && lacks(group.production_rate) && (lacks(group.biomass) || lacks(group.efficiency))
        })
        .map_err(with_hint)?;
        self.refuse("a biomass or an ecotrophic efficiency (EE) is needed, but both are missing for", |group| {
            !group.is_pool && group.biomass.is_none() && group.efficiency.is_none()
        })
        .map_err(with_hint)?;
        for group in &self.groups {
            if group.feeds() && (group.diet_sum() - 1.0).abs() > DIET_SLACK {
                remarks.warn("a diet does not add up to 1", &group.name, &rounded(group.diet_sum()));
            } else if !group.feeds() && group.diet_sum() > 0.0 {
                remarks.warn(
                    "a producer or pool does not feed, so its diet is ignored",
                    &group.name,
                    &rounded(group.diet_sum()),
                );
            }
        }
        Ok(())
    }

    fn solve_biomasses(&mut self, remarks: &mut Remarks) -> Result<()> {
        let is_unknown = |group: &Group| !group.is_pool && group.biomass.is_none();
        let unknown: Vec<usize> = (0..self.groups.len()).filter(|&index| is_unknown(&self.groups[index])).collect();
        self.refuse("a biomass can be solved only from an EE above 0, which is not given for", |group| {
            is_unknown(group) && group.efficiency.is_none_or(|efficiency| efficiency <= 0.0)
        })?;
        let mut matrix = Matrix::zeros(unknown.len(), unknown.len());
        let mut demands: Vec<f64> = Vec::new();
        for (row, group) in unknown.iter().map(|&index| &self.groups[index]).enumerate() {
            matrix[(row, row)] = group.production_rate.zip(group.efficiency).map_or(0.0, |(rate, share)| rate * share);
            demands.push(group.catch + group.accumulation);
        }
        for (index, predator) in self.groups.iter().enumerate().filter(|(_, group)| group.feeds()) {
            for &(prey, share) in &predator.diet {
                match (unknown.binary_search(&prey), unknown.binary_search(&index), predator.biomass) {
                    (Ok(row), Ok(column), _) => matrix[(row, column)] -= predator.appetite() * share,
                    (Ok(row), _, Some(biomass)) => demands[row] += biomass * predator.appetite() * share,
                    _ => {}
                }
            }
        }
        let names = || some_of(unknown.iter().map(|&index| &self.groups[index].name));
        let solved = modes::solve(&matrix, &demands).ok_or_else(|| {
            invalid!("the biomasses of {} have no solution, because they eat all that they produce", names())
        })?;
        for (&index, biomass) in unknown.iter().zip(solved) {
            let group = &mut self.groups[index];
            group.biomass = Some(biomass);
            if self.has_catch {
                remarks.rule("the biomass is solved from the ecotrophic efficiency", &group.name);
            } else {
                let text = "WITHOUT --catch, biomasses are solved as if nothing were fished, and can be a hundred times too small";
                remarks.warn(text, &group.name, &rounded(biomass));
            }
            if !self.has_accumulation {
                remarks.rule(
                    "the table has no biomass accumulation or migration, so both are taken as 0 for",
                    &group.name,
                );
            }
        }
        self.refuse("the biomass is not positive, as given or as solved from what is eaten and caught, for", |group| {
            !group.is_pool && group.biomass.is_none_or(|biomass| biomass <= 0.0)
        })
    }

    /// Where P/B is missing, the biomass and the EE are given.
    fn solve_production(&mut self, remarks: &mut Remarks) -> Result<()> {
        let eaten = self.eaten();
        for (group, eaten) in self.groups.iter_mut().zip(eaten).filter(|(group, _)| !group.is_pool) {
            if let Some((biomass, efficiency)) =
                group.biomass.zip(group.efficiency).filter(|_| group.production() <= 0.0)
            {
                let rate = (eaten + group.catch + group.accumulation) / (biomass * efficiency);
                group.production_rate = Some(rate);
                match self.has_catch {
                    true => remarks.rule("P/B is solved from the biomass and the ecotrophic efficiency", &group.name),
                    false => remarks.warn(
                        "WITHOUT --catch, P/B is solved as if nothing were fished",
                        &group.name,
                        &rounded(rate),
                    ),
                }
            }
        }
        self.refuse("P/B is missing, and nothing is eaten or caught from which it could be solved, for", |group| {
            !group.is_pool && group.production() <= 0.0
        })
    }

    fn eaten(&self) -> Vec<f64> {
        let mut eaten = vec![0.0; self.groups.len()];
        self.meals().iter().for_each(|meal| eaten[meal.prey] += meal.eaten);
        eaten
    }

    /// Adds to each pool's supply its part of what is not eaten of the other pools.
    fn passed_on(&self, pools: &[usize], eaten: &[f64], direct: &[f64]) -> Result<Vec<f64>> {
        let mut supplies = direct.to_vec();
        for _ in 0..PASSING_ROUNDS {
            let mut next = direct.to_vec();
            for (place, &pool) in pools.iter().enumerate() {
                let surplus = (self.groups[pool].inflow(eaten[pool], supplies[place]) - eaten[pool]).max(0.0);
                let receivers = next.iter_mut().zip(&self.groups[pool].fates).enumerate();
                receivers
                    .filter(|(other, _)| *other != place)
                    .for_each(|(_, (supply, fate))| *supply += surplus * fate);
            }
            if next == supplies {
                return Ok(supplies);
            }
            supplies = next;
        }
        let names = some_of(pools.iter().map(|&pool| &self.groups[pool].name));
        Err(invalid!("by their fates, the pools {names} pass their surplus to each other for ever; some must leave"))
    }

    fn meals(&self) -> Vec<Meal> {
        let mut meals: Vec<Meal> = Vec::new();
        for (predator, group) in self.groups.iter().enumerate().filter(|(_, group)| group.feeds()) {
            let intake = group.biomass.unwrap_or(0.0) * group.appetite();
            let growth = group.production() * (1.0 - group.autotrophy) / group.diet_sum();
            let prey = group.diet.iter().filter(|(_, share)| *share > 0.0);
            meals.extend(prey.map(|&(prey, share)| Meal {
                prey,
                predator,
                eaten: intake * share,
                kept: growth * share,
            }));
        }
        meals
    }

    pub fn budget(mut self) -> Result<Budget> {
        let mut remarks = Remarks::default();
        self.scale_diets(&mut remarks)?;
        self.fill_rates(&mut remarks)?;
        self.solve_biomasses(&mut remarks)?;
        self.solve_production(&mut remarks)?;
        let meals = self.meals();
        let eaten = self.eaten();
        let mut accounts = vec![Account::default(); self.groups.len()];
        let mut dead_matter = vec![0.0; self.groups.len()];
        for (index, group) in self.groups.iter().enumerate().filter(|(_, group)| !group.is_pool) {
            (accounts[index], dead_matter[index]) = living_account(group, eaten[index], &mut remarks);
        }
        let pools: Vec<usize> = (0..self.groups.len()).filter(|&index| self.groups[index].is_pool).collect();
        let eaten_of_pools: f64 = pools.iter().map(|&pool| eaten[pool]).sum();
        let direct_supply = |(place, &pool): (usize, &usize)| {
            let fate = |group: &Group| match self.has_fates {
                true => group.fates.get(place).copied().unwrap_or(0.0),
                false if eaten_of_pools > 0.0 => eaten[pool] / eaten_of_pools,
                false => 1.0 / pools.len() as f64,
            };
            self.groups.iter().zip(&dead_matter).map(|(group, dead)| dead * fate(group)).sum()
        };
        let direct: Vec<f64> = pools.iter().enumerate().map(direct_supply).collect();
        for (&pool, supply) in pools.iter().zip(self.passed_on(&pools, &eaten, &direct)?) {
            let is_guessed = !self.has_fates && pools.len() > 1;
            accounts[pool] = pool_account(&self.groups[pool], eaten[pool], supply, is_guessed, &mut remarks);
        }
        let source = FlowSource { flows: Flows::Measured, respiration: None, time_unit: Some(TimeUnit::Year) };
        Ok(Budget { source, accounts, meals, doubts_biomasses: false, remarks })
    }
}

fn imbalance(gain: f64, loss: f64) -> f64 {
    if gain == loss { 0.0 } else { (gain - loss) / gain.max(loss) }
}

/// The account, and the dead matter that the group leaves.
fn living_account(group: &Group, eaten: f64, remarks: &mut Remarks) -> (Account, f64) {
    let production = group.production();
    let efficiency = (eaten + group.catch + group.accumulation) / production;
    if efficiency > 1.0 + EE_SLACK {
        remarks.warn("more is eaten and caught than is produced, so EE is above 1", &group.name, &rounded(efficiency));
    }
    if let Some(given) = group.efficiency.filter(|given| (given - efficiency).abs() > DIET_SLACK) {
        let change = format!("{} for {}", rounded(efficiency), rounded(given));
        remarks.warn("the EE that follows from the other numbers replaces the given one", &group.name, &change);
    }
    if group.feeds() && group.unassimilated.is_none() {
        remarks.rule("the unassimilated share of consumption is taken to be 0.2", &group.name);
    }
    let dead = production * (1.0 - efficiency).max(0.0);
    let consumption = group.biomass.zip(group.consumption_rate).map_or(0.0, |(biomass, rate)| biomass * rate);
    let from_outside = if group.feeds() && group.diet_sum() > 0.0 { group.imported / group.diet_sum() } else { 1.0 };
    let account = Account {
        own: production * (group.autotrophy + (1.0 - group.autotrophy) * from_outside),
        other: dead + group.catch,
        turnover: None,
        balance: Balance {
            pool: false,
            biomass: group.biomass,
            imbalance: imbalance(production, dead + group.catch + eaten),
            ecotrophic_efficiency: Some(efficiency),
            ..Balance::default()
        },
    };
    (account, dead + consumption * group.unassimilated.unwrap_or(UNASSIMILATED))
}

/// `supply` is its part of the dead matter, which is a guess if the file gives no fates.
fn pool_account(group: &Group, eaten: f64, supply: f64, is_guessed: bool, remarks: &mut Remarks) -> Account {
    if group.stated_inflow(eaten).is_none() && is_guessed {
        remarks.rule(
            "with no fates given, pools share the dead matter as they are eaten, and discards are not counted",
            &group.name,
        );
    }
    if group.catch > 0.0 {
        remarks.rule("the catch of a pool is passed over", &group.name);
    }
    let own = group.inflow(eaten, supply);
    let biomass = group.biomass.filter(|&biomass| biomass > 0.0);
    let turnover = biomass.is_none().then(|| {
        remarks.rule("a pool without a biomass turns over at its P/B, or else at 0.5 a year", &group.name);
        group.production_rate.filter(|&rate| rate > 0.0).unwrap_or(POOL_TURNOVER)
    });
    // What is not eaten of a pool is buried or exported, so only a deficit is an imbalance.
    let balance = Balance { pool: true, biomass, imbalance: imbalance(own, eaten).min(0.0), ..Balance::default() };
    Account { own, other: 0.0, turnover, balance }
}
