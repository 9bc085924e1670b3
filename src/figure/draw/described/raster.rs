//! A grid of coloured cells.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::colour::Colour;
use super::layer::Stroke;
use crate::figure::draw::Xy;

/// How the cells are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(in crate::figure::draw) enum Edges {
    /// As squares, for cells that are things of their own.
    Square,
    /// The cells are samples of a plane, and each colour gets a smooth outline.
    Smooth,
    /// Likewise, for colours that are levels of one amount. All above the lowest level can have a line around them.
    Contours(Option<Stroke>),
    /// Only a line around all levels but the lowest, through which what lies underneath shows.
    Outline(Stroke),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Raster {
    /// Columns and rows.
    pub(in crate::figure::draw) counts: [usize; 2],
    pub(in crate::figure::draw) shades: Vec<Colour>,
    /// Row by row, each as a place in `shades` and a number of cells.
    runs: Vec<[usize; 2]>,
    /// The outer corners of the first and the last cell.
    pub(in crate::figure::draw) corners: [Xy; 2],
    pub(in crate::figure::draw) edges: Edges,
}

impl Raster {
    /// Levels, each with its shade, at evenly spaced values from the first of `ends` to the second.
    pub fn levels(counts: [usize; 2], ends: [Xy; 2], shades: Vec<Colour>, level: &dyn Fn([usize; 2]) -> usize) -> Self {
        let mut runs: Vec<[usize; 2]> = Vec::new();
        for cell in (0..counts[0] * counts[1]).map(|index| level([index % counts[0], index / counts[0]])) {
            match runs.last_mut() {
                Some([shade, length]) if *shade == cell => *length += 1,
                _ => runs.push([cell, 1]),
            }
        }
        let [first, last] = ends;
        let half =
            [0, 1].map(|k| if counts[k] > 1 { 0.5 * (last[k] - first[k]) / (counts[k] - 1) as f64 } else { 0.5 });
        let corners = [[0, 1].map(|k| first[k] - half[k]), [0, 1].map(|k| last[k] + half[k])];
        Self { counts, shades, runs, corners, edges: Edges::Contours(None) }
    }

    /// Regions of colours that have no order, sampled at evenly spaced values.
    pub fn regions(counts: [usize; 2], ends: [Xy; 2], colour: &dyn Fn([usize; 2]) -> Colour) -> Self {
        let colours: Vec<Colour> =
            (0..counts[0] * counts[1]).map(|index| colour([index % counts[0], index / counts[0]])).collect();
        let mut places: BTreeMap<Colour, usize> = colours.chunk_by(|a, b| a == b).map(|run| (run[0], 0)).collect();
        places.values_mut().enumerate().for_each(|(index, place)| *place = index);
        let level = |[x, y]: [usize; 2]| places[&colours[y * counts[0] + x]];
        Self { edges: Edges::Smooth, ..Self::levels(counts, ends, places.keys().copied().collect(), &level) }
    }

    /// Square cells, centred on evenly spaced values.
    pub fn squares(counts: [usize; 2], ends: [Xy; 2], colour: &dyn Fn([usize; 2]) -> Colour) -> Self {
        Self { edges: Edges::Square, ..Self::regions(counts, ends, colour) }
    }

    /// The line around the samples that are inside a region.
    pub fn outline(counts: [usize; 2], ends: [Xy; 2], stroke: Stroke, is_inside: &dyn Fn([usize; 2]) -> bool) -> Self {
        Self {
            edges: Edges::Outline(stroke),
            ..Self::levels(counts, ends, Vec::new(), &|cell| usize::from(is_inside(cell)))
        }
    }

    /// Draws a line around all levels but the lowest, so that the palest and smallest island shows.
    pub fn rimmed(self, stroke: Stroke) -> Self {
        Self { edges: Edges::Contours(Some(stroke)), ..self }
    }

    /// Each cell's place in the shades, row by row.
    pub(in crate::figure::draw) fn cells(&self) -> Vec<usize> {
        self.runs.iter().flat_map(|&[shade, length]| std::iter::repeat_n(shade, length)).collect()
    }
}
