//! A bifurcation diagram in two parameters.
//!
//! Spectra on a grid show which cell edges an eigenvalue crosses the imaginary axis on. Each crossing is refined by
//! root finding, the crossings of a cell are joined into curves, and points of codimension two are found by Newton's
//! method from the cells where curves meet or end.

mod field;
mod special;
mod trace;

use rayon::prelude::*;

pub(crate) use field::Field;
pub(crate) use special::{SpecialKind, SpecialPoint};

use crate::error::{Result, require};
use crate::model::Space;
use crate::numerics::crossing::Kind;
use crate::numerics::{Axis, Engine, Family, Progress, Spectrum};

/// All spectra of the grid are held at once, at 16 bytes an eigenvalue.
const MAX_EIGENVALUES: usize = 50_000_000;
/// Above this many species, the default is to trace only the stability boundary.
pub(crate) const MAX_SPECIES_FOR_ALL_CURVES: usize = 20;

/// A place on the plane in units of cells: the grid's nodes have whole coordinates.
type Place = [f64; 2];

/// A point of a curve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Vertex {
    /// The two parameters; while the curves are traced, a [`Place`].
    pub at: [f64; 2],
    pub kind: Kind,
    pub frequency: f64,
    /// Whether the curve bounds the stable region here.
    pub on_boundary: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Curve {
    pub kind: Kind,
    pub vertices: Vec<Vertex>,
}

#[derive(Debug, Clone)]
pub(crate) struct Slice {
    pub space: Space,
    /// The dimensions across and up.
    pub parameters: [usize; 2],
    pub axes: [Axis; 2],

    pub field: Field,
    pub curves: Vec<Curve>,
    pub special_points: Vec<SpecialPoint>,
    /// The number of eigenvalues that are zero all over the plane. The curves are those of the others.
    pub permanent_zeros: usize,
}

/// Gives the spectrum anywhere on the plane.
struct Surface {
    family: Family,
    engine: Engine,
    parameters: [usize; 2],
    axes: [Axis; 2],
    base: Vec<f64>,
    permanent_zeros: usize,
}

impl Surface {
    fn counts(&self) -> [usize; 2] {
        self.axes.map(|axis| axis.count())
    }

    /// Nodes are moved a little off their round values, where curves such as F = 1 and S = F would run through them.
    fn node(&self, index: [usize; 2]) -> Place {
        [0, 1]
            .map(|k| index[k] as f64 + [1.3e-3, 0.7e-3][k] * if index[k] + 1 == self.counts()[k] { -1.0 } else { 1.0 })
    }

    fn parameters_at(&self, place: Place) -> [f64; 2] {
        [0, 1].map(|k| self.axes[k].at_share(place[k] / (self.counts()[k] - 1) as f64))
    }

    fn whole_spectrum(&self, place: Place) -> Result<Spectrum> {
        let point = moved(self.base.clone(), self.parameters, self.parameters_at(place));
        self.engine.spectrum(&self.family.at(&point), self.family.tolerance())
    }

    fn spectrum(&self, place: Place) -> Result<Spectrum> {
        Ok(self.whole_spectrum(place)?.without_smallest(self.permanent_zeros))
    }
}

impl Slice {
    /// The default number of points on each axis.
    pub fn default_count(species: usize) -> usize {
        match species {
            0..=8 => 201,
            9..=14 => 141,
            15..=32 => 101,
            33..=64 => 61,
            65..=150 => 41,
            151..=300 => 25,
            _ => 15,
        }
    }

    pub fn compute(
        family: Family,
        space: Space,
        parameters: [usize; 2],
        all_curves: bool,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let points = space.grid()?.points();
        let swept = space.swept();
        require!(
            swept.len() == 2 && parameters.iter().all(|parameter| swept.contains(parameter)),
            "a slice sweeps exactly two parameters, here {} and {}; give each of the others one value, or choose two with --draw",
            space.0[parameters[0]].key,
            space.0[parameters[1]].key
        );
        require!(
            points * family.size() <= MAX_EIGENVALUES,
            "a slice of this web is limited to {} points",
            MAX_EIGENVALUES / family.size()
        );
        let base = space.corner();
        let drawn = parameters.map(|parameter| space.0[parameter].axis);
        let mut surface = Surface { family, engine, parameters, axes: drawn, base, permanent_zeros: 0 };
        let [columns, rows] = surface.counts();
        progress.begin(points as u64);
        let spectrum_of = |index: usize| {
            progress.advance(1);
            surface.whole_spectrum(surface.node([index % columns, index / columns]))
        };
        let spectra: Vec<Spectrum> = (0..columns * rows).into_par_iter().map(spectrum_of).collect::<Result<_>>()?;
        let field = Field::of(&surface, &spectra, all_curves)?;
        surface.permanent_zeros = spectra.iter().map(|spectrum| spectrum.class().zero).min().unwrap_or(0);
        let spectra: Vec<Spectrum> =
            spectra.into_iter().map(|spectrum| spectrum.without_smallest(surface.permanent_zeros)).collect();
        let (mut curves, mut special_points) = trace::trace(&surface, &spectra, all_curves, progress)?;
        for vertex in curves.iter_mut().flat_map(|curve| &mut curve.vertices) {
            vertex.at = surface.parameters_at(vertex.at);
            vertex.on_boundary &= surface.permanent_zeros == 0;
        }
        special_points.iter_mut().for_each(|point| point.at = surface.parameters_at(point.at));
        Ok(Self {
            parameters,
            axes: drawn,
            space,
            field,
            curves,
            special_points,
            permanent_zeros: surface.permanent_zeros,
        })
    }

    /// The full point at these values of the two parameters.
    pub fn point(&self, at: [f64; 2]) -> Vec<f64> {
        moved(self.space.corner(), self.parameters, at)
    }
}

fn moved(mut point: Vec<f64>, parameters: [usize; 2], values: [f64; 2]) -> Vec<f64> {
    (point[parameters[0]], point[parameters[1]]) = values.into();
    point
}
