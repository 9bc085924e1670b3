//! Time series, beside a phase portrait.

use super::Label;
use super::draw::{Chart, Figure, Layer, Marker, Scale, Shape, Stroke, Xy, colour};
use crate::dynamics::fixed_point::FixedPoint;
use crate::numerics::Verdict;
use crate::sorting::Arrange;

/// This many variables get a colour and a name, and this many more are drawn in grey.
pub(crate) const NAMED: usize = 6;
const GREY: usize = 14;
const POINTS_DRAWN: usize = 2000;
/// A run with more cycles than this is drawn by its peaks and troughs, beside a close-up of its end.
const MOST_CYCLES_SEEN: usize = 25;
const CYCLES_IN_CLOSE_UP: usize = 4;

/// Logarithmic if the values span decades.
fn biomass_scale(label: &str, values: impl Iterator<Item = f64> + Clone) -> Scale {
    let (low, high) = values
        .clone()
        .filter(|&value| value > 0.0)
        .fold((f64::INFINITY, 0.0f64), |(low, high), value| (low.min(value), high.max(value)));
    if high > 300.0 * low {
        Scale::logarithmic(label, values.map(|value| value.max(1e-12 * high)))
    } else {
        Scale::around(label, values)
    }
}

/// Time and biomasses.
type Sample = (f64, Vec<f64>);

/// A kick to a fast species is over at once. It must not set the scale, or make that species seem to move most.
fn after_the_kick(samples: &[Sample]) -> &[Sample] {
    &samples[samples.len() / 500..]
}

/// The variables by how far they move, as a ratio, most first.
fn by_movement(samples: &[Sample]) -> Vec<usize> {
    let movement = |variable: usize| {
        let values = || samples.iter().map(|(_, state)| state[variable]);
        (variable, values().fold(0.0, f64::max) / values().fold(f64::INFINITY, f64::min).max(1e-300))
    };
    let mut order: Vec<(usize, f64)> = (0..samples[0].1.len()).map(movement).collect();
    order.arrange_by(|(_, a), (_, b)| b.total_cmp(a));
    order.into_iter().map(|(variable, _)| variable).collect()
}

/// The least and the greatest value of each stretch, in their order, so that thinning loses no peak.
fn thinned(samples: &[Sample], variable: usize) -> Vec<Xy> {
    let turning_points = |stretch: &[Sample]| {
        let points = || stretch.iter().map(|(time, state)| [*time, state[variable]]);
        let by_value = |a: &Xy, b: &Xy| a[1].total_cmp(&b[1]);
        let mut ends: Vec<Xy> = points().min_by(by_value).into_iter().chain(points().max_by(by_value)).collect();
        ends.sort_by(|a, b| a[0].total_cmp(&b[0]));
        ends.dedup();
        ends
    };
    samples.chunks(samples.len().div_ceil(POINTS_DRAWN / 2)).flat_map(turning_points).collect()
}

/// The lines of the variables in `order`, on a scale that holds the `scaled` samples.
fn lines(names: &[String], order: &[usize], samples: &[Sample], scaled: &[Sample], labels: [&str; 2]) -> Chart {
    let shown = &order[..order.len().min(NAMED + GREY)];
    let (named, others) = shown.split_at(shown.len().min(NAMED));
    let mut named = named.to_vec();
    named.sort_unstable();
    let x = Scale::linear(labels[0], samples[0].0, samples[samples.len() - 1].0);
    let y =
        biomass_scale(labels[1], scaled.iter().flat_map(|(_, state)| shown.iter().map(|&variable| state[variable])));
    let mut chart = Chart::new(x, y).sized([440.0, 290.0]);
    for &variable in others {
        chart.add_keyed(Layer::Line(thinned(samples, variable), Stroke::solid(colour::SILVER, 0.7)), "others");
    }
    for (index, variable) in named.into_iter().enumerate() {
        let stroke = Stroke { width: 1.3, ..Stroke::series(index) };
        chart.add_keyed(Layer::Line(thinned(samples, variable), stroke), &names[variable]);
    }
    chart
}

pub(super) fn over_time(names: &[String], samples: &[Sample], labels: [&str; 2]) -> Chart {
    lines(names, &by_movement(samples), samples, samples, labels)
}

/// The last few cycles of a variable, if the run has too many to tell apart.
fn last_cycles(samples: &[Sample], variable: usize) -> Option<&[Sample]> {
    let value = |index: usize| samples[index].1[variable];
    // Rounding makes peaks of its own, once a run has come to rest.
    let is_peak = |&index: &usize| value(index) > (1.0 + 1e-7) * value(index - 1) && value(index) >= value(index + 1);
    let peaks: Vec<usize> = (1..samples.len() - 1).filter(is_peak).collect();
    (peaks.len() > MOST_CYCLES_SEEN).then(|| &samples[peaks[peaks.len() - CYCLES_IN_CLOSE_UP]..])
}

