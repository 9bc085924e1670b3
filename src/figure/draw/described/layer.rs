//! The marks inside a chart, in the units of its data. Widths and radii are in the units of the layout.

use serde::{Deserialize, Serialize};

use super::colour::{self, Colour, INK, WHITE};
use super::network::Network;
use super::raster::Raster;
use super::stored_points;
use crate::figure::draw::Xy;
use crate::figure::draw::font::italic;
use crate::text::shortened;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Dashes {
    None,
    Long,
    Dotted,
    DashDot,
    Short,
}

impl Dashes {
    /// The lengths of strokes and gaps, in turn.
    pub(in crate::figure::draw) fn pattern(self) -> &'static [f64] {
        match self {
            Self::None => &[],
            Self::Long => &[7.0, 3.0],
            Self::Dotted => &[1.8, 2.5],
            Self::DashDot => &[8.0, 2.5, 2.0, 2.5],
            Self::Short => &[4.5, 3.5],
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stroke {
    pub colour: Colour,
    pub width: f64,
    pub dashes: Dashes,
    pub opacity: f64,
}

impl Stroke {
    pub const THIN: Self = Self::solid(INK, 0.8);

    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashes: Dashes::None, opacity: 1.0 }
    }

    pub const fn dashed(colour: Colour, width: f64) -> Self {
        Self { dashes: Dashes::Short, ..Self::solid(colour, width) }
    }

    pub const fn dotted(colour: Colour, width: f64) -> Self {
        Self { dashes: Dashes::Dotted, ..Self::solid(colour, width) }
    }

    /// The `index`-th of several lines, told apart by colour and by dashes.
    pub fn series(index: usize) -> Self {
        let dashes = [Dashes::None, Dashes::Long, Dashes::Dotted, Dashes::DashDot, Dashes::Short][index % 5];
        Self { dashes, ..Self::solid(colour::series(index), 1.7) }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Shape {
    Circle,
    Square,
    Diamond,
    Triangle,
}

impl Shape {
    pub fn series(index: usize) -> Self {
        [Self::Circle, Self::Square, Self::Triangle, Self::Diamond][index % 4]
    }

    /// At a radius of 1, with y downward. A circle has none.
    pub(in crate::figure::draw) fn corners(self) -> &'static [Xy] {
        match self {
            Self::Circle => &[],
            Self::Square => &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
            Self::Diamond => &[[0.0, -1.3], [1.3, 0.0], [0.0, 1.3], [-1.3, 0.0]],
            Self::Triangle => &[[0.0, -1.3], [1.2, 0.85], [-1.2, 0.85]],
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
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
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Layer {
    Cells(Raster),
    /// A point that is not finite breaks the line.
    Line(#[serde(with = "stored_points")] Vec<Xy>, Stroke),
    /// Each from its start to its end.
    Segments(Vec<[Xy; 2]>, Stroke),
    Points(#[serde(with = "stored_points")] Vec<Xy>, Marker),
    Polygons(Vec<Vec<Xy>>, Colour, Option<Stroke>),
    /// Polygons with an opacity, through which what lies behind shows.
    Veil(Vec<Vec<Xy>>, Colour, f64),
    /// `nudge` moves the text on the page, rightward and upward. The chart makes room for it outside the panel.
    Text {
        at: Xy,
        nudge: Xy,
        text: String,
        anchor: Anchor,
    },
    /// A text that reads upward, with its middle a nudge away from a point.
    Upright {
        at: Xy,
        nudge: Xy,
        text: String,
    },
    /// Names beside their points, the most wanted first, as far as there is room between the other points.
    Names {
        named: Vec<(Xy, String)>,
        others: Vec<Xy>,
    },
    /// The numbers from 1, above the panel, each with a line to its x.
    Numbers(Vec<f64>),
    Network(Network),
}

impl Layer {
    pub fn text(at: Xy, nudge: Xy, text: &str, anchor: Anchor) -> Self {
        Self::Text { at, nudge, text: shortened(text, 60), anchor }
    }

    /// A text with a symbol in italics after it.
    pub fn symbol(at: Xy, nudge: Xy, text: &str, symbol: &str, anchor: Anchor) -> Self {
        let text = format!("{} {}", shortened(text, 60), italic(&shortened(symbol, 40)));
        Self::Text { at, nudge, text: text.trim_start().to_owned(), anchor }
    }

    /// A text, turned to read upward.
    pub fn upright(self) -> Self {
        if let Self::Text { at, nudge, text, .. } = self { Self::Upright { at, nudge, text } } else { self }
    }

    /// Rectangles, each by two opposite corners.
    pub fn boxes(boxes: impl IntoIterator<Item = [Xy; 2]>, fill: Colour) -> Self {
        let corners = boxes.into_iter().map(|[[a, b], [c, d]]| vec![[a, b], [c, b], [c, d], [a, d]]);
        Self::Polygons(corners.collect(), fill, None)
    }

    /// Whether it may reach over the edge of the panel, as a mark on the edge should.
    pub(in crate::figure::draw) fn overhangs(&self) -> bool {
        matches!(self, Self::Text { .. } | Self::Numbers(_) | Self::Points(_, Marker { edge: Some(_), .. }))
    }
}
