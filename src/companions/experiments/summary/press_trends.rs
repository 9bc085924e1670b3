//! How the outcome of a press goes with the web and the species, in the terms of Wootton and Stouffer (2016).

use std::collections::BTreeMap;

use serde::Serialize;

use super::press::PressRow;
use crate::companions::experiments::press::Outcome;
use crate::statistics::{Correlation, Moments, explained_share};

/// The greatest size and connectance of the simplest webs.
const SIMPLEST: (usize, f64) = (14, 0.1 + 1e-9);
/// The most complex webs have a product of the two above this.
const MOST_COMPLEX: f64 = 7.0;
/// The greatest degree of each class but the last.
const DEGREES: [usize; 3] = [2, 5, 10];

#[derive(Debug, Clone, Default)]
pub(crate) struct PressTrends {
    summary: TrendSummary,
    /// By cell: each press's trophic level, and 1 if the pressed species died.
    levels: BTreeMap<u64, Vec<[f64; 2]>>,
    /// By cell and web: its size, connectance and their product, and the least resistance of its species.
    webs: BTreeMap<[u64; 2], ([f64; 3], f64)>,
}

/// Each share is of the presses that kill the pressed species.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct TrendSummary {
    focal_in_simplest: Moments,
    focal_in_most_complex: Moments,
    focal_by_degree: [Moments; 4],
    /// The correlation of that outcome with trophic level, within cells of one size and connectance.
    focal_with_level: Option<f64>,
    focal_with_level_error: Option<f64>,
    /// R² of the logarithm of a web's resistance on its size, connectance and their product.
    resistance_explained: Option<f64>,
}

impl PressTrends {
    pub fn add(&mut self, cell: u64, row: &PressRow) {
        let focal = f64::from(row.outcome == Outcome::Focal);
        let complexity = row.size as f64 * row.connectance;
        let (most_species, most_connectance) = SIMPLEST;
        let is_simplest = row.size <= most_species && row.connectance <= most_connectance;
        self.summary.focal_in_simplest.extend(is_simplest.then_some(focal));
        self.summary.focal_in_most_complex.extend((complexity > MOST_COMPLEX + 1e-9).then_some(focal));
        self.summary.focal_by_degree[DEGREES.iter().filter(|&&most| row.degree > most).count()].add(focal);
        self.levels.entry(cell).or_default().extend(row.trophic_level.map(|level| [level, focal]));
        if let Some(resistance) = row.resistance {
            let structure = [row.size as f64, row.connectance, complexity];
            let (_, least) = self.webs.entry([cell, row.web]).or_insert((structure, resistance));
            *least = least.min(resistance);
        }
    }

    pub fn summary(self) -> TrendSummary {
        let mut within = Correlation::default();
        for presses in self.levels.values() {
            let [level, focal] =
                [0, 1].map(|k| presses.iter().map(|press| press[k]).sum::<f64>() / presses.len() as f64);
            presses.iter().for_each(|press| within.add(press[0] - level, press[1] - focal));
        }
        let webs: Vec<([f64; 3], f64)> =
            self.webs.into_values().map(|(structure, least)| (structure, least.ln())).collect();
        TrendSummary {
            focal_with_level: within.coefficient(),
            focal_with_level_error: within.standard_error(),
            resistance_explained: explained_share(&webs),
            ..self.summary
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trend_within_cells_is_not_that_between_them() {
        let mut trends = PressTrends::default();
        // In each cell the higher species dies of its press, though the cell with the higher levels has fewer such deaths.
        for (cell, size, level, is_focal) in [
            (0, 10, 0.0, false),
            (0, 10, 1.0, true),
            (0, 10, 1.0, true),
            (1, 80, 5.0, false),
            (1, 80, 5.0, false),
            (1, 80, 6.0, true),
        ] {
            let outcome = if is_focal { Outcome::Focal } else { Outcome::Prey };
            let row = serde_json::json!({
                "S": size, "C": 0.1, "web": 0, "species": 0, "degree": size / 5, "trophic_level": level, "r": 1, "outcome": outcome,
            });
            trends.add(cell, &serde_json::from_value(row).unwrap());
        }
        let summary = trends.summary();
        assert!((summary.focal_with_level.unwrap() - 1.0).abs() < 1e-12);
        assert!((summary.focal_in_simplest.mean().unwrap() - 2.0 / 3.0).abs() < 1e-12);
        assert!((summary.focal_in_most_complex.mean().unwrap() - 1.0 / 3.0).abs() < 1e-12);
        assert_eq!(summary.focal_by_degree.map(|sample| sample.count()), [3, 0, 0, 3]);
    }
}
