//! The change of the Jacobian from a web to an edited one, as a sum of few products of a column and a row.
//!
//! Row `i` of the Jacobian is `alpha_i (a_i e_i + phi_i F_i G_i - lambda_i L_i)`, with
//!
//! ```text
//! a_i = sigma_i S_i + phi_i psi_i - mu_i M_i        G_k = sum_j gamma_kj c e_j
//! L_i = sum_k beta_ik (c e_i + psi_k e_k - (1 - F_k) G_k)
//! ```
//!
//! A changed diet `G_k` enters all rows by one column `u_k`, and so gives one product. Each row whose own shares or rate
//! change gives another. In a plain web, a link that goes or comes thus has the rank 2. A species that is gone keeps its
//! place, with a row that only decays.

use super::{Flow, Model, Node, Parameter};
use crate::numerics::Matrix;
use crate::numerics::updates::{Update, Vectors};
use crate::sorting::Arrange;

/// Numbers that differ by a smaller share are the same but for rounding.
const SAME: f64 = 4e-15;

fn are_same(first: f64, second: f64) -> bool {
    (first - second).abs() <= SAME * first.abs().max(second.abs())
}

/// New shares, as a multiple of the old ones and what then remains to be added.
#[derive(Debug, Clone)]
struct Rescaled {
    factor: f64,
    added: Vec<Flow>,
}

impl Rescaled {
    /// `places` turns the partners of `new` into those of `old`.
    fn between(old: &[Flow], new: &[Flow], places: &[usize]) -> Self {
        let new = new.iter().map(|flow| Flow { partner: places[flow.partner], ..*flow });
        // Both are in the order of their partners.
        let old_share = |partner: usize| {
            old.binary_search_by_key(&partner, |flow| flow.partner).map_or(0.0, |place| old[place].share)
        };
        let mut ratios: Vec<f64> =
            new.clone().map(|flow| flow.share / old_share(flow.partner)).filter(|ratio| ratio.is_finite()).collect();
        if ratios.iter().any(|&ratio| ratio != 1.0) {
            ratios.arrange_by(f64::total_cmp);
        }
        // A huge factor would cancel against what is added, and lose digits.
        let factor = ratios.get(ratios.len() / 2).copied().filter(|&ratio| ratio < 16.0).unwrap_or(0.0);
        let factor = if are_same(factor, 1.0) { 1.0 } else { factor };
        let mut stays = vec![false; old.len()];
        let mut added: Vec<Flow> = Vec::new();
        for flow in new {
            old.binary_search_by_key(&flow.partner, |own| own.partner)
                .into_iter()
                .for_each(|place| stays[place] = true);
            let scaled = factor * old_share(flow.partner);
            added.extend((!are_same(flow.share, scaled)).then_some(Flow { share: flow.share - scaled, ..flow }));
        }
        let gone = old.iter().zip(stays).filter(|&(_, stays)| !stays && factor != 0.0);
        added.extend(gone.map(|(flow, _)| Flow { share: -factor * flow.share, ..*flow }));
        Self { factor: if old.is_empty() { 1.0 } else { factor }, added }
    }

    fn is_nothing(&self) -> bool {
        self.factor == 1.0 && self.added.is_empty()
    }
}

/// What a species' row has in the edited web.
#[derive(Debug, Clone)]
struct NewRow {
    turnover: f64,
    production_share: f64,
    mortality_share: Option<f64>,
    losses: Rescaled,
}

#[derive(Debug, Clone)]
pub(crate) struct Difference {
    /// By predator, rising.
    diets: Vec<(usize, Rescaled)>,
    /// By species. One that is gone has no row.
    rows: Vec<(usize, Option<NewRow>)>,
}

impl Difference {
    /// `edited` has some of the species of `intact`, in the same order and with the same exponents. `None` if its
    /// fastest rate, and so its tolerance, is another, or if a species that is gone is too slow to count as decaying.
    pub fn between(intact: &Model, edited: &Model) -> Option<Self> {
        let fastest = |model: &Model| model.turnover.iter().copied().fold(0.0, f64::max);
        let mut names = intact.names.iter().enumerate();
        let places = edited.names.iter().map(|name| names.find(|(_, own)| *own == name).map(|(place, _)| place));
        let places: Vec<usize> = places.collect::<Option<_>>()?;
        let mut difference = Self { diets: Vec::new(), rows: Vec::new() };
        for (species, old) in intact.nodes.iter().enumerate() {
            let Ok(place) = places.binary_search(&species) else {
                difference.rows.push((species, None));
                continue;
            };
            let new = &edited.nodes[place];
            let diet = Rescaled::between(&old.diet, &new.diet, &places);
            difference.diets.extend((!diet.is_nothing()).then_some((species, diet)));
            let row = NewRow {
                turnover: edited.turnover[place],
                production_share: new.production_share,
                mortality_share: new.own[Parameter::MortalityShare],
                losses: Rescaled::between(&old.losses, &new.losses, &places),
            };
            let is_same = row.losses.is_nothing()
                && row.turnover == intact.turnover[species]
                && row.production_share == old.production_share
                && row.mortality_share == old.own[Parameter::MortalityShare];
            difference.rows.extend((!is_same).then_some((species, Some(row))));
        }
        let slow = super::slowness::too_slow(&intact.turnover);
        let loses_slow = difference.rows.iter().any(|(species, row)| row.is_none() && slow.contains(species));
        (fastest(intact) == fastest(edited) && !loses_slow).then_some(difference)
    }

    pub fn rank(&self) -> usize {
        self.diets.len() + self.rows.len()
    }

