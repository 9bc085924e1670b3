//! The studies of what follows more than a small kick.

pub(super) mod assemble;
pub(super) mod life_stages;
pub(super) mod persistence;
pub(super) mod predict;
pub(super) mod press;
pub(super) mod robustness;

use super::Job;
use super::runner::{Output, Rows};
use super::source::Named;
use super::subject::Subject;
use crate::error::{Error, Result};
use crate::figure::panels::{self, Panel};
use crate::formats::write::{Cell, number_text};

/// The table that every experiment has first.
fn failure_table() -> (&'static str, Vec<String>) {
    ("failures.csv", super::runner::columns("run cause"))
}

impl Output {
    /// Records a run whose numerical method failed, so that the others are kept. Bad input still ends the study.
    fn unless_failed<T>(&mut self, run: &str, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(Error::Numerical(cause)) => {
                self.row(0, [run.into(), Cell::Text(cause)]);
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}

fn report_failures(rows: &Rows, job: &mut Job) -> Result<()> {
    let mut failed = 0;
    rows.each(0, |_| failed += 1)?;
    job.put("failed", failed);
    if failed > 0 {
        job.note(format!(
            "{} failed, and the summaries leave them out; failures.csv has the causes",
            crate::text::counted(failed, "run")
        ));
    }
    Ok(())
}

/// Numbers in one cell, with spaces between.
fn list_cell(numbers: impl IntoIterator<Item = f64>) -> Cell {
    Cell::Text(numbers.into_iter().map(number_text).collect::<Vec<_>>().join(" "))
}

fn names(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.into()).collect()
}

/// The user's web, if the study has one.
fn own_web(subject: &mut Subject, job: &mut Job) -> Result<Option<Named>> {
    crate::error::require!(
        subject.web.is_some() || subject.read == crate::ReadOptions::default(),
        "the options for reading a web need a web"
    );
    subject.web.is_some().then(|| subject.load(job)).transpose()
}

impl Job<'_> {
    fn panels(&mut self, name: &str, title: &str, caption: &str, columns: usize, all: &[Panel]) -> Result<()> {
        self.figure(name, title, || Ok(panels::figure(all, columns).captioned(caption)))
    }

    /// Writes the equations and starting values of the first webs, for other solvers to check.
    fn equations<T: serde::Serialize>(
        &mut self,
        count: u64,
        draw: impl Fn(u64, &mut crate::numerics::Random) -> Result<T>,
    ) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        let seed = self.common.seed;
        let webs: Vec<T> = (0..count)
            .map(|index| draw(index, &mut crate::numerics::Random::new(seed, index)))
            .collect::<Result<_>>()?;
        let file = serde_json::json!({"format": crate::formats::json::FORMAT_VERSION, "webs": webs});
        self.file("equations.json", |out| out.write_all(crate::formats::json::readable(&file).as_bytes()))
    }
}
