//! A stability test from matrix products alone, for matrices whose polynomial is too sensitive.
//!
//! The Cayley transform `C = (s I - A)^-1 (s I + A)` maps eigenvalues with negative real parts into the unit circle.
//! Squaring `C` again and again, a norm below 1 proves that all lie inside, and a trace above the matrix's size proves
//! that one lies outside.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::{factor, inverse};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, Par};

use crate::numerics::balance::balance;
use crate::numerics::{Family, Matrix, faer_view};

/// Beyond this many squarings a spectrum costs less.
const MAX_SQUARINGS: usize = 32;
/// The estimated relative error of a power beyond which nothing is concluded from it.
const MAX_ERROR: f64 = 1e-2;
/// Smaller entries are set to zero, because their products would be subnormal and very slow.
const NEGLIGIBLE: f64 = 1e-100;

/// Working memory of one thread.
pub(super) struct Squaring {
    power: Matrix,
    spare: Matrix,
    permutation: [Vec<usize>; 2],
    scratch: MemBuffer,
}

fn view_mut(matrix: &mut Matrix) -> MatMut<'_, f64> {
    let size = matrix.nrows();
    MatMut::from_column_major_slice_mut(matrix.as_mut_slice(), size, size)
}

impl Squaring {
    pub fn new(size: usize) -> Self {
        let needed = factor::lu_in_place_scratch::<usize, f64>(size, size, Par::Seq, Default::default())
            .or(inverse::inverse_scratch::<usize, f64>(size, Par::Seq));
        Self {
            power: Matrix::zeros(size, size),
            spare: Matrix::zeros(size, size),
            permutation: [vec![0; size], vec![0; size]],
            scratch: MemBuffer::new(needed),
        }
    }

    /// Whether all eigenvalues of the prepared family at the point have negative real parts; `None` if in doubt.
    pub fn test(&mut self, family: &Family, point: &[f64]) -> Option<bool> {
        let size = family.size() as f64;
        let mut rounding = self.transform(family, point);
        let mut transient: f64 = 1.0;
        for _ in 0..MAX_SQUARINGS {
            self.power.apply(|entry| *entry = if entry.abs() < NEGLIGIBLE { 0.0 } else { *entry });
            let norm = self.power.norm();
            let trace_of_square = self.power.tr_dot(&self.power).abs();
            // Growth that the eigenvalues do not account for magnifies every rounding error twice over.
            transient = transient.max(norm / trace_of_square.sqrt().max(self.power.trace().abs()).max(1.0));
            if !norm.is_finite() || rounding * transient * transient > MAX_ERROR {
                return None;
            }
            if norm < 0.7 || trace_of_square > 2.0 * size {
                return Some(norm < 0.7);
            }
            let power = faer_view(&self.power);
            matmul(view_mut(&mut self.spare), Accum::Replace, power, power, 1.0, Par::Seq);
            std::mem::swap(&mut self.power, &mut self.spare);
            rounding *= 2.0;
        }
        None
    }

    /// Sets `power` to `C = 2 s (s I - A)^-1 - I`, and returns an estimate of its rounding error.
    fn transform(&mut self, family: &Family, point: &[f64]) -> f64 {
        // Eigenvalues near `s` are resolved soonest; the prepared rates have a geometric mean of 1.
        let pole = 0.3;
        family.write(point, &mut self.spare);
        balance(&mut self.spare);
        self.spare.neg_mut();
        (0..family.size()).for_each(|index| self.spare[(index, index)] += pole);
        let largest = self.spare.amax();
        let [forward, backward] = &mut self.permutation;
        let stack = MemStack::new(&mut self.scratch);
        let (_, permutation) =
            factor::lu_in_place(view_mut(&mut self.spare), forward, backward, Par::Seq, stack, Default::default());
        let factors = faer_view(&self.spare);
        inverse::inverse(view_mut(&mut self.power), factors, factors, permutation, Par::Seq, stack);
        let condition = largest * self.power.amax();
        self.power *= 2.0 * pole;
        (0..family.size()).for_each(|index| self.power[(index, index)] -= 1.0);
        f64::EPSILON * condition.max(1.0)
    }
}
