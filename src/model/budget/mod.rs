//! From biomasses and flows at a steady state to turnover and shares.
//!
//! Predator `k` takes `eaten_ik` from species `i`, and makes `kept_ik` of it. `own` is all further gain, and `other`
//! all further loss:
//!
//! ```text
//! gain_i = own_i + sum_j kept_ji          through_i = max(gain_i, other_i + sum_k eaten_ik)
//! alpha_i = through_i / B_i               sigma_i = own_i / gain_i
//! mu_i = 1 - sum_k eaten_ik / through_i   gamma_ij = kept_ji / sum_l kept_li     beta_ik = eaten_ik / sum_l eaten_il
//! ```
//!
//! There is a submodule for each kind of data that makes such a [`Budget`], and [`diets`] changes one.

pub(crate) mod diets;
pub(crate) mod ecopath;
pub(super) mod growth;
pub(crate) mod metabolic;
pub(crate) mod network;
mod outside;

use super::Parameter;
use super::overrides::{DIET_WEIGHT, LOSS_WEIGHT, PRODUCTION_SHARE};
use crate::error::Result;
use crate::statistics::quantile;
use crate::text::quoted;
use crate::web::{Balance, FlowSource, Link, Web};

/// A rule that filled in or changed something, with what it applied to.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Remark {
    /// Whether it is a sign of a fault in the data.
    pub is_warning: bool,
    pub text: &'static str,
    /// Each starts with a quoted name.
    pub items: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Remarks {
    pub all: Vec<Remark>,
}

impl Remarks {
    fn add(&mut self, is_warning: bool, text: &'static str, item: String) {
        match self.all.iter_mut().find(|remark| remark.text == text) {
            Some(remark) => remark.items.push(item),
            None => self.all.push(Remark { is_warning, text, items: vec![item] }),
        }
    }

    pub fn rule(&mut self, text: &'static str, name: &str) {
        self.add(false, text, quoted(name));
    }

    pub fn warn(&mut self, text: &'static str, name: &str, detail: &str) {
        self.add(true, text, format!("{} ({detail})", quoted(name)));
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Account {
    pub own: f64,
    pub other: f64,
    /// A rate that the data state themselves.
    pub turnover: Option<f64>,
    pub balance: Balance,
}

/// One predator's feeding on one prey. Both amounts are positive.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Meal {
    pub prey: usize,
    pub predator: usize,
    pub eaten: f64,
    pub kept: f64,
}

/// There is an account for each species of a web, in its order.
#[derive(Debug, Clone)]
pub(crate) struct Budget {
    pub source: FlowSource,
    pub accounts: Vec<Account>,
    pub meals: Vec<Meal>,
    /// Whether biomasses that are all equal, or mostly missing, are taken for placeholders.
    pub doubts_biomasses: bool,
    pub remarks: Remarks,
}

/// A web with its shares.
pub(crate) struct Settled {
    pub web: Web,
    /// The species with no flow at all, which the web still has.
    pub idle: Vec<usize>,
    pub remarks: Remarks,
}

/// The sums of one species' meals.
#[derive(Debug, Clone, Copy, Default)]
struct Totals {
    eaten: f64,
    kept: f64,
}

impl Budget {
    /// The web with the budget's links, turnover and shares. Its other values, and those of its links, stay.
    pub fn settle(mut self, web: &Web) -> Result<Settled> {
        let mut totals = vec![Totals::default(); web.len()];
        for meal in &self.meals {
            totals[meal.prey].eaten += meal.eaten;
            totals[meal.predator].kept += meal.kept;
        }
        let through: Vec<f64> = (self.accounts.iter().zip(&totals))
            .map(|(account, totals)| (account.own + totals.kept).max(account.other + totals.eaten))
            .collect();
        let (active, idle): (Vec<usize>, Vec<usize>) = (0..web.len()).partition(|&index| through[index] > 0.0);
        let rates = self.turnover(web, &active, &through);
        let mut species = web.species().to_vec();
        for &index in &active {
            let Account { own, mut balance, .. } = self.accounts[index];
            let one = &mut species[index];
            let gain = own + totals[index].kept;
            let shares = [
                (PRODUCTION_SHARE, if gain > 0.0 { own / gain } else { 1.0 }),
                (Parameter::MortalityShare.key(), 1.0 - totals[index].eaten / through[index]),
            ];
            let mut replaces = rates[index].is_some_and(|rate| one.turnover.replace(rate).is_some());
            for (key, share) in shares {
                replaces |= one.overrides.insert(key.into(), share).is_some();
            }
            if replaces {
                self.remarks.rule("the flows replace the turnover or the shares that were given for", &one.name);
            }
            if balance.pool {
                one.overrides.entry(Parameter::Production.key().into()).or_insert(0.0);
                one.overrides.entry(Parameter::Mortality.key().into()).or_insert(1.0);
                self.remarks.rule("a non-living pool has a constant input and a linear outflow", &one.name);
            }
            if let Some(imbalance) = balance.in_words() {
                let text =
                    "gains and losses do not balance, so a surplus counts as mortality and a deficit as more gain";
                self.remarks.warn(text, &one.name, &imbalance);
            }
            balance.biomass = balance.biomass.filter(|_| rates[index].is_some());
            balance.throughflow = balance.biomass.is_none().then_some(through[index]);
            one.balance = Some(balance);
        }
        let mut links: Vec<Link> = Vec::with_capacity(self.meals.len());
        for &Meal { prey, predator, eaten, kept } in &self.meals {
            let mut link =
                web.link_between(prey, predator).map_or(Link::new(prey, predator), |at| web.links()[at].clone());
            link.overrides.insert(DIET_WEIGHT.into(), kept / totals[predator].kept);
            link.overrides.insert(LOSS_WEIGHT.into(), eaten / totals[prey].eaten);
            if link.is_self_link() {
                self.remarks.rule("a flow to itself is kept as the cannibalism of", web.name(prey));
            }
            links.push(link);
        }
        Ok(Settled { web: Web::new(species, links)?.with_flow_source(Some(self.source)), idle, remarks: self.remarks })
    }

    /// For each active species, or else for none.
    fn turnover(&mut self, web: &Web, active: &[usize], through: &[f64]) -> Vec<Option<f64>> {
        let biomass = |&index: &usize| self.accounts[index].balance.biomass;
        let known: Vec<f64> = active.iter().filter_map(biomass).collect();
        let mut rates: Vec<Option<f64>> = vec![None; web.len()];
        let doubt = match () {
            _ if 2 * known.len() < active.len() => {
                Some("under half of the biomasses are known, so the flows give only the shares, and not the turnover")
            }
            _ if known.iter().all(|&biomass| biomass == known[0]) => Some(
                "all biomasses are equal, and so are taken for placeholders: the flows give only the shares, and not the turnover",
            ),
            _ => None,
        };
        if let Some(text) = doubt.filter(|_| self.doubts_biomasses) {
            self.remarks.all.push(Remark { is_warning: true, text, items: Vec::new() });
            return rates;
        }
        for &index in active {
            rates[index] = self.accounts[index].turnover.or(biomass(&index).map(|biomass| through[index] / biomass));
        }
        let median = quantile(rates.iter().flatten().copied(), 0.5);
        for &index in active {
            if rates[index].is_none() {
                rates[index] = median;
                self.remarks
                    .rule("without a positive biomass, the turnover is the median of the others", web.name(index));
            }
        }
        rates
    }
}
