//! Does a finding hold when the data are uncertain? It is measured again in many draws, each of which is a whole web.

mod impact;
mod profile;
mod trial;
mod wording;

use serde::Serialize;

pub(crate) use impact::ImpactSigns;
pub(crate) use profile::StableShares;
pub(crate) use trial::{DrawRow, Trial};

use super::findings::{Finding, Found};
use super::{Comparison, Keystones, LinkSequence};
use crate::error::{Result, require};
use crate::model::SpreadLevel;
use crate::numerics::{Axis, Progress, StableVolume, VolumeOptions};
use crate::statistics::{Moments, quantile};

/// The weight spread at which headlines are tried unasked.
pub(crate) const USUAL_SPREAD: f64 = 0.3;
const USUAL_DRAWS: usize = 32;
const MAX_DRAWS: usize = 100_000;
const MAX_LEVELS: usize = 101;
/// Beyond this, one weight or rate in twenty would be off by a factor of more than 350.
const MAX_FACTOR_SPREAD: f64 = 3.0;
/// The whole usual range of F.
const MAX_EXPONENT_SPREAD: f64 = 2.0;
/// The share of the draws that lies beyond each end of a range.
const TAIL: f64 = 0.05;

/// How uncertain the data are. One of the three spreads may be swept.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SpreadOptions {
    /// Each link's weight is multiplied by `exp(X z)`, with `z` standard normal. 0.3 puts 95% of the weights within a
    /// factor of 1.8.
    pub weight: Axis,
    /// Each turnover rate is multiplied likewise.
    pub turnover: Axis,
    /// Each species' S, F and M are moved by up to this much either way.
    pub exponent: Axis,
    /// At each level. The default is 32.
    pub draws: usize,
    /// Its seed gives the draws and their points. With an error, each draw gets as many points as the finding took.
    pub volume: VolumeOptions,
}

impl Default for SpreadOptions {
    fn default() -> Self {
        let none = Axis::known(0.0);
        Self { weight: none, turnover: none, exponent: none, draws: USUAL_DRAWS, volume: VolumeOptions::default() }
    }
}

impl SpreadOptions {
    /// Each spread's name, its values and its limit.
    fn kinds(&self) -> [(&'static str, Axis, f64); 3] {
        [
            ("weight", self.weight, MAX_FACTOR_SPREAD),
            ("turnover", self.turnover, MAX_FACTOR_SPREAD),
            ("exponent", self.exponent, MAX_EXPONENT_SPREAD),
        ]
    }

    pub(crate) fn check(&self) -> Result<()> {
        for (name, axis, most) in self.kinds() {
            require!(
                axis.low() >= 0.0 && axis.high() <= most,
                "--{name}-spread is {axis}, but must lie in 0..{most}; 0.3 is a modest spread"
            );
            require!(axis.count() <= MAX_LEVELS, "--{name}-spread may have {MAX_LEVELS} values, not {}", axis.count());
        }
        let swept = self.kinds().iter().filter(|(_, axis, _)| axis.is_swept()).count();
        require!(swept <= 1, "only one of the spreads may be an axis; give each of the others one value");
        require!((2..=MAX_DRAWS).contains(&self.draws), "--draws is {}, but must lie in 2..{MAX_DRAWS}", self.draws);
        self.volume.check()
    }

    pub(crate) fn has_spread(&self) -> bool {
        self.kinds().iter().any(|(_, axis, _)| axis.high() > 0.0)
    }

    /// The name and the values of the spread that is swept.
    pub(crate) fn swept(&self) -> Option<(&'static str, Axis)> {
        self.kinds().into_iter().find(|(_, axis, _)| axis.is_swept()).map(|(name, axis, _)| (name, axis))
    }

    fn levels(&self) -> Vec<SpreadLevel> {
        // Levels are looked up by their values, so 0.1 must not come out as 0.09999999999999999.
        let value = |axis: Axis, index: usize| (axis.value(index.min(axis.count() - 1)) * 1e12).round() / 1e12;
        let level = |index: usize| {
            let [weight, turnover, exponent] = self.kinds().map(|(_, axis, _)| value(axis, index));
            SpreadLevel { weight, turnover, exponent }
        };
        (0..self.swept().map_or(1, |(_, axis)| axis.count())).map(level).collect()
    }
}

/// One finding over the draws at one level of spread.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// The three spreads.
    #[serde(flatten)]
    pub level: SpreadLevel,
    /// The number of draws.
    pub draws: usize,
    /// The finding's mean.
    pub mean: f64,
    /// The standard error of that, from sampling both the draws and the points.
    pub error: f64,
    /// The value that 5% of the draws fall below.
    pub low: f64,
    /// The one that 5% exceed.
    pub high: f64,
    /// For a change, the share of the draws in which it has the sign that it has in the web as given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub same_sign: Option<f64>,
    /// For a change, whether both `low` and `high` have that sign.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holds: Option<bool>,
    /// The number of draws in which a web collapses. It then counts as stable nowhere.
    pub collapsed: usize,
    /// The number in which over 5% more is eaten of some species than it produced.
    pub overdrawn: usize,
}

