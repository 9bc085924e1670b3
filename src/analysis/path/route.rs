//! The way that a path takes through the parameters.

use crate::error::{Result, invalid, require};
use crate::model::{Axes, Parameter, Point, Space};
use crate::numerics::Axis;
use crate::sorting::Arrange;
use crate::text::{counted, rounded};

/// Behind a path, a parameter that changes but is not drawn gets this many values.
const UNDRAWN_VALUES: usize = 5;
/// Up to this many species, the profile behind a path is twice as fine as the default, which also has to cover M.
const MAX_SPECIES_FOR_FINE_BACKDROP: usize = 64;

/// A functional response. Enrichment takes S from 0 to 1, and F the way that the response dictates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Holling {
    /// Linear: F stays at 1.
    I,
    /// Saturating: F falls from 1 to 0.
    II,
    /// Sigmoid: F falls from 2 to 0.
    III,
}

impl Holling {
    pub(crate) fn numbered(number: u8) -> Result<Self> {
        match number {
            1 => Ok(Self::I),
            2 => Ok(Self::II),
            3 => Ok(Self::III),
            other => Err(invalid!("there is no Holling type {other}; choose 1, 2 or 3")),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        ["type I", "type II", "type III"][self as usize]
    }

    /// The feeding rate, with the prey's biomass in units of that which gives a rate of one half.
    pub(crate) fn rate(self, prey: f64) -> f64 {
        let [power, _] = self.feeding();
        if self == Self::I { prey / 2.0 } else { prey.powf(power) / (1.0 + prey.powf(power)) }
    }

    /// F at this biomass of prey.
    pub(crate) fn elasticity(self, prey: f64) -> f64 {
        let [power, _] = self.feeding();
        if self == Self::I { 1.0 } else { power / (1.0 + prey.powf(power)) }
    }

    /// F with scarce prey, and with plentiful prey.
    fn feeding(self) -> [f64; 2] {
        match self {
            Self::I => [1.0, 1.0],
            Self::II => [1.0, 0.0],
            Self::III => [2.0, 0.0],
        }
    }
}

/// Straight legs between waypoints. A place on it is given by `t`, which runs from 0 to 1 in proportion to length.
#[derive(Debug, Clone, PartialEq)]
pub struct Route {
    pub(crate) waypoints: Vec<Vec<f64>>,
    /// `t` at each waypoint.
    pub(super) marks: Vec<f64>,
    /// The model's parameters, each at its default value.
    space: Space,
    /// The two dimensions by which places on the route are told.
    pub(crate) named: [usize; 2],
    pub(crate) holling: Option<Holling>,
}

fn check_feeding(feeding: f64) -> Result<()> {
    require!(
        feeding >= 0.0,
        "the path reaches F = {feeding}, outside the valid range: feeding cannot fall as prey rises, so F must be at \
         least 0"
    );
    Ok(())
}

impl Route {
    /// The standard enrichment of this response. `others` gives M and the other parameters; its S and F are not used.
    pub fn holling(response: Holling, others: &Point) -> Result<Self> {
        let [poor, rich] = response.feeding();
        let at = |production: f64, feeding: f64| {
            others.with(Parameter::Production, production).with(Parameter::Feeding, feeding)
        };
        Ok(Self { holling: Some(response), ..Self::through(&[at(0.0, poor), at(1.0, rich)])? })
    }

    /// From the first point to the last. Fails without two different points, or where F is negative.
    pub fn through(points: &[Point]) -> Result<Self> {
        for point in points {
            Axes::at(point)?;
            check_feeding(point[Parameter::Feeding])?;
        }
        Self::named_by_movement(Axes::resting().space(), points.iter().map(|point| point.as_slice().to_vec()).collect())
    }

    /// The same for any [`System`](crate::System), through spaces of it that sweep nothing.
    pub fn between(points: &[Space]) -> Result<Self> {
        let first = points.first().filter(|first| first.len() > 1);
        let first = first.ok_or_else(|| invalid!("a path needs points with two parameters or more"))?;
        require!(points.iter().all(|point| point.keys() == first.keys()), "the points are of different models");
        Self::named_by_movement(first.clone(), points.iter().map(Space::point).collect::<Result<_>>()?)
    }

    fn named_by_movement(space: Space, waypoints: Vec<Vec<f64>>) -> Result<Self> {
        let stays = |index: usize| waypoints.windows(2).all(|leg| leg[0][index] == leg[1][index]);
        let mut named = space.choose_drawn(2, stays);
        named.sort_unstable();
        Self::new(space, [named[0], named[1]], waypoints)
    }

