//! Figures of the four-species surveys.

use std::collections::BTreeSet;

pub(crate) use super::fixed_point_map::Map;
use crate::companions::equations::regions::Tip;
use crate::companions::equations::survey::{Sample, Varied};
use crate::companions::equations::survey_summary::{Case, ShareHistograms, Tips};
use crate::figure::draw::{Chart, Colour, Figure, Layer, Marker, Scale, Shape, Stroke, Swatch, Xy, colour};
use crate::figure::plot::histograms;
use crate::figure::shading::{PATTERN_KEY, by_pattern};

/// The points of all panels of a scatter plot together.
const MAX_POINTS: usize = 12_000;

/// A panel for each case.
fn map_charts(cases: &[Case], maps: &[Map], colour: &dyn Fn(&Sample) -> Colour) -> Vec<Chart> {
    let chart = |(case, map): (&Case, &Map)| {
        let mut chart = Chart::new(mean_feeding_scale(), Map::production_scale()).sized([230.0, 190.0]);
        chart.add(Layer::Cells(map.raster(colour)));
        chart.titled(case_title(case))
    };
    cases.iter().zip(maps).map(chart).collect()
}

fn mean_feeding_scale() -> Scale {
    Scale::linear("mean feeding nonlinearity", 0.0, 1.0).symbol("F").falling()
}

fn title(varied: Varied) -> String {
    format!("Four species, type {}", if varied == Varied::Attack { 2 } else { 1 })
}

fn case_title(case: &Case) -> String {
    format!("{}, c = {}", case.production, case.model.omnivory)
}

fn group_title(group: &Tips) -> String {
    format!("c = {}", group.omnivory)
}

fn panels(charts: Vec<Chart>, varied: Varied, remark: &str) -> Figure {
    let columns = if charts.len().is_multiple_of(4) || charts.len() > 9 { 4 } else { 3 };
    let caption = if varied == Varied::Attack {
        "white: no fixed point"
    } else {
        "fixed points other than the unit point, interpolated between the samples"
    };
    Figure::grid(charts, columns)
        .with_shared_axes()
        .with_shared_key()
        .titled(title(varied))
        .captioned(crate::figure::caption(&[caption, remark]))
}

pub(crate) fn patterns(cases: &[Case], maps: &[Map], varied: Varied) -> Figure {
    let colours = by_pattern(maps.iter().flat_map(|map| map.samples().map(|sample| sample.class)));
    let mut charts: Vec<Chart> = map_charts(cases, maps, &|sample| colours.of[&sample.class]);
    colours.entries.into_iter().for_each(|(colour, text)| charts[0].key.add(Swatch::Fill(colour), text));
    panels(charts, varied, PATTERN_KEY)
}

pub(crate) fn coexistence(cases: &[Case], maps: &[Map], varied: Varied) -> Figure {
    let shade = |count: usize| colour::sequential(1.0 - (count.min(5) - 1) as f64 / 4.0);
    let mut charts: Vec<Chart> = map_charts(cases, maps, &|sample| shade(sample.coexisting));
    let counts: BTreeSet<usize> = maps.iter().flat_map(Map::samples).map(|sample| sample.coexisting.min(5)).collect();
    for count in counts {
        charts[0].key.add(Swatch::Fill(shade(count)), crate::text::counted(count, "fixed point"));
    }
    panels(charts, varied, "")
}

/// The stability boundaries: of each model with its values of c overlaid, or of all models together at one c.
pub(crate) fn boundaries(groups: &[Tips], varied: Varied) -> Figure {
    let mut charts: Vec<Chart> = Vec::new();
    for (place, group) in groups.iter().enumerate() {
        for (index, (name, tip)) in group.tips.iter().enumerate() {
            let (title, text, series) = match groups.len() {
                1 => (group_title(group), name.clone(), index),
                _ => (name.clone(), group_title(group), place),
            };
            let panel = charts.iter().position(|chart| chart.title == title).unwrap_or_else(|| {
                let y = Scale::linear("production nonlinearity", -2.0, 1.0).symbol("S");
                charts.push(Chart::new(mean_feeding_scale(), y).titled(title));
                charts.len() - 1
            });
            charts[panel]
                .add_keyed(Layer::Line(tip.edges[0].clone(), Stroke { width: 1.3, ..Stroke::series(series) }), &text);
        }
    }
    let size = if charts.len() > 2 { [230.0, 200.0] } else { [330.0, 300.0] };
    Figure::grid(charts.into_iter().map(|chart| chart.sized(size)).collect(), 4)
        .with_shared_axes()
        .with_shared_key()
        .titled(title(varied))
        .captioned("the main stable region lies on the side of each line where F is greater")
}

