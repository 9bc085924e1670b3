//! Axes, and the grids that they span.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Error, Result, invalid, require};

/// One byte is held for each point.
const MAX_POINTS: usize = 200_000_000;
/// Keeps every product of parameters far from overflow.
const MAX_MAGNITUDE: f64 = 1e6;

/// One value, or evenly spaced values with both ends included. Written `1.5` or `LO:HI:N`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Axis {
    low: f64,
    high: f64,
    count: usize,
}

impl Axis {
    /// An axis that stays at one value.
    pub fn fixed(value: f64) -> Result<Self> {
        Self::range(value, value, 1)
    }

    /// `count` values from `low` to `high`.
    pub fn range(low: f64, high: f64, count: usize) -> Result<Self> {
        for end in [low, high] {
            require!(end.is_finite(), "{end} is not a finite number");
            require!(end.abs() <= MAX_MAGNITUDE, "{end:e} is beyond the limit of ±{MAX_MAGNITUDE:e}");
        }
        require!(count > 0, "the axis {low}:{high}:0 is empty; give it at least 2 points");
        require!(low <= high, "the axis {low}:{high}:{count} is reversed; write {high}:{low}:{count}");
        require!(count > 1 || low == high, "one point cannot include both {low} and {high}; give one value instead");
        require!(count == 1 || low < high, "the axis {low}:{high}:{count} has an empty range; write {low} to fix it");
        require!(count <= MAX_POINTS, "an axis of {count} points is beyond the limit of {MAX_POINTS} grid points");
        // Adding zero turns -0 into 0.
        Ok(Self { low: low + 0.0, high: high + 0.0, count })
    }

    /// The first value.
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The last value.
    pub fn high(&self) -> f64 {
        self.high
    }

    /// The number of values.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The values, rising.
    pub fn values(&self) -> impl Iterator<Item = f64> + use<> {
        let axis = *self;
        (0..self.count).map(move |index| axis.value(index))
    }

    /// A fixed value that the caller knows to be valid.
    pub(crate) const fn known(value: f64) -> Self {
        Self::known_range((value, value), 1)
    }

    pub(crate) const fn known_range((low, high): (f64, f64), count: usize) -> Self {
        Self { low, high, count }
    }

    /// `count` values over a valid range, or one if the range is empty.
    pub(crate) fn spanning(low: f64, high: f64, count: usize) -> Self {
        Self { low, high, count: if low < high { count } else { 1 } }
    }

    /// The same range with at most `count` values.
    pub(crate) fn thinned(&self, count: usize) -> Self {
        Self { count: self.count.min(count.max(2)), ..*self }
    }

    pub(crate) fn is_swept(&self) -> bool {
        self.count > 1
    }

    pub(crate) fn value(&self, index: usize) -> f64 {
        match index {
            0 => self.low,
            _ if index + 1 == self.count => self.high,
            // Dividing last puts round values, such as F = 1, exactly on the grid.
            _ => {
                let steps = (self.count - 1) as f64;
                (self.low * (steps - index as f64) + self.high * index as f64) / steps
            }
        }
    }

    /// The value a `share` of the way from the first to the last.
    pub(crate) fn at_share(&self, share: f64) -> f64 {
        self.low + share * (self.high - self.low)
    }
}

impl FromStr for Axis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |part: &str| part.parse::<f64>().map_err(|_| invalid!("{part:?} is not a number"));
        match text.split(':').map(str::trim).collect::<Vec<_>>()[..] {
            [value] => Self::fixed(number(value)?),
            [low, high, count] => {
                let count = count.parse().map_err(|_| invalid!("{count:?} is not a whole number of points"))?;
                Self::range(number(low)?, number(high)?, count)
            }
            _ => Err(invalid!("{text:?} is not an axis; write a value, or LO:HI:N as in 0:1:100")),
        }
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_swept() { write!(out, "{}:{}:{}", self.low, self.high, self.count) } else { self.low.fmt(out) }
    }
}

impl Serialize for Axis {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        if self.is_swept() { out.collect_str(self) } else { out.serialize_f64(self.low) }
    }
}

impl<'de> Deserialize<'de> for Axis {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "an axis is a number, text of the form \"LO:HI:N\", or (low, high, count)")]
        enum Written {
            Value(f64),
            Text(String),
            Ends(f64, f64, f64),
            /// As a package marks a list or an array, which three values must not pass for ends and a count.
            Listed {
                values: Vec<f64>,
            },
        }
        let axis = match Written::deserialize(input)? {
            Written::Value(value) => Self::fixed(value),
            Written::Text(text) => text.parse(),
            Written::Ends(low, high, count) => format!("{low}:{high}:{count}").parse(),
            Written::Listed { values } => Self::through(&values),
        };
        axis.map_err(serde::de::Error::custom)
    }
}

