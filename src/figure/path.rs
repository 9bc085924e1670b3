//! A path on its profile, beside the real parts along it.

use super::draw::{Chart, Figure, Layer, Marker, Scale, Shape, Stroke, Swatch, Xy, colour};
use super::spectrum::rate_scale;
use super::{Label, caption};
use crate::analysis::{EnrichmentPath, Plane, StabilityMap, Station};
use crate::numerics::crossing::Bifurcation;

/// Lower real parts say nothing about stability and would hide the rest.
const RANKS_SHOWN: usize = 30;

fn crossing_marker(kind: Bifurcation) -> Marker {
    Marker::open(if kind == Bifurcation::Hopf { Shape::Circle } else { Shape::Square }, 4.2, colour::INK)
}

fn on_profile(path: &EnrichmentPath, plane: &Plane, drawn: [usize; 2]) -> Chart {
    let mut chart = super::profile::chart(plane).sized([330.0, 320.0]).titled("the path on the profile");
    add_route(&mut chart, path, drawn);
    chart
}

pub(super) fn add_route(chart: &mut Chart, path: &EnrichmentPath, drawn: [usize; 2]) {
    let place = |point: &Vec<f64>| drawn.map(|parameter| point[parameter]);
    let line: Vec<Xy> = path.route().waypoints.iter().map(place).collect();
    chart.add(Layer::Line(line.clone(), Stroke::solid(colour::INK, 3.0)));
    chart.add_keyed(Layer::Line(line.clone(), Stroke::solid(colour::ACCENT, 1.8)), "path");
    chart.add_keyed(Layer::Points(vec![line[0]], Marker::edged(Shape::Circle, 3.6, colour::ACCENT)), "start");
    chart.add_keyed(Layer::Points(vec![line[line.len() - 1]], Marker::edged(Shape::Diamond, 3.6, colour::INK)), "end");
    path.crossings().iter().for_each(|crossing| {
        chart.add(Layer::Points(vec![place(&path.route().at(crossing.t))], crossing_marker(crossing.kind)))
    });
}

/// The lines of the real eigenvalues, and those of the complex pairs, while they are among the first `ranks`.
///
/// Each line follows one eigenvalue. The line of one rank would leap from a slow real mode to a pair that overtakes it.
fn branches(stations: &[Station], ranks: usize) -> [Vec<Xy>; 2] {
    let successors: Vec<Vec<usize>> =
        stations.windows(2).map(|pair| pair[0].spectrum.successors(&pair[1].spectrum)).collect();
    let mut lines: [Vec<Xy>; 2] = Default::default();
    for mut rank in 0..stations[0].spectrum.values().len() {
        for (pair, successors) in stations.windows(2).zip(&successors) {
            let ends = [rank, successors[rank]];
            rank = ends[1];
            let values = [0, 1].map(|k| pair[k].spectrum.values()[ends[k]]);
            let is_complex = [0, 1].map(|k| pair[k].spectrum.is_complex(values[k]));
            // Of a pair, only the upper eigenvalue is drawn.
            if ends.iter().all(|&end| end >= ranks) || (0..2).all(|k| is_complex[k] && values[k].im < 0.0) {
                continue;
            }
            let line = &mut lines[usize::from(is_complex.contains(&true))];
            let [from, to] = [0, 1].map(|k| [pair[k].t, values[k].re]);
            if line.last() != Some(&from) {
                line.extend([[f64::NAN; 2], from]);
            }
            line.push(to);
        }
    }
    lines
}

