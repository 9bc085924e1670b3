//! What each link and each species does for stability.

#[cfg(test)]
mod agreement;
mod closer;
mod findings;
mod measure;
mod plan;
mod screen;

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

pub(crate) use closer::FALSE_SHARE;
pub(crate) use findings::RANKED;
pub(crate) use measure::{Foreknown, Measured};
pub(crate) use plan::KeystonePlan;

use super::batches::{Batches, Unsaved};

use super::disagreement::{OPPOSITE_SIGNS, disagreement, is_marked, signs_differ};
use super::edits::{Collapse, FLOW_GUESSED, FLOWS_CONSERVED, Remains, Starved};
use super::{Measure, Mechanism, Profile, each};
use crate::error::{Result, require};
use crate::model::{Axes, LinkShares, Model, ModelOptions};
use crate::numerics::{Engine, Progress, StableVolume, VolumeOptions};
use crate::sorting::Arrange;
use crate::web::Web;

/// Of each kind of edit, at most this many collapses and this many changes are told first.
const HEADLINES: usize = 3;

/// What [`Keystones`] removes in turn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Removals {
    /// Each link and each species.
    #[default]
    All,
    /// Only the links.
    Links,
    /// Only the species.
    Species,
}

/// The choices of [`Keystones`].
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct KeystoneOptions {
    /// How the web is modelled.
    pub model: ModelOptions,
    /// What is removed.
    pub removals: Removals,
    /// Also tries each link that the web lacks.
    pub additions: bool,
    /// What becomes of a consumer that loses its prey.
    pub starved: Starved,
    /// Tries only this species and its links.
    pub only: Option<String>,
    /// What the edits are ranked and drawn by.
    pub measure: Measure,
    /// For the changes of the stable volume.
    pub volume: VolumeOptions,
}

/// One change to a web. Species are given by their place in [`Web::species`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// A link goes.
    RemoveLink {
        /// The species that was eaten.
        prey: usize,
        /// The species that ate it.
        predator: usize,
    },
    /// A link comes.
    AddLink {
        /// The species that is eaten.
        prey: usize,
        /// The species that eats.
        predator: usize,
    },
    /// A species goes, with its links.
    RemoveSpecies(usize),
}

impl Edit {
    /// 0 for a link that goes, 1 for a species, and 2 for a link that comes.
    pub(crate) fn kind(self) -> usize {
        match self {
            Self::RemoveLink { .. } => 0,
            Self::RemoveSpecies(_) => 1,
            Self::AddLink { .. } => 2,
        }
    }
}

/// The stability after one edit. It is absent if no food web is left.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EditOutcome {
    /// What was changed.
    pub edit: Edit,
    /// The number of stable points.
    pub stable: Option<usize>,
    /// P.
    pub proportion_stable: Option<f64>,
    /// P after the edit, less P of the intact web.
    pub change: Option<f64>,
    /// The change of the stable volume, from the same points for both webs.
    pub volume_change: Option<StableVolume>,
    /// Whether the change is a finding. By volume, about 5% at most of the findings of one kind are due to chance. By P,
    /// every change is one.
    pub is_finding: bool,
    /// The consumers that lost their food.
    pub starved: Vec<usize>,
    /// In a web with flows, the species of which over 5% more is now eaten than they produced.
    pub overdrawn: Vec<usize>,
    /// For the first three clear changes of each kind, the instability that the edit removes or brings.
    pub mechanism: Option<Mechanism>,
    pub(crate) collapse: Option<Collapse>,
    /// In a web with flows, those of the link that goes or comes.
    pub(crate) shares: Option<LinkShares>,
    /// What to tell if P and the volume change in opposite directions.
    pub(crate) disagreement: Option<String>,
}

impl EditOutcome {
    /// Whether fewer than two species are left or, where consumers die, none of those or under half of all. With flows,
    /// also whether those have no balance or no living producer. What is left then has no change to its name.
    pub fn is_collapse(&self) -> bool {
        self.collapse.is_some()
    }
}

/// The stability without each link and each species in turn. Every species keeps the turnover that it has in the
/// intact web, so that only the topology changes.
#[derive(Debug, Clone)]
pub struct Keystones {
    plan: KeystonePlan,
    /// Of measuring all edits, in the unit of the tests' costs.
    cost: f64,
    pub(crate) measure: Measure,
    intact: Profile,
    intact_volume: StableVolume,
    outcomes: Vec<EditOutcome>,
    notes: Vec<String>,
}

