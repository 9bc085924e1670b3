//! A web among background species that it is weakly linked to (Awender 2023, chapter 4).

use std::collections::BTreeSet;

use serde::Serialize;

use super::StabilityMap;
use crate::error::Result;
use crate::model::overrides::{DIET_WEIGHT, LOSS_WEIGHT, PRODUCTION_SHARE};
use crate::model::{Axes, Model, ModelOptions, Parameter};
use crate::numerics::{Engine, Family, Random, Search};
use crate::statistics::Moments;
use crate::web::pool::Sampler;
use crate::web::{Graph, Link, Web};

/// The background is the union of this many draws.
const DRAWS: usize = 1000;
const MAX_SCATTER_POINTS: usize = 8000;

/// All species of the pool, with every link that turned up.
#[derive(Debug, Clone)]
pub(crate) struct Background(Web);

impl Background {
    pub fn draw(sampler: &Sampler, random: &mut Random) -> Result<Self> {
        let members = sampler.members();
        let links: BTreeSet<[usize; 2]> = (0..DRAWS).flat_map(|_| sampler.draw_links(&members, random)).collect();
        sampler.web(&members, &links.into_iter().collect::<Vec<_>>()).map(Self)
    }

    /// P of the main web when each background link has the share `strength` (b).
    pub fn proportion_stable(&self, main: &Web, strength: f64, axes: &Axes, engine: Engine) -> Result<f64> {
        Ok(StabilityMap::of(&self.family(main, strength, axes)?, &axes.space(), Search::All, engine, &())?
            .proportion_stable())
    }

    /// The main species' rows and columns of the Jacobian of all species.
    fn family(&self, main: &Web, strength: f64, axes: &Axes) -> Result<Family> {
        if strength == 0.0 {
            return Model::new(main, &ModelOptions::default())?.family(axes);
        }
        let places: Vec<usize> =
            main.species().iter().map(|species| self.0.find(&species.name)).collect::<Result<_>>()?;
        let main_links: BTreeSet<[usize; 2]> =
            main.links().iter().map(|link| [places[link.prey], places[link.predator]]).collect();
        let all: BTreeSet<[usize; 2]> =
            self.0.links().iter().map(|link| [link.prey, link.predator]).chain(main_links.iter().copied()).collect();
        // By species and end of the link: the number of main links, and of all links.
        let mut counts = vec![[[0.0; 2]; 2]; self.0.len()];
        for ends in &all {
            (0..2).for_each(|end| {
                counts[ends[end]][end] =
                    [counts[ends[end]][end][0] + f64::from(main_links.contains(ends)), counts[ends[end]][end][1] + 1.0]
            });
        }
        let link = |ends: &[usize; 2]| {
            let share = |end: usize| {
                let [main, all] = counts[ends[end]][end];
                match (1.0 - strength * (all - main)) / main {
                    rest if main == 0.0 || rest < strength => 1.0,
                    rest if main_links.contains(ends) => rest,
                    _ => strength,
                }
            };
            Link {
                overrides: [(LOSS_WEIGHT.to_owned(), share(0)), (DIET_WEIGHT.to_owned(), share(1))].into(),
                ..Link::new(ends[0], ends[1])
            }
        };
        let (mut species, graph) = (self.0.species().to_vec(), Graph::of(main));
        for (index, &place) in places.iter().enumerate() {
            for (partners, key) in
                [(&graph.prey, PRODUCTION_SHARE), (&graph.predators, Parameter::MortalityShare.key())]
            {
                species[place].overrides.extend(partners[index].is_empty().then(|| (key.to_owned(), 1.0 - strength)));
            }
        }
        let model = Model::new(&Web::new(species, all.iter().map(link).collect())?, &ModelOptions::default())?;
        Ok(model.family(axes)?.restricted(&places))
    }
}

