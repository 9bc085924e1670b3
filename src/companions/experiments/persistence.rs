//! Webs of given shapes under the bioenergetic model, and their perturbation.

use serde::{Deserialize, Serialize};

use super::bioenergetic::{Bioenergetic, Constants, Schedule};
use super::community::Community;
use crate::error::{Result, invalid};
use crate::numerics::Random;
use crate::sorting::Arrange;
use crate::web::{Graph, Link, Species, Web};

/// Whether a web has more consumers than resources, or fewer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RichnessShape {
    TopHeavy,
    Uniform,
    BottomHeavy,
    /// That of the user's web.
    #[default]
    Given,
}

impl RichnessShape {
    pub const DRAWN: [Self; 3] = [Self::TopHeavy, Self::Uniform, Self::BottomHeavy];

    pub fn name(self) -> &'static str {
        ["top-heavy", "uniform", "bottom-heavy", "given"][self as usize]
    }
}

/// Whether light species start with more biomass than heavy ones, or with less.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum BiomassShape {
    Pyramid,
    #[default]
    Uniform,
    Inverted,
}

impl BiomassShape {
    pub const ALL: [Self; 3] = [Self::Pyramid, Self::Uniform, Self::Inverted];

    pub fn name(self) -> &'static str {
        ["pyramid", "uniform", "inverted"][self as usize]
    }
}

/// Which [`Schedule`] of extra mortality a species gets.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Disturbance {
    #[default]
    Pulse,
    Press,
    Periodic,
}

impl Disturbance {
    pub const ALL: [Self; 3] = [Self::Pulse, Self::Press, Self::Periodic];

    pub fn name(self) -> &'static str {
        ["pulse", "press", "periodic"][self as usize]
    }

    fn schedule(self, constants: &Constants) -> Schedule {
        [constants.pulse, constants.press, constants.periodic][self as usize]
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    #[default]
    Resource,
    Consumer,
}

impl Role {
    pub const ALL: [Self; 2] = [Self::Resource, Self::Consumer];

    pub fn name(self) -> &'static str {
        ["resource", "consumer"][self as usize]
    }
}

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
pub(crate) fn shaped_web(shape: RichnessShape, constants: &Constants, random: &mut Random) -> Result<Web> {
    let consumers = constants.consumers.and_then(|counts| counts.get(shape as usize).copied());
    let consumers = consumers.ok_or_else(|| invalid!("no number of consumers is set for {} webs", shape.name()))?;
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
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Setup {
    #[serde(flatten)]
    pub model: Bioenergetic,
    pub start: Vec<f64>,
}

/// What a perturbation did.
#[derive(Debug, Clone)]
pub(crate) struct Aftermath {
    pub extinction_times: Vec<f64>,
    /// Of the total, in percent.
    pub biomass_change: f64,
}

/// One disturbance of one species.
#[derive(Debug, Clone)]
pub(crate) struct Perturbation {
    pub species: usize,
    pub role: Role,
    pub disturbance: Disturbance,
    pub outcome: Result<Aftermath>,
}

impl Setup {
    /// Link strengths are the web's weights over the largest of them, or else random.
    pub fn new(web: &Web, biomass_shape: BiomassShape, constants: &Constants, random: &mut Random) -> Result<Self> {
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
        by_mass.arrange_by(|&a, &b| masses[a].total_cmp(&masses[b]));
        let classes = [&by_mass[..outer], &by_mass[outer..size - outer], &by_mass[size - outer..]];
        for (class, weight) in classes.into_iter().zip(constants.class_weights[biomass_shape as usize]) {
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

    /// The consumers' share of what `measure` makes of each biomass. Absent if no species is left.
    pub fn consumer_share(&self, biomass: &[f64], measure: impl Fn(f64) -> f64) -> Option<f64> {
        let consumers = biomass.iter().zip(&self.model.is_resource).filter(|(_, resource)| !**resource);
        let total: f64 = biomass.iter().map(|&value| measure(value)).sum();
        (total > 0.0).then(|| consumers.map(|(&value, _)| measure(value)).sum::<f64>() / total)
    }

    /// The solver stops at every edge of a pulse, and so cannot step over one.
    fn perturb(&self, biomass: &[f64], species: usize, schedule: Schedule) -> Result<Aftermath> {
        let end = self.model.constants.perturbed_time;
        let mut community = self.community(biomass);
        let mut pressed = self.model.clone();
        pressed.extra_mortality[species] = schedule.strength;
        for start in (0..schedule.count).map(|pulse| f64::from(pulse) * schedule.spacing) {
            // Once the target is gone, its pulses do nothing.
            if community.biomass[species] > 0.0 {
                community.run(&self.model, start.min(end))?;
                community.run(&pressed, (start + schedule.duration).min(end))?;
            }
        }
        community.run(&self.model, end)?;
        Ok(Aftermath {
            extinction_times: community.extinctions.iter().map(|extinction| extinction.time).collect(),
            biomass_change: 100.0 * (community.biomass.iter().sum::<f64>() / biomass.iter().sum::<f64>() - 1.0),
        })
    }

    /// Applies each schedule, separately, to some surviving resources and consumers.
    pub fn perturbations(&self, settled: &Community, random: &mut Random) -> Vec<Perturbation> {
        let constants = &self.model.constants;
        let mut perturbations: Vec<Perturbation> = Vec::new();
        for role in Role::ALL {
            let has_role = |&species: &usize| self.model.is_resource[species] == (role == Role::Resource);
            let mut candidates: Vec<usize> = settled.alive().into_iter().filter(has_role).collect();
            random.choose(&mut candidates, constants.targets);
            for species in candidates.into_iter().take(constants.targets) {
                perturbations.extend(Disturbance::ALL.map(|disturbance| {
                    let outcome = self.perturb(&settled.biomass, species, disturbance.schedule(constants));
                    Perturbation { species, role, disturbance, outcome }
                }));
            }
        }
        perturbations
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
        let Aftermath { extinction_times: times, biomass_change: change } =
            Setup { model, start: Vec::new() }.perturb(&[1.0, 1.0], 0, schedule).unwrap();
        assert!(
            times.len() == 1 && (times[0] * 1e6 - 1e30f64.ln()).abs() < 1e-3 && (change + 50.0).abs() < 1e-3,
            "{times:?}, {change}"
        );
    }
}
