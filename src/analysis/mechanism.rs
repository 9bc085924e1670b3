//! Why a web is unstable: the kind of its leading mode, the period, and the species that drive it.

use rayon::prelude::*;
use serde::Serialize;

use super::eigen::{Participant, participants};
use super::shared_grid::{Silent, evenly_spaced};
use crate::error::Result;
use crate::model::{Axes, Model};
use crate::numerics::{
    Eigenvectors, Engine, Family, Matrix, Points, Progress, Sampler, Spectrum, StabilityTest, StableVolume, Verdict,
    check_wanted, least_share, spectrum_cost,
};
use crate::statistics::quantile;
use crate::text::{joined, percent, quoted, roughly};
use crate::web::TimeUnit;

/// The modes of a change are read at up to this many points, and at fewer where they are costly.
const MODES: [usize; 2] = [8, 128];
/// What may be spent on reading modes, and again on finding their points, in the unit of the tests' costs.
const AFFORDABLE: f64 = 0.1;
const MOST_POINTS: f64 = 16_384.0;
const MOST_SPECIES_LISTED: usize = 20;
/// A few species carry a mode if this many have half of the participation.
const FEW: usize = 4;
/// Modes are of one kind if this share of them is.
const MOSTLY: f64 = 0.75;
/// Periods are of one size if their quartiles are within this factor.
const ALIKE: f64 = 3.0;

/// The leading modes at some points, summed up.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mechanism {
    /// The number of points at which the mode was read.
    pub points: usize,
    /// The share of them at which it is a complex pair, and so a cycle.
    pub oscillating: f64,
    /// The median period of those.
    pub period: Option<f64>,
    /// The species by their mean participation, the largest first: up to nine tenths in all, and at most 20. Points at
    /// which the eigenvalue is repeated do not count, so it may be empty.
    pub species: Vec<Participant>,
    #[serde(skip)]
    period_quartiles: Option<[f64; 2]>,
    /// The share of the points at which it neither grows nor decays.
    #[serde(skip)]
    neutral: f64,
    #[serde(skip)]
    time_unit: Option<TimeUnit>,
}

/// The leading mode at one point.
struct Mode {
    period: Option<f64>,
    is_neutral: bool,
    participation: Option<Vec<f64>>,
}

/// Reads the modes of one family.
pub(super) struct ModeReader<'a> {
    pub family: &'a Family,
    pub names: &'a [String],
    pub time_unit: Option<TimeUnit>,
    pub progress: &'a dyn Progress,
}

impl Mode {
    fn of(matrix: &Matrix, tolerance: f64) -> Result<Self> {
        let spectrum = Spectrum::of(matrix, tolerance)?;
        let vectors = Eigenvectors::of(matrix, spectrum.values()[0])?;
        Ok(Self {
            period: spectrum.period(),
            is_neutral: spectrum.verdict() == Verdict::Marginal,
            participation: vectors.are_unique(&spectrum).then(|| vectors.participation()),
        })
    }
}

impl ModeReader<'_> {
    /// There must be a point.
    pub fn at(&self, points: &[Vec<f64>]) -> Result<Mechanism> {
        let some = points.par_iter().with_min_len(least_share(points.len(), self.names.len()));
        let mode = |point: &Vec<f64>| {
            check_wanted(self.progress).and_then(|()| Mode::of(&self.family.at(point), self.family.tolerance()))
        };
        Ok(Mechanism::of_modes(&some.map(mode).collect::<Result<Vec<Mode>>>()?, self.names, self.time_unit))
    }
}

impl Mechanism {
    pub(super) fn of_matrix(
        matrix: &Matrix,
        tolerance: f64,
        names: &[String],
        time_unit: Option<TimeUnit>,
    ) -> Result<Self> {
        Ok(Self::of_modes(&[Mode::of(matrix, tolerance)?], names, time_unit))
    }

