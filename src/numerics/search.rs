//! The choice between testing every point of a grid and following its boundaries.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};

use super::updates::ByLines;
use super::{Engine, Family, Grid, Progress, StabilityTest, Verdicts, boundary};
use crate::error::Result;

/// Up to this many species, every point is tested unless the user says otherwise.
const ALWAYS_CHEAP: usize = 64;
/// So it is for a sweep that costs no more than this, in the unit of [`Costs`](super::sweep::Costs).
const CHEAP: f64 = 2.5;

/// Which points of a grid are tested.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Search {
    /// Every point.
    #[default]
    All,
    /// A coarse lattice, and every boundary that it meets. The other verdicts are inferred, so an island or a
    /// thin strip that lies between the lattice's points can be missed.
    Boundary,
}

impl Search {
    /// `All` where that is cheap for each of the families. It depends on them and on the grid alone.
    pub(crate) fn usual(families: &[&Family], grid: &Grid) -> Result<Self> {
        Self::within(CHEAP, families, grid)
    }

    /// The same, where only this cost counts as cheap.
    pub(crate) fn within(cheap: f64, families: &[&Family], grid: &Grid) -> Result<Self> {
        for family in families.iter().filter(|family| family.size() > ALWAYS_CHEAP) {
            let test = StabilityTest::new(family, grid, Engine::Fast)?;
            if Self::All.cost(&test, grid) > cheap.max(1.5 * Self::Boundary.cost(&test, grid)) {
                return Ok(Self::Boundary);
            }
        }
        Ok(Self::All)
    }

    /// In the unit of [`Costs`](super::sweep::Costs).
    pub(crate) fn cost(self, test: &StabilityTest, grid: &Grid) -> f64 {
        match self {
            Self::Boundary if !test.is_singular() => test.costs().verdict * boundary::expected_test_count(grid) as f64,
            _ => test.cost_of(grid),
        }
    }

    /// `stable_cells` are the lowest corners of cells that are known to hold a stable point. Begins a stage of
    /// `progress`.
    pub(crate) fn run(
        self,
        test: &StabilityTest,
        grid: &Grid,
        stable_cells: &[usize],
        progress: &dyn Progress,
    ) -> Result<Verdicts> {
        if self == Self::All || test.is_singular() {
            progress.begin(grid.points() as u64);
            let inferred = (self == Self::Boundary).then(|| vec![false; grid.points()]);
            return Ok(Verdicts { inferred, ..test.verdicts(grid.into(), progress)? });
        }
        let lines = RefCell::new(ByLines::new(test, grid));
        let test = |points: &[usize], progress: &dyn Progress| lines.borrow_mut().verdicts(points, progress);
        boundary::follow(grid, &test, boundary::Hints { points: &[], stable_cells }, progress)
    }
}

impl Verdicts {
    pub fn search(&self) -> Search {
        if self.inferred.is_some() { Search::Boundary } else { Search::All }
    }

    /// What was inferred on this grid and what that could miss, if anything was.
    pub fn inference(&self, grid: &Grid) -> Option<String> {
        let tested = self.tested_count();
        let ([across, up], planes) = boundary::block(grid);
        let depth = if planes > 1 { format!(" in {planes} neighbouring planes") } else { String::new() };
        (tested < grid.points()).then(|| {
            format!(
                "{tested} of {} points were tested, and the rest inferred. An island smaller than about {across} × {up} \
                 steps{depth} can be missed, and so can a thin strip, however long; --search all tests every point",
                grid.points()
            )
        })
    }
}
