//! Many webs, measured in the same ranges and at the same points.

use serde::{Deserialize, Serialize};

use super::batches::Batches;
use super::findings::{Findings, Formula};
use super::shared_grid::Silent;
use super::{Plane, Region, Resilience, ReturnTime, StabilityMap};
use crate::error::{Result, invalid, require};
use crate::model::{Axes, Model};
use crate::numerics::{
    Engine, Estimate, Progress, Purpose, Sample, Sampler, Search, StabilityTest, StableVolume, VolumeOptions,
};
use crate::text::{joined, some_of};
use crate::web::Web;

const DAMAGED: &str = "the saved work is not that of these webs; --restart makes it anew";

/// One of the webs.
#[derive(Debug, Clone)]
pub(crate) struct Entrant {
    pub name: String,
    pub web: Web,
    pub model: Model,
}

impl Entrant {
    /// Where its shares come from.
    fn shares(&self) -> &'static str {
        let is_weighted = self.web.links().iter().any(|link| link.weight.is_some() || !link.overrides.is_empty());
        let plain = if is_weighted { "link weights" } else { "links of even weight" };
        self.web.flow_source().map_or(plain, |source| source.describe())
    }
}

/// All that is measured of one web by itself.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Measures {
    proportion_stable: f64,
    self_regulation: Option<f64>,
    /// The median, 5%, 95% and the number of points, or nothing.
    return_time: Vec<f64>,
    /// The points in each scrambling of the volume, and the stable share of each scrambling.
    points_each: usize,
    shares: Vec<f64>,
    /// Of the grid's points.
    tested: usize,
    /// The values of its profile.
    plane: Vec<f64>,
}

/// A web's results.
#[derive(Debug, Clone)]
pub(crate) struct Standing {
    pub name: String,
    pub volume: StableVolume,
    pub proportion_stable: f64,
    pub resilience: Resilience,
    pub plane: Plane,
    /// Whether a boundary search inferred some of its profile.
    pub is_searched: bool,
}

pub(crate) struct SideBySide {
    pub entrants: Vec<Entrant>,
    pub axes: Axes,
    drawn: [usize; 2],
    /// Without one, each web gets its usual one.
    search: Option<Search>,
    engine: Engine,
    sampler: Sampler,
}

impl SideBySide {
    /// Small panels need no more than this.
    pub fn usual_axes(species: usize) -> Axes {
        let full = Axes::full_for(species);
        Axes::from_fn(|parameter| full[parameter].thinned(full[parameter].count() / 2))
    }

    /// There must be a web.
    pub fn new(
        entrants: Vec<Entrant>,
        axes: &Axes,
        drawn: [usize; 2],
        search: Option<Search>,
        volume: VolumeOptions,
        engine: Engine,
    ) -> Result<Self> {
        let largest = entrants.iter().max_by_key(|one| one.model.len()).ok_or_else(|| invalid!("there is no web"))?;
        let (family, grid) = (largest.model.family(axes)?, axes.grid()?);
        // The engine must not change the points.
        let test = StabilityTest::new(&family, &grid, Engine::Fast)?;
        let budget = test.costs().verdict * crate::numerics::boundary::expected_test_count(&grid) as f64;
        let sampler = Sampler::new(&[&test], &grid, volume, Purpose::Volume, budget)?;
        Ok(Self { entrants, axes: *axes, drawn, search, engine, sampler })
    }

    /// Tells where the webs' turnover or shares come from different rules.
    pub fn warnings(&self) -> Vec<String> {
        let differing = |what: &str, rule: &dyn Fn(&Entrant) -> String| {
            let mut rules: Vec<String> = Vec::new();
            for own in self.entrants.iter().map(rule) {
                rules.extend((!rules.contains(&own)).then_some(own));
            }
            let with_webs = |told: &String| {
                format!(
                    "{told} in {}",
                    some_of(self.entrants.iter().filter(|one| rule(one) == *told).map(|one| &one.name))
                )
            };
            let all: Vec<String> = rules.iter().map(with_webs).collect();
            (rules.len() > 1).then(|| {
                format!(
                    "the webs' {what} from different rules, so their volumes differ for that reason too: {}",
                    joined(&all)
                )
            })
        };
        let turnover =
            |one: &Entrant| one.model.turnover_rule().describe().split(',').next().unwrap_or_default().to_owned();
        let shares = |one: &Entrant| format!("from {}", one.shares());
        differing("turnover comes", &turnover).into_iter().chain(differing("shares come", &shares)).collect()
    }

