//! `batch`: several studies in one file, each with a folder of its own. A figure with panels is such a batch.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Result, invalid, require};
use crate::json::{self, Object};
use crate::study::Study;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, slug};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::options::{Goal, Request};
use crate::text::quoted;

/// Run several studies, each into a folder of its own.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct BatchStudy {
    /// Keys that every part has unless it sets them itself.
    #[cfg_attr(feature = "cli", arg(skip))]
    shared: Object,
    /// By the names of their folders.
    #[cfg_attr(feature = "cli", arg(skip))]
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
        Ok(Study { folder: job.folder.to_owned(), ..Study::stored(&Value::Object(keys))? })
    }
}

impl Command for BatchStudy {
    const ABOUT: About = About::new("batch", Group::Unlisted, &[], &[]);

    fn outputs(&self) -> Outputs {
        Outputs::default()
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        require!(!self.parts.is_empty(), "a batch needs \"parts\"");
        let place = |name: &str| format!("part {}", quoted(name));
        let read = |(name, own): (&String, &Value)| {
            Ok((name.clone(), self.part(name, own, job).map_err(|error| error.at(place(name)))?))
        };
        // All parts are read and checked before any runs, so that a mistake in the last one costs no time.
        let parts: Vec<(String, Study)> = self.parts.iter().map(read).collect::<Result<_>>()?;
        let out = job.writer.as_ref().map(|writer| writer.folder().to_owned());
        let shared = Request { inputs: job.inputs.clone(), ..job.request.clone() };
        let request_for = |name: &str| shared.within(out.as_deref(), name);
        for (name, study) in &parts {
            study.writer(&request_for(name)).map_err(|error| error.at(place(name)))?;
        }
        job.claim_folder()?;
        let mut answer = Answer::default();
        let mut results = Object::new();
        let count = parts.len();
        for (number, (name, study)) in parts.into_iter().enumerate() {
            job.observer.part(number, count);
            job.announce(format!("— {name}"));
            let mut outcome =
                study.perform(&request_for(&name), job.observer).map_err(|error| error.at(place(&name)))?;
            let mut result: Object = json::typed(&outcome.values)?;
            self.parts.extend(result.shift_remove("study").map(|complete| (name.clone(), complete)));
            answer.files.append(&mut outcome.answer.files);
            // Otherwise a part's tables and figures are in their files, and need take no memory.
            if shared.goal == Goal::Values {
                answer.adopt(&name, outcome.answer);
            }
            results.insert(name, result.into());
        }
        self.shared.clear();
        answer.put(&BatchResult { parts: results })?;
        Ok(answer)
    }
}
