//! The draws of an impact. Each has its own stable points, and its own medians over them.

use serde::Serialize;

use super::trial::{DrawRow, Further, LevelTally, Trial};
use super::{Draws, Spread, SpreadOptions, TAIL, Tried, exact_finding};
use crate::analysis::findings::{Finding, Findings};
use crate::analysis::shared_grid::evenly_spaced;
use crate::analysis::{Impact, Profile};
use crate::error::{Result, require};
use crate::model::Model;
use crate::numerics::{Engine, Points, Progress, StabilityTest, StableVolume, spectrum_cost};
use crate::sorting::Arrange;
use crate::web::place_of;

/// The medians of a draw are over at most this many stable points, and all their impacts over this many numbers.
const STABLE_POINTS: usize = 256;
const MAX_VALUES: usize = 8_000_000;
/// They are sought among this many points of the grid, or where few are stable among up to the second number.
const CANDIDATES: [usize; 2] = [512, 8192];
/// Figures show this many totals and effects against a spread that is swept.
const HEADLINES: usize = 3;

/// How the signs of all impacts fare at one level of spread.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct ImpactSigns {
    /// The number of draws that have no impacts. They count against every sign.
    pub without_stable_point: usize,
    /// Entry `[i][j]` is the share of the draws in which the effect of `j` on `i` has the sign that it has as given.
    pub impact_same_sign: Vec<Vec<f64>>,
    /// For each species, the share of the draws in which it has the largest total impact.
    pub most_influential: Vec<f64>,
}

impl ImpactSigns {
    pub fn holds(&self, affected: usize, pushed: usize) -> bool {
        self.impact_same_sign[affected][pushed] >= 1.0 - TAIL
    }
}

struct ImpactsOfDraws<'a> {
    given: &'a Impact,
    profile: &'a Profile,
    pushed: Option<usize>,
    engine: Engine,
    /// Points of the profile's grid.
    candidates: Vec<usize>,
}

impl ImpactsOfDraws<'_> {
    fn size(&self) -> usize {
        self.given.names().len()
    }

    /// Each species' total impact, and then the effects of the push on each.
    fn kept(&self, impact: &Impact) -> Vec<f64> {
        let effects = |pushed: usize| (0..self.size()).map(move |affected| impact.effect(affected, pushed).impact);
        impact.total_impact().into_iter().chain(self.pushed.into_iter().flat_map(effects)).collect()
    }

    fn signs(&self, tally: &LevelTally, draws: usize) -> ImpactSigns {
        let size = self.size();
        let given = [self.kept(self.given)];
        let (kept, count) = if tally.is_given() { (&given[..], 1) } else { (&tally.kept[..], draws) };
        let mut most_influential = vec![0.0; size];
        for totals in kept.iter().filter_map(|values| values.get(..size)) {
            let first = (0..size).fold(0, |best, next| if totals[next] > totals[best] { next } else { best });
            most_influential[first] += 1.0;
        }
        let same_sign = |entry: usize| match tally.is_given() {
            true => 1.0,
            false => tally.sums.get(entry).map_or(0.0, |sum| sum / draws as f64),
        };
        ImpactSigns {
            without_stable_point: kept.iter().filter(|values| values.is_empty()).count(),
            impact_same_sign: (0..size).map(|row| (row * size..).take(size).map(same_sign).collect()).collect(),
            most_influential: most_influential.into_iter().map(|times| times / count as f64).collect(),
        }
    }
}

