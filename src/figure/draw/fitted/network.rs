//! Where the species of a web stand in a plot of a given size.

use crate::figure::draw::colour::WHITE;
use crate::figure::draw::font::{LETTERS, text_width};
use crate::figure::draw::output::backend::Drawn;
use crate::figure::draw::output::plot::Plot;
use crate::figure::draw::style::Look;
use crate::figure::draw::{Anchor, Chart, Layer, Marker, Network, Scale, Shape, Xy};
use crate::sorting::Arrange;

/// Of a circle that holds a text, where there is room.
const RADIUS: f64 = 10.0;
const TEXT_SIZE: f64 = 9.0;
/// From one centre to the next, in radii.
const SPACING: f64 = 2.15;
/// In a column, links bow out by this share of their length.
const RANK_BEND: f64 = 0.36;
/// With more species, keeping them apart would take long and help little.
const MAX_SEPARATED: usize = 600;
/// A crowded lowest level may take this many rows, downward. Others take two.
const LOWEST_ROWS: usize = 3;

fn has_texts(network: &Network) -> bool {
    network.nodes.iter().any(|node| !node.text.is_empty())
}

fn plain_radius(network: &Network) -> f64 {
    (1000.0 / network.nodes.len() as f64).clamp(1.5, 5.0)
}

fn top_level(network: &Network) -> f64 {
    network.nodes.iter().map(|node| node.height).fold(2.0, f64::max)
}

/// The species in groups, from the lowest, that each span less than `height`.
fn bands(network: &Network, height: f64) -> Vec<Vec<usize>> {
    let level = |species: usize| network.nodes[species].height;
    let mut order: Vec<usize> = (0..network.nodes.len()).collect();
    order.arrange_by(|&a, &b| level(a).total_cmp(&level(b)));
    let mut bands: Vec<Vec<usize>> = Vec::new();
    for species in order {
        match bands.last_mut() {
            Some(band) if level(species) - level(band[0]) < height => band.push(species),
            _ => bands.push(vec![species]),
        }
    }
    bands
}

/// How many ranks the longest links fall and rise.
fn longest_links(network: &Network) -> Xy {
    let rises = || network.links().map(|[prey, predator]| network.nodes[predator].height - network.nodes[prey].height);
    [-1.0, 1.0].map(|sign| rises().map(|rise| sign * rise).fold(0.0, f64::max))
}

fn natural_size(network: &Network) -> Xy {
    let count = network.nodes.len() as f64;
    let radius = if has_texts(network) { RADIUS } else { plain_radius(network) };
    if network.by_rank {
        let step = (260.0 / count).clamp(2.0 * radius + 5.0, 60.0).min(3000.0 / count);
        let [left, right] = longest_links(network).map(|ranks| ranks * step * RANK_BEND + radius + 8.0);
        return [left + right.max(90.0), step * count];
    }
    let top = top_level(network);
    let height = (140.0 + 14.0 * count).min(680.0).max((2.6 * radius * top).min(1400.0));
    let per_level = (height - 4.0 * radius) / (top - 1.0);
    let widest = bands(network, 3.0 * radius / per_level).iter().map(Vec::len).max().unwrap_or(1);
    [(2.5 * radius * widest as f64).max(0.9 * height.min(680.0)).min(1800.0) + 4.0 * radius, height]
}

/// Each species' share of the width, in a plot of this size that has no names in its circles.
#[cfg(feature = "explorer")]
fn shares_across(network: &Network, size: Xy) -> Vec<f64> {
    let y = Scale::linear("", 1.0, 2.0);
    let radius = (1400.0 / network.nodes.len() as f64).clamp(2.0, 2.0 * RADIUS);
    let arrangement =
        Arrangement { network, scales: [y.clone(), y], size, radius, text_size: None, bend: 0.0 }.by_level();
    arrangement.places().at.iter().map(|[x, _]| x / arrangement.width()).collect()
}

#[derive(Debug, Clone)]
pub(super) struct Arrangement<'a> {
    pub network: &'a Network,
    pub scales: [Scale; 2],
    size: Xy,
    radius: f64,
    /// `None` if the circles have no room for their texts.
    pub text_size: Option<f64>,
    bend: f64,
}

