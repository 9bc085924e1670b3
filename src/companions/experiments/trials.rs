//! One web under every measure of stability: local, press, deletion and persistence.

use super::deletion::{Order, Target, Trait};
use super::persistence::{BiomassShape, Setup, with_random_masses};
use super::press::Interactions;
use super::summary::prediction::PredictionRow;
use super::{bioenergetic, press};
use crate::analysis::Profile;
use crate::error::Result;
use crate::model::{Axes, Model, ModelOptions, Parameter};
use crate::numerics::{Axis, Engine, Random};
use crate::statistics::{Moments, quantile};
use crate::web::Web;

#[derive(Debug, Clone)]
pub(crate) struct Trials {
    pub axes: Axes,
    pub engine: Engine,
    pub press: press::Constants,
    /// Of the effects.
    pub press_draws: usize,
    pub persistence: bioenergetic::Constants,
    /// Of the masses and strengths.
    pub persistence_draws: usize,
}

impl Trials {
    /// Without some mortality of their own, most niche webs have P = 0, which would rank nothing.
    pub fn usual_axes() -> Result<Axes> {
        Ok(Axes::parsed(["0:1:20", "0:2:40", "1:2:3"])?.with(Parameter::MortalityShare, Axis::known(0.3)))
    }

    pub fn measure(&self, web: &Web, random: &mut Random) -> Result<PredictionRow> {
        let profile = Profile::compute(&Model::new(web, &ModelOptions::default())?, &self.axes, self.engine, &())?;
        let mut resistances: Vec<f64> = Vec::new();
        for _ in 0..self.press_draws {
            resistances
                .extend(Interactions::draw(web, &self.press, random)?.and_then(|found| found.resistance(&self.press)));
        }
        let most_linked_first = Order { by: Trait::Links, highest_first: true };
        let deletion = Target { web, dynamics: None }.delete(most_linked_first, false, random)?;
        let mut persistence = Moments::default();
        for _ in 0..self.persistence_draws {
            let weighed = with_random_masses(web, &self.persistence, random)?;
            let settled = Setup::new(&weighed, BiomassShape::Uniform, &self.persistence, random)?.run()?;
            persistence.add(settled.alive().len() as f64 / web.len() as f64);
        }
        Ok(PredictionRow {
            proportion_stable: profile.proportion_stable(),
            resistance: quantile(resistances, 0.5),
            robustness: deletion.and_then(|sequence| sequence.robustness),
            persistence: persistence.mean(),
            connectance: web.connectance(),
        })
    }
}
