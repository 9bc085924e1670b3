//! Any generalized model: a web's, or a custom one.

use super::custom::CustomModel;
use super::{Axes, Model, Space, slowness};
use crate::error::{Result, require};
use crate::numerics::Family;
use crate::web::TimeUnit;

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    Web(Model),
    Custom(CustomModel),
}

/// A generalized model of any kind: a web's [`Model`], or a custom one from [`read_model`](crate::read_model).
///
/// ```
/// use webstab::{Engine, Search, StabilityMap, read_model};
///
/// let system = read_model("models/predator-prey.json")?;
/// let space = system.parameters().with("feeding", "0:2:21".parse()?)?.with("production", "0:1:11".parse()?)?;
/// let map = StabilityMap::compute(&system, &space, Search::All, Engine::Fast, &())?;
/// assert!(map.stable().len() == 231 && map.proportion_stable() > 0.0);
/// # Ok::<(), webstab::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct System {
    pub(crate) kind: Kind,
}

impl From<Model> for System {
    fn from(model: Model) -> Self {
        Self { kind: Kind::Web(model) }
    }
}

impl System {
    pub(crate) fn custom(model: CustomModel) -> Self {
        Self { kind: Kind::Custom(model) }
    }

    /// Its species or variables, in the order of the Jacobian's rows.
    pub fn names(&self) -> Vec<String> {
        match &self.kind {
            Kind::Web(model) => model.names().to_vec(),
            Kind::Custom(model) => model.names(),
        }
    }

    /// Every parameter at its default value.
    pub fn parameters(&self) -> Space {
        match &self.kind {
            Kind::Web(_) => Axes::resting().space(),
            Kind::Custom(model) => model.parameters.clone(),
        }
    }

    pub(crate) fn web(&self) -> Option<&Model> {
        if let Kind::Web(model) = &self.kind { Some(model) } else { None }
    }

    pub(crate) fn time_unit(&self) -> Option<TimeUnit> {
        self.web()?.time_unit()
    }

    /// Fails where the space holds values that the model cannot take.
    pub(crate) fn family(&self, space: &Space) -> Result<Family> {
        require!(space.keys() == self.parameters().keys(), "these are the parameters of another model");
        match &self.kind {
            Kind::Web(model) => model.family(&Axes::of(space)?),
            Kind::Custom(model) => model.family(space),
        }
    }

    /// Checks the space, and tells what makes a custom model's verdicts doubtful in it. A web's model has its own notes.
    pub(crate) fn doubt(&self, space: &Space) -> Result<Option<String>> {
        let Kind::Custom(model) = &self.kind else { return Axes::of(space).map(|_| None) };
        Ok(slowness::warning(&model.names(), model.family(space)?.rates(), "check the model's turnover rates"))
    }
}
