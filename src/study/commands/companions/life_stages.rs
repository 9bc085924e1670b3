//! `life-stages`: what stages and their ageing do to fish and to the whole web.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::equations_file::write_equations;
use super::failures::{FAILURES, report_failures, unless_failed};
use crate::companions::experiments::life_stages::{Constants, Lake, Staging};
use crate::companions::experiments::summary::life_stages::{LakeRow, LifeStageSummary};
use crate::error::{Error, Result, require};
use crate::figure::Figure;
use crate::figure::companions::life_stages as figure;
use crate::numerics::Random;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::runner::rows::{Heading, Output, Rows, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::web::Web;

const WEBS: Table<LakeRow> = Table::new("webs.csv");
/// The summary holds every row.
const MAX_WEBS: u64 = 1_000_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
enum Preset {
    #[default]
    Thesis,
    Paper,
}

/// Run the allometric model with fish life stages, in its three variants.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct LifeStageStudy {
    /// The mass ratios of the thesis, or of the 2019 paper.
    preset: Preset,
    /// The number of webs.
    webs: u64,
    /// How many webs' equations to write out.
    #[cfg_attr(feature = "cli", arg(skip))]
    equations: u64,
    /// Sets a constant. The result lists them all.
    #[cfg_attr(feature = "cli", arg(long = "constant", value_name = "NAME=VALUE", action = clap::ArgAction::Append, value_parser = clap::value_parser!(String)))]
    constants: Constants,
}

impl Default for LifeStageStudy {
    fn default() -> Self {
        Self { preset: Preset::default(), webs: 500, equations: 0, constants: Constants::default() }
    }
}

impl Experiment for LifeStageStudy {
    fn units(&self) -> u64 {
        self.webs
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![FAILURES.heading()?, WEBS.heading()?])
    }

    fn run(&self, _: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let lake = Lake::draw(&self.constants, random)?;
        for staging in Staging::ALL {
            if let Some(years) = unless_failed(output, staging.name(), lake.run(staging))? {
                output.row(&WEBS, &LakeRow::of(&lake, staging, &years))?;
            }
        }
        Ok(())
    }

    fn web(&self, _: u64, random: &mut Random) -> Result<Web> {
        Lake::draw(&self.constants, random)?.web()
    }
}

impl Command for LifeStageStudy {
    const ABOUT: About =
        About::new("life-stages", Group::Experiments, &["--webs 4"], &[Use::Units, Use::Seed, Use::Threads]);

    fn outputs(&self) -> Outputs {
        Outputs::new(&["failures.csv", "webs.csv", "models.csv"], &["survivors", "variation", "mass", "example"])
            .and_if(self.equations > 0, &["equations.json"], &[])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        self.constants.fill(self.preset == Preset::Paper)?;
        require!(self.webs <= MAX_WEBS, "the number of webs is limited to {MAX_WEBS}");
        // One lake, so that an impossible study is refused before it starts.
        Lake::draw(&self.constants, &mut Random::new(job.common.seed, 0))?;
        job.note("not reproduced from the source: that total biomass rises with the largest surviving fish's mass");
        let seed = job.common.seed;
        gather(self, self, job, |rows, answer| {
            report(rows, self.constants, seed, answer)?;
            write_equations(
                self.equations.min(self.webs),
                |_, random| Lake::draw(&self.constants, random),
                seed,
                answer,
            )
        })
    }

    fn topic(&self) -> String {
        if self.preset == Preset::Paper { "paper" } else { "" }.into()
    }
}

fn report(rows: &Rows, constants: Constants, seed: u64, answer: &mut Answer) -> Result<()> {
    report_failures(rows, answer)?;
    let mut runs: Vec<(u64, LakeRow)> = Vec::new();
    rows.each(&WEBS, |index, row| {
        runs.push((index, row));
        Ok(())
    })?;
    let summary = LifeStageSummary::of(&runs, constants.fish_species)?;
    answer.say(format!(
        "fish survive in at least one variant in {} of the webs, and in all three in {}",
        summary.fish_in_any.describe(),
        summary.fish_in_all.describe()
    ));
    answer.put(&summary)?;
    answer.table("models.csv", &summary.models)?;
    let summary = Arc::new(summary);
    answer.figure("survivors", &summary, |summary| Ok(figure::survivors(summary)));
    answer.figure("variation", &summary, |summary| Ok(figure::variation(summary)));
    answer.figure("mass", &summary, |summary| Ok(figure::against_mass(summary)));
    answer
        .figure("example", &summary, move |summary| example(&constants, seed, summary.first_with_fish().unwrap_or(0)));
    Ok(())
}

fn example(constants: &Constants, seed: u64, index: u64) -> Result<Figure> {
    let lake = Lake::draw(constants, &mut Random::new(seed, index))?;
    let mut runs: Vec<(Staging, Vec<Vec<f64>>)> = Vec::new();
    for staging in Staging::ALL {
        match lake.run(staging) {
            // The same run failed in the study, and failures.csv has its cause.
            Err(Error::Numerical(_)) => {}
            outcome => runs.push((staging, outcome?)),
        }
    }
    Ok(figure::example(&lake, index, &runs))
}
