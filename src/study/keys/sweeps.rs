//! The keys that fix or sweep parameters, and those that choose which are drawn.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::{Result, require};
use crate::model::{Axes, NO_MORTALITY_SHARE, Parameter, Space};
use crate::numerics::Axis;
use crate::web::Web;

/// A third dimension runs into the page, where few values can be told apart.
const DEPTH_VALUES: usize = 12;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Parameters"))]
#[serde(default)]
pub(in crate::study) struct Sweeps {
    /// How production grows with biomass: 0 nutrient-limited, 1 unlimited.
    #[serde(rename = "S")]
    #[cfg_attr(feature = "cli", arg(id = "S", short = 'S', value_name = "AXIS", help_heading = "Most used"))]
    production: Option<Axis>,
    /// How feeding grows with prey: Holling I is 1, II spans 0..1, III spans 0..2.
    #[serde(rename = "F")]
    #[cfg_attr(feature = "cli", arg(id = "F", short = 'F', value_name = "AXIS", help_heading = "Most used"))]
    feeding: Option<Axis>,
    /// How mortality grows with biomass: 1 linear, 2 quadratic.
    #[serde(rename = "M")]
    #[cfg_attr(feature = "cli", arg(id = "M", short = 'M', value_name = "AXIS", help_heading = "Most used"))]
    mortality: Option<Axis>,
    /// Feeding against the predator's own biomass; below 1 is interference.
    predator_exponent: Option<Axis>,
    /// Prey switching: 1 passive, 2 active.
    switching: Option<Axis>,
    /// The share of an eaten species' loss that is not due to predators.
    #[cfg_attr(feature = "cli", arg(help_heading = "Most used"))]
    mortality_share: Option<Axis>,
    /// A parameter of a custom model, or of one with explicit equations.
    #[cfg_attr(feature = "cli", arg(value_name = "NAME=AXIS", action = clap::ArgAction::Append, value_parser = clap::value_parser!(String)))]
    set: BTreeMap<String, Option<Axis>>,
    /// Whether flows fix the mortality share, which then is no setting.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    has_flows: bool,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Figures"))]
#[serde(default)]
pub(in crate::study) struct Drawing {
    /// The parameters across and up, such as mortality-share,F. By default they are the swept ones, F and S first.
    #[cfg_attr(feature = "cli", arg(value_name = "X,Y", value_delimiter = ','))]
    pub draw: Vec<String>,
}

/// Parameters may also come as one text, with commas between them.
pub(in crate::study) fn parameter_names(given: &[String]) -> impl Iterator<Item = &str> {
    given.iter().flat_map(|names| names.split(','))
}

impl Sweeps {
    /// Whether S or F is given.
    pub fn gives_plane(&self) -> bool {
        self.all_given().keys().any(|key| key.eq_ignore_ascii_case("S") || key.eq_ignore_ascii_case("F"))
    }

    /// Whether the mortality share is swept, or will be because it is drawn.
    pub fn sweeps_share(&self, drawing: &Drawing) -> bool {
        let is_share = |key: &str| key.parse() == Ok(Parameter::MortalityShare);
        self.all_given().iter().any(|(key, axis)| is_share(key) && axis.is_swept())
            || parameter_names(&drawing.draw).any(is_share)
    }

