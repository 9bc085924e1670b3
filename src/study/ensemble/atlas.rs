//! All U/L webs of some sizes: the atlas (1 < U <= N/2 and U < L < N), and the family with U = 1.

use super::EnsembleStudy;
use super::summary::put_mean;
use crate::analysis::{Plane, Profile};
use crate::error::{Result, require};
use crate::figure;
use crate::formats::write::Cell;
use crate::model::Parameter::{Feeding, Production};
use crate::model::{Axes, Model, ModelOptions};
use crate::numerics::{Engine, Random};
use crate::statistics::Moments;
use crate::study::Job;
use crate::study::runner::{Experiment, Output, Rows, columns};
use crate::study::sizes::Sizes;
use crate::web::{Graph, Web};

/// The number of webs grows with the square of their size.
const MAX_SIZE: usize = 200;
const MAX_SCATTER_POINTS: u64 = 8000;
/// The groups whose mean profiles are drawn, by their upper bounds on I/U.
const GROUPS: [(f64, &str); 3] = [(2.0, "I/U < 2"), (6.0, "2 ≤ I/U < 6"), (f64::INFINITY, "I/U ≥ 6")];

struct Atlas {
    /// N, U and L.
    webs: Vec<[usize; 3]>,
    axes: Axes,
    options: ModelOptions,
    engine: Engine,
}

pub(super) fn run(study: &mut EnsembleStudy, is_atlas: bool, job: &mut Job) -> Result<()> {
    let sizes = Sizes::filled(&mut study.sizes, if is_atlas { "2:20,25:60:5" } else { "2:60" })?;
    require!(sizes.iter().all(|&size| size <= MAX_SIZE), "an atlas is limited to webs of {MAX_SIZE} species");
    let of_size = |count: usize| {
        let uppers = if is_atlas { 2..=count / 2 } else { 1..=1 };
        uppers.flat_map(move |upper| (upper + usize::from(is_atlas)..count).map(move |lower| [count, upper, lower]))
    };
    let axes = study.fill_axes(["0:1:20", "0:2:40", "1.5"], job)?;
    let atlas = Atlas {
        webs: sizes.into_iter().flat_map(of_size).collect(),
        axes,
        options: study.modelling.options(),
        engine: job.common.engine,
    };
    atlas.engine.check()?;
    Model::new(&Web::chain(2)?, &atlas.options)?;
    job.gather(study, &atlas)?.map_or(Ok(()), |rows| report(&atlas, &rows, is_atlas, job))
}

impl Experiment for Atlas {
    fn units(&self) -> u64 {
        self.webs.len() as u64
    }

    fn tables(&self) -> Vec<(&'static str, Vec<String>)> {
        let webs = columns(
            "species U L links connectance intermediate_to_top top_level stable proportion_stable proportion_stable_F_up_to_1",
        );
        vec![("webs.csv", webs), ("profiles.csv", columns("runs"))]
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let web = self.web(index, random)?;
        let (graph, profile) =
            (Graph::of(&web), Profile::compute(&Model::new(&web, &self.options)?, &self.axes, self.engine, &())?);
        let top_level = graph.heights().0.into_iter().fold(1.0, f64::max) - 1.0;
        let saturating = profile
            .stable()
            .iter()
            .enumerate()
            .filter(|&(point, _)| profile.grid().coordinate(point, Feeding as usize) <= 1.0);
        let (stable, points) =
            saturating.fold((0.0, 0.0), |(stable, points), (_, &verdict)| (stable + f64::from(verdict), points + 1.0));
        let structure =
            [web.links().len().into(), web.connectance().into(), graph.intermediate_to_top().into(), top_level.into()];
        let stability = [profile.stable_count() as f64, profile.proportion_stable(), stable / points].map(Cell::from);
        output.row(0, self.webs[index as usize].map(Cell::from).into_iter().chain(structure).chain(stability));
        // Lengths of runs of equal verdicts, in the order of the grid, starting with a run that is not stable.
        let runs = profile.stable().chunk_by(|a, b| a == b).map(|run| run.len().to_string());
        output.row(
            1,
            [Cell::Text(
                profile.stable()[0].then(|| "0".to_owned()).into_iter().chain(runs).collect::<Vec<_>>().join(" "),
            )],
        );
        Ok(())
    }

