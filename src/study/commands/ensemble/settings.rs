//! The keys of `ensemble`, which each of its kinds fills in.

use serde::{Deserialize, Serialize};

use super::drawn::Test;
use crate::analysis::sampling::check_draws;
use crate::error::{Result, invalid, require};
use crate::formats::{ReadOptions, json};
use crate::model::{Axes, Parameter};
use crate::numerics::Axis;
use crate::study::common::without_blanks;
use crate::study::job::Job;
use crate::study::keys::pool::PoolSource;
use crate::study::keys::ranges::GivenRanges;
use crate::study::keys::sizes::Sizes;
use crate::study::keys::subject::{Modelling, unless_default};
use crate::study::keys::sweeps::Sweeps;
use crate::text::quoted;
use crate::web::pool::{Pool, PoolModel, Sampler, Variant};

/// The grids of Awender (2023): that of chapter 4, and that of chapter 2.
pub(super) const POOL_GRID: [&str; 3] = ["-1:1:30", "0.5:2:30", "1.6"];
pub(super) const SMALL_GRID: [&str; 3] = ["0:1:20", "0:2:40", "1.5"];

const VARIANT_KEYS: [&str; 4] = ["model", "require", "exclude", "swap"];
pub(super) const POOL_KEYS: [&str; 6] = ["model", "require", "exclude", "swap", "variants", "background"];

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct EnsembleStudy {
    /// For each size, and each variant or connectance.
    pub webs: Option<u64>,
    pub sizes: Option<Sizes>,
    pub connectance: Option<Axis>,
    /// One name, several with commas between, or `all`. With the next three keys it is a short form of `variants`.
    pub model: Option<String>,
    require: Vec<String>,
    exclude: Vec<String>,
    swap: Vec<[String; 2]>,
    pub variants: Vec<Variant>,
    /// The shares b of the background study; an empty list for the usual ones.
    pub background: Option<Vec<f64>>,
    /// How many backgrounds it draws, each for as many webs as one would have.
    pub backgrounds: Option<u64>,
    /// Draws of random parameters for each web, in place of a grid.
    pub random: Option<u64>,
    ranges: GivenRanges,
    #[serde(flatten)]
    sweeps: Sweeps,
    #[serde(flatten)]
    pub modelling: Modelling,
    pub pool: PoolSource,
    #[serde(serialize_with = "unless_default")]
    pub read: ReadOptions,
}

impl EnsembleStudy {
    /// A setting that would have no effect is an error.
    pub(super) fn refuse(&self, keys: &[&str], subject: &str) -> Result<()> {
        let given = without_blanks(json::to_value(self)?);
        for &key in keys {
            let is_empty_list = given[key].as_array().is_some_and(Vec::is_empty) && key != "background";
            require!(given[key].is_null() || is_empty_list, "\"{key}\" does not apply to {subject}");
        }
        Ok(())
    }

    pub(super) fn fill_axes(&mut self, defaults: [&str; 3], job: &Job) -> Result<Axes> {
        let axes = self.sweeps.fill(&Axes::parsed(defaults)?)?;
        job.say(self.sweeps.grid_line(&axes.space())?);
        Ok(axes)
    }

    pub(super) fn fill_test(&mut self, defaults: [&str; 3], job: &mut Job) -> Result<Test> {
        let Some(draws) = self.random else {
            require!(self.ranges.is_empty(), "--range needs --random DRAWS");
            return self.fill_axes(defaults, job).map(Test::Grid);
        };
        self.refuse(&Parameter::ALL.map(Parameter::key), "random parameters; use --range NAME=LO:HI")?;
        check_draws(draws)?;
        let ranges = self.ranges.fill()?;
        job.say(format!("{draws} draws a web: {}", ranges.describe()));
        job.note_all(ranges.contrast_with_profile().as_slice());
        Ok(Test::Random { ranges, draws })
    }

    /// Turns the short form into `variants`, and gives their samplers.
    pub(super) fn fill_variants<'a>(&mut self, pool: &'a Pool) -> Result<Vec<Sampler<'a>>> {
        if self.variants.is_empty() {
            let named = |name: &str| json::typed(&name.trim().into()).map_err(|error| error.at("model"));
            let models: Vec<PoolModel> = match self.model.take().as_deref().unwrap_or("full") {
                "all" => PoolModel::ALL.into(),
                names => names.split(',').map(named).collect::<Result<_>>()?,
            };
            let shared = Variant {
                require: std::mem::take(&mut self.require),
                exclude: std::mem::take(&mut self.exclude),
                swap: std::mem::take(&mut self.swap),
                ..Variant::default()
            };
            self.variants = models.into_iter().map(|model| Variant { model, ..shared.clone() }).collect();
        }
        self.refuse(&VARIANT_KEYS, "a study with \"variants\"; set it in each variant")?;
        for (index, variant) in self.variants.iter().enumerate() {
            if self.variants[..index].iter().any(|other| other.label() == variant.label()) {
                return Err(invalid!("two variants are called {}; give each a \"name\"", quoted(variant.label())));
            }
        }
        self.variants.iter().map(|variant| Sampler::new(pool, variant)).collect()
    }
}
