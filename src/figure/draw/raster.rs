//! A grid of coloured cells, drawn as one path for each colour.

use std::collections::BTreeMap;
use std::fmt::Write;

use svg::node::element::{Group, Path};

use super::Xy;
use super::canvas::Canvas;
use super::colour::{Colour, WHITE};

/// A run takes about 15 bytes, so all rasters of a figure together stay under 1 MB with this many.
pub(super) const MAX_RUNS: usize = 45_000;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Raster {
    columns: usize,
    /// Row by row, from the row at `corners[0]`.
    cells: Vec<Colour>,
    /// The outer corners of the first and the last cell.
    pub(super) corners: [Xy; 2],
}

impl Raster {
    /// Cells centred on evenly spaced values from `first` to `last`.
    pub fn centred(counts: [usize; 2], first: Xy, last: Xy, colour: impl Fn(usize, usize) -> Colour) -> Self {
        let half =
            [0, 1].map(|k| if counts[k] > 1 { 0.5 * (last[k] - first[k]) / (counts[k] - 1) as f64 } else { 0.5 });
        let cells = (0..counts[0] * counts[1]).map(|index| colour(index % counts[0], index / counts[0])).collect();
        Self {
            columns: counts[0],
            cells,
            corners: [[0, 1].map(|k| first[k] - half[k]), [0, 1].map(|k| last[k] + half[k])],
        }
    }

    /// Cell `(i, j)` is centred on `(i, j)`.
    pub fn indexed(counts: [usize; 2], colour: impl Fn(usize, usize) -> Colour) -> Self {
        Self::centred(counts, [0.0; 2], counts.map(|count| count as f64 - 1.0), colour)
    }

    /// Row, first column and length of each run of one colour, when only every `step`-th row and column is kept.
    fn runs(&self, step: usize) -> Vec<(Colour, [usize; 3])> {
        let mut runs: Vec<(Colour, [usize; 3])> = Vec::new();
        for (row, cells) in self.cells.chunks(self.columns).step_by(step).enumerate() {
            for (column, &colour) in cells.iter().step_by(step).enumerate().filter(|(_, colour)| **colour != WHITE) {
                match runs.last_mut() {
                    Some((same, [at, start, length])) if (*same, *at, *start + *length) == (colour, row, column) => {
                        *length += 1
                    }
                    _ => runs.push((colour, [row, column, 1])),
                }
            }
        }
        runs
    }

    /// `corners` are the raster's corners on the canvas. Too speckled a raster is thinned to `budget` runs.
    pub(super) fn draw(&self, canvas: &mut Canvas, [first, last]: [Xy; 2], budget: usize) {
        let mut attempts = (1..).map(|step| (step, self.runs(step)));
        let Some((step, runs)) = attempts.find(|(_, runs)| runs.len() <= budget.max(1)) else { return };
        let mut paths: BTreeMap<Colour, String> = BTreeMap::new();
        for (colour, [row, column, length]) in runs {
            _ = write!(paths.entry(colour).or_default(), "M{column} {row}h{length}v1h-{length}z");
        }
        let counts = [self.columns, self.cells.len() / self.columns];
        let [width, height] = [0, 1].map(|k| (last[k] - first[k]) * step as f64 / counts[k] as f64);
        let transform = format!("matrix({width:.6} 0 0 {height:.6} {:.3} {:.3})", first[0], first[1]);
        let group = Group::new().set("transform", transform).set("shape-rendering", "crispEdges");
        let paths = paths.into_iter().map(|(colour, data)| Path::new().set("fill", colour.to_string()).set("d", data));
        canvas.add(paths.fold(group, Group::add));
    }
}
