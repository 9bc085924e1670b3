//! A Lotka-Volterra web with rates from body mass (Berg et al. 2015, after Säterberg et al. 2013).
//!
//! The coefficients of `N_i' = N_i (r_i + sum_j a_ij N_j)` span many decades, so the equilibrium is solved for
//! `u = m^(3/4) N`, with `A_ij = m_i^(1/4) a_ij m_j^(-3/4)` and `b = m^(1/4) r`.

use serde::{Deserialize, Serialize};

use crate::error::{Result, require};
use crate::numerics::{Matrix, Spectrum, modes};
use crate::web::{Graph, Web};

/// The constants that were fitted to the published table of structure, or guessed.
pub(crate) const FITTED: &str = "death, attack, niche_width, niche_cutoff, herbivore_mass, carnivore_mass and carnivore_gap are \
    fitted to the published structure, so agreement with it is calibration, not confirmation; growth, competition and \
    the consumers' self-limitation are guesses";

/// Ranges are of base-10 logarithms of mass in kg.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Constants {
    /// e. Published.
    pub efficiency: f64,
    /// Cb. Published; its exponent is our reading.
    pub producer_limitation: f64,
    pub producer_limitation_exponent: f64,
    /// Cs. A guess at illegible print, as is its exponent.
    pub consumer_limitation: f64,
    pub consumer_limitation_exponent: f64,
    /// Of r. Published.
    pub rate_exponent: f64,
    /// Of the predator's mass and of the prey's in the feeding rate. Published.
    pub attack_exponents: [f64; 2],
    /// Cc. Our choice.
    pub competition: f64,
    /// Cr. Sets the units.
    pub growth: f64,
    /// Cd. Fitted.
    pub death: f64,
    /// Ca. Fitted.
    pub attack: f64,
    /// gamma. Fitted.
    pub niche_width: f64,
    /// delta. Fitted.
    pub niche_cutoff: f64,
    /// Published, as is the range of a herbivore's preferred prey.
    pub producer_mass: [f64; 2],
    pub herbivore_preference: [f64; 2],
    /// Fitted.
    pub herbivore_mass: [f64; 2],
    /// Fitted.
    pub carnivore_mass: [f64; 2],
    /// How far below its own mass a carnivore's preferred prey lies. Fitted.
    pub carnivore_gap: [f64; 2],
    /// This and the rest are published.
    pub first_producers: usize,
    pub most_producers: f64,
    pub species: usize,
    pub attempts: usize,
    pub least_connectance: f64,
    pub most_top: f64,
}

impl Default for Constants {
    fn default() -> Self {
        Self {
            efficiency: 0.1,
            producer_limitation: 0.001,
            producer_limitation_exponent: 0.5,
            consumer_limitation: 1e-10,
            consumer_limitation_exponent: -0.25,
            rate_exponent: -0.25,
            attack_exponents: [0.75, -0.25],
            competition: 1e-12,
            growth: 1.0,
            death: 0.001,
            attack: 0.0003,
            niche_width: 0.5,
            niche_cutoff: 1.5,
            producer_mass: [-15.0, -9.0],
            herbivore_preference: [-15.0, -9.0],
            herbivore_mass: [-11.0, -6.0],
            carnivore_mass: [-10.0, -4.0],
            carnivore_gap: [0.0, 3.5],
            first_producers: 7,
            most_producers: 0.25,
            species: 50,
            attempts: 10_000,
            least_connectance: 0.06,
            most_top: 0.15,
        }
    }
}

impl Constants {
    pub fn check(&self) -> Result<()> {
        crate::companions::equations::explicit::check_positive([
            ("efficiency", self.efficiency),
            ("producer_limitation", self.producer_limitation),
            ("growth", self.growth),
            ("death", self.death),
            ("attack", self.attack),
            ("niche_width", self.niche_width),
            ("niche_cutoff", self.niche_cutoff),
        ])?;
        let masses = [self.producer_mass, self.herbivore_mass, self.carnivore_mass];
        require!(
            masses.iter().all(|[low, high]| -40.0 <= *low && low <= high && *high <= 40.0),
            "a range of log masses runs upward, within -40..40"
        );
        require!(
            (2..=self.species).contains(&self.first_producers) && self.species <= 300,
            "first_producers lies in 2..species, and species is at most 300"
        );
        require!(self.attempts <= 1_000_000, "attempts is at most 1000000");
        Ok(())
    }
}

