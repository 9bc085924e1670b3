//! Named axes. Analyses and figures work on these, and so serve webs and custom models alike.

use std::ops::{Index, IndexMut};

use serde_json::{Map, Value};

use super::{Axes, Parameter, Point};
use crate::error::{Result, invalid, require};
use crate::numerics::{Axis, Grid};
use crate::sorting::Arrange;
use crate::text::{quoted, rounded, some_of};

/// One parameter, with the values that it takes.
#[derive(Debug, Clone, PartialEq)]
pub struct Dimension {
    pub(crate) key: String,
    pub(crate) symbol: String,
    pub(crate) meaning: String,
    pub(crate) axis: Axis,
    /// What is swept when no range is given.
    pub(crate) usual_range: (f64, f64),
    /// A value at which the parameter goes without saying. One that has none is always listed in tables.
    pub(crate) neutral: Option<f64>,
    /// Whether it is drawn across by default, falling to the right, as F is.
    pub(crate) falls: bool,
    /// How the command line sets it, up to the value.
    pub(crate) flag: String,
}

/// A value or an axis for each parameter of a [`System`](crate::System). It starts from
/// [`System::parameters`](crate::System::parameters).
#[derive(Debug, Clone, PartialEq)]
pub struct Space {
    /// Dimension `k` is variable `k` of the model's family of Jacobians.
    pub(crate) dimensions: Vec<Dimension>,
}

impl Index<usize> for Space {
    type Output = Dimension;

    fn index(&self, index: usize) -> &Dimension {
        &self.dimensions[index]
    }
}

impl IndexMut<usize> for Space {
    fn index_mut(&mut self, index: usize) -> &mut Dimension {
        &mut self.dimensions[index]
    }
}

impl Space {
    /// The parameters' names.
    pub fn keys(&self) -> Vec<&str> {
        self.dimensions.iter().map(|dimension| dimension.key.as_str()).collect()
    }

    /// The same with one parameter set. Fails on a name that the model lacks.
    pub fn with(mut self, key: &str, axis: Axis) -> Result<Self> {
        let index = self.find(key)?;
        self[index].axis = axis;
        Ok(self)
    }

    /// The values of a space that sweeps nothing.
    pub(crate) fn point(&self) -> Result<Vec<f64>> {
        for Dimension { flag, axis, .. } in &self.dimensions {
            require!(!axis.is_swept(), "{flag}{axis} is a range, but this needs one value");
        }
        Ok(self.corner())
    }

    pub(crate) fn len(&self) -> usize {
        self.dimensions.len()
    }

    /// The `wanted` dimensions of the lowest rank, in the order in which they are drawn: F first, and then the others.
    pub(crate) fn choose_drawn<Rank: Ord>(&self, wanted: usize, rank: impl Fn(usize) -> Rank) -> Vec<usize> {
        let place = |index: usize| (!self[index].falls, index);
        let mut chosen: Vec<usize> = (0..self.len()).collect();
        chosen.arrange_by_key(|&index| (rank(index), place(index)));
        chosen.truncate(wanted);
        chosen.arrange_by_key(|&index| place(index));
        chosen
    }

    /// The dimensions across and up where none are chosen: swept ones, F and S first.
    pub(crate) fn usual_plane(&self) -> [usize; 2] {
        let drawn = self.choose_drawn(2, |index| !self[index].axis.is_swept());
        [drawn[0], drawn[1]]
    }

    pub(crate) fn grid(&self) -> Result<Grid> {
        Grid::new(self.dimensions.iter().map(|dimension| dimension.axis).collect())
    }

    pub(crate) fn swept(&self) -> Vec<usize> {
        (0..self.len()).filter(|&index| self[index].axis.is_swept()).collect()
    }

    /// The dimensions that tables list.
    pub(crate) fn listed(&self) -> Vec<usize> {
        (0..self.len()).filter(|&index| self[index].neutral.is_none() || self[index].axis.is_swept()).collect()
    }

    /// The first value of every axis.
    pub(crate) fn corner(&self) -> Vec<f64> {
        self.dimensions.iter().map(|dimension| dimension.axis.low()).collect()
    }

    /// Case and the choice of `-` or `_` matter only where they tell two keys apart.
    pub(crate) fn find(&self, key: &str) -> Result<usize> {
        let plain = |key: &str| key.trim().replace('-', "_").to_lowercase();
        let keys = || self.dimensions.iter().map(|dimension| dimension.key.as_str());
        let found = keys().position(|own| own == key).or_else(|| keys().position(|own| plain(own) == plain(key)));
        found.ok_or_else(|| invalid!("{} is no parameter of this model; it has {}", quoted(key), some_of(keys())))
    }

    /// A point as a JSON object.
    pub(crate) fn named(&self, point: &[f64]) -> Map<String, Value> {
        self.dimensions.iter().zip(point).map(|(dimension, &value)| (dimension.key.clone(), value.into())).collect()
    }

    /// The parameters that a figure does not draw, but for those at their neutral values.
    pub(crate) fn describe(&self, drawn: &[usize]) -> String {
        self.phrases(drawn, true)
    }

    /// The same for a volume, which has ranges but no numbers of values.
    pub(crate) fn describe_ranges(&self) -> String {
        self.phrases(&[], false)
    }

    fn phrases(&self, drawn: &[usize], with_counts: bool) -> String {
        let others = self.dimensions.iter().enumerate().filter(|(index, one)| {
            !drawn.contains(index) && (one.axis.is_swept() || Some(one.axis.low()) != one.neutral)
        });
        let phrases = others.map(|(_, Dimension { key, meaning, axis, neutral, .. })| {
            let name = if neutral.is_none() { key } else { meaning };
            let count = if with_counts { format!("{} values of ", axis.count()) } else { String::new() };
            match axis.is_swept() {
                true => format!("{count}{name} from {} to {}", rounded(axis.low()), rounded(axis.high())),
                false => format!("{name} = {}", rounded(axis.low())),
            }
        });
        phrases.collect::<Vec<_>>().join("; ")
    }
}

impl Axes {
    pub(crate) fn space(&self) -> Space {
        let dimension = |(parameter, axis): (Parameter, Axis)| Dimension {
            key: parameter.key().into(),
            symbol: parameter.symbol().into(),
            meaning: parameter.meaning().into(),
            axis,
            usual_range: parameter.usual_range(),
            neutral: (parameter > Parameter::Mortality).then(|| Point::default()[parameter]),
            falls: parameter == Parameter::Feeding,
            flag: format!("{} ", parameter.flag()),
        };
        Space { dimensions: self.iter().map(dimension).collect() }
    }

    /// The inverse of [`Axes::space`], with a check of the values.
    pub(crate) fn of(space: &Space) -> Result<Self> {
        let axes = Self::from_fn(|parameter| space[parameter as usize].axis);
        axes.grid().map(|_| axes)
    }
}
