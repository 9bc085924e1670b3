//! Two measures of a whole web besides its stable volume: the self-regulation that it needs, and how fast it recovers.

use serde::Serialize;

use super::shared_grid::Silent;
use super::stable_points::Region;
use crate::error::Result;
use crate::model::{Axes, Model, Parameter, Point};
use crate::numerics::{Axis, Engine, Points, Progress, StabilityTest, StableVolume, Verdict, check_wanted, crossing};
use crate::statistics::quantile;
use crate::text::{counted, roughly, rounded};
use crate::web::TimeUnit;

/// M − 1 is scanned from the first of these down to the second in equal ratios, and then at 0.
const SCANNED: [f64; 2] = [10.0, 1e-4];
/// The scan has so many values, and return times come from so many points, as far as each costs the third number in the
/// unit of the tests' costs.
const SCAN_VALUES: [usize; 2] = [24, 512];
const SCAN_COST: f64 = 0.02;
const TIMED_POINTS: [usize; 2] = [32, 1024];
const TIMING_COST: f64 = 0.06;
/// The scan stops at the first batch of values that is not stable throughout.
const SCAN_BATCHES: usize = 6;

/// The time in which a small disturbance shrinks by the factor e, over the stable points of the ranges. It is in the
/// unit of the turnover.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ReturnTime {
    /// The median.
    pub median: f64,
    /// The time that 5% of the points fall below.
    pub low: f64,
    /// The one that 5% exceed.
    pub high: f64,
    /// The number of stable points that these are from.
    pub points: usize,
    pub(crate) unit: Option<TimeUnit>,
}

/// How much self-regulation a web needs, and how fast it recovers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Resilience {
    /// The least M − 1 from which S = F = 1 is stable all the way to M = 11. For a measured web this is the diagonal
    /// strength s of de Ruiter, Neutel and Moore (1995). Absent if there is none, or if a parameter other than S, F and M
    /// is swept.
    pub self_regulation: Option<f64>,
    /// Absent if no stable point is known.
    pub return_time: Option<ReturnTime>,
}

impl Resilience {
    /// `volume` is the model's stable volume in these ranges. Runs on the current rayon pool.
    pub fn compute(
        model: &Model,
        axes: &Axes,
        volume: &StableVolume,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Self::of(&Region { model, axes, seed, engine: Engine::Fast, progress }, volume)
    }

    pub(crate) fn of(region: &Region, volume: &StableVolume) -> Result<Self> {
        let region = &Region { progress: &Silent { whole: region.progress }, ..*region };
        Ok(Self {
            self_regulation: if Self::has_one_setting(region.model, region.axes) {
                self_regulation(region)?
            } else {
                None
            },
            return_time: if volume.share > 0.0 { return_time(region, volume)? } else { None },
        })
    }

    /// Whether the parameters other than S, F and M each have one value for this model.
    pub(crate) fn has_one_setting(model: &Model, axes: &Axes) -> bool {
        axes.swept().into_iter().all(|parameter| match parameter {
            Parameter::Production | Parameter::Feeding | Parameter::Mortality => true,
            Parameter::MortalityShare => model.has_flows(),
            _ => false,
        })
    }

    /// A line for each of the two measures that has anything to tell.
    pub(crate) fn in_words(&self, has_one_setting: bool) -> Vec<String> {
        let regulation = has_one_setting.then(|| match self.self_regulation {
            Some(least) => {
                format!("self-regulation = {}: the least M − 1 from which S = F = 1 is stable", rounded(least))
            }
            None => "no self-regulation suffices: S = F = 1 is not stable even at M = 11".to_owned(),
        });
        let time = self.return_time.map(|ReturnTime { median, low, high, points, unit }| {
            format!(
                "return time = {}{}: the median of {}, of which 90% lie from {} to {}",
                TimeUnit::after(roughly(median), unit),
                if unit.is_none() { " in the unit of the turnover" } else { "" },
                counted(points, "stable point"),
                roughly(low),
                roughly(high)
            )
        });
        regulation.into_iter().chain(time).collect()
    }
}

fn self_regulation(&Region { model, axes, engine, progress, .. }: &Region) -> Result<Option<f64>> {
    let corner =
        Point::from_slice(&axes.space().corner()).with(Parameter::Production, 1.0).with(Parameter::Feeding, 1.0);
    let [most, least] = SCANNED;
    let count = ((SCAN_COST / Engine::Fast.verdict_cost(model.len())) as usize).clamp(SCAN_VALUES[0], SCAN_VALUES[1]);
    let line = Axes::at(&corner)?.with(Parameter::Mortality, Axis::known_range((1.0, 1.0 + most), count));
    let family = model.family(&line)?;
    let test = StabilityTest::new(&family, &line.grid()?, engine)?;
    let point = |excess: f64| corner.with(Parameter::Mortality, 1.0 + excess);
    let ratio = (least / most).powf(1.0 / (count - 2) as f64);
    let scanned: Vec<f64> = (0..count - 1).map(|step| most * ratio.powi(step as i32)).chain([0.0]).collect();
    let mut stable_so_far = 0;
    for batch in scanned.chunks(count.div_ceil(SCAN_BATCHES)) {
        let values: Vec<f64> = batch.iter().flat_map(|&excess| point(excess).as_slice().to_vec()).collect();
        let verdicts = test.verdicts(Points::Listed { values: &values, dimension: Parameter::ALL.len() }, progress)?;
        stable_so_far += verdicts.stable.iter().take_while(|&&stable| stable).count();
        if verdicts.stable.contains(&false) {
            break;
        }
    }
    let spectrum_at = |excess: f64| check_wanted(progress).and_then(|()| test.spectrum(point(excess).as_slice()));
    match scanned.get(stable_so_far) {
        _ if stable_so_far == 0 => Ok(None),
        None => Ok(Some(0.0)),
        // Such a web is neutral without self-regulation, and any at all makes it stable.
        Some(0.0) if spectrum_at(0.0)?.verdict() == Verdict::Marginal => Ok(Some(0.0)),
        Some(&unstable) => Ok(Some(crossing::of_verdict(&spectrum_at, [unstable, scanned[stable_so_far - 1]])?.place)),
    }
}

fn return_time(region: &Region, volume: &StableVolume) -> Result<Option<ReturnTime>> {
    let &Region { model, axes, engine, progress, .. } = region;
    let (family, grid) = (model.family(axes)?, axes.grid()?);
    // The engine must not change the points.
    let cost = StabilityTest::new(&family, &grid, Engine::Fast)?.costs();
    let wanted = ((TIMING_COST / cost.largest_real_part) as usize).clamp(TIMED_POINTS[0], TIMED_POINTS[1]);
    let (points, _) = region.stable_points(wanted, volume.points.max((0.5 * TIMING_COST / cost.verdict) as usize))?;
    if points.is_empty() {
        return Ok(None);
    }
    let values: Vec<f64> = points.iter().flat_map(Point::as_slice).copied().collect();
    let listed = Points::Listed { values: &values, dimension: Parameter::ALL.len() };
    let parts = StabilityTest::new(&family, &grid, engine)?.largest_real_parts(listed, progress)?;
    let at = |share: f64| quantile(parts.iter().map(|part| -part.recip()), share);
    let found = || {
        Some(ReturnTime {
            median: at(0.5)?,
            low: at(0.05)?,
            high: at(0.95)?,
            points: parts.len(),
            unit: model.time_unit(),
        })
    };
    Ok(found())
}
