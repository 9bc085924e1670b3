//! The stability of a family of matrices at every point of a grid.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::fast::{self, InstructionSet};
use super::{Family, Matrix, Points, Progress, Spectrum, Verdict};
use crate::error::Result;

/// How verdicts are reached. All engines agree, except where the largest real part is within a factor 100 of the
/// tolerance.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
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
    /// By a null vector that the Jacobian has at every point.
    pub singular: u64,
    /// By Routh's test on a characteristic polynomial interpolated along one axis.
    pub interpolated: u64,
    /// By Routh's test on the point's own characteristic polynomial.
    pub polynomial: u64,
    /// By powers of the Cayley transform.
    pub squaring: u64,
    /// By eigenvalues.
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

/// Which points of a grid are stable.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Verdicts {
    pub stable: Vec<bool>,
    pub methods: Methods,
}

/// Tests every point.  `progress` advances by one for each point.
pub(crate) fn sweep<'a>(
    family: &Family,
    points: impl Into<Points<'a>>,
    engine: Engine,
    progress: &dyn Progress,
) -> Result<Verdicts> {
    let points = points.into();
    if engine == Engine::Fast {
        return fast::sweep(family, points, InstructionSet::chosen()?, progress);
    }
    let mut stable = vec![false; points.count()];
    let chunk = (20_000 / family.size().pow(2)).max(1);
    stable.par_chunks_mut(chunk).enumerate().try_for_each(|(index, verdicts)| {
        super::progress::check_wanted(progress)?;
        let mut coordinates: Vec<f64> = Vec::new();
        for (offset, stable) in verdicts.iter_mut().enumerate() {
            points.write(index * chunk + offset, &mut coordinates);
            let matrix = family.at(&coordinates);
            *stable = engine.spectrum(&matrix, family.tolerance())?.verdict() == Verdict::Stable;
        }
        progress.advance(verdicts.len() as u64);
        Ok(())
    })?;
    Ok(Verdicts { stable, methods: Methods { spectrum: points.count() as u64, ..Methods::default() } })
}
