//! What happens first, from many stable starts. Nobody knows a real web's S, F and M, so all of them count alike.

use serde::Serialize;

use super::course::{Course, Extent};
use super::{Ending, EnrichOptions, EventKind};
use crate::analysis::batches::{Batches, Unsaved};
use crate::analysis::shared_grid::Silent;
use crate::analysis::stable_points::Region;
use crate::error::{Result, invalid, require};
use crate::model::{Axes, Equations, Form, Model, Parameter, Point};
use crate::numerics::{Axis, Engine, Progress, spectrum_cost};
use crate::sorting::Arrange;
use crate::statistics::quantile;
use crate::web::TimeUnit;

pub(crate) const USUAL_STARTS: usize = 256;
const MOST_STARTS: usize = 100_000;
/// About so many spectra lead up to a first event.
const SPECTRA: f64 = 30.0;
/// The search for stable points may cost as much as following them, or this much, in the unit of the tests' costs.
const ALWAYS_AFFORDABLE: f64 = 5.0;

/// One stable point, and the first thing that happens from there.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Start {
    /// Where it starts.
    pub point: Point,
    /// Absent if nothing happens, or if the branch cannot be followed.
    pub first: Option<EventKind>,
    /// The factor of the capacity at the event, or that up to which the branch was followed.
    pub capacity: f64,
    /// Of the cycle at a Hopf point.
    pub period: Option<f64>,
    /// The species that is lost, or several twins, by their places in [`Model::names`].
    pub lost: Vec<usize>,
    /// Whether the branch could not be followed to an event or to the end.
    pub failed: bool,
}

/// As it is saved: the kind's place in [`EventKind::ALL`] or one of these, the capacity, the period or 0, and the species.
const NOTHING: f64 = -1.0;
const FAILED: f64 = -2.0;

impl Start {
    fn of(point: Point, numbers: &[f64], species: usize) -> Option<Self> {
        let (&[kind, capacity, period], lost) = numbers.split_first_chunk()?;
        let lost: Vec<usize> = lost.iter().map(|&species| species as usize).collect();
        let first = if kind < 0.0 { None } else { Some(*EventKind::ALL.get(kind as usize)?) };
        let period = (period > 0.0).then_some(period);
        lost.iter().all(|&one| one < species).then_some(Self {
            point,
            first,
            capacity,
            period,
            lost,
            failed: kind == FAILED,
        })
    }

    /// A key of the kinds of event, `none` or `failed`.
    pub(crate) fn outcome(&self) -> &'static str {
        self.first.map_or(if self.failed { "failed" } else { "none" }, EventKind::key)
    }
}

/// A species that is the first to be lost from some starts.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct LostFirst {
    pub name: String,
    /// Of all starts.
    pub share: f64,
    pub median_capacity: Option<f64>,
}

/// The first event of an [`Enrichment`](super::Enrichment) from each of many stable points.
#[derive(Debug, Clone)]
pub struct FirstEvents {
    pub(crate) names: Vec<String>,
    pub(crate) axes: Axes,
    pub(crate) options: EnrichOptions,
    pub(crate) enriched: Vec<usize>,
    pub(super) time_unit: Option<TimeUnit>,
    starts: Vec<Start>,
    notes: Vec<String>,
}

impl FirstEvents {
    /// The usual ranges of S and M, and all of F that the response can have.
    pub fn usual_ranges(options: &EnrichOptions) -> Axes {
        let highest = options.hill_exponent();
        let usual = |parameter: Parameter| Axis::known_range(parameter.usual_range(), 2);
        Axes::new(usual(Parameter::Production), Axis::known_range((0.0, highest), 2), usual(Parameter::Mortality))
    }

    /// From this many stable points, spread evenly over the ranges of the axes. Runs on the current rayon pool.
    pub fn compute(
        model: &Model,
        axes: &Axes,
        options: &EnrichOptions,
        starts: usize,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let region = Region { model, axes, seed, engine: Engine::Fast, progress };
        Self::of(&region, options, starts, &mut Unsaved { progress })
    }

