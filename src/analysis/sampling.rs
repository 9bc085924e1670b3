//! Random parameters: every species draws its own.

use serde::Serialize;

use crate::error::{Result, require};
use crate::model::{Model, Parameter, Parameters};
use crate::numerics::{Affine, Engine, Points, Progress, Random, sweep};
use crate::sorting::Arrange;
use crate::statistics::{Correlation, Moments};

/// About this many numbers are drawn before they are tested.
const BATCH_VALUES: usize = 1 << 19;

const MAX_DRAWS: u64 = 10_000_000_000;
/// With fewer draws of the rarer verdict, chance decides which of many single species comes first.
const FEWEST_TO_RANK: f64 = 200.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Range {
    pub low: f64,
    pub high: f64,
}

pub(crate) type Ranges = Parameters<Range>;

impl Ranges {
    pub(crate) fn usual() -> Self {
        Self::from_fn(|parameter| {
            let (low, high) = match parameter {
                // Switching stays passive unless it is given a range.
                Parameter::Switching => (1.0, 1.0),
                // With interference alone, nearly every draw would be stable.
                Parameter::PredatorExponent => (0.5, 1.5),
                _ => parameter.usual_range(),
            };
            Range { low, high }
        })
    }

    /// Such as "S in 0..1, c = 1".
    pub(crate) fn describe(&self) -> String {
        self.describe_without(None)
    }

    /// Why the stable share may be far below a profile's.
    pub(crate) fn contrast_with_profile(&self) -> Option<String> {
        let Range { low, high } = self[Parameter::PredatorExponent];
        (low < high && high > 1.0).then(|| {
            format!(
                "unlike a profile, this also draws each species' predator exponent ψ, from {low}..{high}. One species \
                 above 1 can make a web unstable, so the share may be far below the profile's; \
                 --range predator-exponent=1 holds it"
            )
        })
    }

    pub(crate) fn describe_without(&self, left_out: Option<Parameter>) -> String {
        let phrase = |(parameter, Range { low, high }): (Parameter, Range)| match low < high {
            true => format!("{} in {low}..{high}", parameter.symbol()),
            false => format!("{} = {low}", parameter.symbol()),
        };
        self.iter().filter(|&(parameter, _)| Some(parameter) != left_out).map(phrase).collect::<Vec<_>>().join(", ")
    }
}

pub(crate) fn check_draws(draws: u64) -> Result<()> {
    require!((1..=MAX_DRAWS).contains(&draws), "the number of draws must lie in 1..{MAX_DRAWS}");
    Ok(())
}

/// How stability goes with one parameter: that of a single species, or its mean over the species.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Influence {
    pub parameter: Parameter,
    pub species: Option<String>,
    pub correlation: f64,
    pub standard_error: Option<f64>,
}

impl Default for Influence {
    fn default() -> Self {
        Self { parameter: Parameter::Production, species: None, correlation: 0.0, standard_error: None }
    }
}

/// Strongest first, without those that do not vary.
fn ranked(all: impl Iterator<Item = (Parameter, Option<String>, Correlation)>) -> Vec<Influence> {
    let influence = |(parameter, species, correlation): (Parameter, Option<String>, Correlation)| {
        let standard_error = correlation.standard_error();
        Some(Influence { parameter, species, correlation: correlation.coefficient()?, standard_error })
    };
    let mut all: Vec<Influence> = all.filter_map(influence).collect();
    all.arrange_by(|a, b| b.correlation.abs().total_cmp(&a.correlation.abs()));
    all
}

#[derive(Debug, Clone)]
pub(crate) struct Sampling {
    /// 1 for each stable draw and 0 for each other.
    pub stable: Moments,
    /// Stability against the parameter's mean over the species that have it.
    pub overall: Parameters<Correlation>,
    /// Stability against single species' values.
    single: Vec<(usize, Parameter, Correlation)>,
}

