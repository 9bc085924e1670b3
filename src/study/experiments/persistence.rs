//! `persistence`: the bioenergetic model on webs of nine shapes, or on a given web, and its perturbation.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{failure_table, list_cell, names, own_web, report_failures};
use crate::dynamics::bioenergetic::Constants;
use crate::dynamics::persistence::{BIOMASS_SHAPES, RICHNESS_SHAPES, SCHEDULES, Setup, shaped_web};
use crate::error::Result;
use crate::figure::panels::{Panel, Plot};
use crate::formats::write::Cell;
use crate::numerics::Random;
use crate::statistics::{ByLevel, Moments};
use crate::study::Job;
use crate::study::runner::{Experiment, Output, Rows, columns};
use crate::study::subject::Subject;
use crate::study::task::Command;
use crate::web::Web;

const TARGETS: [&str; 2] = ["resource", "consumer"];
/// Times at which persistence is drawn.
const TIMES: usize = 100;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Preset {
    #[default]
    Stated,
    Fitted,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct PersistenceStudy {
    preset: Preset,
    /// For each treatment.
    webs: Option<u64>,
    /// How many webs' equations to write out.
    equations: u64,
    constants: Constants,
    #[serde(flatten)]
    subject: Subject,
}

struct Runs<'a> {
    own: Option<&'a Web>,
    webs: u64,
    constants: Constants,
}

impl Runs<'_> {
    fn richness_shapes(&self) -> &'static [&'static str] {
        if self.own.is_some() { &["given"] } else { &RICHNESS_SHAPES }
    }

    /// The shapes of richness and of biomass.
    fn treatment(&self, index: u64) -> (usize, usize) {
        ((index / 3 % self.richness_shapes().len() as u64) as usize, (index % 3) as usize)
    }

    fn setup(&self, index: u64, random: &mut Random) -> Result<Setup> {
        Setup::new(&self.web(index, random)?, self.treatment(index).1, &self.constants, random)
    }
}

impl Experiment for Runs<'_> {
    fn units(&self) -> u64 {
        self.webs.saturating_mul(3 * self.richness_shapes().len() as u64)
    }

    fn tables(&self) -> Vec<(&'static str, Vec<String>)> {
        let webs = "richness_shape biomass_shape persistence connectance consumer_species_start consumer_biomass_start consumer_species consumer_biomass extinct extinction_times";
        vec![
            failure_table(),
            ("webs.csv", columns(webs)),
            (
                "perturbations.csv",
                columns("species target schedule lost first_extinction second_extinction biomass_change"),
            ),
        ]
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let (setup, (richness, biomass)) = (self.setup(index, random)?, self.treatment(index));
        let Some(settled) = output.unless_failed("unperturbed", setup.run())? else { return Ok(()) };
        let survivors = settled.alive().len() as f64;
        let links = setup
            .model
            .links
            .iter()
            .filter(|link| settled.biomass[link.0] > 0.0 && settled.biomass[link.1] > 0.0)
            .count() as f64;
        let numbers = [
            [survivors / setup.start.len() as f64, links / (survivors * survivors)],
            setup.consumer_shares(&setup.start),
            setup.consumer_shares(&settled.biomass),
        ];
        let events = [
            list_cell(settled.extinctions.iter().map(|event| event.1 as f64)),
            list_cell(settled.extinctions.iter().map(|event| event.0)),
        ];
        output.row(
            1,
            [self.richness_shapes()[richness].into(), BIOMASS_SHAPES[biomass].into()]
                .into_iter()
                .chain(numbers.concat().into_iter().map(Cell::from))
                .chain(events),
        );
        for one in setup.perturbations(&settled, random) {
            let (target, schedule) =
                (TARGETS[usize::from(!setup.model.is_resource[one.species])], SCHEDULES[one.schedule]);
            if let Some((times, change)) =
                output.unless_failed(&format!("{schedule} on species {}", one.species), one.outcome)?
            {
                output.row(
                    2,
                    [
                        one.species.into(),
                        target.into(),
                        schedule.into(),
                        times.len().into(),
                        times.first().copied().into(),
                        times.get(1).copied().into(),
                        change.into(),
                    ],
                );
            }
        }
        Ok(())
    }

    fn web(&self, index: u64, random: &mut Random) -> Result<Web> {
        let consumers = self.constants.consumers.unwrap_or_default()[self.treatment(index).0];
        self.own.map_or_else(|| shaped_web(consumers, &self.constants, random), |web| Ok(web.clone()))
    }
}

