//! Stability over a grid.

use super::{StabilityMap, Sweep};
use crate::error::Result;
use crate::model::{Axes, Model, Parameter, Point, System};
use crate::numerics::{Axis, Engine, Grid, Methods, Progress, Search, StableVolume, VolumeOptions};

/// Which points of a grid are stable.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    axes: Axes,
    pub(crate) map: StabilityMap,
}

impl Axes {
    /// The grid of the `profile` command: S in 0..1, F in 0..2 and M in 1..2, with 100, 200 and 10 values up to 600
    /// species. It is meant for the search that [`Search::default_for`] gives.
    pub fn full_for(species: usize) -> Self {
        match species {
            0..=600 => Self::usual_ranges(100, 10),
            601..=1000 => Self::usual_ranges(50, 5),
            1001..=1500 => Self::usual_ranges(22, 3),
            _ => Self::default_for(species),
        }
    }

    /// A grid over the same ranges that is cheap to test at every point, and so is coarser above 64 species.
    pub fn default_for(species: usize) -> Self {
        let (production, mortality) = match species {
            0..=64 => (100, 10),
            65..=100 => (50, 10),
            101..=160 => (30, 5),
            161..=260 => (20, 5),
            261..=360 => (16, 3),
            361..=520 => (12, 3),
            521..=800 => (7, 2),
            801..=1500 => (3, 2),
            _ => (2, 2),
        };
        Self::usual_ranges(production, mortality)
    }

    fn usual_ranges(production: usize, mortality: usize) -> Self {
        Self::new(
            Axis::known_range(Parameter::Production.usual_range(), production),
            Axis::known_range(Parameter::Feeding.usual_range(), 2 * production),
            Axis::known_range(Parameter::Mortality.usual_range(), mortality),
        )
    }
}

impl Search {
    /// [`Search::All`] where that is cheap. It depends on the model and the axes, never on a clock or the threads.
    pub fn default_for(model: &Model, axes: &Axes) -> Result<Self> {
        let grid = axes.grid()?;
        Self::usual(&[&model.family(axes)?], &grid)
    }
}

impl StableVolume {
    /// Samples the ranges of the swept axes, on the current rayon pool. Their numbers of values only bound the cost.
    pub fn compute(
        model: &Model,
        axes: &Axes,
        options: &VolumeOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        axes.grid()?;
        let family = model.family(axes)?;
        let [sampled] = Sweep::new([&family], &axes.space(), Search::All, *options, engine)?.volumes(progress)?;
        Ok(sampled.estimate.volume())
    }
}

impl Profile {
    /// Tests every point, on the current rayon pool. The result does not depend on the number of threads.
    pub fn compute(model: &Model, axes: &Axes, engine: Engine, progress: &dyn Progress) -> Result<Self> {
        Self::search(model, axes, Search::All, engine, progress)
    }

    /// The same, but that the search chooses the points to test. A boundary search samples the volume too, as
    /// [`Profile::with_volume`] does, and overlooks no stable region that its points hit.
    pub fn search(model: &Model, axes: &Axes, search: Search, engine: Engine, progress: &dyn Progress) -> Result<Self> {
        if search == Search::Boundary {
            return Ok(Self::with_volume(model, axes, search, &VolumeOptions::default(), engine, progress)?.0);
        }
        axes.grid()?;
        Ok(Self { axes: *axes, map: StabilityMap::of(&model.family(axes)?, &axes.space(), search, engine, progress)? })
    }

    /// The profile and the stable volume of its ranges, as the `profile` command gives them.
    pub fn with_volume(
        model: &Model,
        axes: &Axes,
        search: Search,
        options: &VolumeOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<(Self, StableVolume)> {
        let system = System::from(model.clone());
        let (map, volume) = StabilityMap::with_volume(&system, &axes.space(), search, options, engine, progress)?;
        Ok((Self { axes: *axes, map }, volume))
    }

    /// The sweep of a web's model, as a profile.
    pub(crate) fn of(map: StabilityMap) -> Result<Self> {
        Ok(Self { axes: Axes::of(&map.space)?, map })
    }

    pub(crate) fn plane(&self, drawn: [Parameter; 2]) -> super::Plane {
        super::Plane::of(&self.map, drawn.map(|parameter| parameter as usize))
    }

    /// The axes of the grid.
    pub fn axes(&self) -> &Axes {
        &self.axes
    }

    /// For each point, whether it is stable. S changes slowest, then F, M and the rest in the order of [`Parameter`].
    pub fn stable(&self) -> &[bool] {
        &self.map.verdicts.stable
    }

    /// The point with this place in [`Profile::stable`].
    pub fn point(&self, index: usize) -> Point {
        Point::from_fn(|parameter| self.map.grid.coordinate(index, parameter as usize))
    }

    /// The number of stable points.
    pub fn stable_count(&self) -> usize {
        self.map.stable_count()
    }

    /// P: the share of points that are stable.
    pub fn proportion_stable(&self) -> f64 {
        self.map.proportion_stable()
    }

    /// The number of points that were tested.
    pub fn tested_count(&self) -> usize {
        self.map.verdicts.tested_count()
    }

    /// Whether the verdict with this place in [`Profile::stable`] was taken from the region around it.
    pub fn is_inferred(&self, index: usize) -> bool {
        self.map.verdicts.is_inferred(index)
    }

    /// How many of the tested points each method settled.
    pub fn methods(&self) -> Methods {
        self.map.verdicts.methods
    }

    pub(crate) fn grid(&self) -> &Grid {
        &self.map.grid
    }
}
