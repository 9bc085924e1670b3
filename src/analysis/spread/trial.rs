//! The work of the draws: which findings get how many points, one row for each draw, and the sum of the rows.
//!
//! All draws have the same points, so that the range of a finding shows the data's uncertainty rather than ours.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Draws, Spread, SpreadOptions, Tried};
use crate::analysis::findings::{Findings, Formula, Found};
use crate::analysis::shared_grid::Silent;
use crate::error::{Result, require};
use crate::model::{Draw, Model, SpreadLevel};
use crate::numerics::{Estimate, Progress, Sampler, check_wanted, spectrum_cost};

/// The points of a draw lie in the first range up to this many species, and in the second beyond.
const MAX_SMALL: usize = 64;
const POINTS: [[usize; 2]; 2] = [[1024, 4096], [512, 1024]];
/// A change gets the points that make it this many of its errors.
const WANTED_RESOLUTION: f64 = 6.0;
/// With fewer, chance alone would often turn its sign in some draws.
const LEAST_RESOLUTION: f64 = 2.5;
/// An error falls as the number of points to this power.
const ERROR_DECAY: f64 = 2.0 / 3.0;
/// What findings beyond the needed ones may bring the cost to, in the unit of the tests' costs.
const AFFORDABLE: f64 = 30.0;
/// A trial that nobody asked for may cost this much, or this share of the analysis.
const UNASKED: f64 = 2.0;
const UNASKED_SHARE: f64 = 0.25;

/// All that is measured in one draw.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct DrawRow {
    /// For each finding in turn, its value in each scrambling.
    shares: Vec<f64>,
    /// The places of the findings with a web that collapsed.
    collapsed: Vec<usize>,
    overdrawn: Vec<usize>,
    /// Further numbers that are kept for each draw.
    pub(super) kept: Vec<f64>,
    /// Further numbers that are only added up, so that memory does not grow with the draws.
    pub(super) summed: Vec<f64>,
}

/// The rows of one level so far.
#[derive(Debug, Clone, Default)]
pub(super) struct LevelTally {
    pub level: SpreadLevel,
    /// Of the rows' `shares`.
    share_sums: Vec<f64>,
    /// For each finding.
    values: Vec<Vec<f64>>,
    collapsed: Vec<usize>,
    overdrawn: Vec<usize>,
    pub kept: Vec<Vec<f64>>,
    pub sums: Vec<f64>,
}

impl LevelTally {
    /// Whether its draws are all the web as given, and so are not made.
    pub fn is_given(&self) -> bool {
        self.level == SpreadLevel::default()
    }
}

/// What is asked of the first web in each draw, besides its volume.
pub(super) trait Further: Sync {
    fn cost(&self) -> f64;

    /// Fills in `kept` and `summed`.
    fn measure(&self, model: &Model, row: &mut DrawRow, progress: &dyn Progress) -> Result<()>;

    fn conclude(&self, levels: &[LevelTally], draws: &mut Draws) -> Result<()>;
}

pub(crate) struct Trial<'a> {
    findings: Findings<'a>,
    options: SpreadOptions,
    levels: Vec<SpreadLevel>,
    sampler: Sampler,
    left_out: usize,
    further: Option<Box<dyn Further + 'a>>,
}

impl<'a> Trial<'a> {
    pub fn new(findings: Findings<'a>, options: &SpreadOptions) -> Result<Self> {
        let mut trial = Self::of_all(findings, options)?;
        let count = trial.affordable_count(AFFORDABLE).max(trial.findings.needed);
        trial.keep_first(count);
        Ok(trial)
    }

    /// Of as many headlines as cost little beside the analysis. `None` if no change is among those.
    pub fn unasked(mut findings: Findings<'a>, options: &SpreadOptions) -> Result<Option<Self>> {
        findings.formulas.retain(|formula| formula.found.is_headline);
        let mut trial = Self::of_all(findings, options)?;
        trial.keep_first(trial.affordable_count(UNASKED.max(UNASKED_SHARE * trial.findings.cost)));
        Ok(trial.findings.formulas.iter().any(|formula| formula.found.finding.has_sign()).then_some(trial))
    }

