//! TIFF files as journals ask for them: RGB, compressed by LZW, and with their resolution stated.

use std::io::Cursor;

use tiff::TiffResult;
use tiff::encoder::{Compression, Rational, TiffEncoder, colortype};
use tiff::tags::ResolutionUnit;

pub(super) fn tiff(rgb: &[u8], [width, height]: [u32; 2], dpi: f64) -> TiffResult<Vec<u8>> {
    let mut bytes: Cursor<Vec<u8>> = Cursor::default();
    let mut encoder = TiffEncoder::new(&mut bytes)?.with_compression(Compression::Lzw);
    let mut image = encoder.new_image::<colortype::RGB8>(width, height)?;
    image.resolution(ResolutionUnit::Inch, Rational { n: dpi as u32, d: 1 });
    image.write_data(rgb)?;
    Ok(bytes.into_inner())
}
