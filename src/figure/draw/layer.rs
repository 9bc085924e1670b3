//! The marks inside a chart, in the units of its data.

use std::collections::HashSet;
use std::fmt::Write;

use super::canvas::{Canvas, Type, closed, short};
use super::colour::{Colour, WHITE};
use super::{Anchor, Raster, Shape, Stroke, Xy};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Marker {
    pub shape: Shape,
    pub radius: f64,
    pub fill: Colour,
    pub edge: Option<Stroke>,
}

impl Marker {
    pub const fn filled(shape: Shape, radius: f64, fill: Colour) -> Self {
        Self { shape, radius, fill, edge: None }
    }

    /// With a dark edge, to stand out from any ground.
    pub const fn edged(shape: Shape, radius: f64, fill: Colour) -> Self {
        Self { shape, radius, fill, edge: Some(Stroke::THIN) }
    }

    pub const fn open(shape: Shape, radius: f64, colour: Colour) -> Self {
        Self { shape, radius, fill: WHITE, edge: Some(Stroke::solid(colour, 1.3)) }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, places: impl Iterator<Item = Xy>) {
        // Marks that would cover each other are drawn once.
        let grain = if self.edge.is_some() { 0.3 } else { 0.6 * self.radius };
        let mut seen: HashSet<[i64; 2]> = HashSet::new();
        let visible = places.filter(|place| {
            place.iter().all(|value| value.is_finite()) && seen.insert(place.map(|value| (value / grain) as i64))
        });
        let outlines = visible.map(|place| self.shape.outline(place, self.radius));
        match self.edge {
            Some(_) => outlines.for_each(|outline| canvas.path(outline, Some(self.fill), self.edge)),
            None => canvas.path(outlines.collect(), Some(self.fill), None),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Layer {
    Cells(Raster),
    /// A point that is not finite breaks the line.
    Line(Vec<Xy>, Stroke),
    /// Start, end and bend: how far the middle bows to the left, as a share of the length.
    Segments(Vec<(Xy, Xy, f64)>, Stroke),
    Points(Vec<Xy>, Marker),
    Polygons(Vec<Vec<Xy>>, Colour, Option<Stroke>),
    /// `nudge` moves the text on the page, rightward and upward.
    Text {
        at: Xy,
        nudge: Xy,
        text: String,
        size: f64,
        anchor: Anchor,
        colour: Colour,
    },
}

impl Layer {
    pub fn text(at: Xy, nudge: Xy, text: impl Into<String>, anchor: Anchor) -> Self {
        Self::Text { at, nudge, text: text.into(), size: super::canvas::SMALL_SIZE, anchor, colour: super::colour::INK }
    }

    /// Rectangles, each by two opposite corners.
    pub fn boxes(boxes: impl IntoIterator<Item = [Xy; 2]>, fill: Colour) -> Self {
        let corners = boxes.into_iter().map(|[[a, b], [c, d]]| vec![[a, b], [c, b], [c, d], [a, d]]);
        Self::Polygons(corners.collect(), fill, None)
    }

    /// Whether it may reach over the edge of the panel, as a mark on the edge should.
    pub(super) fn overhangs(&self) -> bool {
        matches!(self, Self::Text { .. } | Self::Points(_, Marker { edge: Some(_), .. }))
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, place: &dyn Fn(Xy) -> Xy, run_budget: usize) {
        let placed = |points: &[Xy]| points.iter().map(|&point| place(point)).collect::<Vec<_>>();
        match self {
            Self::Cells(raster) => raster.draw(canvas, raster.corners.map(place), run_budget),
            Self::Line(points, stroke) => canvas.line(&placed(points), *stroke),
            Self::Segments(segments, stroke) => {
                // Translucent strokes darken each other only if they are separate paths.
                for batch in segments.chunks(segments.len().div_ceil(400).max(1)) {
                    canvas.path(
                        batch.iter().map(|&(from, to, bend)| bowed(place(from), place(to), bend)).collect(),
                        None,
                        Some(*stroke),
                    );
                }
            }
            Self::Points(points, marker) => marker.draw(canvas, placed(points).into_iter()),
            Self::Polygons(polygons, fill, edge) => {
                canvas.path(polygons.iter().map(|corners| closed(&placed(corners))).collect(), Some(*fill), *edge)
            }
            Self::Text { at, nudge, text, size, anchor, colour } => {
                let [x, y] = place(*at);
                canvas.text(text, [x + nudge[0], y - nudge[1]], Type { colour: *colour, ..Type::new(*size, *anchor) });
            }
        }
    }
}

fn bowed([x0, y0]: Xy, [x1, y1]: Xy, bend: f64) -> String {
    let tenth = |value: f64| (short(value) * 10.0).round() / 10.0;
    let mut data = format!("M{} {}", tenth(x0), tenth(y0));
    if bend != 0.0 {
        let control = [(x0 + x1) / 2.0 + 2.0 * bend * (y1 - y0), (y0 + y1) / 2.0 - 2.0 * bend * (x1 - x0)];
        _ = write!(data, "Q{} {}", short(control[0]).round(), short(control[1]).round());
    }
    data + &format!(" {} {}", tenth(x1), tenth(y1))
}
