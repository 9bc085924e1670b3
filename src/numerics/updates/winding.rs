//! Counts the eigenvalues to the right of a line, from how often `d` winds around zero along it.
//!
//! Each entry of `V' R (z - L)^-1 R^-1 U` is a sum over the modes, of a residue that depends on the update and a kernel
//! that depends on the frequency. So for many updates and frequencies at once, the entries are one matrix product.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use fearless_simd::Simd;

use super::line::{LANES, Line};
use super::modal::Modal;
use super::{Update, WriteUpdate};
use crate::numerics::fast::with_instructions;
use crate::numerics::{Complex, InstructionSet};

/// About this many entries go into one product, so that their residues stay in the cache.
const BATCH: usize = 96;
/// Between two samples, `d` may turn by the angle with this squared cosine, which is 0.7 radians.
const LEAST_COSINE_SQUARED: f64 = 0.585;
/// And its squared size may change by this factor.
const MOST_GROWTH: f64 = 4.0;
const MOST_HALVINGS: usize = 24;
const MOST_SAMPLES: usize = 1000;
/// A pivot must be this many times the error that the decomposition can leave in an entry.
const MARGIN: f64 = 300.0;
/// With a smaller pivot, the elimination's own rounding could matter.
const LEAST_PIVOT: f64 = 1e-6;

/// An update whose residues are in the batch.
struct Loaded {
    rank: usize,
    /// The place of its first entry.
    first: usize,
    least_pivot: f64,
}

pub(super) struct Counter<'a> {
    modal: &'a Modal,
    line: &'a Line,
    set: InstructionSet,
    /// For each mode, one over its squared distance from the line.
    nearness: Vec<f64>,
    update: Update,
    /// The rows of one update, in the modes' basis.
    rows: Vec<f64>,
    /// Entry by entry, a number for each mode.
    residues: Vec<f64>,
    /// Entry by entry, the real parts at all frequencies and then the imaginary ones.
    entries: Vec<f64>,
}

impl<'a> Counter<'a> {
    pub fn new(modal: &'a Modal, line: &'a Line, set: InstructionSet) -> Self {
        let reals = modal.eigenvalues().chain(modal.pairs.iter().copied()).map(|value| value.re);
        let nearness = reals.map(|real| (real - line.real_part).powi(-2)).collect();
        let [rows, residues, entries] = [Vec::new(), Vec::new(), Vec::new()];
        Self { modal, line, set, nearness, update: Update::default(), rows, residues, entries }
    }

    /// For each of these updates, the number of its eigenvalues to the right of the line; `None` where in doubt.
    pub fn counts(&mut self, updates: &[usize], write: WriteUpdate) -> Vec<Option<usize>> {
        with_instructions!(self.set, simd => simd.vectorize(
            #[inline(always)]
            || self.count_in_batches(updates, write)
        ))
    }

    #[inline(always)]
    fn count_in_batches(&mut self, updates: &[usize], write: WriteUpdate) -> Vec<Option<usize>> {
        let size = self.modal.size();
        let samples = self.line.frequencies.len();
        let mut resolvent = Mat::new();
        self.line.write_resolvent(self.modal, &self.line.frequencies, &mut resolvent);
        let mut counts: Vec<Option<usize>> = Vec::with_capacity(updates.len());
        let mut batch: Vec<Loaded> = Vec::new();
        let mut values: Vec<Complex> = Vec::new();
        let mut closer = Mat::new();
        while counts.len() < updates.len() {
            let mut filled = 0;
            while let Some(&update) = updates.get(counts.len() + batch.len()).filter(|_| filled < BATCH) {
                let loaded = self.load(update, write, filled);
                filled += loaded.rank * loaded.rank;
                batch.push(loaded);
            }
            multiply(&resolvent, &self.residues[..filled * size], &mut self.entries);
            for loaded in batch.drain(..) {
                let entries = &mut self.entries[loaded.first * 2 * samples..];
                let count = match determinants(entries, &loaded, samples, &mut values) {
                    false => None,
                    true if (0..samples).all(|step| is_gentle(&values, step)) => Some(rightward(&values)),
                    true => self.follow_closely(&loaded, &values, &mut closer),
                };
                counts.push(count.and_then(|moved| self.line.count.checked_add_signed(moved)));
            }
        }
        counts
    }

