//! What a matrix says beyond its eigenvalues: modes, null space, reactivity and inverse.

use faer::linalg::solvers::{DenseSolveCore, Solve};

use super::balance::balance;
use super::spectrum::not_converged;
use super::{Complex, Matrix, faer_view};
use crate::error::Result;

fn to_shares(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

/// Each index's share of the squared length of the eigenvector, found by inverse iteration.
pub(crate) fn mode_shares(matrix: &Matrix, eigenvalue: Complex) -> Result<Vec<f64>> {
    let size = matrix.nrows();
    let unit = matrix.amax().max(f64::MIN_POSITIVE);
    super::keep_faer_sequential();
    let mut balanced = matrix / unit;
    let log_scales = balance(&mut balanced);
    // A shift just off the eigenvalue keeps the system solvable. A defective eigenvalue needs a wider berth.
    for offset in [1e-13, 1e-9, 1e-5, 1e-2] {
        let shift = eigenvalue / unit + offset;
        // The complex system, written for the real and imaginary parts.
        let system = faer::Mat::from_fn(2 * size, 2 * size, |row, column| {
            let diagonal = f64::from(row % size == column % size);
            match (row < size, column < size) {
                (true, false) => shift.im * diagonal,
                (false, true) => -shift.im * diagonal,
                _ => balanced[(row % size, column % size)] - shift.re * diagonal,
            }
        });
        let factors = system.partial_piv_lu();
        let mut vector = faer::Mat::from_fn(2 * size, 1, |row, _| 1.0 + (row as f64 * 0.7548776662).fract());
        for _ in 0..4 {
            factors.solve_in_place(&mut vector);
            vector *= faer::Scale(vector.norm_max().recip());
        }
        if vector.is_all_finite() {
            let log_size =
                |index: usize| vector[(index, 0)].hypot(vector[(index + size, 0)]).log2() + log_scales[index];
            let largest = (0..size).map(log_size).fold(f64::NEG_INFINITY, f64::max);
            return Ok(to_shares((0..size).map(|index| (2.0 * (log_size(index) - largest)).exp2()).collect()));
        }
    }
    Err(not_converged())
}

/// Each index's share of `|u v|`, with `u` and `v` the left and right eigenvectors. It says which indices drive the
/// mode, whatever their units.
pub(crate) fn participation(matrix: &Matrix, eigenvalue: Complex) -> Result<Vec<f64>> {
    let right = mode_shares(matrix, eigenvalue)?;
    let left = mode_shares(&matrix.transpose(), eigenvalue)?;
    let products: Vec<f64> = right.iter().zip(left).map(|(right, left)| right.sqrt() * left.sqrt()).collect();
    // The two vectors of a defective eigenvalue may have no index in common. Then only who moves is known.
    Ok(if products.iter().any(|&product| product > 0.0) { to_shares(products) } else { right })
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
