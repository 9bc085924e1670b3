//! Draws a raster: as outlines, or as squares with one path for each colour.

use std::fmt::Write;

use super::canvas::Canvas;
use super::outline::outlines;
use crate::figure::draw::colour::WHITE;
use crate::figure::draw::described::raster::Edges;
use crate::figure::draw::{Colour, Raster, Stroke, Xy};

/// A run of squares takes about 15 bytes, so a raster stays well under 1 MB with this many.
const MAX_RUNS: usize = 45_000;
/// Closes the hairline that a viewer leaves between two regions.
const SEAM: f64 = 0.3;

/// The outlines of some cells, with their paint.
pub(super) struct Region {
    pub rings: Vec<Vec<Xy>>,
    pub fill: Option<Colour>,
    pub edge: Option<Stroke>,
}

/// From the lowest to the highest, for a raster with these corners. `cell` is the length of one on the page.
pub(super) fn regions(raster: &Raster, [first, last]: [Xy; 2], cell: f64) -> Vec<Region> {
    let cells = raster.cells();
    let placed =
        |point: &Xy| [0, 1].map(|k| first[k] + (point[k] + 0.5) * ((last[k] - first[k]) / raster.counts[k] as f64));
    let region = |is_inside: &dyn Fn(usize) -> bool, fill: Option<Colour>, edge: Option<Stroke>| {
        let rings = outlines(raster.counts, &|own| is_inside(cells[own]), cell);
        Region { rings: rings.iter().map(|ring| ring.iter().map(placed).collect()).collect(), fill, edge }
    };
    let shown = raster.shades.iter().enumerate().filter(|&(level, &shade)| shade != WHITE && cells.contains(&level));
    match raster.edges {
        Edges::Square | Edges::Smooth => shown
            .map(|(own, &shade)| region(&|cell| cell == own, Some(shade), Some(Stroke::solid(shade, SEAM))))
            .collect(),
        Edges::Outline(stroke) => vec![region(&|cell| cell > 0, None, Some(stroke))],
        Edges::Contours(rim) => {
            // The rim lies underneath, and only its outer half shows.
            let rim = rim.map(|rim| region(&|cell| cell > 0, None, Some(rim)));
            rim.into_iter()
                .chain(shown.map(|(level, &shade)| region(&|cell| cell >= level, Some(shade), None)))
                .collect()
        }
    }
}

/// `corners` are the raster's corners on the canvas.
pub(super) fn draw(raster: &Raster, canvas: &mut Canvas, corners @ [first, last]: [Xy; 2]) {
    let step = [0, 1].map(|k| (last[k] - first[k]) / raster.counts[k] as f64);
    if raster.edges == Edges::Square {
        return squares(raster, &raster.cells(), canvas, first, step);
    }
    for Region { rings, fill, edge } in regions(raster, corners, step[0].abs().max(step[1].abs())) {
        let paint = canvas.paint(fill, edge);
        rings.iter().for_each(|ring| canvas.polygon(ring, paint));
        canvas.end_path();
    }
}

/// Too speckled a raster is drawn from every second row and column, or every third, and so on.
fn squares(raster: &Raster, cells: &[usize], canvas: &mut Canvas, origin: Xy, step: Xy) {
    for every in 1.. {
        let mut paths: Vec<(Colour, String)> = raster.shades.iter().map(|&shade| (shade, String::new())).collect();
        let mut runs = 0;
        for (row, cells) in cells.chunks(raster.counts[0]).step_by(every).enumerate() {
            let kept: Vec<usize> = cells.iter().copied().step_by(every).collect();
            let mut column = 0;
            for run in kept.chunk_by(|a, b| a == b) {
                if let Some((_, data)) = paths.get_mut(run[0]).filter(|(shade, _)| *shade != WHITE) {
                    _ = write!(data, "M{column} {row}h{0}v1h-{0}z", run.len());
                    runs += 1;
                }
                column += run.len();
            }
        }
        if runs <= MAX_RUNS {
            if every > 1 {
                canvas.note(&format!("only one row and column in {every} is drawn, to keep the file small"));
            }
            paths.retain(|(_, data)| !data.is_empty());
            return canvas.cell_paths(paths, origin, step.map(|side| side * every as f64));
        }
    }
}
