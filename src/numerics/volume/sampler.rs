//! The points of a volume, and how many of them are worth their cost.

use std::collections::BTreeSet;

use super::{Estimate, USUAL_ERROR, VolumeOptions};
use crate::error::{Result, require};
use crate::numerics::fast::cost::lone_verdict;
use crate::numerics::{Grid, Points, Progress, Random, StabilityTest, Stage};

pub(super) const SCRAMBLINGS: usize = 16;
/// The length of the sequence.
const MOST_IN_A_SCRAMBLING: usize = 1 << 16;
/// Small webs start with up to this many points.
const MOST_FREE_POINTS: f64 = 8192.0;
/// A volume may cost as much as a sweep of its grid, or this much, in the unit of the tests' costs.
const ALWAYS_AFFORDABLE: f64 = 3.0;

/// Of many changes only a few need many points, and so each may have this many times more.
const MORE_FOR_CHANGES: usize = 16;

/// What the volumes are for, which sets the points to start with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// One or two volumes. With under 1024 points, the error's estimate too often stops the sampling by chance.
    Volume,
    /// Many changes, most of which are small and have small errors.
    Changes,
}

impl Purpose {
    /// The fewest points, and the cost up to which there may as well be more.
    fn start(self) -> (f64, f64) {
        match self {
            Self::Volume => (1024.0, 0.02),
            Self::Changes => (512.0, 0.005),
        }
    }
}

/// Gives every family the same points.
#[derive(Debug, Clone)]
pub(crate) struct Sampler {
    region: Grid,
    pub options: VolumeOptions,
    scramblings: usize,
    /// The points of each scrambling: at first, and at most.
    first: usize,
    most: usize,
}

/// One family's stable points so far.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sample {
    /// In each scrambling.
    stable: Vec<usize>,
    /// The points of each scrambling.
    each: usize,
    is_exact: bool,
}

/// One family's volume, and where its stable points lay.
#[derive(Debug, Clone)]
pub(crate) struct Sampled {
    pub estimate: Estimate,
    /// The lowest corners of the region's cells that hold one, rising.
    pub stable_cells: Vec<usize>,
    /// The coordinates of the first.
    pub stable_point: Option<Vec<f64>>,
}

impl Sample {
    /// Adds the stable ones among the points that bring each scrambling to `each`.
    pub fn add(&mut self, stable: &[usize], each: usize) {
        self.stable.resize(stable.len(), 0);
        self.stable.iter_mut().zip(stable).for_each(|(sum, count)| *sum += count);
        self.each = each;
        self.is_exact = stable.len() == 1;
    }
    pub fn estimate(&self) -> Estimate {
        let shares = self.stable.iter().map(|&count| count as f64 / self.each as f64).collect();
        Estimate { shares, points: self.each * self.stable.len(), is_exact: self.is_exact }
    }
}

fn power_of_two_within(limit: f64) -> usize {
    1 << (limit.clamp(1.0, MOST_IN_A_SCRAMBLING as f64) as usize).ilog2()
}

impl Sampler {
    /// `tests` stand for the families to come, and `sweeps` is what a sweep of the region costs for all of them.
    pub fn new(
        tests: &[&StabilityTest],
        region: &Grid,
        options: VolumeOptions,
        purpose: Purpose,
        sweeps: f64,
    ) -> Result<Self> {
        options.check()?;
        let swept = region.axes().iter().filter(|axis| axis.is_swept()).count();
        require!(swept <= sobol_burley::NUM_DIMENSIONS as usize, "too many parameters are swept");
        let cost: f64 = tests.iter().map(|test| test.costs().verdict).sum();
        let affordable = match options.error {
            _ if swept == 0 => 1.0,
            Some(_) => f64::INFINITY,
            None => (sweeps.max(ALWAYS_AFFORDABLE * tests.len() as f64) / cost).max(2.0),
        };
        let scramblings = SCRAMBLINGS.min(affordable as usize);
        let most = power_of_two_within(affordable / scramblings as f64);
        // The engine must not change the points, so this goes by the size alone.
        let size = tests.iter().map(|test| test.family().size()).fold(0, usize::max);
        let (fewest, free) = purpose.start();
        let first =
            power_of_two_within((free / lone_verdict(size)).clamp(fewest, MOST_FREE_POINTS) / SCRAMBLINGS as f64);
        Ok(Self { region: region.clone(), options, scramblings, first: first.min(most), most })
    }

    /// The same points, for a caller that says how many it wants.
    pub fn unlimited(region: &Grid, seed: u64) -> Self {
        let is_swept = region.axes().iter().any(|axis| axis.is_swept());
        let (scramblings, most) = if is_swept { (SCRAMBLINGS, MOST_IN_A_SCRAMBLING) } else { (1, 1) };
        Self { region: region.clone(), options: VolumeOptions { error: None, seed }, scramblings, first: 1, most }
    }

    /// The same, for changes that each get only the points that they need.
    pub fn for_single_changes(self) -> Self {
        let more = if self.scramblings == SCRAMBLINGS { MORE_FOR_CHANGES } else { 1 };
        Self { most: (self.most * more).min(MOST_IN_A_SCRAMBLING), ..self }
    }

