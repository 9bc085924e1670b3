//! The fast engine: a verdict at each point without its eigenvalues.
//!
//! `A` is stable when all roots of `det(z I - A - tolerance I)` have negative real parts. Twins are lumped first
//! ([`Lumped`]). Each method below then either settles a point or hands it to the next:
//!
//! 1. Along one axis, the determinant is a polynomial of low degree. Compute it at a few nodes, interpolate, and apply
//!    Routh's test ([`lanes`], [`routh`]), with twice the [`digits`] where that is needed.
//! 2. The same test on the point's own polynomial. Where most points have a real mode that grows, the [`signs`] of a few
//!    determinants come first.
//! 3. Powers of the Cayley transform ([`squaring`]).
//! 4. The reference spectrum.
//!
//! No verdict is ever taken from a neighbouring point.

mod abscissa;
mod characteristic;
pub(super) mod cost;
mod digits;
mod hessenberg;
mod instructions;
mod krylov;
mod lanes;
mod nodes;
mod plan;
mod powers;
mod prepare;
mod routh;
mod signs;
mod singular;
mod squaring;
mod worker;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::prelude::*;
use rayon::prelude::*;

use abscissa::Abscissa;
pub(crate) use instructions::InstructionSet;
pub(super) use instructions::with_instructions;
use plan::Plan;
use worker::{Job, Worker};

use super::twins::Lumped;
use super::{Family, Grid, Methods, Points, Progress, Spectrum, Verdicts, check_wanted};
use crate::error::Result;

/// On a smaller grid, looking for a null vector or for twins would cost more than it can save.
const MIN_POINTS_FOR_SHORTCUTS: usize = 8;
/// The points of one task, where each gets its largest real part.
const REAL_PARTS_AT_ONCE: usize = 16;

/// A family, made ready for the fast methods.
pub(super) struct Fast<'a> {
    family: &'a Family,
    set: InstructionSet,
    /// Whether it is singular at every point.
    pub is_singular: bool,
    lumped: Option<Lumped>,
    prepared: Family,
    is_lopsided: bool,
}

impl<'a> Fast<'a> {
    /// With a `region`, only points within its ranges may be tested.
    pub fn new(family: &'a Family, region: Option<&Grid>, set: InstructionSet) -> Result<Self> {
        let region = region.filter(|grid| grid.points() >= MIN_POINTS_FOR_SHORTCUTS);
        let is_singular = region.map_or(Ok(false), |grid| singular::has_fixed_null_vector(family, grid))?;
        let lumped = region.and_then(|grid| Lumped::of(family, &grid.generic_point(0)));
        let prepared = prepare::shifted_and_graded(lumped.as_ref().map_or(family, |lumped| &lumped.groups));
        // Smaller matrices come to squaring only when they are hard.
        let region = region.filter(|_| !plan::suits_wide_points(prepared.size()));
        let is_lopsided = region.is_none_or(|grid| squaring::is_lopsided(&prepared, &grid.generic_point(0)));
        Ok(Self { family, set, is_singular, lumped, prepared, is_lopsided })
    }

    /// The number of rows that are left once twins are lumped.
    pub fn size(&self) -> usize {
        self.prepared.size()
    }

    /// What a sweep of the grid costs, in the seconds of [`cost`].
    pub fn cost_of(&self, grid: &Grid) -> f64 {
        if self.is_singular { 0.0 } else { Plan::new(&self.prepared, grid.into()).cost() }
    }

    pub fn sweep(&self, points: Points, progress: &dyn Progress) -> Result<Verdicts> {
        check_wanted(progress)?;
        let mut verdicts = Verdicts::all_unstable(points.count());
        if self.is_singular {
            verdicts.methods = Methods { singular: points.count() as u64, ..Methods::default() };
            progress.advance(verdicts.methods.singular);
            return Ok(verdicts);
        }
        let job = Job { fast: self, points, plan: &Plan::new(&self.prepared, points), tries_signs: false };
        with_instructions!(self.set, simd => run_tasks(simd, &job, &mut verdicts, progress))?;
        Ok(verdicts)
    }

