//! The ranking of links and species, the web in its colours, and the press response.

use std::collections::BTreeMap;

use super::draw::{
    Anchor, Chart, Colour, ColourBar, Figure, Layer, Marker, Ramp, Raster, Scale, Shape, Stroke, Swatch, Xy, colour,
};
use super::plot::{Bar, OVERDRAWN, mark_overdrawn, ranking_with_draws};
use super::shading::signed_bar;
use super::web::{self, Emphasis, Layout};
use super::{Label, caption, settings};
use crate::analysis::{
    Draws, Edit, EditOutcome, FALSE_SHARE, Finding, Keystones, Measure, PressResponse, RANKED, Spread,
};
use crate::error::Result;
use crate::model::{Axes, Parameter};
/// With more species, a heat map's axes carry numbers.
pub(super) const MAX_NAMED: usize = 120;

/// Each edit that clearly changes the measure, with that change.
fn clear_changes(keystones: &Keystones) -> impl Iterator<Item = (Edit, f64)> {
    keystones.findings().into_iter().filter_map(|outcome| Some((outcome.edit, keystones.change(outcome)?.share)))
}

fn change_bar(keystones: &Keystones) -> ColourBar {
    let removals = clear_changes(keystones).filter(|(edit, _)| !matches!(edit, Edit::AddLink { .. }));
    let most = removals.map(|(_, change)| change.abs()).fold(0.0, f64::max);
    let most = if most > 0.0 { most } else { 0.01 };
    ColourBar::new(
        Scale::linear(&format!("change in {} on removal", keystones.measure.name()), -most, most),
        Ramp::SignedOnGrey,
    )
}

fn lettered(figure: Figure, keystones: &Keystones, label: &Label) -> Figure {
    let intact = match keystones.measure {
        Measure::Volume => format!(
            "stable volume {} when intact; only findings show, at a false discovery rate of {}",
            keystones.intact_volume(),
            crate::text::percent(FALSE_SHARE)
        ),
        Measure::Grid => format!(
            "{} when intact, on a grid of {}",
            super::profile::proportion(keystones.intact().proportion_stable()),
            keystones.intact().grid().size_in_words()
        ),
    };
    let settings = match keystones.measure {
        Measure::Volume => keystones.intact().axes().space().describe_ranges(),
        Measure::Grid => settings(keystones.intact().axes(), &[Parameter::Production, Parameter::Feeding]),
    };
    figure.titled(format!("Keystones of {}", label.name)).captioned(caption(&[&intact, &label.about, &settings]))
}

/// The findings of one kind. A collapse has no bar, and a removal that takes others along is marked.
fn panel(keystones: &Keystones, outcomes: &[&EditOutcome], draws: Option<&Draws>) -> Chart {
    let bar = |outcome: &&EditOutcome| -> Bar {
        let starved = Some(outcome.starved.len()).filter(|&count| count > 0 && !outcome.is_collapse());
        let remark = starved.map(|count| format!(" ({count} {})", keystones.fate_of_the_starved()));
        let is_long = remark.is_some() && !matches!(outcome.edit, Edit::RemoveSpecies(_));
        let text = keystones.name_of(outcome.edit, if is_long { 16 } else { 20 }) + &remark.unwrap_or_default();
        let change = keystones.change(outcome);
        (
            text,
            change.map_or(0.0, |change| change.share),
            change.map(|change| change.error).filter(|&error| error > 0.0),
        )
    };
    let spreads: Vec<Option<&Spread>> = (draws.into_iter())
        .flat_map(|draws| outcomes.iter().map(|outcome| Some(draws.get(Finding::Edit(outcome.edit))?.widest())))
        .collect();
    let bars: Vec<Bar> = outcomes.iter().map(bar).collect();
    let mut chart = ranking_with_draws(&format!("change in {}", keystones.measure.name()), &bars, &spreads);
    for (place, _) in (0..).map(f64::from).zip(outcomes).filter(|(_, outcome)| outcome.is_collapse()) {
        chart.add(Layer::boxes([[[chart.x.start, place - 0.4], [chart.x.end, place + 0.4]]], colour::PALE));
        chart.add(Layer::text(
            [0.5 * (chart.x.start + chart.x.end), place],
            [0.0; 2],
            "the web collapses",
            Anchor::Middle,
        ));
    }
    let ends = |is_marked: fn(&EditOutcome) -> bool| -> Vec<Xy> {
        let marked = (0..).map(f64::from).zip(outcomes).filter(|(_, outcome)| is_marked(outcome));
        marked.filter_map(|(place, outcome)| Some([keystones.change(outcome)?.share, place])).collect()
    };
    mark_overdrawn(&mut chart, ends(|outcome| !outcome.overdrawn.is_empty()));
    let other = if keystones.measure == Measure::Grid { Measure::Volume } else { Measure::Grid };
    let at_odds = ends(|outcome| outcome.disagreement.is_some());
    if !at_odds.is_empty() {
        let marker = Marker::edged(Shape::Diamond, 3.4, colour::ACCENT);
        chart.add_keyed(Layer::Points(at_odds, marker), &format!("{} goes the other way", other.name()));
    }
    if outcomes.is_empty() {
        chart = Chart::new(Scale::hidden(0.0, 1.0), Scale::hidden(0.0, 1.0)).sized(chart.size);
        chart.add(Layer::text([0.0, 1.0], [0.0, -10.0], "no clear change", Anchor::Start));
    }
    chart
}

