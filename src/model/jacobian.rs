//! The Jacobian of the normalised equations
//!
//! ```text
//! x_i' = alpha_i [ sigma_i x_i^S + phi_i f_i - mu_i x_i^M - lambda_i sum_k beta_ik x_i^c f_k / t_k ]
//! t_k = sum_j gamma_kj x_j^c        f_k = t_k^F x_k^psi
//! ```
//!
//! at `x = 1`, with `phi = 1 - sigma` and `lambda = 1 - mu`. Entry `(i, j)` is the effect of species `j` on `i`.

use super::{Axes, Model, Parameter, Point};
use crate::error::{Result, require};
use crate::numerics::{Affine, Family, FamilyBuilder, Matrix, Product};

pub(crate) const NO_MORTALITY_SHARE: &str =
    "the flows of this web fix each species' mortality share, so leave out --mortality-share";

impl Model {
    /// The Jacobian at a point, row by row. Entry `[i][j]` is the effect of species `j` on species `i`.
    pub fn jacobian(&self, point: &Point) -> Result<Vec<Vec<f64>>> {
        Ok(crate::numerics::rows_of(&self.matrix(point)?))
    }

    pub(crate) fn matrix(&self, point: &Point) -> Result<Matrix> {
        Ok(self.family(&Axes::at(point)?)?.at(point.as_slice()))
    }

    /// The Jacobian as a function of the swept parameters. Variable `k` is parameter `k`.
    pub(crate) fn family(&self, axes: &Axes) -> Result<Family> {
        require!(!self.refuses_share || axes[Parameter::MortalityShare].high() == 0.0, "{NO_MORTALITY_SHARE}");
        Ok(self.family_of(|_, parameter| match axes[parameter] {
            _ if self.has_flows && parameter == Parameter::MortalityShare => Affine::constant(0.0),
            axis if axis.is_swept() => Affine::variable(parameter as usize),
            axis => Affine::constant(axis.low()),
        }))
    }

    /// `unless_own` gives a species' parameter where the web does not.
    pub(crate) fn family_of(&self, unless_own: impl Fn(usize, Parameter) -> Affine) -> Family {
        use Parameter::{Feeding, Mortality, MortalityShare, PredatorExponent, Production, Switching};
        let of = |species: usize, parameter: Parameter| {
            let node = &self.nodes[species];
            let value = node.own[parameter].map_or_else(|| unless_own(species, parameter), Affine::constant);
            value.plus(node.shifts[parameter])
        };
        let mut builder = FamilyBuilder::new(self.turnover.clone());
        // Adds `factor * gamma * c` at each prey of the predator.
        let add_diet = |builder: &mut FamilyBuilder, predator: usize, factor: &Product| {
            let diet = self.nodes[predator].diet.iter();
            builder.add_to_each(
                factor,
                diet.clone().filter_map(|prey| Some((prey.partner, prey.share * prey.switching?))),
            );
            let others = diet.filter(|prey| prey.switching.is_none()).map(|prey| (prey.partner, prey.share));
            builder.add_to_each(&factor.times(of(predator, Switching)), others);
        };
        for (species, node) in self.nodes.iter().enumerate() {
            let feeding_share = Product::of(1.0 - node.production_share);
            builder.add(species, &Product::of(node.production_share).times(of(species, Production)));
            builder.add(species, &feeding_share.times(of(species, PredatorExponent)));
            builder.add(species, &Product::of(-1.0).times(of(species, MortalityShare)).times(of(species, Mortality)));
            add_diet(&mut builder, species, &feeding_share.times(of(species, Feeding)));
            for predator in &node.losses {
                let eaten = of(species, MortalityShare).one_minus();
                let loss = Product::of(-predator.share).times(eaten);
                builder.add(
                    species,
                    &loss.times(predator.switching.map_or_else(|| of(predator.partner, Switching), Affine::constant)),
                );
                builder.add(predator.partner, &loss.times(of(predator.partner, PredatorExponent)));
                // More of any prey relieves each single prey of the predator, by 1 - F.
                add_diet(
                    &mut builder,
                    predator.partner,
                    &Product::of(predator.share).times(eaten).times(of(predator.partner, Feeding).one_minus()),
                );
            }
            builder.end_row();
        }
        builder.finish()
    }

