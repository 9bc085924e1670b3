//! Spectra, the batched stability test and root finding. Nothing here knows of food webs.

mod balance;
pub(crate) mod boundary;
mod class;
pub(crate) mod continuation;
pub(crate) mod crossing;
mod eigenvectors;
mod family;
mod family_builder;
mod fast;
mod grid;
#[cfg(feature = "lapack")]
mod lapack;
pub(crate) mod memory;
pub(crate) mod mesh;
pub(crate) mod modes;
pub(crate) mod ode;
mod points;
pub(crate) mod probe;
mod progress;
mod random;
pub(crate) mod roots;
mod search;
mod spectrum;
mod sweep;
mod twins;
pub(crate) mod updates;
mod volume;

pub use class::Class;
pub use crossing::Bifurcation;
pub(crate) use eigenvectors::Eigenvectors;
pub(crate) use family::Family;
pub(crate) use family_builder::{Affine, FamilyBuilder, Product};
pub(crate) use fast::InstructionSet;
pub(crate) use fast::cost::spectrum as spectrum_cost;
pub use grid::Axis;
pub(crate) use grid::Grid;
pub(crate) use points::Points;
pub use progress::Progress;
pub(crate) use progress::{Stage, check_wanted};
pub(crate) use random::Random;
pub use search::Search;
pub use spectrum::{Spectrum, Verdict};
pub use sweep::{Engine, Methods};
pub(crate) use sweep::{StabilityTest, Verdicts, sweep};
pub(crate) use volume::{Estimate, Purpose, Sample, Sampled, Sampler};
pub use volume::{StableVolume, VolumeOptions};

/// A dense square matrix.
pub(crate) type Matrix = nalgebra::DMatrix<f64>;
pub(crate) type Complex = nalgebra::Complex<f64>;

/// Real parts within this share of the fastest rate count as zero. Rounding leaves the zero eigenvalue of a singular
/// web below 1e-13 of that rate, and true real parts below 1e-10 of it are very rare.
pub(crate) const RELATIVE_TOLERANCE: f64 = 1e-11;

/// The fewest of `count` decompositions that one thread should take on. A thread keeps the memory of some twenty
/// matrices, so only a few may work on large ones.
pub(crate) fn least_share(count: usize, size: usize) -> usize {
    const ENTRIES_AT_ONCE: usize = 800_000;
    count.div_ceil((ENTRIES_AT_ONCE / (size * size)).max(2)).max(1)
}

pub(crate) fn rows_of(matrix: &Matrix) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

/// Keeps faer's factorisations on the calling thread. Work is already spread over points, and faer's own threads would
/// make rounding depend on their number.
fn keep_faer_sequential() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| faer::set_global_parallelism(faer::Par::Seq));
}

/// Faer's view of a matrix, without a copy.
fn faer_view(matrix: &Matrix) -> faer::MatRef<'_, f64> {
    keep_faer_sequential();
    faer::MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}
