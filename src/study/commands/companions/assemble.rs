//! `assemble`: webs built one species at a time, and their structure.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::failures::{FAILURES, report_failures, unless_failed};
use crate::companions::experiments::assembly::Assembled;
use crate::companions::experiments::lotka_volterra::{Constants, FITTED};
use crate::companions::experiments::summary::assembly::{AssemblyRow, AssemblySummary, MetricSummary};
use crate::error::Result;
use crate::figure;
use crate::numerics::Random;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::runner::rows::{Heading, Output, Rows, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::text::counted;
use crate::web::Web;

const WEBS: Table<AssemblyRow> = Table::new("webs.csv");

/// Assemble webs one species at a time, and measure their structure.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct AssembleStudy {
    /// The number of webs.
    webs: u64,
    /// Sets a constant. The result lists them all.
    #[cfg_attr(feature = "cli", arg(long = "constant", value_name = "NAME=VALUE", action = clap::ArgAction::Append, value_parser = clap::value_parser!(String)))]
    constants: Constants,
}

impl Default for AssembleStudy {
    fn default() -> Self {
        Self { webs: 100, constants: Constants::default() }
    }
}

#[derive(Serialize)]
struct AssembleResult {
    webs: u64,
    structure: Vec<MetricSummary>,
}

impl Experiment for AssembleStudy {
    fn units(&self) -> u64 {
        self.webs
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![FAILURES.heading()?, WEBS.heading()?])
    }

    fn run(&self, _: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        match unless_failed(output, "assembly", Assembled::draw(&self.constants, random))? {
            Some((found, attempts)) => output.row(&WEBS, &AssemblyRow::of(&found.web, attempts)),
            None => Ok(()),
        }
    }

    fn web(&self, _: u64, random: &mut Random) -> Result<Web> {
        Assembled::draw(&self.constants, random).map(|(found, _)| found.web)
    }
}

impl Command for AssembleStudy {
    const ABOUT: About = About::new(
        "assemble",
        Group::Experiments,
        &["--webs 10 --constant species=40"],
        &[Use::Units, Use::Seed, Use::Threads],
    );

    fn outputs(&self) -> Outputs {
        Outputs::new(&["failures.csv", "webs.csv", "structure.csv"], &["web"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        self.constants.check()?;
        job.note(FITTED);
        job.note("not reproduced from the source: GenSD, VulSD, links per species and the three chain metrics");
        let seed = job.common.seed;
        gather(self, self, job, |rows, answer| report(self, rows, seed, answer))
    }
}

fn report(study: &AssembleStudy, rows: &Rows, seed: u64, answer: &mut Answer) -> Result<()> {
    report_failures(rows, answer)?;
    let mut summary = AssemblySummary::new();
    let mut first: Option<u64> = None;
    rows.each(&WEBS, |index, row| {
        first.get_or_insert(index);
        summary.add(&row);
        Ok(())
    })?;
    for (metric, sample) in &summary.samples {
        answer.say(format!("{}: {}", metric.replace('_', " "), sample.describe()));
    }
    if summary.capped > 0 {
        let webs = counted(summary.capped, "web");
        answer.note(&format!("the chain figures leave out {webs} with too many chains to count, and so are too low"));
    }
    let result = AssembleResult { webs: summary.webs, structure: summary.structure() };
    answer.put(&result)?;
    answer.table("structure.csv", &result.structure)?;
    if let Some(index) = first {
        answer.figure("web", &Arc::new(study.clone()), move |study| {
            Ok(figure::web::assembled(&study.web(index, &mut Random::new(seed, index))?, index))
        });
    }
    Ok(())
}
