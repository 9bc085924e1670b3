//! The keys that fix or sweep the six parameters, and those that choose which are drawn.

use serde::{Deserialize, Serialize};

use crate::error::{Result, require};
use crate::model::{Axes, Parameter, Point};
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
}

impl Sweeps {
    pub fn slot(&mut self, parameter: Parameter) -> &mut Option<Axis> {
        match parameter {
            Parameter::Production => &mut self.production,
            Parameter::Feeding => &mut self.feeding,
            Parameter::Mortality => &mut self.mortality,
            Parameter::PredatorExponent => &mut self.predator_exponent,
            Parameter::Switching => &mut self.switching,
            Parameter::MortalityShare => &mut self.mortality_share,
        }
    }

    /// Fills in the axes that were not given, and checks the grid.
    pub fn fill(&mut self, defaults: &Axes) -> Result<Axes> {
        let axes = Axes::from_fn(|parameter| *self.slot(parameter).get_or_insert(defaults[parameter]));
        axes.grid().map(|_| axes)
    }

    /// The values, for a command that sweeps nothing.
    pub fn fill_point(&mut self) -> Result<Point> {
        let axes = self.fill(&Axes::at(&Point::default())?)?;
        for (parameter, axis) in axes.iter() {
            require!(!axis.is_swept(), "{} is {axis}, but this command needs one value for it", parameter.flag());
        }
        Ok(Point::from_fn(|parameter| axes[parameter].low()))
    }

    /// Fills in the axes, and which `N` parameters are drawn: those named, or else the swept ones, F and S first. A
    /// parameter that is named but has no axis is swept over its usual range.
    pub fn fill_drawn<const N: usize>(
        &mut self,
        draw: &mut Vec<Parameter>,
        defaults: &Axes,
    ) -> Result<(Axes, [Parameter; N])> {
        let count = defaults[Parameter::Production].count();
        for &parameter in draw
            .iter()
            .filter(|&&parameter| defaults[parameter].count() < count && N == 2 || !defaults[parameter].is_swept())
        {
            self.slot(parameter).get_or_insert(Axis::known_range(parameter.usual_range(), count));
        }
        let axes = self.fill(defaults)?;
        if draw.is_empty() {
            let mut order = Parameter::ALL;
            order.swap(0, 1);
            order.sort_by_key(|&parameter| !axes[parameter].is_swept());
            draw.extend(&order[..N]);
        }
        let distinct = draw.iter().enumerate().all(|(index, parameter)| !draw[..index].contains(parameter));
        require!(
            draw.len() == N && distinct,
            "--draw needs {N} different parameters here, as in {}",
            ["F", "S", "M"][..N].join(",")
        );
        Ok((axes, std::array::from_fn(|index| draw[index])))
    }
}

/// The grid as flags, so that it can be copied into a command.
pub(super) fn grid_line(axes: &Axes) -> Result<String> {
    let flags: Vec<String> = axes.iter().map(|(parameter, axis)| format!("{} {axis}", parameter.flag())).collect();
    Ok(format!("grid: {} ({})", flags.join(" "), crate::text::counted(axes.grid()?.points(), "point")))
}

/// The parameters that a table of grid points lists: S, F, M and any other that is swept.
pub(super) fn listed(axes: &Axes) -> Vec<Parameter> {
    axes.iter()
        .filter(|&(parameter, axis)| parameter <= Parameter::Mortality || axis.is_swept())
        .map(|(parameter, _)| parameter)
        .collect()
}

/// Writes one CSV row for each point: its coordinates, and then what `values` appends under `titles`.
pub(super) fn write_grid(
    out: &mut dyn std::io::Write,
    axes: &Axes,
    titles: &str,
    values: impl Fn(usize, &mut String),
) -> std::io::Result<()> {
    let parameters = listed(axes);
    writeln!(out, "{},{titles}", parameters.iter().map(|parameter| parameter.key()).collect::<Vec<_>>().join(","))?;
    let text = |axis: Axis, position: usize| crate::formats::write::number_text(axis.value(position)) + ",";
    // Formatting is most of the work, so the texts of all but very long axes are made once.
    let cached = |axis: Axis| (0..axis.count().min(100_000)).map(|position| text(axis, position)).collect::<Vec<_>>();
    let texts: Vec<Vec<String>> = parameters.iter().map(|&parameter| cached(axes[parameter])).collect();
    let (mut positions, mut row) = (vec![0; parameters.len()], String::new());
    for point in 0..parameters.iter().map(|&parameter| axes[parameter].count()).product() {
        row.clear();
        for ((&position, texts), &parameter) in positions.iter().zip(&texts).zip(&parameters) {
            match texts.get(position) {
                Some(text) => row.push_str(text),
                None => row.push_str(&text(axes[parameter], position)),
            }
        }
        values(point, &mut row);
        row.push('\n');
        out.write_all(row.as_bytes())?;
        for (position, &parameter) in positions.iter_mut().zip(&parameters).rev() {
            *position = (*position + 1) % axes[parameter].count();
            if *position > 0 {
                break;
            }
        }
    }
    Ok(())
}
