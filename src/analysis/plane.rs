//! A grid's values seen along two parameters.

use super::Profile;
use crate::model::{Axes, Parameter};
use crate::numerics::{Axis, Grid};

/// A finer axis is averaged down to this many cells, which is more than a figure can show.
const MAX_CELLS: usize = 600;

/// The mean of a value over all parameters but two.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Plane {
    /// Across, then up.
    pub parameters: [Parameter; 2],
    pub axes: [Axis; 2],
    /// The other parameters that are swept.
    pub overlaid: Vec<Parameter>,
    /// The number of values behind each cell.
    pub depth: usize,
    values: Vec<f64>,
}

impl Plane {
    /// The share of stable points.
    pub fn of(profile: &Profile, drawn: [Parameter; 2]) -> Self {
        Self::mean(profile.axes(), profile.grid(), drawn, |point| f64::from(profile.stable()[point]))
    }

    pub fn mean(axes: &Axes, grid: &Grid, parameters: [Parameter; 2], value: impl Fn(usize) -> f64) -> Self {
        let cells = parameters.map(|parameter| axes[parameter].thinned(MAX_CELLS));
        let mut sums = vec![(0.0, 0usize); cells[0].count() * cells[1].count()];
        for point in 0..grid.points() {
            let [x, y] = [0, 1]
                .map(|k| grid.position(point, parameters[k] as usize) * cells[k].count() / axes[parameters[k]].count());
            let sum = &mut sums[y * cells[0].count() + x];
            *sum = (sum.0 + value(point), sum.1 + 1);
        }
        Self {
            parameters,
            axes: cells,
            overlaid: axes.swept().into_iter().filter(|parameter| !parameters.contains(parameter)).collect(),
            depth: grid.points().div_ceil(sums.len()),
            values: sums.into_iter().map(|(sum, count)| sum / count as f64).collect(),
        }
    }

    /// Marks the values as means over many webs.
    pub fn of_many(self) -> Self {
        Self { overlaid: Vec::new(), depth: usize::MAX, ..self }
    }

    pub fn value(&self, x: usize, y: usize) -> f64 {
        self.values[y * self.axes[0].count() + x]
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }
}
