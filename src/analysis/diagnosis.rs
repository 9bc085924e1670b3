//! Why a profile has no stable point, and what to try.

use rayon::prelude::*;
use serde::Serialize;

use super::eigen::{Participant, participants};
use super::{Eigen, Profile};
use crate::error::Result;
use crate::model::{Axes, Model, Parameter, Point};
use crate::numerics::{Axis, Engine, Spectrum, Verdict, modes};
use crate::text::{rounded, some_of};

/// Changes that often stabilise a web, mildest first.
const REMEDIES: [(Parameter, f64); 5] = [
    (Parameter::MortalityShare, 0.3),
    (Parameter::MortalityShare, 0.6),
    (Parameter::Switching, 2.0),
    (Parameter::PredatorExponent, 0.5),
    (Parameter::MortalityShare, 0.9),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Reason {
    /// Zero is an eigenvalue at every point.
    Singular,
    /// Some species' turnover is so slow that their modes fall within the tolerance.
    Slow,
    /// The leading mode neither grows nor decays at the best point sampled.
    Marginal,
    /// The leading mode grows at all points sampled.
    Unstable,
    /// There are stable points within the axes' ranges, but the grid misses them.
    Coarse,
}

/// A change that gave stable points on a coarse grid.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Remedy {
    pub parameter: Parameter,
    pub value: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Diagnosis {
    pub reason: Reason,
    /// Those in the null space, or in the leading mode at `point`.
    pub species: Vec<Participant>,
    pub null_space_dimension: Option<usize>,
    /// Of the points sampled, the nearest to stable.
    pub point: Point,
    pub largest_real_part: f64,
    pub remedy: Option<Remedy>,
}

impl Diagnosis {
    pub fn of(model: &Model, profile: &Profile) -> Result<Self> {
        let family = model.family(profile.axes());
        // The search costs a small share of the profile's time at every size.
        let budget = (profile.stable().len() / 50).clamp(2, 64);
        let samples: Vec<(Point, Spectrum)> = (0..budget)
            .into_par_iter()
            .map(|index| {
                let at = profile.grid().generic_point(index);
                let spectrum = Spectrum::of(&family.at(&at), family.tolerance())?;
                Ok((Point::from_fn(|parameter| at[parameter as usize]), spectrum))
            })
            .collect::<Result<_>>()?;
        let real_part = |sample: &(Point, Spectrum)| sample.1.largest_real_part();
        let (point, spectrum) =
            samples.iter().fold(&samples[0], |best, next| if real_part(next) < real_part(best) { next } else { best });
        // A determinant is a polynomial in the parameters: zero at unrelated points, it is zero everywhere.
        let null_space = (samples.iter().all(|(_, spectrum)| spectrum.class().zero > 0))
            .then(|| modes::null_space(&family.at(samples[0].0.as_slice()), family.rates()))
            .flatten();
        let slow = family.rates().iter().any(|&rate| rate < 1e3 * family.tolerance());
        let reason = match spectrum.verdict() {
            _ if null_space.is_some() => Reason::Singular,
            Verdict::Stable => Reason::Coarse,
            Verdict::Marginal if slow => Reason::Slow,
            Verdict::Marginal => Reason::Marginal,
            Verdict::Unstable => Reason::Unstable,
        };
        Ok(Self {
            reason,
            species: match &null_space {
                Some((_, shares)) => participants(model.names(), shares, 1.0 - 1e-9),
                None => Eigen::compute(model, point, Engine::Reference)?.leading_species,
            },
            null_space_dimension: null_space.map(|(dimension, _)| dimension),
            point: *point,
            largest_real_part: spectrum.largest_real_part(),
            remedy: if reason == Reason::Coarse { None } else { find_remedy(model, profile.axes())? },
        })
    }
}

impl Diagnosis {
    /// The reason in a few words, and in full with what to try.
    pub fn in_words(&self, axes: &Axes) -> (&'static str, String) {
        let species = some_of(self.species.iter().map(|one| &one.name));
        let swept = axes
            .swept()
            .into_iter()
            .map(|parameter| format!("{} = {}", parameter.key(), rounded(self.point[parameter])));
        let place = Some(swept.collect::<Vec<_>>().join(", "))
            .filter(|place| !place.is_empty())
            .unwrap_or("the one point".into());
        let (short, why) = match self.reason {
            Reason::Singular => (
                "singular at every point",
                format!(
                    "the Jacobian is singular at every point: some change in biomass meets no restoring force. Its null space holds {species}"
                ),
            ),
            Reason::Unstable => (
                "unstable",
                format!(
                    "the web is unstable. Even at the best point sampled ({place}) the leading mode grows, at rate {}. It is carried by {species}",
                    rounded(self.largest_real_part)
                ),
            ),
            Reason::Marginal => (
                "marginal at best",
                format!(
                    "at the best point sampled ({place}) the leading mode neither grows nor decays. It is carried by {species}"
                ),
            ),
            Reason::Slow => (
                "too slow to tell",
                format!(
                    "the slowest mode, carried by {species}, is within the tolerance of zero, because turnover spans too many decades; narrow it, as with a smaller --size-span"
                ),
            ),
            Reason::Coarse => (
                "the grid misses the stable points",
                format!("the grid misses the stable points, such as {place}; use more points"),
            ),
        };
        let advice = match (&self.remedy, self.reason) {
            (Some(remedy), _) => {
                format!(". Try {} {}, which gives stable points", remedy.parameter.flag(), remedy.value)
            }
            (None, Reason::Coarse | Reason::Slow) => String::new(),
            (None, _) => {
                ". No usual remedy helped on a coarse grid; try --mortality-share 0:1:11 with wider -S and -F".into()
            }
        };
        (short, format!("P is 0 because {why}{advice}."))
    }
}

fn find_remedy(model: &Model, axes: &Axes) -> Result<Option<Remedy>> {
    let count = if model.len() <= 100 && axes.swept().len() <= 3 { 6 } else { 2 };
    let coarse = Axes::from_fn(|parameter| axes[parameter].thinned(count));
    for (parameter, value) in REMEDIES {
        let trial = coarse.with(parameter, Axis::known(value));
        if Profile::compute(model, &trial, Engine::Fast, &())?.stable_count() > 0 {
            return Ok(Some(Remedy { parameter, value }));
        }
    }
    Ok(None)
}
