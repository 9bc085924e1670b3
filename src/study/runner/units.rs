//! Shares an experiment's units out among the threads, and saves their rows in order.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use serde::Serialize;

use super::rows::{Heading, Ledger, Output, Rows, Unsaved};
use super::shard::Shard;
use super::store::Store;
use crate::error::{Error, Result, invalid, require};
use crate::formats::Format;
use crate::formats::json::{self, Object};
use crate::formats::write::write_web;
use crate::numerics::{Progress, Random, check_wanted};
use crate::study::held_table::HeldTable;
use crate::study::job::Job;
use crate::study::options::Errand;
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

/// Runs what remains of the experiment. Returns its tables, or `None` if there is nothing to summarise, as in a shard.
/// `settings` must be complete, for they tell this study's work from another's.
pub(in crate::study) fn gather(
    experiment: &dyn Experiment,
    settings: &impl Serialize,
    job: &mut Job,
) -> Result<Option<Rows>> {
    do_errand(experiment, json::to_object(settings)?, job)
}

fn do_errand(experiment: &dyn Experiment, settings: Object, job: &mut Job) -> Result<Option<Rows>> {
    let total = experiment.units();
    require!((1..=MAX_UNITS).contains(&total), "the study has {total} webs, but the limits are 1 and {MAX_UNITS}");
    match &job.options.errand {
        Errand::Run => return run(experiment, settings, job),
        Errand::Check => {}
        Errand::Draw { index, file } => {
            require!(*index < total, "there is no web {index}: the indices run from 0 to {}", total - 1);
            job.inputs.refuse_to_overwrite(file, "name another file")?;
            write_web(&experiment.web(*index, &mut Random::new(job.common.seed, *index))?, file, Format::Json)?;
            job.files.push(file.clone());
        }
    }
    job.writes_result = false;
    Ok(None)
}

fn run(experiment: &dyn Experiment, settings: Object, job: &mut Job) -> Result<Option<Rows>> {
    let shard = job.options.shard.unwrap_or(Shard::WHOLE);
    let headings = experiment.tables()?;
    headings.iter().try_for_each(|heading| job.check_declared(&heading.file))?;
    let work = Work { experiment, headings: &headings, shard, seed: job.common.seed, progress: job.observer };
    for heading in &headings {
        job.announce_table(&heading.file, work.units() as f64 * (heading.columns.len() + 2) as f64 * USUAL_CELL_BYTES);
    }
    let rows = if job.options.in_memory { work.in_memory()? } else { work.in_folder(settings, job)? };
    if let Some(keeper) = job.keeper_of_tables() {
        for Heading { file, .. } in &headings {
            keeper.add_table(file, HeldTable::of_lines(rows.text(file)?));
        }
    }
    if job.options.shard.is_none() {
        return Ok(Some(rows));
    }
    job.say(format!("shard {shard} is done; `webstab merge` joins the shards"));
    job.put(&ShardResult { shard, webs: work.units() })?;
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

    fn in_folder(&self, settings: Object, job: &mut Job) -> Result<Rows> {
        job.prepare()?;
        let identity = job.identity(settings)?;
        let lock = job.lock.as_ref().ok_or_else(|| Error::System("the folder is not locked".into()))?;
        let mut store = Store::open(lock, &identity, self.shard, self.units(), self.headings, job.options.restart)?;
        job.options.saving.set(Some(&job.out));
        if store.is_redone {
            job.observer.note("the saved rows are from before edits conserved the flows, so they are computed again");
        }
        if store.done() > 0 {
            job.say(format!("{} of {} webs are done already", store.done(), self.units()));
        }
        self.fill(&mut store)?;
        let rows = store.finish()?;
        job.files.extend(self.headings.iter().map(|heading| job.out.join(&heading.file)));
        Ok(rows)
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
