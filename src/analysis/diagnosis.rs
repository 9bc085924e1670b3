//! Why a profile has no stable point, and what to try.

use rayon::prelude::*;
use serde::Serialize;

use super::eigen::{Participant, participants};
use super::{Eigen, Profile};
use crate::error::{Result, require};
use crate::model::{Axes, Model, Parameter, Point, slowness};
use crate::numerics::{Axis, Engine, Progress, Spectrum, Verdict, check_wanted, least_share, modes};
use crate::text::{rounded, some_of};

/// One spectrum is computed for this many points of the profile, so that the search costs a small share of its time.
const POINTS_PER_SAMPLE: usize = 50;
const MAX_SAMPLES: usize = 64;

/// Changes that often stabilise a web, mildest first.
const REMEDIES: [(Parameter, f64); 5] = [
    (Parameter::MortalityShare, 0.3),
    (Parameter::MortalityShare, 0.6),
    (Parameter::Switching, 2.0),
    (Parameter::PredatorExponent, 0.5),
    (Parameter::MortalityShare, 0.9),
];

const SWEEP_THE_SHARE: &str =
    ". That share is a guess and can decide the answer; --mortality-share 0.1:0.9:5 shows how";

/// Why no point of a profile is stable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reason {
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

impl Reason {
    /// In a few words, for a caption.
    pub(crate) fn in_brief(self) -> &'static str {
        match self {
            Self::Singular => "some biomasses never return",
            Self::Slow => "too slow to tell",
            Self::Marginal => "marginal at best",
            Self::Unstable => "unstable",
            Self::Coarse => "the grid misses the stable points",
        }
    }
}

/// A change that gave stable points on a coarse grid.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Remedy {
    /// The parameter to set.
    pub parameter: Parameter,
    /// Its value.
    pub value: f64,
}

/// Why P is 0, and what to try.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The kind of cause.
    pub reason: Reason,
    /// The species in the null space, or in the leading mode at `point`.
    pub species: Vec<Participant>,
    /// How many combinations of biomasses meet no restoring force, if the Jacobian is singular everywhere.
    pub null_space_dimension: Option<usize>,
    /// Of the points sampled, the nearest to stable.
    pub point: Point,
    /// The largest real part there.
    pub largest_real_part: f64,
    /// The mildest of the usual changes that helps, if any does.
    pub remedy: Option<Remedy>,
    #[serde(skip)]
    swept: Vec<Parameter>,
    #[serde(skip)]
    narrowing: String,
    #[serde(skip)]
    has_flows: bool,
    /// What the web's file has that would need no remedy, as a sentence.
    #[serde(skip)]
    offer: Option<&'static str>,
}

struct Sample {
    point: Point,
    spectrum: Spectrum,
}

