//! `predict`: does local stability say how a web fares under more than a small kick?

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::failures::{FAILURES, report_failures, unless_failed};
use crate::companions::experiments::summary::prediction::{Predicted, Prediction, PredictionRow};
use crate::companions::experiments::trials::Trials;
use crate::companions::experiments::{bioenergetic, press};
use crate::error::{Result, require};
use crate::figure::companions::prediction;
use crate::numerics::Random;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::sweeps::Sweeps;
use crate::study::runner::rows::{Heading, Output, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::web::Web;
use crate::web::niche::RandomModel;

const WEBS: Table<PredictionRow> = Table::new("webs.csv");
const MAX_WEBS: u64 = 1_000_000;
const MAX_REPEATS: usize = 10_000;

/// Hold P against press resistance, R50 and persistence on the same niche webs.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct PredictStudy {
    /// The number of webs.
    webs: u64,
    /// The number of species in each.
    species: usize,
    /// Their connectance.
    #[cfg_attr(feature = "cli", arg(value_name = "C"))]
    connectance: f64,
    /// Draws of effects for the press, and of masses and strengths for persistence, in each web.
    #[cfg_attr(feature = "cli", arg(skip))]
    repeats: [usize; 2],
    #[cfg_attr(feature = "cli", arg(skip))]
    press: press::Constants,
    #[cfg_attr(feature = "cli", arg(skip))]
    persistence: bioenergetic::Constants,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    sweeps: Sweeps,
}

impl Default for PredictStudy {
    fn default() -> Self {
        Self {
            webs: 500,
            species: 20,
            connectance: 0.15,
            repeats: [30, 3],
            press: press::Constants::default(),
            persistence: bioenergetic::Constants::default(),
            sweeps: Sweeps::default(),
        }
    }
}

#[derive(Serialize)]
struct PredictResult {
    webs: usize,
    correlations: [Prediction; 3],
}

struct NicheWebs<'a> {
    study: &'a PredictStudy,
    trials: Trials,
}

impl Experiment for NicheWebs<'_> {
    fn units(&self) -> u64 {
        self.study.webs
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![FAILURES.heading()?, WEBS.heading()?])
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let web = self.web(index, random)?;
        unless_failed(output, "web", self.trials.measure(&web, random))?.map_or(Ok(()), |row| output.row(&WEBS, &row))
    }

    fn web(&self, _: u64, random: &mut Random) -> Result<Web> {
        RandomModel::Niche.draw_or_explain(self.study.species, self.study.connectance, random)
    }
}

impl Command for PredictStudy {
    const ABOUT: About = About::new(
        "predict",
        Group::Experiments,
        &["--webs 50 --species 15"],
        &[Use::Units, Use::Engine, Use::Seed, Use::Threads],
    )
    .with_axes(Trials::usual_axes);

    fn outputs(&self) -> Outputs {
        Outputs::new(&["failures.csv", "webs.csv", "correlations.csv"], &["predict"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        self.press.check()?;
        self.persistence.fill(false)?;
        require!(
            self.webs <= MAX_WEBS && self.repeats.iter().all(|&count| count <= MAX_REPEATS),
            "the limits are {MAX_WEBS} webs and {MAX_REPEATS} repeats"
        );
        let axes = self.sweeps.fill(&Trials::usual_axes()?)?;
        job.announce(self.sweeps.grid_line(&axes.space())?);
        let engine = job.common.engine;
        engine.check()?;
        let [press_draws, persistence_draws] = self.repeats;
        let trials =
            Trials { axes, engine, press: self.press, press_draws, persistence: self.persistence, persistence_draws };
        let experiment = NicheWebs { study: self, trials };
        // One web, so that an impossible study is refused before it starts.
        experiment.web(0, &mut Random::new(job.common.seed, 0))?;
        gather(&experiment, self, job, |rows, answer| {
            report_failures(rows, answer)?;
            let webs = rows.all(&WEBS)?;
            let correlations = Predicted::ALL.map(|measure| Prediction::of(measure, &webs));
            correlations.iter().for_each(|prediction| answer.say(prediction.sentence()));
            answer.table("correlations.csv", &correlations)?;
            let result = PredictResult { webs: webs.len(), correlations };
            answer.put(&result)?;
            answer.figure("predict", &Arc::new(webs), move |webs| {
                Ok(prediction::figure(&result.correlations, webs, &axes))
            });
            Ok(())
        })
    }
}
