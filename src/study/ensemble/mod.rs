//! `ensemble`: the stability of many webs, one row to a web.

mod atlas;
mod background;
mod drawn;
mod summary;

use serde::{Deserialize, Serialize};

use super::Job;
use super::pool::PoolSource;
use super::random::{GivenRanges, MAX_DRAWS};
use super::sizes::Sizes;
use super::subject::Modelling;
use super::sweeps::{Sweeps, grid_line};
use super::task::{Command, to_object};
use crate::error::{Result, invalid, require};
use crate::formats::ReadOptions;
use crate::model::Axes;
use crate::numerics::Axis;
use crate::web::niche::RandomModel;
use crate::web::pool::{Pool, PoolModel, Sampler, Variant};
use drawn::{Drawn, Origin, Test};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct EnsembleStudy {
    /// For each size, and each variant or connectance.
    webs: Option<u64>,
    sizes: Option<Sizes>,
    connectance: Option<Axis>,
    /// One name, several with commas between, or `all`. With the next three keys it is a short form of `variants`.
    model: Option<String>,
    require: Vec<String>,
    exclude: Vec<String>,
    swap: Vec<[String; 2]>,
    variants: Vec<Variant>,
    /// The shares b of the background study; an empty list for the usual ones.
    background: Option<Vec<f64>>,
    /// Draws of random parameters for each web, in place of a grid.
    random: Option<u64>,
    ranges: GivenRanges,
    #[serde(flatten)]
    sweeps: Sweeps,
    #[serde(flatten)]
    modelling: Modelling,
    pool: PoolSource,
    #[serde(serialize_with = "super::subject::unless_default")]
    read: ReadOptions,
}

const POOL_KEYS: [&str; 6] = ["model", "require", "exclude", "swap", "variants", "background"];

impl Command for EnsembleStudy {
    const IN_UNITS: bool = true;

    fn run(&mut self, job: &mut Job) -> Result<()> {
        let text = self.pool.text().to_owned();
        match text.split_once(':').unwrap_or((&text, "")) {
            ("atlas" | "omnivory", "") => {
                self.refuse(&[&POOL_KEYS[..], &["webs", "connectance", "random", "ranges"]].concat(), &text)?;
                atlas::run(self, text == "atlas", job)
            }
            ("niche", cell) => self.run_random_model(RandomModel::Niche, cell, job),
            ("cascade", cell) => self.run_random_model(RandomModel::Cascade, cell, job),
            ("beaufort", size) if !size.is_empty() => {
                Err(invalid!("an ensemble takes its sizes from --sizes: write `beaufort --sizes {size}`"))
            }
            _ => {
                self.refuse(&["connectance"], "a species pool")?;
                let pool = self.pool.load(&mut self.read, job)?;
                if self.background.is_some() { background::run(self, &pool, job) } else { self.run_pool(&pool, job) }
            }
        }
    }

    fn topic(&self) -> String {
        let kind = if self.background.is_some() { "background" } else { self.random.map_or("", |_| "random") };
        format!("{} {} {kind}", self.pool.name(), self.model.as_deref().unwrap_or_default())
    }
}

impl EnsembleStudy {
    /// A setting that would have no effect is an error.
    fn refuse(&self, keys: &[&str], subject: &str) -> Result<()> {
        let given = super::without_blanks(to_object(self).into());
        let is_set = |key: &&&str| {
            given
                .get(**key)
                .is_some_and(|value| **key == "background" || value.as_array().is_none_or(|list| !list.is_empty()))
        };
        keys.iter().find(is_set).map_or(Ok(()), |key| Err(invalid!("\"{key}\" does not apply to {subject}")))
    }

    fn fill_axes(&mut self, defaults: [&str; 3], job: &Job) -> Result<Axes> {
        let axes = self.sweeps.fill(&Axes::new(defaults[0].parse()?, defaults[1].parse()?, defaults[2].parse()?))?;
        job.say(grid_line(&axes.space())?);
        Ok(axes)
    }

    fn fill_test(&mut self, defaults: [&str; 3], job: &Job) -> Result<Test> {
        let Some(draws) = self.random else {
            require!(self.ranges.is_empty(), "--range needs --random DRAWS");
            return self.fill_axes(defaults, job).map(Test::Grid);
        };
        self.refuse(&crate::Parameter::ALL.map(crate::Parameter::key), "random parameters; use --range NAME=LO:HI")?;
        require!((1..=MAX_DRAWS).contains(&draws), "the number of draws must lie in 1..{MAX_DRAWS}");
        let ranges = self.ranges.fill()?;
        job.say(format!("{draws} draws a web: {}", super::random::describe(&ranges)));
        Ok(Test::Random(ranges, draws))
    }