impl Axis {
    fn through(values: &[f64]) -> Result<Self> {
        let (&low, &high) = values.first().zip(values.last()).ok_or_else(|| invalid!("the axis is empty"))?;
        require!(low <= high, "the values of an axis must rise");
        let axis = Self::range(low, high, values.len())?;
        let is_even = axis.values().zip(values).all(|(even, value)| (even - value).abs() <= 1e-9 * (high - low));
        require!(
            is_even,
            "the values of an axis must be evenly spaced; for N values from LO to HI, give the text \"LO:HI:N\""
        );
        Ok(axis)
    }
}

/// Every combination of some axes' values. Points are numbered with the last axis changing fastest.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Grid {
    axes: Vec<Axis>,
    strides: Vec<usize>,
    points: usize,
}

impl Grid {
    pub fn new(axes: Vec<Axis>) -> Result<Self> {
        let points: f64 = axes.iter().map(|axis| axis.count as f64).product();
        require!(
            points <= MAX_POINTS as f64,
            "the grid has {points} points, beyond the limit of {MAX_POINTS}; use fewer points on an axis"
        );
        let strides = (0..axes.len()).map(|k| axes[k + 1..].iter().map(Axis::count).product()).collect();
        Ok(Self { axes, strides, points: points as usize })
    }

    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    pub fn points(&self) -> usize {
        self.points
    }

    /// Such as "50 × 100 × 5 points".
    pub fn size_in_words(&self) -> String {
        let counts: Vec<String> =
            self.axes.iter().filter(|axis| axis.is_swept()).map(|axis| axis.count.to_string()).collect();
        if counts.is_empty() { "1 point".into() } else { format!("{} points", counts.join(" × ")) }
    }

    /// The lowest corner of the cell that holds these coordinates, which lie within the ranges.
    pub fn cell_of(&self, coordinates: &[f64]) -> usize {
        let offset = |((axis, stride), value): ((&Axis, &usize), &f64)| match axis.is_swept() {
            true => {
                let steps = (value - axis.low) / (axis.high - axis.low) * (axis.count - 1) as f64;
                (steps as usize).min(axis.count - 2) * stride
            }
            false => 0,
        };
        self.axes.iter().zip(&self.strides).zip(coordinates).map(offset).sum()
    }

    /// All corners of the cell with this lowest one.
    pub fn corners(&self, cell: usize) -> Vec<usize> {
        let mut corners = vec![cell];
        for axis in (0..self.axes.len()).filter(|&axis| self.axes[axis].is_swept()) {
            corners.extend(corners.clone().into_iter().map(|corner| corner + self.strides[axis]));
        }
        corners
    }

    /// How far apart the numbers of two neighbours along an axis are.
    pub fn stride(&self, axis: usize) -> usize {
        self.strides[axis]
    }

    /// Which of the axis's values the point has.
    pub fn position(&self, point: usize, axis: usize) -> usize {
        point / self.strides[axis] % self.axes[axis].count
    }

    pub fn coordinate(&self, point: usize, axis: usize) -> f64 {
        self.axes[axis].value(self.position(point, axis))
    }

    pub fn coordinates(&self, point: usize) -> Vec<f64> {
        (0..self.axes.len()).map(|axis| self.coordinate(point, axis)).collect()
    }

    /// The `index`-th of a sequence of points that fills the grid's box evenly and avoids round values.
    pub fn generic_point(&self, index: usize) -> Vec<f64> {
        const PRIMES: [f64; 8] = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0];
        let shares = PRIMES.iter().cycle().map(|prime| ((index + 1) as f64 * prime.sqrt()).fract());
        self.axes.iter().zip(shares).map(|(axis, share)| axis.at_share(share)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ends_and_round_values_are_exact() {
        let values: Vec<f64> = "-1:1:21".parse::<Axis>().unwrap().values().collect();
        assert_eq!([values[0], values[10], values[13], values[20]], [-1.0, 0.0, 0.3, 1.0]);
    }

    #[test]
    fn the_last_axis_changes_fastest() {
        let grid = Grid::new(vec!["0:1:2".parse().unwrap(), "0:2:3".parse().unwrap()]).unwrap();
        assert_eq!(grid.coordinates(1), [0.0, 1.0]);
        assert_eq!(grid.coordinates(5), [1.0, 2.0]);
    }
}
