//! A web while it is being read, with a record of every rule that was applied on the way.

use std::collections::HashMap;

use super::cell::Amount;
use super::flows::Offer;
use super::matrix::is_import;
use super::notes::{Notes, Risk};
use super::species_fields::Measure;
use super::{Format, ReadOptions, Side, attributes};
use crate::error::{Result, require};
use crate::model::budget::Budget;
use crate::model::budget::metabolic::Traits;
use crate::text::quoted;
use crate::web::{FlowSource, Link, Species, Web, check_link_count, check_positive, check_species_count};

/// The kinds of compartment in a flow network.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Compartment {
    Living,
    Detritus,
    /// Input, output or respiration.
    Outside,
}

impl Compartment {
    /// By the ECO codes of the Pajek and igraph collections.
    pub fn from_code(code: f64) -> Self {
        match code as i64 {
            2 => Self::Detritus,
            3..=5 => Self::Outside,
            _ => Self::Living,
        }
    }
}

/// Why a file is read against the usual direction of its format, and the option that overrules that.
#[derive(Debug, Clone, Copy)]
pub(super) struct Settled {
    pub reason: &'static str,
    pub remedy: &'static str,
}

#[derive(Default)]
pub(crate) struct Draft {
    pub(super) format: Option<Format>,
    /// What the files of a folder call their web.
    pub(super) title: Option<String>,
    /// Where the prey stand, and where the predators, in words.
    pub(super) ends: Option<[String; 2]>,
    pub(super) settled: Option<Settled>,
    /// A sign that the direction is wrong, for a user who has not flipped it.
    pub(super) direction_doubt: Option<String>,
    /// Where the amounts come from, in words.
    pub(super) amounts: Option<String>,
    pub(super) notes: Notes,
    pub(super) species: Vec<Species>,
    pub(super) links: Vec<Link>,
    /// Nodes that the format itself marks as no species.
    pub(super) outside: Vec<usize>,
    /// A matrix's labels and headings, of species or not.
    pub(super) labels: Vec<String>,
    /// How `--network` names each of the webs in the file.
    pub(super) networks: Vec<String>,
    /// The options that this file had a use for.
    pub(super) honoured: Vec<&'static str>,
    /// Of a web that has its shares from flows already.
    pub(super) flow_source: Option<FlowSource>,
    /// The file's own flows, if they were asked for.
    pub(super) budget: Option<Budget>,
    /// By name, what metabolic flows need, if they were asked for.
    pub(super) traits: HashMap<String, Traits>,
    /// The columns of the table of species that nothing was taken from.
    pub(super) unused_headings: Vec<String>,
    pub(super) offer: Option<Offer>,
    species_by_name: HashMap<String, usize>,
    links_by_ends: HashMap<(usize, usize), usize>,
}

impl Draft {
    pub(super) fn new(format: Format, prey_end: &str, predator_end: &str) -> Self {
        Self { format: Some(format), ends: Some([prey_end.into(), predator_end.into()]), ..Self::default() }
    }

    pub(super) fn of(web: &Web) -> Self {
        let species_by_name = web.names().into_iter().zip(0..).collect();
        Self {
            species: web.species().to_vec(),
            links: web.links().to_vec(),
            species_by_name,
            flow_source: web.flow_source(),
            ..Self::default()
        }
    }

    pub(super) fn honour(&mut self, option: &'static str) {
        if !self.honoured.contains(&option) {
            self.honoured.push(option);
        }
    }

    pub(super) fn direct(&mut self, prey_end: String, predator_end: String) {
        self.ends = Some([prey_end, predator_end]);
    }

    pub(super) fn direct_by_verbs(&mut self) {
        self.direct("at the eaten end of each verb".into(), "at the eating end".into());
    }

    pub(super) fn settle_direction(&mut self, reason: &'static str, remedy: &'static str) {
        self.settled = Some(Settled { reason, remedy });
    }

    /// Swaps prey and predator in every link. Call it after the last one.
    pub(super) fn turn_round(&mut self) {
        self.links.iter_mut().for_each(|link| (link.prey, link.predator) = (link.predator, link.prey));
        self.ends.iter_mut().for_each(|ends| ends.reverse());
    }

