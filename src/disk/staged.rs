//! Files that appear whole or not at all, and leave nothing behind when a run is stopped.

use std::fs::{File, TryLockError};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};
use std::time::Duration;

use super::patience::{rename, sync, unless_unsupported};
use crate::error::{Error, Result};

const PREFIX: &str = ".webstab-";
const RANDOM_LETTERS: usize = 6;
/// Where there are no locks, only its age shows that a temporary file is abandoned.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 3600);
/// As many as Linux follows.
const MAX_LINKS_FOLLOWED: usize = 40;

/// The temporary files that this process has.
static PENDING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// Read while files are made or renamed, and written by the thread that ends the process.
static GATE: RwLock<()> = RwLock::new(());

pub(crate) type Contents<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

fn pending() -> MutexGuard<'static, Vec<PathBuf>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs short work that [`abandon_all`] must not cut in two. It does not nest.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _gate = GATE.read().unwrap_or_else(PoisonError::into_inner);
    work()
}

/// Removes this process's temporary files, and lets no other be made or renamed. For a process that is about to end.
#[cfg(feature = "cli")]
pub(crate) fn abandon_all() {
    std::mem::forget(GATE.write());
    // What cannot be removed now is left for `remove_leftovers`.
    pending().iter().for_each(|path| _ = std::fs::remove_file(path));
}

/// A missing permission or a wrong path is the user's to mend; a full disk is not bad input.
pub(crate) fn failure(path: &Path, error: &io::Error) -> Error {
    let cause = error.to_string();
    // The name of a temporary file would only confuse.
    let message = format!("cannot write {}: {}", path.display(), cause.split(" at path ").next().unwrap_or(&cause));
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => Error::System(message),
        _ => Error::Input(message),
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file that is complete on disk under a temporary name. Dropping it removes it.
pub(crate) struct Staged {
    path: PathBuf,
    /// Locked, which tells other processes that it is not abandoned.
    file: File,
    target: PathBuf,
}

impl Staged {
    pub fn new(target: &Path, contents: Contents) -> Result<Self> {
        let stage = || -> io::Result<Self> {
            let staged = Self::empty(target)?;
            let mut out = BufWriter::with_capacity(1 << 16, &staged.file);
            contents(&mut out)?;
            // Some file systems report a full disk only now.
            sync(out.into_inner().map_err(io::IntoInnerError::into_error)?)?;
            Ok(staged)
        };
        stage().map_err(|error| failure(target, &error))
    }

    fn empty(target: &Path) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(PREFIX).rand_bytes(RANDOM_LETTERS);
        // Otherwise only the owner could read the result.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        loop {
            let staged = uninterrupted(|| -> io::Result<Self> {
                let (file, path) = builder.tempfile_in(folder_of(target))?.keep()?;
                pending().push(path.clone());
                Ok(Self { path, file, target: target.to_owned() })
            })?;
            // Before it was locked, another run may have taken it for a leftover.
            if !matches!(staged.file.try_lock(), Err(TryLockError::WouldBlock)) && staged.path.try_exists()? {
                return Ok(staged);
            }
        }
    }

    /// Gives the file its name. The caller is [`uninterrupted`], and then calls [`sync_folder`].
    pub fn rename(self) -> Result<()> {
        rename(&self.path, &self.target).map_err(|error| failure(&self.target, &error))
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        // After a rename there is nothing to remove.
        _ = std::fs::remove_file(&self.path);
        pending().retain(|path| *path != self.path);
    }
}

/// Makes the folder's renames outlast a power cut, where the system has a way to.
pub(crate) fn sync_folder(folder: &Path) -> Result<()> {
    let synced = if cfg!(unix) { File::open(folder).and_then(|folder| folder.sync_all()) } else { Ok(()) };
    match unless_unsupported(synced) {
        // A folder may be writable without being readable.
        Err(error) if error.kind() != ErrorKind::PermissionDenied => Err(failure(folder, &error)),
        _ => Ok(()),
    }
}

/// Removes the temporary files of runs that were killed. Those that cannot be removed do no harm, and stay.
pub(crate) fn remove_leftovers(folder: &Path) {
    let is_temporary = |name: &str| {
        let random = name.strip_prefix(PREFIX);
        random.is_some_and(|random| {
            random.len() == RANDOM_LETTERS && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
        })
    };
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        if !entry.file_name().to_str().is_some_and(is_temporary) || !entry.file_type().is_ok_and(|kind| kind.is_file())
        {
            continue;
        }
        let Ok(file) = File::options().read(true).write(true).open(entry.path()) else { continue };
        let age = || file.metadata().and_then(|file| file.modified()).ok()?.elapsed().ok();
        let is_abandoned = match file.try_lock() {
            Ok(()) => true,
            Err(TryLockError::WouldBlock) => false,
            Err(TryLockError::Error(_)) => age().is_some_and(|age| age > ABANDONED_AFTER),
        };
        if is_abandoned {
            _ = std::fs::remove_file(entry.path());
        }
    }
}

/// Puts a new file in the place of whatever has this name.
pub(crate) fn write_file(path: &Path, contents: Contents) -> Result<()> {
    let staged = Staged::new(path, contents)?;
    uninterrupted(|| staged.rename())?;
    sync_folder(folder_of(path))
}

/// Writes to what a name of the user's choice stands for: through symbolic links, and into a pipe or device.
pub(crate) fn write_through(path: &Path, contents: Contents) -> Result<()> {
    let failed = |error: io::Error| failure(path, &error);
    let existing = match path.metadata() {
        Ok(existing) => Some(existing),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(failed(error)),
    };
    let file = plain_file_behind(path).map_err(failed)?;
    let Some(file) = file.filter(|_| existing.as_ref().is_none_or(|existing| existing.is_file())) else {
        // Appending keeps what a shell's `>>` has there already.
        let mut out = BufWriter::new(File::options().append(true).open(path).map_err(failed)?);
        return contents(&mut out).and_then(|()| out.flush()).map_err(failed);
    };
    remove_leftovers(folder_of(&file));
    let staged = Staged::new(&file, contents)?;
    existing.map(|existing| staged.file.set_permissions(existing.permissions())).transpose().map_err(failed)?;
    uninterrupted(|| staged.rename())?;
    sync_folder(folder_of(&file))
}

/// The end of a chain of symbolic links, which need not exist. `None` for a name such as /dev/stdout, which stands for
/// an open file and not for its path.
fn plain_file_behind(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS_FOLLOWED {
        let folder = folder_of(&path).canonicalize()?;
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return Ok(None);
        }
        if !path.is_symlink() {
            return Ok(Some(path));
        }
        path = folder.join(path.read_link()?);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_temporary_file_that_no_run_holds_is_a_leftover() {
        let folder = tempfile::tempdir().unwrap();
        let [abandoned, users, result] =
            [".webstab-a1B2c3", ".webstab-notes.txt", "result"].map(|name| folder.path().join(name));
        [&abandoned, &users].into_iter().for_each(|path| std::fs::write(path, "x").unwrap());
        let live = Staged::new(&result, &|out| out.write_all(b"whole")).unwrap();
        remove_leftovers(folder.path());
        assert!(!abandoned.exists() && users.exists());
        live.rename().unwrap();
        assert_eq!(std::fs::read(result).unwrap(), b"whole");
    }
}
