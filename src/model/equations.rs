//! Explicit equations that have a web's generalized model, and a steady state at `x = 1`.
//!
//! The simplest are the power laws at the head of [`super::jacobian`]. For enrichment, two of their terms change. With the
//! factor `k` of the carrying capacity, and `h` of 1 for Holling II and 2 for III:
//!
//! ```text
//! a producer's x^S  ->  x (2 - S - (1 - S) x / k)   or   x / (S + (1 - S) x / k)
//! t^F               ->  h t^h / (F + (h - F) t^h)
//! ```
//!
//! At `k = 1` and `x = 1` these have the values and slopes of the powers. All functions here take the logarithms of the
//! biomasses and of `k`. A species that is absent has minus infinity.

use serde::{Deserialize, Serialize};

use super::{Flow, Model, Parameter, Point};
use crate::error::{Result, require};
use crate::numerics::Matrix;
use crate::text::{quoted, rounded};

/// How a producer's production falls as it nears its carrying capacity.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ProductionCurve {
    /// It peaks, and falls to zero at the capacity.
    #[default]
    Logistic,
    /// It levels off, at a height in proportion to the capacity.
    Saturating,
}

/// The terms that take the place of power laws.
#[derive(Debug, Clone)]
pub(crate) struct Form {
    /// h.
    pub hill_exponent: f64,
    pub production: ProductionCurve,
    /// The producers whose capacity is multiplied.
    pub enriched: Vec<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Equations<'a> {
    model: &'a Model,
    /// Each species' own.
    points: Vec<Point>,
    form: Option<Form>,
}

/// One predator at one state.
#[derive(Debug, Clone, Copy, Default)]
struct Feeding {
    /// t.
    food: f64,
    /// Its intake over its biomass, and over its food.
    gain: f64,
    pressure: f64,
    /// Its F there.
    elasticity: f64,
}

/// A term of a growth rate, and its derivative by the logarithm of the species' biomass.
#[derive(Debug, Clone, Copy)]
struct Term {
    value: f64,
    slope: f64,
}

fn power(log: f64, exponent: f64) -> f64 {
    match exponent {
        _ if log == f64::NEG_INFINITY => 0.0,
        0.0 => 1.0,
        _ => (exponent * log).exp(),
    }
}

impl Model {
    /// Whether the species is alive, and has no prey but itself.
    pub(crate) fn is_producer(&self, species: usize) -> bool {
        let node = &self.nodes[species];
        !node.is_pool && node.diet.iter().all(|prey| prey.partner == species)
    }
}

impl<'a> Equations<'a> {
    pub fn power_laws(model: &'a Model, point: &Point) -> Self {
        let own = |node: &super::Node| {
            Point::from_fn(|parameter| node.own[parameter].unwrap_or(point[parameter]) + node.shifts[parameter])
        };
        Self { model, points: model.nodes.iter().map(own).collect(), form: None }
    }

    /// Fails where a species has an S or an F that these terms cannot have.
    pub fn of_form(model: &'a Model, point: &Point, form: &Form) -> Result<Self> {
        let equations = Self { form: Some(form.clone()), ..Self::power_laws(model, point) };
        for (species, (node, own)) in model.nodes.iter().zip(&equations.points).enumerate() {
            let told = |parameter: Parameter| match node.own[parameter] {
                Some(value) => format!("{} has its own {} of {value}", quoted(&model.names[species]), parameter.key()),
                None => format!("{} is {}", parameter.key(), rounded(own[parameter])),
            };
            let feeding = own[Parameter::Feeding];
            require!(
                node.diet.is_empty() || (feeding > 0.0 && feeding <= form.hill_exponent),
                "{}, but a Holling {} response has an F above 0 and up to {}",
                told(Parameter::Feeding),
                if form.hill_exponent == 1.0 { "II" } else { "III" },
                form.hill_exponent
            );
            if model.is_producer(species) {
                let production = own[Parameter::Production];
                let told = told(Parameter::Production);
                require!(production < 1.0, "{told}, but a producer with a carrying capacity has an S below 1");
                require!(
                    production >= 0.0 || form.production == ProductionCurve::Logistic,
                    "{told}, but saturating production has an S of 0 or more"
                );
            }
        }
        Ok(equations)
    }

