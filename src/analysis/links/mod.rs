//! From one web to another, one link at a time.

mod attribution;
mod findings;
mod plan;
mod stages;

use serde::Serialize;

pub use attribution::Attribution;
pub(crate) use findings::CRITICAL_TOLD;
pub(crate) use plan::LinkPlan;
use stages::{Stage, Stager};

use super::disagreement::{disagreement, signs_differ};
use super::edits::{Edits, FLOW_GUESSED, Starved, note_on_overdrawn};
use super::overlay::{Change, LinkAction, Overlay};
use super::{Measure, Mechanism, Plane, SharedGrid, each};
use crate::error::{Result, require};
use crate::model::{Axes, ModelOptions};
use crate::numerics::{Engine, Progress, StableVolume, VolumeOptions};
use crate::sorting::Arrange;
use crate::web::{Graph, Web};

/// A link is critical if its change is at least this share of the largest value in the sequence.
const CRITICAL_SHARE: f64 = 0.25;
/// The most profiles that are kept for drawing.
const MAX_PLANES: usize = 30;
const MAX_ORDERS: usize = 10_000;

/// The order in which the differing links change.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkOrder {
    /// The largest predator first. Species without sizes go by trophic level.
    #[default]
    TopDown,
    /// The smallest predator first.
    BottomUp,
    /// Shuffled, with this seed.
    Random(u64),
    /// Every differing link once, as the names of its prey and its predator.
    Given(Vec<[String; 2]>),
    /// Every order, which gives each link an [`Attribution`]. The steps are then those from the top down.
    All {
        /// Above 8 links, orders are sampled: this many, or by default from 16 to 128.
        sampled: Option<usize>,
    },
}

/// The choices of a [`LinkSequence`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkOptions {
    /// How both webs are modelled.
    pub model: ModelOptions,
    /// The order of the changes.
    pub order: LinkOrder,
    /// What becomes of a consumer that loses its prey between two webs. By default it counts as a producer, as it would
    /// in the second web.
    pub starved: Starved,
    /// What makes a link critical, and what is drawn.
    pub measure: Measure,
    /// For the changes of the stable volume. Its seed also draws the sampled orders.
    pub volume: VolumeOptions,
}

impl Default for LinkOptions {
    fn default() -> Self {
        Self {
            model: ModelOptions::default(),
            order: LinkOrder::default(),
            starved: Starved::Produce,
            measure: Measure::default(),
            volume: VolumeOptions::default(),
        }
    }
}

/// One change of a link, and the stability after it.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkStep {
    /// Its number, from 1.
    pub step: usize,
    /// Whether the link comes or goes.
    pub action: LinkAction,
    /// The name of the species that is eaten.
    pub prey: String,
    /// The name of the species that eats.
    pub predator: String,
    /// The number of stable points.
    pub stable: usize,
    /// P.
    pub proportion_stable: f64,
    /// P after the step, less P before it.
    pub change: f64,
    /// Whether its change, or over all orders its mean change, is clear and at least a quarter of the measure's largest
    /// value in the sequence.
    pub critical: bool,
    /// Whether it took the predator's last prey, so that the predator dies or counts as a producer.
    pub without_prey: bool,
    /// Whether the web has collapsed, and so counts as stable nowhere.
    pub collapsed: bool,
    /// The stable volume.
    pub stable_volume: f64,
    /// Its change by this step, from the same points for both webs.
    pub stable_volume_change: f64,
    /// The standard error of that change.
    pub stable_volume_change_error: f64,
    /// In a web with flows, the species of which over 5% more is now eaten than they produced.
    pub overdrawn: Vec<String>,
}

/// The stability after each change on the way from one web to another. Species are matched by name, and keep the
/// turnover that they have in the first web, so that only the topology changes.
#[derive(Debug, Clone)]
pub struct LinkSequence {
    pub(crate) overlay: Overlay,
    pub(crate) axes: Axes,
    pub(crate) drawn: [usize; 2],
    pub(crate) points: usize,
    pub(crate) measure: Measure,
    /// The first web, and then one for each step.
    pub(crate) stages: Vec<Stage>,
    /// The stages that are worth drawing, rising. A collapsed one has no profile.
    pub(crate) planes: Vec<(usize, Option<Plane>)>,
    /// The number of orders behind the attribution, unless those are all.
    pub(crate) sampled_orders: Option<usize>,
    /// What to tell of the whole change, and of each critical step, where P and the volume go opposite ways.
    pub(crate) disagreements: Vec<String>,
    steps: Vec<LinkStep>,
    attribution: Vec<Attribution>,
    /// For each step.
    mechanisms: Vec<Option<Mechanism>>,
    notes: Vec<String>,
    plan: LinkPlan,
    engine: Engine,
}