    fn of_modes(modes: &[Mode], names: &[String], time_unit: Option<TimeUnit>) -> Self {
        let periods = || modes.iter().filter_map(|mode| mode.period);
        let known: Vec<&Vec<f64>> = modes.iter().filter_map(|mode| mode.participation.as_ref()).collect();
        let mean = |species: usize| known.iter().map(|shares| shares[species]).sum::<f64>() / known.len() as f64;
        let means: Vec<f64> = (0..names.len()).filter(|_| !known.is_empty()).map(mean).collect();
        let mut species = participants(names, &means, 0.9);
        species.truncate(MOST_SPECIES_LISTED);
        Self {
            points: modes.len(),
            oscillating: periods().count() as f64 / modes.len() as f64,
            period: quantile(periods(), 0.5),
            species,
            period_quartiles: quantile(periods(), 0.25).zip(quantile(periods(), 0.75)).map(Into::into),
            neutral: modes.iter().filter(|mode| mode.is_neutral).count() as f64 / modes.len() as f64,
            time_unit,
        }
    }
    /// Of a change of the stable volume from one model to another. It is read at points of the volume whose verdict
    /// flips the way of the change, in the model that is unstable there. `None` if the change is not clear.
    pub(super) fn of_change(
        [before, after]: [&Model; 2],
        change: &StableVolume,
        axes: &Axes,
        seed: u64,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Option<Self>> {
        if !change.is_clear() {
            return Ok(None);
        }
        let [stable, unstable] = if change.share > 0.0 { [after, before] } else { [before, after] };
        let size = stable.len().max(unstable.len());
        let wanted = ((AFFORDABLE / (2.0 * spectrum_cost(size))) as usize).clamp(MODES[0], MODES[1]);
        // At least the share of the change flips its way. The engine must not change the points.
        let affordable = (AFFORDABLE / Engine::Fast.verdict_cost(size)).min(MOST_POINTS).max(change.points as f64);
        let count = (wanted as f64 / change.share.abs()).min(affordable) as usize;
        let grid = axes.grid()?;
        let sampler = Sampler::unlimited(&grid, seed);
        let dimension = grid.axes().len();
        let with_verdict = |family: &Family, values: Vec<f64>, is_stable: bool| -> Result<Vec<f64>> {
            if values.is_empty() {
                return Ok(values);
            }
            let points = Points::Listed { values: &values, dimension };
            let verdicts = StabilityTest::new(family, &grid, engine)?.verdicts(points, &Silent { whole: progress })?;
            let kept = values.chunks_exact(dimension).zip(verdicts.stable).filter(|&(_, stable)| stable == is_stable);
            Ok(kept.flat_map(|(point, _)| point).copied().collect())
        };
        let family = unstable.family(axes)?;
        let candidates = with_verdict(&stable.family(axes)?, sampler.coordinates(0..sampler.each_for(count)), true)?;
        let flips = with_verdict(&family, candidates, false)?;
        let flips: Vec<&[f64]> = flips.chunks_exact(dimension).collect();
        let points: Vec<Vec<f64>> = evenly_spaced(flips.len(), wanted).map(|place| flips[place].to_vec()).collect();
        let reader = ModeReader { family: &family, names: unstable.names(), time_unit: unstable.time_unit(), progress };
        (!points.is_empty()).then(|| reader.at(&points)).transpose()
    }

    /// Such as `this removes a cycle of about 12 years, carried by "copepods" (40%) and "herring" (35%)`.
    pub fn explanation(&self, change: &StableVolume) -> String {
        let verb = if change.share > 0.0 { "removes" } else { "brings" };
        format!("this {verb} {}, {}", self.kind(), self.carriers())
    }

    fn kind(&self) -> String {
        match self.oscillating {
            _ if self.neutral >= MOSTLY => "a mode that neither grows nor decays".into(),
            share if share >= MOSTLY => self.cycle(),
            share if share <= 1.0 - MOSTLY => "a runaway without cycles".into(),
            share => format!("{} at {} of the points, and a runaway at the others", self.cycle(), percent(share)),
        }
    }

    fn cycle(&self) -> String {
        let Some((median, [low, high])) = self.period.zip(self.period_quartiles) else { return "a cycle".into() };
        let time = |period: f64| TimeUnit::after(roughly(period), self.time_unit);
        match (high <= ALIKE * low, self.time_unit.is_some()) {
            (true, true) => format!("a cycle of about {}", time(median)),
            (true, false) => format!("a cycle with a period of about {}", time(median)),
            (false, true) => format!("cycles of mostly {} to {}", roughly(low), time(high)),
            (false, false) => format!("cycles with periods of mostly {} to {}", roughly(low), time(high)),
        }
    }

    /// Who drives the mode, as a phrase. It names no culprit where there is none.
    pub(crate) fn carriers(&self) -> String {
        let Some(first) = self.species.first() else {
            return "for which no species can be named, as its eigenvalue is repeated".into();
        };
        let few = &self.species[..self.species.len().min(FEW)];
        if few.iter().map(|one| one.share).sum::<f64>() < 0.5 {
            return format!("spread over many species, of which none has more than {}", percent(first.share));
        }
        let named = few.iter().filter(|one| one.share >= 0.05);
        let named: Vec<String> = named.map(|one| format!("{} ({})", quoted(&one.name), percent(one.share))).collect();
        format!("carried by {}", joined(&named))
    }
}
