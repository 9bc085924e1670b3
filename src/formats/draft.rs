//! A web while it is being read, with a record of every rule that was applied on the way.

use std::collections::HashMap;

use super::cell::{Amount, Numbers};
use super::{Format, attributes};
use crate::error::{Result, require};
use crate::text::{counted, quoted};
use crate::web::{Link, Species, Web, check_link_count, check_positive, check_species_count};

/// How many places a note lists for one rule.
const PLACES_SHOWN: usize = 20;

/// The uses of one rule.
struct Uses {
    rule: &'static str,
    places: Vec<String>,
    count: usize,
}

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

#[derive(Default)]
pub(crate) struct Draft {
    pub(super) format: Option<Format>,
    /// Where the prey stand, and where the predators, in words.
    pub(super) ends: Option<[String; 2]>,
    pub(super) notes: Vec<String>,
    pub(super) species: Vec<Species>,
    pub(super) links: Vec<Link>,
    /// Nodes that the format itself marks as no species.
    pub(super) outside: Vec<usize>,
    species_by_name: HashMap<String, usize>,
    links_by_ends: HashMap<(usize, usize), usize>,
    uses: Vec<Uses>,
}

impl Draft {
    pub(super) fn new(format: Format, prey_end: impl Into<String>, predator_end: impl Into<String>) -> Self {
        Self { format: Some(format), ends: Some([prey_end.into(), predator_end.into()]), ..Self::default() }
    }

    pub(super) fn of(web: &Web) -> Self {
        let species_by_name = web.names().into_iter().zip(0..).collect();
        Self { species: web.species().to_vec(), links: web.links().to_vec(), species_by_name, ..Self::default() }
    }

    /// Records one use of a rule. All uses of a rule become one note.
    pub(super) fn report(&mut self, rule: &'static str, place: impl FnOnce() -> String) {
        let index = self.uses.iter().position(|uses| uses.rule == rule).unwrap_or_else(|| {
            self.uses.push(Uses { rule, places: Vec::new(), count: 0 });
            self.uses.len() - 1
        });
        let uses = &mut self.uses[index];
        uses.count += 1;
        if uses.places.len() < PLACES_SHOWN {
            uses.places.push(place());
        }
    }

    pub(super) fn take_notes(&mut self) -> Vec<String> {
        let rules = self.uses.drain(..).map(|Uses { rule, places, count }| {
            let more = if count > places.len() { "; …" } else { "" };
            format!("{rule} ({}): {}{more}", counted(count, "time"), places.join("; "))
        });
        self.notes.drain(..).chain(rules).collect()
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
            self.report("a name that occurs twice is kept as two species", || quoted(&unique));
        }
        self.species_named(&unique)
    }

    pub(super) fn set_attribute(&mut self, species: usize, key: &str, value: f64) -> Result<()> {
        if key == attributes::MASS && value == 0.0 {
            let name = quoted(&self.species[species].name);
            self.report("a mass of 0 is read as missing", || name);
            return Ok(());
        }
        if key == attributes::MASS {
            check_positive(key, Some(value))?;
        }
        attributes::set(&mut self.species[species], key, value);
        Ok(())
    }

    /// Sets the attribute from a cell, unless that is blank.
    pub(super) fn read_attribute(&mut self, species: usize, key: &str, cell: &str, numbers: Numbers) -> Result<()> {
        numbers.optional(cell)?.map_or(Ok(()), |value| self.set_attribute(species, key, value))
    }

    pub(super) fn name_link(&self, prey: usize, predator: usize) -> String {
        format!("{} → {}", quoted(&self.species[prey].name), quoted(&self.species[predator].name))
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
            let name = self.name_link(prey, predator);
            self.report("a repeated link counts once, with its amounts added", || name);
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
            let name = self.name_link(prey, predator);
            self.report("a link whose amount is zero or less is left out", || name);
            return Ok(None);
        }
        self.link(prey, predator, value.map_or(Amount::Unstated, Amount::Of))
    }

    /// Reduces a flow network to feeding. Call it after the last link.
    pub(super) fn keep_feeding_flows(&mut self, kinds: &[Compartment]) {
        self.outside.extend((0..kinds.len()).filter(|&index| kinds[index] == Compartment::Outside));
        for link in std::mem::take(&mut self.links) {
            if kinds[link.predator] == Compartment::Detritus && kinds[link.prey] != Compartment::Outside {
                let name = self.name_link(link.prey, link.predator);
                self.report("a flow into a non-living compartment is not feeding, and is left out", || name);
            } else {
                self.links.push(link);
            }
        }
    }
}
