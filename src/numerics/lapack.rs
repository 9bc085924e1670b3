//! Spectra from the system's LAPACK (`dgeev`).

use super::spectrum::{not_converged, require_finite};
use super::{Complex, Matrix, Spectrum};
use crate::error::Result;

#[expect(unsafe_code, reason = "the block is empty: it only tells the linker which library to use")]
#[link(name = "lapack")]
unsafe extern "C" {}

pub(super) fn spectrum(matrix: &Matrix, tolerance: f64) -> Result<Spectrum> {
    // LAPACK would print its complaint to standard output.
    require_finite(matrix)?;
    let eigen = nalgebra_lapack::Eigen::new(matrix.clone(), false, false).ok_or_else(not_converged)?;
    let values = eigen.eigenvalues_re.iter().zip(&eigen.eigenvalues_im).map(|(&re, &im)| Complex::new(re, im));
    Ok(Spectrum::sorted(values.collect(), tolerance))
}
