//! Curves of folds in two parameters, and the cusps at which they meet.
//!
//! At a fold, the residual and its slope along the coordinate both vanish. For each coordinate that is two equations in
//! the two parameters, so the coordinate leads smoothly along the curve, and through a cusp, where the curve turns back.

use super::branch::{Contour, EventKind};
use super::explicit::Explicit;
use crate::error::{Error, Result};
use crate::numerics::{Axis, roots};

type Place = [f64; 2];

const STEP: f64 = 0.01;
/// Of the central difference that gives the slope.
const SLOPE_STEP: f64 = 1e-4;

#[derive(Debug, Default, serde::Serialize)]
pub(crate) struct Folds {
    /// Each point has the varied parameter, and then the other.
    #[serde(rename = "fold_curves")]
    pub curves: Vec<Vec<Place>>,
    pub cusps: Vec<Place>,
}

struct Tracer<'a> {
    model: &'a dyn Explicit,
    keys: [&'a str; 2],
    ranges: [Axis; 2],
}

impl Tracer<'_> {
    fn model_at(&self, place: Place) -> Box<dyn Explicit> {
        let mut model = self.model.boxed();
        (0..2).for_each(|k| model.assign(self.keys[k], place[k]));
        model
    }

    /// The fold at a coordinate, from a place near it.
    fn fold(&self, coordinate: f64, near: Place) -> Result<Option<Place>> {
        let place = |shares: Place| [0, 1].map(|k| near[k] + shares[k] * self.span(k));
        let equations = |shares: Place| {
            let model = self.model_at(place(shares));
            let [before, after] = [-SLOPE_STEP, SLOPE_STEP].map(|step| model.residual(coordinate + step));
            Ok([model.residual(coordinate), (after - before) / (2.0 * SLOPE_STEP)])
        };
        Ok(roots::newton(equations, [0.0; 2], 1.0)?.map(place))
    }

    fn span(&self, k: usize) -> f64 {
        self.ranges[k].high() - self.ranges[k].low()
    }

    /// In shares of the ranges.
    fn between(&self, from: Place, to: Place) -> Place {
        [0, 1].map(|k| (to[k] - from[k]) / self.span(k))
    }

    /// From a fold in one direction of the coordinate, until the curve leaves the ranges or a biomass vanishes.
    fn half(&self, mut coordinate: f64, mut place: Place, step: f64) -> Result<Vec<(f64, Place)>> {
        let (low, high) = self.model.coordinate_range();
        let is_within =
            |place: Place| (0..2).all(|k| (self.ranges[k].low()..=self.ranges[k].high()).contains(&place[k]));
        let mut points: Vec<(f64, Place)> = Vec::new();
        while is_within(place) && (low..high).contains(&coordinate) {
            coordinate += step;
            let Some(next) = self.fold(coordinate, place)?.filter(|&next| self.model_at(next).is_positive(coordinate))
            else {
                break;
            };
            place = next;
            points.push((coordinate, place));
        }
        Ok(points)
    }

    /// Where the curve turns back between the first and the last of three points, if it does.
    fn cusp(&self, [(first, before), (_, here), (last, after)]: [(f64, Place); 3]) -> Result<Option<Place>> {
        let heading = self.between(before, here);
        let along = |from: Place, to: Place| -> f64 { (0..2).map(|k| heading[k] * self.between(from, to)[k]).sum() };
        if along(here, after) >= 0.0 {
            return Ok(None);
        }
        let speed = |coordinate: f64| {
            let [from, to] = [-0.1, 0.1].map(|share| self.fold(coordinate + share * STEP, here));
            let lost = || Error::Numerical("the curve of folds was lost at a cusp".into());
            from?.zip(to?).map(|(from, to)| along(from, to)).ok_or_else(lost)
        };
        let turn = roots::bracketed(speed, [(first, speed(first)?), (last, speed(last)?)], 1e-6)?;
        self.fold(turn, here)
    }
}

impl Folds {
    /// The curves through the folds of a contour along the first of `keys`, at the model's value of the second.
    pub fn compute(model: &dyn Explicit, contour: &Contour, keys: [&str; 2], ranges: [Axis; 2]) -> Result<Self> {
        let tracer = Tracer { model, keys, ranges };
        let other = model.value_of(keys[1])?;
        let stations = contour.branches.iter().flat_map(|branch| &branch.stations);
        let mut folds = Self::default();
        let mut traced: Vec<(f64, Place)> = Vec::new();
        for station in stations.filter(|station| station.event == Some(EventKind::Fold)) {
            let start = [station.value, other];
            let at_start = tracer.model_at(start);
            let excess = |coordinate: f64| at_start.state(coordinate)[0] - station.point.state[0];
            let (low, high) = model.coordinate_range();
            let coordinate = roots::bracketed(|at| Ok(excess(at)), [low, high].map(|end| (end, excess(end))), 1e-12)?;
            let near = traced.iter().filter(|(other, _)| (other - coordinate).abs() < STEP);
            let known = near.map(|&(_, place)| tracer.fold(coordinate, place)).collect::<Result<Vec<_>>>()?;
            if known.into_iter().flatten().any(|fold| roots::distance(tracer.between(fold, start), [0.0; 2]) < 1e-4) {
                continue;
            }
            let backward = tracer.half(coordinate, start, -STEP)?.into_iter().rev();
            let curve: Vec<(f64, Place)> =
                backward.chain([(coordinate, start)]).chain(tracer.half(coordinate, start, STEP)?).collect();
            for three in curve.windows(3) {
                folds.cusps.extend(tracer.cusp([three[0], three[1], three[2]])?);
            }
            folds.curves.push(curve.iter().map(|&(_, place)| place).collect());
            traced.extend(curve);
        }
        Ok(folds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::companions::equations::named::named;

    #[test]
    fn the_folds_of_the_outbreak_model_are_those_of_the_closed_form() {
        let model = named("outbreak").unwrap();
        let ranges = [Axis::known_range((0.2, 0.8), 2), Axis::known_range((1.0, 30.0), 2)];
        let contour = Contour::compute(&*model, "r", ranges[0], None, false, &()).unwrap();
        let Folds { curves, cusps } = Folds::compute(&*model, &contour, ["r", "k"], ranges).unwrap();
        let root = 27f64.sqrt();
        assert!(
            curves.len() == 1 && cusps.len() == 1 && roots::distance(cusps[0], [root / 8.0, root]) < 1e-6,
            "{cusps:?}"
        );
        // k = 2x³ / (x² − 1) and r = 2x³ / (1 + x²)², so the ratio k / r gives a quadratic in x².
        for &[r, k] in &curves[0] {
            let half = (k / r - 2.0) / 2.0;
            let squares = [-1.0, 1.0].map(|sign| half + sign * (half * half - 1.0 - k / r).max(0.0).sqrt());
            assert!(
                squares.iter().any(|square| (2.0 * square.powf(1.5) / (square - 1.0) / k - 1.0).abs() < 1e-5),
                "{r}, {k}"
            );
        }
    }
}