    fn web(&self, index: u64, _: &mut Random) -> Result<Web> {
        let [count, upper, lower] = self.webs[index as usize];
        Web::ul(count, upper, lower)
    }
}

fn report(atlas: &Atlas, rows: &Rows, is_atlas: bool, job: &mut Job) -> Result<()> {
    let group_of = |index: u64| {
        let [count, upper, _] = atlas.webs[index as usize];
        GROUPS.iter().position(|group| ((count - 2 * upper) as f64) < group.0 * upper as f64).unwrap_or(0)
    };
    let (mut all, mut groups) = (Moments::default(), [Moments::default(); 3]);
    let (mut points, step): (Vec<[f64; 7]>, u64) = (Vec::new(), atlas.units().div_ceil(MAX_SCATTER_POINTS));
    rows.each(0, |row| {
        let values = [
            "species",
            "L",
            "connectance",
            "intermediate_to_top",
            "top_level",
            "proportion_stable_F_up_to_1",
            "proportion_stable",
        ]
        .map(|column| row.number(column));
        all.add(values[6]);
        groups[group_of(row.index())].add(values[6]);
        points.extend((row.index() % step == 0 || values[1] == 1.0).then_some(values));
    })?;
    put_mean(&all, job);
    let summary = GROUPS
        .iter()
        .zip(&groups)
        .map(|(group, sample)| record![group.1, sample.count(), sample.mean(), sample.standard_error()]);
    job.records("groups.csv", "groups", &["group", "webs", "mean_stability", "standard_error"], summary.collect())?;
    let caption = figure::settings(&atlas.axes, &[Production, Feeding]);
    let title = if is_atlas { "The atlas of U/L webs" } else { "Webs with U = 1" };
    job.figure("profiles", title, || {
        let grid = atlas.axes.grid()?;
        let mut counts = [(); 3].map(|()| vec![0u32; grid.points()]);
        rows.each(1, |row| {
            let verdicts = row
                .text("runs")
                .split(' ')
                .enumerate()
                .flat_map(|(run, length)| std::iter::repeat_n(run as u32 % 2, length.parse().unwrap_or(0)));
            counts[group_of(row.index())].iter_mut().zip(verdicts).for_each(|(count, stable)| *count += stable);
        })?;
        let plane = |group: usize| {
            let mean = Plane::mean(&atlas.axes.space(), &grid, [Feeding as usize, Production as usize], |point| {
                f64::from(counts[group][point]) / groups[group].count() as f64
            });
            (
                format!("{}: {} webs\nmean P = {}", GROUPS[group].1, groups[group].count(), groups[group].describe()),
                mean.of_many(),
            )
        };
        Ok(figure::ensemble::mean_profiles(
            &(0..3).filter(|&group| groups[group].count() > 0).map(plane).collect::<Vec<_>>(),
        )
        .captioned(&caption))
    })?;
    if !is_atlas {
        let part = |chains: bool| {
            points
                .iter()
                .filter(|values| (values[1] == 1.0) == chains)
                .map(|values| [values[0], values[6]])
                .collect::<Vec<_>>()
        };
        job.put("chains", part(true));
        return job
            .figure("sizes", title, || Ok(figure::ensemble::omnivory(part(true), part(false)).captioned(&caption)));
    }
    type Measure = fn(&[f64; 7]) -> f64;
    let measures: [(&str, &str, Measure); 3] = [
        ("complexity", "N × connectance", |values| values[0] * values[2]),
        ("ratio", "intermediate-to-top ratio I/U", |values| values[3]),
        ("level", "top trophic level (producers at 0)", |values| values[4]),
    ];
    measures.into_iter().try_for_each(|(file, label, measure)| {
        let panels = [("F up to 1", 5), ("all F", 6)].map(|(name, column)| {
            (name.to_owned(), points.iter().map(|values| [measure(values), values[column]]).collect())
        });
        job.figure(file, title, || Ok(figure::ensemble::scatters(label, &panels).captioned(&caption)))
    })
}
