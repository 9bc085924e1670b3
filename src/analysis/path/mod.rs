//! Stability along a path through the parameters.
//!
//! The verdict is sampled densely along the route, and [`probe`] looks between the samples. Where two neighbours
//! differ, root finding on the largest real part places the crossing, and the eigenvalue there gives its kind.

mod route;

use rayon::prelude::*;
use serde::Serialize;

pub use route::{Holling, Route};

use super::mechanism::ModeReader;
use super::{Mechanism, Profile, StabilityMap};
use crate::error::Result;
use crate::model::{Axes, Model, Parameter, System};
use crate::numerics::crossing::{self, Bifurcation};
use crate::numerics::probe::{self, Probe};
use crate::numerics::{Axis, Engine, Family, Grid, Progress, Search, Spectrum, Verdict, check_wanted, sweep};
use crate::sorting::Arrange;
use crate::text::rounded;
use crate::web::TimeUnit;

/// Two or more samples fall in any stretch of a thousandth of the path.
const SAMPLES: f64 = 2400.0;
/// Sampling starts and ends this far inside a leg, because paths often start or end exactly on a bifurcation.
const INSET: f64 = 1e-7;
/// No narrower share of the path is searched for a hidden stretch.
const NARROWEST: f64 = 1e-8;
/// The spectra that are kept have about this many matrix entries in all, which bounds their cost.
const SPECTRUM_BUDGET: usize = 4_000_000;
const FEWEST_SPECTRA: usize = 40;
const MOST_SPECTRA: usize = 400;

/// A place where the verdict changes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PathCrossing {
    /// The share of the route that lies before it. [`Route::point`] gives the parameters.
    pub t: f64,
    /// How the leading eigenvalue crosses.
    pub kind: Bifurcation,
    /// Its imaginary part; 0 for a zero eigenvalue.
    pub frequency: f64,
    /// The period of the oscillation, at a Hopf bifurcation.
    pub period: Option<f64>,
    /// Whether the web is stable after it.
    pub stabilises: bool,
}

/// What a path does to stability.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PathEffect {
    /// One crossing, into stability.
    Stabilises,
    /// One crossing, out of stability.
    Destabilises,
    /// Two crossings or more.
    Both,
    /// No crossing: stable throughout.
    AlwaysStable,
    /// No crossing: unstable or marginal throughout.
    NeverStable,
}

/// The spectrum at one place on the route.
#[derive(Debug, Clone)]
pub(crate) struct Station {
    pub t: f64,
    pub spectrum: Spectrum,
}

#[derive(Debug, Clone, Copy)]
struct Sample {
    t: f64,
    stable: bool,
}

/// Where stability is gained and lost along a [`Route`].
#[derive(Debug, Clone)]
pub struct EnrichmentPath {
    route: Route,
    /// False for a custom model.
    of_web: bool,
    starts_stable: bool,
    crossings: Vec<PathCrossing>,
    mechanisms: Vec<Mechanism>,
    time_unit: Option<TimeUnit>,
    /// Evenly spaced, and at the crossings.
    pub(crate) stations: Vec<Station>,
}

/// Gives verdicts and spectra anywhere on a route.
struct Walk<'a> {
    family: &'a Family,
    route: &'a Route,
    engine: Engine,
    progress: &'a dyn Progress,
}

impl Walk<'_> {
    fn spectrum(&self, t: f64) -> Result<Spectrum> {
        check_wanted(self.progress)?;
        self.engine.spectrum(&self.family.at(&self.route.at(t)), self.family.tolerance())
    }

    fn samples(&self) -> Result<Vec<Sample>> {
        let mut samples: Vec<Sample> = Vec::new();
        for (marks, ends) in self.route.marks.windows(2).zip(self.route.waypoints.windows(2)) {
            let length = marks[1] - marks[0];
            // An even count keeps the middle of a leg, often F = 1, from being a sample.
            let axis = Axis::range(INSET, 1.0 - INSET, 2 * (length * SAMPLES / 2.0).ceil() as usize + 2)?;
            let leg = self.family.along(&ends[0], &ends[1]);
            let verdicts = sweep(&leg, &Grid::new(vec![axis])?, self.engine, self.progress)?;
            let sample = |(share, stable): (f64, bool)| Sample { t: marks[0] + share * length, stable };
            samples.extend(axis.values().zip(verdicts.stable).map(sample));
        }
        Ok(samples)
    }

    fn crossing(&self, before: Sample, after: Sample) -> Result<PathCrossing> {
        let found = crossing::of_verdict(&|t| self.spectrum(t), [before.t, after.t])?;
        Ok(PathCrossing {
            t: found.place,
            kind: found.kind,
            frequency: found.frequency,
            period: (found.kind == Bifurcation::Hopf).then(|| std::f64::consts::TAU / found.frequency),
            stabilises: after.stable,
        })
    }

    fn stations(&self, places: Vec<f64>) -> Result<Vec<Station>> {
        let station = |t: f64| {
            self.progress.advance(1);
            Ok(Station { t, spectrum: self.spectrum(t)? })
        };
        places.into_par_iter().map(station).collect()
    }
}

