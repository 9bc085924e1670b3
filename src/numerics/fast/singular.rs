//! Finds families that are singular at every point, which no point-by-point test settles cheaply.

use crate::numerics::{Family, Grid, faer_view};

/// What rounding may leave of an exact zero. It moves the zero eigenvalue by far less than the tolerance.
const RESIDUAL: f64 = 2e-14;

/// Whether one vector `y` has `y' T = 0` for every term `T`, so that zero is an eigenvalue at every point. In a food
/// web this is a conserved combination of biomasses.
pub(super) fn has_fixed_null_vector(family: &Family, grid: &Grid) -> bool {
    let size = family.size();
    let per_rate = |index: usize| {
        family.at(&grid.generic_point(index)).map_with_location(|row, _, entry| entry / family.rates[row])
    };
    let (first, second) = (per_rate(0), per_rate(1));
    let pivots = faer_view(&first).partial_piv_lu();
    if pivots.U().diagonal().column_vector().iter().all(|pivot| pivot.abs() > 1e-9) {
        return false;
    }
    // A left null vector of two unrelated members is a candidate; the terms then confirm it.
    let both = faer::Mat::from_fn(size, 2 * size, |row, column| [&first, &second][column / size][(row, column % size)]);
    let basis = both.col_piv_qr().compute_Q();
    let candidate = basis.col(size - 1);
    let corner: Vec<f64> = grid.axes().iter().map(|axis| axis.low().abs().max(axis.high().abs())).collect();
    family.terms.iter().all(|term| {
        let mut residual = vec![0.0; size];
        for entry in &term.entries {
            let row = entry.row as usize;
            residual[entry.column as usize] += candidate[row] * entry.value / family.rates[row];
        }
        residual.iter().all(|value| value.abs() * term.weight(&corner) <= RESIDUAL)
    })
}
