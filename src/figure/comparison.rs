//! Two profiles, where their verdicts flip, and how the largest real part changes.

use std::collections::BTreeSet;

use super::caption;
use super::draw::{Chart, Figure, Layer, Raster, Swatch, colour};
use super::profile::{chart, extent, plane_chart, proportion, settings};
use super::shading::{RETURN_RATE, signed_bar};
use crate::analysis::{Comparison, Plane, Profile};
use crate::text::rounded;

/// Flips are drawn for this many values of the parameters that a profile overlays. Laid over each other, they would
/// make stripes that look like structure.
const SLICES: usize = 3;

/// Where the verdicts flip at any of the points that `counts` picks.
pub(super) fn flips([first, second]: [&Profile; 2], drawn: [usize; 2], counts: &dyn Fn(usize) -> bool) -> Chart {
    let share = |verdicts: [bool; 2]| {
        Plane::mean(&first.map.space, first.grid(), drawn, |point| {
            f64::from([first, second].map(|profile| profile.stable()[point]) == verdicts && counts(point))
        })
    };
    let [gained, lost, kept] = [[false, true], [true, false], [true, true]].map(share);
    let entries = [
        (colour::GAIN, "gained"),
        (colour::LOSS, "lost"),
        (colour::PALE, "stable in both"),
        (colour::WHITE, "in neither"),
        (colour::ACCENT, "both ways"),
    ];
    let mut chart = plane_chart(&gained);
    let (counts, ends) = extent(&gained);
    chart.add(Layer::Cells(Raster::regions(counts, ends, &|[x, y]| {
        let entry = match [&gained, &lost, &kept].map(|plane| plane.value(x, y) > 0.0) {
            [true, false, _] => 0,
            [false, true, _] => 1,
            [false, false, true] => 2,
            [false, false, false] => 3,
            [true, true, _] => 4,
        };
        entries[entry].0
    })));
    let both_ways = gained.values().iter().zip(lost.values()).any(|(&gained, &lost)| gained > 0.0 && lost > 0.0);
    entries
        .into_iter()
        .take(4 + usize::from(both_ways))
        .for_each(|(colour, text)| chart.key.add(Swatch::Fill(colour), text));
    chart
}

/// A panel for each of a few values of the overlaid parameters, spread over those at which verdicts flip.
fn flips_by_slice(profiles @ [first, second]: [&Profile; 2], drawn: [usize; 2]) -> Vec<Chart> {
    let grid = first.grid();
    let space = &first.map.space;
    let origin =
        |point: usize| point - drawn.iter().map(|&axis| grid.position(point, axis) * grid.stride(axis)).sum::<usize>();
    let flipped = (0..grid.points()).filter(|&point| first.stable()[point] != second.stable()[point]);
    let mut origins: Vec<usize> = flipped.map(origin).collect::<BTreeSet<usize>>().into_iter().collect();
    origins.extend(origins.is_empty().then(|| origin(grid.points() - 1)));
    let mut chosen: Vec<usize> = (0..SLICES).map(|slice| origins[slice * (origins.len() - 1) / (SLICES - 1)]).collect();
    chosen.dedup();
    let panel = |&own: &usize| {
        let overlaid = space.swept().into_iter().filter(|axis| !drawn.contains(axis));
        let values: Vec<String> =
            overlaid.map(|axis| format!("{} = {}", space[axis].key, rounded(grid.coordinate(own, axis)))).collect();
        let place = if values.is_empty() { String::new() } else { format!(" at {}", values.join(", ")) };
        flips(profiles, drawn, &|point| origin(point) == own).titled(format!("verdicts that flip{place}"))
    };
    chosen.iter().map(panel).collect()
}

pub(crate) fn title([first, second]: [&str; 2]) -> String {
    format!("From {first} to {second}")
}

/// `caveat` is what limits the finding, if anything does.
pub(crate) fn figure(comparison: &Comparison, drawn: [usize; 2], names: [&str; 2], caveat: &str) -> Figure {
    let mut profiles = [0, 1].map(|k| {
        let profile = &comparison.profiles()[k];
        let values =
            format!("stable volume {:.3}, {}", comparison.volumes()[k].share, proportion(profile.proportion_stable()));
        chart(&Plane::of(&profile.map, drawn)).titled(format!("{}: {}\n{values}", ["A", "B"][k], names[k]))
    });
    profiles[0].key = Default::default();
    let change = comparison.real_part_change(drawn);
    let bar = signed_bar("B minus A", change.values().iter().copied());
    let mut heat = plane_chart(&change).titled(format!(
        "{}change in {RETURN_RATE} (minus the largest real part)",
        if change.depth > 1 { "mean " } else { "" }
    ));
    let (counts, ends) = extent(&change);
    heat.add(Layer::Cells(bar.contours(counts, ends, &|[x, y]| -change.value(x, y))));
    heat.key.bar = Some(bar);
    let mut slices = flips_by_slice(comparison.profiles().each_ref(), drawn);
    slices.iter_mut().rev().skip(1).for_each(|chart| chart.key.entries.clear());
    let columns = if slices.len() > 1 { SLICES } else { 2 };
    let charts = profiles.into_iter().chain([heat]).chain(slices);
    let [first, second] = comparison.profiles();
    let least_tested = if first.tested_count() < second.tested_count() { first } else { second };
    let change = format!("the stable volume changes by {}", comparison.volume_change().as_change());
    Figure::grid(charts.map(|chart| chart.sized([320.0, 240.0])).collect(), columns)
        .with_shared_axes()
        .titled(title(names))
        .captioned(caption(&[&change, caveat, &comparison.flips.to_string(), &settings(&least_tested.map, &drawn)]))
}
