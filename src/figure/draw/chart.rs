//! One panel: two scales, the marks between them, and a key.

use super::canvas::{Canvas, Frame, LABEL_SIZE, Label, SMALL_SIZE, Type};
use super::colour::{GREY, series};
use super::{Anchor, Key, Layer, Marker, Scale, Shape, Stroke, Swatch, Xy, font, text_width};

const TICK: f64 = 4.0;
const TITLE_SIZE: f64 = 12.0;
const TITLE_LINE: f64 = 15.0;
const KEY_GAP: f64 = 16.0;

#[derive(Debug, Clone)]
pub(crate) struct Chart {
    pub title: String,
    pub x: Scale,
    pub y: Scale,
    /// The width and height inside the axes.
    pub size: Xy,
    pub layers: Vec<Layer>,
    pub key: Key,
}

/// Which axes carry their texts. In a sheet, only the outer ones do.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lettering {
    pub x: bool,
    pub y: bool,
}

impl Chart {
    pub fn new(x: Scale, y: Scale) -> Self {
        Self { title: String::new(), x, y, size: [420.0, 300.0], layers: Vec::new(), key: Key::default() }
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    pub fn sized(self, size: Xy) -> Self {
        Self { size, ..self }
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
        if !text.is_empty() && self.key.entries.iter().all(|entry| entry.1 != text) {
            self.key.add(swatch, text);
        }
        self.add(layer);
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

    pub(super) fn rasters(&self) -> usize {
        self.layers.iter().filter(|layer| matches!(layer, Layer::Cells(_))).count()
    }

    fn x_ticks(&self) -> Vec<(f64, String)> {
        self.x.ticks((self.size[0] / 70.0).min(8.0))
    }

    fn y_ticks(&self) -> Vec<(f64, String)> {
        self.y.ticks((self.size[1] / 50.0).min(8.0))
    }

    /// The height of the x ticks' texts, and whether they stand upright for lack of room.
    fn x_tick_room(&self) -> (f64, bool) {
        let ticks = self.x_ticks();
        let crowded = (widest(&ticks) + 4.0) * (ticks.len() as f64 - 1.0)
            > self.size[0] * (1.0 - 1.0 / ticks.len() as f64).max(0.8);
        (if crowded { widest(&ticks) } else { SMALL_SIZE }, crowded)
    }

    fn title_lines(&self) -> Vec<String> {
        self.title.lines().flat_map(|line| font::wrapped(line, TITLE_SIZE, self.size[0] + 10.0)).take(4).collect()
    }

    /// The room needed to the left, above, to the right and below.
    pub(super) fn margins(&self, lettering: Lettering) -> [f64; 4] {
        let label_room = |scale: &Scale| if scale.label == Label::default() { 0.0 } else { LABEL_SIZE + 9.0 };
        let key = self.key.width(self.size[1]);
        let overhang = if self.x_tick_room().1 { 0.0 } else { widest(&self.x_ticks()) / 2.0 }.max(8.0) + 4.0;
        [
            if lettering.y && !self.y.is_hidden() {
                widest(&self.y_ticks()) + 12.0 + label_room(&self.y)
            } else {
                overhang
            },
            8.0 + TITLE_LINE * self.title_lines().len() as f64,
            if key > 0.0 { KEY_GAP + key } else { overhang },
            if lettering.x && !self.x.is_hidden() { self.x_tick_room().0 + 14.0 + label_room(&self.x) } else { 8.0 },
        ]
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, [left, top]: Xy, lettering: Lettering, run_budget: usize) {
        let frame = Frame { left, top, width: self.size[0], height: self.size[1] };
        let place =
            |[x, y]: Xy| [left + frame.width * self.x.share(x), frame.bottom() - frame.height * self.y.share(y)];
        let framed = !self.x.is_hidden() && !self.y.is_hidden();
        let (over, within): (Vec<&Layer>, Vec<&Layer>) =
            self.layers.iter().partition(|layer| layer.overhangs() || !framed);
        canvas.clipped(frame, |canvas| within.iter().for_each(|layer| layer.draw(canvas, &place, run_budget)));
        if framed {
            canvas.path(frame.outline(), None, Some(Stroke::THIN));
        }
        self.draw_x_axis(canvas, frame, lettering.x);
        self.draw_y_axis(canvas, frame, lettering.y);
        over.iter().for_each(|layer| layer.draw(canvas, &place, run_budget));
        for (row, line) in self.title_lines().iter().rev().enumerate() {
            canvas.text(line, [left, top - 11.0 - TITLE_LINE * row as f64], Type::new(TITLE_SIZE, Anchor::Start));
        }
        self.key.draw(canvas, frame.right() + KEY_GAP, top, frame.height);
    }

    fn draw_x_axis(&self, canvas: &mut Canvas, frame: Frame, lettered: bool) {
        let ((room, upright), ticks) = (self.x_tick_room(), self.x_ticks());
        let size = SMALL_SIZE.min(frame.width / ticks.len() as f64);
        for (value, text) in &ticks {
            let x = frame.left + frame.width * self.x.share(*value);
            canvas.line(&[[x, frame.bottom()], [x, frame.bottom() + TICK]], Stroke::THIN);
            let (drop, anchor) = if upright { (7.0, Anchor::End) } else { (13.0, Anchor::Middle) };
            lettered
                .then(|| canvas.text(text, [x, frame.bottom() + drop], Type { upright, ..Type::new(size, anchor) }));
        }
        if lettered && self.x.label != Label::default() {
            let at = [frame.left + frame.width / 2.0, frame.bottom() + room + 21.0];
            canvas.label(&self.x.label, at, Type::new(label_size(&self.x, frame.width), Anchor::Middle));
        }
    }

    fn draw_y_axis(&self, canvas: &mut Canvas, frame: Frame, lettered: bool) {
        let ticks = self.y_ticks();
        let size = SMALL_SIZE.min(frame.height / ticks.len() as f64);
        for (value, text) in &ticks {
            let y = frame.bottom() - frame.height * self.y.share(*value);
            canvas.line(&[[frame.left - TICK, y], [frame.left, y]], Stroke::THIN);
            lettered.then(|| canvas.text(text, [frame.left - 7.0, y], Type::new(size, Anchor::End)));
        }
        if !self.y.is_hidden() {
            canvas.line(&[[frame.left, frame.top], [frame.left, frame.bottom()]], Stroke::THIN);
        }
        if lettered && self.y.label != Label::default() {
            let at = [frame.left - widest(&ticks) - 22.0, frame.top + frame.height / 2.0];
            canvas.label(
                &self.y.label,
                at,
                Type { upright: true, ..Type::new(label_size(&self.y, frame.height), Anchor::Middle) },
            );
        }
    }
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks.iter().map(|tick| text_width(&tick.1, SMALL_SIZE)).fold(0.0, f64::max)
}

/// A label shrinks to fit its axis.
fn label_size(scale: &Scale, length: f64) -> f64 {
    let fitting = (length + 16.0) / text_width(&format!("{} {}", scale.label.text, scale.label.symbol), 1.0);
    (LABEL_SIZE.min(fitting) * 2.0).floor() / 2.0
}
