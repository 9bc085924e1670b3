//! Branches of fixed points: against their parameter, and over the generalized slice.

use std::collections::BTreeMap;

use crate::analysis::slice::Slice;
use crate::companions::equations::branch::{Contour, EventKind, Station};
use crate::companions::equations::folds::Folds;
use crate::figure::draw::{
    Chart, Colour, ColourBar, Figure, Layer, Marker, Ramp, Scale, Shape, Stroke, Swatch, Xy, colour,
};
use crate::figure::slice;
use crate::numerics::{Axis, Verdict};

fn draw(chart: &mut Chart, contours: &[Contour], place: impl Fn(&Station) -> Xy) {
    let hue = |index: usize| if contours.len() > 1 { colour::series(index) } else { colour::INK };
    for (index, contour) in contours.iter().enumerate() {
        for stations in contour.branches.iter().map(|branch| &branch.stations) {
            // A bifurcation point is marginal, so a stretch is stable if either end is.
            let is_stable = |pair: &[Station]| {
                pair.iter()
                    .any(|station| station.event.is_none() && station.point.spectrum.verdict() == Verdict::Stable)
            };
            for run in stations.windows(2).collect::<Vec<_>>().chunk_by(|a, b| is_stable(a) == is_stable(b)) {
                let points = [&run[0][0]].into_iter().chain(run.iter().map(|pair| &pair[1])).map(&place).collect();
                chart.add(Layer::Line(
                    points,
                    if is_stable(run[0]) { Stroke::solid(hue(index), 2.6) } else { Stroke::dashed(hue(index), 1.2) },
                ));
            }
        }
        if contours.len() > 1 {
            chart.key.add(Swatch::Fill(hue(index)), &contour.label);
        }
    }
    chart.key.add(Swatch::Line(Stroke::solid(colour::INK, 2.6)), "stable");
    chart.key.add(Swatch::Line(Stroke::dashed(colour::INK, 1.2)), "unstable");
    for (kind, shape) in [
        (EventKind::Fold, Shape::Square),
        (EventKind::Hopf, Shape::Circle),
        (EventKind::Extinction, Shape::Triangle),
        (EventKind::Crossing, Shape::Diamond),
    ] {
        let stations = contours.iter().flat_map(|contour| &contour.branches).flat_map(|branch| &branch.stations);
        let inside = |at: &Xy| chart.x.holds(at[0]) && chart.y.holds(at[1]);
        let places = stations.filter(|station| station.event == Some(kind)).map(&place).filter(inside).collect();
        chart.add_keyed(Layer::Points(places, Marker::open(shape, 3.2, colour::INK)), kind.in_words());
    }
}

/// `slice` is the generalized slice at the unit point, for the models that have one.
pub(crate) fn figure(contours: &[Contour], key: &str, range: Axis, variable: &str, slice: Option<&Slice>) -> Figure {
    let stations = contours.iter().flat_map(|contour| &contour.branches).flat_map(|branch| &branch.stations);
    let heights = stations
        .map(|station| station.point.state[0])
        .chain(contours.iter().flat_map(|contour| &contour.cycles).map(|cycle| cycle[2]));
    let mut chart = Chart::new(
        Scale::linear("parameter", range.low(), range.high()).symbol(key),
        Scale::from_zero("biomass", heights).symbol(variable),
    )
    .sized([400.0, 330.0]);
    let extremes = contours
        .iter()
        .flat_map(|contour| &contour.cycles)
        .flat_map(|&[value, low, high]| [[value, low], [value, high]]);
    chart.add_keyed(
        Layer::Points(extremes.collect(), Marker::filled(Shape::Circle, 1.8, colour::series(0))),
        "extremes of the cycle",
    );
    draw(&mut chart, contours, |station| [station.value, station.point.state[0]]);
    let Some(slice) = slice else { return Figure::single(chart) };
    let mut plane = slice::stability_chart(slice)
        .sized([400.0, 330.0])
        .titled("over the slice of the unit point, where all F are equal");
    plane.x = plane.x.relabelled("mean feeding nonlinearity");
    draw(&mut plane, contours, |station| {
        station.point.generalized.map_or([f64::NAN; 2], |own| [own.mean_feeding(), own.production])
    });
    Figure::row(vec![chart.titled("against the parameter"), plane]).with_shared_key()
}

