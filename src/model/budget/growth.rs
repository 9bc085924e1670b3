//! How much the throughflows must grow to meet all demands: `T_j = max(1, sum_k X_jk T_k / left_k)`.

use crate::numerics::{Matrix, modes};

/// A species is overdrawn if more than this multiple of its throughflow is asked of it.
pub(crate) const OVERDRAWN: f64 = 1.05;
/// Shares that differ by less are the same but for rounding.
pub(super) const ROUNDING: f64 = 1e-12;

/// What a predator asks of one prey.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Demand {
    pub prey: usize,
    pub predator: usize,
    /// Of the prey's throughflow, before either has grown: `X / left`.
    pub share: f64,
}

/// `T` for each of the species. The error is one in a feeding loop that would eat more than it produces.
///
/// Iterating from 1 only ever adds species to those that must grow. So the equations of those known so far are solved
/// exactly, until no further species joins them. Without a positive solution, the iteration would never settle.
pub(crate) fn growth(demands: &[Demand], species: usize) -> Result<Vec<f64>, usize> {
    let mut growth = vec![1.0; species];
    let mut growing: Vec<usize> = Vec::new();
    let mut places: Vec<Option<usize>> = vec![None; species];
    loop {
        let mut totals = vec![0.0; species];
        demands.iter().for_each(|demand| totals[demand.prey] += demand.share * growth[demand.predator]);
        let known = growing.len();
        growing.extend((0..species).filter(|&one| places[one].is_none() && totals[one] > 1.0 + ROUNDING));
        if growing.len() == known {
            return Ok(growth);
        }
        growing.iter().enumerate().for_each(|(place, &one)| places[one] = Some(place));
        let mut system = Matrix::identity(growing.len(), growing.len());
        let mut fixed_demands = vec![0.0; growing.len()];
        for demand in demands {
            let Some(row) = places[demand.prey] else { continue };
            match places[demand.predator] {
                Some(column) => system[(row, column)] -= demand.share,
                None => fixed_demands[row] += demand.share,
            }
        }
        let solved = modes::solve_dominant(system, fixed_demands).map_err(|row| growing[row])?;
        growing.iter().zip(solved).for_each(|(&one, factor)| growth[one] = factor);
    }
}

/// One less the share, and exactly 0 where only rounding is left.
pub(crate) fn rest_of(share: f64) -> f64 {
    if share > 1.0 - ROUNDING { 0.0 } else { 1.0 - share }
}
