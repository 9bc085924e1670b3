//! What `eigen`, `profile`, `slice`, `path` and `simulate` work on: a web's model, or a custom one.

use serde::Serialize;

use super::subject::Modelled;
use crate::dynamics::power_law;
use crate::error::{Result, require};
use crate::figure::Label;
use crate::model::custom::CustomModel;
use crate::model::{Axes, Model, Point, Space, slowness};
use crate::numerics::Family;
use crate::study::job::Job;
use crate::text::{counted, shortened};

enum Kind {
    Web(Model),
    Custom(CustomModel),
}

pub(in crate::study) struct System {
    pub label: Label,
    /// A sentence on the flows that the web's file has, if they are not used.
    pub offer: Option<&'static str>,
    kind: Kind,
}

#[derive(Serialize)]
struct ModelSize {
    variables: usize,
}

impl System {
    pub fn load(keys: &mut Modelled, job: &mut Job) -> Result<Self> {
        let custom = keys.subject.web.as_mut().map(|source| source.load_custom(job)).transpose()?;
        let Some(model) = custom.flatten() else {
            let (named, model) = keys.load(job)?;
            return Ok(Self { label: keys.modelling.label(&named), offer: named.offer, kind: Kind::Web(model) });
        };
        require!(
            keys.is_plain(),
            "the options for reading, editing and modelling a web do not apply to a custom model"
        );
        let label = Label { name: keys.subject.topic(), about: counted(model.variables.len(), "variable") };
        job.say(format!("model: {}: {}", shortened(&label.name, 200), label.about));
        job.put(&ModelSize { variables: model.variables.len() })?;
        Ok(Self { label, offer: None, kind: Kind::Custom(model) })
    }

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
            Kind::Web(_) => Axes::resting().space(),
            Kind::Custom(model) => model.parameters.clone(),
        }
    }

    /// Fails where the space holds values that the model cannot take.
    pub fn family(&self, space: &Space, job: &mut Job) -> Result<Family> {
        match &self.kind {
            Kind::Web(model) => model.family(&Axes::of(space)?),
            Kind::Custom(model) => {
                let family = model.family(space)?;
                let warning = slowness::warning(&model.names(), family.rates(), "check the model's turnover rates");
                job.note_all(warning.as_slice());
                Ok(family)
            }
        }
    }

    /// The power laws' rates of change of the logarithms.
    pub fn growth(&self, point: &[f64], logs: &[f64], out: &mut [f64]) {
        match &self.kind {
            Kind::Web(model) => power_law::web_growth(model, &Point::from_slice(point), logs, out),
            Kind::Custom(model) => power_law::custom_growth(model, point, logs, out),
        }
    }
}