impl Further for ImpactsOfDraws<'_> {
    fn cost(&self) -> f64 {
        // An inverse costs about a fifth of a spectrum.
        let inverses = STABLE_POINTS as f64 * spectrum_cost(self.size()) / 5.0;
        inverses + self.candidates.len() as f64 * self.engine.verdict_cost(self.size())
    }

    fn measure(&self, model: &Model, row: &mut DrawRow, progress: &dyn Progress) -> Result<()> {
        let size = self.size();
        let grid = self.profile.grid();
        let family = model.family(self.profile.axes())?;
        let test = StabilityTest::new(&family, grid, self.engine)?;
        let verdicts = test.verdicts(Points::Chosen { grid, points: &self.candidates }, progress)?;
        let stable = self.candidates.iter().zip(verdicts.stable).filter(|&(_, stable)| stable);
        let stable: Vec<usize> = stable.map(|(&point, _)| point).collect();
        if stable.is_empty() {
            return Ok(());
        }
        let impact =
            Impact::at(&stable, MAX_VALUES.min(STABLE_POINTS * size * (size + 2)), model, self.profile, progress)?;
        let sign = |impact: &Impact, entry: usize| impact.effect(entry / size, entry % size).impact.partial_cmp(&0.0);
        row.summed = (0..size * size).map(|entry| f64::from(sign(&impact, entry) == sign(self.given, entry))).collect();
        row.kept = self.kept(&impact);
        Ok(())
    }

    fn conclude(&self, levels: &[LevelTally], draws: &mut Draws) -> Result<()> {
        let size = self.size();
        let count = draws.options.draws;
        let given = self.kept(self.given);
        let is_whole = |values: &Vec<f64>| values.is_empty() || values.len() == given.len();
        require!(levels.iter().flat_map(|tally| &tally.kept).all(is_whole), "the draws are of another web");
        for (first, finding) in [(0, Finding::TotalImpact as fn(usize) -> Finding), (size, Finding::Effect)] {
            let mut places: Vec<usize> = (first..given.len()).take(size).collect();
            places.arrange_by(|&a, &b| given[b].abs().total_cmp(&given[a].abs()));
            for (rank, place) in places.into_iter().enumerate() {
                let species = place - first;
                let found =
                    exact_finding(finding(species), &self.given.names()[species], given[place], rank < HEADLINES);
                let values = |tally: &LevelTally| match tally.is_given() {
                    true => vec![given[place]; count],
                    false => tally.kept.iter().map(|values| values.get(place).copied().unwrap_or(f64::NAN)).collect(),
                };
                let values: Vec<Vec<f64>> = levels.iter().map(values).collect();
                let spread = |(volume, values): (&Spread, &Vec<f64>)| Spread {
                    collapsed: volume.collapsed,
                    overdrawn: volume.overdrawn,
                    ..Spread::of(volume.level, &found, values)
                };
                let spread = draws.tried[0].spread.iter().zip(&values).map(spread).collect();
                draws.tried.push(Tried { found, spread, values, is_rough: false });
            }
        }
        draws.impact_signs = levels.iter().map(|tally| self.signs(tally, count)).collect();
        Ok(())
    }
}

impl<'a> Trial<'a> {
    pub fn of_impact(
        model: &'a Model,
        profile: &'a Profile,
        impact: &'a Impact,
        pushed: Option<&str>,
        options: &SpreadOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        require!(impact.names() == model.names(), "the impacts are those of another web");
        let pushed = pushed.map(|name| place_of(name, model.names().iter().map(String::as_str))).transpose()?;
        let volume = StableVolume::compute(model, profile.axes(), &options.volume, engine, progress)?;
        let wanted =
            ((STABLE_POINTS as f64 / profile.proportion_stable()) as usize).clamp(CANDIDATES[0], CANDIDATES[1]);
        let candidates = evenly_spaced(profile.stable().len(), wanted).collect();
        let trial = Self::new(Findings::of_volume(model, profile.axes(), volume, engine), options)?;
        Ok(trial.with(ImpactsOfDraws { given: impact, profile, pushed, engine, candidates }))
    }
}

impl Draws {
    /// Tries the stable volume, each species' total impact, the sign of every impact, and the effects of a push on the
    /// named species. `profile` and `impact` are those of the model.
    pub fn of_impact(
        model: &Model,
        profile: &Profile,
        impact: &Impact,
        pushed: Option<&str>,
        options: &SpreadOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Trial::of_impact(model, profile, impact, pushed, options, engine, progress)?.run(progress)
    }

    /// For each level of spread, the share of the draws in which an impact has the sign that it has in the web as given.
    /// It is empty unless these are the draws of an impact that has both species.
    pub fn impact_same_sign(&self, affected: usize, pushed: usize) -> Vec<f64> {
        self.impact_signs
            .iter()
            .filter_map(|signs| signs.impact_same_sign.get(affected)?.get(pushed).copied())
            .collect()
    }
}
