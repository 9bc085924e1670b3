//! A state at which nothing changes.

use crate::numerics::Spectrum;
use crate::text::rounded;

/// A fixed point in the terms of the generalized model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Generalized {
    /// S.
    pub production: f64,
    /// F of species 2, 3 and 4.
    pub feeding: [f64; 3],
    pub turnover: [f64; 4],
    /// w: the share of species 2 in the diet of 4, and of 4 in the losses of 2.
    pub omnivory: f64,
}

impl Generalized {
    pub fn mean_feeding(&self) -> f64 {
        self.feeding.iter().sum::<f64>() / 3.0
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct FixedPoint {
    pub state: Vec<f64>,
    pub spectrum: Spectrum,
    pub generalized: Option<Generalized>,
}

impl FixedPoint {
    /// Such as "(0.5, 1.2): stable focus".
    pub fn in_words(&self) -> String {
        let state: Vec<String> = self.state.iter().map(|&value| rounded(value)).collect();
        format!("({}): {}", state.join(", "), self.spectrum.class().name())
    }
}
