//! The one look of all figures. A figure is first described, without a size or a palette. It is then laid out for a
//! [`Style`], and drawn by plotters into an SVG, from which come the PNG and the PDF.

mod described;
mod fitted;
mod font;
mod output;
mod palette;
mod style;
mod typeface;

pub use described::figure::Figure;
pub(crate) use described::{
    chart::Chart,
    colour::{self, Colour},
    key::{ColourBar, Ramp, Swatch},
    layer::{Anchor, Layer, Marker, Shape, Stroke},
    network::{Network, Node},
    raster::Raster,
    scale::Scale,
};
pub(crate) use font::text_width;
pub use output::drawing::Drawing;
pub(crate) use output::drawing::Encoding;
#[cfg(feature = "cli")]
pub(crate) use output::png::figure_in_png;
pub use palette::Palette;
pub use style::Style;

/// A place, as x and y.
pub(crate) type Xy = [f64; 2];