impl Command for PersistenceStudy {
    const IN_UNITS: bool = true;

    fn run(&mut self, job: &mut Job) -> Result<()> {
        self.constants.fill(self.preset == Preset::Fitted)?;
        let own = own_web(&mut self.subject, job)?;
        let webs = *self.webs.get_or_insert(if own.is_some() { 5 } else { 1000 });
        let experiment = Runs { own: own.as_ref().map(|named| &named.web), webs, constants: self.constants };
        let setup = |index: u64| experiment.setup(index, &mut Random::new(job.common.seed, index));
        // One web of each treatment, so that an impossible study is refused before it starts.
        let trials: Vec<Setup> = (0..9).map(setup).collect::<Result<_>>()?;
        let doomed = trials[0].model.doomed();
        if let Some(web) = experiment.own.filter(|_| !doomed.is_empty()) {
            job.note(format!("the producers {} cannot grow, because at their masses metabolism exceeds growth; give masses relative to the lightest producer, or lower --constant metabolism", web.list(doomed)));
        }
        job.note(match self.preset {
            Preset::Fitted => "half_saturation and consumers of this preset are fitted to the published persistence, so agreement with it is no confirmation",
            Preset::Stated if own.is_some() => "half_saturation and the starting biomasses are our choices; masses are used as given, and the model expects grams",
            Preset::Stated => "not reproduced from the source: its persistence of 0.31, 0.57 and 0.75 by shape; half_saturation, mean_mass and class_weights are our choices",
        });
        let Some(rows) = job.gather(self, &experiment)? else { return Ok(()) };
        let title = format!("Persistence of {}", own.as_ref().map_or("webs of nine shapes", |named| &named.name));
        report_failures(&rows, job)?;
        report_persistence(&experiment, &rows, &title, job)?;
        report_perturbations(&experiment, &rows, &title, job)?;
        job.equations(self.equations.min(experiment.units()), |index, random| experiment.setup(index, random))
    }

    fn topic(&self) -> String {
        format!("{} {}", self.subject.topic(), if self.preset == Preset::Fitted { "fitted" } else { "" })
    }
}

fn report_persistence(experiment: &Runs, rows: &Rows, title: &str, job: &mut Job) -> Result<()> {
    const MEASURES: [&str; 6] = [
        "persistence",
        "connectance",
        "consumer_species_start",
        "consumer_species",
        "consumer_biomass_start",
        "consumer_biomass",
    ];
    let (shapes, size) = (experiment.richness_shapes(), experiment.own.map_or(experiment.constants.species, Web::len));
    let (mut by_richness, mut by_biomass) = (vec![[Moments::default(); 6]; shapes.len()], [Moments::default(); 3]);
    let (mut over_time, mut survival) =
        (vec![[Moments::default(); TIMES + 1]; shapes.len()], vec![Moments::default(); size]);
    let time = |step: usize| experiment.constants.time * step as f64 / TIMES as f64;
    rows.each(1, |row| {
        let ((richness, biomass), times, extinct) =
            (experiment.treatment(row.index()), row.numbers("extinction_times"), row.numbers("extinct"));
        MEASURES
            .iter()
            .zip(&mut by_richness[richness])
            .for_each(|(column, sample)| sample.add_present(row.number(column)));
        by_biomass[biomass].add(row.number("persistence"));
        over_time[richness].iter_mut().enumerate().for_each(|(step, sample)| {
            sample.add(1.0 - times.iter().filter(|&&event| event <= time(step)).count() as f64 / size as f64)
        });
        survival
            .iter_mut()
            .enumerate()
            .for_each(|(species, sample)| sample.add(f64::from(!extinct.contains(&(species as f64)))));
    })?;
    shapes.iter().zip(&by_richness).for_each(|(shape, samples)| {
        job.say(format!(
            "{shape}: persistence {}; consumers hold {} of the biomass",
            samples[0].describe(),
            samples[5].describe()
        ))
    });
    job.put("webs", by_biomass.iter().map(Moments::count).sum::<u64>());
    job.put(
        "by_richness_shape",
        shapes
            .iter()
            .zip(&by_richness)
            .map(|(shape, samples)| (shape, MEASURES.iter().zip(samples).collect::<BTreeMap<_, _>>()))
            .collect::<BTreeMap<_, _>>(),
    );
    job.put("by_biomass_shape", BIOMASS_SHAPES.iter().zip(by_biomass).collect::<BTreeMap<_, _>>());
    if let Some(web) = experiment.own {
        let table = survival
            .iter()
            .enumerate()
            .map(|(species, sample)| record![web.name(species), species, sample.mean(), sample.standard_error()]);
        job.records("species.csv", "by_species", &["name", "species", "survival", "standard_error"], table.collect())?;
    }
    let curves = shapes.iter().zip(&over_time).map(|(shape, samples)| {
        (
            shape.to_string(),
            samples.iter().enumerate().filter_map(|(step, sample)| Some([time(step), sample.mean()?])).collect(),
        )
    });
    let shares = |label: &str, first: usize| {
        let series = ["start", "end"]
            .into_iter()
            .zip(first..)
            .map(|(when, measure)| (when.to_owned(), by_richness.iter().map(|samples| samples[measure]).collect()));
        Panel::new("", ["richness shape", label], Plot::Categories(names(shapes), series.collect()))
    };
    let panels = [
        Panel::new("", ["time", "persistence"], Plot::Lines(curves.collect())),
        Panel::new(
            "",
            ["biomass shape", "persistence"],
            Plot::Categories(names(&BIOMASS_SHAPES), vec![(String::new(), by_biomass.into())]),
        ),
        shares("consumers' share of species", 2),
        shares("consumers' share of biomass", 4),
    ];
    job.panels("persistence", title, "means with one standard error", 2, &panels)
}

