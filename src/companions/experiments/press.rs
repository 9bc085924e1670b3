//! Press disturbance (Wootton and Stouffer 2016): one species' growth rate is lowered until something dies.
//!
//! In `X_i' = X_i (r_i + sum_j A_ij X_j)`, with `r` chosen to put the equilibrium at 1, that equilibrium moves along a
//! straight line under a press, so the first extinction has a closed form.

use serde::{Deserialize, Serialize};

use crate::error::{Result, require};
use crate::numerics::{Matrix, Random, Spectrum, modes};
use crate::web::niche::{NicheDraw, ranked_web};
use crate::web::{Graph, Web};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Constants {
    /// The standard deviation of the effects. Published.
    pub effect_sd: f64,
    /// Minus `A_ii`. Published.
    pub self_limitation: f64,
    /// The press grows by this share of the growth rate. Published.
    pub step: f64,
    /// Steps after an extinction within which stability may return. Published.
    pub recovery_steps: u32,
    /// Draws allowed for each stable web that is wanted: our reading of the source's rule of three tries.
    pub attempts_per_web: u64,
}

impl Default for Constants {
    fn default() -> Self {
        Self { effect_sd: 1.0, self_limitation: 1.0, step: 0.001, recovery_steps: 5, attempts_per_web: 3 }
    }
}

impl Constants {
    pub fn check(&self) -> Result<()> {
        crate::companions::equations::explicit::check_positive([
            ("effect_sd", self.effect_sd),
            ("self_limitation", self.self_limitation),
            ("step", self.step),
        ])?;
        require!(
            self.recovery_steps <= 1000 && (1..=100_000).contains(&self.attempts_per_web),
            "recovery_steps is at most 1000, and attempts_per_web lies in 1..100000"
        );
        Ok(())
    }
}

/// Who dies, as seen from the pressed species.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Outcome {
    Focal,
    Predator,
    Prey,
    Indirect,
    #[default]
    #[serde(rename = "none")]
    Nobody,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        ["focal", "predator", "prey", "indirect", "none"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Extinction {
    /// The share of the growth rate that had to go.
    pub resistance: f64,
    pub steps: f64,
    pub victim: usize,
    pub outcome: Outcome,
}

/// A stable interaction matrix A.
#[derive(Debug, Clone)]
pub(crate) struct Interactions {
    matrix: Matrix,
    inverse: Matrix,
    /// r.
    pub growth: Vec<f64>,
}

fn is_stable(matrix: &Matrix) -> Result<bool> {
    Ok(Spectrum::of(matrix, 0.0)?.largest_real_part() < 0.0)
}

/// A niche web without self-links in which every species has a link, unless those are too rare.
pub(crate) fn niche_web(count: usize, connectance: f64, random: &mut Random) -> Result<Option<Web>> {
    for _ in 0..(20_000_000 / count.pow(2)).clamp(20, 100_000) {
        let draw = NicheDraw::new(count, connectance, random);
        let (mut links, mut linked) = (draw.links(), vec![false; count]);
        links.retain(|link| !link.is_self_link());
        links.iter().for_each(|link| (linked[link.prey], linked[link.predator]) = (true, true));
        if linked.iter().all(|&linked| linked) {
            return ranked_web(&draw.values, links).map(Some);
        }
    }
    Ok(None)
}

impl Interactions {
    /// `None` if the matrix is not stable.
    pub fn new(matrix: Matrix) -> Result<Option<Self>> {
        let inverse = is_stable(&matrix)?.then(|| modes::inverse(&matrix)).flatten();
        Ok(inverse.map(|inverse| Self { growth: matrix.row_iter().map(|row| -row.sum()).collect(), matrix, inverse }))
    }

    /// Draws the effects. Where two species eat each other, the one of higher rank is the predator.
    pub fn draw(web: &Web, constants: &Constants, random: &mut Random) -> Result<Option<Self>> {
        let (mut matrix, ranks) = (Matrix::identity(web.len(), web.len()) * -constants.self_limitation, web.ranks().0);
        for link in web.feeding_links().filter(|link| {
            ranks[link.predator] > ranks[link.prey] || web.link_between(link.predator, link.prey).is_none()
        }) {
            matrix[(link.predator, link.prey)] = constants.effect_sd * random.normal().abs();
            matrix[(link.prey, link.predator)] = -constants.effect_sd * random.normal().abs();
        }
        Self::new(matrix)
    }

    pub fn degree(&self, species: usize) -> usize {
        self.matrix.row(species).iter().filter(|&&effect| effect != 0.0).count() - 1
    }

    /// Prey-averaged, from 0, with shares in proportion to the positive effects. Absent if a loop has no producer.
    pub fn trophic_levels(&self) -> Option<Vec<f64>> {
        let size = self.growth.len();
        let partners = |sign: f64| {
            (0..size)
                .map(|species| {
                    (0..size).filter(|&other| other != species && sign * self.matrix[(species, other)] > 0.0).collect()
                })
                .collect()
        };
        Graph { prey: partners(1.0), predators: partners(-1.0) }.unreachable().is_empty().then_some(())?;
        let intake: Vec<f64> =
            self.matrix.row_iter().map(|row| row.iter().map(|effect| effect.max(0.0)).sum()).collect();
        let system = self.matrix.map_with_location(|row, column, effect| {
            f64::from(row == column) - if effect > 0.0 { effect / intake[row] } else { 0.0 }
        });
        Some(modes::solve(&system, &vec![1.0; size])?.into_iter().map(|level| level - 1.0).collect())
    }

    /// The first extinction as `r` of the focal species is lowered by ever more of its size.
    pub fn press(&self, focal: usize, constants: &Constants) -> Option<Extinction> {
        let slopes = self.inverse.column(focal).map(|entry| entry * self.growth[focal].abs());
        let (victim, steepest) = slopes.argmin();
        let outcome = match self.matrix[(victim, focal)] {
            _ if victim == focal => Outcome::Focal,
            0.0 => Outcome::Indirect,
            effect => {
                if effect > 0.0 {
                    Outcome::Predator
                } else {
                    Outcome::Prey
                }
            }
        };
        (steepest < 0.0).then(|| Extinction {
            resistance: -1.0 / steepest,
            steps: (-1.0 / steepest / constants.step).ceil(),
            victim,
            outcome,
        })
    }

    /// The least resistance of any species.
    pub fn resistance(&self, constants: &Constants) -> Option<f64> {
        (0..self.growth.len()).filter_map(|focal| Some(self.press(focal, constants)?.resistance)).reduce(f64::min)
    }

    /// Whether the web without the victim has a positive stable equilibrium soon after. Absent if the focal species
    /// died.
    pub fn recovers(&self, focal: usize, extinction: &Extinction, constants: &Constants) -> Result<Option<bool>> {
        if extinction.victim == focal {
            return Ok(None);
        }
        let rest = self.matrix.clone().remove_row(extinction.victim).remove_column(extinction.victim);
        for later in 1..=constants.recovery_steps {
            let press = (extinction.steps + f64::from(later)) * constants.step;
            let others = self.growth.iter().enumerate().filter(|&(species, _)| species != extinction.victim);
            let right: Vec<f64> =
                others.map(|(species, rate)| f64::from(species == focal) * press * rate.abs() - rate).collect();
            let equilibrium = modes::solve(&rest, &right).filter(|state| state.iter().all(|&value| value > 0.0));
            if let Some(state) = equilibrium
                && is_stable(&rest.map_with_location(|row, _, effect| effect * state[row]))?
            {
                return Ok(Some(true));
            }
        }
        Ok(Some(false))
    }
}
