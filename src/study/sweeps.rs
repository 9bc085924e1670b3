//! The keys that fix or sweep parameters, and those that choose which are drawn.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::{Result, require};
use crate::formats::write::number_text;
use crate::model::{Axes, Parameter, Space};
use crate::numerics::Axis;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Sweeps {
    #[serde(rename = "S")]
    production: Option<Axis>,
    #[serde(rename = "F")]
    feeding: Option<Axis>,
    #[serde(rename = "M")]
    mortality: Option<Axis>,
    predator_exponent: Option<Axis>,
    switching: Option<Axis>,
    mortality_share: Option<Axis>,
    /// The parameters of a model that is no web.
    set: BTreeMap<String, Option<Axis>>,
}

impl Sweeps {
    pub fn slot(&mut self, key: &str) -> &mut Option<Axis> {
        let Self { production, feeding, mortality, predator_exponent, switching, mortality_share, set } = self;
        let mut own = Parameter::ALL.into_iter().zip([
            production,
            feeding,
            mortality,
            predator_exponent,
            switching,
            mortality_share,
        ]);
        own.find(|(parameter, _)| parameter.key() == key)
            .map_or_else(|| set.entry(key.to_owned()).or_default(), |(_, slot)| slot)
    }

    pub fn all_given(&self) -> BTreeMap<String, Axis> {
        let mut copy = self.clone();
        let shared = Parameter::ALL.map(|parameter| (parameter.key().to_owned(), *copy.slot(parameter.key())));
        shared.into_iter().chain(self.set.clone()).filter_map(|(key, axis)| Some((key, axis?))).collect()
    }

    /// The axis given for each dimension. Afterwards each stands under its dimension's own key.
    pub fn given(&mut self, space: &Space) -> Result<Vec<Option<Axis>>> {
        let mut axes = vec![None; space.0.len()];
        for (key, axis) in std::mem::take(self).all_given() {
            let index = space.find(&key)?;
            require!(axes[index].replace(axis).is_none(), "{key} is given twice");
            *self.slot(&space.0[index].key) = Some(axis);
        }
        Ok(axes)
    }

    /// Fills in the axes that were not given.
    pub fn fill_space(&mut self, defaults: &Space) -> Result<Space> {
        self.given(defaults)?;
        let mut space = defaults.clone();
        space
            .0
            .iter_mut()
            .for_each(|dimension| dimension.axis = *self.slot(&dimension.key).get_or_insert(dimension.axis));
        space.grid().map(|_| space)
    }

    pub fn fill(&mut self, defaults: &Axes) -> Result<Axes> {
        Axes::of(&self.fill_space(&defaults.space())?)
    }

    /// For a command that sweeps nothing.
    pub fn fill_fixed(&mut self, defaults: &Space) -> Result<Space> {
        let space = self.fill_space(defaults)?;
        for dimension in &space.0 {
            require!(
                !dimension.axis.is_swept(),
                "{}{} is a range, but this command needs one value",
                dimension.flag,
                dimension.axis
            );
        }
        Ok(space)
    }

    /// Fills in the axes, and which `wanted` dimensions are drawn: those named in `draw`, or else the swept ones, F and
    /// S first. A drawn dimension with no axis gets `count` values over its usual range, if it was named or if the
    /// defaults sweep nothing.
    pub fn fill_drawn(
        &mut self,
        draw: &mut Vec<String>,
        wanted: usize,
        defaults: &Space,
        count: usize,
    ) -> Result<(Space, Vec<usize>)> {
        require!(
            defaults.0.len() >= wanted,
            "this figure draws {wanted} parameters, but the model has {}",
            defaults.0.len()
        );
        let given = self.given(defaults)?;
        let mut drawn: Vec<usize> = draw.iter().map(|key| defaults.find(key)).collect::<Result<_>>()?;
        let widens = !drawn.is_empty() || defaults.swept().is_empty();
        if drawn.is_empty() {
            let mut order: Vec<usize> = (0..defaults.0.len()).collect();
            order.sort_by_key(|&index| !defaults.0[index].falls);
            let mut choice = order.clone();
            let can_widen = |index: usize| {
                widens && given[index].is_none() && defaults.0[index].usual_range.0 < defaults.0[index].usual_range.1
            };
            choice
                .sort_by_key(|&index| (!given[index].unwrap_or(defaults.0[index].axis).is_swept(), !can_widen(index)));
            drawn = order.into_iter().filter(|index| choice[..wanted].contains(index)).collect();
        }
        let distinct = drawn.iter().enumerate().all(|(place, index)| !drawn[..place].contains(index));
        require!(
            drawn.len() == wanted && distinct,
            "--draw needs {wanted} different parameters here, with commas between"
        );
        *draw = drawn.iter().map(|&index| defaults.0[index].key.clone()).collect();
        for (place, dimension) in drawn.iter().map(|&index| &defaults.0[index]).enumerate().filter(|_| widens) {
            // A third dimension runs into the page, where few values can be told apart.
            let count = if place < 2 { count.max(dimension.axis.count()) } else { 12 };
            let (low, high) = dimension.usual_range;
            self.slot(&dimension.key).get_or_insert(Axis::known_range((low, high), if low < high { count } else { 1 }));
        }
        Ok((self.fill_space(defaults)?, drawn))
    }

    /// [`Sweeps::fill_drawn`] for two of a web's parameters.
    pub fn fill_plane(&mut self, draw: &mut Vec<String>, defaults: &Axes) -> Result<(Axes, [Parameter; 2])> {
        let (space, drawn) = self.fill_drawn(draw, 2, &defaults.space(), defaults[Parameter::Production].count())?;
        Ok((Axes::of(&space)?, [0, 1].map(|k| Parameter::ALL[drawn[k]])))
    }
}

/// The grid as flags, so that it can be copied into a command.
pub(super) fn grid_line(space: &Space) -> Result<String> {
    let flags: Vec<String> = space.0.iter().map(|dimension| format!("{}{}", dimension.flag, dimension.axis)).collect();
    Ok(format!("grid: {} ({})", flags.join(" "), crate::text::counted(space.grid()?.points(), "point")))
}

/// Writes one CSV row for each point: its coordinates, and then what `values` appends under `titles`.
pub(super) fn write_grid(
    out: &mut dyn std::io::Write,
    space: &Space,
    titles: &str,
    values: impl Fn(usize, &mut String),
) -> std::io::Result<()> {
    let (keys, axes): (Vec<&str>, Vec<Axis>) =
        space.listed().into_iter().map(|index| (space.0[index].key.as_str(), space.0[index].axis)).unzip();
    writeln!(out, "{},{titles}", keys.join(","))?;
    let text = |axis: &Axis, position: usize| number_text(axis.value(position)) + ",";
    // Formatting is most of the work, so the texts of all but very long axes are made once.
    let texts: Vec<Vec<String>> =
        axes.iter().map(|axis| (0..axis.count().min(100_000)).map(|position| text(axis, position)).collect()).collect();
    let (mut positions, mut row) = (vec![0; axes.len()], String::new());
    for point in 0..axes.iter().map(Axis::count).product() {
        row.clear();
        for ((&position, texts), axis) in positions.iter().zip(&texts).zip(&axes) {
            match texts.get(position) {
                Some(text) => row.push_str(text),
                None => row.push_str(&text(axis, position)),
            }
        }
        values(point, &mut row);
        row.push('\n');
        out.write_all(row.as_bytes())?;
        for (position, axis) in positions.iter_mut().zip(&axes).rev() {
            *position = (*position + 1) % axis.count();
            if *position > 0 {
                break;
            }
        }
    }
    Ok(())
}
