//! Who affects whom: the matrix, how much each species is moved against how much it moves all, and one push.

use super::draw::{Chart, Figure, Layer, Marker, Scale, Shape, Stroke, Swatch, Xy, colour};
use super::keystones::{MAX_NAMED, square};
use super::shading::signed_bar;
use super::{Label, caption};
use crate::analysis::{Draws, Effect, Finding, Impact};
use crate::error::Result;
use crate::sorting::Arrange;
use crate::text::{counted, shortened};

const MOST_BARS: usize = 30;
const CHANGE: &str = "change in biomass (%)";

fn faded(full: colour::Colour) -> colour::Colour {
    full.mixed(colour::Tint::Neutral, 0.72)
}

/// `holds` says whether draws of uncertain data leave its sign, if there are any.
fn shaded(full: colour::Colour, effect: Effect, holds: Option<bool>) -> colour::Colour {
    if (effect.is_certain() && holds != Some(false)) || effect.sign_certainty() == 0.0 { full } else { faded(full) }
}

/// With the draws that a sign must outlast to count as certain.
fn label_with(draws: Option<&Draws>, label: &Label) -> Label {
    let remark = draws.map(|draws| format!("a certain sign also holds in {}", super::spread::settings(draws)));
    Label { about: caption(&[&remark.unwrap_or_default(), &label.about]), ..label.clone() }
}

/// The key to the faded colours.
fn explain_fading(chart: &mut Chart) {
    for (share, text) in [(0.85, "a rise, but the sign is uncertain"), (0.15, "a fall, but the sign is uncertain")] {
        chart.key.add(Swatch::Fill(faded(colour::signed(share))), text);
    }
}

fn lettered(chart: Chart, title: String, meaning: &str, impact: &Impact, label: &Label) -> Figure {
    let points = match impact.used_count() {
        used if used < impact.stable_count() => format!("over {used} of {} stable points", impact.stable_count()),
        used => format!("over {}", counted(used, "stable point")),
    };
    Figure::single(chart).titled(title).captioned(caption(&[&format!("{meaning}, {points}"), &label.about]))
}

/// Of a large web, only as many species as can be named.
pub(crate) fn matrix(impact: &Impact, draws: Option<&Draws>, label: &Label) -> Figure {
    let signs = draws.and_then(|draws| draws.impact_signs.last());
    let size = impact.names().len();
    let mut shown: Vec<(usize, f64)> = impact.total_impact().into_iter().enumerate().collect();
    shown.arrange_by(|(_, a), (_, b)| b.total_cmp(a));
    let mut shown: Vec<usize> = shown.into_iter().take(MAX_NAMED).map(|(species, _)| species).collect();
    shown.sort_unstable();
    let effect = |row: usize, column: usize| impact.effect(shown[row], shown[column]);
    let bar =
        signed_bar(CHANGE, (0..shown.len().pow(2)).map(|cell| effect(cell / shown.len(), cell % shown.len()).impact));
    let names: Vec<String> = shown.iter().map(|&species| impact.names()[species].clone()).collect();
    let mut chart = square(&names, ["species pushed", "species affected"], &|row, column| {
        let holds = signs.map(|signs| signs.holds(shown[row], shown[column]));
        shaded(bar.colour(effect(row, column).impact), effect(row, column), holds)
    });
    chart.key.bar = Some(bar);
    explain_fading(&mut chart);
    let part = if shown.len() < size {
        format!("The {} species that move the others most. ", shown.len())
    } else {
        String::new()
    };
    let meaning = format!("{part}Median change when the pushed species gains an extra 1% of its throughflow");
    lettered(chart, format!("Impacts in {}", label.name), &meaning, impact, &label_with(draws, label))
}

/// Names the points, from those that lie furthest out.
fn names_layer(chart: &Chart, points: &[Xy], names: &[String]) -> Layer {
    let on_page: Vec<Xy> = points.iter().map(|&[x, y]| [chart.x.share(x), chart.y.share(y)]).collect();
    let centre = [0, 1].map(|k| on_page.iter().map(|place| place[k]).sum::<f64>() / points.len() as f64);
    let distance = |&index: &usize| (on_page[index][0] - centre[0]).hypot(on_page[index][1] - centre[1]);
    let mut order: Vec<usize> = (0..points.len()).filter(|&index| distance(&index).is_finite()).collect();
    order.arrange_by(|a, b| distance(b).total_cmp(&distance(a)));
    let named = order.into_iter().map(|index| (points[index], shortened(&names[index], 28)));
    Layer::Names { named: named.collect(), others: Vec::new() }
}

pub(crate) fn roles(impact: &Impact, label: &Label) -> Figure {
    let [moves, moved] = [impact.total_impact(), impact.total_response()];
    let points: Vec<Xy> = moves.iter().zip(&moved).map(|(&x, &y)| [x, y]).collect();
    let x = Scale::from_zero("total impact: how much it moves all species (%)", moves);
    let y = Scale::from_zero("total response: how much all move it (%)", moved);
    let mut chart = Chart::new(x, y).sized([500.0, 380.0]);
    chart.add(Layer::Points(points.clone(), Marker::filled(Shape::Circle, 2.6, colour::INK)));
    chart.add(names_layer(&chart, &points, impact.names()));
    let title = format!("Who moves and who is moved in {}", label.name);
    lettered(chart, title, "Sums of the sizes of the median impacts", impact, label)
}

pub(crate) fn push(impact: &Impact, pushed: &str, draws: Option<&Draws>, label: &Label) -> Result<Figure> {
    let mut effects = impact.effects_of(pushed)?;
    let part = if effects.len() > MOST_BARS { format!("The {MOST_BARS} largest effects. ") } else { String::new() };
    effects.truncate(MOST_BARS);
    let reach = effects.iter().flat_map(|(_, effect)| effect.range).chain([0.0]);
    let names = effects.iter().map(|&(species, _)| impact.names()[species].clone()).collect();
    let mut chart = Chart::new(Scale::around(CHANGE, reach), Scale::named("", names).reversed())
        .sized([360.0, 16.0 * effects.len().max(6) as f64]);
    let mut ranges: Vec<[Xy; 2]> = Vec::new();
    for (place, &(species, effect)) in (0..).map(f64::from).zip(&effects) {
        let holds = draws.and_then(|draws| draws.get(Finding::Effect(species))?.widest().holds);
        let fill = shaded(colour::signed(if effect.impact > 0.0 { 0.85 } else { 0.15 }), effect, holds);
        chart.add(Layer::boxes([[[0.0, place - 0.36], [effect.impact, place + 0.36]]], fill));
        ranges.push(effect.range.map(|end| [end, place]));
    }
    chart.rule_at_x(0.0);
    chart.key.add(Swatch::Fill(colour::signed(0.85)), "a rise");
    chart.key.add(Swatch::Fill(colour::signed(0.15)), "a fall");
    explain_fading(&mut chart);
    chart.add_keyed(Layer::Segments(ranges, Stroke::solid(colour::INK, 1.0)), "5% to 95% of the points");
    let meaning =
        format!("It gains an extra 1% of its throughflow; fishing or culling it would do the opposite. {part}Medians");
    Ok(lettered(chart, format!("Boosting {pushed} in {}", label.name), &meaning, impact, &label_with(draws, label)))
}
