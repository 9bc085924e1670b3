//! One panel: two scales, the marks between them, and a key.

use serde::{Deserialize, Serialize};

use super::colour::{GREY, series};
use super::figure::Heading;
use super::key::{Key, Swatch};
use super::layer::{Layer, Marker, Shape, Stroke};
use super::network::Network;
use super::scale::Scale;
use crate::figure::draw::Xy;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Chart {
    /// It may have several lines.
    pub title: String,
    pub x: Scale,
    pub y: Scale,
    /// The width and height inside the axes, where the style sets no size.
    pub size: Xy,
    pub layers: Vec<Layer>,
    /// Takes the place of the layers where F rises, in a drawing that has no axis to turn round.
    pub layers_with_rising_f: Option<Vec<Layer>>,
    pub key: Key,
    /// That of the figure that it was, before it became a panel of another.
    pub heading: Heading,
}

impl Chart {
    pub fn new(x: Scale, y: Scale) -> Self {
        Self {
            title: String::new(),
            x,
            y,
            size: [420.0, 300.0],
            layers: Vec::new(),
            layers_with_rising_f: None,
            key: Key::default(),
            heading: Heading::default(),
        }
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    pub fn sized(self, size: Xy) -> Self {
        Self { size, ..self }
    }

    /// For a small chart, where the meanings of the axes do not fit beside their symbols.
    pub fn with_symbols_only(self) -> Self {
        Self { x: self.x.relabelled(""), y: self.y.relabelled(""), ..self }
    }

    pub fn add(&mut self, layer: Layer) {
        self.layers.push(layer);
    }

    /// Adds a layer that has any marks, with an entry in the key unless that text is there already.
    pub fn add_keyed(&mut self, layer: Layer, text: &str) {
        let swatch = match &layer {
            Layer::Line(points, stroke) if !points.is_empty() => Swatch::Line(*stroke),
            Layer::Segments(segments, stroke) if !segments.is_empty() => Swatch::Line(*stroke),
            Layer::Points(points, marker) if !points.is_empty() => Swatch::Mark(*marker),
            Layer::Polygons(polygons, fill, _) if !polygons.is_empty() => Swatch::Fill(*fill),
            _ => return,
        };
        self.explain(swatch, text);
        self.add(layer);
    }

    /// Adds an entry to the key, unless its text is empty or there already.
    pub fn explain(&mut self, swatch: Swatch, text: &str) {
        if !text.is_empty() && self.key.entries.iter().all(|(_, known)| known != text) {
            self.key.add(swatch, text);
        }
    }

    /// The `index`-th of several series of points joined by lines.
    pub fn add_series(&mut self, index: usize, points: Vec<Xy>, text: &str) {
        self.add(Layer::Line(points.clone(), Stroke::solid(series(index), 1.3)));
        self.add_keyed(Layer::Points(points, Marker::filled(Shape::series(index), 2.8, series(index))), text);
    }

    pub fn rule_at_x(&mut self, x: f64) {
        self.add(Layer::Line(vec![[x, self.y.start], [x, self.y.end]], Stroke::solid(GREY, 0.7)));
    }

    pub fn rule_at_y(&mut self, y: f64) {
        self.add(Layer::Line(vec![[self.x.start, y], [self.x.end, y]], Stroke::solid(GREY, 0.7)));
    }

    pub(in crate::figure::draw) fn network(&self) -> Option<&Network> {
        self.layers.iter().find_map(|layer| if let Layer::Network(network) = layer { Some(network) } else { None })
    }
}
