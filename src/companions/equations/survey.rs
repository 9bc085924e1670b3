//! All fixed points of the four-species model over a grid of H and one other parameter.

use rayon::prelude::*;

use super::explicit::{Explicit, SCAN_POINTS};
use super::four_species::FourSpecies;
use super::production::{Form, Producer};
use crate::dynamics::fixed_point::Generalized;
use crate::error::Result;
use crate::numerics::{Axis, Class, Progress, check_wanted, roots};

/// One fixed point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sample {
    pub half_saturation: f64,
    /// The other parameter's value.
    pub varied: f64,
    pub biomass: f64,
    pub generalized: Generalized,
    pub class: Class,
    /// The positive fixed points at these parameters, this one included.
    pub coexisting: usize,
}

impl Sample {
    pub(super) fn of(model: &FourSpecies, producer: &Producer, varied: f64, coexisting: usize) -> Result<Self> {
        let generalized = model.generalized(producer);
        let class = generalized.spectrum(model.closure)?.class();
        Ok(Self {
            half_saturation: model.half_saturation,
            varied,
            biomass: producer.biomass,
            generalized,
            class,
            coexisting,
        })
    }

    pub fn is_unit_point(&self) -> bool {
        (self.biomass - 1.0).abs() < 1e-7
    }
}

/// What changes beside H.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Varied {
    /// Type 1: A = H + 1, and the production's K, R or b changes.
    Production,
    /// Type 1, with p changing.
    Closure,
    /// Type 2: A runs from 0.001 to 2(H + 1).
    Attack,
}

impl Varied {
    pub fn key(self, form: Form) -> &'static str {
        match self {
            Self::Production => form.steepness_key().unwrap_or("K"),
            Self::Closure => "p",
            Self::Attack => "A",
        }
    }

    /// The value a share of the way through the published range. K is spaced so that S at the unit point is even.
    fn value(self, model: &FourSpecies, share: f64) -> f64 {
        let (low, high) = match (self, self.key(model.production.form)) {
            (Self::Attack, _) => (0.001, 2.0 * (model.half_saturation + 1.0)),
            (Self::Closure, _) => (1.05, 2.0),
            (_, "K") => return 1.0 + 1.0 / (1.0 / 0.3 + share * (0.01 - 1.0 / 0.3)),
            (_, "R") => (0.01, 3.0),
            _ => (0.0001, 20.0),
        };
        low + share * (high - low)
    }
}

/// H from 0.01 to 100, with H / (H + 1) evenly spaced.
pub(super) fn half_saturation(share: f64) -> f64 {
    let feeding = (0.01 + share * 99.99 / 100.0) / 1.01;
    feeding / (1.0 - feeding)
}

/// The terms of the fixed-point equation that depend on neither H nor A, at every place of the scan.
pub(super) struct Scan {
    axis: Axis,
    terms: [Vec<f64>; 3],
}

impl Scan {
    pub fn new(model: &FourSpecies) -> Self {
        let axis = Axis::known_range(model.coordinate_range(), SCAN_POINTS);
        let producers: Vec<Producer> = axis.values().map(|coordinate| model.production.at(coordinate)).collect();
        let column = |term: &dyn Fn(&Producer) -> f64| producers.iter().map(term).collect();
        Self {
            axis,
            terms: [column(&|one| one.biomass), column(&|one| one.production), column(&|one| model.top_mortality(one))],
        }
    }

    /// The producer at each positive fixed point.
    pub fn producers(&self, model: &FourSpecies) -> Result<Vec<Producer>> {
        let [biomass, production, mortality] = &self.terms;
        let model = &FourSpecies { attack: Some(model.attack()), ..*model };
        let values: Vec<f64> = biomass
            .iter()
            .zip(production)
            .zip(mortality)
            .map(|((&x, &made), &lost)| model.imbalance(x, made, lost))
            .collect();
        let roots = roots::all(|coordinate| model.residual(coordinate), self.axis, &values)?;
        Ok(roots
            .into_iter()
            .map(|root| model.production.at(root))
            .filter(|producer| model.state_of(producer)[2] > 0.0)
            .collect())
    }
}

/// `counts` are the numbers of values of H and of the other parameter.
pub(crate) fn survey(
    base: &FourSpecies,
    varied: Varied,
    counts: [usize; 2],
    progress: &dyn Progress,
) -> Result<Vec<Sample>> {
    let key = varied.key(base.production.form);
    let line = |step: usize| -> Result<Vec<Sample>> {
        check_wanted(progress)?;
        let at = |half_saturation: f64| {
            let mut model = FourSpecies { half_saturation, ..*base };
            let value = varied.value(&model, step as f64 / (counts[1] - 1) as f64);
            model.assign(key, value);
            (model, value)
        };
        let (scan, mut samples) = (Scan::new(&at(1.0).0), Vec::new());
        for (model, value) in Axis::known_range((0.0, 1.0), counts[0]).values().map(|share| at(half_saturation(share)))
        {
            let producers = scan.producers(&model)?;
            for producer in &producers {
                samples.push(Sample::of(&model, producer, value, producers.len())?);
            }
        }
        progress.advance(counts[0] as u64);
        Ok(samples)
    };
    Ok((0..counts[1]).into_par_iter().map(line).collect::<Result<Vec<_>>>()?.concat())
}
