//! One of the several webs of a study, which may have a label and options for reading of its own.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::source::{Named, Source};
use crate::error::{Error, Result, require};
use crate::formats::ReadOptions;
use crate::json::{self, Object};
use crate::study::job::Job;
use crate::study::reading::{LABEL, READ, WEB, read_exactly};

/// As the value of `network`, it stands for all the webs of a file.
const ALL_NETWORKS: &str = "all";

/// A study holds it as a web, or as an object with `web`, `label` and the keys for reading.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "Value", try_from = "Value")]
pub(in crate::study) struct Member {
    source: Source,
    pub label: Option<String>,
    /// These replace the study's.
    read: Object,
}

impl From<Member> for Value {
    fn from(Member { source, label, read }: Member) -> Self {
        let mut own = Object::from_iter([(WEB.to_owned(), source.into())]);
        own.extend(label.map(|label| (LABEL.to_owned(), label.into())));
        own.extend((!read.is_empty()).then(|| (READ.to_owned(), read.into())));
        if own.len() == 1 { own[WEB].take() } else { own.into() }
    }
}

impl TryFrom<Value> for Member {
    type Error = Error;

    fn try_from(mut value: Value) -> Result<Self> {
        let Some((web, own)) = value.as_object_mut().and_then(|own| Some((own.shift_remove(WEB)?, own))) else {
            return Ok(Self { source: value.try_into()?, label: None, read: Object::new() });
        };
        // A year is a label too.
        let label = own.shift_remove(LABEL).map(|label| label.as_str().map_or(label.to_string(), str::to_owned));
        let nested = own.shift_remove(READ).map(|read| json::typed::<Object>(&read)).transpose()?;
        own.extend(nested.into_iter().flatten());
        read_exactly::<ReadOptions>(own)?;
        Ok(Self { source: web.try_into()?, label, read: own.clone() })
    }
}

impl Member {
    pub fn name(&self) -> String {
        self.label.clone().unwrap_or_else(|| self.source.name())
    }

    fn options(&self, shared: &ReadOptions) -> Result<ReadOptions> {
        let mut keys = json::to_object(shared)?;
        keys.extend(self.read.clone());
        read_exactly(&keys)
    }

    pub fn wants_all_networks(&self, shared: &ReadOptions) -> bool {
        self.read.get("network").map_or(shared.network.as_deref(), Value::as_str) == Some(ALL_NETWORKS)
    }

    /// One for each of the webs in its file, labelled with that web's name.
    pub fn for_each_network(&self, shared: &ReadOptions, job: &Job) -> Result<Vec<Self>> {
        let one = |network: String| {
            let mut read = self.read.clone();
            read.insert("network".into(), network.as_str().into());
            Self { source: self.source.clone(), label: Some(network), read }
        };
        Ok(self.source.networks(&self.options(shared)?, job)?.into_iter().map(one).collect())
    }

    /// As [`Source::load`]. An inline web then has the label as its name.
    pub fn load(&mut self, shared: &ReadOptions, job: &mut Job) -> Result<Named> {
        let name = self.name();
        require!(!name.trim().is_empty(), "a label is empty");
        let named = self.source.load(name, &self.options(shared)?, job)?;
        self.read.clear();
        if let Source::Inline { name, .. } = &mut self.source {
            self.label.take().into_iter().for_each(|label| *name = label);
        }
        Ok(named)
    }
}
