//! Plain statistical plots: means with their errors, scatter, histograms, rankings and maps.

use super::draw::{Chart, ColourBar, Layer, Marker, Raster, Scale, Shape, Stroke, Xy, colour};
use crate::analysis::Spread;
use crate::statistics::Moments;

/// A name, and its data.
pub(crate) type Series<T> = (String, Vec<T>);

/// Means joined by lines, with bars of one standard error.
pub(super) fn means(x: Scale, y: impl FnOnce(Vec<f64>) -> Scale, series: &[Series<(f64, Moments)>]) -> Chart {
    let bar = |&(x, sample): &(f64, Moments)| {
        let (mean, error) = (sample.mean()?, sample.standard_error().unwrap_or(0.0));
        Some([[x, mean - error], [x, mean + error]])
    };
    let ends = series.iter().flat_map(|one| one.1.iter().filter_map(bar)).flatten().map(|[_, y]| y);
    let mut chart = Chart::new(x, y(ends.collect())).sized([380.0, 280.0]);
    for (index, (name, samples)) in series.iter().enumerate() {
        chart.add(Layer::Segments(samples.iter().filter_map(bar).collect(), Stroke::solid(colour::series(index), 0.8)));
        let points = samples.iter().filter_map(|(x, sample)| Some([*x, sample.mean()?])).collect();
        chart.add_series(index, points, if series.len() > 1 { name } else { "" });
    }
    chart
}

/// A scale that holds the levels of all series.
pub(super) fn levels_scale<T>(label: &str, series: &[Series<(f64, T)>]) -> Scale {
    Scale::around(label, series.iter().flat_map(|one| one.1.iter().map(|point| point.0)))
}

pub(super) fn scatter(labels: [&str; 2], series: &[Series<Xy>]) -> Chart {
    let all = || series.iter().flat_map(|one| &one.1);
    let [x, y] = [0, 1].map(|k| Scale::around(labels[k], all().map(|point| point[k])).ending_in_symbol());
    let mut chart = Chart::new(x, y).sized([300.0, 240.0]);
    let radius = if all().count() > 300 { 1.5 } else { 2.8 };
    for (index, (name, points)) in series.iter().enumerate() {
        // A diamond takes the fewest bytes.
        let shape = if radius < 2.0 { Shape::Diamond } else { Shape::series(index) };
        chart.add_keyed(Layer::Points(points.clone(), Marker::filled(shape, radius, colour::series(index))), name);
    }
    chart
}

/// Outlines of histograms, from the middle and count of each bin, as shares of each series' total.
pub(super) fn histograms(label: &str, series: &[Series<(f64, u64)>]) -> Chart {
    let outline = |bins: &[(f64, u64)]| -> Vec<Xy> {
        let (total, half) = (bins.iter().map(|bin| bin.1).sum::<u64>().max(1) as f64, (bins[1].0 - bins[0].0) / 2.0);
        let steps =
            bins.iter().flat_map(|&(middle, count)| [middle - half, middle + half].map(|x| [x, count as f64 / total]));
        [[bins[0].0 - half, 0.0]].into_iter().chain(steps).chain([[bins[bins.len() - 1].0 + half, 0.0]]).collect()
    };
    let outlines: Vec<Vec<Xy>> = series.iter().map(|one| outline(&one.1)).collect();
    let part = |k: usize| outlines.iter().flatten().map(move |point| point[k]);
    let mut chart = Chart::new(Scale::around(label, part(0)).ending_in_symbol(), Scale::from_zero("share", part(1)))
        .sized([280.0, 220.0]);
    for (index, points) in outlines.iter().enumerate() {
        if series.len() == 1 {
            chart.add(Layer::Polygons(vec![points.clone()], colour::series(0).mixed(colour::Tint::White, 0.75), None));
        }
        chart.add_keyed(
            Layer::Line(points.clone(), Stroke { width: 1.3, ..Stroke::series(index) }),
            if series.len() > 1 { &series[index].0 } else { "" },
        );
    }
    chart
}

pub(super) fn change_colour(change: f64) -> colour::Colour {
    if change > 0.0 { colour::GAIN } else { colour::LOSS }
}

