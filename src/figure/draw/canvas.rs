//! Shapes and text in the figure's own units, with y downward.

use std::fmt::Write;

use svg::Node;
use svg::node::element::{ClipPath, Group, Path, Rectangle, TSpan, Text};

use super::colour::{Colour, INK, WHITE};
use super::{Xy, font};
use crate::text::shortened;

pub(super) const LABEL_SIZE: f64 = 13.0;
pub(super) const SMALL_SIZE: f64 = 11.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }

    pub fn outline(&self) -> String {
        closed(&[
            [self.left, self.top],
            [self.right(), self.top],
            [self.right(), self.bottom()],
            [self.left, self.bottom()],
        ])
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Stroke {
    pub colour: Colour,
    pub width: f64,
    pub dashes: Option<&'static str>,
    pub opacity: f64,
}

impl Stroke {
    pub const THIN: Self = Self::solid(INK, 0.8);

    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashes: None, opacity: 1.0 }
    }

    pub const fn dashed(colour: Colour, width: f64) -> Self {
        Self { dashes: Some("5 3.5"), ..Self::solid(colour, width) }
    }

    /// The `index`-th of several lines, told apart by colour and by dashes.
    pub fn series(index: usize) -> Self {
        let dashes = [None, Some("7 3"), Some("2 2.5"), Some("8 2.5 2 2.5"), Some("4 4")][index % 5];
        Self { dashes, ..Self::solid(super::colour::series(index), 1.7) }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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

    pub(super) fn outline(self, [x, y]: Xy, radius: f64) -> String {
        let polygon = |corners: &[Xy]| {
            closed(&corners.iter().map(|[dx, dy]| [x + dx * radius, y + dy * radius]).collect::<Vec<_>>())
        };
        match self {
            Self::Circle => {
                let (radius, across) = (short(radius), short(2.0 * radius));
                format!(
                    "M{} {}a{radius} {radius} 0 1 0 {across} 0a{radius} {radius} 0 1 0-{across} 0z",
                    short(x - radius),
                    short(y)
                )
            }
            Self::Square => polygon(&[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]]),
            Self::Diamond => polygon(&[[0.0, -1.3], [1.3, 0.0], [0.0, 1.3], [-1.3, 0.0]]),
            Self::Triangle => polygon(&[[0.0, -1.3], [1.2, 0.85], [-1.2, 0.85]]),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// A text, and a symbol in italics after it.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Label {
    pub text: String,
    pub symbol: String,
}

impl Label {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), symbol: String::new() }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Type {
    pub size: f64,
    pub anchor: Anchor,
    pub colour: Colour,
    /// Reads upward.
    pub upright: bool,
}

impl Type {
    pub fn new(size: f64, anchor: Anchor) -> Self {
        Self { size, anchor, colour: INK, upright: false }
    }
}

/// Two decimals are finer than a printer's dot.
pub(super) fn short(value: f64) -> f64 {
    (value.clamp(-1e5, 1e5) * 100.0).round() / 100.0 + 0.0
}

/// Path data through the points. One that is not finite breaks the line.
pub(super) fn through(points: &[Xy]) -> String {
    let (mut data, mut last) = (String::new(), None::<Xy>);
    for (index, &[x, y]) in points.iter().enumerate() {
        let near = last.is_some_and(|[a, b]| (a - x).abs() + (b - y).abs() < 0.3) && index + 1 < points.len();
        if !(x.is_finite() && y.is_finite()) {
            last = None;
        } else if !near {
            _ = write!(data, "{}{} {}", if last.replace([x, y]).is_some() { 'L' } else { 'M' }, short(x), short(y));
        }
    }
    data
}

pub(super) fn closed(points: &[Xy]) -> String {
    through(points) + "z"
}

#[derive(Default)]
pub(super) struct Canvas {
    group: Group,
    clips: usize,
}

impl Canvas {
    pub fn add(&mut self, node: impl Into<Box<dyn Node>>) {
        self.group.append(node);
    }

    pub fn path(&mut self, data: String, fill: Option<Colour>, stroke: Option<Stroke>) {
        if data.len() < 2 {
            return;
        }
        let mut path = Path::new().set("d", data).set("fill", fill.map_or("none".into(), |fill| fill.to_string()));
        if let Some(stroke) = stroke {
            path = path.set("stroke", stroke.colour.to_string()).set("stroke-width", short(stroke.width));
            stroke.dashes.into_iter().for_each(|dashes| path.assign("stroke-dasharray", dashes));
            (stroke.opacity < 1.0).then(|| path.assign("stroke-opacity", short(stroke.opacity)));
        }
        self.add(path);
    }

    pub fn line(&mut self, points: &[Xy], stroke: Stroke) {
        self.path(through(points), None, Some(stroke));
    }

    /// `at` is the middle of the letters' height.
    pub fn label(&mut self, label: &Label, [x, y]: Xy, style: Type) {
        let mut text =
            Text::new(shortened(&label.text, 400)).set("font-size", style.size).set("fill", style.colour.to_string());
        if !label.symbol.is_empty() {
            text.append(TSpan::new(shortened(&label.symbol, 40)).set("font-style", "oblique"));
        }
        text.assign("text-anchor", ["start", "middle", "end"][style.anchor as usize]);
        text.assign("x", short(x));
        text.assign("y", short(y + 0.35 * style.size));
        style.upright.then(|| text.assign("transform", format!("rotate(-90 {} {})", short(x), short(y))));
        self.add(text);
    }

    pub fn text(&mut self, text: &str, at: Xy, style: Type) {
        self.label(&Label::plain(text), at, style);
    }

    /// Draws with nothing showing outside the frame.
    pub fn clipped(&mut self, frame: Frame, draw: impl FnOnce(&mut Self)) {
        self.clips += 1;
        let id = format!("panel{}", self.clips);
        self.add(ClipPath::new().set("id", id.as_str()).add(Path::new().set("d", frame.outline())));
        let outer = std::mem::replace(&mut self.group, Group::new().set("clip-path", format!("url(#{id})")));
        draw(self);
        let inner = std::mem::replace(&mut self.group, outer);
        self.add(inner);
    }

    pub fn finish(self, width: f64, height: f64) -> String {
        let (width, height) = (width.ceil(), height.ceil());
        let paper = Rectangle::new().set("width", width).set("height", height).set("fill", WHITE.to_string());
        let document =
            svg::Document::new().set("width", width).set("height", height).set("viewBox", (0.0, 0.0, width, height));
        format!(
            "{}\n",
            document.add(paper).add(self.group.set("font-family", font::FAMILY).set("stroke-linejoin", "round"))
        )
    }
}
