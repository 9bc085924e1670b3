//! What an analysis found, in a form that can be measured again under other assumptions.
//!
//! Each finding is a sum of multiples of the stable volumes of some webs. So one mechanism measures them all, whether in
//! a draw of uncertain data or at another mortality share.

use std::collections::BTreeMap;

use super::Edit;
use super::shared_grid::{Silent, each};
use crate::error::Result;
use crate::model::{Axes, Draw, Drawn, Model, Parameter};
use crate::numerics::{Axis, Engine, Estimate, Progress, Sample, Sampler, StabilityTest, StableVolume};

/// A finer axis of the mortality share is thinned to this many values for the curves against it.
const MOST_SHARES: usize = 21;

/// One number that an analysis gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// The stable volume of a web: 0 for the only or first one, 1 for the second of a comparison, or the number of steps
    /// that lead to it in a sequence.
    Volume(usize),
    /// The change of the stable volume from the first web to the second.
    Change,
    /// That by the step with this number, from 1, or its link's mean change over all orders.
    Step(usize),
    /// That by an edit.
    Edit(Edit),
    /// The sum of the sizes of the impacts of the species in this place.
    TotalImpact(usize),
    /// The effect on the species in this place, of a push on the chosen one.
    Effect(usize),
}

impl Finding {
    /// Whether its sign is the finding.
    pub(crate) fn has_sign(self) -> bool {
        !matches!(self, Self::Volume(_) | Self::TotalImpact(_))
    }

    /// For the axis of a figure.
    pub(crate) fn quantity(self) -> &'static str {
        match self {
            Self::Volume(_) => "stable volume",
            Self::Change | Self::Step(_) | Self::Edit(_) => "change in stable volume",
            Self::TotalImpact(_) => "total impact (%)",
            Self::Effect(_) => "change in biomass (%)",
        }
    }
}

/// A finding with its value in the web as given.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Found {
    pub finding: Finding,
    /// For tables and figures.
    pub name: String,
    pub given: StableVolume,
    /// Whether the text tells of it.
    pub is_headline: bool,
}

/// How a finding follows from the volumes of webs.
#[derive(Debug, Clone)]
pub(crate) struct Formula {
    pub found: Found,
    /// Each the number of a web, and its factor.
    pub terms: Vec<(usize, f64)>,
}

impl Formula {
    pub fn volume(web: usize, name: String, given: StableVolume, is_headline: bool) -> Self {
        Self { found: Found { finding: Finding::Volume(web), name, given, is_headline }, terms: vec![(web, 1.0)] }
    }

    pub fn change(found: Found, [before, after]: [usize; 2]) -> Self {
        Self { found, terms: vec![(before, -1.0), (after, 1.0)] }
    }
}

/// Makes the model of the web with a number. A collapsed web has none.
pub(crate) type Models<'a> = Box<dyn Fn(usize) -> Result<Option<Model>> + Sync + 'a>;

pub(crate) struct Findings<'a> {
    /// The main one, and then the others from the most important.
    pub formulas: Vec<Formula>,
    /// This many of the first are tried whenever a spread is asked for. The others are if that is cheap.
    pub needed: usize,
    pub models: Models<'a>,
    pub axes: Axes,
    pub engine: Engine,
    /// Of the largest web.
    pub species: usize,
    /// Of the analysis itself, in the unit of the tests' costs.
    pub cost: f64,
}

/// A finding in one draw.
#[derive(Debug, Clone)]
pub(super) struct Remeasured {
    pub estimate: Estimate,
    /// Whether one of its webs has collapsed, and so counts as stable nowhere.
    pub is_collapsed: bool,
    pub is_overdrawn: bool,
}

/// The headline findings against the mortality share.
#[derive(Debug, Clone)]
pub(crate) struct ByShare {
    pub shares: Vec<f64>,
    /// Each with its value at every share.
    pub curves: Vec<(Found, Vec<StableVolume>)>,
}