    fn of_all(findings: Findings<'a>, options: &SpreadOptions) -> Result<Self> {
        options.check()?;
        let sampler = Sampler::unlimited(&findings.axes.grid()?, options.volume.seed);
        Ok(Self { findings, options: *options, levels: options.levels(), sampler, left_out: 0, further: None })
    }

    pub(super) fn with(self, further: impl Further + 'a) -> Self {
        Self { further: Some(Box::new(further)), ..self }
    }

    pub fn has_further(&self) -> bool {
        self.further.is_some()
    }

    fn keep_first(&mut self, count: usize) {
        let formulas = &mut self.findings.formulas;
        self.left_out = formulas.iter().skip(count).filter(|formula| formula.found.finding.has_sign()).count();
        formulas.truncate(count);
    }

    /// The points of each scrambling for a finding.
    fn each_for(&self, Found { finding, given, .. }: &Found) -> usize {
        let [fewest, most] = POINTS[usize::from(self.findings.species > MAX_SMALL)];
        let needed = match finding.has_sign() && given.is_clear() {
            true => given.points as f64 * (WANTED_RESOLUTION * given.error / given.share.abs()).powf(1.0 / ERROR_DECAY),
            false => 0.0,
        };
        let asked = if self.options.volume.error.is_some() { given.points } else { 0 };
        self.sampler.each_for((needed as usize).clamp(fewest, most).max(asked))
    }

    /// That of the first finding, of the first two, and so on.
    fn costs(&self) -> impl Iterator<Item = f64> {
        let Findings { engine, species, .. } = self.findings;
        let draws = self.levels.iter().filter(|&&level| level != SpreadLevel::default()).count() * self.options.draws;
        let mut points: BTreeMap<usize, usize> = BTreeMap::new();
        let mut cost = 0.0;
        self.findings.formulas.iter().map(move |formula| {
            let wanted = self.each_for(&formula.found) * self.sampler.scramblings();
            for &(web, _) in &formula.terms {
                let known = points.entry(web).or_insert_with(|| {
                    cost += spectrum_cost(species);
                    0
                });
                cost += wanted.saturating_sub(*known) as f64 * engine.verdict_cost(species);
                *known = wanted.max(*known);
            }
            cost * draws as f64
        })
    }

    fn affordable_count(&self, budget: f64) -> usize {
        self.costs().take_while(|&cost| cost <= budget).count()
    }

    /// In the unit of the tests' costs.
    pub fn cost(&self) -> f64 {
        let further = self.further.as_ref().map_or(0.0, |further| further.cost() * self.units() as f64);
        self.costs().last().unwrap_or(0.0) + further
    }

    /// One for each draw of each level.
    pub fn units(&self) -> u64 {
        (self.levels.len() * self.options.draws) as u64
    }

    pub fn measure(&self, unit: u64, progress: &dyn Progress) -> Result<DrawRow> {
        let level = self.levels[unit as usize / self.options.draws];
        let mut row = DrawRow::default();
        if level == SpreadLevel::default() {
            return Ok(row);
        }
        // A draw has the same random numbers at every level, so that the curves against the spread are smooth.
        let draw = Draw { level, seed: self.options.volume.seed, index: unit % self.options.draws as u64 };
        let wanted: Vec<(&Formula, usize)> =
            self.findings.formulas.iter().map(|formula| (formula, self.each_for(&formula.found))).collect();
        let measured = self.findings.remeasure(&wanted, &self.findings.axes, draw.seed, Some(&draw), progress)?;
        for (place, one) in measured.into_iter().enumerate() {
            row.shares.extend(one.estimate.shares);
            row.collapsed.extend(one.is_collapsed.then_some(place));
            row.overdrawn.extend(one.is_overdrawn.then_some(place));
        }
        if let Some(further) = &self.further
            && let Some(model) = (self.findings.models)(0)?.and_then(|model| model.drawn(&draw).model)
        {
            further.measure(&model, &mut row, &Silent { whole: progress })?;
        }
        Ok(row)
    }

