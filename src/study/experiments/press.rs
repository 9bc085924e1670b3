//! `press`: who dies, and how soon, when one species' growth rate is lowered.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{failure_table, own_web, report_failures};
use crate::dynamics::press::{Constants, Interactions, OUTCOMES, niche_web};
use crate::error::{Result, require};
use crate::figure::panels::{Panel, Plot};
use crate::formats::write::Cell;
use crate::numerics::{Axis, Random};
use crate::statistics::{ByLevel, Moments, quantile};
use crate::study::Job;
use crate::study::runner::{Experiment, Output, Rows, columns};
use crate::study::sizes::Sizes;
use crate::study::subject::Subject;
use crate::study::task::Command;
use crate::text::rounded;
use crate::web::Web;
use crate::web::niche::RandomModel;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct PressStudy {
    /// Stable ones, for each cell.
    webs: Option<u64>,
    sizes: Option<Sizes>,
    connectance: Option<Axis>,
    constants: Constants,
    #[serde(flatten)]
    subject: Subject,
}

/// A unit is a cell of the grid of sizes and connectances, or the user's web.
struct Presses<'a> {
    own: Option<&'a Web>,
    levels: [Vec<f64>; 2],
    webs: u64,
    constants: Constants,
}

impl Command for PressStudy {
    const IN_UNITS: bool = true;

    fn run(&mut self, job: &mut Job) -> Result<()> {
        self.constants.check()?;
        let (own, webs) = (own_web(&mut self.subject, job)?, *self.webs.get_or_insert(100));
        require!((1..=100_000).contains(&webs), "the number of webs must lie in 1..100000");
        let levels = match &own {
            Some(named) => {
                require!(
                    self.sizes.is_none() && self.connectance.is_none(),
                    "sizes and connectance are for niche webs, not for a given web"
                );
                job.note("the effects are drawn at random, so weights are not used; of two species that eat each other, the higher is the predator");
                [vec![named.web.len() as f64], vec![named.web.connectance()]]
            }
            None => {
                let (sizes, axis) = (
                    Sizes::filled(&mut self.sizes, "10:50:2")?,
                    *self.connectance.get_or_insert(Axis::known_range((0.05, 0.4), 8)),
                );
                require!(axis.count() <= 1000, "the connectance axis is limited to 1000 values");
                [axis.low(), axis.high()]
                    .into_iter()
                    .try_for_each(|connectance| RandomModel::Niche.check(sizes[sizes.len() - 1], connectance))?;
                job.note("not reproduced from the source: its 1% share of prey extinctions, its 66% recovery, and its R² of 0.67");
                [sizes.into_iter().map(|size| size as f64).collect(), axis.values().collect()]
            }
        };
        let experiment = Presses { own: own.as_ref().map(|named| &named.web), levels, webs, constants: self.constants };
        let title = format!("Press disturbance of {}", own.as_ref().map_or("niche webs", |named| &named.name));
        job.gather(self, &experiment)?.map_or(Ok(()), |rows| report(&experiment, &rows, &title, job))
    }

    fn topic(&self) -> String {
        self.subject.topic()
    }
}

impl Presses<'_> {
    fn rows_of(&self, found: &Interactions, keys: [f64; 3]) -> Result<Vec<Vec<Cell>>> {
        let levels = found.trophic_levels();
        let row = |focal: usize| {
            let extinction = found.press(focal, &self.constants);
            let recovers =
                extinction.map(|extinction| found.recovers(focal, &extinction, &self.constants)).transpose()?.flatten();
            let before = [
                focal.into(),
                found.degree(focal).into(),
                levels.as_ref().map(|levels| levels[focal]).into(),
                found.growth[focal].into(),
            ];
            let after: [Cell; 3] = [
                extinction.map(|one| one.resistance).into(),
                extinction.map(|one| one.steps).into(),
                extinction.map(|one| one.victim).into(),
            ];
            let outcome = [
                extinction.map_or("none", |one| OUTCOMES[one.outcome as usize]).into(),
                recovers.map(usize::from).into(),
            ];
            Ok(keys.map(Cell::from).into_iter().chain(before).chain(after).chain(outcome).collect())
        };
        (0..found.growth.len()).map(row).collect()
    }
}

