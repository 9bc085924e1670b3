//! What a matrix says beyond its eigenvalues: null space, reactivity and inverse.

use faer::linalg::solvers::{DenseSolveCore, Solve};

use super::balance::balance;
use super::spectrum::not_converged;
use super::{Matrix, faer_view};
use crate::error::Result;

pub(super) fn to_shares(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

/// The dimension of the null space. Rows must be of like size.
pub(crate) fn nullity(matrix: &Matrix) -> usize {
    // Without balancing, a long chain would pass for singular.
    let mut balanced = matrix.clone();
    balance(&mut balanced);
    let factors = faer_view(&balanced.transpose()).col_piv_qr();
    let threshold = 1e-12 * factors.R()[(0, 0)].abs();
    (0..matrix.nrows()).skip_while(|&index| factors.R()[(index, index)].abs() > threshold).count()
}

/// The [`nullity`] and each index's share in the null space, if the matrix is singular.
pub(crate) fn null_space(matrix: &Matrix) -> Option<(usize, Vec<f64>)> {
    let size = matrix.nrows();
    let dimension = nullity(matrix);
    (dimension > 0).then(|| {
        let basis = faer_view(&matrix.transpose()).col_piv_qr().compute_Q();
        let weight = |row: usize| (size - dimension..size).map(|column| basis[(row, column)].powi(2)).sum::<f64>();
        (dimension, to_shares((0..size).map(weight).collect()))
    })
}

/// The fastest rate at which any disturbance starts to grow (Neubert and Caswell 1997).
pub(crate) fn reactivity(matrix: &Matrix) -> Result<f64> {
    let unit = matrix.amax().max(f64::MIN_POSITIVE);
    let symmetric = (matrix + matrix.transpose()) / (2.0 * unit);
    let values = faer_view(&symmetric).self_adjoint_eigenvalues(faer::Side::Lower).map_err(|_| not_converged())?;
    Ok(unit * values.into_iter().fold(f64::NEG_INFINITY, f64::max))
}

/// The inverse, unless it overflows or does not exist.
pub(crate) fn inverse(matrix: &Matrix) -> Option<Matrix> {
    let inverse = faer_view(matrix).partial_piv_lu().inverse();
    let size = matrix.nrows();
    inverse.is_all_finite().then(|| Matrix::from_fn(size, size, |row, column| inverse[(row, column)]))
}

/// The solution of `matrix * x = right`, unless it overflows or does not exist.
pub(crate) fn solve(matrix: &Matrix, right: &[f64]) -> Option<Vec<f64>> {
    let mut solution = faer::Mat::from_fn(right.len(), 1, |row, _| right[row]);
    faer_view(matrix).partial_piv_lu().solve_in_place(&mut solution);
    solution.is_all_finite().then(|| solution.col_as_slice(0).to_vec())
}

/// The solution of `matrix * x = right`, where no entry off the diagonal is positive and none of `right` negative.
///
/// Without pivoting, nothing cancels but on the diagonal, so even tiny components keep their digits and their sign.
/// The error is the first index at which the diagonal is used up, which shows that no solution is positive.
pub(crate) fn solve_dominant(mut matrix: Matrix, mut right: Vec<f64>) -> std::result::Result<Vec<f64>, usize> {
    let size = right.len();
    let diagonal = matrix.diagonal();
    for step in 0..size {
        if matrix[(step, step)] <= 1e-12 * diagonal[step].abs() {
            return Err(step);
        }
        let below = (step + 1..size).filter(|&row| matrix[(row, step)] != 0.0);
        let factors: Vec<(usize, f64)> = below.map(|row| (row, matrix[(row, step)] / matrix[(step, step)])).collect();
        for column in step + 1..size {
            if let entry = matrix[(step, column)]
                && entry != 0.0
            {
                factors.iter().for_each(|&(row, factor)| matrix[(row, column)] -= factor * entry);
            }
        }
        factors.iter().for_each(|&(row, factor)| right[row] -= factor * right[step]);
    }
    for step in (0..size).rev() {
        right[step] /= matrix[(step, step)];
        (0..step).for_each(|row| right[row] -= matrix[(row, step)] * right[step]);
    }
    Ok(right)
}
