//! Steps ordinary differential equations with diffsol.

use std::cell::RefCell;

use diffsol::{
    DiffsolError, NalgebraLU, NalgebraMat, NalgebraVec, OdeBuilder, OdeEquations, OdeSolverMethod, OdeSolverStopReason,
};

use crate::error::{Error, Result};
use crate::text::rounded;

/// The right-hand side of an autonomous system: it writes the rates of change at a state.
pub(crate) type Rates<'a> = &'a dyn Fn(&[f64], &mut [f64]);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// Backward differentiation, which copes with stiffness.
    Implicit,
    /// Tsitouras's Runge-Kutta pair, which is cheaper while the state keeps moving.
    Explicit,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Solver {
    pub method: Method,
    pub relative_tolerance: f64,
    pub absolute_tolerance: f64,
    /// The solver gives up after this many steps, so that it never hangs.
    pub max_steps: usize,
}

/// One step that was taken.
pub(crate) struct Step<'a> {
    pub from: f64,
    pub to: f64,
    pub state: &'a [f64],
    interpolate: &'a dyn Fn(f64) -> Result<Vec<f64>>,
}

impl Step<'_> {
    /// The state at a time within the step.
    pub fn at(&self, time: f64) -> Result<Vec<f64>> {
        if time >= self.to { Ok(self.state.to_vec()) } else { (self.interpolate)(time) }
    }
}

/// Sees each step, and may return a time within it at which to stop.
pub(crate) type Watcher<'a> = &'a mut dyn FnMut(&Step) -> Result<Option<f64>>;

fn slice(vector: &NalgebraVec<f64>) -> &[f64] {
    diffsol::VectorCommon::inner(vector).as_slice()
}

impl Solver {
    /// Moves `state` from time `from` to `to` exactly, or to where the watcher stops it, and returns that time. After
    /// a failure, `state` is the last good one.
    pub fn advance(&self, rates: Rates, state: &mut [f64], [from, to]: [f64; 2], watcher: Watcher) -> Result<f64> {
        if to - from <= 4.0 * f64::EPSILON * to.abs() {
            return Ok(to);
        }
        let failure = |error: DiffsolError| {
            Error::Numerical(format!("the solver could not start at time {}: {error}", rounded(from)))
        };
        let start = state.to_vec();
        let differences = RefCell::new(Differences { state: Vec::new(), rates: start.clone(), moved: start.clone() });
        // Time counts from the start, where short steps can still be told apart.
        let mut problem = OdeBuilder::<NalgebraMat<f64>>::new()
            .rtol(self.relative_tolerance)
            .atol([self.absolute_tolerance])
            .rhs_implicit(
                |state, _, _, out| rates(state, out),
                |state, _, _, direction, out| differences.borrow_mut().along(rates, state, direction, out),
            )
            .init(|_, _, out| out.copy_from_slice(&start), start.len())
            .build()
            .map_err(failure)?;
        // `drive` counts the steps.
        problem.ode_options.max_number_timesteps = usize::MAX;
        match self.method {
            Method::Implicit => {
                self.drive(problem.bdf::<NalgebraLU<f64>>().map_err(failure)?, state, [from, to], watcher)
            }
            Method::Explicit => self.drive(problem.tsit45().map_err(failure)?, state, [from, to], watcher),
        }
    }

    fn drive<'a, E>(
        &self,
        mut solver: impl OdeSolverMethod<'a, E>,
        state: &mut [f64],
        [start, end]: [f64; 2],
        watcher: Watcher,
    ) -> Result<f64>
    where
        E: OdeEquations<T = f64, V = NalgebraVec<f64>> + 'a,
    {
        let failure = |time: f64, cause: &dyn std::fmt::Display| {
            Error::Numerical(format!("the solver failed at time {}: {cause}", rounded(time)))
        };
        solver.set_stop_time(end - start).map_err(|error| failure(start, &error))?;
        let mut from = start;
        for _ in 0..self.max_steps {
            let before = solver.state().t;
            let done =
                matches!(solver.step().map_err(|error| failure(from, &error))?, OdeSolverStopReason::TstopReached);
            let (now, to) = (slice(solver.state().y), if done { end } else { start + solver.state().t });
            if !now.iter().all(|value| value.is_finite()) {
                return Err(failure(from, &"the state is no longer finite"));
            }
            let interpolate = |time: f64| {
                // Adding the start and taking it off again can round a time out of its own step.
                let between = solver.interpolate((time - start).clamp(before, solver.state().t));
                Ok(slice(&between.map_err(|error| failure(time, &error))?).to_vec())
            };
            let step = Step { from, to, state: now, interpolate: &interpolate };
            if let Some(stop) = watcher(&step)? {
                state.copy_from_slice(&step.at(stop)?);
                return Ok(stop);
            }
            state.copy_from_slice(now);
            if done {
                return Ok(end);
            }
            from = to;
        }
        Err(failure(from, &format!("it took more than {} steps", self.max_steps)))
    }
}

/// Products of the Jacobian with a direction, by forward differences. Newton's iteration needs no better.
struct Differences {
    state: Vec<f64>,
    /// At `state`.
    rates: Vec<f64>,
    moved: Vec<f64>,
}

impl Differences {
    fn along(&mut self, rates: Rates, state: &[f64], direction: &[f64], out: &mut [f64]) {
        const STEP: f64 = 1e-7;
        if self.state != state {
            state.clone_into(&mut self.state);
            rates(state, &mut self.rates);
        }
        let step = STEP / direction.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()));
        self.moved
            .iter_mut()
            .zip(state)
            .zip(direction)
            .for_each(|((moved, value), direction)| *moved = value + step * direction);
        rates(&self.moved, out);
        out.iter_mut().zip(&self.rates).for_each(|(out, rate)| *out = (*out - rate) / step);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stiff_system_takes_few_implicit_steps_and_too_many_explicit_ones() {
        let rates = |state: &[f64], out: &mut [f64]| out.copy_from_slice(&[-state[0], 1e7 * (state[0] - state[1])]);
        let solver =
            Solver { method: Method::Implicit, relative_tolerance: 1e-9, absolute_tolerance: 1e-12, max_steps: 2000 };
        let mut state = [1.0, 0.0];
        assert_eq!(solver.advance(&rates, &mut state, [5.0, 7.0], &mut |_| Ok(None)), Ok(7.0));
        assert!((state[1] - (-2f64).exp()).abs() < 1e-7);
        let explicit =
            Solver { method: Method::Explicit, ..solver }.advance(&rates, &mut state, [0.0, 2.0], &mut |_| Ok(None));
        assert!(explicit.unwrap_err().to_string().contains("more than 2000 steps"));
    }

    #[test]
    fn a_step_gives_the_state_at_its_own_start_whenever_the_run_began() {
        let falls = |state: &[f64], out: &mut [f64]| out[0] = -state[0];
        for method in [Method::Explicit, Method::Implicit] {
            let solver = Solver { method, relative_tolerance: 1e-10, absolute_tolerance: 1e-12, max_steps: 2000 };
            let start = 82.3;
            let mut check = |step: &Step| {
                assert!(
                    (step.at(step.from)?[0] - (start - step.from).exp()).abs() < 1e-7,
                    "{method:?} at {}",
                    step.from
                );
                Ok(None)
            };
            solver.advance(&falls, &mut [1.0], [start, start + 5.0], &mut check).unwrap();
        }
    }
}