impl<'a> Arrangement<'a> {
    pub fn fit(network: &'a Network, y: &Scale, size: Xy, look: &Look) -> Self {
        let with = |radius: f64, text_size: Option<f64>| {
            let arrangement = Self { network, scales: [y.clone(), y.clone()], size, radius, text_size, bend: 0.0 };
            if network.by_rank { arrangement.in_a_column() } else { arrangement.by_level() }
        };
        let snug = |text_size: f64| {
            let widest = network.nodes.iter().map(|node| text_width(&node.text, text_size)).fold(0.0, f64::max);
            0.5 * widest.hypot(LETTERS * text_size)
        };
        let large = TEXT_SIZE.max(look.least);
        let choices = [(RADIUS.max(snug(large)), large), (snug(look.least), look.least)];
        let mut lettered =
            choices.into_iter().filter(|_| has_texts(network)).map(|(radius, size)| with(radius, Some(size)));
        lettered.find(Self::has_room).unwrap_or_else(|| {
            let shrinking = (size[0] * size[1] / 250_000.0).sqrt().clamp(0.5, 1.0);
            with(shrinking * plain_radius(network), None)
        })
    }

    pub fn lacks_names(&self) -> bool {
        self.text_size.is_none() && has_texts(self.network)
    }

    fn in_a_column(mut self) -> Self {
        let step = self.size[1] / self.network.nodes.len() as f64;
        let [falls, rises] = longest_links(self.network).map(|ranks| ranks * step);
        let rim = self.radius + 8.0;
        self.bend = RANK_BEND.min((self.size[0] - 2.0 * rim).max(0.0) / (falls + rises).max(1.0));
        let left = falls * self.bend + rim;
        self.scales[0] = Scale::hidden(-left, self.size[0] - left);
        self
    }

    /// Across, the scale is in the units of the page.
    fn by_level(mut self) -> Self {
        let rim = 1.6 * self.radius + 2.0;
        let lowest = self.network.nodes.iter().filter(|node| node.height <= 1.0).count();
        self.scales[0] = Scale::hidden(-rim, self.size[0] - rim);
        let below = rim + self.distance() * (self.rows_for(lowest).min(LOWEST_ROWS) - 1) as f64;
        let top = top_level(self.network);
        let per_level = (self.size[1] - rim - below).max(1.0) / (top - 1.0);
        self.scales[1].start = 1.0 - below / per_level;
        self.scales[1].end = top + rim / per_level;
        self
    }

    fn distance(&self) -> f64 {
        SPACING * self.radius
    }

    /// The width that the centres have.
    fn width(&self) -> f64 {
        (self.scales[0].end + self.scales[0].start).max(1.0)
    }

    fn per_level(&self) -> f64 {
        self.size[1] / (self.scales[1].end - self.scales[1].start)
    }

    fn rows_for(&self, species: usize) -> usize {
        ((species as f64 * self.distance() / self.width()).ceil() as usize).max(1)
    }

    fn has_room(&self) -> bool {
        if self.network.by_rank {
            return self.size[1] / self.network.nodes.len() as f64 >= self.distance();
        }
        self.places().is_clear
    }

    /// Spreads each band evenly, with species near their partners.
    fn spread(&self, bands: &mut [Vec<usize>]) -> Vec<f64> {
        let mut partners: Vec<Vec<usize>> = vec![Vec::new(); self.network.nodes.len()];
        let mut diets = vec![0; partners.len()];
        for [prey, predator] in self.network.links() {
            partners[prey].push(predator);
            partners[predator].push(prey);
            diets[predator] += 1;
        }
        let mut places = vec![0.5; partners.len()];
        for pass in 0..8 {
            for (index, band) in bands.iter_mut().enumerate() {
                let pull = |&species: &usize| {
                    let sum: f64 = partners[species].iter().map(|&other| places[other]).sum();
                    (
                        species,
                        if pass == 0 { 0.0 } else { (sum + places[species]) / (partners[species].len() + 1) as f64 },
                    )
                };
                let mut pulled: Vec<(usize, f64)> = band.iter().map(pull).collect();
                pulled.arrange_by(|(_, a), (_, b)| a.total_cmp(b));
                // Bands are staggered, so that a link does not hide behind the species between its ends.
                let offset =
                    if diets.iter().all(|&diet| diet < 2) { 0.5 } else { [0.5, 0.3, 0.7, 0.4, 0.6][index % 5] };
                for (slot, (species, _)) in pulled.into_iter().enumerate() {
                    band[slot] = species;
                    places[species] = (slot as f64 + offset) / band.len() as f64;
                }
            }
        }
        places
    }

