//! Keeps two runs from writing in one folder at once.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::disk::{failure, remove_leftovers};
use crate::error::{Result, invalid};

pub(super) const FILE: &str = ".lock";
/// The checkpoint. The lock's file stays beside one, and shows that it is ours even when it is damaged.
pub(in crate::study) const CHECKPOINT: &str = "checkpoint.json";

/// A folder that this process has locked.
struct Held {
    folder: PathBuf,
    saves_work: bool,
}

static HELD: Mutex<Vec<Held>> = Mutex::new(Vec::new());

fn held() -> MutexGuard<'static, Vec<Held>> {
    HELD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// It ends with the process, however that ends.
pub(in crate::study) struct Lock {
    _file: File,
    folder: PathBuf,
    /// Why the folder is not locked after all, for the user to read.
    pub note: Option<String>,
}

impl Lock {
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// For whoever has to tell of an interruption: the run can be resumed from this folder.
    pub fn mark_resumable(&self) {
        held().iter_mut().filter(|one| one.folder == self.folder).for_each(|one| one.saves_work = true);
    }

    /// Ends the lock, and removes the folder unless anything else is in it. Only the run that has locked the folder
    /// around it may come here.
    pub fn remove_folder(self) {
        let folder = self.folder.clone();
        drop(self);
        _ = std::fs::remove_file(folder.join(FILE));
        _ = std::fs::remove_dir(folder);
    }

    /// Makes the folder if need be.
    pub fn take(folder: &Path) -> Result<Self> {
        std::fs::create_dir_all(folder).map_err(|error| failure(folder, &error))?;
        let path = folder.join(FILE);
        loop {
            // Windows locks no file that is open only for appending.
            let opened = File::options().create(true).read(true).write(true).truncate(false).open(&path);
            let file = opened.map_err(|error| failure(folder, &error))?;
            let note = judge(file.try_lock(), folder)?;
            // The run before may have removed the file just after it was opened here.
            if note.is_some() || is_still_named(&file, &path) {
                remove_leftovers(folder);
                held().push(Held { folder: folder.to_owned(), saves_work: false });
                return Ok(Self { _file: file, folder: folder.to_owned(), note });
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        held().retain(|one| one.folder != self.folder);
        tidy(&self.folder);
    }
}

/// For a process that is about to end. Returns the folder in which work was being saved, if there is one.
#[cfg(feature = "cli")]
pub(crate) fn release_all() -> Option<PathBuf> {
    let held = held();
    held.iter().for_each(|one| tidy(&one.folder));
    held.iter().rfind(|one| one.saves_work).map(|one| one.folder.clone())
}

/// Removes the lock's file while it is still held, where the next run can tell that. One that stays does no harm.
fn tidy(folder: &Path) {
    let path = folder.join(FILE);
    if cfg!(unix) && !folder.join(CHECKPOINT).exists() && path.metadata().is_ok_and(|file| file.len() == 0) {
        _ = std::fs::remove_file(path);
    }
}

#[cfg(unix)]
fn is_still_named(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let number = |found: std::io::Result<std::fs::Metadata>| found.ok().map(|found| found.ino());
    number(file.metadata()) == number(path.metadata())
}

#[cfg(not(unix))]
fn is_still_named(_: &File, _: &Path) -> bool {
    true
}

/// Some network file systems have no locks; there the run goes on, with a note.
fn judge(attempt: std::result::Result<(), TryLockError>, folder: &Path) -> Result<Option<String>> {
    match attempt {
        Ok(()) => Ok(None),
        Err(TryLockError::WouldBlock) => Err(invalid!("another run is at work in {}", folder.display())),
        Err(TryLockError::Error(error)) => Ok(Some(format!(
            "the folder cannot be locked ({error}), so nothing keeps a second run out of it; start only one there"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_run_is_kept_out_and_a_file_system_without_locks_gets_a_note() {
        let folder = tempfile::tempdir().unwrap();
        let first = Lock::take(folder.path()).unwrap();
        assert!(first.note.is_none() && Lock::take(folder.path()).is_err());
        drop(first);
        assert!(Lock::take(folder.path()).is_ok());
        let no_locks = Err(TryLockError::Error(std::io::ErrorKind::Unsupported.into()));
        assert!(judge(no_locks, folder.path()).unwrap().unwrap().contains("cannot be locked"));
    }
}
