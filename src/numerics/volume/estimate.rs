//! A volume, or a sum of multiples of volumes from the same points, as each scrambling gives it.

use super::StableVolume;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Estimate {
    pub shares: Vec<f64>,
    /// In all scramblings together.
    pub(super) points: usize,
    pub(super) is_exact: bool,
}

impl Estimate {
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        debug_assert_eq!(self.points, other.points, "errors cancel only between the same points");
        let shares = self.shares.iter().zip(&other.shares).map(|(own, other)| own + factor * other);
        Self { shares: shares.collect(), points: self.points, is_exact: self.is_exact && other.is_exact }
    }

    /// From the share that each scrambling of so many points gave.
    pub fn of(shares: Vec<f64>, each: usize) -> Self {
        Self { points: each * shares.len(), is_exact: shares.len() == 1, shares }
    }

    /// Exactly 0, from the same points.
    pub fn nothing(&self) -> Self {
        Self { shares: vec![0.0; self.shares.len()], points: self.points, is_exact: true }
    }

    /// Its error is small where the two agree, since they share their points.
    pub fn change_from(&self, before: &Self) -> StableVolume {
        self.plus(-1.0, before).volume()
    }

    pub fn volume(&self) -> StableVolume {
        let count = self.shares.len() as f64;
        let share = self.shares.iter().sum::<f64>() / count;
        let variance = self.shares.iter().map(|one| (one - share).powi(2)).sum::<f64>() / (count - 1.0);
        // Scramblings that all agree may still have missed a part as large as one point's.
        let error = if self.is_exact { 0.0 } else { (variance / count).sqrt().max(1.0 / self.points as f64) };
        StableVolume { share, error, points: self.points }
    }
}
