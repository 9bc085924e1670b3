//! What a species pool implies about links.

use super::draw::{Chart, ColourBar, Figure, Layer, Scale, Stroke, Xy, colour};
use super::keystones::heat_map;
use super::plot::Series;

/// The chance of a link against the ratio of masses.
pub(crate) fn probabilities(curves: &[Series<Xy>]) -> Figure {
    let x = Scale::logarithmic(
        "predator mass over prey mass",
        curves.iter().flat_map(|curve| curve.1.iter().map(|point| point[0])),
    );
    let mut chart = Chart::new(x, Scale::linear("probability of a link", 0.0, 1.04)).sized([460.0, 280.0]);
    curves
        .iter()
        .enumerate()
        .for_each(|(index, (name, points))| chart.add_keyed(Layer::Line(points.clone(), Stroke::series(index)), name));
    Figure::single(chart)
}

/// Matrices of shares from 0 to 1, with prey in rows.
pub(crate) fn shares(names: &[String], label: &str, panels: &[Series<Vec<f64>>]) -> Figure {
    let chart = |(title, rows): &Series<Vec<f64>>| {
        let bar = ColourBar::new(Scale::linear(label, 0.0, 1.0), colour::stability);
        heat_map(names, ["predator", "prey"], bar, |prey, predator| rows[prey][predator]).titled(title)
    };
    Figure::rows(vec![panels.iter().map(chart).collect()]).with_shared_axes()
}
