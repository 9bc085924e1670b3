//! One chart at a given size, with the room that its texts need around it.

use super::axis::{Allowance, Axis, Side, lengths_for_names};
use super::labels;
use super::legend::{Host, Legend, Placement};
use super::network::Arrangement;
use crate::figure::draw::colour::{GREY, INK};
use crate::figure::draw::described::scale::Spacing;
use crate::figure::draw::font::{LINE, text_height, text_width, with_minus_signs, wrapped};
use crate::figure::draw::output::backend::{Backend, Drawn};
use crate::figure::draw::output::canvas::Type;
use crate::figure::draw::output::plot::Plot;
use crate::figure::draw::style::Look;
use crate::figure::draw::{Anchor, Chart, Layer, Scale, Stroke, Xy};
use crate::text::shortened;

/// Nothing can be read from a smaller plot.
const LEAST_PLOT: Xy = [56.0, 44.0];
/// Marks on the edge reach into it.
const LEAST_MARGIN: f64 = 6.0;
const TITLE_GAP: f64 = 4.0;
const MOST_TITLE_LINES: usize = 3;
/// A narrower plot has its title in the small size, as all have on a page of a given size.
const NARROW: f64 = 220.0;
/// From the panel's top to the numbers over it.
const LEADER: f64 = 8.0;

/// What the page allows a chart, apart from its size.
#[derive(Debug, Clone, Copy)]
pub(super) struct Setting {
    /// Whether the axes, across and up, have their texts.
    pub lettering: [bool; 2],
    /// The greatest length of a name under the plot, and to its left.
    pub name_room: Xy,
    pub placement: Placement,
    /// Infinite where the page grows as needed.
    pub page_width: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Panel<'a> {
    chart: &'a Chart,
    layers: &'a [Layer],
    pub size: Xy,
    axes: [Axis; 2],
    arrangement: Option<Arrangement<'a>>,
    legend: Legend<'a>,
    title: String,
    title_size: f64,
    /// Where the title's last line ends and starts, up from the plot's top and rightward from its left.
    title_foot: Xy,
    /// The room for its own texts to the right and below, which the key comes after.
    inner: Xy,
    /// The room needed to the left and above.
    pub before: Xy,
    /// The room needed to the right and below.
    pub after: Xy,
}

/// The least height of a chart's plot, and the least that it would like.
pub(super) fn heights(chart: &Chart, name_room: f64, look: &Look) -> Xy {
    lengths_for_names(&chart.y, name_room, look).map(|length| length.max(LEAST_PLOT[1]))
}

/// The width on which the names under a chart can all be read.
pub(super) fn width_for_names(chart: &Chart, look: &Look) -> f64 {
    lengths_for_names(&chart.x, f64::INFINITY, look)[0]
}

/// The scale with a number before each name.
fn with_numbers(scale: &Scale) -> Scale {
    let Spacing::Named { names, first_number } = &scale.spacing else { return scale.clone() };
    let names = (*first_number..).zip(names).map(|(number, name)| format!("{number}\u{a0}{name}")).collect();
    Scale { spacing: Spacing::Named { names, first_number: *first_number }, ..scale.clone() }
}

