//! What life stages do to the survival of fish, and to the swings of biomass.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::companions::experiments::life_stages::{Kind, Lake, Staging};
use crate::error::{Result, invalid};
use crate::statistics::{Correlation, Moments, extremes, quantile};

/// One lake under one [`Staging`], over its recorded years. A coefficient of variation (CV) is in percent.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct LakeRow {
    /// [`Staging::number`].
    model: usize,
    /// Those that survive.
    fish_species: usize,
    pub total_biomass: Option<f64>,
    pub total_cv: Option<f64>,
    pub fish_biomass: Option<f64>,
    pub fish_cv: Option<f64>,
    pub largest_fish_mass: Option<f64>,
    pub fish_mass_ratio: Option<f64>,
    /// Whether the heaviest fish's young are lighter than the lightest fish's adults.
    sizes_overlap: bool,
}

/// One of a row's values.
pub(crate) type Measure = fn(&LakeRow) -> Option<f64>;

impl LakeRow {
    /// `years` holds the biomasses at the end of each year.
    pub fn of(lake: &Lake, staging: Staging, years: &[Vec<f64>]) -> Self {
        let recorded = &years[lake.constants.years..];
        let total: Moments = recorded.iter().map(|year| year.iter().sum()).collect();
        let fish: Moments = recorded.iter().map(|year| lake.biomass_of(Kind::Fish, year)).collect();
        let variation = |sample: &Moments| Some(100.0 * sample.deviation()? / sample.mean()?);
        let last = &years[years.len() - 1];
        let survivors: Vec<usize> =
            (0..lake.fish.len()).filter(|&species| lake.fish[species].iter().any(|&node| last[node] > 0.0)).collect();
        let largest = survivors.iter().copied().max_by(|&a, &b| lake.adult_mass(a).total_cmp(&lake.adult_mass(b)));
        let adults = extremes((0..lake.fish.len()).map(|species| lake.adult_mass(species)));
        Self {
            model: staging.number(),
            fish_species: survivors.len(),
            total_biomass: total.mean(),
            total_cv: variation(&total),
            fish_biomass: fish.mean(),
            fish_cv: variation(&fish),
            largest_fish_mass: largest.map(|species| lake.adult_mass(species)),
            fish_mass_ratio: largest.map(|species| lake.mass_ratios[species]),
            sizes_overlap: adults
                .is_some_and(|(lightest, heaviest)| heaviest * lake.constants.stage_share(0.0) < lightest),
        }
    }
}

/// One lake's rows, in the order of [`Staging::ALL`].
type Runs = [LakeRow; 3];

fn keeps_fish(runs: &Runs) -> bool {
    runs.iter().all(|run| run.fish_species > 0)
}

/// The swings under one staging, over the lakes in which every staging keeps a fish.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct StagingSummary {
    model: usize,
    name: &'static str,
    total_cv_median: Option<f64>,
    total_cv_upper_quartile: Option<f64>,
    fish_cv_median: Option<f64>,
    fish_cv_upper_quartile: Option<f64>,
    /// Of total biomass with the logarithm of the largest surviving fish's mass.
    mass_correlation: Option<f64>,
    mass_correlation_error: Option<f64>,
}

/// Of the lakes in which no run failed.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct LifeStageSummary {
    webs: usize,
    pub fish_in_any: Moments,
    pub fish_in_all: Moments,
    sizes_overlap: Moments,
    pub models: [StagingSummary; 3],
    /// By staging, and then by a number of fish species: the share of lakes that keep so many.
    pub fish_species_left: [Vec<Moments>; 3],
    /// The lakes in which every staging keeps a fish, by their index.
    #[serde(skip)]
    with_fish: BTreeMap<u64, Runs>,
}

