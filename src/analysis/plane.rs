//! A grid's values seen along two parameters.

use super::StabilityMap;
use crate::model::{Dimension, Space};
use crate::numerics::{Axis, Grid};

/// A finer axis is averaged down to this many cells, which is more than a figure can show.
const MAX_CELLS: usize = 600;

/// The mean of a value over all parameters but two.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Plane {
    /// Across, then up.
    pub dimensions: [Dimension; 2],
    /// The symbols of the other parameters that are swept.
    pub overlaid: Vec<String>,
    /// The number of values behind each cell.
    pub depth: usize,
    values: Vec<f64>,
}

impl Plane {
    /// The share of stable points.
    pub fn of(swept: &StabilityMap, drawn: [usize; 2]) -> Self {
        Self::mean(&swept.space, &swept.grid, drawn, |point| f64::from(swept.verdicts.stable[point]))
    }

    pub fn mean(space: &Space, grid: &Grid, drawn: [usize; 2], value: impl Fn(usize) -> f64) -> Self {
        let dimensions =
            drawn.map(|index| Dimension { axis: space[index].axis.thinned(MAX_CELLS), ..space[index].clone() });
        let cells = [0, 1].map(|k| dimensions[k].axis.count());
        let mut sums = vec![(0.0, 0usize); cells[0] * cells[1]];
        // This many points in a row share a cell, and finding the cell is most of the work.
        let run = grid.stride(drawn[0]).min(grid.stride(drawn[1]));
        for first in (0..grid.points()).step_by(run) {
            let [x, y] = [0, 1].map(|k| grid.position(first, drawn[k]) * cells[k] / space[drawn[k]].axis.count());
            let (sum, count) = &mut sums[y * cells[0] + x];
            (first..first + run).for_each(|point| *sum += value(point));
            *count += run;
        }
        Self {
            dimensions,
            overlaid: space
                .swept()
                .into_iter()
                .filter(|index| !drawn.contains(index))
                .map(|index| space[index].symbol.clone())
                .collect(),
            depth: grid.points().div_ceil(sums.len()),
            values: sums.into_iter().map(|(sum, count)| sum / count as f64).collect(),
        }
    }

    /// Marks the values as means over many webs.
    pub fn of_many(self) -> Self {
        Self { overlaid: Vec::new(), depth: usize::MAX, ..self }
    }

    /// The same plane with a value for each cell, counted row by row.
    pub fn with_values(&self, value: impl Fn(usize) -> f64) -> Self {
        Self { values: (0..self.values.len()).map(value).collect(), ..self.clone() }
    }

    pub fn axes(&self) -> [Axis; 2] {
        [0, 1].map(|k| self.dimensions[k].axis)
    }

    pub fn value(&self, x: usize, y: usize) -> f64 {
        self.values[y * self.dimensions[0].axis.count() + x]
    }

    /// Each row's value of the parameter, and its mean.
    pub fn row_means(&self) -> Vec<[f64; 2]> {
        let [across, up] = self.axes();
        let means = self.values.chunks(across.count()).map(|row| row.iter().sum::<f64>() / row.len() as f64);
        up.values().zip(means).map(<[f64; 2]>::from).collect()
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }
}
