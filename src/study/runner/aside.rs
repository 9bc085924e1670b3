//! Work that a run saves beside its own units, until its result is written. It is not sharded.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::checkpoint::{ASIDE, IdentifyingKeys, Identity};
use super::lock::Lock;
use super::rows::{Heading, Output, Rows, Table};
use super::shard::Shard;
use super::work::{Experiment, Resuming, Work};
use crate::analysis::batches::{Batches, Part, Unsaved};
use crate::error::Result;
use crate::json;
use crate::numerics::Random;
use crate::study::job::Job;
use crate::study::options::Observer;
use crate::study::writer::Writer;

const PARTS: Table<Numbers> = Table::new("rows.csv");

/// Where a run saves such work, and how it knows that as its own.
struct Place {
    folder: PathBuf,
    study: serde_json::Value,
    identifying_keys: IdentifyingKeys,
    restart: bool,
}

pub(in crate::study) struct Aside<'a> {
    /// Absent where the run has no folder.
    place: Option<Place>,
    /// Tells a shard's work from that of another in the same folder.
    prefix: String,
    seed: u64,
    observer: &'a dyn Observer,
}

impl<'a> Aside<'a> {
    /// For work that depends on the same keys as the run's own units. `settings` must be complete.
    pub fn of(settings: &impl Serialize, job: &Job<'a>) -> Result<Self> {
        let place = |writer: &Writer| {
            let plan = &writer.plan;
            Ok(Place {
                folder: plan.folder.join(ASIDE),
                study: job.common.study(plan.command, json::to_object(settings)?)?,
                identifying_keys: plan.resuming.unwrap_or(plan.identifying_draws),
                restart: plan.restart,
            })
        };
        Ok(Self {
            place: job.writer.as_ref().map(place).transpose()?,
            prefix: job
                .request
                .shard
                .map(|Shard { index, count }| format!("shard-{index}-of-{count}-"))
                .unwrap_or_default(),
            seed: job.common.seed,
            observer: job.observer,
        })
    }

    /// For work that depends on the keys of the draws too.
    pub fn for_draws(settings: &impl Serialize, job: &mut Job<'a>) -> Result<Self> {
        job.claim_folder()?;
        let mut aside = Self::of(settings, job)?;
        if let Some((place, writer)) = aside.place.as_mut().zip(job.writer.as_ref()) {
            place.identifying_keys = writer.plan.identifying_draws;
        }
        Ok(aside)
    }

    /// Saved rows of another `revision` are computed again, and `redone` tells of that.
    pub fn gather(&self, name: &str, experiment: &dyn Experiment, revision: u64, redone: &str) -> Result<Rows> {
        let headings = experiment.tables()?;
        let work =
            Work { experiment, headings: &headings, shard: Shard::WHOLE, seed: self.seed, progress: self.observer };
        let Some(Place { folder, study, identifying_keys, restart }) = &self.place else { return work.in_memory() };
        let resuming = Resuming {
            lock: &Lock::take(&folder.join(format!("{}{name}", self.prefix)))?,
            identity: &Identity::new(study.clone(), revision, *identifying_keys)?,
            restart: *restart,
            observer: self.observer,
        };
        let mut store = work.open(&resuming, &format!("parts of the {}", name.replace('-', " ")), redone)?;
        work.fill(&mut store)?;
        store.finish()
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Numbers {
    numbers: Vec<f64>,
}

struct Parts<'a> {
    count: usize,
    part: Part<'a>,
}

impl Experiment for Parts<'_> {
    fn units(&self) -> u64 {
        self.count as u64
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![PARTS.heading()?])
    }

    fn run(&self, index: u64, _: &mut Random, output: &mut Output) -> Result<()> {
        output.row(&PARTS, &Numbers { numbers: (self.part)(index as usize)? })
    }
}

impl Batches for Aside<'_> {
    fn run(&mut self, name: &str, count: usize, cost: f64, part: Part) -> Result<Vec<Vec<f64>>> {
        /// In the unit of the tests' costs. Less work is done again sooner than it is saved.
        const WORTH_SAVING: f64 = 0.5;
        if self.place.is_none() || cost < WORTH_SAVING {
            return Unsaved { progress: self.observer }.run(name, count, cost, part);
        }
        self.observer.expect(cost);
        let redone = "the saved work is of another release, so it is computed again";
        let rows = self.gather(name, &Parts { count, part }, 0, redone)?;
        Ok(rows.all(&PARTS)?.into_iter().map(|row| row.numbers).collect())
    }
}