impl Keystones {
    /// Computes a profile and a volume for each edit, on the current rayon pool.
    pub fn compute(
        web: &Web,
        axes: &Axes,
        options: &KeystoneOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let plan = KeystonePlan::new(web, axes, options, engine)?;
        let edits: Vec<usize> = (0..plan.edits.len()).collect();
        let known = plan.foreknow(&edits, &mut Unsaved { progress }, progress)?;
        let measured = each(&edits, progress, |&edit| plan.measure(edit, &known, progress))?;
        Self::of(&plan, &measured, &mut Unsaved { progress }, progress)
    }

    /// From the numbers of each of the plan's edits.
    pub(crate) fn of(
        plan: &KeystonePlan,
        measured: &[Measured],
        batches: &mut dyn Batches,
        progress: &dyn Progress,
    ) -> Result<Self> {
        require!(
            measured.len() == plan.edits.len(),
            "the saved edits are not those of this web; --restart makes them anew"
        );
        let intact = plan.grid.profile(&plan.web, progress)?;
        let outcome = |&(&edit, measured): &(&Edit, &Measured)| {
            let remains = plan.remains(edit)?;
            Ok((remains.has_guesses, EditOutcome::of(edit, measured, remains, &plan.web, &intact)?))
        };
        let (guesses, mut outcomes): (Vec<bool>, Vec<EditOutcome>) =
            each(&plan.edits.iter().zip(measured).collect::<Vec<_>>(), progress, outcome)?.into_iter().unzip();
        let KeystoneOptions { measure, starved, volume, .. } = plan.options;
        let cost = plan.cost(&outcomes)?;
        match measure {
            Measure::Volume => {
                plan.look_closer(&mut outcomes, cost, batches, progress)?;
                closer::mark_findings(&mut outcomes);
            }
            Measure::Grid => {
                outcomes.iter_mut().for_each(|one| one.is_finding = one.change.is_some_and(|change| change != 0.0))
            }
        }
        outcomes.iter_mut().for_each(EditOutcome::mark_disagreement);
        rank(&mut outcomes, measure, intact.stable_count());
        let intact_volume = plan.intact_volume(progress)?;
        let mut notes = plan.notes.clone();
        notes.extend(plan.web.flows().map(|_| FLOWS_CONSERVED.to_owned()));
        notes.extend(guesses.contains(&true).then(|| FLOW_GUESSED.to_owned()));
        notes.extend(outcomes.iter().any(|outcome| !outcome.overdrawn.is_empty()).then(|| OVERDRAWING.to_owned()));
        notes.extend(outcomes.iter().any(|outcome| !outcome.starved.is_empty()).then(|| note_on(starved).to_owned()));
        notes.extend(outcomes.iter().find_map(|outcome| volume.shortfall(&outcome.volume_change?)));
        let mut keystones = Self { plan: plan.clone(), cost, measure, intact, intact_volume, outcomes, notes };
        keystones.explain_headlines(progress)?;
        Ok(keystones)
    }

    /// A mechanism costs many spectra, and the reason for a disagreement a profile, so only the headlines get them.
    fn explain_headlines(&mut self, progress: &dyn Progress) -> Result<()> {
        let headlines: Vec<Edit> = self.headlines().iter().map(|outcome| outcome.edit).collect();
        let KeystonePlan { grid, options, intact, .. } = &self.plan;
        // A link and a species may leave the same web.
        let mut explained: Vec<(Web, StableVolume, Option<Mechanism>)> = Vec::new();
        for outcome in self.outcomes.iter_mut().filter(|outcome| headlines.contains(&outcome.edit)) {
            let Some((edited, change)) = self.plan.remains(outcome.edit)?.web.zip(outcome.volume_change) else {
                continue;
            };
            let models = [intact, &Model::new(&edited, &options.model)?];
            outcome.mechanism = match explained.iter().find(|(web, known, _)| *web == edited && *known == change) {
                Some((.., mechanism)) => mechanism.clone(),
                None => Mechanism::of_change(models, &change, &grid.axes, options.volume.seed, grid.engine, progress)?,
            };
            explained.push((edited.clone(), change, outcome.mechanism.clone()));
            if outcome.disagreement.is_some() {
                outcome.disagreement = disagreement([&self.intact, &grid.profile(&edited, progress)?], &change);
            }
        }
        Ok(())
    }

    /// With its turnover fixed.
    pub(crate) fn web(&self) -> &Web {
        &self.plan.web
    }

