//! The bifurcation surfaces in three parameters, as a shaded mesh.

use std::collections::{BTreeMap, HashMap};

use super::Label;
use super::camera::{Camera, Viewpoint};
use super::draw::colour::Tint;
use super::draw::{Colour, Figure, Layer, Stroke, Swatch, Xy, colour};
use super::profile::{chart, lettered};
use crate::analysis::surface::{Face, Place, Surfaces};
use crate::analysis::{Plane, StabilityMap};
use crate::numerics::{Bifurcation, StableVolume};

/// Between dark and bright. Faces of one shade share a path, so more would swell the file.
const SHADES: f64 = 40.0;
/// Of the surfaces that do not bound stability, and of the near walls.
const OPACITIES: [f64; 2] = [0.42, 0.3];
/// Closes the hairline that a viewer leaves between two faces.
const SEAM: f64 = 0.45;

fn hue(kind: Bifurcation) -> Colour {
    if kind == Bifurcation::Hopf { colour::series(1) } else { colour::series(2) }
}

fn shaded(kind: Bifurcation, brightness: f64) -> Colour {
    let step = (SHADES * brightness).round() / SHADES;
    if step < 0.75 {
        hue(kind).mixed(Tint::Ink, 0.6 * (0.75 - step))
    } else {
        hue(kind).mixed(Tint::White, 1.4 * (step - 0.75))
    }
}

/// The part of a face that is of one kind. It ends halfway to each vertex of another.
fn part(face: &Face, kind: Bifurcation) -> Vec<Place> {
    let sides = face.vertices.iter().zip(face.vertices.iter().cycle().skip(1));
    let corners = sides.flat_map(|(from, to)| {
        let [starts, ends] = [from, to].map(|vertex| vertex.kind == Some(kind));
        [starts.then_some(from.place), (starts != ends).then(|| [0, 1, 2].map(|k| 0.5 * (from.place[k] + to.place[k])))]
    });
    corners.flatten().collect()
}

/// Each face's, blended with that of its neighbours. A crease would otherwise be speckled.
fn brightnesses(faces: &[Face], camera: &Camera) -> Vec<f64> {
    let mut around: HashMap<[u64; 3], Vec<f64>> = HashMap::new();
    for face in faces {
        let corners: Vec<Place> = face.vertices.iter().map(|vertex| vertex.place).collect();
        let own = camera.brightness(&corners);
        corners.iter().for_each(|corner| around.entry(corner.map(f64::to_bits)).or_default().push(own));
    }
    let blended = |face: &Face| {
        let near = || face.vertices.iter().flat_map(|vertex| &around[&vertex.place.map(f64::to_bits)]);
        near().sum::<f64>() / near().count() as f64
    };
    faces.iter().map(blended).collect()
}

/// From the back to the front. A cell can hide another only if it is no farther along any axis, so the cells at one
/// number of steps from the far corner can be drawn in any order.
fn faces(surfaces: &Surfaces, camera: &Camera) -> Vec<Layer> {
    let mut batches: BTreeMap<(isize, bool, Colour), Vec<Vec<Xy>>> = BTreeMap::new();
    for (faces, is_opaque) in [(&surfaces.others, false), (&surfaces.boundary, true)] {
        for (face, brightness) in faces.iter().zip(brightnesses(faces, camera)) {
            let steps = (0..3).map(|axis| face.cell[axis] as isize * (2 * camera.near_end(axis) as isize - 1)).sum();
            for kind in [Bifurcation::Hopf, Bifurcation::Zero] {
                let corners: Vec<Xy> = part(face, kind).into_iter().map(|place| camera.project(place)).collect();
                if !corners.is_empty() {
                    batches.entry((steps, is_opaque, shaded(kind, brightness))).or_default().push(corners);
                }
            }
        }
    }
    let layer = |((_, is_opaque, fill), polygons): ((isize, bool, Colour), _)| match is_opaque {
        true => Layer::Polygons(polygons, fill, Some(Stroke::solid(fill, SEAM))),
        false => Layer::Veil(polygons, fill, OPACITIES[0]),
    };
    batches.into_iter().map(layer).collect()
}

fn layers(surfaces: &Surfaces, profile: &StabilityMap, drawn: [usize; 3], camera: &Camera) -> Vec<Layer> {
    let wall = |axis: usize, end: usize| -> Vec<Vec<Xy>> {
        let projected = |corners: &Vec<Place>| corners.iter().map(|&corner| camera.project(corner)).collect();
        surfaces.walls[axis][end].iter().map(projected).collect()
    };
    let mut layers: Vec<Layer> = Vec::new();
    for axis in 0..3 {
        let fill = colour::stability(0.16 + 0.07 * axis as f64);
        layers.push(Layer::Polygons(wall(axis, 1 - camera.near_end(axis)), fill, Some(Stroke::solid(fill, SEAM))));
    }
    layers.push(camera.outline(false));
    layers.extend(faces(surfaces, camera));
    layers.extend(
        (0..3).map(|axis| Layer::Veil(wall(axis, camera.near_end(axis)), colour::stability(0.5), OPACITIES[1])),
    );
    layers.push(camera.outline(true));
    layers.extend((0..3).flat_map(|axis| camera.axis(axis, &profile.space[drawn[axis]])));
    layers
}

/// What the figure is of. `drawn` runs across, up and back.
pub(crate) struct Solid<'a> {
    pub surfaces: &'a Surfaces,
    pub drawn: [usize; 3],
    pub viewpoint: Viewpoint,
}

/// The surfaces, beside the profile that overlays their slices.
pub(crate) fn figure(profile: &StabilityMap, solid: &Solid, volume: Option<StableVolume>, label: &Label) -> Figure {
    let Solid { surfaces, drawn, viewpoint } = *solid;
    let falls = profile.space[drawn[0]].falls;
    let camera = Camera::new(viewpoint, falls);
    let mut surface = camera.chart().titled("the boundary of the stable volume");
    surface.layers = layers(surfaces, profile, drawn, &camera);
    surface.layers_with_rising_f = falls.then(|| layers(surfaces, profile, drawn, &Camera::new(viewpoint, false)));
    for (on_boundary, suffix) in [(true, ""), (false, ", beyond the boundary")] {
        for kind in [Bifurcation::Hopf, Bifurcation::Zero] {
            if surfaces.vertices.iter().any(|vertex| vertex.kind == Some(kind) && vertex.on_boundary == on_boundary) {
                let fill = hue(kind).mixed(Tint::White, if on_boundary { 0.0 } else { 1.0 - OPACITIES[0] });
                surface.key.add(Swatch::Fill(fill), format!("{}{suffix}", kind.name()));
            }
        }
    }
    if surfaces.walls.iter().flatten().any(|wall| !wall.is_empty()) {
        surface.key.add(Swatch::Fill(colour::stability(0.23)), "stable, at the end of a range");
    }
    let plane = [drawn[0], drawn[1]];
    let overlay = chart(&Plane::of(profile, plane)).titled("the slices overlaid").sized([330.0, 300.0]);
    lettered(Figure::row(vec![surface, overlay]), profile, plane, volume, label)
}
