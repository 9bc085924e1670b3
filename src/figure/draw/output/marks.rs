//! One panel's marks in the units of its data, with their colours settled, for another library to draw.

use serde_json::{Value, json};

use super::canvas::hex;
use super::cells::regions;
use crate::error::{Result, invalid};
use crate::figure::draw::described::figure::Body;
use crate::figure::draw::described::raster::Edges;
use crate::figure::draw::described::scale::Spacing;
use crate::figure::draw::font::ITALIC;
use crate::figure::draw::style::Look;
use crate::figure::draw::{
    Anchor, Chart, Colour, ColourBar, Figure, Layer, Marker, Raster, Scale, Stroke, Style, Swatch, Xy,
};
use crate::text::counted;

/// About the length of a panel's side, which tells how much detail an outline needs.
const SIDE: f64 = 400.0;

impl Look {
    fn colour(&self, colour: Colour) -> String {
        hex(self.palette.rgb(colour))
    }

    fn stroke(&self, Stroke { colour, width, dashes, opacity }: Stroke) -> Value {
        json!({"colour": self.colour(colour), "width": width, "dashes": dashes.pattern(), "opacity": opacity})
    }

    fn marker(&self, Marker { shape, radius, fill, edge }: Marker) -> Value {
        json!({"shape": shape, "radius": radius, "fill": self.colour(fill), "edge": edge.map(|edge| self.stroke(edge))})
    }

    fn area(&self, rings: &[Vec<Xy>], fill: Option<Colour>, edge: Option<Stroke>, opacity: f64) -> Value {
        let (fill, edge) = (fill.map(|fill| self.colour(fill)), edge.map(|edge| self.stroke(edge)));
        json!({"mark": "area", "rings": rings, "fill": fill, "edge": edge, "opacity": opacity})
    }

    fn cells(&self, raster: &Raster) -> Vec<Value> {
        let Raster { counts, corners: [first, last], .. } = *raster;
        if raster.edges == Edges::Square {
            let shades: Vec<String> = raster.shades.iter().map(|&shade| self.colour(shade)).collect();
            return vec![
                json!({"mark": "cells", "cells": raster.cells(), "counts": counts, "corners": [first, last], "shades": shades}),
            ];
        }
        let regions = regions(raster, [first, last], SIDE / counts[0].min(counts[1]) as f64);
        regions.iter().map(|region| self.area(&region.rings, region.fill, region.edge, 1.0)).collect()
    }

    fn layer(&self, layer: &Layer, chart: &Chart) -> Result<Vec<Value>> {
        let line =
            |points: &[Xy], stroke: &Stroke| json!({"mark": "line", "points": points, "stroke": self.stroke(*stroke)});
        let text = |at: &Xy, nudge: Xy, text: &str, anchor: Anchor| json!({"mark": "text", "at": at, "nudge": nudge, "text": text.replace(ITALIC, ""), "anchor": anchor});
        Ok(match layer {
            Layer::Cells(raster) => self.cells(raster),
            Layer::Line(points, stroke) => vec![line(points, stroke)],
            Layer::Segments(segments, stroke) => {
                vec![line(
                    &segments.iter().flat_map(|&[from, to]| [from, to, [f64::NAN; 2]]).collect::<Vec<_>>(),
                    stroke,
                )]
            }
            Layer::Points(points, marker) => {
                vec![json!({"mark": "points", "points": points, "marker": self.marker(*marker)})]
            }
            Layer::Polygons(polygons, fill, edge) => vec![self.area(polygons, Some(*fill), *edge, 1.0)],
            Layer::Veil(polygons, fill, opacity) => vec![self.area(polygons, Some(*fill), None, *opacity)],
            Layer::Text { at, nudge, text: words, anchor } => vec![text(at, *nudge, words, *anchor)],
            Layer::Upright { at, nudge, text: words } => {
                let mut mark = text(at, *nudge, words, Anchor::Middle);
                mark["is_upright"] = true.into();
                vec![mark]
            }
            Layer::Names { named, .. } => {
                named.iter().map(|(at, name)| text(at, [5.0, 5.0], name, Anchor::Start)).collect()
            }
            Layer::Numbers(places) => (1..)
                .zip(places)
                .map(|(number, &x): (usize, _)| {
                    text(&[x, chart.y.end], [0.0, 8.0], &number.to_string(), Anchor::Middle)
                })
                .collect(),
            Layer::Network(_) => return Err(invalid!("a drawing of a web has no axes to plot on; save it as a file")),
        })
    }

