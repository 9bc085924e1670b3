//! The explorer's figures: the usual charts, at sizes that stand side by side.

use super::draw::{Chart, Figure, Layer, Marker, Shape, Swatch, Xy, colour};
use super::web::{Emphasis, Layout};
use crate::analysis::slice::Slice;
use crate::analysis::{Enrichment, EnrichmentPath, Profile};
use crate::model::Parameter::{Feeding, Mortality, Production};
use crate::numerics::{Spectrum, StableVolume};
use crate::text::rounded;
use crate::web::Web;

const DRAWN: [usize; 2] = [Feeding as usize, Production as usize];

/// What lies in the plane of F and S.
pub(crate) struct Plane<'a> {
    pub profile: &'a Profile,
    /// With one, the figure shows what is gained and lost.
    pub baseline: Option<&'a Profile>,
    /// Where M is swept, gains and losses are shown at its value nearest to this.
    pub mortality: f64,
    /// F and S.
    pub chosen: Option<Xy>,
    pub path: Option<&'a EnrichmentPath>,
    pub slice: Option<&'a Slice>,
}

/// The step of M at which gains and losses are drawn. Laid over each other, its values would make stripes that look like
/// structure.
pub(crate) fn drawn_step(profile: &Profile, wanted: f64) -> usize {
    let axis = profile.axes()[Mortality];
    let distance = |&step: &usize| (axis.value(step) - wanted).abs();
    (0..axis.count()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

fn flips_at(profiles @ [_, profile]: [&Profile; 2], wanted: f64) -> Chart {
    let axis = profile.axes()[Mortality];
    let nearest = drawn_step(profile, wanted);
    let chart = super::comparison::flips(profiles, DRAWN, &|point| {
        profile.grid().position(point, Mortality as usize) == nearest
    });
    if axis.is_swept() { chart.titled(format!("at M = {}", rounded(axis.value(nearest)))) } else { chart }
}

pub(crate) fn profile(&Plane { profile, baseline, mortality, chosen, path, slice }: &Plane) -> Figure {
    let chart = match baseline {
        Some(baseline) => flips_at([baseline, profile], mortality),
        None => super::profile::chart(&crate::analysis::Plane::of(&profile.map, DRAWN)),
    };
    let mut chart = chart.sized([330.0, 300.0]);
    slice.into_iter().for_each(|slice| super::slice::add_curves(&mut chart, slice));
    path.into_iter().for_each(|path| super::path::add_route(&mut chart, path, DRAWN));
    chart.add(Layer::Points(chosen.into_iter().collect(), Marker::edged(Shape::Circle, 4.6, colour::ACCENT)));
    Figure::single(chart)
}

/// Gives [`profile`] the title and caption that a download needs.
pub(crate) fn for_download(figure: Figure, profile: &Profile, volume: StableVolume, name: &str) -> Figure {
    let label = super::Label { name: name.to_owned(), about: String::new() };
    super::profile::lettered(figure, &profile.map, DRAWN, Some(volume), &label)
}

pub(crate) fn spectrum(spectrum: &Spectrum) -> Figure {
    let mut chart = super::spectrum::chart(spectrum).sized([270.0, 240.0]);
    chart.key.entries.clear();
    Figure::single(chart)
}

pub(crate) fn path(path: &EnrichmentPath) -> Figure {
    let mut chart = super::path::real_parts(path).sized([290.0, 200.0]);
    // The page lists the crossings, and has another use for the colour of the complex pairs.
    chart.key.entries.retain(|(swatch, _)| !matches!(swatch, Swatch::Mark(_)));
    let strokes = chart
        .layers
        .iter_mut()
        .filter_map(|layer| if let Layer::Line(_, stroke) = layer { Some(stroke) } else { None });
    let keyed = chart
        .key
        .entries
        .iter_mut()
        .filter_map(|(swatch, _)| if let Swatch::Line(stroke) = swatch { Some(stroke) } else { None });
    strokes
        .chain(keyed)
        .filter(|stroke| stroke.colour == colour::series(1))
        .for_each(|stroke| stroke.colour = colour::GREY);
    Figure::single(chart)
}

pub(crate) fn enrichment(enrichment: &Enrichment) -> Figure {
    Figure::single(super::enrichment::biomasses(enrichment).sized([300.0, 220.0]).titled(""))
}

/// Each species' share of the width, in a drawing by level.
pub(crate) fn places(web: &Web) -> Vec<f64> {
    super::web::chart(web, Layout::Level, &Emphasis::default()).shares_across([640.0, 500.0])
}

pub(crate) fn web(web: &Web) -> Figure {
    // The matrix beside it lists the names.
    let mut chart = super::web::chart(web, Layout::Level, &Emphasis { omits_names: true, ..Emphasis::default() });
    chart.key.entries.clear();
    Figure::single(chart)
}
