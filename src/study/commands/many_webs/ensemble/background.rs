//! The background study: P of each web as its links to the rest of the pool get stronger.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::report::report_mean;
use super::settings::{EnsembleStudy, POOL_GRID};
use crate::analysis::background::{Background, BackgroundSummary, StrengthSummary};
use crate::error::{Result, invalid, require};
use crate::figure;
use crate::formats::write::number_text;
use crate::json::Object;
use crate::model::Axes;
use crate::numerics::{Engine, Random};
use crate::study::answer::Answer;
use crate::study::job::Job;
use crate::study::keys::sizes::Sizes;
use crate::study::runner::rows::{Heading, Output, Rows, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::web::Web;
use crate::web::pool::{Pool, Sampler};

const WEBS: Table<WebRow> = Table::new("webs.csv");
const USUAL_STRENGTHS: [f64; 10] = [0.0, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 6e-3, 0.01, 0.015, 0.02];
const MAX_STRENGTHS: usize = 1000;
const MAX_BACKGROUNDS: u64 = 1000;
const USUAL_WEBS: u64 = 1000;

#[derive(Default, Serialize, Deserialize)]
struct WebRow {
    species: usize,
    links: usize,
    /// P, in a column for each b.
    #[serde(flatten)]
    proportions: Object,
}

#[derive(Serialize)]
struct BackgroundResult {
    background: Vec<StrengthSummary>,
    /// The b at which mean P is greatest: over all webs, and with each background.
    peak: Option<f64>,
    peaks: Vec<Option<f64>>,
}

struct Embedded<'a> {
    sampler: Sampler<'a>,
    /// They take turns, and each has `webs` of every size.
    backgrounds: Vec<Background>,
    sizes: Vec<usize>,
    webs: u64,
    /// Rising from 0.
    strengths: Vec<f64>,
    axes: Axes,
    engine: Engine,
}

fn column(strength: f64) -> String {
    format!("P_at_{}", number_text(strength))
}

fn fill_strengths(given: &mut Option<Vec<f64>>) -> Result<Vec<f64>> {
    let mut strengths = given.take().filter(|given| !given.is_empty()).unwrap_or(USUAL_STRENGTHS.into());
    require!(
        strengths.len() <= MAX_STRENGTHS && strengths.iter().all(|&b| b == 0.0 || (1e-12..1.0).contains(&b)),
        "each share b must be 0 or lie between 1e-12 and 1"
    );
    strengths.push(0.0);
    strengths.sort_by(f64::total_cmp);
    strengths.dedup();
    Ok(given.insert(strengths).clone())
}

pub(super) fn run(study: &mut EnsembleStudy, pool: &Pool, job: &mut Job) -> Result<Answer> {
    study.refuse(&["random", "ranges"], "the background study")?;
    let mut samplers = study.fill_variants(pool)?;
    require!(samplers.len() == 1, "the background study takes one model");
    let sampler = samplers.remove(0).unweighted();
    let strengths = fill_strengths(&mut study.background)?;
    let sizes = Sizes::filled(&mut study.sizes, &(sampler.members().len() / 2).max(2).to_string())?;
    sizes.iter().try_for_each(|&size| sampler.draw(size, &mut Random::new(job.common.seed, 0)).map(drop))?;
    let engine = job.common.engine;
    engine.check()?;
    let count = study.backgrounds.unwrap_or(1);
    require!((1..=MAX_BACKGROUNDS).contains(&count), "the number of backgrounds must lie in 1..{MAX_BACKGROUNDS}");
    let draw = |index: u64| Background::draw(&sampler, &mut Random::new(job.common.seed, u64::MAX - index));
    let backgrounds = (0..count).map(draw).collect::<Result<_>>()?;
    let webs = *study.webs.get_or_insert(USUAL_WEBS);
    let axes = study.fill_axes(POOL_GRID, job)?;
    let experiment = Embedded { sampler, backgrounds, sizes, webs, strengths, axes, engine };
    gather(&experiment, study, job, |rows, answer| report(&experiment, rows, study.pool.title(), answer))
}

impl Embedded<'_> {
    fn background_of(&self, index: u64) -> usize {
        (index / self.sizes.len() as u64 % self.backgrounds.len() as u64) as usize
    }
}

impl Experiment for Embedded<'_> {
    fn units(&self) -> u64 {
        self.webs.saturating_mul((self.sizes.len() * self.backgrounds.len()) as u64)
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        let proportions = self.strengths.iter().map(|&strength| (column(strength), 0.into())).collect();
        Ok(vec![WEBS.heading_like(&WebRow { proportions, ..WebRow::default() })?])
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let web = self.web(index, random)?;
        let mut row = WebRow { species: web.len(), links: web.links().len(), proportions: Object::new() };
        for &strength in &self.strengths {
            let proportion = self.backgrounds[self.background_of(index)].proportion_stable(
                &web,
                strength,
                &self.axes,
                self.engine,
            )?;
            row.proportions.insert(column(strength), proportion.into());
        }
        output.row(&WEBS, &row)
    }

    fn web(&self, index: u64, random: &mut Random) -> Result<Web> {
        self.sampler.draw(self.sizes[(index % self.sizes.len() as u64) as usize], random)
    }
}

fn report(experiment: &Embedded, rows: &Rows, subject: &'static str, answer: &mut Answer) -> Result<()> {
    let strengths = &experiment.strengths;
    let mut replicates: Vec<BackgroundSummary> =
        experiment.backgrounds.iter().map(|_| BackgroundSummary::new(strengths)).collect();
    let columns: Vec<String> = strengths.iter().copied().map(column).collect();
    let mut summary = BackgroundSummary::new(strengths);
    rows.each(&WEBS, |index, row| {
        let value = |name: &String| {
            row.proportions.get(name).and_then(|value| value.as_f64()).ok_or_else(|| invalid!("it has no {name}"))
        };
        let proportions = columns.iter().map(value).collect::<Result<Vec<f64>>>()?;
        summary.add(&proportions);
        replicates[experiment.background_of(index)].add(&proportions);
        Ok(())
    })?;
    report_mean(&summary.alone(), answer)?;
    answer.note(match replicates.len() {
        1 => "the seed draws one background for all webs, and the standard errors do not cover that draw; --backgrounds N draws several",
        _ => "the standard errors do not cover the draw of the backgrounds; the spreads between them do",
    });
    for level in &summary.levels {
        answer.say(format!("b = {}: mean P = {}", number_text(level.strength), level.proportion.describe()));
    }
    let background = summary.by_strength(&replicates);
    answer.table("background.csv", &background)?;
    answer.put(&BackgroundResult {
        background,
        peak: summary.peak(),
        peaks: replicates.iter().map(BackgroundSummary::peak).collect(),
    })?;
    let summary = Arc::new(summary);
    answer
        .figure("background", &summary, move |summary| Ok(figure::ensemble::background(summary, &replicates, subject)));
    answer.figure("change", &summary, |summary| Ok(figure::ensemble::before_and_after(summary, subject)));
    Ok(())
}
