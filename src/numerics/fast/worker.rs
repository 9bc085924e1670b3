//! Takes the points of one task down the ladder of methods.

use fearless_simd::Simd;

use super::Fast;
use super::digits::{Number, Plain, Wide};
use super::lanes::Lanes;
use super::plan::{Lines, Plan, Task};
use super::routh::LaneVerdicts;
use super::squaring::Squaring;
use crate::error::Result;
use crate::numerics::{Methods, Points, Verdict};

/// What all threads of a sweep share.
pub(super) struct Job<'a> {
    pub fast: &'a Fast<'a>,
    pub points: Points<'a>,
    pub plan: &'a Plan,
    /// Whether the signs of determinants are tried before any polynomial.
    pub tries_signs: bool,
}

/// The points of a task that are stable, and those still open.
#[derive(Default)]
struct Tally {
    stable: Vec<usize>,
    open: Vec<usize>,
    /// The points that were open when the present method began.
    pending: Vec<usize>,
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

    fn test_on_lines<S: Simd, N: Number<S>>(
        &mut self,
        lanes: &mut Lanes<S, N>,
        lines: &Lines,
        task: &Task,
        weights: &[f64],
    ) {
        self.stable.clear();
        self.open.clear();
        for starts in task.starts.chunks(Lanes::<S, N>::WIDTH) {
            lanes.enter_lines(starts, lines.axis, &lines.nodes);
            for (position, weights) in task.positions.clone().zip(weights.chunks_exact(lines.nodes.values.len())) {
                self.record(lanes.test(weights), starts, position * task.stride);
            }
        }
    }

    fn test_open_points<S: Simd, N: Number<S>>(&mut self, lanes: &mut Lanes<S, N>) {
        self.test_open_by(Lanes::<S, N>::WIDTH, &mut |points| {
            lanes.enter_points(points);
            lanes.test(&[1.0])
        });
    }

    fn test_open_by(&mut self, width: usize, test: &mut dyn FnMut(&[usize]) -> LaneVerdicts) {
        let mut pending = std::mem::replace(&mut self.open, std::mem::take(&mut self.pending));
        pending.chunks(width).for_each(|points| self.record(test(points), points, 0));
        pending.clear();
        self.pending = pending;
    }
}

/// One thread's memory. Each method's share is allocated when first needed, then reused.
pub(super) struct Worker<'a, S: Simd> {
    simd: S,
    job: &'a Job<'a>,
    plain: Option<Lanes<'a, S, Plain<S>>>,
    wide: Option<Lanes<'a, S, Wide<S>>>,
    squaring: Option<Squaring>,
    tally: Tally,
    weights: Vec<f64>,
    /// The positions that `weights` holds.
    weighted: std::ops::Range<usize>,
}

impl<'a, S: Simd> Worker<'a, S> {
    pub fn new(simd: S, job: &'a Job<'a>) -> Self {
        Self {
            simd,
            job,
            plain: None,
            wide: None,
            squaring: None,
            tally: Tally::default(),
            weights: Vec::new(),
            weighted: 0..0,
        }
    }

