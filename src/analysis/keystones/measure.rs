//! The numbers of each edit: its stable points on the grid, and its change of the stable volume.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::plan::KeystonePlan;
use super::screen::{Judged, Screen, Screened};
use super::{Edit, EditOutcome};
use crate::analysis::batches::Batches;
use crate::analysis::shared_grid::{Silent, count_stable};
use crate::analysis::{SharedGrid, each};
use crate::error::Result;
use crate::model::Difference;
use crate::numerics::updates::{decomposition_cost, update_cost};
use crate::numerics::{Engine, Family, Grid, Points, Progress, Sample, StabilityTest, StableVolume, check_wanted};
use crate::web::Graph;

/// The grid is screened in this many parts.
const GRID_PARTS: usize = 16;
/// Screening ends once it leaves more than this share of its verdicts in doubt.
const MOST_DOUBT: f64 = 0.5;

/// The numbers of one edit. All are absent if no web is left.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measured {
    pub stable: Option<usize>,
    pub volume_change: Option<f64>,
    pub volume_change_error: Option<f64>,
    pub volume_points: Option<u64>,
}

impl Measured {
    pub fn volume_change(&self) -> Option<StableVolume> {
        Some(StableVolume {
            share: self.volume_change?,
            error: self.volume_change_error?,
            points: self.volume_points? as usize,
        })
    }
}

/// Groups of points, and what screening found at them.
#[derive(Debug, Clone)]
struct Stage {
    groups: Vec<Vec<f64>>,
    screened: Screened,
}

/// What is known of many edits before each is measured. The default knows nothing.
#[derive(Debug, Default)]
pub(crate) struct Foreknown {
    /// Of the edits that are measured already.
    measured: Mutex<BTreeMap<usize, Measured>>,
    grid: Option<Stage>,
    /// For the sampler's first levels, each with the points that it adds.
    levels: Vec<Stage>,
}

impl Foreknown {
    /// Whether the grid was screened, and whether points of the volume were.
    #[cfg(test)]
    pub(super) fn stages(&self) -> [bool; 2] {
        [self.grid.is_some(), !self.levels.is_empty()]
    }
}

/// An edited web's own test, which is made only if it is needed.
struct OwnTest<'a> {
    plan: &'a KeystonePlan,
    edit: usize,
    grid: &'a Grid,
    family: &'a OnceCell<Result<Option<Family>>>,
    test: OnceCell<Result<Option<StabilityTest<'a>>>>,
    progress: &'a dyn Progress,
}

impl<'a> OwnTest<'a> {
    /// `None` if no web is left.
    fn get(&self) -> Result<Option<&StabilityTest<'a>>> {
        let plan = self.plan;
        let family = || plan.model(Some(plan.edits[self.edit]))?.map(|model| model.family(&plan.grid.axes)).transpose();
        let test = self.test.get_or_init(|| {
            let family = self.family.get_or_init(family).as_ref().map_err(Clone::clone)?;
            family.as_ref().map(|family| StabilityTest::new(family, self.grid, plan.grid.engine)).transpose()
        });
        test.as_ref().map(Option::as_ref).map_err(Clone::clone)
    }

    /// The stable points of each group, with the doubts settled. `None` if the edit was not screened there.
    fn settle(&self, stage: Option<&Stage>) -> Result<Option<Vec<usize>>> {
        let Some((stage, judged)) = stage.and_then(|stage| Some((stage, stage.screened.of(self.edit)?))) else {
            return Ok(None);
        };
        let dimension = self.grid.axes().len();
        let mut counts: Vec<usize> = judged.iter().map(|group| group.stable).collect();
        let doubts =
            || judged.iter().enumerate().flat_map(|(group, own)| own.doubts().map(move |place| (group, place)));
        let values: Vec<f64> = doubts()
            .flat_map(|(group, place)| &stage.groups[group][place * dimension..][..dimension])
            .copied()
            .collect();
        if !values.is_empty()
            && let Some(test) = self.get()?
        {
            let verdicts = test.verdicts(Points::Listed { values: &values, dimension }, self.progress)?;
            doubts().zip(verdicts.stable).for_each(|((group, _), stable)| counts[group] += usize::from(stable));
        }
        Ok(Some(counts))
    }
}

