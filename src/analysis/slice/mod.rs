//! A bifurcation diagram in two parameters.
//!
//! Spectra on a grid show which cell edges an eigenvalue crosses the imaginary axis on. Each crossing is refined by
//! root finding, the crossings of a cell are joined into curves, and points of codimension two are found by Newton's
//! method from the cells where curves meet or end.

mod field;
mod sampling;
mod special;
mod stretches;
mod trace;

use serde::{Deserialize, Serialize};

pub(crate) use field::Field;
use sampling::Sampled;
pub use special::{SpecialKind, SpecialPoint};
pub use stretches::Stretch;

use super::mechanism::ModeReader;

use crate::error::{Result, require};
use crate::model::{Axes, Model, Parameter, Space, System};
use crate::numerics::crossing::Bifurcation;
use crate::numerics::{Axis, Engine, Progress, Search, Spectrum, StabilityTest, Stage, check_wanted, modes};

/// All spectra of the grid are held at once, at 16 bytes an eigenvalue.
const MAX_EIGENVALUES: usize = 50_000_000;
/// Above this many species, the default is to trace only the stability boundary.
const MAX_SPECIES_FOR_ALL_CURVES: usize = 20;

/// Which curves a slice traces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Curves {
    /// Every crossing of an eigenvalue.
    All,
    /// Only those that change the verdict.
    Boundary,
}

/// What colours the regions in the figure of a slice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Colouring {
    /// How many eigenvalues are unstable, which changes only at a bifurcation.
    Class,
    /// The largest real part, drawn as the return rate: its negative.
    RealPart,
    /// The whole [`Class`](crate::Class) of the spectrum, which also changes where two real eigenvalues become a pair.
    Pattern,
}

/// The choices of a [`Slice`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SliceOptions {
    /// The default is all curves up to 20 species, and the boundary beyond.
    pub curves: Option<Curves>,
    /// The default is the class with all curves, and otherwise the real part.
    pub colouring: Option<Colouring>,
    /// The default is a spectrum at every point. [`Search::Boundary`] computes them only along the stability boundary
    /// and on a coarse lattice, and so can neither trace all curves nor colour by class.
    pub search: Search,
}

impl SliceOptions {
    pub(crate) fn needs_all_spectra(&self) -> bool {
        self.curves == Some(Curves::All) || matches!(self.colouring, Some(Colouring::Class | Colouring::Pattern))
    }
}

/// A place on the plane in units of cells: the grid's nodes have whole coordinates.
type Place = [f64; 2];

/// A point of a curve.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// The values of [`Slice::parameters`].
    // While the curves are traced, this is a `Place`.
    pub at: [f64; 2],
    pub(crate) kind: Bifurcation,
    /// The imaginary part of the eigenvalue that crosses.
    pub frequency: f64,
    /// Whether the curve bounds the stable region here.
    pub on_boundary: bool,
    /// On a Hopf curve, this flips wherever a real eigenvalue passes zero.
    pub(super) odd: bool,
}

/// A line along which an eigenvalue lies on the imaginary axis.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// Whether that eigenvalue is zero or one of a pair.
    pub kind: Bifurcation,
    /// From one end to the other. A closed curve repeats its first vertex.
    pub vertices: Vec<Vertex>,
}

/// The bifurcations in a plane of two parameters.
#[derive(Debug, Clone)]
pub struct Slice {
    pub(crate) space: Space,
    /// The dimensions across and up.
    pub(crate) drawn: [usize; 2],
    pub(crate) traced: Curves,
    pub(crate) colouring: Colouring,
    pub(crate) field: Field,
    curves: Vec<Curve>,
    special_points: Vec<SpecialPoint>,
    stretches: Vec<Stretch>,
    /// Why some eigenvalues are zero all over the plane, if any are. The curves are those of the others.
    stillness: Option<Stillness>,
    inference: Option<String>,
}

#[derive(Debug, Clone, Copy)]
enum Stillness {
    Singular,
    /// They are not zero, but within the tolerance of it.
    Slow,
}

