//! From a layout to files: plotters draws on a canvas that writes SVG, and the SVG becomes the PNG and the PDF.

pub(super) mod backend;
pub(super) mod canvas;
mod cells;
pub(super) mod drawing;
mod marks;
mod outline;
pub(super) mod plot;
pub(super) mod png;
mod tiff;
