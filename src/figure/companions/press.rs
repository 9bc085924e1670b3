//! Who dies under a press, and how resistant webs and species are.

use crate::companions::experiments::summary::press::{ByVictim, CellSummary, PressSummary, SpeciesResistance};
use crate::figure::Figure;
use crate::figure::panels::{self, Panel, Plot};
use crate::statistics::ByLevel;

/// A share of fewer presses would be mostly noise.
const FEWEST_PRESSES: u64 = 10;
const SPECIES_SHOWN: usize = 30;

fn title(subject: &str) -> String {
    format!("Press disturbance of {subject}")
}

pub(crate) fn outcomes(summary: &PressSummary, subject: &str) -> Figure {
    let against = |label: &str, shares: &ByVictim<ByLevel>| {
        let series = shares.each().map(|(outcome, levels)| {
            (outcome.name().to_owned(), levels.levels().filter(|(_, share)| share.count() >= FEWEST_PRESSES).collect())
        });
        Panel::new("", [label, "share of presses"], Plot::Means(series.into()))
    };
    let all = [against("degree", &summary.by_degree), against("trophic level (producers at 0)", &summary.by_level)];
    panels::figure(&all, 2)
        .titled(title(subject))
        .captioned("who dies; levels with fewer than ten presses are left out")
}

/// `levels` are the sizes and the connectances. In `cells` the size changes fastest.
pub(crate) fn maps(cells: &[CellSummary], levels: &[Vec<f64>; 2], subject: &str) -> Figure {
    let map = |name: &str, value: fn(&CellSummary) -> Option<f64>| {
        let values = cells.iter().map(|cell| value(cell).unwrap_or(f64::NAN));
        Panel::new(name, ["species S", "connectance C"], Plot::Map(levels.clone(), values.collect()))
    };
    let all = [
        map("median web resistance", |cell| cell.median_resistance).logarithmic([true, false]),
        map("share of focal extinctions", |cell| cell.focal),
        map("share that regain stability", |cell| cell.recovery),
        map("stable fraction", |cell| Some(cell.stable_fraction)),
    ];
    panels::figure(&all, 2).titled(title(subject))
}

pub(crate) fn species(ranked: &[SpeciesResistance], subject: &str) -> Figure {
    let shown = &ranked[..ranked.len().min(SPECIES_SHOWN)];
    let names = shown.iter().map(|one| one.name.clone()).collect();
    let medians = shown.iter().map(|one| [one.resistance].into_iter().collect()).collect();
    let panel = Panel::new("", ["", "median resistance"], Plot::Categories(names, vec![(String::new(), medians)]));
    panels::figure(&[panel], 1).titled(title(subject)).captioned("the least resistant species")
}
