//! `equations.json`: the equations and starting values of an experiment's first units, for other solvers to check.

use serde::Serialize;

use crate::error::Result;
use crate::json::{self, FORMAT_VERSION};
use crate::numerics::Random;
use crate::study::answer::{Answer, Output};

#[derive(Serialize)]
struct EquationsFile<T> {
    format: u64,
    webs: Vec<T>,
}

pub(in crate::study) fn write_equations<T: Serialize>(
    count: u64,
    draw: impl Fn(u64, &mut Random) -> Result<T>,
    seed: u64,
    answer: &mut Answer,
) -> Result<()> {
    if count == 0 {
        return Ok(());
    }
    let webs = (0..count).map(|index| draw(index, &mut Random::new(seed, index))).collect::<Result<_>>()?;
    let text = json::readable(&json::to_value(&EquationsFile { format: FORMAT_VERSION, webs })?);
    answer.outputs.push(Output::Text("equations.json".into(), text));
    Ok(())
}