    pub fn model(&self) -> &'a Model {
        self.model
    }

    fn switching(&self, flow: &Flow, predator: usize) -> f64 {
        flow.switching.unwrap_or(self.points[predator][Parameter::Switching])
    }

    /// One prey's part of a predator's food.
    fn serving(&self, prey: &Flow, predator: usize, logs: &[f64]) -> f64 {
        prey.share * power(logs[prey.partner], self.switching(prey, predator))
    }

    fn feeding(&self, predator: usize, logs: &[f64]) -> Feeding {
        let food: f64 = self.model.nodes[predator].diet.iter().map(|prey| self.serving(prey, predator, logs)).sum();
        if food == 0.0 {
            return Feeding::default();
        }
        let own = &self.points[predator];
        let at_start = own[Parameter::Feeding];
        let (response, elasticity) = match &self.form {
            None => (food.powf(at_start), at_start),
            &Some(Form { hill_exponent, .. }) => {
                let raised = food.powf(hill_exponent);
                let handling = at_start + (hill_exponent - at_start) * raised;
                (hill_exponent * raised / handling, hill_exponent * at_start / handling)
            }
        };
        let exponent = own[Parameter::PredatorExponent];
        Feeding {
            food,
            gain: response * power(logs[predator], exponent - 1.0),
            pressure: response / food * power(logs[predator], exponent),
            elasticity,
        }
    }

    fn is_enriched(&self, species: usize) -> bool {
        self.form.as_ref().is_some_and(|form| form.enriched.binary_search(&species).is_ok())
    }

    /// The gain that is not from prey, over the biomass.
    fn production(&self, species: usize, log: f64, log_capacity: f64) -> Term {
        let at_start = self.points[species][Parameter::Production];
        let Some(form) = self.form.as_ref().filter(|_| self.model.is_producer(species)) else {
            let value = power(log, at_start - 1.0);
            return Term { value, slope: (at_start - 1.0) * value };
        };
        let crowding = (1.0 - at_start) * (log - if self.is_enriched(species) { log_capacity } else { 0.0 }).exp();
        match form.production {
            ProductionCurve::Logistic => Term { value: 2.0 - at_start - crowding, slope: -crowding },
            ProductionCurve::Saturating => {
                let value = (at_start + crowding).recip();
                Term { value, slope: -crowding * value * value }
            }
        }
    }

    /// Each species' gains less its losses, over its biomass and its turnover. `slopes`, which starts with zeros, gets
    /// their derivatives: a column for each species, and then one for the capacity.
    pub fn balance(&self, logs: &[f64], log_capacity: f64, out: &mut [f64], mut slopes: Option<&mut Matrix>) {
        let nodes = &self.model.nodes;
        let feeding: Vec<Feeding> = (0..nodes.len()).map(|predator| self.feeding(predator, logs)).collect();
        // For each predator, the derivatives of the logarithm of its food.
        let reliance = |predator: usize| -> Vec<(usize, f64)> {
            let diet = nodes[predator].diet.iter().filter(|_| feeding[predator].food > 0.0);
            let part = |prey: &Flow| self.switching(prey, predator) * self.serving(prey, predator, logs);
            diet.map(|prey| (prey.partner, part(prey) / feeding[predator].food)).collect()
        };
        let reliances: Vec<_> = (0..nodes.len()).filter(|_| slopes.is_some()).map(reliance).collect();
        for (species, (node, own)) in nodes.iter().zip(&self.points).enumerate() {
            let log = logs[species];
            let production = self.production(species, log, log_capacity);
            let fed = (1.0 - node.production_share) * feeding[species].gain;
            let dying = own[Parameter::MortalityShare] * power(log, own[Parameter::Mortality] - 1.0);
            let eaten = |flow: &Flow| {
                let exposure = power(log, self.switching(flow, flow.partner) - 1.0);
                (1.0 - own[Parameter::MortalityShare]) * flow.share * exposure * feeding[flow.partner].pressure
            };
            out[species] =
                node.production_share * production.value + fed - dying - node.losses.iter().map(eaten).sum::<f64>();
            let Some(slopes) = &mut slopes else { continue };
            let mut row = slopes.row_mut(species);
            row[species] += node.production_share * production.slope + (own[Parameter::PredatorExponent] - 1.0) * fed
                - (own[Parameter::Mortality] - 1.0) * dying;
            if self.is_enriched(species) {
                row[nodes.len()] = -node.production_share * production.slope;
            }
            reliances[species].iter().for_each(|&(prey, part)| row[prey] += fed * feeding[species].elasticity * part);
            for flow @ &Flow { partner: predator, .. } in &node.losses {
                let eaten = eaten(flow);
                row[species] -= (self.switching(flow, predator) - 1.0) * eaten;
                row[predator] -= self.points[predator][Parameter::PredatorExponent] * eaten;
                let relief = (1.0 - feeding[predator].elasticity) * eaten;
                reliances[predator].iter().for_each(|&(prey, part)| row[prey] += relief * part);
            }
        }
    }

    /// Each species' rate of change over its biomass.
    pub fn growth(&self, logs: &[f64], log_capacity: f64, out: &mut [f64]) {
        self.balance(logs, log_capacity, out, None);
        out.iter_mut().zip(&self.model.turnover).for_each(|(rate, turnover)| *rate *= turnover);
    }

    /// The S of a producer at this state, and the F of a consumer. Others have neither.
    pub fn exponents(&self, species: usize, logs: &[f64], log_capacity: f64) -> [Option<f64>; 2] {
        let is_present = logs[species].is_finite();
        let production = self.production(species, logs[species], log_capacity);
        let feeding = self.feeding(species, logs);
        [
            (is_present && self.model.is_producer(species)).then(|| 1.0 + production.slope / production.value),
            (is_present && feeding.food > 0.0).then_some(feeding.elasticity),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ModelOptions;

    fn slopes(equations: &Equations, logs: &[f64], log_capacity: f64) -> (Vec<f64>, Matrix) {
        let (mut values, mut slopes) = (vec![0.0; logs.len()], Matrix::zeros(logs.len(), logs.len() + 1));
        equations.balance(logs, log_capacity, &mut values, Some(&mut slopes));
        (values, slopes)
    }

    fn each_form(check: impl Fn(&Equations, &Point)) {
        let options = ModelOptions { keep_self_links: true, ..Default::default() };
        let model = Model::new(&crate::model::jacobian::tests::web(), &options).unwrap();
        let point = Point::from_slice(&[0.5, 0.8, 1.5, 0.9, 1.6, 0.1]);
        check(&Equations::power_laws(&model, &point), &point);
        for production in [ProductionCurve::Logistic, ProductionCurve::Saturating] {
            let form = Form { hill_exponent: 2.0, production, enriched: vec![0] };
            check(&Equations::of_form(&model, &point, &form).unwrap(), &point);
            let refused = Equations::of_form(&model, &point, &Form { hill_exponent: 1.0, ..form }).unwrap_err();
            assert!(refused.to_string().contains("\"c\" has its own F of 1.7"), "{refused}");
        }
    }

    #[test]
    fn at_the_start_nothing_changes_and_the_jacobian_is_the_generalized_one() {
        each_form(|equations, point| {
            let (values, slopes) = slopes(equations, &[0.0; 4], 0.0);
            let generalized = equations.model.matrix(point).unwrap();
            for (row, rate) in equations.model.turnover.iter().enumerate() {
                assert!(values[row].abs() < 1e-15);
                assert!((0..4).all(|column| (rate * slopes[(row, column)] - generalized[(row, column)]).abs() < 1e-14));
            }
        });
    }

    #[test]
    fn the_slopes_are_the_derivatives_at_any_state_also_with_a_species_absent() {
        each_form(|equations, _| {
            for place in [[0.3, -1.0, 0.7, -0.2, 0.9], [0.3, f64::NEG_INFINITY, 0.7, -0.2, -0.5]] {
                let (_, exact) = slopes(equations, &place[..4], place[4]);
                for column in 0..5 {
                    let [below, above] = [-1e-6, 1e-6].map(|by| {
                        let mut moved = place;
                        moved[column] += by;
                        slopes(equations, &moved[..4], moved[4]).0
                    });
                    for row in (0..4).filter(|&row| place[row].is_finite()) {
                        assert!(
                            ((above[row] - below[row]) / 2e-6 - exact[(row, column)]).abs() < 1e-8,
                            "{row}, {column}"
                        );
                    }
                }
            }
        });
    }
}