    /// Doubles its points until its volume is precise enough.
    pub fn measure(&self, web: usize, progress: &dyn Progress) -> Result<Measures> {
        let progress = &Silent { whole: progress };
        let model = &self.entrants[web].model;
        let (family, grid) = (model.family(&self.axes)?, self.axes.grid()?);
        let test = StabilityTest::new(&family, &grid, self.engine)?;
        let [sampled] = self.sampler.run([&test], progress)?;
        let search = self.search.map_or_else(|| Search::usual(&[&family], &grid), Ok)?;
        let map = StabilityMap::around(&test, &self.axes.space(), search, &sampled, progress)?;
        let volume = sampled.estimate.volume();
        let region = Region { model, axes: &self.axes, seed: self.sampler.options.seed, engine: self.engine, progress };
        let Resilience { self_regulation, return_time } = Resilience::of(&region, &volume)?;
        Ok(Measures {
            proportion_stable: map.proportion_stable(),
            self_regulation,
            return_time: return_time
                .iter()
                .flat_map(|time| [time.median, time.low, time.high, time.points as f64])
                .collect(),
            points_each: volume.points / self.sampler.scramblings(),
            shares: sampled.estimate.shares,
            tested: map.verdicts.tested_count(),
            plane: Plane::of(&map, self.drawn).values().to_vec(),
        })
    }

    /// Brings all volumes to the points of the web that took most.
    pub fn standings(
        &self,
        measured: &[Measures],
        batches: &mut dyn Batches,
        progress: &dyn Progress,
    ) -> Result<Vec<Standing>> {
        let grid = self.axes.grid()?;
        let blank = Plane::mean(&self.axes.space(), &grid, self.drawn, |_| 0.0);
        let is_whole =
            |one: &Measures| one.shares.len() == self.sampler.scramblings() && one.plane.len() == blank.values().len();
        require!(measured.len() == self.entrants.len() && measured.iter().all(is_whole), "{DAMAGED}");
        let each = measured.iter().map(|one| one.points_each).fold(1, usize::max);
        let all_points = |web: usize| {
            let Measures { shares, points_each, .. } = &measured[web];
            let family = self.entrants[web].model.family(&self.axes)?;
            let mut sample = Sample::default();
            sample.add(
                &shares.iter().map(|share| (share * *points_each as f64).round() as usize).collect::<Vec<_>>(),
                *points_each,
            );
            let test = StabilityTest::new(&family, &grid, self.engine)?;
            self.sampler.extend(&mut sample, Some(&test), each, &Silent { whole: progress })?;
            Ok(sample.estimate().shares)
        };
        let cost = |(one, own): (&Entrant, &Measures)| {
            ((each - own.points_each) * self.sampler.scramblings()) as f64 * self.engine.verdict_cost(one.model.len())
        };
        let cost = self.entrants.iter().zip(measured).map(cost).sum();
        let shares = batches.run("shared-points", measured.len(), cost, &all_points)?;
        require!(shares.iter().all(|own| own.len() == self.sampler.scramblings()), "{DAMAGED}");
        let standing = |((entrant, own), shares): ((&Entrant, &Measures), Vec<f64>)| {
            let return_time = <[f64; 4]>::try_from(&own.return_time[..]).ok().map(|[median, low, high, points]| {
                ReturnTime { median, low, high, points: points as usize, unit: entrant.model.time_unit() }
            });
            Standing {
                name: entrant.name.clone(),
                volume: Estimate::of(shares, each).volume(),
                proportion_stable: own.proportion_stable,
                resilience: Resilience { self_regulation: own.self_regulation, return_time },
                plane: blank.with_values(|cell| own.plane[cell]),
                is_searched: own.tested < grid.points(),
            }
        };
        Ok(self.entrants.iter().zip(measured).zip(shares).map(standing).collect())
    }

    /// Each web's volume.
    pub fn remeasurable(&self, standings: &[Standing]) -> Findings<'_> {
        let volume = |(web, one): (usize, &Standing)| Formula::volume(web, one.name.clone(), one.volume, true);
        Findings {
            formulas: standings.iter().enumerate().map(volume).collect(),
            needed: usize::MAX,
            models: Box::new(|web| Ok(Some(self.entrants[web].model.clone()))),
            axes: self.axes,
            engine: self.engine,
            species: self.entrants.iter().map(|one| one.model.len()).fold(0, usize::max),
            cost: 0.0,
        }
    }
}
