//! Draws a lake: a niche web with body masses, in which the top species become fish with four stages.

use super::{Constants, Feeding, Kind, Lake};
use crate::error::{Result, invalid};
use crate::numerics::{Matrix, Random, modes};
use crate::sorting::Arrange;
use crate::statistics::Moments;
use crate::web::niche::{Diet, NicheDraw, ranked_web};
use crate::web::{Graph, Link};

const MAX_DRAWS: usize = 20_000;

/// `I - Q`, where Q holds even diet shares. Self-links count here.
fn diet_system(size: usize, links: &[Link]) -> Matrix {
    let (mut system, mut counts) = (Matrix::identity(size, size), vec![0.0; size]);
    links.iter().for_each(|link| counts[link.predator] += 1.0);
    links.iter().for_each(|link| system[(link.predator, link.prey)] -= 1.0 / counts[link.predator]);
    system
}

/// The geometric mean of two masses: by the lightest chain from a producer, and by the whole diet. `ratios` are Z.
pub(in crate::companions::experiments) fn body_masses(links: &[Link], ratios: &[f64]) -> Option<Vec<f64>> {
    let logs: Vec<f64> = ratios.iter().map(|ratio| ratio.ln()).collect();
    let by_diet = modes::solve(&diet_system(ratios.len(), links), &logs)?;
    let mut by_chain = vec![0.0; ratios.len()];
    links.iter().for_each(|link| by_chain[link.predator] = f64::INFINITY);
    for link in links.iter().cycle().take(links.len() * ratios.len()) {
        by_chain[link.predator] = by_chain[link.predator].min(logs[link.predator] + by_chain[link.prey]);
    }
    Some(by_chain.iter().zip(by_diet).map(|(chain, diet)| ((chain + diet) / 2.0).exp()).collect())
}

/// The nodes and links before any rate is drawn.
pub(in crate::companions::experiments) struct Outline {
    pub kinds: Vec<Kind>,
    pub masses: Vec<f64>,
    pub links: Vec<Link>,
    pub fish: Vec<[usize; 4]>,
    pub mass_ratios: Vec<f64>,
}

/// The adults of a niche web, unless the web breaks a rule.
fn adults(draw: &NicheDraw, constants: &Constants, random: &mut Random) -> Option<Outline> {
    let (links, size) = (draw.links(), constants.species);
    ((links.len() as f64 / (size * size) as f64 / constants.connectance - 1.0).abs()
        <= constants.connectance_tolerance)
        .then_some(())?;
    let graph = Graph::of(&ranked_web(&draw.values, links.clone()).ok()?);
    let has_pure_cannibal = links.iter().any(|link| graph.prey[link.predator].is_empty());
    (graph.is_connected_and_fed() && !has_pure_cannibal).then_some(())?;
    let (averaged, shortest) = (modes::solve(&diet_system(size, &links), &vec![1.0; size])?, graph.shortest_levels());
    let mut by_level: Vec<usize> = (0..size).filter(|&species| !graph.prey[species].is_empty()).collect();
    by_level.arrange_by_key(|&species| {
        (((averaged[species] + shortest[species].unwrap_or(0.0)) / 2.0 * 1e9).round() as i64, species)
    });
    let fish = &by_level[by_level.len().checked_sub(constants.fish_species)?..];
    let kind = |species: usize| match graph.prey[species].is_empty() {
        true => Kind::Producer,
        false if fish.contains(&species) => Kind::Fish,
        false => Kind::Invertebrate,
    };
    let kinds: Vec<Kind> = (0..size).map(kind).collect();
    let ratio = |&kind: &Kind| {
        let [mean, variance] =
            [Some([1.0, 0.0]), constants.invertebrate_mass_ratio, constants.fish_mass_ratio][kind as usize]?;
        let spread = (variance / (mean * mean)).ln_1p();
        Some((mean.ln() - spread / 2.0 + spread.sqrt() * random.normal()).exp())
    };
    let ratios: Vec<f64> = kinds.iter().map(ratio).collect::<Option<_>>()?;
    let masses = body_masses(&links, &ratios)?;
    Some(Outline {
        kinds,
        masses,
        links,
        mass_ratios: fish.iter().map(|&adult| ratios[adult]).collect(),
        fish: fish.iter().map(|&adult| [adult; 4]).collect(),
    })
}

