//! Writing files so that they appear whole or not at all, on any file system.

mod patience;
mod staged;

pub(crate) use patience::{remove, rename, sync};
#[cfg(feature = "cli")]
pub(crate) use staged::abandon_all;
pub(crate) use staged::{
    Contents, Staged, failure, remove_leftovers, sync_folder, uninterrupted, write_file, write_through,
};