pub(super) fn real_parts(path: &EnrichmentPath) -> Chart {
    let first = &path.stations[0].spectrum;
    let ranks = first.values().len().min(RANKS_SHOWN);
    let all: Vec<f64> = path
        .stations
        .iter()
        .flat_map(|Station { spectrum, .. }| spectrum.values()[..ranks].iter().map(|value| value.re))
        .collect();
    // The scale must resolve the stable stretches, however shallow they are.
    let depths = path.stations.iter().map(|Station { spectrum, .. }| -spectrum.largest_real_part());
    let deepest = depths.fold(0.0, f64::max);
    let most = all.iter().fold(0.0f64, |most, value| most.max(value.abs()));
    let y = rate_scale(
        "real part, Re",
        &all,
        (0.2 * deepest).max(if deepest > 1e-6 * most { 0.0 } else { 1e-3 * most }).max(first.tolerance()),
    );
    let mut chart =
        Chart::new(Scale::linear("distance along the path", 0.0, 1.0).symbol("t"), y.symbol("λ")).sized([400.0, 320.0]);
    chart.title = if ranks < first.values().len() {
        format!("the {ranks} largest real parts")
    } else {
        "real parts of the eigenvalues".into()
    };
    let stretches = path.stable_stretches().into_iter().map(|[from, to]| [[from, chart.y.start], [to, chart.y.end]]);
    chart.add_keyed(Layer::boxes(stretches.collect::<Vec<_>>(), colour::stability(0.12)), "stable");
    chart.rule_at_y(0.0);
    let [real, complex] = branches(&path.stations, ranks);
    chart.add_keyed(Layer::Line(real, Stroke::solid(colour::INK, 0.9)), "real");
    chart.add_keyed(Layer::Line(complex, Stroke::solid(colour::series(1), 1.7)), "complex pair");
    for (index, crossing) in path.crossings().iter().enumerate() {
        let at = [crossing.t, 0.0];
        let number = index + 1;
        chart.add(Layer::Points(vec![at], crossing_marker(crossing.kind)));
        chart.add(Layer::Line(vec![at, [crossing.t, chart.y.end]], Stroke::dashed(colour::GREY, 0.7)));
        let kind = if crossing.kind == Bifurcation::Hopf { "Hopf" } else { "zero" };
        let text = format!("{number}: {kind}, t = {:.4}{}", crossing.t, path.period_in_words(crossing));
        chart.key.add(Swatch::Mark(crossing_marker(crossing.kind)), text);
    }
    chart.add(Layer::Numbers(path.crossings().iter().map(|crossing| crossing.t).collect()));
    chart
}

pub(crate) fn figure(path: &EnrichmentPath, backdrop: &StabilityMap, label: &Label) -> Figure {
    let drawn = path.route().drawn();
    let kind = if path.is_enrichment() { "Enrichment path" } else { "Path" };
    let response = path.route().holling.map(|response| format!("Holling {}", response.name())).unwrap_or_default();
    let text = caption(&[
        path.summary().trim_end_matches('.'),
        &label.about,
        &response,
        &super::profile::settings(backdrop, &drawn),
    ]);
    Figure::row(vec![on_profile(path, &Plane::of(backdrop, drawn), drawn), real_parts(path)])
        .titled(format!("{kind} of {}", label.name))
        .captioned(text)
}

/// A function and its elasticity side by side, from named curves of `[x, value, elasticity]`.
pub(super) fn paired_curves(curves: &[(&str, Vec<[f64; 3]>)], label: &str, scales: [Scale; 2]) -> Figure {
    let chart = |(column, y): (usize, Scale)| {
        let end = curves[0].1.last().map_or(1.0, |point| point[0].round());
        let mut chart = Chart::new(Scale::linear(label, 0.0, end), y).sized([320.0, 260.0]);
        for (index, (name, points)) in curves.iter().enumerate() {
            chart.add_keyed(
                Layer::Line(points.iter().map(|point| [point[0], point[column]]).collect(), Stroke::series(index)),
                name,
            );
        }
        chart
    };
    Figure::row((1..).zip(scales).map(chart).collect()).with_shared_key()
}

/// Holling's three functional responses, and the F that each has.
pub(crate) fn holling(curves: &[(&str, Vec<[f64; 3]>)]) -> Figure {
    paired_curves(
        curves,
        "prey biomass over half saturation",
        [Scale::linear("feeding rate", 0.0, 1.3), Scale::linear("feeding nonlinearity", 0.0, 2.05).symbol("F")],
    )
    .titled("Holling's functional responses")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::{Matrix, Spectrum};

    #[test]
    fn a_pair_that_overtakes_a_slow_real_mode_is_drawn_as_a_pair_on_both_sides_of_zero() {
        let station = |t: f64| {
            let pair = t - 0.55;
            let matrix = Matrix::from_row_slice(3, 3, &[-0.001, 0.0, 0.0, 0.0, pair, 1.0, 0.0, -1.0, pair]);
            Station { t, spectrum: Spectrum::of(&matrix, 1e-11).unwrap() }
        };
        let lines = branches(&[0.0, 0.5, 0.6, 1.0].map(station), 3);
        let [real, complex] =
            lines.map(|line| line[1..].iter().map(|[_, part]| (1e3 * part).round()).collect::<Vec<_>>());
        assert_eq!([real, complex], [[-1.0; 4], [-550.0, -50.0, 50.0, 450.0]]);
    }
}
