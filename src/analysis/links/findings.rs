//! What a sequence found, for measuring again; and the mechanisms of its critical steps.

use std::collections::HashMap;

use super::{LinkSequence, attribution};
use crate::analysis::findings::{Finding, Findings, Formula, Found};
use crate::analysis::{Mechanism, SharedGrid};
use crate::error::Result;
use crate::model::Model;
use crate::numerics::{Progress, StableVolume};
use crate::sorting::Arrange;

/// The text tells of at most this many critical steps.
pub(crate) const CRITICAL_TOLD: usize = 10;

impl LinkSequence {
    /// `None` for a web that has collapsed.
    fn model_with(&self, made: &[bool]) -> Result<Option<Model>> {
        self.plan.remains(made)?.standing().map(|web| Model::new(&web, &self.plan.options.model)).transpose()
    }

    /// What a step's link does to the stable volume: over all orders if that is known, and otherwise at its step.
    pub(crate) fn volume_weight(&self, step: usize) -> StableVolume {
        let own = self.volume_change(step - 1, step);
        self.attribution.get(step - 1).map_or(own, |part| StableVolume { points: own.points, ..part.volume_change() })
    }

    /// It is read at the step itself, and so is lacking where that goes against the link's mean over all orders.
    pub(super) fn mechanism_of(&self, step: usize, progress: &dyn Progress) -> Result<Option<Mechanism>> {
        let change = self.volume_change(step - 1, step);
        let [before, after] = [step - 1, step].map(|stage| self.model_with(&self.plan.first_changes(stage)));
        let Some((before, after)) = before?.zip(after?).filter(|_| change.share * self.volume_weight(step).share > 0.0)
        else {
            return Ok(None);
        };
        Mechanism::of_change(
            [&before, &after],
            &change,
            &self.axes,
            self.plan.options.volume.seed,
            self.engine,
            progress,
        )
    }

    /// The whole change, each step's from the most critical, and the volume after each step.
    pub(crate) fn remeasurable(&self) -> Result<Findings<'_>> {
        let last = self.steps.len();
        let mut webs: Vec<Vec<bool>> = (0..=last).map(|stage| self.plan.first_changes(stage)).collect();
        let mut numbers: HashMap<Vec<bool>, usize> = webs.iter().cloned().zip(0..).collect();
        let mut number_of = |made: Vec<bool>| {
            *numbers.entry(made).or_insert_with_key(|made| {
                webs.push(made.clone());
                webs.len() - 1
            })
        };
        let given = self.volume_change(0, last);
        let whole = Found { finding: Finding::Change, name: "all steps".into(), given, is_headline: true };
        let mut formulas = vec![Formula::change(whole, [0, last])];
        let in_all_orders = (!self.attribution.is_empty())
            .then(|| attribution::steps_of_each(last, self.sampled_orders, self.plan.options.volume.seed));
        let mut steps: Vec<usize> = (1..=last).collect();
        steps.arrange_by(|&a, &b| self.weight(b).share.abs().total_cmp(&self.weight(a).share.abs()));
        steps.arrange_by_key(|&step| !self.steps[step - 1].critical);
        for (rank, step) in steps.into_iter().enumerate() {
            let found = Found {
                finding: Finding::Step(step),
                name: self.overlay.step_name(step, 60),
                given: self.volume_weight(step),
                is_headline: self.steps[step - 1].critical && rank < CRITICAL_TOLD,
            };
            formulas.push(match &in_all_orders {
                None => Formula::change(found, [step - 1, step]),
                Some(all) => {
                    let terms = all[step - 1].iter().flat_map(|one| one.terms(step - 1));
                    Formula { found, terms: terms.map(|(made, factor)| (number_of(made), factor)).collect() }
                }
            });
        }
        for (stage, reached) in self.stages.iter().enumerate() {
            formulas.push(Formula::volume(
                stage,
                format!("volume after step {stage}"),
                reached.volume().volume(),
                false,
            ));
        }
        let species = self.overlay.union.len();
        let grid = SharedGrid { axes: self.axes, options: self.plan.options.model, engine: self.engine };
        let each_web = grid.sweep_cost(&self.overlay.union)? + given.points as f64 * self.engine.verdict_cost(species);
        Ok(Findings {
            formulas,
            needed: usize::MAX,
            cost: webs.len() as f64 * each_web,
            models: Box::new(move |web| self.model_with(&webs[web])),
            axes: self.axes,
            engine: self.engine,
            species,
        })
    }
}
