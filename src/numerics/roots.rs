//! Roots of functions of one and of two variables.

use crate::error::Result;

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
        if !determinant.is_normal() || (x - start[0]).hypot(y - start[1]) > reach {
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
