//! Why P and the stable volume can change in opposite directions.
//!
//! A grid includes the ends of its axes. Such a plane may hold a good part of the points, but has no volume, and many
//! webs are degenerate on it: at M = 1 above all.

use super::Profile;
use crate::numerics::StableVolume;
use crate::text::{rounded, signed};

pub(crate) const OPPOSITE_SIGNS: &str = "P and the stable volume change in opposite directions";

/// A change of P under this share of the volume's is hardly one.
const SLIGHT: f64 = 0.25;

/// Whether P changes by much, held against the volume.
pub(crate) fn is_marked(change_of_p: f64, volume_change: &StableVolume) -> bool {
    change_of_p.abs() >= SLIGHT * volume_change.share.abs()
}

/// Whether the volume clearly changes one way, and P the other.
pub(crate) fn signs_differ(change_of_p: f64, volume_change: &StableVolume) -> bool {
    volume_change.is_clear() && change_of_p * volume_change.share < 0.0
}

/// Both changes and the reason, if their signs differ. The profiles are on one grid.
pub(crate) fn disagreement([before, after]: [&Profile; 2], volume_change: &StableVolume) -> Option<String> {
    let change_of_p = after.proportion_stable() - before.proportion_stable();
    if !signs_differ(change_of_p, volume_change) {
        return None;
    }
    let grid = before.grid();
    let space = &before.map.space;
    // The change of P on the rest of the grid, without the plane at this position of the axis.
    let change_without = |(axis, position): (usize, usize)| {
        let rest = (0..grid.points()).filter(|&point| grid.position(point, axis) != position);
        let net: f64 = rest.map(|point| f64::from(after.stable()[point]) - f64::from(before.stable()[point])).sum();
        (axis, position, net / (grid.points() - grid.points() / space[axis].axis.count()) as f64)
    };
    let ends = space.swept().into_iter().flat_map(|axis| [(axis, 0), (axis, space[axis].axis.count() - 1)]);
    let agreement = |change: f64| change * volume_change.share;
    let culprit = ends.map(change_without).max_by(|a, b| agreement(a.2).total_cmp(&agreement(b.2)));
    let explains = |&(.., change): &(usize, usize, f64)| agreement(change) > 0.0 && is_marked(change, volume_change);
    let reason = match culprit.filter(explains) {
        Some((axis, position, change)) => format!(
            "The reason is the plane {} = {}, which holds 1 in {} of the grid's points but has no volume; off it, P \
             changes by {}",
            space[axis].key,
            rounded(space[axis].axis.value(position)),
            space[axis].axis.count(),
            signed(change)
        ),
        None => format!("The grid of {} is too coarse to weigh the ranges evenly", grid.size_in_words()),
    };
    Some(format!(
        "{OPPOSITE_SIGNS}: P by {}, and the volume by {}. {reason}",
        signed(change_of_p),
        volume_change.as_change()
    ))
}
