//! The phase plane of a model with two variables: nullclines, trajectories and basins.

use crate::dynamics::fixed_point::FixedPoint;
use crate::error::{Error, Result};
use crate::numerics::ode::{Method, Rates, Solver};
use crate::numerics::{Axis, Progress, Verdict, check_wanted, roots};

pub(crate) type Place = [f64; 2];

/// Nullclines are found on this many points a side.
const NULLCLINE_POINTS: usize = 161;
/// Basins are sampled on blocks of this many cells, and finer only where a block's corners differ.
const BLOCK: usize = 8;
pub(crate) const BASIN_POINTS: usize = 12 * BLOCK + 1;
/// As shares of the plane.
const STARTS: [Place; 10] = [
    [0.02, 0.1],
    [0.1, 0.02],
    [0.04, 0.04],
    [0.02, 0.6],
    [0.6, 0.02],
    [0.15, 0.98],
    [0.98, 0.15],
    [0.55, 0.98],
    [0.98, 0.55],
    [0.98, 0.9],
];
/// A run has reached a stable point once it is within this share of the plane.
const ARRIVED: f64 = 0.004;
/// A biomass this far below the plane's top is gone, and stands for zero.
const VANISHED: f64 = 1e-12;
/// A run that has not arrived ends after it has travelled this many sides of the plane, as on a cycle.
const LONGEST_WAY: f64 = 12.0;

/// A fixed point, which may lie on an axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rest {
    pub at: Place,
    pub verdict: Verdict,
}

#[derive(Debug, Clone)]
pub(crate) struct Portrait {
    /// The plane runs from zero to here.
    pub extent: Place,
    /// For each variable, the short segments on which it does not change.
    pub nullclines: [Vec<[Place; 2]>; 2],
    pub rests: Vec<Rest>,
    pub trajectories: Vec<Vec<Place>>,
    /// Row by row, the place in `rests` that a start leads to. It is empty if none is stable.
    pub basins: Vec<Option<usize>>,
    /// Runs that the solver could not finish, as where a power law explodes.
    pub stalled: usize,
}

struct Plane<'a> {
    /// Each variable's rate of change over its value, from the logarithms of both.
    growth: Rates<'a>,
    extent: Place,
}

impl Plane<'_> {
    fn growth_at(&self, place: Place) -> Place {
        let mut out = [0.0; 2];
        (self.growth)(&[0, 1].map(|k| place[k].max(VANISHED * self.extent[k]).ln()), &mut out);
        out
    }

    fn distance(&self, a: Place, b: Place) -> f64 {
        ((a[0] - b[0]) / self.extent[0]).hypot((a[1] - b[1]) / self.extent[1])
    }

    /// The fixed points of one variable alone, up to `reach`.
    fn rests_on_axis(&self, own: usize, reach: f64) -> Result<Vec<Rest>> {
        let on_axis = |value: f64| if own == 0 { [value, 0.0] } else { [0.0, value] };
        let growth = |log: f64| self.growth_at(on_axis(log.exp()))[own];
        let axis = Axis::known_range(((1e-4 * self.extent[own]).ln(), reach.ln()), 400);
        let rest = |log: f64| {
            let slope = growth(log + 1e-5) - growth(log - 1e-5);
            let invasion = self.growth_at(on_axis(log.exp()))[1 - own];
            let verdict = match slope < 0.0 {
                true if invasion.abs() < 1e-9 => Verdict::Marginal,
                true if invasion < 0.0 => Verdict::Stable,
                _ => Verdict::Unstable,
            };
            Rest { at: on_axis(log.exp()), verdict }
        };
        Ok(roots::all(growth, axis, &axis.values().map(growth).collect::<Vec<f64>>())?.into_iter().map(rest).collect())
    }

    /// By marching squares, with each crossing interpolated along its edge.
    fn nullclines(&self) -> [Vec<[Place; 2]>; 2] {
        let last = NULLCLINE_POINTS - 1;
        let place = |node: [usize; 2]| [0, 1].map(|k| self.extent[k] * (node[k] as f64).max(0.05) / last as f64);
        let nodes = (0..=last).flat_map(|row| (0..=last).map(move |column| [column, row]));
        let rates: Vec<Place> = nodes.map(|node| self.growth_at(place(node))).collect();
        [0, 1].map(|own| {
            let crossing = |ends: [[usize; 2]; 2]| {
                let [from, to] = ends.map(|[column, row]| rates[row * NULLCLINE_POINTS + column][own]);
                let [start, end] = ends.map(place);
                ((from > 0.0) != (to > 0.0))
                    .then(|| [0, 1].map(|k| start[k] + from / (from - to) * (end[k] - start[k])))
            };
            let in_cell = |[x, y]: [usize; 2]| -> Vec<[Place; 2]> {
                let corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]];
                let found: Vec<Place> = (0..4).filter_map(|k| crossing([corners[k], corners[(k + 1) % 4]])).collect();
                found.chunks_exact(2).map(|pair| [pair[0], pair[1]]).collect()
            };
            (0..last).flat_map(|row| (0..last).map(move |column| [column, row])).flat_map(in_cell).collect()
        })
    }
}

