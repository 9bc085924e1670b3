//! A figure in a style, ready to be written as SVG, PNG, PDF or TIFF.

use std::path::Path;
use std::sync::Arc;

use resvg::usvg;

use super::backend::Backend;
use super::canvas::Canvas;
use super::png::{failed, png, rendered};
use crate::error::{Error, Result, invalid, require};
use crate::figure::draw::fitted::page::{self, Block, Room};
use crate::figure::draw::style::{Look, Style, dots};
use crate::figure::draw::typeface::Typeface;
use crate::figure::draw::{Figure, Xy, font};

/// Three dots to each of the SVG's pixels.
const SCREEN_DPI: f64 = 288.0;
const PRINT_DPI: f64 = 300.0;
/// A larger figure gets fewer dots to the inch, unless the style sets them.
const USUAL_MOST_PIXELS: f64 = 12e6;
const MOST_PIXELS: f64 = 250e6;

/// A figure that is laid out for a [`Style`]. [`Figure::styled`] makes one.
#[derive(Debug, Clone)]
pub struct Drawing {
    svg: String,
    millimetres: Xy,
    dpi: f64,
    fonts: Arc<usvg::fontdb::Database>,
    notes: Vec<String>,
    /// What lies on what, if anything does.
    collision: Option<String>,
}

impl Drawing {
    fn of(block: &Block, style: &Style) -> Self {
        let look = style.look();
        // A length that was not asked for is rounded up, to a tenth of a millimetre or to a pixel.
        let millimetres = [0, 1].map(|k| match [style.width, style.height][k] {
            Some(given) => given,
            None if style.is_sized() => (10.0 * look.millimetres(block.size[k])).ceil() / 10.0,
            None => look.millimetres((block.size[k] * look.zoom).ceil() / look.zoom),
        });
        let size = millimetres.map(|length| look.units(length));
        let backend = Backend::new(Canvas::new(look), size);
        block.draw(&backend, [0.0; 2]).expect("plotters fails only if its back end does, and this one cannot");
        let mut canvas = backend.canvas.borrow_mut();
        let (fonts, lacking) = font::fonts_for(&canvas.foreign_letters());
        if !lacking.is_empty() {
            canvas.note(&format!(
                "no font on this system has {}, so a PNG or PDF shows boxes there; install one, such as Noto. An SVG keeps \
                 the text",
                crate::text::some_of(lacking.iter().map(char::to_string))
            ));
        }
        let usual = if style.is_sized() { PRINT_DPI } else { SCREEN_DPI };
        let affordable = (USUAL_MOST_PIXELS / (dots(millimetres[0], 1.0) * dots(millimetres[1], 1.0))).sqrt().floor();
        Self {
            svg: canvas.finish(size, style.is_sized().then_some(millimetres)),
            millimetres,
            dpi: style.dpi.map_or(usual.min(affordable), f64::from),
            fonts,
            collision: canvas.collision(size),
            notes: std::mem::take(&mut canvas.notes),
        }
    }

    /// The text of an SVG file. If the style gives a size, the file states it in millimetres.
    pub fn svg(&self) -> String {
        self.svg.clone()
    }

    /// The bytes of a PNG file, which states its resolution.
    pub fn png(&self) -> Result<Vec<u8>> {
        self.png_with(None)
    }

    /// With a figure, the file holds its description too, from which it can be drawn again in another style.
    pub(crate) fn png_with(&self, figure: Option<&Figure>) -> Result<Vec<u8>> {
        let size = self.pixels()?;
        png(&rendered(&self.tree()?, size)?, size, self.dpi, figure)
    }

    /// The bytes of a TIFF file, with the same pixels as the PNG.
    pub fn tiff(&self) -> Result<Vec<u8>> {
        let size = self.pixels()?;
        super::tiff::tiff(&rendered(&self.tree()?, size)?, size, self.dpi).map_err(failed)
    }

    fn pixels(&self) -> Result<[u32; 2]> {
        let [width, height] = self.millimetres.map(|length| dots(length, self.dpi).round().max(1.0));
        require!(
            width * height <= MOST_PIXELS,
            "at {} dpi the picture would have {width} × {height} pixels, which is too many; lower --dpi, or use PDF",
            self.dpi
        );
        Ok([width as u32, height as u32])
    }

    /// The bytes of a PDF file: one page of vectors, with its fonts embedded and text that can be selected.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        let page = svg2pdf::PageOptions { dpi: usvg::Options::default().dpi };
        svg2pdf::to_pdf(&self.tree()?, svg2pdf::ConversionOptions::default(), page).map_err(failed)
    }

    /// The width and the height, in millimetres.
    pub fn size(&self) -> [f64; 2] {
        self.millimetres
    }

    /// What had to be left out or moved at this size, and which letters have no font.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn tree(&self) -> Result<usvg::Tree> {
        let options = usvg::Options { fontdb: Arc::clone(&self.fonts), ..usvg::Options::default() };
        usvg::Tree::from_str(&self.svg, &options).map_err(failed)
    }
}