/// The samples, and among them the probes of each gap in which those show more changes than its ends do.
fn with_hidden_stretches(samples: &[Sample], probes: &[Probe]) -> Vec<Sample> {
    // A real part that only touches zero changes nothing.
    let decided = probes.iter().filter(|probe| probe.verdict != Verdict::Marginal);
    let decided: Vec<Sample> =
        decided.map(|probe| Sample { t: probe.t, stable: probe.verdict == Verdict::Stable }).collect();
    let mut all = vec![samples[0]];
    for pair in samples.windows(2) {
        let [before, after] = [pair[0], pair[1]];
        let first = decided.partition_point(|probe| probe.t <= before.t);
        let inside: Vec<Sample> = decided[first..].iter().copied().take_while(|probe| probe.t < after.t).collect();
        let changes = [&[before], &inside[..], &[after]].concat().chunk_by(|a, b| a.stable == b.stable).count() - 1;
        if changes > 1 {
            all.extend(inside);
        }
        all.push(after);
    }
    all
}

impl EnrichmentPath {
    /// Follows the route, on the current rayon pool.
    pub fn compute(model: &Model, route: &Route, engine: Engine, progress: &dyn Progress) -> Result<Self> {
        Self::along(&model.clone().into(), route, engine, progress)
    }

    /// The same for any system, on a route from [`Route::between`].
    pub fn along(system: &System, route: &Route, engine: Engine, progress: &dyn Progress) -> Result<Self> {
        let family = &system.family(&route.extent())?;
        let of_web = system.web().is_some();
        let walk = Walk { family, route, engine, progress };
        let steps = (SPECTRUM_BUDGET / family.size().pow(2)).clamp(FEWEST_SPECTRA, MOST_SPECTRA);
        progress.begin(SAMPLES as u64 + steps as u64);
        let samples = walk.samples()?;
        let mut stations = walk.stations((0..=steps).map(|step| step as f64 / steps as f64).collect())?;
        let probes = stations.iter().map(|station| Probe::new(station.t, &station.spectrum)).collect();
        let samples = with_hidden_stretches(&samples, &probe::refined(probes, NARROWEST, &|t| walk.spectrum(t))?);
        let changes = samples.par_windows(2).filter(|pair| pair[0].stable != pair[1].stable);
        let crossings: Vec<PathCrossing> =
            changes.map(|pair| walk.crossing(pair[0], pair[1])).collect::<Result<_>>()?;
        let mut places: Vec<f64> = crossings.iter().map(|crossing| crossing.t).collect();
        // A stretch narrower than the spacing must still show in the figure and the table.
        places.extend(crossings.windows(2).map(|pair| (pair[0].t + pair[1].t) / 2.0));
        stations.extend(walk.stations(places)?);
        stations.arrange_by(|a, b| a.t.total_cmp(&b.t));
        stations.dedup_by_key(|station| station.t);
        let time_unit = system.time_unit();
        let reader = ModeReader { family, names: &system.names(), time_unit, progress };
        let mechanisms = crossings.iter().map(|crossing| reader.at(&[route.at(crossing.t)])).collect::<Result<_>>()?;
        let starts_stable = samples[0].stable;
        Ok(Self { route: route.clone(), of_web, starts_stable, crossings, mechanisms, time_unit, stations })
    }

    /// The profile that [`figure::path`](crate::figure::path()) draws the path on. It covers the usual ranges and the
    /// whole route, and is searched as [`Search::default_for`] says.
    pub fn backdrop(&self, model: &Model, engine: Engine, progress: &dyn Progress) -> Result<Profile> {
        let axes =
            Axes::of(&self.route.backdrop(self.route.usual_backdrop(model.len(), &Axes::full_for(model.len()))))?;
        let search = Search::default_for(model, &axes)?;
        Profile::of(StabilityMap::of(&model.family(&axes)?, &axes.space(), search, engine, progress)?)
    }

