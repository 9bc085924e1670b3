//! The biomasses against the capacity, beside their course on the profile; and the first events from many starts.

use super::draw::{Chart, Colour, Figure, Layer, Marker, Scale, Shape, Stroke, Swatch, Xy, colour};
use super::plot::Bar;
use super::{Label, caption, settings};
use crate::analysis::enrichment::{LOST_AT, Station};
use crate::analysis::{Enrichment, Event, EventKind, FirstEvents, Plane, StabilityMap};
use crate::model::{Axes, Parameter};
use crate::sorting::Arrange;
use crate::statistics::extremes;
use crate::text::{counted, percent, rounded, shortened};

/// This many species get a colour and a name, and this many events a number.
const NAMED: usize = 6;
const NUMBERED: usize = 5;
/// A larger web shows at most so many others, from all ranks of movement, which keeps its SVG small.
const GREY: usize = 100;
const LOST_SHOWN: usize = 10;
/// F across, and S up.
const PLANE: [usize; 2] = [Parameter::Feeding as usize, Parameter::Production as usize];

fn capacity_scale(last: f64) -> Scale {
    let mut scale = Scale::logarithmic("relative carrying capacity", [1.0, last]).symbol("k");
    (scale.start, scale.end) = (1.0, last);
    scale
}

fn marker(kind: EventKind) -> Marker {
    let shape = match kind {
        EventKind::Hopf => Shape::Circle,
        EventKind::Zero => Shape::Square,
        EventKind::Loss => Shape::Triangle,
        EventKind::Fold | EventKind::Unbounded => Shape::Diamond,
    };
    Marker::open(shape, 3.6, colour::INK)
}

/// Solid where the steady state is stable, and dashed where not. A station without a place ends the line.
fn add_course(
    chart: &mut Chart,
    stations: &[Station],
    place: &dyn Fn(&Station) -> Option<Xy>,
    hue: Colour,
    width: f64,
) {
    let steps = stations.windows(2).map_while(|pair| Some((pair[0].is_stable, [place(&pair[0])?, place(&pair[1])?])));
    for run in steps.collect::<Vec<_>>().chunk_by(|a, b| a.0 == b.0) {
        let (is_stable, [first, _]) = run[0];
        let points = [first].into_iter().chain(run.iter().map(|&(_, [_, end])| end)).collect();
        chart.add(Layer::Line(
            points,
            if is_stable { Stroke::solid(hue, width) } else { Stroke::dashed(hue, 0.75 * width) },
        ));
    }
}

/// The first events, but that changes of the verdict go before all losses after the first two.
fn numbered(enrichment: &Enrichment) -> Vec<&Event> {
    let mut events: Vec<(usize, &Event)> = enrichment.events().iter().enumerate().collect();
    events.arrange_by_key(|&(place, event)| place >= 2 && event.kind == EventKind::Loss);
    events.truncate(NUMBERED);
    events.arrange_by_key(|&(place, _)| place);
    events.into_iter().map(|(_, event)| event).collect()
}

/// Those of the numbered events, and then the others by how far they move.
fn by_importance(enrichment: &Enrichment) -> Vec<usize> {
    let mut told: Vec<&str> = Vec::new();
    for event in numbered(enrichment) {
        told.extend(event.species.as_deref());
        told.extend(event.mechanism.iter().flat_map(|mode| mode.species.iter().take(2)).map(|one| one.name.as_str()));
    }
    // Every lost species has moved alike, so a rise counts for more.
    let movement = |species: usize| {
        let logs = enrichment.stations.iter().map(|station| station.state.logs[species]).filter(|log| log.is_finite());
        logs.map(|log| log.max(-0.1 * log)).fold(0.0, f64::max)
    };
    let mut order: Vec<(usize, f64)> =
        (0..enrichment.names.len()).map(|species| (species, movement(species))).collect();
    order.arrange_by(|(_, a), (_, b)| b.total_cmp(a));
    order.arrange_by_key(|&(species, _)| {
        told.iter().position(|&name| name == enrichment.names[species]).unwrap_or(usize::MAX)
    });
    order.into_iter().map(|(species, _)| species).collect()
}

