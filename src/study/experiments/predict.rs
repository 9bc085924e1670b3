//! `predict`: does local stability say how a web fares under more than a small kick?

use serde::{Deserialize, Serialize};

use super::{failure_table, names, report_failures};
use crate::analysis::Profile;
use crate::dynamics::deletion::{Order, Target, Trait};
use crate::dynamics::persistence::{Setup, with_random_masses};
use crate::dynamics::press::Interactions;
use crate::dynamics::{bioenergetic, press};
use crate::error::{Result, require};
use crate::figure::panels::{Panel, Plot};
use crate::formats::write::Cell;
use crate::model::{Axes, Model, ModelOptions, Parameter};
use crate::numerics::{Axis, Engine, Random};
use crate::statistics::{Moments, quantile, rank_correlation};
use crate::study::Job;
use crate::study::runner::{Experiment, Output, Rows};
use crate::study::sweeps::{Sweeps, grid_line};
use crate::study::task::Command;
use crate::web::Web;
use crate::web::niche::RandomModel;

const COLUMNS: [&str; 5] = ["proportion_stable", "resistance", "R50", "persistence", "connectance"];
const LABELS: [&str; 4] = ["proportion stable P", "press resistance", "topological R50", "persistence"];

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct PredictStudy {
    webs: u64,
    species: usize,
    connectance: f64,
    /// Draws of effects for the press, and of masses and strengths for persistence, in each web.
    repeats: [usize; 2],
    press: press::Constants,
    persistence: bioenergetic::Constants,
    #[serde(flatten)]
    sweeps: Sweeps,
}

impl Default for PredictStudy {
    fn default() -> Self {
        let (press, persistence, sweeps) = Default::default();
        Self { webs: 500, species: 20, connectance: 0.15, repeats: [30, 3], press, persistence, sweeps }
    }
}

struct Trials<'a> {
    study: &'a PredictStudy,
    axes: Axes,
    engine: Engine,
}

impl Trials<'_> {
    /// The [`COLUMNS`] of one web.
    fn measure(&self, web: &Web, random: &mut Random) -> Result<[Option<f64>; 5]> {
        let study = self.study;
        let profile = Profile::compute(&Model::new(web, &ModelOptions::default())?, &self.axes, self.engine, &())?;
        let pressed: Vec<Option<Interactions>> =
            (0..study.repeats[0]).map(|_| Interactions::draw(web, &study.press, random)).collect::<Result<_>>()?;
        let resistance = quantile(pressed.iter().flatten().filter_map(|found| found.resistance(&study.press)), 0.5);
        let deletion =
            Target { web, dynamics: None }.delete(Order { by: Trait::Links, highest_first: true }, false, random)?;
        let persist = |_| {
            let setup =
                Setup::new(&with_random_masses(web, &study.persistence, random)?, 1, &study.persistence, random)?;
            Ok(setup.run()?.alive().len() as f64 / web.len() as f64)
        };
        let persistence: Moments = (0..study.repeats[1]).map(persist).collect::<Result<_>>()?;
        Ok([
            Some(profile.proportion_stable()),
            resistance,
            deletion.and_then(|sequence| sequence.robustness),
            persistence.mean(),
            Some(web.connectance()),
        ])
    }
}

impl Experiment for Trials<'_> {
    fn units(&self) -> u64 {
        self.study.webs
    }

    fn tables(&self) -> Vec<(&'static str, Vec<String>)> {
        vec![failure_table(), ("webs.csv", names(&COLUMNS))]
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let web = self.web(index, random)?;
        output
            .unless_failed("web", self.measure(&web, random))?
            .into_iter()
            .for_each(|values| output.row(1, values.map(Cell::from)));
        Ok(())
    }

    fn web(&self, _: u64, random: &mut Random) -> Result<Web> {
        RandomModel::Niche.draw_or_explain(self.study.species, self.study.connectance, random)
    }
}

impl Command for PredictStudy {
    const IN_UNITS: bool = true;

    fn run(&mut self, job: &mut Job) -> Result<()> {
        self.press.check()?;
        self.persistence.fill(false)?;
        require!(
            self.webs <= 1_000_000 && self.repeats.iter().all(|&count| count <= 10_000),
            "the limits are 1000000 webs and 10000 repeats"
        );
        // Without some mortality of their own, most niche webs have P = 0, which would rank nothing.
        let defaults = Axes::new("0:1:20".parse()?, "0:2:40".parse()?, "1:2:3".parse()?)
            .with(Parameter::MortalityShare, Axis::known(0.3));
        let axes = self.sweeps.fill(&defaults)?;
        job.say(grid_line(&axes.space())?);
        let experiment = Trials { study: self, axes, engine: job.common.engine };
        experiment.engine.check()?;
        experiment.web(0, &mut Random::new(job.common.seed, 0))?;
        job.gather(self, &experiment)?.map_or(Ok(()), |rows| report(&rows, &crate::figure::settings(&axes, &[]), job))
    }
}

fn report(rows: &Rows, grid: &str, job: &mut Job) -> Result<()> {
    report_failures(rows, job)?;
    let mut webs: Vec<[f64; 5]> = Vec::new();
    rows.each(1, |row| webs.push(COLUMNS.map(|column| row.number(column))))?;
    job.put("webs", webs.len());
    let (mut table, mut panels) = (Vec::new(), Vec::new());
    for measure in 1..4 {
        let present = || webs.iter().filter(|web| !web[measure].is_nan());
        let between = |a: usize, b: usize| rank_correlation(present().map(|web| [web[a], web[b]]));
        let (plain, [stability, other]) =
            (between(0, measure), [0, measure].map(|column| between(column, 4).coefficient().unwrap_or(0.0)));
        // Realised connectance varies from web to web, and moves all these measures.
        let partial = plain
            .coefficient()
            .map(|plain| (plain - stability * other) / ((1.0 - stability * stability) * (1.0 - other * other)).sqrt());
        let strength = match plain.coefficient().zip(plain.standard_error()) {
            Some((value, error)) if value.abs() > 2.0 * error && value.abs() >= 0.5 => "predicts",
            Some((value, error)) if value.abs() > 2.0 * error => "weakly predicts",
            _ => "does not predict",
        };
        let [value, error, held] = [plain.coefficient(), plain.standard_error(), partial]
            .map(|value| value.map_or("none".into(), |value| format!("{value:.2}")));
        job.say(format!(
            "P {strength} {}: rank correlation {value} ± {error}, or {held} at equal connectance",
            LABELS[measure]
        ));
        table.push(record![COLUMNS[measure], present().count(), plain.coefficient(), plain.standard_error(), partial]);
        let points = vec![(String::new(), present().take(5000).map(|web| [web[0], web[measure]]).collect())];
        panels.push(
            Panel::new(
                &format!("rank correlation {value} ± {error}"),
                [LABELS[0], LABELS[measure]],
                Plot::Scatter(points),
            )
            .logarithmic([false, measure == 1]),
        );
    }
    job.records(
        "correlations.csv",
        "correlations",
        &["measure", "webs", "correlation", "standard_error", "at_equal_connectance"],
        table,
    )?;
    job.panels(
        "predict",
        "Does local stability predict the rest?",
        &format!("{} niche webs; R50 deletes the most linked first; P over {grid}", webs.len()),
        3,
        &panels,
    )
}
