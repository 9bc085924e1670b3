//! Routh's test with a guard, one polynomial in each vector lane.
//!
//! All roots lie to the left of the imaginary axis exactly when the first column of Routh's array is positive. The
//! array is built three times: for the polynomial, for the polynomial plus its measured rounding error, and for the
//! polynomial plus an error of the least size to expect, with the signs that move roots on the imaginary axis most
//! (Kharitonov's). A sign counts only while all three arrays agree to several digits.

use fearless_simd::prelude::*;

/// Both errors are magnified, so that they outweigh the rounding in the array itself.
const MAGNIFICATION: f64 = 16.0;
/// The relative change in an entry, by a magnified error, beyond which its sign is in doubt.
const AGREEMENT: f64 = 1.0 / 1024.0;
/// Smaller entries may have lost digits to underflow.
const SMALLEST: f64 = 1e-250;

/// One bit for each lane. A lane in neither set is unstable or marginal.
#[derive(Debug, Clone, Copy)]
pub(super) struct LaneVerdicts {
    pub stable: u64,
    pub doubtful: u64,
}

pub(super) struct Routh<S: Simd> {
    simd: S,
    /// For each coefficient, the two errors.
    errors: Vec<[S::f64s; 2]>,
    array: Vec<[S::f64s; 3]>,
}

impl<S: Simd> Routh<S> {
    pub fn new(simd: S, degree: usize) -> Self {
        let zero = S::f64s::splat(simd, 0.0);
        Self { simd, errors: vec![[zero; 2]; degree + 1], array: vec![[zero; 3]; degree + 1] }
    }

    /// Takes the errors from polynomials laid end to end, whose sum under `null_weights` is zero but for rounding.
    pub fn measure_errors(&mut self, polynomials: &[S::f64s], null_weights: &[f64]) {
        let length = self.errors.len();
        self.simd.vectorize(
            #[inline(always)]
            || {
                self.errors.fill([S::f64s::splat(self.simd, 0.0); 2]);
                for (polynomial, &weight) in polynomials.chunks_exact(length).zip(null_weights) {
                    for ([residual, largest], &coefficient) in self.errors.iter_mut().zip(polynomial) {
                        *residual = coefficient.mul_add(weight, *residual);
                        *largest = largest.max(coefficient.abs());
                    }
                }
                for (index, [residual, largest]) in self.errors.iter_mut().enumerate() {
                    *residual *= MAGNIFICATION;
                    *largest *= MAGNIFICATION * f64::EPSILON * if index % 4 < 2 { 1.0 } else { -1.0 };
                }
            },
        );
    }

    /// Tests the sum of the polynomials under `weights`.
    pub fn test(&mut self, polynomials: &[S::f64s], weights: &[f64]) -> LaneVerdicts {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let length = self.array.len();
                let mut negative = S::mask64s::splat(self.simd, false);
                for (index, (entry, &[measured, least])) in self.array.iter_mut().zip(&self.errors).enumerate() {
                    let mut sum = S::f64s::splat(self.simd, 0.0);
                    for (node, &weight) in weights.iter().enumerate() {
                        sum = polynomials[node * length + index].mul_add(weight, sum);
                    }
                    *entry = [sum, sum + measured, sum + least];
                    negative |= Self::is_trusted(*entry) & sum.simd_lt(0.0);
                }
                self.eliminate(negative)
            },
        )
    }

    /// Comparisons with NaN are false, so an overflow ends in doubt.
    #[inline(always)]
    fn is_trusted([entry, first, second]: [S::f64s; 3]) -> S::mask64s {
        let change = (first - entry).abs() + (second - entry).abs();
        (change + SMALLEST).simd_lt(entry.abs() * AGREEMENT)
    }

    /// A stable polynomial has no negative coefficient, so the lanes in `negative` are settled already.
    #[inline(always)]
    fn eliminate(&mut self, negative: S::mask64s) -> LaneVerdicts {
        let mut positive = !negative;
        let mut doubtful = S::mask64s::splat(self.simd, false);
        for step in 1..self.array.len() {
            let (above, pivot) = (self.array[step - 1], self.array[step]);
            let trusted = Self::is_trusted(pivot);
            doubtful |= positive & !trusted;
            positive &= trusted & pivot[0].simd_gt(0.0);
            if !positive.any_true() {
                break;
            }
            let ratios = [-above[0] / pivot[0], -above[1] / pivot[1], -above[2] / pivot[2]];
            for [upper, lower] in self.array[step + 1..].as_chunks_mut().0 {
                for copy in 0..3 {
                    upper[copy] = ratios[copy].mul_add(lower[copy], upper[copy]);
                }
            }
        }
        LaneVerdicts { stable: positive.to_bitmask(), doubtful: doubtful.to_bitmask() }
    }
}