    /// For a matrix that was read with its prey in rows.
    pub(super) fn take_side(&mut self, options: &ReadOptions) {
        self.honour("--prey-in");
        if options.prey_in == Some(Side::Columns) {
            self.turn_round();
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.species_by_name.get(name).copied()
    }

    /// The species of this name, which is added if it is new.
    pub(super) fn species_named(&mut self, name: &str) -> Result<usize> {
        if let Some(index) = self.find(name) {
            return Ok(index);
        }
        check_species_count((self.species.len() + 1).max(2))?;
        self.species_by_name.insert(name.to_owned(), self.species.len());
        self.species.push(Species::new(name));
        Ok(self.species.len() - 1)
    }

    /// A further species. If its name is taken, it gets a number after it.
    pub(super) fn new_species(&mut self, name: &str) -> Result<usize> {
        let mut unique = name.to_owned();
        for number in 2.. {
            if self.find(&unique).is_none() {
                break;
            }
            unique = format!("{name} ({number})");
        }
        if unique != name {
            self.notes.report(Risk::Doubt, "a name that occurs twice is kept as two species", || quoted(&unique));
        }
        self.species_named(&unique)
    }

    pub(super) fn set_measure(&mut self, species: usize, measure: Measure) -> Result<()> {
        let (Measure { key, value, unit }, species) = (measure.in_grams(), &mut self.species[species]);
        if key == attributes::MASS {
            if value == 0.0 {
                self.notes.report(Risk::Rule, "a mass of 0 is read as missing", || quoted(&species.name));
                return Ok(());
            }
            check_positive(key, Some(value))?;
            species.mass_in_grams = unit.is_some();
        }
        attributes::set(species, key, value);
        Ok(())
    }

    pub(super) fn name_link(&self, prey: usize, predator: usize) -> String {
        name_link(&self.species, prey, predator)
    }

    pub(super) fn report_link(&mut self, risk: Risk, rule: &str, prey: usize, predator: usize) {
        self.notes.report(risk, rule, || name_link(&self.species, prey, predator));
    }

    /// Adds a link unless the amount says there is none. Returns it, for its overrides.
    pub(super) fn link(&mut self, prey: usize, predator: usize, amount: Amount) -> Result<Option<&mut Link>> {
        let weight = match amount {
            Amount::NoLink => return Ok(None),
            Amount::Unstated => None,
            Amount::Of(weight) => Some(weight),
        };
        let index = *self.links_by_ends.entry((prey, predator)).or_insert(self.links.len());
        if index == self.links.len() {
            check_link_count(index + 1)?;
            self.links.push(Link { weight, ..Link::new(prey, predator) });
        } else {
            require!(self.format != Some(Format::Json), "the link {} is given twice", self.name_link(prey, predator));
            let earlier = &mut self.links[index].weight;
            *earlier = earlier.iter().chain(&weight).copied().reduce(|a, b| a + b);
            self.report_link(Risk::Rule, "a repeated link counts once, with its amounts added", prey, predator);
        }
        Ok(self.links.get_mut(index))
    }

    /// Adds a link that the file lists one by one, where leaving it out deserves a note.
    pub(super) fn listed_link(
        &mut self,
        prey: usize,
        predator: usize,
        value: Option<f64>,
    ) -> Result<Option<&mut Link>> {
        if value.is_some_and(|value| value <= 0.0) {
            self.report_link(Risk::Rule, "a link whose amount is zero or less is left out", prey, predator);
            return Ok(None);
        }
        self.link(prey, predator, value.map_or(Amount::Unstated, Amount::Of))
    }

    /// For a file that declares its nodes.
    pub(super) fn mark_imports(&mut self) {
        let is_new = |index: &usize| is_import(&self.species[*index].name) && !self.outside.contains(index);
        let imports: Vec<usize> = (0..self.species.len()).filter(is_new).collect();
        self.outside.extend(imports);
    }

    /// Reduces a flow network to feeding. Call it after the last link.
    pub(super) fn keep_feeding_flows(&mut self, kinds: &[Compartment]) {
        self.outside.extend((0..kinds.len()).filter(|&index| kinds[index] == Compartment::Outside));
        for link in std::mem::take(&mut self.links) {
            if kinds[link.predator] == Compartment::Detritus && kinds[link.prey] != Compartment::Outside {
                let rule = match self.budget {
                    Some(_) => "a flow into a non-living compartment is not feeding, and counts as mortality",
                    None => "a flow into a non-living compartment is not feeding, and is left out",
                };
                self.report_link(Risk::Rule, rule, link.prey, link.predator);
            } else {
                self.links.push(link);
            }
        }
    }
}

fn name_link(species: &[Species], prey: usize, predator: usize) -> String {
    format!("{} → {}", quoted(&species[prey].name), quoted(&species[predator].name))
}
