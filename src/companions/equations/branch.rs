//! Follows fixed points through folds as one parameter changes, by pseudo-arclength continuation.

use rayon::prelude::*;
use serde::Serialize;

use super::explicit::Explicit;
use crate::dynamics::fixed_point::FixedPoint;
use crate::error::{Error, Result};
use crate::numerics::continuation::{CROSSING, Curve, Node, Pace, Walk};
use crate::numerics::crossing::{self, Bifurcation};
use crate::numerics::roots::distance;
use crate::numerics::{Axis, Matrix, Progress, Verdict, check_wanted, roots};
use crate::sorting::Arrange;

/// The parameter's range is 1 long in the plane of the search, and so are this many units of the coordinate.
const COORDINATE_UNIT: f64 = 10.0;
const STEP: f64 = 0.002;
const PACE: Pace = Pace { longest_step: STEP, sharpest_turn: 0.1 };
const MAX_STEPS: usize = 20_000;
/// Curves are started from the roots at this many values of the parameter.
const SEEDS: usize = 41;
/// Cycles are simulated at about this many points of a branch.
const CYCLE_POINTS: usize = 40;

/// The scaled coordinate, and the share of the parameter's range.
type Place = [f64; 2];
type Marked = (Place, Option<EventKind>);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum EventKind {
    Fold,
    Hopf,
    /// A biomass reaches zero, and the branch ends.
    Extinction,
    /// Two branches cross, as the unit point's does with its neighbours.
    Crossing,
}

impl EventKind {
    pub fn key(self) -> &'static str {
        ["fold", "hopf", "extinction", "crossing"][self as usize]
    }

    pub fn in_words(self) -> &'static str {
        ["fold", "Hopf point", "a species vanishes", "branches cross"][self as usize]
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Station {
    /// Of the parameter.
    pub value: f64,
    pub point: FixedPoint,
    pub event: Option<EventKind>,
    /// At a Hopf point.
    pub frequency: Option<f64>,
}

/// A curve of positive fixed points.
#[derive(Debug, Clone)]
pub(crate) struct Branch {
    pub stations: Vec<Station>,
}

/// The branches at one setting of the other parameters.
#[derive(Default)]
pub(crate) struct Contour {
    pub label: String,
    pub branches: Vec<Branch>,
    /// The parameter, and the least and greatest first variable.
    pub cycles: Vec<[f64; 3]>,
    /// Why the simulation of a cycle failed, for each that did.
    pub failures: Vec<String>,
}

impl Contour {
    /// `key` varies over the range. `other` is the parameter and value that tell this contour from others.
    pub fn compute(
        model: &dyn Explicit,
        key: &str,
        range: Axis,
        other: Option<(&str, f64)>,
        with_cycles: bool,
        progress: &dyn Progress,
    ) -> Result<Self> {
        check_wanted(progress)?;
        let mut model = model.boxed();
        let mut label = String::new();
        if let Some((other, value)) = other {
            model.set(other, value)?;
            label = format!("{other} = {value}");
        }
        let branches = branches(&*model, key, range)?;
        let mut contour = Self { label, ..Self::default() };
        for run in branches.iter().filter(|_| with_cycles).flat_map(|branch| branch.cycles(&*model, key)) {
            match run {
                Err(Error::Numerical(cause)) => contour.failures.push(cause),
                outcome => contour.cycles.extend(outcome?),
            }
        }
        Ok(Self { branches, ..contour })
    }
}

struct Search<'a> {
    model: &'a dyn Explicit,
    key: &'a str,
    range: Axis,
}

fn dot(a: Place, b: Place) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn place_of(node: &Node) -> Place {
    [node.place[0], node.place[1]]
}

impl Curve for Search<'_> {
    fn linearise(&self, place: &[f64], values: &mut [f64], slopes: &mut Matrix) {
        let place = [place[0], place[1]];
        values[0] = self.residual(place);
        slopes.row_mut(0).copy_from_slice(&self.gradient(place));
    }
}

