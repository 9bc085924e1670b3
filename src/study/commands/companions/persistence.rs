//! `persistence`: the bioenergetic model on webs of nine shapes, or on a given web, and its perturbation.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::equations_file::write_equations;
use super::failures::{FAILURES, report_failures, unless_failed};
use crate::companions::experiments::bioenergetic::Constants;
use crate::companions::experiments::persistence::{BiomassShape, Perturbation, RichnessShape, Setup, shaped_web};
use crate::companions::experiments::summary::persistence::{
    PersistenceSummary, PerturbationRow, PerturbationSummary, ScheduleSummary, SettledRow, SpeciesSurvival,
};
use crate::error::Result;
use crate::figure::companions::persistence as figure;
use crate::formats::MassUnit;
use crate::numerics::Random;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::subject::Subject;
use crate::study::runner::rows::{Heading, Output, Rows, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::web::Web;

const WEBS: Table<SettledRow> = Table::new("webs.csv");
const PERTURBATIONS: Table<PerturbationRow> = Table::new("perturbations.csv");
const PUBLISHED_WEBS: u64 = 1000;
const RUNS_OF_OWN_WEB: u64 = 5;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
enum Preset {
    #[default]
    Stated,
    Fitted,
}

/// Run the bioenergetic model, then perturb it by pulse, press and periodic mortality.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct PersistenceStudy {
    /// The constants as the source states them, or fitted to its results.
    preset: Preset,
    /// The number of webs for each treatment. By default it is the published 1000, or 5 runs of a given web.
    webs: Option<u64>,
    /// How many webs' equations to write out.
    #[cfg_attr(feature = "cli", arg(skip))]
    equations: u64,
    /// Sets a constant. The result lists them all.
    #[cfg_attr(feature = "cli", arg(long = "constant", value_name = "NAME=VALUE", action = clap::ArgAction::Append, value_parser = clap::value_parser!(String)))]
    constants: Constants,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    subject: Subject,
}

#[derive(Serialize)]
struct PersistenceResult<'a> {
    #[serde(flatten)]
    summary: &'a PersistenceSummary,
    #[serde(skip_serializing_if = "Option::is_none")]
    by_species: Option<Vec<SpeciesSurvival>>,
}

#[derive(Serialize)]
struct PerturbationResult<'a> {
    #[serde(flatten)]
    summary: &'a PerturbationSummary,
    schedules: [ScheduleSummary; 3],
}

/// The units cycle through the shapes of biomass, and more slowly through those of richness.
struct Runs<'a> {
    own: Option<&'a Web>,
    webs: u64,
    constants: Constants,
}

impl Runs<'_> {
    fn richness_shapes(&self) -> &'static [RichnessShape] {
        if self.own.is_some() { &[RichnessShape::Given] } else { &RichnessShape::DRAWN }
    }

    fn treatments(&self) -> u64 {
        (BiomassShape::ALL.len() * self.richness_shapes().len()) as u64
    }

    fn richness(&self, index: u64) -> RichnessShape {
        self.richness_shapes()[(index % self.treatments()) as usize / BiomassShape::ALL.len()]
    }

    fn biomass(index: u64) -> BiomassShape {
        BiomassShape::ALL[index as usize % BiomassShape::ALL.len()]
    }

    fn setup(&self, index: u64, random: &mut Random) -> Result<Setup> {
        Setup::new(&self.web(index, random)?, Self::biomass(index), &self.constants, random)
    }
}

impl Experiment for Runs<'_> {
    fn units(&self) -> u64 {
        self.webs.saturating_mul(self.treatments())
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![FAILURES.heading()?, WEBS.heading()?, PERTURBATIONS.heading()?])
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let setup = self.setup(index, random)?;
        let Some(settled) = unless_failed(output, "unperturbed", setup.run())? else { return Ok(()) };
        output.row(&WEBS, &SettledRow::of(&setup, &settled, self.richness(index), Self::biomass(index)))?;
        for Perturbation { species, role, disturbance, outcome } in setup.perturbations(&settled, random) {
            let run = format!("{} on species {species}", disturbance.name());
            if let Some(aftermath) = unless_failed(output, &run, outcome)? {
                output.row(&PERTURBATIONS, &PerturbationRow::of(species, role, disturbance, &aftermath))?;
            }
        }
        Ok(())
    }

    fn web(&self, index: u64, random: &mut Random) -> Result<Web> {
        self.own.map_or_else(|| shaped_web(self.richness(index), &self.constants, random), |web| Ok(web.clone()))
    }
}

