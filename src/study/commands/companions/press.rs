//! `press`: who dies, and how soon, when one species' growth rate is lowered.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::failures::{FAILURES, report_failures, unless_failed};
use crate::companions::experiments::press::{Constants, Interactions, niche_web};
use crate::companions::experiments::summary::press::{
    CellRow, CellSummary, PressRow, PressSummary, SpeciesResistance, WebResistance,
};
use crate::companions::experiments::summary::press_trends::PressTrends;
use crate::error::{Result, require};
use crate::figure::companions::press as figure;
use crate::numerics::{Axis, Random};
use crate::statistics::quantile;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::sizes::Sizes;
use crate::study::keys::subject::Subject;
use crate::study::runner::rows::{Heading, Output, Rows, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::text::{quoted, rounded};
use crate::web::Web;
use crate::web::niche::RandomModel;

const PRESSES: Table<PressRow> = Table::new("presses.csv");
const CELLS: Table<CellRow> = Table::new("cells.csv");
const MAX_WEBS: u64 = 100_000;
const MAX_CONNECTANCES: usize = 1000;
const SPECIES_PRINTED: usize = 3;

/// Lower each species' growth rate until something dies.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct PressStudy {
    /// The number of stable webs for each size and connectance.
    webs: u64,
    /// The numbers of species of the niche webs. By default they are 10:50:2.
    #[cfg_attr(feature = "cli", arg(value_name = "LO:HI:STEP", value_parser = clap::value_parser!(String)))]
    sizes: Option<Sizes>,
    /// Their connectance. By default it is 0.05:0.4:8.
    connectance: Option<Axis>,
    /// Sets a constant. The result lists them all.
    #[cfg_attr(feature = "cli", arg(long = "constant", value_name = "NAME=VALUE", action = clap::ArgAction::Append, value_parser = clap::value_parser!(String)))]
    constants: Constants,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    subject: Subject,
}

impl Default for PressStudy {
    fn default() -> Self {
        Self { webs: 100, sizes: None, connectance: None, constants: Constants::default(), subject: Subject::default() }
    }
}

#[derive(Serialize)]
struct MapsResult {
    cells: Vec<CellSummary>,
}

#[derive(Serialize)]
struct SpeciesResult {
    by_species: Vec<SpeciesResistance>,
}

/// A unit is a cell of the grid of sizes and connectances, or the user's web.
struct Presses<'a> {
    own: Option<&'a Web>,
    sizes: Vec<usize>,
    connectances: Vec<f64>,
    webs: u64,
    constants: Constants,
}

impl PressStudy {
    fn on_own_web<'a>(&self, web: &'a Web, webs: u64, job: &mut Job) -> Result<Presses<'a>> {
        require!(
            self.sizes.is_none() && self.connectance.is_none(),
            "sizes and connectance are for niche webs, not for a given web"
        );
        job.note(
            "the effects are drawn at random, so weights are not used; \
             of two species that eat each other, the higher is the predator",
        );
        let constants = self.constants;
        Ok(Presses { own: Some(web), sizes: vec![web.len()], connectances: vec![web.connectance()], webs, constants })
    }

    fn on_niche_webs(&mut self, webs: u64, job: &mut Job) -> Result<Presses<'static>> {
        let sizes = Sizes::filled(&mut self.sizes, "10:50:2")?;
        let axis = *self.connectance.get_or_insert(Axis::known_range((0.05, 0.4), 8));
        require!(axis.count() <= MAX_CONNECTANCES, "the connectance axis is limited to {MAX_CONNECTANCES} values");
        for connectance in [axis.low(), axis.high()] {
            RandomModel::Niche.check(sizes[sizes.len() - 1], connectance)?;
        }
        job.note(
            "not reproduced from the source: its 1% share of prey extinctions, its 66% recovery, and its R² of 0.67",
        );
        Ok(Presses { own: None, sizes, connectances: axis.values().collect(), webs, constants: self.constants })
    }
}

impl Command for PressStudy {
    const ABOUT: About =
        About::new("press", Group::Experiments, &["--sizes 10:30:4 --webs 20"], &[Use::Units, Use::Seed, Use::Threads])
            .with_default_web("niche webs");