impl LinkPlan {
    /// `drawn` are the dimensions of the profiles that are kept for the figure.
    pub fn compute(
        self,
        axes: &Axes,
        drawn: [usize; 2],
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<LinkSequence> {
        let LinkOptions { model, measure, volume, starved, .. } = self.options;
        let all_orders = if let LinkOrder::All { sampled } = self.options.order { Some(sampled) } else { None };
        let wanted = all_orders.flatten().unwrap_or(MAX_ORDERS);
        require!(
            (4..=MAX_ORDERS).contains(&wanted),
            "the number of orders is {wanted}, but must lie in 4..{MAX_ORDERS}"
        );
        let grid = SharedGrid { axes: *axes, options: model, engine };
        let stager = Stager { plan: &self, grid, sampler: grid.sampler(&self.overlay.union, volume)?, progress };
        let (stages, volume_points) = stager.sequence()?;
        let mut sequence = LinkSequence {
            overlay: self.overlay.clone(),
            axes: *axes,
            drawn,
            points: axes.grid()?.points(),
            measure,
            stages,
            planes: Vec::new(),
            sampled_orders: all_orders
                .and_then(|wanted| attribution::sampled_orders(self.overlay.changes.len(), wanted)),
            disagreements: Vec::new(),
            steps: Vec::new(),
            attribution: Vec::new(),
            mechanisms: Vec::new(),
            notes: self.notes.clone(),
            plan: self.clone(),
            engine,
        };
        if all_orders.is_some() {
            sequence.attribution =
                attribution::attribute(&stager, volume_points, sequence.sampled_orders, volume.seed)?;
        }
        sequence.steps = (1..)
            .zip(&self.overlay.changes)
            .map(|(step, change)| sequence.step(step, change))
            .collect::<Result<_>>()?;
        let mechanism =
            |step: &LinkStep| if step.critical { sequence.mechanism_of(step.step, progress) } else { Ok(None) };
        sequence.mechanisms = sequence.steps.iter().map(mechanism).collect::<Result<_>>()?;
        let profile = |stage: usize| {
            self.remains(&self.first_changes(stage))?.standing().map(|web| grid.profile(&web, progress)).transpose()
        };
        let plane = |&stage: &usize| Ok((stage, profile(stage)?.map(|profile| Plane::of(&profile.map, drawn))));
        sequence.planes = each(&sequence.stages_to_draw(), progress, plane)?;
        for [from, to] in sequence.spans_at_odds() {
            let Some((before, after)) = profile(from)?.zip(profile(to)?) else { continue };
            let place = if from + 1 == to { format!("at step {to}") } else { "over all steps".to_owned() };
            let told = disagreement([&before, &after], &sequence.volume_change(from, to));
            sequence.disagreements.extend(told.map(|told| format!("{place}, {told}")));
        }
        let overdrawn = (0..self.overlay.union.len())
            .filter(|species| sequence.stages.iter().any(|stage| stage.overdrawn.contains(species)));
        let overdrawn = self.overlay.union.list(overdrawn);
        sequence
            .notes
            .extend((!overdrawn.is_empty()).then(|| format!("on the way, {}", note_on_overdrawn(&overdrawn))));
        sequence.notes.extend(sequence.stages.iter().any(|stage| stage.has_guesses).then(|| FLOW_GUESSED.to_owned()));
        let hungry =
            (0..self.overlay.union.len()).filter(|one| sequence.stages.iter().any(|stage| stage.starved.contains(one)));
        let hungry =
            self.overlay.union.list(hungry.filter(|&one| starved == Starved::Produce || self.overlay.stays(one)));
        sequence.notes.extend((!hungry.is_empty()).then(|| format!("on the way, {}", starved.note(&hungry))));
        let rough =
            (1..sequence.stages.len()).find_map(|step| volume.shortfall(&sequence.volume_change(step - 1, step)));
        sequence.notes.extend(rough);
        Ok(sequence)
    }
}

impl LinkSequence {
    /// Computes a profile and a volume for each step, on the current rayon pool. Fails if the webs have no species in
    /// common.
    pub fn compute(
        first: &Web,
        second: &Web,
        axes: &Axes,
        options: &LinkOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        LinkPlan::new(first, second, options)?.compute(axes, axes.space().usual_plane(), engine, progress)
    }

    /// The same, from a web to its edited self. The edits say what becomes of the starved.
    pub fn of_edits(
        web: &Web,
        edits: &Edits,
        axes: &Axes,
        options: &LinkOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        LinkPlan::of_edits(web, edits, options)?.compute(axes, axes.space().usual_plane(), engine, progress)
    }

    /// P after this many steps: that of the first web at 0, and of the second after them all.
    ///
    /// # Panics
    ///
    /// If the sequence has fewer steps.
    pub fn proportion_after(&self, steps: usize) -> f64 {
        self.stages[steps].stable as f64 / self.points as f64
    }

    /// The changes, in their order.
    pub fn steps(&self) -> &[LinkStep] {
        &self.steps
    }

    /// For each step, its link's part over all orders. Empty unless the order is [`LinkOrder::All`].
    pub fn attribution(&self) -> &[Attribution] {
        &self.attribution
    }

