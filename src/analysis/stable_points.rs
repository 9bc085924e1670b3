//! Stable points that are spread evenly over the ranges.

use super::shared_grid::Silent;
use crate::error::Result;
use crate::model::{Axes, Model, Parameter, Point};
use crate::numerics::{Engine, Points, Progress, Sampler, StabilityTest};

/// A model with its ranges, and the means to sample those.
#[derive(Clone, Copy)]
pub(crate) struct Region<'a> {
    pub model: &'a Model,
    pub axes: &'a Axes,
    pub seed: u64,
    pub engine: Engine,
    pub progress: &'a dyn Progress,
}

impl Region<'_> {
    /// The first stable points of an even sequence, and how many points it tried. That is about `most` at most.
    pub(super) fn stable_points(&self, wanted: usize, most: usize) -> Result<(Vec<Point>, usize)> {
        let (family, grid) = (self.model.family(self.axes)?, self.axes.grid()?);
        let test = StabilityTest::new(&family, &grid, self.engine)?;
        let sampler = Sampler::unlimited(&grid, self.seed);
        let most = sampler.each_for(most);
        let dimension = Parameter::ALL.len();
        let mut stable: Vec<Point> = Vec::new();
        let mut each = 0;
        while stable.len() < wanted && each < most {
            let further = each..(each + (each / 2).max(sampler.each_for(wanted - stable.len()))).min(most);
            each = further.end;
            // Index by index, so that any first part of the points is spread evenly.
            let values: Vec<f64> = further.flat_map(|index| sampler.coordinates(index..index + 1)).collect();
            let verdicts =
                test.verdicts(Points::Listed { values: &values, dimension }, &Silent { whole: self.progress })?;
            let found = values.chunks_exact(dimension).zip(verdicts.stable).filter(|&(_, is_stable)| is_stable);
            stable.extend(found.map(|(point, _)| Point::from_slice(point)));
        }
        stable.truncate(wanted);
        Ok((stable, each * sampler.scramblings()))
    }
}
