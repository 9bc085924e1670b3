//! The five named shapes of a profile (Awender 2023, chapter 2). The source describes them in words; the thresholds
//! here are ours.

use super::Profile;
use crate::model::Parameter::{Feeding, Production};

/// The least overlap, as intersection over union, of a profile with a block.
const BLOCK_OVERLAP: f64 = 0.85;
/// A strip that is nowhere wider than this in F is thin.
const THIN: f64 = 0.2;

/// The name of the profile's shape, if one fits. Only a profile over S in 0..1 and F in 0..2 has any but the last.
pub(crate) fn shape(profile: &Profile) -> Option<&'static str> {
    if profile.stable_count() == 0 {
        return Some("completely unstable");
    }
    let plane = profile.plane([Feeding, Production]);
    let [feeding, production] = plane.axes();
    if [feeding, production].map(|axis| (axis.low(), axis.high()))
        != [Feeding, Production].map(|parameter| parameter.usual_range())
    {
        return None;
    }
    let cells = || (0..production.count()).flat_map(|y| (0..feeding.count()).map(move |x| (x, y)));
    let overlap = |inside: fn(f64, f64) -> bool| {
        let pairs = cells().map(|(x, y)| (plane.value(x, y), f64::from(inside(production.value(y), feeding.value(x)))));
        let (common, either) = pairs.fold((0.0, 0.0), |sums, (a, b)| (sums.0 + a.min(b), sums.1 + a.max(b)));
        common / either
    };
    let (three_quarters, half) = (overlap(|s, f| f > s), overlap(|_, f| f > 1.0));
    if three_quarters.max(half) >= BLOCK_OVERLAP {
        return Some(if three_quarters > half { "3/4 block" } else { "50/50 block" });
    }
    let stable = || cells().filter(|&(x, y)| plane.value(x, y) > 0.0).map(|(x, _)| feeding.value(x));
    let (least, most) = (stable().fold(2.0, f64::min), stable().fold(0.0, f64::max));
    let width =
        |y: usize| (0..feeding.count()).map(|x| plane.value(x, y)).sum::<f64>() * 2.0 / (feeding.count() - 1) as f64;
    let widest = (0..production.count()).map(width).fold(0.0, f64::max);
    let rows = (0..production.count()).filter(|&y| width(y) > 0.0).count();
    match least >= 0.6 && most < 2.0 && 4 * rows >= production.count() {
        true if widest > THIN => Some("tongue"),
        true if least <= 1.0 + THIN && most <= 1.0 + 2.0 * THIN => Some("cantilever"),
        _ => None,
    }
}
