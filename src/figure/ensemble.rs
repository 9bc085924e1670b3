//! Figures of many webs.

use super::draw::{Chart, ColourBar, Figure, Layer, Scale, Stroke, Xy, colour};
use super::links::proportion_scale;
use super::plot::{Bar, Series, histograms, levels_scale, map, means, ranking, scatter};
use crate::analysis::Plane;
use crate::analysis::tally::Tally;
use crate::statistics::{ByLevel, Moments};

const CONNECTANCE: &str = "connectance";
const RATIO: &str = "intermediate-to-top ratio";
const BINS: usize = 20;

fn mean_proportion(values: Vec<f64>) -> Scale {
    Scale::from_zero("mean proportion stable", values).symbol("P")
}

pub(crate) fn by_size(tallies: &[Tally]) -> Figure {
    let series: Vec<Series<_>> =
        tallies.iter().map(|tally| (tally.name.clone(), tally.by_size.levels().collect())).collect();
    Figure::single(
        means(levels_scale("species", &series).counting().symbol("N"), mean_proportion, &series).sized([460.0, 320.0]),
    )
}

fn binned(tallies: &[Tally], measure: fn(&Tally) -> &ByLevel) -> Vec<Series<(f64, Moments)>> {
    let range = ByLevel::range(tallies.iter().map(measure));
    tallies.iter().map(|tally| (tally.name.clone(), measure(tally).binned(range, BINS))).collect()
}

pub(crate) fn by_structure(tallies: &[Tally]) -> Figure {
    let chart = |label: &str, measure: fn(&Tally) -> &ByLevel| {
        let mut series = binned(tallies, measure);
        // One web has no error, and would only add noise.
        series.iter_mut().for_each(|one| one.1.retain(|bin| bin.1.count() > 1));
        means(levels_scale(label, &series), mean_proportion, &series)
    };
    Figure::rows(vec![vec![chart(CONNECTANCE, |tally| &tally.by_connectance), chart(RATIO, |tally| &tally.by_ratio)]])
        .with_shared_key()
}

pub(crate) fn distributions(tallies: &[Tally]) -> Figure {
    let chart = |label: &str, measure: fn(&Tally) -> &ByLevel| {
        let counts = binned(tallies, measure)
            .into_iter()
            .map(|(name, bins)| (name, bins.into_iter().map(|(x, sample)| (x, sample.count())).collect()));
        histograms(label, &counts.collect::<Vec<_>>())
    };
    let charts = [
        chart("proportion stable P", |tally| &tally.by_proportion),
        chart(CONNECTANCE, |tally| &tally.by_connectance),
        chart(RATIO, |tally| &tally.by_ratio),
    ];
    Figure::rows(vec![charts.into()]).with_shared_key()
}

pub(crate) fn stability_map(sizes: &[f64], connectances: &[f64], mean: impl Fn(usize, usize) -> f64) -> Figure {
    let most = (0..sizes.len() * connectances.len())
        .map(|cell| mean(cell % sizes.len(), cell / sizes.len()))
        .fold(0.01, f64::max);
    let bar = ColourBar::new(Scale::linear("mean proportion stable", 0.0, most).symbol("P"), colour::sequential);
    Figure::single(map(["species N", "connectance C"], [sizes, connectances], bar, mean))
}

/// One panel for each title, with bars as for [`ranking`].
pub(crate) fn correlations(panels: &[Series<Bar>]) -> Figure {
    let chart = |(title, bars): &Series<_>| ranking("correlation with stability", bars).titled(title);
    Figure::grid(panels.iter().map(chart).collect(), 3)
}

pub(crate) fn mean_profiles(planes: &[(String, Plane)]) -> Figure {
    Figure::rows(vec![
        planes.iter().map(|(title, plane)| super::profile::chart(plane).titled(title).sized([300.0, 240.0])).collect(),
    ])
    .with_shared_key()
}

/// P against one measure, with a panel for each range of F.
pub(crate) fn scatters(label: &str, panels: &[Series<Xy>]) -> Figure {
    let chart = |(title, points): &Series<Xy>| Chart {
        y: proportion_scale([1.0]).widened(),
        ..scatter([label, ""], &[(String::new(), points.clone())]).titled(title)
    };
    Figure::rows(vec![panels.iter().map(chart).collect()])
}

/// P against N for U = 1, with chains apart from the webs with omnivory.
pub(crate) fn omnivory(chains: Vec<Xy>, others: Vec<Xy>) -> Figure {
    let mut chart = scatter(["species N", "proportion stable P"], &[("L > 1".into(), others)]).sized([460.0, 320.0]);
    (chart.x, chart.y) = (
        Scale::around("species", chains.iter().map(|point| point[0])).counting().symbol("N"),
        proportion_scale([0.8]).widened(),
    );
    chart.add_series(1, chains, "chains, L = 1");
    Figure::single(chart)
}

/// Mean P, and the shares of webs that gain their first or lose their last stable point, against b.
pub(crate) fn background(mean: &[Series<(f64, Moments)>], changes: &[Series<(f64, Moments)>]) -> Figure {
    let strengths = || mean[0].1.iter().map(|point| point.0);
    let x = || {
        Scale::symmetric(
            "share of each background link",
            strengths().filter(|&b| b > 0.0).fold(1.0, f64::min) / 2.0,
            strengths(),
        )
        .symbol("b")
    };
    let charts = vec![
        means(x(), |values| Scale::around("mean proportion stable", values).symbol("P"), mean),
        means(x(), |values| Scale::from_zero("share of those webs", values), changes),
    ];
    Figure::rows(vec![charts])
}

/// Each web's P with the strongest background against its P with the weakest.
pub(crate) fn before_and_after(labels: [&str; 2], points: Vec<Xy>) -> Figure {
    let mut chart = scatter(labels, &[(String::new(), points)]).sized([340.0, 340.0]);
    chart.add_keyed(Layer::Line(vec![[-1.0; 2], [2.0; 2]], Stroke::dashed(colour::INK, 0.8)), "no change");
    Figure::single(chart)
}
