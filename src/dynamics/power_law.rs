//! The simplest equations that have a given generalized model: every process is a power law, and 1 is a fixed point.

use crate::model::custom::{CustomModel, Process};
use crate::model::system::Kind;
use crate::model::{Equations, Point, System};

/// Writes each variable's rate of change over its value, from the logarithms of the variables.
pub(crate) type Growth<'a> = Box<dyn Fn(&[f64], &mut [f64]) + Sync + 'a>;

pub(crate) fn growth<'a>(system: &'a System, point: &'a [f64]) -> Growth<'a> {
    match &system.kind {
        Kind::Web(model) => {
            let equations = Equations::power_laws(model, &Point::from_slice(point));
            Box::new(move |logs, out| equations.growth(logs, 0.0, out))
        }
        Kind::Custom(model) => Box::new(move |logs, out| custom_growth(model, point, logs, out)),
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
