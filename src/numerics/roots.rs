//! Roots of functions of one and of two variables.

use super::Axis;
use crate::error::Result;

/// A dip that ends this near to zero, relative to its curvature over one step, is a double root.
const TOUCHING: f64 = 1e-9;

/// A root between two places, given with their values of opposite sign, to within `tolerance`.
///
/// Chandrupatla's method: inverse quadratic interpolation where that is safe, and otherwise bisection. It copes with
/// the kinks that a largest real part has.
pub(crate) fn bracketed(
    mut function: impl FnMut(f64) -> Result<f64>,
    ends: [(f64, f64); 2],
    tolerance: f64,
) -> Result<f64> {
    let [mut newest, mut other] = ends;
    let mut share = newest.1 / (newest.1 - other.1);
    for _ in 0..200 {
        let least = 0.5 * tolerance / (other.0 - newest.0).abs();
        if newest.1 == 0.0 || other.1 == 0.0 || least > 0.5 {
            break;
        }
        let place =
            newest.0 + if share.is_finite() { share.clamp(least, 1.0 - least) } else { 0.5 } * (other.0 - newest.0);
        let trial = (place, function(place)?);
        let dropped = if (trial.1 > 0.0) == (newest.1 > 0.0) { newest } else { std::mem::replace(&mut other, newest) };
        newest = trial;
        let ((a, fa), (b, fb), (c, fc)) = (newest, other, dropped);
        let (along, up) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        share = match up * up < along && (1.0 - up).powi(2) < 1.0 - along {
            true => fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb),
            false => 0.5,
        };
    }
    Ok(if newest.1.abs() < other.1.abs() { newest.0 } else { other.0 })
}

/// All roots, rising, given the function's values along an axis. Where the values dip towards zero without crossing
/// it, the dip is searched too, because two roots lie close together near a fold.
pub(crate) fn all(function: impl Fn(f64) -> f64, axis: Axis, values: &[f64]) -> Result<Vec<f64>> {
    let mut brackets: Vec<[(f64, f64); 2]> = Vec::new();
    let sample = |index: usize| (axis.value(index), values[index]);
    let near = near_zero(values);
    for &index in near.iter().filter(|&&index| index + 2 < values.len()) {
        let (before, here, after) = (values[index], values[index + 1], values[index + 2]);
        if (here > 0.0) == (before > 0.0)
            && here.abs() < before.abs().min(after.abs())
            && (here > 0.0) == (after > 0.0)
            && here.abs() < (before + after - 2.0 * here).abs()
        {
            let lowest = dip(|place| function(place) * here.signum(), axis.value(index), axis.value(index + 2));
            let middle = (lowest, function(lowest));
            if middle.1.abs() <= TOUCHING * (before + after - 2.0 * here).abs() {
                // The values are flat at a double root, but the vertex of a parabola through them is sharp.
                let step = 1e-3 * (axis.value(index + 1) - axis.value(index));
                let [left, right] = [-step, step].map(|by| function(lowest + by));
                brackets.push([(lowest + 0.5 * step * (left - right) / (left + right - 2.0 * middle.1), 0.0); 2]);
            } else if middle.1 * here < 0.0 {
                brackets.extend([[sample(index), middle], [middle, sample(index + 2)]]);
            }
        }
    }
    let changes = |&index: &usize| {
        (values[index] > 0.0) != (values[index + 1] > 0.0) && (values[index] - values[index + 1]).is_finite()
    };
    brackets.extend(near.into_iter().filter(changes).map(|index| [sample(index), sample(index + 1)]));
    brackets.sort_by(|a, b| a[0].0.total_cmp(&b[0].0));
    brackets
        .into_iter()
        .map(|ends| bracketed(|place| Ok(function(place)), ends, 4.0 * f64::EPSILON * ends[0].0.abs().max(1.0)))
        .collect()
}

/// The first places of all pairs that may begin a change of sign or a dip. It passes over whole blocks, which vectorises.
fn near_zero(values: &[f64]) -> Vec<usize> {
    const BLOCK: usize = 32;
    let is_near = |&start: &usize| {
        let block = &values[start..values.len().min(start + BLOCK + 2)];
        block.iter().zip(&block[1..]).fold(false, |near, (a, b)| near | (a.abs() <= 3.0 * (a - b).abs()))
    };
    let pairs = values.len().saturating_sub(1);
    (0..pairs).step_by(BLOCK).filter(is_near).flat_map(|start| start..pairs.min(start + BLOCK)).collect()
}

/// The place of the least value, by ternary search.
fn dip(function: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    for _ in 0..50 {
        let [left, right] = [0.45, 0.55].map(|share| low + share * (high - low));
        if function(left) < function(right) { high = right } else { low = left }
    }
    (low + high) / 2.0
}

pub(crate) fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// A common root of two functions by Newton's method, unless it fails to settle within `reach` of the start. Both
/// variables are in units over which the functions change little.
pub(crate) fn newton(
    mut function: impl FnMut([f64; 2]) -> Result<[f64; 2]>,
    start: [f64; 2],
    reach: f64,
) -> Result<Option<[f64; 2]>> {
    const DIFFERENCE: f64 = 1e-4;
    const SETTLED: f64 = 1e-8;
    let [mut x, mut y] = start;
    for _ in 0..12 {
        let [f, g] = function([x, y])?;
        let slope = |[moved_f, moved_g]: [f64; 2]| [(moved_f - f) / DIFFERENCE, (moved_g - g) / DIFFERENCE];
        let ([fx, gx], [fy, gy]) = (slope(function([x + DIFFERENCE, y])?), slope(function([x, y + DIFFERENCE])?));
        let determinant = fx * gy - fy * gx;
        let step = [(fy * g - gy * f) / determinant, (gx * f - fx * g) / determinant];
        (x, y) = (x + step[0], y + step[1]);
        if !determinant.is_normal() || distance([x, y], start) > reach {
            break;
        }
        if step[0].hypot(step[1]) < SETTLED {
            return Ok(Some([x, y]));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_roots_between_the_same_samples_are_found() {
        let (function, axis) = (|x: f64| (x - 0.52) * (x - 0.5201), Axis::known_range((0.0, 1.0), 11));
        let roots = all(function, axis, &axis.values().map(function).collect::<Vec<_>>()).unwrap();
        assert!(roots.len() == 2 && (roots[0] - 0.52).abs() + (roots[1] - 0.5201).abs() < 1e-12);
    }

    #[test]
    fn a_smooth_root_takes_few_steps_and_a_kink_is_no_obstacle() {
        let mut calls = 0;
        let smooth = |x: f64| {
            calls += 1;
            Ok(x * x - 2.0)
        };
        assert!((bracketed(smooth, [(1.4, -0.04), (1.5, 0.25)], 1e-12).unwrap() - 2f64.sqrt()).abs() < 1e-12);
        assert!(calls <= 6, "{calls}");
        let kinked = |x: f64| Ok((x - 0.9).max(-1e-9));
        assert!((bracketed(kinked, [(0.0, -1e-9), (1.0, 0.1)], 1e-12).unwrap() - 0.9).abs() < 1e-12);
    }
}
