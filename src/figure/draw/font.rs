//! The embedded font: measuring text, and turning SVG into PNG.

use std::sync::LazyLock;

use resvg::{tiny_skia, usvg};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};

use crate::error::{Error, Result};

pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// Pixels to an SVG unit: 288 dots to the inch.
const PNG_SCALE: f32 = 3.0;
/// Larger sheets get fewer dots to the inch.
const MAX_PIXELS: f32 = 12e6;

pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    let Ok(font) = skrifa::FontRef::new(dejavu::sans::regular()) else { return size * text.len() as f64 };
    let (letters, metrics) = (font.charmap(), font.glyph_metrics(Size::new(size as f32), LocationRef::default()));
    let advance = |letter: char| letters.map(letter).and_then(|glyph| metrics.advance_width(glyph));
    text.chars().map(|letter| advance(letter).map_or(size, f64::from)).sum()
}

/// The text in lines no wider than `width`. A longer word is cut.
pub(super) fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), size) <= width => *line = format!("{line} {word}"),
            _ => lines.push(fitted(word, size, width)),
        }
    }
    lines
}

/// The text, cut to fit the width.
pub(crate) fn fitted(text: &str, size: f64, width: f64) -> String {
    let mut attempts =
        (2..=text.chars().count().clamp(2, 200)).rev().map(|length| crate::text::shortened(text, length));
    attempts.find(|attempt| text_width(attempt, size) <= width).unwrap_or_else(|| "…".into())
}

pub(super) fn png(svg: &str) -> Result<Vec<u8>> {
    static FONTS: LazyLock<usvg::FontdbResolver> = LazyLock::new(|| {
        usvg::FontdbResolver::new(|| {
            let mut fonts = usvg::fontdb::Database::new();
            fonts.load_font_data(dejavu::sans::regular().to_vec());
            fonts.load_font_data(dejavu::sans::oblique().to_vec());
            fonts
        })
    });
    let failed = |cause: &dyn std::fmt::Display| Error::System(format!("the figure could not be drawn: {cause}"));
    let resolvers = usvg::Resolvers { font: &*FONTS, ..Default::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).map_err(|error| failed(&error))?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let scale = PNG_SCALE.min((MAX_PIXELS / (width * height)).sqrt());
    let mut pixels = tiny_skia::Pixmap::new((width * scale) as u32, (height * scale) as u32)
        .ok_or_else(|| failed(&"it is empty"))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
    pixels.encode_png().map_err(|error| failed(&error))
}
