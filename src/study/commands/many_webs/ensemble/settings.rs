//! The keys of `ensemble`, which each of its kinds fills in.

use serde::{Deserialize, Serialize};

use super::volumes::{self, WebTable};
use crate::analysis::ensemble::EnsembleTest;
use crate::analysis::sampling::check_draws;
use crate::error::{Result, invalid, require};
use crate::formats::ReadOptions;
use crate::json;
use crate::model::{Axes, Parameter};
use crate::numerics::Axis;
use crate::study::common::without_blanks;
use crate::study::job::Job;
use crate::study::keys::pool::PoolSource;
use crate::study::keys::ranges::GivenRanges;
use crate::study::keys::search::Measuring;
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

/// Test many webs: from a species pool, the niche or cascade model, or the U/L atlas.
///
/// For a species pool, the default grid is -S -1:1:30 -F 0.5:2:30 -M 1.6.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct EnsembleStudy {
    /// beaufort, a table of names and masses, niche, cascade, atlas, or omnivory (all webs with U = 1).
    #[cfg_attr(feature = "cli", arg(index = 1, value_name = "POOL", value_parser = clap::value_parser!(String)))]
    pub pool: PoolSource,
    /// The webs for each size, and each model or connectance. By default there are 100.
    pub webs: Option<u64>,
    /// The numbers of species: N, LO:HI or LO:HI:STEP.
    #[cfg_attr(feature = "cli", arg(value_name = "LO:HI", value_parser = clap::value_parser!(String)))]
    pub sizes: Option<Sizes>,
    /// The connectance of niche and cascade webs. By default it is 0.1:0.3:5.
    pub connectance: Option<Axis>,
    /// base, traits, weights, habitats, full, several with commas between, or all. By default it is full.
    pub model: Option<String>,
    /// A species that every web has.
    require: Vec<String>,
    /// A species that no web has.
    exclude: Vec<String>,
    /// Puts the second species in the place of the first.
    #[cfg_attr(feature = "cli", arg(value_name = "OUT=IN", value_parser = clap::value_parser!(String)))]
    swap: Vec<[String; 2]>,
    /// The four keys above are a short form of this.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub variants: Vec<Variant>,
    /// Links each web to the rest of the pool with these shares b. Without any, there are ten from 0 to 0.02.
    #[cfg_attr(feature = "cli", arg(value_name = "B,...", num_args = 0..=1, value_delimiter = ','))]
    pub background: Option<Vec<f64>>,
    /// Repeats that with this many backgrounds, and gives the spread between them.
    pub backgrounds: Option<u64>,
    /// Tests each web with this many draws of random parameters instead of a grid.
    #[cfg_attr(feature = "cli", arg(value_name = "DRAWS"))]
    pub random: Option<u64>,
    /// Gives each web's stable volume in the ranges of the grid, besides its P.
    volume: Option<bool>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    measuring: Measuring,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    ranges: GivenRanges,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    sweeps: Sweeps,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub modelling: Modelling,
    #[serde(serialize_with = "unless_default")]
    #[cfg_attr(feature = "cli", command(flatten))]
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

    pub(super) fn wants_volumes(&self) -> bool {
        self.volume == Some(true) || self.measuring.is_given()
    }

    pub(super) fn web_table(&self, axes: Option<Axes>, job: &Job) -> Result<WebTable> {
        let volume = self.measuring.options(job)?;
        let measuring = |axes: Axes| volumes::Measuring {
            axes,
            model: self.modelling.options(),
            volume,
            engine: job.common.engine,
        };
        Ok(WebTable { measuring: axes.filter(|_| self.wants_volumes()).map(measuring) })
    }

    pub(super) fn fill_axes(&mut self, defaults: [&str; 3], job: &Job) -> Result<Axes> {
        let axes = self.sweeps.fill(&Axes::parsed(defaults)?)?;
        job.announce(self.sweeps.grid_line(&axes.space())?);
        Ok(axes)
    }

    pub(super) fn fill_test(&mut self, defaults: [&str; 3], job: &mut Job) -> Result<EnsembleTest> {
        let Some(draws) = self.random else {
            require!(self.ranges.is_empty(), "--range needs --random DRAWS");
            return self.fill_axes(defaults, job).map(EnsembleTest::Grid);
        };
        self.refuse(&Parameter::ALL.map(Parameter::key), "random parameters; use --range NAME=LO:HI")?;
        check_draws(draws)?;
        let ranges = self.ranges.fill()?;
        job.announce(format!("{draws} draws a web: {}", ranges.describe()));
        job.note_all(ranges.contrast_with_profile().as_slice());
        Ok(EnsembleTest::Random(ranges, draws))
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
