//! Findings under uncertain data: their ranges over the draws, their curves against the spread, and the share of the
//! draws that are stable.

use super::draw::{
    Chart, Colour, ColourBar, Figure, Layer, Marker, Ramp, Raster, Scale, Shape, Stroke, Swatch, Xy, colour,
};
use super::plot::change_colour;
use super::profile::{extent, plane_chart};
use super::{Label, caption};
use crate::analysis::{Draws, Finding, Spread, StableShares, Tried};
use crate::numerics::Axis;
use crate::text::shortened;

const MOST_ROWS: usize = 20;
const MOST_CURVES: usize = 9;
/// More draws than this would only blur a row.
const MOST_DOTS: usize = 100;
pub(super) const RANGE: &str = "5% to 95% of the draws";
const AS_GIVEN: &str = "the web as given";
const GIVEN_MARKER: Marker = Marker::edged(Shape::Diamond, 3.6, colour::ACCENT);

/// Such as "32 draws at weight spread 0.3".
pub(super) fn settings(draws: &Draws) -> String {
    let count = draws.options.draws;
    let collapses = match draws.tried.iter().map(|tried| tried.widest().collapsed).max() {
        None | Some(0) => String::new(),
        Some(most) => format!(", of which up to {most} collapse and count as stable nowhere"),
    };
    format!("{count} draws at {}{collapses}", draws.options.in_brief())
}

/// The colour of a finding's bar, and its entry in the key. One that holds is set apart by its full colour.
pub(super) fn verdict(change: f64, spread: &Spread) -> (Colour, &'static str) {
    match spread.holds {
        None => (colour::stability(0.45), RANGE),
        Some(false) => (colour::SILVER, "does not hold"),
        Some(true) if change > 0.0 => (change_colour(change), "a gain that holds"),
        Some(true) => (change_colour(change), "a loss that holds"),
    }
}

/// A row for each finding. All are of one quantity.
fn ranges(rows: &[&Tried]) -> Chart {
    let dots = |tried: &Tried| tried.values[0].iter().copied().take(MOST_DOTS).collect::<Vec<f64>>();
    let reach =
        |tried: &&Tried| [dots(tried), vec![tried.found.given.share, tried.widest().low, tried.widest().high]].concat();
    let x = Scale::around(rows[0].found.finding.quantity(), rows.iter().flat_map(reach).chain([0.0]));
    let y = Scale::named("", rows.iter().map(|tried| shortened(&tried.found.name, 44)).collect()).reversed();
    let mut chart = Chart::new(x, y).sized([300.0, 22.0 * rows.len().max(4) as f64]);
    chart.rule_at_x(0.0);
    for (place, tried) in (0..).map(f64::from).zip(rows) {
        let spread = tried.widest();
        let (fill, text) = verdict(tried.found.given.share, spread);
        if spread.low.is_finite() {
            chart.add_keyed(Layer::boxes([[[spread.low, place - 0.3], [spread.high, place + 0.3]]], fill), text);
        }
        let draws = dots(tried).into_iter().filter(|value| value.is_finite()).map(|value| [value, place]).collect();
        chart.add_keyed(Layer::Points(draws, Marker::filled(Shape::Circle, 1.2, colour::INK)), "one draw");
        chart.add_keyed(Layer::Points(vec![[tried.found.given.share, place]], GIVEN_MARKER), AS_GIVEN);
    }
    chart
}

/// The mean of a finding within its band. `places` are its positions across.
pub(super) fn add_band(chart: &mut Chart, places: &[(f64, &Spread)]) {
    let known: Vec<&(f64, &Spread)> = places.iter().filter(|(_, spread)| spread.mean.is_finite()).collect();
    let lower = known.iter().map(|(x, spread)| [*x, spread.low]);
    let upper = known.iter().rev().map(|(x, spread)| [*x, spread.high]);
    chart.add_keyed(Layer::Polygons(vec![lower.chain(upper).collect()], colour::PALE, None), RANGE);
    let means = known.iter().map(|(x, spread)| [*x, spread.mean]).collect();
    chart.add_keyed(Layer::Line(means, Stroke::solid(colour::SLATE, 1.4)), "mean of the draws");
}