    /// Measures all draws on the current rayon pool, a few at a time.
    pub fn run(&self, progress: &dyn Progress) -> Result<Draws> {
        progress.expect(self.cost());
        progress.begin(self.units());
        let at_once = 4 * rayon::current_num_threads();
        self.sum_up(|add| {
            for first in (0..self.units()).step_by(at_once) {
                let measure = |unit: u64| {
                    check_wanted(progress)?;
                    self.measure(unit, progress).map(|row| (unit, row)).inspect(|_| progress.advance(1))
                };
                let units = first..self.units().min(first + at_once as u64);
                let rows: Vec<(u64, DrawRow)> = units.into_par_iter().map(measure).collect::<Result<_>>()?;
                rows.into_iter().try_for_each(|(unit, row)| add(unit, row))?;
            }
            Ok(())
        })
    }

    /// `rows` gives the row of each unit in turn.
    pub fn sum_up(&self, rows: impl FnOnce(&mut dyn FnMut(u64, DrawRow) -> Result<()>) -> Result<()>) -> Result<Draws> {
        let count = self.findings.formulas.len();
        let empty = |&level: &SpreadLevel| LevelTally {
            level,
            share_sums: vec![0.0; count * self.sampler.scramblings()],
            values: vec![Vec::new(); count],
            collapsed: vec![0; count],
            overdrawn: vec![0; count],
            ..LevelTally::default()
        };
        let mut levels: Vec<LevelTally> = self.levels.iter().map(empty).collect();
        rows(&mut |unit, row| {
            require!(unit < self.units(), "there is no draw {unit}");
            self.add(&mut levels[unit as usize / self.options.draws], row)
        })?;
        let tried =
            self.findings.formulas.iter().enumerate().map(|(place, formula)| self.tried(place, formula, &levels));
        let mut draws = Draws {
            options: self.options,
            tried: tried.collect(),
            left_out: self.left_out,
            stable_shares: None,
            impact_signs: Vec::new(),
        };
        self.further.iter().try_for_each(|further| further.conclude(&levels, &mut draws))?;
        Ok(draws)
    }

    fn add(&self, tally: &mut LevelTally, row: DrawRow) -> Result<()> {
        if tally.is_given() {
            return Ok(());
        }
        let is_known = row.collapsed.iter().chain(&row.overdrawn).all(|&place| place < tally.values.len());
        require!(is_known && row.shares.len() == tally.share_sums.len(), "the draw has other findings than the study");
        tally.sums.resize(tally.sums.len().max(row.summed.len()), 0.0);
        for (sums, numbers) in [(&mut tally.share_sums, &row.shares), (&mut tally.sums, &row.summed)] {
            sums.iter_mut().zip(numbers).for_each(|(sum, number)| *sum += number);
        }
        for (values, shares) in tally.values.iter_mut().zip(row.shares.chunks_exact(self.sampler.scramblings())) {
            values.push(shares.iter().sum::<f64>() / shares.len() as f64);
        }
        row.collapsed.iter().for_each(|&place| tally.collapsed[place] += 1);
        row.overdrawn.iter().for_each(|&place| tally.overdrawn[place] += 1);
        tally.kept.push(row.kept);
        Ok(())
    }

    fn tried(&self, place: usize, Formula { found, .. }: &Formula, levels: &[LevelTally]) -> Tried {
        let given = found.given;
        let each = self.each_for(found);
        let scramblings = self.sampler.scramblings();
        let draws = self.options.draws;
        let error_in_a_draw = given.error * (given.points as f64 / (each * scramblings) as f64).powf(ERROR_DECAY);
        let is_rough = LEAST_RESOLUTION * error_in_a_draw > given.share.abs();
        let mut tried = Tried { found: found.clone(), spread: Vec::new(), values: Vec::new(), is_rough };
        for tally in levels {
            let (values, error_of_points) = if tally.is_given() {
                (vec![given.share; draws], given.error)
            } else {
                let means = tally.share_sums[place * scramblings..][..scramblings].iter().map(|sum| sum / draws as f64);
                (tally.values[place].clone(), Estimate::of(means.collect(), each).volume().error)
            };
            let spread = Spread::of(tally.level, found, &values);
            tried.spread.push(Spread {
                error: spread.error.hypot(error_of_points),
                collapsed: tally.collapsed[place],
                overdrawn: tally.overdrawn[place],
                ..spread
            });
            tried.values.push(values);
        }
        tried
    }
}
