//! The stability profile: two parameters drawn, and the others overlaid as shades.

use super::draw::{Chart, ColourBar, Figure, Layer, Ramp, Raster, Scale, Stroke, Swatch, Xy, colour};
use super::{Label, caption, parameter_scale};
use crate::analysis::{Plane, StabilityMap};
use crate::numerics::StableVolume;

pub(super) fn plane_chart(plane: &Plane) -> Chart {
    let [x, y] = [0, 1].map(|k| parameter_scale(&plane.dimensions[k], k == 0));
    Chart::new(x, y).sized([440.0, 330.0])
}

/// The numbers of a plane's cells, and the places of its first and its last.
pub(super) fn extent(plane: &Plane) -> ([usize; 2], [Xy; 2]) {
    // A fixed parameter is the one item of a named scale, which stands at 0.
    let ends = plane.axes().map(|axis| if axis.is_swept() { [axis.low(), axis.high()] } else { [0.0; 2] });
    (plane.axes().map(|axis| axis.count()), [0, 1].map(|k| ends.map(|end| end[k])))
}

/// The chart of a plane whose values are the shares of stable points.
pub(super) fn chart(plane: &Plane) -> Chart {
    let mut chart = plane_chart(plane);
    let (counts, ends) = extent(plane);
    let rim = Stroke::solid(colour::stability(0.7), 0.7);
    if plane.depth == 1 {
        let (stable, unstable) = (colour::stability(0.7), colour::stability(0.0));
        let levels =
            Raster::levels(counts, ends, vec![unstable, stable], &|[x, y]| usize::from(plane.value(x, y) > 0.0));
        chart.add(Layer::Cells(levels.rimmed(rim)));
        chart.key.add(Swatch::Fill(stable), "stable");
        chart.key.add(Swatch::Fill(unstable), "not stable");
        return chart;
    }
    let label = match &plane.overlaid[..] {
        [only] => format!("share of {only} values that are stable"),
        _ => "share of points that are stable".to_owned(),
    };
    let bar = ColourBar {
        shades: plane.depth.min(20) + 1,
        ..ColourBar::new(Scale::linear(&label, 0.0, 1.0), Ramp::Stability)
    };
    chart.add(Layer::Cells(bar.contours(counts, ends, &|[x, y]| plane.value(x, y)).rimmed(rim)));
    chart.key.bar = Some(bar);
    chart
}

pub(crate) fn proportion(value: f64) -> String {
    match value {
        0.0 => "P = 0".to_owned(),
        ..0.001 => format!("P = {}", crate::text::rounded(value)),
        _ => format!("P = {value:.3}"),
    }
}

/// For a caption; empty where every point was tested.
pub(super) fn inference(tested: usize, points: usize) -> String {
    if tested < points { format!("{tested} of {points} points tested, the rest inferred") } else { String::new() }
}

/// The parameters that are not drawn, and any inference.
pub(crate) fn settings(profile: &StabilityMap, drawn: &[usize]) -> String {
    caption(&[&profile.space.describe(drawn), &inference(profile.verdicts.tested_count(), profile.grid.points())])
}

/// Gives a figure of the profile its title and caption, which quotes P if it is given no volume.
pub(super) fn lettered(
    figure: Figure,
    profile: &StabilityMap,
    drawn: [usize; 2],
    volume: Option<StableVolume>,
    label: &Label,
) -> Figure {
    let quoted = volume.map_or(proportion(profile.proportion_stable()), |volume| format!("stable volume {volume}"));
    let text = caption(&[&quoted, &label.about, &settings(profile, &drawn)]);
    figure.titled(format!("Stability profile of {}", label.name)).captioned(text)
}

pub(crate) fn figure(profile: &StabilityMap, drawn: [usize; 2], volume: Option<StableVolume>, label: &Label) -> Figure {
    lettered(Figure::single(chart(&Plane::of(profile, drawn))), profile, drawn, volume, label)
}
