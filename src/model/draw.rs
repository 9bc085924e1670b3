//! A draw: one of the webs that uncertain data leave possible.
//!
//! Each link's weight and each turnover is multiplied by `exp(X z)`, and each species' S, F and M are moved by `X u`,
//! with `z` standard normal and `u` uniform on -1..1. In a web with flows, the factors change the diets as an edit does,
//! and flows are conserved.

use serde::Serialize;

use super::budget::growth::{Demand, OVERDRAWN, growth, rest_of};
use super::{Model, Parameter};
use crate::numerics::Random;

/// The `X` of each kind of uncertainty.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpreadLevel {
    /// Of the links' weights.
    #[serde(rename = "weight_spread")]
    pub weight: f64,
    /// Of the turnover rates.
    #[serde(rename = "turnover_spread")]
    pub turnover: f64,
    /// Of each species' S, F and M.
    #[serde(rename = "exponent_spread")]
    pub exponent: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Draw {
    pub level: SpreadLevel,
    pub seed: u64,
    pub index: u64,
}

/// A model in one draw.
pub(crate) struct Drawn {
    /// `None` if its flows have no balance.
    pub model: Option<Model>,
    /// Whether more is eaten of some species than it produced.
    pub is_overdrawn: bool,
}

impl Draw {
    /// The numbers of a species or a link. They go by names, so that webs which are compared get the same ones.
    fn numbers_of(&self, names: &[&str]) -> Random {
        // The hash is FNV-1a, which unlike the standard library's is the same in every release.
        const START: u64 = 0xcbf2_9ce4_8422_2325;
        const PRIME: u64 = 0x100_0000_01b3;
        // No text holds this byte.
        const END_OF_NAME: u8 = 0xff;
        let names = names.iter().flat_map(|name| name.bytes().chain([END_OF_NAME]));
        let bytes = self.index.to_le_bytes().into_iter().chain(names);
        Random::new(self.seed, bytes.fold(START, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME)))
    }

    pub fn link_factor(&self, prey: &str, predator: &str) -> f64 {
        (self.level.weight * self.numbers_of(&[prey, predator]).normal()).exp()
    }
}

impl Model {
    pub(crate) fn drawn(&self, draw: &Draw) -> Drawn {
        let mut drawn = match draw.level.weight {
            0.0 => Drawn { model: Some(self.clone()), is_overdrawn: false },
            _ => self.reweighted(&|prey, predator| draw.link_factor(&self.names[prey], &self.names[predator])),
        };
        drawn.model.iter_mut().for_each(|model| model.vary_species(draw));
        drawn
    }

    fn vary_species(&mut self, draw: &Draw) {
        for ((name, node), turnover) in self.names.iter().zip(&mut self.nodes).zip(&mut self.turnover) {
            let mut numbers = draw.numbers_of(&[name]);
            *turnover *= (draw.level.turnover * numbers.normal()).exp();
            for parameter in [Parameter::Production, Parameter::Feeding, Parameter::Mortality] {
                let shift = draw.level.exponent * numbers.between(-1.0, 1.0);
                node.shifts[parameter] = if node.is_pool { 0.0 } else { shift };
            }
        }
    }

    /// `factor` multiplies the link from a prey to a predator.
    fn reweighted(&self, factor: &dyn Fn(usize, usize) -> f64) -> Drawn {
        let mut model = self.clone();
        for (species, node) in model.nodes.iter_mut().enumerate() {
            node.diet.iter_mut().for_each(|prey| prey.share *= factor(prey.partner, species));
            node.losses.iter_mut().for_each(|predator| predator.share *= factor(species, predator.partner));
        }
        let largest_growth = if self.has_flows { model.conserve_flows() } else { Some(1.0) };
        model.nodes.iter_mut().for_each(|node| node.normalise());
        Drawn {
            model: largest_growth.map(|_| model),
            is_overdrawn: largest_growth.is_some_and(|growth| growth > OVERDRAWN),
        }
    }