/// Keeps of each line its highest and lowest point in every `span` of time, as two lines.
fn keep_envelopes(chart: &mut Chart, span: f64) {
    for layer in &mut chart.layers {
        let Layer::Line(points, _) = layer else { continue };
        let stretches = || points.chunk_by(|a, b| (a[0] / span).floor() == (b[0] / span).floor());
        let edge = |sign: f64| {
            stretches()
                .filter_map(move |part| part.iter().copied().max_by(|a, b| (sign * a[1]).total_cmp(&(sign * b[1]))))
        };
        *points = edge(1.0).chain([[f64::NAN; 2]]).chain(edge(-1.0)).collect();
    }
}

pub(super) fn fixed_point_marker(stable: bool) -> (Marker, &'static str) {
    if stable {
        (Marker::edged(Shape::Circle, 4.0, colour::INK), "stable fixed point")
    } else {
        (Marker::open(Shape::Circle, 4.0, colour::INK), "unstable fixed point")
    }
}

/// The scales hold the `scaled` samples. `last` is the end of the run, which stands out from the way there.
fn portrait(
    names: &[String],
    pair: [usize; 2],
    [all, scaled, last]: [&[Sample]; 3],
    fixed_points: &[FixedPoint],
    label: &str,
) -> Chart {
    let orbit = |samples: &[Sample]| -> Vec<Xy> {
        let kept = samples.iter().step_by(samples.len().div_ceil(4 * POINTS_DRAWN + 1).max(1));
        kept.map(|(_, state)| pair.map(|variable| state[variable])).collect()
    };
    let [x, y] = pair.map(|variable| {
        let label = format!("{label} of {}", crate::text::shortened(&names[variable], 24));
        biomass_scale(&label, scaled.iter().map(|(_, state)| state[variable]))
    });
    let mut chart = Chart::new(x, y).sized([290.0, 290.0]).titled("phase portrait");
    let way = orbit(all);
    let start = (way[0], (Marker::edged(Shape::Diamond, 3.4, colour::ACCENT), "start"));
    chart.add(Layer::Line(
        way,
        if last.is_empty() { Stroke::solid(colour::SLATE, 0.9) } else { Stroke::solid(colour::SILVER, 0.5) },
    ));
    chart.add_keyed(Layer::Line(orbit(last), Stroke::solid(colour::INK, 1.8)), "the last cycles");
    let rests = fixed_points.iter().map(|point| {
        (pair.map(|variable| point.state[variable]), fixed_point_marker(point.spectrum.verdict() == Verdict::Stable))
    });
    for (at, (marker, text)) in rests.chain([start]) {
        if chart.x.holds(at[0]) && chart.y.holds(at[1]) {
            chart.add_keyed(Layer::Points(vec![at], marker), text);
        }
    }
    chart
}

/// `leading` are the variables to name first. Without any, those that move most are named.
pub(crate) fn figure(
    names: &[String],
    samples: &[Sample],
    leading: &[usize],
    fixed_points: &[FixedPoint],
    label: &str,
    subject: &Label,
) -> Figure {
    let settled = after_the_kick(samples);
    let first = leading.first().copied().unwrap_or_else(|| by_movement(&settled[..settled.len().div_ceil(2)])[0]);
    let last = last_cycles(settled, first).unwrap_or_default();
    // Nor must the plunge of a species that dies out after many cycles.
    let settled = &settled[..settled.len() - last.len() / CYCLES_IN_CLOSE_UP];
    let others = by_movement(settled).into_iter().filter(|variable| !leading.contains(variable));
    let order: Vec<usize> = leading.iter().copied().chain(others).collect();
    let mut charts = vec![lines(names, &order, samples, settled, ["time", label])];
    if let [(from, _), .., (to, _)] = last {
        let mut whole = charts.remove(0).titled("the whole run: peaks and troughs").sized([300.0, 290.0]);
        keep_envelopes(&mut whole, 0.5 * (to - from));
        charts = vec![
            whole,
            lines(names, &order, last, &last[..last.len() - last.len() / CYCLES_IN_CLOSE_UP], ["time", label])
                .titled("the last cycles")
                .sized([300.0, 290.0]),
        ];
        charts[0].key = Default::default();
    }
    if let [a, b, ..] = order[..] {
        charts.push(portrait(names, [a.min(b), a.max(b)], [samples, settled, last], fixed_points, label));
    }
    let is_clipped = order.iter().take(NAMED + GREY).any(|&variable| !charts[0].y.holds(samples[0].1[variable]));
    let caption = super::caption(&[&subject.about, if is_clipped { "the start lies off the scale" } else { "" }]);
    Figure::row(charts).titled(format!("Time series of {}", subject.name)).captioned(caption)
}