#[derive(Debug, Clone)]
pub(crate) struct LotkaVolterra {
    pub masses: Vec<f64>,
    /// A.
    matrix: Matrix,
    /// b.
    rates: Vec<f64>,
}

impl LotkaVolterra {
    /// Every species needs its mass, and the weights of a consumer's links are its preferences. Species without prey
    /// are producers; `competition` gives `a_ij` for two of them.
    pub fn new(web: &Web, constants: &Constants, mut competition: impl FnMut(usize, usize) -> f64) -> Option<Self> {
        let masses: Vec<f64> = web.species().iter().map(|species| species.mass).collect::<Option<_>>()?;
        let (graph, size) = (Graph::of(web), web.len());
        let produces = |species: usize| graph.prey[species].is_empty();
        let mut matrix = Matrix::from_fn(size, size, |row, column| match (row == column, produces(row)) {
            (true, true) => -constants.producer_limitation * masses[row].powf(constants.producer_limitation_exponent),
            (true, false) => -constants.consumer_limitation * masses[row].powf(constants.consumer_limitation_exponent),
            (false, true) if produces(column) => competition(row, column),
            _ => 0.0,
        });
        let mut totals = vec![0.0; size];
        web.feeding_links().for_each(|link| totals[link.predator] += link.weight.unwrap_or(1.0));
        for link in web.feeding_links() {
            let (prey, predator, [own, other]) = (link.prey, link.predator, constants.attack_exponents);
            let feeding = constants.attack * link.weight.unwrap_or(1.0) / totals[predator]
                * masses[predator].powf(own)
                * masses[prey].powf(other);
            matrix[(prey, predator)] -= feeding;
            matrix[(predator, prey)] += constants.efficiency * feeding * masses[prey] / masses[predator];
        }
        let roots: Vec<f64> = masses.iter().map(|mass| mass.powf(0.25)).collect();
        let rate = |species: usize| {
            roots[species]
                * masses[species].powf(constants.rate_exponent)
                * if produces(species) { constants.growth } else { -constants.death }
        };
        let matrix = matrix.map_with_location(|row, column, entry| entry * roots[row] / roots[column].powi(3));
        Some(Self { rates: (0..size).map(rate).collect(), matrix, masses })
    }

    fn among(&self, members: &[usize]) -> Matrix {
        self.matrix.select_rows(members).select_columns(members)
    }

    /// The abundances at which these species alone are at rest. They may be negative.
    pub fn equilibrium(&self, members: &[usize]) -> Option<Vec<f64>> {
        let scaled =
            modes::solve(&self.among(members), &members.iter().map(|&member| -self.rates[member]).collect::<Vec<_>>())?;
        Some(scaled.iter().zip(members).map(|(value, &member)| value / self.masses[member].powf(0.75)).collect())
    }

    /// The abundances and the largest real part, if all species have a positive, stable equilibrium.
    pub fn stable_equilibrium(&self) -> Result<Option<(Vec<f64>, f64)>> {
        let all: Vec<usize> = (0..self.masses.len()).collect();
        let Some(abundances) = self.equilibrium(&all).filter(|state| state.iter().all(|&value| value > 0.0)) else {
            return Ok(None);
        };
        let jacobian = self.matrix.map_with_location(|row, _, entry| entry * abundances[row] * self.masses[row].sqrt());
        let largest = Spectrum::of(&jacobian, 0.0)?.largest_real_part();
        Ok((largest < 0.0).then_some((abundances, largest)))
    }

    /// For each member `k`, the sum over `i` of `|inverse(a)_ik|`.
    pub fn net_effects(&self, members: &[usize]) -> Option<Vec<f64>> {
        let inverse = modes::inverse(&self.among(members))?;
        let effect = |row: usize, column: usize| {
            (inverse[(row, column)] * self.masses[members[column]].powf(0.25) / self.masses[members[row]].powf(0.75))
                .abs()
        };
        Some((0..members.len()).map(|column| (0..members.len()).map(|row| effect(row, column)).sum()).collect())
    }
}
