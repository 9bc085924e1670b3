//! R50 for every order of deletion.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::companions::experiments::deletion::{Order, Sequence};
use crate::error::{Result, invalid};
use crate::statistics::{Moments, rank_correlation};
use crate::text::quoted;

/// How secondary extinctions come about.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Mode {
    /// Only by the loss of all food.
    #[default]
    Topological,
    /// Also by the dynamics of the survivors.
    Dynamical,
}

impl Mode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Topological => "topological",
            Self::Dynamical => "dynamical",
        }
    }
}

/// One way of deleting species from a web.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Treatment {
    pub order: Order,
    pub mode: Mode,
    pub producers_protected: bool,
}

/// One web under one treatment.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct DeletionRow {
    order: String,
    mode: Mode,
    producers_protected: bool,
    #[serde(rename = "R50")]
    robustness: Option<f64>,
    deleted: Vec<usize>,
    /// At the start, and after each deletion.
    survivors: Vec<usize>,
}

impl DeletionRow {
    pub fn of(treatment: Treatment, sequence: &Sequence, species: usize) -> Self {
        let mut survivors = vec![species];
        let mut left = species;
        for step in &sequence.steps {
            left -= 1 + step.taken_along.len();
            survivors.push(left);
        }
        Self {
            order: treatment.order.name(),
            mode: treatment.mode,
            producers_protected: treatment.producers_protected,
            robustness: sequence.robustness,
            deleted: sequence.steps.iter().map(|step| step.deleted).collect(),
            survivors,
        }
    }
}

/// Mean R50 of one order.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct OrderSummary {
    order: String,
    producers_protected: bool,
    topological: Option<f64>,
    topological_error: Option<f64>,
    dynamical: Option<f64>,
    dynamical_error: Option<f64>,
}

#[derive(Debug, Clone, Default)]
struct Runs {
    /// R50 by web, where it exists.
    robustness: BTreeMap<u64, f64>,
    /// For each run: at the start, and after each deletion.
    survivors: Vec<Vec<usize>>,
}

#[derive(Debug, Clone)]
pub(crate) struct RobustnessSummary {
    webs: u64,
    orders: BTreeMap<String, Order>,
    runs: BTreeMap<Treatment, Runs>,
}

impl RobustnessSummary {
    pub fn new(webs: u64) -> Self {
        Self { webs, orders: Order::all().map(|order| (order.name(), order)).collect(), runs: BTreeMap::new() }
    }

    pub fn add(&mut self, web: u64, row: &DeletionRow) -> Result<()> {
        let order = *self.orders.get(&row.order).ok_or_else(|| invalid!("{} is no order", quoted(&row.order)))?;
        let treatment = Treatment { order, mode: row.mode, producers_protected: row.producers_protected };
        let runs = self.runs.entry(treatment).or_default();
        runs.robustness.extend(row.robustness.map(|robustness| (web, robustness)));
        if !row.producers_protected {
            runs.survivors.push(row.survivors.clone());
        }
        Ok(())
    }

    /// R50 over the webs.
    pub fn robustness(&self, order: Order, mode: Mode, producers_protected: bool) -> Moments {
        let runs = self.runs.get(&Treatment { order, mode, producers_protected });
        runs.into_iter().flat_map(|runs| runs.robustness.values().copied()).collect()
    }

    fn has(&self, order: Order, mode: Mode) -> bool {
        self.robustness(order, mode, false).count() > 0
    }