impl Experiment for Presses<'_> {
    fn units(&self) -> u64 {
        (self.levels[0].len() * self.levels[1].len()) as u64
    }

    fn tables(&self) -> Vec<(&'static str, Vec<String>)> {
        let presses = columns("S C web species degree trophic_level r resistance steps victim outcome recovery");
        vec![failure_table(), ("presses.csv", presses), ("cells.csv", columns("S C attempts webs median_resistance"))]
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let (size, connectance) = (
            self.levels[0][index as usize % self.levels[0].len()],
            self.levels[1][index as usize / self.levels[0].len()],
        );
        let (mut attempts, mut resistances) = (0, Vec::new());
        while attempts < self.webs * self.constants.attempts_per_web && (resistances.len() as u64) < self.webs {
            let Some(web) =
                self.own.map_or_else(|| niche_web(size as usize, connectance, random), |web| Ok(Some(web.clone())))?
            else {
                break;
            };
            attempts += 1;
            let keys = [size, connectance, resistances.len() as f64];
            let pressed = Interactions::draw(&web, &self.constants, random).and_then(|found| {
                found.map(|found| Ok((found.resistance(&self.constants), self.rows_of(&found, keys)?))).transpose()
            });
            if let Some((resistance, rows)) = output.unless_failed(&format!("attempt {attempts}"), pressed)?.flatten() {
                resistances.push(resistance.unwrap_or(f64::NAN));
                rows.into_iter().for_each(|row| output.row(1, row));
            }
        }
        output.row(
            2,
            [
                size.into(),
                connectance.into(),
                (attempts as f64).into(),
                resistances.len().into(),
                quantile(resistances, 0.5).into(),
            ],
        );
        Ok(())
    }
}

fn report(experiment: &Presses, rows: &Rows, title: &str, job: &mut Job) -> Result<()> {
    report_failures(rows, job)?;
    let mut cells: Vec<[f64; 3]> = Vec::new();
    rows.each(2, |row| cells.push(["attempts", "webs", "median_resistance"].map(|column| row.number(column))))?;
    let webs: f64 = cells.iter().map(|cell| cell[1]).sum();
    require!(
        webs > 0.0,
        "none of the {} draws of effects gave a stable equilibrium; try weaker effects, as with --constant effect_sd=0.2",
        cells.iter().map(|cell| cell[0]).sum::<f64>()
    );
    let (mut shares, mut growing, mut recovery) =
        ([Moments::default(); 4], [Moments::default(); 4], Moments::default());
    let (mut by_degree, mut by_level): ([ByLevel; 4], [ByLevel; 4]) = Default::default();
    let mut by_cell = vec![[Moments::default(); 2]; cells.len()];
    rows.each(1, |row| {
        for (outcome, name) in OUTCOMES.into_iter().enumerate() {
            let happened = f64::from(row.text("outcome") == name);
            shares[outcome].add(happened);
            growing[outcome].add_present(if row.number("r") > 0.0 { happened } else { f64::NAN });
            by_degree[outcome].add(row.number("degree"), happened);
            by_level[outcome].add((2.0 * row.number("trophic_level")).round() / 2.0, happened);
        }
        recovery.add_present(row.number("recovery"));
        by_cell[row.index() as usize][0].add(f64::from(row.text("outcome") == OUTCOMES[0]));
        by_cell[row.index() as usize][1].add_present(row.number("recovery"));
    })?;
    job.say(format!(
        "{webs} stable webs, {} presses; the victim is {}",
        shares[0].count(),
        OUTCOMES
            .iter()
            .zip(&shares)
            .map(|(name, share)| format!("{name} in {}", share.describe()))
            .collect::<Vec<_>>()
            .join(", ")
    ));
    job.say(format!("after another species' extinction, stability returns in {}", recovery.describe()));
    job.put("webs", webs as u64);
    job.put("presses", shares[0].count());
    job.put("outcomes", OUTCOMES.into_iter().zip(shares).collect::<BTreeMap<_, _>>());
    job.put("outcomes_with_positive_r", OUTCOMES.into_iter().zip(growing).collect::<BTreeMap<_, _>>());
    job.put("recovery", recovery);
    let against = |label: &str, all: &[ByLevel; 4]| {
        let series = OUTCOMES
            .iter()
            .zip(all)
            .map(|(name, levels)| (name.to_string(), levels.levels().filter(|level| level.1.count() >= 10).collect()));
        Panel::new("", [label, "share of presses"], Plot::Means(series.collect()))
    };
    job.panels(
        "outcomes",
        title,
        "who dies; levels with fewer than ten presses are left out",
        2,
        &[against("degree", &by_degree), against("trophic level (producers at 0)", &by_level)],
    )?;
    if let Some(web) = experiment.own {
        return report_species(web, rows, title, job);
    }
    let [sizes, connectances] = &experiment.levels;
    let values = |cell: usize| {
        [Some(cells[cell][2]), by_cell[cell][0].mean(), by_cell[cell][1].mean(), Some(cells[cell][1] / cells[cell][0])]
            .map(|value| value.unwrap_or(f64::NAN))
    };
    let map = |(k, name): (usize, &str)| {
        Panel::new(
            name,
            ["species S", "connectance C"],
            Plot::Map(experiment.levels.clone(), (0..cells.len()).map(|cell| values(cell)[k]).collect()),
        )
        .logarithmic([k == 0, false])
    };
    job.panels(
        "maps",
        title,
        "",
        2,
        &["median web resistance", "share of focal extinctions", "share that regain stability", "stable fraction"]
            .into_iter()
            .enumerate()
            .map(map)
            .collect::<Vec<_>>(),
    )?;
    let row = |cell: usize| {
        [
            record![sizes[cell % sizes.len()], connectances[cell / sizes.len()], cells[cell][1]],
            values(cell).map(Into::into).into(),
        ]
        .concat()
    };
    job.records(
        "maps.csv",
        "cells",
        &["S", "C", "webs", "median_resistance", "focal", "recovery", "stable_fraction"],
        (0..cells.len()).map(row).collect(),
    )
}

