//! Runs an experiment of many independent units, so that no finished work is lost.
//!
//! Each unit's rows depend only on the seed and its index. They are appended in order to `TABLE.partial`, and a
//! checkpoint says how many units and bytes are safely on disk. Summaries are then made from the tables alone, so an
//! uninterrupted, a resumed and a merged run all give the same files.

mod checkpoint;
mod merge;
mod rows;
mod store;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

pub(super) use checkpoint::refuse_unfinished;
pub(crate) use merge::merge;
pub(super) use rows::Rows;
use serde::Serialize;
use store::Store;

use super::Job;
use crate::error::{Error, Result, invalid, require};
use crate::formats::write::{Cell, write_csv};
use crate::numerics::Random;

const MAX_SHARDS: u64 = 1000;
const MAX_UNITS: u64 = 1_000_000_000;

/// One of several equal shares of a run: the units whose index leaves this remainder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, serde::Deserialize)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    const WHOLE: Self = Self { index: 0, count: 1 };

    pub fn check_count(count: u64) -> Result<()> {
        require!((1..=MAX_SHARDS).contains(&count), "the number of shards must lie in 1..{MAX_SHARDS}");
        Ok(())
    }

    fn units(self, total: u64) -> u64 {
        total.saturating_sub(self.index).div_ceil(self.count)
    }
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        let (index, count) = numbers.ok_or_else(|| invalid!("write a shard as I/N, such as 0/4"))?;
        Self::check_count(count)?;
        require!(index < count, "shards count from 0, so the last of {count} is {}/{count}", count - 1);
        Ok(Self { index, count })
    }
}

/// Where a unit puts its rows.
pub(super) struct Output {
    index: u64,
    seed: u64,
    tables: Vec<Vec<u8>>,
}

impl Output {
    /// Adds a row to the table with this place in [`Experiment::tables`], after the index and the seed.
    pub fn row(&mut self, table: usize, cells: impl IntoIterator<Item = Cell>) {
        // Without delimiters or line breaks in its cells, a table can be merged and read line by line.
        let plain = |cell: Cell| match cell {
            Cell::Text(text) => {
                Cell::Text(text.replace(|letter: char| letter.is_control() || ",;|\"".contains(letter), " "))
            }
            other => other,
        };
        let keys = [self.index, self.seed].map(|key| Cell::Text(key.to_string()));
        // Writing to memory does not fail.
        _ = write_csv(&mut self.tables[table], [keys.into_iter().chain(cells.into_iter().map(plain)).collect()]);
    }
}

pub(super) trait Experiment: Sync {
    fn units(&self) -> u64;

    /// The name and the columns of each table. All start with the columns `index` and `seed`, which are not listed.
    fn tables(&self) -> Vec<(&'static str, Vec<String>)>;

    /// `random` is the stream of this unit.
    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()>;

    /// The web of a unit, where that is a plain web.
    fn web(&self, _index: u64, _random: &mut Random) -> Result<crate::Web> {
        Err(invalid!("this study has no webs to draw again"))
    }
}

/// Column names from one text.
pub(super) fn columns(names: &str) -> Vec<String> {
    names.split_whitespace().map(str::to_owned).collect()
}

/// What is wanted of an experiment other than its results.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum Errand {
    #[default]
    Run,
    /// Only check the study and fill in its defaults.
    Check,
    /// Write the web of this unit to this file.
    Draw(u64, std::path::PathBuf),
}

impl Job<'_> {
    /// Runs what remains of the experiment. Returns its tables, or `None` if there is nothing to summarise, as in a
    /// shard. `settings` must be complete, for they tell this study's work from another's.
    pub(super) fn gather(&mut self, settings: &impl Serialize, experiment: &dyn Experiment) -> Result<Option<Rows>> {
        let (total, seed) = (experiment.units(), self.common.seed);
        require!((1..=MAX_UNITS).contains(&total), "the study has {total} webs, but the limits are 1 and {MAX_UNITS}");
        if let Errand::Draw(index, file) = &self.options.errand {
            require!(*index < total, "there is no web {index}: the indices run from 0 to {}", total - 1);
            crate::write_web(&experiment.web(*index, &mut Random::new(seed, *index))?, file, crate::Format::Json)?;
            self.files.push(file.clone());
        }
        if self.options.errand != Errand::Run {
            self.writes_result = false;
            return Ok(None);
        }
        let (shard, tables) = (self.options.shard.unwrap_or(Shard::WHOLE), experiment.tables());
        self.resumable = true;
        self.prepare()?;
        let mut store = Store::open(
            &self.out,
            self.study_with(settings),
            shard,
            shard.units(total),
            &tables,
            self.options.restart,
        )?;
        if store.done() > 0 {
            self.say(format!("{} of {} webs are done already", store.done(), shard.units(total)));
        }
        self.observer.begin(shard.units(total) - store.done());
        work(experiment, shard, seed, &mut store, self.observer)?;
        let rows = store.finish()?;
        self.files.extend(tables.iter().map(|table| self.out.join(table.0)));
        if self.options.shard.is_some() {
            self.say(format!("shard {}/{} is done; `webstab merge` joins the shards", shard.index, shard.count));
            self.put("shard", shard);
            self.put("webs", shard.units(total));
        }
        self.lock = Some(store.into_lock());
        Ok(self.options.shard.is_none().then_some(rows))
    }
}

/// Every thread takes the next unit. Finished units wait until those before them are written.
fn work(
    experiment: &dyn Experiment,
    shard: Shard,
    seed: u64,
    store: &mut Store,
    progress: &dyn crate::Progress,
) -> Result<()> {
    let (next, failed) = (AtomicU64::new(store.done()), AtomicBool::new(false));
    let (units, tables) = (shard.units(experiment.units()), experiment.tables().len());
    let shared = Mutex::new((store, BTreeMap::<u64, Output>::new()));
    let one = |position: u64| -> Result<()> {
        let index = shard.index + position * shard.count;
        let mut output = Output { index, seed, tables: vec![Vec::new(); tables] };
        experiment
            .run(index, &mut Random::new(seed, index), &mut output)
            .map_err(|error| error.at(format!("web {index}")))?;
        progress.advance(1);
        let (store, waiting) = &mut *shared.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        waiting.insert(position, output);
        // After a failed write the tables may end in half a row, and must get no further checkpoint.
        while let Some(output) = waiting.remove(&store.done()).filter(|_| !failed.load(Ordering::Relaxed)) {
            store.append(&output.tables).inspect_err(|_| failed.store(true, Ordering::Relaxed))?;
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