fn curve(tried: &Tried, name: &str, axis: Axis) -> Chart {
    let given = tried.found.given.share;
    let reach = tried.spread.iter().flat_map(|spread| [spread.low, spread.high]).chain([0.0, given]);
    let x = Scale::around(&format!("{name} spread"), [axis.low(), axis.high()]);
    let mut chart = Chart::new(x, Scale::around(tried.found.finding.quantity(), reach)).sized([280.0, 210.0]);
    let places: Vec<(f64, &Spread)> = axis.values().zip(&tried.spread).collect();
    add_band(&mut chart, &places);
    chart.rule_at_y(0.0);
    let level = vec![[axis.low(), given], [axis.high(), given]];
    chart.add_keyed(Layer::Line(level, Stroke::dashed(colour::INK, 1.0)), AS_GIVEN);
    for (holds, marker, text) in [
        (true, Marker::edged(Shape::Circle, 3.4, colour::INK), "the sign holds"),
        (false, Marker::open(Shape::Circle, 3.4, colour::INK), "it does not hold"),
    ] {
        let chosen = places.iter().filter(|(_, spread)| spread.holds == Some(holds) && spread.mean.is_finite());
        let points: Vec<Xy> = chosen.map(|(x, spread)| [*x, spread.mean]).collect();
        chart.add_keyed(Layer::Points(points, marker), text);
    }
    chart
}

/// The findings against a spread that is swept, or else their ranges.
pub(crate) fn figure(draws: &Draws, label: &Label) -> Figure {
    let (figure, remark) = match draws.options.swept() {
        Some((name, axis)) => {
            let headlines: Vec<&Tried> = draws.tried.iter().filter(|tried| tried.found.is_headline).collect();
            let panel = |tried: &&Tried| {
                curve(tried, name, axis).titled(if headlines.len() > 1 {
                    shortened(&tried.found.name, 44)
                } else {
                    String::new()
                })
            };
            let charts: Vec<Chart> = headlines.iter().take(MOST_CURVES).map(panel).collect();
            let columns = if charts.len() == 4 { 2 } else { charts.len().min(3) };
            (Figure::grid(charts, columns), settings(draws).replacen(" at ", " at each level, up to ", 1))
        }
        None => {
            let is_shown =
                |tried: &&Tried| tried.found.is_headline || !matches!(tried.found.finding, Finding::Volume(_));
            let shown: Vec<&Tried> = draws.tried.iter().filter(is_shown).collect();
            let kinds = shown.chunk_by(|a, b| a.found.finding.quantity() == b.found.finding.quantity());
            let charts = kinds.map(|rows| ranges(&rows[..rows.len().min(MOST_ROWS)])).collect();
            (Figure::row(charts), caption(&[&settings(draws), &format!("bars span {RANGE}")]))
        }
    };
    let figure = figure.with_shared_key().titled(format!("Uncertain data: {}", label.name));
    figure.captioned(caption(&[&remark, &label.about]))
}

/// The share of the draws that are stable, under the outline of the web as given.
pub(crate) fn profile(draws: &Draws, StableShares { given, drawn }: &StableShares, label: &Label) -> Figure {
    let mut chart = plane_chart(drawn);
    let (counts, ends) = extent(drawn);
    let overlaid = given.overlaid.join(", ");
    let share = match overlaid.is_empty() {
        true => "share of draws that are stable".to_owned(),
        false => format!("share of draws and {overlaid} values that are stable"),
    };
    let bar = ColourBar { shades: 21, ..ColourBar::new(Scale::linear(&share, 0.0, 1.0), Ramp::Stability) };
    chart.add(Layer::Cells(bar.contours(counts, ends, &|[x, y]| drawn.value(x, y))));
    chart.key.bar = Some(bar);
    let mut outline = |least: f64, stroke: Stroke, text: String| {
        let is_inside = |[x, y]: [usize; 2]| given.value(x, y) >= least;
        // The dark line shows on pale ground, and its white margin on dark.
        for stroke in [Stroke::solid(colour::WHITE, stroke.width + 1.0), stroke] {
            chart.add(Layer::Cells(Raster::outline(counts, ends, stroke, &is_inside)));
        }
        chart.key.add(Swatch::Line(stroke), text);
    };
    if overlaid.is_empty() {
        outline(f64::MIN_POSITIVE, Stroke::solid(colour::INK, 1.1), "stable as given".into());
    } else {
        outline(f64::MIN_POSITIVE, Stroke::solid(colour::INK, 1.1), format!("as given: stable at some {overlaid}"));
        outline(0.5, Stroke::dashed(colour::INK, 1.1), "at half of the values".into());
    }
    let volume = &draws.tried[0];
    let Spread { mean, low, high, .. } = volume.widest();
    let volumes =
        format!("stable volume {:.3} as given, and {mean:.3} ({low:.3} to {high:.3})", volume.found.given.share);
    let text = caption(&[&format!("{volumes} in {}", settings(draws)), &label.about]);
    Figure::single(chart).titled(format!("Stability profile of {}, with uncertain data", label.name)).captioned(text)
}