    /// The first findings of each kind, and the first of the others on which the two measures are far apart.
    pub(crate) fn headlines(&self) -> Vec<&EditOutcome> {
        let is_far_apart = |outcome: &&EditOutcome| {
            let changes = outcome.disagreement.as_ref().and(outcome.change.zip(outcome.volume_change));
            changes.is_some_and(|(change, volume)| is_marked(change, &volume))
        };
        let mut headlines: Vec<&EditOutcome> = Vec::new();
        for kind in [1, 0, 2] {
            let of_kind = self.findings().into_iter().filter(|outcome| outcome.edit.kind() == kind);
            let (collapses, changes): (Vec<&EditOutcome>, _) = of_kind.partition(|outcome| outcome.is_collapse());
            headlines.extend(collapses.iter().take(HEADLINES).chain(changes.iter().take(HEADLINES)));
            headlines.extend(changes.into_iter().skip(HEADLINES).filter(is_far_apart).take(HEADLINES));
        }
        headlines
    }

    /// The profile of the web as it was given.
    pub fn intact(&self) -> &Profile {
        &self.intact
    }

    /// Its stable volume.
    pub fn intact_volume(&self) -> &StableVolume {
        &self.intact_volume
    }

    /// All edits, the largest change first. By volume, collapses come before them, and changes that are no findings last.
    pub fn outcomes(&self) -> &[EditOutcome] {
        &self.outcomes
    }

    /// The collapses, and then the changes that are findings.
    pub fn findings(&self) -> Vec<&EditOutcome> {
        let collapses = self.outcomes.iter().filter(|outcome| outcome.is_collapse());
        collapses.chain(self.outcomes.iter().filter(|outcome| outcome.is_finding)).collect()
    }

    /// What was assumed, for the user to read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// By the measure. A change of P has no error.
    pub(crate) fn change(&self, outcome: &EditOutcome) -> Option<StableVolume> {
        match self.measure {
            Measure::Volume => outcome.volume_change,
            Measure::Grid => outcome.change.map(StableVolume::exactly),
        }
    }

    pub(crate) fn fate_of_the_starved(&self) -> &'static str {
        match self.plan.options.starved {
            Starved::Produce => "made producers",
            Starved::Die => "starved",
        }
    }
}

impl EditOutcome {
    fn mark_disagreement(&mut self) {
        let is_at_odds =
            self.change.zip(self.volume_change).is_some_and(|(change, volume)| signs_differ(change, &volume));
        self.disagreement = is_at_odds.then(|| OPPOSITE_SIGNS.to_owned());
    }

    fn of(edit: Edit, measured: &Measured, remains: Remains, web: &Web, intact: &Profile) -> Result<Self> {
        let proportion_stable = measured.stable.map(|stable| stable as f64 / intact.stable().len() as f64);
        let stands = remains.collapse.is_none();
        let change = proportion_stable.filter(|_| stands).map(|after| after - intact.proportion_stable());
        let volume_change = measured.volume_change().filter(|_| stands);
        let shares = match (edit, &remains.web) {
            _ if web.flows().is_none() => None,
            (Edit::RemoveLink { prey, predator }, _) => LinkShares::of(web, prey, predator)?,
            // An added link starves nobody, so the species keep their places.
            (Edit::AddLink { prey, predator }, Some(edited)) => LinkShares::of(edited, prey, predator)?,
            _ => None,
        };
        Ok(Self {
            edit,
            stable: measured.stable,
            proportion_stable,
            change,
            volume_change,
            starved: remains.starved,
            overdrawn: remains.overdrawn,
            mechanism: None,
            collapse: remains.collapse,
            shares,
            disagreement: None,
            is_finding: false,
        })
    }
}

const OVERDRAWING: &str = "some edits ask more of a species than it produced (see the column overdrawn). Its turnover is \
    then assumed to rise to meet that, and it has no other mortality left, which alone can change the stability; the \
    real web may lose it instead";

fn rank(outcomes: &mut [EditOutcome], measure: Measure, stable_when_intact: usize) {
    let weight = |outcome: &EditOutcome| match outcome.volume_change {
        None => f64::INFINITY,
        Some(change) => change.share.abs() + f64::from(outcome.is_finding),
    };
    match measure {
        Measure::Volume => outcomes.arrange_by(|a, b| weight(b).total_cmp(&weight(a))),
        Measure::Grid => {
            let stable = |outcome: &EditOutcome| outcome.stable.filter(|_| !outcome.is_collapse());
            outcomes
                .arrange_by_key(|outcome| Reverse(stable(outcome).map(|stable| stable.abs_diff(stable_when_intact))))
        }
    }
}

fn note_on(starved: Starved) -> &'static str {
    match starved {
        Starved::Produce => {
            "a consumer that a removal leaves without prey counts as a producer (see the column starved); \
             --starved die removes it instead"
        }
        Starved::Die => {
            "species that a removal starves are removed too (see the column starved), and a smaller web is often more \
             stable"
        }
    }
}