    fn outputs(&self) -> Outputs {
        Outputs::new(&["failures.csv", "presses.csv", "cells.csv"], &["outcomes"])
            .and_if(self.subject.web.is_some(), &["species.csv"], &["species"])
            .and_if(self.subject.web.is_none(), &["maps.csv"], &["maps"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        self.constants.check()?;
        let own = self.subject.load_if_given(job)?;
        let webs = self.webs;
        require!((1..=MAX_WEBS).contains(&webs), "the number of webs must lie in 1..{MAX_WEBS}");
        let experiment = match &own {
            Some(named) => self.on_own_web(&named.web, webs, job)?,
            None => self.on_niche_webs(webs, job)?,
        };
        let subject = own.as_ref().map_or("niche webs", |named| &named.name);
        gather(&experiment, self, job, |rows, answer| report(&experiment, rows, subject, answer))
    }

    fn topic(&self) -> String {
        self.subject.topic()
    }
}

/// What one stable draw of effects gave.
struct Pressed {
    resistance: Option<f64>,
    rows: Vec<PressRow>,
}

impl Presses<'_> {
    /// `None` if the effects that are drawn are not stable.
    fn attempt(&self, web: &Web, cell: &CellRow, random: &mut Random) -> Result<Option<Pressed>> {
        let Some(found) = Interactions::draw(web, &self.constants, random)? else { return Ok(None) };
        let rows = PressRow::all_of(&found, cell, &self.constants)?;
        Ok(Some(Pressed { resistance: found.resistance(&self.constants), rows }))
    }
}

impl Experiment for Presses<'_> {
    fn units(&self) -> u64 {
        (self.sizes.len() * self.connectances.len()) as u64
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![FAILURES.heading()?, PRESSES.heading()?, CELLS.heading()?])
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let size = self.sizes[index as usize % self.sizes.len()];
        let connectance = self.connectances[index as usize / self.sizes.len()];
        let mut cell = CellRow { size, connectance, ..CellRow::default() };
        let mut resistances: Vec<f64> = Vec::new();
        while cell.attempts < self.webs * self.constants.attempts_per_web && cell.webs < self.webs {
            let web = if self.own.is_some() { self.own.cloned() } else { niche_web(size, connectance, random)? };
            let Some(web) = web else { break };
            cell.attempts += 1;
            let outcome = self.attempt(&web, &cell, random);
            if let Some(pressed) = unless_failed(output, &format!("attempt {}", cell.attempts), outcome)?.flatten() {
                cell.webs += 1;
                resistances.extend(pressed.resistance);
                pressed.rows.iter().try_for_each(|row| output.row(&PRESSES, row))?;
            }
        }
        output.row(&CELLS, &CellRow { median_resistance: quantile(resistances, 0.5), ..cell })
    }
}

fn report(experiment: &Presses, rows: &Rows, subject: &str, answer: &mut Answer) -> Result<()> {
    report_failures(rows, answer)?;
    let mut summary = PressSummary::new(rows.all(&CELLS)?)?;
    let mut trends = PressTrends::default();
    rows.each(&PRESSES, |cell, row| {
        trends.add(cell, &row);
        summary.add(cell as usize, &row)
    })?;
    let victims = summary.outcomes.each().map(|(outcome, share)| format!("{} in {}", outcome.name(), share.describe()));
    answer.say(format!(
        "{} stable webs, {} presses; the victim is {}",
        summary.webs,
        summary.presses,
        victims.join(", ")
    ));
    answer.say(format!("after another species' extinction, stability returns in {}", summary.recovery.describe()));
    answer.put(&summary)?;
    let found = Arc::new((summary, subject.to_owned()));
    answer.figure("outcomes", &found, |(summary, subject)| Ok(figure::outcomes(summary, subject)));
    if let Some(web) = experiment.own {
        return report_species(web, rows, subject, answer);
    }
    answer.put(&trends.summary())?;
    let cells = found.0.cells();
    let levels = [experiment.sizes.iter().map(|&size| size as f64).collect(), experiment.connectances.clone()];
    answer.figure("maps", &found, move |(summary, subject)| Ok(figure::maps(&summary.cells(), &levels, subject)));
    answer.table("maps.csv", &cells)?;
    answer.put(&MapsResult { cells })
}

fn report_species(web: &Web, rows: &Rows, subject: &str, answer: &mut Answer) -> Result<()> {
    let mut resistance = WebResistance::new(web);
    rows.each(&PRESSES, |_, row| resistance.add(&row))?;
    let by_species = resistance.ranked();
    for species in by_species.iter().take(SPECIES_PRINTED) {
        answer.say(format!(
            "least resistant: {}, at {} of its growth rate",
            quoted(&species.name),
            rounded(species.resistance)
        ));
    }
    let found = Arc::new(SpeciesResult { by_species });
    let subject = subject.to_owned();
    answer.figure("species", &found, move |found| Ok(figure::species(&found.by_species, &subject)));
    answer.table("species.csv", &found.by_species)?;
    answer.put(&*found)
}
