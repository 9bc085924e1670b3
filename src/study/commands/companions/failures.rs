//! Runs whose numerical method failed. They are recorded, so that the others are kept.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::study::answer::Answer;
use crate::study::runner::rows::{Output, Rows, Table};
use crate::text::counted;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::study) struct Failure {
    run: String,
    cause: String,
}

pub(in crate::study) const FAILURES: Table<Failure> = Table::new("failures.csv");

/// Bad input still ends the study.
pub(in crate::study) fn unless_failed<T>(output: &mut Output, run: &str, outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Numerical(cause)) => output.row(&FAILURES, &Failure { run: run.into(), cause }).map(|()| None),
        other => other.map(Some),
    }
}

pub(in crate::study) fn report_failures(rows: &Rows, answer: &mut Answer) -> Result<()> {
    #[derive(Serialize)]
    struct Failed {
        failed: usize,
    }
    let failed = rows.all(&FAILURES)?.len();
    if failed > 0 {
        let runs = counted(failed, "run");
        answer.note(&format!("{runs} failed, and the summaries leave them out; failures.csv has the causes"));
    }
    answer.put(&Failed { failed })
}
