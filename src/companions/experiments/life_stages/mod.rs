//! The allometric model with fish life stages (Bland 2018; Bland et al. 2019).
//!
//! ```text
//! producer:  B_i' = r_i B_i (1 - all producers' biomass / K) - loss_i
//! consumer:  B_i' = -fm x_i B_i + fa x_i y B_i sum_j F_ij - loss_i
//! loss_i = sum_k x_k y B_k F_ki / e_i
//! F_ij = w_i B_j^h / (B0_ij^h + sum_k c_kj p_ik B_k B0_kj^h + w_i sum_l B_l^h)
//! ```

mod constants;
pub(super) mod generate;

use serde::Serialize;

pub(crate) use constants::Constants;

use super::bioenergetic::places;
use super::community::{Community, Equations, Growth};
use crate::error::Result;
use crate::web::{Link, Species, Web};

/// The three variants of the model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Staging {
    AdultsOnly,
    /// Each stage lives on as if it were a species.
    Unlinked,
    /// Each year, most of a stage ages into the next, and adults give young.
    Linked,
}

impl Staging {
    pub const ALL: [Self; 3] = [Self::AdultsOnly, Self::Unlinked, Self::Linked];

    pub fn name(self) -> &'static str {
        ["adults only", "unlinked stages", "linked stages"][self as usize]
    }

    /// As the source numbers its models.
    pub fn number(self) -> usize {
        self as usize + 1
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Producer,
    Invertebrate,
    Fish,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Feeding {
    pub predator: usize,
    pub prey: usize,
    /// B0.
    pub half_saturation: f64,
    /// c.
    pub interference: f64,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Lake {
    pub kinds: Vec<Kind>,
    pub masses: Vec<f64>,
    /// r.
    pub growth: Vec<f64>,
    /// x.
    pub metabolism: Vec<f64>,
    /// By prey.
    pub links: Vec<Feeding>,
    /// For each fish species, its nodes from young to adult.
    pub fish: Vec<[usize; 4]>,
    /// Each fish species' mass ratio Z.
    pub mass_ratios: Vec<f64>,
    pub start: Vec<f64>,
    #[serde(skip)]
    pub constants: Constants,
    /// w, by predator.
    #[serde(skip)]
    preferences: Vec<f64>,
    /// p, as `[i * nodes + k]`. Like w, it stays fixed after extinctions.
    #[serde(skip)]
    overlaps: Vec<f64>,
}

/// The links to one prey, among the living.
struct Hunt {
    prey: usize,
    /// 1 / e.
    waste: f64,
    /// Each predator, with its `B0^h`.
    predators: Vec<(usize, f64)>,
    /// Row `k` holds `c_kj p_ik B0_kj^h` for each predator `i`.
    interference: Vec<f64>,
}

impl Equations for Lake {
    fn among(&self, alive: &[usize]) -> Growth<'_> {
        let (constants, size) = (&self.constants, self.kinds.len());
        let places = places(size, alive);
        let hunt = |links: &[Feeding]| {
            let living: Vec<(&Feeding, usize, f64)> = links
                .iter()
                .filter_map(|link| Some((link, places[link.predator]?, link.half_saturation.powf(constants.hill))))
                .collect();
            let row = |&(other, _, saturation): &(&Feeding, usize, f64)| {
                let (rival, factor) = (other.predator, other.interference * saturation);
                living.iter().map(move |own| factor * self.overlaps[own.0.predator * size + rival])
            };
            Some(Hunt {
                prey: places[links[0].prey]?,
                waste: constants.efficiency[usize::from(self.kinds[links[0].prey] != Kind::Producer)].recip(),
                predators: living.iter().map(|one| (one.1, one.2)).collect(),
                interference: living.iter().flat_map(row).collect(),
            })
        };
        let hunts: Vec<Hunt> = self
            .links
            .chunk_by(|a, b| a.prey == b.prey)
            .filter_map(hunt)
            .filter(|hunt| !hunt.predators.is_empty())
            .collect();
        let of_alive = |value: &dyn Fn(usize) -> f64| alive.iter().map(|&node| value(node)).collect::<Vec<f64>>();
        let (growth, upkeep) =
            (of_alive(&|node| self.growth[node]), of_alive(&|node| constants.maintenance * self.metabolism[node]));
        let (preference, appetite) = (
            of_alive(&|node| self.preferences[node]),
            of_alive(&|node| constants.consumption * self.metabolism[node] * self.preferences[node]),
        );
        let is_producer = of_alive(&|node| f64::from(self.kinds[node] == Kind::Producer));
        let [mut biomass, mut raised, mut food, mut denominators] = [(); 4].map(|()| vec![0.0; alive.len()]);
        Box::new(move |logs, out| {
            biomass.iter_mut().zip(logs).for_each(|(biomass, log)| *biomass = log.exp());
            let room = 1.0
                - biomass.iter().zip(&is_producer).map(|(biomass, counts)| biomass * counts).sum::<f64>()
                    / constants.capacity;
            out.iter_mut().zip(&growth).zip(&upkeep).for_each(|((out, growth), upkeep)| *out = growth * room - upkeep);
            food.fill(0.0);
            for hunt in &hunts {
                // B^(h-1), because the prey's loss is taken for each unit of its biomass.
                raised[hunt.prey] = ((constants.hill - 1.0) * logs[hunt.prey]).exp();
                hunt.predators
                    .iter()
                    .for_each(|&(predator, _)| food[predator] += raised[hunt.prey] * biomass[hunt.prey]);
            }
            for hunt in &hunts {
                let denominators = &mut denominators[..hunt.predators.len()];
                denominators.iter_mut().zip(&hunt.predators).for_each(|(sum, &(predator, saturation))| {
                    *sum = saturation + preference[predator] * food[predator]
                });
                for (row, &(rival, _)) in hunt.interference.chunks_exact(hunt.predators.len()).zip(&hunt.predators) {
                    denominators.iter_mut().zip(row).for_each(|(sum, factor)| *sum += factor * biomass[rival]);
                }
                let (offered, mut pressure) = (constants.assimilation * raised[hunt.prey] * biomass[hunt.prey], 0.0);
                for (&(predator, _), denominator) in hunt.predators.iter().zip(denominators) {
                    let clearance = appetite[predator] / *denominator;
                    out[predator] += clearance * offered;
                    pressure += clearance * biomass[predator];
                }
                out[hunt.prey] -= pressure * raised[hunt.prey] * hunt.waste;
            }
        })
    }
}

impl Lake {
    /// With a species for each node.
    pub fn web(&self) -> Result<Web> {
        let species = |(node, &mass): (usize, &f64)| Species { mass: Some(mass), ..Species::new(node.to_string()) };
        let links = self.links.iter().map(|link| Link::new(link.prey, link.predator));
        Web::new(self.masses.iter().enumerate().map(species).collect(), links.collect())
    }

    pub fn adult_mass(&self, fish_species: usize) -> f64 {
        let [.., adult] = self.fish[fish_species];
        self.masses[adult]
    }

    pub fn biomass_of(&self, kind: Kind, biomass: &[f64]) -> f64 {
        biomass.iter().zip(&self.kinds).filter(|(_, own)| **own == kind).map(|(biomass, _)| biomass).sum()
    }

    /// The biomasses at the end of each year, before any ageing.
    pub fn run(&self, staging: Staging) -> Result<Vec<Vec<f64>>> {
        let constants = &self.constants;
        let mut community = Community::new(self.start.clone(), constants.threshold, constants.tolerance);
        if staging == Staging::AdultsOnly {
            self.fish.iter().flat_map(|stages| &stages[..3]).for_each(|&juvenile| community.biomass[juvenile] = 0.0);
        }
        let year_end = |year: usize| {
            community.run(self, year as f64 * constants.year)?;
            let record = community.biomass.clone();
            for stages in self.fish.iter().filter(|_| staging == Staging::Linked) {
                for (stage, &node) in stages.iter().enumerate() {
                    community.biomass[node] = (1.0 - constants.transfer) * record[node]
                        + constants.transfer * record[stages[(stage + 3) % 4]];
                }
            }
            Ok(record)
        };
        (1..=constants.years + constants.recorded_years).map(year_end).collect()
    }
}
