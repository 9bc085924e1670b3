//! Follows one start from stretch to stretch, and notes what happens on the way.

use std::f64::consts::TAU;

use super::stretch::{End, NO_SINGLE_STATE, State, Stretch};
use super::{Ending, Event, EventKind, Station};
use crate::analysis::Mechanism;
use crate::error::{Error, Result};
use crate::model::Equations;
use crate::numerics::crossing::{self, Bifurcation};
use crate::numerics::probe::{self, Probe};
use crate::numerics::{Engine, Progress, RELATIVE_TOLERANCE, Spectrum, Verdict, check_wanted};

/// Verdicts are tested about this far apart in the logarithms, and down to the next where a change may hide.
const PROBES_APART: f64 = 0.2;
const NARROWEST: f64 = 2e-3;
/// At a fold an eigenvalue is zero, so the last verdict is taken this share of a step before it.
const BEFORE_A_FOLD: f64 = 0.01;
/// The units of progress.
const WHOLE_WAY: f64 = 1000.0;

/// How much of a course is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    /// Without stations or mechanisms.
    FirstEvent,
}

pub(super) struct Course<'a> {
    equations: &'a Equations<'a>,
    /// The logarithm of the last capacity.
    target: f64,
    extent: Extent,
    engine: Engine,
    progress: &'a dyn Progress,
    units_done: u64,
    is_stable: bool,
    pub stations: Vec<Station>,
    pub events: Vec<Event>,
}

impl<'a> Course<'a> {
    pub fn new(
        equations: &'a Equations,
        capacity: f64,
        extent: Extent,
        engine: Engine,
        progress: &'a dyn Progress,
    ) -> Self {
        Self {
            equations,
            target: capacity.ln(),
            extent,
            engine,
            progress,
            units_done: 0,
            is_stable: true,
            stations: Vec::new(),
            events: Vec::new(),
        }
    }

    /// The start must be stable.
    pub fn run(&mut self) -> Result<Ending> {
        self.progress.begin(WHOLE_WAY as u64);
        let ending = match self.follow() {
            Err(Error::Numerical(cause)) => Ending::Unfinished(cause),
            ending => ending?,
        };
        self.advance_to(self.target);
        Ok(ending)
    }

    fn follow(&mut self) -> Result<Ending> {
        let names = self.equations.model().names();
        let mut state = State::at_start(names.len());
        self.add_station(&state);
        while state.logs.iter().any(|log| log.is_finite()) {
            let Some(stretch) = Stretch::from(self.equations, &state, self.target, self.progress)? else {
                let has_lost = self.events.iter().any(|event| event.kind == EventKind::Loss);
                let ending = if has_lost { Ending::NoSteadyState } else { Ending::Unfinished };
                return Ok(ending(NO_SINGLE_STATE.into()));
            };
            self.scan(&stretch)?;
            if self.has_enough() {
                return Ok(Ending::Reached);
            }
            let last = stretch.last_state();
            let lost = match &stretch.end {
                End::Loss(lost) => lost,
                End::Reached => return Ok(Ending::Reached),
                End::Fold => {
                    let mechanism = if self.is_stable { self.mechanism(&last)? } else { None };
                    self.events.push(Event { mechanism, ..self.event(EventKind::Fold, &last) });
                    return Ok(Ending::Fold);
                }
                &End::Soaring(species) => {
                    let species = Some(names[species].clone());
                    self.events.push(Event { species, ..self.event(EventKind::Unbounded, &last) });
                    return Ok(Ending::Unbounded);
                }
                End::Stuck => return Ok(Ending::Unfinished("it turns too sharply there for the shortest step".into())),
            };
            self.add_losses(lost, &last, false);
            if self.has_enough() {
                return Ok(Ending::Reached);
            }
            match stretch.without(lost, self.progress)? {
                Err(cause) => return Ok(Ending::NoSteadyState(cause)),
                Ok(settled) => {
                    self.add_losses(&settled.dragged_along, &last, true);
                    state = settled.state;
                }
            }
        }
        Ok(Ending::NothingLeft)
    }

    fn has_enough(&self) -> bool {
        self.extent == Extent::FirstEvent && !self.events.is_empty()
    }

    fn advance_to(&mut self, log_capacity: f64) {
        let units = ((WHOLE_WAY * log_capacity / self.target) as u64).max(self.units_done);
        self.progress.advance(units - self.units_done);
        self.units_done = units;
    }

    fn tolerance(&self) -> f64 {
        RELATIVE_TOLERANCE * self.equations.model().turnover().iter().copied().fold(0.0, f64::max)
    }

    fn spectrum(&self, state: &State) -> Result<Spectrum> {
        check_wanted(self.progress)?;
        self.engine.spectrum(&state.jacobian(self.equations), self.tolerance())
    }