    /// Writes an update's residues from this entry on.
    #[inline(always)]
    fn load(&mut self, number: usize, write: WriteUpdate, first: usize) -> Loaded {
        let Self { modal, nearness, update, rows, residues, .. } = self;
        update.parts.clear();
        update.terms.clear();
        write(number, update);
        let size = modal.size();
        let rank = update.rank();
        rows.clear();
        rows.resize(rank * size, 0.0);
        residues.resize(residues.len().max((first + rank * rank) * size), 0.0);
        let mut entries = residues[first * size..].chunks_exact_mut(size);
        let mut sensitivity = 0.0;
        for (part, row) in rows.chunks_exact_mut(size).enumerate() {
            for &(vector, factor) in update.row(part) {
                for (sum, entry) in row.iter_mut().zip(modal.row(vector)) {
                    *sum += factor * entry;
                }
            }
            for (&(column, _), entry) in update.parts.iter().zip(&mut entries) {
                write_residues(row, modal.column(column), modal.pairs.len(), entry);
            }
            let column = modal.column(update.parts[part].0);
            sensitivity += (weighted_square(row, nearness) * weighted_square(column, nearness)).sqrt();
        }
        Loaded { rank, first, least_pivot: MARGIN * modal.error * sensitivity + LEAST_PIVOT }
    }

    /// Halves the steps in which `d` changes much, and their neighbours, since two zeros within one step can leave its
    /// ends alike. Returns how many eigenvalues have moved to the right.
    #[inline(always)]
    fn follow_closely(&self, loaded: &Loaded, values: &[Complex], resolvent: &mut Mat<f64>) -> Option<isize> {
        let size = self.modal.size();
        let residues = &self.residues[loaded.first * size..][..loaded.rank * loaded.rank * size];
        let mut frequencies = self.line.frequencies.clone();
        let mut values = values.to_vec();
        let mut entries: Vec<f64> = Vec::new();
        let mut further: Vec<Complex> = Vec::new();
        for _ in 0..MOST_HALVINGS {
            let is_rough: Vec<bool> = (0..values.len()).map(|step| !is_gentle(&values, step)).collect();
            let is_near_rough =
                |&step: &usize| is_rough[step.saturating_sub(1)..is_rough.len().min(step + 2)].contains(&true);
            let steps: Vec<usize> = (0..values.len()).filter(is_near_rough).collect();
            if steps.is_empty() || values.len() > MOST_SAMPLES {
                return steps.is_empty().then(|| rightward(&values));
            }
            let middle = |step: usize| {
                frequencies.get(step + 1).map_or(2.0 * frequencies[step], |next| next.midpoint(frequencies[step]))
            };
            let padded = steps.iter().cycle().take(steps.len().next_multiple_of(LANES));
            let middles: Vec<f64> = padded.map(|&step| middle(step)).collect();
            self.line.write_resolvent(self.modal, &middles, resolvent);
            multiply(resolvent, residues, &mut entries);
            if !determinants(&mut entries, loaded, middles.len(), &mut further) {
                return None;
            }
            for (place, &step) in steps.iter().enumerate().rev() {
                frequencies.insert(step + 1, middles[place]);
                values.insert(step + 1, further[place]);
            }
        }
        None
    }
}

#[inline(always)]
fn write_residues(row: &[f64], column: &[f64], pairs: usize, residues: &mut [f64]) {
    let reals = row.len() - 2 * pairs;
    let (of_reals, of_pairs) = residues.split_at_mut(reals);
    for ((residue, a), b) in of_reals.iter_mut().zip(row).zip(column) {
        *residue = a * b;
    }
    let (along, across) = of_pairs.split_at_mut(pairs);
    let across = &mut across[..pairs];
    let [a1, a2] = [&row[reals..][..pairs], &row[reals + pairs..][..pairs]];
    let [b1, b2] = [&column[reals..][..pairs], &column[reals + pairs..][..pairs]];
    for pair in 0..pairs {
        along[pair] = a1[pair] * b1[pair] + a2[pair] * b2[pair];
        across[pair] = a1[pair] * b2[pair] - a2[pair] * b1[pair];
    }
}

#[inline(always)]
fn weighted_square(vector: &[f64], weights: &[f64]) -> f64 {
    /// Sums in this many parts can run in vector lanes.
    const PARTS: usize = 8;
    let (blocks, rest) = vector.as_chunks::<PARTS>();
    let (weight_blocks, weight_rest) = weights.as_chunks::<PARTS>();
    let mut sums = [0.0; PARTS];
    for (block, weights) in blocks.iter().zip(weight_blocks) {
        for part in 0..PARTS {
            sums[part] += block[part] * block[part] * weights[part];
        }
    }
    sums.iter().sum::<f64>() + rest.iter().zip(weight_rest).map(|(entry, weight)| entry * entry * weight).sum::<f64>()
}