fn report_perturbations(experiment: &Runs, rows: &Rows, title: &str, job: &mut Job) -> Result<()> {
    let shapes = experiment.richness_shapes();
    let (mut lost, mut any, mut second) = (Moments::default(), Moments::default(), Moments::default());
    // Losses are by schedule, and then by shape or by target.
    let (mut by_shape, mut by_target) =
        (vec![vec![Moments::default(); shapes.len()]; 3], vec![vec![Moments::default(); 2]; 3]);
    let (mut change, mut first): ([Moments; 2], [ByLevel; 3]) = Default::default();
    rows.each(2, |row| {
        let (target, count) = (usize::from(row.text("target") == TARGETS[1]), row.number("lost"));
        let schedule = SCHEDULES.iter().position(|name| *name == row.text("schedule")).unwrap_or(0);
        [&mut lost, &mut by_shape[schedule][experiment.treatment(row.index()).0], &mut by_target[schedule][target]]
            .into_iter()
            .for_each(|sample| sample.add(count));
        any.add(f64::from(count > 0.0));
        second.add_present(row.number("second_extinction"));
        change[target].add_present(row.number("biomass_change"));
        first[schedule].add(row.number("first_extinction").round(), row.number("first_extinction"));
    })?;
    if lost.count() == 0 {
        return Ok(());
    }
    job.say(format!("a perturbation loses {} species", lost.describe()));
    job.put("species_lost", lost);
    job.put("share_losing_any", any);
    job.put("second_extinction", second);
    job.put("biomass_change", TARGETS.iter().zip(change).collect::<BTreeMap<_, _>>());
    let row = |schedule: usize| {
        let (mut losses, times, mut below) = (by_target[schedule][0], first[schedule].total(), 0);
        losses.merge(&by_target[schedule][1]);
        let median = first[schedule].levels().find(|level| {
            below += level.1.count();
            2 * below >= times.count()
        });
        record![
            SCHEDULES[schedule],
            losses.mean(),
            losses.standard_error(),
            times.mean(),
            times.standard_error(),
            median.map(|level| level.0)
        ]
    };
    job.records(
        "schedules.csv",
        "schedules",
        &["schedule", "lost", "lost_error", "first_extinction", "first_extinction_error", "median_first_extinction"],
        (0..3).map(row).collect(),
    )?;
    let panel = |label: &str, categories: &[&str], samples: Vec<Vec<Moments>>| {
        Panel::new(
            "",
            [label, "species lost"],
            Plot::Categories(names(categories), names(&SCHEDULES).into_iter().zip(samples).collect()),
        )
    };
    job.panels(
        "perturbations",
        title,
        "means with one standard error",
        2,
        &[panel("richness shape", shapes, by_shape), panel("target", &TARGETS, by_target)],
    )
}
