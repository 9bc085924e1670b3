//! PNG files, which state their resolution and can hold the description of their figure.

use resvg::{tiny_skia, usvg};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, invalid, require};
use crate::figure::draw::Figure;

/// Of the compressed texts that together hold the description.
const KEYWORD: &str = "webstab figure";
const DESCRIPTION_FORMAT: u64 = 1;
/// Pillow refuses a picture that has a text of over 1 MB.
const LETTERS_IN_A_CHUNK: usize = 250_000;
const METRES_PER_INCH: f64 = 0.0254;

#[derive(Serialize, Deserialize)]
struct Description<S> {
    format: u64,
    figure: S,
}

pub(super) fn failed(cause: impl std::fmt::Display) -> Error {
    Error::System(format!("the figure could not be drawn: {cause}"))
}

/// Red, green and blue, row by row.
pub(super) fn rendered(tree: &usvg::Tree, [width, height]: [u32; 2]) -> Result<Vec<u8>> {
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(|| failed("it is empty"))?;
    pixels.fill(tiny_skia::Color::WHITE);
    let scale =
        tiny_skia::Transform::from_scale(width as f32 / tree.size().width(), height as f32 / tree.size().height());
    resvg::render(tree, scale, &mut pixels.as_mut());
    // Journals ask for images without transparency.
    let mut rgb = pixels.take();
    let count = rgb.len() / 4;
    (0..count).for_each(|pixel| rgb.copy_within(4 * pixel..4 * pixel + 3, 3 * pixel));
    rgb.truncate(3 * count);
    Ok(rgb)
}

pub(super) fn png(rgb: &[u8], [width, height]: [u32; 2], dpi: f64, figure: Option<&Figure>) -> Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    encoder.set_adaptive_filter(png::AdaptiveFilterType::Adaptive);
    let per_metre = (dpi / METRES_PER_INCH).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(rgb).map_err(failed)?;
    // After the picture, so that a viewer need not read it.
    let description: Vec<char> = figure.map(Figure::description).transpose()?.unwrap_or_default().chars().collect();
    for part in description.chunks(LETTERS_IN_A_CHUNK) {
        let mut chunk = png::text_metadata::ITXtChunk::new(KEYWORD, String::from_iter(part));
        chunk.compressed = true;
        writer.write_text_chunk(&chunk).map_err(failed)?;
    }
    writer.finish().map_err(failed)?;
    Ok(bytes)
}

/// The figure that a PNG holds the description of, if it holds one.
#[cfg(feature = "cli")]
pub(crate) fn figure_in_png(bytes: &[u8]) -> Result<Option<Figure>> {
    const MOST_DESCRIPTION_BYTES: usize = 1 << 28;
    let decoder = png::Decoder::new_with_limits(bytes, png::Limits { bytes: MOST_DESCRIPTION_BYTES });
    let mut reader = decoder.read_info().map_err(|error| damaged(&error))?;
    reader.finish().map_err(|error| damaged(&error))?;
    let mut description = String::new();
    for mut chunk in reader.info().utf8_text.iter().filter(|chunk| chunk.keyword == KEYWORD).cloned() {
        let room = MOST_DESCRIPTION_BYTES.saturating_sub(description.len());
        chunk.decompress_text_with_limit(room).map_err(|error| damaged(&error))?;
        description += &chunk.get_text().map_err(|error| damaged(&error))?;
    }
    (!description.is_empty()).then(|| Figure::described_by(&description)).transpose()
}

fn damaged(cause: &dyn std::fmt::Display) -> Error {
    invalid!("the description of its figure cannot be read: {cause}")
}

impl Figure {
    pub(crate) fn description(&self) -> Result<String> {
        serde_json::to_string(&Description { format: DESCRIPTION_FORMAT, figure: &self.sheet }).map_err(failed)
    }

    pub(crate) fn described_by(text: &str) -> Result<Self> {
        let Description::<serde::de::IgnoredAny> { format, .. } =
            serde_json::from_str(text).map_err(|error| damaged(&error))?;
        require!(format <= DESCRIPTION_FORMAT, "its figure was described by a newer webstab");
        let Description { figure, .. } = serde_json::from_str(text).map_err(|error| damaged(&error))?;
        Ok(Self { sheet: figure })
    }
}
