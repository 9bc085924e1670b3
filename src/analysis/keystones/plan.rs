//! The edits that [`Keystones`](super::Keystones) tries, each of which can be measured by itself.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Edit, KeystoneOptions, Removals};
use crate::analysis::edits::{Remains, Unedited};
use crate::analysis::shared_grid::{SharedGrid, Silent};
use crate::error::{Result, require};
use crate::model::{Axes, Model};
use crate::numerics::{Engine, Progress, Sample, Sampler, StableVolume};
use crate::web::{Graph, Web};

#[derive(Debug, Clone)]
pub(crate) struct KeystonePlan {
    /// With its turnover fixed.
    pub web: Web,
    pub(super) intact: Model,
    unedited: Unedited,
    pub edits: Vec<Edit>,
    pub(super) options: KeystoneOptions,
    pub(super) grid: SharedGrid,
    pub(super) notes: Vec<String>,
    pub(super) sampler: Sampler,
    /// The intact web's so far, by the points of each scrambling.
    samples: Arc<Mutex<BTreeMap<usize, Sample>>>,
    /// For each edit, the place of one that leaves the same web, and is measured in its stead. Mostly that is its own.
    pub(super) proxies: Vec<usize>,
}

impl KeystonePlan {
    pub fn new(web: &Web, axes: &Axes, options: &KeystoneOptions, engine: Engine) -> Result<Self> {
        let model = Model::new(web, &options.model)?;
        let web = web.with_turnover(model.turnover())?;
        let grid = SharedGrid { axes: *axes, options: options.model, engine };
        let mut plan = Self {
            edits: all_edits(&web, options)?,
            proxies: Vec::new(),
            intact: Model::new(&web, &options.model)?,
            unedited: Unedited::of(&web, options.starved)?,
            sampler: grid.sampler(&web, options.volume)?.for_single_changes(),
            notes: model.notes().to_vec(),
            options: options.clone(),
            samples: Arc::default(),
            grid,
            web,
        };
        let graph = Graph::of(&plan.web);
        plan.proxies = (0..plan.edits.len()).map(|edit| plan.proxy(edit, &graph)).collect::<Result<_>>()?;
        Ok(plan)
    }

    /// To take its only prey from a predator is, as a rule, to take the predator.
    fn proxy(&self, edit: usize, graph: &Graph) -> Result<usize> {
        let Edit::RemoveLink { predator, .. } = self.edits[edit] else { return Ok(edit) };
        let is_specialist = graph.prey[predator].len() == 1;
        let removal =
            is_specialist.then(|| self.edits.iter().position(|&other| other == Edit::RemoveSpecies(predator)));
        let Some(other) = removal.flatten() else { return Ok(edit) };
        let is_same = self.remains(self.edits[edit])?.web == self.remains(self.edits[other])?.web;
        Ok(if is_same { other } else { edit })
    }

    /// Brings a sample of the intact web to the sampler's next level. Its points are tested only once for all edits.
    pub(super) fn extend_intact(&self, sample: &mut Sample, each: usize, progress: &dyn Progress) -> Result<()> {
        // The lock is not held during the tests, in which this thread may take up another edit.
        let samples = || self.samples.lock().unwrap_or_else(PoisonError::into_inner);
        let known = samples().get(&each).cloned();
        match known {
            Some(known) => *sample = known,
            None => {
                self.grid.ask(Some(&self.web), |test| {
                    self.sampler.extend(sample, test, each, &Silent { whole: progress })
                })?;
                samples().insert(each, sample.clone());
            }
        }
        Ok(())
    }

    /// It is somewhat more precise than a change has to be.
    pub(super) fn intact_volume(&self, progress: &dyn Progress) -> Result<StableVolume> {
        let mut sample = Sample::default();
        for each in self.sampler.levels() {
            self.extend_intact(&mut sample, each, progress)?;
            if sample.estimate().volume().error <= 0.6 * self.options.volume.wanted_error() {
                break;
            }
        }
        Ok(sample.estimate().volume())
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

    /// After an edit, or intact. `None` if no web is left.
    pub(super) fn web_after(&self, edit: Option<Edit>) -> Result<Option<Web>> {
        edit.map_or_else(|| Ok(Some(self.web.clone())), |edit| Ok(self.remains(edit)?.web))
    }

    /// Likewise.
    pub(super) fn model(&self, edit: Option<Edit>) -> Result<Option<Model>> {
        self.web_after(edit)?.map(|web| Model::new(&web, &self.options.model)).transpose()
    }
}

fn all_edits(web: &Web, options: &KeystoneOptions) -> Result<Vec<Edit>> {
    let only = options.only.as_ref().map(|name| web.find(name)).transpose()?;
    let counts = |prey: usize, predator: usize| {
        (web.has_cannibalism(options.model.keep_self_links) || prey != predator)
            && only.is_none_or(|only| only == prey || only == predator)
    };
    let mut edits: Vec<Edit> = Vec::new();
    if options.removals != Removals::Species {
        let present = web.links().iter().filter(|link| counts(link.prey, link.predator));
        edits.extend(present.map(|link| Edit::RemoveLink { prey: link.prey, predator: link.predator }));
    }
    if options.removals != Removals::Links {
        edits
            .extend((0..web.len()).filter(|&species| only.is_none_or(|only| only == species)).map(Edit::RemoveSpecies));
    }
    if options.additions {
        for predator in 0..web.len() {
            let absent =
                (0..web.len()).filter(|&prey| counts(prey, predator) && web.link_between(prey, predator).is_none());
            edits.extend(absent.map(|prey| Edit::AddLink { prey, predator }));
        }
    }
    require!(!edits.is_empty(), "there is no link to remove; --removals species tries the species");
    Ok(edits)
}