    /// The dynamical mode counts only if some web had dynamics.
    pub fn modes(&self) -> &'static [Mode] {
        let has_dynamics = Order::all().any(|order| self.has(order, Mode::Dynamical));
        if has_dynamics { &[Mode::Topological, Mode::Dynamical] } else { &[Mode::Topological] }
    }

    /// Those whose trait the webs have.
    pub fn orders_tried(&self) -> impl Iterator<Item = Order> {
        Order::all().filter(|&order| self.has(order, Mode::Topological) || self.has(order, Mode::Dynamical))
    }

    pub fn by_order(&self) -> Vec<OrderSummary> {
        let summary = |order: Order, producers_protected: bool| {
            let topological = self.robustness(order, Mode::Topological, producers_protected);
            let dynamical = self.robustness(order, Mode::Dynamical, producers_protected);
            OrderSummary {
                order: order.name(),
                producers_protected,
                topological: topological.mean(),
                topological_error: topological.standard_error(),
                dynamical: dynamical.mean(),
                dynamical_error: dynamical.standard_error(),
            }
        };
        self.orders_tried().flat_map(|order| [summary(order, false), summary(order, true)]).collect()
    }

    /// Deletions and mean survivors, where any species may go, for as long as most runs last. A run that has ended
    /// stays in the mean with its last count; otherwise the mean would rise as the collapsed ones leave it.
    pub fn survivors(&self, order: Order, mode: Mode) -> Vec<[f64; 2]> {
        let Some(Runs { survivors: runs, .. }) = self.runs.get(&Treatment { order, mode, producers_protected: false })
        else {
            return Vec::new();
        };
        let most_last = |&deletions: &usize| 2 * runs.iter().filter(|run| deletions < run.len()).count() > runs.len();
        let mean = |deletions: usize| {
            let left: usize = runs.iter().filter_map(|run| run.get(deletions).or(run.last())).sum();
            [deletions as f64, left as f64 / runs.len() as f64]
        };
        (0..).take_while(most_last).map(mean).collect()
    }

    /// The rank correlation, over the webs, between the R50 of each two of [`Order::all`]. It takes three webs.
    pub fn correlations(&self) -> Option<OrderCorrelations> {
        let mode = *self.modes().last().filter(|_| self.webs > 2)?;
        let of =
            |order: Order| Some(&self.runs.get(&Treatment { order, mode, producers_protected: false })?.robustness);
        let between = |row: Order, column: Order| {
            let others = of(column)?;
            rank_correlation(of(row)?.iter().filter_map(|(web, &own)| Some([own, *others.get(web)?]))).coefficient()
        };
        let rows = Order::all().map(|row| Order::all().map(|column| between(row, column)).collect());
        Some(OrderCorrelations { mode, rows: rows.collect() })
    }
}

#[derive(Debug, Clone, Serialize)]
#[serde(transparent)]
pub(crate) struct OrderCorrelations {
    #[serde(skip)]
    pub mode: Mode,
    /// Absent where R50 does not vary.
    pub rows: Vec<Vec<Option<f64>>>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::companions::experiments::deletion::{Deletion, Trait};

    /// Each deletion from ten species takes this many others along.
    fn row(order: Order, taken_along: &[usize]) -> DeletionRow {
        let steps = taken_along.iter().map(|&count| Deletion { deleted: 0, taken_along: vec![0; count] }).collect();
        let sequence = Sequence { steps, robustness: Some(taken_along.len() as f64 / 10.0) };
        DeletionRow::of(Treatment { order, mode: Mode::Topological, producers_protected: false }, &sequence, 10)
    }

    #[test]
    fn two_orders_that_rank_three_webs_in_reverse_have_a_correlation_of_minus_one() {
        let [heaviest, lightest] = [true, false].map(|highest_first| Order { by: Trait::Mass, highest_first });
        let runs: [&[usize]; 3] = [&[4], &[1, 2], &[0, 1, 1]];
        let mut summary = RobustnessSummary::new(3);
        for web in 0..3 {
            summary.add(web as u64, &row(heaviest, runs[web])).unwrap();
            summary.add(web as u64, &row(lightest, runs[2 - web])).unwrap();
        }
        assert_eq!(summary.modes(), [Mode::Topological]);
        assert_eq!(summary.by_order().len(), 4);
        assert!((summary.robustness(heaviest, Mode::Topological, false).mean().unwrap() - 0.2).abs() < 1e-15);
        assert_eq!(summary.correlations().unwrap().rows[0][..3], [Some(1.0), Some(-1.0), None]);
    }

    #[test]
    fn mean_survivors_do_not_rise_when_a_collapsed_run_ends() {
        // The runs go 10, 1; and 10, 9, 8, 5 twice. Without the first, the mean would rise from 6.3 to 8.
        let order = Order { by: Trait::Random, highest_first: true };
        let mut summary = RobustnessSummary::new(3);
        for (web, run) in (0..).zip([&[8][..], &[0, 0, 2], &[0, 0, 2]]) {
            summary.add(web, &row(order, run)).unwrap();
        }
        let totals: Vec<f64> =
            summary.survivors(order, Mode::Topological).iter().map(|[_, mean]| (3.0 * mean).round()).collect();
        assert_eq!(totals, [30.0, 19.0, 17.0, 11.0]);
    }
}
