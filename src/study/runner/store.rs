//! The growing tables of a run, and their checkpoint.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::checkpoint::{Checkpoint, Extent, Identity, partial};
use super::lock::Lock;
use super::rows::{Heading, Ledger, Rows};
use super::shard::Shard;
use crate::disk::{failure, rename, sync, sync_folder, uninterrupted};
use crate::error::{Result, invalid, require};
use crate::json::FORMAT_VERSION;

/// At most this much work is done again after an interruption.
const INTERVAL: Duration = Duration::from_millis(500);

pub(super) struct Store {
    folder: PathBuf,
    checkpoint: Checkpoint,
    files: Vec<BufWriter<File>>,
    saved: Instant,
    /// Whether the folder held this study's work from before a correction, which is therefore done again.
    pub is_redone: bool,
}

impl Store {
    /// Goes on from this study's checkpoint if there is one, and otherwise starts the tables.
    pub fn open(
        lock: &Lock,
        identity: &Identity,
        shard: Shard,
        units: u64,
        tables: &[Heading],
        restart: bool,
    ) -> Result<Self> {
        let folder = lock.folder();
        let found = match Checkpoint::load(folder) {
            // The tables of a finished run stay until the new ones replace them.
            Ok(Some(found)) if restart && !found.is_partial() => None,
            _ if restart => Checkpoint::discard(folder, lock).map(|()| None)?,
            found => found.map_err(|error| invalid!("{error}; --restart discards it"))?,
        };
        let is_whole = |table: &Extent| {
            let paths = [partial(folder, &table.file), folder.join(&table.file)];
            paths.iter().any(|path| path.metadata().is_ok_and(|file| file.len() == table.bytes))
        };
        let is_ours = found.as_ref().is_some_and(|found| found.shard == shard && identity.made(found));
        let study = identity.study.clone();
        let is_redone = is_ours && found.as_ref().is_some_and(|found| found.revision != identity.revision);
        let checkpoint = match found.filter(|_| !is_redone) {
            Some(found) if is_ours && (found.done < found.units || found.tables.iter().all(is_whole)) => {
                Checkpoint { study, ..found }
            }
            Some(found) if !is_ours && found.is_partial() => return Err(found.in_the_way(folder)),
            _ => Checkpoint {
                format: FORMAT_VERSION,
                version: env!("CARGO_PKG_VERSION").into(),
                shard,
                units,
                done: 0,
                tables: tables.iter().map(|table| Extent { file: table.file.clone(), bytes: 0 }).collect(),
                study,
                revision: identity.revision,
            },
        };
        let is_same_table = |(saved, wanted): (&Extent, &Heading)| saved.file == wanted.file;
        require!(
            checkpoint.tables.len() == tables.len() && checkpoint.tables.iter().zip(tables).all(is_same_table),
            "the checkpoint in {} lists other tables than its study has; --restart discards it",
            folder.display()
        );
        let mut store =
            Self { folder: folder.to_owned(), checkpoint, files: Vec::new(), saved: Instant::now(), is_redone };
        // Saved before any table is cut, so that no earlier checkpoint ever describes the new tables.
        store.checkpoint.save(folder)?;
        for (index, heading) in tables.iter().enumerate() {
            let length = store.checkpoint.tables[index].bytes;
            store.files.push(BufWriter::new(store.reopen(&heading.file, length)?));
            if length == 0 {
                store.write(index, heading.line().as_bytes())?;
            }
        }
        Ok(store)
    }

    /// Opens a table, cut back to the length that the checkpoint vouches for.
    fn reopen(&self, name: &str, length: u64) -> Result<File> {
        let path = partial(&self.folder, name);
        let open = || -> io::Result<Option<File>> {
            if length > 0 && self.checkpoint.done == self.checkpoint.units && !path.exists() {
                rename(&self.folder.join(name), &path)?;
            }
            let mut file = File::options().create(true).write(true).truncate(false).open(&path)?;
            if file.metadata()?.len() < length {
                return Ok(None);
            }
            file.set_len(length)?;
            file.seek(io::SeekFrom::End(0))?;
            Ok(Some(file))
        };
        let file = open().map_err(|error| failure(&path, &error))?;
        file.ok_or_else(|| {
            invalid!("{} is shorter than its checkpoint says; add --restart to begin again", path.display())
        })
    }

    fn failure(&self, table: usize, error: &io::Error) -> crate::Error {
        let cause = failure(&partial(&self.folder, &self.checkpoint.tables[table].file), error);
        crate::Error::System(format!("{cause}; the same command goes on from the last checkpoint"))
    }

    fn write(&mut self, table: usize, bytes: &[u8]) -> Result<()> {
        self.files[table].write_all(bytes).map_err(|error| self.failure(table, &error))?;
        self.checkpoint.tables[table].bytes += bytes.len() as u64;
        Ok(())
    }

    /// Completes the tables one after the other. `rows_of` gives a table's rows with their units, in order.
    #[cfg(feature = "cli")]
    pub fn fill(
        &mut self,
        rows_of: impl Fn(usize, &mut dyn FnMut(u64, &[u8]) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        let done = self.done();
        for table in 0..self.files.len() {
            rows_of(table, &mut |unit, bytes| if unit < done { Ok(()) } else { self.write(table, bytes) })?;
        }
        self.checkpoint.done = self.checkpoint.units;
        Ok(())
    }

    fn save(&mut self) -> Result<()> {
        for table in 0..self.files.len() {
            let file = &mut self.files[table];
            file.flush().and_then(|()| sync(file.get_ref())).map_err(|error| self.failure(table, &error))?;
        }
        self.checkpoint.save(&self.folder)?;
        self.saved = Instant::now();
        Ok(())
    }

    /// Gives the tables their names.
    pub fn finish(&mut self) -> Result<Rows> {
        self.save()?;
        self.files.clear();
        let name = |Extent { file, .. }: &Extent| {
            let path = self.folder.join(file);
            rename(&partial(&self.folder, file), &path).map_err(|error| failure(&path, &error))
        };
        uninterrupted(|| self.checkpoint.tables.iter().try_for_each(name))?;
        sync_folder(&self.folder)?;
        Ok(Rows::InFolder(self.folder.clone()))
    }
}

impl Ledger for Store {
    fn done(&self) -> u64 {
        self.checkpoint.done
    }

    fn append(&mut self, tables: &[Vec<u8>]) -> Result<()> {
        tables.iter().enumerate().try_for_each(|(table, bytes)| self.write(table, bytes))?;
        self.checkpoint.done += 1;
        if self.saved.elapsed() > INTERVAL { self.save() } else { Ok(()) }
    }
}
