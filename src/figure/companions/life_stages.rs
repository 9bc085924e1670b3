//! Fish and biomass under the three stagings.

use crate::companions::experiments::life_stages::{Kind, Lake, Staging};
use crate::companions::experiments::summary::life_stages::{LakeRow, LifeStageSummary, Measure};
use crate::figure::Figure;
use crate::figure::panels::{self, MEANS, Panel, Plot};
use crate::numerics::Axis;

const TITLE: &str = "Fish life stages";
const MAX_SCATTER_WEBS: usize = 300;
const QUANTILE_STEPS: u32 = 50;

/// A measure with the label of its axis.
#[derive(Clone, Copy)]
struct Quantity {
    label: &'static str,
    of: Measure,
}

const TOTAL: Quantity = Quantity { label: "total biomass", of: |run| run.total_biomass };
const TOTAL_CV: Quantity = Quantity { label: "CV of total biomass, %", of: |run| run.total_cv };
const FISH: Quantity = Quantity { label: "fish biomass", of: |run| run.fish_biomass };
const FISH_CV: Quantity = Quantity { label: "CV of fish biomass, %", of: |run| run.fish_cv };
const MASS: Quantity = Quantity { label: "mass of the largest surviving fish", of: |run| run.largest_fish_mass };
const MASS_RATIO: Quantity = Quantity { label: "its mass ratio Z", of: |run| run.fish_mass_ratio };

fn by_staging<T>(data: impl Fn(Staging) -> Vec<T>) -> Vec<(String, Vec<T>)> {
    Staging::ALL.map(|staging| (staging.name().to_owned(), data(staging))).into()
}

fn webs_with_fish(summary: &LifeStageSummary) -> String {
    format!("the {} webs in which every variant keeps a fish", summary.with_fish(Staging::AdultsOnly).count())
}

pub(crate) fn survivors(summary: &LifeStageSummary) -> Figure {
    let shares = |staging: Staging| summary.fish_species_left[staging as usize].clone();
    let counts = (0..shares(Staging::AdultsOnly).len()).map(|count| count.to_string()).collect();
    let panel = Panel::new("", ["fish species left", "share of webs"], Plot::Categories(counts, by_staging(shares)));
    panels::figure(&[panel], 1).titled(TITLE).captioned(MEANS)
}

pub(crate) fn variation(summary: &LifeStageSummary) -> Figure {
    let all = [TOTAL_CV, FISH_CV].map(|quantity| {
        let curves = by_staging(|staging| {
            let shares = (0..=QUANTILE_STEPS).map(|step| f64::from(step) / f64::from(QUANTILE_STEPS));
            shares.filter_map(|share| Some([share, summary.quantile(staging, quantity.of, share)?])).collect()
        });
        Panel::new("", ["share of webs", quantity.label], Plot::Lines(curves))
    });
    panels::figure(&all, 2).titled(TITLE).captioned(format!("quantiles over {}", webs_with_fish(summary)))
}

pub(crate) fn against_mass(summary: &LifeStageSummary) -> Figure {
    let cloud = |across: Quantity, up: Quantity| {
        let mark = |run: &LakeRow| [across, up].map(|quantity| (quantity.of)(run).unwrap_or(f64::NAN));
        let marks = by_staging(|staging| summary.with_fish(staging).take(MAX_SCATTER_WEBS).map(mark).collect());
        Panel::new("", [across.label, up.label], Plot::Scatter(marks))
    };
    let ups = [TOTAL, TOTAL_CV, FISH, FISH_CV];
    let mut all: Vec<Panel> = ups.map(|up| cloud(MASS, up).logarithmic([true, false])).into();
    all.extend(ups.map(|up| cloud(MASS_RATIO, up)));
    panels::figure(&all, ups.len()).titled(TITLE).captioned(webs_with_fish(summary))
}

/// The growth curves of one lake's fish, and its biomasses by year in each run.
pub(crate) fn example(lake: &Lake, index: u64, runs: &[(Staging, Vec<Vec<f64>>)]) -> Figure {
    let growth = |species: usize| {
        let ages = Axis::known_range((0.0, 3.0), 61).values();
        let points = ages.map(|age| [age, lake.adult_mass(species) * lake.constants.stage_share(age)]);
        (format!("fish {}", species + 1), points.collect())
    };
    let curves = Plot::Lines((0..lake.fish.len()).map(growth).collect());
    let mut all = vec![Panel::new("growth curves", ["age, years", "body mass"], curves).logarithmic([false, true])];
    for (staging, years) in runs {
        let kinds = [Kind::Producer, Kind::Invertebrate, Kind::Fish];
        let names = ["producers", "invertebrates", "fish"].map(String::from).into();
        let totals = years.iter().map(|biomass| kinds.map(|kind| lake.biomass_of(kind, biomass)).into());
        let samples = (1..).map(f64::from).zip(totals).collect();
        all.push(Panel::new(staging.name(), ["year", "biomass"], Plot::Biomass(names, samples)));
    }
    panels::figure(&all, 2).titled(TITLE).captioned(format!("web {index}"))
}