    pub fn slot(&mut self, key: &str) -> &mut Option<Axis> {
        let Self { production, feeding, mortality, predator_exponent, switching, mortality_share, set, .. } = self;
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

    /// Called for each web, before the axes are filled in.
    pub fn check_against(&mut self, web: &Web) -> Result<()> {
        self.has_flows |= web.flows().is_some();
        require!(!self.has_flows || self.mortality_share.is_none(), "{NO_MORTALITY_SHARE}");
        Ok(())
    }

    pub fn all_given(&self) -> BTreeMap<String, Axis> {
        let mut copy = self.clone();
        let shared = Parameter::ALL.map(|parameter| (parameter.key().to_owned(), *copy.slot(parameter.key())));
        shared.into_iter().chain(self.set.clone()).filter_map(|(key, axis)| Some((key, axis?))).collect()
    }

    /// The axis given for each dimension. Afterwards each stands under its dimension's own key.
    pub fn given(&mut self, space: &Space) -> Result<Vec<Option<Axis>>> {
        let mut axes = vec![None; space.len()];
        let blank = Self { has_flows: self.has_flows, ..Self::default() };
        for (key, axis) in std::mem::replace(self, blank).all_given() {
            let index = space.find(&key)?;
            require!(axes[index].replace(axis).is_none(), "{key} is given twice");
            *self.slot(&space[index].key) = Some(axis);
        }
        Ok(axes)
    }

    /// Fills in the axes that were not given.
    pub fn fill_space(&mut self, defaults: &Space) -> Result<Space> {
        self.given(defaults)?;
        let mut space = defaults.clone();
        for dimension in &mut space.dimensions {
            dimension.axis = *self.slot(&dimension.key).get_or_insert(dimension.axis);
        }
        self.mortality_share.take_if(|_| self.has_flows);
        space.grid().map(|_| space)
    }

    pub fn fill(&mut self, defaults: &Axes) -> Result<Axes> {
        Axes::of(&self.fill_space(&defaults.space())?)
    }

    /// For a command that sweeps nothing.
    pub fn fill_fixed(&mut self, defaults: &Space) -> Result<Space> {
        let space = self.fill_space(defaults)?;
        space.point().map(|_| space)
    }

    /// Fills in the axes, and which `wanted` dimensions are drawn: those named in `draw`, or else the swept ones, F and
    /// S first. A drawn dimension with no axis gets `count` values over its usual range, if it was named or if the
    /// defaults sweep nothing.
    pub fn fill_drawn(
        &mut self,
        Drawing { draw }: &mut Drawing,
        wanted: usize,
        defaults: &Space,
        count: usize,
    ) -> Result<(Space, Vec<usize>)> {
        require!(
            defaults.len() >= wanted,
            "this figure draws {wanted} parameters, but the model has {}",
            defaults.len()
        );
        let given = self.given(defaults)?;
        let widens = !draw.is_empty() || defaults.swept().is_empty();
        let drawn: Vec<usize> = if draw.is_empty() {
            defaults.choose_drawn(wanted, |index| {
                let (low, high) = defaults[index].usual_range;
                let is_swept = given[index].unwrap_or(defaults[index].axis).is_swept();
                let can_widen = widens && given[index].is_none() && low < high;
                (!is_swept, !can_widen)
            })
        } else {
            parameter_names(draw).map(|key| defaults.find(key)).collect::<Result<_>>()?
        };
        let distinct = drawn.iter().enumerate().all(|(place, index)| !drawn[..place].contains(index));
        require!(
            drawn.len() == wanted && distinct,
            "--draw needs {wanted} different parameters here, with commas between"
        );
        *draw = drawn.iter().map(|&index| defaults[index].key.clone()).collect();
        for (place, dimension) in drawn.iter().map(|&index| &defaults[index]).enumerate().filter(|_| widens) {
            let count = if place < 2 { count.max(dimension.axis.count()) } else { DEPTH_VALUES };
            let (low, high) = dimension.usual_range;
            self.slot(&dimension.key).get_or_insert(Axis::spanning(low, high, count));
        }
        Ok((self.fill_space(defaults)?, drawn))
    }

    /// [`Sweeps::fill_drawn`] for two of a web's parameters.
    pub fn fill_plane(&mut self, draw: &mut Drawing, defaults: &Axes) -> Result<(Axes, [usize; 2])> {
        let (space, drawn) = self.fill_drawn(draw, 2, &defaults.space(), defaults[Parameter::Production].count())?;
        Ok((Axes::of(&space)?, [drawn[0], drawn[1]]))
    }

    /// The grid as flags, so that it can be copied into a command.
    pub fn grid_line(&self, space: &Space) -> Result<String> {
        let free = space.dimensions.iter().filter(|one| !self.has_flows || one.key != Parameter::MortalityShare.key());
        let flags: Vec<String> = free.map(|dimension| format!("{}{}", dimension.flag, dimension.axis)).collect();
        Ok(format!("grid: {} ({})", flags.join(" "), crate::text::counted(space.grid()?.points(), "point")))
    }
}
