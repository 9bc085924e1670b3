//! Drawings of a web: by trophic level, or in a column by rank.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::draw::{Chart, Colour, Figure, Marker, Network, Node, Scale, Shape, Stroke, Swatch, colour, text_width};
use crate::sorting::Arrange;
use crate::text::shortened;
use crate::web::{Graph, Web};

/// Above this many species, names would not be legible.
const MAX_NAMED: usize = 130;
/// More would only blacken the drawing and swell the file.
const MAX_DRAWN_LINKS: usize = 20_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Layout {
    #[default]
    Level,
    Rank,
}

/// Links, as prey and predator, with their look and a text for the key.
type Bundle = (Vec<[usize; 2]>, Stroke, String);

/// How a drawing departs from the plain one.
#[derive(Default)]
pub(super) struct Emphasis {
    /// To draw on top.
    pub links: Vec<Bundle>,
    pub fills: Option<Vec<Colour>>,
    /// Leaves out the list of the names that the numbers stand for.
    pub omits_names: bool,
    /// The species whose names get an asterisk.
    pub starred: Vec<usize>,
}

/// Whether the names fit inside the circles.
fn has_short_names(web: &Web) -> bool {
    web.species().iter().all(|species| text_width(&species.name, 9.0) < 19.0)
}

/// The scale of heights, and each species' place on it.
fn heights(web: &Web, layout: Layout) -> (Scale, Vec<f64>) {
    if layout == Layout::Level {
        let (levels, label) = web.heights();
        return (Scale::linear(label, 1.0, 2.0).counting(), levels);
    }
    let (ranks, label) = web.ranks();
    let mut order: Vec<usize> = (0..web.len()).collect();
    order.arrange_by_key(|&species| ranks[species]);
    let scale = if web.len() <= MAX_NAMED && !has_short_names(web) {
        Scale::named(label, order.iter().map(|&species| web.name(species).to_owned()).collect())
    } else {
        Scale::linear(label, -0.5, web.len() as f64 - 0.5).counting()
    };
    (scale, ranks.into_iter().map(|rank| rank as f64).collect())
}

/// The links that are not stressed, with those that rise apart from the others.
fn plain_links(web: &Web, heights: &[f64], emphasis: &Emphasis) -> [Bundle; 2] {
    let stressed: HashSet<[usize; 2]> = emphasis.links.iter().flat_map(|(links, ..)| links).copied().collect();
    let count = web.feeding_links().count();
    let sample = web.feeding_links().step_by(count.div_ceil(MAX_DRAWN_LINKS).max(1));
    let plain = sample.map(|link| [link.prey, link.predator]).filter(|link| !stressed.contains(link));
    let (rising, falling) = plain.partition(|&[prey, predator]| heights[predator] > heights[prey]);
    let opacity = (9.0 / (count as f64).sqrt()).clamp(0.06, 0.9);
    let unusual =
        if stressed.is_empty() { Stroke::dashed(colour::ACCENT, 1.1) } else { Stroke::solid(colour::GREY, 0.9) };
    [
        (rising, Stroke { opacity, ..Stroke::solid(colour::SLATE, 0.9) }, "predator above its prey".into()),
        (falling, Stroke { opacity: opacity.sqrt(), ..unusual }, "predator not above its prey".into()),
    ]
}

pub(super) fn chart(web: &Web, layout: Layout, emphasis: &Emphasis) -> Chart {
    let graph = Graph::of(web);
    let (scale, heights) = heights(web, layout);
    let name = |species: usize| {
        format!("{}{}", shortened(web.name(species), 30), if emphasis.starred.contains(&species) { "*" } else { "" })
    };
    let is_lettered = web.len() <= MAX_NAMED && (layout == Layout::Level || has_short_names(web));
    let is_numbered = is_lettered && !has_short_names(web);
    let role = |species: usize| match (graph.prey[species].is_empty(), graph.predators[species].is_empty()) {
        (true, _) => (colour::PRODUCER, "producer"),
        (false, false) => (colour::WHITE, "intermediate"),
        (false, true) => (colour::TOP_PREDATOR, "top predator"),
    };
    let looks: Vec<(Colour, &str)> = match &emphasis.fills {
        Some(fills) => fills.iter().map(|&fill| (fill, "")).collect(),
        None => (0..web.len()).map(role).collect(),
    };
    let node = |(species, &(fill, _)): (usize, &(Colour, &str))| Node {
        height: heights[species],
        fill,
        text: match (is_lettered, is_numbered) {
            (_, true) => (species + 1).to_string(),
            (true, false) => name(species),
            (false, false) => String::new(),
        },
        is_ringed: web.link_between(species, species).is_some(),
    };
    let plain = plain_links(web, &heights, emphasis);
    let bundles = || plain.iter().chain(&emphasis.links).filter(|(links, ..)| !links.is_empty());
    let listed = (0..web.len()).filter(|_| is_numbered && !emphasis.omits_names);
    let network = Network {
        nodes: looks.iter().enumerate().map(node).collect(),
        bundles: bundles().map(|(links, stroke, _)| (links.clone(), *stroke)).collect(),
        names: listed.map(name).collect(),
        by_rank: layout == Layout::Rank,
    };
    let has_rings = network.nodes.iter().any(|node| node.is_ringed);
    let mut chart = Chart::of_network(network, scale);
    bundles().for_each(|(_, stroke, text)| chart.explain(Swatch::Line(*stroke), text));
    looks.iter().for_each(|&(fill, role)| chart.explain(Swatch::Mark(Marker::edged(Shape::Circle, 5.0, fill)), role));
    if has_rings {
        chart.explain(Swatch::Ring, "eats its own kind");
    }
    chart
}

pub(crate) fn described(web: &Web, layout: Layout, name: &str) -> Figure {
    let title = if name == crate::web::NAMELESS { "The food web".into() } else { format!("Food web of {name}") };
    figure(web, layout, &web.size_in_words()).titled(title)
}

pub(crate) fn assembled(web: &Web, index: u64) -> Figure {
    figure(web, Layout::Level, &format!("web {index}")).titled("An assembled web")
}

fn figure(web: &Web, layout: Layout, about: &str) -> Figure {
    let thinned =
        if web.feeding_links().count() > MAX_DRAWN_LINKS { "only an even sample of the links is drawn" } else { "" };
    Figure::single(chart(web, layout, &Emphasis::default())).captioned(super::caption(&[about, thinned]))
}
