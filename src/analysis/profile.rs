//! Stability over a grid.

use crate::error::Result;
use crate::model::{Axes, Model, Parameter, Point, Space};
use crate::numerics::{
    Axis, Engine, Family, Grid, Methods, Progress, Purpose, Sampled, Sampler, Search, StableVolume, Stage, Tester,
    Verdicts, VolumeOptions,
};

/// Which points of a grid are stable.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    axes: Axes,
    pub(crate) swept: Swept,
}

/// The verdicts of any model over a grid.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Swept {
    pub space: Space,
    pub grid: Grid,
    pub verdicts: Verdicts,
    /// Where no point of the grid is stable, one between them that a volume found to be.
    pub missed_point: Option<Vec<f64>>,
}

impl Swept {
    pub fn compute(
        family: &Family,
        space: Space,
        search: Search,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Self::by(&Tester::new(family, &space.grid()?, engine)?, space, search, None, progress)
    }

    /// A search overlooks no stable region that the points of the volume have hit.
    pub fn by(
        tester: &Tester,
        space: Space,
        search: Search,
        volume: Option<&Sampled>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let grid = space.grid()?;
        let verdicts = search.run(tester, &grid, volume.map_or(&[], |volume| &volume.stable_cells), progress)?;
        let missed_point =
            volume.filter(|_| !verdicts.stable.contains(&true)).and_then(|volume| volume.stable_point.clone());
        Ok(Self { space, grid, verdicts, missed_point })
    }

    /// The sweep and the volume of its ranges, as one stage of `progress`.
    pub fn with_volume(
        tester: &Tester,
        space: Space,
        search: Search,
        options: VolumeOptions,
        progress: &dyn Progress,
    ) -> Result<(Self, StableVolume)> {
        let grid = space.grid()?;
        let cost = search.cost(tester, &grid);
        let sampler = Sampler::new(&[tester], &grid, options, Purpose::Volume, cost)?;
        progress.expect(cost + sampler.cost(&[tester]));
        let [sampling, sweeping] = Stage::split(progress, [sampler.cost(&[tester]), cost]);
        let [sampled] = sampler.run([tester], &sampling)?;
        Ok((Self::by(tester, space, search, Some(&sampled), &sweeping)?, sampled.estimate.volume()))
    }

    pub fn stable_count(&self) -> usize {
        self.verdicts.stable.iter().filter(|&&stable| stable).count()
    }

    pub fn proportion_stable(&self) -> f64 {
        self.stable_count() as f64 / self.grid.points() as f64
    }

    /// What was inferred and what that could miss, if anything was.
    pub fn inference(&self) -> Option<String> {
        self.verdicts.inference(&self.grid)
    }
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
        let grid = axes.grid()?;
        let family = model.family(axes)?;
        let tester = Tester::new(&family, &grid, engine)?;
        Ok(Sampler::new(&[&tester], &grid, *options, Purpose::Volume, tester.cost_of(&grid))?
            .run([&tester], progress)?[0]
            .estimate
            .volume())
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
        Ok(Self { axes: *axes, swept: Swept::compute(&model.family(axes)?, axes.space(), search, engine, progress)? })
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
        let grid = axes.grid()?;
        let family = model.family(axes)?;
        let tester = Tester::new(&family, &grid, engine)?;
        let (swept, volume) = Swept::with_volume(&tester, axes.space(), search, *options, progress)?;
        Ok((Self { axes: *axes, swept }, volume))
    }

    /// The sweep of a web's model, as a profile.
    pub(crate) fn of(swept: Swept) -> Result<Self> {
        Ok(Self { axes: Axes::of(&swept.space)?, swept })
    }

    pub(crate) fn plane(&self, drawn: [Parameter; 2]) -> super::Plane {
        super::Plane::of(&self.swept, drawn.map(|parameter| parameter as usize))
    }

    /// The axes of the grid.
    pub fn axes(&self) -> &Axes {
        &self.axes
    }

    /// For each point, whether it is stable. S changes slowest, then F, M and the rest in the order of [`Parameter`].
    pub fn stable(&self) -> &[bool] {
        &self.swept.verdicts.stable
    }

    /// The point with this place in [`Profile::stable`].
    pub fn point(&self, index: usize) -> Point {
        Point::from_fn(|parameter| self.swept.grid.coordinate(index, parameter as usize))
    }

    /// The number of stable points.
    pub fn stable_count(&self) -> usize {
        self.swept.stable_count()
    }

    /// P: the share of points that are stable.
    pub fn proportion_stable(&self) -> f64 {
        self.swept.proportion_stable()
    }

    /// The number of points that were tested.
    pub fn tested_count(&self) -> usize {
        self.swept.verdicts.tested_count()
    }

    /// Whether the verdict with this place in [`Profile::stable`] was taken from the region around it.
    pub fn is_inferred(&self, index: usize) -> bool {
        self.swept.verdicts.is_inferred(index)
    }

    /// How many of the tested points each method settled.
    pub fn methods(&self) -> Methods {
        self.swept.verdicts.methods
    }

    pub(crate) fn grid(&self) -> &Grid {
        &self.swept.grid
    }
}
