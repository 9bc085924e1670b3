//! Figures of results. Each function gives a [`Figure`], which turns into SVG, PNG or PDF and writes no
//! file. A [`Style`] lays it out for a journal's page.
//!
//! ```
//! use webstab::{Axes, Engine, Model, ModelOptions, Profile, Web, figure};
//!
//! let model = Model::new(&Web::chain(4)?, &ModelOptions::default())?;
//! let profile = Profile::compute(&model, &Axes::default_for(4), Engine::Fast, &())?;
//! let svg = figure::profile(&profile).titled("The pond").svg();
//! assert!(svg.contains("The pond"));
//!
//! let mut style = figure::Style::default();
//! style.width = Some(85.0);
//! style.no_title = true;
//! let drawing = figure::profile(&profile).styled(&style)?;
//! assert!(drawing.svg().contains("85mm") && drawing.pdf()?.starts_with(b"%PDF"));
//! # Ok::<(), webstab::Error>(())
//! ```

pub(crate) mod atlas;
pub(crate) mod camera;
pub(crate) mod companions;
pub(crate) mod comparison;
mod draw;
pub(crate) mod enrichment;
pub(crate) mod ensemble;
#[cfg(feature = "cli")]
pub(crate) mod gallery;
pub(crate) mod impact;
#[cfg(feature = "explorer")]
pub(crate) mod interactive;
pub(crate) mod keystones;
pub(crate) mod links;
pub(crate) mod many_webs;
pub(crate) mod mortality_share;
mod panels;
pub(crate) mod path;
mod plot;
pub(crate) mod pool;
pub(crate) mod portrait;
pub(crate) mod profile;
mod shading;
pub(crate) mod simulation;
pub(crate) mod slice;
pub(crate) mod spectrum;
pub(crate) mod spread;
pub(crate) mod volume;
pub(crate) mod web;

pub(crate) use draw::Encoding;
use draw::Scale;
#[cfg(feature = "cli")]
pub(crate) use draw::figure_in_png;
pub use draw::{Drawing, Figure, Palette, Style};

use crate::analysis::slice::Slice;
use crate::analysis::{
    Comparison, Draws, Enrichment, EnrichmentPath, FirstEvents, Impact, Keystones, LinkSequence, Profile, StabilityMap,
};
use crate::model::{Axes, Dimension, ModelOptions, Parameter};
use crate::text::{rounded, with_error_named};
use crate::web::Web;

/// The stable points over two swept parameters, F and S by preference. Any others that are swept show as shades.
pub fn profile(profile: &Profile) -> Figure {
    profile::figure(&profile.map, profile.map.space.usual_plane(), None, &Label::unnamed())
}

/// The same for any [`System`](crate::System).
pub fn stability_map(map: &StabilityMap) -> Figure {
    profile::figure(map, map.space.usual_plane(), None, &Label::unnamed())
}

/// The route on a profile, such as its [`EnrichmentPath::backdrop`], beside the real parts along it.
pub fn path(path: &EnrichmentPath, backdrop: &Profile) -> Figure {
    path::figure(path, &backdrop.map, &Label::unnamed())
}

/// The biomasses against the capacity, beside the mean S and F on a profile over [`Enrichment::backdrop_axes`].
pub fn enrichment(enrichment: &Enrichment, backdrop: &Profile) -> Figure {
    enrichment::figure(enrichment, &backdrop.map, &Label::unnamed())
}

/// The share of the starts that are still intact against the capacity, by cause, and the species that are lost first.
pub fn first_events(first: &FirstEvents) -> Figure {
    enrichment::first_events(first, &Label::unnamed())
}

/// A small profile for each step that changes anything, up to 30.
pub fn links(sequence: &LinkSequence) -> Figure {
    links::profiles(sequence, UNNAMED_PAIR)
}

/// Each link's mean change over all orders, with its range. It is empty unless the sequence is of all orders.
pub fn attribution(sequence: &LinkSequence) -> Figure {
    links::attribution(sequence, UNNAMED_PAIR)
}

/// The stability after each step, with the critical links marked.
pub fn link_steps(sequence: &LinkSequence) -> Figure {
    links::steps(sequence, None, UNNAMED_PAIR)
}

/// Both profiles, the verdicts that flip, and the change in the largest real part.
pub fn comparison(comparison: &Comparison) -> Figure {
    let [first, _] = comparison.profiles();
    comparison::figure(comparison, first.map.space.usual_plane(), UNNAMED_PAIR, "")
}

/// The regions, curves and special points.
pub fn slice(slice: &Slice) -> Figure {
    slice::figure(slice, &Label::unnamed())
}

/// The links and species that change stability most.
pub fn keystones(keystones: &Keystones) -> Figure {
    keystones::ranked(keystones, None, &Label::unnamed())
}

/// The median impacts as a named matrix, faded where the sign is uncertain.
pub fn impact(impact: &Impact) -> Figure {
    impact::matrix(impact, None, &Label::unnamed())
}

/// How much each species is moved, against how much it moves all: the sums of the sizes of its impacts.
pub fn sensitivity(impact: &Impact) -> Figure {
    impact::roles(impact, &Label::unnamed())
}

/// The largest effects of a push on the named species, with their ranges.
pub fn press(impact: &Impact, pushed: &str) -> crate::Result<Figure> {
    impact::push(impact, pushed, None, &Label::unnamed())
}

/// Each finding's range over the draws, or its curve against a spread that is swept. The draws of a profile at one
/// spread give the share of them that are stable, under the outline of the web as given.
pub fn spread(draws: &Draws) -> Figure {
    match &draws.stable_shares {
        Some(shares) => spread::profile(draws, shares, &Label::unnamed()),
        None => spread::figure(draws, &Label::unnamed()),
    }
}

const UNNAMED_PAIR: [&str; 2] = ["the first web", "the second web"];

/// What titles and captions call a web or a model.
#[derive(Debug, Clone)]
pub(crate) struct Label {
    pub name: String,
    /// Its size and any unusual setting.
    pub about: String,
}

impl Label {
    pub fn of_web(name: &str, web: &Web, options: &ModelOptions) -> Self {
        let span = if options.size_span == 1.0 { String::new() } else { format!("size span {}", options.size_span) };
        let cannibalism = if options.keep_self_links { "cannibalism kept" } else { "" };
        let flows = web.flow_source().map_or("", |source| source.describe());
        Self { name: name.to_owned(), about: caption(&[&web.size_in_words(), flows, &span, cannibalism]) }
    }

    fn unnamed() -> Self {
        Self { name: "the web".into(), about: String::new() }
    }
}

/// A parameter's scale. F falls to the right, the way that prey gets more plentiful.
fn parameter_scale(dimension: &Dimension, horizontal: bool) -> Scale {
    let Dimension { meaning, axis, symbol, .. } = dimension;
    let scale = if axis.is_swept() {
        Scale::linear(meaning, axis.low(), axis.high())
    } else {
        Scale::named(meaning, vec![rounded(axis.low())])
    };
    if horizontal && dimension.falls { scale.symbol(symbol).falling() } else { scale.symbol(symbol) }
}

/// The parameters of a web that a figure does not draw.
pub(crate) fn settings(axes: &Axes, drawn: &[Parameter]) -> String {
    axes.space().describe(&drawn.iter().map(|&parameter| parameter as usize).collect::<Vec<_>>())
}

/// Joins the parts of a caption that are not empty.
pub(crate) fn caption(parts: &[&str]) -> String {
    with_error_named(&parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; "))
}
