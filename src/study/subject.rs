//! The keys that say which web a command is about, and how it is modelled.

use serde::{Deserialize, Serialize, Serializer};

use super::Job;
use super::source::{Named, Source};
use super::sweeps::Sweeps;
use crate::error::{Result, invalid};
use crate::formats::ReadOptions;
use crate::model::{Model, ModelOptions};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Subject {
    pub web: Option<Source>,
    #[serde(serialize_with = "unless_default")]
    pub read: ReadOptions,
}

pub(super) fn unless_default<S: Serializer>(options: &ReadOptions, out: S) -> std::result::Result<S::Ok, S::Error> {
    Some(options).filter(|options| **options != ReadOptions::default()).serialize(out)
}

impl Subject {
    pub fn load(&mut self, job: &mut Job) -> Result<Named> {
        let source = self.web.as_mut().ok_or_else(|| invalid!("the study needs a \"web\""))?;
        let named = source.load(&std::mem::take(&mut self.read), job)?;
        job.put("species", named.web.len());
        job.put("links", named.web.feeding_links().count());
        Ok(named)
    }

    pub fn topic(&self) -> String {
        self.web.as_ref().map(Source::name).unwrap_or_default()
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Modelling {
    size_span: f64,
    keep_self_links: bool,
}

impl Default for Modelling {
    fn default() -> Self {
        let ModelOptions { size_span, keep_self_links } = ModelOptions::default();
        Self { size_span, keep_self_links }
    }
}

impl Modelling {
    pub fn options(&self) -> ModelOptions {
        ModelOptions { size_span: self.size_span, keep_self_links: self.keep_self_links }
    }

    pub fn model(&self, named: &Named, job: &mut Job) -> Result<Model> {
        let model = Model::new(&named.web, &self.options())?;
        model.notes().iter().for_each(|note| job.note(note));
        if self.size_span != 1.0 && model.turnover_rule() != crate::TurnoverRule::Size {
            job.note("--size-span has no effect, because this web's turnover does not come from size ranks");
        }
        job.say(format!("turnover: {}", model.turnover_rule().describe()));
        job.put("turnover_rule", model.turnover_rule());
        Ok(model)
    }

    /// The web's size and any unusual setting, for a caption.
    pub fn about(&self, named: &Named) -> String {
        let span = if self.size_span == 1.0 { String::new() } else { format!("size span {}", self.size_span) };
        crate::figure::caption(&[&named.size(), &span, if self.keep_self_links { "cannibalism kept" } else { "" }])
    }
}

/// The keys of a command that sweeps the model of one web.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Modelled {
    #[serde(flatten)]
    pub sweeps: Sweeps,
    #[serde(flatten)]
    pub modelling: Modelling,
    #[serde(flatten)]
    pub subject: Subject,
}

impl Modelled {
    pub fn load(&mut self, job: &mut Job) -> Result<(Named, Model)> {
        let named = self.subject.load(job)?;
        let model = self.modelling.model(&named, job)?;
        Ok((named, model))
    }
}
