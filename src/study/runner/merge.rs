//! Joins the tables of shards into those of the whole run.

use std::path::{Path, PathBuf};

use super::checkpoint::Checkpoint;
use super::rows::lines;
use super::{Shard, Store};
use crate::error::{Result, invalid, require};
use crate::formats::write::failure;
use crate::study::{Observer, Report, RunOptions, Study};

/// The shards in order, after checking that each is there once, is finished and is of the same study.
fn ordered(folders: &[PathBuf]) -> Result<Vec<(&Path, Checkpoint)>> {
    let mut shards: Vec<(&Path, Checkpoint)> = Vec::new();
    for folder in folders {
        let name = folder.display();
        let found =
            Checkpoint::load(folder)?.ok_or_else(|| invalid!("{name} is no shard: it has no checkpoint.json"))?;
        let Shard { index, count } = found.shard;
        if let Some((first, known)) = shards.first() {
            require!(
                known.is_of(&found.study),
                "{name} is a foreign shard: its study or seed is not that of {}",
                first.display()
            );
            require!(
                known.shard.count == count,
                "{name} is a foreign shard: it is one of {count}, but {} is one of {}",
                first.display(),
                known.shard.count
            );
        }
        if let Some((twin, _)) = shards.iter().find(|shard| shard.1.shard == found.shard) {
            return Err(invalid!("shard {index}/{count} is given twice: in {} and in {name}", twin.display()));
        }
        require!(
            found.done == found.units,
            "shard {index}/{count} in {name} is unfinished ({} of {} webs); run it again",
            found.done,
            found.units
        );
        for (table, length) in &found.tables {
            let whole = folder.join(table).metadata().is_ok_and(|file| file.len() == *length);
            require!(
                whole,
                "{table} of shard {index}/{count} in {name} is missing or was changed; run the shard again"
            );
        }
        shards.push((folder, found));
    }
    let count = shards.first().ok_or_else(|| invalid!("no shards were given"))?.1.shard.count;
    let missing: Vec<String> = (0..count)
        .filter(|&index| shards.iter().all(|shard| shard.1.shard.index != index))
        .map(|index| format!("{index}/{count}"))
        .collect();
    require!(missing.is_empty(), "missing shards: {}", missing.join(", "));
    shards.sort_by_key(|shard| shard.1.shard.index);
    Ok(shards)
}

/// Writes the whole run's tables, and then runs the study, which finds its work done and summarises it.
pub(crate) fn merge(folders: &[PathBuf], options: &RunOptions, observer: &dyn Observer) -> Result<Report> {
    require!(
        options.shard.is_none() && options.seed.is_none() && options.engine.is_none(),
        "merge takes the seed and the engine from its shards"
    );
    let (out, shards) = (options.out.as_ref().ok_or_else(|| invalid!("merge needs --out DIR"))?, ordered(folders)?);
    let (first, units) = (&shards[0].1, shards.iter().map(|shard| shard.1.units).sum());
    let study = Study::from_value(&first.study).map_err(|error| error.at(shards[0].0.display()))?;
    std::fs::create_dir_all(out).map_err(|error| failure(out, &error))?;
    require!(
        folders.iter().all(|folder| folder.canonicalize().ok() != out.canonicalize().ok()),
        "--out is one of the shards; choose another folder"
    );
    let mut tables: Vec<(&str, Vec<String>)> = Vec::new();
    for (name, _) in &first.tables {
        let header = lines(&shards[0].0.join(name))?.next().transpose()?.unwrap_or_default();
        tables.push((name, header.split(',').skip(2).map(str::to_owned).collect()));
    }
    let mut store = Store::open(out, first.study.clone(), Shard::WHOLE, units, &tables, options.restart)?;
    // One table at a time, so that a thousand shards need no more than a thousand open files.
    if store.done() < units {
        store.fill(|table, write| {
            let mut readers = shards
                .iter()
                .map(|shard| Ok(lines(&shard.0.join(tables[table].0))?.skip(1).peekable()))
                .collect::<Result<Vec<_>>>()?;
            for index in 0..units {
                let (reader, key) = (&mut readers[(index % shards.len() as u64) as usize], format!("{index},"));
                while let Some(line) = reader.next_if(|line| line.as_ref().map_or(true, |line| line.starts_with(&key)))
                {
                    write(index, (line? + "\n").as_bytes())?;
                }
            }
            let stray = readers.iter_mut().position(|reader| reader.peek().is_some());
            stray.map_or(Ok(()), |shard| {
                Err(invalid!("{} in {} has rows out of order", tables[table].0, shards[shard].0.display()))
            })
        })?;
    }
    store.finish()?;
    drop(store);
    study.run(&RunOptions { restart: false, ..options.clone() }, observer)
}
