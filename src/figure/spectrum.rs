//! Eigenvalues in the complex plane, beside the species of the leading mode.

use super::draw::{Chart, Figure, Layer, Marker, Scale, Shape, colour};
use super::{Label, caption};
use crate::analysis::{Eigen, Participant};
use crate::dynamics::fixed_point::FixedPoint;
use crate::numerics::{Spectrum, Verdict};

const SPECIES_SHOWN: usize = 12;

/// Slow species put eigenvalues decades nearer to zero than fast ones, and it is those that decide the verdict.
pub(super) fn rate_scale(label: &str, values: &[f64], tolerance: f64) -> Scale {
    let sizes = || values.iter().map(|value| value.abs()).filter(|&size| size > tolerance);
    let (least, most) = (sizes().fold(f64::INFINITY, f64::min), sizes().fold(0.0, f64::max));
    let with_zero = values.iter().map(|&value| if value.abs() > tolerance { value } else { 0.0 }).chain([0.0]);
    if most > 100.0 * least {
        Scale::symmetric(label, least.max(1e-6 * most), with_zero)
    } else {
        Scale::around(label, with_zero)
    }
}

pub(crate) fn chart(spectrum: &Spectrum) -> Chart {
    let values = spectrum.eigenvalues();
    let part = |k: usize| values.iter().map(|value| value[k]).collect::<Vec<_>>();
    let x = rate_scale("real part, Re", &part(0), spectrum.tolerance()).symbol("λ");
    let mut chart = Chart::new(x, rate_scale("imaginary part, Im", &part(1), 1e4 * spectrum.tolerance()).symbol("λ"))
        .sized([400.0, 330.0]);
    chart.rule_at_x(0.0);
    chart.rule_at_y(0.0);
    for (side, shape, fill, text) in [
        (Verdict::Stable, Shape::Circle, colour::GAIN, "decays"),
        (Verdict::Marginal, Shape::Square, colour::WHITE, "neutral"),
        (Verdict::Unstable, Shape::Triangle, colour::LOSS, "grows"),
    ] {
        let here = spectrum.values().iter().filter(|&&value| spectrum.side_of(value) == side);
        chart.add_keyed(
            Layer::Points(here.map(|value| [value.re, value.im]).collect(), Marker::edged(shape, 3.6, fill)),
            text,
        );
    }
    chart
}

/// `settings` tells the point.
pub(crate) fn figure(eigen: &Eigen, names: &[String], label: &Label, settings: &str) -> Figure {
    let shares = |species: &[Participant], label: &str, title: &str| {
        let bars: Vec<_> = species.iter().take(SPECIES_SHOWN).map(|one| (one.name.clone(), one.share, None)).collect();
        super::plot::ranking(label, &bars).titled(title)
    };
    let movers = shares(&eigen.leading_species, "share of the leading mode", "who moves in the leading mode");
    let drivers = eigen.drivers(names).map(|drivers| shares(&drivers, "participation", "who drives it"));
    Figure::row([chart(&eigen.spectrum).titled("eigenvalues"), movers].into_iter().chain(drivers).collect())
        .titled(format!("Spectrum of {}", label.name))
        .captioned(caption(&[eigen.spectrum.class().name(), &label.about, settings]))
}

pub(crate) fn of_fixed_points(points: &[FixedPoint], model: &str, settings: &str) -> Figure {
    let charts = points.iter().map(|point| chart(&point.spectrum).titled(point.in_words()).sized([260.0, 220.0]));
    Figure::grid(charts.collect(), 3).with_shared_key().titled(format!("Fixed points of {model}")).captioned(settings)
}
