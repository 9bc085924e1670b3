//! Joins the tables of shards into those of the whole run.

use std::path::{Path, PathBuf};

use super::checkpoint::{Checkpoint, Extent, Identity};
use super::lock::Lock;
use super::rows::{Heading, Ledger, columns_of, lines};
use super::shard::Shard;
use super::store::Store;
use crate::error::{Result, invalid, require};
use crate::sorting::Arrange;
use crate::study::Study;
use crate::study::options::{Observer, Report, Request, RunOptions};

/// The folder of one shard.
struct Part<'a> {
    folder: &'a Path,
    checkpoint: Checkpoint,
}

impl<'a> Part<'a> {
    fn open(folder: &'a Path) -> Result<Self> {
        let missing = || invalid!("{} is no shard: it has no checkpoint.json", folder.display());
        Ok(Self { folder, checkpoint: Checkpoint::load(folder)?.ok_or_else(missing)? })
    }

    fn identity(&self) -> Result<Identity> {
        Identity::new(self.checkpoint.study.clone(), self.checkpoint.revision, Study::identifying_keys)
            .map_err(|error| error.at(self.folder.display()))
    }

    fn check_belongs_with(&self, first: &Self) -> Result<()> {
        let name = self.folder.display();
        let other = first.folder.display();
        require!(
            first.identity()?.made(&self.checkpoint),
            "{name} is a foreign shard: its study or seed is not that of {other}"
        );
        let [own, known] = [self, first].map(|part| part.checkpoint.revision);
        let older = if own < known { &name } else { &other };
        require!(own == known, "the shard in {older} is from before a correction of its rows; run it again");
        let [own, known] = [self, first].map(|part| part.checkpoint.shard.count);
        require!(own == known, "{name} is a foreign shard: it is one of {own}, but {other} is one of {known}");
        Ok(())
    }

    fn check_finished(&self) -> Result<()> {
        let Checkpoint { shard, done, units, tables, .. } = &self.checkpoint;
        let name = self.folder.display();
        require!(done == units, "shard {shard} in {name} is unfinished ({done} of {units} webs); run it again");
        for Extent { file, bytes } in tables {
            let whole = self.folder.join(file).metadata().is_ok_and(|found| found.len() == *bytes);
            require!(whole, "{file} of shard {shard} in {name} is missing or was changed; run the shard again");
        }
        Ok(())
    }
}

/// The shards in order, after checking that each is there once, is finished and is of the same study.
fn ordered(folders: &[PathBuf]) -> Result<Vec<Part<'_>>> {
    let mut parts: Vec<Part> = Vec::new();
    for folder in folders {
        let part = Part::open(folder)?;
        let shard = part.checkpoint.shard;
        parts.first().map(|first| part.check_belongs_with(first)).transpose()?;
        if let Some(twin) = parts.iter().find(|other| other.checkpoint.shard == shard) {
            return Err(invalid!(
                "shard {shard} is given twice: in {} and in {}",
                twin.folder.display(),
                folder.display()
            ));
        }
        part.check_finished()?;
        parts.push(part);
    }
    let count = parts.first().ok_or_else(|| invalid!("no shards were given"))?.checkpoint.shard.count;
    let is_missing = |shard: &Shard| parts.iter().all(|part| part.checkpoint.shard != *shard);
    let missing: Vec<String> =
        (0..count).map(|index| Shard { index, count }).filter(is_missing).map(|shard| shard.to_string()).collect();
    require!(missing.is_empty(), "missing shards: {}", missing.join(", "));
    parts.arrange_by_key(|part| part.checkpoint.shard.index);
    Ok(parts)
}

/// Gives the rows of one table to `write`, unit by unit.
fn interleave(parts: &[Part], file: &str, units: u64, write: &mut dyn FnMut(u64, &[u8]) -> Result<()>) -> Result<()> {
    let body = |part: &Part| Ok(lines(&part.folder.join(file))?.skip(1).peekable());
    let mut readers = parts.iter().map(body).collect::<Result<Vec<_>>>()?;
    for index in 0..units {
        let reader = &mut readers[(index % parts.len() as u64) as usize];
        let key = format!("{index},");
        // A line that cannot be read is taken too, so that its error is passed up.
        while let Some(line) = reader.next_if(|line| line.as_ref().map_or(true, |line| line.starts_with(&key))) {
            write(index, (line? + "\n").as_bytes())?;
        }
    }
    match readers.iter_mut().position(|reader| reader.peek().is_some()) {
        Some(part) => Err(invalid!("{file} in {} has rows out of order", parts[part].folder.display())),
        None => Ok(()),
    }
}

/// Writes the whole run's tables, and then runs the study, which finds its work done and summarises it.
pub(crate) fn merge(folders: &[PathBuf], request: &Request, observer: &dyn Observer) -> Result<Report> {
    let options = &request.options;
    require!(
        request.shard.is_none() && options.seed.is_none() && options.engine.is_none(),
        "merge takes the seed and the engine from its shards"
    );
    let out = options.out.as_ref().ok_or_else(|| invalid!("merge needs --out DIR"))?;
    let parts = ordered(folders)?;
    let first = &parts[0];
    let identity = first.identity()?;
    let units = parts.iter().map(|part| part.checkpoint.units).sum();
    let study = Study::from_value(&identity.study)?;
    study.writer(request)?;
    require!(
        folders.iter().all(|folder| folder.canonicalize().ok() != out.canonicalize().ok()),
        "--out is one of the shards; choose another folder"
    );
    let heading = |Extent { file, .. }: &Extent| {
        Ok(Heading { file: file.clone(), columns: columns_of(&first.folder.join(file))? })
    };
    let headings: Vec<Heading> = first.checkpoint.tables.iter().map(heading).collect::<Result<_>>()?;
    let lock = Lock::take(out)?;
    let mut store = Store::open(&lock, &identity, Shard::WHOLE, units, &headings, options.restart)?;
    // One table at a time, so that a thousand shards need no more than a thousand open files.
    if store.done() < units {
        store.fill(|table, write| interleave(&parts, &headings[table].file, units, write))?;
    }
    store.finish()?;
    drop(lock);
    study.run(&RunOptions { restart: false, ..options.clone() }, observer)
}