impl LifeStageSummary {
    /// Each row comes with the index of its lake, and a lake starts with `fish_species`.
    pub fn of(rows: &[(u64, LakeRow)], fish_species: usize) -> Result<Self> {
        let mut found: BTreeMap<u64, [Option<LakeRow>; 3]> = BTreeMap::new();
        for &(index, row) in rows {
            let staging = Staging::ALL.into_iter().find(|staging| staging.number() == row.model);
            let staging = staging.ok_or_else(|| invalid!("there is no model {}", row.model))?;
            found.entry(index).or_default()[staging as usize] = Some(row);
        }
        let mut lakes: BTreeMap<u64, Runs> =
            found.into_iter().filter_map(|(index, [a, b, c])| Some((index, [a?, b?, c?]))).collect();
        let share = |holds: &dyn Fn(&Runs) -> bool| lakes.values().map(|runs| f64::from(holds(runs))).collect();
        let left = |staging: Staging| {
            (0..=fish_species).map(|count| share(&|runs| runs[staging as usize].fish_species == count)).collect()
        };
        let mut summary = Self {
            webs: lakes.len(),
            fish_in_any: share(&|runs| runs.iter().any(|run| run.fish_species > 0)),
            fish_in_all: share(&keeps_fish),
            sizes_overlap: share(&|runs| runs.iter().any(|run| run.sizes_overlap)),
            models: Default::default(),
            fish_species_left: Staging::ALL.map(left),
            with_fish: BTreeMap::new(),
        };
        lakes.retain(|_, runs| keeps_fish(runs));
        summary.with_fish = lakes;
        summary.models = Staging::ALL.map(|staging| summary.swings(staging));
        Ok(summary)
    }

    fn swings(&self, staging: Staging) -> StagingSummary {
        let mut with_mass = Correlation::default();
        let pairs = self.with_fish(staging).filter_map(|run| run.largest_fish_mass.zip(run.total_biomass));
        pairs.for_each(|(mass, biomass)| with_mass.add(mass.ln(), biomass));
        StagingSummary {
            mass_correlation: with_mass.coefficient(),
            mass_correlation_error: with_mass.standard_error(),
            model: staging.number(),
            name: staging.name(),
            total_cv_median: self.quantile(staging, |run| run.total_cv, 0.5),
            total_cv_upper_quartile: self.quantile(staging, |run| run.total_cv, 0.75),
            fish_cv_median: self.quantile(staging, |run| run.fish_cv, 0.5),
            fish_cv_upper_quartile: self.quantile(staging, |run| run.fish_cv, 0.75),
        }
    }

    /// The runs of the lakes in which every staging keeps a fish.
    pub fn with_fish(&self, staging: Staging) -> impl Iterator<Item = &LakeRow> {
        self.with_fish.values().map(move |runs| &runs[staging as usize])
    }

    /// Over [`LifeStageSummary::with_fish`].
    pub fn quantile(&self, staging: Staging, measure: Measure, share: f64) -> Option<f64> {
        quantile(self.with_fish(staging).filter_map(measure), share)
    }

    pub fn first_with_fish(&self) -> Option<u64> {
        self.with_fish.keys().next().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lake_with_a_failed_run_is_left_out_and_swings_count_only_lakes_that_always_keep_fish() {
        // The fish left under each staging, and the CV of all three runs. Lake 0 lacks its last run.
        let lakes: [(&[usize], f64); 5] =
            [(&[3, 3], 1.0), (&[0, 0, 0], 2.0), (&[1, 2, 1], 10.0), (&[1, 0, 2], 4.0), (&[2, 1, 1], 30.0)];
        let mut rows = Vec::new();
        for (index, (left, cv)) in (0..).zip(lakes) {
            for (model, &fish_species) in (1..).zip(left) {
                rows.push((index, LakeRow { model, fish_species, total_cv: Some(cv), ..LakeRow::default() }));
            }
        }
        let summary = LifeStageSummary::of(&rows, 3).unwrap();
        let percent = |share: &Moments| (100.0 * share.mean().unwrap()).round();
        assert_eq!((summary.webs, summary.first_with_fish()), (4, Some(2)));
        assert_eq!([percent(&summary.fish_in_any), percent(&summary.fish_in_all)], [75.0, 50.0]);
        assert_eq!(summary.fish_species_left[0].iter().map(percent).collect::<Vec<_>>(), [25.0, 50.0, 25.0, 0.0]);
        let linked = &summary.models[2];
        assert_eq!((linked.total_cv_median, linked.total_cv_upper_quartile), (Some(20.0), Some(25.0)));
    }
}
