//! `productions`: P and S of the seven presets, or of production with an Allee effect.

use serde::{Deserialize, Serialize};

use crate::dynamics::examples::allee_production;
use crate::dynamics::production::{PRESETS, Production};
use crate::error::{Result, require};
use crate::figure;
use crate::numerics::Axis;
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::tables::write_curves;

const HEADINGS: [&str; 4] = ["preset", "biomass", "production", "S"];
/// More could not be told apart.
const MAX_CURVES: usize = 8;
const BIOMASS: Axis = Axis::known_range((0.005, 2.995), 300);

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct ProductionStudy {
    /// In place of the presets, production with an Allee effect at each of these values of c.
    allee: Option<Vec<f64>>,
}

impl Command for ProductionStudy {
    fn outputs(&self) -> Outputs {
        Outputs::new(&["productions.csv"], &["productions"])
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        if let Some(thresholds) = &self.allee {
            return run_allee(thresholds, job);
        }
        let curve = |name: &'static str| {
            let production = Production::preset(name)?;
            let producers = BIOMASS.values().map(|biomass| production.at_biomass(biomass));
            Ok((name, producers.map(|one| [one.biomass, one.production, one.elasticity]).collect()))
        };
        let curves: Vec<(&str, Vec<[f64; 3]>)> = PRESETS.into_iter().map(curve).collect::<Result<_>>()?;
        job.figure("productions", &|| Ok(figure::branch::productions(&curves)))?;
        job.csv("productions.csv", &|out| write_curves(out, HEADINGS, &curves))
    }
}

fn run_allee(thresholds: &[f64], job: &mut Job) -> Result<()> {
    require!(
        (1..=MAX_CURVES).contains(&thresholds.len()) && thresholds.iter().all(|&threshold| threshold >= 0.0),
        "\"allee\" takes 1 to {MAX_CURVES} values of c, none of them negative"
    );
    let names: Vec<String> = thresholds.iter().map(|threshold| format!("c = {threshold}")).collect();
    let curve = |&threshold: &f64| {
        let point = |biomass: f64| {
            let [production, exponent] = allee_production(biomass, threshold);
            [biomass, production, exponent]
        };
        BIOMASS.values().map(point).collect()
    };
    let curves: Vec<(&str, Vec<[f64; 3]>)> =
        names.iter().map(String::as_str).zip(thresholds.iter().map(curve)).collect();
    job.figure("productions", &|| Ok(figure::branch::allee_productions(&curves)))?;
    job.csv("productions.csv", &|out| write_curves(out, HEADINGS, &curves))
}