/// The webs at one share b.
#[derive(Debug, Clone, Default)]
pub(crate) struct Level {
    pub strength: f64,
    pub proportion: Moments,
    /// Of P, from b = 0.
    change: Moments,
    /// Of the webs with P = 0 alone, 1 for each that has stable points now.
    pub gained: Moments,
    /// Of the other webs, 1 for each that has none now.
    pub lost: Moments,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct StrengthSummary {
    #[serde(rename = "b")]
    strength: f64,
    mean_stability: Option<f64>,
    standard_error: Option<f64>,
    gain_percent: Option<f64>,
    gain_error: Option<f64>,
    gained: Option<f64>,
    gained_error: Option<f64>,
    lost: Option<f64>,
    lost_error: Option<f64>,
    /// Standard deviations between the backgrounds, where there are several.
    mean_stability_spread: Option<f64>,
    gain_spread: Option<f64>,
    gained_spread: Option<f64>,
    lost_spread: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct BackgroundSummary {
    pub levels: Vec<Level>,
    /// P of the first webs, alone and with the strongest background.
    pub ends: Vec<[f64; 2]>,
}

impl BackgroundSummary {
    /// The strengths rise from 0.
    pub fn new(strengths: &[f64]) -> Self {
        Self {
            levels: strengths.iter().map(|&strength| Level { strength, ..Level::default() }).collect(),
            ends: Vec::new(),
        }
    }

    /// One web's P at each strength.
    pub fn add(&mut self, proportions: &[f64]) {
        let before = proportions[0];
        for (level, &after) in self.levels.iter_mut().zip(proportions) {
            level.proportion.add(after);
            level.change.add(after - before);
            if before == 0.0 {
                level.gained.add(f64::from(after > 0.0))
            } else {
                level.lost.add(f64::from(after == 0.0))
            }
        }
        if self.ends.len() < MAX_SCATTER_POINTS {
            self.ends.push([before, proportions[proportions.len() - 1]]);
        }
    }

    /// P without a background.
    pub fn alone(&self) -> Moments {
        self.levels[0].proportion
    }

    fn percent(&self, change: Option<f64>) -> Option<f64> {
        Some(100.0 * change? / self.alone().mean()?)
    }

    /// The share b at which mean P is greatest.
    pub fn peak(&self) -> Option<f64> {
        let means = self.levels.iter().filter_map(|level| Some([level.strength, level.proportion.mean()?]));
        means.max_by(|a, b| a[1].total_cmp(&b[1])).map(|[strength, _]| strength)
    }

    /// `replicates` are the same webs, sorted by their background.
    pub fn by_strength(&self, replicates: &[Self]) -> Vec<StrengthSummary> {
        let percent = |value: Option<f64>| self.percent(value);
        let spread =
            |value: &dyn Fn(&Self) -> Option<f64>| replicates.iter().filter_map(value).collect::<Moments>().spread();
        let summary = |(index, level): (usize, &Level)| StrengthSummary {
            strength: level.strength,
            mean_stability: level.proportion.mean(),
            standard_error: level.proportion.standard_error(),
            gain_percent: percent(level.change.mean()),
            gain_error: percent(level.change.standard_error()),
            gained: level.gained.mean(),
            gained_error: level.gained.standard_error(),
            lost: level.lost.mean(),
            lost_error: level.lost.standard_error(),
            mean_stability_spread: spread(&|one| one.levels[index].proportion.mean()),
            gain_spread: spread(&|one| one.percent(one.levels[index].change.mean())),
            gained_spread: spread(&|one| one.levels[index].gained.mean()),
            lost_spread: spread(&|one| one.levels[index].lost.mean()),
        };
        self.levels.iter().enumerate().map(summary).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Point, Species};

    #[test]
    fn a_background_predator_takes_the_share_b_of_both_main_species() {
        let web = |names: &[&str], links: &[[usize; 2]]| {
            let species = names.iter().map(|name| Species { mass: Some(1.0), ..Species::new(*name) });
            Web::new(species.collect(), links.iter().map(|link| Link::new(link[0], link[1])).collect()).unwrap()
        };
        let background = Background(web(&["alga", "snail", "fish"], &[[0, 1], [0, 2], [1, 2]]));
        let point = Point::new(0.5, 0.8, 2.0);
        let matrix = background
            .family(&web(&["alga", "snail"], &[[0, 1]]), 0.1, &Axes::at(&point).unwrap())
            .unwrap()
            .at(point.as_slice());
        // The fish has an even diet, so each of its prey relieves each by 0.1 * (1 - F) / 2 = 0.01.
        let expected = [0.5 - 1.0 + 0.9 * 0.2 + 0.01, 0.8 + 0.01, -0.9 + 0.01, 1.0 - 0.9 * 2.0 - 0.1 + 0.01];
        assert!(matrix.iter().zip(expected).all(|(entry, expected)| (entry - expected).abs() < 1e-14), "{matrix}");
    }
}
