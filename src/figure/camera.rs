//! A box of three parameters as it is seen from afar, with its edges and axes.

use super::draw::{Anchor, Chart, Layer, Scale, Stroke, Xy, colour, text_width};
use super::parameter_scale;
use crate::analysis::surface::Place;
use crate::error::{Error, Result, require};
use crate::model::Dimension;

/// The box's width, height and depth.
const SIDES: Place = [1.0, 0.8, 0.9];
/// The length on the page of a side of 1.
const ZOOM: f64 = 300.0;
/// About the size of a tick's text.
const TEXT: f64 = 11.5;
const TICK: f64 = 3.5;

/// In degrees: to the right of the box's front, and above its floor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Viewpoint {
    azimuth: f64,
    elevation: f64,
}

impl Default for Viewpoint {
    fn default() -> Self {
        Self { azimuth: 32.0, elevation: 24.0 }
    }
}

impl TryFrom<[f64; 2]> for Viewpoint {
    type Error = Error;

    fn try_from([azimuth, elevation]: [f64; 2]) -> Result<Self> {
        require!(
            azimuth.abs() <= 360.0 && elevation.abs() <= 90.0,
            "--viewpoint takes two angles in degrees: up to ±360 around the box, and up to ±90 above its floor"
        );
        Ok(Self { azimuth, elevation })
    }
}

fn dot(a: Place, b: Place) -> f64 {
    (0..3).map(|k| a[k] * b[k]).sum()
}

/// A place is across, up and back.
pub(super) struct Camera {
    /// The page's rightward and upward, and the way to the viewer.
    directions: [Place; 3],
    /// Whether the first parameter falls to the right.
    is_mirrored: bool,
}

impl Camera {
    pub fn new(Viewpoint { azimuth, elevation }: Viewpoint, is_mirrored: bool) -> Self {
        let (aside, ahead) = azimuth.to_radians().sin_cos();
        let (above, level) = elevation.to_radians().sin_cos();
        let directions =
            [[ahead, 0.0, aside], [-aside * above, level, ahead * above], [aside * level, above, -ahead * level]];
        Self { directions, is_mirrored }
    }

    /// Rightward, upward and toward the viewer, from the middle of the box.
    fn seen(&self, place: Place) -> Place {
        let mut offset = [0, 1, 2].map(|k| (place[k] - 0.5) * SIDES[k]);
        offset[0] *= if self.is_mirrored { -1.0 } else { 1.0 };
        self.directions.map(|direction| dot(direction, offset))
    }

    pub fn project(&self, place: Place) -> Xy {
        let [right, up, _] = self.seen(place);
        // Rounded, since the faces are saved with the figure.
        [right, up].map(|length| (1e4 * length).round() / 1e4)
    }

    /// Which end of an axis is nearer: 0 or 1.
    pub fn near_end(&self, axis: usize) -> usize {
        usize::from((self.directions[2][axis] > 0.0) != (axis == 0 && self.is_mirrored))
    }

