//! What `eigen`, `profile`, `slice`, `path` and `simulate` work on: a web's model, or a custom one.

use serde::Serialize;

use super::subject::Modelled;
use crate::error::{Result, require};
use crate::figure::Label;
use crate::model::{Space, System};
use crate::study::job::Job;
use crate::text::{counted, shortened};

pub(in crate::study) struct NamedSystem {
    pub system: System,
    pub label: Label,
    /// A sentence on the flows that the web's file has, if they are not used.
    pub offer: Option<&'static str>,
}

#[derive(Serialize)]
struct ModelSize {
    variables: usize,
}

impl Modelled {
    pub fn load_system(&mut self, job: &mut Job) -> Result<NamedSystem> {
        let custom = self.subject.web.as_mut().map(|source| source.load_custom(job)).transpose()?;
        let Some(model) = custom.flatten() else {
            let (named, model) = self.load(job)?;
            return Ok(NamedSystem { label: self.modelling.label(&named), offer: named.offer, system: model.into() });
        };
        require!(
            self.is_plain(),
            "the options for reading, editing and modelling a web do not apply to a custom model"
        );
        let name = self.subject.label.clone().unwrap_or_else(|| self.subject.topic());
        let label = Label { name, about: counted(model.variables.len(), "variable") };
        job.announce(format!("model: {}: {}", shortened(&label.name, 200), label.about));
        job.describe(&ModelSize { variables: model.variables.len() })?;
        Ok(NamedSystem { label, offer: None, system: System::custom(model) })
    }
}

/// Fails where the space holds values that the system cannot take.
pub(in crate::study) fn check_space(system: &System, space: &Space, job: &mut Job) -> Result<()> {
    job.note_all(system.doubt(space)?.as_slice());
    Ok(())
}
