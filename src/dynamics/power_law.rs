//! The simplest equations that have a given generalized model: every process is a power law, and 1 is a fixed point.

use crate::model::custom::{CustomModel, Process};
use crate::model::system::Kind;
use crate::model::{Flow, Model, Parameter, Point, System};

/// Writes each variable's rate of change over its value, from the logarithms of the variables.
pub(crate) fn growth(system: &System, point: &[f64], logs: &[f64], out: &mut [f64]) {
    match &system.kind {
        Kind::Web(model) => web_growth(model, &Point::from_slice(point), logs, out),
        Kind::Custom(model) => custom_growth(model, point, logs, out),
    }
}

fn web_growth(model: &Model, point: &Point, logs: &[f64], out: &mut [f64]) {
    let nodes = model.nodes();
    let of = |species: usize, parameter: Parameter| nodes[species].own[parameter].unwrap_or(point[parameter]);
    let switching = |flow: &Flow, predator: usize| flow.switching.unwrap_or(of(predator, Parameter::Switching));
    // For each predator, the logarithms of its food t and of its intake f.
    let feeding = |predator: usize| {
        let food: f64 = nodes[predator]
            .diet
            .iter()
            .map(|prey| prey.share * (switching(prey, predator) * logs[prey.partner]).exp())
            .sum();
        let food = if nodes[predator].diet.is_empty() { 0.0 } else { food.ln() };
        (food, of(predator, Parameter::Feeding) * food + of(predator, Parameter::PredatorExponent) * logs[predator])
    };
    let feeding: Vec<(f64, f64)> = (0..nodes.len()).map(feeding).collect();
    for (species, node) in nodes.iter().enumerate() {
        let power = |exponent: f64| ((exponent - 1.0) * logs[species]).exp();
        let gain = node.production_share * power(of(species, Parameter::Production))
            + (1.0 - node.production_share) * (feeding[species].1 - logs[species]).exp();
        let eaten = |predator: &Flow| {
            predator.share
                * power(switching(predator, predator.partner))
                * (feeding[predator.partner].1 - feeding[predator.partner].0).exp()
        };
        let share = of(species, Parameter::MortalityShare);
        let loss = share * power(of(species, Parameter::Mortality))
            + (1.0 - share) * node.losses.iter().map(eaten).sum::<f64>();
        out[species] = model.turnover()[species] * (gain - loss);
    }
}

fn custom_growth(model: &CustomModel, point: &[f64], logs: &[f64], out: &mut [f64]) {
    for (index, variable) in model.variables.iter().enumerate() {
        let rate = |process: &Process| {
            let log: f64 = process.exponents.iter().map(|&(other, exponent)| exponent.at(point) * logs[other]).sum();
            process.share.at(point) * (log - logs[index]).exp()
        };
        out[index] = variable.turnover.at(point)
            * (variable.gains.iter().map(rate).sum::<f64>() - variable.losses.iter().map(rate).sum::<f64>());
    }
}