    fn diet_of(&self, predator: usize) -> Option<&Rescaled> {
        self.diets.binary_search_by_key(&predator, |(own, _)| *own).ok().map(|place| &self.diets[place].1)
    }
}

/// A model at one point, for writing the updates that lead to its edited selves.
///
/// Of `N` species, column `N + k` is `u_k`. Row `N + k` is `G_k`, and row `2 N + i` is `L_i`.
pub(crate) struct AtPoint<'a> {
    model: &'a Model,
    point: &'a [f64],
}

impl Model {
    /// `point` has a value for each parameter.
    pub(crate) fn at_point<'a>(&'a self, point: &'a [f64]) -> AtPoint<'a> {
        AtPoint { model: self, point }
    }
}

impl AtPoint<'_> {
    fn value(&self, species: usize, parameter: Parameter) -> f64 {
        let node = &self.model.nodes[species];
        node.own[parameter].unwrap_or(self.point[parameter as usize]) + node.shifts[parameter]
    }

    fn switching(&self, flow: &Flow, predator: usize) -> f64 {
        flow.switching.unwrap_or_else(|| self.value(predator, Parameter::Switching))
    }

    /// `1 - F`: how much more of any prey relieves each single one.
    fn relief(&self, predator: usize) -> f64 {
        1.0 - self.value(predator, Parameter::Feeding)
    }

    /// The factors of `e_i`, `G_i` and `L_i` in a row with this rate and these shares.
    fn factors(&self, species: usize, turnover: f64, production_share: f64, mortality_share: Option<f64>) -> [f64; 3] {
        use Parameter::{Feeding, Mortality, MortalityShare, PredatorExponent, Production};
        let of = |parameter: Parameter| self.value(species, parameter);
        let mortality_share = mortality_share.unwrap_or(self.point[MortalityShare as usize]);
        let feeding_share = 1.0 - production_share;
        let own =
            production_share * of(Production) + feeding_share * of(PredatorExponent) - mortality_share * of(Mortality);
        [own, feeding_share * of(Feeding), mortality_share - 1.0].map(|factor| turnover * factor)
    }

    fn old_factors(&self, species: usize) -> [f64; 3] {
        let Node { production_share, own, .. } = &self.model.nodes[species];
        self.factors(species, self.model.turnover[species], *production_share, own[Parameter::MortalityShare])
    }

    pub fn vectors(&self) -> Vectors {
        let size = self.model.len();
        let mut columns = Matrix::zeros(size, size);
        let mut rows = Matrix::zeros(size, 2 * size);
        for (species, node) in self.model.nodes.iter().enumerate() {
            let [_, of_diet, of_losses] = self.old_factors(species);
            columns[(species, species)] += of_diet;
            node.diet
                .iter()
                .for_each(|prey| rows[(prey.partner, species)] += prey.share * self.switching(prey, species));
            let losses = &mut rows.as_mut_slice()[(size + species) * size..][..size];
            for flow @ &Flow { partner: predator, share, .. } in &node.losses {
                let relief = share * self.relief(predator);
                columns[(species, predator)] -= of_losses * relief;
                losses[species] += share * self.switching(flow, predator);
                losses[predator] += share * self.value(predator, Parameter::PredatorExponent);
                for prey in &self.model.nodes[predator].diet {
                    losses[prey.partner] -= relief * prey.share * self.switching(prey, predator);
                }
            }
        }
        Vectors { columns, rows }
    }

    pub fn write(&self, difference: &Difference, update: &mut Update) {
        let size = self.model.len();
        // Adds a multiple of the new diet less the old one.
        let add_change = |update: &mut Update, predator: usize, multiple: f64| {
            let Some(Rescaled { factor, added }) = difference.diet_of(predator) else { return };
            update.add(size + predator, multiple * (factor - 1.0));
            added
                .iter()
                .for_each(|prey| update.add(prey.partner, multiple * prey.share * self.switching(prey, predator)));
        };
        let add_new_diet = |update: &mut Update, predator: usize, multiple: f64| {
            update.add(size + predator, multiple);
            add_change(update, predator, multiple);
        };
        for &(predator, _) in &difference.diets {
            update.begin(size + predator);
            add_change(update, predator, 1.0);
        }
        for (species, row) in difference.rows.iter().map(|(species, row)| (*species, row.as_ref())) {
            let old = self.old_factors(species);
            let new = row.map_or([-self.model.turnover[species], 0.0, 0.0], |row| {
                self.factors(species, row.turnover, row.production_share, row.mortality_share)
            });
            update.begin(species);
            update.add(species, new[0] - old[0]);
            add_new_diet(update, species, new[1] - old[1]);
            // The old losses, but to the new diets, which the products before have put in.
            let of_losses = new[2] * row.map_or(0.0, |row| row.losses.factor) - old[2];
            update.add(2 * size + species, of_losses);
            let losses = &self.model.nodes[species].losses;
            for &(predator, _) in &difference.diets {
                if let Ok(place) = losses.binary_search_by_key(&predator, |flow| flow.partner) {
                    add_change(update, predator, -of_losses * losses[place].share * self.relief(predator));
                }
            }
            for flow @ &Flow { partner: predator, share, .. } in row.iter().flat_map(|row| &row.losses.added) {
                update.add(species, new[2] * share * self.switching(flow, predator));
                update.add(predator, new[2] * share * self.value(predator, Parameter::PredatorExponent));
                add_new_diet(update, predator, -new[2] * share * self.relief(predator));
            }
        }
    }
}
