//! `robustness`: R50 for every order of deletion.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::failures::{FAILURES, report_failures, unless_failed};
use crate::companions::experiments::assembly::Assembled;
use crate::companions::experiments::deletion::{Order, Target};
use crate::companions::experiments::lotka_volterra::{Constants, FITTED};
use crate::companions::experiments::summary::robustness::{
    DeletionRow, Mode, OrderCorrelations, OrderSummary, RobustnessSummary, Treatment,
};
use crate::error::{Result, require};
use crate::figure::companions::robustness as figure;
use crate::formats::MassUnit;
use crate::numerics::Random;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::subject::Subject;
use crate::study::runner::rows::{Heading, Output, Rows, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::web::{Graph, Web};

const DELETIONS: Table<DeletionRow> = Table::new("deletions.csv");
const PUBLISHED_WEBS: u64 = 100;
const MAX_WEBS: u64 = 100_000;

/// Delete species in every order, and find how many it takes to lose half.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct RobustnessStudy {
    /// The number of webs, by default the published 100. For a given web, the repeats of all random choices.
    webs: Option<u64>,
    /// Sets a constant. The result lists them all.
    #[cfg_attr(feature = "cli", arg(long = "constant", value_name = "NAME=VALUE", action = clap::ArgAction::Append, value_parser = clap::value_parser!(String)))]
    constants: Constants,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    subject: Subject,
}

#[derive(Serialize)]
struct RobustnessResult {
    webs: u64,
    orders: Vec<OrderSummary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    correlations: Option<OrderCorrelations>,
}

struct Deletions<'a> {
    own: Option<&'a Web>,
    webs: u64,
    constants: Constants,
}

impl Deletions<'_> {
    /// The web with its dynamics, if it has masses and a positive stable equilibrium.
    fn dynamics(&self, random: &mut Random) -> Result<Option<Assembled>> {
        match self.own {
            Some(web) => Assembled::of_web(web, &self.constants, random),
            None => Assembled::draw(&self.constants, random).map(|(found, _)| Some(found)),
        }
    }

    /// Refuses a web that cannot be deleted from, and says what it lacks for dynamics.
    fn check_own(&self, web: &Web, job: &mut Job) -> Result<()> {
        let unreachable = Graph::of(web).unreachable();
        require!(
            unreachable.is_empty(),
            "no path leads from a producer to {}; leave them out with --drop-unreachable",
            web.list(unreachable.clone())
        );
        job.note("of species that rank alike, the one listed first is deleted first, so R50 can depend on their order");
        let unweighed: Vec<usize> = (0..web.len()).filter(|&species| web.species()[species].mass.is_none()).collect();
        if !unweighed.is_empty() {
            job.note(&format!(
                "dynamical R50 and the orders by mass need masses, but {} have none; give them with --species TABLE",
                web.list(unweighed)
            ));
        } else if self.dynamics(&mut Random::new(job.common.seed, 0))?.is_none() {
            job.note("with these masses the web has no positive stable equilibrium, so there is no dynamical R50");
        }
        Ok(())
    }
}

fn delete(target: Target, treatment: Treatment, random: &mut Random, output: &mut Output) -> Result<()> {
    let outcome = target.delete(treatment.order, treatment.producers_protected, random);
    let run = format!("{} by {}", treatment.mode.name(), treatment.order.name());
    match unless_failed(output, &run, outcome)?.flatten() {
        Some(sequence) => output.row(&DELETIONS, &DeletionRow::of(treatment, &sequence, target.web.len())),
        None => Ok(()),
    }
}

impl Experiment for Deletions<'_> {
    fn units(&self) -> u64 {
        self.webs
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![FAILURES.heading()?, DELETIONS.heading()?])
    }

    fn run(&self, _: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let found = unless_failed(output, "assembly", self.dynamics(random))?.flatten();
        let Some(web) = found.as_ref().map(|found| &found.web).or(self.own) else { return Ok(()) };
        let dynamics = found.as_ref().map(|found| (&found.system, &found.abundances[..]));
        for order in Order::all() {
            for producers_protected in [false, true] {
                let treatment = Treatment { order, mode: Mode::Topological, producers_protected };
                delete(Target { web, dynamics: None }, treatment, random, output)?;
                if dynamics.is_some() {
                    delete(Target { web, dynamics }, Treatment { mode: Mode::Dynamical, ..treatment }, random, output)?;
                }
            }
        }
        Ok(())
    }

    fn web(&self, _: u64, random: &mut Random) -> Result<Web> {
        match self.own {
            Some(web) => Ok(web.clone()),
            None => Assembled::draw(&self.constants, random).map(|(found, _)| found.web),
        }
    }
}

impl Command for RobustnessStudy {
    const ABOUT: About =
        About::new("robustness", Group::Experiments, &["beaufort:30"], &[Use::Units, Use::Seed, Use::Threads])
            .with_default_web("assembled webs");

    fn outputs(&self) -> Outputs {
        Outputs::new(
            &["failures.csv", "deletions.csv", "robustness.csv"],
            &["robustness", "survivors", "modes", "correlations"],
        )
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        self.constants.check()?;
        let own = self.subject.load_weighed(MassUnit::Kilogram, job)?;
        let webs = *self.webs.get_or_insert(if own.is_some() { 1 } else { PUBLISHED_WEBS });
        require!(webs <= MAX_WEBS, "the number of webs is limited to {MAX_WEBS}");
        let experiment = Deletions { own: own.as_ref().map(|named| &named.web), webs, constants: self.constants };
        match experiment.own {
            Some(web) => experiment.check_own(web, job)?,
            None => job.note(
                "not reproduced from the source: that with dynamics, deleting large species harms as much as \
                 deleting producers",
            ),
        }
        job.note(FITTED);
        let subject = own.as_ref().map_or("assembled webs", |named| &named.name);
        gather(&experiment, self, job, |rows, answer| report(rows, webs, subject, answer))
    }

    fn topic(&self) -> String {
        self.subject.topic()
    }
}

fn report(rows: &Rows, webs: u64, subject: &str, answer: &mut Answer) -> Result<()> {
    report_failures(rows, answer)?;
    let mut summary = RobustnessSummary::new(webs);
    rows.each(&DELETIONS, |web, row| summary.add(web, &row))?;
    for order in summary.orders_tried() {
        let value = |&mode: &Mode| format!("{} {}", summary.robustness(order, mode, false).describe(), mode.name());
        let values: Vec<String> = summary.modes().iter().map(value).collect();
        answer.say(format!("{} first: R50 = {}", order.name(), values.join(", ")));
    }
    let result = RobustnessResult { webs, orders: summary.by_order(), correlations: summary.correlations() };
    answer.put(&result)?;
    answer.table("robustness.csv", &result.orders)?;
    let has_dynamics = summary.modes().contains(&Mode::Dynamical);
    let found = Arc::new((summary, subject.to_owned()));
    answer.figure("robustness", &found, |(summary, subject)| Ok(figure::by_order(summary, subject)));
    answer.figure("survivors", &found, |(summary, subject)| Ok(figure::survivors(summary, subject)));
    if has_dynamics {
        answer.figure("modes", &found, |(summary, subject)| Ok(figure::modes(summary, subject)));
    }
    if let Some(correlations) = result.correlations {
        answer.figure("correlations", &found, move |(_, subject)| Ok(figure::correlations(&correlations, subject)));
    }
    Ok(())
}
