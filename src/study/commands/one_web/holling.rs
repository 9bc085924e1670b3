//! `holling`: the three functional responses, in units of their half-saturation biomass.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::Holling;
use crate::error::Result;
use crate::figure;
use crate::numerics::Axis;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::tables::write_curves;

const PREY: Axis = Axis::known_range((0.0, 6.0), 241);

/// Draw the three functional responses.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub(in crate::study) struct HollingStudy {}

impl Command for HollingStudy {
    const ABOUT: About = About::new("holling", Group::Unlisted, &[], &[]);

    fn outputs(&self) -> Outputs {
        Outputs::new(&["holling.csv"], &["holling"])
    }

    fn run(&mut self, _: &mut Job) -> Result<Answer> {
        let curves = [Holling::I, Holling::II, Holling::III].map(|response| {
            let points = PREY.values().map(|prey| [prey, response.rate(prey), response.elasticity(prey)]);
            (response.name(), points.collect())
        });
        let curves = Arc::new(curves);
        let mut answer = Answer::default();
        answer.figure("holling", &curves, |curves| Ok(figure::path::holling(curves)));
        answer
            .csv("holling.csv", &curves, |curves, out| write_curves(out, ["response", "prey", "feeding", "F"], curves));
        Ok(answer)
    }
}
