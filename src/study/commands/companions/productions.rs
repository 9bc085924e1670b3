//! `productions`: P and S of the seven presets, or of production with an Allee effect.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::companions::equations::examples::allee_production;
use crate::companions::equations::production::{PRESETS, Production};
use crate::error::{Result, require};
use crate::figure::{self, Figure};
use crate::numerics::Axis;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::tables::write_curves;

const HEADINGS: [&str; 4] = ["preset", "biomass", "production", "S"];
/// More could not be told apart.
const MAX_CURVES: usize = 8;
const BIOMASS: Axis = Axis::known_range((0.005, 2.995), 300);

/// Draw the forms of production.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct ProductionStudy {
    /// In place of the presets, production with an Allee effect at each of these values of c.
    allee: Option<Vec<f64>>,
}

impl Command for ProductionStudy {
    const ABOUT: About = About::new("productions", Group::Unlisted, &[], &[]);

    fn outputs(&self) -> Outputs {
        Outputs::new(&["productions.csv"], &["productions"])
    }

    fn run(&mut self, _: &mut Job) -> Result<Answer> {
        if let Some(thresholds) = &self.allee {
            return with_allee_effect(thresholds);
        }
        let curve = |name: &'static str| {
            let production = Production::preset(name)?;
            let producers = BIOMASS.values().map(|biomass| production.at_biomass(biomass));
            Ok((name.to_owned(), producers.map(|one| [one.biomass, one.production, one.elasticity]).collect()))
        };
        Ok(answer_of(PRESETS.into_iter().map(curve).collect::<Result<_>>()?, figure::companions::branch::productions))
    }
}

type Curve<Name> = (Name, Vec<[f64; 3]>);

fn answer_of(curves: Vec<Curve<String>>, draw: fn(&[Curve<&str>]) -> Figure) -> Answer {
    fn borrowed(curves: &[Curve<String>]) -> Vec<Curve<&str>> {
        curves.iter().map(|(name, points)| (name.as_str(), points.clone())).collect()
    }
    let curves = Arc::new(curves);
    let mut answer = Answer::default();
    answer.figure("productions", &curves, move |curves| Ok(draw(&borrowed(curves))));
    answer.csv("productions.csv", &curves, |curves, out| write_curves(out, HEADINGS, &borrowed(curves)));
    answer
}

fn with_allee_effect(thresholds: &[f64]) -> Result<Answer> {
    require!(
        (1..=MAX_CURVES).contains(&thresholds.len()) && thresholds.iter().all(|&threshold| threshold >= 0.0),
        "\"allee\" takes 1 to {MAX_CURVES} values of c, none of them negative"
    );
    let curve = |&threshold: &f64| {
        let point = |biomass: f64| {
            let [production, exponent] = allee_production(biomass, threshold);
            [biomass, production, exponent]
        };
        (format!("c = {threshold}"), BIOMASS.values().map(point).collect())
    };
    Ok(answer_of(thresholds.iter().map(curve).collect(), figure::companions::branch::allee_productions))
}
