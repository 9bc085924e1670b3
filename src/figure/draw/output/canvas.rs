//! Writes shapes and text as SVG. Places are in the units of the layout, with y downward.

use std::collections::BTreeSet;
use std::fmt::Write;

use svg::Node;
use svg::node::element::{ClipPath, Group, Path, Rectangle, TSpan, Text};

use crate::figure::draw::font::{self, ITALIC, LETTERS, LINE};
use crate::figure::draw::palette::Rgb;
use crate::figure::draw::style::Look;
use crate::figure::draw::{Anchor, Colour, Stroke, Xy, colour};
use crate::text::shortened;

/// A rectangle, by its least and its greatest corner.
pub(in crate::figure::draw) type Bounds = [Xy; 2];

pub(in crate::figure::draw) fn overlap([least, most]: Bounds, [from, to]: Bounds) -> bool {
    (0..2).all(|k| least[k] < to[k] && from[k] < most[k])
}

pub(in crate::figure::draw) fn corners_of([[left, top], [right, bottom]]: Bounds) -> [Xy; 4] {
    [[left, top], [right, top], [right, bottom], [left, bottom]]
}

/// A stroke whose colour is settled.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Line {
    pub rgb: Rgb,
    pub width: f64,
    pub dashes: &'static [f64],
    pub opacity: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Paint {
    pub fill: Option<Rgb>,
    /// Of the fill.
    pub opacity: f64,
    pub line: Option<Line>,
}

#[derive(Debug, Clone, Copy)]
pub(in crate::figure::draw) struct Type {
    pub size: f64,
    /// Along the lines, and across them.
    pub anchors: [Anchor; 2],
    pub rgb: Rgb,
    /// Reads upward.
    pub is_upright: bool,
    pub is_bold: bool,
}

impl Type {
    pub fn new(size: f64, anchors: [Anchor; 2], colour: Colour, look: &Look) -> Self {
        Self { size, anchors, rgb: look.palette.rgb(colour), is_upright: false, is_bold: false }
    }
}

impl Anchor {
    /// How much of a text lies before its place.
    pub(in crate::figure::draw) fn share(self) -> f64 {
        f64::from(self as u8) / 2.0
    }
}

pub(super) fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(in crate::figure::draw) struct Canvas {
    pub look: Look,
    group: Group,
    /// The groups around the one that is being drawn.
    outer: Vec<Group>,
    clips: usize,
    /// Shapes of one paint become one path, until [`Canvas::end_path`].
    open_path: Option<(Paint, String)>,
    /// Places are rounded to one part in this of a pixel.
    pub(super) precision: f64,
    /// Every line of text so far, and where it stands.
    texts: Vec<(Bounds, String)>,
    pub notes: Vec<String>,
}

impl Canvas {
    /// Finer than a printer's dot.
    pub(super) const FINE: f64 = 100.0;

    pub fn new(look: Look) -> Self {
        Self {
            look,
            group: Group::new(),
            outer: Vec::new(),
            clips: 0,
            open_path: None,
            precision: Self::FINE,
            texts: Vec::new(),
            notes: Vec::new(),
        }
    }

    fn pixels(&self, units: f64) -> f64 {
        (units * self.look.zoom * self.precision).round() / self.precision + 0.0
    }

    pub(super) fn add(&mut self, node: impl Into<Box<dyn Node>>) {
        self.end_path();
        self.group.append(node);
    }

    pub(super) fn line_of(&self, Stroke { colour, width, dashes, opacity }: Stroke) -> Line {
        Line { rgb: self.look.palette.rgb(colour), width, dashes: dashes.pattern(), opacity }
    }

    pub(super) fn paint(&self, fill: Option<Colour>, stroke: Option<Stroke>) -> Paint {
        let line = stroke.map(|stroke| self.line_of(stroke));
        Paint { fill: fill.map(|fill| self.look.palette.rgb(fill)), opacity: 1.0, line }
    }

    pub(super) fn shape(&mut self, data: &str, paint: Paint) {
        match &mut self.open_path {
            Some((same, so_far)) if *same == paint => so_far.push_str(data),
            _ => {
                self.end_path();
                self.open_path = Some((paint, data.to_owned()));
            }
        }
    }

