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

/// The values that a random parameter is drawn from, uniformly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// A [`Range`] for each parameter.
pub type Ranges = Parameters<Range>;

impl Ranges {
    /// The same with one parameter's range changed. Equal ends hold it. Fails on a value that it cannot take.
    pub fn spanning(self, parameter: Parameter, low: f64, high: f64) -> Result<Self> {
        parameter.check(low)?;
        parameter.check(high)?;
        require!(low <= high, "the range {low}:{high} of {} is reversed", parameter.key());
        Ok(self.with(parameter, Range { low, high }))
    }

    /// S and the mortality share in 0..1, F in 0..2, M in 1..2, the predator exponent in 0.5..1.5, and no switching.
    pub fn usual() -> Self {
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
#[non_exhaustive]
pub struct ParameterInfluence {
    /// The parameter.
    pub parameter: Parameter,
    /// Absent for the mean over the species.
    pub species: Option<String>,
    /// Pearson's, between its value and whether the draw is stable.
    pub correlation: f64,
    /// That of the correlation.
    pub standard_error: Option<f64>,
}

impl Default for ParameterInfluence {
    fn default() -> Self {
        Self { parameter: Parameter::Production, species: None, correlation: 0.0, standard_error: None }
    }
}

/// Strongest first, without those that do not vary.
fn ranked(all: impl Iterator<Item = (Parameter, Option<String>, Correlation)>) -> Vec<ParameterInfluence> {
    let influence = |(parameter, species, correlation): (Parameter, Option<String>, Correlation)| {
        let standard_error = correlation.standard_error();
        Some(ParameterInfluence { parameter, species, correlation: correlation.coefficient()?, standard_error })
    };
    let mut all: Vec<ParameterInfluence> = all.filter_map(influence).collect();
    all.arrange_by(|a, b| b.correlation.abs().total_cmp(&a.correlation.abs()));
    all
}

/// The stability of a web in which every species draws its own parameters.
#[derive(Debug, Clone)]
pub struct RandomParameters {
    /// 1 for each stable draw and 0 for each other.
    pub(crate) stable: Moments,
    /// Stability against the parameter's mean over the species that have it.
    pub(crate) overall: Parameters<Correlation>,
    /// Stability against single species' values.
    single: Vec<(usize, Parameter, Correlation)>,
    names: Vec<String>,
}

impl RandomParameters {
    /// Draws uniformly within the ranges, on the current rayon pool. Values that the web itself sets for a species are
    /// kept, as are the mortality shares that flows give.
    pub fn compute(
        model: &Model,
        ranges: &Ranges,
        draws: u64,
        seed: u64,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        check_draws(draws)?;
        progress.begin(draws);
        // The last stream, so that a generated web and its parameters are independent.
        Self::drawn(model, ranges, draws, true, &mut Random::new(seed, u64::MAX), engine, progress)
    }

    /// The share of the draws that are stable.
    pub fn proportion_stable(&self) -> f64 {
        self.stable.mean().unwrap_or(0.0)
    }

    /// `singly` asks for the correlations of single species too.
    pub(crate) fn drawn(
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
        let mut sampling = Self {
            stable: Moments::default(),
            overall: Parameters::from_fn(|_| Correlation::default()),
            single,
            names: model.names().to_vec(),
        };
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

    /// Of each parameter's mean over the species, the strongest first.
    pub fn overall_influences(&self) -> Vec<ParameterInfluence> {
        ranked(self.overall.iter().map(|(parameter, correlation)| (parameter, None, correlation)))
    }

    /// Of each species' own parameters, the strongest first.
    pub fn single_influences(&self) -> Vec<ParameterInfluence> {
        let all = self.single.iter();
        ranked(
            all.map(|&(species, parameter, correlation)| (parameter, Some(self.names[species].clone()), correlation)),
        )
    }
}