    fn places(&self) -> Places {
        let nodes = &self.network.nodes;
        let mut places =
            Places { at: nodes.iter().map(|node| [0.0, node.height]).collect(), is_clear: true, is_shifted: false };
        if self.network.by_rank {
            return places;
        }
        let [distance, per_level] = [self.distance(), self.per_level()];
        let mut bands = bands(self.network, 3.0 * self.radius / per_level);
        for (at, share) in places.at.iter_mut().zip(self.spread(&mut bands)) {
            *at = [share * self.width(), at[1] * per_level];
        }
        for level in bands.iter().flat_map(|band| same_heights(self.network, band)) {
            let is_lowest = nodes[level[0]].height <= 1.0;
            let rows = self.rows_for(level.len()).min(if is_lowest { LOWEST_ROWS } else { 2 });
            let rise = if is_lowest { 0.0 } else { 0.5 * (rows - 1) as f64 };
            places.is_shifted |= rows > 1 && !is_lowest;
            for (slot, &species) in level.iter().enumerate() {
                places.at[species][1] += distance * (rise - (slot % rows) as f64);
            }
        }
        if nodes.len() <= MAX_SEPARATED {
            places.is_clear = separate(&mut places.at, self.width(), 0.999 * distance);
        }
        places.at.iter_mut().for_each(|at| at[1] /= per_level);
        places
    }

    /// Returns what the reader must be told.
    pub fn draw(&self, plot: &mut Plot, look: &Look) -> Drawn<Option<&'static str>> {
        let Places { at, is_shifted, .. } = self.places();
        let bow = |&[prey, predator]: &[usize; 2]| {
            let [run, rise] = [0, 1].map(|k| at[predator][k] - at[prey][k]);
            let bend = match self.network.by_rank {
                true => -self.bend,
                // A straight link would pass through the species between its ends.
                false if rise < 0.05 || (run == 0.0 && rise > 1.01) => (18.0 / run.abs()).min(0.08),
                false => 0.0,
            };
            ([at[prey], at[predator]], bend)
        };
        for (links, stroke) in &self.network.bundles {
            plot.bows(&links.iter().map(bow).collect::<Vec<_>>(), *stroke);
        }
        for (node, &at) in self.network.nodes.iter().zip(&at) {
            if node.is_ringed {
                plot.points(&[at], Marker::edged(Shape::Circle, self.radius + 2.0, WHITE))?;
            }
            plot.points(&[at], Marker::edged(Shape::Circle, self.radius, node.fill))?;
            if let Some(size) = self.text_size {
                plot.text(&node.text, at, [0.0; 2], Anchor::Middle, (size, look.palette.text_on(node.fill)))?;
            }
        }
        Ok(match self.lacks_names() {
            true => Some("at this size the species have no room for their names; a larger one shows them"),
            false => is_shifted.then_some("where a level is crowded, its species stand a little above and below it"),
        })
    }
}

struct Places {
    at: Vec<Xy>,
    /// Whether no two circles touch.
    is_clear: bool,
    /// Whether any consumer stands off its level.
    is_shifted: bool,
}

/// The species of a band that share a level, in the band's order.
fn same_heights(network: &Network, band: &[usize]) -> Vec<Vec<usize>> {
    let level = |&species: &usize| (network.nodes[species].height * 1e6).round() as i64;
    let mut sorted = band.to_vec();
    sorted.arrange_by_key(level);
    sorted.chunk_by(|a, b| level(a) == level(b)).map(<[usize]>::to_vec).collect()
}

/// Moves each species sideways until it touches none placed before it. False if one finds no room.
fn separate(places: &mut [Xy], width: f64, distance: f64) -> bool {
    const STEP: f64 = 2.0;
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.arrange_by(|&a, &b| places[a][1].total_cmp(&places[b][1]));
    let mut is_clear = true;
    for (rank, &species) in order.iter().enumerate() {
        let [x, y] = places[species];
        let below = order[..rank].iter().rev().map(|&other| places[other]);
        let near: Vec<Xy> = below.take_while(|&[_, height]| y - height < distance).collect();
        let is_free = |x: &f64| {
            (0.0..=width).contains(x)
                && near.iter().all(|&[a, b]| (a - x).powi(2) + (b - y).powi(2) >= distance.powi(2))
        };
        let mut trials =
            (0..(2.0 * width / STEP) as i32).map(|trial| x + STEP * f64::from((trial + 1) / 2 * (trial % 2 * 2 - 1)));
        match trials.find(is_free) {
            Some(free) => places[species][0] = free,
            None => is_clear = false,
        }
    }
    is_clear
}

impl Chart {
    /// A web, at the size that it needs. `y` holds the nodes' heights.
    pub fn of_network(network: Network, y: Scale) -> Self {
        let mut chart = Self::new(Scale::hidden(0.0, 1.0), y).sized(natural_size(&network));
        chart.add(Layer::Network(network));
        chart
    }

    /// Where a page that draws the web itself should put each species, as a share of its width.
    #[cfg(feature = "explorer")]
    pub fn shares_across(&self, size: Xy) -> Vec<f64> {
        self.network().map(|network| shares_across(network, size)).unwrap_or_default()
    }
}
