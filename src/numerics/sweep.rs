//! The stability of a family of matrices at given points, by any engine.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::fast::{Fast, InstructionSet, cost};
use super::{Family, Grid, Matrix, Points, Progress, Spectrum, Verdict, check_wanted};
use crate::error::Result;

/// How verdicts are reached. All engines agree, except where the largest real part is within a factor 100 of the
/// tolerance.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// Vectorised tests that need no eigenvalues, with a slower method wherever one is in doubt.
    #[default]
    Fast,
    /// A balanced spectrum at every point.
    Reference,
    /// LAPACK's `dgeev` at every point. Needs the `lapack` feature.
    Lapack,
}

impl Engine {
    /// Fails if this build or processor cannot run the engine.
    pub(crate) fn check(self) -> Result<()> {
        InstructionSet::chosen().and_then(|_| self.spectrum(&Matrix::identity(1, 1), 0.0)).map(drop)
    }

    /// Of a verdict at a point that shares nothing with others, in the unit of [`Costs`].
    pub(crate) fn verdict_cost(self, size: usize) -> f64 {
        if self == Self::Fast { cost::lone_verdict(size) } else { cost::spectrum(size) }
    }

    pub(crate) fn spectrum(self, matrix: &Matrix, tolerance: f64) -> Result<Spectrum> {
        match self {
            Self::Fast | Self::Reference => Spectrum::of(matrix, tolerance),
            #[cfg(feature = "lapack")]
            Self::Lapack => super::lapack::spectrum(matrix, tolerance),
            #[cfg(not(feature = "lapack"))]
            Self::Lapack => Err(crate::error::invalid!(
                "this build has no lapack engine; use --engine reference, or build with --features lapack"
            )),
        }
    }
}

/// How many points each method settled, fastest method first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Methods {
    /// By a mode that is known without a test: a null vector that the Jacobian has at every point, or a difference
    /// between twins that does not decay.
    pub singular: u64,
    /// By Routh's test on a characteristic polynomial interpolated along one axis.
    pub interpolated: u64,
    /// By the point's own characteristic polynomial: Routh's test, or a negative value right of zero.
    pub polynomial: u64,
    /// By powers of the Cayley transform.
    pub squaring: u64,
    /// By eigenvalues: the point's own, or those of another on its line of the grid.
    pub spectrum: u64,
    /// Of all these, the points that a faster method tried and left in doubt.
    pub doubtful: u64,
}

impl std::ops::AddAssign for Methods {
    fn add_assign(&mut self, other: Self) {
        self.singular += other.singular;
        self.interpolated += other.interpolated;
        self.polynomial += other.polynomial;
        self.squaring += other.squaring;
        self.spectrum += other.spectrum;
        self.doubtful += other.doubtful;
    }
}

/// Which of some points are stable.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Verdicts {
    pub stable: Vec<bool>,
    /// Which verdicts were not tested, if any could be.
    pub inferred: Option<Vec<bool>>,
    pub methods: Methods,
}

impl Verdicts {
    pub fn all_unstable(count: usize) -> Self {
        Self { stable: vec![false; count], inferred: None, methods: Methods::default() }
    }

    pub fn is_inferred(&self, point: usize) -> bool {
        self.inferred.as_ref().is_some_and(|inferred| inferred[point])
    }

    pub fn tested_count(&self) -> usize {
        self.stable.len() - self.inferred.iter().flatten().filter(|&&inferred| inferred).count()
    }
}

/// A family and an engine, ready to answer at any points within a grid's ranges.
pub(crate) struct StabilityTest<'a> {
    family: &'a Family,
    engine: Engine,
    fast: Option<Fast<'a>>,
}

impl<'a> StabilityTest<'a> {
    pub fn new(family: &'a Family, region: &Grid, engine: Engine) -> Result<Self> {
        Self::with_instructions(family, Some(region), engine, InstructionSet::chosen()?)
    }