    /// The critical steps, largest change first.
    pub fn critical(&self) -> Vec<&LinkStep> {
        let mut critical: Vec<&LinkStep> = self.steps.iter().filter(|step| step.critical).collect();
        critical.arrange_by(|a, b| self.weight(b.step).share.abs().total_cmp(&self.weight(a.step).share.abs()));
        critical
    }

    /// The instability that a critical step removes or brings, by the step's number. `None` for any other step, for a
    /// collapse, and where the step does not clearly change the volume the way that its link does.
    pub fn mechanism(&self, step: usize) -> Option<&Mechanism> {
        self.mechanisms.get(step.checked_sub(1)?)?.as_ref()
    }

    /// What else differs between the webs, and what was assumed, for the user to read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// By the measure, after this many steps.
    pub(crate) fn value(&self, steps: usize) -> StableVolume {
        match self.measure {
            Measure::Volume => self.stages[steps].volume().volume(),
            Measure::Grid => StableVolume::exactly(self.proportion_after(steps)),
        }
    }

    pub(crate) fn volume_change(&self, from: usize, to: usize) -> StableVolume {
        self.stages[to].volume().change_from(&self.stages[from].volume())
    }

    /// The whole sequence and its critical steps, as far as P and the volume go opposite ways in them.
    fn spans_at_odds(&self) -> Vec<[usize; 2]> {
        let critical = self.steps.iter().filter(|step| step.critical).map(|step| [step.step - 1, step.step]);
        let mut spans: Vec<[usize; 2]> = [[0, self.steps.len()]].into_iter().chain(critical).collect();
        spans.dedup();
        spans.retain(|&[from, to]| {
            signs_differ(self.proportion_after(to) - self.proportion_after(from), &self.volume_change(from, to))
        });
        spans
    }

    /// By the measure.
    fn change(&self, step: usize) -> StableVolume {
        match self.measure {
            Measure::Volume => self.volume_change(step - 1, step),
            Measure::Grid => {
                let [before, after] = [step - 1, step].map(|stage| self.stages[stage].stable as f64);
                StableVolume::exactly((after - before) / self.points as f64)
            }
        }
    }

    /// What a step's link is judged by: its mean change over all orders if that is known, and otherwise its own.
    pub(crate) fn weight(&self, step: usize) -> StableVolume {
        match (self.attribution.get(step - 1), self.measure) {
            (None, _) => self.change(step),
            (Some(part), Measure::Volume) => part.volume_change(),
            (Some(part), Measure::Grid) => {
                StableVolume { error: part.error, ..StableVolume::exactly(part.mean_change) }
            }
        }
    }

    fn step(&self, step: usize, change: &Change) -> Result<LinkStep> {
        let largest = (0..self.stages.len()).map(|stage| self.value(stage).share).fold(0.0, f64::max);
        let takes_prey = change.action == LinkAction::Remove && change.prey != change.predator;
        let weight = self.weight(step);
        let volume_change = self.volume_change(step - 1, step);
        Ok(LinkStep {
            step,
            action: change.action,
            prey: self.overlay.union.name(change.prey).to_owned(),
            predator: self.overlay.union.name(change.predator).to_owned(),
            stable: self.stages[step].stable,
            proportion_stable: self.proportion_after(step),
            change: self.proportion_after(step) - self.proportion_after(step - 1),
            critical: weight.is_clear() && weight.share.abs() >= CRITICAL_SHARE * largest,
            without_prey: takes_prey && Graph::of(&self.overlay.links_after(step)?).prey[change.predator].is_empty(),
            collapsed: self.stages[step].is_collapsed(),
            stable_volume: self.stages[step].volume().volume().share,
            stable_volume_change: volume_change.share,
            stable_volume_change_error: volume_change.error,
            overdrawn: self.stages[step].overdrawn.iter().map(|&one| self.overlay.union.name(one).to_owned()).collect(),
        })
    }

    /// Whether a step changes anything that the measure can tell.
    pub(crate) fn shows(&self, step: usize) -> bool {
        let [before, after] = [&self.stages[step - 1], &self.stages[step]];
        match self.measure {
            Measure::Volume => self.change(step).is_clear() || before.is_collapsed() != after.is_collapsed(),
            Measure::Grid => before.fingerprint != after.fingerprint,
        }
    }

    /// The first, the last unless it looks like an earlier one, and the steps that change most.
    fn stages_to_draw(&self) -> Vec<usize> {
        let last = self.stages.len() - 1;
        let mut drawn: Vec<usize> = (1..=last).filter(|&step| self.shows(step)).collect();
        drawn.arrange_by(|&a, &b| self.change(b).share.abs().total_cmp(&self.change(a).share.abs()));
        drawn.truncate(MAX_PLANES - 2);
        drawn.push(0);
        drawn.sort_unstable();
        let is_like_the_last = self.stages[drawn[drawn.len() - 1]].fingerprint == self.stages[last].fingerprint;
        drawn.extend((!is_like_the_last).then_some(last));
        drawn
    }
}