impl PersistenceStudy {
    fn caveat(&self) -> &'static str {
        match self.preset {
            Preset::Fitted => {
                "half_saturation and consumers of this preset are fitted to the published persistence, \
                 so agreement with it is no confirmation"
            }
            Preset::Stated if self.subject.web.is_some() => {
                "half_saturation and the starting biomasses are our choices; masses are used as given, \
                 and the model expects grams"
            }
            Preset::Stated => {
                "not reproduced from the source: its persistence of 0.31, 0.57 and 0.75 by shape; \
                 half_saturation, mean_mass and class_weights are our choices"
            }
        }
    }
}

impl Command for PersistenceStudy {
    const ABOUT: About = About::new(
        "persistence",
        Group::Experiments,
        &["--preset fitted --webs 5"],
        &[Use::Units, Use::Seed, Use::Threads],
    )
    .with_default_web("webs of nine shapes");

    fn outputs(&self) -> Outputs {
        Outputs::new(
            &["failures.csv", "webs.csv", "perturbations.csv", "schedules.csv"],
            &["persistence", "perturbations"],
        )
        .and_if(self.subject.web.is_some(), &["species.csv"], &[])
        .and_if(self.equations > 0, &["equations.json"], &[])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        self.constants.fill(self.preset == Preset::Fitted)?;
        let own = self.subject.load_weighed(MassUnit::Gram, job)?;
        let webs = *self.webs.get_or_insert(if own.is_some() { RUNS_OF_OWN_WEB } else { PUBLISHED_WEBS });
        let experiment = Runs { own: own.as_ref().map(|named| &named.web), webs, constants: self.constants };
        // One web of each treatment, so that an impossible study is refused before it starts.
        for index in 0..experiment.treatments() {
            let doomed = experiment.setup(index, &mut Random::new(job.common.seed, index))?.model.doomed();
            if let Some(web) = experiment.own.filter(|_| !doomed.is_empty()) {
                job.note(&format!(
                    "the producers {} cannot grow, because at their masses metabolism exceeds growth; \
                     give masses relative to the lightest producer, or lower --constant metabolism",
                    web.list(doomed)
                ));
            }
        }
        job.note(self.caveat());
        let subject = own.as_ref().map_or("webs of nine shapes", |named| &named.name);
        let seed = job.common.seed;
        gather(&experiment, self, job, |rows, answer| {
            report_failures(rows, answer)?;
            report_persistence(&experiment, rows, subject.into(), answer)?;
            report_perturbations(&experiment, rows, subject.into(), answer)?;
            let count = self.equations.min(experiment.units());
            write_equations(count, |index, random| experiment.setup(index, random), seed, answer)
        })
    }

    fn topic(&self) -> String {
        format!("{} {}", self.subject.topic(), if self.preset == Preset::Fitted { "fitted" } else { "" })
    }
}

fn report_persistence(experiment: &Runs, rows: &Rows, subject: String, answer: &mut Answer) -> Result<()> {
    let species = experiment.own.map_or(experiment.constants.species, Web::len);
    let mut summary = PersistenceSummary::new(experiment.richness_shapes(), species, experiment.constants.time);
    rows.each(&WEBS, |_, row| summary.add(&row))?;
    for (name, shape) in summary.shapes() {
        let [persistence, consumers] = [shape.persistence, shape.consumer_biomass].map(|sample| sample.describe());
        answer.say(format!("{name}: persistence {persistence}; consumers hold {consumers} of the biomass"));
    }
    let result = PersistenceResult { summary: &summary, by_species: experiment.own.map(|web| summary.by_species(web)) };
    answer.put(&result)?;
    if let Some(by_species) = &result.by_species {
        answer.table("species.csv", by_species)?;
    }
    answer.figure("persistence", &Arc::new(summary), move |summary| Ok(figure::persistence(summary, &subject)));
    Ok(())
}

fn report_perturbations(experiment: &Runs, rows: &Rows, subject: String, answer: &mut Answer) -> Result<()> {
    let mut summary = PerturbationSummary::default();
    rows.each(&PERTURBATIONS, |index, row| {
        summary.add(experiment.richness(index), &row);
        Ok(())
    })?;
    if summary.species_lost.count() == 0 {
        return Ok(());
    }
    answer.say(format!("a perturbation loses {} species", summary.species_lost.describe()));
    let result = PerturbationResult { summary: &summary, schedules: summary.schedules() };
    answer.put(&result)?;
    answer.table("schedules.csv", &result.schedules)?;
    let shapes = experiment.richness_shapes();
    answer.figure("perturbations", &Arc::new(summary), move |summary| {
        Ok(figure::perturbations(summary, shapes, &subject))
    });
    Ok(())
}
