//! Runs an experiment as its study asks: whole, as a shard, or only for one unit's web.

use serde::Serialize;

use super::aside::Aside;
use super::checkpoint::{CONSERVED_FLOWS, Identity};
use super::rows::{Heading, Ledger, Rows};
use super::shard::Shard;
pub(in crate::study) use super::work::Experiment;
use super::work::{Resuming, Work};
use crate::analysis::batches;
use crate::error::{Error, Result, require};
use crate::formats::Format;
use crate::formats::write::write_web;
use crate::json::{self, Object};
use crate::numerics::Random;
use crate::study::answer::{self, Answer};
use crate::study::held_table::HeldTable;
use crate::study::job::Job;
use crate::study::options::Goal;
use crate::study::tables::Sink;
use crate::study::writer::Writer;

const MAX_UNITS: u64 = 1_000_000_000;
/// Rows hold about as many counts as long numbers.
const USUAL_CELL_BYTES: f64 = 9.0;

#[derive(Serialize)]
struct ShardResult {
    shard: Shard,
    webs: u64,
}

/// Runs what remains of the experiment, and answers with its tables and what `summarise` makes of them. A shard is not
/// summarised. `settings` must be complete, for they tell this study's work from another's.
pub(in crate::study) fn gather(
    experiment: &dyn Experiment,
    settings: &impl Serialize,
    job: &mut Job,
    summarise: impl FnOnce(&Rows, &mut Answer) -> Result<()>,
) -> Result<Answer> {
    let mut answer = Answer::default();
    if let Some(rows) = rows_for_goal(experiment, json::to_object(settings)?, job, &mut answer)? {
        summarise(&rows, &mut answer)?;
    }
    Ok(answer)
}

fn rows_for_goal(
    experiment: &dyn Experiment,
    settings: Object,
    job: &mut Job,
    answer: &mut Answer,
) -> Result<Option<Rows>> {
    let total = experiment.units();
    require!((1..=MAX_UNITS).contains(&total), "the study has {total} webs, but the limits are 1 and {MAX_UNITS}");
    match &job.request.goal {
        Goal::Check => Ok(None),
        Goal::WebOfUnit { index, file } => {
            require!(*index < total, "there is no web {index}: the indices run from 0 to {}", total - 1);
            job.inputs.refuse_to_overwrite(file, "name another file")?;
            write_web(&experiment.web(*index, &mut Random::new(job.common.seed, *index))?, file, Format::Json)?;
            answer.files.push(file.clone());
            Ok(None)
        }
        _ => run(experiment, settings, job, answer),
    }
}

fn run(experiment: &dyn Experiment, settings: Object, job: &mut Job, answer: &mut Answer) -> Result<Option<Rows>> {
    let shard = job.request.shard.unwrap_or(Shard::WHOLE);
    let headings = experiment.tables()?;
    let work = Work { experiment, headings: &headings, shard, seed: job.common.seed, progress: job.observer };
    for heading in &headings {
        job.announce_table(&heading.file, work.units() as f64 * (heading.columns.len() + 2) as f64 * USUAL_CELL_BYTES);
    }
    job.claim_folder()?;
    let rows = match &job.writer {
        Some(writer) => in_folder(&work, settings, writer, job)?,
        None => {
            work.prepare(&mut batches::Unsaved { progress: job.observer })?;
            work.in_memory()?
        }
    };
    for Heading { file, .. } in &headings {
        answer.files.extend(job.writer.as_ref().map(|writer| writer.folder().join(file)));
        let rows = rows.clone();
        let name = file.clone();
        let table = move |out: Sink| {
            let text = rows.text(&name).map_err(std::io::Error::other)?;
            match out {
                Sink::Csv(out) => out.write_all(text.as_bytes())?,
                Sink::Memory(keep) => keep(HeldTable::of_lines(text)),
            }
            Ok(())
        };
        answer.finished.push(answer::Output::Table(file.clone(), Box::new(table)));
    }
    if job.request.shard.is_none() {
        return Ok(Some(rows));
    }
    answer.say(format!("shard {shard} is done; `webstab merge` joins the shards"));
    answer.put(&ShardResult { shard, webs: work.units() })?;
    Ok(None)
}

fn in_folder(work: &Work, settings: Object, writer: &Writer, job: &Job) -> Result<Rows> {
    work.headings.iter().try_for_each(|heading| writer.check_declared(&heading.file))?;
    let plan = &writer.plan;
    let keys = plan.resuming.ok_or_else(|| Error::System(format!("{} does not run in units", plan.command)))?;
    let revision = if job.edits_flows { CONSERVED_FLOWS } else { 0 };
    let mut aside = Aside::of(&settings, job)?;
    let identity = &Identity::new(job.common.study(plan.command, settings)?, revision, keys)?;
    let resuming = Resuming { lock: writer.lock()?, identity, restart: plan.restart, observer: job.observer };
    let redone = "the saved rows are from before edits conserved the flows, so they are computed again";
    let mut store = work.open(&resuming, "webs", redone)?;
    if store.done() < work.units() {
        work.prepare(&mut aside)?;
    }
    work.fill(&mut store)?;
    store.finish()
}