pub(super) fn biomasses(enrichment: &Enrichment) -> Chart {
    let Enrichment { stations, names, options, .. } = enrichment;
    let order = by_importance(enrichment);
    let (named, unnamed) = order.split_at(order.len().min(NAMED));
    let others: Vec<usize> = unnamed.iter().copied().step_by(unnamed.len().div_ceil(GREY).max(1)).collect();
    let all: Vec<f64> =
        stations.iter().flat_map(|station| station.state.biomass()).filter(|&value| value > 0.0).collect();
    let is_wide = extremes(all.iter().copied()).is_some_and(|(low, high)| high > 10.0 * low);
    let y = if is_wide { Scale::logarithmic("relative biomass", all) } else { Scale::around("relative biomass", all) };
    // A branch that ends early gets the width of the panel, with some room after its end.
    let span = (1.08 * enrichment.reached().ln().abs()).max(1e-3).min(options.capacity.ln().abs());
    let last = span.copysign(options.capacity.ln()).exp();
    let mut chart = Chart::new(capacity_scale(last), y).sized([400.0, 320.0]).titled("the steady state");
    let events = numbered(enrichment);
    for event in &events {
        let ends = [chart.y.start, chart.y.end].map(|end| [event.capacity, end]);
        chart.add(Layer::Line(ends.into(), Stroke::solid(colour::GREY, 0.5)));
    }
    let place_of = |species: usize| {
        move |station: &Station| {
            let log = station.state.logs[species];
            log.is_finite().then(|| [station.capacity(), log.exp()])
        }
    };
    others.iter().for_each(|&species| add_course(&mut chart, stations, &place_of(species), colour::SILVER, 0.7));
    let mut named = named.to_vec();
    named.sort_unstable();
    for (index, &species) in named.iter().enumerate() {
        add_course(&mut chart, stations, &place_of(species), colour::series(index), 1.9);
        chart.key.add(Swatch::Line(Stroke::solid(colour::series(index), 1.9)), shortened(&names[species], 32));
    }
    if !others.is_empty() {
        let some = if others.len() < unnamed.len() { format!("{} of the ", others.len()) } else { String::new() };
        chart.key.add(Swatch::Line(Stroke::solid(colour::SILVER, 0.7)), some + &counted(unnamed.len(), "other"));
    }
    if stations.iter().any(|station| !station.is_stable) {
        chart.key.add(Swatch::Line(Stroke::dashed(colour::INK, 1.4)), "dashed: not stable");
    }
    let losses = enrichment.events().iter().filter(|event| event.kind == EventKind::Loss && !event.follows_loss);
    chart.add(Layer::Points(losses.map(|event| [event.capacity, LOST_AT]).collect(), marker(EventKind::Loss)));
    for (number, event) in (1..).zip(&events) {
        if event.kind != EventKind::Loss {
            let places = named.iter().map(|&species| [event.capacity, event.biomass[species]]).filter(|at| at[1] > 0.0);
            chart.add(Layer::Points(places.collect(), Marker { radius: 2.6, ..marker(event.kind) }));
        }
        let text = format!("{number}: at {}, {}", rounded(event.capacity), enrichment.in_words(event));
        chart.key.add(Swatch::Mark(marker(event.kind)), text);
    }
    chart.add(Layer::Numbers(events.iter().map(|event| event.capacity).collect()));
    chart
}

fn on_profile(enrichment: &Enrichment, backdrop: &StabilityMap) -> Chart {
    let mut chart = super::profile::chart(&Plane::of(backdrop, PLANE)).sized([290.0, 320.0]);
    chart = chart.titled("mean S and F, on the profile of the start");
    chart.key.entries.iter_mut().for_each(|(_, text)| text.push_str(" at the start"));
    let stations = &enrichment.stations;
    let place = |station: &Station| {
        let [production, feeding] = station.means();
        Some([feeding?, production?])
    };
    let line: Vec<Xy> = stations.iter().map_while(place).collect();
    chart.add(Layer::Line(line.clone(), Stroke::solid(colour::WHITE, 3.4)));
    add_course(&mut chart, stations, &place, colour::INK, 1.9);
    let at = |event: &Event| stations.iter().find(|station| station.capacity() == event.capacity).and_then(place);
    let mut marks: Vec<(Option<Xy>, Marker, &str)> = vec![
        (line.first().copied(), Marker::edged(Shape::Circle, 3.6, colour::ACCENT), "start"),
        (line.last().copied(), Marker::edged(Shape::Diamond, 3.6, colour::INK), "end"),
    ];
    marks.extend(numbered(enrichment).into_iter().map(|event| (at(event), marker(event.kind), "")));
    for (at, marker, text) in marks {
        let inside = at.filter(|at| chart.x.holds(at[0]) && chart.y.holds(at[1]));
        chart.add_keyed(Layer::Points(inside.into_iter().collect(), marker), text);
    }
    chart
}

fn title(capacity: f64, label: &Label) -> String {
    format!("{} {}", if capacity > 1.0 { "Enrichment of" } else { "Nutrient loss in" }, label.name)
}

