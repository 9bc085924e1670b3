//! Random webs ordered by a niche value: the niche model (Williams and Martinez 2000) and the cascade model (Cohen and
//! Newman 1985). Connectance is L/S^2 here.

use super::{Graph, Link, Species, Web, check_link_count, check_species_count};
use crate::error::{Result, invalid, require};
use crate::numerics::Random;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RandomModel {
    Niche,
    Cascade,
}

/// The niche values that a species eats.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Diet {
    pub centre: f64,
    pub width: f64,
}

impl Diet {
    /// A negative niche value gives a negative width, and so an empty diet.
    pub fn draw(niche: f64, connectance: f64, random: &mut Random) -> Self {
        let width = niche * (1.0 - random.uniform().powf(1.0 / (0.5 / connectance - 1.0)));
        Self { centre: random.between(width / 2.0, niche.min(1.0 - width / 2.0)), width }
    }

    pub fn holds(&self, niche: f64) -> bool {
        (niche - self.centre).abs() <= self.width / 2.0
    }
}

fn niche_values(count: usize, random: &mut Random) -> Vec<f64> {
    let mut values: Vec<f64> = (0..count).map(|_| random.uniform()).collect();
    values.sort_by(f64::total_cmp);
    values
}

/// One draw of the niche model, before any rule of rejection.
#[derive(Debug, Clone)]
pub(crate) struct NicheDraw {
    pub values: Vec<f64>,
    pub diets: Vec<Diet>,
}

impl NicheDraw {
    pub fn new(count: usize, connectance: f64, random: &mut Random) -> Self {
        let values = niche_values(count, random);
        let mut diets: Vec<Diet> = values.iter().map(|&niche| Diet::draw(niche, connectance, random)).collect();
        // The first species eats nothing, so that there is a producer.
        diets[0].width = -1.0;
        Self { values, diets }
    }

    /// Self-links included.
    pub fn links(&self) -> Vec<Link> {
        let species = || 0..self.values.len();
        let prey_of = |predator: usize| {
            species()
                .filter(move |&prey| self.diets[predator].holds(self.values[prey]))
                .map(move |prey| Link::new(prey, predator))
        };
        species().flat_map(prey_of).collect()
    }
}

/// Species named by their rank, with the niche value as their size rank.
pub(crate) fn ranked_web(values: &[f64], links: Vec<Link>) -> Result<Web> {
    let species = values
        .iter()
        .enumerate()
        .map(|(rank, &niche)| Species { size_rank: Some(niche), ..Species::new(rank.to_string()) });
    Web::new(species.collect(), links)
}

impl RandomModel {
    pub fn check(self, count: usize, connectance: f64) -> Result<()> {
        check_species_count(count)?;
        let most = if self == Self::Niche { 0.5 } else { 0.5 * (count - 1) as f64 / count as f64 + f64::EPSILON };
        require!(
            connectance > 0.0 && connectance < most,
            "the connectance is {connectance}, but must lie between 0 and {most:.3}"
        );
        check_link_count((connectance * (count * count) as f64) as usize)
    }

    /// A web that is connected and gives every species a path from a producer, unless such webs are too rare.
    pub fn draw(self, count: usize, connectance: f64, random: &mut Random) -> Result<Option<Web>> {
        self.check(count, connectance)?;
        for _ in 0..(20_000_000 / count.pow(2)).clamp(20, 5000) {
            let (values, links) = if self == Self::Niche {
                let draw = NicheDraw::new(count, connectance, random);
                (draw.values.clone(), draw.links())
            } else {
                let (values, chance) =
                    (niche_values(count, random), 2.0 * connectance * count as f64 / (count - 1) as f64);
                let pairs = (0..count).flat_map(|predator| (0..predator).map(move |prey| Link::new(prey, predator)));
                (values, pairs.filter(|_| random.uniform() < chance).collect())
            };
            if links.len() + 1 >= count {
                let web = ranked_web(&values, links)?;
                if Graph::of(&web).is_connected_and_fed() {
                    return Ok(Some(web));
                }
            }
        }
        Ok(None)
    }

    pub fn draw_or_explain(self, count: usize, connectance: f64, random: &mut Random) -> Result<Web> {
        let too_sparse = || {
            invalid!(
                "no connected web of {count} species turned up at connectance {connectance}; raise the connectance"
            )
        };
        self.draw(count, connectance, random)?.ok_or_else(too_sparse)
    }
}
