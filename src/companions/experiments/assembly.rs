//! Sequential assembly: a newcomer stays only if the whole web then has a positive, stable equilibrium.

use super::lotka_volterra::{Constants, LotkaVolterra};
use crate::error::{Error, Result};
use crate::numerics::Random;
use crate::web::{Graph, Link, Species, Web};

/// A web is given up after this many starts that were abandoned or failed the filters.
const MAX_STARTS: usize = 50;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Resident {
    pub log_mass: f64,
    /// The base-10 logarithm of a consumer's preferred prey mass.
    pub preference: Option<f64>,
    /// For a producer, by earlier resident: its effect on this one, and this one's on it.
    pub competition: Vec<[f64; 2]>,
}

#[derive(Debug, Clone)]
pub(crate) struct Assembled {
    pub web: Web,
    pub system: LotkaVolterra,
    pub abundances: Vec<f64>,
}

impl Assembled {
    /// `None` unless every consumer has prey and the equilibrium is positive and stable.
    pub fn of(residents: &[Resident], constants: &Constants) -> Result<Option<Self>> {
        let mut links: Vec<Link> = Vec::new();
        for (predator, preference) in
            residents.iter().enumerate().filter_map(|(index, resident)| Some((index, resident.preference?)))
        {
            let distances =
                residents.iter().map(|prey| (prey.log_mass - preference) / constants.niche_width).enumerate();
            let in_window =
                distances.filter(|&(prey, distance)| prey != predator && distance.abs() < constants.niche_cutoff);
            links.extend(in_window.map(|(prey, distance)| Link {
                weight: Some((-distance * distance / 2.0).exp().max(1e-60)),
                ..Link::new(prey, predator)
            }));
            if links.last().is_none_or(|link| link.predator != predator) {
                return Ok(None);
            }
        }
        let species = residents.iter().enumerate().map(|(index, resident)| Species {
            mass: Some(10f64.powf(resident.log_mass)),
            ..Species::new(index.to_string())
        });
        let web = Web::new(species.collect(), links)?;
        let competition = |on: usize, of: usize| residents[on.max(of)].competition[on.min(of)][usize::from(of > on)];
        let Some(system) = LotkaVolterra::new(&web, constants, competition) else { return Ok(None) };
        Ok(system.stable_equilibrium()?.map(|(abundances, _)| Self { web, system, abundances }))
    }

    /// One web that passes the filters, and the attempts that it took.
    pub fn draw(constants: &Constants, random: &mut Random) -> Result<(Self, usize)> {
        for _ in 0..MAX_STARTS {
            let passes = |(found, _): &(Self, usize)| {
                let count = found.web.len() as f64;
                found.web.links().len() as f64 >= constants.least_connectance * count * count
                    && Graph::of(&found.web).top().count() as f64 <= constants.most_top * count
            };
            if let Some(found) = assemble(constants, random)?.filter(passes) {
                return Ok(found);
            }
        }
        Err(Error::Numerical("no start reached the full size and passed the filters".into()))
    }

    /// A given web, with random competition. `None` unless it has masses and a positive, stable equilibrium.
    pub fn of_web(web: &Web, constants: &Constants, random: &mut Random) -> Result<Option<Self>> {
        let competition = |_, _| random.between(-constants.competition, 0.0);
        let Some(system) = LotkaVolterra::new(web, constants, competition) else { return Ok(None) };
        Ok(system.stable_equilibrium()?.map(|(abundances, _)| Self { web: web.clone(), system, abundances }))
    }
}

/// `role` is 0 for a producer, 1 for a herbivore and 2 for a carnivore.
fn newcomer(role: usize, earlier: usize, constants: &Constants, random: &mut Random) -> Resident {
    let mut draw = |[low, high]: [f64; 2]| random.between(low, high);
    let log_mass = draw([constants.producer_mass, constants.herbivore_mass, constants.carnivore_mass][role]);
    let preference = (role > 0).then(|| {
        if role == 1 { draw(constants.herbivore_preference) } else { log_mass - draw(constants.carnivore_gap) }
    });
    let competition = (0..if role == 0 { earlier } else { 0 })
        .map(|_| [(); 2].map(|()| draw([-constants.competition, 0.0])))
        .collect();
    Resident { log_mass, preference, competition }
}

fn assemble(constants: &Constants, random: &mut Random) -> Result<Option<(Assembled, usize)>> {
    let mut residents: Vec<Resident> = Vec::new();
    for attempt in 0..constants.attempts {
        let mut trial = residents.clone();
        if residents.is_empty() {
            trial.extend((0..constants.first_producers).map(|earlier| newcomer(0, earlier, constants, random)));
        } else {
            let (role, producers) =
                (random.below(3), residents.iter().filter(|resident| resident.preference.is_none()).count());
            if role == 0 && producers as f64 > constants.most_producers * residents.len() as f64 {
                continue;
            }
            trial.push(newcomer(role, residents.len(), constants, random));
        }
        match Assembled::of(&trial, constants)? {
            Some(found) if trial.len() == constants.species => return Ok(Some((found, attempt))),
            Some(_) => residents = trial,
            None => {}
        }
    }
    Ok(None)
}
