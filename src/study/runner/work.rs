//! Shares an experiment's units out among the threads, and saves their rows in order.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::checkpoint::Identity;
use super::lock::Lock;
use super::rows::{Heading, Ledger, Output, Rows, Unsaved};
use super::shard::Shard;
use super::store::Store;
use crate::analysis::batches::Batches;
use crate::error::{Result, invalid};
use crate::numerics::{Progress, Random, check_wanted};
use crate::study::options::Observer;
use crate::web::Web;

pub(in crate::study) trait Experiment: Sync {
    fn units(&self) -> u64;

    fn tables(&self) -> Result<Vec<Heading>>;

    /// Does what the units with these indices share, if any of them remains to be run.
    fn prepare(&self, _indices: &mut dyn Iterator<Item = u64>, _batches: &mut dyn Batches) -> Result<()> {
        Ok(())
    }

    /// `random` is the stream of this unit.
    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()>;

    /// The web of a unit, where that is a plain web.
    fn web(&self, _index: u64, _random: &mut Random) -> Result<Web> {
        Err(invalid!("this study has no webs to draw again"))
    }
}

pub(super) struct Work<'a> {
    pub experiment: &'a dyn Experiment,
    pub headings: &'a [Heading],
    pub shard: Shard,
    pub seed: u64,
    pub progress: &'a dyn Progress,
}

/// A folder in which work may have been saved.
pub(super) struct Resuming<'a> {
    pub lock: &'a Lock,
    pub identity: &'a Identity,
    pub restart: bool,
    pub observer: &'a dyn Observer,
}

/// Finished units wait here until those before them are written.
struct Queue<'a> {
    store: &'a mut dyn Ledger,
    waiting: BTreeMap<u64, Vec<Vec<u8>>>,
}

impl Work<'_> {
    pub fn units(&self) -> u64 {
        self.shard.units(self.experiment.units())
    }

    fn index(&self, position: u64) -> u64 {
        self.shard.index + position * self.shard.count
    }

    pub fn prepare(&self, batches: &mut dyn Batches) -> Result<()> {
        self.experiment.prepare(&mut (0..self.units()).map(|position| self.index(position)), batches)
    }

    pub fn in_memory(&self) -> Result<Rows> {
        let mut tables = Unsaved::new(self.headings);
        self.fill(&mut tables)?;
        tables.finish()
    }

    /// `units` is what to call those, and `redone` what to tell if the saved rows are of another revision.
    pub fn open(&self, resuming: &Resuming, units: &str, redone: &str) -> Result<Store> {
        let &Resuming { lock, identity, restart, observer } = resuming;
        let store = Store::open(lock, identity, self.shard, self.units(), self.headings, restart)?;
        lock.mark_resumable();
        if store.is_redone {
            observer.note(redone);
        }
        if store.done() > 0 {
            observer.say(&format!("{} of {} {units} are done already", store.done(), self.units()));
        }
        Ok(store)
    }

    /// The rows of the unit with this position in the shard.
    fn unit(&self, position: u64) -> Result<Vec<Vec<u8>>> {
        check_wanted(self.progress)?;
        let index = self.index(position);
        let mut output = Output::new(index, self.seed, self.headings);
        self.experiment
            .run(index, &mut Random::new(self.seed, index), &mut output)
            .map_err(|error| error.at(format!("web {index}")))?;
        self.progress.advance(1);
        Ok(output.texts)
    }

    /// Every thread takes the next unit, until the store has them all.
    pub fn fill(&self, store: &mut dyn Ledger) -> Result<()> {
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