/// Each species' median resistance, and its commonest victim and outcome, over the draws.
fn report_species(web: &Web, rows: &Rows, title: &str, job: &mut Job) -> Result<()> {
    let mut resistances: Vec<Vec<f64>> = vec![Vec::new(); web.len()];
    let mut victims: Vec<BTreeMap<(usize, String), usize>> = vec![BTreeMap::new(); web.len()];
    rows.each(1, |row| {
        if let (species, resistance @ 0.0..) = (row.number("species") as usize, row.number("resistance")) {
            resistances[species].push(resistance);
            *victims[species].entry((row.number("victim") as usize, row.text("outcome").into())).or_default() += 1;
        }
    })?;
    let mut ranked: Vec<(usize, f64)> = (0..web.len())
        .filter_map(|species| Some((species, quantile(resistances[species].iter().copied(), 0.5)?)))
        .collect();
    ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
    ranked.iter().take(3).for_each(|&(species, median)| {
        job.say(format!("least resistant: {}, at {} of its growth rate", web.list([species]), rounded(median)))
    });
    let shown = &ranked[..ranked.len().min(30)];
    let medians = vec![(String::new(), shown.iter().map(|one| [one.1].into_iter().collect()).collect())];
    job.panels(
        "species",
        title,
        "the least resistant species",
        1,
        &[Panel::new(
            "",
            ["", "median resistance"],
            Plot::Categories(shown.iter().map(|one| web.name(one.0).into()).collect(), medians),
        )],
    )?;
    let row = |&(species, median): &(usize, f64)| {
        let commonest = victims[species].iter().max_by_key(|entry| entry.1);
        let share = commonest.map(|entry| *entry.1 as f64 / resistances[species].len() as f64);
        record![
            web.name(species),
            species,
            median,
            commonest.map(|entry| web.name(entry.0.0)),
            commonest.map(|entry| &entry.0.1),
            share
        ]
    };
    job.records(
        "species.csv",
        "by_species",
        &["name", "species", "resistance", "victim", "outcome", "share_of_draws"],
        ranked.iter().map(row).collect(),
    )
}
