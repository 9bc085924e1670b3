//! Sequences of webs: sheets of profiles, P by step, and the links that change.

use super::draw::{Anchor, Chart, Figure, Layer, Marker, Scale, Shape, Stroke, colour};
use super::profile::{chart, proportion};
use super::web::{self, Emphasis, Layout};
use crate::analysis::Plane;
use crate::analysis::links::{Overlay, Sequence};
use crate::error::Result;
use crate::text::shortened;

const SHEET_COLUMNS: usize = 7;
/// With more steps, their names would not fit along an axis.
const MAX_NAMED_STEPS: usize = 40;

/// Small profiles with their titles. Each group starts a new row.
pub(crate) fn sheet(groups: &[Vec<(String, &Plane)>]) -> Figure {
    let longest = groups.iter().map(Vec::len).max().unwrap_or(1);
    let columns =
        longest.div_ceil(longest.div_ceil(if groups.len() > 1 { 2 * SHEET_COLUMNS } else { SHEET_COLUMNS }).max(1));
    let small = |(title, plane): &(String, &Plane)| {
        let mut chart = chart(plane).titled(title).sized([132.0, 100.0]);
        (chart.x, chart.y) = (chart.x.symbol_only(), chart.y.symbol_only());
        chart
    };
    Figure::rows(
        groups.iter().flat_map(|group| group.chunks(columns)).map(|row| row.iter().map(small).collect()).collect(),
    )
    .with_shared_axes()
}

/// Such as "+ 0 → 18", for the change that leads to a stage.
pub(crate) fn step_name(overlay: &Overlay, stage: usize, letters: usize) -> String {
    let Some(&change) = stage.checked_sub(1).and_then(|step| overlay.changes.get(step)) else { return "start".into() };
    let [prey, predator] = overlay.ends(change).map(|species| shortened(overlay.union.name(species), letters));
    format!("{} {prey} → {predator}", if change.1 { "+" } else { "−" })
}

pub(crate) fn profiles(sequence: &Sequence) -> Figure {
    let title = |stage: usize| {
        format!("{stage}: {}\n{}", step_name(&sequence.overlay, stage, 12), proportion(sequence.proportion(stage)))
    };
    let kept = sequence.stages.iter().enumerate().filter_map(|(stage, one)| Some((title(stage), one.plane.as_ref()?)));
    sheet(&[kept.collect()])
}

pub(super) fn proportion_scale(values: impl IntoIterator<Item = f64>) -> Scale {
    Scale::from_zero("proportion stable", values).symbol("P")
}

pub(crate) fn steps(sequence: &Sequence) -> Figure {
    let stages = sequence.stages.len();
    let point = |stage: usize| [stage as f64, sequence.proportion(stage)];
    let x = match stages <= MAX_NAMED_STEPS {
        true => Scale::named(
            "link added (+) or removed (−), prey → predator",
            (0..stages).map(|stage| step_name(&sequence.overlay, stage, 18)).collect(),
        ),
        false => Scale::around("links changed", [0.0, stages as f64]).counting(),
    };
    let mut chart = Chart::new(x, proportion_scale((0..stages).map(|stage| sequence.proportion(stage))))
        .sized([(16.0 * stages as f64).clamp(400.0, 640.0), 280.0]);
    chart.add_series(0, (0..stages).map(point).collect(), "");
    let critical = sequence.critical();
    chart.add_keyed(
        Layer::Points(
            critical.iter().map(|&stage| point(stage)).collect(),
            Marker::edged(Shape::Diamond, 4.2, colour::ORANGE),
        ),
        "critical link",
    );
    for &stage in critical.iter().take(1).filter(|_| stages > MAX_NAMED_STEPS) {
        let (nudge, anchor) = if 2 * stage > stages { (-9.0, Anchor::End) } else { (9.0, Anchor::Start) };
        chart.add(Layer::text(point(stage), [nudge, 7.0], step_name(&sequence.overlay, stage, 18), anchor));
    }
    Figure::single(chart)
}

/// The web with the first changes marked, once for each number of changes in `stages`.
pub(crate) fn drawings(overlay: &Overlay, stages: &[usize]) -> Result<Figure> {
    let drawing = |&stage: &usize| {
        let done = |added: bool| {
            overlay.changes[..stage]
                .iter()
                .filter(|change| change.1 == added)
                .map(|&change| overlay.ends(change))
                .collect()
        };
        let removed = Stroke { dashes: Some("1.5 2.5"), ..Stroke::solid(colour::RED, 1.6) };
        let emphasis = Emphasis {
            links: vec![(done(true), Stroke::dashed(colour::BLUE, 1.6), "added"), (done(false), removed, "removed")],
            fills: None,
        };
        let title = if stages.len() > 1 { step_name(overlay, stage, 12) } else { String::new() };
        Ok(web::chart(&overlay.links_after(stage)?, Layout::Rank, &emphasis).titled(title))
    };
    Ok(Figure::grid(stages.iter().map(drawing).collect::<Result<_>>()?, 5).with_shared_key())
}

/// P against L, one series for each family.
pub(crate) fn families(series: &[(String, Vec<[f64; 2]>)]) -> Figure {
    let all = || series.iter().flat_map(|one| &one.1);
    let x = Scale::around("widest feeding distance", all().map(|point| point[0])).counting().symbol("L");
    let mut chart = Chart::new(x, proportion_scale(all().map(|point| point[1]))).sized([480.0, 300.0]);
    series.iter().enumerate().for_each(|(index, (name, points))| chart.add_series(index, points.clone(), name));
    Figure::single(chart)
}