/// Gives the spectrum anywhere on the plane.
struct Surface<'a> {
    test: StabilityTest<'a>,
    progress: &'a dyn Progress,
    parameters: [usize; 2],
    axes: [Axis; 2],
    base: Vec<f64>,
    /// The numbers of eigenvalues that are zero, or repeat another, all over the plane.
    permanent_zeros: usize,
    permanent_repeats: usize,
}

impl Surface<'_> {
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

    fn point(&self, place: Place) -> Vec<f64> {
        moved(self.base.clone(), self.parameters, self.parameters_at(place))
    }

    /// The place of the node with this number, counted row by row.
    fn numbered_node(&self, number: usize) -> Place {
        self.node([number % self.counts()[0], number / self.counts()[0]])
    }

    fn whole_spectrum(&self, place: Place) -> Result<Spectrum> {
        check_wanted(self.progress)?;
        self.test.spectrum(&self.point(place))
    }

    fn spectrum(&self, place: Place) -> Result<Spectrum> {
        Ok(self.reduced(self.whole_spectrum(place)?))
    }

    /// With each mode that can cross once, so that twins and copies give one curve.
    fn reduced(&self, spectrum: Spectrum) -> Spectrum {
        spectrum.without_smallest(self.permanent_zeros).without_repeats(self.permanent_repeats)
    }

    /// Counts what all the spectra of the grid have in common.
    fn learn_from(&mut self, spectra: &[Option<Spectrum>]) {
        let spectra = spectra.iter().flatten();
        self.permanent_zeros = spectra.clone().map(|spectrum| spectrum.class().zero).fold(usize::MAX, usize::min);
        let mut fewest = usize::MAX;
        for spectrum in spectra {
            fewest = fewest.min(spectrum.clone().without_smallest(self.permanent_zeros).repeats());
            if fewest == 0 {
                break;
            }
        }
        self.permanent_repeats = fewest;
    }
}

impl Slice {
    /// The number of points on each axis where the search may choose among them.
    pub(crate) fn full_count(species: usize) -> usize {
        match species {
            65..=600 => 101,
            _ => Self::default_count(species),
        }
    }

