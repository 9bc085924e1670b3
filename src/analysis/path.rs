//! Stability along a path through the parameters.

use rayon::prelude::*;
use serde::Serialize;

use crate::error::{Result, require};

use crate::numerics::crossing::{self, Kind};
use crate::numerics::{Axis, Engine, Family, Grid, Progress, Spectrum, Verdict, sweep};

/// Two or more samples fall in any stretch of a thousandth of the path.
const SAMPLES: f64 = 2400.0;
/// Sampling starts and ends this far inside a leg, because paths often start or end exactly on a bifurcation.
const INSET: f64 = 1e-7;

/// Straight legs between waypoints. `t` runs from 0 to 1 in proportion to length.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Route {
    pub waypoints: Vec<Vec<f64>>,
    /// `t` at each waypoint.
    marks: Vec<f64>,
}

impl Route {
    pub fn new(mut waypoints: Vec<Vec<f64>>) -> Result<Self> {
        waypoints.dedup();
        let mut marks = vec![0.0];
        for leg in waypoints.windows(2) {
            let length: f64 = leg[0].iter().zip(&leg[1]).map(|(from, to)| (to - from).powi(2)).sum();
            marks.push(marks[marks.len() - 1] + length.sqrt());
        }
        let total = marks[marks.len() - 1];
        require!(total > 0.0, "the path has no length: it starts and ends at one point");
        Ok(Self { waypoints, marks: marks.into_iter().map(|mark| mark / total).collect() })
    }

    pub fn at(&self, t: f64) -> Vec<f64> {
        let leg = self.marks.partition_point(|&mark| mark <= t).clamp(1, self.marks.len() - 1) - 1;
        let share = (t - self.marks[leg]) / (self.marks[leg + 1] - self.marks[leg]);
        let share = if share.is_finite() { share } else { 1.0 };
        self.waypoints[leg].iter().zip(&self.waypoints[leg + 1]).map(|(from, to)| from + share * (to - from)).collect()
    }

    /// The least and greatest value of a parameter on the way.
    pub fn range(&self, parameter: usize) -> (f64, f64) {
        self.waypoints.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), point| {
            (low.min(point[parameter]), high.max(point[parameter]))
        })
    }
}

/// A place where the verdict changes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct PathCrossing {
    pub t: f64,
    pub kind: Kind,
    pub frequency: f64,
    pub period: Option<f64>,
    /// Whether the web is stable after it.
    pub stabilises: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Effect {
    Stabilises,
    Destabilises,
    Both,
    AlwaysStable,
    NeverStable,
}

#[derive(Debug, Clone)]
pub(crate) struct Path {
    pub route: Route,
    pub starts_stable: bool,
    pub crossings: Vec<PathCrossing>,
    /// Evenly spaced, and at the crossings.
    pub spectra: Vec<(f64, Spectrum)>,
}

impl Path {
    pub fn compute(family: &Family, route: Route, engine: Engine, progress: &dyn Progress) -> Result<Self> {
        let spectrum_at = |t: f64| engine.spectrum(&family.at(route.at(t).as_slice()), family.tolerance());
        let drawn = (4_000_000 / family.size().pow(2)).clamp(40, 400);
        progress.begin(SAMPLES as u64 + drawn as u64);
        let mut verdicts: Vec<(f64, bool)> = Vec::new();
        for (marks, ends) in route.marks.windows(2).zip(route.waypoints.windows(2)) {
            // An even count keeps the middle of a leg, often F = 1, from being a sample.
            let axis =
                Axis::range(INSET, 1.0 - INSET, 2 * ((marks[1] - marks[0]) * SAMPLES / 2.0).ceil() as usize + 2)?;
            let stable = sweep(
                &family.along(ends[0].as_slice(), ends[1].as_slice()),
                &Grid::new(vec![axis])?,
                engine,
                progress,
            )?
            .stable;
            verdicts.extend(axis.values().map(|share| marks[0] + share * (marks[1] - marks[0])).zip(stable));
        }
        let refine = |pair: &[(f64, bool)]| -> Result<PathCrossing> {
            let spectra = [spectrum_at(pair[0].0)?, spectrum_at(pair[1].0)?];
            // Where the path turns marginal rather than unstable, the real part need not reach zero.
            let level = if spectra.iter().any(|spectrum| spectrum.verdict() == Verdict::Unstable) {
                0.0
            } else {
                -family.tolerance()
            };
            let found = crossing::locate(&spectrum_at, [(pair[0].0, &spectra[0]), (pair[1].0, &spectra[1])], 0, level)?;
            let period = (found.kind == Kind::Hopf).then(|| std::f64::consts::TAU / found.frequency);
            Ok(PathCrossing {
                t: found.place,
                kind: found.kind,
                frequency: found.frequency,
                period,
                stabilises: pair[1].1,
            })
        };
        let crossings: Vec<PathCrossing> =
            verdicts.par_windows(2).filter(|pair| pair[0].1 != pair[1].1).map(refine).collect::<Result<_>>()?;
        let mut places: Vec<f64> = (0..=drawn)
            .map(|step| step as f64 / drawn as f64)
            .chain(crossings.iter().map(|crossing| crossing.t))
            .collect();
        // A stretch narrower than the spacing must still show in the figure and the table.
        places.extend(crossings.windows(2).map(|pair| (pair[0].t + pair[1].t) / 2.0));
        places.sort_by(f64::total_cmp);
        places.dedup();
        let spectra = places
            .into_par_iter()
            .inspect(|_| progress.advance(1))
            .map(|t| crate::numerics::check_wanted(progress).and_then(|()| Ok((t, spectrum_at(t)?))))
            .collect::<Result<_>>()?;
        Ok(Self { starts_stable: verdicts[0].1, crossings, spectra, route })
    }

    pub fn effect(&self) -> Effect {
        match (self.crossings.len(), self.starts_stable) {
            (0, true) => Effect::AlwaysStable,
            (0, false) => Effect::NeverStable,
            (1, true) => Effect::Destabilises,
            (1, false) => Effect::Stabilises,
            _ => Effect::Both,
        }
    }

    /// The effect in words.
    pub fn sentence(&self, of_web: bool) -> String {
        let (cause, it) =
            if of_web { ("Enrichment along this path", "the web") } else { ("This path", "the steady state") };
        let never_unstable = self.spectra.iter().all(|(_, spectrum)| spectrum.verdict() != Verdict::Unstable);
        let effect = match (self.effect(), self.starts_stable) {
            (Effect::Stabilises, _) => format!("stabilises {it}"),
            (Effect::Destabilises, _) => format!("destabilises {it}"),
            (Effect::Both, false) => format!("does both: it first stabilises {it}, then destabilises it"),
            (Effect::Both, true) => format!("does both: it first destabilises {it}, then stabilises it"),
            (Effect::AlwaysStable, _) => format!("changes nothing: {it} is stable throughout"),
            (Effect::NeverStable, _) if never_unstable => format!("changes nothing: {it} is marginal throughout"),
            (Effect::NeverStable, _) => format!("changes nothing: {it} is never stable"),
        };
        let more = if self.crossings.len() > 2 {
            format!(" ({} changes in all)", self.crossings.len())
        } else {
            String::new()
        };
        format!("{cause} {effect}{more}.")
    }

    /// The stretches of `t` that are stable.
    pub fn stable_stretches(&self) -> Vec<[f64; 2]> {
        let start = self.starts_stable.then_some(0.0).into_iter();
        let cuts: Vec<f64> = start.chain(self.crossings.iter().map(|crossing| crossing.t)).chain([1.0]).collect();
        cuts.as_chunks().0.to_vec()
    }
}
