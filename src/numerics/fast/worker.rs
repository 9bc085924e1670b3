//! Takes the points of one task down the ladder of methods.

use fearless_simd::Simd;

use super::lanes::Lanes;
use super::plan::{Lines, Plan, Task};
use super::routh::LaneVerdicts;
use super::squaring::Squaring;
use crate::error::Result;
use crate::numerics::{Family, Methods, Points, Spectrum, Verdict};

/// What all threads of a sweep share.
pub(super) struct Job<'a> {
    pub family: &'a Family,
    pub prepared: &'a Family,
    pub points: Points<'a>,
    pub plan: &'a Plan,
}

/// The points of a task that are stable, and those still open.
#[derive(Default)]
struct Tally {
    stable: Vec<usize>,
    open: Vec<usize>,
}

impl Tally {
    fn record(&mut self, verdicts: LaneVerdicts, points: &[usize], offset: usize) {
        for (mut lanes, list) in [(verdicts.stable, &mut self.stable), (verdicts.doubtful, &mut self.open)] {
            while let Some(point) = points.get(lanes.trailing_zeros() as usize) {
                list.push(point + offset);
                lanes &= lanes - 1;
            }
        }
    }
}

/// One thread's memory. Each method's share is allocated when first needed, then reused.
pub(super) struct Worker<'a, S: Simd> {
    simd: S,
    job: &'a Job<'a>,
    lanes: Option<Lanes<'a, S>>,
    squaring: Option<Squaring>,
    tally: Tally,
    pending: Vec<usize>,
    weights: Vec<f64>,
    /// The positions that `weights` holds.
    weighted: std::ops::Range<usize>,
}

impl<'a, S: Simd> Worker<'a, S> {
    pub fn new(simd: S, job: &'a Job<'a>) -> Self {
        let (tally, pending, weights) = Default::default();
        Self { simd, job, lanes: None, squaring: None, tally, pending, weights, weighted: 0..0 }
    }

    /// Returns the stable points.
    pub fn run(&mut self, task: &Task) -> Result<(&[usize], Methods)> {
        let plan = self.job.plan;
        self.tally.stable.clear();
        match &plan.lines {
            Some(lines) => self.interpolate(lines, task),
            None => self.tally.open.extend(task.points()),
        }
        let total = (task.starts.len() * task.positions.len()) as u64;
        let after_lines = self.tally.open.len() as u64;
        if plan.polynomials {
            self.test_polynomials();
        }
        let after_polynomials = self.tally.open.len() as u64;
        let spectrum = self.test_one_by_one()?;
        let methods = Methods {
            singular: 0,
            interpolated: total - after_lines,
            polynomial: after_lines - after_polynomials,
            squaring: after_polynomials - spectrum,
            spectrum,
            doubtful: match (&plan.lines, plan.polynomials) {
                (Some(_), _) => after_lines,
                (None, true) => after_polynomials,
                (None, false) => spectrum,
            },
        };
        Ok((&self.tally.stable, methods))
    }

    fn interpolate(&mut self, Lines { axis, values, nodes, .. }: &Lines, task: &Task) {
        let (job, count) = (self.job, nodes.values.len());
        if self.weighted != task.positions {
            self.weighted = task.positions.clone();
            self.weights.resize(task.positions.len() * count, 0.0);
            for (position, weights) in task.positions.clone().zip(self.weights.chunks_exact_mut(count)) {
                nodes.weights_at(values.value(position), weights);
            }
        }
        let lanes = self.lanes.get_or_insert_with(|| Lanes::new(self.simd, job.prepared, job.points));
        for starts in task.starts.chunks(Lanes::<S>::WIDTH) {
            lanes.enter_lines(starts, *axis, nodes);
            for (position, weights) in task.positions.clone().zip(self.weights.chunks_exact(count)) {
                self.tally.record(lanes.test_on_lines(weights), starts, position * task.stride);
            }
        }
    }

    fn test_polynomials(&mut self) {
        std::mem::swap(&mut self.pending, &mut self.tally.open);
        let lanes = self.lanes.get_or_insert_with(|| Lanes::new(self.simd, self.job.prepared, self.job.points));
        for points in self.pending.chunks(Lanes::<S>::WIDTH) {
            self.tally.record(lanes.test_points(points), points, 0);
        }
        self.pending.clear();
    }

    /// Settles all that is open, and returns how many points needed a spectrum.
    fn test_one_by_one(&mut self) -> Result<u64> {
        let Job { family, prepared, points, .. } = *self.job;
        let mut spectra = 0;
        let mut coordinates: Vec<f64> = Vec::new();
        for point in self.tally.open.drain(..) {
            points.write(point, &mut coordinates);
            let squaring = self.squaring.get_or_insert_with(|| Squaring::new(family.size()));
            let stable = match squaring.test(prepared, &coordinates) {
                Some(stable) => stable,
                None => {
                    spectra += 1;
                    Spectrum::of(&family.at(&coordinates), family.tolerance())?.verdict() == Verdict::Stable
                }
            };
            self.tally.stable.extend(stable.then_some(point));
        }
        Ok(spectra)
    }
}
