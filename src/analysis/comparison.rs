//! Two models on one grid.

use rayon::prelude::*;

use super::Profile;
use crate::error::Result;
use crate::model::{Axes, Model};
use crate::numerics::{Engine, Progress};

/// Spectra cost a hundred times more than verdicts. A grid beyond this many points, for 30 species, is thinned.
const SPECTRA_AT_30_SPECIES: f64 = 8000.0;

#[derive(Debug, Clone)]
pub(crate) struct Comparison {
    pub profiles: [Profile; 2],
    /// The grid of `largest_real_parts`.
    pub coarse: Axes,
    pub largest_real_parts: Vec<[f64; 2]>,
}

impl Comparison {
    pub fn compute(models: [&Model; 2], axes: &Axes, engine: Engine, progress: &dyn Progress) -> Result<Self> {
        let profiles = [
            Profile::compute(models[0], axes, engine, progress)?,
            Profile::compute(models[1], axes, engine, progress)?,
        ];
        let size = models[0].len().max(models[1].len()) as f64;
        let budget = (SPECTRA_AT_30_SPECIES * (30.0 / size).powi(2)).clamp(200.0, 200_000.0);
        let shrink = (budget / axes.grid()?.points() as f64).powf(1.0 / axes.swept().len().max(1) as f64);
        let coarse = Axes::from_fn(|parameter| {
            axes[parameter].thinned((axes[parameter].count() as f64 * shrink).ceil() as usize)
        });
        let (grid, families) = (coarse.grid()?, models.map(|model| model.family(&coarse)));
        progress.begin(grid.points() as u64);
        let at = |point: usize| {
            progress.advance(1);
            let largest = |k: usize| {
                Ok(engine
                    .spectrum(&families[k].at(&grid.coordinates(point)), families[k].tolerance())?
                    .largest_real_part())
            };
            Ok([largest(0)?, largest(1)?])
        };
        Ok(Self {
            profiles,
            coarse,
            largest_real_parts: (0..grid.points()).into_par_iter().map(at).collect::<Result<_>>()?,
        })
    }

    /// Whether a point is stable in the first web and in the second.
    pub fn verdicts(&self, point: usize) -> [bool; 2] {
        self.profiles.each_ref().map(|profile| profile.stable()[point])
    }
}