    /// The reference method, on the lumped matrix.
    pub fn spectrum(&self, point: &[f64]) -> Result<Spectrum> {
        let tolerance = self.family.tolerance();
        let Some(lumped) = &self.lumped else { return Spectrum::of(&self.family.at(point), tolerance) };
        let mut values = Spectrum::of(&lumped.groups.at(point), tolerance)?.values().to_vec();
        values.extend(lumped.other_eigenvalues(point).into_iter().map(super::Complex::from));
        Ok(Spectrum::sorted(values, tolerance))
    }

    /// From the polynomial where that can be confirmed, and otherwise from the spectrum.
    pub fn largest_real_parts(&self, points: Points, progress: &dyn Progress) -> Result<Vec<f64>> {
        let mut parts = vec![0.0; points.count()];
        let has_polynomials = plan::suits_wide_points(self.size());
        let at_once = if has_polynomials { REAL_PARTS_AT_ONCE } else { 1 };
        parts.par_chunks_mut(at_once).enumerate().try_for_each(|(task, parts)| {
            check_wanted(progress)?;
            let indices: Vec<usize> = (task * at_once..).take(parts.len()).collect();
            let found = match has_polynomials {
                true => with_instructions!(self.set, simd => abscissae(simd, &self.prepared, points, &indices)),
                false => vec![None],
            };
            let mut point: Vec<f64> = Vec::new();
            for ((part, found), index) in parts.iter_mut().zip(found).zip(indices) {
                points.write(index, &mut point);
                *part = match found {
                    Some(found) => self.unprepared(found, &point),
                    None => self.spectrum(&point)?.largest_real_part(),
                };
            }
            progress.advance(parts.len() as u64);
            Ok(())
        })?;
        Ok(parts)
    }

    /// The family's largest real part, from that of the prepared family.
    fn unprepared(&self, real_part: f64, point: &[f64]) -> f64 {
        let own = (real_part / self.prepared.tolerance() - 1.0) * self.family.tolerance();
        self.lumped.iter().flat_map(|lumped| lumped.other_eigenvalues(point)).fold(own, f64::max)
    }

    /// Drops the points at which some difference between twins does not decay.
    fn keep_where_twins_converge(&self, points: Points, indices: &mut Vec<usize>) {
        let Some(lumped) = &self.lumped else { return };
        let mut point: Vec<f64> = Vec::new();
        let mut values: Vec<f64> = Vec::new();
        indices.retain(|&index| {
            points.write(index, &mut point);
            lumped.write_differences(&point, &mut values);
            values.iter().all(|&value| value < -self.family.tolerance())
        });
    }
}

fn abscissae<S: Simd>(simd: S, prepared: &Family, points: Points, indices: &[usize]) -> Vec<Option<f64>> {
    let mut abscissa = Abscissa::new(simd, prepared, points);
    indices.chunks(S::f64s::LEN).flat_map(|indices| abscissa.of(indices)).collect()
}

/// Each thread takes the next task from a counter, which keeps the load even with one workspace to a thread.
fn run_tasks<S: Simd>(simd: S, job: &Job, verdicts: &mut Verdicts, progress: &dyn Progress) -> Result<()> {
    let job = &Job { tries_signs: Worker::new(simd, job).signs_pay(), ..*job };
    let next = AtomicUsize::new(0);
    let tasks = job.plan.task_count();
    let verdicts = Mutex::new(verdicts);
    (0..rayon::current_num_threads().min(tasks)).into_par_iter().try_for_each(|_| {
        let mut worker = Worker::new(simd, job);
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < tasks
        {
            check_wanted(progress)?;
            let task = job.plan.task(index);
            let (stable, methods) = worker.run(&task).inspect_err(|_| next.store(tasks, Ordering::Relaxed))?;
            progress.advance(task.point_count() as u64);
            let mut verdicts = verdicts.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
            stable.iter().for_each(|&point| verdicts.stable[point] = true);
            verdicts.methods += methods;
        }
        Ok(())
    })
}
