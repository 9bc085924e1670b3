//! The stable volume in three parameters, as blocks seen from above one corner.

use super::draw::colour::Tint;
use super::draw::{Anchor, Chart, Figure, Layer, Scale, Stroke, Xy, colour, text_width};
use super::profile::{chart, lettered};
use super::{Label, parameter_scale};
use crate::analysis::{Plane, StabilityMap};

/// Blocks along the width, the height and the depth. More would not show, and would swell the file.
const MAX_BLOCKS: [usize; 3] = [100, 60, 12];
/// Where a step to the back moves on the page.
const DEPTH: Xy = [0.42, 0.36];

fn project([across, up, back]: [f64; 3]) -> Xy {
    // Rounded, since the faces are saved with the figure.
    [across + DEPTH[0] * back, up + DEPTH[1] * back].map(|share| (1e4 * share).round() / 1e4)
}

/// The volume, beside the profile that overlays its slices. `drawn` runs across, up and back.
pub(crate) fn figure(profile: &StabilityMap, drawn: [usize; 3], label: &Label) -> Figure {
    let mut volume =
        Chart::new(Scale::hidden(0.0, 1.0 + DEPTH[0]), Scale::hidden(0.0, 1.0 + DEPTH[1])).sized([380.0, 330.0]);
    let falls = profile.space[drawn[0]].falls;
    volume.layers = layers(profile, drawn, falls);
    volume.layers_with_rising_f = falls.then(|| layers(profile, drawn, false));
    let overlay = chart(&Plane::of(profile, [drawn[0], drawn[1]])).titled("the slices overlaid").sized([400.0, 330.0]);
    lettered(Figure::row(vec![volume.titled("the stable volume"), overlay]), profile, [drawn[0], drawn[1]], label)
}

fn layers(profile: &StabilityMap, drawn: [usize; 3], is_mirrored: bool) -> Vec<Layer> {
    let mut behind: Vec<[Xy; 2]> = Vec::new();
    let mut before: Vec<[Xy; 2]> = Vec::new();
    for (axis, a, b) in (0..12).map(|index| (index / 4, f64::from(index as u8 & 1), f64::from(index as u8 >> 1 & 1))) {
        let ends = [0.0, 1.0].map(|along| [[along, a, b], [a, along, b], [a, b, along]][axis]);
        if ends.contains(&[0.0, 0.0, 1.0]) { &mut behind } else { &mut before }.push(ends.map(project));
    }
    let mut layers = vec![Layer::Segments(behind, Stroke::dashed(colour::GREY, 0.7))];
    add_blocks(&mut layers, profile, drawn, is_mirrored);
    layers.push(Layer::Segments(before, Stroke::THIN));
    for (axis, dimension) in drawn.into_iter().map(|index| &profile.space[index]).enumerate() {
        let at = |along: f64| project([[along, 0.0, 0.0], [0.0, along, 0.0], [1.0, 0.0, along]][axis]);
        let (nudge, anchor) =
            [([0.0, -15.0], Anchor::Middle), ([-7.0, 0.0], Anchor::End), ([14.0, 1.0], Anchor::Start)][axis];
        let marks = parameter_scale(dimension, axis == 0 && is_mirrored).round_marks([5, 6, 2][axis]);
        let widest = marks.iter().map(|(_, text)| text_width(text, 13.0)).fold(0.0, f64::max);
        layers.extend(marks.iter().map(|(share, text)| Layer::text(at(*share), nudge, text, anchor)));
        layers.push(match axis {
            0 => Layer::symbol(at(0.5), [0.0, -32.0], &dimension.meaning, &dimension.symbol, anchor),
            _ => Layer::symbol(
                at(0.5),
                [nudge[0] + nudge[0].signum() * (widest + 4.0), 0.0],
                "",
                &dimension.symbol,
                anchor,
            ),
        });
    }
    layers
}

/// Paints slice after slice from the back. A block is drawn if any of its points is stable, so islands stay in view.
fn add_blocks(layers: &mut Vec<Layer>, profile: &StabilityMap, drawn: [usize; 3], mirrored: bool) {
    let points = drawn.map(|parameter| profile.space[parameter].axis.count());
    let [wide, high, deep] = [0, 1, 2].map(|k| points[k].min(MAX_BLOCKS[k]));
    let mut solid = vec![false; wide * high * deep];
    for point in (0..profile.verdicts.stable.len()).filter(|&point| profile.verdicts.stable[point]) {
        let [x, y, z] = [0, 1, 2].map(|k| profile.grid.position(point, drawn[k]) * [wide, high, deep][k] / points[k]);
        solid[(z * high + y) * wide + if mirrored { wide - 1 - x } else { x }] = true;
    }
    let is_solid = |x: usize, y: usize, z: usize| x < wide && y < high && z < deep && solid[(z * high + y) * wide + x];
    let corner =
        |[x, y, z]: [usize; 3]| project([x as f64 / wide as f64, y as f64 / high as f64, z as f64 / deep as f64]);
    let face = |corners: [[usize; 3]; 4]| corners.map(corner).to_vec();
    for z in (0..deep).rev() {
        let shade = colour::stability(0.75 - 0.4 * z as f64 / deep as f64);
        let mut fronts: Vec<Vec<Xy>> = Vec::new();
        for y in 0..high {
            let runs = |shows: &dyn Fn(usize) -> bool| -> Vec<[usize; 2]> {
                let starts = (0..wide).filter(|&x| shows(x) && (x == 0 || !shows(x - 1)));
                starts.map(|start| [start, (start..wide).find(|&x| !shows(x)).unwrap_or(wide)]).collect()
            };
            let solid_runs = runs(&|x| is_solid(x, y, z));
            let sides =
                solid_runs.iter().map(|&[_, x]| face([[x, y, z], [x, y, z + 1], [x, y + 1, z + 1], [x, y + 1, z]]));
            let tops = runs(&|x| is_solid(x, y, z) && !is_solid(x, y + 1, z)).into_iter();
            let tops = tops.map(|[a, b]| face([[a, y + 1, z], [b, y + 1, z], [b, y + 1, z + 1], [a, y + 1, z + 1]]));
            for (faces, fill) in
                [(sides.collect(), shade.mixed(Tint::Ink, 0.35)), (tops.collect(), shade.mixed(Tint::White, 0.45))]
            {
                layers.push(Layer::Polygons(faces, fill, Some(Stroke::solid(fill, 0.3))));
            }
            fronts.extend(solid_runs.iter().map(|&[a, b]| face([[a, y, z], [b, y, z], [b, y + 1, z], [a, y + 1, z]])));
        }
        layers.push(Layer::Polygons(fronts, shade, Some(Stroke::solid(shade, 0.3))));
    }
}
