//! Webs of given shapes under the bioenergetic model, and their perturbation.

use super::bioenergetic::{Bioenergetic, Constants, Schedule};
use super::community::Community;
use crate::error::{Result, invalid};
use crate::numerics::Random;
use crate::web::{Graph, Link, Species, Web};

pub(crate) const RICHNESS_SHAPES: [&str; 3] = ["top-heavy", "uniform", "bottom-heavy"];
pub(crate) const BIOMASS_SHAPES: [&str; 3] = ["pyramid", "uniform", "inverted"];
pub(crate) const SCHEDULES: [&str; 3] = ["pulse", "press", "periodic"];

/// The same web with exponential masses, by role.
pub(crate) fn with_random_masses(web: &Web, constants: &Constants, random: &mut Random) -> Result<Web> {
    let graph = Graph::of(web);
    let weighed = |(index, species): (usize, &Species)| {
        let mean = constants.mean_mass[usize::from(graph.prey[index].is_empty())];
        Species { mass: Some(mean * random.exponential().max(1e-20)), ..species.clone() }
    };
    Web::new(web.species().iter().enumerate().map(weighed).collect(), web.links().to_vec())
}

/// A connected web whose first species are consumers, each with a path to a resource.
pub(crate) fn shaped_web(consumers: usize, constants: &Constants, random: &mut Random) -> Result<Web> {
    let size = constants.species;
    let mut pairs: Vec<Link> = (0..consumers)
        .flat_map(|consumer| (0..size).filter(move |&prey| prey != consumer).map(move |prey| Link::new(prey, consumer)))
        .collect();
    for _ in 0..2000 {
        let count = constants.links[0] + random.below(constants.links[1] - constants.links[0] + 1);
        random.choose(&mut pairs, count);
        let web = Web::new((0..size).map(|index| Species::new(index.to_string())).collect(), pairs[..count].to_vec())?;
        let graph = Graph::of(&web);
        if graph.is_connected_and_fed() && graph.producers().count() + consumers == size {
            return with_random_masses(&web, constants, random);
        }
    }
    Err(invalid!("no connected web with {consumers} consumers turned up; allow more links"))
}

/// A model with its starting biomasses.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Setup {
    #[serde(flatten)]
    pub model: Bioenergetic,
    pub start: Vec<f64>,
}

/// What one perturbation of one species did.
#[derive(Debug, Clone)]
pub(crate) struct Perturbation {
    pub species: usize,
    /// Its place in [`SCHEDULES`].
    pub schedule: usize,
    /// The times of the extinctions, and the change of total biomass in percent.
    pub outcome: Result<(Vec<f64>, f64)>,
}

impl Setup {
    /// Link strengths are the web's weights over the largest of them, or else random.
    pub fn new(web: &Web, biomass_shape: usize, constants: &Constants, random: &mut Random) -> Result<Self> {
        let unweighed = (0..web.len()).filter(|&species| web.species()[species].mass.is_none());
        let masses: Option<Vec<f64>> = web.species().iter().map(|species| species.mass).collect();
        let masses = masses.ok_or_else(|| {
            invalid!(
                "this model needs every species' mass, but {} have none; give masses with --species TABLE",
                web.list(unweighed)
            )
        })?;
        let strongest = web.feeding_links().filter_map(|link| link.weight).fold(0.0, f64::max);
        let mut strength = |link: &Link| {
            link.weight.map_or_else(
                || random.between(constants.strength[0], constants.strength[1]),
                |weight| weight / strongest,
            )
        };
        let links = web.feeding_links().map(|link| (link.predator, link.prey, strength(link))).collect();
        let (size, outer) = (web.len(), web.len().div_ceil(3).min(web.len() / 2));
        let mut start = vec![0.0; size];
        let mut by_mass: Vec<usize> = (0..size).collect();
        by_mass.sort_by(|&a, &b| masses[a].total_cmp(&masses[b]));
        let classes = [&by_mass[..outer], &by_mass[outer..size - outer], &by_mass[size - outer..]];
        for (class, weight) in classes.into_iter().zip(constants.class_weights[biomass_shape]) {
            // A web of another size gets the mean biomasses that a web of 20 has.
            let mean = weight / (class.len() as f64 * 20.0 / size as f64).clamp(6.0, 7.0);
            for &species in class {
                start[species] = random.within(constants.biomass_range, |random| {
                    mean + constants.biomass_variance.sqrt() * random.normal()
                })?;
            }
        }
        let is_resource = Graph::of(web).prey.iter().map(Vec::is_empty).collect();
        Ok(Self {
            model: Bioenergetic { is_resource, masses, links, extra_mortality: vec![0.0; size], constants: *constants },
            start,
        })
    }

