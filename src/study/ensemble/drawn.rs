//! Random webs of several sizes and origins, each tested on a grid or with random parameters.

use crate::analysis::Profile;
use crate::analysis::sampling::{Ranges, Sampling};
use crate::error::{Result, invalid};
use crate::formats::write::Cell;
use crate::model::{Axes, Model, ModelOptions, Parameter};
use crate::numerics::{Engine, Random};
use crate::study::runner::{Experiment, Output, columns};
use crate::web::niche::RandomModel;
use crate::web::pool::Sampler;
use crate::web::{Graph, Web};

pub(super) enum Origin<'a> {
    Pool(Sampler<'a>),
    /// With its connectance.
    Random(RandomModel, f64),
}

pub(super) enum Test {
    Grid(Axes),
    /// With the number of draws.
    Random(Ranges, u64),
}

pub(super) struct Drawn<'a> {
    /// With their labels.
    pub origins: Vec<(String, Origin<'a>)>,
    pub sizes: Vec<usize>,
    /// For each origin and size.
    pub webs: u64,
    pub test: Test,
    pub options: ModelOptions,
    pub engine: Engine,
}

pub(super) fn correlation_column(parameter: Parameter) -> String {
    format!("correlation_{}", parameter.key())
}

impl Drawn<'_> {
    /// The origin and the size of a web, as places in their lists. Both cycle, so that any stretch of indices is a
    /// fair sample, and a run with more webs starts with the rows of a smaller one.
    pub fn cell(&self, index: u64) -> (usize, usize) {
        let sizes = self.sizes.len() as u64;
        ((index / sizes % self.origins.len() as u64) as usize, (index % sizes) as usize)
    }

    fn draw(&self, index: u64, random: &mut Random) -> Result<Option<Web>> {
        let (origin, size) = self.cell(index);
        match &self.origins[origin].1 {
            Origin::Pool(sampler) => sampler.draw(self.sizes[size], random).map(Some),
            Origin::Random(model, connectance) => model.draw(self.sizes[size], *connectance, random),
        }
    }

    /// Tries one web of each kind, so that an impossible study is refused before it leaves anything behind.
    pub fn check(&self, seed: u64) -> Result<()> {
        self.engine.check()?;
        (0..(self.origins.len() * self.sizes.len()) as u64).rev().try_for_each(|index| {
            let web = self.draw(index, &mut Random::new(seed, index))?;
            web.map(|web| Model::new(&web, &self.options)).transpose().map(drop)
        })
    }
}

impl Experiment for Drawn<'_> {
    fn units(&self) -> u64 {
        self.webs.saturating_mul((self.origins.len() * self.sizes.len()) as u64)
    }

    fn tables(&self) -> Vec<(&'static str, Vec<String>)> {
        let mut names =
            columns("model species links connectance basal top intermediate_to_top stable proportion_stable");
        names.extend(
            Parameter::ALL.into_iter().filter(|_| matches!(self.test, Test::Random(..))).map(correlation_column),
        );
        vec![("webs.csv", names)]
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let (origin, size) = self.cell(index);
        let mut row: Vec<Cell> = vec![self.origins[origin].0.as_str().into(), self.sizes[size].into()];
        let Some(web) = self.draw(index, random)? else {
            row.resize(self.tables()[0].1.len(), Cell::Blank);
            output.row(0, row);
            return Ok(());
        };
        let (graph, model) = (Graph::of(&web), Model::new(&web, &self.options)?);
        row.extend([
            web.feeding_links().count().into(),
            web.connectance().into(),
            graph.producers().count().into(),
            graph.top().count().into(),
            graph.intermediate_to_top().into(),
        ]);
        match &self.test {
            Test::Grid(axes) => {
                let profile = Profile::compute(&model, axes, self.engine, &())?;
                row.extend([profile.stable_count().into(), profile.proportion_stable().into()]);
            }
            Test::Random(ranges, draws) => {
                let sampling = Sampling::compute(&model, ranges, *draws, false, random, self.engine, &())?;
                let stable = (sampling.stable.mean().unwrap_or(0.0) * *draws as f64).round();
                row.extend([stable.into(), (stable / *draws as f64).into()]);
                row.extend(sampling.overall.iter().map(|(_, correlation)| correlation.coefficient().into()));
            }
        }
        output.row(0, row);
        Ok(())
    }

    fn web(&self, index: u64, random: &mut Random) -> Result<Web> {
        self.draw(index, random)?.ok_or_else(|| invalid!("row {index} has no web: no connected one turned up"))
    }
}