    /// Returns the stable points.
    pub fn run(&mut self, task: &Task) -> Result<(&[usize], Methods)> {
        let &Job { fast, points, plan, tries_signs } = self.job;
        let total = task.point_count() as u64;
        let mut methods = Methods::default();
        let mut plain_will_do = plan.plain;
        self.tally.stable.clear();
        match &plan.lines {
            Some(lines) => plain_will_do = self.interpolate(lines, task),
            None => self.tally.open.extend(task.points()),
        }
        let after_lines = self.open_count();
        methods.interpolated = total - after_lines;
        fast.keep_where_twins_converge(points, &mut self.tally.stable);
        fast.keep_where_twins_converge(points, &mut self.tally.open);
        let after_twins = self.open_count();
        methods.singular = after_lines - after_twins;
        if tries_signs {
            self.test_signs();
        }
        if plain_will_do && !self.tally.open.is_empty() {
            self.tally
                .test_open_points(self.plain.get_or_insert_with(|| Lanes::new(self.simd, &fast.prepared, points)));
        }
        let after_plain = self.open_count();
        if plan.wide && !self.tally.open.is_empty() {
            self.tally.test_open_points(self.wide.get_or_insert_with(|| Lanes::new(self.simd, &fast.prepared, points)));
        }
        let after_polynomials = self.open_count();
        methods.polynomial = after_twins - after_polynomials;
        methods.spectrum = self.test_one_by_one()?;
        methods.squaring = after_polynomials - methods.spectrum;
        methods.doubtful = match plan {
            Plan { lines: Some(_), .. } => after_lines,
            Plan { plain: true, .. } => after_plain,
            Plan { wide: true, .. } => after_polynomials,
            _ => methods.spectrum,
        };
        Ok((&self.tally.stable, methods))
    }

    fn test_signs(&mut self) {
        let lanes = self.plain.get_or_insert_with(|| Lanes::new(self.simd, &self.job.fast.prepared, self.job.points));
        self.tally.test_open_by(Lanes::<S, Plain<S>>::WIDTH, &mut |points| lanes.test_signs(points));
    }

    /// Whether the signs of determinants settle most of a sample of the points, and so spare more than they cost.
    pub fn signs_pay(&mut self) -> bool {
        const SAMPLE: usize = 16;
        const FEWEST_POINTS: usize = 32 * SAMPLE;
        let &Job { points, plan, .. } = self.job;
        if plan.lines.is_some() || !plan.plain || points.count() < FEWEST_POINTS {
            return false;
        }
        self.tally.open.extend((0..SAMPLE).map(|place| place * points.count() / SAMPLE + place));
        self.test_signs();
        3 * self.tally.open.drain(..).count() <= SAMPLE
    }

    fn open_count(&self) -> u64 {
        self.tally.open.len() as u64
    }

    /// Returns whether plain numbers were enough.
    fn interpolate(&mut self, lines: &Lines, task: &Task) -> bool {
        let &Job { fast, points, plan, .. } = self.job;
        let nodes = lines.nodes.values.len();
        if self.weighted != task.positions {
            self.weighted = task.positions.clone();
            self.weights.resize(task.positions.len() * nodes, 0.0);
            for (position, weights) in task.positions.clone().zip(self.weights.chunks_exact_mut(nodes)) {
                lines.nodes.weights_at(lines.values.value(position), weights);
            }
        }
        if plan.plain {
            let lanes = self.plain.get_or_insert_with(|| Lanes::new(self.simd, &fast.prepared, points));
            self.tally.test_on_lines(lanes, lines, task, &self.weights);
            if !lines.pay_again(task, self.tally.open.len()) {
                return true;
            }
        }
        let lanes = self.wide.get_or_insert_with(|| Lanes::new(self.simd, &fast.prepared, points));
        self.tally.test_on_lines(lanes, lines, task, &self.weights);
        false
    }

    /// Settles all that is open, and returns how many points needed a spectrum.
    fn test_one_by_one(&mut self) -> Result<u64> {
        let &Job { fast, points, .. } = self.job;
        let mut spectra = 0;
        let mut coordinates: Vec<f64> = Vec::new();
        for point in self.tally.open.drain(..) {
            points.write(point, &mut coordinates);
            let squaring = self.squaring.get_or_insert_with(|| Squaring::new(fast.prepared.size()));
            let stable = match squaring.test(&fast.prepared, &coordinates, fast.is_lopsided) {
                Some(stable) => stable,
                None => {
                    spectra += 1;
                    fast.spectrum(&coordinates)?.verdict() == Verdict::Stable
                }
            };
            self.tally.stable.extend(stable.then_some(point));
        }
        Ok(spectra)
    }
}
