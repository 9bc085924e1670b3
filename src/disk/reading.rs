//! The bytes of a file, or of contents that stand in for it, so that a table in memory is read like one on disk.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Result, invalid, require};

pub(crate) const MAX_BYTES: u64 = 256 << 20;

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| invalid!("cannot be read: {error}");
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let mut bytes: Vec<u8> = Vec::new();
    let stated = file.metadata().map_err(unreadable)?.len();
    if stated <= MAX_BYTES {
        // A pipe or device states no length.
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    }
    check_length(stated.max(bytes.len() as u64)).map(|()| bytes)
}

fn check_length(length: u64) -> Result<()> {
    require!(length <= MAX_BYTES, "the file is larger than the limit of {} MB", MAX_BYTES >> 20);
    Ok(())
}

/// Clones share the contents.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct HeldFiles {
    files: Arc<Vec<(PathBuf, Vec<u8>)>>,
}

impl HeldFiles {
    /// Each has the name by which a study's keys call it.
    pub fn new(files: Vec<(PathBuf, Vec<u8>)>) -> Self {
        Self { files: Arc::new(files) }
    }

    fn find(&self, path: &Path) -> Option<&[u8]> {
        self.files.iter().find(|(name, _)| name == path).map(|(_, bytes)| &bytes[..])
    }

    pub(crate) fn has(&self, path: &Path) -> bool {
        self.find(path).is_some()
    }

    /// The contents that are held under this name, or else those of the file.
    pub(crate) fn read(&self, path: &Path) -> Result<Cow<'_, [u8]>> {
        match self.find(path) {
            Some(bytes) => check_length(bytes.len() as u64).map(|()| bytes.into()),
            None => read_bytes(path).map(Cow::from),
        }
    }
}