impl Spread {
    /// A draw without a value is NaN. It counts against the sign.
    fn of(level: SpreadLevel, found: &Found, values: &[f64]) -> Self {
        let given = found.given.share;
        let known: Moments = values.iter().copied().filter(|value| !value.is_nan()).collect();
        let [low, high] = [TAIL, 1.0 - TAIL].map(|share| quantile(values.iter().copied(), share).unwrap_or(f64::NAN));
        let has_sign = |value: f64| value * given > 0.0;
        let count = values.len() as f64;
        let same_sign = values.iter().filter(|&&value| has_sign(value)).count() as f64 / count;
        let holds = has_sign(low) && has_sign(high) && known.count() as f64 >= (1.0 - TAIL) * count;
        Self {
            level,
            draws: values.len(),
            mean: known.mean().unwrap_or(f64::NAN),
            error: known.standard_error().unwrap_or(f64::NAN),
            low,
            high,
            same_sign: found.finding.has_sign().then_some(same_sign),
            holds: found.finding.has_sign().then_some(holds),
            collapsed: 0,
            overdrawn: 0,
        }
    }
}

/// One finding in all draws.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Tried {
    pub found: Found,
    /// For each level.
    pub spread: Vec<Spread>,
    /// For each level, its value in each draw.
    pub values: Vec<Vec<f64>>,
    /// Whether the points of one draw are too few to be sure of its sign.
    is_rough: bool,
}

impl Tried {
    /// At the greatest spread.
    pub fn widest(&self) -> &Spread {
        &self.spread[self.spread.len() - 1]
    }
}

/// The findings of an analysis in many draws of uncertain data.
///
/// ```
/// use webstab::{Axes, Comparison, Draws, Engine, Finding, Model, SpreadOptions, Web};
///
/// let model = |lower| Model::new(&Web::ul(30, 5, lower)?, &Default::default());
/// let axes = Axes::new("0:1:10".parse()?, "0:2:20".parse()?, "1:2:3".parse()?);
/// let comparison = Comparison::compute(&model(17)?, &model(18)?, &axes, &Default::default(), Engine::Fast, &())?;
/// assert!(comparison.volume_change().is_clear());
///
/// let mut options = SpreadOptions::default();
/// options.weight = "0.3".parse()?;
/// let draws = Draws::of_comparison(&comparison, &options, &())?;
/// assert_eq!(draws.spread(Finding::Change).unwrap()[0].holds, Some(false));
/// # Ok::<(), webstab::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Draws {
    pub(crate) options: SpreadOptions,
    /// The main finding first.
    pub(crate) tried: Vec<Tried>,
    /// The number of findings that were left out to keep the cost down.
    pub(crate) left_out: usize,
    pub(crate) stable_shares: Option<StableShares>,
    /// For each level, in the draws of an impact.
    pub(crate) impact_signs: Vec<ImpactSigns>,
}

impl Draws {
    /// Tries the change and both volumes, on the current rayon pool. Both webs get the same draws.
    pub fn of_comparison(comparison: &Comparison, options: &SpreadOptions, progress: &dyn Progress) -> Result<Self> {
        Trial::new(comparison.remeasurable(), options)?.run(progress)
    }

    /// Tries the whole change, each step's, and the volume after each step.
    pub fn of_links(sequence: &LinkSequence, options: &SpreadOptions, progress: &dyn Progress) -> Result<Self> {
        Trial::new(sequence.remeasurable()?, options)?.run(progress)
    }

    /// Tries the intact web's volume and the clear changes. Where those are costly, it takes the 15 largest of each kind.
    pub fn of_keystones(keystones: &Keystones, options: &SpreadOptions, progress: &dyn Progress) -> Result<Self> {
        Trial::new(keystones.remeasurable()?, options)?.run(progress)
    }

    /// The findings that were tried, the main one first.
    pub fn findings(&self) -> Vec<Finding> {
        self.tried.iter().map(|tried| tried.found.finding).collect()
    }

    /// One entry for each level of spread. `None` if the finding was not tried.
    pub fn spread(&self, finding: Finding) -> Option<&[Spread]> {
        self.get(finding).map(|tried| tried.spread.as_slice())
    }

    pub(crate) fn get(&self, finding: Finding) -> Option<&Tried> {
        self.tried.iter().find(|tried| tried.found.finding == finding)
    }
}

fn exact_finding(finding: Finding, name: &str, value: f64, is_headline: bool) -> Found {
    Found { finding, name: name.to_owned(), given: StableVolume::exactly(value), is_headline }
}
