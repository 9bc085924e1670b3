//! Random parameters: every species draws its own.

use crate::error::Result;
use crate::model::{Model, Parameter, Parameters};
use crate::numerics::{Affine, Engine, Points, Progress, Random, sweep};
use crate::statistics::{Correlation, Moments};

/// About this many numbers are drawn before they are tested.
const BATCH_VALUES: usize = 1 << 19;

/// The least and greatest value of each parameter.
pub(crate) type Ranges = Parameters<(f64, f64)>;

#[derive(Debug, Clone)]
pub(crate) struct Sampling {
    /// 1 for each stable draw and 0 for each other.
    pub stable: Moments,
    /// Stability against the parameter's mean over the species that have it.
    pub overall: Parameters<Correlation>,
    /// Stability against single species' values.
    pub single: Vec<(usize, Parameter, Correlation)>,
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
            ranges[parameter].0 < ranges[parameter].1 && model.uses(species, parameter)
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
                Err(_) => Affine::constant(ranges[parameter].0),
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
                    *value = mirror(parameter, random.between(ranges[parameter].0, ranges[parameter].1));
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
}
