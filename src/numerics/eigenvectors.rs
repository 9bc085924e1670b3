//! The right and left eigenvectors `v` and `u` of one eigenvalue, and what they tell of its mode:
//!
//! ```text
//! participation_i = |u_i v_i| / sum_l |u_l v_l|        d lambda = u' dA v / u' v
//! ```

use faer::linalg::solvers::Solve;

use super::balance::balance;
use super::modes::to_shares;
use super::spectrum::not_converged;
use super::{Complex, Matrix, Spectrum};
use crate::error::Result;

/// With `|u' v|` under this share of its terms' sizes, the eigenvalue is a repeated one that rounding has split.
const DEFECTIVE: f64 = 1e-8;

/// Both vectors are those of the balanced matrix, so that none of their entries overflows.
pub(crate) struct Eigenvectors {
    right: Vec<Complex>,
    left: Vec<Complex>,
    /// Base-2 logarithms of the factors that undo the balancing of `right`.
    log_scales: Vec<f64>,
}

impl Eigenvectors {
    /// By inverse iteration.
    pub fn of(matrix: &Matrix, eigenvalue: Complex) -> Result<Self> {
        let size = matrix.nrows();
        let unit = matrix.amax().max(f64::MIN_POSITIVE);
        super::keep_faer_sequential();
        let mut balanced = matrix / unit;
        let log_scales = balance(&mut balanced);
        // A shift just off the eigenvalue keeps the system solvable. A defective eigenvalue needs a wider berth.
        for offset in [1e-13, 1e-9, 1e-5, 1e-2] {
            let shift = eigenvalue / unit + offset;
            // The complex system, written for the real and imaginary parts. Its transpose is that of the adjoint.
            let system = faer::Mat::from_fn(2 * size, 2 * size, |row, column| {
                let diagonal = f64::from(row % size == column % size);
                match (row < size, column < size) {
                    (true, false) => shift.im * diagonal,
                    (false, true) => -shift.im * diagonal,
                    _ => balanced[(row % size, column % size)] - shift.re * diagonal,
                }
            });
            let factors = system.partial_piv_lu();
            let right = iterated(size, &|vector| factors.solve_in_place(vector));
            let adjoint = iterated(size, &|vector| factors.solve_transpose_in_place(vector));
            if let Some((right, adjoint)) = right.zip(adjoint) {
                return Ok(Self { right, left: adjoint.iter().map(Complex::conj).collect(), log_scales });
            }
        }
        Err(not_converged())
    }

    /// Each index's share of the squared length of the right eigenvector: which indices move.
    pub fn movement(&self) -> Vec<f64> {
        let log_sizes = || self.right.iter().zip(&self.log_scales).map(|(entry, scale)| length(*entry).log2() + scale);
        let largest = log_sizes().fold(f64::NEG_INFINITY, f64::max);
        to_shares(log_sizes().map(|log_size| (2.0 * (log_size - largest)).exp2()).collect())
    }

    fn products(&self) -> impl Iterator<Item = Complex> {
        self.left.iter().zip(&self.right).map(|(left, right)| left * right)
    }

    /// Which indices drive the mode, whatever their units. The two vectors of a defective eigenvalue may have no index
    /// in common, and then only the movement is known.
    pub fn participation(&self) -> Vec<f64> {
        let sizes: Vec<f64> = self.products().map(length).collect();
        if sizes.iter().any(|&size| size > 0.0) { to_shares(sizes) } else { self.movement() }
    }

    /// Whether these vectors of the spectrum's leading eigenvalue are the only ones that it has.
    pub fn are_unique(&self, spectrum: &Spectrum) -> bool {
        let sizes: f64 = self.products().map(length).sum();
        !spectrum.has_repeated_lead() && length(self.products().sum()) > DEFECTIVE * sizes
    }

    /// How fast the real part moves when the matrix changes at this rate. The vectors must be unique.
    pub fn slope(&self, change: &Matrix) -> f64 {
        let size = self.right.len();
        let term = |(index, entry): (usize, &f64)| {
            let row = index % size;
            let column = index / size;
            self.left[row] * self.right[column] * (entry * (self.log_scales[column] - self.log_scales[row]).exp2())
        };
        let moved: Complex = change.iter().enumerate().filter(|(_, entry)| **entry != 0.0).map(term).sum();
        (moved / self.products().sum::<Complex>()).re
    }
}

fn length(number: Complex) -> f64 {
    number.re.hypot(number.im)
}

/// `None` if the vector overflows.
fn iterated(size: usize, solve: &dyn Fn(&mut faer::Mat<f64>)) -> Option<Vec<Complex>> {
    let mut vector = faer::Mat::from_fn(2 * size, 1, |row, _| 1.0 + (row as f64 * 0.7548776662).fract());
    for _ in 0..4 {
        solve(&mut vector);
        vector *= faer::Scale(vector.norm_max().recip());
    }
    let entry = |index: usize| Complex::new(vector[(index, 0)], vector[(index + size, 0)]);
    vector.is_all_finite().then(|| (0..size).map(entry).collect())
}