/// Replaces `entries` by those of minus the matrices in `d`, but for the identity.
fn multiply(resolvent: &Mat<f64>, residues: &[f64], entries: &mut Vec<f64>) {
    let count = residues.len() / resolvent.ncols();
    entries.resize(resolvent.nrows() * count, 0.0);
    let product = MatMut::from_column_major_slice_mut(entries, resolvent.nrows(), count);
    let residues = MatRef::from_column_major_slice(residues, resolvent.ncols(), count);
    matmul(product, Accum::Replace, resolvent, residues, -1.0, Par::Seq);
}

/// Replaces `values` by `d` at each sample, from elimination without pivoting at all samples at once. Returns whether
/// every pivot was large enough.
#[inline(always)]
fn determinants(
    entries: &mut [f64],
    &Loaded { rank, least_pivot, .. }: &Loaded,
    samples: usize,
    values: &mut Vec<Complex>,
) -> bool {
    let width = 2 * samples;
    values.clear();
    values.resize(samples, Complex::from(1.0));
    let mut is_sound = true;
    for step in 0..rank {
        let (upper, lower) = entries[..rank * rank * width].split_at_mut((step + 1) * rank * width);
        let (pivot, beyond) = upper[(step * rank + step) * width..].split_at_mut(width);
        let (pivot_re, pivot_im) = pivot.split_at_mut(samples);
        for ((re, im), value) in pivot_re.iter_mut().zip(pivot_im).zip(values.iter_mut()) {
            let pivot = Complex::new(1.0 + *re, *im);
            let square = pivot.norm_sqr();
            is_sound &= square > least_pivot * least_pivot;
            *value *= pivot;
            let inverse = square.recip();
            *re = pivot.re * inverse;
            *im = -pivot.im * inverse;
        }
        for row in lower.chunks_exact_mut(rank * width) {
            let (factor, rest) = row[step * width..].split_at_mut(width);
            let (factor_re, factor_im) = factor.split_at_mut(samples);
            let (inverse_re, inverse_im) = pivot.split_at(samples);
            for (((re, im), a), b) in factor_re.iter_mut().zip(factor_im).zip(inverse_re).zip(inverse_im) {
                (*re, *im) = (*re * a - *im * b, *re * b + *im * a);
            }
            for (target, source) in rest.chunks_exact_mut(width).zip(beyond.chunks_exact(width)) {
                subtract_product(target, factor, source);
            }
        }
    }
    is_sound && values.iter().all(|value| value.norm_sqr().is_normal())
}

/// Each slice has its real parts first, and then its imaginary parts.
#[inline(always)]
fn subtract_product(target: &mut [f64], first: &[f64], second: &[f64]) {
    let samples = target.len() / 2;
    let (re, im) = target.split_at_mut(samples);
    let [a, b, c, d] = [&first[..samples], &first[samples..], &second[..samples], &second[samples..]]
        .map(|part| part.as_chunks::<LANES>().0);
    let targets = re.as_chunks_mut::<LANES>().0.iter_mut().zip(im.as_chunks_mut::<LANES>().0);
    for ((re, im), ((a, b), (c, d))) in targets.zip(a.iter().zip(b).zip(c.iter().zip(d))) {
        for lane in 0..LANES {
            re[lane] -= a[lane] * c[lane] - b[lane] * d[lane];
            im[lane] -= a[lane] * d[lane] + b[lane] * c[lane];
        }
    }
}

/// The ends of a step. The last one leads to infinity, where `d` is 1.
#[inline(always)]
fn ends(values: &[Complex], step: usize) -> [Complex; 2] {
    [values[step], values.get(step + 1).copied().unwrap_or(Complex::from(1.0))]
}

#[inline(always)]
fn is_gentle(values: &[Complex], step: usize) -> bool {
    let [from, to] = ends(values, step);
    let [before, after] = [from.norm_sqr(), to.norm_sqr()];
    let overlap = from.re * to.re + from.im * to.im;
    let turns_little = (overlap > 0.0) & (overlap / before * overlap > LEAST_COSINE_SQUARED * after);
    turns_little & (after < MOST_GROWTH * before) & (before < MOST_GROWTH * after)
}

/// The argument's fall over pi, from the crossings of the negative real axis. All steps must be gentle.
#[inline(always)]
fn rightward(values: &[Complex]) -> isize {
    let turn = |step: usize| {
        let [from, to] = ends(values, step);
        let [was_below, is_below] = [step > 0 && from.im < 0.0, to.im < 0.0];
        if from.re < 0.0 { isize::from(is_below) - isize::from(was_below) } else { 0 }
    };
    isize::from(values[0].re < 0.0) - 2 * (0..values.len()).map(turn).sum::<isize>()
}
