//! Each link's mean change over all orders of the changes: its Shapley value.
//!
//! Of the orders of `n` changes, the share `s! (n - 1 - s)! / n!` has one given set of `s` others before a link. So few
//! links need only a web for each subset. For more, orders are drawn, each together with its reverse.

use std::collections::HashMap;

use serde::Serialize;

use super::stages::{Stage, Stager};
use crate::analysis::overlay::LinkAction;
use crate::analysis::shared_grid::each;
use crate::error::Result;
use crate::numerics::{Estimate, Random, StableVolume};
use crate::statistics::Moments;

/// Up to this many links, all orders count.
const MOST_EXACT: usize = 8;
/// By default, about this many steps are sampled, within these numbers of orders.
const USUAL_STEPS: usize = 1024;
const USUAL_ORDERS: [usize; 2] = [16, 128];

/// One link's part in the whole change. The means of all links add up to that.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Attribution {
    /// Whether the link comes or goes.
    pub action: LinkAction,
    /// The name of the species that is eaten.
    pub prey: String,
    /// The name of the species that eats.
    pub predator: String,
    /// Its mean change in P.
    pub mean_change: f64,
    /// The standard error of that from sampling the orders; 0 if all were taken.
    pub error: f64,
    /// Its least change in P in any order that was taken.
    pub least_change: f64,
    /// Its greatest.
    pub greatest_change: f64,
    /// Its mean change in the stable volume.
    pub mean_volume_change: f64,
    /// The standard error of that, from sampling both the points and the orders.
    pub volume_error: f64,
    /// Its least change in the stable volume.
    pub least_volume_change: f64,
    /// Its greatest.
    pub greatest_volume_change: f64,
    /// In a web with flows, whether in any order its change leaves a further species overdrawn.
    pub overdraws: bool,
}

impl Attribution {
    pub(crate) fn volume_change(&self) -> StableVolume {
        StableVolume { share: self.mean_volume_change, error: self.volume_error, points: 0 }
    }
}

/// One link's change in one order, or in all that have the same links before it.
pub(super) struct Step {
    before: Vec<bool>,
    weight: f64,
    /// Steps of one group are not independent.
    group: usize,
}

impl Step {
    /// The webs before and after it, with their factors in the link's mean.
    pub(super) fn terms(&self, link: usize) -> [(Vec<bool>, f64); 2] {
        [(self.before.clone(), -self.weight), (with(self.before.clone(), link), self.weight)]
    }
}

/// For each link, its steps in all orders, or in so many sampled ones.
pub(super) fn steps_of_each(links: usize, orders: Option<usize>, seed: u64) -> Vec<Vec<Step>> {
    match orders {
        Some(orders) => sampled_steps(links, orders, seed),
        None => (0..links).map(|link| all_steps(links, link)).collect(),
    }
}

/// The number of orders that are sampled, or `None` if all count.
pub(super) fn sampled_orders(links: usize, wanted: Option<usize>) -> Option<usize> {
    let usual = || (USUAL_STEPS / links).clamp(USUAL_ORDERS[0], USUAL_ORDERS[1]);
    (links > MOST_EXACT).then(|| wanted.unwrap_or_else(usual).next_multiple_of(2))
}

fn all_steps(links: usize, link: usize) -> Vec<Step> {
    let factorial = |number: usize| (1..=number).product::<usize>() as f64;
    let step = |subset: usize| {
        let size = subset.count_ones() as usize;
        let weight = factorial(size) * factorial(links - 1 - size) / factorial(links);
        Step { before: (0..links).map(|other| subset >> other & 1 == 1).collect(), weight, group: 0 }
    };
    (0..1 << links).filter(|subset| subset >> link & 1 == 0).map(step).collect()
}

/// For each link.
fn sampled_steps(links: usize, orders: usize, seed: u64) -> Vec<Vec<Step>> {
    let mut steps: Vec<Vec<Step>> = (0..links).map(|_| Vec::new()).collect();
    let mut order: Vec<usize> = (0..links).collect();
    for group in 0..orders / 2 {
        Random::new(seed, group as u64 + 1).choose(&mut order, usize::MAX);
        for _ in 0..2 {
            let mut made = vec![false; links];
            for &link in &order {
                steps[link].push(Step { before: made.clone(), weight: 1.0 / orders as f64, group });
                made[link] = true;
            }
            order.reverse();
        }
    }
    steps
}

fn with(mut made: Vec<bool>, link: usize) -> Vec<bool> {
    made[link] = true;
    made
}

/// In the order of the plan's changes. `points` are those of each scrambling of the volumes.
pub(super) fn attribute(stager: &Stager, points: usize, orders: Option<usize>, seed: u64) -> Result<Vec<Attribution>> {
    let overlay = &stager.plan.overlay;
    let links = overlay.changes.len();
    let steps = steps_of_each(links, orders, seed);
    let mut subsets: Vec<Vec<bool>> =
        steps.iter().flatten().map(|step| step.before.clone()).chain([vec![true; links]]).collect();
    subsets.sort_unstable();
    subsets.dedup();
    let stages = each(&subsets, stager.progress, |made| stager.stage(made, points))?;
    let stages: HashMap<&[bool], &Stage> = subsets.iter().map(Vec::as_slice).zip(&stages).collect();
    let grid_points = stager.grid.axes.grid()?.points() as f64;
    let attribution = |(link, steps): (usize, &Vec<Step>)| {
        let mut in_grid = Summary::default();
        let mut in_volume = Summary::default();
        let mut volume: Estimate = stages[&steps[0].before[..]].volume().nothing();
        let mut overdraws = false;
        for step in steps {
            let [before, after] = [stages[&step.before[..]], stages[&with(step.before.clone(), link)[..]]];
            let change = after.volume().plus(-1.0, &before.volume());
            in_grid.add(step, (after.stable as f64 - before.stable as f64) / grid_points);
            in_volume.add(step, change.volume().share);
            volume = volume.plus(step.weight, &change);
            overdraws |= after.overdrawn.iter().any(|species| !before.overdrawn.contains(species));
        }
        let change = overlay.changes[link];
        Attribution {
            action: change.action,
            prey: overlay.union.name(change.prey).to_owned(),
            predator: overlay.union.name(change.predator).to_owned(),
            mean_change: in_grid.mean(),
            error: in_grid.error(),
            least_change: in_grid.least,
            greatest_change: in_grid.greatest,
            mean_volume_change: in_volume.mean(),
            volume_error: volume.volume().error.hypot(in_volume.error()),
            least_volume_change: in_volume.least,
            greatest_volume_change: in_volume.greatest,
            overdraws,
        }
    };
    Ok(steps.iter().enumerate().map(attribution).collect())
}

/// Of one link's changes.
struct Summary {
    /// Each group's part of the mean.
    parts: Vec<f64>,
    least: f64,
    greatest: f64,
}

impl Default for Summary {
    fn default() -> Self {
        Self { parts: Vec::new(), least: f64::INFINITY, greatest: f64::NEG_INFINITY }
    }
}

impl Summary {
    fn add(&mut self, step: &Step, change: f64) {
        self.parts.resize(step.group + 1, 0.0);
        self.parts[step.group] += step.weight * change;
        self.least = self.least.min(change);
        self.greatest = self.greatest.max(change);
    }

    fn mean(&self) -> f64 {
        self.parts.iter().sum()
    }

    /// With one group, all orders were taken.
    fn error(&self) -> f64 {
        let means: Moments = self.parts.iter().map(|part| part * self.parts.len() as f64).collect();
        means.standard_error().unwrap_or(0.0)
    }
}
