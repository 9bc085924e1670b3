//! Findings against the mortality share.

use super::draw::{Chart, Figure, Layer, Scale, Stroke, Xy, colour};
use super::{Label, caption};
use crate::analysis::{ByShare, Found};
use crate::model::Parameter;
use crate::numerics::StableVolume;
use crate::text::shortened;

/// As many as there are colours.
const MOST_SERIES: usize = 8;

fn chart(shares: &[f64], curves: &[&(Found, Vec<StableVolume>)]) -> Chart {
    let bars = |values: &[StableVolume]| -> Vec<[Xy; 2]> {
        shares.iter().zip(values).map(|(&x, one)| [[x, one.share - one.error], [x, one.share + one.error]]).collect()
    };
    let reach = curves.iter().flat_map(|(_, values)| bars(values)).flatten().map(|[_, y]| y).chain([0.0]);
    let share = Parameter::MortalityShare;
    let x = Scale::around(share.meaning(), shares.iter().copied()).symbol(share.symbol());
    let mut chart = Chart::new(x, Scale::around(curves[0].0.finding.quantity(), reach)).sized([340.0, 260.0]);
    chart.rule_at_y(0.0);
    for (index, (found, values)) in curves.iter().take(MOST_SERIES).enumerate() {
        chart.add(Layer::Segments(bars(values), Stroke::solid(colour::series(index), 0.8)));
        let points = shares.iter().zip(values).map(|(&x, one)| [x, one.share]).collect();
        let is_plain = curves.len() == 1 && !found.finding.has_sign();
        chart.add_series(index, points, &if is_plain { String::new() } else { shortened(&found.name, 44) });
    }
    chart
}

pub(crate) fn figure(ByShare { shares, curves }: &ByShare, label: &Label) -> Figure {
    let (changes, volumes): (Vec<_>, Vec<_>) = curves.iter().partition(|(found, _)| found.finding.has_sign());
    let charts =
        [volumes, changes].into_iter().filter(|curves| !curves.is_empty()).map(|curves| chart(shares, &curves));
    Figure::row(charts.collect())
        .titled(format!("The mortality share and {}", label.name))
        .captioned(caption(&["bars show the sampling error", &label.about]))
}