/// The tips of all models.
pub(crate) fn vertices(groups: &[Tips], varied: Varied) -> Figure {
    let vertex = |tip: &Tip| [tip.vertex.generalized.mean_feeding(), tip.vertex.generalized.production];
    let all = || groups.iter().flat_map(|group| &group.tips).map(|(_, tip)| vertex(tip));
    let x = Scale::around("least stable mean", all().map(|at| at[0])).symbol("F").falling();
    let mut chart = Chart::new(x, Scale::around("production nonlinearity", all().map(|at| at[1])).symbol("S"));
    for (place, group) in groups.iter().enumerate() {
        let shape = Shape::series(2 * place);
        for (index, (name, tip)) in group.tips.iter().enumerate() {
            chart.add(Layer::Points(vec![vertex(tip)], Marker::edged(shape, 4.4, colour::series(index))));
            (place == 0).then(|| chart.key.add(Swatch::Fill(colour::series(index)), name));
        }
        chart.key.add(Swatch::Mark(Marker::open(shape, 4.4, colour::INK)), group_title(group));
    }
    Figure::single(chart).titled(title(varied)).captioned("the tip of each model's main stable region")
}

/// For each case: the fixed points in (F2, F3) and (F2, F4), and histograms of each F at the stable ones.
pub(crate) fn feeding(cases: &[Case], varied: Varied) -> Figure {
    let row = |case: &Case| {
        let samples = &case.samples;
        let shown = || samples.iter().step_by((samples.len() * 2 * cases.len()).div_ceil(MAX_POINTS).max(1) | 1);
        let cloud = |other: usize| {
            let scale = |k: usize| Scale::linear("", 0.0, 1.0).symbol(["F₂", "F₃", "F₄"][k]);
            let mut chart = Chart::new(scale(0), scale(other)).sized([220.0, 220.0]);
            for (stable, fill, text) in
                [(false, colour::unstable(0).mixed(colour::Tint::Ink, 0.1), "unstable"), (true, colour::GAIN, "stable")]
            {
                let points: Vec<Xy> = shown()
                    .filter(|sample| sample.class.is_stable() == stable)
                    .map(|sample| [0, other].map(|k| sample.generalized.feeding[k]))
                    .collect();
                chart.add_keyed(Layer::Points(points, Marker::filled(Shape::Diamond, 1.2, fill)), text);
            }
            chart
        };
        let stable = |k: usize| {
            samples.iter().filter(|sample| sample.class.is_stable()).map(move |sample| sample.generalized.feeding[k])
        };
        let series = [0, 1, 2]
            .map(|k| (["F₂", "F₃", "F₄"][k].to_owned(), crate::statistics::histogram(stable(k), (0.0, 1.0), 50)));
        vec![cloud(1).titled(case_title(case)), cloud(2), histograms("F at the stable points", &series)]
    };
    Figure::groups(cases.iter().map(row).collect(), 3).with_shared_key().titled(title(varied))
}

/// Histograms of `beta23 - beta24` and of its mirror image, `gamma42 - gamma43`.
pub(crate) fn shares(shares: &ShareHistograms, varied: Varied) -> Figure {
    let panel = |title: &str, bins: &Vec<(f64, u64)>| {
        let mirrored = bins.iter().rev().map(|&(middle, count)| (-middle, count)).collect();
        histograms("difference of shares", &[("β₂₃ − β₂₄".into(), bins.clone()), ("γ₄₂ − γ₄₃".into(), mirrored)])
            .titled(title)
            .sized([340.0, 240.0])
    };
    let panels = vec![panel("all fixed points", &shares.all), panel("stable fixed points", &shares.stable)];
    Figure::row(panels).with_shared_key().titled(title(varied))
}