/// Adds the juveniles and links all nodes anew, unless the adults' masses are equal.
fn with_juveniles(
    mut outline: Outline,
    mut niches: NicheDraw,
    constants: &Constants,
    random: &mut Random,
) -> Option<Outline> {
    let spread = |value: &dyn Fn(usize) -> f64| {
        outline.fish.iter().map(|stages| value(stages[3])).collect::<Moments>().deviation()
    };
    let slope = constants.niche_slope * spread(&|adult| niches.values[adult])?
        / spread(&|adult| outline.masses[adult].log10()).filter(|&spread| spread > 1e-9)?;
    for stages in &mut outline.fish {
        let adult = stages[3];
        for (stage, node) in stages[..3].iter_mut().enumerate() {
            let share = constants.stage_share(stage as f64);
            let niche = niches.values[adult] + slope * share.log10();
            *node = outline.kinds.len();
            outline.kinds.push(Kind::Fish);
            outline.masses.push(outline.masses[adult] * share);
            niches.values.push(niche);
            niches.diets.push(Diet::draw(niche, constants.connectance, random));
        }
    }
    outline.links = niches.links().into_iter().filter(|link| outline.kinds[link.predator] != Kind::Producer).collect();
    for &node in outline.fish.iter().flatten() {
        if outline.links.iter().all(|link| link.predator != node) {
            let distance = |other: usize| (niches.values[other] - niches.diets[node].centre).abs();
            let nearest = (0..niches.values.len())
                .filter(|&other| other != node)
                .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
            outline.links.push(Link::new(nearest, node));
        }
    }
    outline.links.retain(|link| {
        !outline.fish.iter().any(|stages| stages.contains(&link.prey) && stages.contains(&link.predator))
    });
    Some(outline)
}

impl Lake {
    pub fn draw(constants: &Constants, random: &mut Random) -> Result<Self> {
        let attempt = |_| {
            let niches = NicheDraw::new(constants.species, constants.connectance, random);
            with_juveniles(adults(&niches, constants, random)?, niches, constants, random)
        };
        let outline = (0..MAX_DRAWS).find_map(attempt).ok_or_else(|| {
            invalid!("no niche web met the rules in {MAX_DRAWS} draws; raise the connectance or its tolerance")
        })?;
        let [mean, most] = constants.invertebrate_interference;
        let interference: Vec<f64> = outline
            .links
            .iter()
            .map(|_| random.within([0.0, most], |random| mean * random.exponential()))
            .collect::<Result<_>>()?;
        let growth = |&kind: &Kind| match kind {
            Kind::Producer => random
                .within(constants.growth_range, |random| constants.growth[0] + constants.growth[1] * random.normal()),
            _ => Ok(0.0),
        };
        let growth: Vec<f64> = outline.kinds.iter().map(growth).collect::<Result<_>>()?;
        let start =
            growth.iter().map(|_| random.between(constants.biomass_range[0], constants.biomass_range[1])).collect();
        Ok(Self::new(outline, growth, &interference, start, constants))
    }

    /// `interference` holds, for each link of the outline, the c that it has if its predator is no fish.
    pub(in crate::companions::experiments) fn new(
        outline: Outline,
        growth: Vec<f64>,
        interference: &[f64],
        start: Vec<f64>,
        constants: &Constants,
    ) -> Self {
        let Outline { kinds, masses, links, fish, mass_ratios } = outline;
        let size = kinds.len();
        let diets: Vec<Vec<usize>> = (0..size)
            .map(|node| links.iter().filter(|link| link.predator == node).map(|link| link.prey).collect())
            .collect();
        let is_herbivore = |node: usize| {
            diets[node].iter().filter(|&&prey| kinds[prey] == Kind::Producer).count() as f64
                >= constants.herbivore_share * diets[node].len() as f64 - 1e-9
        };
        let feeding = |(&Link { prey, predator, .. }, &drawn): (&Link, &f64)| {
            let [half_saturation, interference] = match (kinds[predator], kinds[prey]) {
                (Kind::Fish, Kind::Fish) => constants.on_fish,
                (Kind::Fish, Kind::Invertebrate) if !is_herbivore(prey) => constants.on_carnivores,
                (Kind::Fish, _) if masses[predator] > constants.small_ratio * masses[prey] => {
                    constants.on_small_herbivores
                }
                (Kind::Fish, _) => constants.on_large_herbivores,
                _ => [constants.invertebrate_half_saturation, drawn],
            };
            Feeding { predator, prey, half_saturation, interference }
        };
        let mut links: Vec<Feeding> = links.iter().zip(interference).map(feeding).collect();
        links.arrange_by_key(|link| (link.prey, link.predator));
        let rate = |(&kind, mass): (&Kind, &f64)| {
            let [factor, exponent] =
                [[0.0; 2], constants.invertebrate_metabolism, constants.fish_metabolism][kind as usize];
            factor * mass.powf(exponent)
        };
        let preferences: Vec<f64> = diets.iter().map(|diet| 1.0 / diet.len().max(1) as f64).collect();
        let overlap = |pair: usize| {
            preferences[pair / size]
                * diets[pair / size].iter().filter(|prey| diets[pair % size].contains(prey)).count() as f64
        };
        let (metabolism, overlaps) =
            (kinds.iter().zip(&masses).map(rate).collect(), (0..size * size).map(overlap).collect());
        Self {
            kinds,
            masses,
            growth,
            metabolism,
            links,
            fish,
            mass_ratios,
            start,
            constants: *constants,
            preferences,
            overlaps,
        }
    }
}
