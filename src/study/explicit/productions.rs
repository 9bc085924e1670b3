//! `productions`: P and S of the seven presets.

use serde::{Deserialize, Serialize};

use crate::dynamics::production::{PRESETS, Production};
use crate::error::Result;
use crate::figure;
use crate::numerics::Axis;
use crate::study::Job;
use crate::study::path::curve_rows;
use crate::study::task::Command;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::study) struct ProductionStudy {}

impl Command for ProductionStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let curve = |name: &'static str| {
            let production = Production::preset(name)?;
            let producers =
                Axis::known_range((0.005, 2.995), 300).values().map(|biomass| production.at_biomass(biomass));
            Ok((name, producers.map(|one| [one.biomass, one.production, one.elasticity]).collect()))
        };
        let curves: Vec<(&str, Vec<[f64; 3]>)> = PRESETS.into_iter().map(curve).collect::<Result<_>>()?;
        job.figure("productions", "Forms of production", || Ok(figure::branch::productions(&curves)))?;
        job.table("productions.csv", &["preset", "biomass", "production", "S"], curve_rows(&curves))
    }
}
