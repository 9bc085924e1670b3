//! Figures of many webs.

use super::draw::{Chart, ColourBar, Figure, Layer, Ramp, Scale, Stroke, Xy, colour};
use super::plot::{Bar, Series, histograms, levels_scale, map, means, ranking, scatter};
use crate::analysis::background::{BackgroundSummary, Level};
use crate::analysis::sampling::ParameterInfluence;
use crate::analysis::tally::{MeanCorrelation, Tally};
use crate::formats::write::number_text;
use crate::statistics::{ByLevel, Moments};
use crate::text::shortened;

const CONNECTANCE: &str = "connectance";
const PROPORTION: &str = "proportion stable P";
const RATIO: &str = "intermediate-to-top ratio";
const BINS: usize = 20;
const INFLUENCES_SHOWN: usize = 15;

/// What the titles and captions of one ensemble say.
pub(crate) struct Lettering {
    pub subject: String,
    /// The grid, or the random draws.
    pub test: String,
    /// Of each size and kind.
    pub webs: u64,
}

impl Lettering {
    fn plain(&self, figure: Figure) -> Figure {
        figure.titled(format!("Webs of {}", self.subject)).captioned(&self.test)
    }

    fn with_errors(&self, figure: Figure) -> Figure {
        let caption = format!("{} webs of each size and kind; bars are one standard error; {}", self.webs, self.test);
        self.plain(figure).captioned(caption)
    }
}

fn mean_proportion(values: Vec<f64>) -> Scale {
    Scale::from_zero("mean proportion stable", values).symbol("P")
}

pub(crate) fn by_size(tallies: &[Tally], lettering: &Lettering) -> Figure {
    let series: Vec<Series<_>> =
        tallies.iter().map(|tally| (tally.name.clone(), tally.by_size.levels().collect())).collect();
    let chart = means(levels_scale("species", &series).counting().symbol("N"), mean_proportion, &series);
    lettering.with_errors(Figure::single(chart.sized([460.0, 320.0])))
}

fn binned(tallies: &[Tally], measure: fn(&Tally) -> &ByLevel) -> Vec<Series<(f64, Moments)>> {
    let range = ByLevel::range(tallies.iter().map(measure));
    tallies.iter().map(|tally| (tally.name.clone(), measure(tally).binned(range, BINS))).collect()
}

pub(crate) fn by_structure(tallies: &[Tally], lettering: &Lettering) -> Figure {
    let chart = |label: &str, measure: fn(&Tally) -> &ByLevel| {
        let mut series = binned(tallies, measure);
        // One web has no error, and would only add noise.
        series.iter_mut().for_each(|(_, bins)| bins.retain(|(_, sample)| sample.count() > 1));
        means(levels_scale(label, &series), mean_proportion, &series)
    };
    let charts = vec![chart(CONNECTANCE, |tally| &tally.by_connectance), chart(RATIO, |tally| &tally.by_ratio)];
    lettering.with_errors(Figure::row(charts).with_shared_key())
}

fn histogram(label: &str, tallies: &[Tally], measure: fn(&Tally) -> &ByLevel) -> Chart {
    let counts = binned(tallies, measure)
        .into_iter()
        .map(|(name, bins)| (name, bins.into_iter().map(|(x, sample)| (x, sample.count())).collect()));
    histograms(label, &counts.collect::<Vec<_>>())
}

pub(crate) fn distributions(tallies: &[Tally], lettering: &Lettering) -> Figure {
    let charts = [
        histogram(PROPORTION, tallies, |tally| &tally.by_proportion),
        histogram(CONNECTANCE, tallies, |tally| &tally.by_connectance),
        histogram(RATIO, tallies, |tally| &tally.by_ratio),
    ];
    lettering.plain(Figure::row(charts.into()).with_shared_key())
}

/// There is a tally for each connectance. With one size or one connectance, there is no map to draw, but a curve.
pub(crate) fn stability_map(sizes: &[usize], connectances: &[f64], tallies: &[Tally], lettering: &Lettering) -> Figure {
    match (sizes, connectances) {
        ([size], [connectance]) => {
            let chart = histogram(PROPORTION, tallies, |tally| &tally.by_proportion).sized([400.0, 300.0]);
            return lettering.plain(Figure::single(chart.titled(format!("{size} species, connectance {connectance}"))));
        }
        ([size], _) => {
            let levels = connectances.iter().zip(tallies).map(|(&level, tally)| (level, tally.by_size.total()));
            let series = [(String::new(), levels.collect())];
            let chart = means(levels_scale(CONNECTANCE, &series).symbol("C"), mean_proportion, &series);
            return lettering.with_errors(Figure::single(chart.titled(format!("{size} species"))));
        }
        (_, [_]) => return by_size(tallies, lettering),
        _ => {}
    }
    let sizes: Vec<f64> = sizes.iter().map(|&size| size as f64).collect();
    let mean = |x: usize, y: usize| {
        let sample = tallies[y].by_size.levels().find(|&(size, _)| size == sizes[x]);
        sample.and_then(|(_, sample)| sample.mean()).unwrap_or(f64::NAN)
    };
    let cells = 0..sizes.len() * connectances.len();
    let most = cells.map(|cell| mean(cell % sizes.len(), cell / sizes.len())).fold(0.01, f64::max);
    let bar = ColourBar::new(Scale::linear("mean proportion stable", 0.0, most).symbol("P"), Ramp::Sequential);
    lettering.plain(Figure::single(map(["species N", "connectance C"], [&sizes, connectances], bar, mean)))
}

