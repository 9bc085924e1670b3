//! A cheap proof of instability, one matrix in each vector lane.
//!
//! `det(s I - A)` is positive for large `s`. If it is negative at some `s > 0`, a real eigenvalue lies beyond that. An
//! elimination gives that sign for a tenth of the work of a polynomial, and pays where most matrices have such a mode.

use fearless_simd::prelude::*;

/// The values of `s` that are tried in turn. The prepared rates have a geometric mean of 1.
pub(super) const SHIFTS: [f64; 4] = [0.01, 0.15, 0.4, 0.05];
/// A pivot that is a smaller share of the sizes of its terms has lost too many digits.
const LEAST_SHARE: f64 = 1e-4;

/// One bit for each lane in which the determinant is surely negative. `matrix` holds `A` by columns, and `factors` is
/// working memory of the same length.
#[inline(always)]
pub(super) fn negative_at<S: Simd>(
    simd: S,
    matrix: &[S::f64s],
    size: usize,
    shift: f64,
    factors: &mut [S::f64s],
) -> u64 {
    let zero = S::f64s::splat(simd, 0.0);
    let mut is_negative = S::mask64s::splat(simd, size % 2 == 1);
    let mut is_sound = S::mask64s::splat(simd, true);
    factors.copy_from_slice(matrix);
    // Column by column, for `A - s I`. Those that are done hold their multipliers, negated.
    for column in 0..size {
        let (done, rest) = factors.split_at_mut(column * size);
        let own = &mut rest[..size];
        let mut terms = own[column].abs() + shift;
        own[column] -= shift;
        let mut pairs = done.chunks_exact(2 * size);
        for (step, pair) in (0..).step_by(2).zip(&mut pairs) {
            let (first, second) = pair.split_at(size);
            let upper = own[step];
            let lower = first[step + 1].mul_add(upper, own[step + 1]);
            terms += (first[column] * upper).abs() + (second[column] * lower).abs();
            for ((entry, &a), &b) in own[step + 2..].iter_mut().zip(&first[step + 2..]).zip(&second[step + 2..]) {
                *entry = b.mul_add(lower, a.mul_add(upper, *entry));
            }
        }
        if let last @ [_, ..] = pairs.remainder() {
            let upper = own[column - 1];
            terms += (last[column] * upper).abs();
            own[column..].iter_mut().zip(&last[column..]).for_each(|(entry, &a)| *entry = a.mul_add(upper, *entry));
        }
        let pivot = own[column];
        is_sound &= pivot.abs().simd_gt(terms * LEAST_SHARE);
        is_negative ^= pivot.simd_lt(zero);
        let factor = -pivot.recip();
        own[column + 1..].iter_mut().for_each(|entry| *entry *= factor);
    }
    (is_negative & is_sound).to_bitmask()
}
