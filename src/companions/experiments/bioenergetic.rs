//! The bioenergetic model of Brookson (2023), chapter 3:
//!
//! ```text
//! F_ij = a_ij X_j / (beta0 + sum_k a_ik X_k)
//! X_i' = P_i - (mu_i + z_i) X_i + eta mu_i X_i sum_j F_ij - sum_k eta mu_k X_k F_ki / e
//! ```
//!
//! Resources produce `P = r X (1 - X / K)`, and `mu = mu0 M^(-1/4)`.

use serde::{Deserialize, Serialize};

use super::community::{Equations, Growth};
use crate::error::{Result, require};

/// Extra mortality `strength`, in `count` pulses of `duration`, one every `spacing`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Schedule {
    pub strength: f64,
    pub duration: f64,
    pub count: u32,
    pub spacing: f64,
}

/// Published unless marked.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Constants {
    /// e.
    pub efficiency: f64,
    /// eta.
    pub consumption: f64,
    /// mu0.
    pub metabolism: f64,
    pub metabolic_exponent: f64,
    pub growth: f64,
    pub capacity: f64,
    /// beta0. Our choice; without it, the preset's.
    pub half_saturation: Option<f64>,
    pub threshold: f64,
    pub species: usize,
    /// In top-heavy, uniform and bottom-heavy webs; without them, the preset's.
    pub consumers: Option<[usize; 3]>,
    pub links: [usize; 2],
    pub strength: [f64; 2],
    /// Mean masses of consumers and of resources. Our choice.
    pub mean_mass: [f64; 2],
    /// Of the light, middle and heavy classes, in the pyramid, uniform and inverted shapes. Our choice.
    pub class_weights: [[f64; 3]; 3],
    pub biomass_variance: f64,
    pub biomass_range: [f64; 2],
    pub time: f64,
    pub perturbed_time: f64,
    /// How many resources, and as many consumers, are perturbed in each web.
    pub targets: usize,
    pub pulse: Schedule,
    pub press: Schedule,
    /// Its spacing is our choice, and its strength our reading.
    pub periodic: Schedule,
    /// Of the solver.
    pub tolerance: f64,
}

impl Default for Constants {
    fn default() -> Self {
        let once = |strength: f64, duration: f64| Schedule { strength, duration, count: 1, spacing: duration };
        Self {
            efficiency: 0.85,
            consumption: 8.0,
            metabolism: 0.2227,
            metabolic_exponent: -0.25,
            growth: 1.0,
            capacity: 1.0,
            half_saturation: None,
            threshold: 1e-30,
            species: 20,
            consumers: None,
            links: [40, 80],
            strength: [0.01, 1.0],
            mean_mass: [16_661.0, 576.0],
            class_weights: [[3.0, 2.0, 1.0], [2.0; 3], [1.0, 2.0, 3.0]],
            biomass_variance: 0.005,
            biomass_range: [0.05, 1.0],
            time: 25_000.0,
            perturbed_time: 5000.0,
            targets: 2,
            pulse: once(40.0, 100.0),
            press: once(0.8, 5000.0),
            periodic: Schedule { strength: 4.0, duration: 100.0, count: 10, spacing: 500.0 },
            tolerance: 1e-6,
        }
    }
}

pub(crate) fn check_tolerance(tolerance: f64) -> Result<()> {
    require!((1e-13..=1e-2).contains(&tolerance), "the tolerance must lie between 1e-13 and 0.01");
    Ok(())
}