impl Search<'_> {
    fn model_at(&self, share: f64) -> Box<dyn Explicit> {
        let mut model = self.model.boxed();
        model.assign(self.key, self.range.at_share(share));
        model
    }

    fn residual(&self, [coordinate, share]: Place) -> f64 {
        self.model_at(share).residual(coordinate * COORDINATE_UNIT)
    }

    /// Differences in the parameter look inward, where the model is known to be valid.
    fn gradient(&self, [x, y]: Place) -> Place {
        let (here, inward) = (self.residual([x, y]), if y > 0.5 { -1e-8 } else { 1e-8 });
        [(self.residual([x + 1e-8, y]) - here) / 1e-8, (self.residual([x, y + inward]) - here) / inward]
    }

    /// Walks from a seed until the curve leaves the plane or closes.
    fn walk(&self, seed: Place, sense: f64) -> Result<Vec<Place>> {
        let mut places = vec![seed];
        let [across, up] = self.gradient(seed);
        let heading = [-up, across].map(|part| sense * part / across.hypot(up));
        if let Some(mut first) = Node::near(self, &seed, &heading, STEP) {
            first.place = seed.to_vec();
            let mut walk = Walk::new(self, first, [0.0, 1.0], PACE);
            for next in walk.by_ref().take(MAX_STEPS).map(|node| place_of(&node)) {
                let step = distance(places[places.len() - 1], next);
                places.push(next);
                let (low, high) = self.model_at(next[1]).coordinate_range();
                if !(low..=high).contains(&(next[0] * COORDINATE_UNIT)) {
                    return Ok(places);
                }
                if places.len() > 10 && distance(next, seed) < 0.7 * step {
                    places.push(seed);
                    return Ok(places);
                }
            }
            if walk.room() < CROSSING {
                return Ok(places);
            }
        } else if seed[1] == 0.0 || seed[1] == 1.0 {
            // Curves cross on the edge, and other seeds find them.
            return Ok(places);
        }
        let value = crate::text::rounded(self.range.at_share(places[places.len() - 1][1]));
        Err(Error::Numerical(format!(
            "the branch could not be followed beyond {} = {value}; try a narrower range",
            self.key
        )))
    }

    /// The place on the curve a share of the way between two neighbours.
    fn between(&self, [from, to]: [Place; 2], share: f64) -> Place {
        let chord = [0, 1].map(|k| from[k] + share * (to[k] - from[k]));
        // Newton's method fails only on the very spot where curves cross, which is on the chord too.
        Node::between(self, [&from, &to], share).map_or(chord, |node| place_of(&node))
    }

    fn least_biomass(&self, place: Place) -> f64 {
        self.model_at(place[1]).state(place[0] * COORDINATE_UNIT).into_iter().fold(f64::INFINITY, f64::min)
    }

    fn station(&self, place: Place, event: Option<EventKind>) -> Result<Station> {
        let point = self.model_at(place[1]).fixed_point(place[0] * COORDINATE_UNIT)?;
        Ok(Station { value: self.range.at_share(place[1]), point, event, frequency: None })
    }

    /// Cuts a curve into its positive stretches, each with the ends at which a biomass reaches zero marked.
    fn positive_parts(&self, curve: &[Place]) -> Result<Vec<Vec<Marked>>> {
        let mut parts = vec![Vec::new()];
        for (index, &place) in curve.iter().enumerate() {
            let pair = [curve[index.saturating_sub(1)], place];
            let least = pair.map(|place| self.least_biomass(place));
            if (least[0] > 0.0) != (least[1] > 0.0) {
                let share = roots::bracketed(
                    |share| Ok(self.least_biomass(self.between(pair, share))),
                    [(0.0, least[0]), (1.0, least[1])],
                    1e-12,
                )?;
                parts.extend((least[1] > 0.0).then(Vec::new));
                // Just inside, where the Jacobian still exists.
                let end = self.between(pair, share + if least[1] > 0.0 { 1e-9 } else { -1e-9 });
                parts.last_mut().into_iter().for_each(|part| part.push((end, Some(EventKind::Extinction))));
            }
            parts.last_mut().into_iter().filter(|_| least[1] > 0.0).for_each(|part| part.push((place, None)));
        }
        parts.retain(|part| part.len() > 1);
        Ok(parts)
    }

    fn branch(&self, part: &[Marked]) -> Result<Branch> {
        let mut stations = vec![self.station(part[0].0, part[0].1)?];
        for pair in part.windows(2) {
            let (places, next) = ([pair[0].0, pair[1].0], self.station(pair[1].0, pair[1].1)?);
            let spectrum_at = |share: f64| Ok(self.station(self.between(places, share), None)?.point.spectrum);
            let mut crossings = crossing::between(
                &spectrum_at,
                [(0.0, &stations[stations.len() - 1].point.spectrum), (1.0, &next.point.spectrum)],
                false,
            )?;
            // A vanishing species brings a zero eigenvalue that is no fold: there the curve does not turn.
            crossings.retain(|one| {
                one.kind == Bifurcation::Hopf
                    || self.gradient(places[0])[0] * self.gradient(places[1])[0] <= 0.0
                    || pair.iter().all(|end| end.1.is_none())
            });
            crossings.arrange_by(|a, b| a.place.total_cmp(&b.place));
            for one in crossings {
                let kind = match one.kind {
                    Bifurcation::Hopf => EventKind::Hopf,
                    _ if dot(self.gradient(places[0]), self.gradient(places[1])) < 0.0 => EventKind::Crossing,
                    _ => EventKind::Fold,
                };
                let station = self.station(self.between(places, one.place), Some(kind))?;
                stations
                    .push(Station { frequency: (one.kind == Bifurcation::Hopf).then_some(one.frequency), ..station });
            }
            stations.push(next);
        }
        Ok(Branch { stations })
    }
}

