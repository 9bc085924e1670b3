//! A vertical line in the complex plane, and the frequencies at which it is sampled.

use faer::Mat;

use super::modal::Modal;
use crate::numerics::Complex;

/// A step is this share of the distance to the nearest eigenvalue, so that no pole of `d` is stepped over.
const STEP: f64 = 0.5;
/// The samples end at this multiple of the largest eigenvalue.
const REACH: f64 = 4.0;
const MOST_SAMPLES: usize = 400;
/// An eigenvalue must be this many of the decomposition's errors away from the line.
const CLEARANCE: f64 = 1e4;
/// Lines among the unstable eigenvalues are tried at about these shares of the largest real part.
const SHARES: [f64; 3] = [0.5, 0.2, 0.08];
/// Samples are worked on in groups of this many.
pub(super) const LANES: usize = 4;

pub(super) struct Line {
    pub real_part: f64,
    /// The number of the matrix's own eigenvalues to its right.
    pub count: usize,
    /// Rising from 0.
    pub frequencies: Vec<f64>,
}

impl Line {
    /// `None` if eigenvalues lie too near it.
    pub fn at(modal: &Modal, real_part: f64) -> Option<Self> {
        if modal.eigenvalues().any(|value| (value.re - real_part).abs() <= CLEARANCE * modal.error) {
            return None;
        }
        let end = REACH * modal.eigenvalues().map(|value| (value - real_part).norm_sqr()).fold(0.0, f64::max).sqrt();
        let mut frequencies = vec![0.0];
        while let last = frequencies[frequencies.len() - 1]
            && (last < end || frequencies.len() % LANES != 0)
        {
            let here = Complex::new(real_part, last);
            let nearest = modal.eigenvalues().map(|value| (value - here).norm_sqr()).fold(f64::INFINITY, f64::min);
            frequencies.push(last + STEP * nearest.sqrt());
            if frequencies.len() > MOST_SAMPLES {
                return None;
            }
        }
        let is_right = |value: &Complex| value.re > real_part;
        let count = modal.eigenvalues().filter(is_right).count() + modal.pairs.iter().copied().filter(is_right).count();
        Some(Self { real_part, count, frequencies })
    }

    /// One with few samples that has unstable eigenvalues to its right, if there is any.
    pub fn among_unstable(modal: &Modal, tolerance: f64) -> Option<Self> {
        let reals = modal.eigenvalues().map(|value| value.re);
        let largest = reals.clone().fold(0.0, f64::max);
        let in_gap_at = |share: f64| {
            let wanted = share * largest;
            let below = reals.clone().filter(|&real| real <= wanted).fold(0.0, f64::max);
            let above = reals.clone().filter(|&real| real > wanted).fold(largest, f64::min);
            Some(below.midpoint(above)).filter(|&middle| middle > tolerance).and_then(|middle| Self::at(modal, middle))
        };
        SHARES.into_iter().filter_map(in_gap_at).min_by_key(|line| line.frequencies.len())
    }

    /// Whether it is worth trying first, though it leaves open the updates that have no eigenvalue to its right.
    pub fn is_quicker_than(&self, other: &Self) -> bool {
        5 * self.frequencies.len() < 4 * other.frequencies.len()
    }

    /// `(z - L)^-1` at these frequencies: a row for each real part, then one for each imaginary part, and a column for
    /// each mode. A pair has `(z - p) / D` and `q / D`, with `D = (z - p)^2 + q^2`.
    #[inline(always)]
    pub fn write_resolvent(&self, modal: &Modal, frequencies: &[f64], resolvent: &mut Mat<f64>) {
        let samples = frequencies.len();
        resolvent.resize_with(2 * samples, modal.size(), |_, _| 0.0);
        for (mode, real) in modal.reals.iter().enumerate() {
            let gap = self.real_part - real;
            let (re, im) = resolvent.col_as_slice_mut(mode).split_at_mut(samples);
            for ((re, im), frequency) in re.iter_mut().zip(im).zip(frequencies) {
                let inverse = 1.0 / (gap * gap + frequency * frequency);
                *re = gap * inverse;
                *im = -frequency * inverse;
            }
        }
        for (mode, value) in (modal.reals.len()..).zip(&modal.pairs) {
            let gap = self.real_part - value.re;
            for (sample, &frequency) in frequencies.iter().enumerate() {
                let divisor =
                    Complex::new(gap * gap + (value.im - frequency) * (value.im + frequency), 2.0 * gap * frequency);
                let inverse = divisor.conj() * divisor.norm_sqr().recip();
                let kernels = [inverse * Complex::new(gap, frequency), inverse * value.im];
                for (column, kernel) in [mode, mode + modal.pairs.len()].into_iter().zip(kernels) {
                    resolvent[(sample, column)] = kernel.re;
                    resolvent[(samples + sample, column)] = kernel.im;
                }
            }
        }
    }
}