    /// Applies the rule of [`diets`](super::budget::diets) to shares that were multiplied. Returns the largest `T`, or
    /// `None` if there is no balance.
    fn conserve_flows(&mut self) -> Option<f64> {
        let mut left: Vec<f64> = Vec::new();
        for node in &self.nodes {
            let diet: f64 = node.diet.iter().map(|prey| prey.share).sum();
            left.push(node.production_share + (1.0 - node.production_share) * diet);
        }
        let mut demands: Vec<Demand> = Vec::new();
        for (prey, node) in self.nodes.iter().enumerate() {
            for flow in &node.losses {
                // In the throughflows before any edit, so that an edit and a draw together are one change of diets.
                let unedited = node.growth / self.nodes[flow.partner].growth;
                let share = node.eaten_share() * flow.share * unedited / left[flow.partner];
                demands.push(Demand { prey, predator: flow.partner, share });
            }
        }
        let growth = growth(&demands, self.len()).ok()?;
        let rises: Vec<f64> = self.nodes.iter().zip(&growth).map(|(node, growth)| growth / node.growth).collect();
        let mut demands = demands.into_iter();
        for (species, node) in self.nodes.iter_mut().enumerate() {
            let mut eaten = 0.0;
            for (flow, demand) in node.losses.iter_mut().zip(&mut demands) {
                eaten += demand.share * growth[demand.predator];
                flow.share *= rises[demand.predator] / left[demand.predator];
            }
            node.own[Parameter::MortalityShare] = Some(rest_of(eaten / growth[species]));
            node.production_share /= left[species];
            self.turnover[species] *= rises[species];
        }
        Some(growth.into_iter().fold(1.0, f64::max))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Edits, ModelOptions, Point, ReadOptions, Web, read_web};

    fn model(web: &Web) -> Model {
        Model::new(web, &ModelOptions::default()).unwrap()
    }

    fn pond() -> Web {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/findings");
        let options = ReadOptions { ecopath: Some(folder.join("groups.csv")), ..ReadOptions::default() };
        read_web(folder.join("diet.csv"), &options).unwrap().web
    }

    fn assert_same(first: &Model, second: &Model) {
        let [first, second] = [first, second].map(|model| model.matrix(&Point::default()).unwrap());
        assert!((&first - &second).amax() < 1e-12, "{first} against {second}");
    }

    #[test]
    fn a_factor_of_nothing_is_the_removal_of_that_link_and_commutes_with_other_factors() {
        // With little other mortality, most removals overdraw a species.
        let mut species = pond().species().to_vec();
        species.iter_mut().skip(1).for_each(|one| _ = one.overrides.insert("mortality_share".into(), 0.1));
        let web = pond().remade(species, pond().links().to_vec()).unwrap();
        let draw = Draw { level: SpreadLevel { weight: 0.5, ..SpreadLevel::default() }, seed: 1, index: 0 };
        let mut overdrawing = 0;
        for link in web.links() {
            let names = [link.prey, link.predator].map(|end| web.name(end).to_owned());
            let edited = Edits { remove_links: vec![names], ..Edits::default() }.apply(&web, &ModelOptions::default());
            let Some(edited) = edited.ok().filter(|edited| edited.starved.is_empty()) else { continue };
            overdrawing += edited.overdrawn.len();
            let stays =
                |prey: usize, predator: usize| f64::from([prey, predator] != [link.prey, link.predator]).max(1e-200);
            let edited = model(&edited.web.unwrap());
            assert_same(&model(&web).reweighted(&stays).model.unwrap(), &edited);
            let both = |prey, predator| stays(prey, predator) * draw.link_factor(web.name(prey), web.name(predator));
            assert_same(&model(&web).reweighted(&both).model.unwrap(), &edited.drawn(&draw).model.unwrap());
        }
        assert!(overdrawing > 0);
    }

    #[test]
    fn a_draw_goes_by_names_and_leaves_the_exponents_of_a_pool() {
        let draw = Draw { level: SpreadLevel { weight: 0.0, turnover: 0.5, exponent: 0.2 }, seed: 7, index: 3 };
        let whole = model(&pond());
        let drawn = whole.drawn(&draw).model.unwrap();
        let without_pike = model(&pond().without(&[0]).unwrap()).drawn(&draw).model.unwrap();
        assert!(drawn.turnover[1..] == without_pike.turnover && drawn.turnover != whole.turnover);
        for node in &drawn.nodes {
            let shift = node.shifts[Parameter::Mortality].abs();
            assert!(shift <= 0.2 && (shift == 0.0) == node.is_pool);
        }
    }
}