    /// Turns the short form into `variants`, and gives their samplers.
    fn fill_variants<'a>(&mut self, pool: &'a Pool) -> Result<Vec<Sampler<'a>>> {
        if self.variants.is_empty() {
            let models: Vec<PoolModel> = match self.model.take().as_deref().unwrap_or("full") {
                "all" => PoolModel::ALL.into(),
                names => names
                    .split(',')
                    .map(|name| crate::formats::json::typed(&name.trim().into()))
                    .collect::<Result<_>>()
                    .map_err(|error| error.at("model"))?,
            };
            let (require, exclude, swap) =
                (std::mem::take(&mut self.require), std::mem::take(&mut self.exclude), std::mem::take(&mut self.swap));
            let variant = |model: PoolModel| Variant {
                name: None,
                model,
                require: require.clone(),
                exclude: exclude.clone(),
                swap: swap.clone(),
            };
            self.variants = models.into_iter().map(variant).collect();
        }
        self.refuse(&POOL_KEYS[..4], "a study with \"variants\"; set it in each variant")?;
        for (index, variant) in self.variants.iter().enumerate() {
            require!(
                self.variants[..index].iter().all(|other| other.label() != variant.label()),
                "two variants are called {}; give each a \"name\"",
                crate::text::quoted(variant.label())
            );
        }
        self.variants.iter().map(|variant| Sampler::new(pool, variant)).collect()
    }

    fn run_pool(&mut self, pool: &Pool, job: &mut Job) -> Result<()> {
        let samplers = self.fill_variants(pool)?;
        let most = samplers.iter().map(|sampler| sampler.members().len()).min().unwrap_or(0).clamp(2, 30);
        let sizes = Sizes::filled(&mut self.sizes, &format!("{}:{most}", most.min(3)))?;
        let test = self.fill_test(POOL_GRID, job)?;
        let origins = self
            .variants
            .iter()
            .map(|variant| variant.label().to_owned())
            .zip(samplers.into_iter().map(Origin::Pool))
            .collect();
        self.run_drawn(origins, sizes, test, job)
    }

    /// `cell` is empty, or the `N,C` of `niche:N,C`.
    fn run_random_model(&mut self, model: RandomModel, cell: &str, job: &mut Job) -> Result<()> {
        self.refuse(&POOL_KEYS, "niche and cascade webs")?;
        if !cell.is_empty() {
            self.refuse(&["sizes", "connectance"], "a pool that gives N and C itself")?;
            let (size, connectance) = cell.split_once(',').ok_or_else(|| invalid!("write niche:N,C or cascade:N,C"))?;
            (self.sizes, self.connectance) =
                (Some(serde_json::Value::from(size).try_into()?), Some(connectance.parse()?));
            self.pool = PoolSource::Text(["niche", "cascade"][model as usize].into());
        }
        let sizes = Sizes::filled(&mut self.sizes, "10:40:5")?;
        let connectances = *self.connectance.get_or_insert(Axis::known_range((0.1, 0.3), 5));
        require!(connectances.count() <= 1000, "the connectance axis is limited to 1000 values");
        let test = self.fill_test(["0:1:20", "0:2:40", "1.5"], job)?;
        let origins = connectances.values().map(|connectance| {
            (format!("C = {}", crate::text::rounded(connectance)), Origin::Random(model, connectance))
        });
        self.run_drawn(origins.collect(), sizes, test, job)
    }

    fn run_drawn(
        &mut self,
        origins: Vec<(String, Origin)>,
        sizes: Vec<usize>,
        test: Test,
        job: &mut Job,
    ) -> Result<()> {
        let webs = *self.webs.get_or_insert(100);
        let experiment =
            Drawn { origins, sizes, webs, test, options: self.modelling.options(), engine: job.common.engine };
        experiment.check(job.common.seed)?;
        let subject = if self.connectance.is_some() {
            format!("the {} model", self.pool.text())
        } else {
            self.pool.title().into()
        };
        job.gather(self, &experiment)?.map_or(Ok(()), |rows| summary::report(&experiment, &rows, &subject, job))
    }
}

/// The grid of Awender (2023), chapter 4.
const POOL_GRID: [&str; 3] = ["-1:1:30", "0.5:2:30", "1.6"];