    /// The route that was followed.
    pub fn route(&self) -> &Route {
        &self.route
    }

    /// The places where the verdict changes, from start to end.
    pub fn crossings(&self) -> &[PathCrossing] {
        &self.crossings
    }

    /// For each crossing, the mode that crosses there.
    pub fn mechanisms(&self) -> &[Mechanism] {
        &self.mechanisms
    }

    /// Such as ", period 12 years", or nothing for a zero eigenvalue.
    pub(crate) fn period_in_words(&self, crossing: &PathCrossing) -> String {
        let words = |period: f64| format!(", period {}", TimeUnit::after(rounded(period), self.time_unit));
        crossing.period.map(words).unwrap_or_default()
    }

    /// Whether the web is stable just after the start.
    pub fn starts_stable(&self) -> bool {
        self.starts_stable
    }

    /// Whether it is stable just before the end.
    pub fn ends_stable(&self) -> bool {
        self.crossings.last().map_or(self.starts_stable, |last| last.stabilises)
    }

    /// What the path does to stability.
    pub fn effect(&self) -> PathEffect {
        match (self.crossings.len(), self.starts_stable) {
            (0, true) => PathEffect::AlwaysStable,
            (0, false) => PathEffect::NeverStable,
            (1, true) => PathEffect::Destabilises,
            (1, false) => PathEffect::Stabilises,
            _ => PathEffect::Both,
        }
    }

    /// Whether it is a web's, and nothing happens along it but that S rises or F falls.
    pub(crate) fn is_enrichment(&self) -> bool {
        let enriches = |leg: &[Vec<f64>]| {
            Parameter::ALL.into_iter().zip(leg[0].iter().zip(&leg[1])).all(|(parameter, (from, to))| match parameter {
                Parameter::Production => to >= from,
                Parameter::Feeding => to <= from,
                _ => to == from,
            })
        };
        self.of_web && self.route.waypoints.windows(2).all(enriches)
    }

    /// The effect as a sentence.
    pub fn summary(&self) -> String {
        let cause = if self.is_enrichment() { "Enrichment along this path" } else { "This path" };
        let it = if self.of_web { "the web" } else { "the steady state" };
        let never_unstable = self.stations.iter().all(|station| station.spectrum.verdict() != Verdict::Unstable);
        let effect = match self.effect() {
            PathEffect::Stabilises => format!("stabilises {it}"),
            PathEffect::Destabilises => format!("destabilises {it}"),
            PathEffect::Both => format!("works both ways: {it} {}", self.course()),
            PathEffect::AlwaysStable => format!("changes nothing: {it} is stable throughout"),
            PathEffect::NeverStable if never_unstable => format!("changes nothing: {it} is marginal throughout"),
            PathEffect::NeverStable => format!("changes nothing: {it} is never stable"),
        };
        format!("{cause} {effect}.")
    }

    /// Such as "starts stable and ends unstable; stability is lost, gained and lost again".
    fn course(&self) -> String {
        const MOST_LISTED: usize = 5;
        let state = |stable: bool, end: &[Station]| match stable {
            true => "stable",
            false if end.iter().all(|station| station.spectrum.verdict() == Verdict::Marginal) => "marginal",
            false => "unstable",
        };
        let before = self.stations.partition_point(|station| station.t < self.crossings[0].t);
        let after = self.stations.partition_point(|station| station.t <= self.crossings[self.crossings.len() - 1].t);
        let start = state(self.starts_stable, &self.stations[..before]);
        let end = state(self.ends_stable(), &self.stations[after..]);
        let verbs: Vec<&str> =
            self.crossings.iter().map(|crossing| if crossing.stabilises { "gained" } else { "lost" }).collect();
        let changes = match &verbs[..] {
            [first, second] => format!("is {first}, and then {second}"),
            [earlier @ .., last] if verbs.len() <= MOST_LISTED => format!("is {} and {last} again", earlier.join(", ")),
            _ => format!("changes {} times", verbs.len()),
        };
        format!("starts {start} and ends {end}; stability {changes}")
    }

    /// The start and end, in `t`, of each stretch that is stable.
    pub fn stable_stretches(&self) -> Vec<[f64; 2]> {
        let start = self.starts_stable.then_some(0.0).into_iter();
        let cuts: Vec<f64> = start.chain(self.crossings.iter().map(|crossing| crossing.t)).chain([1.0]).collect();
        let (stretches, _unstable_end) = cuts.as_chunks();
        stretches.to_vec()
    }
}
