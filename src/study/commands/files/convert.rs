//! `convert`: writes a web in another format.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::{Result, invalid};
use crate::formats::Format;
use crate::formats::write::write_web;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::subject::Subject;

/// Write a web as JSON, an edge list, a matrix or GraphML.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct ConvertStudy {
    /// The file to write.
    #[cfg_attr(feature = "cli", arg(index = 2, value_name = "FILE", required = true))]
    file: Option<PathBuf>,
    /// The format to write. By default it goes by the file's ending, and .csv is an edge list.
    #[cfg_attr(feature = "cli", arg(value_name = "FORMAT", value_parser = ["json", "edges", "matrix", "graphml"]))]
    to: Option<Format>,
    /// Lets metabolic flows run along self-links instead of leaving those out.
    #[cfg_attr(feature = "cli", arg(requires = "flows", help_heading = "Reading a web"))]
    keep_self_links: Option<bool>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    subject: Subject,
}

fn format_of(file: &Path) -> Result<Format> {
    match file.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "json" => Ok(Format::Json),
        "graphml" | "xml" => Ok(Format::Graphml),
        "csv" => Ok(Format::Edges),
        _ => Err(invalid!("{} does not end in .json, .csv or .graphml; choose a format with --to", file.display())),
    }
}

impl Command for ConvertStudy {
    const ABOUT: About =
        About::new("convert", Group::Files, &["ul:10,3,5 web.csv --to matrix"], &[Use::Seed, Use::OwnFile]);

    fn outputs(&self) -> Outputs {
        Outputs::default()
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let file = job.folder.join(self.file.as_ref().ok_or_else(|| invalid!("the study needs a \"file\" to write"))?);
        let format = *self.to.insert(self.to.map_or_else(|| format_of(&file), Ok)?);
        job.inputs.refuse_to_overwrite(&file, "name another file")?;
        let web = self.subject.load_keeping(self.keep_self_links.take() == Some(true), job)?.web;
        write_web(&web, &file, format)?;
        let mut answer = Answer { files: vec![file], ..Answer::default() };
        if format != Format::Json && web.links().iter().any(|link| link.weight.is_some()) {
            answer.note("the file holds the weights; add --weights when you read it");
        }
        if format != Format::Json && web.flows().is_some() {
            answer.note("the file holds the turnover and the shares; only JSON also keeps the biomasses, and that they are of flows");
        }
        answer.say(format!("format: {}", format.describe()));
        Ok(answer)
    }
}