/// Follows starts to wherever they lead.
struct Runner<'a> {
    plane: &'a Plane<'a>,
    rests: &'a [Rest],
    progress: &'a dyn Progress,
    stalled: usize,
}

impl Runner<'_> {
    /// The way from a start, given in shares of the plane, and the stable point that it reaches.
    fn run(&mut self, shares: Place) -> Result<(Vec<Place>, Option<usize>)> {
        check_wanted(self.progress)?;
        let Self { plane, rests, .. } = *self;
        let start = [0, 1].map(|k| shares[k].max(0.002) * plane.extent[k]);
        let reached = |at: Place| {
            rests.iter().position(|rest| rest.verdict == Verdict::Stable && plane.distance(at, rest.at) < ARRIVED)
        };
        let speed = plane.growth_at(start).into_iter().map(f64::abs).fold(1e-300, f64::max);
        let solver =
            Solver { method: Method::Implicit, relative_tolerance: 1e-7, absolute_tolerance: 1e-7, max_steps: 20_000 };
        let mut way = vec![start];
        let mut length = 0.0;
        let outcome = solver.advance(plane.growth, &mut start.map(f64::ln), [0.0, 1e9 / speed], &mut |step| {
            let at = [step.state[0].exp(), step.state[1].exp()];
            length += plane.distance(way[way.len() - 1], at);
            way.push(at);
            let is_gone = (0..2).all(|k| at[k] < VANISHED * plane.extent[k]);
            Ok((reached(at).is_some() || length > LONGEST_WAY || is_gone).then_some(step.to))
        });
        match outcome {
            Err(Error::Numerical(_)) => self.stalled += 1,
            other => drop(other?),
        }
        let end = reached(way[way.len() - 1]);
        Ok((way, end))
    }

    fn basins(&mut self) -> Result<Vec<Option<usize>>> {
        let mut ends: Vec<Option<usize>> = vec![None; BASIN_POINTS * BASIN_POINTS];
        let mut step = BLOCK;
        while step > 0 {
            for (row, column) in (0..BASIN_POINTS)
                .step_by(step)
                .flat_map(|row| (0..BASIN_POINTS).step_by(step).map(move |column| (row, column)))
            {
                let around =
                    |index: usize| [index / (2 * step), index.div_ceil(2 * step)].map(|block| 2 * step * block);
                let is_alike = step < BLOCK && {
                    let corners = around(row).map(|row| around(column).map(|column| ends[row * BASIN_POINTS + column]));
                    corners.as_flattened().iter().all(|end| *end == corners[0][0])
                };
                ends[row * BASIN_POINTS + column] = match is_alike {
                    true => ends[around(row)[0] * BASIN_POINTS + around(column)[0]],
                    false => self.run([column, row].map(|index| index as f64 / (BASIN_POINTS - 1) as f64))?.1,
                };
            }
            step /= 2;
        }
        Ok(ends)
    }
}

impl Portrait {
    /// `growth` takes logarithms, and `inner` are the positive fixed points.
    ///
    /// `has_axes` tells whether the equations hold where a variable is zero, as power laws do not.
    pub fn compute(growth: Rates, inner: &[FixedPoint], has_axes: bool, progress: &dyn Progress) -> Result<Self> {
        let mut rests: Vec<Rest> = inner
            .iter()
            .map(|point| Rest { at: [point.state[0], point.state[1]], verdict: point.spectrum.verdict() })
            .collect();
        let reach = |rests: &[Rest], k: usize| rests.iter().map(|rest| rest.at[k]).fold(0.0, f64::max);
        let known = [0, 1].map(|k| Some(reach(&rests, k)).filter(|&reach| reach > 0.0).unwrap_or(1.0));
        let mut plane = Plane { growth, extent: known };
        for own in (0..2).filter(|_| has_axes) {
            rests.extend(plane.rests_on_axis(own, 1e7 * known[own])?);
        }
        plane.extent =
            [0, 1].map(|k| (1.25 * reach(&rests, k)).max(if inner.is_empty() { 0.0 } else { 2.2 * known[k] }));
        plane.extent = [0, 1].map(|k| if plane.extent[k] > 0.0 { plane.extent[k] } else { known[k] });
        if has_axes {
            let is_stable = plane.growth_at([0.0; 2]).iter().all(|&rate| rate < 0.0);
            rests.push(Rest { at: [0.0; 2], verdict: if is_stable { Verdict::Stable } else { Verdict::Unstable } });
        }
        let mut runner = Runner { plane: &plane, rests: &rests, progress, stalled: 0 };
        let trajectories = STARTS.into_iter().map(|start| Ok(runner.run(start)?.0)).collect::<Result<_>>()?;
        let has_attractor = rests.iter().any(|rest| rest.verdict == Verdict::Stable);
        let basins = if has_attractor { runner.basins()? } else { Vec::new() };
        let stalled = runner.stalled;
        Ok(Self { extent: plane.extent, nullclines: plane.nullclines(), rests, trajectories, basins, stalled })
    }

    pub fn note(&self) -> Option<String> {
        let runs = crate::text::counted(self.stalled, "run");
        (self.stalled > 0).then(|| format!("in the phase portrait, {runs} stalled the solver, and end where they did"))
    }
}
