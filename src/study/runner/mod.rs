//! Runs an experiment of many independent units, so that no finished work is lost.
//!
//! Each unit's rows depend only on the seed and its index. They are appended in order to `TABLE.partial`, and a
//! checkpoint says how many units and bytes are safely on disk. Summaries are then made from the tables alone, so an
//! uninterrupted, a resumed and a merged run all give the same files.

pub(super) mod aside;
mod cells;
pub(crate) mod checkpoint;
pub(crate) mod lock;
#[cfg(feature = "cli")]
pub(crate) mod merge;
pub(super) mod rows;
pub(crate) mod shard;
#[cfg(feature = "cli")]
pub(crate) mod slurm;
mod store;
pub(super) mod units;
mod work;