    /// Whether the species takes this parameter from outside the web, and the Jacobian depends on it.
    pub(crate) fn uses(&self, species: usize, parameter: Parameter) -> bool {
        let node = &self.nodes[species];
        node.own[parameter].is_none()
            && match parameter {
                Parameter::Production => node.production_share > 0.0,
                Parameter::Feeding | Parameter::PredatorExponent | Parameter::Switching => !node.diet.is_empty(),
                Parameter::Mortality | Parameter::MortalityShare => true,
            }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use crate::numerics::Complex;
    use crate::*;

    /// Weights, a cannibal, and overrides of every kind.
    pub fn web() -> Web {
        let mut species: Vec<Species> = ["a", "b", "c", "d"].map(Species::new).into();
        for (index, key, value) in [
            (0, "S", 0.2),
            (1, "mortality_share", 0.4),
            (1, "production_share", 0.25),
            (2, "F", 1.7),
            (2, "switching", 1.3),
            (3, "M", 1.1),
            (3, "predator_exponent", 0.6),
        ] {
            species[index].overrides.insert(key.into(), value);
        }
        let mut links = [(0, 1, 1.0), (0, 2, 2.0), (1, 2, 3.0), (2, 2, 0.5), (1, 3, 4.0), (2, 3, 1.0)]
            .map(|(prey, predator, weight)| Link { weight: Some(weight), ..Link::new(prey, predator) });
        links[1].overrides.insert("switching".into(), 2.0);
        links[4].overrides.insert("loss_weight".into(), 1.0);
        Web::new(species, links.into()).unwrap()
    }

    /// The equations of that web, written out, at S = 0.5, F = 0.8, M = 1.5, psi = 0.9, c = 1.6 and mu = 0.1.
    fn rates([a, b, c, d]: [Complex; 4]) -> [Complex; 4] {
        let food = [
            a.powf(1.6),
            (2.0 * a.powf(2.0) + 3.0 * b.powf(1.3) + 0.5 * c.powf(1.3)) / 5.5,
            0.8 * b.powf(1.6) + 0.2 * c.powf(1.6),
        ];
        let intake =
            [food[0].powf(0.8) * b.powf(0.9), food[1].powf(1.7) * c.powf(0.9), food[2].powf(0.8) * d.powf(0.6)];
        let [by_b, by_c, by_d] = [0, 1, 2].map(|k| intake[k] / food[k]);
        [
            a.powf(0.2) - 0.1 * a.powf(1.5) - 0.9 * (a.powf(1.6) * by_b + 2.0 * a.powf(2.0) * by_c) / 3.0,
            0.25 * b.powf(0.5) + 0.75 * intake[0]
                - 0.4 * b.powf(1.5)
                - 0.6 * (0.75 * b.powf(1.3) * by_c + 0.25 * b.powf(1.6) * by_d),
            intake[1] - 0.1 * c.powf(1.5) - 0.9 * (0.5 * c.powf(1.3) * by_c + c.powf(1.6) * by_d) / 1.5,
            intake[2] - d.powf(1.1),
        ]
    }

    #[test]
    fn the_jacobian_is_the_complex_step_derivative_whether_parameters_are_fixed_or_swept() {
        let model = Model::new(&web(), &ModelOptions { keep_self_links: true, ..Default::default() }).unwrap();
        let point = Point::from_fn(|parameter| [0.5, 0.8, 1.5, 0.9, 1.6, 0.1][parameter as usize]);
        let swept = model.family(&Axes::from_fn(|_| "0:1:2".parse().unwrap())).unwrap().at(point.as_slice());
        for matrix in [model.matrix(&point).unwrap(), swept] {
            for column in 0..4 {
                let derivatives = rates([0, 1, 2, 3].map(|k| Complex::new(1.0, if k == column { 1e-30 } else { 0.0 })));
                for (row, derivative) in derivatives.iter().enumerate() {
                    assert!(
                        (matrix[(row, column)] - model.turnover()[row] * derivative.im * 1e30).abs() < 1e-14,
                        "{row}, {column}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_self_link_that_is_not_kept_changes_nothing() {
        let without = web().with_links(web().feeding_links().cloned()).unwrap();
        let jacobian =
            |web: &Web| Model::new(web, &ModelOptions::default()).unwrap().jacobian(&Point::default()).unwrap();
        assert_eq!(jacobian(&web()), jacobian(&without));
    }
}
