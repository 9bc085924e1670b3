//! Brings a family into the form that the fast methods work on.

use crate::numerics::Family;
use crate::numerics::family::{Entry, Monomial, Term};

/// A family similar to a multiple of `A + tolerance * I`: its eigenvalues all have negative real parts exactly where
/// `A` is stable.
///
/// Fast rows come first and the rates are shared between rows and columns, so entries fall towards the lower right
/// and rounding respects the slow eigenvalues. Rates are measured against their geometric mean, so the determinant
/// stays far from underflow.
pub(super) fn shifted_and_graded(family: &Family) -> Family {
    let size = family.size();
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|&a, &b| family.rates[b].total_cmp(&family.rates[a]));
    let mut places = vec![0; size];
    for (place, &index) in order.iter().enumerate() {
        places[index] = place as u32;
    }
    let unit = (family.rates.iter().map(|rate| rate.ln()).sum::<f64>() / size as f64).exp();
    let roots: Vec<f64> = family.rates.iter().map(|rate| rate.sqrt()).collect();
    let transform = |entry: &Entry| {
        let (row, column) = (entry.row as usize, entry.column as usize);
        Entry { row: places[row], column: places[column], value: entry.value * roots[column] / (roots[row] * unit) }
    };
    let mut terms: Vec<Term> = (family.terms.iter())
        .map(|term| Term { monomial: term.monomial, entries: term.entries.iter().map(transform).collect() })
        .collect();
    let tolerance = family.tolerance / unit;
    let shift = (0..size as u32).map(|index| Entry { row: index, column: index, value: tolerance });
    terms.push(Term { monomial: Monomial::ONE, entries: shift.collect() });
    Family { rates: order.iter().map(|&index| family.rates[index] / unit).collect(), terms, tolerance }
}
