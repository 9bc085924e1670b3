//! `holling`: the three functional responses, in units of their half-saturation biomass.

use serde::{Deserialize, Serialize};

use crate::analysis::Holling;
use crate::error::Result;
use crate::figure;
use crate::numerics::Axis;
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::tables::write_curves;

const PREY: Axis = Axis::known_range((0.0, 6.0), 241);

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::study) struct HollingStudy {}

impl Command for HollingStudy {
    fn outputs(&self) -> Outputs {
        Outputs::new(&["holling.csv"], &["holling"])
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        let curves = [Holling::I, Holling::II, Holling::III].map(|response| {
            let points = PREY.values().map(|prey| [prey, response.rate(prey), response.elasticity(prey)]);
            (response.name(), points.collect())
        });
        job.figure("holling", &|| Ok(figure::path::holling(&curves)))?;
        job.csv("holling.csv", &|out| write_curves(out, ["response", "prey", "feeding", "F"], &curves))
    }
}
