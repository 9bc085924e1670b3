//! The edits that [`Keystones`] tries, each of which can be measured by itself.

use serde::{Deserialize, Serialize};

use super::{Edit, KeystoneOptions};
use crate::analysis::edits::{Remains, Unedited};
use crate::analysis::shared_grid::{SharedGrid, Silent, count_stable};
use crate::error::Result;
use crate::model::{Axes, Model};
use crate::numerics::{Engine, Estimate, Progress, Sample, Sampler, StableVolume};
use crate::web::Web;

/// The numbers of one edit. All are absent if the web collapses.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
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

#[derive(Debug, Clone)]
pub(crate) struct KeystonePlan {
    /// With its turnover fixed.
    pub web: Web,
    unedited: Unedited,
    pub edits: Vec<Edit>,
    pub(super) options: KeystoneOptions,
    pub(super) grid: SharedGrid,
    pub(super) notes: Vec<String>,
    sampler: Sampler,
    /// The intact web's, at the sampler's first levels.
    samples: Vec<Sample>,
}

impl KeystonePlan {
    pub fn new(
        web: &Web,
        axes: &Axes,
        options: &KeystoneOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let model = Model::new(web, &options.model)?;
        let web = web.with_turnover(model.turnover())?;
        let edits = all_edits(&web, options)?;
        let grid = SharedGrid { axes: *axes, options: options.model, engine };
        let sampler = grid.sampler(&web, options.volume)?;
        let mut samples: Vec<Sample> = Vec::new();
        grid.ask(Some(&web), |test| {
            let mut sample = Sample::default();
            for each in sampler.levels() {
                sampler.extend(&mut sample, test, each, &Silent { whole: progress })?;
                samples.push(sample.clone());
                // With this margin, few changes need more points than the intact web has.
                if sample.estimate().volume().error <= 0.6 * options.volume.wanted_error() {
                    break;
                }
            }
            Ok(())
        })?;
        let notes = model.notes().to_vec();
        let unedited = Unedited::of(&web, options.starved)?;
        Ok(Self { unedited, web, edits, options: options.clone(), grid, notes, sampler, samples })
    }

    pub(super) fn intact_volume(&self) -> Estimate {
        self.samples[self.samples.len() - 1].estimate()
    }

    pub fn remains(&self, edit: Edit) -> Result<Remains> {
        let web = &self.web;
        let (relinked, gone) = match edit {
            Edit::AddLink { prey, predator } => (web.linked(prey, predator)?, None),
            Edit::RemoveLink { prey, predator } => {
                (web.unlinked(|link| link.prey == prey && link.predator == predator)?, None)
            }
            Edit::RemoveSpecies(gone) => (web.unlinked(|link| link.prey == gone || link.predator == gone)?, Some(gone)),
        };
        self.unedited.remains(relinked, gone.as_slice())
    }

    /// Of the web after an edit, or of the intact one. `None` if no web is left.
    pub(super) fn model(&self, edit: Option<Edit>) -> Result<Option<Model>> {
        let web = match edit {
            Some(edit) => self.remains(edit)?.web,
            None => Some(self.web.clone()),
        };
        web.map(|web| Model::new(&web, &self.options.model)).transpose()
    }

    /// Doubles the points of both webs until the change is precise enough.
    pub fn measure(&self, edit: Edit, progress: &dyn Progress) -> Result<Measured> {
        let Some(edited) = self.remains(edit)?.web else { return Ok(Measured::default()) };
        let progress = &Silent { whole: progress };
        self.grid.ask(Some(&edited), |test| {
            let stable = self.grid.verdicts(test, progress)?.as_deref().map(count_stable);
            let mut measured = Measured { stable, ..Measured::default() };
            let mut before = Sample::default();
            let mut after = Sample::default();
            for (level, each) in self.sampler.levels().enumerate() {
                match self.samples.get(level) {
                    Some(sample) => before.clone_from(sample),
                    None => self
                        .grid
                        .ask(Some(&self.web), |intact| self.sampler.extend(&mut before, intact, each, progress))?,
                }
                self.sampler.extend(&mut after, test, each, progress)?;
                let change = after.estimate().change_from(&before.estimate());
                measured.volume_change = Some(change.share);
                measured.volume_change_error = Some(change.error);
                measured.volume_points = Some(change.points as u64);
                if change.error <= self.options.volume.wanted_error() {
                    break;
                }
            }
            Ok(measured)
        })
    }
}

fn all_edits(web: &Web, options: &KeystoneOptions) -> Result<Vec<Edit>> {
    let only = options.only.as_ref().map(|name| web.find(name)).transpose()?;
    let counts = |prey: usize, predator: usize| {
        (web.has_cannibalism(options.model.keep_self_links) || prey != predator)
            && only.is_none_or(|only| only == prey || only == predator)
    };
    let present = web.links().iter().filter(|link| counts(link.prey, link.predator));
    let mut edits: Vec<Edit> =
        present.map(|link| Edit::RemoveLink { prey: link.prey, predator: link.predator }).collect();
    edits.extend((0..web.len()).filter(|&species| only.is_none_or(|only| only == species)).map(Edit::RemoveSpecies));
    if options.additions {
        for predator in 0..web.len() {
            let absent =
                (0..web.len()).filter(|&prey| counts(prey, predator) && web.link_between(prey, predator).is_none());
            edits.extend(absent.map(|prey| Edit::AddLink { prey, predator }));
        }
    }
    Ok(edits)
}