    pub(super) fn end_path(&mut self) {
        let Some((Paint { fill, opacity, line }, data)) = self.open_path.take() else { return };
        let mut path = Path::new().set("d", data).set("fill", fill.map_or("none".into(), hex));
        if opacity < 1.0 {
            path.assign("fill-opacity", opacity);
        }
        if let Some(Line { rgb, width, dashes, opacity }) = line {
            let length = |units: &f64| (units * self.look.zoom * Self::FINE).round() / Self::FINE;
            path = path.set("stroke", hex(rgb)).set("stroke-width", length(&width));
            if !dashes.is_empty() {
                path.assign("stroke-dasharray", dashes.iter().map(length).collect::<Vec<f64>>());
            }
            if opacity < 1.0 {
                path.assign("stroke-opacity", (opacity * 100.0).round() / 100.0);
            }
        }
        self.group.append(path);
    }

    /// Path data through the points, without those that would not show.
    pub(super) fn through(&self, points: &[Xy]) -> String {
        let mut data = String::new();
        let mut last: Option<Xy> = None;
        for (index, &[x, y]) in points.iter().enumerate() {
            if index + 1 == points.len() || last.is_none_or(|[a, b]| (a - x).abs() + (b - y).abs() > 0.2) {
                let command = if last.replace([x, y]).is_some() { 'L' } else { 'M' };
                _ = write!(data, "{command}{} {}", self.pixels(x), self.pixels(y));
            }
        }
        data
    }

    pub(super) fn polygon(&mut self, corners: &[Xy], paint: Paint) {
        if !corners.is_empty() {
            self.shape(&(self.through(corners) + "z"), paint);
        }
    }

    pub(super) fn circle(&mut self, [x, y]: Xy, radius: f64, paint: Paint) {
        let [left, y, radius] = [x - radius, y, radius].map(|units| self.pixels(units));
        let arc = format!("a{radius} {radius} 0 1 0");
        self.shape(&format!("M{left} {y}{arc} {0} 0{arc}-{0} 0z", 2.0 * radius), paint);
    }

    /// A line whose middle bows to the left by `bend` of its length.
    pub(super) fn bow(&mut self, [[x0, y0], [x1, y1]]: [Xy; 2], bend: f64, paint: Paint) {
        let control = [(x0 + x1) / 2.0 + 2.0 * bend * (y1 - y0), (y0 + y1) / 2.0 - 2.0 * bend * (x1 - x0)];
        let [x, y] = control.map(|units| self.pixels(units).round());
        let curve = if bend == 0.0 { String::new() } else { format!("Q{x} {y}") };
        let [x0, y0, x1, y1] = [x0, y0, x1, y1].map(|units| self.pixels(units));
        self.shape(&format!("M{x0} {y0}{curve} {x1} {y1}"), paint);
    }

    /// Paths in whole cells, one for each colour. A cell is `step` in size, and the first starts at `origin`.
    pub(super) fn cell_paths(&mut self, paths: Vec<(Colour, String)>, origin: Xy, step: Xy) {
        let [left, top, width, height] = [origin[0], origin[1], step[0], step[1]].map(|units| units * self.look.zoom);
        let transform = format!("matrix({width:.6} 0 0 {height:.6} {left:.3} {top:.3})");
        let mut group = Group::new().set("transform", transform).set("shape-rendering", "crispEdges");
        for (colour, data) in paths {
            group.append(Path::new().set("fill", hex(self.look.palette.rgb(colour))).set("d", data));
        }
        self.add(group);
    }

    pub fn text(&mut self, text: &str, [x, y]: Xy, style: Type) {
        let [along, across] = style.anchors.map(Anchor::share);
        let first = 0.5 * LINE * style.size - across * font::text_height(text, style.size);
        for (row, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
            let offset = first + LINE * style.size * row as f64;
            let width = font::text_width(line, style.size);
            let half = 0.5 * LETTERS * style.size;
            let (middle, bounds) = if style.is_upright {
                let foot = y + along * width;
                ([x + offset, y], [[x + offset - half, foot - width], [x + offset + half, foot]])
            } else {
                let left = x - along * width;
                ([x, y + offset], [[left, y + offset - half], [left + width, y + offset + half]])
            };
            self.texts.push((bounds, line.replace(ITALIC, "")));
            match &font::runs(line)[..] {
                [_] => self.run(line, middle, 0.0, style),
                // Each font gets a text of its own, since a renderer shapes a whole text in one font at a time.
                runs => {
                    let mut shift = -along * width;
                    for &(run, run_width) in runs {
                        let indent = font::text_width(&run[..run.len() - run.trim_start().len()], style.size);
                        self.run(run, middle, shift + indent, Type { anchors: [Anchor::Start; 2], ..style });
                        shift += run_width * style.size;
                    }
                }
            }
        }
    }