    /// The same where each gets a spectrum.
    pub(crate) fn default_count(species: usize) -> usize {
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

    /// Traces the curves, on the current rayon pool. Exactly two of the axes must be swept. A curve that stays within
    /// one cell of their grid is missed.
    pub fn compute(
        model: &Model,
        axes: &Axes,
        options: &SliceOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        axes.grid()?;
        let space = axes.space();
        let drawn = space.usual_plane();
        Self::of(&model.clone().into(), space, drawn, options, engine, progress)
    }

    /// The same for any system. `drawn` names the parameters across and up.
    pub fn over(
        system: &System,
        space: &Space,
        drawn: [&str; 2],
        options: &SliceOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let drawn = [space.find(drawn[0])?, space.find(drawn[1])?];
        require!(drawn[0] != drawn[1], "a slice needs two different parameters");
        Self::of(system, space.clone(), drawn, options, engine, progress)
    }

    fn of(
        system: &System,
        space: Space,
        parameters: [usize; 2],
        options: &SliceOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let family = system.family(&space)?;
        require!(
            options.search == Search::All || !options.needs_all_spectra(),
            "--search boundary follows only the stability boundary; --curves all and --colour class need --search all"
        );
        let is_small = family.size() <= MAX_SPECIES_FOR_ALL_CURVES && options.search == Search::All;
        let traced = options.curves.unwrap_or(if is_small { Curves::All } else { Curves::Boundary });
        let all_curves = traced == Curves::All;
        let colouring = options.colouring.unwrap_or(if all_curves { Colouring::Class } else { Colouring::RealPart });
        let points = space.grid()?.points();
        let swept = space.swept();
        require!(
            swept.len() == 2 && parameters.iter().all(|parameter| swept.contains(parameter)),
            "a slice sweeps exactly two parameters, here {} and {}; give each of the others one value, or choose two \
             with --draw",
            space[parameters[0]].key,
            space[parameters[1]].key
        );
        require!(
            points * family.size() <= MAX_EIGENVALUES,
            "a slice of this web is limited to {} points",
            MAX_EIGENVALUES / family.size()
        );
        let base = space.corner();
        let axes = parameters.map(|parameter| space[parameter].axis);
        let test = StabilityTest::new(&family, &space.grid()?, engine)?;
        let costs = sampling::costs(&test, axes, options.search)?;
        progress.expect(costs.iter().sum());
        let [shading, searching, tracing] = Stage::split(progress, costs);
        let mut surface =
            Surface { test, progress: &tracing, parameters, axes, base, permanent_zeros: 0, permanent_repeats: 0 };
        let sampled = match options.search {
            Search::All => Sampled::everywhere(&mut surface, &shading)?,
            Search::Boundary => Sampled::along_the_boundary(&mut surface, [&shading, &searching])?,
        };
        let field = Field::of(&surface, &sampled, all_curves)?;
        let inference = sampled.inference;
        let spectra: Vec<Option<Spectrum>> =
            sampled.spectra.into_iter().map(|spectrum| Some(surface.reduced(spectrum?))).collect();
        let (mut curves, mut special_points) = trace::trace(&surface, &spectra, all_curves)?;
        for vertex in curves.iter_mut().flat_map(|curve| &mut curve.vertices) {
            vertex.at = surface.parameters_at(vertex.at);
            vertex.on_boundary &= surface.permanent_zeros == 0;
        }
        special_points.iter_mut().for_each(|point| point.at = surface.parameters_at(point.at));
        let anywhere = space.grid()?.generic_point(0);
        let stillness = (surface.permanent_zeros > 0).then(|| match modes::nullity(&family.per_rate(&anywhere)) {
            0 => Stillness::Slow,
            _ => Stillness::Singular,
        });
        let reader = ModeReader { family: &family, names: &system.names(), time_unit: system.time_unit(), progress };
        let stretches = stretches::stretches(&curves, &reader, &|at| moved(space.corner(), parameters, at))?;
        Ok(Self {
            space,
            drawn: parameters,
            traced,
            colouring,
            field,
            curves,
            special_points,
            stretches,
            stillness,
            inference,
        })
    }

    /// The keys of the two parameters, in the order in which places give them: across, and then up.
    pub fn keys(&self) -> [&str; 2] {
        self.drawn.map(|index| self.space[index].key.as_str())
    }

    /// The same as parameters of a web.
    ///
    /// # Panics
    ///
    /// On the slice of a custom model, which has [`Slice::keys`] instead.
    pub fn parameters(&self) -> [Parameter; 2] {
        assert!(Axes::of(&self.space).is_ok(), "this is the slice of a custom model");
        self.drawn.map(|index| Parameter::ALL[index])
    }

    /// The curves that were traced.
    pub fn curves(&self) -> &[Curve] {
        &self.curves
    }

    /// The points at which two modes are neutral at once.
    pub fn special_points(&self) -> &[SpecialPoint] {
        &self.special_points
    }

    /// The parts of the curves that bound the stable region.
    pub fn stretches(&self) -> &[Stretch] {
        &self.stretches
    }

    /// The number of points whose verdict was tested.
    pub fn tested_count(&self) -> usize {
        self.field.verdicts.tested_count()
    }

    /// What is unusual about this slice, for the user to read.
    pub fn notes(&self) -> Vec<String> {
        let note = |stillness: Stillness| {
            let cause = match stillness {
                Stillness::Singular => "the Jacobian is singular all over this slice, so no point is stable",
                Stillness::Slow => {
                    "some modes are too slow to tell from zero all over this slice, so no point counts as stable"
                }
            };
            format!("{cause}; the curves are those of the other eigenvalues")
        };
        self.stillness.map(note).into_iter().chain(self.inference.clone()).collect()
    }

    /// The full point at these values of the two parameters.
    pub(crate) fn point(&self, at: [f64; 2]) -> Vec<f64> {
        moved(self.space.corner(), self.drawn, at)
    }
}

fn moved(mut point: Vec<f64>, parameters: [usize; 2], values: [f64; 2]) -> Vec<f64> {
    for (parameter, value) in parameters.into_iter().zip(values) {
        point[parameter] = value;
    }
    point
}