pub(crate) fn figure(enrichment: &Enrichment, backdrop: &StabilityMap, label: &Label) -> Figure {
    let start = Axes::at(&enrichment.point).map(|axes| format!("from {}", settings(&axes, &[]))).unwrap_or_default();
    let inference = super::profile::inference(backdrop.verdicts.tested_count(), backdrop.grid.points());
    let profile = on_profile(enrichment, backdrop);
    let leaves =
        enrichment.stations.iter().any(|station| station.means()[0].is_some_and(|mean| !profile.y.holds(mean)));
    let remark = if leaves { "the mean S falls below the profile" } else { "" };
    let text =
        caption(&[&enrichment.summary(), &label.about, &enrichment.options.describe(), &start, &inference, remark]);
    Figure::row(vec![biomasses(enrichment), profile])
        .with_shared_key()
        .titled(title(enrichment.options.capacity, label))
        .captioned(text)
}

/// Bands from the top down, one for each cause, over the starts that are still intact.
fn still_intact(first: &FirstEvents) -> Chart {
    let last = first.options.capacity;
    let mut chart =
        Chart::new(capacity_scale(last), Scale::linear("share of the starts", 0.0, 1.0)).sized([400.0, 280.0]);
    let mut ended: Vec<_> = first.starts().iter().filter(|start| start.outcome() != "none").collect();
    ended.arrange_by(|a, b| a.capacity.ln().abs().total_cmp(&b.capacity.ln().abs()));
    // The share of the starts that have met none of these causes, as a staircase.
    let without = |causes: &[&str]| {
        let mut share = 1.0;
        let mut points = vec![[1.0, share]];
        let met: Vec<_> = ended.iter().filter(|start| causes.contains(&start.outcome())).collect();
        for step in met.chunks(first.starts().len().div_ceil(1000)) {
            let capacity = step[step.len() - 1].capacity;
            points.push([capacity, share]);
            share -= step.len() as f64 / first.starts().len() as f64;
            points.push([capacity, share]);
        }
        points.push([last, share]);
        points
    };
    let causes = ["loss", "hopf", "zero", "fold", "unbounded", "failed"];
    for (place, cause) in causes.iter().enumerate().filter(|(_, cause)| first.share_of(cause) > 0.0) {
        let band = without(&causes[..place]).into_iter().chain(without(&causes[..=place]).into_iter().rev()).collect();
        let fill = if *cause == "failed" { colour::SILVER } else { colour::unstable(place) };
        let text = format!("{}: {}", FirstEvents::outcome_in_words(cause), percent(first.share_of(cause)));
        chart.add_keyed(Layer::Polygons(vec![band], fill, Some(Stroke::solid(colour::WHITE, 0.5))), &text);
    }
    let intact = without(&causes);
    let area = intact.iter().copied().chain([[last, 0.0], [1.0, 0.0]]).collect();
    chart.add_keyed(Layer::Polygons(vec![area], colour::stability(0.7), None), FirstEvents::outcome_in_words("none"));
    chart.add(Layer::Line(intact, Stroke::solid(colour::INK, 1.5)));
    chart.titled("the starts, by what has happened first")
}

pub(crate) fn first_events(first: &FirstEvents, label: &Label) -> Figure {
    let lost = first.lost_first().into_iter().take(LOST_SHOWN);
    let bars: Vec<Bar> = lost.map(|one| (shortened(&one.name, 24), one.share, None)).collect();
    let mut charts = vec![still_intact(first)];
    if !bars.is_empty() {
        let x = Scale::from_zero("share of the starts", bars.iter().map(|bar| bar.1));
        let y = Scale::named("", bars.iter().map(|bar| bar.0.clone()).collect()).reversed();
        let mut chart = Chart::new(x, y).sized([180.0, 28.0 * bars.len().max(3) as f64]).titled("the first to be lost");
        let boxes = (0..).map(f64::from).zip(&bars).map(|(row, bar)| [[0.0, row - 0.36], [bar.1, row + 0.36]]);
        let corners = boxes
            .map(|[[left, top], [right, bottom]]| vec![[left, top], [right, top], [right, bottom], [left, bottom]]);
        chart.add(Layer::Polygons(corners.collect(), colour::unstable(0), Some(Stroke::THIN)));
        charts.push(chart);
    }
    let starts =
        format!("{} with {}", counted(first.starts().len(), "stable start"), first.axes.space().describe_ranges());
    let text = caption(&[&starts, &label.about, &first.options.describe()]);
    Figure::row(charts).with_shared_key().titled(title(first.options.capacity, label)).captioned(text)
}