impl Constants {
    /// Fills in what the preset decides, and checks the rest. The fitted preset is tuned to the published persistence.
    pub fn fill(&mut self, fitted: bool) -> Result<()> {
        let half_saturation = *self.half_saturation.get_or_insert(if fitted { 10.0 } else { 0.5 });
        let consumers = *self.consumers.get_or_insert(if fitted { [15, 10, 5] } else { [12, 10, 8] });
        crate::companions::equations::explicit::check_positive([
            ("efficiency", self.efficiency),
            ("metabolism", self.metabolism),
            ("capacity", self.capacity),
            ("half_saturation", half_saturation),
            ("threshold", self.threshold),
            ("time", self.time),
            ("perturbed_time", self.perturbed_time),
            ("strength", self.strength[0]),
            ("strength", self.strength[1]),
            ("mean_mass", self.mean_mass[0].min(self.mean_mass[1])),
            ("biomass_range", self.biomass_range[0]),
        ])?;
        check_tolerance(self.tolerance)?;
        require!(
            self.species <= 500 && consumers.iter().all(|count| (1..self.species).contains(count)),
            "species is at most 500, and consumers lie in 1..species - 1"
        );
        let fewest = consumers.iter().min().map_or(0, |count| count * (self.species - 1));
        require!(
            self.links[0] <= self.links[1] && self.links[1] <= fewest,
            "links runs upward, to at most the {fewest} that the consumers can have"
        );
        for schedule in [self.pulse, self.press, self.periodic] {
            require!(schedule.strength >= 0.0, "a schedule's strength is a mortality, and cannot be negative");
            require!(
                schedule.duration > 0.0 && schedule.spacing >= schedule.duration && schedule.count <= 10_000,
                "a schedule has at most 10000 pulses, no closer than their duration"
            );
        }
        Ok(())
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Bioenergetic {
    /// Roles stay fixed, even when a consumer's prey are gone.
    pub is_resource: Vec<bool>,
    pub masses: Vec<f64>,
    /// Consumer, prey and strength, by consumer.
    pub links: Vec<(usize, usize, f64)>,
    /// z.
    pub extra_mortality: Vec<f64>,
    #[serde(skip)]
    pub constants: Constants,
}

/// The place of each species among the living.
pub(super) fn places(size: usize, alive: &[usize]) -> Vec<Option<usize>> {
    let mut places = vec![None; size];
    alive.iter().enumerate().for_each(|(place, &species)| places[species] = Some(place));
    places
}

impl Bioenergetic {
    fn metabolism(&self, species: usize) -> f64 {
        self.constants.metabolism * self.masses[species].powf(self.constants.metabolic_exponent)
    }

    /// The resources that are so light that they decline even when nothing eats them.
    pub fn doomed(&self) -> Vec<usize> {
        (0..self.masses.len())
            .filter(|&one| self.is_resource[one] && self.metabolism(one) >= self.constants.growth)
            .collect()
    }
}

impl Equations for Bioenergetic {
    fn among(&self, alive: &[usize]) -> Growth<'_> {
        let (constants, places) = (&self.constants, places(self.masses.len(), alive));

        let production = |species: usize| if self.is_resource[species] { constants.growth } else { 0.0 };
        let own: Vec<[f64; 2]> = alive
            .iter()
            .map(|&one| {
                [
                    production(one) - self.metabolism(one) - self.extra_mortality[one],
                    production(one) / constants.capacity,
                ]
            })
            .collect();
        let diet = |links: &[(usize, usize, f64)]| {
            let prey: Vec<(usize, f64)> =
                links.iter().filter_map(|&(_, prey, strength)| Some((places[prey]?, strength))).collect();
            Some((places[links[0].0]?, constants.consumption * self.metabolism(links[0].0), prey))
        };
        let diets: Vec<_> = self.links.chunk_by(|a, b| a.0 == b.0).filter_map(diet).collect();
        let (half_saturation, waste) = (constants.half_saturation.unwrap_or(f64::NAN), constants.efficiency.recip());
        let mut biomass = vec![0.0; alive.len()];
        Box::new(move |logs, out| {
            for (((biomass, out), log), [rate, crowding]) in biomass.iter_mut().zip(out.iter_mut()).zip(logs).zip(&own)
            {
                *biomass = log.exp();
                *out = rate - crowding * *biomass;
            }
            for (consumer, appetite, diet) in &diets {
                let food: f64 = diet.iter().map(|&(prey, strength)| strength * biomass[prey]).sum();
                let clearance = appetite / (half_saturation + food);
                out[*consumer] += clearance * food;
                let pressure = clearance * biomass[*consumer] * waste;
                diet.iter().for_each(|&(prey, strength)| out[prey] -= pressure * strength);
            }
        })
    }
}
