//! A matrix in the real basis of its eigenvectors, with the vectors of the updates carried along.
//!
//! The basis has first the real modes, then the real parts of the pairs' eigenvectors, and then their imaginary parts.
//! On the two vectors of a pair `p + i q`, the matrix is `[[p, q], [-q, p]]`.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, EvdParams, evd_real, evd_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::DenseSolveCore;
use faer::{Accum, Auto, ColMut, Mat, MatRef, Par, Spec};

use super::Vectors;
use crate::numerics::balance::balance;
use crate::numerics::{Complex, Matrix, faer_view};

/// Balancing that scales by more bits marks a chain whose eigenvectors are of no use.
const MOST_BITS: f64 = 100.0;
/// The error of the updates' own numbers, as a share of the matrix's largest entry.
const ROUNDING: f64 = 1e-14;

pub(super) struct Modal {
    pub reals: Vec<f64>,
    /// The member of each pair that has a positive imaginary part.
    pub pairs: Vec<Complex>,
    /// `R^-1 u` for each of the vectors for columns.
    columns: Mat<f64>,
    /// `R' v` for each of those for rows.
    rows: Mat<f64>,
    /// About the norm of the change that would make the decomposition exact, in this basis.
    pub error: f64,
}

impl Modal {
    /// `None` if the decomposition fails. One that is merely poor has a large `error`.
    pub fn of(matrix: &Matrix, vectors: &Vectors) -> Option<Self> {
        let size = matrix.nrows();
        let unit = matrix.amax().log2().round().exp2();
        if !unit.is_normal() || matrix.iter().any(|entry| !entry.is_finite()) {
            return None;
        }
        let mut balanced = matrix / unit;
        let log_scales = balance(&mut balanced);
        if log_scales.iter().any(|scale| scale.abs() > MOST_BITS) {
            return None;
        }
        let (reals, pairs, right) = decomposed(faer_view(&balanced))?;
        let left = right.partial_piv_lu().inverse();
        let residual = residual(faer_view(&balanced), &reals, &pairs, &right);
        let longest = left.row_iter().map(|row| row.norm_l2()).fold(0.0, f64::max);
        let error = unit * (residual + ROUNDING) * longest;
        let scales: Vec<f64> = log_scales.iter().map(|scale| scale.exp2()).collect();
        (error.is_finite() && left.is_all_finite()).then(|| Self {
            reals: reals.iter().map(|value| value * unit).collect(),
            pairs: pairs.iter().map(|value| value * unit).collect(),
            columns: carried(size, |mode, index| left[(mode, index)] / scales[index], &vectors.columns),
            rows: carried(size, |mode, index| right[(index, mode)] * scales[index], &vectors.rows),
            error,
        })
    }

    pub fn size(&self) -> usize {
        self.columns.nrows()
    }

    /// Each pair once.
    pub fn eigenvalues(&self) -> impl Iterator<Item = Complex> + Clone {
        self.reals.iter().map(|&real| Complex::from(real)).chain(self.pairs.iter().copied())
    }

    #[inline(always)]
    pub fn column(&self, vector: usize) -> &[f64] {
        self.columns.col_as_slice(vector)
    }

    #[inline(always)]
    pub fn row(&self, vector: usize) -> &[f64] {
        self.rows.col_as_slice(vector)
    }
}

/// The real eigenvalues, the pairs, and the basis, in which each real mode and each pair has the length 1.
fn decomposed(matrix: MatRef<'_, f64>) -> Option<(Vec<f64>, Vec<Complex>, Mat<f64>)> {
    let size = matrix.nrows();
    let mut real = vec![0.0; size];
    let mut imaginary = vec![0.0; size];
    let mut vectors = Mat::<f64>::zeros(size, size);
    let params = Spec::new(<EvdParams as Auto<f64>>::auto());
    let needed = evd_scratch::<f64>(size, ComputeEigenvectors::No, ComputeEigenvectors::Yes, Par::Seq, params);
    evd_real(
        matrix,
        ColMut::from_slice_mut(&mut real).as_diagonal_mut(),
        ColMut::from_slice_mut(&mut imaginary).as_diagonal_mut(),
        None,
        Some(vectors.as_mut()),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(needed)),
        params,
    )
    .ok()?;
    let (singles, paired): (Vec<usize>, Vec<usize>) = (0..size).partition(|&place| imaginary[place] == 0.0);
    let firsts: Vec<usize> = paired.iter().copied().step_by(2).collect();
    if paired.len() % 2 == 1 || paired.chunks_exact(2).any(|pair| pair[1] != pair[0] + 1) {
        return None;
    }
    let length = |place: usize, count: usize| vectors.subcols(place, count).norm_l2();
    let sources = (singles.iter().map(|&place| (place, length(place, 1))))
        .chain(firsts.iter().map(|&place| (place, length(place, 2))))
        .chain(firsts.iter().map(|&place| (place + 1, length(place, 2).copysign(imaginary[place]))));
    let sources: Vec<(usize, f64)> = sources.map(|(place, length)| (place, length.recip())).collect();
    Some((
        singles.iter().map(|&place| real[place]).collect(),
        firsts.iter().map(|&place| Complex::new(real[place], imaginary[place].abs())).collect(),
        Mat::from_fn(size, size, |row, mode| vectors[(row, sources[mode].0)] * sources[mode].1),
    ))
}

/// The norm of `A R - R L`. Faer does not report a failure to converge, and this shows one.
fn residual(matrix: MatRef<'_, f64>, reals: &[f64], pairs: &[Complex], right: &Mat<f64>) -> f64 {
    let mut residual = Mat::from_fn(right.nrows(), right.ncols(), |row, mode| match mode.checked_sub(reals.len()) {
        None => right[(row, mode)] * reals[mode],
        Some(pair) if pair < pairs.len() => {
            right[(row, mode)] * pairs[pair].re - right[(row, mode + pairs.len())] * pairs[pair].im
        }
        Some(later) => {
            let value = pairs[later - pairs.len()];
            right[(row, mode - pairs.len())] * value.im + right[(row, mode)] * value.re
        }
    });
    matmul(&mut residual, Accum::Add, matrix, right, -1.0, Par::Seq);
    residual.norm_l2()
}

/// A transform's own columns, which are those of the unit vectors, and then its product with the other vectors.
fn carried(size: usize, transform: impl Fn(usize, usize) -> f64, others: &Matrix) -> Mat<f64> {
    let mut all = Mat::from_fn(
        size,
        size + others.ncols(),
        |mode, vector| if vector < size { transform(mode, vector) } else { 0.0 },
    );
    let (own, products) = all.as_mut().split_at_col_mut(size);
    matmul(products, Accum::Replace, own.as_ref(), faer_view(others), 1.0, Par::Seq);
    all
}
