//! What the fixed points of a survey add up to.

use serde::Serialize;

use crate::companions::equations::explicit::Explicit;
use crate::companions::equations::four_species::FourSpecies;
use crate::companions::equations::production::Production;
use crate::companions::equations::regions::{Region, Tip};
use crate::companions::equations::survey::{Sample, Varied, survey};
use crate::error::Result;
use crate::numerics::Progress;
use crate::statistics::{Moments, histogram};

const SHARE_BINS: usize = 200;
/// The search for a peak stays within this, because the stable points pile up at 1.
const PEAK_LIMIT: f64 = 0.9;

/// One production at one c.
pub(crate) struct Case {
    pub production: String,
    pub model: FourSpecies,
    pub samples: Vec<Sample>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct CaseSummary<'a> {
    production: &'a str,
    #[serde(rename = "c")]
    omnivory: f64,
    pub fixed_points: usize,
    pub stable: usize,
    most_coexisting: Option<usize>,
    bistable_settings: usize,
}

impl Case {
    pub fn new(production: &str, omnivory: f64) -> Result<Self> {
        let model = FourSpecies { omnivory, ..FourSpecies::new(Production::preset(production)?) };
        model.check()?;
        Ok(Self { production: production.to_owned(), model, samples: Vec::new() })
    }

    pub fn sample(&mut self, varied: Varied, counts: [usize; 2], progress: &dyn Progress) -> Result<()> {
        self.samples = survey(&self.model, varied, counts, progress)?;
        Ok(())
    }

    pub fn summary(&self) -> CaseSummary<'_> {
        let stable = |samples: &[Sample]| samples.iter().filter(|sample| sample.class.is_stable()).count();
        let settings = self.samples.chunk_by(|a, b| a.half_saturation == b.half_saturation && a.varied == b.varied);
        CaseSummary {
            production: &self.production,
            omnivory: self.model.omnivory,
            fixed_points: self.samples.len(),
            stable: stable(&self.samples),
            most_coexisting: self.samples.iter().map(|sample| sample.coexisting).max(),
            bistable_settings: settings.filter(|points| stable(points) > 1).count(),
        }
    }
}

/// The patterns that a type 2 case goes through at one S, as mean F rises.
#[derive(Debug, Serialize)]
pub(crate) struct PatternRow<'a> {
    production: &'a str,
    #[serde(rename = "c")]
    omnivory: f64,
    #[serde(rename = "S")]
    elasticity: f64,
    patterns: Vec<String>,
    /// Those that are not stable, with commas between them.
    unstable_patterns: String,
    /// The mean F at which each gives way to the next.
    switches: Vec<f64>,
}

impl Case {
    pub fn patterns_along(&self, elasticity: f64) -> Result<PatternRow<'_>> {
        const COLUMNS: usize = 4000;
        let rows = Region { model: self.model, unit_point: false }.trace(&[elasticity], COLUMNS, false)?;
        let samples: Vec<Sample> = rows.into_iter().flatten().flatten().collect();
        let runs: Vec<&[Sample]> = samples.chunk_by(|a, b| a.class == b.class).collect();
        let classes = || runs.iter().map(|run| run[0].class);
        let unstable = classes().filter(|class| !class.is_stable());
        let feeding = |sample: &Sample| sample.generalized.mean_feeding();
        Ok(PatternRow {
            production: &self.production,
            omnivory: self.model.omnivory,
            elasticity,
            patterns: classes().map(|class| class.pattern()).collect(),
            unstable_patterns: unstable.map(|class| class.pattern()).collect::<Vec<_>>().join(", "),
            switches: runs
                .windows(2)
                .map(|pair| 0.5 * (feeding(&pair[0][pair[0].len() - 1]) + feeding(&pair[1][0])))
                .collect(),
        })
    }
}