impl<'a> Panel<'a> {
    pub fn fit(chart: &'a Chart, size: Xy, setting: Setting, look: &Look) -> Self {
        let layers = chart.layers_with_rising_f.as_ref().filter(|_| look.rising_f).unwrap_or(&chart.layers);
        let arrangement = chart.network().map(|network| Arrangement::fit(network, &chart.y, size, look));
        let [x, y] = arrangement.as_ref().map_or([chart.x.clone(), chart.y.clone()], |own| own.scales.clone());
        let axis = |k: usize, scale: Scale| {
            let side = [Side::Bottom, Side::Left][k];
            let allowance =
                Allowance { side, length: size[k], name_room: setting.name_room[k], is_lettered: setting.lettering[k] };
            Axis::fit(scale, allowance, look)
        };
        let x = axis(0, if x.falls_by_custom && look.rising_f { x.reversed() } else { x });
        // Numbers under a matrix are explained by its rows, and any others by a list.
        let is_matrix = chart.x.names() == chart.y.names();
        let y = axis(1, if x.is_numbered && is_matrix { with_numbers(&y) } else { y });
        let listed: (&[String], usize) = match (&arrangement, &chart.x.spacing) {
            (Some(Arrangement { network, text_size: Some(_), .. }), _) => (&network.names, 1),
            (_, Spacing::Named { names, first_number }) if x.is_numbered && !is_matrix => (names, *first_number),
            _ => (&[], 1),
        };
        let [mut before, mut inner] = [[y.depth, y.overhang[1]], [x.overhang[1], x.depth]];
        // The titles of a row stand at one height, also over the panels whose shared axis has no numbers.
        if !setting.lettering[1] {
            let lettered =
                Allowance { side: Side::Left, length: size[1], name_room: setting.name_room[1], is_lettered: true };
            before[1] = before[1].max(Axis::fit(chart.y.clone(), lettered, look).overhang[1]);
        }
        before[0] = before[0].max(x.overhang[0]);
        inner[1] = inner[1].max(y.overhang[0]);
        let axes = [x, y];
        for [least, most] in layers.iter().filter_map(|layer| reach_of(layer, &axes, size, look)) {
            before = [before[0].max(-least[0]), before[1].max(most[1] - size[1])];
            inner = [inner[0].max(most[0] - size[0]), inner[1].max(-least[1])];
        }
        let title_rise = before[1].max(TITLE_GAP);
        before = before.map(|room| room.max(LEAST_MARGIN));
        let has_key_beside = match setting.placement {
            Placement::Beside => chart.key.bar.is_some() || chart.key.entries.len() + listed.0.len() > 0,
            Placement::EntriesBelow => chart.key.bar.is_some(),
            Placement::Below => false,
        };
        let right = inner[0].max(LEAST_MARGIN);
        // The last tick's text passes under a key, unless that would bring it against the key's own texts.
        inner[0] = if has_key_beside && inner[0] <= axes[0].overhang[1] { 0.0 } else { inner[0] };
        let host = Host { size, margins: [before[0], right], page_width: setting.page_width };
        let legend = Legend::fit(&chart.key, listed, host, setting.placement, look);
        before = [before[0].max(legend.flanks[0]), before[1].max(legend.overhang[0])];
        let below = inner[1].max(legend.overhang[1]).max(LEAST_MARGIN);
        let after = [right.max(inner[0] + legend.room[0]).max(legend.flanks[1]), below + legend.room[1]];
        let mut panel = Self {
            chart,
            layers,
            size,
            axes,
            arrangement,
            legend,
            title: String::new(),
            title_size: if chart.size[0] < NARROW || setting.page_width.is_finite() { look.small } else { look.label },
            title_foot: [0.0, title_rise],
            inner: [inner[0], below],
            before,
            after,
        };
        panel.fit_title(right);
        panel
    }

    fn fit_title(&mut self, right_margin: f64) {
        let lines: Vec<String> = self.chart.title.lines().map(|line| with_minus_signs(&shortened(line, 300))).collect();
        let mut room = self.size[0] + right_margin.min(10.0);
        let widest = lines.iter().map(|line| text_width(line, self.title_size)).fold(0.0, f64::max);
        // Over a narrow plot with names, the title may start above those.
        if !self.chart.y.names().is_empty() {
            self.title_foot[0] = -(widest - room).clamp(0.0, self.before[0]);
            room -= self.title_foot[0] - 0.01;
        }
        let lines = lines.iter().map(|line| wrapped(line, self.title_size, room, MOST_TITLE_LINES));
        self.title = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
        self.before[1] = self.before[1].max(self.title_foot[1] + text_height(&self.title, self.title_size));
    }

    /// Whether the plot is large enough, and every row has its name.
    pub fn is_legible(&self) -> bool {
        (0..2).all(|k| self.size[k] >= LEAST_PLOT[k] - 0.01) && !self.axes[1].is_numbered
    }

    /// Whether it is of a web whose species have no room for their texts.
    pub fn lacks_names(&self) -> bool {
        self.arrangement.as_ref().is_some_and(Arrangement::lacks_names)
    }

    pub fn draw(&self, backend: &Backend, [left, top]: Xy, look: &Look) -> Drawn {
        let [right, bottom] = [left + self.size[0], top + self.size[1]];
        let mut plot = Plot::new(backend, [[left, top], [right, bottom]], self.axes.each_ref())?;
        let is_framed = self.axes.iter().all(|axis| !axis.scale.is_hidden());
        let (over, within): (Vec<&Layer>, Vec<&Layer>) =
            self.layers.iter().partition(|layer| layer.overhangs() || !is_framed);
        if is_framed {
            plot.clipped(&mut |plot| within.iter().try_for_each(|layer| self.draw_layer(layer, plot, backend, look)))?;
            plot.draw_frame()?;
        }
        plot.draw_axes()?;
        over.iter().try_for_each(|layer| self.draw_layer(layer, &mut plot, backend, look))?;
        let style = Type::new(self.title_size, [Anchor::Start, Anchor::End], INK, look);
        backend.canvas.borrow_mut().text(&self.title, [left + self.title_foot[0], top - self.title_foot[1]], style);
        self.legend.draw(backend, [right + self.inner[0], top], [left, bottom + self.inner[1]], look)
    }