fn correlations(title: &str, bars: &[Bar]) -> Chart {
    ranking("correlation with stability", bars).titled(title)
}

pub(crate) fn mean_correlations(ranked: &[MeanCorrelation], lettering: &Lettering) -> Figure {
    let bars: Vec<Bar> =
        ranked.iter().map(|one| (one.parameter.in_full(), one.correlation, one.standard_error)).collect();
    lettering.with_errors(Figure::single(correlations("mean over the webs", &bars)))
}

/// The correlations in one web. `stable` has a value for each draw.
pub(crate) fn influences(
    overall: &[ParameterInfluence],
    single: &[ParameterInfluence],
    stable: &Moments,
    ranges: &str,
    web: &str,
) -> Figure {
    let bar = |one: &ParameterInfluence| match &one.species {
        Some(species) => format!("{} of {}", one.parameter.symbol(), shortened(species, 24)),
        None => one.parameter.in_full(),
    };
    let chart = |title: &str, ranked: &[ParameterInfluence]| {
        let bars = ranked.iter().take(INFLUENCES_SHOWN).map(|one| (bar(one), one.correlation, one.standard_error));
        correlations(title, &bars.collect::<Vec<Bar>>())
    };
    let outcome = format!("proportion stable {} in {} draws", stable.describe(), stable.count());
    Figure::row(vec![chart("mean over the species", overall), chart("single species", single)])
        .titled(format!("Random parameters on {web}"))
        .captioned(super::caption(&[&outcome, ranges]))
}

fn background_title(subject: &str) -> String {
    format!("Background species of {subject}")
}

/// Mean P, and the shares of webs that gain their first or lose their last stable point, against b.
pub(crate) fn background(summary: &BackgroundSummary, replicates: &[BackgroundSummary], subject: &str) -> Figure {
    let strengths = || summary.levels.iter().map(|level| level.strength);
    let weakest = strengths().filter(|&strength| strength > 0.0).fold(1.0, f64::min);
    let x = Scale::symmetric("share of each background link", weakest / 2.0, strengths()).symbol("b");
    let series = |name: &str, sample: fn(&Level) -> Moments| {
        (name.to_owned(), summary.levels.iter().map(|level| (level.strength, sample(level))).collect())
    };
    let mean = [series("", |level| level.proportion)];
    let changes =
        [series("P = 0 alone, P > 0 now", |level| level.gained), series("P > 0 alone, P = 0 now", |level| level.lost)];
    let curve = |one: &BackgroundSummary| -> Vec<Xy> {
        one.levels.iter().filter_map(|level| Some([level.strength, level.proportion.mean()?])).collect()
    };
    let curves: Vec<Vec<Xy>> = replicates.iter().filter(|_| replicates.len() > 1).map(curve).collect();
    let reach = |values: Vec<f64>| values.into_iter().chain(curves.iter().flatten().map(|&[_, mean]| mean));
    let mut proportions =
        means(x.clone(), |values| Scale::around("mean proportion stable", reach(values)).symbol("P"), &mean);
    let pooled = std::mem::take(&mut proportions.layers);
    for curve in curves {
        proportions.add_keyed(Layer::Line(curve, Stroke::solid(colour::SILVER, 0.8)), "one background");
    }
    proportions.layers.extend(pooled);
    let charts = vec![proportions, means(x, |values| Scale::from_zero("share of those webs", values), &changes)];
    let caption = format!("{} webs; bars are one standard error", summary.alone().count());
    Figure::row(charts).titled(background_title(subject)).captioned(caption)
}

/// The change in each web's P with the strongest background, against its P alone.
pub(crate) fn before_and_after(summary: &BackgroundSummary, subject: &str) -> Figure {
    let strongest = summary.levels.iter().map(|level| level.strength).fold(0.0, f64::max);
    let up = format!("change in P at b = {}", number_text(strongest));
    let changes = summary.ends.iter().map(|&[before, after]| [before, after - before]).collect();
    let mut chart = scatter(["P at b = 0", &up], &[(String::new(), changes)]).sized([400.0, 320.0]);
    chart.add_keyed(Layer::Line(vec![[-1.0, 0.0], [2.0, 0.0]], Stroke::dashed(colour::INK, 0.8)), "no change");
    Figure::single(chart).titled(background_title(subject))
}