impl KeystonePlan {
    /// Screens the edits with these places, as far as that is cheaper than testing each.
    pub fn foreknow(&self, edits: &[usize], batches: &mut dyn Batches, progress: &dyn Progress) -> Result<Foreknown> {
        let edits = &Vec::from_iter(edits.iter().map(|&edit| self.proxies[edit]).collect::<BTreeSet<usize>>());
        let size = self.intact.len();
        let grid = self.grid.axes.grid()?;
        let family = self.intact.family(&self.grid.axes)?;
        let own = StabilityTest::new(&family, &grid, self.grid.engine)?;
        let lone_cost = own.costs().verdict;
        let mut known = Foreknown::default();
        if self.grid.engine != Engine::Fast || lone_cost * edits.len() as f64 <= decomposition_cost(size) {
            return Ok(known);
        }
        let difference = |&edit: &usize| {
            Ok(self.model(Some(self.edits[edit]))?.and_then(|edited| Difference::between(&self.intact, &edited)))
        };
        let differences = each(edits, progress, difference)?;
        let mut open: Vec<(usize, &Difference)> = edits
            .iter()
            .zip(&differences)
            .filter_map(|(&edit, difference)| Some((edit, difference.as_ref()?)))
            .collect();
        let all = open.clone();
        let screen = Screen { model: &self.intact, family: &family, dimension: grid.axes().len(), progress };
        let mut samples = vec![Sample::default(); self.edits.len()];
        let mut intact = Sample::default();
        for each in self.sampler.levels() {
            let groups = self.sampler.further_points(&intact, each);
            let Some(screened) =
                screen.run(&format!("screening-{}", known.levels.len() + 1), &open, &groups, lone_cost, batches)?
            else {
                break;
            };
            self.extend_intact(&mut intact, each, progress)?;
            let mut verdicts = 0;
            let mut doubts = 0;
            open.retain(|&(edit, _)| {
                let Some(judged) = screened.of(edit) else { return false };
                verdicts += groups.iter().map(Vec::len).sum::<usize>() / screen.dimension;
                doubts += judged.iter().flat_map(Judged::doubts).count();
                // The few doubts hardly matter for whether the edit will need more points.
                samples[edit].add(&judged.iter().map(|group| group.stable).collect::<Vec<_>>(), each);
                self.needs_more(&samples[edit].estimate().change_from(&intact.estimate()))
            });
            known.levels.push(Stage { groups, screened });
            if doubts as f64 > MOST_DOUBT * verdicts as f64 {
                return Ok(known);
            }
        }
        let part = |first: usize| {
            (first..grid.points()).step_by(GRID_PARTS).flat_map(|point| grid.coordinates(point)).collect()
        };
        let own_cost = own.cost_of(&grid) / grid.points() as f64;
        if own_cost * all.len() as f64 > decomposition_cost(size) {
            let groups: Vec<Vec<f64>> = (0..GRID_PARTS).map(part).collect();
            known.grid = screen
                .run("screening-of-the-grid", &all, &groups, own_cost, batches)?
                .map(|screened| Stage { groups, screened });
        }
        Ok(known)
    }

    /// About what measuring these outcomes has cost. It follows from the web and the outcomes alone, so that a resumed
    /// or merged run makes the same choices by it.
    pub(super) fn cost(&self, outcomes: &[EditOutcome]) -> Result<f64> {
        let size = self.intact.len();
        let fast = SharedGrid { engine: Engine::Fast, ..self.grid };
        let grid_points = fast.axes.grid()?.points() as f64;
        let graph = Graph::of(&self.web);
        let rank = |outcome: &EditOutcome| match outcome.edit {
            Edit::RemoveSpecies(species) => 1 + graph.prey[species].len() + graph.predators[species].len(),
            Edit::RemoveLink { predator, .. } | Edit::AddLink { predator, .. } => {
                2 + self.web.flows().map_or(0, |_| graph.prey[predator].len())
            }
        };
        // At one point, for the edits that have it.
        let each_point = |own_cost: f64, least_points: usize| {
            let edits =
                outcomes.iter().filter(|one| one.volume_change.is_some_and(|change| change.points >= least_points));
            let screened: f64 = edits.clone().map(|outcome| update_cost(size, rank(outcome)).min(own_cost)).sum();
            (decomposition_cost(size) + screened).min(own_cost * edits.count() as f64)
        };
        let mut cost = grid_points * each_point(fast.sweep_cost(&self.web)? / grid_points, 0);
        let mut reached = 0;
        for points in self.sampler.levels().map(|each| each * self.sampler.scramblings()) {
            cost += (points - reached) as f64 * each_point(Engine::Fast.verdict_cost(size), points);
            reached = points;
        }
        Ok(cost)
    }

    fn needs_more(&self, change: &StableVolume) -> bool {
        change.error > self.options.volume.wanted_error()
    }

    /// Of the edit with this place.
    pub fn measure(&self, edit: usize, known: &Foreknown, progress: &dyn Progress) -> Result<Measured> {
        let edit = self.proxies[edit];
        // The lock is not held during the tests, in which this thread may take up another edit.
        let done = || known.measured.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = done().get(&edit).copied();
        let measured = earlier.map_or_else(|| self.measure_anew(edit, known, progress), Ok)?;
        done().insert(edit, measured);
        Ok(measured)
    }

    /// Doubles the points of both webs until the change is precise enough.
    fn measure_anew(&self, edit: usize, known: &Foreknown, progress: &dyn Progress) -> Result<Measured> {
        check_wanted(progress)?;
        let progress = &Silent { whole: progress };
        let grid = self.grid.axes.grid()?;
        let own = OwnTest { plan: self, edit, grid: &grid, family: &OnceCell::new(), test: OnceCell::new(), progress };
        let stable = match own.settle(known.grid.as_ref())? {
            Some(counts) => Some(counts.iter().sum()),
            None => self.grid.verdicts(own.get()?, progress)?.as_deref().map(count_stable),
        };
        let mut measured = Measured { stable, ..Measured::default() };
        let mut before = Sample::default();
        let mut after = Sample::default();
        for (level, each) in self.sampler.levels().enumerate().filter(|_| stable.is_some()) {
            self.extend_intact(&mut before, each, progress)?;
            match own.settle(known.levels.get(level))? {
                Some(counts) => after.add(&counts, each),
                None => self.sampler.extend(&mut after, own.get()?, each, progress)?,
            }
            let change = after.estimate().change_from(&before.estimate());
            measured.volume_change = Some(change.share);
            measured.volume_change_error = Some(change.error);
            measured.volume_points = Some(change.points as u64);
            if !self.needs_more(&change) {
                break;
            }
        }
        Ok(measured)
    }
}
