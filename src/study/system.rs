//! What `eigen`, `profile`, `slice`, `path` and `simulate` work on: a web's model, or a custom one.

use super::Job;
use super::subject::Modelled;
use crate::dynamics::power_law;
use crate::error::{Result, require};
use crate::model::custom::CustomModel;
use crate::model::{Axes, Model, Point, Space};
use crate::numerics::Family;
use crate::text::counted;

pub(super) enum Kind {
    Web(Model),
    Custom(CustomModel),
}

pub(super) struct System {
    pub name: String,
    /// Its size and any unusual setting, for a caption.
    pub about: String,
    pub kind: Kind,
}

impl Modelled {
    pub fn load_system(&mut self, job: &mut Job) -> Result<System> {
        let Some((name, model)) =
            self.subject.web.as_mut().map(|source| source.load_custom(job)).transpose()?.flatten()
        else {
            let (named, model) = self.load(job)?;
            return Ok(System { about: self.modelling.about(&named), name: named.name, kind: Kind::Web(model) });
        };
        let plain = self.subject.read == crate::ReadOptions::default()
            && self.modelling.options() == crate::ModelOptions::default();
        require!(plain, "the options for reading and modelling a web do not apply to a custom model");
        let about = counted(model.variables.len(), "variable");
        job.say(format!("model: {}: {about}", crate::text::shortened(&name, 200)));
        job.put("variables", model.variables.len());
        Ok(System { name, about, kind: Kind::Custom(model) })
    }
}

impl System {
    pub fn web(&self) -> Option<&Model> {
        if let Kind::Web(model) = &self.kind { Some(model) } else { None }
    }

    pub fn names(&self) -> Vec<String> {
        match &self.kind {
            Kind::Web(model) => model.names().to_vec(),
            Kind::Custom(model) => model.names(),
        }
    }

    /// Every parameter at its default value.
    pub fn resting(&self) -> Space {
        match &self.kind {
            Kind::Web(_) => Axes::from_fn(|parameter| crate::Axis::known(Point::default()[parameter])).space(),
            Kind::Custom(model) => model.parameters.clone(),
        }
    }

    /// Fails where the space holds values that the model cannot take.
    pub fn family(&self, space: &Space) -> Result<Family> {
        match &self.kind {
            Kind::Web(model) => Ok(model.family(&Axes::of(space)?)),
            Kind::Custom(model) => model.family(space),
        }
    }

    /// The power laws' rates of change of the logarithms.
    pub fn growth(&self, point: &[f64], logs: &[f64], out: &mut [f64]) {
        match &self.kind {
            Kind::Web(model) => {
                power_law::web_growth(model, &Point::from_fn(|parameter| point[parameter as usize]), logs, out)
            }
            Kind::Custom(model) => power_law::custom_growth(model, point, logs, out),
        }
    }
}
