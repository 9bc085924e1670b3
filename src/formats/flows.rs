//! Gives a web its turnover and shares from the flows in its file, or says that the file has some.

use std::collections::HashMap;

use super::notes::{Notes, Risk, listed};
use super::{Draft, Format, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::model::budget::metabolic::{self, Traits};
use crate::model::budget::network::Network;
use crate::model::budget::{Budget, Remark, Settled};
use crate::web::{Flows, Respiration, Web};

/// Data that a file has, and the options leave unused.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Offer {
    Network,
    Ecopath,
    Biomasses,
}

impl Offer {
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Network => {
                "the file has measured flows: --flows measured takes the turnover and all shares from them"
            }
            Self::Ecopath => {
                "this is the diet of an Ecopath model: with its basic input, --ecopath BASIC.csv takes the turnover \
                 and all shares from the model"
            }
            Self::Biomasses => {
                "the species have biomasses and body masses: --flows metabolic derives the turnover and all shares \
                 from them"
            }
        }
    }
}

impl ReadOptions {
    pub(super) fn measures_flows(&self) -> bool {
        self.flows == Some(Flows::Measured) || self.ecopath.is_some()
    }

    pub(super) fn models_flows(&self) -> bool {
        self.flows == Some(Flows::Metabolic)
    }

    pub(super) fn check_flows(&self) -> Result<()> {
        require!(self.catch.is_none() || self.ecopath.is_some(), "--catch goes with --ecopath");
        require!(
            self.ecopath.is_none() || !self.models_flows(),
            "--ecopath gives measured flows, so leave out --flows metabolic"
        );
        require!(
            self.respiration.is_none() || (self.flows == Some(Flows::Measured) && self.ecopath.is_none()),
            "--respiration goes with --flows measured, for a SCOR or Pajek file"
        );
        require!(!self.flip || !self.measures_flows(), "measured flows have their direction, so leave out --flip");
        Ok(())
    }
}

impl Draft {
    pub(super) fn names(&self) -> Vec<String> {
        self.species.iter().map(|species| species.name.clone()).collect()
    }

    pub(super) fn take_network(&mut self, network: &Network, options: &ReadOptions) -> Result<()> {
        let respiration = options.respiration.unwrap_or_default();
        self.budget = Some(network.budget(&self.names(), respiration)?);
        let assumption = match respiration {
            Respiration::Intake => {
                "respiration is assumed to be a fixed share of intake; --respiration loss lets it follow biomass instead"
            }
            Respiration::Loss => "respiration is assumed to be a loss of biomass, with the exponent M",
        };
        self.notes.add(Risk::Rule, assumption);
        Ok(())
    }

    /// For a column that metabolic flows need.
    fn check_has(&self, has_it: bool, what: &str, heading: &str) -> Result<()> {
        let remedy = match &self.unused_headings[..] {
            _ if self.traits.is_empty() => format!("give a table with a column {heading}, by --species TABLE"),
            [] => format!("add a column {heading} to the table of species"),
            unused => {
                format!("if they are in one of {}, name it with --{heading}-column", listed(unused.iter().cloned()))
            }
        };
        require!(has_it, "--flows metabolic needs {what}; {remedy}");
        Ok(())
    }

    /// Fails if the options ask for flows that it cannot give. Otherwise, what they leave unused.
    pub(super) fn review_flows(&mut self, options: &ReadOptions) -> Result<Option<Offer>> {
        if let Some(source) = self.flow_source {
            let is_as_asked = options.flows.is_none_or(|flows| flows == source.flows)
                && options.respiration.is_none_or(|respiration| Some(respiration) == source.respiration);
            require!(
                is_as_asked,
                "this web has its shares already, from {}; read its original file",
                source.describe()
            );
            require!(!options.flip, "a web with flows has its direction, so leave out --flip");
            return Ok(None);
        }
        let has_biomass = |traits: &Traits| traits.biomass.or(traits.abundance).is_some();
        let offer = match self.format {
            Some(Format::Ecopath) => Some(Offer::Ecopath),
            _ if self.offer == Some(Offer::Biomasses) && self.species.iter().all(|one| one.mass.is_none()) => None,
            _ => self.offer,
        };
        if options.measures_flows() && self.budget.is_none() {
            let advice = offer.map_or("for an Ecopath model, add --ecopath BASIC.csv to its diet", Offer::sentence);
            return Err(invalid!(
                "--flows measured needs a SCOR file, or a Pajek file with a partition of ECO types; {advice}"
            ));
        }
        if options.models_flows() {
            let has_masses = self.species.iter().any(|one| one.mass.is_some())
                || self.traits.values().any(|traits| traits.metabolic_loss.is_some());
            self.check_has(self.traits.values().any(has_biomass), "biomasses", "biomass")?;
            self.check_has(has_masses, "body masses", "mass")?;
        }
        let offer = offer.filter(|_| !options.measures_flows() && !options.models_flows());
        offer.into_iter().for_each(|offer| self.notes.add(Risk::Rule, offer.sentence()));
        Ok(offer)
    }
}

/// The web with the budget's shares, and its species that have no flow at all.
pub(super) fn settle(budget: Budget, web: &Web, notes: &mut Notes) -> Result<(Web, Vec<usize>)> {
    let Settled { web, idle, remarks } = budget.settle(web)?;
    for Remark { is_warning, text, items } in remarks.all {
        let risk = if is_warning { Risk::Doubt } else { Risk::Rule };
        notes.add(
            risk,
            if items.is_empty() { text.to_owned() } else { format!("{text}: {}", listed(items.into_iter())) },
        );
    }
    Ok((web, idle))
}

/// `traits` goes by name.
pub(super) fn metabolic_budget(
    web: &Web,
    traits: &HashMap<String, Traits>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Budget> {
    notes.add(
        Risk::Rule,
        "the flows are modelled, not measured: each species eats what its metabolism and its predators cost it, and \
         takes its prey in proportion to their biomass. Metabolism has the exponent M",
    );
    let traits: Vec<Traits> =
        web.species().iter().map(|one| traits.get(&one.name).copied().unwrap_or_default()).collect();
    metabolic::budget(web, &traits, options.keep_self_links)
}
