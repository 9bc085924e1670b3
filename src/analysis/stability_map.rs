//! The verdicts of any model over a grid, and the volume of its ranges.

use crate::error::Result;
use crate::model::{Space, System};
use crate::numerics::{
    Engine, Family, Grid, Progress, Purpose, Sampled, Sampler, Search, StabilityTest, StableVolume, Stage, Verdicts,
    VolumeOptions,
};

/// Which points of a [`Space`] are stable. It is to any [`System`] what a [`Profile`](crate::Profile) is to a web.
#[derive(Debug, Clone, PartialEq)]
pub struct StabilityMap {
    pub(crate) space: Space,
    pub(crate) grid: Grid,
    pub(crate) verdicts: Verdicts,
    /// Where no point of the grid is stable, one between them that a volume found to be.
    pub(crate) missed_point: Option<Vec<f64>>,
}

/// Families that are searched on one grid, and whose volumes come from the same points.
pub(crate) struct Sweep<'a, const COUNT: usize> {
    pub tests: [StabilityTest<'a>; COUNT],
    space: Space,
    search: Search,
    sampler: Sampler,
    /// Of searching the grid for each family.
    pub search_costs: [f64; COUNT],
}

impl<'a, const COUNT: usize> Sweep<'a, COUNT> {
    pub fn new(
        families: [&'a Family; COUNT],
        space: &Space,
        search: Search,
        options: VolumeOptions,
        engine: Engine,
    ) -> Result<Self> {
        let grid = space.grid()?;
        let mut tests: Vec<StabilityTest> = Vec::new();
        for family in families {
            tests.push(StabilityTest::new(family, &grid, engine)?);
        }
        let mut tests = tests.into_iter();
        let tests = families.map(|_| tests.next().expect("there is a test for each family"));
        let search_costs = tests.each_ref().map(|test| search.cost(test, &grid));
        let sampler = Sampler::new(&tests.each_ref(), &grid, options, Purpose::Volume, search_costs.iter().sum())?;
        Ok(Self { tests, space: space.clone(), search, sampler, search_costs })
    }

    pub fn volume_cost(&self) -> f64 {
        self.sampler.cost(&self.tests.each_ref())
    }

    /// Begins a stage of `progress`.
    pub fn volumes(&self, progress: &dyn Progress) -> Result<[Sampled; COUNT]> {
        self.sampler.run(self.tests.each_ref(), progress)
    }

    /// Of the family in this place.
    pub fn map(&self, family: usize, volume: &Sampled, progress: &dyn Progress) -> Result<StabilityMap> {
        StabilityMap::around(&self.tests[family], &self.space, self.search, volume, progress)
    }
}

impl StabilityMap {
    /// A search overlooks no stable region that the points of the volume have hit.
    pub(super) fn around(
        test: &StabilityTest,
        space: &Space,
        search: Search,
        volume: &Sampled,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let grid = space.grid()?;
        let verdicts = search.run(test, &grid, &volume.stable_cells, progress)?;
        let missed_point = volume.stable_point.clone().filter(|_| !verdicts.stable.contains(&true));
        Ok(Self { space: space.clone(), grid, verdicts, missed_point })
    }
    /// Runs on the current rayon pool. The result does not depend on the number of threads.
    pub fn compute(
        system: &System,
        space: &Space,
        search: Search,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Self::of(&system.family(space)?, space, search, engine, progress)
    }

    /// The same, with the stable volume of the ranges. A boundary search then overlooks no stable region that the
    /// volume's points hit.
    pub fn with_volume(
        system: &System,
        space: &Space,
        search: Search,
        options: &VolumeOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<(Self, StableVolume)> {
        let family = system.family(space)?;
        let sweep = Sweep::new([&family], space, search, *options, engine)?;
        let costs = [sweep.volume_cost(), sweep.search_costs[0]];
        progress.expect(costs.iter().sum());
        let [sampling, searching] = Stage::split(progress, costs);
        let [volume] = sweep.volumes(&sampling)?;
        Ok((sweep.map(0, &volume, &searching)?, volume.estimate.volume()))
    }

    pub(crate) fn of(
        family: &Family,
        space: &Space,
        search: Search,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let grid = space.grid()?;
        let verdicts = search.run(&StabilityTest::new(family, &grid, engine)?, &grid, &[], progress)?;
        Ok(Self { space: space.clone(), grid, verdicts, missed_point: None })
    }

    /// For each point, whether it is stable. The first of [`Space::keys`] changes slowest.
    pub fn stable(&self) -> &[bool] {
        &self.verdicts.stable
    }

    pub(crate) fn stable_count(&self) -> usize {
        self.verdicts.stable.iter().filter(|&&stable| stable).count()
    }

    /// P: the share of points that are stable.
    pub fn proportion_stable(&self) -> f64 {
        self.stable_count() as f64 / self.grid.points() as f64
    }

    /// What a boundary search inferred and what that could miss, for the user to read.
    pub fn inference(&self) -> Option<String> {
        self.verdicts.inference(&self.grid)
    }
}
