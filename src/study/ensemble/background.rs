//! The background study: P of each web as its links to the rest of the pool get stronger.

use super::summary::put_mean;
use super::{EnsembleStudy, POOL_GRID};
use crate::analysis::background::Background;
use crate::error::{Result, require};
use crate::figure;
use crate::formats::write::{Cell, number_text};
use crate::model::Axes;
use crate::numerics::{Engine, Random};
use crate::statistics::Moments;
use crate::study::Job;
use crate::study::runner::{Experiment, Output, Rows, columns};
use crate::study::sizes::Sizes;
use crate::web::Web;
use crate::web::pool::{Pool, Sampler};

const USUAL_STRENGTHS: [f64; 10] = [0.0, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 6e-3, 0.01, 0.015, 0.02];
const MAX_SCATTER_POINTS: usize = 8000;

struct Embedded<'a> {
    sampler: Sampler<'a>,
    background: Background,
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

pub(super) fn run(study: &mut EnsembleStudy, pool: &Pool, job: &mut Job) -> Result<()> {
    study.refuse(&["random", "ranges"], "the background study")?;
    let mut samplers = study.fill_variants(pool)?;
    require!(samplers.len() == 1, "the background study takes one model");
    let sampler = samplers.remove(0).unweighted();
    let mut strengths = study.background.take().filter(|given| !given.is_empty()).unwrap_or(USUAL_STRENGTHS.into());
    require!(
        strengths.len() <= 1000 && strengths.iter().all(|&b| b == 0.0 || (1e-12..1.0).contains(&b)),
        "each share b must be 0 or lie between 1e-12 and 1"
    );
    strengths.push(0.0);
    strengths.sort_by(f64::total_cmp);
    strengths.dedup();
    study.background = Some(strengths.clone());
    let sizes = Sizes::filled(&mut study.sizes, &(sampler.members().len() / 2).max(2).to_string())?;
    sizes.iter().try_for_each(|&size| sampler.draw(size, &mut Random::new(job.common.seed, 0)).map(drop))?;
    job.common.engine.check()?;
    let background = Background::draw(&sampler, &mut Random::new(job.common.seed, u64::MAX))?;
    let (webs, axes) = (*study.webs.get_or_insert(1000), study.fill_axes(POOL_GRID, job)?);
    let experiment = Embedded { sampler, background, sizes, webs, strengths, axes, engine: job.common.engine };
    job.gather(study, &experiment)?.map_or(Ok(()), |rows| report(&experiment, &rows, study.pool.title(), job))
}

impl Experiment for Embedded<'_> {
    fn units(&self) -> u64 {
        self.webs.saturating_mul(self.sizes.len() as u64)
    }

    fn tables(&self) -> Vec<(&'static str, Vec<String>)> {
        vec![(
            "webs.csv",
            columns("species links").into_iter().chain(self.strengths.iter().copied().map(column)).collect(),
        )]
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let web = self.web(index, random)?;
        let proportions = self.strengths.iter().map(|&strength| {
            self.background.proportion_stable(&web, strength, &self.axes, self.engine).map(Cell::from)
        });
        output.row(
            0,
            [web.len().into(), web.links().len().into()].into_iter().chain(proportions.collect::<Result<Vec<_>>>()?),
        );
        Ok(())
    }

    fn web(&self, index: u64, random: &mut Random) -> Result<Web> {
        self.sampler.draw(self.sizes[(index % self.sizes.len() as u64) as usize], random)
    }
}

fn report(experiment: &Embedded, rows: &Rows, subject: &str, job: &mut Job) -> Result<()> {
    let names: Vec<String> = experiment.strengths.iter().copied().map(column).collect();
    // For each b: P, its change from b = 0, whether a web with P = 0 gained, and whether one with P > 0 lost all.
    let mut samples = vec![[Moments::default(); 4]; names.len()];
    let mut points: Vec<[f64; 2]> = Vec::new();
    rows.each(0, |row| {
        let before = row.number(&names[0]);
        for (name, [proportion, change, gained, lost]) in names.iter().zip(&mut samples) {
            let after = row.number(name);
            proportion.add(after);
            change.add(after - before);
            if before == 0.0 { gained.add(f64::from(after > 0.0)) } else { lost.add(f64::from(after == 0.0)) }
        }
        points.extend((points.len() < MAX_SCATTER_POINTS).then(|| [before, row.number(&names[names.len() - 1])]));
    })?;
    put_mean(&samples[0][0], job);
    job.note("the seed draws one background for all webs, and the standard errors do not cover that draw; compare several seeds");
    let percent = |value: Option<f64>| Some(100.0 * value? / samples[0][0].mean()?);
    let row = |(strength, [proportion, change, gained, lost]): (&f64, &[Moments; 4])| {
        job.say(format!("b = {}: mean P = {}", number_text(*strength), proportion.describe()));
        record![
            strength,
            proportion.mean(),
            proportion.standard_error(),
            percent(change.mean()),
            percent(change.standard_error()),
            gained.mean(),
            gained.standard_error(),
            lost.mean(),
            lost.standard_error()
        ]
    };
    let table = experiment.strengths.iter().zip(&samples).map(row).collect();
    job.records(
        "background.csv",
        "background",
        &[
            "b",
            "mean_stability",
            "standard_error",
            "gain_percent",
            "gain_error",
            "gained",
            "gained_error",
            "lost",
            "lost_error",
        ],
        table,
    )?;
    let series = |name: &str, k: usize| {
        (
            name.to_owned(),
            experiment.strengths.iter().zip(&samples).map(|(&strength, all)| (strength, all[k])).collect(),
        )
    };
    let (title, caption) = (
        format!("Background species of {subject}"),
        format!("{} webs; bars are one standard error", samples[0][0].count()),
    );
    let changes = [series("P = 0 alone, P > 0 now", 2), series("P > 0 alone, P = 0 now", 3)];
    job.figure("background", &title, || {
        Ok(figure::ensemble::background(&[series("", 0)], &changes).captioned(caption))
    })?;
    let strongest = format!("P at b = {}", number_text(experiment.strengths[names.len() - 1]));
    job.figure("change", &title, || Ok(figure::ensemble::before_and_after(["P at b = 0", &strongest], points)))
}
