//! Eigenvalues of one matrix, and the verdict that they give.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, evd_real, evd_scratch};
use faer::{ColMut, Par};
use serde::Serialize;

use super::balance::{balance, irreducible_blocks};
use super::{Class, Complex, Matrix, faer_view};
use crate::error::{Error, Result};

/// Whether a steady state outlasts small disturbances.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Every real part is below minus the tolerance.
    Stable,
    /// The largest real part is zero within the tolerance.
    Marginal,
    /// A real part exceeds the tolerance.
    Unstable,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Stable => "stable",
            Self::Marginal => "marginal",
            Self::Unstable => "unstable",
        })
    }
}

/// The eigenvalues of a Jacobian, largest real part first.
#[derive(Debug, Clone, PartialEq)]
pub struct Spectrum {
    values: Vec<Complex>,
    tolerance: f64,
}

impl Spectrum {
    /// The reference method: split into irreducible blocks, balance each, and run faer's QR algorithm on it.
    pub(crate) fn of(matrix: &Matrix, tolerance: f64) -> Result<Self> {
        require_finite(matrix)?;
        let mut values: Vec<Complex> = Vec::with_capacity(matrix.nrows());
        for block in irreducible_blocks(matrix) {
            match block[..] {
                [only] => values.push(matrix[(only, only)].into()),
                _ => values.extend(block_eigenvalues(matrix, &block)?),
            }
        }
        Ok(Self::sorted(values, tolerance))
    }

    pub(super) fn sorted(mut values: Vec<Complex>, tolerance: f64) -> Self {
        values.sort_by(|a, b| b.re.total_cmp(&a.re).then(b.im.total_cmp(&a.im)));
        Self { values, tolerance }
    }

    pub(crate) fn values(&self) -> &[Complex] {
        &self.values
    }

    /// The eigenvalues as `[real part, imaginary part]`.
    pub fn eigenvalues(&self) -> Vec<[f64; 2]> {
        self.values.iter().map(|value| [value.re, value.im]).collect()
    }

    /// The real part that decides the verdict.
    pub fn largest_real_part(&self) -> f64 {
        self.values[0].re
    }

    /// Real parts no larger than this in size count as zero: 1e-11 of the largest turnover.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Stable, marginal or unstable.
    pub fn verdict(&self) -> Verdict {
        self.side_of(self.values[0])
    }

    /// How many real and complex eigenvalues lie on each side of the imaginary axis.
    pub fn class(&self) -> Class {
        Class::of(self)
    }

    pub(crate) fn side_of(&self, value: Complex) -> Verdict {
        match value.re {
            real if real < -self.tolerance => Verdict::Stable,
            real if real > self.tolerance => Verdict::Unstable,
            _ => Verdict::Marginal,
        }
    }

    /// Rounding splits a repeated real eigenvalue into a pair by the square root of the machine precision.
    pub(crate) fn is_complex(&self, value: Complex) -> bool {
        value.im.abs() > self.tolerance.max(1e-7 * value.re.abs())
    }
}

pub(super) fn require_finite(matrix: &Matrix) -> Result<()> {
    let finite = matrix.iter().all(|entry| entry.is_finite());
    finite.then_some(()).ok_or_else(|| Error::Numerical("the Jacobian has an entry that is not finite".into()))
}

pub(super) fn not_converged() -> Error {
    Error::Numerical("the eigenvalue iteration did not converge".into())
}

fn block_eigenvalues(matrix: &Matrix, indices: &[usize]) -> Result<Vec<Complex>> {
    let size = indices.len();
    let mut block = Matrix::from_fn(size, size, |row, column| matrix[(indices[row], indices[column])]);
    let unit = block.amax().log2().round().exp2();
    block /= unit;
    balance(&mut block);
    // Where the iteration stalls on a matrix, it takes another course on the transpose.
    let values = iterate(&block).or_else(|| iterate(&block.transpose())).ok_or_else(not_converged)?;
    Ok(values.into_iter().map(|value| value * unit).collect())
}

fn iterate(matrix: &Matrix) -> Option<Vec<Complex>> {
    let size = matrix.nrows();
    let (mut real, mut imaginary) = (vec![0.0; size], vec![0.0; size]);
    let none = ComputeEigenvectors::No;
    let mut scratch = MemBuffer::new(evd_scratch::<f64>(size, none, none, Par::Seq, Default::default()));
    evd_real(
        faer_view(matrix),
        ColMut::from_slice_mut(&mut real).as_diagonal_mut(),
        ColMut::from_slice_mut(&mut imaginary).as_diagonal_mut(),
        None,
        None,
        Par::Seq,
        MemStack::new(&mut scratch),
        Default::default(),
    )
    .ok()?;
    let values: Vec<Complex> = real.iter().zip(&imaginary).map(|(&re, &im)| Complex::new(re, im)).collect();
    // Faer does not report a failure to converge, so the first two power sums are held against the traces.
    let norm = matrix.norm();
    let first = values.iter().sum::<Complex>() - matrix.trace();
    let second = values.iter().map(|value| value * value).sum::<Complex>() - matrix.tr_dot(matrix);
    (first.l1_norm() <= 1e-10 * norm && second.l1_norm() <= 1e-10 * norm * norm).then_some(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chain_that_stalls_a_plain_qr_iteration_is_solved() {
        let matrix = Matrix::from_row_slice(3, 3, &[-1.0, -1.0, 0.0, 1.0, -1.0, -1.0, 0.0, 1.0, -1.0]);
        let values = Spectrum::of(&matrix, 1e-11).unwrap().eigenvalues();
        assert!(values.iter().all(|[re, _]| (re + 1.0).abs() < 1e-13));
        let frequency = values.iter().map(|[_, im]| *im).fold(0.0, f64::max);
        assert!((frequency - 2f64.sqrt()).abs() < 1e-13);
    }

    #[test]
    fn a_long_lopsided_chain_keeps_its_known_real_parts() {
        let matrix = Matrix::from_fn(200, 200, |row, column| match row as i32 - column as i32 {
            0 => -0.01,
            1 => 3.0,
            -1 => -1.0,
            _ => 0.0,
        });
        let values = Spectrum::of(&matrix, 1e-11).unwrap().eigenvalues();
        assert!(values.iter().all(|[re, _]| (re + 0.01).abs() < 1e-10), "{:?}", values[0]);
    }

    #[test]
    fn an_entry_that_is_not_finite_is_an_error() {
        assert!(Spectrum::of(&Matrix::from_element(2, 2, f64::INFINITY), 1e-11).is_err());
    }
}