impl Diagnosis {
    /// `profile` is that of the model. Fails if it has a stable point.
    pub fn compute(model: &Model, profile: &Profile, progress: &dyn Progress) -> Result<Self> {
        require!(profile.stable_count() == 0, "the profile has stable points, so there is no P = 0 to explain");
        let family = model.family(profile.axes())?;
        let sample = |index: usize| {
            check_wanted(progress)?;
            let missed = profile.map.missed_point.clone().filter(|_| index == 1);
            let at = missed.unwrap_or_else(|| profile.grid().generic_point(index));
            Ok(Sample { spectrum: Spectrum::of(&family.at(&at), family.tolerance())?, point: Point::from_slice(&at) })
        };
        let count = (profile.stable().len() / POINTS_PER_SAMPLE).clamp(2, MAX_SAMPLES);
        let samples: Vec<Sample> = (0..count)
            .into_par_iter()
            .with_min_len(least_share(count, model.len()))
            .map(sample)
            .collect::<Result<_>>()?;
        let real_part = |sample: &Sample| sample.spectrum.largest_real_part();
        let best =
            samples.iter().fold(&samples[0], |best, next| if real_part(next) < real_part(best) { next } else { best });
        // A determinant is a polynomial in the parameters: zero at unrelated points, it is zero everywhere.
        let null_space = (samples.iter().all(|sample| sample.spectrum.class().zero > 0))
            .then(|| modes::null_space(&family.per_rate(samples[0].point.as_slice())))
            .flatten();
        let slow = !slowness::too_slow(family.rates()).is_empty();
        let reason = match best.spectrum.verdict() {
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
                None => Eigen::compute(model, &best.point, Engine::Reference)?.leading_species,
            },
            null_space_dimension: null_space.map(|(dimension, _)| dimension),
            point: best.point,
            largest_real_part: real_part(best),
            remedy: if reason == Reason::Coarse { None } else { find_remedy(model, profile.axes(), progress)? },
            swept: profile.axes().swept(),
            narrowing: model.narrowing_advice().to_owned(),
            has_flows: model.has_flows(),
            offer: None,
        })
    }

    pub(crate) fn offering(self, offer: Option<&'static str>) -> Self {
        Self { offer, ..self }
    }

    /// The reason and what to try, in sentences.
    pub fn explanation(&self) -> String {
        let advice = match (&self.remedy, self.reason) {
            (Some(Remedy { parameter, value }), _) => {
                let sweep = if *parameter == Parameter::MortalityShare { SWEEP_THE_SHARE } else { "" };
                format!(". Try {} {value}, which gives stable points{sweep}", parameter.flag())
            }
            (None, Reason::Coarse | Reason::Slow) => String::new(),
            (None, _) if self.has_flows => ". No usual remedy helped on a coarse grid; try wider -S, -F and -M".into(),
            (None, _) => {
                ". No usual remedy helped on a coarse grid; try --mortality-share 0:1:11 with wider -S and -F".into()
            }
        };
        let Some(offer) = self.offer else { return format!("P is 0 because {}{advice}.", self.cause()) };
        let otherwise = advice.replacen(". Try", ". Or else try", 1);
        format!("P is 0 because {}. But {offer}; try that first{otherwise}.", self.cause())
    }

    fn cause(&self) -> String {
        let species = some_of(self.species.iter().map(|one| &one.name));
        let value = |&parameter: &Parameter| format!("{} = {}", parameter.key(), rounded(self.point[parameter]));
        let values: Vec<String> = self.swept.iter().map(value).collect();
        let place = if values.is_empty() { "the one point".into() } else { values.join(", ") };
        match self.reason {
            Reason::Singular => format!(
                "at every point, some biomasses can shift and then stay shifted, as nothing pulls them back. That \
                 happens where species fill the same role and nothing limits each one's own numbers. It concerns {species}"
            ),
            Reason::Unstable => format!(
                "the web is unstable. Even at the best point sampled ({place}) the leading mode grows, at rate {}. \
                 It is carried by {species}",
                rounded(self.largest_real_part)
            ),
            Reason::Marginal => format!(
                "at the best point sampled ({place}) the leading mode neither grows nor decays. \
                 It is carried by {species}"
            ),
            Reason::Slow => format!(
                "the slowest mode, carried by {species}, is within the tolerance of zero, because turnover spans too \
                 many decades; {}",
                self.narrowing
            ),
            Reason::Coarse => format!("the grid misses the stable points, such as {place}; use more points"),
        }
    }
}

fn find_remedy(model: &Model, axes: &Axes, progress: &dyn Progress) -> Result<Option<Remedy>> {
    let count = if model.len() <= 100 && axes.swept().len() <= 3 { 6 } else { 2 };
    let coarse = Axes::from_fn(|parameter| axes[parameter].thinned(count));
    let is_free = |&(parameter, _): &(Parameter, f64)| parameter != Parameter::MortalityShare || !model.has_flows();
    for (parameter, value) in REMEDIES.into_iter().filter(is_free) {
        let trial = coarse.with(parameter, Axis::known(value));
        if Profile::compute(model, &trial, Engine::Fast, progress)?.stable_count() > 0 {
            return Ok(Some(Remedy { parameter, value }));
        }
    }
    Ok(None)
}
