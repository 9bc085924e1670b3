//! Time series.

use serde::Serialize;

use crate::error::{Error, Result};
use crate::numerics::ode::{Method, Rates, Solver};
use crate::numerics::{Axis, Progress, Spectrum, Verdict, check_wanted};
use crate::statistics::extremes;

/// A biomass outside these bounds has died out or exploded, and ends the run.
const BOUNDS: [f64; 2] = [1e-30, 1e9];
/// Power laws can reach zero or infinity in finite time, and stall the solver first. A stall outside these bounds is
/// taken for that.
const STALL_BOUNDS: [f64; 2] = [1e-2, 1e2];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Fate {
    Explodes,
    DiesOut,
}

#[derive(Debug, Clone)]
pub(crate) struct Series {
    /// Time and biomasses.
    pub samples: Vec<(f64, Vec<f64>)>,
    /// The variable that ended the run early.
    pub fate: Option<(usize, Fate)>,
    /// Why the solver gave up, if it did. The samples reach to there.
    pub failure: Option<String>,
}

fn out_of(bounds: [f64; 2], logs: &[f64]) -> Option<(usize, Fate)> {
    let beyond = |(index, &log): (usize, &f64)| match log {
        _ if log > bounds[1].ln() => Some((log - bounds[1].ln(), index, Fate::Explodes)),
        _ => (log < bounds[0].ln()).then(|| (bounds[0].ln() - log, index, Fate::DiesOut)),
    };
    logs.iter().enumerate().filter_map(beyond).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index, fate)| (index, fate))
}

/// Long enough to see the leading mode fade or grow, but with no more than sixty cycles.
pub(crate) fn usual_time(spectrum: &Spectrum) -> f64 {
    const MAX_CYCLES: f64 = 60.0;
    let leading = spectrum.values()[0];
    let folds = if spectrum.verdict() == Verdict::Stable { 6.0 } else { 15.0 };
    let time = (folds / leading.re.abs()).min(MAX_CYCLES * std::f64::consts::TAU / leading.im.abs());
    // A neutral mode would ask for an endless run.
    let time = if time * spectrum.tolerance() < 1e-3 { time } else { 1e-8 / spectrum.tolerance() };
    format!("{time:.1e}").parse().unwrap_or(time)
}

impl Series {
    /// `growth` takes the logarithms of the biomasses. `times` are the times to record.
    pub fn compute(growth: Rates, start: &[f64], times: Axis, progress: &dyn Progress) -> Result<Self> {
        progress.begin(times.count() as u64);
        let max_steps = (400_000_000 / start.len().pow(2)).clamp(20_000, 2_000_000);
        let solver =
            Solver { method: Method::Implicit, relative_tolerance: 1e-9, absolute_tolerance: 1e-12, max_steps };
        let biomasses = |logs: &[f64]| logs.iter().map(|log| log.exp()).collect::<Vec<f64>>();
        let mut logs: Vec<f64> = start.iter().map(|biomass| biomass.ln()).collect();
        let (mut samples, mut pending, mut reached) = (Vec::new(), times.values().peekable(), 0.0);
        let mut steps = 0;
        let outcome = solver.advance(growth, &mut logs, [0.0, times.high()], &mut |step| {
            while let Some(time) = pending.next_if(|&time| time <= step.to) {
                samples.push((time, biomasses(&step.at(time)?)));
                progress.advance(1);
            }
            check_wanted(progress)?;
            (reached, steps) = (step.to, steps + 1);
            Ok(out_of(BOUNDS, step.state).map(|_| step.to))
        });
        let (fate, failure) = match outcome {
            Ok(_) => (out_of(BOUNDS, &logs), None),
            Err(Error::Numerical(cause)) if reached > 0.0 => {
                match out_of(STALL_BOUNDS, &logs).filter(|_| steps < max_steps) {
                    None => (None, Some(cause)),
                    fate => (fate, None),
                }
            }
            Err(error) => return Err(error),
        };
        let last = biomasses(&logs);
        if (fate.is_some() || failure.is_some()) && last.iter().all(|biomass| biomass.is_finite()) {
            samples.push((reached, last));
        }
        Ok(Self { samples, fate, failure })
    }

    /// Whether some variable still swings much further, or less far, in the last eighth of the run than in the one before.
    pub fn is_still_changing(&self) -> bool {
        const SETTLED: f64 = 0.03;
        let eighths: Vec<&[(f64, Vec<f64>)]> = self.samples.rchunks(self.samples.len().div_ceil(8)).take(2).collect();
        let swing = |samples: &[(f64, Vec<f64>)]| {
            let of = |variable: usize| extremes(samples.iter().map(|(_, state)| state[variable].ln()));
            (0..samples[0].1.len()).filter_map(of).map(|(low, high)| high - low).fold(0.0, f64::max)
        };
        let [last, before] = eighths[..] else { return false };
        self.fate.is_none() && self.failure.is_none() && (swing(last) - swing(before)).abs() > SETTLED * swing(last)
    }

    /// For a caller that needs the whole time.
    pub fn whole(self) -> Result<Self> {
        self.failure.clone().map_or(Ok(self), |cause| Err(Error::Numerical(cause)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_computed_is_kept_when_the_solver_gives_up() {
        // The rate has no value beyond a logarithm of 1, which is reached at time 1.
        let rates = |logs: &[f64], out: &mut [f64]| out[0] = if logs[0] < 1.0 { 1.0 } else { f64::NAN };
        let series = Series::compute(&rates, &[1.0], Axis::known_range((0.0, 2.0), 21), &()).unwrap();
        assert!(series.failure.is_some() && series.fate.is_none());
        assert!((series.samples[9].1[0] - 0.9f64.exp()).abs() < 1e-8 && series.samples.len() <= 12);
    }
}