    fn community(&self, biomass: &[f64]) -> Community {
        Community::new(biomass.to_vec(), self.model.constants.threshold, self.model.constants.tolerance)
    }

    pub fn run(&self) -> Result<Community> {
        let mut community = self.community(&self.start);
        community.run(&self.model, self.model.constants.time).map(|()| community)
    }

    /// The consumers' share of the living species, and of their biomass.
    pub fn consumer_shares(&self, biomass: &[f64]) -> [f64; 2] {
        [|value: f64| f64::from(value > 0.0), |value: f64| value].map(|measure| {
            let consumers = biomass.iter().zip(&self.model.is_resource).filter(|(_, resource)| !**resource);
            consumers.map(|(&value, _)| measure(value)).sum::<f64>()
                / biomass.iter().map(|&value| measure(value)).sum::<f64>()
        })
    }

    /// The solver stops at every edge of a pulse, and so cannot step over one.
    fn perturb(&self, biomass: &[f64], species: usize, schedule: Schedule) -> Result<(Vec<f64>, f64)> {
        let (mut community, mut pressed, end) =
            (self.community(biomass), self.model.clone(), self.model.constants.perturbed_time);
        pressed.extra_mortality[species] = schedule.strength;
        for start in (0..schedule.count).map(|pulse| f64::from(pulse) * schedule.spacing) {
            // Once the target is gone, its pulses do nothing.
            if community.biomass[species] > 0.0 {
                community.run(&self.model, start.min(end))?;
                community.run(&pressed, (start + schedule.duration).min(end))?;
            }
        }
        community.run(&self.model, end)?;
        let change = 100.0 * (community.biomass.iter().sum::<f64>() / biomass.iter().sum::<f64>() - 1.0);
        Ok((community.extinctions.iter().map(|event| event.0).collect(), change))
    }

    /// Applies each schedule, separately, to some surviving resources and consumers.
    pub fn perturbations(&self, settled: &Community, random: &mut Random) -> Vec<Perturbation> {
        let constants = &self.model.constants;
        let targets = [true, false].into_iter().flat_map(|resource| {
            let mut candidates: Vec<usize> =
                settled.alive().into_iter().filter(|&species| self.model.is_resource[species] == resource).collect();
            random.choose(&mut candidates, constants.targets);
            candidates.into_iter().take(constants.targets)
        });
        let all_schedules = |species: usize| {
            let schedules = [constants.pulse, constants.press, constants.periodic].into_iter().enumerate();
            schedules.map(move |(schedule, timing)| Perturbation {
                species,
                schedule,
                outcome: self.perturb(&settled.biomass, species, timing),
            })
        };
        targets.flat_map(all_schedules).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_very_short_pulse_in_a_long_quiet_run_is_not_stepped_over() {
        let mut constants = Constants::default();
        constants.fill(false).unwrap();
        let model = Bioenergetic {
            is_resource: vec![true; 2],
            masses: vec![1e20; 2],
            links: Vec::new(),
            extra_mortality: vec![0.0; 2],
            constants,
        };
        let schedule = Schedule { strength: 1e6, duration: 1e-4, count: 1, spacing: 1.0 };
        let (times, change) = Setup { model, start: Vec::new() }.perturb(&[1.0, 1.0], 0, schedule).unwrap();
        assert!(
            times.len() == 1 && (times[0] * 1e6 - 1e30f64.ln()).abs() < 1e-3 && (change + 50.0).abs() < 1e-3,
            "{times:?}, {change}"
        );
    }
}
