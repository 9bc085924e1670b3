//! `batch`: several studies in one file, each with a folder of its own. A figure with panels is such a batch.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Result, invalid, require};
use crate::formats::json::{self, Object};
use crate::study::Study;
use crate::study::command::{Command, slug};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::options::RunOptions;
use crate::text::quoted;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct BatchStudy {
    /// Keys that every part has unless it sets them itself.
    shared: Object,
    /// By the names of their folders.
    parts: Object,
}

#[derive(Serialize)]
struct BatchResult {
    parts: Object,
}

impl BatchStudy {
    fn part(&self, name: &str, own: &Value, job: &Job) -> Result<Study> {
        require!(
            !name.is_empty() && slug(name) == name,
            "a part's name is its folder, so it may hold only letters, digits, - and _"
        );
        let mut keys = json::to_object(&job.common.inherited())?;
        keys.extend(self.shared.clone());
        keys.extend(own.as_object().ok_or_else(|| invalid!("a part is a study: a JSON object"))?.clone());
        Ok(Study { folder: job.folder.to_owned(), ..Study::from_value(&Value::Object(keys))? })
    }
}

impl Command for BatchStudy {
    fn outputs(&self) -> Outputs {
        Outputs::default()
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        require!(!self.parts.is_empty(), "a batch needs \"parts\"");
        let place = |name: &str| format!("part {}", quoted(name));
        let read = |(name, own): (&String, &Value)| {
            Ok((name.clone(), self.part(name, own, job).map_err(|error| error.at(place(name)))?))
        };
        // All parts are read and checked before any runs, so that a mistake in the last one costs no time.
        let parts: Vec<(String, Study)> = self.parts.iter().map(read).collect::<Result<_>>()?;
        let shared = RunOptions { out: Some(job.out.clone()), inputs: job.inputs.clone(), ..job.options.clone() };
        let options_of = |name: &str| RunOptions {
            out: shared.out.as_ref().map(|out| out.join(name)),
            keeper: shared.keeper.as_ref().map(|keeper| keeper.within(name)),
            ..shared.clone()
        };
        for (name, study) in &parts {
            study.check_folder(&options_of(name)).map_err(|error| error.at(place(name)))?;
        }
        job.prepare()?;
        let mut results = Object::new();
        let count = parts.len();
        for (number, (name, study)) in parts.into_iter().enumerate() {
            job.observer.part(number, count);
            job.say(format!("— {name}"));
            let outcome = study.perform(&options_of(&name), job.observer).map_err(|error| error.at(place(&name)))?;
            let mut result: Object = json::typed(&outcome.values)?;
            self.parts.extend(result.shift_remove("study").map(|complete| (name.clone(), complete)));
            results.insert(name, result.into());
            job.files.extend(outcome.files);
        }
        self.shared.clear();
        job.put(&BatchResult { parts: results })
    }
}
