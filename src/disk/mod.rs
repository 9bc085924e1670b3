//! Reading files, and writing them so that they appear whole or not at all, on any file system.

mod patience;
mod reading;
mod staged;

pub(crate) use patience::{remove, rename, sync};
pub use reading::HeldFiles;
pub(crate) use reading::{MAX_BYTES, read_bytes};
#[cfg(feature = "cli")]
pub(crate) use staged::abandon_all;
pub(crate) use staged::{
    Contents, Staged, failure, remove_leftovers, sync_folder, uninterrupted, write_file, write_through,
};