impl Sampling {
    /// Draws uniformly within the ranges. Values that the web itself sets for a species are kept. `singly` asks for
    /// the correlations of single species too.
    pub fn compute(
        model: &Model,
        ranges: &Ranges,
        draws: u64,
        singly: bool,
        random: &mut Random,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let varies = |&(species, parameter): &(usize, Parameter)| {
            ranges[parameter].low < ranges[parameter].high && model.uses(species, parameter)
        };
        let drawn: Vec<(usize, Parameter)> = Parameter::ALL
            .into_iter()
            .flat_map(|parameter| (0..model.len()).map(move |species| (species, parameter)))
            .filter(varies)
            .collect();
        // The Jacobian holds products of 1 - mu and 1 - F, so with those as variables each product is a single term.
        let is_mirrored = |parameter: Parameter| matches!(parameter, Parameter::Feeding | Parameter::MortalityShare);
        let family = model.family_of(|species, parameter| {
            match drawn.binary_search_by_key(&(parameter, species), |&(species, parameter)| (parameter, species)) {
                Ok(variable) if is_mirrored(parameter) => Affine::variable(variable).one_minus(),
                Ok(variable) => Affine::variable(variable),
                Err(_) => Affine::constant(ranges[parameter].low),
            }
        });
        let mirror = |parameter: Parameter, value: f64| if is_mirrored(parameter) { 1.0 - value } else { value };
        let single = drawn
            .iter()
            .filter(|_| singly)
            .map(|&(species, parameter)| (species, parameter, Correlation::default()))
            .collect();
        let mut sampling =
            Self { stable: Moments::default(), overall: Parameters::from_fn(|_| Correlation::default()), single };
        let dimension = drawn.len().max(1);
        let mut values: Vec<f64> = Vec::new();
        while sampling.stable.count() < draws {
            values.resize(
                (draws - sampling.stable.count()).min((BATCH_VALUES / dimension).max(64) as u64) as usize * dimension,
                0.0,
            );
            for point in values.chunks_exact_mut(dimension) {
                for (value, &(_, parameter)) in point.iter_mut().zip(&drawn) {
                    *value = mirror(parameter, random.between(ranges[parameter].low, ranges[parameter].high));
                }
            }
            let verdicts = sweep(&family, Points::Listed { values: &values, dimension }, engine, progress)?;
            for (point, &stable) in values.chunks_exact(dimension).zip(&verdicts.stable) {
                let (stable, mut sums) = (f64::from(stable), Parameters::from_fn(|_| 0.0));
                drawn
                    .iter()
                    .zip(point)
                    .for_each(|(&(_, parameter), &value)| sums[parameter] += mirror(parameter, value));
                sampling.single.iter_mut().zip(point).for_each(|((_, parameter, correlation), &value)| {
                    correlation.add(mirror(*parameter, value), stable)
                });
                sums.iter().for_each(|(parameter, sum)| sampling.overall[parameter].add(sum, stable));
                sampling.stable.add(stable);
            }
        }
        Ok(sampling)
    }

    /// What to tell if one verdict is too rare for a ranking of single species.
    pub fn doubt(&self) -> Option<String> {
        let share = self.stable.mean()?;
        let (rarer, verdict) = if share < 0.5 { (share, "stable") } else { (1.0 - share, "unstable") };
        let count = (rarer * self.stable.count() as f64).round();
        (count > 0.0 && count < FEWEST_TO_RANK)
            .then(|| format!("only {count} of the draws are {verdict}, too few to rank single species reliably"))
    }

    pub fn overall_influences(&self) -> Vec<Influence> {
        ranked(self.overall.iter().map(|(parameter, correlation)| (parameter, None, correlation)))
    }

    pub fn single_influences(&self, names: &[String]) -> Vec<Influence> {
        let all = self.single.iter();
        ranked(all.map(|&(species, parameter, correlation)| (parameter, Some(names[species].clone()), correlation)))
    }
}
