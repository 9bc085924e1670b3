//! What file systems refuse without any fault: syncing on some network shares, and on Windows, touching a file that
//! another program has open.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;

/// A virus scanner or an indexer lets go of a file within about this many pauses.
const ATTEMPTS: usize = 20;
const PAUSE: Duration = Duration::from_millis(100);

/// The system's codes for "not supported" that Rust gives no kind: ENOTTY everywhere, ENOTSUP on macOS, and on Windows
/// ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
const NOT_SUPPORTED: &[i32] = match () {
    _ if cfg!(windows) => &[1, 50],
    _ if cfg!(target_vendor = "apple") => &[25, 45],
    _ => &[25],
};

/// Windows's ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.
const HELD_ON_WINDOWS: [i32; 3] = [5, 32, 33];

/// Passes over the failure of a sync that the file system does not offer.
pub(super) fn unless_unsupported(synced: io::Result<()>) -> io::Result<()> {
    let is_unsupported = |error: &io::Error| {
        matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
            || error.raw_os_error().is_some_and(|code| NOT_SUPPORTED.contains(&code))
    };
    synced.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

/// Puts the file's contents on the disk, where the file system has a way to.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    unless_unsupported(file.sync_data())
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    patiently(cfg!(windows), PAUSE, &mut || std::fs::rename(from, to))
}

pub(crate) fn remove(file: &Path) -> io::Result<()> {
    patiently(cfg!(windows), PAUSE, &mut || std::fs::remove_file(file))
}

fn patiently(is_windows: bool, pause: Duration, attempt: &mut dyn FnMut() -> io::Result<()>) -> io::Result<()> {
    let is_held =
        |error: &io::Error| is_windows && error.raw_os_error().is_some_and(|code| HELD_ON_WINDOWS.contains(&code));
    for _ in 0..ATTEMPTS {
        match attempt() {
            Err(error) if is_held(&error) => std::thread::sleep(pause),
            outcome => return outcome,
        }
    }
    let cause =
        "another program, such as a spreadsheet or a viewer, holds it open, or it is read-only; close it and run again";
    Err(io::Error::new(ErrorKind::PermissionDenied, cause))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::disk::failure;

    #[test]
    fn a_sync_that_is_not_offered_is_no_failure_but_a_full_disk_is() {
        assert!(unless_unsupported(Err(ErrorKind::Unsupported.into())).is_ok());
        assert!(unless_unsupported(Err(io::Error::from_raw_os_error(NOT_SUPPORTED[0]))).is_ok());
        assert!(unless_unsupported(Err(ErrorKind::StorageFull.into())).is_err());
    }

    #[test]
    fn on_windows_a_held_file_is_tried_again_and_then_named() {
        let held_for = |is_windows: bool, times: usize| {
            let mut refusals = (0..times).map(|_| io::Error::from_raw_os_error(32));
            patiently(is_windows, Duration::ZERO, &mut || refusals.next().map_or(Ok(()), Err))
        };
        assert!(held_for(true, 3).is_ok() && held_for(false, 1).is_err());
        let message = failure(Path::new("links.csv"), &held_for(true, ATTEMPTS).unwrap_err()).to_string();
        assert!(message.starts_with("cannot write links.csv: another program"), "{message}");
    }
}
