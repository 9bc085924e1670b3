//! One chart of plotters: its builder, its axes with their ticks, and its series.

use std::collections::HashSet;
use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::element::DynElement;
use plotters::prelude::{
    Cartesian2d, ChartBuilder, ChartContext, Circle, Color, EmptyElement, FontDesc, FontFamily, FontStyle,
    FontTransform, IntoDrawingArea, IntoDynElement, LabelAreaPosition, LineSeries, PathElement, PointSeries, Polygon,
    RGBColor, Rectangle, ShapeStyle, Text, TextStyle,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::backend::{Backend, Datum, Drawn, Element, Pen, Unclamped, fine, font_size, place};
use super::canvas::{Bounds, Canvas, Paint};
use crate::figure::draw::colour::INK;
use crate::figure::draw::fitted::axis::{Axis, Side, TICK};
use crate::figure::draw::{Anchor, Colour, Marker, Raster, Scale, Shape, Stroke, Xy};

/// A point further out than this many lengths of its axis is drawn there, within the range of plotters' integers.
const FARTHEST: f64 = 300.0;
/// Translucent strokes darken each other only if they are separate paths. More paths would swell the file.
const MOST_PATHS: usize = 400;

type Mark = DynElement<'static, Backend, Datum>;

/// A scale with the ticks that fit it.
#[derive(Clone)]
struct Coordinate {
    scale: Scale,
    ticks: Vec<f64>,
}

impl Ranged for Coordinate {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.scale.share(*value).clamp(-FARTHEST, FARTHEST) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.clone()
    }

    fn range(&self) -> Range<f64> {
        self.scale.start..self.scale.end
    }
}

pub(in crate::figure::draw) struct Plot<'a> {
    chart: ChartContext<'static, Backend, Cartesian2d<Coordinate, Coordinate>>,
    backend: &'a Backend,
    axes: [&'a Axis; 2],
    frame: Bounds,
}