    /// `[x, y]` is on the middle of the letters' height, and the text stands `shift` further along its line.
    fn run(&mut self, run: &str, [x, y]: Xy, shift: f64, style: Type) {
        if run.trim().is_empty() {
            return;
        }
        let mut pieces = run.split(ITALIC);
        let mut text = Text::new(shortened(pieces.next().unwrap_or_default(), 1000));
        for piece in pieces {
            let (word, rest) = piece.split_once(' ').unwrap_or((piece, ""));
            text.append(TSpan::new(shortened(word, 100)).set("font-style", "oblique"));
            if !rest.is_empty() {
                text.append(svg::node::Text::new(format!(" {}", shortened(rest, 1000))));
            }
        }
        // Rounded up, so that the least size stays six points.
        text.assign("font-size", (style.size * self.look.zoom * Self::FINE - 1e-6).ceil() / Self::FINE);
        text.assign("fill", hex(style.rgb));
        text.assign("text-anchor", ["start", "middle", "end"][style.anchors[0] as usize]);
        text.assign("x", self.pixels(x + shift));
        text.assign("y", self.pixels(y + 0.346 * style.size));
        if style.is_upright {
            text.assign("transform", format!("rotate(-90 {} {})", self.pixels(x), self.pixels(y)));
        }
        if style.is_bold {
            text.assign("font-weight", "bold");
        }
        self.add(text);
    }

    /// Until [`Canvas::end_clip`], nothing shows outside the frame.
    pub(super) fn begin_clip(&mut self, frame: Bounds) {
        self.clips += 1;
        let corners = self.through(&corners_of(frame));
        // Figures that a notebook puts into one page share their ids, so only equal frames may have the same.
        let id = format!("panel{}-{}", self.clips, corners.replace(' ', "_"));
        let outline = Path::new().set("d", corners + "z");
        self.add(ClipPath::new().set("id", id.as_str()).add(outline));
        let inner = Group::new().set("clip-path", format!("url(#{id})"));
        self.outer.push(std::mem::replace(&mut self.group, inner));
    }

    pub(super) fn end_clip(&mut self) {
        self.end_path();
        if let Some(outer) = self.outer.pop() {
            let inner = std::mem::replace(&mut self.group, outer);
            self.add(inner);
        }
    }

    pub fn note(&mut self, note: &str) {
        if !self.notes.iter().any(|known| known == note) {
            self.notes.push(note.to_owned());
        }
    }

    /// Says which text lies on another, or off a page of this size.
    pub(super) fn collision(&self, size: Xy) -> Option<String> {
        let quoted = crate::text::quoted;
        self.texts.iter().enumerate().find_map(|(index, (bounds @ [least, most], text))| {
            if (0..2).any(|k| least[k] < 0.0 || most[k] > size[k]) {
                return Some(format!("{} would be cut off", quoted(text)));
            }
            let (_, other) = self.texts[..index].iter().find(|(other, _)| overlap(*bounds, *other))?;
            Some(format!("{} would overlap {}", quoted(text), quoted(other)))
        })
    }

    /// The letters that the embedded font lacks.
    pub(super) fn foreign_letters(&self) -> Vec<char> {
        let letters = self.texts.iter().flat_map(|(_, text)| text.chars());
        letters.filter(|&letter| font::is_foreign(letter)).collect::<BTreeSet<char>>().into_iter().collect()
    }

    /// The SVG of a page of this size, which it states in millimetres if those are given.
    pub(super) fn finish(&mut self, size: Xy, millimetres: Option<Xy>) -> String {
        self.end_path();
        let [width, height] = size.map(|units| (units * self.look.zoom * 1e3 + 1e-6).floor() / 1e3);
        let white = hex(self.look.palette.rgb(colour::WHITE));
        let paper = Rectangle::new().set("width", width.ceil()).set("height", height.ceil()).set("fill", white);
        let stated = millimetres.map_or([width, height].map(|px| px.to_string()), |mm| mm.map(|mm| format!("{mm}mm")));
        let document = svg::Document::new().set("width", stated[0].as_str()).set("height", stated[1].as_str());
        let content =
            std::mem::take(&mut self.group).set("font-family", font::families()).set("stroke-linejoin", "round");
        format!("{}\n", document.set("viewBox", (0.0, 0.0, width, height)).add(paper).add(content))
    }
}
