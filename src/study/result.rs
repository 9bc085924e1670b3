//! `result.json`: an answer's values, with its notes, its files and its study.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::answer::{Answer, Output};
use super::options::{Observer, Report};
use super::reproduce::claims::Claim;
use super::writer::{Undrawn, Writer};
use crate::error::{Result, invalid};
use crate::json::{self, FORMAT_VERSION, Object};
use crate::text::quoted;

/// The key of a result that names the figures which it lacks.
pub(super) const UNDRAWN: &str = "figures_not_drawn";

/// A study that has run.
pub(crate) struct Outcome {
    /// What `result.json` holds.
    pub values: Value,
    /// Its text, if that was written.
    written: Option<String>,
    /// With the tables, the figures and the files.
    pub answer: Answer,
}

impl Outcome {
    /// Saves the answer if there is a writer. `claims` are published values to hold it against.
    pub(super) fn of(
        mut answer: Answer,
        study: Value,
        claims: Option<&[Claim]>,
        mut writer: Option<Writer>,
        with_pdf: bool,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let undrawn = match &mut writer {
            Some(writer) => writer.stage_all(&mut answer, with_pdf, observer)?,
            None => {
                note_unwritten(&mut answer, observer);
                Vec::new()
            }
        };
        let folder = writer.as_ref().map_or(PathBuf::new(), |writer| writer.folder().to_owned());
        let values = result(&mut answer, study, claims, &folder, &undrawn)?;
        let written = writer.is_some().then(|| json::readable(&values));
        if let Some((writer, text)) = writer.zip(written.as_ref()) {
            writer.commit(text, &mut answer.files, observer)?;
        }
        if undrawn.is_empty() {
            return Ok(Self { values, written, answer });
        }
        let reasons = undrawn.iter().map(|Undrawn { name, reason }| format!("figure {}: {reason}", quoted(name)));
        Err(invalid!(
            "{}. All else is saved, and `webstab figure` draws from {}",
            reasons.collect::<Vec<_>>().join("; "),
            folder.display()
        ))
    }

    pub fn into_report(self) -> Report {
        Report { json: self.written.unwrap_or_else(|| json::readable(&self.values)), files: self.answer.files }
    }
}

/// Tables and figures can be had as values, but other files cannot.
fn note_unwritten(answer: &mut Answer, observer: &dyn Observer) {
    let names =
        answer.outputs.iter().filter_map(|output| if let Output::Text(name, _) = output { Some(name) } else { None });
    let notes: Vec<String> = names.map(|name| format!("{name} is written only by a run that is given --out")).collect();
    notes.iter().for_each(|note| observer.note(note));
    answer.note_all(&notes);
}

fn result(
    answer: &mut Answer,
    study: Value,
    claims: Option<&[Claim]>,
    folder: &Path,
    undrawn: &[Undrawn],
) -> Result<Value> {
    let mut result = Object::from_iter([
        ("format".into(), FORMAT_VERSION.into()),
        ("version".into(), env!("CARGO_PKG_VERSION").into()),
    ]);
    result.append(&mut answer.values);
    if let Some(claims) = claims {
        let values = Value::Object(result.clone());
        let findings: Vec<_> = claims.iter().map(|claim| claim.check(&values)).collect();
        result.insert("published".into(), json::to_value(&findings)?);
    }
    let relative = |file: &PathBuf| file.strip_prefix(folder).unwrap_or(file).to_string_lossy().replace('\\', "/");
    result.insert("notes".into(), answer.notes.iter().map(|note| note.text.clone()).collect());
    result.insert("files".into(), answer.files.iter().map(relative).collect());
    if !undrawn.is_empty() {
        result.insert(UNDRAWN.into(), undrawn.iter().map(|figure| figure.name.clone()).collect());
    }
    result.insert("study".into(), study);
    Ok(Value::Object(result))
}