/// All branches that have a point at one of the seed values of the parameter `key`.
pub(crate) fn branches(model: &dyn Explicit, key: &str, range: Axis) -> Result<Vec<Branch>> {
    let search = Search { model, key, range };
    for end in [range.low(), range.high()] {
        let mut model = model.boxed();
        model.set(key, end).and_then(|()| model.check())?;
    }
    let mut curves: Vec<Vec<Place>> = Vec::new();
    // Round values come last, because they may lie on a crossing, from which no walk can start.
    for share in (0..SEEDS).map(|seed| (seed as f64 + std::f64::consts::FRAC_1_PI) / SEEDS as f64).chain([0.0, 1.0]) {
        for seed in search.model_at(share).roots()?.into_iter().map(|root| [root / COORDINATE_UNIT, share]) {
            if curves.iter().flatten().all(|&place| distance(place, seed) > STEP) {
                let forward = search.walk(seed, 1.0)?;
                let closed = forward.len() > 1 && forward.last() == Some(&seed);
                let backward = if closed { vec![seed] } else { search.walk(seed, -1.0)? };
                let mut curve: Vec<Place> = backward.into_iter().skip(1).rev().chain(forward).collect();
                if curve[0][0] > curve[curve.len() - 1][0] {
                    curve.reverse();
                }
                curves.push(curve);
            }
        }
    }
    let parts: Vec<_> = curves.iter().map(|curve| search.positive_parts(curve)).collect::<Result<_>>()?;
    parts.concat().iter().map(|part| search.branch(part)).collect()
}

impl Branch {
    /// The parameter, and the least and greatest first variable, of the cycles that grow from oscillating unstable
    /// points. A run that dies out or settles gives none.
    pub fn cycles(&self, model: &dyn Explicit, key: &str) -> Vec<Result<Option<[f64; 3]>>> {
        let oscillates = |station: &&Station| {
            station.point.spectrum.verdict() == Verdict::Unstable && station.point.spectrum.period().is_some()
        };
        let unstable: Vec<&Station> = self.stations.iter().filter(oscillates).collect();
        let cycle = |station: &&Station| {
            let (mut model, leading) = (model.boxed(), station.point.spectrum.values()[0]);
            model.assign(key, station.value);
            let period = std::f64::consts::TAU / leading.im.abs();
            let settled = (12.0 / leading.re).clamp(30.0 * period, 3000.0 * period);
            let start: Vec<f64> = station
                .point
                .state
                .iter()
                .enumerate()
                .map(|(index, biomass)| biomass * if index == 0 { 1.1 } else { 1.0 })
                .collect();
            let series = model.series(&start, Axis::known_range((settled, settled + 10.0 * period), 4000))?.whole()?;
            let range = crate::statistics::extremes(series.samples.iter().map(|(_, state)| state[0]));
            let cycle = range.filter(|&(low, high)| series.fate.is_none() && high > 1.001 * low);
            Ok(cycle.map(|(low, high)| [station.value, low, high]))
        };
        unstable.par_iter().step_by(unstable.len() / CYCLE_POINTS + 1).map(cycle).collect()
    }
}