    /// A route for any model. A waypoint has a value for each dimension of the space.
    pub(crate) fn new(space: Space, named: [usize; 2], mut waypoints: Vec<Vec<f64>>) -> Result<Self> {
        waypoints.dedup();
        let mut marks = vec![0.0];
        let mut total = 0.0;
        for leg in waypoints.windows(2) {
            total += leg[0].iter().zip(&leg[1]).map(|(from, to)| (to - from).powi(2)).sum::<f64>().sqrt();
            marks.push(total);
        }
        require!(total > 0.0, "the path has no length: it starts and ends at one point");
        let marks = marks.into_iter().map(|mark| mark / total).collect();
        let route = Self { waypoints, marks, space, named, holling: None };
        for index in named.into_iter().filter(|&index| route.space[index].falls) {
            let (least, _) = route.range(index);
            check_feeding(least)?;
        }
        Ok(route)
    }

    /// The point at `t`.
    ///
    /// # Panics
    ///
    /// On the route of a custom model, which has [`Route::at`] instead.
    pub fn point(&self, t: f64) -> Point {
        Point::from_slice(&self.at(t))
    }

    /// Where the route leaves a parameter's usual range, for the user to read.
    pub fn notes(&self) -> Vec<String> {
        let note = |index: usize| {
            let (low, high) = self.space[index].usual_range;
            let (least, most) = self.range(index);
            let key = &self.space[index].key;
            (least < low || most > high).then(|| {
                format!("the path leaves the usual range of {key}, {low}..{high}; it is followed all the same")
            })
        };
        self.named.into_iter().filter_map(note).collect()
    }

    /// The dimensions by which a place on the route is told: the two named ones, and any other that moves.
    pub(crate) fn told(&self) -> Vec<usize> {
        let extent = self.extent();
        (0..extent.len()).filter(|index| self.named.contains(index) || extent[*index].axis.is_swept()).collect()
    }

    /// Such as "Holling type III, from S = 0, F = 2 to S = 1, F = 0; M = 1.5".
    pub(crate) fn describe(&self) -> String {
        let extent = self.extent();
        let moving = self.told();
        let place = |point: &[f64]| {
            let values = moving.iter().map(|&index| format!("{} = {}", extent[index].key, rounded(point[index])));
            values.collect::<Vec<_>>().join(", ")
        };
        let response = self.holling.map(|response| format!("Holling {}, ", response.name())).unwrap_or_default();
        let via = match self.waypoints.len() - 2 {
            0 => String::new(),
            count => format!(" through {}", counted(count, "waypoint")),
        };
        let last = &self.waypoints[self.waypoints.len() - 1];
        let way = format!("{response}from {}{via} to {}", place(&self.waypoints[0]), place(last));
        match extent.describe(&moving) {
            others if others.is_empty() => way,
            others => format!("{way}; {others}"),
        }
    }

    /// The value of each parameter at `t`, in the order of [`Space::keys`].
    pub fn at(&self, t: f64) -> Vec<f64> {
        let leg = self.marks.partition_point(|&mark| mark <= t).clamp(1, self.marks.len() - 1) - 1;
        let share = (t - self.marks[leg]) / (self.marks[leg + 1] - self.marks[leg]);
        // A leg can be too short for its ends to have different marks.
        let share = if share.is_finite() { share } else { 1.0 };
        self.waypoints[leg].iter().zip(&self.waypoints[leg + 1]).map(|(from, to)| from + share * (to - from)).collect()
    }

    /// The least and greatest value of a dimension on the way.
    fn range(&self, index: usize) -> (f64, f64) {
        let values = || self.waypoints.iter().map(|point| point[index]);
        (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max))
    }

    /// The dimensions across and up in a figure.
    pub(crate) fn drawn(&self) -> [usize; 2] {
        let mut drawn = self.named;
        drawn.arrange_by_key(|&index| !self.space[index].falls);
        drawn
    }

    /// The box around the route.
    pub(crate) fn extent(&self) -> Space {
        self.spanned(self.space.clone(), &[])
    }

    /// The drawn axes of the profile behind the route, which cover their usual ranges and the whole route.
    /// `axes` gives the resolution of a profile of this many species.
    pub(crate) fn usual_backdrop(&self, species: usize, axes: &Axes) -> Space {
        let fineness = if species <= MAX_SPECIES_FOR_FINE_BACKDROP { 2 } else { 1 };
        let count = fineness * axes[Parameter::Production].count();
        let mut space = self.space.clone();
        for index in self.named {
            let (least, most) = self.range(index);
            let (low, high) = space[index].usual_range;
            // F has twice the range of S.
            let count = if space[index].falls { 2 * count } else { count };
            space[index].axis = Axis::spanning(least.min(low), most.max(high), count);
        }
        space
    }

    /// The grid behind the route: these drawn axes, and the route's own range in every other dimension.
    pub(crate) fn backdrop(&self, drawn_axes: Space) -> Space {
        self.spanned(drawn_axes, &self.named)
    }

    fn spanned(&self, mut space: Space, kept: &[usize]) -> Space {
        for index in (0..space.len()).filter(|index| !kept.contains(index)) {
            let (least, most) = self.range(index);
            space[index].axis = Axis::spanning(least, most, UNDRAWN_VALUES);
        }
        space
    }
}
