//! What enrichment does to a web: its steady state under explicit equations, as the producers' capacity is multiplied.

mod course;
mod first_events;
pub(crate) mod offer;
mod stretch;
mod wording;

use serde::Serialize;

pub use first_events::{FirstEvents, Start};
pub(crate) use first_events::{LostFirst, USUAL_STARTS};
pub(crate) use stretch::{LOST_AT, State};
pub(crate) use wording::times;

use super::{Holling, Mechanism};
use crate::error::{Result, invalid, require};
use crate::model::{Axes, Equations, Form, Model, Parameter, Point, ProductionCurve};
use crate::numerics::{Axis, Engine, Matrix, Progress, spectrum_cost};
use crate::text::{nearest, quoted, some_of};
use crate::web::TimeUnit;
use course::{Course, Extent};
use stretch::{End, Stretch};

/// The range of the factor of the capacity.
const CAPACITIES: [f64; 2] = [1e-6, 1e6];
/// About so many spectra go into a whole course.
const SPECTRA: f64 = 150.0;
/// The profile behind a course reaches down to this S at most. Logistic production has no least S.
const LEAST_S_DRAWN: f64 = -2.0;

/// The equations of an [`Enrichment`], and how far it goes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EnrichOptions {
    /// The factor by which the carrying capacity is multiplied in the end: 100 by default. Below 1 it is nutrient loss.
    pub capacity: f64,
    /// The consumers' response: type III by default, or type II.
    pub holling: Holling,
    /// The producers' production.
    pub production: ProductionCurve,
    /// The names of the producers to enrich. Without any, all are enriched.
    pub producers: Vec<String>,
}

impl Default for EnrichOptions {
    fn default() -> Self {
        Self { capacity: 100.0, holling: Holling::III, production: ProductionCurve::default(), producers: Vec::new() }
    }
}

impl EnrichOptions {
    pub(crate) fn form(&self, model: &Model) -> Result<Form> {
        let [least, most] = CAPACITIES;
        require!(
            (least..=most).contains(&self.capacity),
            "the capacity is {}, but must lie from {least:e} to {most:e}; it is a multiple of the present one",
            self.capacity
        );
        require!(self.holling != Holling::I, "the Holling type must be 2 or 3; type I is --holling 2 with -F 1");
        let names = model.names();
        let producers: Vec<usize> = (0..model.len()).filter(|&species| model.is_producer(species)).collect();
        let named = || producers.iter().map(|&species| names[species].as_str());
        require!(!producers.is_empty(), "the web has no producer to enrich: every living species in it has prey");
        let find = |name: &String| match names.iter().position(|own| own == name) {
            Some(species) if model.is_producer(species) => Ok(species),
            Some(_) => Err(invalid!("{} is no living producer; those are {}", quoted(name), some_of(named()))),
            None => {
                let near = quoted(nearest(name, named()).unwrap_or_default());
                Err(invalid!("the web has no species {}; the nearest name of a producer is {near}", quoted(name)))
            }
        };
        let mut enriched: Vec<usize> = self.producers.iter().map(find).collect::<Result<_>>()?;
        enriched.sort_unstable();
        enriched.dedup();
        Ok(Form {
            hill_exponent: self.hill_exponent(),
            production: self.production,
            enriched: if enriched.is_empty() { producers } else { enriched },
        })
    }

    fn form_to_follow(&self, model: &Model) -> Result<Form> {
        require!(
            self.capacity != 1.0,
            "a capacity of 1 is the present one; more enriches the web, and less is nutrient loss"
        );
        self.form(model)
    }

    /// Such as "Holling type III; logistic production".
    pub(crate) fn describe_terms(&self) -> String {
        let production = if self.production == ProductionCurve::Logistic { "logistic" } else { "saturating" };
        format!("Holling {}; {production} production", self.holling.name())
    }

    /// The same, with the producers if only some are enriched.
    pub(crate) fn describe(&self) -> String {
        let only = (!self.producers.is_empty()).then(|| format!("; only {} enriched", some_of(&self.producers)));
        self.describe_terms() + &only.unwrap_or_default()
    }

    /// h, which is also the highest F that the response has.
    fn hill_exponent(&self) -> f64 {
        if self.holling == Holling::II { 1.0 } else { 2.0 }
    }
}

/// What can happen as the capacity changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EventKind {
    /// A cycle starts or stops growing, so that the verdict changes.
    Hopf,
    /// A real eigenvalue passes zero, so that the verdict changes.
    Zero,
    /// A biomass has fallen to 1% of its start. The others go on without that species.
    Loss,
    /// The steady state ends, and the web must jump elsewhere.
    Fold,
    /// The steady state ends, as a biomass grows without bound.
    Unbounded,
}

impl EventKind {
    pub(crate) const ALL: [Self; 5] = [Self::Hopf, Self::Zero, Self::Loss, Self::Fold, Self::Unbounded];

    pub(crate) fn key(self) -> &'static str {
        ["hopf", "zero", "loss", "fold", "unbounded"][self as usize]
    }
}

/// One thing that happens to the steady state.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// What happens.
    pub kind: EventKind,
    /// The factor of the capacity at which it does.
    pub capacity: f64,
    /// The species that is lost, or that grows without bound.
    pub species: Option<String>,
    /// Of the cycle at a Hopf point.
    pub period: Option<f64>,
    /// Likewise, in radians for each unit of time.
    pub frequency: Option<f64>,
    /// Whether the steady state is stable after a change of the verdict, or up to a loss or a fold.
    pub stable: bool,
    /// Whether it comes at once of setting a lost species to zero.
    pub follows_loss: bool,
    /// The mode that changes the verdict, or that ends a stable branch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mechanism: Option<Mechanism>,
    /// Each species' biomass there, as a multiple of its first.
    pub biomass: Vec<f64>,
}