/// The tips of the stable regions at one c: of each type 2 case, and of the unit point.
pub(crate) struct Tips {
    pub omnivory: f64,
    pub tips: Vec<(String, Tip)>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct VertexRow<'a> {
    #[serde(rename = "production")]
    name: &'a str,
    #[serde(rename = "c")]
    omnivory: f64,
    #[serde(rename = "F_min")]
    least_feeding: f64,
    #[serde(rename = "S")]
    production: f64,
    #[serde(rename = "H")]
    half_saturation: f64,
    #[serde(rename = "A")]
    attack: f64,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct MeanVertex {
    #[serde(rename = "c")]
    omnivory: f64,
    #[serde(rename = "F_min")]
    pub least_feeding: Option<f64>,
    #[serde(rename = "S")]
    production: Option<f64>,
}

impl Tips {
    pub fn of(cases: &[Case], varied: Varied) -> Result<Vec<Self>> {
        let group = |cases: &[Case]| {
            let model = cases[0].model;
            let own = cases.iter().filter(|_| varied == Varied::Attack);
            let regions = own.map(|case| (case.production.as_str(), Region { model: case.model, unit_point: false }));
            let mut tips: Vec<(String, Tip)> = Vec::new();
            for (name, region) in regions.chain([("unit point", Region { model, unit_point: true })]) {
                tips.extend(region.tip()?.map(|tip| (name.to_owned(), tip)));
            }
            Ok(Self { omnivory: model.omnivory, tips })
        };
        cases.chunk_by(|a, b| a.model.omnivory == b.model.omnivory).map(group).collect()
    }

    pub fn vertices(&self) -> impl Iterator<Item = VertexRow<'_>> {
        self.tips.iter().map(|(name, Tip { vertex, .. })| VertexRow {
            name,
            omnivory: self.omnivory,
            least_feeding: vertex.generalized.mean_feeding(),
            production: vertex.generalized.production,
            half_saturation: vertex.half_saturation,
            attack: vertex.varied,
        })
    }

    pub fn mean(&self) -> MeanVertex {
        let mean = |value: fn(VertexRow) -> f64| self.vertices().map(value).collect::<Moments>().mean();
        MeanVertex {
            omnivory: self.omnivory,
            least_feeding: mean(|vertex| vertex.least_feeding),
            production: mean(|vertex| vertex.production),
        }
    }
}

/// How far the mean F_min falls from the first c to the last.
#[derive(Debug, Serialize)]
pub(crate) struct Falls {
    #[serde(rename = "F_min_fall")]
    absolute: Option<f64>,
    /// As a share of the stable range of F at the first c.
    #[serde(rename = "relative_F_min_fall")]
    relative: Option<f64>,
}

/// It takes two values of c.
pub(crate) fn falls(means: &[MeanVertex]) -> Option<Falls> {
    let [first, .., last] = means else { return None };
    let ends = first.least_feeding.zip(last.least_feeding);
    Some(Falls {
        absolute: ends.map(|(first, last)| first - last),
        relative: ends.map(|(first, last)| (first - last) / (1.0 - first)),
    })
}

/// Histograms of `beta23 - beta24 = 1 - 2w` over the omnivorous cases, as the middle and count of each bin.
#[derive(Debug, Serialize)]
pub(crate) struct ShareHistograms {
    #[serde(skip)]
    pub all: Vec<(f64, u64)>,
    #[serde(skip)]
    pub stable: Vec<(f64, u64)>,
    share_peak: Option<f64>,
    stable_share_peak: Option<f64>,
    /// The fullest bin of the stable points, the ends included.
    stable_share_mode: Option<f64>,
}

impl ShareHistograms {
    /// Absent if no case with omnivory has a fixed point.
    pub fn of(cases: &[Case]) -> Option<Self> {
        let samples = || cases.iter().filter(|case| case.model.omnivory > 0.0).flat_map(|case| &case.samples);
        samples().next()?;
        let difference = |sample: &Sample| 1.0 - 2.0 * sample.generalized.omnivory;
        let all = histogram(samples().map(difference), (-1.0, 1.0), SHARE_BINS);
        let stable = samples().filter(|sample| sample.class.is_stable());
        let stable = histogram(stable.map(difference), (-1.0, 1.0), SHARE_BINS);
        let peak = |bins: &[(f64, u64)]| {
            let inner = bins.iter().filter(|(middle, _)| middle.abs() < PEAK_LIMIT);
            inner.max_by_key(|(_, count)| count).map(|&(middle, _)| middle)
        };
        let stable_share_mode = stable.iter().max_by_key(|(_, count)| count).map(|&(middle, _)| middle);
        Some(Self { stable_share_mode, share_peak: peak(&all), stable_share_peak: peak(&stable), all, stable })
    }
}