    fn entry(&self, (swatch, text): &(Swatch, String)) -> Value {
        match swatch {
            Swatch::Fill(fill) => json!({"text": text, "fill": self.colour(*fill)}),
            Swatch::Line(stroke) => json!({"text": text, "stroke": self.stroke(*stroke)}),
            Swatch::Mark(marker) => json!({"text": text, "marker": self.marker(*marker)}),
            Swatch::Ring => json!({"text": text}),
        }
    }

    fn bar(&self, bar: &ColourBar) -> Value {
        let shades: Vec<String> = (0..bar.shades).map(|level| self.colour(bar.shade(level))).collect();
        json!({"scale": scale(&bar.scale), "shades": shades})
    }
}

fn scale(Scale { label, symbol, start, end, spacing, .. }: &Scale) -> Value {
    let (kind, detail) = match spacing {
        Spacing::Linear | Spacing::Counting => ("linear", Value::Null),
        Spacing::Logarithmic => ("log", Value::Null),
        Spacing::Symmetric(core) => ("asinh", json!(core)),
        Spacing::Named { names, .. } => ("named", json!(names)),
        Spacing::Hidden => ("hidden", Value::Null),
    };
    json!({"label": label, "symbol": symbol, "ends": [start, end], "kind": kind, "detail": detail})
}

fn is_explained_by(layer: &Layer, swatch: &Swatch) -> bool {
    match (layer, swatch) {
        (Layer::Cells(raster), Swatch::Fill(fill)) => raster.shades.contains(fill),
        (Layer::Polygons(_, own, _), Swatch::Fill(fill)) => own == fill,
        (Layer::Points(_, own), Swatch::Mark(marker)) => own.shape == marker.shape && own.fill == marker.fill,
        (Layer::Line(_, own) | Layer::Segments(_, own), Swatch::Line(stroke)) => {
            own.colour == stroke.colour || (own.dashes == stroke.dashes && !own.dashes.pattern().is_empty())
        }
        _ => false,
    }
}

/// Each chart, with its part of the key that it shares.
fn charts(body: &Body) -> Vec<Chart> {
    match body {
        Body::Sheets { sheets, .. } => sheets.iter().flat_map(|sheet| charts(&sheet.body)).collect(),
        Body::Charts(grid) => {
            let mut all: Vec<Chart> = grid.groups.concat();
            for chart in &mut all {
                let mut shared = grid.key.clone();
                shared.entries.retain(|(swatch, _)| chart.layers.iter().any(|layer| is_explained_by(layer, swatch)));
                chart.key.absorb(shared);
            }
            all
        }
    }
}

impl Figure {
    /// A negative place counts from the last panel.
    pub(crate) fn marks(&self, panel: isize, style: &Style) -> Result<Value> {
        let (look, all) = (style.look(), charts(&self.sheet.body));
        let place = if panel < 0 { all.len().checked_add_signed(panel) } else { Some(panel.unsigned_abs()) };
        let chart = place.and_then(|place| all.get(place));
        let chart = chart.ok_or_else(|| invalid!("the figure has {}, counted from 0", counted(all.len(), "panel")))?;
        let layers = chart.layers_with_rising_f.as_ref().filter(|_| look.rising_f).unwrap_or(&chart.layers);
        let marks = layers.iter().map(|layer| look.layer(layer, chart)).collect::<Result<Vec<_>>>()?;
        let x = if chart.x.falls_by_custom && look.rising_f { chart.x.clone().reversed() } else { chart.x.clone() };
        Ok(json!({
            "title": chart.title,
            "x": scale(&x),
            "y": scale(&chart.y),
            "marks": marks.concat(),
            "entries": chart.key.entries.iter().map(|entry| look.entry(entry)).collect::<Vec<_>>(),
            "bar": chart.key.bar.as_ref().map(|bar| look.bar(bar)),
        }))
    }
}