pub(crate) fn lettered(figure: Figure, model: &str, key: &str, settings: &str) -> Figure {
    figure.titled(format!("Fixed points of {model} as {key} changes")).captioned(settings)
}

/// Where the eigenvalues go along the branches.
pub(crate) fn eigenvalues(contours: &[Contour], model: &str, key: &str, range: Axis) -> Figure {
    let stations = || contours.iter().flat_map(|contour| &contour.branches).flat_map(|branch| &branch.stations);
    let part = |k: usize| {
        stations().flat_map(|station| station.point.spectrum.eigenvalues()).map(move |value| value[k]).chain([0.0])
    };
    let mut chart = Chart::new(
        Scale::around("real part, Re", part(0)).symbol("λ"),
        Scale::around("imaginary part, Im", part(1)).symbol("λ"),
    );
    chart.rule_at_x(0.0);
    chart.rule_at_y(0.0);
    let bar = ColourBar::new(Scale::linear("parameter", range.low(), range.high()).symbol(key), Ramp::Sequential);
    let mut shades: BTreeMap<Colour, Vec<Xy>> = BTreeMap::new();
    stations().for_each(|station| {
        shades.entry(bar.colour(station.value)).or_default().extend(station.point.spectrum.eigenvalues())
    });
    shades
        .into_iter()
        .for_each(|(shade, points)| chart.add(Layer::Points(points, Marker::filled(Shape::Circle, 2.0, shade))));
    let hopf =
        stations().filter_map(|station| station.frequency).flat_map(|frequency| [[0.0, frequency], [0.0, -frequency]]);
    chart.add_keyed(
        Layer::Points(hopf.collect(), Marker::open(Shape::Circle, 4.0, colour::INK)),
        EventKind::Hopf.in_words(),
    );
    chart.key.bar = Some(bar);
    Figure::single(chart).titled(format!("Eigenvalues of {model} as {key} changes"))
}

pub(crate) fn folds(folds: &Folds, model: &str, keys: [&str; 2], ranges: [Axis; 2]) -> Figure {
    let [x, y] = [0, 1].map(|k| Scale::linear("parameter", ranges[k].low(), ranges[k].high()).symbol(keys[k]));
    let mut chart = Chart::new(x, y);
    for curve in &folds.curves {
        chart.add_keyed(Layer::Line(curve.clone(), Stroke::solid(colour::INK, 1.8)), "fold: two fixed points meet");
    }
    chart.add_keyed(Layer::Points(folds.cusps.clone(), Marker::edged(Shape::Diamond, 4.2, colour::ACCENT)), "cusp");
    Figure::single(chart).titled(format!("Folds of {model} in {} and {}", keys[0], keys[1]))
}

/// The same as [`productions`], for production that is weak in a small population.
pub(crate) fn allee_productions(curves: &[(&str, Vec<[f64; 3]>)]) -> Figure {
    let scales = [
        Scale::linear("production", 0.0, 0.8).symbol("P"),
        Scale::linear("production nonlinearity", -4.0, 2.2).symbol("S"),
    ];
    crate::figure::path::paired_curves(curves, "producer biomass", scales)
        .titled("Production with an Allee effect")
        .captioned("P = r x (1 − x/k) x/(x + c), with k = 3 and r = 1")
}

/// Production and its elasticity S against biomass, each as `[x, P, S]`.
pub(crate) fn productions(curves: &[(&str, Vec<[f64; 3]>)]) -> Figure {
    crate::figure::path::paired_curves(
        curves,
        "producer biomass",
        [
            Scale::linear("production", 0.0, 2.4).symbol("P"),
            Scale::linear("production nonlinearity", -4.0, 1.2).symbol("S"),
        ],
    )
    .titled("Forms of production")
}
