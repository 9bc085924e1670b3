//! The keys that name a model with explicit equations, and how its fixed points are reported.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::companions::equations::explicit::Explicit;
use crate::companions::equations::named;
use crate::companions::equations::production::PRESETS;
use crate::dynamics::fixed_point::{FixedPoint, Generalized};
use crate::error::{Result, require};
use crate::numerics::{Axis, Verdict};
use crate::study::job::Job;
use crate::study::tables::Columns;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct Equations {
    /// logistic, exp_eq, bellows_eq, exp_map or bellows_map (four species), outbreak, predator-prey or competition.
    #[cfg_attr(feature = "cli", arg(index = 1, value_name = "MODEL"))]
    pub model: String,
    /// Sets a parameter of the model.
    #[cfg_attr(feature = "cli", arg(value_name = "NAME=VALUE", action = clap::ArgAction::Append, value_parser = clap::value_parser!(String)))]
    pub set: BTreeMap<String, Axis>,
}

impl Default for Equations {
    fn default() -> Self {
        Self { model: PRESETS[0].into(), set: BTreeMap::new() }
    }
}

impl Equations {
    /// The named model with the given values.
    pub fn load(&self, job: &mut Job) -> Result<Box<dyn Explicit>> {
        let mut model = named::named(&self.model)?;
        for (key, axis) in &self.set {
            require!(!axis.is_swept(), "--set {key} is {axis}, but needs one value");
            model.set(key, axis.low())?;
        }
        job.note_all(&model.notes());
        Ok(model)
    }
}

#[derive(Debug, Serialize)]
pub(in crate::study) struct FixedPointResult {
    x: Vec<f64>,
    verdict: Verdict,
    class: &'static str,
    pattern: String,
    eigenvalues: Vec<[f64; 2]>,
    #[serde(flatten)]
    generalized: Option<GeneralizedResult>,
}

#[derive(Debug, Serialize)]
struct GeneralizedResult {
    #[serde(rename = "S")]
    production: f64,
    #[serde(rename = "F")]
    feeding: [f64; 3],
    #[serde(rename = "F_avg")]
    mean_feeding: f64,
    turnover: [f64; 4],
    #[serde(rename = "w")]
    omnivory: f64,
}

impl FixedPointResult {
    pub fn of(FixedPoint { state, spectrum, generalized }: &FixedPoint) -> Self {
        Self {
            x: state.clone(),
            verdict: spectrum.verdict(),
            class: spectrum.class().name(),
            pattern: spectrum.class().pattern(),
            eigenvalues: spectrum.eigenvalues(),
            generalized: generalized.map(|own| GeneralizedResult {
                production: own.production,
                feeding: own.feeding,
                mean_feeding: own.mean_feeding(),
                turnover: own.turnover,
                omnivory: own.omnivory,
            }),
        }
    }
}

type Term = fn(Generalized) -> f64;

const GENERALIZED_COLUMNS: [(&str, Term); 6] = [
    ("S", |own| own.production),
    ("F2", |own| own.feeding[0]),
    ("F3", |own| own.feeding[1]),
    ("F4", |own| own.feeding[2]),
    ("F_avg", |own| own.mean_feeding()),
    ("w", |own| own.omnivory),
];

/// Adds the columns of each row's fixed point.
pub(in crate::study) fn with_fixed_point<'a, R: 'a>(
    columns: Columns<'a, R>,
    model: &dyn Explicit,
    point: fn(&R) -> &FixedPoint,
) -> Columns<'a, R> {
    let mut columns = columns.with_each(model.variables(), move |row, variable| point(row).state[variable]);
    for (heading, term) in GENERALIZED_COLUMNS.into_iter().filter(|_| model.is_four_species()) {
        columns = columns.with(heading, move |row| point(row).generalized.map(term).into());
    }
    columns
        .with("largest_real_part", move |row| point(row).spectrum.largest_real_part().into())
        .with("stable", move |row| (point(row).spectrum.verdict() == Verdict::Stable).into())
}