    pub fn with_instructions(
        family: &'a Family,
        region: Option<&Grid>,
        engine: Engine,
        set: InstructionSet,
    ) -> Result<Self> {
        let points = region.map_or(usize::MAX, Grid::points);
        super::memory::require(family.size(), rayon::current_num_threads().min(points))?;
        let fast = (engine == Engine::Fast).then(|| Fast::new(family, region, set)).transpose()?;
        Ok(Self { family, engine, fast })
    }

    pub fn family(&self) -> &'a Family {
        self.family
    }

    pub(super) fn is_fast(&self) -> bool {
        self.fast.is_some()
    }

    /// Whether it is known that no point is stable.
    pub fn is_singular(&self) -> bool {
        self.fast.as_ref().is_some_and(|fast| fast.is_singular)
    }

    /// Tests every point. `progress` advances by one for each.
    pub fn verdicts(&self, points: Points, progress: &dyn Progress) -> Result<Verdicts> {
        if let Some(fast) = &self.fast {
            return fast.sweep(points, progress);
        }
        let stable = self.by_spectra(points, progress, &|spectrum| spectrum.verdict() == Verdict::Stable)?;
        let methods = Methods { spectrum: points.count() as u64, ..Methods::default() };
        Ok(Verdicts { stable, inferred: None, methods })
    }

    /// `progress` advances by one for each point.
    pub fn largest_real_parts(&self, points: Points, progress: &dyn Progress) -> Result<Vec<f64>> {
        match &self.fast {
            Some(fast) => fast.largest_real_parts(points, progress),
            None => self.by_spectra(points, progress, &Spectrum::largest_real_part),
        }
    }

    pub fn spectrum(&self, point: &[f64]) -> Result<Spectrum> {
        match &self.fast {
            Some(fast) => fast.spectrum(point),
            None => self.engine.spectrum(&self.family.at(point), self.family.tolerance()),
        }
    }

    fn by_spectra<T: Clone + Default + Send>(
        &self,
        points: Points,
        progress: &dyn Progress,
        read: &(dyn Fn(&Spectrum) -> T + Sync),
    ) -> Result<Vec<T>> {
        let mut answers = vec![T::default(); points.count()];
        let chunk = (20_000 / self.family.size().pow(2)).max(1);
        answers.par_chunks_mut(chunk).enumerate().try_for_each(|(index, answers)| {
            check_wanted(progress)?;
            let mut coordinates: Vec<f64> = Vec::new();
            for (offset, answer) in answers.iter_mut().enumerate() {
                points.write(index * chunk + offset, &mut coordinates);
                *answer = read(&self.spectrum(&coordinates)?);
            }
            progress.advance(answers.len() as u64);
            Ok(())
        })?;
        Ok(answers)
    }

    /// What this test's answers cost.
    pub fn costs(&self) -> Costs {
        match &self.fast {
            Some(fast) => Costs {
                verdict: cost::lone_verdict(fast.size()),
                largest_real_part: cost::largest_real_part(fast.size()),
                spectrum: cost::spectrum(fast.size()),
            },
            None => {
                let spectrum = cost::spectrum(self.family.size());
                Costs { verdict: spectrum, largest_real_part: spectrum, spectrum }
            }
        }
    }

    /// What the verdicts at all points of the grid cost, in the unit of [`Costs`].
    pub fn cost_of(&self, grid: &Grid) -> f64 {
        self.fast.as_ref().map_or(self.costs().verdict * grid.points() as f64, |fast| fast.cost_of(grid))
    }
}

/// For one point, in rough seconds on one core. They come from the size of the matrix, never from a clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Costs {
    pub verdict: f64,
    pub largest_real_part: f64,
    pub spectrum: f64,
}

/// Tests every point. `progress` advances by one for each.
pub(crate) fn sweep<'a>(
    family: &Family,
    points: impl Into<Points<'a>>,
    engine: Engine,
    progress: &dyn Progress,
) -> Result<Verdicts> {
    let points = points.into();
    StabilityTest::with_instructions(family, points.grid(), engine, InstructionSet::chosen()?)?
        .verdicts(points, progress)
}