pub(super) const OVERDRAWN: &str = "a species is overdrawn";

/// Rings the findings that rest on more being eaten of a species than it produced.
pub(super) fn mark_overdrawn(chart: &mut Chart, findings: Vec<Xy>) {
    if !findings.is_empty() {
        chart.add_keyed(Layer::Points(findings, Marker::open(Shape::Circle, 5.0, colour::INK)), OVERDRAWN);
    }
}

/// A name, a value and its standard error.
pub(crate) type Bar = (String, f64, Option<f64>);

/// Horizontal bars from zero, the first on top, in the colours of gain and loss.
pub(super) fn ranking(label: &str, bars: &[Bar]) -> Chart {
    ranking_with_draws(label, bars, &[])
}

/// The same, where some bars have their spread. Those get its range in place of their error, and are grey unless they
/// hold. The others are then pale.
pub(super) fn ranking_with_draws(label: &str, bars: &[Bar], spreads: &[Option<&Spread>]) -> Chart {
    let spread = |place: usize| spreads.get(place).copied().flatten();
    let whisker = |(place, (_, value, error)): (usize, &Bar)| match spread(place) {
        Some(spread) => Some([spread.low, spread.high]),
        None => error.filter(|_| spreads.is_empty()).map(|error| [value - error, value + error]),
    };
    let reach = bars.iter().enumerate().filter_map(whisker).flatten().chain(bars.iter().map(|bar| bar.1));
    let y = Scale::named("", bars.iter().map(|bar| bar.0.clone()).collect()).reversed();
    let mut chart =
        Chart::new(Scale::around(label, reach.chain([0.0])), y).sized([240.0, 18.0 * bars.len().max(3) as f64]);
    for (place, bar @ &(_, value, _)) in bars.iter().enumerate() {
        let (fill, text) = match spread(place) {
            Some(spread) => super::spread::verdict(value, spread),
            None if spreads.is_empty() || value == 0.0 => (change_colour(value), ""),
            None => (
                change_colour(value).mixed(colour::Tint::White, 0.7),
                if value > 0.0 { "a gain, not tried" } else { "a loss, not tried" },
            ),
        };
        let row = place as f64;
        chart.add_keyed(Layer::boxes([[[0.0, row - 0.36], [value, row + 0.36]]], fill), text);
        if let Some(ends) = whisker((place, bar)) {
            let line = Layer::Line(ends.map(|end| [end, row]).into(), Stroke::solid(colour::INK, 1.0));
            chart.add_keyed(line, if spreads.is_empty() { "" } else { super::spread::RANGE });
        }
    }
    chart.rule_at_x(0.0);
    chart
}

/// Cells over two lists of evenly spaced values. A value that is NaN is missing.
pub(super) fn map(
    labels: [&str; 2],
    [xs, ys]: [&[f64]; 2],
    bar: ColourBar,
    value: impl Fn(usize, usize) -> f64,
) -> Chart {
    let scale = |label: &str, values: &[f64]| match values {
        [first, second, .., last] if values.len() > 12 => {
            Scale::linear(label, first - (second - first) / 2.0, last + (second - first) / 2.0)
        }
        _ => Scale::named(label, values.iter().map(|&value| crate::text::rounded(value)).collect()),
    };
    let ends = [xs, ys].map(|values| {
        if values.len() > 12 { [values[0], values[values.len() - 1]] } else { [0.0, values.len() as f64 - 1.0] }
    });
    let mut chart = Chart::new(scale(labels[0], xs).ending_in_symbol(), scale(labels[1], ys).ending_in_symbol())
        .sized([340.0, 260.0]);
    chart.add(Layer::Cells(Raster::squares([xs.len(), ys.len()], [0, 1].map(|k| ends.map(|end| end[k])), &|[
        x,
        y,
    ]| {
        bar.colour(value(x, y))
    })));
    if (0..xs.len() * ys.len()).any(|cell| value(cell % xs.len(), cell / xs.len()).is_nan()) {
        chart.key.add(super::draw::Swatch::Fill(colour::PALE), "no webs");
    }
    chart.key.bar = Some(bar);
    chart
}
