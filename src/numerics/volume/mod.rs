//! The stable share of a box of parameters, which unlike a grid's does not depend on how the box is divided.
//!
//! Owen-scrambled Sobol points fill the box far more evenly than random ones, and each scrambling gives an unbiased
//! estimate. The spread between several scramblings then gives the standard error of their mean.

mod estimate;
mod sampler;

pub(crate) use estimate::Estimate;
pub(crate) use sampler::{Purpose, Sample, Sampled, Sampler};

use crate::error::{Result, require};
use crate::text::with_error_named;

const USUAL_ERROR: f64 = 0.005;
/// A change is clear if it is more than this many standard errors.
const CLEAR: f64 = 2.0;

/// The choices for a [`StableVolume`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct VolumeOptions {
    /// The standard error to reach, whatever that costs. Without one it is 0.005, unless that would cost more than
    /// both a few seconds and a sweep of the grid.
    pub error: Option<f64>,
    /// Scrambles the points. The default is 1.
    pub seed: u64,
}

impl Default for VolumeOptions {
    fn default() -> Self {
        Self { error: None, seed: 1 }
    }
}

/// The share of the swept ranges in which a web is stable. Unlike P, it does not depend on the grid.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct StableVolume {
    /// From 0 to 1. A change of volume may be negative.
    pub share: f64,
    /// Its standard error from sampling the points. It says nothing of errors in the web's data.
    pub error: f64,
    /// The number of points that were tested for it.
    pub points: usize,
}

impl StableVolume {
    /// A share without an error, as a grid's is.
    pub(crate) fn exactly(share: f64) -> Self {
        Self { share, error: 0.0, points: 0 }
    }

    /// The change from a volume that was not measured at the same points.
    #[cfg(feature = "explorer")]
    pub(crate) fn less_independent(&self, before: &Self) -> Self {
        Self { share: self.share - before.share, error: self.error.hypot(before.error), points: self.points }
    }

    /// For a change of volume: whether it is more than twice its error, and so a finding.
    pub fn is_clear(&self) -> bool {
        self.share.abs() > CLEAR * self.error
    }

    /// For a change of volume: the chance of one so large where there is none. With few points that flip, the error is
    /// poorly known, so it is never less than the chance that so many would all flip one way.
    pub(crate) fn chance(&self) -> f64 {
        if self.error == 0.0 {
            return f64::from(self.share == 0.0);
        }
        let all_one_way = (1.0 - (self.share.abs() * self.points as f64).round()).exp2().min(1.0);
        crate::statistics::student_tail(self.share / self.error, sampler::SCRAMBLINGS - 1).max(all_one_way)
    }

    /// For a change of volume, with its sign.
    pub(crate) fn as_change(&self) -> String {
        let sign = if self.share > 0.0 { "+" } else { "" };
        let doubt = if self.is_clear() || self.error == 0.0 { "" } else { ", which is within twice its error" };
        with_error_named(&format!("{sign}{self}{doubt}"))
    }
}

impl std::fmt::Display for StableVolume {
    /// To the error's second digit.
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.error == 0.0 {
            return write!(out, "{} exactly", self.share);
        }
        let decimals = (1.0 - self.error.log10().floor()) as usize;
        write!(out, "{:.decimals$} ± {:.decimals$}", self.share, self.error)
    }
}

impl VolumeOptions {
    pub(crate) fn check(&self) -> Result<()> {
        let wanted = self.wanted_error();
        require!((1e-4..=0.5).contains(&wanted), "--volume-error is {wanted}, but must lie in 0.0001..0.5");
        Ok(())
    }

    pub(crate) fn wanted_error(&self) -> f64 {
        self.error.unwrap_or(USUAL_ERROR)
    }

    /// What to tell of a volume that is less precise than was wanted.
    pub(crate) fn shortfall(&self, volume: &StableVolume) -> Option<String> {
        let wanted = self.wanted_error();
        (volume.error > wanted).then(|| match self.error {
            None => format!("the stable volume is rough, to keep its cost down; --volume-error {wanted} refines it"),
            Some(_) => {
                format!("the stable volume's error is still above {wanted} at the limit of {} points", volume.points)
            }
        })
    }
}
