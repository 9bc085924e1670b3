//! The constants of the life-stage model. All are published, or taken from the author's own model; none is fitted.

use serde::{Deserialize, Serialize};

use crate::companions::equations::explicit::check_positive;
use crate::companions::experiments::bioenergetic::check_tolerance;
use crate::error::{Result, require};
use crate::web::niche::RandomModel;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Constants {
    pub species: usize,
    pub connectance: f64,
    /// How far, as a share, the realised connectance may be off.
    pub connectance_tolerance: f64,
    pub fish_species: usize,
    /// Mean and variance of Z for fish; without them, the preset's.
    pub fish_mass_ratio: Option<[f64; 2]>,
    pub invertebrate_mass_ratio: Option<[f64; 2]>,
    /// The adult's share of the asymptotic mass.
    pub adult_share: f64,
    /// Scales the slope of niche value against log mass.
    pub niche_slope: f64,
    /// K.
    pub capacity: f64,
    /// y.
    pub consumption: f64,
    /// h.
    pub hill: f64,
    /// fa.
    pub assimilation: f64,
    /// fm.
    pub maintenance: f64,
    /// e, on producers and on animals.
    pub efficiency: [f64; 2],
    /// The factor and exponent of x.
    pub invertebrate_metabolism: [f64; 2],
    pub fish_metabolism: [f64; 2],
    /// Mean and standard deviation of r.
    pub growth: [f64; 2],
    pub growth_range: [f64; 2],
    pub biomass_range: [f64; 2],
    pub threshold: f64,
    pub invertebrate_half_saturation: f64,
    /// Mean and greatest c of an invertebrate.
    pub invertebrate_interference: [f64; 2],
    /// B0 and c of a fish that eats a fish, and so on.
    pub on_fish: [f64; 2],
    pub on_carnivores: [f64; 2],
    pub on_small_herbivores: [f64; 2],
    pub on_large_herbivores: [f64; 2],
    /// A herbivore is small if the fish is more than this many times as heavy.
    pub small_ratio: f64,
    /// A herbivore has at least this share of producers among its prey.
    pub herbivore_share: f64,
    /// In days.
    pub year: f64,
    pub years: usize,
    pub recorded_years: usize,
    /// The share of a stage that moves on each year.
    pub transfer: f64,
    /// Of the solver.
    pub tolerance: f64,
}

impl Default for Constants {
    fn default() -> Self {
        Self {
            species: 30,
            connectance: 0.15,
            connectance_tolerance: 0.025,
            fish_species: 3,
            fish_mass_ratio: None,
            invertebrate_mass_ratio: None,
            adult_share: 0.9,
            niche_slope: 0.2338,
            capacity: 540.0,
            consumption: 10.0,
            hill: 1.2,
            assimilation: 0.4,
            maintenance: 0.1,
            efficiency: [0.45, 0.85],
            invertebrate_metabolism: [0.314, -0.15],
            fish_metabolism: [0.88, -0.11],
            growth: [0.9, 0.2],
            growth_range: [0.6, 1.2],
            biomass_range: [0.01, 10.0],
            threshold: 1e-6,
            invertebrate_half_saturation: 1.5,
            invertebrate_interference: [0.2, 0.5],
            on_fish: [15.0, 0.0003],
            on_carnivores: [50.0, 0.0001],
            on_small_herbivores: [150.0, 1.0],
            on_large_herbivores: [15.0, 0.0001],
            small_ratio: 50.0,
            herbivore_share: 0.7,
            year: 100.0,
            years: 200,
            recorded_years: 20,
            transfer: 0.9,
            tolerance: 1e-6,
        }
    }
}

impl Constants {
    /// Fills in the mass ratios of the 2019 paper or of the thesis, and checks the rest.
    pub fn fill(&mut self, paper: bool) -> Result<()> {
        let fish = *self.fish_mass_ratio.get_or_insert(if paper { [100.0, 0.0] } else { [5000.0, 100.0] });
        let invertebrates = *self.invertebrate_mass_ratio.get_or_insert([100.0, if paper { 0.0 } else { 100.0 }]);
        require!(
            [fish, invertebrates].iter().all(|&[mean, variance]| mean >= 1.0 && variance >= 0.0),
            "a mass ratio has a mean of at least 1 and a variance of at least 0"
        );
        RandomModel::Niche.check(self.species, self.connectance)?;
        require!(
            self.species <= 300 && (2..self.species).contains(&self.fish_species),
            "species is at most 300, and fish_species lies in 2..species - 1"
        );
        require!(
            self.recorded_years > 0 && self.years.saturating_add(self.recorded_years) <= 100_000,
            "recorded_years is at least 1, and a run lasts at most 100000 years"
        );
        require!(
            (0.0..=1.0).contains(&self.transfer) && (0.87..1.0).contains(&self.adult_share),
            "transfer lies in 0..1, and adult_share in 0.87..1, where the youngest stage has mass"
        );
        check_tolerance(self.tolerance)?;
        let saturations = [self.on_fish, self.on_carnivores, self.on_small_herbivores, self.on_large_herbivores]
            .map(|link| ("a half saturation", link[0]));
        check_positive(saturations.into_iter().chain([
            ("capacity", self.capacity),
            ("hill", self.hill),
            ("efficiency", self.efficiency[0].min(self.efficiency[1])),
            ("threshold", self.threshold),
            ("year", self.year),
            ("biomass_range", self.biomass_range[0].min(self.biomass_range[1])),
            ("invertebrate_half_saturation", self.invertebrate_half_saturation),
        ]))
    }

    /// The mass at age `stage`, in years, over the adult's at age 3 (von Bertalanffy growth).
    pub fn stage_share(&self, stage: f64) -> f64 {
        (1.0 - (3.0 - stage + (1.0 - self.adult_share.cbrt()).ln()).exp()).powi(3) / self.adult_share
    }
}
