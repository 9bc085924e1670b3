//! The profiles and volumes of many webs, at the same points.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Profile;
use crate::error::Result;
use crate::model::{Axes, Model, ModelOptions};
use crate::numerics::{Engine, Progress, Purpose, Sampler, StabilityTest, VolumeOptions, check_wanted};
use crate::web::Web;

/// What changes are ranked and drawn by. Both are always computed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Measure {
    /// The stable volume. A change within twice its error is no finding.
    #[default]
    Volume,
    /// P, the stable share of the grid.
    Grid,
}

impl Measure {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Volume => "stable volume",
            Self::Grid => "P",
        }
    }
}

/// What stays the same from web to web.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SharedGrid {
    pub axes: Axes,
    pub options: ModelOptions,
    pub engine: Engine,
}

/// Passes on only whether the work is still wanted.
pub(crate) struct Silent<'a> {
    pub whole: &'a dyn Progress,
}

impl Progress for Silent<'_> {
    fn is_cancelled(&self) -> bool {
        self.whole.is_cancelled()
    }
}

impl Axes {
    /// The default grid where each of many webs gets a profile: coarser than a single profile's.
    pub(crate) fn default_for_many(species: usize) -> Self {
        let full = Self::default_for(species);
        let divisor = if species <= 40 { 2 } else { 4 };
        Self::from_fn(|parameter| full[parameter].thinned(full[parameter].count() / divisor))
    }
}

impl SharedGrid {
    /// Asks something of the web's test. A collapsed web has none.
    pub fn ask<T>(&self, web: Option<&Web>, question: impl FnOnce(Option<&StabilityTest>) -> Result<T>) -> Result<T> {
        let Some(web) = web else { return question(None) };
        let family = Model::new(web, &self.options)?.family(&self.axes)?;
        question(Some(&StabilityTest::new(&family, &self.axes.grid()?, self.engine)?))
    }

    pub fn profile(&self, web: &Web, progress: &dyn Progress) -> Result<Profile> {
        Profile::compute(&Model::new(web, &self.options)?, &self.axes, self.engine, &Silent { whole: progress })
    }

    /// The verdicts on the grid. A collapsed web has none.
    pub fn verdicts(&self, test: Option<&StabilityTest>, progress: &dyn Progress) -> Result<Option<Vec<bool>>> {
        let grid = self.axes.grid()?;
        test.map(|test| Ok(test.verdicts((&grid).into(), &Silent { whole: progress })?.stable)).transpose()
    }

    /// What the verdicts of such a web on the grid cost.
    pub fn sweep_cost(&self, web: &Web) -> Result<f64> {
        let grid = self.axes.grid()?;
        self.ask(Some(web), |test| Ok(test.map_or(0.0, |test| test.cost_of(&grid))))
    }

    /// For the volumes of webs like this one.
    pub fn sampler(&self, web: &Web, options: VolumeOptions) -> Result<Sampler> {
        let grid = self.axes.grid()?;
        self.ask(Some(web), |test| {
            let sweep = test.map_or(0.0, |test| test.cost_of(&grid));
            Sampler::new(test.as_slice(), &grid, options, Purpose::Changes, sweep)
        })
    }
}

pub(crate) fn count_stable(verdicts: &[bool]) -> usize {
    verdicts.iter().filter(|&&stable| stable).count()
}

/// Up to `most` places among `count` items, one from each of as many equal stretches. Its place there moves on, or it
/// could fall in step with an axis.
pub(super) fn evenly_spaced(count: usize, most: usize) -> impl Iterator<Item = usize> {
    const GOLDEN_STEP: f64 = 0.618_033_988_749_895;
    let stretches = count.min(most);
    (0..stretches).map(move |stretch| {
        let [start, end] = [stretch, stretch + 1].map(|stretch| stretch * count / stretches);
        start + ((stretch as f64 * GOLDEN_STEP).fract() * (end - start) as f64) as usize
    })
}

/// Runs `one` on each item in parallel, as one stage of `progress`.
pub(crate) fn each<I: Sync, T: Send>(
    items: &[I],
    progress: &dyn Progress,
    one: impl Fn(&I) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    progress.begin(items.len() as u64);
    let counted = |item: &I| check_wanted(progress).and_then(|()| one(item)).inspect(|_| progress.advance(1));
    items.par_iter().with_max_len(1).map(counted).collect()
}