impl<'a> Findings<'a> {
    /// The one finding of a profile.
    pub fn of_volume(model: &'a Model, axes: &Axes, volume: StableVolume, engine: Engine) -> Self {
        Self {
            formulas: vec![Formula::volume(0, "stable volume".into(), volume, true)],
            needed: 1,
            models: Box::new(|_| Ok(Some(model.clone()))),
            axes: *axes,
            engine,
            species: model.len(),
            cost: 0.0,
        }
    }

    /// Each formula comes with the points that each scrambling gives it. A web is tested once for all of them.
    pub(super) fn remeasure(
        &self,
        wanted: &[(&Formula, usize)],
        axes: &Axes,
        seed: u64,
        draw: Option<&Draw>,
        progress: &dyn Progress,
    ) -> Result<Vec<Remeasured>> {
        let grid = axes.grid()?;
        let sampler = Sampler::unlimited(&grid, seed);
        let mut needs: Vec<(usize, usize)> =
            wanted.iter().flat_map(|&(formula, each)| formula.terms.iter().map(move |&(web, _)| (web, each))).collect();
        needs.sort_unstable();
        needs.dedup();
        let mut volumes: BTreeMap<(usize, usize), Remeasured> = BTreeMap::new();
        for of_web in needs.chunk_by(|(a, _), (b, _)| a == b) {
            let Drawn { model, is_overdrawn } = match ((self.models)(of_web[0].0)?, draw) {
                (Some(model), Some(draw)) => model.drawn(draw),
                (model, _) => Drawn { model, is_overdrawn: false },
            };
            let family = model.map(|model| model.family(axes)).transpose()?;
            let test = family.as_ref().map(|family| StabilityTest::new(family, &grid, self.engine)).transpose()?;
            let mut sample = Sample::default();
            for &need @ (_, each) in of_web {
                sampler.extend(&mut sample, test.as_ref(), each, &Silent { whole: progress })?;
                let is_collapsed = test.is_none();
                volumes.insert(need, Remeasured { estimate: sample.estimate(), is_collapsed, is_overdrawn });
            }
        }
        let sum = |&(formula, each): &(&Formula, usize)| {
            let parts = || formula.terms.iter().map(|&(web, factor)| (&volumes[&(web, each)], factor));
            let nothing = volumes[&(formula.terms[0].0, each)].estimate.nothing();
            Remeasured {
                estimate: parts().fold(nothing, |sum, (part, factor)| sum.plus(factor, &part.estimate)),
                is_collapsed: parts().any(|(part, _)| part.is_collapsed),
                is_overdrawn: parts().any(|(part, _)| part.is_overdrawn),
            }
        };
        Ok(wanted.iter().map(sum).collect())
    }

    /// `None` unless the mortality share is swept. Each value has as many points as the pooled finding took.
    pub fn by_mortality_share(&self, seed: u64, progress: &dyn Progress) -> Result<Option<ByShare>> {
        let axis = self.axes[Parameter::MortalityShare];
        if !axis.is_swept() {
            return Ok(None);
        }
        let headlines: Vec<&Formula> = self.formulas.iter().filter(|formula| formula.found.is_headline).collect();
        let shares: Vec<f64> = axis.thinned(MOST_SHARES).values().collect();
        let values = each(&shares, progress, |&share| {
            let axes = self.axes.with(Parameter::MortalityShare, Axis::known(share));
            let sampler = Sampler::unlimited(&axes.grid()?, seed);
            let wanted: Vec<(&Formula, usize)> =
                headlines.iter().map(|&formula| (formula, sampler.each_for(formula.found.given.points))).collect();
            self.remeasure(&wanted, &axes, seed, None, progress)
        })?;
        let curve = |(place, formula): (usize, &&Formula)| {
            (formula.found.clone(), values.iter().map(|at_share| at_share[place].estimate.volume()).collect())
        };
        Ok(Some(ByShare { curves: headlines.iter().enumerate().map(curve).collect(), shares }))
    }
}
