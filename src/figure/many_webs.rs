//! Many webs side by side, and one web against its null webs.

use super::draw::{Chart, Figure, Layer, Marker, Scale, Shape, Stroke, Swatch, Xy, colour};
use super::{Label, caption};
use crate::analysis::nulls::NullTally;
use crate::analysis::side_by_side::Standing;
use crate::analysis::{Draws, Finding};
use crate::numerics::StableVolume;
use crate::text::{counted, roughly, shortened};

/// The panels stand in rows of at most so many, or of more where there are more than its square.
const ROW_LENGTH: usize = 5;
const BINS: u64 = 30;
const GIVEN: Marker = Marker::edged(Shape::Diamond, 3.6, colour::ACCENT);

fn title(standings: &[Standing]) -> String {
    counted(standings.len(), "web")
}

/// A row for each web, in the given order.
pub(crate) fn volumes(standings: &[Standing], draws: Option<&Draws>, settings: &str) -> Figure {
    let y = Scale::named("", standings.iter().map(|one| shortened(&one.name, 40)).collect()).reversed();
    let mut chart =
        Chart::new(Scale::linear("stable volume", 0.0, 1.0), y).sized([400.0, 20.0 * standings.len().max(5) as f64]);
    for (web, Standing { volume, .. }) in standings.iter().enumerate() {
        let row = web as f64;
        let band =
            |low: f64, high: f64| Layer::boxes([[[low, row - 0.32], [high, row + 0.32]]], colour::stability(0.45));
        match draws.and_then(|draws| draws.get(Finding::Volume(web))).map(|tried| tried.widest()) {
            Some(spread) => {
                chart.add(Layer::Line(vec![[0.0, row], [1.0, row]], Stroke::solid(colour::PALE, 0.6)));
                chart.add_keyed(band(spread.low, spread.high), super::spread::RANGE);
                chart.add_keyed(Layer::Points(vec![[volume.share, row]], GIVEN), "the web as given");
            }
            None => {
                chart.add(band(0.0, volume.share));
                let ends: Vec<Xy> = [-1.0, 1.0].map(|side| [volume.share + side * volume.error, row]).into();
                chart.add(Layer::Line(ends, Stroke::solid(colour::INK, 1.4)));
            }
        }
    }
    let remark = draws.map_or("lines show the sampling error".into(), super::spread::settings);
    Figure::single(chart)
        .titled(format!("Stable volumes of {}", title(standings)))
        .captioned(caption(&[&remark, settings]))
}

/// Each under its name, with one key.
pub(crate) fn profiles(standings: &[Standing], settings: &str) -> Figure {
    let small = |one: &Standing| {
        let title = format!("{}\nvolume {:.2}", shortened(&one.name, 22), one.volume.share);
        super::profile::chart(&one.plane).titled(title).sized([132.0, 110.0]).with_symbols_only()
    };
    let count = standings.len();
    let columns = count.div_ceil(count.div_ceil(ROW_LENGTH.max(count.isqrt())));
    let [across, up] = standings[0].plane.dimensions.each_ref().map(|one| format!("{} {}", one.meaning, one.symbol));
    let searched = standings.iter().filter(|one| one.is_searched).count();
    let inferred = if searched > 0 { format!("{searched} tested only near their boundaries") } else { String::new() };
    Figure::grid(standings.iter().map(small).collect(), columns)
        .with_shared_axes()
        .with_shared_key()
        .titled(format!("Stability profiles of {}", title(standings)))
        .captioned(caption(&[&format!("{up} against {across}"), settings, &inferred]))
}

/// A histogram for each kind of null web, on one scale.
pub(crate) fn nulls(tallies: &[NullTally], real: &StableVolume, label: &Label) -> Figure {
    let points = real.points as f64;
    let most = tallies.iter().filter_map(|tally| tally.counts.last_key_value()).map(|(&stable, _)| stable);
    // A bin spans a whole number of points, so that all bins have the same chance of a web.
    let width = (most.fold((real.share * points) as u64, u64::max) + 1).div_ceil(BINS);
    let end = ((BINS * width) as f64 / points).clamp(0.01, 1.0);
    let chart = |tally: &NullTally| {
        let against = tally.against(real);
        let mut shares = [0.0; BINS as usize];
        for (&stable, &count) in &tally.counts {
            shares[(stable / width).min(BINS - 1) as usize] += count as f64 / against.webs as f64;
        }
        let y = Scale::from_zero("share of the null webs", shares);
        let mut chart = Chart::new(Scale::linear("stable volume", 0.0, (1.04 * end).min(1.0)), y).sized([290.0, 210.0]);
        let edge = |bin: u64| (bin * width) as f64 / points;
        let bars = (0..).zip(shares).filter(|&(_, share)| share > 0.0);
        let bars = bars.map(|(bin, share)| {
            vec![[edge(bin), 0.0], [edge(bin), share], [edge(bin + 1), share], [edge(bin + 1), 0.0]]
        });
        chart.add_keyed(
            Layer::Polygons(bars.collect(), colour::SILVER, Some(Stroke::solid(colour::SLATE, 0.5))),
            "null webs",
        );
        let mark = Stroke::solid(colour::ACCENT, 2.4);
        chart.add(Layer::Line(vec![[real.share, 0.0], [real.share, chart.y.end]], mark));
        chart.add(Layer::Points(vec![[real.share, chart.y.end]], GIVEN));
        chart.key.add(Swatch::Line(mark), "the real web");
        let score = against.z.map(|z| format!("z = {z:.1}, ")).unwrap_or_default();
        chart.titled(format!("{}: {score}p = {}", tally.kind.key(), roughly(against.p)))
    };
    let kinds: Vec<String> =
        tallies.iter().map(|tally| format!("{}: {}", tally.kind.key(), tally.kind.in_words())).collect();
    let count = format!("{} of each kind", counted(tallies[0].against(real).webs as usize, "null web"));
    Figure::row(tallies.iter().map(chart).collect())
        .with_shared_key()
        .titled(format!("The stable volume of {} against chance", label.name))
        .captioned(caption(&[&count, &kinds.join("; "), &label.about]))
}
