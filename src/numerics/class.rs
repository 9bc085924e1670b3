//! The class of a spectrum.

use serde::Serialize;

use super::{Spectrum, Verdict};

/// Counts of eigenvalues by side of the imaginary axis. A complex pair counts as two.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[non_exhaustive]
pub struct Class {
    /// Real and positive.
    pub unstable_real: usize,
    /// Complex, with a positive real part.
    pub unstable_complex: usize,
    /// Zero within the tolerance.
    pub zero: usize,
    /// Imaginary within the tolerance.
    pub imaginary: usize,
    /// Real and negative.
    pub stable_real: usize,
    /// Complex, with a negative real part.
    pub stable_complex: usize,
}

impl Class {
    pub(super) fn of(spectrum: &Spectrum) -> Self {
        let mut class = Self::default();
        for &value in spectrum.values() {
            *match (spectrum.side_of(value), spectrum.is_complex(value)) {
                (Verdict::Unstable, false) => &mut class.unstable_real,
                (Verdict::Unstable, true) => &mut class.unstable_complex,
                (Verdict::Marginal, false) => &mut class.zero,
                (Verdict::Marginal, true) => &mut class.imaginary,
                (Verdict::Stable, false) => &mut class.stable_real,
                (Verdict::Stable, true) => &mut class.stable_complex,
            } += 1;
        }
        class
    }

    pub(crate) fn is_stable(&self) -> bool {
        self.unstable_real + self.unstable_complex + self.zero + self.imaginary == 0
    }

    /// The usual name, such as "stable focus" or "saddle". A focus has at least one complex pair.
    pub fn name(&self) -> &'static str {
        let unstable = self.unstable_real + self.unstable_complex > 0;
        let stable = self.stable_real + self.stable_complex > 0;
        let focus = self.unstable_complex + self.stable_complex > 0;
        match (unstable, stable, focus) {
            _ if self.zero + self.imaginary > 0 => "non-hyperbolic",
            (true, true, false) => "saddle",
            (true, true, true) => "saddle-focus",
            (true, false, false) => "unstable node",
            (true, false, true) => "unstable focus",
            (false, _, false) => "stable node",
            (false, _, true) => "stable focus",
        }
    }

    /// One sign for each eigenvalue, with `j` on the complex ones: `+j +j - -`. Runs of over four read `-j×12`.
    pub fn pattern(&self) -> String {
        let runs = [
            ("+j", self.unstable_complex),
            ("+", self.unstable_real),
            ("0j", self.imaginary),
            ("0", self.zero),
            ("-j", self.stable_complex),
            ("-", self.stable_real),
        ];
        let signs = runs.into_iter().flat_map(|(sign, count)| match count {
            0..=4 => vec![sign.to_owned(); count],
            _ => vec![format!("{sign}×{count}")],
        });
        signs.collect::<Vec<_>>().join(" ")
    }
}
