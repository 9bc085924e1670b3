//! The stability of the webs between two others, each with some of the changes made.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::plan::LinkPlan;
use crate::analysis::edits::Collapse;
use crate::analysis::shared_grid::{SharedGrid, Silent, count_stable, each};
use crate::error::Result;
use crate::numerics::{Estimate, Progress, Sample, Sampler};

/// One such web. A collapsed one counts as stable nowhere.
#[derive(Debug, Clone)]
pub(crate) struct Stage {
    pub stable: usize,
    /// Equal for two webs with the same verdicts on the grid.
    pub fingerprint: u64,
    pub collapse: Option<Collapse>,
    pub overdrawn: Vec<usize>,
    pub(super) starved: Vec<usize>,
    pub(super) has_guesses: bool,
    sample: Sample,
}

impl Stage {
    pub fn is_collapsed(&self) -> bool {
        self.collapse.is_some()
    }

    pub fn volume(&self) -> Estimate {
        self.sample.estimate()
    }
}

pub(super) struct Stager<'a> {
    pub plan: &'a LinkPlan,
    pub grid: SharedGrid,
    pub sampler: Sampler,
    pub progress: &'a dyn Progress,
}

impl Stager<'_> {
    /// `points` are those of each scrambling of the volume.
    pub fn stage(&self, made: &[bool], points: usize) -> Result<Stage> {
        let remains = self.plan.remains(made)?;
        self.grid.ask(remains.web.as_ref().filter(|_| remains.collapse.is_none()), |test| {
            let verdicts = self.grid.verdicts(test, self.progress)?;
            let mut hasher = DefaultHasher::new();
            verdicts.hash(&mut hasher);
            let mut sample = Sample::default();
            self.sampler.extend(&mut sample, test, points, &Silent { whole: self.progress })?;
            Ok(Stage {
                stable: verdicts.as_deref().map_or(0, count_stable),
                fingerprint: hasher.finish(),
                collapse: remains.collapse.clone(),
                overdrawn: remains.overdrawn.clone(),
                has_guesses: remains.has_guesses,
                starved: remains.starved.clone(),
                sample,
            })
        })
    }

    /// The first web and one for each step, with the points that each scrambling then has. All get the same, so that
    /// the changes add up to the whole.
    pub fn sequence(&self) -> Result<(Vec<Stage>, usize)> {
        let steps: Vec<usize> = (0..=self.plan.overlay.changes.len()).collect();
        let mut stages: Vec<Stage> = Vec::new();
        let mut reached = 0;
        for points in self.sampler.levels() {
            let refined = |&step: &usize| {
                let made = self.plan.first_changes(step);
                let Some(mut stage) = stages.get(step).cloned() else { return self.stage(&made, points) };
                let progress = &Silent { whole: self.progress };
                let web = self.plan.remains(&made)?.standing();
                self.grid.ask(web.as_ref(), |test| self.sampler.extend(&mut stage.sample, test, points, progress))?;
                Ok(stage)
            };
            stages = each(&steps, self.progress, refined)?;
            reached = points;
            let whole = [&stages[0], &stages[stages.len() - 1]];
            let mut pairs = stages.iter().zip(&stages[1..]).map(<[&Stage; 2]>::from).chain([whole]);
            if pairs.all(|[before, after]| {
                after.volume().change_from(&before.volume()).error <= self.sampler.options.wanted_error()
            }) {
                break;
            }
        }
        Ok((stages, reached))
    }
}