    fn draw_layer(&self, layer: &Layer, plot: &mut Plot, backend: &Backend, look: &Look) -> Drawn {
        let within = |point: &Xy| within_plot(*point, &self.axes, self.size);
        match layer {
            Layer::Cells(raster) => plot.cells(raster),
            Layer::Line(points, stroke) => plot.line(points, *stroke)?,
            Layer::Segments(segments, stroke) => plot.segments(segments, *stroke)?,
            Layer::Points(points, marker) => plot.points(points, *marker)?,
            Layer::Polygons(polygons, fill, edge) => plot.polygons(polygons, *fill, *edge)?,
            Layer::Veil(polygons, fill, opacity) => plot.veil(polygons, *fill, *opacity),
            Layer::Upright { at, nudge, text } => {
                let [x, y] = plot.on_page(*at);
                let style = Type { is_upright: true, ..Type::new(look.small, [Anchor::Middle; 2], INK, look) };
                backend.canvas.borrow_mut().text(text, [x + nudge[0], y - nudge[1]], style);
            }
            Layer::Text { at, nudge, text, anchor } => plot.text(text, *at, *nudge, *anchor, (look.small, INK))?,
            Layer::Names { named, others } => {
                let size = look.least.max(0.8 * look.small);
                let places: Vec<(Xy, &str)> = named.iter().map(|(at, text)| (within(at), text.as_str())).collect();
                let nudges =
                    labels::beside_points(&places, &others.iter().map(within).collect::<Vec<_>>(), self.size, size);
                for ((at, text), nudge) in named.iter().zip(nudges) {
                    nudge.map(|nudge| plot.text(text, *at, nudge, Anchor::Start, (size, INK))).transpose()?;
                }
            }
            Layer::Numbers(values) => {
                let tops: Vec<Xy> = values.iter().map(|&value| [value, self.chart.y.end]).collect();
                let places: Vec<f64> = tops.iter().map(|top| within(top)[0]).collect();
                for labels::Flag { members, text, at } in labels::numbers(&places, self.size[0], look.small) {
                    let nudge = [at - places[members.start], LEADER + 0.5 * LINE * look.small];
                    plot.text(&text, tops[members.start], nudge, Anchor::Middle, (look.small, INK))?;
                    for member in members {
                        plot.leader(
                            tops[member],
                            &[[0.0; 2], [at - places[member], LEADER]],
                            Stroke::solid(GREY, 0.7),
                        )?;
                    }
                }
            }
            Layer::Network(_) => {
                let note = self.arrangement.as_ref().map(|arrangement| arrangement.draw(plot, look)).transpose()?;
                note.flatten().into_iter().for_each(|note| backend.canvas.borrow_mut().note(note));
            }
        }
        Ok(())
    }
}

/// From the plot's bottom left corner, with y upward.
fn within_plot(point: Xy, axes: &[Axis; 2], size: Xy) -> Xy {
    [0, 1].map(|k| axes[k].scale.share(point[k]) * size[k])
}

/// The least and the greatest corner of a layer's texts, as [`within_plot`] gives places.
fn reach_of(layer: &Layer, axes: &[Axis; 2], size: Xy, look: &Look) -> Option<[Xy; 2]> {
    let line = LINE * look.small;
    match layer {
        Layer::Text { at, nudge, text, anchor } => {
            let [x, y] = within_plot(*at, axes, size);
            let width = text_width(text, look.small);
            let [left, middle] = [x + nudge[0] - anchor.share() * width, y + nudge[1]];
            Some([[left, middle - 0.5 * line], [left + width, middle + 0.5 * line]])
        }
        Layer::Upright { at, nudge, text } => {
            let (middle, extent) = (within_plot(*at, axes, size), [line, text_width(text, look.small)]);
            Some([-0.5, 0.5].map(|side| [0, 1].map(|k| middle[k] + nudge[k] + side * extent[k])))
        }
        Layer::Numbers(values) if !values.is_empty() => Some([[0.0; 2], [size[0], size[1] + LEADER + line]]),
        _ => None,
    }
}
