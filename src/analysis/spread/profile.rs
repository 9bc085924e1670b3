//! The draws of a profile: its volume, and the share of the draws that are stable in each cell of its plane.

use super::trial::{DrawRow, Further, LevelTally, Trial};
use super::{Draws, SpreadOptions};
use crate::analysis::findings::Findings;
use crate::analysis::{Plane, Profile, StabilityMap};
use crate::error::Result;
use crate::model::Model;
use crate::numerics::{Engine, Progress, StabilityTest, StableVolume};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct StableShares {
    pub given: Plane,
    /// The mean over the draws.
    pub drawn: Plane,
}

/// Searches the profile's grid in each draw, as the profile itself was searched.
struct PlaneOfDraws<'a> {
    profile: &'a Profile,
    drawn: [usize; 2],
    engine: Engine,
    cost: f64,
}

impl Further for PlaneOfDraws<'_> {
    fn cost(&self) -> f64 {
        self.cost
    }

    fn measure(&self, model: &Model, row: &mut DrawRow, progress: &dyn Progress) -> Result<()> {
        let StabilityMap { space, verdicts, .. } = &self.profile.map;
        let family = model.family(self.profile.axes())?;
        let map = StabilityMap::of(&family, space, verdicts.search(), self.engine, progress)?;
        row.summed = Plane::of(&map, self.drawn).values().to_vec();
        Ok(())
    }

    fn conclude(&self, levels: &[LevelTally], draws: &mut Draws) -> Result<()> {
        let given = Plane::of(&self.profile.map, self.drawn);
        // A draw that collapsed has added nothing, and so is stable nowhere.
        let share = |cell: usize| levels[0].sums.get(cell).map_or(0.0, |sum| sum / draws.options.draws as f64);
        draws.stable_shares = Some(StableShares { drawn: given.with_values(share), given });
        Ok(())
    }
}

impl<'a> Trial<'a> {
    /// With `drawn` dimensions, and unless the spread is swept, it also maps the share of the draws that are stable.
    pub fn of_profile(
        model: &'a Model,
        profile: &'a Profile,
        volume: StableVolume,
        drawn: Option<[usize; 2]>,
        options: &SpreadOptions,
        engine: Engine,
    ) -> Result<Self> {
        let trial = Self::new(Findings::of_volume(model, profile.axes(), volume, engine), options)?;
        let Some(drawn) = drawn.filter(|_| options.has_spread() && options.swept().is_none()) else { return Ok(trial) };
        let family = model.family(profile.axes())?;
        let test = StabilityTest::new(&family, profile.grid(), engine)?;
        let cost = profile.map.verdicts.search().cost(&test, profile.grid());
        Ok(trial.with(PlaneOfDraws { profile, drawn, engine, cost }))
    }
}

impl Draws {
    /// Tries the stable volume of the profile's ranges, on the current rayon pool. Unless the spread is swept, each draw
    /// also gets a profile, for [`figure::spread`](crate::figure::spread()). `profile` is that of the model.
    pub fn of_profile(
        model: &Model,
        profile: &Profile,
        options: &SpreadOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let volume = StableVolume::compute(model, profile.axes(), &options.volume, engine, progress)?;
        Trial::of_profile(model, profile, volume, Some(profile.map.space.usual_plane()), options, engine)?.run(progress)
    }
}
