//! Finds stretches of the other verdict that are too narrow for the even samples.
//!
//! The largest real part L is continuous. To change its sign and back between two probes a width w apart, it needs a
//! slope of at least (|L1| + |L2|) / w. Wherever the slopes seen nearby come close to that, the gap is halved.

use rayon::prelude::*;

use super::{Spectrum, Verdict};
use crate::error::Result;

/// L may be this many times steeper within a gap than it is seen to be over that gap and its neighbours.
const STEEPER: f64 = 3.0;
/// Bounds the work where L creeps along zero.
const MAX_PROBES: usize = 4000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Probe {
    pub t: f64,
    pub verdict: Verdict,
    real_part: f64,
}

impl Probe {
    pub fn new(t: f64, spectrum: &Spectrum) -> Self {
        Self { t, verdict: spectrum.verdict(), real_part: spectrum.largest_real_part() }
    }
}

fn may_hide_a_stretch(probes: &[Probe], gap: usize) -> bool {
    let [left, right] = [probes[gap], probes[gap + 1]];
    let slope = |pair: &[Probe]| ((pair[1].real_part - pair[0].real_part) / (pair[1].t - pair[0].t)).abs();
    let nearby = &probes[gap.saturating_sub(1)..probes.len().min(gap + 3)];
    let steepest = nearby.windows(2).map(slope).fold(0.0, f64::max);
    let width = right.t - left.t;
    let is_rounding = left.verdict == Verdict::Marginal && right.verdict == Verdict::Marginal;
    !is_rounding && left.real_part.abs() + right.real_part.abs() < STEEPER * steepest * width
}

/// Adds probes to these, which are in order, until no gap wider than `narrowest` is suspect.
pub(crate) fn refined(
    mut probes: Vec<Probe>,
    narrowest: f64,
    spectrum_at: &(dyn Fn(f64) -> Result<Spectrum> + Sync),
) -> Result<Vec<Probe>> {
    while probes.len() < MAX_PROBES {
        let wide = (0..probes.len() - 1).filter(|&gap| probes[gap + 1].t - probes[gap].t > narrowest);
        let suspects = wide.filter(|&gap| may_hide_a_stretch(&probes, gap));
        let middles: Vec<f64> = suspects.map(|gap| (probes[gap].t + probes[gap + 1].t) / 2.0).collect();
        if middles.is_empty() {
            break;
        }
        let added: Vec<Probe> =
            middles.into_par_iter().map(|t| Ok(Probe::new(t, &spectrum_at(t)?))).collect::<Result<_>>()?;
        for probe in added {
            probes.insert(probes.partition_point(|other| other.t < probe.t), probe);
        }
    }
    Ok(probes)
}
