//! Everything about one point.

use serde::Serialize;

use crate::error::Result;
use crate::model::{Axes, Model, Parameter, Point, Space, System};
use crate::numerics::{Affine, Eigenvectors, Engine, Family, Matrix, Spectrum, Verdict, memory, modes};
use crate::sorting::Arrange;

/// A species that takes part in a mode.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Participant {
    /// The species.
    pub name: String,
    /// Its share of the mode: of the movement in [`Eigen::leading_species`], and of the participation in a
    /// [`Mechanism`](crate::Mechanism).
    pub share: f64,
}

/// The species with the largest shares, until these add up to `coverage`. Species with equal shares stay together.
pub(super) fn participants(names: &[String], shares: &[f64], coverage: f64) -> Vec<Participant> {
    let mut all: Vec<Participant> =
        names.iter().zip(shares).map(|(name, &share)| Participant { name: name.clone(), share }).collect();
    all.arrange_by(|a, b| (b.share * 1e9).round().total_cmp(&(a.share * 1e9).round()));
    let (mut covered, mut previous) = (0.0, 0.0);
    all.into_iter()
        .take_while(|participant| {
            let needed = covered < coverage || participant.share > previous * (1.0 - 1e-6);
            (covered, previous) = (covered + participant.share, participant.share);
            needed
        })
        .collect()
}

/// The spectrum at a point, and what follows from it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Eigen {
    /// The eigenvalues and the verdict.
    pub spectrum: Spectrum,
    /// At a stable point, the time in which the slowest disturbance shrinks by a factor e.
    pub return_time: Option<f64>,
    /// The period of the leading mode, if it oscillates.
    pub period: Option<f64>,
    /// The fastest rate at which a disturbance of relative biomass starts to grow.
    pub reactivity: f64,
    /// The species that move most in the leading mode, by their shares of its squared length in relative biomass: nine
    /// tenths in all, the largest first.
    pub leading_species: Vec<Participant>,
    /// How much each species drives the leading mode, whatever its unit. The shares add up to 1. `None` where the
    /// leading eigenvalue is repeated.
    pub participation: Option<Vec<f64>>,
    /// The slopes of the largest real part in S, F and M. `None` there too, and for a custom model.
    pub slopes: Option<[f64; 3]>,
    pub(crate) jacobian: Matrix,
    pub(crate) turnover: Vec<f64>,
}

impl Eigen {
    /// For [`Progress::expect`](crate::Progress::expect). The work has one thread, however many there are.
    pub(crate) fn cost(species: usize) -> f64 {
        2.0 * crate::numerics::spectrum_cost(species) * rayon::current_num_threads() as f64
    }

    /// The fast and reference engines do the same here.
    pub fn compute(model: &Model, point: &Point, engine: Engine) -> Result<Self> {
        Self::of(&model.family(&Axes::at(point)?)?, point.as_slice(), model.names(), Some(model), engine)
    }

    /// The same for any system, in a space that sweeps nothing.
    pub fn at(system: &System, point: &Space, engine: Engine) -> Result<Self> {
        Self::of(&system.family(point)?, &point.point()?, &system.names(), system.web(), engine)
    }

    /// The species that drive nine tenths of the leading mode, the largest share first.
    pub(crate) fn drivers(&self, names: &[String]) -> Option<Vec<Participant>> {
        self.participation.as_ref().map(|shares| participants(names, shares, 0.9))
    }

    fn of(family: &Family, point: &[f64], names: &[String], web: Option<&Model>, engine: Engine) -> Result<Self> {
        memory::require(family.size(), 1)?;
        let matrix = family.at(point);
        let spectrum = engine.spectrum(&matrix, family.tolerance())?;
        let leading = spectrum.values()[0];
        let vectors = Eigenvectors::of(&matrix, leading)?;
        let is_unique = vectors.are_unique(&spectrum);
        let slope = |model: &Model, moved: Parameter| {
            // The Jacobian is affine in each of them, so a step of 1 gives the derivative.
            let value = |parameter: Parameter| point[parameter as usize] + f64::from(parameter == moved);
            let stepped = model.family_of(|_, parameter| Affine::constant(value(parameter))).at(point);
            vectors.slope(&(stepped - &matrix))
        };
        let exponents = [Parameter::Production, Parameter::Feeding, Parameter::Mortality];
        Ok(Self {
            participation: is_unique.then(|| vectors.participation()),
            slopes: web.filter(|_| is_unique).map(|model| exponents.map(|parameter| slope(model, parameter))),
            return_time: (spectrum.verdict() == Verdict::Stable).then(|| -1.0 / leading.re),
            period: spectrum.period(),
            reactivity: modes::reactivity(&matrix)?,
            leading_species: participants(names, &vectors.movement(), 0.9),
            spectrum,
            jacobian: matrix,
            turnover: family.rates().to_vec(),
        })
    }
}