impl<'a> Plot<'a> {
    /// `frame` is the panel inside the axes, across and up.
    pub fn new(backend: &'a Backend, frame: Bounds, axes @ [x, y]: [&'a Axis; 2]) -> Drawn<Self> {
        let [[left, top], [right, bottom]] = frame.map(|corner| corner.map(fine));
        let [below, beside] = axes.map(|axis| fine(axis.depth));
        let (side, start) = match y.side {
            Side::Right => (LabelAreaPosition::Right, left),
            _ => (LabelAreaPosition::Left, left - beside),
        };
        let size = (right - left + beside, bottom - top + below);
        let area = backend.clone().into_drawing_area().shrink((start, top), size);
        let [across, up] = [x, y].map(|axis| Coordinate {
            scale: axis.scale.clone(),
            ticks: axis.ticks.iter().map(|tick| tick.value).collect(),
        });
        let mut builder = ChartBuilder::on(&area);
        let chart =
            builder.x_label_area_size(below).set_label_area_size(side, beside).build_cartesian_2d(across, up)?;
        Ok(Self { chart, backend, axes, frame })
    }

    fn colour(&self, colour: Colour) -> RGBColor {
        let [red, green, blue] = self.backend.canvas.borrow().look.palette.rgb(colour);
        RGBColor(red, green, blue)
    }

    /// Sets the pen too.
    fn stroke(&self, stroke: Stroke) -> ShapeStyle {
        self.backend.pen.set(Pen { dashes: stroke.dashes.pattern(), ..Pen::default() });
        self.colour(stroke.colour).mix(stroke.opacity).stroke_width(fine(stroke.width) as u32)
    }

    /// Sets the pen too.
    fn fill(&self, colour: Colour, edge: Option<Stroke>) -> ShapeStyle {
        let edge = edge.map(|edge| self.backend.canvas.borrow().line_of(edge));
        self.backend.pen.set(Pen { edge, ..Pen::default() });
        self.colour(colour).filled()
    }

    fn font(&self, size: f64, colour: Colour) -> TextStyle<'static> {
        FontDesc::new(FontFamily::SansSerif, font_size(size), FontStyle::Normal).color(&self.colour(colour))
    }

    /// Draws the marks as one path.
    fn series(&mut self, marks: Vec<Mark>) -> Drawn {
        self.chart.draw_series::<Unclamped, Element, _, _>(marks.into_iter().map(Element))?;
        self.backend.canvas.borrow_mut().end_path();
        Ok(())
    }

    fn can_place(&self, point: &Xy) -> bool {
        (0..2).all(|k| self.axes[k].scale.share(point[k]).is_finite())
    }

    pub fn on_page(&self, point: Xy) -> Xy {
        place(self.chart.backend_coord(&point.into()))
    }

    pub fn draw_axes(&mut self) -> Drawn {
        for (index, axis) in self.axes.into_iter().enumerate().filter(|(_, axis)| !axis.scale.is_hidden()) {
            let turn = if axis.is_upright { FontTransform::Rotate270 } else { FontTransform::None };
            let tick_font = self.font(axis.tick_size, INK).transform(turn);
            let label_font = self.font(axis.label_size, INK);
            let line = self.stroke(Stroke::THIN);
            self.backend.pen.set(Pen { hangs_text: axis.is_upright, ..Pen::default() });
            let text = |value: &f64| {
                axis.ticks.iter().find(|tick| tick.value == *value).map(|tick| tick.text.clone()).unwrap_or_default()
            };
            let mut mesh = self.chart.configure_mesh();
            mesh.disable_mesh().axis_style(line).set_all_tick_mark_size(fine(TICK));
            mesh.label_style(tick_font).axis_desc_style(label_font);
            match index {
                0 => mesh.disable_y_axis().x_label_formatter(&text).x_desc(&axis.label),
                _ => mesh.disable_x_axis().y_label_formatter(&text).y_desc(&axis.label),
            };
            mesh.draw()?;
        }
        Ok(())
    }

    pub fn draw_frame(&mut self) -> Drawn {
        let [x, y] = self.axes.map(|axis| &axis.scale);
        self.series(vec![Rectangle::new([(x.start, y.start), (x.end, y.end)], self.stroke(Stroke::THIN)).into_dyn()])
    }

    /// Draws with nothing showing outside the frame.
    pub fn clipped(&mut self, draw: &mut dyn FnMut(&mut Self) -> Drawn) -> Drawn {
        self.backend.canvas.borrow_mut().begin_clip(self.frame);
        draw(self)?;
        self.backend.canvas.borrow_mut().end_clip();
        Ok(())
    }

    pub fn cells(&mut self, raster: &Raster) {
        super::cells::draw(raster, &mut self.backend.canvas.borrow_mut(), raster.corners.map(|at| self.on_page(at)));
    }

    /// A point that has no place breaks the line.
    pub fn line(&mut self, points: &[Xy], stroke: Stroke) -> Drawn {
        let style = self.stroke(stroke);
        let pieces = points.split(|point| !self.can_place(point));
        self.series(pieces.flat_map(|piece| LineSeries::new(data(piece), style)).collect())
    }

    pub fn segments(&mut self, segments: &[[Xy; 2]], stroke: Stroke) -> Drawn {
        let style = self.stroke(stroke);
        let placed = segments.iter().filter(|ends| ends.iter().all(|end| self.can_place(end)));
        self.series(placed.map(|ends| PathElement::new(data(ends), style).into_dyn()).collect())
    }

    /// Lines whose middles bow to the left by a share of their length. Plotters has no curves.
    pub fn bows(&mut self, bows: &[([Xy; 2], f64)], stroke: Stroke) {
        let mut canvas = self.backend.canvas.borrow_mut();
        let paint = canvas.paint(None, Some(stroke));
        canvas.precision = 10.0;
        for batch in bows.chunks(bows.len().div_ceil(MOST_PATHS).max(1)) {
            batch.iter().for_each(|&(ends, bend)| canvas.bow(ends.map(|end| self.on_page(end)), bend, paint));
            canvas.end_path();
        }
        canvas.precision = Canvas::FINE;
    }

    pub fn polygons(&mut self, polygons: &[Vec<Xy>], fill: Colour, edge: Option<Stroke>) -> Drawn {
        let style = self.fill(fill, edge);
        let placed = polygons.iter().filter(|corners| corners.iter().all(|corner| self.can_place(corner)));
        self.series(placed.map(|corners| Polygon::new(data(corners), style).into_dyn()).collect())
    }

    pub fn veil(&mut self, polygons: &[Vec<Xy>], fill: Colour, opacity: f64) {
        let mut canvas = self.backend.canvas.borrow_mut();
        let paint = Paint { opacity, ..canvas.paint(Some(fill), None) };
        for corners in polygons {
            canvas.polygon(&corners.iter().map(|&corner| self.on_page(corner)).collect::<Vec<_>>(), paint);
        }
        canvas.end_path();
    }

    pub fn points(&mut self, points: &[Xy], Marker { shape, radius, fill, edge }: Marker) -> Drawn {
        // Marks that would cover each other are drawn once.
        let grain = if edge.is_some() { 0.3 } else { 0.6 * radius };
        let mut seen: HashSet<[i64; 2]> = HashSet::new();
        let is_new =
            |point: &Xy| self.can_place(point) && seen.insert(self.on_page(*point).map(|at| (at / grain) as i64));
        let visible: Vec<Xy> = points.iter().copied().filter(is_new).collect();
        let mark = |at: Datum, size: i32, style: ShapeStyle| -> Mark {
            if shape == Shape::Circle {
                return Circle::new(at, size, style).into_dyn();
            }
            let corners: Vec<(i32, i32)> =
                shape.corners().iter().map(|corner| corner.map(|unit| fine(unit * radius)).into()).collect();
            (EmptyElement::at(at) + Polygon::new(corners, style)).into_dyn()
        };
        let style = self.fill(fill, edge);
        // A mark with an edge must hide the edges of those before it, and so is a path of its own.
        for batch in visible.chunks(if edge.is_some() { 1 } else { usize::MAX }) {
            self.series(PointSeries::of_element(data(batch), fine(radius), style, &mark).collect())?;
        }
        Ok(())
    }

    /// `nudge` moves the text rightward and upward.
    pub fn text(&mut self, text: &str, at: Xy, nudge: Xy, anchor: Anchor, (size, colour): (f64, Colour)) -> Drawn {
        let along = [HPos::Left, HPos::Center, HPos::Right][anchor as usize];
        let font = self.font(size, colour).pos(Pos::new(along, VPos::Center));
        let words = Text::new(text.to_owned(), (fine(nudge[0]), -fine(nudge[1])), font);
        self.series(vec![(EmptyElement::at(Datum::from(at)) + words).into_dyn()])
    }

    /// A line through places that are each a nudge away from one point.
    pub fn leader(&mut self, at: Xy, nudges: &[Xy], stroke: Stroke) -> Drawn {
        let path: Vec<(i32, i32)> = nudges.iter().map(|&[right, up]| (fine(right), -fine(up))).collect();
        self.series(vec![(EmptyElement::at(Datum::from(at)) + PathElement::new(path, self.stroke(stroke))).into_dyn()])
    }
}

fn data(points: &[Xy]) -> Vec<Datum> {
    points.iter().map(|&point| point.into()).collect()
}