/// The draws are of the stable volume, and so show only in a ranking by that.
pub(crate) fn ranked(keystones: &Keystones, draws: Option<&Draws>, label: &Label) -> Figure {
    let draws = draws.filter(|_| keystones.measure == Measure::Volume);
    let remark = match (draws, keystones.measure) {
        (Some(draws), _) => super::spread::settings(draws),
        (None, Measure::Volume) => "lines show the sampling error".into(),
        (None, Measure::Grid) => String::new(),
    };
    let label = &Label { about: caption(&[&remark, &label.about]), ..label.clone() };
    let titles = ["removing a link (prey → predator)", "removing a species", "adding a link (prey → predator)"];
    let was_tried = |&kind: &usize| keystones.outcomes().iter().any(|outcome| outcome.edit.kind() == kind);
    let chart = |kind: usize| {
        let (mut collapses, changes): (Vec<&EditOutcome>, Vec<&EditOutcome>) = keystones
            .findings()
            .into_iter()
            .filter(|outcome| outcome.edit.kind() == kind)
            .partition(|outcome| outcome.is_collapse());
        collapses.truncate(RANKED);
        collapses.extend(changes.into_iter().take(RANKED));
        panel(keystones, &collapses, draws).titled(titles[kind])
    };
    lettered(Figure::row((0..titles.len()).filter(was_tried).map(chart).collect()).with_shared_key(), keystones, label)
}

pub(crate) fn coloured_web(keystones: &Keystones, label: &Label) -> Figure {
    let web = keystones.web();
    let bar = change_bar(keystones);
    let mut fills = vec![colour::WHITE; web.len()];
    // By the size of the change, so that the links that matter are drawn last and thickest.
    let mut groups: BTreeMap<(usize, Colour, bool), Vec<[usize; 2]>> = BTreeMap::new();
    let mut overdrawing: Vec<usize> = Vec::new();
    for outcome in keystones.outcomes() {
        let change = keystones.change(outcome).map(|change| if outcome.is_finding { change.share } else { 0.0 });
        let shade = change.map_or(colour::INK, |change| bar.colour(change));
        let size = change.map_or(10, |change| (10.0 * change.abs() / bar.scale.end) as usize);
        let overdraws = !outcome.overdrawn.is_empty() && change.is_some_and(|change| change != 0.0);
        match outcome.edit {
            Edit::RemoveLink { prey, predator } => {
                groups.entry((size, shade, overdraws)).or_default().push([prey, predator])
            }
            Edit::RemoveSpecies(species) => {
                fills[species] = shade;
                overdrawing.extend(overdraws.then_some(species));
            }
            Edit::AddLink { .. } => {}
        }
    }
    let has_dashes = groups.keys().any(|&(.., overdraws)| overdraws);
    let links = groups.into_iter().map(|((size, colour, overdraws), links)| {
        let stroke = if overdraws { Stroke::dashed } else { Stroke::solid };
        (links, stroke(colour, 0.6 + 0.28 * size as f64), String::new())
    });
    let emphasis = Emphasis { links: links.collect(), fills: Some(fills), omits_names: false, starred: overdrawing };
    let mut chart = web::chart(web, Layout::Level, &emphasis);
    if has_dashes || !emphasis.starred.is_empty() {
        let text = format!("dashed, or *: without it, {OVERDRAWN}");
        chart.key.entries.insert(0, (Swatch::Line(Stroke::dashed(colour::INK, 1.2)), text));
    }
    if keystones.outcomes().iter().any(EditOutcome::is_collapse) {
        chart.key.entries.insert(0, (Swatch::Fill(colour::INK), "without it, the web collapses".into()));
    }
    chart.key.bar = Some(bar);
    lettered(Figure::single(chart), keystones, label)
}

pub(super) fn heat_map(
    names: &[String],
    labels: [&str; 2],
    bar: ColourBar,
    value: impl Fn(usize, usize) -> f64,
) -> Chart {
    let mut chart = square(names, labels, &|row, column| bar.colour(value(row, column)));
    chart.key.bar = Some(bar);
    chart
}

/// A square matrix with the first row on top.
pub(super) fn square(names: &[String], labels: [&str; 2], colour: &dyn Fn(usize, usize) -> Colour) -> Chart {
    let size = names.len();
    let scale = |label: &str| {
        if size <= MAX_NAMED {
            Scale::named(label, names.to_vec())
        } else {
            Scale::linear(label, -0.5, size as f64 - 0.5).counting()
        }
    };
    let side = (14.0 * size as f64).clamp(260.0, 760.0);
    let mut chart = Chart::new(scale(labels[0]), scale(labels[1]).reversed()).sized([side; 2]);
    chart.add(Layer::Cells(Raster::squares([size; 2], [[0.0; 2], [size as f64 - 1.0; 2]], &|[column, row]| {
        colour(row, column)
    })));
    chart
}

pub(crate) fn press(PressResponse { point, names, response }: &PressResponse, label: &Label) -> Result<Figure> {
    let bar = signed_bar("lasting change in relative biomass", response.iter().flatten().copied());
    let chart = heat_map(names, ["species pressed", "species responding"], bar, |row, column| response[row][column]);
    let title = format!("Press response of {}", label.name);
    Ok(Figure::single(chart).titled(title).captioned(settings(&Axes::at(point)?, &[])))
}
