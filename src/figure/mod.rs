//! One result in, one SVG out. The PNG is made from that SVG.

pub(crate) mod branch;
pub(crate) mod comparison;
mod draw;
pub(crate) mod ensemble;
pub(crate) mod gallery;
pub(crate) mod interactive;
pub(crate) mod keystones;
pub(crate) mod links;
pub(crate) mod panels;
pub(crate) mod path;
mod plot;
pub(crate) mod pool;
pub(crate) mod profile;
pub(crate) mod simulation;
pub(crate) mod slice;
pub(crate) mod spectrum;
pub(crate) mod survey;
pub(crate) mod volume;
pub(crate) mod web;

pub(crate) use draw::Figure;
use draw::Scale;

use crate::model::{Axes, Dimension, Parameter};

use crate::text::rounded;

/// A parameter's scale. F falls to the right, the way that prey gets more plentiful.
fn parameter_scale(dimension: &Dimension, horizontal: bool) -> Scale {
    let (Dimension { meaning, axis, .. }, symbol) = (dimension, &dimension.symbol);
    let scale = if axis.is_swept() {
        Scale::linear(meaning, axis.low(), axis.high())
    } else {
        Scale::named(meaning, vec![rounded(axis.low())])
    };
    if horizontal && dimension.falls { scale.symbol(symbol).reversed() } else { scale.symbol(symbol) }
}

/// The parameters of a web that a figure does not draw.
pub(crate) fn settings(axes: &Axes, drawn: &[Parameter]) -> String {
    axes.space().describe(&drawn.iter().map(|&parameter| parameter as usize).collect::<Vec<_>>())
}

/// Joins the parts of a caption that are not empty.
pub(crate) fn caption(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
}
