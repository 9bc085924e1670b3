//! The stability of many matrices `A + U V'` of low rank, from one decomposition of `A`.
//!
//! With `A = R L R^-1`, the characteristic polynomials of the two matrices have the ratio
//!
//! ```text
//! d(z) = det(I - V' R (z - L)^-1 R^-1 U)
//! ```
//!
//! which costs little at each `z`. As `z` runs up a vertical line from the real axis, the argument of `d` falls by pi for
//! each eigenvalue that the update has moved to the right of that line ([`winding`]). The line is the edge of stability.
//! Where `A` is unstable, one further right is tried first: it needs fewer steps, and can prove an update unstable.
//!
//! No verdict is given where rounding could have changed the count.

mod columns;
mod line;
mod modal;
mod winding;

pub(crate) use columns::ByLines;
use line::Line;
use modal::Modal;
use winding::Counter;

use super::{InstructionSet, Matrix};

/// Vectors that updates are made of. Vector `k` is the `k`-th unit vector, and after those come these matrices' columns.
pub(crate) struct Vectors {
    /// For the columns of `U`.
    pub columns: Matrix,
    /// For those of `V`.
    pub rows: Matrix,
}

/// A sum of multiples of [`Vectors`], each as its number and its factor.
type Combination<'a> = &'a [(usize, f64)];

/// `U V'`, as a sum of products of a column and a row.
#[derive(Debug, Default)]
pub(crate) struct Update {
    /// For each product, its column's number and where its row's terms start.
    parts: Vec<(usize, usize)>,
    terms: Vec<(usize, f64)>,
}

impl Update {
    /// Begins a product with this column. The terms that follow make up its row.
    pub fn begin(&mut self, column: usize) {
        self.parts.push((column, self.terms.len()));
    }

    pub fn add(&mut self, row: usize, factor: f64) {
        if factor != 0.0 {
            self.terms.push((row, factor));
        }
    }

    fn rank(&self) -> usize {
        self.parts.len()
    }

    fn row(&self, part: usize) -> Combination<'_> {
        let end = self.parts.get(part + 1).map_or(self.terms.len(), |&(_, start)| start);
        &self.terms[self.parts[part].1..end]
    }

    /// The whole matrix, for tests.
    #[cfg(test)]
    pub fn dense(&self, vectors: &Vectors) -> Matrix {
        let size = vectors.rows.nrows();
        let entry = |own: &Matrix, vector: usize, index: usize| match vector.checked_sub(size) {
            Some(column) => own[(index, column)],
            None => f64::from(vector == index),
        };
        let row = |part: usize, index: usize| -> f64 {
            self.row(part).iter().map(|&(vector, factor)| factor * entry(&vectors.rows, vector, index)).sum()
        };
        Matrix::from_fn(size, size, |i, j| {
            (0..self.rank()).map(|part| entry(&vectors.columns, self.parts[part].0, i) * row(part, j)).sum()
        })
    }
}

/// Writes the update with a number into an empty one.
pub(crate) type WriteUpdate<'a> = &'a dyn Fn(usize, &mut Update);

/// Of the decomposition, in the unit of [`Costs`](super::sweep::Costs).
pub(crate) fn decomposition_cost(size: usize) -> f64 {
    1.8 * super::spectrum_cost(size)
}

/// Of one update's verdict after that.
pub(crate) fn update_cost(size: usize, rank: usize) -> f64 {
    let rank = rank as f64;
    5e-7 + rank * rank * (5e-9 * size as f64 * (1.0 + rank / 20.0) + 1e-8 * rank)
}

/// For each of `count` updates, whether all real parts are below minus the tolerance; `None` where that is in doubt.
pub(crate) fn verdicts(
    matrix: &Matrix,
    tolerance: f64,
    vectors: &Vectors,
    count: usize,
    write: WriteUpdate,
    set: InstructionSet,
) -> Vec<Option<bool>> {
    let mut verdicts: Vec<Option<bool>> = vec![None; count];
    let Some(modal) = Modal::of(matrix, vectors) else { return verdicts };
    let edge = Line::at(&modal, -tolerance);
    let further = Line::among_unstable(&modal, tolerance)
        .filter(|line| edge.as_ref().is_none_or(|edge| line.is_quicker_than(edge)));
    let mut open: Vec<usize> = (0..count).collect();
    for (line, is_edge) in [(further, false), (edge, true)] {
        let Some(line) = line.filter(|_| !open.is_empty()) else { continue };
        for (&update, count) in open.iter().zip(Counter::new(&modal, &line, set).counts(&open, write)) {
            verdicts[update] = count.filter(|&count| is_edge || count > 0).map(|count| count == 0);
        }
        open.retain(|&update| verdicts[update].is_none());
    }
    verdicts
}