/// The kind of a picture's file.
#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Png,
    Svg,
    Pdf,
    Tiff,
}

impl Encoding {
    pub fn of(file: &Path) -> Result<Self> {
        match file.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "png" => Ok(Self::Png),
            "svg" => Ok(Self::Svg),
            "pdf" => Ok(Self::Pdf),
            "tif" | "tiff" => Ok(Self::Tiff),
            _ => Err(invalid!("{} must end in .png, .svg or .pdf, or in .tif", file.display())),
        }
    }

    pub fn encode(self, drawing: &Drawing) -> Result<Vec<u8>> {
        match self {
            Self::Png => drawing.png(),
            Self::Svg => Ok(drawing.svg().into()),
            Self::Pdf => drawing.pdf(),
            Self::Tiff => drawing.tiff(),
        }
    }
}

impl Figure {
    /// Lays the figure out for a style. It is an error if the size is too small for it.
    pub fn styled(&self, style: &Style) -> Result<Drawing> {
        style.check()?;
        let _typeface = style.font.as_deref().map(Typeface::named).transpose()?.map(Typeface::put_in_use);
        if !style.is_sized() {
            return Ok(Drawing::of(&page::natural(&self.sheet, &style.look()), style));
        }
        match self.fitted(style).map(|block| Drawing::of(&block, style)) {
            Some(drawing) if drawing.collision.is_none() => Ok(drawing),
            failure => Err(self.too_small(style, failure.and_then(|drawing| drawing.collision))),
        }
    }

    fn fitted(&self, style: &Style) -> Option<Block<'_>> {
        let look: Look = style.look();
        let [width, height] = [style.width, style.height].map(|given| given.map(|length| look.units(length)));
        match (width, height) {
            (Some(width), _) => page::within(&self.sheet, Room { width, height }, &look),
            (None, height) => page::of_height(&self.sheet, height?, &look),
        }
    }

    /// Names a size that works: the same width with more height if there is one, and else a greater width.
    fn too_small(&self, style: &Style, collision: Option<String>) -> Error {
        let given = [("wide", style.width), ("high", style.height)];
        let given: Vec<String> = given.iter().filter_map(|(way, mm)| mm.map(|mm| format!("{mm} mm {way}"))).collect();
        let works = |width: Option<f64>| {
            let style = Style { width, height: None, font_size: Some(style.points()), ..style.clone() };
            let block = if width.is_some() { self.fitted(&style)? } else { page::natural(&self.sheet, &style.look()) };
            Some(Drawing::of(&block, &style))
                .filter(|drawing| drawing.collision.is_none())
                .map(|drawing| drawing.size())
        };
        let widths = (0..16).map(|step| style.width.map(|width| (width * 1.2f64.powi(step)).ceil()));
        let advice = match widths.into_iter().find_map(works) {
            Some([width, height]) => format!("{} × {} mm would do", width.ceil(), height.ceil()),
            None => "give it more room".to_owned(),
        };
        let cause = collision.map(|collision| format!(", where {collision}")).unwrap_or_default();
        invalid!("it is too small at {} with text of {} pt{cause}; {advice}", given.join(" and "), style.points())
    }

    fn plain(&self) -> Drawing {
        let style = Style::default();
        Drawing::of(&page::natural(&self.sheet, &style.look()), &style)
    }

    /// The text of an SVG file, in the default style.
    pub fn svg(&self) -> String {
        self.plain().svg
    }

    /// The bytes of a PNG file, in the default style.
    pub fn png(&self) -> Result<Vec<u8>> {
        self.plain().png()
    }

    /// The bytes of a PDF file, in the default style.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        self.plain().pdf()
    }

    /// The SVG, and the left, top, width and height of its first panel. It fills so many pixels, if it can.
    #[cfg(feature = "explorer")]
    pub(crate) fn on_screen(&self, pixels: Option<Xy>) -> (String, Option<[f64; 4]>) {
        let usual = Style::default();
        let [width, height] = [0, 1].map(|k| pixels.map(|pixels| usual.look().millimetres(pixels[k])));
        let sized = Style { width, height, font_size: Some(usual.points()), ..Style::default() };
        let fitted = pixels.filter(|_| sized.check().is_ok()).and_then(|_| self.fitted(&sized));
        let (block, style) =
            fitted.map_or_else(|| (page::natural(&self.sheet, &usual.look()), &usual), |block| (block, &sized));
        let frame = block.first_panel().map(|[[left, top], [right, bottom]]| [left, top, right - left, bottom - top]);
        (Drawing::of(&block, style).svg, frame)
    }
}