    /// How squarely a light over the viewer's left shoulder falls on either side of a polygon, from 0 to 1.
    pub fn brightness(&self, corners: &[Place]) -> f64 {
        const LIGHT: Place = [-0.2, 0.5, 0.84];
        let seen: Vec<Place> = corners.iter().map(|&corner| self.seen(corner)).collect();
        let sides = || seen.iter().zip(seen.iter().cycle().skip(1));
        let normal = [0, 1, 2]
            .map(|k| sides().map(|(a, b)| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]).sum());
        (dot(normal, LIGHT).abs() / dot(normal, normal).sqrt()).min(1.0)
    }

    /// The four edges of the box along an axis.
    fn edges(axis: usize) -> [[Place; 2]; 4] {
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[first, second]| {
            [0.0, 1.0].map(|along| std::array::from_fn(|k| [along, first, second][(k + 3 - axis) % 3]))
        })
    }

    /// Those of the far walls, or else the three that meet in the nearest corner.
    pub fn outline(&self, is_near: bool) -> Layer {
        let nearest = [0, 1, 2].map(|axis| self.near_end(axis) as f64);
        let edges = (0..3).flat_map(Self::edges).filter(|ends| ends.contains(&nearest) == is_near);
        let stroke = if is_near { Stroke::dotted(colour::GREY, 0.6) } else { Stroke::solid(colour::SLATE, 0.7) };
        Layer::Segments(edges.map(|ends| ends.map(|end| self.project(end))).collect(), stroke)
    }

    /// With room for the box, and nothing in it.
    pub fn chart(&self) -> Chart {
        let corners = || Self::edges(0).into_iter().flatten().map(|corner| self.project(corner));
        let reach = [0, 1].map(|k| corners().map(|corner| corner[k]).fold(0.0, f64::max));
        let [x, y] = reach.map(|half| Scale::hidden(-half, half));
        Chart::new(x, y).sized(reach.map(|half| 2.0 * ZOOM * half))
    }

    /// The ticks and the title of one axis, on an outer edge: to the left of the upright one, and under the others.
    pub fn axis(&self, axis: usize, dimension: &Dimension) -> Vec<Layer> {
        let edges = Self::edges(axis).map(|ends| ends.map(|end| self.project(end)));
        let run = [0, 1].map(|k| edges[0][1][k] - edges[0][0][k]);
        let length = run[0].hypot(run[1]);
        // An axis that is seen end on has no room for any text.
        if length < 0.2 {
            return Vec::new();
        }
        let across = [run[1] / length, -run[0] / length];
        let is_outward = if axis == 1 { across[0] < 0.0 } else { 0.01 * across[0] - across[1] > 0.0 };
        let outward = across.map(|part| if is_outward { part } else { -part });
        let reach = |[start, _]: &[Xy; 2]| start[0] * outward[0] + start[1] * outward[1];
        let [start, _] = edges.into_iter().max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or(edges[0]);
        let at = |share: f64| [0, 1].map(|k| start[k] + share * run[k]);
        // The texts of two edges that meet in a corner must run apart.
        let anchor = match outward[0] {
            ..-0.1 => Anchor::End,
            0.1.. => Anchor::Start,
            _ => Anchor::Middle,
        };
        let is_upright = outward[1].abs() < 0.2;
        let nudge = [(TICK + 3.0) * outward[0], if is_upright { 0.0 } else { -TICK - TEXT }];
        let marks = parameter_scale(dimension, false).round_marks((1.5 + 5.5 * length) as usize);
        let tick = |&(share, _): &(f64, String)| [at(share), [0, 1].map(|k| at(share)[k] + TICK / ZOOM * outward[k])];
        let mut layers = vec![Layer::Segments(marks.iter().map(tick).collect(), Stroke::THIN)];
        layers.extend(marks.iter().map(|(share, text)| Layer::text(at(*share), nudge, text, anchor)));
        let widest = marks.iter().map(|(_, text)| text_width(text, TEXT)).fold(0.0, f64::max);
        let Dimension { meaning, symbol, .. } = dimension;
        if is_upright {
            let beside = nudge[0] + outward[0] * (widest + TEXT);
            layers.push(Layer::symbol(at(0.5), [beside, 0.0], meaning, symbol, Anchor::Middle).upright());
            return layers;
        }
        // A slanting edge would cross a long title, unless that runs away from it.
        let spaces = meaning.match_indices(' ').map(|(place, _)| place);
        let middle = spaces.min_by_key(|place| (2 * place).abs_diff(meaning.len() + symbol.len()));
        let [first, last] = middle.map_or(["", meaning], |place| [&meaning[..place], &meaning[place + 1..]]);
        let side = if outward[0] < 0.0 { Anchor::End } else { Anchor::Start };
        // It starts under the ticks further down the edge, whose texts reach this far toward it.
        let reach = widest + 2.0 * TICK;
        let drop = reach * (1.0 - outward[0].abs()) * (outward[0] / outward[1]).abs();
        let top = [reach * outward[0], nudge[1] - 1.4 * TEXT - drop];
        if outward[0].abs() < 0.1 {
            layers.push(Layer::symbol(at(0.5), [0.0, top[1]], meaning, symbol, Anchor::Middle));
        } else if first.is_empty() {
            layers.push(Layer::symbol(at(0.5), top, last, symbol, side));
        } else {
            layers.push(Layer::text(at(0.5), top, first, side));
            layers.push(Layer::symbol(at(0.5), [top[0], top[1] - 1.25 * TEXT], last, symbol, side));
        }
        layers
    }
}
