//! Contents that stand in for files, so that a table in memory is read by the same rules as one on disk.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::decode::{check_length, read_bytes};
use crate::error::Result;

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
    pub(super) fn read(&self, path: &Path) -> Result<Cow<'_, [u8]>> {
        match self.find(path) {
            Some(bytes) => check_length(bytes.len() as u64).map(|()| bytes.into()),
            None => read_bytes(path).map(Cow::from),
        }
    }
}
