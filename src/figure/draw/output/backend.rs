//! The canvas as a back end of plotters.
//!
//! The stock SVG back end has whole-pixel places, and no dashes, clip paths or italics. This one takes places in
//! hundredths of a unit, and a [`Pen`] holds what plotters' styles cannot say.

use std::cell::{Cell, RefCell};
use std::convert::Infallible;
use std::rc::Rc;

use plotters::coord::CoordTranslate;
use plotters::drawing::{DrawingAreaErrorKind, Rect};
use plotters::element::{CoordMapper, Drawable, DynElement, PointCollection};
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontTransform,
};

use super::canvas::{Canvas, Line, Paint, Type, corners_of};
use crate::figure::draw::{Anchor, Xy, font};

/// Plotters' pixels to a unit.
const FINENESS: f64 = 100.0;

pub(in crate::figure::draw) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<Infallible>>;
type Done = Result<(), DrawingErrorKind<Infallible>>;
/// A place in a chart's data.
pub(super) type Datum = (f64, f64);

pub(super) fn fine(units: f64) -> i32 {
    (units * FINENESS).round() as i32
}

pub(super) fn place((x, y): BackendCoord) -> Xy {
    [x, y].map(|fine| f64::from(fine) / FINENESS)
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Pen {
    pub dashes: &'static [f64],
    /// Around whatever is filled.
    pub edge: Option<Line>,
    /// Whether turned text hangs from its place, as the names under an axis do.
    pub hangs_text: bool,
}

/// Clones draw on the same canvas.
#[derive(Clone)]
pub(in crate::figure::draw) struct Backend {
    pub canvas: Rc<RefCell<Canvas>>,
    pub(super) pen: Rc<Cell<Pen>>,
    size: Xy,
}

impl Backend {
    pub fn new(canvas: Canvas, size: Xy) -> Self {
        Self { canvas: Rc::new(RefCell::new(canvas)), pen: Rc::default(), size }
    }

    fn paint(&self, style: &impl BackendStyle, is_filled: bool) -> Paint {
        let BackendColor { alpha, rgb } = style.color();
        let Pen { dashes, edge, .. } = self.pen.get();
        if is_filled {
            return Paint { fill: Some(rgb.into()), opacity: 1.0, line: edge };
        }
        let width = f64::from(style.stroke_width()) / FINENESS;
        Paint { fill: None, opacity: 1.0, line: Some(Line { rgb: rgb.into(), width, dashes, opacity: alpha }) }
    }
}

impl DrawingBackend for Backend {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size.map(|units| fine(units) as u32).into()
    }

    fn ensure_prepared(&mut self) -> Done {
        Ok(())
    }

    fn present(&mut self) -> Done {
        self.canvas.borrow_mut().end_path();
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Done {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Done {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(&mut self, first: BackendCoord, last: BackendCoord, style: &S, fill: bool) -> Done {
        self.canvas.borrow_mut().polygon(&corners_of([first, last].map(place)), self.paint(style, fill));
        Ok(())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, path: I, style: &S) -> Done {
        let points: Vec<Xy> = path.into_iter().map(place).collect();
        let mut canvas = self.canvas.borrow_mut();
        if points.len() > 1 {
            let data = canvas.through(&points);
            canvas.shape(&data, self.paint(style, false));
        }
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(&mut self, centre: BackendCoord, radius: u32, style: &S, fill: bool) -> Done {
        self.canvas.borrow_mut().circle(place(centre), f64::from(radius) / FINENESS, self.paint(style, fill));
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, corners: I, style: &S) -> Done {
        let corners: Vec<Xy> = corners.into_iter().map(place).collect();
        self.canvas.borrow_mut().polygon(&corners, self.paint(style, true));
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Done {
        let along = match style.anchor().h_pos {
            HPos::Left => Anchor::Start,
            HPos::Center => Anchor::Middle,
            HPos::Right => Anchor::End,
        };
        let is_upright = !matches!(style.transform(), FontTransform::None);
        let anchors = match (style.transform(), style.anchor().v_pos) {
            _ if is_upright && self.pen.get().hangs_text => [Anchor::End, Anchor::Middle],
            // Plotters would have the label of a right-hand axis read downward.
            (FontTransform::Rotate90, VPos::Top) | (_, VPos::Bottom) => [along, Anchor::End],
            (_, VPos::Top) => [along, Anchor::Start],
            (_, VPos::Center) => [along, Anchor::Middle],
        };
        let rgb = style.color().rgb.into();
        let style = Type { size: style.size() / FINENESS, anchors, rgb, is_upright, is_bold: false };
        self.canvas.borrow_mut().text(text, place(at), style);
        Ok(())
    }

    fn estimate_text_size<S: BackendTextStyle>(
        &self,
        _text: &str,
        style: &S,
    ) -> Result<(u32, u32), DrawingErrorKind<Infallible>> {
        // Plotters asks only to align the ticks of a right-hand axis by their ends. Equal widths keep them flush left.
        Ok((1, (font::LINE * style.size()) as u32))
    }
}

/// The size of a font, as plotters takes it.
pub(super) fn font_size(units: f64) -> f64 {
    units * FINENESS
}

/// Maps points outside the panel to where they are. The default mapper moves them to its edge, which bends curves.
pub(super) struct Unclamped;

impl CoordMapper for Unclamped {
    type Output = BackendCoord;

    fn map<CT: CoordTranslate>(mapping: &CT, from: &CT::From, _: &Rect) -> BackendCoord {
        mapping.translate(from)
    }
}

/// One of plotters' elements, to be drawn [`Unclamped`].
pub(super) struct Element(pub DynElement<'static, Backend, Datum>);

impl<'a> PointCollection<'a, Datum, Unclamped> for &'a Element {
    type Point = Datum;
    type IntoIter = Vec<Datum>;

    fn point_iter(self) -> Vec<Datum> {
        let Element(inner) = self;
        inner.point_iter().clone()
    }
}

impl Drawable<Backend, Unclamped> for Element {
    fn draw<I: Iterator<Item = BackendCoord>>(&self, places: I, backend: &mut Backend, size: (u32, u32)) -> Done {
        let Self(inner) = self;
        inner.draw(places, backend, size)
    }
}
