//! One result in, one SVG out. The PNG is made from that SVG.

pub(crate) mod comparison;
mod draw;
pub(crate) mod ensemble;
pub(crate) mod keystones;
pub(crate) mod links;
pub(crate) mod path;
mod plot;
pub(crate) mod pool;
pub(crate) mod profile;
pub(crate) mod slice;
pub(crate) mod spectrum;
pub(crate) mod volume;
pub(crate) mod web;

pub(crate) use draw::Figure;
use draw::Scale;

use crate::model::{Axes, Parameter};
use crate::numerics::Axis;
use crate::text::rounded;

/// A parameter's scale. F falls to the right, the way that prey gets more plentiful.
fn parameter_scale(parameter: Parameter, axis: Axis, horizontal: bool) -> Scale {
    let scale = match axis.is_swept() {
        true => Scale::linear(parameter.meaning(), axis.low(), axis.high()),
        false => Scale::named(parameter.meaning(), vec![rounded(axis.low())]),
    };
    let scale = scale.symbol(parameter.symbol());
    if horizontal && parameter == Parameter::Feeding { scale.reversed() } else { scale }
}

/// The parameters that a figure does not draw, but for those at their neutral values.
pub(crate) fn settings(axes: &Axes, drawn: &[Parameter]) -> String {
    let neutral = crate::model::Point::new(f64::NAN, f64::NAN, f64::NAN);
    let others = axes.iter().filter(|&(parameter, axis)| {
        !drawn.contains(&parameter) && (axis.is_swept() || axis.low() != neutral[parameter])
    });
    let phrases = others.map(|(parameter, axis)| {
        let name = if parameter.key().len() == 1 { parameter.key() } else { parameter.meaning() };
        match axis.is_swept() {
            true => {
                format!("{} values of {name} from {} to {}", axis.count(), rounded(axis.low()), rounded(axis.high()))
            }
            false => format!("{name} = {}", rounded(axis.low())),
        }
    });
    phrases.collect::<Vec<_>>().join("; ")
}

/// Joins the parts of a caption that are not empty.
pub(crate) fn caption(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
}
