//! Shares an experiment's units out among the threads, and saves their rows in order.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use serde::Serialize;

use super::checkpoint::{CONSERVED_FLOWS, Identity};
use super::lock::Lock;
use super::rows::{Heading, Ledger, Output, Rows, Unsaved};
use super::shard::Shard;
use super::store::Store;
use crate::error::{Error, Result, invalid, require};
use crate::formats::Format;
use crate::formats::json::{self, Object};
use crate::formats::write::write_web;
use crate::numerics::{Progress, Random, check_wanted};
use crate::study::answer::{self, Answer};
use crate::study::held_table::HeldTable;
use crate::study::job::Job;
use crate::study::options::{Goal, Observer};
use crate::study::tables::Sink;
use crate::study::writer::Writer;
use crate::web::Web;

const MAX_UNITS: u64 = 1_000_000_000;
/// Rows hold about as many counts as long numbers.
const USUAL_CELL_BYTES: f64 = 9.0;

pub(in crate::study) trait Experiment: Sync {
    fn units(&self) -> u64;

    fn tables(&self) -> Result<Vec<Heading>>;

    /// `random` is the stream of this unit.
    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()>;

    /// The web of a unit, where that is a plain web.
    fn web(&self, _index: u64, _random: &mut Random) -> Result<Web> {
        Err(invalid!("this study has no webs to draw again"))
    }
}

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

/// For work that follows from a command's other results, and so cannot be sharded. Its rows are saved in a folder
/// within the run's, which goes once the result is written. Those of another `revision` are computed again.
pub(in crate::study) fn gather_aside(
    experiment: &dyn Experiment,
    settings: &impl Serialize,
    revision: u64,
    job: &mut Job,
) -> Result<Rows> {
    let headings = experiment.tables()?;
    let work =
        Work { experiment, headings: &headings, shard: Shard::WHOLE, seed: job.common.seed, progress: job.observer };
    job.claim_folder()?;
    let Some(writer) = &mut job.writer else { return work.in_memory() };
    let study = job.common.study(writer.plan.command, json::to_object(settings)?)?;
    let identity = Identity::new(study, revision, writer.plan.identifying_aside)?;
    let restart = writer.plan.restart;
    let redone = "the saved draws are of a run that drew other figures, so they are computed again";
    work.resumed(writer.claim_aside()?, &identity, restart, job.observer, redone)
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
        Some(writer) => work.in_folder(settings, writer, job)?,
        None => work.in_memory()?,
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

struct Work<'a> {
    experiment: &'a dyn Experiment,
    headings: &'a [Heading],
    shard: Shard,
    seed: u64,
    progress: &'a dyn Progress,
}

/// Finished units wait here until those before them are written.
struct Queue<'a> {
    store: &'a mut dyn Ledger,
    waiting: BTreeMap<u64, Vec<Vec<u8>>>,
}

impl Work<'_> {
    fn units(&self) -> u64 {
        self.shard.units(self.experiment.units())
    }

    fn in_memory(&self) -> Result<Rows> {
        let mut tables = Unsaved::new(self.headings);
        self.fill(&mut tables)?;
        tables.finish()
    }

    fn in_folder(&self, settings: Object, writer: &Writer, job: &Job) -> Result<Rows> {
        self.headings.iter().try_for_each(|heading| writer.check_declared(&heading.file))?;
        let plan = &writer.plan;
        let keys = plan.resuming.ok_or_else(|| Error::System(format!("{} does not run in units", plan.command)))?;
        let revision = if job.edits_flows { CONSERVED_FLOWS } else { 0 };
        let identity = Identity::new(job.common.study(plan.command, settings)?, revision, keys)?;
        let redone = "the saved rows are from before edits conserved the flows, so they are computed again";
        self.resumed(writer.lock()?, &identity, plan.restart, job.observer, redone)
    }

    /// `redone` is what to tell if the saved rows are of another revision.
    fn resumed(
        &self,
        lock: &Lock,
        identity: &Identity,
        restart: bool,
        observer: &dyn Observer,
        redone: &str,
    ) -> Result<Rows> {
        let mut store = Store::open(lock, identity, self.shard, self.units(), self.headings, restart)?;
        lock.mark_resumable();
        if store.is_redone {
            observer.note(redone);
        }
        if store.done() > 0 {
            observer.say(&format!("{} of {} webs are done already", store.done(), self.units()));
        }
        self.fill(&mut store)?;
        store.finish()
    }

    /// The rows of the unit with this position in the shard.
    fn unit(&self, position: u64) -> Result<Vec<Vec<u8>>> {
        check_wanted(self.progress)?;
        let index = self.shard.index + position * self.shard.count;
        let mut output = Output::new(index, self.seed, self.headings);
        self.experiment
            .run(index, &mut Random::new(self.seed, index), &mut output)
            .map_err(|error| error.at(format!("web {index}")))?;
        self.progress.advance(1);
        Ok(output.texts)
    }

    /// Every thread takes the next unit, until the store has them all.
    fn fill(&self, store: &mut dyn Ledger) -> Result<()> {
        let units = self.units();
        self.progress.begin(units - store.done());
        let next = AtomicU64::new(store.done());
        let failed = AtomicBool::new(false);
        let queue = Mutex::new(Queue { store, waiting: BTreeMap::new() });
        let one = |position: u64| -> Result<()> {
            let texts = self.unit(position)?;
            let Queue { store, waiting } = &mut *queue.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
            waiting.insert(position, texts);
            // After a failed write the tables may end in half a row, and must get no further checkpoint.
            while let Some(texts) = waiting.remove(&store.done()).filter(|_| !failed.load(Ordering::Relaxed)) {
                store.append(&texts).inspect_err(|_| failed.store(true, Ordering::Relaxed))?;
            }
            Ok(())
        };
        // A broadcast puts exactly one loop on each thread, so no loop can be started inside another's unit.
        let outcomes = rayon::broadcast(|_| {
            let positions = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let outcome =
                positions.take_while(|&position| position < units && !failed.load(Ordering::Relaxed)).try_for_each(one);
            outcome.inspect_err(|_| failed.store(true, Ordering::Relaxed))
        });
        outcomes.into_iter().collect()
    }
}
