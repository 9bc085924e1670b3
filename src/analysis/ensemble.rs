//! Random webs of several sizes and origins, each tested on a grid or with random parameters.

use super::Profile;
use super::sampling::{RandomParameters, Ranges, check_draws};
use crate::error::{Result, require};
use crate::model::{Axes, Model, ModelOptions, Parameters};
use crate::numerics::{Engine, Random};
use crate::text::rounded;
use crate::web::Web;
use crate::web::niche::RandomModel;
use crate::web::pool::{Pool, PoolModel, Sampler, Variant};

pub(crate) enum Origin<'a> {
    Pool(Sampler<'a>),
    Random { model: RandomModel, connectance: f64 },
}

/// One way of drawing the webs of an [`Ensemble`].
pub struct WebGroup<'a> {
    pub(crate) label: String,
    pub(crate) origin: Origin<'a>,
}

impl<'a> WebGroup<'a> {
    /// Webs of the niche model with this connectance.
    pub fn niche(connectance: f64) -> Self {
        Self::random(RandomModel::Niche, connectance)
    }

    /// Webs of the cascade model with this connectance.
    pub fn cascade(connectance: f64) -> Self {
        Self::random(RandomModel::Cascade, connectance)
    }

    /// Webs that are drawn from a species pool. Fails if the pool lacks what the model needs.
    pub fn of_pool(pool: &'a Pool, model: PoolModel) -> Result<Self> {
        Self::of_variant(pool, &Variant::of(model))
    }

    pub(crate) fn random(model: RandomModel, connectance: f64) -> Self {
        Self { label: format!("C = {}", rounded(connectance)), origin: Origin::Random { model, connectance } }
    }

    pub(crate) fn of_variant(pool: &'a Pool, variant: &Variant) -> Result<Self> {
        Ok(Self { label: variant.label().into(), origin: Origin::Pool(Sampler::new(pool, variant)?) })
    }
}

/// How each web of an [`Ensemble`] is tested.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum EnsembleTest {
    /// At every point of a grid.
    Grid(Axes),
    /// With so many draws of random parameters.
    Random(Ranges, u64),
}

/// An endless row of random webs. Each depends only on the seed and its index, so any can be computed by itself.
///
/// Sizes and groups both cycle, so that any stretch of indices is a fair sample.
pub struct Ensemble<'a> {
    pub(crate) groups: Vec<WebGroup<'a>>,
    pub(crate) sizes: Vec<usize>,
    pub(crate) test: EnsembleTest,
    options: ModelOptions,
    seed: u64,
}

/// One web of an [`Ensemble`], with its stability.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Member {
    /// The web.
    pub web: Web,
    /// The number of points or draws that are stable.
    pub stable: usize,
    /// Their share.
    pub proportion_stable: f64,
    /// With random parameters, the correlation of stability with each one that varies.
    pub correlations: Option<Parameters<Option<f64>>>,
}

impl<'a> Ensemble<'a> {
    /// Draws one web of each group and size, so that an impossible ensemble fails at once.
    pub fn new(
        groups: Vec<WebGroup<'a>>,
        sizes: Vec<usize>,
        test: EnsembleTest,
        options: &ModelOptions,
        seed: u64,
    ) -> Result<Self> {
        require!(!groups.is_empty() && !sizes.is_empty(), "an ensemble needs a group of webs and a size");
        if let EnsembleTest::Random(_, draws) = test {
            check_draws(draws)?;
        }
        let ensemble = Self { groups, sizes, test, options: *options, seed };
        for index in (0..ensemble.round()).rev() {
            ensemble.web(index)?.map(|web| Model::new(&web, options)).transpose()?;
        }
        Ok(ensemble)
    }

    /// The number of webs in which each group has each size once.
    pub fn round(&self) -> u64 {
        (self.groups.len() * self.sizes.len()) as u64
    }

    /// The place of this web's group.
    pub fn group_of(&self, index: u64) -> usize {
        (index / self.sizes.len() as u64 % self.groups.len() as u64) as usize
    }

    pub(crate) fn size_of(&self, index: u64) -> usize {
        self.sizes[(index % self.sizes.len() as u64) as usize]
    }

    pub(crate) fn web(&self, index: u64) -> Result<Option<Web>> {
        self.draw(index, &mut Random::new(self.seed, index))
    }

    fn draw(&self, index: u64, random: &mut Random) -> Result<Option<Web>> {
        match &self.groups[self.group_of(index)].origin {
            Origin::Pool(sampler) => sampler.draw(self.size_of(index), random).map(Some),
            Origin::Random { model, connectance } => model.draw(self.size_of(index), *connectance, random),
        }
    }

    /// Draws and tests the web with this index. `None` if no connected one turns up, as at a very low connectance.
    pub fn member(&self, index: u64, engine: Engine) -> Result<Option<Member>> {
        let mut random = Random::new(self.seed, index);
        let Some(web) = self.draw(index, &mut random)? else { return Ok(None) };
        let model = Model::new(&web, &self.options)?;
        let (stable, tested, correlations) = match &self.test {
            EnsembleTest::Grid(axes) => {
                let profile = Profile::compute(&model, axes, engine, &())?;
                (profile.stable_count(), profile.stable().len() as f64, None)
            }
            &EnsembleTest::Random(ref ranges, draws) => {
                let found = RandomParameters::drawn(&model, ranges, draws, false, &mut random, engine, &())?;
                let correlations = Parameters::from_fn(|parameter| found.overall[parameter].coefficient());
                ((found.proportion_stable() * draws as f64).round() as usize, draws as f64, Some(correlations))
            }
        };
        Ok(Some(Member { web, stable, proportion_stable: stable as f64 / tested, correlations }))
    }
}