/// The steady state at one capacity.
#[derive(Debug, Clone)]
pub(crate) struct Station {
    pub state: State,
    /// From here to the next station.
    pub is_stable: bool,
    /// Each species' S if it is a producer, and its F if it is a consumer.
    pub exponents: Vec<[Option<f64>; 2]>,
}

impl Station {
    pub fn capacity(&self) -> f64 {
        self.state.log_capacity.exp()
    }

    /// Of the producers' S, and of the consumers' F.
    pub fn means(&self) -> [Option<f64>; 2] {
        [0, 1].map(|kind| {
            let values = || self.exponents.iter().filter_map(|own| own[kind]);
            (values().count() > 0).then(|| values().sum::<f64>() / values().count() as f64)
        })
    }
}

/// Why a course goes no further.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Ending {
    Reached,
    Fold,
    Unbounded,
    NothingLeft,
    /// After a loss, with the reason.
    NoSteadyState(String),
    /// The branch cannot be followed, for this reason.
    Unfinished(String),
}

impl Ending {
    pub fn key(&self) -> &'static str {
        match self {
            Self::Reached => "reached",
            Self::Fold => "fold",
            Self::Unbounded => "unbounded",
            Self::NothingLeft => "nothing_left",
            Self::NoSteadyState(_) => "no_steady_state",
            Self::Unfinished(_) => "failed",
        }
    }
}

/// The steady state of a web from one stable point, as the carrying capacity of its producers is multiplied.
///
/// ```
/// use webstab::{Engine, EnrichOptions, Enrichment, EventKind, Holling, Model, ModelOptions, Point, Web};
///
/// // The model of Rosenzweig and MacArthur.
/// let model = Model::new(&Web::chain(2)?, &ModelOptions::default())?;
/// let mut options = EnrichOptions::default();
/// options.holling = Holling::II;
/// let enrichment = Enrichment::compute(&model, &Point::new(0.0, 0.5, 1.0), &options, Engine::Fast, &())?;
/// let first = &enrichment.events()[0];
/// assert!(first.kind == EventKind::Hopf && (first.capacity - 1.5).abs() < 1e-9);
/// # Ok::<(), webstab::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Enrichment {
    pub(crate) names: Vec<String>,
    pub(crate) point: Point,
    pub(crate) options: EnrichOptions,
    pub(crate) enriched: Vec<usize>,
    /// There is one at least. A loss has two at its capacity: with the species, and without.
    pub(crate) stations: Vec<Station>,
    pub(crate) ending: Ending,
    events: Vec<Event>,
    time_unit: Option<TimeUnit>,
}

impl Enrichment {
    /// Fails where the point is not stable, or has an S or an F that the equations cannot have. The error then offers a
    /// point that works. A branch that cannot be followed is no error: see [`Enrichment::stop`].
    pub fn compute(
        model: &Model,
        point: &Point,
        options: &EnrichOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let form = options.form_to_follow(model)?;
        crate::numerics::memory::require(model.len(), 1)?;
        let equations = offer::equations_from(model, point, &form, engine, progress)?;
        progress.expect(SPECTRA * spectrum_cost(model.len()));
        let mut course = Course::new(&equations, options.capacity, Extent::Whole, engine, progress);
        let ending = course.run()?;
        Ok(Self {
            names: model.names().to_vec(),
            point: *point,
            options: options.clone(),
            enriched: form.enriched,
            stations: course.stations,
            ending,
            events: course.events,
            time_unit: model.time_unit(),
        })
    }

    /// In the order in which they happen.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The factor of the capacity at each step, with each species' biomass as a multiple of its first.
    pub fn biomasses(&self) -> impl Iterator<Item = (f64, Vec<f64>)> {
        self.stations.iter().map(|station| (station.capacity(), station.state.biomass()))
    }

    /// The factor of the capacity up to which the steady state was followed.
    pub fn reached(&self) -> f64 {
        if self.ending == Ending::Reached {
            self.options.capacity
        } else {
            self.stations[self.stations.len() - 1].capacity()
        }
    }

    /// The axes of a profile that [`figure::enrichment`](crate::figure::enrichment()) can draw the course on.
    pub fn backdrop_axes(&self) -> Result<Axes> {
        let least = self.stations.iter().filter_map(|station| station.means()[0]).fold(0.0, f64::min);
        let usual = Axes::full_for(self.names.len());
        let production =
            Axis::range(((4.0 * least).floor() / 4.0).max(LEAST_S_DRAWN), 1.0, usual[Parameter::Production].count())?;
        let feeding = Axis::range(0.0, self.options.hill_exponent(), usual[Parameter::Feeding].count())?;
        Ok(Axes::at(&self.point)?.with(Parameter::Production, production).with(Parameter::Feeding, feeding))
    }
}

/// The steady state of all species at a capacity, stable or not, and its Jacobian. `None` if the branch from the start does
/// not get there with all of them.
pub(crate) fn steady_state(
    equations: &Equations,
    capacity: f64,
    progress: &dyn Progress,
) -> Result<Option<(State, Matrix)>> {
    let start = State::at_start(equations.model().len());
    let state = if capacity == 1.0 {
        Some(start)
    } else {
        let stretch = Stretch::from(equations, &start, capacity.ln(), progress)?;
        stretch.filter(|stretch| stretch.end == End::Reached).map(|stretch| stretch.last_state())
    };
    Ok(state.map(|state| (state.clone(), state.jacobian(equations))))
}