    pub(crate) fn of(
        region: &Region,
        options: &EnrichOptions,
        wanted: usize,
        batches: &mut dyn Batches,
    ) -> Result<Self> {
        let &Region { model, axes, engine, progress, .. } = region;
        require!((1..=MOST_STARTS).contains(&wanted), "--starts is {wanted}, but must lie from 1 to {MOST_STARTS}");
        let form = options.form_to_follow(model)?;
        check_ranges(model, axes, &form)?;
        crate::numerics::memory::require(model.len(), rayon::current_num_threads())?;
        let cost = SPECTRA * spectrum_cost(model.len());
        // The engine must not change the points.
        let affordable = ALWAYS_AFFORDABLE.max(cost * wanted as f64) / Engine::Fast.verdict_cost(model.len());
        let (points, tried) = region.stable_points(wanted, affordable as usize)?;
        require!(
            !points.is_empty(),
            "none of {tried} points in the ranges is stable, so there is no steady state to enrich; `webstab profile` says why"
        );
        let silent = Silent { whole: progress };
        let follow = |start: usize| {
            let equations = Equations::of_form(model, &points[start], &form)?;
            let mut course = Course::new(&equations, options.capacity, Extent::FirstEvent, engine, &silent);
            let ending = course.run()?;
            let reached = course.stations[0].capacity();
            Ok((course.events, ending, reached))
        };
        let numbers = |start: usize| {
            let (events, ending, reached) = follow(start)?;
            let Some(first) = events.first() else {
                return Ok(if ending == Ending::Reached {
                    vec![NOTHING, options.capacity, 0.0]
                } else {
                    vec![FAILED, reached, 0.0]
                });
            };
            let lost = (0..model.len())
                .filter(|_| first.kind == EventKind::Loss)
                .filter(|&species| events.iter().any(|event| event.species.as_ref() == Some(&model.names()[species])));
            let head = [first.kind as usize as f64, first.capacity, first.period.unwrap_or(0.0)];
            Ok(head.into_iter().chain(lost.map(|species| species as f64)).collect())
        };
        let saved = batches.run("starts", points.len(), cost * points.len() as f64, &numbers)?;
        let starts = points.iter().zip(&saved).map(|(&point, numbers)| Start::of(point, numbers, model.len()));
        let starts: Vec<Start> = (starts.collect::<Option<_>>().filter(|_| saved.len() == points.len()))
            .ok_or_else(|| invalid!("the saved work is damaged; --restart makes it anew"))?;
        let mut notes: Vec<String> = Vec::new();
        if starts.len() < wanted {
            notes.push(format!(
                "only {} of {tried} points in the ranges are stable, and so there are fewer than {wanted} starts",
                starts.len()
            ));
        }
        if let Some(first) = starts.iter().position(|start| start.failed)
            && let (_, Ending::Unfinished(cause), reached) = follow(first)?
        {
            notes.push(format!(
                "the branch could not be followed from {} of the {} starts. From the first of those it stops at {} the \
                 capacity, because {cause}",
                starts.iter().filter(|start| start.failed).count(),
                starts.len(),
                super::times(reached)
            ));
        }
        let names = model.names().to_vec();
        Ok(Self {
            names,
            axes: *axes,
            options: options.clone(),
            enriched: form.enriched,
            time_unit: model.time_unit(),
            starts,
            notes,
        })
    }

    /// All starts.
    pub fn starts(&self) -> &[Start] {
        &self.starts
    }

    /// What fell short, for the user to read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn with_outcome(&self, outcome: &str) -> impl Iterator<Item = &Start> {
        self.starts.iter().filter(move |start| start.outcome() == outcome)
    }

    pub(crate) fn share_of(&self, outcome: &str) -> f64 {
        self.with_outcome(outcome).count() as f64 / self.starts.len() as f64
    }

    /// The share of the starts whose first event is of this kind; with `None`, of those from which nothing happens.
    pub fn share(&self, first: Option<EventKind>) -> f64 {
        self.share_of(first.map_or("none", EventKind::key))
    }

    /// Over the starts whose first event is of this kind.
    pub fn median_capacity(&self, first: EventKind) -> Option<f64> {
        quantile(self.with_outcome(first.key()).map(|start| start.capacity), 0.5)
    }

    /// The most often lost come first.
    pub(crate) fn lost_first(&self) -> Vec<LostFirst> {
        let of = |(species, name): (usize, &String)| {
            let starts = || self.starts.iter().filter(|start| start.lost.contains(&species));
            LostFirst {
                name: name.clone(),
                share: starts().count() as f64 / self.starts.len() as f64,
                median_capacity: quantile(starts().map(|start| start.capacity), 0.5),
            }
        };
        let mut lost: Vec<LostFirst> = self.names.iter().enumerate().map(of).filter(|one| one.share > 0.0).collect();
        lost.arrange_by(|a, b| b.share.total_cmp(&a.share));
        lost
    }
}

/// No start lies on an end of a range, so those may be values that the equations only come near.
fn check_ranges(model: &Model, axes: &Axes, form: &Form) -> Result<()> {
    const INSIDE: f64 = 1e-9;
    for share in [INSIDE, 1.0 - INSIDE] {
        let corner = Point::from_fn(|parameter| axes[parameter].at_share(share));
        Equations::of_form(model, &corner, form)
            .map_err(|error| invalid!("{error}; without -S and -F, the starts come from all values that suit"))?;
    }
    Ok(())
}
