//! Is a web more stable than chance? Its stable volume is held against those of null webs, at the same points.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::SharedGrid;
use super::shared_grid::Silent;
use crate::error::{Result, require};
use crate::model::{Model, Parameter};
use crate::numerics::{Engine, Progress, Random, Sample, Sampler, StableVolume, VolumeOptions};
use crate::statistics::{Moments, quantile};
use crate::web::Web;
use crate::web::null::{NullKind, Shuffler};

pub(crate) const USUAL_NULLS: usize = 200;
const MOST_NULLS: usize = 1_000_000;
/// Unless an error is asked for, the points double up to this many, while a null web costs no more than that, in the unit
/// of the tests' costs. Null webs differ by far more than the error of one.
const USUAL_POINTS: usize = 2048;
const AFFORDABLE: f64 = 0.03;
/// The null webs' streams of random numbers start here, apart from that of the points.
const FIRST_STREAM: u64 = 1 << 32;

/// One null web.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct NullRow {
    pub kind: Option<NullKind>,
    pub links: usize,
    /// The share of its links that the real web lacks.
    pub moved: f64,
    pub stable_volume: f64,
    pub stable_volume_error: f64,
}

/// The web against the null webs of one kind.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct AgainstNulls {
    pub kind: &'static str,
    pub webs: u64,
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    /// Absent where the null webs do not differ.
    pub z: Option<f64>,
    /// The chance of a null web that is at least as stable as the real one.
    pub p: f64,
    /// That of one which is at most as stable.
    pub p_less: f64,
    /// The mean share of their links that the real web lacks.
    pub moved: Option<f64>,
}

/// The volumes of one kind so far. It does not grow beyond the number of points.
#[derive(Debug, Clone)]
pub(crate) struct NullTally {
    pub kind: NullKind,
    volumes: Moments,
    moved: Moments,
    /// The number of null webs with each number of stable points.
    pub counts: BTreeMap<u64, u64>,
}

impl NullTally {
    pub fn new(kind: NullKind) -> Self {
        Self { kind, volumes: Moments::default(), moved: Moments::default(), counts: BTreeMap::new() }
    }

    /// `real` is the web's volume.
    pub fn add(&mut self, row: &NullRow, real: &StableVolume) {
        self.volumes.add(row.stable_volume);
        self.moved.add(row.moved);
        *self.counts.entry((row.stable_volume * real.points as f64).round() as u64).or_default() += 1;
    }

    pub fn against(&self, real: &StableVolume) -> AgainstNulls {
        let stable = (real.share * real.points as f64).round() as u64;
        let webs = self.volumes.count();
        let chance = |as_extreme: u64| (1 + as_extreme) as f64 / (1 + webs) as f64;
        let (mean, sd) = (self.volumes.mean(), self.volumes.spread());
        AgainstNulls {
            kind: self.kind.key(),
            webs,
            mean,
            sd,
            z: mean.zip(sd).filter(|_| self.counts.len() > 1).map(|(mean, sd)| (real.share - mean) / sd),
            p: chance(self.counts.range(stable..).map(|(_, count)| count).sum()),
            p_less: chance(self.counts.range(..=stable).map(|(_, count)| count).sum()),
            moved: self.moved.mean(),
        }
    }
}

/// The median mortality share of the eaten species of a web with flows, to two decimals.
pub(crate) fn typical_mortality_share(model: &Model) -> f64 {
    let eaten = model.nodes().iter().filter(|node| !node.losses.is_empty());
    let median = quantile(eaten.filter_map(|node| node.own[Parameter::MortalityShare]), 0.5);
    (100.0 * median.unwrap_or(0.0)).round() / 100.0
}

pub(crate) struct NullTest {
    shuffler: Shuffler,
    pub kinds: Vec<NullKind>,
    /// Of each kind.
    count: usize,
    grid: SharedGrid,
    sampler: Sampler,
    /// The points of each scrambling.
    each: usize,
    /// The real web's.
    pub volume: StableVolume,
}

impl NullTest {
    /// `web` has no flows, and its turnover is fixed.
    pub fn new(
        web: Web,
        kinds: Vec<NullKind>,
        count: usize,
        grid: SharedGrid,
        options: VolumeOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        require!((2..=MOST_NULLS).contains(&count), "--nulls is {count}, but must lie from 2 to {MOST_NULLS}");
        let shuffler = Shuffler::new(web)?;
        let web = &shuffler.web;
        // The engine must not change the points.
        let sampler = SharedGrid { engine: Engine::Fast, ..grid }.sampler(web, options)?;
        let cost = |each: usize| (each * sampler.scramblings()) as f64 * Engine::Fast.verdict_cost(web.len());
        let mut sample = Sample::default();
        let mut each = 0;
        for level in sampler.levels() {
            each = level;
            grid.ask(Some(web), |test| sampler.extend(&mut sample, test, each, &Silent { whole: progress }))?;
            let is_enough = match options.error {
                Some(wanted) => sample.estimate().volume().error <= wanted,
                None => each * sampler.scramblings() >= USUAL_POINTS || cost(2 * each) > AFFORDABLE,
            };
            if is_enough {
                break;
            }
        }
        let test = Self { shuffler, kinds, count, grid, sampler, each, volume: sample.estimate().volume() };
        // A kind that cannot be drawn fails at once.
        (0..test.kinds.len() as u64).try_for_each(|index| test.web(index).map(drop))?;
        Ok(test)
    }

    /// The kinds take turns, so that a run with more null webs starts with the rows of a smaller one.
    pub fn units(&self) -> u64 {
        (self.count * self.kinds.len()) as u64
    }

    pub fn place_of_kind(&self, index: u64) -> usize {
        index as usize % self.kinds.len()
    }

    /// In the unit of the tests' costs.
    pub fn cost(&self) -> f64 {
        self.units() as f64 * self.volume.points as f64 * self.grid.engine.verdict_cost(self.shuffler.web.len())
    }

    /// A kind has the same webs whichever other kinds are drawn.
    pub fn web(&self, index: u64) -> Result<Web> {
        let kind = self.kinds[self.place_of_kind(index)];
        let stream = FIRST_STREAM * (1 + kind as u64) + index / self.kinds.len() as u64;
        self.shuffler.draw(kind, &mut Random::new(self.sampler.options.seed, stream))
    }

    pub fn measure(&self, index: u64, progress: &dyn Progress) -> Result<NullRow> {
        let null = self.web(index)?;
        let mut sample = Sample::default();
        self.grid
            .ask(Some(&null), |test| self.sampler.extend(&mut sample, test, self.each, &Silent { whole: progress }))?;
        let StableVolume { share, error, .. } = sample.estimate().volume();
        let links = null.feeding_links().count();
        let new =
            null.feeding_links().filter(|link| self.shuffler.web.link_between(link.prey, link.predator).is_none());
        Ok(NullRow {
            kind: Some(self.kinds[self.place_of_kind(index)]),
            links,
            moved: new.count() as f64 / links.max(1) as f64,
            stable_volume: share,
            stable_volume_error: error,
        })
    }
}
