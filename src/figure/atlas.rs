//! Figures of all the U/L webs of some sizes.

use std::collections::BTreeMap;

use super::draw::{Chart, Colour, ColourBar, Figure, Layer, Marker, Ramp, Scale, Shape, Stroke, Xy, colour};
use super::links::proportion_scale;
use super::plot::scatter;
use crate::analysis::atlas::{AtlasRow, AtlasSummary, GROUP_NAMES, MeanProfiles};
use crate::model::{Axes, Parameter};

type Measure = fn(&AtlasRow) -> Option<f64>;

/// The title and caption that these figures share.
pub(crate) struct Lettering {
    title: &'static str,
    caption: String,
}

impl Lettering {
    pub fn new(is_atlas: bool, axes: &Axes) -> Self {
        let title = if is_atlas { "The atlas of U/L webs" } else { "Webs with U = 1" };
        Self { title, caption: super::settings(axes, &[Parameter::Production, Parameter::Feeding]) }
    }

    fn on(&self, charts: Vec<Chart>) -> Figure {
        Figure::row(charts).titled(self.title).captioned(&self.caption)
    }
}

pub(crate) fn mean_profiles(summary: &AtlasSummary, profiles: &MeanProfiles, lettering: &Lettering) -> Figure {
    let chart = |group: usize| {
        let sample = summary.groups[group];
        let title = format!("{}: {} webs\nmean P = {}", GROUP_NAMES[group], sample.count(), sample.describe());
        super::profile::chart(&profiles.plane(group, sample.count()))
            .titled(crate::text::with_error_named(&title))
            .sized([300.0, 240.0])
    };
    let filled = (0..GROUP_NAMES.len()).filter(|&group| summary.groups[group].count() > 0);
    lettering.on(filled.map(chart).collect()).with_shared_key()
}

/// P against one measure, with a panel for each range of F.
fn scatters(label: &str, across: Measure, summary: &AtlasSummary, lettering: &Lettering) -> Figure {
    let chart = |title: &str, up: Measure| {
        let marks = summary
            .sample
            .iter()
            .filter(|web| web.is_compact())
            .map(|web| [across, up].map(|measure| measure(web).unwrap_or(f64::NAN)));
        let chart = scatter([label, ""], &[(String::new(), marks.collect())]).titled(title);
        Chart { y: proportion_scale([1.0]).widened(), ..chart }
    };
    lettering.on(vec![
        chart("0 < I/U < 6; F up to 1", |web| web.proportion_saturating),
        chart("0 < I/U < 6; all F", |web| Some(web.proportion_stable)),
    ])
}

pub(crate) fn by_complexity(summary: &AtlasSummary, lettering: &Lettering) -> Figure {
    scatters("N × connectance", |web| Some(web.species as f64 * web.connectance), summary, lettering)
}

pub(crate) fn by_ratio(summary: &AtlasSummary, lettering: &Lettering) -> Figure {
    scatters("intermediate-to-top ratio I/U", |web| web.intermediate_to_top, summary, lettering)
}

pub(crate) fn by_level(summary: &AtlasSummary, lettering: &Lettering) -> Figure {
    scatters("top trophic level (producers at 0)", |web| Some(web.top_level), summary, lettering)
}

/// P against N for U = 1, coloured by L, with a line through the chains.
pub(crate) fn omnivory(summary: &AtlasSummary, lettering: &Lettering) -> Figure {
    let x = Scale::around("species", summary.sample.iter().map(|web| web.species as f64)).counting().symbol("N");
    let y = proportion_scale(summary.sample.iter().map(|web| web.proportion_stable)).widened();
    let mut chart = Chart::new(x, y).sized([460.0, 320.0]);
    let widest = summary.sample.iter().map(|web| web.lower).fold(2, usize::max);
    let scale = Scale::logarithmic("widest feeding distance", [1.0, widest as f64]).symbol("L");
    let bar = ColourBar::new(scale, Ramp::Sequential);
    let mut shades: BTreeMap<Colour, Vec<Xy>> = BTreeMap::new();
    for web in &summary.sample {
        shades.entry(bar.colour(web.lower as f64)).or_default().push([web.species as f64, web.proportion_stable]);
    }
    // The narrowest diets are the fewest, and lie on top.
    for (shade, points) in shades.into_iter().rev() {
        chart.add(Layer::Points(points, Marker::filled(Shape::Circle, 2.0, shade)));
    }
    chart.add_keyed(Layer::Line(summary.chains(), Stroke::solid(colour::INK, 1.0)), "chains, L = 1");
    chart.key.bar = Some(bar);
    lettering.on(vec![chart])
}