    /// For each scrambling, the coordinates of the points that would bring the sample to `each`.
    pub fn further_points(&self, sample: &Sample, each: usize) -> Vec<Vec<f64>> {
        let values = self.coordinates(sample.each..each);
        values.chunks(values.len() / self.scramblings).map(<[f64]>::to_vec).collect()
    }

    /// The points that each scrambling needs, for about this many in all.
    pub fn each_for(&self, points: usize) -> usize {
        points.div_ceil(self.scramblings).next_power_of_two().min(self.most)
    }

    pub fn scramblings(&self) -> usize {
        self.scramblings
    }

    /// The points that each scrambling may have, rising.
    pub fn levels(&self) -> impl Iterator<Item = usize> + use<> {
        let most = self.most;
        std::iter::successors(Some(self.first), move |&each| (each < most).then_some(2 * each))
    }

    /// The error falls about as the points' number to the power of -2/3.
    fn expected_points(&self) -> usize {
        let (usual, _) = Purpose::Volume.start();
        let needed = (USUAL_ERROR / self.options.wanted_error()).powf(1.5) * usual;
        self.scramblings * power_of_two_within(2.0 * needed / SCRAMBLINGS as f64).clamp(self.first, self.most)
    }

    /// Of [`Sampler::run`], in the unit of the tests' costs.
    pub fn cost(&self, tests: &[&StabilityTest]) -> f64 {
        let open = tests.iter().filter(|test| !test.is_singular());
        self.expected_points() as f64 * open.map(|test| test.costs().verdict).sum::<f64>()
    }

    /// Tests further points, until each scrambling has `each`. Without a test, none of them is stable.
    pub fn extend(
        &self,
        sample: &mut Sample,
        test: Option<&StabilityTest>,
        each: usize,
        progress: &dyn Progress,
    ) -> Result<()> {
        self.extend_noting(sample, test, each, progress, &mut |_| ())
    }

    /// The same, and gives the coordinates of each stable point to `note`.
    fn extend_noting(
        &self,
        sample: &mut Sample,
        test: Option<&StabilityTest>,
        each: usize,
        progress: &dyn Progress,
        note: &mut dyn FnMut(&[f64]),
    ) -> Result<()> {
        sample.stable.resize(self.scramblings, 0);
        sample.is_exact = test.is_none_or(StabilityTest::is_singular) || self.scramblings == 1;
        if let Some(test) = test.filter(|_| sample.each < each) {
            let values = self.coordinates(sample.each..each);
            let verdicts =
                test.verdicts(Points::Listed { values: &values, dimension: self.region.axes().len() }, progress)?;
            let points = values.chunks_exact(self.region.axes().len().max(1)).zip(&verdicts.stable);
            points.filter(|&(_, &stable)| stable).for_each(|(point, _)| note(point));
            for (count, stable) in sample.stable.iter_mut().zip(verdicts.stable.chunks(each - sample.each)) {
                *count += stable.iter().filter(|&&stable| stable).count();
            }
        }
        sample.each = each;
        Ok(())
    }

    /// Doubles the points until each volume, and its change from the first, is precise enough. Begins a stage of
    /// `progress`.
    pub fn run<const COUNT: usize>(
        &self,
        tests: [&StabilityTest; COUNT],
        progress: &dyn Progress,
    ) -> Result<[Sampled; COUNT]> {
        let [stage] = Stage::split(progress, [1.0]);
        stage.begin((self.expected_points() * COUNT) as u64);
        let mut samples = tests.map(|_| Sample::default());
        let mut cells = tests.map(|_| BTreeSet::<usize>::new());
        let mut firsts: [Option<Vec<f64>>; COUNT] = tests.map(|_| None);
        for each in self.levels() {
            for (family, test) in tests.into_iter().enumerate() {
                self.extend_noting(&mut samples[family], Some(test), each, &stage, &mut |point| {
                    cells[family].insert(self.region.cell_of(point));
                    firsts[family].get_or_insert_with(|| point.to_vec());
                })?;
            }
            let estimates = samples.each_ref().map(Sample::estimate);
            let errors = estimates.iter().flat_map(|one| [one.volume().error, one.change_from(&estimates[0]).error]);
            if errors.fold(0.0, f64::max) <= self.options.wanted_error() {
                break;
            }
        }
        stage.finish();
        Ok(std::array::from_fn(|family| Sampled {
            estimate: samples[family].estimate(),
            stable_cells: cells[family].iter().copied().collect(),
            stable_point: firsts[family].take(),
        }))
    }

    /// Of these points of each scrambling in turn.
    pub fn coordinates(&self, indices: std::ops::Range<usize>) -> Vec<f64> {
        /// The sequence has 23 bits. Half of the last one keeps points off the box's faces, which are often marginal.
        const HALF_A_STEP: f64 = 0.5 / (1 << 23) as f64;
        let mut seeds = Random::new(self.options.seed, 0);
        let mut values: Vec<f64> = Vec::new();
        for _ in 0..self.scramblings {
            let seed = seeds.below(u32::MAX as usize) as u32;
            for index in indices.clone() {
                let mut dimension = 0;
                for axis in self.region.axes() {
                    let share = if axis.is_swept() { sobol_burley::sample(index as u32, dimension, seed) } else { 0.0 };
                    values.push(axis.at_share(f64::from(share) + HALF_A_STEP));
                    dimension += u32::from(axis.is_swept());
                }
            }
        }
        values
    }
}
