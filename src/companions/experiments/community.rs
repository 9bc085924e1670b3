//! Steps a community in which species go extinct for good.
//!
//! Only living species are in the solver's state, so an extinct one stays at exactly zero. Nothing stops a run early,
//! and a caller that changes the equations, as for a pulse, does so between two runs.

use std::cell::{Cell, RefCell};

use crate::error::Result;
use crate::numerics::ode::{Method, Solver, Step};
use crate::numerics::roots;

/// Writes the rates of change of the logarithms of the biomasses.
pub(crate) type Growth<'a> = Box<dyn FnMut(&[f64], &mut [f64]) + 'a>;

pub(crate) trait Equations {
    /// The equations of these species alone, in this order.
    fn among(&self, alive: &[usize]) -> Growth<'_>;
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Extinction {
    pub time: f64,
    pub species: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Community {
    pub time: f64,
    /// Zero, or at least the threshold: a species is alive exactly if its biomass is positive.
    pub biomass: Vec<f64>,
    pub extinctions: Vec<Extinction>,
    threshold: f64,
    tolerance: f64,
    choice: Choice,
}

/// Picks the cheaper method as the run goes: the explicit one while biomasses swing, and the implicit one once they
/// settle. Cost is counted in evaluations and steps, never by the clock, so results repeat.
#[derive(Debug, Clone, Copy)]
struct Choice {
    best: Method,
    /// Its latest cost for a unit of time.
    cost: f64,
    /// Stretches until the other method gets a trial, and the length of that wait.
    wait: [u32; 2],
}

/// A stretch ends after about this much work, in evaluations.
const STRETCH: f64 = 6000.0;

impl Choice {
    fn next(&self) -> Method {
        match (self.wait[0], self.best) {
            (0, Method::Explicit) => Method::Implicit,
            (0, Method::Implicit) => Method::Explicit,
            (_, best) => best,
        }
    }

    fn record(&mut self, method: Method, cost: f64) {
        if method == self.best {
            (self.cost, self.wait[0]) = (cost, self.wait[0] - 1);
        } else if cost < self.cost {
            *self = Self { best: method, cost, wait: [2; 2] };
        } else {
            self.wait = [(2 * self.wait[1]).min(16); 2];
        }
    }
}

impl Community {
    /// `tolerance` bounds each step's relative error in biomass.
    pub fn new(biomass: Vec<f64>, threshold: f64, tolerance: f64) -> Self {
        let choice = Choice { best: Method::Explicit, cost: f64::INFINITY, wait: [1; 2] };
        Self { time: 0.0, biomass, extinctions: Vec::new(), threshold, tolerance, choice }
    }

    pub fn alive(&self) -> Vec<usize> {
        (0..self.biomass.len()).filter(|&species| self.biomass[species] > 0.0).collect()
    }

    fn cull(&mut self) {
        for (species, biomass) in
            self.biomass.iter_mut().enumerate().filter(|(_, biomass)| **biomass > 0.0 && **biomass < self.threshold)
        {
            *biomass = 0.0;
            self.extinctions.push(Extinction { time: self.time, species });
        }
    }

    pub fn run(&mut self, equations: &dyn Equations, until: f64) -> Result<()> {
        const MAX_STRETCHES: usize = 20_000;
        self.cull();
        for _ in 0..MAX_STRETCHES {
            let alive = self.alive();
            if self.time >= until || alive.is_empty() {
                self.time = until;
                return Ok(());
            }
            self.stretch(equations, &alive, until)?;
            self.cull();
        }
        Err(crate::Error::Numerical(format!(
            "the solver crawled, and was stopped at time {}",
            crate::text::rounded(self.time)
        )))
    }

    /// Runs to the end, to the next extinction, or until the method is due for review.
    fn stretch(&mut self, equations: &dyn Equations, alive: &[usize], until: f64) -> Result<()> {
        let (method, floor) = (self.choice.next(), self.threshold.ln());
        // An absolute error in the logarithm is a relative one in the biomass.
        let solver = Solver {
            method,
            relative_tolerance: 1e-3 * self.tolerance,
            absolute_tolerance: self.tolerance,
            max_steps: usize::MAX,
        };
        let (growth, work) = (RefCell::new(equations.among(alive)), Cell::new(0.0));
        let rates = |logs: &[f64], out: &mut [f64]| {
            work.set(work.get() + 1.0);
            growth.borrow_mut()(logs, out);
        };
        let mut logs: Vec<f64> = alive.iter().map(|&species| self.biomass[species].ln()).collect();
        let mut victim: Option<Extinction> = None;
        let budget = if method == self.choice.best { STRETCH } else { STRETCH / 4.0 };
        let reached = solver.advance(&rates, &mut logs, [self.time, until], &mut |step| {
            work.set(work.get() + if method == Method::Implicit { 6.0 } else { 2.0 });
            victim = first_to_fall(step, floor)?;
            Ok(victim.map(|victim| victim.time).or((work.get() > budget).then_some(step.to)))
        })?;
        // A stretch cut short by an extinction is mostly start-up, and says little about its method.
        if victim.is_none() || work.get() > budget / 4.0 {
            self.choice.record(method, work.get() / (reached - self.time));
        }
        self.time = reached;
        alive.iter().zip(logs).for_each(|(&species, log)| self.biomass[species] = log.exp());
        if let Some(victim) = victim {
            self.biomass[alive[victim.species]] = self.threshold / 2.0;
        }
        Ok(())
    }
}

/// The first logarithm to fall below the floor within a step, by its place in the state.
fn first_to_fall(step: &Step, floor: f64) -> Result<Option<Extinction>> {
    let mut first: Option<Extinction> = None;
    for species in (0..step.state.len()).filter(|&species| step.state[species] < floor) {
        let excess = |time: f64| Ok(step.at(time)?[species] - floor);
        let at_start = excess(step.from)?;
        let ends = [(step.from, at_start), (step.to, step.state[species] - floor)];
        let time =
            if at_start > 0.0 { roots::bracketed(excess, ends, 1e-9 * (step.to - step.from))? } else { step.from };
        if first.is_none_or(|first| time < first.time) {
            first = Some(Extinction { time, species });
        }
    }
    Ok(first)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each species changes at a constant rate.
    struct Drift(Vec<f64>);

    impl Equations for Drift {
        fn among(&self, alive: &[usize]) -> Growth<'_> {
            let rates: Vec<f64> = alive.iter().map(|&species| self.0[species]).collect();
            Box::new(move |_, out| out.copy_from_slice(&rates))
        }
    }

    #[test]
    fn even_a_very_slow_decline_ends_on_time_and_at_exactly_zero() {
        let mut community = Community::new(vec![1.0; 3], 1e-6, 1e-8);
        community.run(&Drift(vec![-1e-9, -2.0, 0.0]), 1e11).unwrap();
        let times = [2.0, 1e-9].map(|rate| 1e6f64.ln() / rate);
        assert_eq!(community.extinctions.iter().map(|event| event.species).collect::<Vec<_>>(), [1, 0]);
        assert!(community.extinctions.iter().zip(times).all(|(event, time)| (event.time / time - 1.0).abs() < 1e-7));
        community.run(&Drift(vec![5.0, 5.0, 0.0]), 1e11 + 10.0).unwrap();
        assert_eq!(community.biomass, [0.0, 0.0, 1.0]);
    }

    /// Species 0 grows as `e^(t/100)`, and each other species `k` dies at `k / 50` times that rate.
    struct Closing;

    impl Equations for Closing {
        fn among(&self, alive: &[usize]) -> Growth<'_> {
            let deaths: Vec<f64> = alive.iter().map(|&species| species as f64 / 50.0).collect();
            Box::new(move |logs, out| {
                out.iter_mut().zip(&deaths).for_each(|(out, death)| *out = -death * logs[0].exp());
                out[0] = 0.01;
            })
        }
    }

    #[test]
    fn each_of_many_extinctions_comes_at_its_closed_form_time_and_the_clock_keeps_step_with_the_state() {
        for tolerance in [1e-6, 1e-10] {
            let mut community = Community::new(vec![1.0; 40], 1e-30, tolerance);
            community.run(&Closing, 400.0).unwrap();
            assert_eq!(community.extinctions.len(), 39);
            for Extinction { time, species } in &community.extinctions {
                // Its logarithm is -2 k (e^(t/100) - 1).
                let exact = 100.0 * (1e30f64.ln() / (2.0 * *species as f64)).ln_1p();
                assert!((time / exact - 1.0).abs() < 10.0 * tolerance, "species {species}: {time}, not {exact}");
            }
            assert!((community.biomass[0].ln() - 4.0).abs() < 1e-9);
        }
    }
}