    /// Of the leading mode.
    fn mechanism(&self, state: &State) -> Result<Option<Mechanism>> {
        if self.extent == Extent::FirstEvent {
            return Ok(None);
        }
        let model = self.equations.model();
        let names: Vec<String> = state.present().into_iter().map(|species| model.names()[species].clone()).collect();
        Mechanism::of_matrix(&state.jacobian(self.equations), self.tolerance(), &names, model.time_unit()).map(Some)
    }

    fn probes(&mut self, stretch: &Stretch) -> Result<Vec<Probe>> {
        let mut last = stretch.length();
        if let (End::Fold, [.., before, _]) = (&stretch.end, &stretch.marks[..]) {
            last -= BEFORE_A_FOLD * (last - before);
        }
        let mut probes: Vec<Probe> = Vec::new();
        for (&mark, node) in stretch.marks.iter().zip(&stretch.nodes) {
            // Steps are short where the branch bends, and that is where its verdict is most likely to change.
            let is_due = |probe: &Probe| {
                let steps = stretch.marks.iter().filter(|&&other| other > probe.t && other <= mark).count();
                mark - probe.t >= PROBES_APART || (steps >= 4 && mark - probe.t > NARROWEST)
            };
            if mark >= last || probes.last().is_none_or(is_due) {
                let probe = Probe::new(mark.min(last), &self.spectrum(&stretch.state(mark.min(last))?)?);
                probes.push(probe);
                self.advance_to(node.parameter());
                if mark >= last || (self.extent == Extent::FirstEvent && probe.verdict != Verdict::Stable) {
                    break;
                }
            }
        }
        // As a biomass soars, its own rate fades into the tolerance. That is no change of the verdict.
        while matches!(stretch.end, End::Soaring(_))
            && probes.len() > 1
            && probes[probes.len() - 1].verdict == Verdict::Marginal
        {
            probes.pop();
        }
        probe::refined(probes, NARROWEST, &|length| self.spectrum(&stretch.state(length)?))
    }

    /// Adds the stations of a stretch, and the changes of its verdict.
    fn scan(&mut self, stretch: &Stretch) -> Result<()> {
        let probes = self.probes(stretch)?;
        let mut nodes = stretch.marks.iter().zip(&stretch.nodes).peekable();
        for (place, probe) in probes.iter().enumerate() {
            if (probe.verdict == Verdict::Stable) == self.is_stable || self.has_enough() {
                continue;
            }
            let (length, frequency, telling) = match place.checked_sub(1) {
                Some(before) => {
                    let spectrum_at = |length: f64| self.spectrum(&stretch.state(length)?);
                    let found = crossing::of_verdict(&spectrum_at, [probes[before].t, probe.t])?;
                    (
                        found.place,
                        (found.kind == Bifurcation::Hopf).then_some(found.frequency),
                        stretch.state(found.place)?,
                    )
                }
                // A loss can change the verdict at once. The mode is then that of the side which is not stable.
                None => {
                    let before = self.stations.last().filter(|_| !self.is_stable);
                    let unstable = before.map_or_else(|| stretch.state(0.0), |station| Ok(station.state.clone()))?;
                    (0.0, self.spectrum(&unstable)?.period().map(|period| TAU / period), unstable)
                }
            };
            while let Some((_, node)) = nodes.next_if(|&(&mark, _)| mark < length) {
                self.add_station(&stretch.community.state(&node.place));
            }
            let state = stretch.state(length)?;
            self.is_stable = !self.is_stable;
            self.add_station(&state);
            self.events.push(Event {
                period: frequency.map(|frequency| TAU / frequency),
                frequency,
                follows_loss: place == 0,
                mechanism: self.mechanism(&telling)?,
                ..self.event(if frequency.is_some() { EventKind::Hopf } else { EventKind::Zero }, &state)
            });
        }
        nodes.for_each(|(_, node)| self.add_station(&stretch.community.state(&node.place)));
        Ok(())
    }

    fn add_station(&mut self, state: &State) {
        let is_new = self.stations.last().is_none_or(|last| last.is_stable != self.is_stable || last.state != *state);
        if self.extent == Extent::FirstEvent {
            self.stations = vec![Station { state: state.clone(), is_stable: self.is_stable, exponents: Vec::new() }];
        } else if is_new {
            let of = |species: usize| self.equations.exponents(species, &state.logs, state.log_capacity);
            let exponents = (0..state.logs.len()).map(of).collect();
            self.stations.push(Station { state: state.clone(), is_stable: self.is_stable, exponents });
        }
    }

    fn event(&self, kind: EventKind, state: &State) -> Event {
        Event {
            kind,
            capacity: state.log_capacity.exp(),
            species: None,
            period: None,
            frequency: None,
            stable: self.is_stable,
            follows_loss: false,
            mechanism: None,
            biomass: state.biomass(),
        }
    }

    fn add_losses(&mut self, lost: &[usize], state: &State, follows_loss: bool) {
        for &species in lost {
            let species = Some(self.equations.model().names()[species].clone());
            self.events.push(Event { species, follows_loss, ..self.event(EventKind::Loss, state) });
        }
    }
}
